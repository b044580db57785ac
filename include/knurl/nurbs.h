/* Rational B-spline curves and surfaces in double precision: making, reading, evaluating and changing them.
 *
 * Order is degree + 1. Grids of points have u fastest. A surface's normal is Su x Sv.
 * The caller owns and destroys every curve or surface that a function hands out. One that is derived from
 * another uses that one's allocator; if a model owns that one, it uses the model's, and may outlive the model.
 * Functions that take a const handle may run at once from any threads; the others need the object to themselves. */
#ifndef KNURL_NURBS_H
#define KNURL_NURBS_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum knurl_direction {
    KNURL_U = 0,
    KNURL_V = 1
} knurl_direction;

typedef enum knurl_scalar {
    KNURL_DOUBLE = 0,
    KNURL_FLOAT = 1
} knurl_scalar;

typedef enum knurl_weighting {
    KNURL_UNWEIGHTED = 0, /* x, y, z. The weight is 1 on the way in, and left out on the way out. */
    KNURL_WEIGHTED = 1,   /* x, y, z, w, as CAD files have them. */
    KNURL_HOMOGENEOUS = 2 /* wx, wy, wz, w, as OpenGL has them. */
} knurl_weighting;

/* How points lie in an array of the caller's. All zero is x, y, z in double, tightly packed. */
typedef struct knurl_layout {
    knurl_scalar scalar;
    knurl_weighting weighting;
    /* Numbers in a point: 1 to 3 coordinates, then the weight if there is one. Missing coordinates are 0.
     * Default 3, or 4 with a weight. */
    uint32_t dimension;
    size_t stride[2]; /* Bytes to the next point in u (or along a curve) and in v. Default: packed, u fastest. */
    uint64_t reserved[2];
} knurl_layout;

/* One direction of a new curve or surface. `count` alone gives a Bezier over [0, 1]. */
typedef struct knurl_basis_desc {
    uint32_t count;    /* Control points. */
    uint32_t degree;   /* 1 to KNURL_MAX_DEGREE. Default: what the knots imply; without knots, count - 1. */
    const void *knots; /* count + degree + 1 of them, clamped or not. Default: clamped and evenly spaced. */
    const uint32_t *multiplicities; /* If given, how often each of `knots` counts. */
    uint32_t knot_count;            /* The length of those arrays. */
    knurl_scalar knot_scalar;
    /* The parameters of the first and the last end, in either order; knots are rescaled to them.
     * Default: the knots' own, or [0, 1]. */
    double domain[2];
    /* Closes smoothly: give each point once and, if any, the count + 1 knots of one period. Needs a degree.
     * The result is an ordinary unclamped spline that repeats its first `degree` points. */
    bool periodic;
    uint64_t reserved[4];
} knurl_basis_desc;

typedef struct knurl_curve_desc {
    knurl_basis_desc basis;
    const void *points;
    knurl_layout layout;
    knurl_allocator allocator;
    uint64_t reserved[4];
} knurl_curve_desc;

typedef struct knurl_surface_desc {
    knurl_basis_desc u, v;
    const void *points;
    knurl_layout layout;
    knurl_allocator allocator;
    uint64_t reserved[4];
} knurl_surface_desc;

/* One direction of an existing curve or surface. */
typedef struct knurl_basis_info {
    uint32_t degree, order;
    uint32_t count;      /* Control points. */
    uint32_t knot_count; /* count + order. */
    const double *knots; /* The object's own, valid while it lives. */
    double domain[2];
    uint32_t span_count; /* Knot spans of the domain that are not empty. */
    bool rational;       /* The weights differ along this direction. */
    bool clamped;        /* At both ends. */
    bool closed;         /* The two ends meet, to rounding. */
    bool periodic;       /* The last `degree` points repeat the first, and the knot spacing repeats with them. */
    uint64_t reserved[4];
} knurl_basis_info;

/* ---- Making ---- */

/* Copies and checks the data; the status names the first fault. */
KNURL_API knurl_status knurl_curve_create(const knurl_curve_desc *desc, knurl_curve **curve);
KNURL_API knurl_status knurl_surface_create(const knurl_surface_desc *desc, knurl_surface **surface);

