/* Deciding what a view draws: occluders, then instances, then their facets, then the patches that are left, then
 * what the host lays over them, and last the order of all that is see-through. */
#ifndef KN_RENDER_CULL_CULL_H
#define KN_RENDER_CULL_CULL_H

#include "render/renderer.h"

/* What a patch typically costs, for weighing the host's work against the device's. */
#define KN_TRIANGLES_A_PATCH 2.5

/* What holds for all of one prepare. Culling follows the camera that decides levels. */
typedef struct kn_culling {
    knurl_view *view;
    knurl_renderer *renderer;
    const kn_cameras *cameras;
    const knurl_view_options *options;
    knurl_object *const *objects;
    size_t object_count;
    kn_shortcuts shortcuts;
    kn_raster raster;
    const double *previous_world_to_clip;
    /* In that camera's eye space, as given and as the shaders cut; and the latter for the camera that draws. */
    kn_vec4 exact_sections[KNURL_MAX_SECTION_PLANES], sections[KNURL_MAX_SECTION_PLANES];
    kn_vec4 drawn_sections[KNURL_MAX_SECTION_PLANES];
    bool panes_by_face;        /* Otherwise by block. */
    kn_vec4 near_plane;        /* In clip space. */
    const kn_pyramid *pyramid; /* NULL if nothing occludes. */
} kn_culling;

/* instances.c: fills the renderer's draw list and the view's facet draws. */
knurl_status kn_cull(kn_culling *culling);

/* sighting.c */

kn_lens kn_object_lens(const kn_culling *culling, const knurl_object *object);

/* False if the instance is out of view, or wholly cut away. */
bool kn_sight_instance(const kn_culling *culling, const knurl_object *object, const kn_lens *object_lens,
                       uint32_t instance, kn_sighting *sighting, kn_lens *lens);

/* KN_OUT_OF_VIEW for a box that is wholly cut away, and KN_PARTLY_IN_VIEW for one that a plane may cut. */
kn_visibility kn_side_of_sections(const kn_culling *culling, const kn_lens *lens, const knurl_box *box);

/* As kn_lens_sees, but also out of view if it is cut away. */
static inline kn_visibility kn_sees(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                                    const knurl_box *box) {
    const kn_visibility visibility = kn_lens_sees(lens, box);
    if (!sighting->cut || visibility == KN_OUT_OF_VIEW)
        return visibility;
    return kn_side_of_sections(culling, lens, box) == KN_OUT_OF_VIEW ? KN_OUT_OF_VIEW : visibility;
}

/* Whether occluders hide all that is drawn for a footprint: lines, points and seals reach beyond it.
 * If so, the renderer is credited with about that many triangles saved. */
bool kn_is_occluded(const kn_culling *culling, kn_footprint footprint, double triangles);

/* Whether nothing within an extent can show: it is occluded, or falls between the samples. */
bool kn_is_unseen(const kn_culling *culling, const kn_screen *screen, const kn_extent *extent, double patches);

/* Above 1, patches are split: because their baked form is too coarse, or because only a part of them is in view and
 * the rest would take many triangles. */
double kn_strain(const kn_culling *culling, const kn_lens *lens, const kn_extent *extent, kn_visibility visibility);

static inline uint32_t kn_sighted_part_index(const kn_sighting *sighting) {
    return sighting->object->resident->baked->model->instances.items[sighting->instance].part;
}

static inline const kn_baked_part *kn_sighted_part(const kn_sighting *sighting) {
    return &sighting->object->resident->baked->parts[kn_sighted_part_index(sighting)];
}

static inline const kn_part *kn_sighted_model_part(const kn_sighting *sighting) {
    return &sighting->object->resident->baked->model->parts.items[kn_sighted_part_index(sighting)];
}

/* Whether the outsides of its facets and bodies run anticlockwise in the framebuffer. */
static inline bool kn_fronts_are_anticlockwise(const kn_culling *culling, const kn_sighting *sighting) {
    return ((culling->view->constants.view_code & KN_CODE_CLOCKWISE) != 0) ==
           (kn_matrix_determinant(&sighting->to_eye) > 0);
}

/* Whether the rasterizer may drop every triangle that faces away. */
static inline bool kn_shows_only_fronts(const kn_sighting *sighting) {
    return sighting->from_outside && kn_sighted_part(sighting)->closure == KN_ALL_SOLIDS;
}

