/* Faces from what CAD files give: a support surface and edges in space. See docs/loop-recovery.md.
 *
 * Every function may run on several threads at once, each with a kn_workspace of its own. Inputs are only read.
 * KNURL_ERROR_OUT_OF_MEMORY must end a load; any other failure concerns the one edge or face. */
#ifndef KN_TOPOLOGY_RECOVER_RECOVER_H
#define KN_TOPOLOGY_RECOVER_RECOVER_H

#include "model/model.h"

/* Loops that go round a closed surface come in pairs, unless something else ends the face. */
typedef enum kn_rings {
    KN_RINGS_PAIRED,
    KN_RING_ALONE,     /* A pole or the surface's own rim ends it. */
    KN_RING_UNANSWERED /* The surface is closed both ways, so the loops bound no face. */
} kn_rings;

typedef struct kn_workspace {
    const knurl_allocator *result; /* An arena's: nothing is released to it, not even after a failure. */
    kn_arena *scratch;             /* Never reset here; no result points into it. */
    const char *reason;            /* After a failure: a static clause such as "the radius is not positive". */
    const char *repair;            /* After a face is recovered: NULL, or such a clause on what had to be guessed. */
    kn_rings rings;                /* After a face is recovered. */
    /* A rescue is a way of reading that the first release lacked, and whether a face can do without decides its number.
     * Each asks kn_may_rescue first. The caller clears `rescued`. */
    bool no_rescues, rescued;
} kn_workspace;

static inline bool kn_may_rescue(kn_workspace *work) {
    work->rescued = true;
    return !work->no_rescues;
}

/* For a second attempt at a face, whose result is thrown away. */
static inline kn_workspace kn_without_rescues(const kn_workspace *work) {
    return (kn_workspace){.result = &work->scratch->allocator, .scratch = work->scratch, .no_rescues = true};
}

/* Orthonormal axes. Either hand is allowed. */
typedef struct kn_frame {
    kn_vec3 origin, x, y, z;
} kn_frame;

/* The right-handed frame of a placement. Zero vectors, and a reference along the axis, take STEP's defaults. */
kn_frame kn_frame_from_axes(kn_vec3 origin, kn_vec3 axis, kn_vec3 reference);

/* With O, x and y from the frame. Angles are radians. */
typedef enum kn_path_kind {
    KN_PATH_LINE,      /* O + t a x */
    KN_PATH_CIRCLE,    /* O + a (cos t x + sin t y) */
    KN_PATH_ELLIPSE,   /* O + a cos t x + b sin t y */
    KN_PATH_PARABOLA,  /* O + a (t^2 x + 2 t y) */
    KN_PATH_HYPERBOLA, /* O + a cosh t x + b sinh t y */
    KN_PATH_SPLINE
} kn_path_kind;

/* A curve in space, parametrised as in STEP. */
typedef struct kn_path {
    kn_path_kind kind;
    kn_frame frame;
    double a, b;
    const knurl_curve *spline; /* Has passed kn_curve_check. */
} kn_path;

kn_vec3 kn_path_point(const kn_path *path, double t);

/* The parameter of the nearest point. */
double kn_path_parameter(const kn_path *path, kn_vec3 point);

/* The exact, clamped curve that runs from vertex `from` to vertex `to`: along the path if `same_sense`, else against
 * it. Vertices that coincide on a closed path mean all of it, and on an open one an edge of no length. Vertices
 * may lie a little off the path; the curve stays on it. `tolerance` is the file's uncertainty, or 0. */
knurl_status kn_edge_between_points(kn_workspace *work, const kn_path *path, kn_vec3 from, kn_vec3 to, bool same_sense,
                                    double tolerance, knurl_curve **edge);

/* The same between parameters. On a closed path the edge passes the seam if the sense asks for it.
 * Lines and splines that pass no seam keep their parameters; conics do not. */
knurl_status kn_edge_between_parameters(kn_workspace *work, const kn_path *path, double from, double to,
                                        bool same_sense, knurl_curve **edge);

/* With O, x, y and z from the frame, and e(u) = cos u x + sin u y. */
typedef enum kn_support_kind {
    KN_SUPPORT_PLANE,     /* O + u x + v y */
    KN_SUPPORT_CYLINDER,  /* O + radius e(u) + v z */
    KN_SUPPORT_CONE,      /* O + (radius + v tan semi_angle) e(u) + v z */
    KN_SUPPORT_SPHERE,    /* O + radius (cos v e(u) + sin v z) */
    KN_SUPPORT_TORUS,     /* O + (radius + minor_radius cos v) e(u) + minor_radius sin v z */
    KN_SUPPORT_SPLINE,    /* spline(u, v) */
    KN_SUPPORT_EXTRUSION, /* profile(u) + v direction */
    KN_SUPPORT_REVOLUTION /* profile(v) turned right-handed by u about the line through O along z */
} kn_support_kind;

