/* Pieces in order as one curve, with the parameter that IGES gives it. Swept surfaces and offsets depend on it. */
#include "io/iges/geometry.h"
#include "nurbs/basis.h"

#include <string.h>

/* Of a chain's size: ends nearer than this follow each other, and no better successor is sought. */
static const double JOINT_GAP = 1e-4;
/* Of a curve's size: how closely a fitted curve follows the true one. */
static const double FIT_TOLERANCE = 1e-7;

enum {
    LOOK_AHEAD = 256,         /* Pieces searched for a successor, which keeps chaining linear. */
    LENGTH_STEPS_PER_SPAN = 8 /* Three-point quadrature over so many steps is good to about 1e-9. */
};

knurl_box kn_iges_hull(const kn_iges_piece *pieces, size_t count) {
    knurl_box box = kn_box_empty();
    for (size_t i = 0; i < count; i++)
        for (uint32_t k = 0; k < pieces[i].curve->basis.count; k++)
            kn_box_add(&box, kn_unweighted(pieces[i].curve->points[k]));
    return box;
}

typedef struct link {
    kn_iges_piece piece;
    kn_vec3 ends[2];
    bool turned;
} link;

static void turn(link *item) {
    *item = (link){item->piece, {item->ends[1], item->ends[0]}, !item->turned};
}

static double total_gap(const link *links, size_t count, bool closed) {
    double sum = closed ? kn_distance(links[count - 1].ends[1], links[0].ends[0]) : 0;
    for (size_t i = 1; i < count; i++)
        sum += kn_distance(links[i - 1].ends[1], links[i].ends[0]);
    return sum;
}

static double distance_to_ends(kn_vec3 point, const link *item) {
    return kn_min(kn_distance(point, item->ends[0]), kn_distance(point, item->ends[1]));
}

static void follow_nearest(link *links, size_t count, double near) {
    if (distance_to_ends(links[0].ends[0], &links[1]) + near < distance_to_ends(links[0].ends[1], &links[1]))
        turn(&links[0]);
    for (size_t i = 1; i < count; i++) {
        const kn_vec3 tip = links[i - 1].ends[1];
        size_t best = i;
        double least = distance_to_ends(tip, &links[i]);
        for (size_t j = i + 1; j < count && j < i + LOOK_AHEAD && least > near; j++) {
            const double distance = distance_to_ends(tip, &links[j]);
            if (distance < least / 2) {
                best = j;
                least = distance;
            }
        }
        const link next = links[best];
        memmove(&links[i + 1], &links[i], (best - i) * sizeof *links);
        links[i] = next;
        if (kn_distance(tip, next.ends[1]) + near < kn_distance(tip, next.ends[0]))
            turn(&links[i]);
    }
}

knurl_status kn_iges_chain(kn_iges_work *work, kn_iges_piece *pieces, size_t count, bool closed) {
    if (count < 2)
        return KNURL_OK;
    link *links = KN_NEW_RAW(kn_iges_scratch(work), link, count);
    if (!links)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < count; i++)
        links[i] = (link){pieces[i], {kn_iges_start(pieces[i].curve), kn_iges_end(pieces[i].curve)}, false};
    const knurl_box hull = kn_iges_hull(pieces, count);
    const double near = JOINT_GAP * kn_box_diagonal(&hull), before = total_gap(links, count, closed);
    if (before <= near)
        return KNURL_OK;
    follow_nearest(links, count, near);
    if (!(total_gap(links, count, closed) < before / 2))
        return KNURL_OK;
    for (size_t i = 0; i < count; i++) {
        pieces[i] = links[i].piece;
        if (links[i].turned)
            kn_curve_reverse(pieces[i].curve);
    }
    return KNURL_OK;
}

knurl_status kn_iges_merge(kn_iges_work *work, kn_iges_pieces *pieces, size_t first) {
    const size_t count = pieces->count - first;
    if (count < 2)
        return KNURL_OK;
    const knurl_curve **curves = KN_NEW_RAW(kn_iges_scratch(work), const knurl_curve *, count);
    if (!curves)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < count; i++)
        curves[i] = pieces->items[first + i].curve;
    pieces->count = first + 1;
    pieces->items[first].angles = (kn_interval){0, 0};
    return kn_iges_blame(work, NULL,
                         kn_curve_join(pieces->allocator, curves, (uint32_t)count, &pieces->items[first].curve));
}

