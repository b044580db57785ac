/* Puts a plan's triangles in the order of a box hierarchy, and gives them the vertices and lines that a device reads.
 */
#include "facet/plan.h"

#include "bake/borders.h"

#include <float.h>
#include <string.h>

enum {
    LEAF_TRIANGLES = 32
};

/* Of a part's size: facets that are nearer than this to their faces do not depend on the allowance. */
static const double EXACT = 1e-9;

/* A spot has a vertex for each patch that uses it. */
typedef struct vertex_use {
    uint32_t spot;
    uint32_t earlier; /* One more than the spot's previous vertex; 0 for none. */
    const kn_patch *patch;
} vertex_use;

typedef struct packer {
    const kn_plan *plan;
    const kn_block *block;
    kn_hierarchy tree;
    uint32_t *places;      /* Of each of the plan's triangles. */
    uint32_t *last_vertex; /* For each spot, as `earlier`. */
    uint32_t *corners;
    KN_ARRAY(vertex_use) uses;
    KN_ARRAY(uint32_t) live;
    KN_ARRAY(kn_loose_seal) seals;
    kn_facets *facets;
} packer;

static kn_vec3 position_of(const kn_plan *plan, uint32_t spot) {
    return plan->spots.items[plan->spots.items[spot].weld].point;
}

static knurl_box box_of_triangle(const void *context, uint32_t triangle) {
    const kn_plan *plan = context;
    knurl_box box = kn_box_empty();
    for (uint32_t k = 0; k < 3; k++)
        kn_box_add(&box, position_of(plan, plan->triangles.items[triangle].spots[k]));
    return box;
}

static knurl_status number_vertices(packer *self) {
    const kn_plan *plan = self->plan;
    KN_TRY(KN_RESERVE(plan->memory, self->uses, 2 * plan->triangles.count));
    for (uint32_t place = 0; place < plan->triangles.count; place++) {
        const kn_plan_triangle *triangle = &plan->triangles.items[self->tree.order[place]];
        self->places[self->tree.order[place]] = place;
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t *last = &self->last_vertex[triangle->spots[k]], found = *last;
            while (found != 0 && self->uses.items[found - 1].patch != triangle->patch)
                found = self->uses.items[found - 1].earlier;
            if (found == 0) {
                KN_TRY(KN_PUSH(plan->memory, self->uses, (vertex_use){triangle->spots[k], *last, triangle->patch}));
                found = *last = (uint32_t)self->uses.count;
            }
            self->corners[3 * (size_t)place + k] = found - 1;
        }
    }
    return KNURL_OK;
}

static const kn_plot *kept_plot(const kn_plan *plan, const kn_patch *patch) {
    const size_t plot = plan->plots.count > 0 ? (size_t)patch->source - plan->plots.items[0].index : 0;
    return plot < plan->plots.count && plan->plots.items[plot].kept ? &plan->plots.items[plot] : NULL;
}

static knurl_status list_leftovers(packer *self) {
    const kn_plan *plan = self->plan;
    for (uint32_t serial = 0; serial < self->block->hierarchy.count; serial++) {
        const kn_patch *patch = &self->block->patches[serial];
        const kn_plot *plot = kept_plot(plan, patch);
        if (!plot) {
            KN_TRY(KN_PUSH(plan->memory, self->live, serial));
            continue;
        }
        uint32_t count;
        const kn_ribbon_record *ribbons = kn_patch_ribbons(patch, &count);
        for (uint32_t r = 0; r < count; r++)
            if ((ribbons[r].flags & KN_RIBBON_SEAL) &&
                !plan->sides.items[plot->first_side + (ribbons[r].flags >> KN_RIBBON_COEDGE_SHIFT)].joined)
                KN_TRY(KN_PUSH(plan->memory, self->seals, (kn_loose_seal){serial, r}));
    }
    return KNURL_OK;
}

/* Hands out the next stretch of a block that starts at `base`; with a NULL base it only counts. */
static void *carve(char *base, size_t *used, size_t count, size_t size) {
    const size_t start = *used;
    *used += (count * size + sizeof(kn_quad) - 1) / sizeof(kn_quad) * sizeof(kn_quad);
    return base ? base + start : NULL;
}