/* Of a torus whose minor radius exceeds the major, which therefore cuts itself. */
typedef enum kn_torus_sheet {
    KN_SHEET_FROM_EDGES, /* The one that the face's edges lie on; the outer if they do not tell. */
    KN_SHEET_OUTER,
    KN_SHEET_INNER
} kn_torus_sheet;

/* The surface that a face lies on, parametrised as in STEP. Its normal is Su x Sv. */
typedef struct kn_support {
    kn_support_kind kind;
    kn_torus_sheet sheet;
    kn_frame frame;
    double radius, minor_radius;
    double semi_angle;
    knurl_surface *spline; /* Has passed kn_surface_check. A face may keep it, so it must live as long as the model. */
    kn_path profile;
    kn_vec3 direction; /* Of any length but 0. */
    double offset;     /* Along the normal; 0 for none. Nested offsets add. */
    /* Bounds in (u, v), which make the face where no loop does. low == high leaves a direction unbounded. */
    kn_interval bounds[2];
} kn_support;

/* Includes the offset. */
kn_vec3 kn_support_point(const kn_support *support, double u, double v);

/* One use of an edge by a loop. */
typedef struct kn_edge_use {
    uint32_t edge;     /* Goes to kn_coedge.edge; may be KNURL_NONE. */
    bool reversed;     /* The loop runs against `curve`, or against `hint` if there is no curve. */
    bool has_two_ends; /* The file gives the edge two different vertices. It matters only if the curve is closed. */
    const knurl_curve *curve; /* In space, over its whole domain. NULL when the file gives only the hint. */
    /* The file's curve in the support's (u, v), in radians and model units. Read only when `curve` is NULL. */
    const knurl_curve *hint;
} kn_edge_use;

/* For uses that have a curve. The unit tangent at the start (0) or end (1), the way the loop runs. */
kn_vec3 kn_use_tangent(const kn_edge_use *use, uint32_t end);
bool kn_doubles_back(const kn_edge_use *before, const kn_edge_use *after);

/* Whether one of a loop's uses is a closed curve that stands for an arc of almost no length. */
bool kn_is_stray_turn(const kn_edge_use *uses, uint32_t count, uint32_t index);

/* Uses in the order they are walked, with the face on their left seen from the side that the FACE's normal points
 * to (so a reader applies a bound's orientation flag, but not the face's sense). No uses make a vertex loop. */
typedef struct kn_bound {
    const kn_edge_use *uses;
    uint32_t count;
    kn_vec3 vertex; /* Of a vertex loop. */
    bool outer;     /* The file calls it so. It matters only for a face's single loop. */
} kn_bound;

typedef struct kn_face_source {
    const kn_support *support;
    bool reversed;          /* The face's normal is opposite to the support's. */
    double tolerance;       /* The file's uncertainty in model units, or 0. */
    const kn_bound *bounds; /* In any order. None: all of the support, which must then be bounded. */
    uint32_t bound_count;
    /* The format does not say which way loops run. Where either side of them could be the face, it is then the side
     * that needs less seam, which is usually the smaller. */
    bool unoriented;
    /* The support's own boundary is the outer bound, and the loops are holes in it. */
    bool holes_only;
} kn_face_source;

/* Sets all of `face`; the caller adds its colour and origin. The face's (u, v) are not the support's in general. */
knurl_status kn_recover_face(kn_workspace *work, const kn_face_source *source, kn_face *face);

/* Must be defined on the whole range and be safe to call in any order. */
typedef kn_vec3 (*kn_curve_fn)(void *context, double t);

/* A cubic with the function's own parameter, within `tolerance` of it. `breaks` are at least two rising
 * parameters: the ends of the range, and between them the places where the function may have a corner. */
knurl_status kn_fit_curve(kn_workspace *work, kn_curve_fn function, void *context, const double *breaks,
                          uint32_t break_count, double tolerance, knurl_curve **curve);

/* A bicubic over `range` with the same (u, v) as `base`, within `tolerance` of base + distance * unit normal.
 * A tolerance of 0 means a millionth of the surface's size. */
knurl_status kn_fit_offset_surface(kn_workspace *work, const knurl_surface *base, const kn_interval range[2],
                                   double distance, double tolerance, knurl_surface **surface);

#endif
