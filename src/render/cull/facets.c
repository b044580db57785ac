/* Instances that share facets and are seen from about the same side form a group, which is one instanced draw. Where it
 * pays, the host picks the triangles that can show for the group; elsewhere the device reads them where they lie. */
#include "base/status.h"
#include "render/cull/cull.h"

#include <string.h>

/* The host's seconds: to test a triangle's facing, to test it against the samples or occluders, and to search for what
 * is under one sample by way of the hierarchy. */
static const double FACING_TEST = 2e-9, SAMPLE_TEST = 12e-9, OCCLUDER_TEST = 25e-9, SAMPLE_SEARCH = 2e-6;
/* An instance is culled on its own if its triangles cost the device this many draws. */
static const double DRAWS_WORTH_ALONE = 30;
/* Instances are grouped by their direction from the eye, in about this many steps to a radian. */
static const double DIRECTION_STEPS = 4;
/* Ends the list of an entry's groups, once it has been admitted. */
static const uint32_t NO_SHARED_GROUP = KNURL_NONE - 1;
/* Pixels. Up to this length the fragments that one triangle wastes round a line cost less than a second triangle. */
static const double SHORT_LINE = 20;
enum {
    TRIANGLES_A_SAMPLE = 16,
    STRIP_INDICES = 6
};

/* What single triangles are tested against, besides their facing. */
typedef enum triangle_test {
    TEST_SAMPLES = 1,
    TEST_OCCLUDERS = 2
} triangle_test;

typedef struct picker {
    const kn_culling *culling;
    kn_draw_list *list;
    const kn_facet_group *group;
    const kn_facets *facets;
    kn_facet_draw draw; /* What the group's draws have in common. */
    bool picks, lines;
    kn_facet_eyes eyes; /* The members'. */
    float least_room;   /* Lines with no more have faded for every member. */
    float short_line;   /* Shorter ones are one triangle. */
    /* For a group of one: */
    kn_lens lens;
    kn_screen screen;
    kn_projector projector;
    uint32_t least_tested; /* Nodes with fewer triangles are not culled apart. */
} picker;

static bool is_worth_sampling(const kn_culling *culling, const kn_sighting *sighting) {
    const kn_facets *facets = sighting->facets->facets;
    const kn_device_costs *costs = &culling->renderer->device.costs;
    const double triangles = facets->triangle_count * (sighting->from_outside ? 0.5 : 1);
    if (!culling->shortcuts.hidden || culling->raster.density == 0 || triangles * costs->triangle < costs->draw)
        return false;
    kn_lens lens;
    kn_lens_init(&lens, &culling->cameras->level_optics, &sighting->to_eye);
    const kn_screen screen = kn_screen_of(&culling->raster, &lens);
    const knurl_box box =
        kn_box_around(kn_vec3_from_floats(facets->nodes->centre), kn_vec3_from_floats(facets->nodes->half));
    kn_footprint footprint;
    if (!kn_screen_box(&screen, &box, &footprint))
        return false;
    const double scale = kn_lens_local_gain(&lens, &box);
    const double density = scale * scale * culling->raster.density / 2; /* Triangles are seen at a slant. */
    double missed = 0;
    for (uint32_t k = 0; k < KN_TYPICAL_AREAS; k++)
        missed += kn_max(1 - facets->typical_areas[k] * density, 0) / KN_TYPICAL_AREAS;
    const double searches = kn_footprint_area(&footprint) * culling->raster.density + 1;
    return missed * triangles * costs->triangle >
           kn_min(triangles * SAMPLE_TEST, searches * SAMPLE_SEARCH) + costs->draw;
}

static kn_draw_variant variant_of(const kn_culling *culling, const kn_sighting *sighting) {
    if (sighting->cut)
        return KN_VARIANT_FACETS_SECTIONED;
    if (!kn_shows_only_fronts(sighting))
        return KN_VARIANT_FACETS;
    return kn_fronts_are_anticlockwise(culling, sighting) ? KN_VARIANT_FACETS_ANTICLOCKWISE
                                                          : KN_VARIANT_FACETS_CLOCKWISE;
}

/* The eye as seen from the facets' centre, scaled so that the first three are a unit vector. */
static kn_vec4 relative_eye(const kn_sighting *sighting) {
    const kn_vec4 eye = sighting->eye;
    const kn_vec3 toward =
        kn_add_scaled(kn_xyz(eye), kn_vec3_from_floats(sighting->facets->facets->nodes->centre), -eye.w);
    const double length = kn_length(toward);
    return length > 0 ? (kn_vec4){toward.x / length, toward.y / length, toward.z / length, eye.w / length}
                      : (kn_vec4){0};
}