static size_t lay_out(kn_facets *f, char *base, bool occluder) {
    size_t used = 0;
    carve(base, &used, 1, sizeof *f);
    f->vertices = carve(base, &used, occluder ? 0 : f->vertex_count, sizeof *f->vertices);
    f->positions = carve(base, &used, f->vertex_count, sizeof *f->positions);
    f->corners = carve(base, &used, 3 * (size_t)f->triangle_count, sizeof *f->corners);
    f->planes = carve(base, &used, f->triangle_count, sizeof *f->planes);
    f->neighbours = carve(base, &used, occluder ? 3 * (size_t)f->triangle_count : 0, sizeof *f->neighbours);
    f->lines = carve(base, &used, f->line_count, sizeof *f->lines);
    f->line_triangles = carve(base, &used, 2 * (size_t)f->line_count, sizeof *f->line_triangles);
    f->nodes = carve(base, &used, f->node_count, sizeof *f->nodes);
    f->live = carve(base, &used, f->live_count, sizeof *f->live);
    f->seals = carve(base, &used, f->seal_count, sizeof *f->seals);
    return used;
}

/* Exactly 0 and 1 on the patch's sides. */
static void place_in_patch(const kn_patch *patch, const kn_spot *spot, float uv[2]) {
    for (uint32_t d = 0; d < 2; d++)
        uv[d] =
            (float)kn_clamp((spot->uv[d] - patch->range[d].low) / (patch->range[d].high - patch->range[d].low), 0, 1);
}

/* A source that has lost its triangles still lies on a patch of its face. */
static const kn_patch *patch_of_source(const packer *self, uint32_t source) {
    if (self->last_vertex[source] != 0)
        return self->uses.items[self->last_vertex[source] - 1].patch;
    const kn_spot *spot = &self->plan->spots.items[source];
    const kn_plot *plot = &self->plan->plots.items[spot->plot];
    const kn_patch *patch = NULL;
    for (uint32_t k = 0; k < 4 && !patch; k++) {
        uint32_t cell[2];
        for (uint32_t d = 0; d < 2; d++) {
            cell[d] = kn_plot_cell(plot, d, spot->uv[d]);
            cell[d] -= (k >> d & 1U) && cell[d] > 0 && plot->lines[d][cell[d]] == spot->uv[d];
        }
        patch =
            plot->patches[(size_t)plot->columns[1][cell[1]] * plot->source->cuts.count[0] + plot->columns[0][cell[0]]];
    }
    return patch;
}

static void write_vertices(const packer *self) {
    const kn_spot *spots = self->plan->spots.items;
    for (uint32_t v = 0; v < self->uses.count; v++) {
        const vertex_use use = self->uses.items[v];
        const kn_vec3 position = position_of(self->plan, use.spot);
        memcpy(self->facets->positions[v], (float[]){(float)position.x, (float)position.y, (float)position.z},
               sizeof *self->facets->positions);
        if (self->plan->request->occluder)
            continue;
        uint32_t source = spots[use.spot].weld;
        const kn_patch *source_patch = patch_of_source(self, source);
        if (!source_patch) {
            source = use.spot;
            source_patch = use.patch;
        }
        const uint32_t flags = use.patch->header->flags;
        kn_facet_vertex *vertex = &self->facets->vertices[v];
        *vertex = (kn_facet_vertex){
            .source_record = source_patch->record,
            .flags = (source != use.spot || source_patch != use.patch ? KN_VERTEX_BORROWED : 0) |
                     (!(flags & KN_PATCH_REVERSED) != !(flags & KN_PATCH_INWARD) ? KN_VERTEX_REVERSED : 0),
            .record = use.patch->record,
            .color = use.patch->header->color};
        place_in_patch(source_patch, &spots[source], vertex->source_uv);
        place_in_patch(use.patch, &spots[use.spot], vertex->uv);
    }
}

static bool is_in_solid(const kn_plan *plan, const kn_plan_triangle *triangle) {
    return plan->plots.items[plan->spots.items[triangle->spots[0]].plot].face->solid != 0;
}

static void write_triangle(const packer *self, uint32_t place) {
    const kn_plan *plan = self->plan;
    const kn_plan_triangle *triangle = &plan->triangles.items[self->tree.order[place]];
    const uint32_t *spots = triangle->spots;
    self->facets->planes[place] =
        is_in_solid(plan, triangle)
            ? kn_facet_plane_of(position_of(plan, spots[0]), position_of(plan, spots[1]), position_of(plan, spots[2]))
            : (kn_facet_plane){0};
    for (uint32_t k = 0; k < 3 && plan->request->occluder; k++) {
        const uint32_t twin = triangle->twins[k];
        const bool continues =
            twin != KNURL_NONE && plan->spots.items[plan->triangles.items[twin / 3].spots[twin % 3]].weld !=
                                      plan->spots.items[triangle->spots[k]].weld;
        self->facets->neighbours[3 * (size_t)place + k] = continues ? self->places[twin / 3] : KNURL_NONE;
    }
}

