/* Extrusions and revolutions as exact splines that are large enough for a face. */
#include "topology/recover/recovery.h"

/* Of a length: added where a surface without end is cut off, so that no edge reaches the cut. */
static const double MARGIN = 0.01;
/* The sine of the angle below which a profile runs along the extrusion's direction. */
static const double GRAZING = 1e-6;
/* Of the profile's size: nearer than this is on the axis; and a stretch this short is no sheet of its own. */
static const double ON_AXIS = 1e-6, SHORTEST_SHEET = 1e-4;
/* Of the profile's size, and in distances from the whole: an edge this far from one sheet lies on another. */
static const double OFF_SHEET = 2e-3, OFF_SHEET_RATIO = 4;

enum {
    STEPS_PER_SPAN = 16,
    BISECTIONS = 52,
    PROBES_PER_EDGE = 24, /* For a sheet other than the first. */
    PROFILE_STEPS = 64
};

static bool is_given(kn_interval bounds) {
    return bounds.low != bounds.high;
}

static knurl_status refuse_unbounded(const kn_recovery *recovery) {
    return kn_refuse(recovery->work, KNURL_ERROR_OPEN_LOOP, "nothing bounds the face on a surface without end");
}

/* How far from its own origin the profile can be at a point that sweeps through the edges' box. */
static double profile_reach(const kn_recovery *recovery) {
    const kn_support *support = recovery->source->support;
    const kn_frame *own = &support->profile.frame;
    const kn_vec3 centre = kn_box_centre(&recovery->box), offset = kn_sub(centre, own->origin);
    if (support->kind == KN_SUPPORT_REVOLUTION) {
        const kn_frame *axis = &support->frame;
        const kn_vec3 foot = kn_frame_point(axis, 0, 0, kn_dot(kn_sub(centre, axis->origin), axis->z));
        return kn_distance(centre, foot) + recovery->size + kn_distance(foot, own->origin);
    }
    const kn_vec3 direction = kn_unit(support->direction);
    const double sine = support->profile.kind == KN_PATH_LINE ? kn_length(kn_cross(own->x, direction))
                                                              : fabs(kn_dot(kn_cross(own->x, own->y), direction));
    return (kn_length(kn_cross(offset, direction)) + recovery->size) / kn_max(sine, GRAZING);
}

static knurl_status make_profile(const kn_recovery *recovery, kn_interval range, knurl_curve **profile) {
    const kn_path *path = &recovery->source->support->profile;
    KN_TRY(kn_path_check(recovery->work, path));
    if (!is_given(range))
        range = kn_path_domain(path);
    if (!is_given(range)) {
        if (!kn_edges_bound_face(recovery))
            return refuse_unbounded(recovery);
        const double reach = profile_reach(recovery);
        range.high = path->kind == KN_PATH_LINE       ? reach / fabs(path->a)
                     : path->kind == KN_PATH_PARABOLA ? sqrt(reach / fabs(path->a))
                                                      : asinh(reach / hypot(path->a, path->b));
        range.low = -range.high;
    }
    kn_workspace temporary = {.result = recovery->scratch, .scratch = recovery->work->scratch};
    const knurl_status status = kn_edge_between_parameters(&temporary, path, kn_min(range.low, range.high),
                                                           kn_max(range.low, range.high), true, profile);
    return kn_refuse(recovery->work, status, temporary.reason);
}

static void add_heights(kn_interval *heights, const knurl_curve *curve, kn_vec3 direction) {
    for (uint32_t i = 0; i < curve->basis.count; i++)
        kn_interval_add(heights, kn_dot(kn_unweighted(curve->points[i]), direction) / kn_dot(direction, direction));
}

