/* One face, from the file's edges through the stages that recovery.h lists. */
#include "topology/recover/recovery.h"

#include <float.h>

/* Of the face's size: a file's uncertainty counts between these. Below the finer, single precision cannot show it. */
static const double FINEST_TOLERANCE = 1e-8, COARSEST_TOLERANCE = 1e-5;
/* Of the face's size, for a file that states none. */
static const double USUAL_TOLERANCE = 1e-6;
/* Of the face's size: the least and the most that a file's uncertainty makes of a pole's radius. */
static const double SMALLEST_POLE = 1e-5, LARGEST_POLE = 1e-3;
/* Of the face's size, and in the file's uncertainties: a gap past both is a damaged face, not an inexact one. */
static const double HOPELESS_GAP = 0.25, HOPELESS_UNCERTAINTIES = 10;
/* Of the coordinates: what arithmetic on them loses. */
static const double ROUNDING = 256 * DBL_EPSILON;

typedef struct lifted_hint {
    const kn_support *support;
    const knurl_curve *hint;
} lifted_hint;

static kn_vec3 lifted_point(void *context, double t) {
    const lifted_hint *lifted = context;
    const kn_vec3 uv = kn_curve_point(lifted->hint, t);
    return kn_support_point(lifted->support, uv.x, uv.y);
}

/* The curve in space of an edge that the file gives in (u, v) only. */
static knurl_status lift_hint(const kn_recovery *recovery, const knurl_curve *hint, knurl_curve **curve) {
    enum {
        PROBES = 7
    };
    lifted_hint lifted = {recovery->source->support, hint};
    knurl_box box = kn_box_empty();
    for (uint32_t i = 0; i <= PROBES; i++)
        kn_box_add(&box, lifted_point(&lifted, kn_interval_at(kn_basis_domain(&hint->basis), (double)i / PROBES)));
    const double tolerance = 10 * FINEST_TOLERANCE * kn_box_diagonal(&box) + ROUNDING * kn_length(kn_box_centre(&box));
    kn_workspace temporary = {.result = recovery->scratch, .scratch = recovery->work->scratch};
    const kn_basis *basis = &hint->basis;
    const knurl_status status = kn_fit_curve(&temporary, lifted_point, &lifted, basis->knots + basis->degree,
                                             basis->count - basis->degree + 1, tolerance, curve);
    return kn_refuse(recovery->work, status, temporary.reason);
}

static knurl_status add_link(kn_recovery *recovery, const kn_edge_use *use, uint32_t next) {
    const knurl_curve *curve = use->curve;
    knurl_curve *made = NULL;
    if (curve && !kn_ends_on_control_points(&curve->basis))
        KN_TRY(kn_curve_segment(recovery->scratch, curve, kn_basis_domain(&curve->basis), &made));
    else if (!curve && use->hint)
        KN_TRY(lift_hint(recovery, use->hint, &made));
    curve = made ? made : curve;
    if (!curve)
        return kn_refuse(recovery->work, KNURL_ERROR_INVALID_ARGUMENT, "an edge has no curve");
    const kn_vec3 ends[2] = {kn_unweighted(curve->points[0]), kn_unweighted(curve->points[curve->basis.count - 1])};
    recovery->links[recovery->link_count++] =
        (kn_link){curve, use->edge, use->reversed, false, {ends[use->reversed], ends[!use->reversed]}, next};
    const knurl_box box = kn_control_box(curve->points, curve->basis.count);
    kn_box_merge(&recovery->box, &box);
    return KNURL_OK;
}

static knurl_status gather_links(kn_recovery *recovery) {
    const kn_face_source *source = recovery->source;
    uint64_t count = 0;
    for (uint32_t i = 0; i < source->bound_count; i++)
        count += source->bounds[i].count;
    if (count >= KN_MAX_POINTS)
        return kn_refuse(recovery->work, KNURL_ERROR_LIMIT, "the face has too many edges");
    recovery->links = KN_NEW_RAW(recovery->scratch, kn_link, (size_t)count);
    if (!recovery->links)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (uint32_t i = 0; i < source->bound_count; i++) {
        const kn_bound *bound = &source->bounds[i];
        const uint32_t first = recovery->link_count;
        for (uint32_t k = 0; k < bound->count; k++)
            if (!kn_is_stray_turn(bound->uses, bound->count, k) || !kn_may_rescue(recovery->work))
                KN_TRY(add_link(recovery, &bound->uses[k], recovery->link_count + 1));
        if (recovery->link_count > first)
            recovery->links[recovery->link_count - 1].next = first;
    }
    return KNURL_OK;
}

static knurl_status choose_tolerances(kn_recovery *recovery) {
    const double stated = recovery->source->tolerance, size = recovery->size = kn_box_diagonal(&recovery->box);
    const double rounding = recovery->link_count > 0 ? ROUNDING * kn_length(kn_box_centre(&recovery->box)) : 0;
    if (!isfinite(size + rounding))
        return kn_refuse(recovery->work, KNURL_ERROR_NOT_FINITE, "the face's size is not finite");
    const double wanted = stated > 0 ? stated : USUAL_TOLERANCE * size;
    recovery->tolerance = kn_clamp(wanted, FINEST_TOLERANCE * size, COARSEST_TOLERANCE * size) + rounding + DBL_MIN;
    recovery->widest_gap = kn_max(HOPELESS_GAP * size, HOPELESS_UNCERTAINTIES * stated) + rounding;
    recovery->pole_radius = kn_clamp(wanted, SMALLEST_POLE * size, LARGEST_POLE * size) + rounding;
    return KNURL_OK;
}

static knurl_status recover(kn_recovery *recovery, kn_face *face) {
    kn_outline outline = {0};
    KN_TRY(kn_chart_init(recovery));
    KN_TRY(kn_chain_links(recovery, &outline));
    KN_TRY(kn_trace_links(recovery, &outline));
    KN_TRY(kn_weld(recovery, &outline));
    KN_TRY(kn_close_outline(recovery, &outline));
    return kn_build_face(recovery, &outline, face);
}

static knurl_status recover_on_best_support(kn_recovery *recovery, kn_face *face) {
    KN_TRY(gather_links(recovery));
    KN_TRY(choose_tolerances(recovery));
    kn_support revolution;
    if (!kn_torus_as_revolution(recovery, &revolution) || !kn_may_rescue(recovery->work))
        return recover(recovery, face);
    kn_face_source source = *recovery->source;
    source.support = &revolution;
    kn_recovery revolved = *recovery;
    revolved.source = &source;
    return recover(&revolved, face);
}

knurl_status kn_recover_face(kn_workspace *work, const kn_face_source *source, kn_face *face) {
    work->reason = work->repair = NULL;
    work->rings = KN_RINGS_PAIRED;
    kn_recovery recovery = {
        .work = work, .scratch = &work->scratch->allocator, .source = source, .box = kn_box_empty()};
    return kn_explain(work, recover_on_best_support(&recovery, face), "the face's geometry is not valid");
}
