/* Writes an instance, as one view sees it, into the view's buffer. */
#include "base/status.h"
#include "render/cull/cull.h"

static knurl_status write_lens(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                               uint32_t *placement) {
    kn_draw_list *list = &culling->renderer->draw_list;
    KN_TRY(kn_quads_extend(list->allocator, &list->quads, KN_PLACEMENT_QUADS, placement));
    kn_quad *quads = list->quads.items + *placement;
    for (size_t r = 0; r < 4; r++)
        quads[KN_PLACEMENT_CLIP + r] = kn_quad_of(kn_matrix_row(&lens->to_clip, r));
    for (size_t r = 0; r < 3; r++)
        quads[KN_PLACEMENT_EYE + r] = kn_quad_of(kn_matrix_row(&lens->to_eye, r));
    quads[KN_PLACEMENT_LOOK].f[0] = (float)lens->gain;
    quads[KN_PLACEMENT_LOOK].u[3] = (uint32_t)(sighting->share * UINT16_MAX + 1) << 16;
    return kn_draw_list_bytes(list) <= culling->renderer->device.binding_limit ? KNURL_OK : KNURL_ERROR_LIMIT;
}

/* The lens of the camera that draws, while another decides the levels. */
static kn_lens drawing_lens(const kn_culling *culling, const kn_sighting *sighting, kn_vec3 centre) {
    const knurl_object *object = sighting->object;
    const kn_matrix to_model =
        kn_matrix_moved(kn_object_placement(object, sighting->instance), kn_sighted_part(sighting)->frame.origin);
    const kn_matrix model_to_eye = kn_matrix_multiply(&culling->cameras->view, &object->transform);
    const kn_matrix to_eye = kn_matrix_multiply(&model_to_eye, &to_model), moved = kn_matrix_moved(&to_eye, centre);
    kn_lens lens;
    kn_lens_init(&lens, &culling->cameras->optics, &moved);
    return lens;
}

static knurl_status add_extras(const kn_culling *culling, size_t count, uint32_t *first) {
    kn_draw_list *list = &culling->renderer->draw_list;
    return kn_quads_extend(list->allocator, &list->extras, count, first);
}

/* The shaders read one plane, or else all six. */
static knurl_status add_planes(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                               kn_vec3 centre, uint32_t *first) {
    const uint32_t given = culling->options->section_plane_count, count = given == 1 ? 1 : KNURL_MAX_SECTION_PLANES;
    KN_TRY(add_extras(culling, count, first));
    for (uint32_t p = 0; p < count; p++) {
        const kn_vec4 plane = p >= given ? (kn_vec4){.w = 1}
                              : culling->options->flags & KNURL_VIEW_CAPS
                                  ? kn_capped_plane(culling, sighting, p, centre)
                                  : kn_plane_through(culling->drawn_sections[p], &lens->to_eye);
        const double length = kn_length(kn_xyz(plane));
        culling->renderer->draw_list.extras.items[*first + p] =
            kn_quad_of(kn_add_scaled4((kn_vec4){0}, plane, length > 0 ? 1 / length : 1));
    }
    return KNURL_OK;
}

static knurl_status add_previous_rows(const kn_culling *culling, const kn_sighting *sighting, kn_vec3 origin,
                                      uint32_t *first) {
    const kn_matrix to_clip = kn_matrix_from(culling->previous_world_to_clip),
                    to_world = kn_previous_placement(sighting->object, sighting->instance);
    const kn_matrix moved = kn_matrix_moved(&to_world, origin), whole = kn_matrix_multiply(&to_clip, &moved);
    KN_TRY(add_extras(culling, 4, first));
    for (size_t r = 0; r < 4; r++)
        culling->renderer->draw_list.extras.items[*first + r] = kn_quad_of(kn_matrix_row(&whole, r));
    return KNURL_OK;
}

