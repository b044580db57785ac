/* Choosing and opening the device. */
#include "viewer/gpu/gpu.h"

#include "common/console.h"
#include "common/os_calls.h"
#include "common/pipeline_cache.h"

#include <GLFW/glfw3.h>
#include <knurl/render.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_DEVICES = 32,
    MAX_QUEUE_FAMILIES = 32,
    MAX_INSTANCE_EXTENSIONS = 16
};

static const char *const VALIDATION_LAYER = "VK_LAYER_KHRONOS_validation";
static const char *const CACHE_NAME = "viewer.pipelines";

bool gpu_check(VkResult result, const char *action) {
    switch (result) {
    case VK_SUCCESS:
        return true;
    case VK_ERROR_OUT_OF_HOST_MEMORY:
        return console_check(KNURL_ERROR_OUT_OF_MEMORY, action);
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
        return console_check(KNURL_ERROR_OUT_OF_DEVICE_MEMORY, action);
    case VK_ERROR_DEVICE_LOST:
        return console_check(KNURL_ERROR_DEVICE_LOST, action);
    case VK_ERROR_INCOMPATIBLE_DRIVER:
        return console_error("cannot %s: no Vulkan device was found. %s", action, OS_DRIVER_ADVICE);
    case VK_ERROR_LAYER_NOT_PRESENT:
        return console_error("cannot %s: the validation layer is missing; %s", action, OS_VALIDATION_ADVICE);
    default:
        return console_error("cannot %s: Vulkan returned error %d", action, (int)result);
    }
}

static VKAPI_ATTR VkBool32 VKAPI_CALL on_validation_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                            VkDebugUtilsMessageTypeFlagsEXT type,
                                                            const VkDebugUtilsMessengerCallbackDataEXT *data,
                                                            void *user) {
    (void)severity;
    (void)type;
    atomic_fetch_add(&((gpu *)user)->validation_messages, 1);
    console_error("validation: %s", data->pMessage);
    return VK_FALSE;
}

static VkResult list_extensions(VkPhysicalDevice device, uint32_t *count, VkExtensionProperties *extensions) {
    return device ? vkEnumerateDeviceExtensionProperties(device, NULL, count, extensions)
                  : vkEnumerateInstanceExtensionProperties(NULL, count, extensions);
}

/* Whether the device has an extension; with VK_NULL_HANDLE, whether an instance can. */
static bool offers(VkPhysicalDevice device, const char *extension) {
    uint32_t count = 0;
    VkExtensionProperties *all = list_extensions(device, &count, NULL) >= 0 ? calloc(count + 1, sizeof *all) : NULL;
    bool found = false;
    if (all && list_extensions(device, &count, all) >= 0)
        for (uint32_t i = 0; i < count && !found; i++)
            found = strcmp(all[i].extensionName, extension) == 0;
    free(all);
    return found;
}

static bool create_instance(gpu *context, bool validate) {
    if (volkInitialize() != VK_SUCCESS)
        return console_error("no Vulkan device was found: the Vulkan loader is missing. %s", OS_DRIVER_ADVICE);
    uint32_t count = 0;
    const char **for_window = glfwGetRequiredInstanceExtensions(&count);
    if (!for_window || count + 3 > MAX_INSTANCE_EXTENSIONS)
        return console_error("no Vulkan device was found that can show a window. %s", OS_DRIVER_ADVICE);
    const char *extensions[MAX_INSTANCE_EXTENSIONS];
    memcpy(extensions, for_window, count * sizeof *extensions);
    /* The loader hides MoltenVK unless it is asked for such drivers. */
    const bool portability = offers(VK_NULL_HANDLE, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    if (portability)
        extensions[count++] = VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    extensions[count] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    extensions[count + 1] = VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME;

    const VkDebugUtilsMessengerCreateInfoEXT messenger = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity =
            VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = on_validation_message,
        .pUserData = context};
    const VkValidationFeatureEnableEXT synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT validation = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                                .pNext = &messenger,
                                                .enabledValidationFeatureCount = 1,
                                                .pEnabledValidationFeatures = &synchronization};
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .pApplicationName = "knurl",
                                           .apiVersion = knurl_get_requirements().api_version};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pNext = validate ? &validation : NULL,
                                       .flags = portability ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
                                       .pApplicationInfo = &application,
                                       .enabledLayerCount = validate ? 1 : 0,
                                       .ppEnabledLayerNames = &VALIDATION_LAYER,
                                       .enabledExtensionCount = validate ? count + 2 : count,
                                       .ppEnabledExtensionNames = extensions};
    if (!gpu_check(vkCreateInstance(&info, NULL, &context->instance), "start Vulkan"))
        return false;
    volkLoadInstanceOnly(context->instance);
    return !validate ||
           gpu_check(vkCreateDebugUtilsMessengerEXT(context->instance, &messenger, NULL, &context->messenger),
                     "listen to the validation layer");
}

