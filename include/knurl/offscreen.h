/* Rendering to memory on a device of knurl's own, and holding a frame against the CPU. Needs no Vulkan header.
 *
 * Unlike <knurl/render.h>, these calls submit work and wait for it. A context and its renderer need one thread
 * at a time; separate contexts share nothing. Images run from the top row down, with no padding. */
#ifndef KNURL_OFFSCREEN_H
#define KNURL_OFFSCREEN_H

#include "camera.h"
#include "scene.h"
#include "view.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Width times height, unless a context's descriptor says otherwise. */
#define KNURL_DEFAULT_MAX_PIXELS (UINT64_C(1) << 26)

typedef struct knurl_offscreen knurl_offscreen;

typedef enum knurl_device_kind {
    KNURL_DEVICE_OTHER = 0,
    KNURL_DEVICE_INTEGRATED = 1,
    KNURL_DEVICE_DISCRETE = 2,
    KNURL_DEVICE_VIRTUAL = 3,
    KNURL_DEVICE_CPU = 4
} knurl_device_kind;

typedef struct knurl_device_info {
    char name[256];
    char driver[256]; /* Name and version; empty if the driver does not say. */
    uint32_t index;   /* In the order of vkEnumeratePhysicalDevices, from 0. */
    knurl_device_kind kind;
    uint32_t api_version[3]; /* Major, minor and patch. */
    uint32_t sample_counts;  /* Bit n is set when 2^n samples work. */
    uint32_t max_image_size; /* Pixels, in width and in height. */
    bool usable;             /* It has Vulkan 1.1, a graphics queue and tessellation shaders. */
    bool best;               /* The one that a context takes by default. */
    uint64_t reserved[8];
} knurl_device_info;

typedef struct knurl_offscreen_desc {
    bool choose_device; /* Take `device_index` rather than the best device. */
    uint32_t device_index;
    /* Runs Vulkan's validation layer, synchronization checks included, and fails if it is not installed.
     * Each of its messages becomes a "validation-message" diagnostic. */
    bool validate;
    knurl_draw_splitting draw_splitting;
    /* From knurl_offscreen_pipeline_cache in an earlier run. Data of another device or driver is ignored.
     * Drivers trust what follows a valid header, so guard stored bytes against damage, with a checksum for instance. */
    const void *pipeline_cache;
    size_t pipeline_cache_size;
    uint64_t max_pixels; /* Larger images are refused; default KNURL_DEFAULT_MAX_PIXELS. */
    /* A PFN_vkGetInstanceProcAddr, cast, to use in place of the system's Vulkan loader. */
    void (*get_instance_proc_addr)(void);
    knurl_allocator allocator;
    knurl_tasks tasks; /* For compiling pipelines and for verifying. */
    knurl_diagnostic_fn on_diagnostic;
    void *user;
    uint64_t reserved[8];
} knurl_offscreen_desc;

typedef struct knurl_frame_desc {
    /* NULL shows every visible object in a three-quarter view. Near and far planes are chosen to cut nothing. */
    const knurl_camera *camera;
    uint32_t width, height; /* Default 1024 by 768. */
    uint32_t samples;       /* Default 4; 1 and 4 work on every device. */
    knurl_mode mode;
    knurl_fill fill;
    knurl_view_options options;
    /* At the top and at the bottom. Default: a soft light gradient; the first alone gives a plain colour. */
    knurl_color background[2];
    bool transparent;  /* No background: alpha is coverage, and colours are not multiplied by it. */
    bool read_depth;   /* Fill the frame's `depth` too. */
    bool no_read_back; /* Only draw and measure; the frame has no images. */
    uint64_t reserved[8];
} knurl_frame_desc;

/* The context owns the images, which last until its next render, capture or verify. */
typedef struct knurl_frame {
    uint32_t width, height;
    const uint8_t *color; /* Red, green, blue and alpha, sRGB-encoded. */
    const float *depth;   /* At each pixel's centre, the distance along the view direction; 0 for background. */
    /* All primitives sent to the rasterizer, seals, lines and the segments of curves included; 0 if the device cannot
     * count. */
    uint64_t triangles;
    /* The device's time for the pass, clearing and resolving included, uploads and read-back not. Software devices
     * finish compiling a pipeline when it first draws, so time a second frame. */
    double device_seconds;
    double host_seconds; /* For culling and recording, and for staging whatever was uploaded. */
    knurl_view_statistics statistics;
    uint64_t reserved[8];
} knurl_frame;

typedef enum knurl_drawn_kind {
    KNURL_DRAWN_SURFACE = 0,
    KNURL_DRAWN_SEAL = 1, /* The thin border that closes pinholes along an edge between faces. */
    KNURL_DRAWN_CURVE = 2,
    KNURL_DRAWN_POINT = 3,
    KNURL_DRAWN_BODY = 4, /* A mesh body; (u, v) are the weights of a triangle's second and third corner. */
    KNURL_DRAWN_CAP = 5   /* Its item is the section plane. */
} knurl_drawn_kind;

/* What a vertex or a pixel shows. */
typedef struct knurl_drawn_point {
    const knurl_object *object; /* NULL for nothing. */
    knurl_drawn_kind kind;
    uint32_t instance, part;
    uint32_t item; /* The part's face or, for a curve or a point, its wire; or its body. */
    double uv[2];  /* In the parameters of the original surface; a curve has the first only. */
    uint64_t reserved[2];
} knurl_drawn_point;

