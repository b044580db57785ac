/* C2 cubic interpolation. The slopes at the points solve a diagonally dominant system, open or cyclic; the control
 * points follow from them as blossoms. A grid is interpolated along u, and the result along v. */
#include "base/memory.h"
#include "base/reserved.h"
#include "base/status.h"
#include "nurbs/layout.h"
#include "nurbs/storage.h"

enum {
    DEGREE = 3,
    SWEEPS = 60 /* Each Gauss-Seidel sweep at least halves the error, whatever the spacing. */
};

/* One row of points to pass through. A closed one repeats its first point at the end. */
typedef struct path {
    const double *t;
    uint32_t spans;
    bool closed;
    const double *derivative[2]; /* At the ends, or NULL. */
    kn_vec3 *points, *slopes;    /* spans + 1 of each. */
} path;

static double width(const path *p, uint32_t span) {
    return p->t[span + 1] - p->t[span];
}

static kn_vec3 secant(const path *p, uint32_t span) {
    return kn_scale(kn_sub(p->points[span + 1], p->points[span]), 1 / width(p, span));
}

/* The slope at an end of the polynomial through up to four points there, in Newton's form. */
static kn_vec3 end_slope(const path *p, bool last) {
    const uint32_t degree = p->spans < DEGREE ? p->spans : DEGREE;
    kn_vec3 differences[DEGREE + 1], slope = {0};
    double t[DEGREE + 1], product = 1;
    for (uint32_t i = 0; i <= degree; i++) {
        differences[i] = p->points[last ? p->spans - i : i];
        t[i] = p->t[last ? p->spans - i : i];
    }
    for (uint32_t level = 1; level <= degree; level++) {
        for (uint32_t i = degree; i >= level; i--)
            differences[i] = kn_scale(kn_sub(differences[i], differences[i - 1]), 1 / (t[i] - t[i - level]));
        slope = kn_add_scaled(slope, differences[level], product);
        product *= t[0] - t[level];
    }
    return slope;
}

static void solve_slopes(const path *p) {
    for (uint32_t i = 0; i <= p->spans; i++)
        p->slopes[i] = (kn_vec3){0};
    for (uint32_t end = 0; !p->closed && end < 2; end++)
        p->slopes[end * p->spans] = p->derivative[end] ? kn_vec3_from(p->derivative[end]) : end_slope(p, end == 1);
    for (uint32_t sweep = 0; sweep < SWEEPS; sweep++)
        for (uint32_t i = p->closed ? 0 : 1; i < p->spans; i++) {
            const uint32_t before = i > 0 ? i - 1 : p->spans - 1;
            const double share = width(p, i) / (width(p, before) + width(p, i));
            const kn_vec3 from_before = kn_sub(kn_scale(secant(p, before), 3), p->slopes[before]);
            const kn_vec3 from_after = kn_sub(kn_scale(secant(p, i), 3), p->slopes[i + 1]);
            p->slopes[i] = kn_add_scaled(kn_scale(from_before, share / 2), from_after, (1 - share) / 2);
            if (i == 0)
                p->slopes[p->spans] = p->slopes[0];
        }
}

/* The blossom at a point's parameter and its two neighbours', from the longer of the spans that meet there. */
static kn_vec3 control_point(const path *p, uint32_t i) {
    const double before = i > 0 ? width(p, i - 1) : 0, after = i < p->spans ? width(p, i) : 0;
    const bool forward = after >= before;
    const kn_vec3 slopes = kn_add_scaled(p->slopes[forward ? i + 1 : i - 1], p->slopes[i], 2);
    const kn_vec3 bend = kn_add_scaled(slopes, secant(p, forward ? i : i - 1), -3);
    const kn_vec3 offset = kn_add_scaled(kn_scale(p->slopes[i], after - before), bend, forward ? before : -after);
    return kn_add_scaled(p->points[i], offset, 1.0 / 3);
}

/* Each row holds its points from index 1 on, and gets its control points in their place. */
static knurl_status fit_rows(const knurl_allocator *allocator, const kn_rows *rows, uint32_t first_row,
                             uint32_t end_row, path p) {
    p.t = rows->basis->knots + DEGREE;
    p.spans = rows->basis->count - DEGREE;
    p.points = KN_NEW(allocator, kn_vec3, 2 * ((size_t)p.spans + 1));
    if (!p.points)
        return KNURL_ERROR_OUT_OF_MEMORY;
    p.slopes = p.points + p.spans + 1;
    for (uint32_t row = first_row; row < end_row; row++) {
        for (uint32_t i = 0; i <= p.spans; i++)
            p.points[i] = kn_xyz(*kn_row_point(rows, row, i + 1));
        solve_slopes(&p);
        *kn_row_point(rows, row, 0) = kn_weighted(p.points[0], 1);
        for (uint32_t i = 0; i <= p.spans; i++)
            *kn_row_point(rows, row, i + 1) = kn_weighted(control_point(&p, i), 1);
        *kn_row_point(rows, row, p.spans + 2) = kn_weighted(p.points[p.spans], 1);
    }
    kn_release(allocator, p.points);
    return KNURL_OK;
}

