#include "viewer/gpu/canvas.h"

#include "common/console.h"

#include <string.h>

static const VkFormat COLOR_FORMAT = VK_FORMAT_R8G8B8A8_SRGB, DEPTH_FORMAT = VK_FORMAT_D32_SFLOAT;

enum {
    COLOR_ATTACHMENT,
    DEPTH_ATTACHMENT,
    RESOLVE_ATTACHMENT, /* Absent with one sample. */
    DRAWING_STAGES = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT |
                     VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT,
    DRAWING_WRITES = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
    DRAWING_READS = VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT
};

static bool is_multisampled(const canvas *target) {
    return target->samples != VK_SAMPLE_COUNT_1_BIT;
}

static VkAttachmentDescription describe_attachment(VkFormat format, VkSampleCountFlagBits samples,
                                                   VkImageLayout final_layout) {
    const bool kept = final_layout == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    return (VkAttachmentDescription){.format = format,
                                     .samples = samples,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .storeOp = kept ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                     .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                     .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                     .finalLayout = final_layout};
}

static bool create_pass(canvas *target) {
    const VkAttachmentReference color = {COLOR_ATTACHMENT, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    const VkAttachmentReference depth = {DEPTH_ATTACHMENT, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
    const VkAttachmentReference resolve = {RESOLVE_ATTACHMENT, color.layout};
    const VkImageLayout shown = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    VkAttachmentDescription attachments[] = {
        describe_attachment(COLOR_FORMAT, target->samples, is_multisampled(target) ? color.layout : shown),
        describe_attachment(DEPTH_FORMAT, target->samples, depth.layout),
        describe_attachment(COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT, shown)};
    attachments[RESOLVE_ATTACHMENT].loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    const VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                          .pColorAttachments = &color,
                                          .pResolveAttachments = is_multisampled(target) ? &resolve : NULL,
                                          .pDepthStencilAttachment = &depth};
    const VkSubpassDependency dependencies[] = {{.srcSubpass = VK_SUBPASS_EXTERNAL,
                                                 .srcStageMask = DRAWING_STAGES | VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                                 .dstStageMask = DRAWING_STAGES,
                                                 .srcAccessMask = DRAWING_WRITES,
                                                 .dstAccessMask = DRAWING_WRITES | DRAWING_READS},
                                                {.dstSubpass = VK_SUBPASS_EXTERNAL,
                                                 .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                                 .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                                 .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                                 .dstAccessMask = VK_ACCESS_SHADER_READ_BIT}};
    const VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = is_multisampled(target) ? 3 : 2,
                                         .pAttachments = attachments,
                                         .subpassCount = 1,
                                         .pSubpasses = &subpass,
                                         .dependencyCount = COUNT_OF(dependencies),
                                         .pDependencies = dependencies};
    return gpu_check(vkCreateRenderPass(target->context->device, &info, NULL, &target->pass), "make a render pass");
}

bool canvas_create(canvas *target, const gpu *context, uint32_t samples) {
    *target = (canvas){.context = context, .samples = (VkSampleCountFlagBits)samples};
    const knurl_renderer_desc renderer = {.get_instance_proc_addr = vkGetInstanceProcAddr,
                                          .instance = context->instance,
                                          .physical_device = context->physical_device,
                                          .device = context->device,
                                          .enabled_features = &context->features,
                                          .frames_in_flight = CANVAS_SLOTS,
                                          .pipeline_cache = context->pipeline_cache,
                                          .on_diagnostic = console_on_diagnostic};
    const VkQueryPoolCreateInfo queries = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                           .queryType = context->counts_generated
                                                            ? VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT
                                                            : VK_QUERY_TYPE_PIPELINE_STATISTICS,
                                           .queryCount = CANVAS_SLOTS,
                                           .pipelineStatistics = VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT};
    return console_check(knurl_renderer_create(&renderer, &target->renderer), "start the renderer") &&
           create_pass(target) && gpu_lane_create(context, &target->lanes[0]) &&
           gpu_lane_create(context, &target->lanes[1]) &&
           (!(context->counts_generated || context->features.pipelineStatisticsQuery) ||
            gpu_check(vkCreateQueryPool(context->device, &queries, NULL, &target->queries), "count triangles"));
}

static void destroy_images(canvas *target) {
    vkDestroyFramebuffer(target->context->device, target->framebuffer, NULL);
    target->framebuffer = VK_NULL_HANDLE;
    gpu_image_destroy(target->context, &target->color);
    gpu_image_destroy(target->context, &target->multisampled);
    gpu_image_destroy(target->context, &target->depth);
}

void canvas_destroy(canvas *target) {
    if (!target->context)
        return;
    destroy_images(target);
    knurl_renderer_destroy(target->renderer);
    for (size_t i = 0; i < CANVAS_SLOTS; i++)
        gpu_lane_destroy(target->context, &target->lanes[i]);
    vkDestroyQueryPool(target->context->device, target->queries, NULL);
    vkDestroyRenderPass(target->context->device, target->pass, NULL);
}