static uint32_t direction_of(kn_vec4 eye) {
    const double axes[3] = {eye.x, eye.y, eye.z};
    uint32_t code = 0;
    for (uint32_t k = 0; k < 3; k++)
        code = code << 8 | (uint32_t)((axes[k] + 1) * DIRECTION_STEPS + 0.5);
    return code;
}

static knurl_status join_group(const kn_culling *culling, uint32_t index) {
    knurl_renderer *renderer = culling->renderer;
    kn_sighting *sighting = &renderer->sightings.items[index];
    kn_facet_entry *entry = sighting->facets;
    const kn_device_costs *costs = &renderer->device.costs;
    kn_facet_group made = {.first = index,
                           .last = index,
                           .count = 1,
                           .next = KNURL_NONE,
                           .variant = variant_of(culling, sighting),
                           .direction = direction_of(relative_eye(sighting)),
                           .sampled = is_worth_sampling(culling, sighting)};
    sighting->next = KNURL_NONE;
    if (entry->first_group == KNURL_NONE) {
        KN_TRY(kn_facet_cache_admit(&renderer->facets, entry));
        entry->first_group = NO_SHARED_GROUP;
    }
    if (made.sampled || sighting->see_through || sighting->coated ||
        entry->facets->triangle_count * costs->triangle > DRAWS_WORTH_ALONE * costs->draw)
        return KN_PUSH(&renderer->allocator, renderer->groups, made);
    for (uint32_t g = entry->first_group; g != NO_SHARED_GROUP; g = renderer->groups.items[g].next) {
        kn_facet_group *group = &renderer->groups.items[g];
        if (group->variant == made.variant && group->direction == made.direction &&
            (uint64_t)(group->count + 1) * entry->facets->vertex_count <= renderer->device.most_vertices) {
            group->last = renderer->sightings.items[group->last].next = index;
            group->count++;
            return KNURL_OK;
        }
    }
    made.next = entry->first_group;
    entry->first_group = (uint32_t)renderer->groups.count;
    return KN_PUSH(&renderer->allocator, renderer->groups, made);
}

/* Writes the members' placements, and what the picker needs to know of them all. */
static knurl_status place_members(picker *self) {
    const kn_culling *culling = self->culling;
    const kn_sighting *sightings = culling->renderer->sightings.items;
    const kn_facet_node *root = self->facets->nodes;
    const knurl_box box = kn_box_around(kn_vec3_from_floats(root->centre), kn_vec3_from_floats(root->half));
    double low[4] = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[4] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    double allowance = HUGE_VAL, at_centre = 0;
    for (uint32_t s = self->group->first; s != KNURL_NONE; s = sightings[s].next) {
        kn_lens_init(&self->lens, &culling->cameras->level_optics, &sightings[s].to_eye);
        uint32_t instance;
        KN_TRY(kn_add_facet_placement(culling, &sightings[s], &self->lens, kn_plain_coat(&sightings[s]), &instance));
        self->draw.first_instance = s == self->group->first ? instance : self->draw.first_instance;
        const kn_vec4 relative = relative_eye(&sightings[s]);
        const kn_vec3 moved = kn_add_scaled(kn_xyz(relative), kn_vec3_from_floats(root->centre), relative.w);
        const double eye[4] = {moved.x, moved.y, moved.z, relative.w};
        for (uint32_t k = 0; k < 4; k++) {
            low[k] = kn_min(low[k], eye[k]);
            high[k] = kn_max(high[k], eye[k]);
        }
        allowance = kn_min(allowance, kn_lens_allowance(&self->lens, &box, 0));
        const kn_vec4 centre = {root->centre[0], root->centre[1], root->centre[2], 1};
        at_centre = kn_max(at_centre, kn_lens_allowance_at(&self->lens, kn_plane_height(self->lens.w, centre)));
    }
    for (uint32_t k = 0; k < 4; k++) {
        self->eyes.middle[k] = (float)((low[k] + high[k]) / 2);
        self->eyes.spread[k] = (float)((high[k] - low[k]) / 2 + (k < 3 ? KN_FACING_MARGIN : 0));
    }
    const double to_pixel = 1 / (culling->options->tolerance * culling->view->constants.middle_gain);
    const double pixel = culling->cameras->frozen ? 0 : allowance * to_pixel;
    self->eyes.turning_width = kn_turning_width(culling->raster.rounding * at_centre * to_pixel);
    self->least_room = (float)(KN_FADED_ROOM * culling->options->line_width * pixel);
    self->short_line = (float)(SHORT_LINE * pixel);
    self->screen = kn_screen_of(&culling->raster, &self->lens);
    self->projector = kn_projector_of(&self->screen);
    return KNURL_OK;
}

