/* The structures behind the renderer's handles, and what its files ask of each other. */
#ifndef KN_RENDER_RENDERER_H
#define KN_RENDER_RENDERER_H

#include "bake/split.h"
#include "render/draw_list.h"
#include "render/facet_cache.h"
#include "render/probe.h"
#include "render/section_cache.h"
#include "render/shortcuts.h"
#include "sight/pyramid.h"

/* The push constants of <knurl/glsl/bindings.glsl>. */
typedef struct kn_draw_constants {
    float half_viewport[2];
    float cull_scale[2]; /* The viewport with its margin, over the viewport. */
    float near_w;
    float tolerance;
    float pixel_size; /* In eye space, at w = 1. */
    float line_width;
    float depth_slope;  /* Without perspective, how depth changes with distance; else 0. */
    float depth_offset; /* With perspective, the part of clip-space depth that does not grow with w. */
    uint32_t view_code; /* The bits of a fragment's code that the view decides. */
    uint32_t ribbon_mask;
    uint32_t fixed_grid[2];
    uint32_t first_run, run_count;
    float gain_slope[2], gain_floor; /* As kn_optics has them. */
    float middle_gain;               /* Pixels for a step across the view, as a share of the most for any step. */
    uint32_t first_extra, section_count;
    float smooth_strength;
} kn_draw_constants;

/* An instance of an object in which some have moved. */
typedef struct kn_moved_instance {
    kn_matrix placements[2]; /* Part to model: the current one, and the one before the frame `moved_for`. */
    uint64_t moved_for;
    uint32_t current;
    uint32_t place; /* In the hierarchy. */
} kn_moved_instance;

typedef struct kn_item_styles {
    knurl_item_style *items;
    uint32_t count;
    bool has_areas, has_edges, see_through;
} kn_item_styles;

struct knurl_object {
    knurl_renderer *renderer;
    kn_resident *resident;
    knurl_object_desc desc;
    kn_matrix transform;
    kn_matrix earlier_transform; /* Before the frame `moved_for`. */
    uint64_t moved_for;
    /* One of each for each instance, or NULL. */
    knurl_instance_style *styles;
    kn_item_styles *item_styles;
    kn_moved_instance *moved;
    kn_extent_tree moved_boxes;
    uint64_t boxes_revision; /* Of the baked model. */
};

struct knurl_pipeline {
    knurl_renderer *renderer;
    VkPipelineLayout layout;
    VkPipeline variants[KN_VARIANT_COUNT];
    kn_probe_kind probe;
    knurl_mode mode;
    uint32_t samples;
    bool has_color, has_lines, reversed_depth;
    bool shows_through; /* The host blends its opaque faces, so nothing is hidden. */
    bool blends;        /* Lines and see-through faces can be laid over its colour. */
    knurl_fill fill;
    bool retired;
    uint32_t waits_for; /* Then, a bit for each frame slot that may still use it. */
};

/* What a placement of a view stands for. */
typedef struct kn_site {
    const knurl_object *object;
    uint32_t placement, instance;
    uint32_t block;
    uint32_t leaf;  /* Among the view's, or KNURL_NONE for the block's own patches. */
    uint32_t plane; /* Of a cap, or KNURL_NONE. */
} kn_site;

typedef struct kn_drawn_leaf {
    kn_interval range[2];
    kn_vec3 centre;
    uint32_t source;
} kn_drawn_leaf;

/* One instanced draw of the triangles or the lines of facets. */
typedef struct kn_facet_draw {
    kn_draw_variant variant;
    bool
        picked; /* Its indices are in the view's buffer. Otherwise triangles have theirs in `buffer`, and lines none. */
    VkDescriptorSet patches, facets;
    VkBuffer buffer;
    uint32_t start; /* Of the facets in that buffer, in quads. */
    uint32_t first_index, index_count, vertex_offset, first_instance, instance_count;
    uint32_t after; /* In the see-through stage, how many of its other draws come before it. */
} kn_facet_draw;

typedef KN_ARRAY(kn_facet_draw) kn_facet_draws;