bool canvas_resize(canvas *target, VkExtent2D size) {
    const gpu *context = target->context;
    const VkImageUsageFlags drawn = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    destroy_images(target);
    target->size = size;
    if (!gpu_image_create(context, size, COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT,
                          drawn | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT, &target->color) ||
        !gpu_image_create(context, size, DEPTH_FORMAT, target->samples, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                          &target->depth) ||
        (is_multisampled(target) &&
         !gpu_image_create(context, size, COLOR_FORMAT, target->samples, drawn, &target->multisampled)))
        return false;
    const VkImageView views[] = {is_multisampled(target) ? target->multisampled.view : target->color.view,
                                 target->depth.view, target->color.view};
    return gpu_framebuffer_create(context, target->pass, views, is_multisampled(target) ? 3 : 2, size,
                                  &target->framebuffer);
}

const knurl_pipeline *canvas_pipeline(canvas *target, knurl_mode mode, knurl_fill fill) {
    knurl_pipeline **pipeline = &target->pipelines[mode][fill];
    const knurl_pipeline_desc desc = {.render_pass = target->pass,
                                      .color_formats = &COLOR_FORMAT,
                                      .color_count = 1,
                                      .samples = target->samples,
                                      .reversed_depth = true,
                                      .mode = mode,
                                      .fill = fill};
    if (!*pipeline)
        console_check(knurl_pipeline_create(target->renderer, &desc, pipeline), "compile the shaders");
    return *pipeline;
}

static void record_pass(const canvas *target, uint32_t slot, VkExtent2D area, knurl_view *view,
                        const knurl_pipeline *pipeline) {
    VkCommandBuffer commands = target->lanes[slot].commands;
    const VkClearValue clear[] = {{.color = {{0}}}, {.depthStencil = {0}}};
    const VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                         .renderPass = target->pass,
                                         .framebuffer = target->framebuffer,
                                         .renderArea.extent = area,
                                         .clearValueCount = COUNT_OF(clear),
                                         .pClearValues = clear};
    if (target->queries) {
        vkCmdResetQueryPool(commands, target->queries, slot, 1);
        vkCmdBeginQuery(commands, target->queries, slot, 0);
    }
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    knurl_view_draw(view, commands, pipeline);
    vkCmdEndRenderPass(commands);
    if (target->queries)
        vkCmdEndQuery(commands, target->queries, slot);
}

bool canvas_record(canvas *target, uint32_t slot, const knurl_view_desc *desc, const knurl_pipeline *pipeline) {
    const gpu_lane *lane = &target->lanes[slot];
    knurl_view *view = NULL;
    knurl_view_desc listed = *desc;
    listed.pipelines = &pipeline;
    listed.pipeline_count = 1;
    if (!gpu_begin_commands(target->context, lane) ||
        !console_check(knurl_renderer_begin_frame(target->renderer, slot), "start a frame") ||
        !console_check(knurl_renderer_prepare(target->renderer, lane->commands, &listed, &view), "draw the model"))
        return false;
    record_pass(target, slot, (VkExtent2D){(uint32_t)desc->viewport.width, (uint32_t)desc->viewport.height}, view,
                pipeline);
    target->statistics[slot] = knurl_view_get_statistics(view);
    return true;
}

bool canvas_cost(const canvas *target, uint32_t slot, frame_cost *cost) {
    const gpu *context = target->context;
    *cost = (frame_cost){.view = target->statistics[slot], .triangles_counted = target->queries != VK_NULL_HANDLE};
    return !target->queries ||
           gpu_check(vkGetQueryPoolResults(context->device, target->queries, slot, 1, sizeof cost->triangles,
                                           &cost->triangles, sizeof cost->triangles,
                                           VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
                     "count triangles");
}

static void record_copy(const canvas *target, VkBuffer buffer) {
    VkCommandBuffer commands = target->context->lane.commands;
    VkImageMemoryBarrier image = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                  .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT,
                                  .oldLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                  .newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                  .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .image = target->color.image,
                                  .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0,
                         NULL, 1, &image);
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {target->size.width, target->size.height, 1}};
    vkCmdCopyImageToBuffer(commands, image.image, image.newLayout, buffer, 1, &region);

    image.dstAccessMask = VK_ACCESS_SHADER_READ_BIT;
    image.oldLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    image.newLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    const VkMemoryBarrier to_host = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 1,
                         &image);
}

bool canvas_read(const canvas *target, uint8_t *pixels) {
    const gpu *context = target->context;
    const size_t size = (size_t)4 * target->size.width * target->size.height;
    gpu_buffer copy = {0};
    bool done = gpu_buffer_create(context, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT, &copy) &&
                gpu_begin_commands(context, &context->lane);
    if (done) {
        record_copy(target, copy.buffer);
        done = gpu_submit_commands(context, &context->lane, VK_NULL_HANDLE, VK_NULL_HANDLE) &&
               gpu_wait(context, &context->lane);
    }
    if (done)
        memcpy(pixels, copy.mapped, size);
    gpu_buffer_destroy(context, &copy);
    return done;
}
