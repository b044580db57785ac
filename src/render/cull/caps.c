/* Caps: the sections of the instances that planes cut, each less what the other planes and the view cut from it. */
#include "base/status.h"
#include "render/cull/overlay.h"
#include "render/notes.h"

#include <stdlib.h>

/* A part that is more viewports wide gets a section for this view alone, which is fine only where it is in view. */
static const double CLOSE_VIEW = 4;
/* Of a part's size: the most that a section strays outside the view, and the deepest that it is tied. */
static const double COARSEST = 1e-3, DEEPEST_TIE = 1e-4;
/* In tolerances. Where solids overlap, the smaller one's cap lies up to this much in front. */
static const double HIGHEST_LIFT = 0.5;
/* Pixels between the lines of hatching, at least; and the share of its size by which a cap is near another. */
static const double HATCH_SPACING = 6, NEAR = 0.01;
static const struct hatching {
    double degrees, spacing;
} HATCHINGS[] = {{45, 1}, {135, 1}, {75, 0.75}, {165, 0.75}, {15, 1.25}, {105, 1.25}};
enum {
    MOST_COMPARED = 512 /* Only the largest caps keep their hatching from their neighbours'. */
};

/* One plane through one instance. */
typedef struct cut {
    const kn_sighting *sighting;
    uint32_t plane;
    double pixel; /* In the part, where the plane is nearest in view. */
    const kn_section_entry *entry;
} cut;

typedef struct sighted_cap {
    const cut *cut;
    const kn_cap *cap;
    knurl_box box; /* In the world. */
    double size;
    uint32_t order, hatching;
} sighted_cap;

typedef struct capper {
    const kn_culling *culling;
    const knurl_allocator *scratch;
    KN_ARRAY(cut) cuts;
    KN_ARRAY(sighted_cap) caps;
    kn_points corners;
} capper;

/* With a unit normal, unless it has none. */
static kn_vec4 plane_in_part(const kn_culling *culling, const kn_sighting *sighting, uint32_t index) {
    const kn_vec4 plane = kn_plane_through(culling->exact_sections[index], &sighting->to_eye);
    const double length = kn_length(kn_xyz(plane));
    return kn_add_scaled4((kn_vec4){0}, plane, length > 0 ? 1 / length : 1);
}

/* The least w of the plane where it is in view and near a box; HUGE_VAL if it is not. */
static double nearest_in_view(const kn_lens *lens, kn_vec4 plane, const knurl_box *box) {
    const kn_vec3 centre = kn_box_centre(box),
                  foot = kn_add_scaled(centre, kn_xyz(plane), -kn_plane_height(plane, kn_weighted(centre, 1)));
    const double radius = kn_box_diagonal(box) * sqrt(0.5);
    kn_vec3 axes[2];
    kn_plane_axes(kn_xyz(plane), axes);
    kn_convex square = {.count = 4};
    for (uint32_t c = 0; c < 4; c++)
        square.corners[c] = kn_add_scaled(foot, axes[c % 2], c < 2 ? radius : -radius);
    kn_clips clips = {.count = 0};
    kn_add_view_clips(&clips, lens, box);
    kn_clip_convex(&clips, &square);
    double nearest = HUGE_VAL;
    for (uint32_t c = 0; c < square.count; c++)
        nearest = kn_min(nearest, kn_plane_height(lens->w, kn_weighted(square.corners[c], 1)));
    return kn_max(nearest, kn_box_heights(lens->w, box).low);
}

/* In steps, so that sections can be kept and shared. */
static double banded(double allowance) {
    return exp2(floor(2 * log2(allowance)) / 2);
}

static double tie_for(const knurl_box *box, double allowance) {
    return kn_min(KN_SHARE_CUT * banded(allowance), DEEPEST_TIE * kn_box_diagonal(box));
}

