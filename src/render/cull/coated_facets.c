/* The facets of an instance whose faces differ in coat or are see-through, sorted by face and by the side that shows.
 */
#include "base/status.h"
#include "render/cull/cull.h"

#include <string.h>

typedef struct sorter {
    const kn_culling *culling;
    const kn_sighting *sighting;
    const kn_lens *lens;
    const kn_facet_eyes *eyes;
    const kn_facets *facets;
    const uint32_t *sources; /* NULL if all triangles count as of the first. */
    uint32_t source_count;
    bool by_side; /* Otherwise both sides get all triangles, and the rasterizer tells them apart. */
    kn_facet_draw draw;
    kn_wardrobe wardrobe;
} sorter;

static knurl_status find_sources(sorter *self) {
    kn_facet_entry *entry = self->sighting->facets;
    const knurl_baked *baked = entry->resident->baked;
    if (!entry->sources) {
        if (!(entry->sources = KN_NEW_RAW(&self->culling->renderer->allocator, uint32_t, self->facets->triangle_count)))
            return KNURL_ERROR_OUT_OF_MEMORY;
        for (size_t t = 0; t < self->facets->triangle_count; t++)
            entry->sources[t] = kn_patch_of_vertex(baked, &baked->blocks.items[entry->block],
                                                   &self->facets->vertices[self->facets->corners[3 * t]])
                                    ->source;
    }
    self->sources = entry->sources;
    self->source_count = (uint32_t)kn_sighted_model_part(self->sighting)->faces.count;
    return KNURL_OK;
}

static kn_vec3 corner_at(const kn_facets *facets, size_t index) {
    return kn_vec3_from_floats(facets->positions[facets->corners[index]]);
}

/* The near sides of all sources come first. A back that cannot show gets the bucket after all others. */
static uint32_t bucket_of(const sorter *self, size_t t, kn_vec4 eye) {
    const uint32_t source = self->sources ? self->sources[t] : 0;
    if (self->sighting->from_outside && !kn_may_face(self->eyes, self->facets->planes[t]))
        return 2 * self->source_count;
    if (!self->by_side || kn_coat_of(self->culling, self->sighting, source).opacity == 1)
        return source;
    const kn_vec3 corners[3] = {corner_at(self->facets, 3 * t), corner_at(self->facets, 3 * t + 1),
                                corner_at(self->facets, 3 * t + 2)};
    return source + (kn_dot(kn_triangle_normal(corners), kn_add_scaled(kn_xyz(eye), corners[0], -eye.w)) < 0
                         ? self->source_count
                         : 0);
}

/* Writes the indices, and leaves in `starts` the first triangle of each bucket. */
static knurl_status sort_triangles(const sorter *self, const knurl_allocator *scratch, uint32_t *starts) {
    kn_draw_list *list = &self->culling->renderer->draw_list;
    const uint32_t count = self->facets->triangle_count, last = 2 * self->source_count;
    uint32_t *buckets = KN_NEW_RAW(scratch, uint32_t, count);
    if (!buckets)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(KN_RESERVE(list->allocator, list->indices, list->indices.count + 3 * (size_t)count));
    const kn_vec4 eye = kn_lens_eye(self->lens);
    for (uint32_t t = 0; t < count; t++) {
        buckets[t] = bucket_of(self, t, eye);
        starts[buckets[t] + 2]++;
    }
    for (uint32_t b = 0; b < last; b++)
        starts[b + 2] += starts[b + 1];
    uint32_t *indices = list->indices.items + list->indices.count;
    for (size_t t = 0; t < count; t++)
        memcpy(indices + 3 * (size_t)starts[buckets[t] + 1]++, self->facets->corners + 3 * t, 3 * sizeof *indices);
    list->indices.count += 3 * (size_t)starts[last];
    return kn_draw_list_bytes(list) <= self->culling->renderer->device.binding_limit ? KNURL_OK : KNURL_ERROR_LIMIT;
}