/* One vertex that a shader evaluated from control points. A vertex of a trimmed face may lie outside its loops. */
typedef struct knurl_captured_vertex {
    knurl_drawn_point at;
    double position[3]; /* In the part's coordinates. */
    double normal[3];   /* Likewise; unit, with the face's sense, and zero for a curve. */
    uint64_t reserved[2];
} knurl_captured_vertex;

/* docs/verifying.md defines each measure. Distances in pixels are from a pixel's centre. */
typedef struct knurl_verify_report {
    bool passed; /* No pixel, sample, vertex or normal is past its limit, and there is no crack. */

    uint64_t pixels_checked; /* All that show something: faces, seals, curves and points. */
    uint64_t failed_pixels;  /* Of those, the ones past their limit. */
    double max_error_px;     /* Of faces, trimming included, and of mesh bodies. The limit is the view's tolerance. */
    uint64_t seal_pixels;
    double max_seal_error_px; /* Beyond the model's own gap at that edge. The limit is twice the tolerance. */
    uint64_t curve_pixels;
    double max_curve_error_px; /* Beyond the width of the line or point. The limit is the tolerance. */
    uint32_t worst_pixel[2];   /* Column and row of the pixel that is nearest to its limit, or farthest past it. */
    knurl_drawn_point worst;   /* What it shows. */

    uint64_t rays_cast;
    uint64_t crack_pixels;   /* They show the background, or something farther, where the exact model covers them. */
    uint32_t first_crack[2]; /* Column and row. */

    uint64_t vertices_checked;
    double max_vertex_error;   /* In world units. */
    double vertex_error_limit; /* A millionth of the diagonal of the scene's bounds. */
    double max_normal_error_degrees;
    double normal_error_limit_degrees;

    /* Red, green, blue and alpha: blue for no error to yellow at the limit, red past it, magenta for a crack,
     * grey if unsteady. The context owns it, as it does a frame's images. */
    const uint8_t *heat_map;
    uint32_t width, height;

    /* Of the built-in shading. Only knurl_verifier_check fills these. */
    uint64_t samples_checked; /* All that were drawn, but for those of pixels that have failed already. */
    uint64_t stray_samples;   /* Of those, the ones that no exact point lies near. */
    uint64_t crack_samples;
    uint32_t first_failed_sample[2]; /* The column and row of its pixel. */

    /* Pixels that were past their limit, at their centre or at a sample, by the device's own rounding: the error did
     * not come back when the same triangles were drawn again. They fail nothing, and no measure above includes them. */
    uint64_t unsteady_pixels;
    uint64_t reserved[3];
} knurl_verify_report;

/* Stores up to `capacity` devices and counts them all. Of the descriptor it uses the loader, the allocator and the
 * diagnostics. With no loader or no device it returns KNURL_ERROR_NO_DEVICE and says what to install. Any thread. */
KNURL_API knurl_status knurl_list_devices(const knurl_offscreen_desc *desc, knurl_device_info *devices,
                                          uint32_t capacity, uint32_t *count);

/* Makes a Vulkan instance, a device and a renderer. The caller destroys the result. Any thread. */
KNURL_API knurl_status knurl_offscreen_create(const knurl_offscreen_desc *desc, knurl_offscreen **offscreen);

/* Frees the context with its renderer and that renderer's objects. NULL is allowed. */
KNURL_API void knurl_offscreen_destroy(knurl_offscreen *offscreen);

/* For the calls of <knurl/scene.h>. The context owns it. */
KNURL_API knurl_renderer *knurl_offscreen_renderer(knurl_offscreen *offscreen);

/* The device in use. Any thread. */
KNURL_API knurl_device_info knurl_offscreen_device(const knurl_offscreen *offscreen);

/* Draws the renderer's objects and waits. Targets and pipelines are kept for later frames.
 * The context can be used again after a failure, unless that came from running the commands, as a lost device
 * does: then every later frame returns the same status, and the context can only be destroyed. */
KNURL_API knurl_status knurl_offscreen_render(knurl_offscreen *offscreen, const knurl_frame_desc *desc,
                                              knurl_frame *frame);

/* The vertices that the device computes for the view, in no fixed order; some may come more than once. Those
 * that face away or are covered are included, and a mesh body's are not. The context
 * owns them, as it does a frame's images. Of the descriptor it uses the camera, the size and the options.
 * The device needs vertexPipelineStoresAndAtomics. */
KNURL_API knurl_status knurl_offscreen_capture(knurl_offscreen *offscreen, const knurl_frame_desc *desc,
                                               const knurl_captured_vertex **vertices, size_t *count);

/* Holds the view's vertices, pixels and coverage against the original NURBS in double precision. A frame that misses
 * its limits gives KNURL_OK and a report that has not passed. Uses and needs what knurl_offscreen_capture does.
 * <knurl/verify.h> also checks the samples of the built-in shading, and takes an engine's matrices. */
KNURL_API knurl_status knurl_offscreen_verify(knurl_offscreen *offscreen, const knurl_frame_desc *desc,
                                              knurl_verify_report *report);

/* The compiled pipelines, to store and hand to a later context. The context owns the bytes, which last until
 * this is called again. */
KNURL_API knurl_status knurl_offscreen_pipeline_cache(knurl_offscreen *offscreen, const void **data, size_t *size);

#ifdef __cplusplus
}
#endif
#endif
