/* A frame's own pass drops its samples once they are resolved, so this one has attachments that a shader can read. */
#include "offscreen/verify/sample_pass.h"

#include "base/status.h"

enum {
    DEPTH,
    COLOR,
    GATHERED,
    ATTACHMENTS = GATHERED
};

static const VkFormat FORMATS[KN_SAMPLE_IMAGES] = {KN_DEPTH_FORMAT, VK_FORMAT_R8G8B8A8_SRGB,
                                                   VK_FORMAT_R32G32B32A32_SFLOAT};

static knurl_status create_render_pass(const knurl_offscreen *context, VkSampleCountFlagBits samples,
                                       VkRenderPass *render_pass) {
    VkAttachmentDescription attachments[ATTACHMENTS];
    for (uint32_t i = 0; i < ATTACHMENTS; i++)
        attachments[i] = (VkAttachmentDescription){.format = FORMATS[i],
                                                   .samples = samples,
                                                   .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                   .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                   .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                                   .finalLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){COLOR, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
        .pDepthStencilAttachment = &(VkAttachmentReference){DEPTH, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL}};
    const VkPipelineStageFlags drawing = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                               reading = VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT;
    const VkAccessFlags writes = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    const VkSubpassDependency dependencies[] = {
        {VK_SUBPASS_EXTERNAL, 0, reading, drawing, 0, writes, 0},
        {0, VK_SUBPASS_EXTERNAL, drawing, reading, writes, VK_ACCESS_SHADER_READ_BIT, 0}};
    const VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .pAttachments = attachments,
                                         .attachmentCount = ATTACHMENTS,
                                         .pSubpasses = &subpass,
                                         .subpassCount = 1,
                                         .pDependencies = dependencies,
                                         .dependencyCount = KN_COUNT_OF(dependencies)};
    return KN_DRIVER_CALL(&context->vk, CreateRenderPass, context->device, &info, NULL, render_pass);
}

static knurl_status back_image(const knurl_offscreen *context, kn_backed_image *image) {
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties memory;
    context->vk.GetImageMemoryRequirements(context->device, image->image, &needs);
    context->vk.GetPhysicalDeviceMemoryProperties(context->adapter.handle, &memory);
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    /* Vulkan promises a device-local type for every such image. */
    for (uint32_t i = memory.memoryTypeCount; i-- > 0;)
        if ((needs.memoryTypeBits >> i & 1) &&
            (memory.memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT))
            info.memoryTypeIndex = i;
    KN_TRY(KN_DRIVER_CALL(&context->vk, AllocateMemory, context->device, &info, NULL, &image->memory));
    return KN_DRIVER_CALL(&context->vk, BindImageMemory, context->device, image->image, image->memory, 0);
}

static knurl_status create_image(const knurl_offscreen *context, kn_target_shape shape, uint32_t index,
                                 kn_backed_image *image) {
    static const VkImageUsageFlags usages[KN_SAMPLE_IMAGES] = {
        VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT,
        VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT,
        VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .format = FORMATS[index],
                                    .usage = usages[index],
                                    .samples = index == GATHERED ? VK_SAMPLE_COUNT_1_BIT : shape.samples,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .extent = {shape.width, shape.height, 1},
                                    .mipLevels = 1,
                                    .arrayLayers = 1};
    KN_TRY(KN_DRIVER_CALL(&context->vk, CreateImage, context->device, &info, NULL, &image->image));
    KN_TRY(back_image(context, image));
    const VkImageViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .format = FORMATS[index],
        .image = image->image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .subresourceRange = {index == DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    return KN_DRIVER_CALL(&context->vk, CreateImageView, context->device, &view, NULL, &image->view);
}

static void free_images(knurl_offscreen *context, kn_sample_pass *pass) {
    context->vk.DestroyFramebuffer(context->device, pass->framebuffer, NULL);
    pass->framebuffer = VK_NULL_HANDLE;
    for (uint32_t i = 0; i < KN_SAMPLE_IMAGES; i++)
        kn_backed_image_free(context, &pass->images[i]);
}

static knurl_status shape_images(knurl_offscreen *context, kn_sample_pass *pass, kn_target_shape shape) {
    if (pass->framebuffer && pass->shape.width == shape.width && pass->shape.height == shape.height)
        return KNURL_OK;
    free_images(context, pass);
    pass->shape = shape;
    for (uint32_t i = 0; i < KN_SAMPLE_IMAGES; i++)
        KN_TRY(create_image(context, shape, i, &pass->images[i]));
    kn_sample_reader_bind(context, &pass->reader, pass->images);
    const VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                          .attachmentCount = ATTACHMENTS,
                                          .pAttachments =
                                              (VkImageView[]){pass->images[DEPTH].view, pass->images[COLOR].view},
                                          .renderPass = pass->render_pass,
                                          .layers = 1,
                                          .width = shape.width,
                                          .height = shape.height};
    return KN_DRIVER_CALL(&context->vk, CreateFramebuffer, context->device, &info, NULL, &pass->framebuffer);
}