/* occlusion.c: sets the pyramid, if drawing occluders is likely to pay. */
knurl_status kn_draw_occluders(kn_culling *culling);
/* After the view is culled. Occluders that saved less than they cost are not tried again for a few frames. */
void kn_judge_occluders(const kn_culling *culling);

/* coats.c */

/* Sets the sighting's opacity, and whether it is see-through or coated. */
void kn_judge_opacity(const kn_culling *culling, kn_sighting *sighting);

/* Gives a coated sighting one coat for each source of its part. */
knurl_status kn_list_coats(const kn_culling *culling, kn_sighting *sighting);

static inline kn_coat kn_plain_coat(const kn_sighting *sighting) {
    return (kn_coat){0, sighting->opacity};
}

static inline kn_coat kn_coat_of(const kn_culling *culling, const kn_sighting *sighting, uint32_t source) {
    return sighting->coated ? culling->renderer->coats.items[sighting->first_coat + source] : kn_plain_coat(sighting);
}

static inline bool kn_same_coat(kn_coat a, kn_coat b) {
    return a.color == b.color && a.opacity == b.opacity;
}

/* placement.c */

/* For the sighting's block, with the coordinates that `lens` sees, which are measured from `centre`. */
knurl_status kn_add_placement(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                              kn_vec3 centre, uint32_t leaf, kn_coat coat, uint32_t *placement);

/* For facets, which need no camera for levels: exactly one placement, right after the one before. Gives its number. */
knurl_status kn_add_facet_placement(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                                    kn_coat coat, uint32_t *instance);

/* The placements that a sighting has for its latest few coats. */
typedef struct kn_wardrobe {
    kn_coat coats[8];
    uint32_t placements[8], count;
} kn_wardrobe;

/* The slot for a coat's placement, which holds KNURL_NONE if it has none yet. */
uint32_t *kn_wardrobe_slot(kn_wardrobe *wardrobe, kn_coat coat);

/* panes.c */

/* Gives the see-through sightings their panes, which are empty. */
knurl_status kn_open_panes(kn_culling *culling);

/* `box` holds the item, and `item` needs only its run or its facets. */
knurl_status kn_add_to_pane(const kn_culling *culling, const kn_sighting *sighting, uint32_t source, bool far_side,
                            const knurl_box *box, kn_pane_item item);

/* All else lies on the kept side of a cap's plane, so a cap comes first or last. */
knurl_status kn_add_clear_cap(const kn_culling *culling, kn_run run, bool faces_eye);

/* Fills the view's clear draws. */
knurl_status kn_draw_panes(const kn_culling *culling);

/* pane_order.c: ranks the panes that hold something from back to front, from 1. */
knurl_status kn_rank_panes(const kn_culling *culling);

/* coated_facets.c: the triangles of a sighting that is see-through or coated. `draw` is as for a plain one. */
knurl_status kn_draw_coated_facets(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens,
                                   const kn_facet_eyes *eyes, kn_facet_draw draw);

/* facets.c: for all the renderer's sightings that have facets, before any other placement is added. */
knurl_status kn_draw_facets(const kn_culling *culling);

/* patches.c: the sighting's block, or what its facets leave of it. */
knurl_status kn_draw_patches(const kn_culling *culling, const kn_sighting *sighting);

/* caps.c: for the renderer's overlaid instances. */
knurl_status kn_draw_caps(const kn_culling *culling);
/* Faces must be cut just where their cap is traced, or a plane that grazes them leaves a slit between the two.
 * The first sets a sighting's ties; the second gives such a plane, in the part's coordinates less `centre`. */
void kn_tie_caps(const kn_culling *culling, const kn_lens *lens, kn_sighting *sighting);
kn_vec4 kn_capped_plane(const kn_culling *culling, const kn_sighting *sighting, uint32_t index, kn_vec3 centre);

/* strokes.c: the silhouettes of a sighting's block; and the highlighted edges and bodies' lines of an instance. */
knurl_status kn_draw_silhouettes(const kn_culling *culling, const kn_sighting *sighting);
knurl_status kn_draw_instance_strokes(const kn_culling *culling, const kn_sighting *sighting);

/* How the lines of a sighting fade, and where they go: to the renderer's strokes, which this empties. */
kn_outlook kn_outlook_of(const kn_culling *culling, const kn_sighting *sighting, const kn_lens *lens);

#endif