void kn_tie_caps(const kn_culling *culling, const kn_lens *lens, kn_sighting *sighting) {
    const knurl_box *box = &kn_sighted_part(sighting)->extent.box;
    for (uint32_t p = 0; p < culling->options->section_plane_count; p++) {
        const double nearest = nearest_in_view(lens, plane_in_part(culling, sighting, p), box);
        sighting->ties[p] = (float)tie_for(box, kn_lens_allowance_at(lens, nearest));
    }
}

kn_vec4 kn_capped_plane(const kn_culling *culling, const kn_sighting *sighting, uint32_t index, kn_vec3 centre) {
    kn_vec4 plane = plane_in_part(culling, sighting, index);
    plane.w += kn_dot(kn_xyz(plane), centre) - sighting->ties[index];
    return plane;
}

static bool repeats_earlier(const kn_culling *culling, const kn_sighting *sighting, uint32_t index, double tie) {
    const kn_vec4 plane = plane_in_part(culling, sighting, index);
    for (uint32_t p = 0; p < index; p++) {
        const kn_vec4 apart = kn_add_scaled4(plane_in_part(culling, sighting, p), plane, -1);
        if (kn_length(kn_xyz(apart)) * kn_box_diagonal(&kn_sighted_part(sighting)->extent.box) + fabs(apart.w) <
            tie / 4)
            return true;
    }
    return false;
}

static knurl_status request_cut(capper *self, const kn_sighting *sighting, const kn_lens *lens, uint32_t index) {
    knurl_renderer *renderer = self->culling->renderer;
    const knurl_box *box = &kn_sighted_part(sighting)->extent.box;
    kn_section_request request = {sighting->object->resident->baked, kn_sighted_part_index(sighting),
                                  .plane = plane_in_part(self->culling, sighting, index)};
    const kn_interval heights = kn_box_heights(request.plane, box);
    const double size = kn_box_diagonal(box);
    if (heights.low > DEEPEST_TIE * size || heights.high < 0 || heights.low == heights.high)
        return KNURL_OK;
    const double allowance = kn_lens_allowance_at(lens, nearest_in_view(lens, request.plane, box));
    if (isinf(allowance))
        return KNURL_OK;
    const kn_optics *optics = lens->optics;
    cut made = {sighting, index, .pixel = allowance / optics->tolerance};
    const bool close = size / made.pixel > CLOSE_VIEW * 2 * hypot(optics->half_viewport[0], optics->half_viewport[1]);
    request.tie = tie_for(box, allowance);
    request.gauge = close ? (kn_gauge){COARSEST * size, lens} : (kn_gauge){KN_SHARE_CONTOUR * banded(allowance), NULL};
    if (repeats_earlier(self->culling, sighting, index, request.tie))
        return KNURL_OK;
    KN_TRY(kn_noted_openings(&renderer->allocator, sighting->object->resident, request.part, &request.openings));
    KN_TRY(kn_section_cache_find(&renderer->sections, &request, &made.entry));
    return KN_PUSH(self->scratch, self->cuts, made);
}

static int by_size(const void *a, const void *b) {
    const sighted_cap *first = a, *second = b;
    return first->size != second->size ? (first->size > second->size ? -1 : 1)
                                       : (first->order > second->order) - (first->order < second->order);
}

static knurl_status list_caps(capper *self) {
    for (size_t c = 0; c < self->cuts.count; c++) {
        const cut *owner = &self->cuts.items[c];
        for (size_t k = 0; k < owner->entry->section.caps.count; k++) {
            const kn_cap *cap = &owner->entry->section.caps.items[k];
            const kn_matrix *to_eye = &owner->sighting->to_eye;
            /* In float, so that the rounding of the view does not reorder equal caps. */
            const float size = (float)(kn_box_diagonal(&cap->box) * cbrt(fabs(kn_matrix_determinant(to_eye))));
            const kn_matrix placed =
                kn_matrix_moved(kn_object_placement(owner->sighting->object, owner->sighting->instance),
                                kn_sighted_part(owner->sighting)->frame.origin);
            const kn_matrix to_world = kn_matrix_multiply(&owner->sighting->object->transform, &placed);
            KN_TRY(KN_PUSH(self->scratch, self->caps,
                           (sighted_cap){owner, cap, kn_transform_box(&to_world, &cap->box), size,
                                         (uint32_t)self->caps.count, 0}));
        }
    }
    if (self->caps.count > 0)
        qsort(self->caps.items, self->caps.count, sizeof *self->caps.items, by_size);
    return KNURL_OK;
}