/* As <knurl/glsl/layout.glsl> has it. */
static float packed_length(const kn_plan *plan, uint32_t half_edge, uint32_t across, bool smooth) {
    const uint32_t *ends = plan->triangles.items[half_edge / 3].spots, *spots = plan->triangles.items[across / 3].spots;
    const kn_vec3 corners[3] = {position_of(plan, spots[0]), position_of(plan, spots[1]), position_of(plan, spots[2])};
    const double length =
        kn_distance(position_of(plan, ends[half_edge % 3]), position_of(plan, ends[(half_edge + 1) % 3]));
    double normal[3];
    kn_vec3_store(kn_unit(kn_triangle_normal(corners)), normal);
    kn_quad word = {.f = {(float)(smooth ? -length : length)}};
    word.u[0] &= ~0x7FFFU;
    for (uint32_t k = 0; k < 3; k++)
        word.u[0] |= (uint32_t)(KN_ACROSS_STEPS * (normal[k] + 1) + 0.5) << 5 * k;
    return word.f[0];
}

/* Leaves in `first_lines` where each triangle's lines start, and where the last one's end. */
static void write_lines(const packer *self, uint32_t *first_lines) {
    const kn_plan *plan = self->plan;
    kn_facets *facets = self->facets;
    for (uint32_t l = 0; l < facets->line_count; l++)
        first_lines[self->places[plan->lines.items[l].half_edge / 3] + 2]++;
    for (uint32_t t = 0; t < facets->triangle_count; t++)
        first_lines[t + 2] += first_lines[t + 1];
    const kn_loop *loop = NULL;
    double loop_size = 0;
    for (uint32_t l = 0; l < facets->line_count; l++) {
        const uint32_t h = plan->lines.items[l].half_edge, place = self->places[h / 3], at = first_lines[place + 1]++;
        const uint32_t twin = plan->triangles.items[h / 3].twins[h % 3], *corners = self->corners + 3 * (size_t)place;
        const kn_outline_side *side = &plan->sides.items[plan->lines.items[l].side];
        const kn_plot *plot = &plan->plots.items[side->plot];
        if (side->loop != loop)
            loop_size = kn_loop_size(plot->face, plot->source, loop = side->loop);
        const double room = kn_line_room(plan->baked_part, plot->index,
                                         kn_face_across(plan->part, plot->index, side->coedge), loop_size);
        const uint32_t quad = KN_VERTEX_QUADS * facets->vertex_count + at;
        facets->lines[at] = (kn_facet_line){
            {KN_VERTEX_QUADS * corners[h % 3] - quad, KN_VERTEX_QUADS * corners[(h + 1) % 3] - quad},
            (float)kn_min(room, FLT_MAX),
            packed_length(plan, h, twin != KNURL_NONE ? twin : h, kn_is_smooth(plan->baked_part, side->coedge))};
        facets->widest_room = fmaxf(facets->widest_room, facets->lines[at].room);
        facets->line_triangles[2 * (size_t)at] = place;
        facets->line_triangles[2 * (size_t)at + 1] = twin != KNURL_NONE ? self->places[twin / 3] : KNURL_NONE;
    }
}

static void write_nodes(const packer *self, const uint32_t *first_lines, bool *counted) {
    kn_facet_node *nodes = self->facets->nodes;
    for (uint32_t n = self->tree.count; n-- > 0;) {
        const kn_box_node *shape = &self->tree.nodes[n];
        nodes[n] = (kn_facet_node){.children = shape->children,
                                   .first = shape->first,
                                   .count = shape->count,
                                   .first_line = first_lines[shape->first],
                                   .line_count = first_lines[shape->first + shape->count] - first_lines[shape->first]};
        for (uint32_t k = 0; k < 3; k++) {
            const double low = shape->box.low[k], high = shape->box.high[k];
            nodes[n].centre[k] = (float)((low + high) / 2);
            nodes[n].half[k] = (float)((high - low) / 2 + 2 * FLT_EPSILON * (fabs(low) + fabs(high)));
        }
        if (shape->children != 0)
            nodes[n].patches = nodes[shape->children].patches + nodes[shape->children + 1].patches;
        for (uint32_t t = shape->first; shape->children == 0 && t < shape->first + shape->count; t++) {
            bool *seen = &counted[self->plan->triangles.items[self->tree.order[t]].patch->header->serial];
            nodes[n].patches += !*seen;
            *seen = true;
        }
    }
}

