/* Recording into a host's command buffers. knurl never submits, waits, or touches a queue.
 *
 * Each frame:  knurl_renderer_begin_frame     once the slot's earlier work is known to be done
 *              knurl_renderer_prepare         for each view, outside a render pass
 *              knurl_view_draw                inside the host's pass
 *
 * Submit every command buffer that a prepare recorded into, on one queue, in the order of the calls.
 * A renderer and what belongs to it need one thread at a time; separate renderers share nothing. */
#ifndef KNURL_RENDER_H
#define KNURL_RENDER_H

#include "scene.h"
#include "view.h"

#include <vulkan/vulkan_core.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KNURL_MAX_FRAMES_IN_FLIGHT 8

/* The descriptor set that a host's fragment shader may use; knurl binds sets 0 and 1. */
#define KNURL_HOST_SET 2

typedef struct knurl_pipeline knurl_pipeline;
typedef struct knurl_view knurl_view;

typedef struct knurl_requirements {
    uint32_t api_version;              /* The lowest for the instance and the device. */
    VkPhysicalDeviceFeatures features; /* Enable these on the device. No extension is needed. */
    uint64_t reserved[8];
} knurl_requirements;

typedef struct knurl_buffer {
    VkBuffer buffer; /* Bound to memory. */
    void *mapped;    /* For a host-visible request: its first byte, mapped and coherent while the buffer lives. */
    void *handle;    /* The host's own, such as a VmaAllocation. */
} knurl_buffer;

/* All zero means one vkAllocateMemory for each of a few large buffers. */
typedef struct knurl_buffer_allocator {
    /* Makes a buffer in device-local memory or, if asked, in host-visible and coherent memory. */
    VkResult (*create)(void *user, const VkBufferCreateInfo *info, bool host_visible, knurl_buffer *buffer);
    void (*destroy)(void *user, const knurl_buffer *buffer);
    void *user;
    uint64_t reserved[4];
} knurl_buffer_allocator;

typedef struct knurl_renderer_desc {
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    /* What the device was created with, so that a missing feature can be named. NULL checks only what it supports. */
    const VkPhysicalDeviceFeatures *enabled_features;
    uint32_t frames_in_flight; /* Default 2. */
    knurl_draw_splitting draw_splitting;
    knurl_allocator allocator;
    const VkAllocationCallbacks *vulkan_allocator; /* Copied. */
    knurl_buffer_allocator buffer_allocator;
    VkPipelineCache pipeline_cache; /* Borrowed for the renderer's life. */
    knurl_tasks tasks;              /* Compiles pipelines side by side; without `run`, no thread is started. */
    knurl_diagnostic_fn on_diagnostic;
    void *user;
    uint64_t reserved[8];
} knurl_renderer_desc;

typedef enum knurl_pipeline_flag {
    KNURL_PIPELINE_NO_DEPTH_WRITE = 1,
    /* For `fragment_code`: the first colour attachment holds a colour that can be blended. See-through faces are then
     * blended by the alpha that the shader writes, and knurl draws its lines there. The modes with lines imply it.
     * Other attachments are left alone meanwhile, which needs the independentBlend feature. */
    KNURL_PIPELINE_BLENDABLE = 2
} knurl_pipeline_flag;

/* The parts of a view, in the order that they must be drawn. */
typedef enum knurl_stage {
    KNURL_STAGE_OPAQUE = 0,
    KNURL_STAGE_SEE_THROUGH = 1 /* From back to front. Writes no depth where it is blended. */
} knurl_stage;

typedef struct knurl_pipeline_desc {
    VkRenderPass render_pass; /* VK_NULL_HANDLE for dynamic rendering, which the host must have enabled. */
    uint32_t subpass;
    /* The colour attachments, in either kind of pass; none for a depth-only pass. The built-in shading writes the
     * first, and with more than one it needs the independentBlend feature. */
    const VkFormat *color_formats;
    uint32_t color_count;
    VkFormat depth_format;         /* For dynamic rendering. */
    VkFormat stencil_format;       /* For dynamic rendering. */
    VkSampleCountFlagBits samples; /* Default 1, at most 16. */
    bool reversed_depth;           /* Nearer is greater. */
    bool encode_srgb;              /* For a UNORM target shown as sRGB. Otherwise the output is linear. */
    bool surface_maps;             /* Evaluate colour, texture and normal maps, at some cost for each fragment. */
    knurl_mode mode;
    knurl_fill fill;
    /* SPIR-V that replaces the built-in shading; see <knurl/glsl/fragment.glsl>. The size is in bytes. */
    const uint32_t *fragment_code;
    size_t fragment_code_size;
    VkDescriptorSetLayout host_set_layout; /* For KNURL_HOST_SET, if that shader has resources. */
    /* One for each colour attachment, in place of knurl's own: no blending for opaque faces, and "over" for those that
     * are see-through. Either may be NULL. */
    KNURL_WORD(const VkPipelineColorBlendAttachmentState *, opaque_blend);
    KNURL_WORD(const VkPipelineColorBlendAttachmentState *, see_through_blend);
    float depth_bias_constant, depth_bias_slope; /* As in VkPipelineRasterizationStateCreateInfo. */
    uint64_t flags;                              /* knurl_pipeline_flag */
    uint64_t reserved[4];
} knurl_pipeline_desc;

