/* Gathers a planned face's surface and bounds, and hands them to loop recovery. */
#include "io/step/arcs.h"

/* Of a curve's first leg: ends this near make it closed. */
static const double CLOSED = 1e-4;

/* Fails the face for the reason that something it needs failed for. */
static bool depend_on(kn_step_decoder *decoder, const kn_step_job *job) {
    if (kn_step_failed(job) && kn_step_ok(&decoder->parser))
        decoder->parser.fault = *job->fault;
    return kn_step_ok(&decoder->parser);
}

/* Only asked of closed curves, which are few. */
static bool has_two_ends(kn_step_decoder *decoder, const kn_step_shared *edge) {
    const knurl_curve *curve = edge->result;
    if (curve->basis.count < 4)
        return false;
    const kn_vec3 start = kn_unweighted(curve->points[0]), end = kn_unweighted(curve->points[curve->basis.count - 1]);
    if (kn_distance(start, end) > CLOSED * kn_distance(start, kn_unweighted(curve->points[1])))
        return false;
    kn_step_cursor ends = kn_step_open(&decoder->parser, edge->job.entity, KN_STEP_EDGE, 0);
    const kn_step_entity first = kn_step_reference(&ends), second = kn_step_reference(&ends);
    return first != second && kn_distance(kn_step_vertex(decoder, first), kn_step_vertex(decoder, second)) > 0;
}

static kn_edge_use *edge_uses(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_bound *bound) {
    kn_edge_use *uses = KN_STEP_SCRATCH(decoder, kn_edge_use, bound->use_count);
    for (uint32_t i = 0; uses && i < bound->use_count; i++) {
        const kn_step_use use = plan->uses.items[bound->first_use + i];
        const kn_step_shared *edge = &plan->edges.items[use.edge];
        if (!depend_on(decoder, &edge->job))
            return NULL;
        uses[i] = (kn_edge_use){.edge = use.edge - plan->parts.items[edge->job.part].first_edge,
                                .curve = edge->result,
                                .reversed = use.reversed,
                                .has_two_ends = bound->use_count > 2 && has_two_ends(decoder, edge)};
        kn_step_spend(&decoder->parser, bound->loop, uses[i].curve->basis.count * sizeof(kn_vec4));
    }
    return uses;
}

/* A polygon names no edges, so the model finds its neighbours by their positions. */
static kn_edge_use *polygon_uses(kn_step_decoder *decoder, kn_step_entity loop, uint32_t *count) {
    kn_step_cursor list = kn_step_open_list(&decoder->parser, loop, KN_STEP_POLY_LOOP, 0);
    const uint32_t corners = kn_step_remaining(&list);
    kn_step_spend(&decoder->parser, loop, (uint64_t)corners * KN_STEP_USE_EFFORT);
    kn_edge_use *uses = KN_STEP_SCRATCH(decoder, kn_edge_use, corners);
    const kn_vec3 first = kn_step_point(decoder, kn_step_reference(&list));
    kn_vec3 from = first;
    *count = 0;
    for (uint32_t i = 1; uses && i <= corners; i++) {
        const kn_vec3 to = i < corners ? kn_step_point(decoder, kn_step_reference(&list)) : first;
        knurl_curve *side = NULL;
        if (kn_distance(from, to) > 0 &&
            kn_step_worked(decoder, kn_curve_line(&decoder->work.scratch->allocator, from, to, &side), loop))
            uses[(*count)++] = (kn_edge_use){.edge = KNURL_NONE, .curve = side};
        from = to;
    }
    if (*count < 3)
        kn_step_fail(&decoder->parser, loop, "a polygon needs three different points");
    return uses;
}

static void reverse_uses(kn_edge_use *uses, uint32_t count) {
    for (uint32_t i = 0; i < (count + 1) / 2; i++) {
        kn_edge_use early = uses[i], late = uses[count - 1 - i];
        early.reversed = !early.reversed;
        late.reversed = !late.reversed;
        uses[i] = late;
        uses[count - 1 - i] = early;
    }
}

static kn_bound read_bound(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_bound *source) {
    kn_bound bound = {.count = source->use_count};
    kn_edge_use *uses = NULL;
    if (source->use_count > 0)
        uses = edge_uses(decoder, plan, source);
    else if (kn_step_is(plan->file, source->loop, KN_STEP_POLY_LOOP))
        uses = polygon_uses(decoder, source->loop, &bound.count);
    else if (kn_step_is(plan->file, source->loop, KN_STEP_PATH))
        kn_step_fail(&decoder->parser, source->loop, "the loop has no edges");
    else
        bound.vertex = kn_step_vertex(decoder, kn_step_follow(&decoder->parser, source->loop, KN_STEP_VERTEX_LOOP, 0));
    if (uses && source->reversed)
        reverse_uses(uses, bound.count);
    bound.uses = uses;
    bound.count = uses ? bound.count : 0;
    return bound;
}

static kn_bound read_boundary_curve(kn_step_decoder *decoder, kn_step_entity entity) {
    const kn_step_file *file = decoder->parser.file;
    kn_bound bound = {0};
    if (kn_step_is(file, entity, KN_STEP_DEGENERATE_PCURVE)) {
        bound.vertex = kn_step_point(decoder, entity);
        return bound;
    }
    const knurl_curve **segments = kn_step_segments(decoder, entity, &bound.count);
    kn_edge_use *uses = segments ? KN_STEP_SCRATCH(decoder, kn_edge_use, bound.count) : NULL;
    for (uint32_t i = 0; uses && i < bound.count; i++)
        uses[i] = (kn_edge_use){.edge = KNURL_NONE, .curve = segments[i]};
    bound.uses = uses;
    return bound;
}

