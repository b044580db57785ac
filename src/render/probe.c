/* Traces what a probe pipeline wrote back to the model. */
#include "render/renderer.h"

_Static_assert(KN_ROLE_SURFACE == KN_ROLE_OF_SURFACE && KN_ROLE_SEAL == KN_ROLE_OF_SEAL &&
                   KN_ROLE_CURVE == KN_ROLE_OF_CURVE && KN_ROLE_POINT == KN_ROLE_OF_POINT &&
                   KN_ROLE_BODY == KN_ROLE_OF_BODY && KN_ROLE_CAP == KN_ROLE_OF_CAP,
               "the shaders write these roles");

static const kn_site *find_site(const knurl_view *view, uint32_t placement) {
    const kn_site *site = view->sites.items;
    for (size_t count = view->sites.count; count > 1; count -= count / 2)
        site += site[count / 2].placement <= placement ? count / 2 : 0;
    return view->sites.count > 0 && site->placement == placement ? site : NULL;
}

static bool find_baked_patch(const kn_site *site, uint32_t record, uint32_t *triangle, kn_drawn_leaf *found) {
    const kn_resident *resident = site->object->resident;
    const kn_block *block = &resident->baked->blocks.items[site->block];
    record -= resident->chunks[block->chunk].start + block->start;
    const kn_chunk *chunk = &resident->baked->chunks.items[block->chunk];
    if (triangle && record < block->count) {
        kn_quad corners;
        kn_chunk_read(chunk, block->start + record, 1, &corners);
        record -= corners.u[1];
        *triangle = corners.u[2];
    }
    if (record >= block->count || block->count - record < KN_PATCH_POINTS)
        return false;
    kn_quad shape;
    kn_chunk_read(chunk, block->start + record + KN_PATCH_SHAPE, 1, &shape);
    const uint32_t serial = shape.u[2];
    if (serial >= block->hierarchy.count || block->patches[serial].record != record)
        return false;
    const kn_patch *patch = &block->patches[serial];
    *found = (kn_drawn_leaf){.range = {patch->range[0], patch->range[1]}, .source = patch->source};
    return true;
}

static kn_probe_patch patch_of_site(const kn_site *site) {
    const knurl_model *model = site->object->resident->baked->model;
    return (kn_probe_patch){
        .object = site->object,
        .model = model,
        .instance = site->instance,
        .part = model->instances.items[site->instance].part,
        .range = {{0, 1}, {0, 1}},
        .to_world = kn_matrix_multiply(&site->object->transform, kn_object_placement(site->object, site->instance))};
}

bool kn_view_resolve(const knurl_view *view, kn_probe_key key, kn_probe_patch *patch) {
    const kn_site *site = find_site(view, key.placement & ((1U << KN_PROBE_ROLE_SHIFT) - 1));
    kn_drawn_leaf drawn;
    const kn_probe_role role = (kn_probe_role)(key.placement >> KN_PROBE_ROLE_SHIFT);
    uint32_t triangle = KNURL_NONE;
    if (site && site->plane != KNURL_NONE) {
        *patch = patch_of_site(site);
        patch->role = KN_ROLE_CAP;
        patch->item = site->plane;
        return role == KN_ROLE_CAP;
    }
    if (!site || (site->leaf == KNURL_NONE &&
                  !find_baked_patch(site, key.patch, role == KN_ROLE_BODY ? &triangle : NULL, &drawn)))
        return false;
    if (site->leaf != KNURL_NONE)
        drawn = view->leaves.items[site->leaf];
    const knurl_baked *baked = site->object->resident->baked;
    const kn_instance *instance = &baked->model->instances.items[site->instance];
    const kn_source source = kn_part_source(&baked->model->parts.items[instance->part], drawn.source);
    if (source.body ? triangle >= source.body->triangle_count : role >= KN_ROLE_BODY)
        return false;
    *patch = patch_of_site(site);
    patch->triangle = triangle;
    patch->role = !source.wire ? role : source.wire->curve ? KN_ROLE_CURVE : KN_ROLE_POINT;
    patch->item = source.item;
    patch->origin = kn_add(baked->parts[instance->part].frame.origin, drawn.centre);
    for (uint32_t d = 0; d < 2 && !source.body; d++)
        patch->range[d] = drawn.range[d];
    return true;
}

void kn_pipeline_omit_lines(knurl_pipeline *pipeline) {
    pipeline->blends = pipeline->has_lines = false;
}

void kn_view_move_viewport(knurl_view *view, const VkViewport *viewport) {
    view->viewport = *viewport;
}

void kn_renderer_never_defer(knurl_renderer *renderer) {
    renderer->device.costs.facet_budget = HUGE_VAL;
}

const knurl_object *kn_renderer_object(const knurl_renderer *renderer, size_t index) {
    return index < renderer->objects.count ? renderer->objects.items[index] : NULL;
}

const knurl_baked *kn_object_baked(const knurl_object *object) {
    return object->resident->baked;
}

const knurl_object_desc *kn_object_desc(const knurl_object *object) {
    return &object->desc;
}

bool kn_object_shows_instance(const knurl_object *object, uint32_t instance) {
    return !object->desc.hidden && !(object->styles && object->styles[instance].hidden);
}

bool kn_object_has_moved(const knurl_object *object) {
    return object->moved != NULL;
}

kn_matrix kn_object_move(const knurl_object *object, uint32_t instance) {
    kn_matrix to_part = kn_matrix_identity();
    kn_matrix_invert_affine(&object->resident->baked->model->instances.items[instance].transform, &to_part);
    return kn_matrix_multiply(kn_object_placement(object, instance), &to_part);
}