typedef struct knurl_view_desc {
    double view[16];       /* World to eye: affine, right-handed, looking down -z. */
    double projection[16]; /* Eye to Vulkan's clip space, with depth from 0 to 1 either way round. */
    VkViewport viewport;   /* The height may be negative. Depths that are both 0 mean 0 to 1. */
    VkRect2D scissor;      /* Default: the viewport. */
    knurl_view_options options;
    /* Levels and culling follow these instead when the projection is not all zero, which freezes the tessellation. */
    double frozen_view[16];
    double frozen_projection[16];
    knurl_object *const *objects; /* May be NULL only if the count is 0. */
    uint32_t object_count;        /* Must be 0 without `only_listed`. */
    bool only_listed;             /* Draw `objects`, even if there are none, rather than all the renderer's. */
    /* All those that will draw the view. Listing them lets it take the shortcuts of knurl_view_flag, which make
     * assemblies many times faster, and draw silhouettes and the model's own transparency. Its prepare may then bind a
     * compute pipeline, with sets and push constants, so the queue must offer that, and its draws change the index
     * buffer and vertex buffers 0 and 1 too. */
    KNURL_WORD(const knurl_pipeline *const *, pipelines);
    uint32_t pipeline_count;
    uint32_t reserved_32;
    /* For motion vectors: NULL, or 16 numbers that take the world to the clip space of the frame before. */
    KNURL_WORD(const double *, previous_world_to_clip);
    uint64_t reserved[5];
} knurl_view_desc;

/* Any thread. */
KNURL_API knurl_requirements knurl_get_requirements(void);

/* The Vulkan handles are borrowed for the renderer's life. The caller destroys the result. */
KNURL_API knurl_status knurl_renderer_create(const knurl_renderer_desc *desc, knurl_renderer **renderer);

/* Frees the renderer with its objects and pipelines. The device must be done with its work. NULL is allowed. */
KNURL_API void knurl_renderer_destroy(knurl_renderer *renderer);

/* Compiles what one kind of target and look needs. The renderer owns the result. */
KNURL_API knurl_status knurl_pipeline_create(knurl_renderer *renderer, const knurl_pipeline_desc *desc,
                                             knurl_pipeline **pipeline);

/* Gives a pipeline up early. Safe while frames that use it are in flight. NULL is allowed. */
KNURL_API void knurl_pipeline_destroy(knurl_pipeline *pipeline);

/* For binding KNURL_HOST_SET before a draw. The pipeline owns it. */
KNURL_API VkPipelineLayout knurl_pipeline_layout(const knurl_pipeline *pipeline);

/* Starts a frame in a slot below frames_in_flight. The device must be done with the last frame of that slot:
 * its views end here, and what only it still used is freed. */
KNURL_API knurl_status knurl_renderer_begin_frame(knurl_renderer *renderer, uint32_t slot);

/* Culls for one view and records its uploads and barriers, outside a render pass. The renderer owns the view,
 * which can be drawn any number of times in this frame. After a failure the command buffer is still valid. */
KNURL_API knurl_status knurl_renderer_prepare(knurl_renderer *renderer, VkCommandBuffer commands,
                                              const knurl_view_desc *desc, knurl_view **view);

/* Records the view's draws inside a pass that fits the pipeline. Changes the bound graphics pipeline,
 * descriptor sets 0 and 1, push constants, viewport and scissor. Records nothing with another renderer's pipeline. */
KNURL_API void knurl_view_draw(knurl_view *view, VkCommandBuffer commands, const knurl_pipeline *pipeline);

/* The same in two steps, so that the host can draw its own opaque geometry between them. Without a colour attachment
 * knurl_view_draw leaves the see-through stage out, and this call writes its depth. */
KNURL_API void knurl_view_draw_stage(knurl_view *view, VkCommandBuffer commands, const knurl_pipeline *pipeline,
                                     knurl_stage stage);

/* Valid as long as the view is. */
KNURL_API knurl_view_statistics knurl_view_get_statistics(const knurl_view *view);

#ifdef __cplusplus
}
#endif
#endif