static knurl_status extrude(kn_recovery *recovery, const knurl_allocator *allocator) {
    const kn_support *support = recovery->source->support;
    if (!(kn_length(support->direction) > 0))
        return kn_refuse(recovery->work, KNURL_ERROR_DEGENERATE, "the extrusion has no direction");
    knurl_curve *profile;
    KN_TRY(make_profile(recovery, support->bounds[0], &profile));
    const kn_interval given = support->bounds[1];
    kn_interval v = {kn_min(given.low, given.high), kn_max(given.low, given.high)};
    if (!kn_edges_bound_face(recovery) && !is_given(v))
        return refuse_unbounded(recovery);
    if (kn_edges_bound_face(recovery)) {
        kn_interval edges = {HUGE_VAL, -HUGE_VAL}, own = edges;
        for (uint32_t i = 0; i < recovery->link_count; i++)
            add_heights(&edges, recovery->links[i].curve, support->direction);
        add_heights(&own, profile, support->direction);
        const double margin = MARGIN * recovery->size / kn_length(support->direction);
        v = (kn_interval){edges.low - own.high - margin, edges.high - own.low + margin};
    }
    recovery->chart.bounds[0] = (kn_interval){0, 0};
    return kn_surface_extrude(allocator, profile, support->direction, v, &recovery->chart.spline);
}

/* A profile that crosses the axis sweeps several sheets, which meet at poles or cover each other. */
typedef struct sheet_search {
    const knurl_curve *profile;
    const kn_frame *axis;
    kn_vec2 probe; /* A point of the face, in the meridian plane. */
    double size;
    kn_interval best, current;
    double best_distance, distance, length;
} sheet_search;

static kn_vec3 radial_part(const kn_frame *axis, kn_vec3 point) {
    const kn_vec3 offset = kn_sub(point, axis->origin);
    return kn_add_scaled(offset, axis->z, -kn_dot(offset, axis->z));
}

static kn_vec2 in_meridian(const kn_frame *axis, kn_vec3 point) {
    return (kn_vec2){kn_length(radial_part(axis, point)), kn_dot(kn_sub(point, axis->origin), axis->z)};
}

