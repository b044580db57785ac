/* Pipelines that report what the shaders computed, for holding a frame against the CPU. */
#ifndef KN_RENDER_PROBE_H
#define KN_RENDER_PROBE_H

#include "nurbs/nurbs.h"

#include <knurl/render.h>

typedef enum kn_probe_kind {
    KN_PROBE_NONE,
    /* The one colour attachment is R32G32B32A32_UINT, cleared to zero, and receives a kn_probe_pixel.
     * Bindings 0 and 1 of KNURL_HOST_SET are storage buffers for the evaluation and the vertex stage: a uint32 count
     * (cleared by the caller), 12 unused bytes, then a kn_probe_vertex for each vertex of a surface or curve
     * while there is room. The count goes on rising. Needs vertexPipelineStoresAndAtomics. */
    KN_PROBE_VERTICES
} kn_probe_kind;

enum {
    KN_PROBE_STAGES = 2
};

typedef enum kn_probe_role {
    KN_ROLE_SURFACE, /* Includes the strips that join the pieces of a split patch: the full tolerance holds. */
    KN_ROLE_SEAL,    /* The border along a shared edge; (u, v) lies on the face's boundary. */
    KN_ROLE_CURVE,
    KN_ROLE_POINT,
    KN_ROLE_BODY, /* (u, v) are the weights of a triangle's second and third corner. */
    KN_ROLE_CAP,  /* The item is the section plane, and v is 1 on the seal round it. */
    KN_ROLE_COUNT
} kn_probe_role;

/* Names one patch of one instance in one view. `placement` is never 0. */
typedef struct kn_probe_key {
    uint32_t placement, patch;
} kn_probe_key;

typedef struct kn_probe_pixel {
    kn_probe_key key;
    float uv[2]; /* At the pixel's centre, from 0 to 1 across the patch. */
} kn_probe_pixel;

typedef struct kn_probe_vertex {
    kn_probe_pixel at;
    float position[4]; /* x, y, z in the part's coordinates, less the patch's origin. */
    float normal[4];   /* Unit, in the part's coordinates, with the face's sense; zero for a curve. */
} kn_probe_vertex;

typedef struct kn_probe_patch {
    kn_probe_role role;
    const knurl_object *object;
    const knurl_model *model;
    uint32_t instance, part;
    uint32_t item;        /* The face or, for a curve or point, the wire; or the body. */
    uint32_t triangle;    /* Of that body. */
    kn_interval range[2]; /* The parameters that the patch spans; a curve has the first only. */
    kn_vec3 origin;
    kn_matrix to_world; /* From the part's coordinates. */
} kn_probe_patch;

/* Compiles nothing yet: a caller that sees each view before it draws pays only for what those need. */
knurl_status kn_pipeline_create(knurl_renderer *renderer, const knurl_pipeline_desc *desc, kn_probe_kind probe,
                                knurl_pipeline **pipeline);
/* `desc` is as it was, or has a compatible render pass. */
knurl_status kn_pipeline_fit(knurl_pipeline *pipeline, const knurl_pipeline_desc *desc, const knurl_view *view);

/* It then leaves colour only where it leaves depth. */
void kn_pipeline_omit_lines(knurl_pipeline *pipeline);

/* Has every prepare make all the facets that it wants, so that a frame does not depend on those before it. */
void kn_renderer_never_defer(knurl_renderer *renderer);

/* Draws the same triangles, in other pixels. */
void kn_view_move_viewport(knurl_view *view, const VkViewport *viewport);

/* False for a key that the view cannot have written. The view's objects must still exist. Any thread. */
bool kn_view_resolve(const knurl_view *view, kn_probe_key key, kn_probe_patch *patch);

/* The renderer's objects in the order they were added, or NULL past the last. */
const knurl_object *kn_renderer_object(const knurl_renderer *renderer, size_t index);
const knurl_baked *kn_object_baked(const knurl_object *object);
const knurl_object_desc *kn_object_desc(const knurl_object *object);
bool kn_object_shows_instance(const knurl_object *object, uint32_t instance);
bool kn_object_has_moved(const knurl_object *object);
/* As knurl_object_move_instances took it, to rounding. */
kn_matrix kn_object_move(const knurl_object *object, uint32_t instance);

#endif