void kn_iges_rescale(kn_iges_trace *trace, kn_interval domain) {
    kn_basis *basis = &trace->curve->basis;
    const kn_interval old = kn_basis_domain(basis);
    kn_basis_rescale(basis, domain);
    for (uint32_t i = 0; i < trace->warps.count; i++) {
        kn_interval *range = &trace->warps.items[i].range;
        *range = (kn_interval){kn_map_knot(range->low, old, domain), kn_map_knot(range->high, old, domain)};
    }
    trace->warps.by_radians = false;
}

static knurl_status read_trace(kn_iges_work *work, const kn_iges_entity *entity, bool may_be_point,
                               kn_iges_trace *trace) {
    const kn_matrix identity = kn_matrix_identity();
    kn_iges_pieces pieces = {.allocator = kn_iges_scratch(work)};
    KN_TRY(kn_iges_add_pieces(work, entity, &identity, &pieces));
    if (pieces.count == 0 && pieces.has_point && may_be_point && kn_may_rescue(&work->space)) {
        *trace = (kn_iges_trace){0};
        return kn_iges_blame(work, entity, kn_curve_line(pieces.allocator, pieces.point, pieces.point, &trace->curve));
    }
    if (pieces.count == 0)
        return kn_iges_fail(work, entity, "the curve has no length");
    KN_TRY(kn_iges_chain(work, pieces.items, pieces.count, false));
    *trace = (kn_iges_trace){.warps.items = KN_NEW_RAW(kn_iges_scratch(work), kn_iges_warp, pieces.count)};
    if (!trace->warps.items)
        return KNURL_ERROR_OUT_OF_MEMORY;
    const double start = kn_basis_domain(&pieces.items[0].curve->basis).low;
    double at = start;
    for (size_t i = 0; i < pieces.count; i++) {
        const double next = at + kn_interval_length(kn_basis_domain(&pieces.items[i].curve->basis));
        if (kn_interval_length(pieces.items[i].angles) > 0)
            trace->warps.items[trace->warps.count++] = (kn_iges_warp){{at, next}, pieces.items[i].angles};
        at = next;
    }
    KN_TRY(kn_iges_merge(work, &pieces, 0));
    trace->curve = pieces.items[0].curve;
    if (entity->type != KN_IGES_COMPOSITE) {
        trace->warps.by_radians = trace->warps.count == 1;
        return KNURL_OK;
    }
    const double shift = kn_basis_domain(&trace->curve->basis).low - start;
    for (uint32_t i = 0; i < trace->warps.count; i++) {
        trace->warps.items[i].range.low += shift;
        trace->warps.items[i].range.high += shift;
    }
    kn_iges_rescale(trace, (kn_interval){0, at - start});
    return kn_iges_blame(work, entity, kn_curve_check(trace->curve));
}

knurl_status kn_iges_read_trace(kn_iges_work *work, const kn_iges_entity *entity, kn_iges_trace *trace) {
    return read_trace(work, entity, false, trace);
}

knurl_status kn_iges_read_rail(kn_iges_work *work, const kn_iges_entity *entity, kn_iges_trace *trace) {
    return read_trace(work, entity, true, trace);
}

double kn_iges_warped(const kn_iges_warps *warps, double t) {
    uint32_t low = 0, high = warps->count;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        const kn_iges_warp *warp = &warps->items[middle];
        if (t <= warp->range.low)
            high = middle;
        else if (t >= warp->range.high)
            low = middle + 1;
        else
            return kn_map_knot(kn_arc_parameter(warp->angles, kn_map_knot(t, warp->range, warp->angles)), warp->angles,
                               warp->range);
    }
    return t;
}

/* Arc length along a curve, at steps of its own parameter. */
typedef struct ruler {
    const knurl_curve *curve;
    double *steps, *lengths;
    uint32_t count;
} ruler;

static double speed_at(const knurl_curve *curve, double t) {
    kn_vec3 derivatives[2];
    kn_curve_derivatives(curve, t, 1, derivatives);
    return kn_length(derivatives[1]);
}

static double length_between(const knurl_curve *curve, double from, double to) {
    const double middle = (from + to) / 2, half = (to - from) / 2, node = half * sqrt(0.6);
    return half *
           (5 * (speed_at(curve, middle - node) + speed_at(curve, middle + node)) + 8 * speed_at(curve, middle)) / 9;
}