static uint32_t find_queue_family(VkPhysicalDevice device, VkSurfaceKHR surface) {
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    uint32_t count = MAX_QUEUE_FAMILIES;
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families);
    for (uint32_t i = 0; i < count; i++) {
        VkBool32 presents = VK_FALSE;
        if (vkGetPhysicalDeviceSurfaceSupportKHR(device, i, surface, &presents) == VK_SUCCESS && presents &&
            (families[i].queueFlags & VK_QUEUE_GRAPHICS_BIT))
            return i;
    }
    return KNURL_NONE;
}

/* 0 for a device that will not do; otherwise the higher, the faster. */
static int rank_device(VkPhysicalDevice device, VkSurfaceKHR surface) {
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceFeatures features;
    vkGetPhysicalDeviceProperties(device, &properties);
    vkGetPhysicalDeviceFeatures(device, &features);
    if (!features.tessellationShader || properties.apiVersion < knurl_get_requirements().api_version ||
        find_queue_family(device, surface) == KNURL_NONE)
        return 0;
    const VkPhysicalDeviceType type = properties.deviceType;
    return type == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? 3 : type == VK_PHYSICAL_DEVICE_TYPE_CPU ? 1 : 2;
}

static bool choose_device(gpu *context, uint32_t wanted) {
    VkPhysicalDevice devices[MAX_DEVICES];
    uint32_t count = MAX_DEVICES;
    if (vkEnumeratePhysicalDevices(context->instance, &count, devices) < 0 || count == 0)
        return console_error("no Vulkan device was found. %s", OS_DRIVER_ADVICE);
    if (wanted != KNURL_NONE && wanted >= count)
        return console_error("there is no device %u; `knurl devices` lists them", wanted);
    int best = 0;
    for (uint32_t i = 0; i < count; i++) {
        const int rank = wanted == KNURL_NONE || wanted == i ? rank_device(devices[i], context->surface) : 0;
        if (rank > best) {
            best = rank;
            context->physical_device = devices[i];
        }
    }
    if (best == 0)
        return console_error("%s tessellation shaders and can show a window. %s",
                             wanted == KNURL_NONE ? "no Vulkan device has" : "choose a device that has",
                             OS_DRIVER_ADVICE);
    context->queue_family = find_queue_family(context->physical_device, context->surface);
    vkGetPhysicalDeviceProperties(context->physical_device, &context->properties);
    return true;
}

