/* The public operations: checks of their arguments around refinement and the changes in place. */
#include "base/memory.h"
#include "base/status.h"
#include "nurbs/refine.h"

#include <stdlib.h>
#include <string.h>

static int compare_knots(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The caller releases the refinement's knots. */
static knurl_status plan_insertion(const knurl_allocator *allocator, const kn_basis *basis, const double *knots,
                                   uint32_t count, kn_refinement *refinement) {
    const kn_interval domain = kn_basis_domain(basis);
    for (uint32_t i = 0; i < count; i++)
        if (!(domain.low < knots[i] && knots[i] < domain.high))
            return isfinite(knots[i]) ? KNURL_ERROR_DOMAIN : KNURL_ERROR_NOT_FINITE;
    double *sorted = KN_NEW_RAW(allocator, double, count);
    if (!sorted)
        return KNURL_ERROR_OUT_OF_MEMORY;
    if (count > 0)
        memcpy(sorted, knots, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_knots);
    *refinement = (kn_refinement){.range = domain, .knots = sorted, .knot_count = count};
    return KNURL_OK;
}

knurl_status knurl_curve_refine(const knurl_curve *curve, const double *knots, uint32_t count, knurl_curve **refined) {
    KN_BEGIN_RESULT(refined, curve && (knots || count == 0));
    kn_refinement refinement;
    const knurl_allocator *allocator = kn_host_allocator(&curve->allocator);
    KN_TRY(plan_insertion(allocator, &curve->basis, knots, count, &refinement));
    const knurl_status status = kn_curve_refine(allocator, curve, &refinement, refined);
    kn_release(allocator, refinement.knots);
    return status;
}

knurl_status knurl_surface_refine(const knurl_surface *surface, knurl_direction direction, const double *knots,
                                  uint32_t count, knurl_surface **refined) {
    KN_BEGIN_RESULT(refined, surface && kn_is_direction(direction) && (knots || count == 0));
    kn_refinement refinement;
    const knurl_allocator *allocator = kn_host_allocator(&surface->allocator);
    KN_TRY(plan_insertion(allocator, &surface->basis[direction], knots, count, &refinement));
    const knurl_status status = kn_surface_refine(allocator, surface, direction, &refinement, refined);
    kn_release(allocator, refinement.knots);
    return status;
}

/* A degree below the present one becomes an elevation that refinement refuses. */
static kn_refinement elevation_to(const kn_basis *basis, uint32_t degree) {
    return (kn_refinement){.range = kn_basis_domain(basis),
                           .elevation = degree >= basis->degree ? degree - basis->degree : UINT32_MAX};
}

knurl_status knurl_curve_elevate(const knurl_curve *curve, uint32_t degree, knurl_curve **elevated) {
    KN_BEGIN_RESULT(elevated, curve);
    const kn_refinement refinement = elevation_to(&curve->basis, degree);
    return kn_curve_refine(kn_host_allocator(&curve->allocator), curve, &refinement, elevated);
}

knurl_status knurl_surface_elevate(const knurl_surface *surface, knurl_direction direction, uint32_t degree,
                                   knurl_surface **elevated) {
    KN_BEGIN_RESULT(elevated, surface && kn_is_direction(direction));
    const kn_refinement refinement = elevation_to(&surface->basis[direction], degree);
    return kn_surface_refine(kn_host_allocator(&surface->allocator), surface, direction, &refinement, elevated);
}

static knurl_status check_within(const kn_basis *basis, double low, double high) {
    KN_TRY(kn_basis_check_parameter(basis, low));
    return kn_basis_check_parameter(basis, high);
}

knurl_status knurl_curve_extract(const knurl_curve *curve, double low, double high, knurl_curve **part) {
    KN_BEGIN_RESULT(part, curve);
    KN_TRY(check_within(&curve->basis, low, high));
    return kn_curve_segment(kn_host_allocator(&curve->allocator), curve, (kn_interval){low, high}, part);
}

knurl_status knurl_surface_extract(const knurl_surface *surface, knurl_direction direction, double low, double high,
                                   knurl_surface **part) {
    KN_BEGIN_RESULT(part, surface && kn_is_direction(direction));
    KN_TRY(check_within(&surface->basis[direction], low, high));
    return kn_surface_refine(kn_host_allocator(&surface->allocator), surface, direction,
                             &(kn_refinement){.range = {low, high}}, part);
}

/* Gives both parts the very same points along the cut, unless it falls on a break. */
static void share_cut(kn_rows whole, double t, kn_rows below, kn_rows above) {
    if (whole.basis->knots[kn_basis_span(whole.basis, t) - whole.basis->degree] == t)
        return;
    for (uint32_t row = 0; row < whole.count; row++)
        *kn_row_point(&below, row, below.basis->count - 1) = *kn_row_point(&above, row, 0);
}

knurl_status knurl_curve_split(const knurl_curve *curve, double t, knurl_curve **below, knurl_curve **above) {
    if (above)
        *above = NULL;
    KN_BEGIN_RESULT(below, curve && above);
    const kn_interval domain = kn_basis_domain(&curve->basis);
    KN_TRY(knurl_curve_extract(curve, domain.low, t, below));
    const knurl_status status = knurl_curve_extract(curve, t, domain.high, above);
    if (status != KNURL_OK)
        return kn_curve_keep_if(status, below);
    share_cut(kn_curve_rows(curve), t, kn_curve_rows(*below), kn_curve_rows(*above));
    return KNURL_OK;
}

knurl_status knurl_surface_split(const knurl_surface *surface, knurl_direction direction, double t,
                                 knurl_surface **below, knurl_surface **above) {
    if (above)
        *above = NULL;
    KN_BEGIN_RESULT(below, surface && above && kn_is_direction(direction));
    const kn_interval domain = kn_basis_domain(&surface->basis[direction]);
    KN_TRY(knurl_surface_extract(surface, direction, domain.low, t, below));
    const knurl_status status = knurl_surface_extract(surface, direction, t, domain.high, above);
    if (status != KNURL_OK)
        return kn_surface_keep_if(status, below);
    share_cut(kn_surface_rows(surface, direction), t, kn_surface_rows(*below, direction),
              kn_surface_rows(*above, direction));
    return KNURL_OK;
}

knurl_status knurl_surface_iso_curve(const knurl_surface *surface, knurl_direction fixed, double t,
                                     knurl_curve **curve) {
    KN_BEGIN_RESULT(curve, surface && kn_is_direction(fixed));
    const kn_rows rows = kn_surface_rows(surface, fixed);
    KN_TRY(kn_basis_check_parameter(rows.basis, t));
    KN_TRY(kn_curve_over(kn_host_allocator(&surface->allocator), &surface->basis[1 - fixed], curve));
    kn_basis_values values;
    kn_basis_evaluate(rows.basis, t, 0, &values);
    for (uint32_t row = 0; row < rows.count; row++)
        (*curve)->points[row] = kn_row_at(&rows, row, &values);
    return kn_curve_accept(curve);
}

knurl_status knurl_surface_transpose(const knurl_surface *surface, knurl_surface **transposed) {
    KN_BEGIN_RESULT(transposed, surface);
    return kn_surface_transpose(kn_host_allocator(&surface->allocator), surface, transposed);
}

knurl_status knurl_curve_join(const knurl_curve *const *curves, uint32_t count, knurl_curve **joined) {
    KN_BEGIN_RESULT(joined, curves && count > 0);
    for (uint32_t i = 0; i < count; i++)
        if (!curves[i])
            return KNURL_ERROR_INVALID_ARGUMENT;
    return kn_curve_join(kn_host_allocator(&curves[0]->allocator), curves, count, joined);
}

/* Tries a new domain, or with none a reversal, on a copy of the knots: rounding can merge two of them. */
static knurl_status rehearse(const knurl_allocator *allocator, const kn_basis *basis, const kn_interval *domain) {
    if (domain && !kn_interval_is_proper(*domain))
        return isfinite(kn_interval_length(*domain)) ? KNURL_ERROR_DOMAIN : KNURL_ERROR_NOT_FINITE;
    kn_basis copy = {basis->degree, basis->count, KN_NEW_RAW(allocator, double, kn_knot_count(basis))};
    if (!copy.knots)
        return KNURL_ERROR_OUT_OF_MEMORY;
    memcpy(copy.knots, basis->knots, kn_knot_count(basis) * sizeof(double));
    if (domain)
        kn_basis_rescale(&copy, *domain);
    else
        kn_basis_reverse(&copy);
    const knurl_status status = kn_basis_check(&copy);
    kn_release(allocator, copy.knots);
    return status;
}

knurl_status knurl_curve_reverse(knurl_curve *curve) {
    if (!curve)
        return KNURL_ERROR_INVALID_ARGUMENT;
    KN_TRY(rehearse(kn_host_allocator(&curve->allocator), &curve->basis, NULL));
    kn_curve_reverse(curve);
    return KNURL_OK;
}

knurl_status knurl_surface_reverse(knurl_surface *surface, knurl_direction direction) {
    if (!surface || !kn_is_direction(direction))
        return KNURL_ERROR_INVALID_ARGUMENT;
    KN_TRY(rehearse(kn_host_allocator(&surface->allocator), &surface->basis[direction], NULL));
    kn_surface_reverse(surface, direction);
    return KNURL_OK;
}

static knurl_status rescale(const knurl_allocator *allocator, kn_basis *basis, kn_interval domain) {
    KN_TRY(rehearse(allocator, basis, &domain));
    kn_basis_rescale(basis, domain);
    return KNURL_OK;
}

knurl_status knurl_curve_rescale(knurl_curve *curve, double low, double high) {
    return curve ? rescale(kn_host_allocator(&curve->allocator), &curve->basis, (kn_interval){low, high})
                 : KNURL_ERROR_INVALID_ARGUMENT;
}

knurl_status knurl_surface_rescale(knurl_surface *surface, knurl_direction direction, double low, double high) {
    if (!surface || !kn_is_direction(direction))
        return KNURL_ERROR_INVALID_ARGUMENT;
    return rescale(kn_host_allocator(&surface->allocator), &surface->basis[direction], (kn_interval){low, high});
}

/* A matrix and its negative are the same projective map, so weights that all come out negative are turned over. */
static knurl_status transform(kn_vec4 *points, size_t count, const double elements[16]) {
    const kn_matrix matrix = kn_matrix_from(elements);
    const double sign = kn_transform4(&matrix, points[0]).w < 0 ? -1 : 1;
    for (size_t i = 0; i < count; i++) {
        const kn_vec4 moved = kn_scale4(kn_transform4(&matrix, points[i]), sign);
        KN_TRY(kn_points_check(&moved, 1));
    }
    for (size_t i = 0; i < count; i++)
        points[i] = kn_scale4(kn_transform4(&matrix, points[i]), sign);
    return KNURL_OK;
}

knurl_status knurl_curve_transform(knurl_curve *curve, const double matrix[16]) {
    return curve && matrix ? transform(curve->points, curve->basis.count, matrix) : KNURL_ERROR_INVALID_ARGUMENT;
}

knurl_status knurl_surface_transform(knurl_surface *surface, const double matrix[16]) {
    if (!surface || !matrix)
        return KNURL_ERROR_INVALID_ARGUMENT;
    return transform(surface->points, kn_surface_point_count(surface), matrix);
}