static void pick_triangles(const picker *self, const kn_facet_node *node, uint32_t tests) {
    const kn_facets *facets = self->facets;
    uint32_t *const corners = self->list->indices.items + self->list->indices.count;
    size_t count = 0;
    for (size_t t = node->first; t < (size_t)node->first + node->count; t++) {
        memcpy(corners + 3 * count, facets->corners + 3 * t, 3 * sizeof *corners);
        count += kn_may_face(&self->eyes, facets->planes[t]);
    }
    const float(*positions)[3] = (const float(*)[3])facets->positions;
    if (tests & TEST_SAMPLES)
        count = kn_keep_sampled(&self->projector, positions, corners, count);
    if (tests & TEST_OCCLUDERS) {
        knurl_renderer *renderer = self->culling->renderer;
        const size_t tested = count;
        count = kn_keep_uncovered(self->culling->pyramid, &self->screen, positions, corners, count);
        renderer->occlusion_gain +=
            (double)(tested - count) * renderer->device.costs.triangle - (double)tested * OCCLUDER_TEST;
    }
    self->list->indices.count += 3 * count;
}

static void pick_lines(const picker *self, const kn_facet_node *node) {
    static const uint32_t CORNERS[KN_LINE_INDICES] = {0, 1, 2, 2, 1, 5, 6, 7, 8}; /* As in shaders/facet_line.vert. */
    const kn_facets *facets = self->facets;
    kn_facet_eyes eyes = self->eyes;
    eyes.turning_width = 0; /* A line closes nothing. */
    for (uint32_t l = node->first_line; l < node->first_line + node->line_count; l++) {
        const uint32_t *triangles = facets->line_triangles + 2 * (size_t)l;
        if (facets->lines[l].room <= self->least_room ||
            (triangles[1] != KNURL_NONE && !kn_may_face(&eyes, facets->planes[triangles[0]]) &&
             !kn_may_face(&eyes, facets->planes[triangles[1]])))
            continue;
        const bool is_short = fabsf(facets->lines[l].length) < self->short_line;
        for (uint32_t k = is_short ? STRIP_INDICES : 0; k < (is_short ? KN_LINE_INDICES : STRIP_INDICES); k++)
            self->list->indices.items[self->list->indices.count++] = KN_LINE_INDICES * l + CORNERS[k];
    }
}

/* Adds indices to the last draw if they follow its own and it is not before `first_draw`. */
static knurl_status add_draw(const picker *self, uint32_t first, uint32_t count, size_t first_draw) {
    knurl_view *view = self->culling->view;
    kn_facet_draw *last =
        view->facet_draws.count > first_draw ? &view->facet_draws.items[view->facet_draws.count - 1] : NULL;
    if (count == 0)
        return KNURL_OK;
    if (last && last->first_index + last->index_count == first) {
        last->index_count += count;
        return KNURL_OK;
    }
    kn_facet_draw draw = self->draw;
    draw.first_index = first;
    draw.index_count = count;
    return KN_PUSH(self->list->allocator, view->facet_draws, draw);
}

static knurl_status take_node(const picker *self, const kn_facet_node *node, uint32_t tests, size_t first_draw) {
    const bool lines = self->lines;
    if (!lines) {
        knurl_view_statistics *statistics = &self->culling->view->statistics;
        const uint64_t patches = (uint64_t)node->patches * self->group->count;
        statistics->patches_drawn += patches;
        statistics->patches_as_facets += patches;
        statistics->patches_culled -= patches;
    }
    const uint32_t count = lines ? STRIP_INDICES * node->line_count : 3 * node->count;
    if (!self->draw.picked) {
        const uint32_t start = KN_QUAD_WORDS * (self->draw.start + kn_facet_corners_start(self->facets));
        return add_draw(self, start + 3 * node->first, count, first_draw);
    }
    const size_t first = self->list->indices.count;
    KN_TRY(KN_RESERVE(self->list->allocator, self->list->indices, first + count));
    if (lines)
        pick_lines(self, node);
    else
        pick_triangles(self, node, tests);
    if (kn_draw_list_bytes(self->list) > self->culling->renderer->device.binding_limit)
        return KNURL_ERROR_LIMIT;
    return add_draw(self, (uint32_t)first, (uint32_t)(self->list->indices.count - first), first_draw);
}