static double segment_distance(kn_vec2 p, kn_vec2 a, kn_vec2 b) {
    const double dx = b.x - a.x, dy = b.y - a.y;
    const double s = kn_clamp(((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy), 0, 1);
    const kn_vec2 off = {a.x + s * dx - p.x, a.y + s * dy - p.y};
    return sqrt(off.x * off.x + off.y * off.y);
}

static void pass_along(sheet_search *search, kn_vec3 from, kn_vec3 to) {
    const kn_vec2 a = in_meridian(search->axis, from), b = in_meridian(search->axis, to);
    search->distance = kn_min(segment_distance(search->probe, a, b), search->distance);
    search->length += kn_distance(from, to);
}

static void end_sheet(sheet_search *search, double t) {
    if (search->length > SHORTEST_SHEET * search->size && search->distance < search->best_distance) {
        search->best = (kn_interval){search->current.low, t};
        search->best_distance = search->distance;
    }
    search->current.low = t;
    search->distance = HUGE_VAL;
    search->length = 0;
}

static void walk_step(sheet_search *search, kn_interval step) {
    kn_vec3 from = kn_curve_point(search->profile, step.low);
    const kn_vec3 to = kn_curve_point(search->profile, step.high), side = radial_part(search->axis, from);
    if (kn_dot(side, radial_part(search->axis, to)) <= 0) {
        for (uint32_t i = 0; i < BISECTIONS; i++) {
            const double t = kn_interval_at(step, 0.5);
            const bool before = kn_dot(side, radial_part(search->axis, kn_curve_point(search->profile, t))) > 0;
            *(before ? &step.low : &step.high) = t;
        }
        const kn_vec3 crossing = kn_curve_point(search->profile, step.low);
        if (kn_length(radial_part(search->axis, crossing)) <= ON_AXIS * search->size) {
            pass_along(search, from, crossing);
            end_sheet(search, step.low);
            from = crossing;
        }
    }
    pass_along(search, from, to);
}

static kn_vec2 farthest_from_axis(const kn_recovery *recovery) {
    kn_vec2 farthest = {0, 0};
    for (uint32_t i = 0; i < recovery->link_count; i++) {
        const kn_vec3 point = kn_point_along(recovery->links[i].curve, 0.4);
        const kn_vec2 p = in_meridian(&recovery->source->support->frame, point);
        farthest = p.x >= farthest.x ? p : farthest;
    }
    return farthest;
}

/* Most profiles have all their control points to one side of the axis. */
static bool may_cross_axis(const knurl_curve *profile, const kn_frame *axis, double size) {
    const kn_vec3 middle = kn_point_along(profile, 0.4);
    const kn_vec3 side = kn_unit(radial_part(axis, middle));
    for (uint32_t i = 0; i < profile->basis.count; i++)
        if (kn_dot(side, radial_part(axis, kn_unweighted(profile->points[i]))) < -ON_AXIS * size)
            return true;
    return kn_length(side) == 0;
}

static void walk_profile(sheet_search *search) {
    const kn_basis *basis = &search->profile->basis;
    for (uint32_t span = basis->degree; span < basis->count; span++) {
        const kn_interval range = kn_span_range(basis, span);
        for (uint32_t i = 0; i < STEPS_PER_SPAN && range.low < range.high; i++)
            walk_step(search, (kn_interval){kn_interval_at(range, (double)i / STEPS_PER_SPAN),
                                            kn_interval_at(range, (i + 1.0) / STEPS_PER_SPAN)});
    }
}

typedef struct meridian {
    kn_vec2 points[PROFILE_STEPS + 1];
} meridian;

static meridian meridian_of(const kn_frame *axis, const knurl_curve *profile) {
    meridian result;
    for (uint32_t i = 0; i <= PROFILE_STEPS; i++)
        result.points[i] = in_meridian(axis, kn_point_along(profile, (double)i / PROFILE_STEPS));
    return result;
}

static double meridian_distance(const meridian *line, kn_vec2 point) {
    double least = HUGE_VAL;
    for (uint32_t i = 0; i < PROFILE_STEPS; i++)
        least = kn_min(segment_distance(point, line->points[i], line->points[i + 1]), least);
    return least;
}

static kn_vec2 edge_probe(const kn_recovery *recovery, uint32_t link, uint32_t probe) {
    const kn_vec3 point = kn_point_along(recovery->links[link].curve, (probe + 0.5) / PROBES_PER_EDGE);
    return in_meridian(&recovery->source->support->frame, point);
}

/* As on a wire that is bent more tightly than its own radius. */
static bool edges_leave_sheet(const kn_recovery *recovery, const knurl_curve *profile, const knurl_curve *sheet,
                              double size) {
    const kn_frame *axis = &recovery->source->support->frame;
    const meridian whole = meridian_of(axis, profile), own = meridian_of(axis, sheet);
    for (uint32_t link = 0; link < recovery->link_count; link++)
        for (uint32_t i = 0; i < PROBES_PER_EDGE; i++) {
            const kn_vec2 probe = edge_probe(recovery, link, i);
            const double off = meridian_distance(&own, probe) - OFF_SHEET * size;
            if (off > 0 && off > OFF_SHEET_RATIO * meridian_distance(&whole, probe))
                return true;
        }
    return false;
}

bool kn_torus_as_revolution(const kn_recovery *recovery, kn_support *revolution) {
    const kn_support *torus = recovery->source->support;
    const double major = torus->radius, minor = torus->minor_radius;
    if (torus->kind != KN_SUPPORT_TORUS || !(fabs(major) < minor) || torus->sheet != KN_SHEET_FROM_EDGES ||
        torus->offset != 0 || !kn_edges_bound_face(recovery))
        return false;
    bool on_sheet[2] = {false, false};
    for (uint32_t link = 0; link < recovery->link_count; link++)
        for (uint32_t i = 0; i < PROBES_PER_EDGE; i++) {
            const kn_vec2 p = edge_probe(recovery, link, i);
            const double off[2] = {fabs(hypot(p.x - major, p.y) - minor), fabs(hypot(p.x + major, p.y) - minor)};
            for (uint32_t k = 0; k < 2; k++)
                on_sheet[k] |= off[1 - k] > OFF_SHEET * 2 * minor + OFF_SHEET_RATIO * off[k];
        }
    const kn_frame *frame = &torus->frame;
    const kn_vec3 axis = kn_cross(frame->x, frame->y);
    const kn_frame section = {kn_frame_point(frame, major, 0, 0), frame->x, frame->z, kn_cross(frame->x, frame->z)};
    *revolution = (kn_support){.kind = KN_SUPPORT_REVOLUTION,
                               .frame = {frame->origin, frame->x, frame->y, axis},
                               .profile = {.kind = KN_PATH_CIRCLE, .frame = section, .a = minor}};
    return on_sheet[0] && on_sheet[1];
}

/* Cuts the profile down to the sheet that the edges lie on, if there is just one. */
static knurl_status keep_one_sheet(kn_recovery *recovery, knurl_curve **profile) {
    const kn_interval domain = kn_basis_domain(&(*profile)->basis);
    const knurl_box box = kn_control_box((*profile)->points, (*profile)->basis.count);
    sheet_search search = {.profile = *profile,
                           .axis = &recovery->source->support->frame,
                           .size = kn_box_diagonal(&box),
                           .best = domain,
                           .current = domain,
                           .best_distance = HUGE_VAL,
                           .distance = HUGE_VAL};
    if (!may_cross_axis(*profile, search.axis, search.size))
        return KNURL_OK;
    search.probe = farthest_from_axis(recovery);
    walk_profile(&search);
    if (search.current.low == domain.low)
        return KNURL_OK;
    if (kn_distance(kn_curve_end(*profile, 0), kn_curve_end(*profile, 1)) <= ON_AXIS * search.size) {
        search.best_distance = HUGE_VAL; /* A second lap, in which the first sheet has its true start. */
        walk_profile(&search);
    } else {
        end_sheet(&search, domain.high);
    }
    kn_workspace temporary = {.result = recovery->scratch, .scratch = recovery->work->scratch};
    const kn_path path = {.kind = KN_PATH_SPLINE, .spline = *profile};
    knurl_curve *sheet;
    KN_TRY(kn_edge_between_parameters(&temporary, &path, search.best.low, search.best.high, true, &sheet));
    if (edges_leave_sheet(recovery, *profile, sheet, search.size) && kn_may_rescue(recovery->work))
        return KNURL_OK;
    recovery->chart.unoriented = true; /* Sheets that cover each other have opposite normals. */
    *profile = sheet;
    return KNURL_OK;
}

static knurl_status revolve(kn_recovery *recovery, const knurl_allocator *allocator) {
    const kn_support *support = recovery->source->support;
    knurl_curve *profile;
    KN_TRY(make_profile(recovery, support->bounds[1], &profile));
    if (kn_edges_bound_face(recovery) || !is_given(support->bounds[1]))
        KN_TRY(keep_one_sheet(recovery, &profile));
    const kn_interval given = support->bounds[0];
    const double start = kn_min(given.low, given.high), sweep = fabs(kn_interval_length(given));
    const kn_interval angles = {
        start, start + (!kn_edges_bound_face(recovery) && sweep > 0 ? kn_min(sweep, KN_TURN) : KN_TURN)};
    recovery->chart.bounds[0] = recovery->chart.bounds[1] = (kn_interval){0, 0};
    return kn_surface_revolve(allocator, profile, support->frame.origin, support->frame.z, angles,
                              &recovery->chart.spline);
}

knurl_status kn_sweep_support(kn_recovery *recovery, const knurl_allocator *allocator) {
    return recovery->source->support->kind == KN_SUPPORT_EXTRUSION ? extrude(recovery, allocator)
                                                                   : revolve(recovery, allocator);
}