static knurl_status make_ruler(kn_iges_work *work, const knurl_curve *curve, ruler *result) {
    const kn_basis *basis = &curve->basis;
    const size_t room = (size_t)LENGTH_STEPS_PER_SPAN * basis->count + 1;
    double *steps = KN_NEW(kn_iges_scratch(work), double, 2 * room);
    if (!steps)
        return KNURL_ERROR_OUT_OF_MEMORY;
    double *lengths = steps + room;
    uint32_t count = 1;
    steps[0] = basis->knots[basis->degree];
    for (uint32_t span = basis->degree; span < basis->count; span++) {
        const kn_interval range = {basis->knots[span], basis->knots[span + 1]};
        for (uint32_t i = 1; i <= LENGTH_STEPS_PER_SPAN && range.high > range.low; i++, count++) {
            steps[count] = kn_map_knot(i, (kn_interval){0, LENGTH_STEPS_PER_SPAN}, range);
            lengths[count] = lengths[count - 1] + length_between(curve, steps[count - 1], steps[count]);
        }
    }
    *result = (ruler){curve, steps, lengths, count};
    return KNURL_OK;
}

static uint32_t step_holding(const double *values, uint32_t count, double value) {
    uint32_t low = 0, high = count - 1;
    while (high - low > 1) {
        const uint32_t middle = (low + high) / 2;
        *(values[middle] <= value ? &low : &high) = middle;
    }
    return low;
}

static double length_at(const ruler *marks, double t) {
    const uint32_t step = step_holding(marks->steps, marks->count, t);
    return marks->lengths[step] + length_between(marks->curve, marks->steps[step], t);
}

static kn_vec3 point_by_length(void *context, double length) {
    enum {
        NEWTON_STEPS = 5
    };
    const ruler *marks = context;
    const uint32_t step = step_holding(marks->lengths, marks->count, length);
    const kn_interval range = {marks->steps[step], marks->steps[step + 1]};
    double t = kn_clamp(kn_map_knot(length, (kn_interval){marks->lengths[step], marks->lengths[step + 1]}, range),
                        range.low, range.high);
    for (uint32_t i = 0; i < NEWTON_STEPS; i++) {
        const double excess = marks->lengths[step] + length_between(marks->curve, range.low, t) - length;
        const double speed = speed_at(marks->curve, t);
        if (speed > 0)
            t = kn_clamp(t - excess / speed, range.low, range.high);
    }
    return kn_curve_point(marks->curve, t);
}

static kn_vec3 point_by_parameter(void *context, double t) {
    const kn_iges_trace *trace = context;
    return kn_curve_point(trace->curve, kn_iges_warped(&trace->warps, t));
}

knurl_status kn_iges_fit_over_knots(kn_workspace *space, kn_curve_fn function, void *context, const kn_basis *basis,
                                    kn_interval range, double tolerance, knurl_curve **curve) {
    double *breaks = KN_NEW_RAW(&space->scratch->allocator, double, (size_t)basis->count + 2);
    if (!breaks)
        return KNURL_ERROR_OUT_OF_MEMORY;
    uint32_t count = 1;
    breaks[0] = range.low;
    for (uint32_t i = 0; i < basis->count; i++)
        if (basis->knots[i] > breaks[count - 1] && basis->knots[i] < range.high)
            breaks[count++] = basis->knots[i];
    breaks[count++] = range.high;
    return kn_fit_curve(space, function, context, breaks, count, tolerance, curve);
}

/* Into scratch memory, to a tolerance that suits the size of `like`. */
static knurl_status fit_like(kn_iges_work *work, const knurl_curve *like, kn_curve_fn function, void *context,
                             const kn_basis *corners, kn_interval range, knurl_curve **curve) {
    knurl_box hull = kn_box_empty();
    for (uint32_t i = 0; i < like->basis.count; i++)
        kn_box_add(&hull, kn_unweighted(like->points[i]));
    kn_workspace space = {.result = kn_iges_scratch(work), .scratch = work->space.scratch};
    return kn_iges_blame(work, NULL,
                         kn_iges_fit_over_knots(&space, function, context, corners, range,
                                                FIT_TOLERANCE * kn_box_diagonal(&hull), curve));
}