static knurl_status describe(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                             kn_vec3 centre, kn_coat coat, uint32_t placement) {
    const knurl_object *object = sighting->object;
    const knurl_color *styled = object->styles ? &object->styles[sighting->instance].color : NULL;
    const uint32_t replacement =
        coat.color ? coat.color : kn_pack_color(styled && styled->a > 0 ? *styled : object->desc.color);
    const kn_vec3 origin = kn_add(kn_sighted_part(sighting)->frame.origin, centre);
    kn_quad *quads = culling->renderer->draw_list.quads.items + placement;
    quads[KN_PLACEMENT_LOOK].u[2] =
        replacement ? replacement
                    : kn_pack_color(object->resident->baked->model->instances.items[sighting->instance].color);
    quads[KN_PLACEMENT_LOOK].u[3] |= (replacement ? KN_PLACEMENT_REPLACES_COLOR : 0) |
                                     (coat.color ? KN_PLACEMENT_HIGHLIGHTED : 0) |
                                     (kn_matrix_determinant(&lens->to_eye) < 0 ? KN_PLACEMENT_MIRRORED : 0);
    quads[KN_PLACEMENT_IDS] = (kn_quad){.u = {object->desc.id, sighting->instance}};
    quads[KN_PLACEMENT_IDS].f[2] = coat.opacity;
    quads[KN_PLACEMENT_ORIGIN] = kn_quad_of((kn_vec4){origin.x, origin.y, origin.z, 0});
    if (sighting->cut)
        KN_TRY(add_planes(culling, sighting, lens, centre, &quads[KN_PLACEMENT_IDS].u[3]));
    return culling->previous_world_to_clip
               ? add_previous_rows(culling, sighting, origin, &quads[KN_PLACEMENT_ORIGIN].u[3])
               : KNURL_OK;
}

static knurl_status add_site(const kn_culling *culling, const kn_sighting *sighting, uint32_t placement,
                             uint32_t for_levels, uint32_t leaf) {
    culling->renderer->draw_list.quads.items[placement + KN_PLACEMENT_LOOK].u[1] = for_levels;
    return KN_PUSH(&culling->renderer->allocator, culling->view->sites,
                   (kn_site){sighting->object, placement, sighting->instance, sighting->block, leaf, KNURL_NONE});
}

knurl_status kn_add_placement(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                              kn_vec3 centre, uint32_t leaf, kn_coat coat, uint32_t *placement) {
    uint32_t for_levels;
    KN_TRY(write_lens(culling, sighting, lens, &for_levels));
    const kn_vec4 eye = sighting->eye;
    culling->renderer->draw_list.quads.items[for_levels + KN_PLACEMENT_SIGHT] =
        kn_quad_of(kn_add_scaled4(eye, (kn_vec4){centre.x, centre.y, centre.z, 0}, -eye.w));
    *placement = for_levels;
    kn_lens drawing;
    if (culling->cameras->frozen) {
        drawing = drawing_lens(culling, sighting, centre);
        lens = &drawing;
        KN_TRY(write_lens(culling, sighting, lens, placement));
    }
    KN_TRY(describe(culling, sighting, lens, centre, coat, *placement));
    return add_site(culling, sighting, *placement, for_levels, leaf);
}

knurl_status kn_add_facet_placement(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                                    kn_coat coat, uint32_t *instance) {
    const kn_lens drawing = culling->cameras->frozen ? drawing_lens(culling, sighting, (kn_vec3){0}) : *lens;
    uint32_t placement;
    KN_TRY(write_lens(culling, sighting, &drawing, &placement));
    KN_TRY(describe(culling, sighting, &drawing, (kn_vec3){0}, coat, placement));
    *instance = (placement - KN_VIEW_QUADS) / KN_PLACEMENT_QUADS;
    return add_site(culling, sighting, placement, placement, KNURL_NONE);
}

uint32_t *kn_wardrobe_slot(kn_wardrobe *wardrobe, kn_coat coat) {
    for (uint32_t c = 0; c < wardrobe->count && c < KN_COUNT_OF(wardrobe->coats); c++)
        if (kn_same_coat(wardrobe->coats[c], coat))
            return &wardrobe->placements[c];
    const size_t slot = wardrobe->count++ % KN_COUNT_OF(wardrobe->coats);
    wardrobe->coats[slot] = coat;
    wardrobe->placements[slot] = KNURL_NONE;
    return &wardrobe->placements[slot];
}