static bool are_near(const sighted_cap *a, const sighted_cap *b) {
    for (uint32_t k = 0; k < 3; k++)
        if (kn_max(a->box.low[k] - b->box.high[k], b->box.low[k] - a->box.high[k]) > NEAR * b->size)
            return false;
    return a->cut->plane == b->cut->plane;
}

/* The first hatching that the fewest of the larger caps near it have. */
static uint32_t choose_hatching(const capper *self, size_t index) {
    uint32_t uses[KN_COUNT_OF(HATCHINGS)] = {0}, best = 0;
    for (size_t c = 0; c < index && c < MOST_COMPARED; c++)
        uses[self->caps.items[c].hatching] += are_near(&self->caps.items[c], &self->caps.items[index]);
    for (uint32_t h = 1; h < KN_COUNT_OF(HATCHINGS); h++)
        best = uses[h] < uses[best] ? h : best;
    return best;
}

/* Lines of hatching, as a function of the part's coordinates. They are fixed in the world, and halve in steps. */
static kn_vec4 hatching_of(const kn_culling *culling, const sighted_cap *cap) {
    const kn_sighting *sighting = cap->cut->sighting;
    const kn_vec3 normal = kn_unit(kn_vec3_from(culling->options->section_planes[cap->cut->plane]));
    const kn_vec3 level = kn_unit(kn_cross(normal, fabs(normal.z) < 0.9 ? (kn_vec3){0, 0, 1} : (kn_vec3){0, 1, 0}));
    const struct hatching hatching = HATCHINGS[cap->hatching];
    kn_matrix from_eye = kn_matrix_identity();
    kn_matrix_invert_affine(&culling->cameras->level_view, &from_eye);
    const kn_matrix to_world = kn_matrix_multiply(&from_eye, &sighting->to_eye);
    const double pixel = cap->cut->pixel * kn_matrix_stretch(&to_world) / culling->view->constants.middle_gain;
    const double spacing = hatching.spacing * exp2(ceil(2 * log2(HATCH_SPACING * pixel)) / 2),
                 angle = hatching.degrees * KN_PI / 180;
    const kn_vec3 across =
        kn_add_scaled(kn_scale(level, sin(angle) / spacing), kn_cross(normal, level), cos(angle) / spacing);
    return kn_plane_through((kn_vec4){across.x, across.y, across.z, 0}, &to_world);
}