static knurl_box box_of_draw(const sorter *self, const kn_facet_draw *draw) {
    const kn_facet_node *root = self->facets->nodes;
    if (!self->culling->panes_by_face)
        return kn_box_around(kn_vec3_from_floats(root->centre), kn_vec3_from_floats(root->half));
    const uint32_t *indices = self->culling->renderer->draw_list.indices.items + draw->first_index;
    knurl_box box = kn_box_empty();
    for (uint32_t i = 0; i < draw->index_count; i++)
        kn_box_add(&box, kn_vec3_from_floats(self->facets->positions[indices[i]]));
    return box;
}

static knurl_status add_draw(sorter *self, uint32_t source, bool far_side, uint32_t first, uint32_t count) {
    const kn_culling *culling = self->culling;
    const kn_coat coat = kn_coat_of(culling, self->sighting, source);
    if (count == 0 || coat.opacity == 0)
        return KNURL_OK;
    uint32_t *instance = kn_wardrobe_slot(&self->wardrobe, coat);
    if (*instance == KNURL_NONE)
        KN_TRY(kn_add_facet_placement(culling, self->sighting, self->lens, coat, instance));
    kn_facet_draw draw = self->draw;
    draw.first_instance = *instance;
    draw.first_index = first;
    draw.index_count = count;
    if (coat.opacity == 1)
        return KN_PUSH(&culling->renderer->allocator, culling->view->facet_draws, draw);
    const knurl_box box = box_of_draw(self, &draw);
    for (uint32_t side = far_side; side <= (far_side || !self->by_side); side++) {
        draw.variant = kn_fronts_are_anticlockwise(culling, self->sighting) == (side == 0)
                           ? KN_VARIANT_CLEAR_FACETS_ANTICLOCKWISE
                           : KN_VARIANT_CLEAR_FACETS_CLOCKWISE;
        KN_TRY(kn_add_to_pane(culling, self->sighting, source, side == 1, &box, (kn_pane_item){.facets = draw}));
    }
    return KNURL_OK;
}

/* Neighbouring buckets with one coat are one draw, unless each is a pane. */
static knurl_status draw_buckets(sorter *self, uint32_t first_index, const uint32_t *starts) {
    for (uint32_t side = 0; side < 2; side++, starts += self->source_count)
        for (uint32_t first = 0, end = 1; first < self->source_count; first = end++) {
            const kn_coat coat = kn_coat_of(self->culling, self->sighting, first);
            while (end < self->source_count && (coat.opacity == 1 || !self->culling->panes_by_face) &&
                   kn_same_coat(coat, kn_coat_of(self->culling, self->sighting, end)))
                end++;
            KN_TRY(
                add_draw(self, first, side == 1, first_index + 3 * starts[first], 3 * (starts[end] - starts[first])));
        }
    return KNURL_OK;
}

knurl_status kn_draw_coated_facets(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                                   const kn_facet_eyes *eyes, kn_facet_draw draw) {
    knurl_renderer *renderer = culling->renderer;
    sorter self = {culling, sighting, lens, eyes, sighting->facets->facets, .source_count = 1, .draw = draw};
    *kn_wardrobe_slot(&self.wardrobe, kn_plain_coat(sighting)) = draw.first_instance;
    knurl_view_statistics *statistics = &culling->view->statistics;
    statistics->patches_drawn += self.facets->nodes->patches;
    statistics->patches_as_facets += self.facets->nodes->patches;
    statistics->patches_culled -= self.facets->nodes->patches;
    if (sighting->coated || culling->panes_by_face)
        KN_TRY(find_sources(&self));
    self.draw.picked = self.sources || renderer->device.costs.always_picks_facets;
    if (!self.draw.picked)
        return add_draw(&self, 0, false, KN_QUAD_WORDS * (draw.start + kn_facet_corners_start(self.facets)),
                        3 * self.facets->triangle_count);
    self.by_side = !culling->cameras->frozen;
    kn_arena_reset(&renderer->scratch);
    const uint32_t first_index = (uint32_t)renderer->draw_list.indices.count;
    uint32_t *starts = KN_NEW(&renderer->scratch.allocator, uint32_t, 2 * (size_t)self.source_count + 3);
    KN_TRY(starts ? sort_triangles(&self, &renderer->scratch.allocator, starts) : KNURL_ERROR_OUT_OF_MEMORY);
    return draw_buckets(&self, first_index, starts);
}