knurl_status kn_iges_unwarp(kn_iges_work *work, kn_iges_trace *trace, bool by_length) {
    const knurl_curve *curve = trace->curve;
    const kn_interval domain = kn_basis_domain(&curve->basis);
    knurl_curve *fitted = trace->curve;
    if (by_length) {
        ruler marks;
        KN_TRY(make_ruler(work, curve, &marks));
        const kn_interval lengths = {0, marks.lengths[marks.count - 1]};
        const kn_basis corners = {.count = marks.count / LENGTH_STEPS_PER_SPAN,
                                  .knots = KN_NEW(kn_iges_scratch(work), double, marks.count / LENGTH_STEPS_PER_SPAN)};
        if (!corners.knots)
            return KNURL_ERROR_OUT_OF_MEMORY;
        for (uint32_t i = 0; i < corners.count; i++)
            corners.knots[i] = marks.lengths[i * LENGTH_STEPS_PER_SPAN];
        if (kn_interval_is_proper(lengths))
            KN_TRY(fit_like(work, curve, point_by_length, &marks, &corners, lengths, &fitted));
    } else if (trace->warps.count > 0) {
        KN_TRY(fit_like(work, curve, point_by_parameter, trace, &curve->basis, domain, &fitted));
    }
    *trace = (kn_iges_trace){.curve = fitted};
    kn_iges_rescale(trace, domain);
    return KNURL_OK;
}

typedef enum offset_law {
    OFFSET_UNIFORM = 1,
    OFFSET_LINEAR = 2,
    OFFSET_BY_CURVE = 3
} offset_law;

typedef struct offset_curve {
    kn_iges_trace base, function;
    ruler marks; /* Set when the distance depends on arc length rather than on the parameter. */
    int32_t law, ordinate;
    kn_interval distances, places;
    kn_vec3 normal;
} offset_curve;

static double offset_distance(offset_curve *offset, double place) {
    if (offset->law == OFFSET_BY_CURVE) {
        const kn_vec3 value = point_by_parameter(&offset->function, place);
        return offset->ordinate == 1 ? value.x : offset->ordinate == 2 ? value.y : value.z;
    }
    const bool varies = offset->law == OFFSET_LINEAR && kn_interval_length(offset->places) != 0;
    const double share = varies ? (place - offset->places.low) / kn_interval_length(offset->places) : 0;
    return kn_interval_at(offset->distances, share);
}

static kn_vec3 offset_point(void *context, double t) {
    offset_curve *offset = context;
    const double own = kn_iges_warped(&offset->base.warps, t);
    kn_vec3 derivatives[2];
    kn_curve_derivatives(offset->base.curve, own, 1, derivatives);
    const double distance = offset_distance(offset, offset->marks.curve ? length_at(&offset->marks, own) : t);
    return kn_add_scaled(derivatives[0], kn_unit(kn_cross(offset->normal, derivatives[1])), distance);
}

knurl_status kn_iges_offset_curve(kn_iges_work *work, kn_iges_record *record, knurl_curve **curve) {
    const kn_iges_entity *base = kn_iges_required(record);
    offset_curve offset = {.law = kn_iges_integer(record)};
    const kn_iges_entity *function =
        offset.law == OFFSET_BY_CURVE ? kn_iges_required(record) : kn_iges_optional(record);
    offset.ordinate = kn_iges_integer(record);
    const bool by_length = kn_iges_integer(record) == 1 && offset.law != OFFSET_UNIFORM;
    offset.distances.low = kn_iges_real(record);
    offset.places.low = kn_iges_real(record);
    offset.distances.high = kn_iges_real(record);
    offset.places.high = kn_iges_real(record);
    offset.normal = kn_iges_point(record);
    const double from = kn_iges_real(record), to = kn_iges_real(record);
    KN_TRY(kn_iges_sound(work, record));
    KN_TRY(kn_iges_read_trace(work, base, &offset.base));
    if (offset.law == OFFSET_BY_CURVE)
        KN_TRY(kn_iges_read_trace(work, function, &offset.function));
    if (by_length)
        KN_TRY(make_ruler(work, offset.base.curve, &offset.marks));
    const kn_basis *basis = &offset.base.curve->basis;
    const kn_interval domain = kn_basis_domain(basis), range = {kn_max(from, domain.low), kn_min(to, domain.high)};
    return fit_like(work, offset.base.curve, offset_point, &offset, basis, range.high > range.low ? range : domain,
                    curve);
}
