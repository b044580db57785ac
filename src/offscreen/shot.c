#include "offscreen/shot.h"

#include "base/platform.h"
#include "base/reserved.h"
#include "base/status.h"

enum {
    DEFAULT_WIDTH = 1024,
    DEFAULT_HEIGHT = 768
};

static knurl_status check_size(const knurl_offscreen *context, uint32_t width, uint32_t height) {
    const uint32_t longest = context->adapter.info.max_image_size;
    const size_t most_bytes_a_pixel = sizeof(kn_probe_pixel);
    const uint64_t pixels = (uint64_t)width * height;
    if (width <= longest && height <= longest && pixels <= context->max_pixels &&
        pixels <= SIZE_MAX / most_bytes_a_pixel)
        return KNURL_OK;
    kn_report(&context->vk.reporter, KN_DIAG_IMAGE_TOO_LARGE, (kn_origin){0},
              "an image of %u by %u pixels is too large: the limits are %u a side on this device and %llu in all",
              width, height, longest, (unsigned long long)context->max_pixels);
    return KNURL_ERROR_LIMIT;
}

knurl_status kn_shot_frame(const knurl_offscreen *context, const knurl_frame_desc *desc, kn_shot *shot) {
    if (KN_RESERVED_SET(desc) || KN_RESERVED_SET(&desc->options) || KN_RESERVED_SET(desc->camera)) {
        kn_report(&context->vk.reporter, KN_DIAG_INVALID_USE, (kn_origin){0},
                  "a reserved field of the frame's descriptor or camera is not zero");
        return KNURL_ERROR_INVALID_ARGUMENT;
    }
    KN_TRY(context->broken);
    *shot = (kn_shot){.width = desc->width ? desc->width : DEFAULT_WIDTH,
                      .height = desc->height ? desc->height : DEFAULT_HEIGHT,
                      .bounds = knurl_renderer_bounds(context->renderer),
                      .setup = {.options = desc->options}};
    KN_TRY(check_size(context, shot->width, shot->height));
    shot->setup.viewport = (VkViewport){.width = (float)shot->width, .height = (float)shot->height, .maxDepth = 1};
    if (desc->options.tolerance == 0)
        shot->setup.options.tolerance = KNURL_DEFAULT_TOLERANCE;
    if (desc->options.line_width == 0)
        shot->setup.options.line_width = KNURL_DEFAULT_LINE_WIDTH;

    const knurl_fit_options fit = {.aspect = (double)shot->width / shot->height};
    if (desc->camera)
        shot->camera = *desc->camera;
    else
        KN_TRY(knurl_camera_fit(&shot->bounds, &fit, &shot->camera));
    KN_TRY(knurl_camera_view(&shot->camera, shot->setup.view));
    return knurl_camera_projection(&shot->camera, shot->width, shot->height, &shot->bounds, true,
                                   shot->setup.projection);
}

static VkViewport nudged(VkViewport viewport, uint32_t nudge) {
    const uint32_t pair = (nudge - 1) / 2;
    const double angle = 2 * KN_PI * pair / KN_NUDGES, length = nudge % 2 ? KN_NUDGE : -KN_NUDGE;
    const float shrinkage = (float)nudge / (512 * KN_NUDGES);
    viewport.x += (float)(length * cos(angle));
    viewport.y += (float)(length * sin(angle));
    viewport.width -= shrinkage;
    viewport.height -= viewport.height > 0 ? shrinkage : -shrinkage;
    return viewport;
}

knurl_status kn_shot_prepare(knurl_offscreen *context, kn_shot *shot, const knurl_pipeline *const *pipelines,
                             uint32_t pipeline_count) {
    knurl_view_desc desc = shot->setup;
    desc.pipelines = pipelines;
    desc.pipeline_count = pipeline_count;
    KN_TRY(knurl_renderer_prepare(context->renderer, context->commands, &desc, &shot->view));
    if (shot->nudge > 0) {
        const VkViewport viewport = nudged(desc.viewport, shot->nudge);
        kn_view_move_viewport(shot->view, &viewport);
    }
    return KNURL_OK;
}