/* Fills the corners and the renderer's strokes. Where two caps meet, that of the earlier plane has the line. */
static knurl_status clip_cap(capper *self, const sighted_cap *sighted, const kn_outlook *outlook) {
    const kn_culling *culling = self->culling;
    const kn_section *section = &sighted->cut->entry->section;
    const kn_cap *cap = sighted->cap;
    kn_strokes *strokes = &culling->renderer->strokes;
    kn_clips clips = {.count = 0};
    for (uint32_t p = 0; p < culling->options->section_plane_count; p++)
        if (p != sighted->cut->plane &&
            !repeats_earlier(culling, sighted->cut->sighting, p, sighted->cut->entry->request.tie))
            clips.planes[clips.count++] = plane_in_part(culling, sighted->cut->sighting, p);
    const uint32_t section_count = clips.count;
    kn_add_view_clips(&clips, outlook->lens, &cap->box);
    KN_TRY(KN_RESERVE(&culling->renderer->allocator, *strokes, cap->stroke_count));
    for (uint32_t s = cap->first_stroke; s < cap->first_stroke + cap->stroke_count; s++) {
        const kn_outline_stroke *side = &section->strokes.items[s];
        kn_stroke stroke = {.ends = {side->ends[0], side->ends[1]}};
        if (kn_clip_strokes(&clips, &stroke, 1) == 0)
            continue;
        stroke.strength = kn_line_strength(outlook, stroke.ends[0], side->room);
        strokes->items[strokes->count++] = stroke;
    }
    self->corners.count = 0;
    for (uint32_t t = cap->first_corner; t < cap->first_corner + cap->corner_count; t += 3) {
        kn_convex convex;
        for (convex.count = 0; convex.count < 3; convex.count++) {
            convex.corners[convex.count] = section->corners.items[t + convex.count];
            convex.cut_by[convex.count] = 0;
        }
        kn_clip_convex(&clips, &convex);
        KN_TRY(KN_RESERVE(self->scratch, self->corners, self->corners.count + 3 * (size_t)convex.count));
        for (uint32_t c = 0; c < convex.count; c++) {
            for (uint32_t k = 0; c >= 2 && k < 3; k++)
                self->corners.items[self->corners.count++] = convex.corners[k == 0 ? 0 : c + k - 2];
            if (convex.cut_by[c] > sighted->cut->plane && convex.cut_by[c] <= section_count)
                KN_TRY(KN_PUSH(&culling->renderer->allocator, *strokes,
                               (kn_stroke){.ends = {convex.corners[c], convex.corners[(c + 1) % convex.count]},
                                           .strength = kn_line_strength(outlook, convex.corners[c],
                                                                        kn_box_diagonal(&cap->box) / 2)}));
        }
    }
    return KNURL_OK;
}

/* The record that follows the placement, and the corners. */
static knurl_status write_triangles(const capper *self, const sighted_cap *cap, const kn_overlay *overlay,
                                    uint32_t color, kn_run *run) {
    const kn_culling *culling = self->culling;
    kn_draw_list *list = &culling->renderer->draw_list;
    uint32_t first;
    KN_TRY(kn_quads_extend(list->allocator, &list->quads, KN_PATCH_POINTS + self->corners.count, &first));
    const kn_vec4 plane = cap->cut->entry->request.plane, hatching = hatching_of(culling, cap);
    const double rank = (double)(cap - self->caps.items) / (double)self->caps.count;
    kn_quad *quads = list->quads.items + first;
    *(kn_patch_record *)quads = (kn_patch_record){.color = color, .item = KNURL_NONE, .length = {1, 1}};
    quads[KN_PATCH_CENTRE] =
        kn_quad_of((kn_vec4){-plane.x, -plane.y, -plane.z, HIGHEST_LIFT * culling->options->tolerance * sqrt(rank)});
    const double whole_lines = floor(kn_plane_height(hatching, kn_weighted(overlay->centre, 1)));
    for (size_t c = 0; c < self->corners.count; c++) {
        const kn_vec3 corner = self->corners.items[c], from_centre = kn_sub(corner, overlay->centre);
        quads[KN_PATCH_POINTS + c] =
            kn_quad_of((kn_vec4){from_centre.x, from_centre.y, from_centre.z,
                                 kn_plane_height(hatching, kn_weighted(corner, 1)) - whole_lines});
    }
    *run = (kn_run){list->page_count,        KN_VARIANT_CAPS,
                    first + KN_PATCH_POINTS, (uint32_t)(self->corners.count / 3),
                    overlay->placement,      0};
    culling->view->sites.items[culling->view->sites.count - 1].plane = cap->cut->plane;
    return KNURL_OK;
}