static knurl_status visit(const picker *self, const kn_facet_node *node, kn_visibility above, size_t first_draw) {
    const kn_culling *culling = self->culling;
    bool sampled = self->group->sampled && !self->lines;
    const kn_sighting *sighting = &culling->renderer->sightings.items[self->group->first];
    kn_visibility visibility = above;
    if (above != KN_WHOLLY_IN_VIEW || sighting->cut) {
        const knurl_box box = kn_box_around(kn_vec3_from_floats(node->centre), kn_vec3_from_floats(node->half));
        visibility = kn_sees(culling, sighting, &self->lens, &box);
    }
    if (visibility == KN_OUT_OF_VIEW)
        return KNURL_OK;
    kn_footprint footprint;
    const bool measured =
        (sampled || culling->pyramid) && kn_screen_footprint(&self->screen, kn_vec3_from_floats(node->centre),
                                                             kn_vec3_from_floats(node->half), &footprint);
    sampled = sampled && measured;
    if (sampled && !kn_footprint_has_sample(&culling->raster, &footprint))
        return KNURL_OK;
    if (measured && kn_is_occluded(culling, footprint, node->count * (self->picks ? 0.5 : 1)))
        return KNURL_OK;
    /* With more samples than leaves below it, few of those fall between the samples. */
    const bool sparse =
        sampled && kn_footprint_area(&footprint) * culling->raster.density * TRIANGLES_A_SAMPLE < node->count;
    const bool settled = !sparse && (node->count <= self->least_tested ||
                                     (visibility == KN_WHOLLY_IN_VIEW && !culling->pyramid && !sighting->cut));
    const bool singly = measured && culling->pyramid && culling->renderer->device.costs.triangle > 4 * OCCLUDER_TEST;
    if (node->children == 0 || settled)
        return take_node(self, node, (sampled ? TEST_SAMPLES : 0U) | (singly ? TEST_OCCLUDERS : 0U), first_draw);
    /* Nearer triangles go first, so that the depth test spares the farther ones their shading. */
    const kn_facet_node *children = self->facets->nodes + node->children;
    const float *eye = self->eyes.middle;
    float nearer = 0;
    for (uint32_t k = 0; k < 3; k++)
        nearer += (children[1].centre[k] - children[0].centre[k]) * (eye[k] - eye[3] * node->centre[k]);
    const uint32_t first = self->picks && nearer > 0;
    KN_TRY(visit(self, children + first, visibility, first_draw));
    return visit(self, children + 1 - first, visibility, first_draw);
}

static knurl_status take_all(const picker *self) {
    const size_t first_draw = self->culling->view->facet_draws.count;
    return self->group->count > 1 ? take_node(self, self->facets->nodes, 0, first_draw)
                                  : visit(self, self->facets->nodes, KN_PARTLY_IN_VIEW, first_draw);
}

static knurl_status draw_group(const kn_culling *culling, const kn_facet_group *group) {
    knurl_renderer *renderer = culling->renderer;
    const kn_device_costs *costs = &renderer->device.costs;
    const kn_sighting *first = &renderer->sightings.items[group->first];
    const kn_facet_entry *entry = first->facets;
    const kn_resident *resident = first->object->resident;
    picker self = {.culling = culling,
                   .list = &renderer->draw_list,
                   .group = group,
                   .facets = entry->facets,
                   .picks = costs->always_picks_facets || group->sampled ||
                            (first->from_outside && group->count * costs->triangle / 2 > FACING_TEST)};
    self.draw =
        (kn_facet_draw){.variant = group->variant,
                        .picked = self.picks,
                        .patches = resident->chunks[resident->baked->blocks.items[first->block].chunk].page->buffer.set,
                        .facets = entry->address.page->buffer.set,
                        .buffer = entry->address.page->buffer.raw.buffer,
                        .start = entry->address.start,
                        .vertex_offset = entry->address.start / KN_VERTEX_QUADS,
                        .instance_count = group->count};
    self.least_tested = self.picks ? 0 : (uint32_t)(4 * costs->draw / costs->triangle);
    KN_TRY(place_members(&self));
    KN_TRY(first->see_through || first->coated
               ? kn_draw_coated_facets(culling, first, &self.lens, &self.eyes, self.draw)
               : take_all(&self));
    if (!culling->shortcuts.lines || self.facets->widest_room <= self.least_room)
        return KNURL_OK;
    self.draw.variant = first->see_through ? KN_VARIANT_LATE_FACET_LINES
                        : first->cut       ? KN_VARIANT_FACET_LINES_SECTIONED
                                           : KN_VARIANT_FACET_LINES;
    self.draw.picked = self.lines = true;
    self.draw.vertex_offset = KN_LINE_INDICES * (entry->address.start + kn_facet_lines_start(self.facets));
    return take_all(&self);
}

knurl_status kn_draw_facets(const kn_culling *culling) {
    knurl_renderer *renderer = culling->renderer;
    renderer->groups.count = 0;
    for (uint32_t s = 0; s < renderer->sightings.count; s++)
        if (renderer->sightings.items[s].facets)
            KN_TRY(join_group(culling, s));
    KN_TRY(kn_facet_cache_place(&renderer->facets));
    for (size_t g = 0; g < renderer->groups.count; g++)
        KN_TRY(draw_group(culling, &renderer->groups.items[g]));
    return KNURL_OK;
}