knurl_status kn_shot_begin(knurl_offscreen *context, kn_shot *shot, const knurl_pipeline *const *pipelines,
                           uint32_t pipeline_count) {
    const VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                           .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    KN_TRY(knurl_renderer_begin_frame(context->renderer, 0));
    KN_TRY(KN_DRIVER_CALL(&context->vk, BeginCommandBuffer, context->commands, &info));
    knurl_status status = kn_shot_prepare(context, shot, pipelines, pipeline_count);
    const double start = kn_seconds();
    for (uint32_t p = 0; p < pipeline_count && status == KNURL_OK; p++)
        status = kn_target_fit(context, pipelines[p], shot->view);
    shot->compiling_seconds = kn_seconds() - start;
    /* A prepare that failed may have recorded some uploads, which the renderer now takes as done. */
    if (status != KNURL_OK)
        KN_TRY(kn_shot_finish(context, shot));
    return status;
}

void kn_shot_draw(knurl_offscreen *context, const kn_shot *shot, kn_target_kind kind, const knurl_pipeline *pipeline) {
    static const VkClearValue zeros[2] = {0};
    const kn_target *target = &context->targets[kind];
    const VkRenderPassBeginInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                        .renderPass = target->render_pass,
                                        .framebuffer = target->framebuffer,
                                        .renderArea = {.extent = {shot->width, shot->height}},
                                        .clearValueCount = KN_COUNT_OF(zeros),
                                        .pClearValues = zeros};
    context->vk.CmdBeginRenderPass(context->commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    knurl_view_draw_stage(shot->view, context->commands, pipeline, KNURL_STAGE_OPAQUE);
    knurl_view_draw_stage(shot->view, context->commands, pipeline, KNURL_STAGE_SEE_THROUGH);
    context->vk.CmdEndRenderPass(context->commands);
}

void kn_shot_copy(knurl_offscreen *context, const kn_shot *shot, const kn_backed_image *image,
                  VkImageAspectFlags aspect, const kn_backed_buffer *copy) {
    const VkBufferImageCopy region = {.imageSubresource = {.aspectMask = aspect, .layerCount = 1},
                                      .imageExtent = {shot->width, shot->height, 1}};
    context->vk.CmdCopyImageToBuffer(context->commands, image->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                     copy->buffer, 1, &region);
}

void kn_shot_barrier(knurl_offscreen *context, VkPipelineStageFlags from, VkAccessFlags written,
                     VkPipelineStageFlags to, VkAccessFlags accessed) {
    const VkMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER, .srcAccessMask = written, .dstAccessMask = accessed};
    context->vk.CmdPipelineBarrier(context->commands, from, to, 0, 1, &barrier, 0, NULL, 0, NULL);
}

static knurl_status submit_and_wait(knurl_offscreen *context) {
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &context->commands};
    KN_TRY(KN_DRIVER_CALL(&context->vk, EndCommandBuffer, context->commands));
    KN_TRY(KN_DRIVER_CALL(&context->vk, QueueSubmit, context->queue, 1, &submit, VK_NULL_HANDLE));
    return KN_DRIVER_CALL(&context->vk, QueueWaitIdle, context->queue);
}

knurl_status kn_shot_finish(knurl_offscreen *context, kn_shot *shot) {
    kn_shot_barrier(context, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT, VK_PIPELINE_STAGE_HOST_BIT,
                    VK_ACCESS_HOST_READ_BIT);
    const double start = kn_seconds();
    context->broken = submit_and_wait(context);
    shot->waited_seconds = kn_seconds() - start;
    return context->broken;
}

double kn_shot_distance(const kn_shot *shot, double depth) {
    const double *p = shot->setup.projection;
    return depth == 0 ? 0 : (depth * p[15] - p[14]) / (depth * p[11] - p[10]);
}
