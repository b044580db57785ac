/* The viewer's own Vulkan device, with one queue. Failures are reported on the console. */
#ifndef APP_VIEWER_GPU_GPU_H
#define APP_VIEWER_GPU_GPU_H

#include <stdatomic.h>
#include <stdbool.h>
#include <volk.h>

struct GLFWwindow;

/* One command buffer, to record while the device runs another. */
typedef struct gpu_lane {
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence fence; /* Signalled unless `commands` is running. */
} gpu_lane;

typedef struct gpu {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    atomic_uint validation_messages;
    VkSurfaceKHR surface;
    VkPhysicalDevice physical_device;
    VkPhysicalDeviceProperties properties;
    bool counts_generated;             /* It can count triangles before any are culled. */
    VkPhysicalDeviceFeatures features; /* Those enabled. */
    uint32_t queue_family;
    VkDevice device;
    VkQueue queue;
    gpu_lane lane; /* For all but the model. */
    VkPipelineCache pipeline_cache;
} gpu;

typedef struct gpu_image {
    VkImage image;
    VkDeviceMemory memory;
    VkImageView view;
} gpu_image;

/* Host-visible and coherent. */
typedef struct gpu_buffer {
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *mapped;
} gpu_buffer;

/* True for success; otherwise says "cannot `action`" and why. */
bool gpu_check(VkResult result, const char *action);

/* `device_index` is as in `knurl devices`, or KNURL_NONE for the best one that can show the window.
 * Every create function here leaves something that its destroy function takes, even when it fails. */
bool gpu_create(gpu *context, struct GLFWwindow *window, uint32_t device_index, bool validate);
void gpu_destroy(gpu *context);

bool gpu_lane_create(const gpu *context, gpu_lane *lane);
void gpu_lane_destroy(const gpu *context, const gpu_lane *lane);

/* Waits for the lane's last submission, then starts recording. */
bool gpu_begin_commands(const gpu *context, const gpu_lane *lane);

/* Colour output waits for `wait`. Both semaphores may be VK_NULL_HANDLE. */
bool gpu_submit_commands(const gpu *context, const gpu_lane *lane, VkSemaphore wait, VkSemaphore signal);
bool gpu_wait(const gpu *context, const gpu_lane *lane);

bool gpu_view_create(const gpu *context, VkImage image, VkFormat format, VkImageView *view);
bool gpu_image_create(const gpu *context, VkExtent2D size, VkFormat format, VkSampleCountFlagBits samples,
                      VkImageUsageFlags usage, gpu_image *image);
void gpu_image_destroy(const gpu *context, gpu_image *image);

bool gpu_buffer_create(const gpu *context, VkDeviceSize size, VkBufferUsageFlags usage, gpu_buffer *buffer);
void gpu_buffer_destroy(const gpu *context, gpu_buffer *buffer);

bool gpu_framebuffer_create(const gpu *context, VkRenderPass pass, const VkImageView *views, uint32_t view_count,
                            VkExtent2D size, VkFramebuffer *framebuffer);

#endif
