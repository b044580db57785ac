/* One view of the scene, from a frame's descriptor to finished commands. */
#ifndef KN_OFFSCREEN_SHOT_H
#define KN_OFFSCREEN_SHOT_H

#include "offscreen/context.h"

enum {
    KN_NUDGES = 16
};

/* Pixels. */
#define KN_NUDGE (1.0 / 128)

typedef struct kn_shot {
    uint32_t width, height;
    knurl_camera camera;
    knurl_box bounds;      /* Of the visible objects. */
    knurl_view_desc setup; /* Its tolerance and line width are never left to default. */
    knurl_view *view;      /* From kn_shot_begin until the context's next one. */
    /* 0, or which way the image is moved by KN_NUDGE, from 1 to KN_NUDGES: each even one is opposite to the one before.
     * It also shrinks by up to 1/512 of a pixel, so that every vertex is rounded afresh. */
    uint32_t nudge;
    double compiling_seconds;
    double waited_seconds; /* For the device, in kn_shot_finish. */
} kn_shot;

static inline size_t kn_shot_pixels(const kn_shot *shot) {
    return (size_t)shot->width * shot->height;
}

/* Checks the size and the camera, and fills in the defaults. */
knurl_status kn_shot_frame(const knurl_offscreen *context, const knurl_frame_desc *desc, kn_shot *shot);

/* Within a command buffer that is begun. */
knurl_status kn_shot_prepare(knurl_offscreen *context, kn_shot *shot, const knurl_pipeline *const *pipelines,
                             uint32_t pipeline_count);

/* Starts the command buffer and prepares the view. After success, kn_shot_finish must follow. */
knurl_status kn_shot_begin(knurl_offscreen *context, kn_shot *shot, const knurl_pipeline *const *pipelines,
                           uint32_t pipeline_count);

/* Records a pass that clears the target to zero and draws the view. */
void kn_shot_draw(knurl_offscreen *context, const kn_shot *shot, kn_target_kind kind, const knurl_pipeline *pipeline);

/* Records the copy of an image that a pass has left. */
void kn_shot_copy(knurl_offscreen *context, const kn_shot *shot, const kn_backed_image *image,
                  VkImageAspectFlags aspect, const kn_backed_buffer *copy);

void kn_shot_barrier(knurl_offscreen *context, VkPipelineStageFlags from, VkAccessFlags written,
                     VkPipelineStageFlags to, VkAccessFlags accessed);

/* Submits and waits; the host can then read the copies. */
knurl_status kn_shot_finish(knurl_offscreen *context, kn_shot *shot);

/* The distance along the view direction for a value of the depth buffer; 0 for the background. */
double kn_shot_distance(const kn_shot *shot, double depth);

#endif