static void note_typical_areas(const packer *self) {
    const kn_plan *plan = self->plan;
    for (size_t k = 0; plan->triangles.count > 0 && k < KN_TYPICAL_AREAS; k++) {
        const uint32_t *spots = plan->triangles.items[(2 * k + 1) * plan->triangles.count / 2 / KN_TYPICAL_AREAS].spots;
        const kn_vec3 a = position_of(plan, spots[0]);
        const double area =
            kn_length(kn_cross(kn_sub(position_of(plan, spots[1]), a), kn_sub(position_of(plan, spots[2]), a))) / 2;
        self->facets->typical_areas[k] = (float)area;
    }
}

static bool is_exact(const packer *self) {
    const kn_plan *plan = self->plan;
    const double negligible = EXACT * kn_box_diagonal(&plan->baked_part->extent.box);
    bool exact = self->seals.count == 0;
    for (size_t p = 0; exact && p < plan->plots.count; p++)
        exact = !plan->plots.items[p].source->drawn ||
                (plan->plots.items[p].kept && plan->plots.items[p].flat && plan->plots.items[p].stray <= negligible);
    for (size_t s = 0; exact && s < plan->sides.count; s++)
        exact = plan->sides.items[s].coedge->curve->basis.degree == 1;
    for (uint32_t s = 0; exact && s < plan->spots.count; s++)
        exact = kn_distance(position_of(plan, s), plan->spots.items[s].point) <= negligible;
    return exact;
}

static knurl_status allocate_facets(packer *self, const knurl_allocator *allocator) {
    const kn_plan *plan = self->plan;
    const bool occluder = plan->request->occluder;
    kn_facets facets = {.vertex_count = (uint32_t)self->uses.count,
                        .triangle_count = (uint32_t)plan->triangles.count,
                        .line_count = (uint32_t)plan->lines.count,
                        .node_count = self->tree.count,
                        .live_count = (uint32_t)self->live.count,
                        .seal_count = (uint32_t)self->seals.count,
                        .exact_below = is_exact(self) ? plan->shortest_side : 0};
    char *base = kn_allocate(allocator, 1, lay_out(&facets, NULL, occluder));
    if (!base)
        return KNURL_ERROR_OUT_OF_MEMORY;
    lay_out(&facets, base, occluder);
    self->facets = memcpy(base, &facets, sizeof facets);
    memcpy(facets.corners, self->corners, 3 * plan->triangles.count * sizeof *facets.corners);
    if (facets.live_count > 0)
        memcpy(facets.live, self->live.items, facets.live_count * sizeof *facets.live);
    if (facets.seal_count > 0)
        memcpy(facets.seals, self->seals.items, facets.seal_count * sizeof *facets.seals);
    return KNURL_OK;
}

knurl_status kn_pack_facets(const kn_plan *plan, const knurl_allocator *allocator, kn_facets **facets) {
    const size_t count = plan->triangles.count;
    packer self = {.plan = plan,
                   .block = &plan->request->baked->blocks.items[plan->request->block],
                   .places = KN_NEW_RAW(plan->memory, uint32_t, count),
                   .last_vertex = KN_NEW(plan->memory, uint32_t, plan->spots.count),
                   .corners = KN_NEW_RAW(plan->memory, uint32_t, 3 * count)};
    uint32_t *first_lines = KN_NEW(plan->memory, uint32_t, count + 2);
    bool *counted = KN_NEW(plan->memory, bool, self.block->hierarchy.count);
    if (!self.places || !self.last_vertex || !self.corners || !first_lines || !counted)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(kn_hierarchy_group(plan->memory, plan->memory, count, LEAF_TRIANGLES, box_of_triangle, plan, &self.tree));
    KN_TRY(number_vertices(&self));
    KN_TRY(list_leftovers(&self));
    KN_TRY(allocate_facets(&self, allocator));
    write_vertices(&self);
    for (uint32_t place = 0; place < count; place++)
        write_triangle(&self, place);
    write_lines(&self, first_lines);
    write_nodes(&self, first_lines, counted);
    note_typical_areas(&self);
    *facets = self.facets;
    return KNURL_OK;
}