/* What a view makes of a face's or body's look. */
typedef struct kn_coat {
    uint32_t color; /* Packed; 0 keeps the one that it has. */
    float opacity;
} kn_coat;

/* One block of an instance that is in sight. */
typedef struct kn_sighting {
    const knurl_object *object;
    uint32_t instance, block;
    kn_matrix to_eye;                     /* From the part less its origin, for the camera that decides levels. */
    kn_vec4 eye;                          /* In the part; zero unless it is seen from outside. */
    double share;                         /* Of the tolerance, for triangles against the surface. */
    bool cut;                             /* By a section plane. */
    bool from_outside;                    /* Nothing lays its solids open, so their backs cannot show. */
    bool see_through;                     /* Some of it is. */
    bool coated;                          /* Its faces and bodies have coats of their own. */
    float opacity;                        /* Of all else. */
    float ties[KNURL_MAX_SECTION_PLANES]; /* If it is cut and capped: how much deeper than they lie, in the part. */
    uint32_t first_coat, first_pane;      /* Among the renderer's. */
    uint32_t next;                        /* In its group. */
    kn_facet_entry *facets;
} kn_sighting;

typedef struct kn_facet_group {
    uint32_t first, last, count; /* Sightings. */
    uint32_t next;               /* Of the same facets. */
    kn_draw_variant variant;
    uint32_t direction;
    bool sampled; /* It has one member, whose triangles are tested against the samples. */
} kn_facet_group;

typedef struct kn_occluder_choice {
    kn_sighting sighting;
    double nearest, seconds, merit;
    uint32_t order;
} kn_occluder_choice;

/* What is drawn as one in the see-through stage: the near or the far side of a face, or of all of a block. */
typedef struct kn_pane {
    const kn_sighting *sighting; /* NULL while nothing is in it. */
    uint32_t source;             /* Or KNURL_NONE. */
    uint32_t rank;
    knurl_box box;
} kn_pane;

/* A run or a draw of facets in a pane. */
typedef struct kn_pane_item {
    uint32_t pane, rank, order;
    kn_run run; /* Empty for facets. */
    kn_facet_draw facets;
} kn_pane_item;

typedef KN_ARRAY(kn_buffer) kn_buffers;

/* Belongs to a frame slot, and is used again when the slot comes round. */
struct knurl_view {
    knurl_renderer *renderer;
    kn_buffer staging, storage;
    kn_buffers uploads; /* Staging for the models that its prepare copied. */
    kn_draws draws;
    kn_facet_draws facet_draws;
    kn_draws clear_draws; /* These two are in the order of their panes. */
    kn_facet_draws clear_facet_draws;
    VkDeviceSize index_offset; /* In its own buffer. */
    kn_shortcuts shortcuts;
    KN_ARRAY(VkDescriptorSet) sets; /* By a draw's page. */
    KN_ARRAY(kn_site) sites;        /* In the order of their placements. */
    KN_ARRAY(kn_drawn_leaf) leaves;
    kn_draw_constants constants;
    VkViewport viewport;
    VkRect2D scissor;
    knurl_view_statistics statistics;
};

typedef struct kn_frame_slot {
    KN_ARRAY(knurl_view *) views;
    size_t used;
} kn_frame_slot;

/* One stretch of a baked model or of facets on its way to a page. */
typedef struct kn_copy {
    const kn_chunk *chunk; /* Read from the quad `first`; or NULL, */
    uint32_t first;
    const void *from; /* and then this is. */
    VkBuffer to;
    VkBufferCopy region;
    uint32_t staging; /* Among the view's uploads. */
} kn_copy;

struct knurl_renderer {
    knurl_allocator allocator;
    kn_device device;
    VkPipelineCache pipeline_cache;
    knurl_tasks tasks;
    kn_pages pages;
    kn_facet_cache facets;
    VkPipelineLayout evaluation_layout;
    VkPipeline evaluation;
    KN_ARRAY(kn_resident *) residents;
    KN_ARRAY(knurl_object *) objects;
    KN_ARRAY(knurl_pipeline *) pipelines;
    kn_frame_slot slots[KNURL_MAX_FRAMES_IN_FLIGHT];
    uint32_t slot_count, slot;
    bool frame_begun;
    uint64_t frame; /* Counts those that had a view, from 1. */
    bool frame_has_view;
    bool has_seen_ahead; /* Some view had something in front of its eye. */
    bool warned_of_handedness, warned_of_depth;
    kn_section_cache sections;