/* A copy in memory from `allocator`, or from malloc if that is NULL. */
KNURL_API knurl_status knurl_curve_copy(const knurl_curve *curve, const knurl_allocator *allocator, knurl_curve **copy);
KNURL_API knurl_status knurl_surface_copy(const knurl_surface *surface, const knurl_allocator *allocator,
                                          knurl_surface **copy);

/* NULL is allowed. */
KNURL_API void knurl_curve_destroy(knurl_curve *curve);
KNURL_API void knurl_surface_destroy(knurl_surface *surface);

/* How interpolation spaces the parameters of the points over [0, 1]. */
typedef enum knurl_spacing {
    KNURL_SPACING_CHORD = 0,       /* By distance. */
    KNURL_SPACING_CENTRIPETAL = 1, /* By its square root, which overshoots less at sharp turns. */
    KNURL_SPACING_EVEN = 2
} knurl_spacing;

/* Points to pass through. A curve uses only the first of each pair of fields. */
typedef struct knurl_interpolation_desc {
    const void *points; /* Weights only serve to find the positions. */
    knurl_layout layout;
    uint32_t count[2]; /* At least 2, or 3 where closed. */
    bool closed[2];    /* Return smoothly to the first point, which is not given again. */
    knurl_spacing spacing;
    const double *parameters[2]; /* In place of `spacing`: a rising value for each point, and one more if closed. */
    /* Open curves only: the derivative at each end, as x, y, z. Default: that of the cubic through the nearest points.
     */
    const double *start_derivative, *end_derivative;
    knurl_allocator allocator;
    uint64_t reserved[4];
} knurl_interpolation_desc;

/* The C2 cubic, or bicubic, that passes through each point at a knot. */
KNURL_API knurl_status knurl_curve_interpolate(const knurl_interpolation_desc *desc, knurl_curve **curve);
KNURL_API knurl_status knurl_surface_interpolate(const knurl_interpolation_desc *desc, knurl_surface **surface);

/* ---- Reading and writing ---- */

/* All zero for a NULL handle or a direction that does not exist. */
KNURL_API knurl_basis_info knurl_curve_get_basis(const knurl_curve *curve);
KNURL_API knurl_basis_info knurl_surface_get_basis(const knurl_surface *surface, knurl_direction direction);

/* Copies `count` knots, from number `first` on, to the caller's array. */
KNURL_API knurl_status knurl_curve_get_knots(const knurl_curve *curve, uint32_t first, uint32_t count,
                                             knurl_scalar scalar, void *knots);
KNURL_API knurl_status knurl_surface_get_knots(const knurl_surface *surface, knurl_direction direction, uint32_t first,
                                               uint32_t count, knurl_scalar scalar, void *knots);

/* Copies a run or a block of control points to the caller's array. For a surface a NULL `first` is (0, 0),
 * and a NULL `count` reaches to the last point. `layout` may be NULL. */
KNURL_API knurl_status knurl_curve_get_points(const knurl_curve *curve, uint32_t first, uint32_t count,
                                              const knurl_layout *layout, void *points);
KNURL_API knurl_status knurl_surface_get_points(const knurl_surface *surface, const uint32_t first[2],
                                                const uint32_t count[2], const knurl_layout *layout, void *points);

/* The other way, in place. Unweighted points keep the weights that were there. */
KNURL_API knurl_status knurl_curve_set_points(knurl_curve *curve, uint32_t first, uint32_t count,
                                              const knurl_layout *layout, const void *points);
KNURL_API knurl_status knurl_surface_set_points(knurl_surface *surface, const uint32_t first[2],
                                                const uint32_t count[2], const knurl_layout *layout,
                                                const void *points);

/* ---- Evaluating. Outside the domain the end spans go on; at a knot the span above it counts. ---- */

/* Writes x, y, z of the point and of its derivatives up to `order`, which is 0, 1 or 2:
 * C, C', C'' (3, 6 or 9 numbers) and S, Su, Sv, Suu, Suv, Svv (3, 9 or 18). */
KNURL_API knurl_status knurl_curve_evaluate(const knurl_curve *curve, double t, uint32_t order, double *result);
KNURL_API knurl_status knurl_surface_evaluate(const knurl_surface *surface, double u, double v, uint32_t order,
                                              double *result);

/* The unit normal, or its limit from inside at a pole or a collapsed edge.
 * KNURL_ERROR_DEGENERATE where the surface has no area. */
