/* How a view sees one instance, and the tests that all levels of the hierarchies share. */
#include "render/cull/cull.h"

/* Pixels. Only something smaller is tested against the samples. */
static const double SPECK = 2;

kn_lens kn_object_lens(const kn_culling *culling, const knurl_object *object) {
    const kn_matrix to_eye = kn_matrix_multiply(&culling->cameras->level_view, &object->transform);
    kn_lens lens;
    kn_lens_init(&lens, &culling->cameras->level_optics, &to_eye);
    return lens;
}

double kn_strain(const kn_culling *culling, const kn_lens *lens, const kn_extent *extent, kn_visibility visibility) {
    const double finest = kn_max(extent->finest, visibility == KN_WHOLLY_IN_VIEW ? 0 : kn_finest_as_leaf(extent->bend));
    return culling->options->fixed_grid[0] ? 0 : finest / kn_lens_allowance(lens, &extent->box, 0);
}

/* Far from needing to be split, a part uses little of the share for rounding, and has no border to stay under. */
static double surface_share(const kn_culling *culling, const kn_lens *lens, const kn_extent *extent,
                            kn_visibility visibility) {
    const bool whole = kn_strain(culling, lens, extent, visibility) <= 1;
    return KN_SHARE_SURFACE + (whole ? 1 - kn_strain(culling, lens, extent, KN_WHOLLY_IN_VIEW) : 0) * KN_SHARE_ROUNDING;
}

/* Within the rounding of the shaders' own test, a plane counts as cutting. */
kn_visibility kn_side_of_sections(const kn_culling *culling, const kn_lens *lens, const knurl_box *box) {
    kn_visibility kept = KN_WHOLLY_IN_VIEW;
    for (uint32_t p = 0; p < culling->options->section_plane_count; p++) {
        const kn_vec4 plane = kn_plane_through(culling->sections[p], &lens->to_eye);
        const kn_interval heights = kn_box_heights(plane, box);
        const double rounding = 1e-5 * (fabs(culling->sections[p].w) + fabs(plane.w) + heights.high - heights.low);
        /* With caps, a part may be cut less deep. */
        if (heights.high < -rounding &&
            (!(culling->options->flags & KNURL_VIEW_CAPS) ||
             kn_box_heights(kn_plane_through(culling->exact_sections[p], &lens->to_eye), box).high < -rounding))
            return KN_OUT_OF_VIEW;
        if (heights.low <= rounding)
            kept = KN_PARTLY_IN_VIEW;
    }
    return kept;
}

bool kn_sight_instance(const kn_culling *culling, const knurl_object *object, const kn_lens *object_lens,
                       uint32_t instance, kn_sighting *sighting, kn_lens *lens) {
    const knurl_baked *baked = object->resident->baked;
    const kn_instance *placed = &baked->model->instances.items[instance];
    const kn_baked_part *part = &baked->parts[placed->part];
    const kn_matrix to_model = kn_matrix_moved(kn_object_placement(object, instance), part->frame.origin);
    const kn_matrix to_eye = kn_matrix_multiply(&object_lens->to_eye, &to_model);
    kn_lens_init(lens, object_lens->optics, &to_eye);
    const kn_visibility visibility = kn_lens_sees(lens, &part->extent.box);
    const kn_visibility kept =
        visibility == KN_OUT_OF_VIEW ? visibility : kn_side_of_sections(culling, lens, &part->extent.box);
    if (kept == KN_OUT_OF_VIEW)
        return false;
    *sighting = (kn_sighting){.object = object,
                              .instance = instance,
                              .to_eye = to_eye,
                              .share = surface_share(culling, lens, &part->extent, visibility),
                              .cut = kept == KN_PARTLY_IN_VIEW};
    if (sighting->cut && (culling->options->flags & KNURL_VIEW_CAPS))
        kn_tie_caps(culling, lens, sighting);
    kn_judge_opacity(culling, sighting);
    const bool closed = !sighting->cut || ((culling->options->flags & KNURL_VIEW_CAPS) && !part->may_be_hollow);
    /* Faces that miss each other may overshoot, and show their backs by as much. */
    const bool tight = part->extent.gap == 0 || part->extent.gap <= 2 * kn_lens_allowance(lens, &part->extent.box, 0);
    sighting->from_outside =
        culling->shortcuts.hidden && part->closure != KN_MAY_SHOW_BACKS && closed && tight && !sighting->see_through &&
        kn_box_heights(kn_plane_through(culling->near_plane, &lens->to_clip), &part->extent.box).low > 0;
    if (sighting->from_outside)
        sighting->eye = kn_lens_eye(lens);
    return true;
}

bool kn_is_occluded(const kn_culling *culling, kn_footprint footprint, double triangles) {
    if (!culling->pyramid)
        return false;
    const kn_optics *optics = &culling->cameras->level_optics;
    for (uint32_t d = 0; d < 2; d++) {
        footprint.low[d] -= optics->margin;
        footprint.high[d] += optics->margin;
    }
    const double lift = 1 + KN_LINE_DEPTH * culling->options->line_width + 2 * optics->tolerance;
    footprint.nearest -= lift / optics->gain * (culling->raster.perspective ? footprint.nearest : 1);
    if (!kn_pyramid_hides(culling->pyramid, &footprint))
        return false;
    culling->renderer->occlusion_gain += triangles * culling->renderer->device.costs.triangle;
    return true;
}

bool kn_is_unseen(const kn_culling *culling, const kn_screen *screen, const kn_extent *extent, double patches) {
    kn_footprint footprint;
    if (!culling->shortcuts.hidden || !kn_screen_box(screen, &extent->box, &footprint))
        return false;
    const double size = kn_max(footprint.high[0] - footprint.low[0], footprint.high[1] - footprint.low[1]);
    const bool faded = !culling->shortcuts.lines || size < KN_FADED_ROOM * culling->options->line_width / 2;
    if (size < SPECK && faded && (!extent->has_wires || culling->options->no_curves) &&
        !kn_footprint_has_sample(&culling->raster, &footprint))
        return true;
    return kn_is_occluded(culling, footprint, patches * KN_TRIANGLES_A_PATCH);
}