static knurl_status add_runs(const kn_culling *culling, const sighted_cap *cap, const kn_lens *lens, float opacity,
                             kn_run triangles, kn_run strokes) {
    kn_draw_list *list = &culling->renderer->draw_list;
    strokes.variant = KN_VARIANT_CAP_SEALS;
    if (opacity == 1 && cap->cap->closed && !culling->options->no_seals)
        KN_TRY(kn_draw_list_add(list, strokes));
    strokes.variant = opacity < 1 ? KN_VARIANT_LATE_OUTLINES : KN_VARIANT_OUTLINES;
    while (strokes.count > 0 && culling->renderer->strokes.items[strokes.count - 1].strength == 0)
        strokes.count--;
    KN_TRY(kn_draw_list_add(list, strokes));
    if (opacity == 1)
        return kn_draw_list_add(list, triangles);
    triangles.variant = KN_VARIANT_CLEAR_CAPS;
    return opacity > 0 && triangles.count > 0
               ? kn_add_clear_cap(culling, triangles,
                                  kn_plane_height(cap->cut->entry->request.plane, kn_lens_eye(lens)) < 0)
               : KNURL_OK;
}

/* Those that have faded go to the end, where only their seals are drawn. */
static void ink_strokes(const kn_strokes *strokes, uint32_t color) {
    for (size_t s = 0, inked = 0; s < strokes->count; s++) {
        strokes->items[s].color = color;
        const kn_stroke stroke = strokes->items[s];
        if (stroke.strength > 0) {
            strokes->items[s] = strokes->items[inked];
            strokes->items[inked++] = stroke;
        }
    }
}

static knurl_status draw_cap(capper *self, const sighted_cap *cap) {
    const kn_culling *culling = self->culling;
    kn_sighting uncut = *cap->cut->sighting;
    uncut.cut = false;
    kn_lens lens;
    kn_lens_init(&lens, &culling->cameras->level_optics, &uncut.to_eye);
    const kn_outlook outlook = kn_outlook_of(culling, &uncut, &lens);
    KN_TRY(clip_cap(self, cap, &outlook));
    if (self->corners.count + outlook.strokes->count == 0)
        return KNURL_OK;
    const kn_source source = kn_part_source(kn_sighted_model_part(&uncut), cap->cap->source);
    const uint32_t color = kn_pack_color(source.face ? source.face->color : source.body->color);
    const kn_coat coat = {0, kn_coat_of(culling, &uncut, cap->cap->source).opacity};
    kn_overlay overlay;
    kn_run triangles, strokes;
    KN_TRY(kn_place_overlay(culling, &uncut, coat, &self->corners, &overlay));
    ink_strokes(outlook.strokes, color);
    KN_TRY(write_triangles(self, cap, &overlay, color, &triangles));
    KN_TRY(kn_write_strokes(culling, &overlay, &strokes));
    return add_runs(culling, cap, &lens, coat.opacity, triangles, strokes);
}

knurl_status kn_draw_caps(const kn_culling *culling) {
    knurl_renderer *renderer = culling->renderer;
    kn_arena_reset(&renderer->scratch);
    capper self = {.culling = culling, .scratch = &renderer->scratch.allocator};
    for (size_t s = 0; s < renderer->overlaid.count; s++) {
        const kn_sighting *sighting = &renderer->overlaid.items[s];
        kn_lens lens;
        kn_lens_init(&lens, &culling->cameras->level_optics, &sighting->to_eye);
        for (uint32_t p = 0; sighting->cut && p < culling->options->section_plane_count; p++)
            KN_TRY(request_cut(&self, sighting, &lens, p));
    }
    KN_TRY(kn_section_cache_build(&renderer->sections));
    KN_TRY(list_caps(&self));
    for (size_t c = 0; c < self.caps.count; c++) {
        if (culling->options->flags & KNURL_VIEW_HATCHING)
            self.caps.items[c].hatching = choose_hatching(&self, c);
        KN_TRY(draw_cap(&self, &self.caps.items[c]));
    }
    return KNURL_OK;
}