/* Sums steps over all rows, so that a row which is a pole does no harm. */
static void space_parameters(const kn_rows *rows, uint32_t first_row, uint32_t end_row, knurl_spacing spacing,
                             double *t) {
    const uint32_t spans = rows->basis->count - DEGREE;
    t[0] = 0;
    for (uint32_t i = 1; i <= spans; i++) {
        double chord = 0;
        for (uint32_t row = first_row; row < end_row; row++)
            chord += kn_distance(kn_xyz(*kn_row_point(rows, row, i)), kn_xyz(*kn_row_point(rows, row, i + 1)));
        t[i] = t[i - 1] + (spacing == KNURL_SPACING_EVEN ? 1 : spacing == KNURL_SPACING_CHORD ? chord : sqrt(chord));
    }
    for (uint32_t i = 1; i <= spans && t[spans] > 0; i++)
        t[i] /= t[spans];
}

static knurl_status choose_knots(const knurl_interpolation_desc *desc, uint32_t direction, const kn_rows *rows,
                                 uint32_t border) {
    const uint32_t spans = rows->basis->count - DEGREE;
    const double *given = desc->parameters[direction];
    double *t = rows->basis->knots + DEGREE;
    if (!given)
        space_parameters(rows, border, rows->count - border, desc->spacing, t);
    for (uint32_t i = 0; given && i <= spans; i++)
        t[i] = given[i];
    KN_TRY(kn_knots_check_order(t, spans + 1));
    for (uint32_t i = 0; i < spans; i++)
        if (t[i] == t[i + 1])
            return given ? KNURL_ERROR_KNOT_MULTIPLICITY : KNURL_ERROR_DEGENERATE;
    for (uint32_t i = 0; i < DEGREE; i++) {
        rows->basis->knots[i] = t[0];
        t[spans + 1 + i] = t[spans];
    }
    return KNURL_OK;
}

/* Puts the points inside a border of one control point, which a curve lacks in v. */
static knurl_status place_points(const knurl_interpolation_desc *desc, const kn_rows *rows, uint32_t border) {
    knurl_layout layout;
    KN_TRY(kn_layout_resolve(&desc->layout, desc->count[0], &layout));
    for (uint32_t j = 0; j + 2 * border < rows->count; j++)
        for (uint32_t i = 0; i + 2 < rows->basis->count; i++) {
            const kn_vec4 p =
                kn_read_point(&layout, desc->points, i < desc->count[0] ? i : 0, j < desc->count[1] ? j : 0, 1);
            KN_TRY(kn_points_check(&p, 1));
            *kn_row_point(rows, j + border, i + 1) = kn_weighted(kn_unweighted(p), 1);
        }
    return KNURL_OK;
}

static knurl_status count_points(const knurl_interpolation_desc *desc, uint32_t direction, uint32_t *count) {
    const uint32_t repeated = desc->closed[direction] ? 1 : 0;
    if ((uint32_t)desc->spacing > KNURL_SPACING_EVEN)
        return KNURL_ERROR_INVALID_ARGUMENT;
    if (desc->count[direction] < 2 + repeated)
        return KNURL_ERROR_POINT_COUNT;
    *count = desc->count[direction] + repeated + 2;
    return desc->count[direction] <= KN_MAX_POINTS ? KNURL_OK : KNURL_ERROR_LIMIT;
}

static knurl_status fit_curve(const knurl_interpolation_desc *desc, const knurl_curve *curve) {
    const kn_rows rows = kn_curve_rows(curve);
    KN_TRY(place_points(desc, &rows, 0));
    KN_TRY(choose_knots(desc, 0, &rows, 0));
    const path ends = {.closed = desc->closed[0], .derivative = {desc->start_derivative, desc->end_derivative}};
    KN_TRY(fit_rows(&desc->allocator, &rows, 0, 1, ends));
    return kn_curve_check(curve);
}

static knurl_status fit_surface(const knurl_interpolation_desc *desc, const knurl_surface *surface) {
    const kn_rows u = kn_surface_rows(surface, 0), v = kn_surface_rows(surface, 1);
    KN_TRY(place_points(desc, &u, 1));
    KN_TRY(choose_knots(desc, 0, &u, 1));
    KN_TRY(choose_knots(desc, 1, &v, 1));
    KN_TRY(fit_rows(&desc->allocator, &u, 1, u.count - 1, (path){.closed = desc->closed[0]}));
    KN_TRY(fit_rows(&desc->allocator, &v, 0, v.count, (path){.closed = desc->closed[1]}));
    return kn_surface_check(surface);
}

static bool has_derivatives(const knurl_interpolation_desc *desc) {
    return desc->start_derivative || desc->end_derivative;
}

knurl_status knurl_curve_interpolate(const knurl_interpolation_desc *desc, knurl_curve **curve) {
    KN_BEGIN_RESULT(curve, desc && desc->points && !KN_RESERVED_SET(desc) && !KN_RESERVED_SET(&desc->layout) &&
                               !(desc->closed[0] && has_derivatives(desc)));
    uint32_t count;
    KN_TRY(count_points(desc, 0, &count));
    KN_TRY(kn_curve_new(&desc->allocator, DEGREE, count, curve));
    return kn_curve_keep_if(fit_curve(desc, *curve), curve);
}

knurl_status knurl_surface_interpolate(const knurl_interpolation_desc *desc, knurl_surface **surface) {
    KN_BEGIN_RESULT(surface, desc && desc->points && !KN_RESERVED_SET(desc) && !KN_RESERVED_SET(&desc->layout) &&
                                 !has_derivatives(desc));
    uint32_t count[2];
    KN_TRY(count_points(desc, 0, &count[0]));
    KN_TRY(count_points(desc, 1, &count[1]));
    KN_TRY(kn_surface_new(&desc->allocator, (uint32_t[]){DEGREE, DEGREE}, count, surface));
    return kn_surface_keep_if(fit_surface(desc, *surface), surface);
}