    /* Working memory of a prepare. */
    kn_draw_list draw_list;
    kn_workspace workspace;
    kn_splitter splitter;
    KN_ARRAY(kn_copy) copies;
    KN_ARRAY(kn_sighting) sightings;
    KN_ARRAY(kn_sighting) overlaid; /* Instances that may have caps, highlighted edges or the lines of bodies. */
    KN_ARRAY(kn_coat) coats;
    KN_ARRAY(kn_pane) panes;
    KN_ARRAY(kn_pane_item) pane_items;
    kn_strokes strokes;
    kn_arena scratch;
    KN_ARRAY(kn_facet_group) groups;
    KN_ARRAY(kn_occluder_choice) occluders;
    kn_pyramid pyramid;
    double occlusion_gain;       /* Seconds that the present view's occluders have saved, less their cost. */
    uint32_t occlusion_rests[4]; /* Frames for which a view goes without them. */
};

/* The cameras of one view; they differ only while the tessellation is frozen. */
typedef struct kn_cameras {
    kn_optics optics, level_optics;
    kn_matrix view, level_view;
    bool frozen;
} kn_cameras;

/* renderer.c: a bit for each slot whose frame has views. */
uint32_t kn_busy_slots(const knurl_renderer *renderer);

/* upload.c: places new models; then stages them, all edits and new facets; then records those copies and the view's
 * own. */
knurl_status kn_place_models(knurl_renderer *renderer);
knurl_status kn_stage_uploads(knurl_view *view);
void kn_record_uploads(const knurl_view *view, VkCommandBuffer commands);

/* evaluation.c: makes the compute pipeline unless it is there; evaluates the facets that have just been copied. */
knurl_status kn_evaluation_prepare(knurl_renderer *renderer);
void kn_record_evaluation(const knurl_renderer *renderer, VkCommandBuffer commands);
void kn_evaluation_free(const knurl_renderer *renderer);

/* record.c: a bit for each kn_draw_variant whose Vulkan pipeline a view takes. */
uint64_t kn_variants_needed(const knurl_view *view, const knurl_pipeline *pipeline);

/* pipeline.c: false for a kind of draw that a pipeline leaves out. */
bool kn_pipeline_draws(const knurl_pipeline *pipeline, kn_draw_variant variant);

/* mistakes.c: warns, once for a renderer, of what is allowed but seldom meant. */
void kn_check_handedness(knurl_renderer *renderer, const kn_cameras *cameras, knurl_object *const *objects,
                         size_t count);
void kn_check_depth_test(const knurl_view *view, const knurl_pipeline *pipeline);

/* motion.c */

/* The number of the frame that will first show a change made now. */
static inline uint64_t kn_coming_frame(const knurl_renderer *renderer) {
    return renderer->frame + renderer->frame_has_view;
}

/* Part to model. */
static inline const kn_matrix *kn_object_placement(const knurl_object *object, uint32_t instance) {
    return object->moved ? &object->moved[instance].placements[object->moved[instance].current]
                         : &object->resident->baked->model->instances.items[instance].transform;
}

/* Part to world, as it was in the frame before. */
kn_matrix kn_previous_placement(const knurl_object *object, uint32_t instance);

/* The boxes of its instances where they stand. Refresh them first, for the model may have been edited. */
static inline const kn_extent_tree *kn_object_boxes(const knurl_object *object) {
    return object->moved ? &object->moved_boxes : &object->resident->baked->instances;
}

void kn_refresh_boxes(knurl_object *object);

/* pipeline.c and view.c: free at once. */
void kn_pipeline_free(knurl_pipeline *pipeline);
void kn_view_free(knurl_view *view);

/* view.c: lets go of what the view needed only while its frame was in flight. */
void kn_view_recycle(knurl_view *view);

#endif