static bool create_device(gpu *context) {
    VkPhysicalDeviceFeatures supported;
    vkGetPhysicalDeviceFeatures(context->physical_device, &supported);
    context->features = knurl_get_requirements().features;
    context->features.pipelineStatisticsQuery = supported.pipelineStatisticsQuery;
    context->features.fillModeNonSolid = supported.fillModeNonSolid;

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueFamilyIndex = context->queue_family,
                                           .queueCount = 1,
                                           .pQueuePriorities = &priority};
    const char *extensions[4] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME, "VK_KHR_portability_subset"};
    uint32_t extension_count = offers(context->physical_device, extensions[1]) ? 2 : 1;
    const VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT generated = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVES_GENERATED_QUERY_FEATURES_EXT,
        .primitivesGeneratedQuery = VK_TRUE};
    context->counts_generated = offers(context->physical_device, VK_EXT_PRIMITIVES_GENERATED_QUERY_EXTENSION_NAME);
    if (context->counts_generated) {
        extensions[extension_count++] = VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME; /* Which the other depends on. */
        extensions[extension_count++] = VK_EXT_PRIMITIVES_GENERATED_QUERY_EXTENSION_NAME;
    }
    const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                     .pNext = context->counts_generated ? &generated : NULL,
                                     .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queue,
                                     .enabledExtensionCount = extension_count,
                                     .ppEnabledExtensionNames = extensions,
                                     .pEnabledFeatures = &context->features};
    if (!gpu_check(vkCreateDevice(context->physical_device, &info, NULL, &context->device), "open the Vulkan device"))
        return false;
    volkLoadDevice(context->device);
    vkGetDeviceQueue(context->device, context->queue_family, 0, &context->queue);
    return true;
}

/* Drivers ought to ignore another's data, but not all of them check. */
static bool cache_is_of(const VkPhysicalDeviceProperties *device, const void *data, size_t size) {
    VkPipelineCacheHeaderVersionOne own = {.headerSize = sizeof own,
                                           .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
                                           .vendorID = device->vendorID,
                                           .deviceID = device->deviceID};
    memcpy(own.pipelineCacheUUID, device->pipelineCacheUUID, VK_UUID_SIZE);
    return size >= sizeof own && memcmp(data, &own, sizeof own) == 0;
}

/* A cache only saves time, so the viewer goes on without one. */
static void open_pipeline_cache(gpu *context) {
    VkPipelineCacheCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO};
    size_t size;
    void *data = pipeline_cache_read(CACHE_NAME, &size);
    if (cache_is_of(&context->properties, data, size)) {
        info.initialDataSize = size;
        info.pInitialData = data;
    }
    if (vkCreatePipelineCache(context->device, &info, NULL, &context->pipeline_cache) != VK_SUCCESS)
        context->pipeline_cache = VK_NULL_HANDLE;
    free(data);
}

static void close_pipeline_cache(const gpu *context) {
    size_t size = 0;
    if (context->pipeline_cache && vkGetPipelineCacheData(context->device, context->pipeline_cache, &size, NULL) == 0) {
        void *data = malloc(size + 1);
        if (data && vkGetPipelineCacheData(context->device, context->pipeline_cache, &size, data) == VK_SUCCESS)
            pipeline_cache_write(CACHE_NAME, data, size);
        free(data);
    }
    vkDestroyPipelineCache(context->device, context->pipeline_cache, NULL);
}

bool gpu_create(gpu *context, GLFWwindow *window, uint32_t device_index, bool validate) {
    if (!create_instance(context, validate) ||
        !gpu_check(glfwCreateWindowSurface(context->instance, window, NULL, &context->surface), "draw in the window") ||
        !choose_device(context, device_index) || !create_device(context))
        return false;
    open_pipeline_cache(context);
    return gpu_lane_create(context, &context->lane);
}

void gpu_destroy(gpu *context) {
    if (context->device) {
        close_pipeline_cache(context);
        gpu_lane_destroy(context, &context->lane);
        vkDestroyDevice(context->device, NULL);
    }
    if (context->surface)
        vkDestroySurfaceKHR(context->instance, context->surface, NULL);
    if (context->messenger)
        vkDestroyDebugUtilsMessengerEXT(context->instance, context->messenger, NULL);
    if (context->instance)
        vkDestroyInstance(context->instance, NULL);
}