/* Makes whatever is missing, so a failure can be tried again. */
static knurl_status complete(knurl_offscreen *context, kn_sample_pass *pass, VkSampleCountFlagBits samples,
                             const kn_shot *shot) {
    if (!pass->reader.pipeline) {
        kn_sample_reader_close(context, &pass->reader);
        KN_TRY(kn_sample_reader_open(context, samples, &pass->reader));
    }
    if (!pass->render_pass)
        KN_TRY(create_render_pass(context, samples, &pass->render_pass));
    KN_TRY(shape_images(context, pass, (kn_target_shape){shot->width, shot->height, samples}));
    return kn_backed_buffer_reserve(context, kn_shot_pixels(shot) * KN_MOST_SAMPLES * sizeof(float),
                                    VK_BUFFER_USAGE_TRANSFER_DST_BIT, &pass->copy);
}

static knurl_status record(knurl_offscreen *context, const kn_sample_pass *pass, const knurl_pipeline_desc *look,
                           kn_shot *shot) {
    knurl_pipeline *pipeline = pass->pipelines[look->reversed_depth];
    kn_pipeline_omit_lines(pipeline);
    KN_TRY(kn_shot_prepare(context, shot, (const knurl_pipeline *[]){pipeline}, 1));
    KN_TRY(kn_pipeline_fit(pipeline, look, shot->view));
    const float farthest = look->reversed_depth ? 0 : 1;
    const VkClearValue cleared[ATTACHMENTS] = {[DEPTH].depthStencil.depth = farthest};
    const VkRenderPassBeginInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                        .renderPass = pass->render_pass,
                                        .framebuffer = pass->framebuffer,
                                        .renderArea.extent = {shot->width, shot->height},
                                        .clearValueCount = ATTACHMENTS,
                                        .pClearValues = cleared};
    context->vk.CmdBeginRenderPass(context->commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    knurl_view_draw(shot->view, context->commands, pipeline);
    context->vk.CmdEndRenderPass(context->commands);
    kn_sample_reader_record(context, &pass->reader, shot, pass->images[GATHERED].image, farthest);
    kn_shot_copy(context, shot, &pass->images[GATHERED], VK_IMAGE_ASPECT_COLOR_BIT, &pass->copy);
    return KNURL_OK;
}

knurl_status kn_sample_pass_draw(knurl_offscreen *context, kn_sample_pass *pass, VkSampleCountFlagBits samples,
                                 bool reversed_depth, kn_shot *shot) {
    KN_TRY(complete(context, pass, samples, shot));
    const knurl_pipeline_desc look = {.render_pass = pass->render_pass,
                                      .color_formats = &FORMATS[COLOR],
                                      .color_count = 1,
                                      .samples = samples,
                                      .reversed_depth = reversed_depth};
    if (!pass->pipelines[reversed_depth])
        KN_TRY(kn_pipeline_create(context->renderer, &look, KN_PROBE_NONE, &pass->pipelines[reversed_depth]));
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    KN_TRY(knurl_renderer_begin_frame(context->renderer, 0));
    KN_TRY(KN_DRIVER_CALL(&context->vk, BeginCommandBuffer, context->commands, &begin));
    const knurl_status status = record(context, pass, &look, shot);
    /* Also after a failure: the renderer takes whatever uploads it has recorded as done. */
    KN_TRY(kn_shot_finish(context, shot));
    return status;
}

void kn_sample_pass_free(knurl_offscreen *context, kn_sample_pass *pass) {
    free_images(context, pass);
    kn_backed_buffer_free(context, &pass->copy);
    for (size_t i = 0; i < KN_COUNT_OF(pass->pipelines); i++)
        knurl_pipeline_destroy(pass->pipelines[i]);
    context->vk.DestroyRenderPass(context->device, pass->render_pass, NULL);
    kn_sample_reader_close(context, &pass->reader);
    *pass = (kn_sample_pass){0};
}
