/* A face from its outline: by the file's curves in (u, v) where they are sound, otherwise by loop recovery. */
#include "io/iges/geometry.h"

static knurl_status make_bound(kn_iges_work *work, const kn_iges_outline *outline, const kn_iges_loop *loop,
                               const kn_matrix *from_model, kn_bound *bound) {
    const bool in_space = kn_iges_has_space_curves(loop);
    kn_iges_pieces pieces = {.allocator = kn_iges_scratch(work)};
    if (in_space)
        KN_TRY(kn_iges_space_pieces(work, loop, from_model, &pieces));
    else if (outline->surface_entity->type == KN_IGES_PLANE)
        return kn_iges_fail(work, outline->entity, "a loop on a plane has no curve in model space");
    else
        KN_TRY(kn_iges_uv_pieces(work, &outline->surface, loop, &pieces));
    if (pieces.count == 0 && !(loop->count > 0 && loop->sides[0].is_vertex))
        return kn_iges_fail(work, outline->entity, "a loop has no curve");
    kn_edge_use *uses = KN_NEW(kn_iges_scratch(work), kn_edge_use, pieces.count);
    if (!uses)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < pieces.count; i++) {
        uses[i].edge = pieces.items[i].edge;
        uses[i].reversed = pieces.items[i].reversed;
        *(in_space ? &uses[i].curve : &uses[i].hint) = pieces.items[i].curve;
    }
    *bound = (kn_bound){
        .uses = uses,
        .count = (uint32_t)pieces.count,
        .outer = outline->first_is_outer && loop == outline->loops,
        .vertex = kn_transform_point(from_model, kn_transform_point(&loop->to_model, loop->sides->vertices[0]))};
    return KNURL_OK;
}

/* Recovery works in the support's space, where an analytic surface is round whatever its matrix does to it. */
static knurl_status move_to_model(kn_iges_work *work, const kn_iges_outline *outline, kn_face *face) {
    const kn_matrix identity = kn_matrix_identity(), *to_model = &outline->surface.to_model;
    if (kn_iges_same_matrix(to_model, &identity))
        return KNURL_OK;
    kn_surface_transform(face->surface, to_model);
    const double stretch = kn_iges_stretch(to_model);
    for (uint32_t i = 0; i < face->loop_count; i++)
        for (uint32_t k = 0; k < face->loops[i].count; k++)
            face->loops[i].coedges[k].gap *= stretch;
    return kn_iges_blame(work, outline->entity, kn_surface_check(face->surface));
}

static knurl_status recover(kn_iges_work *work, const kn_iges_outline *outline, const kn_matrix *outer, kn_face *face,
                            bool *repaired) {
    kn_matrix from_model;
    if (!kn_matrix_invert_affine(&outline->surface.to_model, &from_model))
        return kn_iges_fail(work, outline->surface_entity, "its matrix is singular");
    kn_bound *bounds = KN_NEW(kn_iges_scratch(work), kn_bound, outline->loop_count);
    if (!bounds)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (uint32_t i = 0; i < outline->loop_count; i++)
        KN_TRY(make_bound(work, outline, &outline->loops[i], &from_model, &bounds[i]));
    kn_support support = outline->surface.support;
    for (uint32_t d = 0; d < 2 && outline->holes_only; d++)
        support.bounds[d] = outline->surface.range[d];
    const kn_face_source source = {.support = &support,
                                   .tolerance =
                                       work->file->resolution * kn_iges_stretch(outer) * kn_iges_stretch(&from_model),
                                   .bounds = bounds,
                                   .bound_count = outline->loop_count,
                                   .unoriented = !outline->oriented,
                                   .holes_only = outline->holes_only};
    KN_TRY(kn_iges_blame(work, outline->entity, kn_recover_face(&work->space, &source, face)));
    *repaired = work->space.repair != NULL;
    return move_to_model(work, outline, face);
}

static knurl_status shape_face(kn_iges_work *work, const kn_iges_outline *outline, const kn_matrix *outer,
                               kn_face *face, bool *repaired) {
    bool direct = outline->surface.support.kind == KN_SUPPORT_SPLINE, in_space = true;
    for (uint32_t i = 0; i < outline->loop_count; i++) {
        direct = direct && kn_iges_has_uv_curves(&outline->loops[i]);
        in_space = in_space && kn_iges_has_space_curves(&outline->loops[i]);
    }
    if (!direct)
        return recover(work, outline, outer, face, repaired);
    const uint32_t depth = work->depth;
    kn_iges_verdict verdict;
    const knurl_status trimming = kn_iges_trim(work, outline, face, &verdict);
    if (trimming == KNURL_OK ? verdict == KN_IGES_TRIMS_SOUND : kn_iges_ends_load(trimming) || !in_space)
        return trimming;
    work->depth = depth;
    const bool usable = trimming == KNURL_OK && verdict != KN_IGES_TRIMS_USELESS;
    kn_face recovered;
    const knurl_status status = recover(work, outline, outer, &recovered, repaired);
    if (status == KNURL_OK)
        *face = recovered;
    else if (kn_iges_ends_load(status) || !usable)
        return status;
    else
        *repaired = verdict == KN_IGES_TRIMS_PATCHED;
    return KNURL_OK;
}

static knurl_status mark_if_late(const kn_iges_work *work, const kn_iges_entity *entity, const kn_matrix *outer,
                                 kn_face *face) {
    kn_iges_work plain = *work;
    plain.space = kn_without_rescues(&work->space);
    kn_iges_outline outline;
    kn_face unused;
    bool repaired;
    knurl_status status = kn_iges_read_outline(&plain, entity, outer, &outline);
    if (status == KNURL_OK)
        status = shape_face(&plain, &outline, outer, &unused, &repaired);
    face->late = status != KNURL_OK;
    return status == KNURL_ERROR_OUT_OF_MEMORY ? status : KNURL_OK;
}

knurl_status kn_iges_build_face(kn_iges_work *work, const kn_iges_entity *entity, const kn_matrix *outer, kn_face *face,
                                bool *repaired) {
    kn_iges_outline outline;
    work->space.rescued = false;
    KN_TRY(kn_iges_read_outline(work, entity, outer, &outline));
    KN_TRY(shape_face(work, &outline, outer, face, repaired));
    if (work->space.rescued)
        KN_TRY(mark_if_late(work, entity, outer, face));
    kn_matrix own, placed; /* A mirror turns Su x Sv over, but not the outside of a solid. */
    KN_TRY(kn_iges_place(work, entity, outer, &own));
    placed = own;
    if (outline.surface_entity != entity)
        KN_TRY(kn_iges_place(work, outline.surface_entity, &own, &placed));
    face->reversed ^= kn_matrix_determinant(&placed) < 0;
    face->owns_surface = !work->shared[kn_iges_position(work->file, outline.surface_entity)];
    face->kind = outline.surface.kind;
    face->origin = kn_iges_origin(work->file, entity);
    face->color = (knurl_color){0};
    KN_TRY(kn_iges_color(work, entity, &face->color));
    return face->color.a > 0 ? KNURL_OK : kn_iges_color(work, outline.surface_entity, &face->color);
}