static void read_boundary_curves(kn_step_decoder *decoder, kn_step_entity entity, kn_face_source *face) {
    kn_step_cursor attributes = kn_step_open_list(&decoder->parser, entity, KN_STEP_CURVE_BOUNDED_SURFACE, 1);
    face->bound_count = kn_step_remaining(&attributes);
    kn_bound *bounds = KN_STEP_SCRATCH(decoder, kn_bound, face->bound_count);
    for (uint32_t i = 0; kn_step_more(&attributes) && bounds && i < face->bound_count; i++)
        bounds[i] = read_boundary_curve(decoder, kn_step_reference(&attributes));
    face->bounds = bounds;
    face->holes_only = kn_step_matches(&attributes, ".T.");
}

/* The plane of a face that names no surface, by Newell's method. Holes run the other way and only shrink the sum. */
static void fit_plane(kn_step_decoder *decoder, kn_step_entity entity, const kn_face_source *face,
                      kn_step_surface *plane) {
    kn_vec3 origin = {0}, normal = {0};
    for (uint32_t b = 0; b < face->bound_count; b++)
        for (uint32_t i = 0; i < face->bounds[b].count; i++) {
            const kn_edge_use *use = &face->bounds[b].uses[i];
            if (use->curve->basis.count != 2)
                kn_step_fail(&decoder->parser, entity, "the face has curved edges but no surface");
            const kn_vec3 from = kn_unweighted(use->curve->points[use->reversed]);
            const kn_vec3 to = kn_unweighted(use->curve->points[!use->reversed]);
            origin = i == 0 ? from : origin;
            normal = kn_add(normal, kn_cross(kn_sub(from, origin), kn_sub(to, origin)));
        }
    if (!(kn_length(normal) > 0))
        kn_step_fail(&decoder->parser, entity, "the face has neither a surface nor an area");
    *plane = (kn_step_surface){
        .support = {.kind = KN_SUPPORT_PLANE, .frame = kn_frame_from_axes(origin, kn_unit(normal), (kn_vec3){0})}};
}

/* A face with bounds may use a corner of a large shared surface; one without uses all of it. */
static void spend_on_surface(kn_step_decoder *decoder, kn_step_entity entity, const kn_face_source *face) {
    const knurl_surface *spline = face->support->spline;
    const uint64_t points = spline ? (uint64_t)spline->basis[0].count * spline->basis[1].count : 0;
    kn_step_spend(&decoder->parser, entity, face->bound_count > 0 ? points : points * sizeof(kn_vec4));
}

/* Only a surface that may close both ways has a side that is inside a loop and one that is not. */
static bool has_only_outer_bound(kn_step_decoder *decoder, const kn_step_face *source, kn_support_kind kind) {
    if (source->bound_count != 1 ||
        (kind != KN_SUPPORT_TORUS && kind != KN_SUPPORT_REVOLUTION && kind != KN_SUPPORT_SPLINE))
        return false;
    kn_step_cursor list = kn_step_open_list(&decoder->parser, source->job.entity, KN_STEP_FACE, 0);
    return kn_step_is(decoder->parser.file, kn_step_reference(&list), KN_STEP_FACE_OUTER_BOUND);
}

static void mark_if_late(kn_step_decoder *decoder, const kn_face_source *input, kn_face *face) {
    kn_workspace plain = kn_without_rescues(&decoder->work);
    kn_face unused;
    const knurl_status status = kn_recover_face(&plain, input, &unused);
    face->late = status != KNURL_OK;
    if (status == KNURL_ERROR_OUT_OF_MEMORY)
        kn_step_check(&decoder->parser, status, 0, NULL);
}

void kn_step_build_face(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_face *source, kn_face *face) {
    const kn_step_entity entity = source->job.entity;
    kn_bound *bounds = KN_STEP_SCRATCH(decoder, kn_bound, source->bound_count);
    if (!bounds)
        return;
    kn_face_source input = {
        .tolerance = decoder->units.tolerance, .bounds = bounds, .bound_count = source->bound_count};
    for (uint32_t i = 0; i < source->bound_count; i++)
        bounds[i] = read_bound(decoder, plan, &plan->bounds.items[source->first_bound + i]);
    if (source->surface != 0 && source->bound_count == 0 &&
        kn_step_is(plan->file, source->surface, KN_STEP_CURVE_BOUNDED_SURFACE))
        read_boundary_curves(decoder, source->surface, &input);
    if (!kn_step_ok(&decoder->parser))
        return;

    kn_step_surface surface = {0};
    if (source->surface == 0)
        fit_plane(decoder, entity, &input, &surface);
    else if (source->shared_surface == KNURL_NONE)
        kn_step_read_surface(decoder, source->surface, &surface);
    else if (depend_on(decoder, &plan->surfaces.items[source->shared_surface].job))
        surface = *(const kn_step_surface *)plan->surfaces.items[source->shared_surface].result;
    input.support = &surface.support;
    input.reversed = source->against_surface != surface.reversed;
    if (has_only_outer_bound(decoder, source, surface.support.kind))
        bounds[0].outer = true;
    spend_on_surface(decoder, entity, &input);
    if (!kn_step_ok(&decoder->parser) ||
        !kn_step_worked(decoder, kn_step_recover(decoder, plan, source, &input, face), entity))
        return;
    if (decoder->work.repair)
        kn_step_repaired(decoder, entity, decoder->work.repair);
    if (decoder->work.rescued)
        mark_if_late(decoder, &input, face);
    face->reversed ^= source->turned;
    face->origin = kn_step_origin(plan->file, entity);
    face->declared_closed = source->closed;
    face->color = source->style.surface;
    face->presentation = source->style.presentation;
}
