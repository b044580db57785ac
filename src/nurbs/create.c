/* Curves and surfaces from the caller's descriptors. */
#include "base/reserved.h"
#include "base/status.h"
#include "nurbs/layout.h"
#include "nurbs/storage.h"

/* The size of the basis that a descriptor leads to. */
typedef struct extent {
    uint32_t degree, count;
} extent;

static uint64_t expanded_knot_count(const knurl_basis_desc *desc) {
    uint64_t total = desc->multiplicities ? 0 : desc->knot_count;
    for (uint32_t i = 0; desc->multiplicities && i < desc->knot_count; i++)
        total += desc->multiplicities[i];
    return total;
}

static knurl_status measure(const knurl_basis_desc *desc, extent *size) {
    if (KN_RESERVED_SET(desc))
        return KNURL_ERROR_INVALID_ARGUMENT;
    if (!kn_is_scalar(desc->knot_scalar) || (!desc->knots && (desc->multiplicities || desc->knot_count > 0)))
        return KNURL_ERROR_INVALID_ARGUMENT;
    if (desc->count == 0 || (desc->periodic && desc->count == 1))
        return KNURL_ERROR_POINT_COUNT;
    if (desc->count > KN_MAX_POINTS)
        return KNURL_ERROR_LIMIT;
    const uint64_t knots = expanded_knot_count(desc);
    *size = (extent){desc->degree, desc->count};
    if (desc->periodic) {
        size->count += desc->degree;
    } else if (desc->degree == 0 && desc->knots) {
        if (knots < desc->count + 2 || knots > desc->count + KN_MAX_ORDER)
            return KNURL_ERROR_KNOT_COUNT;
        size->degree = (uint32_t)knots - desc->count - 1;
    } else if (desc->degree == 0) { /* One point is a constant, as an OpenGL map of order 1 is. */
        *size = desc->count == 1 ? (extent){1, 2} : (extent){desc->count - 1, desc->count};
    }
    KN_TRY(kn_basis_check_size(size->degree, size->count));
    const uint32_t needed = desc->count + 1 + (desc->periodic ? 0 : size->degree);
    return !desc->knots || knots == needed ? KNURL_OK : KNURL_ERROR_KNOT_COUNT;
}

static void read_knots(const knurl_basis_desc *desc, kn_basis *basis) {
    double *knots = basis->knots, *next = knots + (desc->periodic ? basis->degree : 0);
    for (uint32_t i = 0; i < desc->knot_count; i++)
        for (uint32_t copies = desc->multiplicities ? desc->multiplicities[i] : 1; copies > 0; copies--)
            *next++ = kn_read_scalar(desc->knots, desc->knot_scalar, i);
    if (!desc->periodic)
        return;
    const kn_interval period = kn_basis_domain(basis);
    for (uint32_t i = 1; i <= basis->degree; i++) {
        knots[basis->degree - i] = period.low - (period.high - knots[basis->count - i]);
        knots[basis->count + i] = period.high + (knots[basis->degree + i] - period.low);
    }
}

static bool runs_backwards(const knurl_basis_desc *desc) {
    return desc->domain[0] > desc->domain[1];
}

static knurl_status fill_knots(const knurl_basis_desc *desc, kn_basis *basis) {
    const double a = desc->domain[0], b = desc->domain[1];
    if (!isfinite(a) || !isfinite(b))
        return KNURL_ERROR_NOT_FINITE;
    const bool given = a != 0 || b != 0;
    const kn_interval domain = given ? (kn_interval){kn_min(a, b), kn_max(a, b)} : (kn_interval){0, 1};
    if (!kn_interval_is_proper(domain))
        return KNURL_ERROR_DOMAIN;
    if (desc->knots)
        read_knots(desc, basis);
    else
        for (uint32_t i = 0; i < kn_knot_count(basis); i++)
            basis->knots[i] = kn_even_knot(basis, i, domain, !desc->periodic);
    KN_TRY(kn_basis_check(basis));
    if (given)
        kn_basis_rescale(basis, domain);
    return KNURL_OK;
}

static knurl_status fill_curve(const knurl_curve_desc *desc, knurl_curve *curve) {
    knurl_layout layout;
    KN_TRY(kn_layout_resolve(&desc->layout, desc->basis.count, &layout));
    KN_TRY(fill_knots(&desc->basis, &curve->basis));
    for (uint32_t i = 0; i < curve->basis.count; i++)
        curve->points[i] = kn_read_point(&layout, desc->points, i % desc->basis.count, 0, 1);
    if (runs_backwards(&desc->basis))
        kn_curve_reverse(curve);
    return kn_curve_check(curve);
}

static knurl_status fill_surface(const knurl_surface_desc *desc, knurl_surface *surface) {
    knurl_layout layout;
    KN_TRY(kn_layout_resolve(&desc->layout, desc->u.count, &layout));
    KN_TRY(fill_knots(&desc->u, &surface->basis[0]));
    KN_TRY(fill_knots(&desc->v, &surface->basis[1]));
    kn_vec4 *next = surface->points;
    for (uint32_t j = 0; j < surface->basis[1].count; j++)
        for (uint32_t i = 0; i < surface->basis[0].count; i++)
            *next++ = kn_read_point(&layout, desc->points, i % desc->u.count, j % desc->v.count, 1);
    if (runs_backwards(&desc->u))
        kn_surface_reverse(surface, 0);
    if (runs_backwards(&desc->v))
        kn_surface_reverse(surface, 1);
    return kn_surface_check(surface);
}

knurl_status knurl_curve_create(const knurl_curve_desc *desc, knurl_curve **curve) {
    KN_BEGIN_RESULT(curve, desc && desc->points && !KN_RESERVED_SET(desc) && !KN_RESERVED_SET(&desc->layout));
    extent size;
    KN_TRY(measure(&desc->basis, &size));
    KN_TRY(kn_curve_new(&desc->allocator, size.degree, size.count, curve));
    return kn_curve_keep_if(fill_curve(desc, *curve), curve);
}

knurl_status knurl_surface_create(const knurl_surface_desc *desc, knurl_surface **surface) {
    KN_BEGIN_RESULT(surface, desc && desc->points && !KN_RESERVED_SET(desc) && !KN_RESERVED_SET(&desc->layout));
    extent u, v;
    KN_TRY(measure(&desc->u, &u));
    KN_TRY(measure(&desc->v, &v));
    KN_TRY(kn_surface_new(&desc->allocator, (uint32_t[]){u.degree, v.degree}, (uint32_t[]){u.count, v.count}, surface));
    return kn_surface_keep_if(fill_surface(desc, *surface), surface);
}

knurl_status knurl_curve_copy(const knurl_curve *curve, const knurl_allocator *allocator, knurl_curve **copy) {
    KN_BEGIN_RESULT(copy, curve);
    return kn_curve_copy(allocator, curve, copy);
}

knurl_status knurl_surface_copy(const knurl_surface *surface, const knurl_allocator *allocator, knurl_surface **copy) {
    KN_BEGIN_RESULT(copy, surface);
    return kn_surface_copy(allocator, surface, copy);
}