KNURL_API knurl_status knurl_surface_normal(const knurl_surface *surface, double u, double v, double normal[3]);

/* Points and unit normals at every pair of the given parameters, as packed x, y, z with u fastest. Either output
 * may be NULL. A normal is zero where the surface has no area. Allocates nothing; fastest with `v` in order. */
KNURL_API knurl_status knurl_surface_evaluate_grid(const knurl_surface *surface, const double *u, uint32_t u_count,
                                                   const double *v, uint32_t v_count, double *points, double *normals);

typedef struct knurl_closest {
    double parameter[2]; /* t and 0, or u and v. */
    double point[3];
    double distance;
    uint64_t reserved[2];
} knurl_closest;

/* The nearest point of the whole domain, ends and edges included; any one of several that are equally near. */
KNURL_API knurl_status knurl_curve_closest(const knurl_curve *curve, const double point[3], knurl_closest *closest);
KNURL_API knurl_status knurl_surface_closest(const knurl_surface *surface, const double point[3],
                                             knurl_closest *closest);

/* ---- New objects with the same shape and parameters, clamped in the direction that changes ---- */

/* Inserts knots, in any order, that lie strictly inside the domain. With none it only clamps. */
KNURL_API knurl_status knurl_curve_refine(const knurl_curve *curve, const double *knots, uint32_t count,
                                          knurl_curve **refined);
KNURL_API knurl_status knurl_surface_refine(const knurl_surface *surface, knurl_direction direction,
                                            const double *knots, uint32_t count, knurl_surface **refined);

/* Raises the degree to `degree` and keeps the continuity at each knot. */
KNURL_API knurl_status knurl_curve_elevate(const knurl_curve *curve, uint32_t degree, knurl_curve **elevated);
KNURL_API knurl_status knurl_surface_elevate(const knurl_surface *surface, knurl_direction direction, uint32_t degree,
                                             knurl_surface **elevated);

/* The part from `low` to `high`, within the domain. */
KNURL_API knurl_status knurl_curve_extract(const knurl_curve *curve, double low, double high, knurl_curve **part);
KNURL_API knurl_status knurl_surface_extract(const knurl_surface *surface, knurl_direction direction, double low,
                                             double high, knurl_surface **part);

/* The parts below and above a parameter strictly inside the domain. */
KNURL_API knurl_status knurl_curve_split(const knurl_curve *curve, double t, knurl_curve **below, knurl_curve **above);
KNURL_API knurl_status knurl_surface_split(const knurl_surface *surface, knurl_direction direction, double t,
                                           knurl_surface **below, knurl_surface **above);

/* ---- Other new objects ---- */

/* The curve along which the parameter `fixed` has the value `t`, within its domain. */
KNURL_API knurl_status knurl_surface_iso_curve(const knurl_surface *surface, knurl_direction fixed, double t,
                                               knurl_curve **curve);

/* Exchanges u and v, which turns the normal over. */
KNURL_API knurl_status knurl_surface_transpose(const knurl_surface *surface, knurl_surface **transposed);

/* The curves end to end, with the first one's allocator. Each keeps the length of its domain. Ends that are nearer
 * than a thousandth of the shorter curve meet midway; a wider gap stays as a break. */
KNURL_API knurl_status knurl_curve_join(const knurl_curve *const *curves, uint32_t count, knurl_curve **joined);

/* ---- Changes in place ---- */

/* Runs the other way over the same domain. For a surface that turns the normal over. */
KNURL_API knurl_status knurl_curve_reverse(knurl_curve *curve);
KNURL_API knurl_status knurl_surface_reverse(knurl_surface *surface, knurl_direction direction);

/* Maps the domain onto [low, high]. */
KNURL_API knurl_status knurl_curve_rescale(knurl_curve *curve, double low, double high);
KNURL_API knurl_status knurl_surface_rescale(knurl_surface *surface, knurl_direction direction, double low,
                                             double high);

/* Applies an affine or projective matrix to the homogeneous control points, which transforms the shape exactly.
 * KNURL_ERROR_WEIGHT if the points lie on both sides of the plane that the matrix sends to infinity. */
KNURL_API knurl_status knurl_curve_transform(knurl_curve *curve, const double matrix[16]);
KNURL_API knurl_status knurl_surface_transform(knurl_surface *surface, const double matrix[16]);

#ifdef __cplusplus
}
#endif
#endif
