/* The viewer's window and its loop. */
#include "commands.h"
#include "viewer/viewer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    WINDOW_WIDTH = 1280, /* In points. */
    WINDOW_HEIGHT = 800
};

static const double NOTE_SECONDS = 3;
static const char *const DEFAULT_FILE = "builtin:showcase";

void viewer_dismiss(viewer *app) {
    app->overlay_changed |= app->message.text != NULL;
    free(app->message.text);
    app->message = (notice){.expiry = INFINITY};
}

void viewer_notify(viewer *app, knurl_severity severity, const char *format, ...) {
    viewer_dismiss(app);
    va_list arguments;
    va_start(arguments, format);
    app->message = (notice){text_format_list(format, arguments), severity,
                            severity == KNURL_SEVERITY_NOTE ? system_seconds() + NOTE_SECONDS : INFINITY};
    va_end(arguments);
    if (app->message.text)
        text_sanitize(app->message.text);
    app->overlay_changed = true;
}

double viewer_input_time(const viewer *app) {
    return system_seconds() - app->seconds_drawing;
}

static void on_resize(GLFWwindow *window, int width, int height) {
    viewer *app = glfwGetWindowUserPointer(window);
    app->chain.out_of_date |= (uint32_t)width != app->chain.size.width || (uint32_t)height != app->chain.size.height;
    app->overlay_changed = true;
}

static void on_refresh(GLFWwindow *window) {
    ((viewer *)glfwGetWindowUserPointer(window))->overlay_changed = true;
}

static void on_iconify(GLFWwindow *window, int iconified) {
    if (!iconified)
        on_refresh(window);
}

static void on_scale(GLFWwindow *window, float horizontal, float vertical) {
    viewer *app = glfwGetWindowUserPointer(window);
    app->ui.scale = fminf(fmaxf(fmaxf(horizontal, vertical), 0.75F), 6);
    if (app->chosen->view.options.line_width == 0)
        app->view.options.line_width = app->ui.scale > 1 ? KNURL_DEFAULT_LINE_WIDTH * app->ui.scale : 0;
    frame_show_parts(app, app->show_parts);
    app->model_changed = true;
}

static void on_drop(GLFWwindow *window, int count, const char **paths) {
    if (count > 0)
        documents_open(glfwGetWindowUserPointer(window), paths, (size_t)count);
}

static bool report_window_failure(void) {
    const char *cause = NULL;
    glfwGetError(&cause);
    return console_error("cannot open a window (%s); `knurl render FILE -o OUT.png` needs no display",
                         cause ? cause : "no cause was given");
}

static bool open_window(viewer *app) {
    if (!glfwInit())
        return report_window_failure();
    const uint32_t *size = app->view.size;
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, size[0] == 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "knurl");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "knurl");
    app->window = glfwCreateWindow(size[0] ? (int)size[0] : WINDOW_WIDTH, size[1] ? (int)size[1] : WINDOW_HEIGHT,
                                   "knurl", NULL, NULL);
    if (!app->window)
        return report_window_failure();
    glfwSetWindowUserPointer(app->window, app);
    glfwSetFramebufferSizeCallback(app->window, on_resize);
    glfwSetWindowRefreshCallback(app->window, on_refresh);
    glfwSetWindowIconifyCallback(app->window, on_iconify);
    glfwSetWindowContentScaleCallback(app->window, on_scale);
    glfwSetDropCallback(app->window, on_drop);
    controls_listen(app);
    pointer_listen(app);
    float horizontal, vertical;
    glfwGetWindowContentScale(app->window, &horizontal, &vertical);
    on_scale(app->window, horizontal, vertical);
    return true;
}

static bool open_device(viewer *app) {
    if (!gpu_create(&app->device, app->window, app->chosen->device, app->chosen->validate))
        return false;
    if (app->device.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU)
        system_keep_all_memory();
    app->ui.shapes = &app->paint.shapes;
    return swapchain_create(&app->chain, &app->device) &&
           canvas_create(&app->target, &app->device, app->view.samples, app->chosen->tasks.worker_count) &&
           painter_create(&app->paint, &app->device, app->chain.pass) && frame_resize(app);
}

static bool wants_frame(const viewer *app) {
    int width, height;
    glfwGetFramebufferSize(app->window, &width, &height);
    return (app->model_changed || app->overlay_changed) && width > 0 && height > 0 &&
           !glfwGetWindowAttrib(app->window, GLFW_ICONIFIED);
}

static void run_loop(viewer *app) {
    while (!app->failed && !glfwWindowShouldClose(app->window)) {
        double wait_seconds = documents_update(app);
        pointer_update(app);
        if (system_seconds() >= app->message.expiry)
            viewer_dismiss(app);
        const double start = system_seconds();
        if (!app->failed && wants_frame(app))
            app->failed = !frame_show(app);
        app->seconds_drawing += system_seconds() - start;
        wait_seconds = fmin(wait_seconds, app->message.expiry - system_seconds());
        if (wait_seconds > 0 && !wants_frame(app))
            glfwWaitEventsTimeout(wait_seconds);
        else
            glfwPollEvents();
    }
}

static void close_viewer(viewer *app) {
    /* A load may take a moment to notice that it is cancelled. */
    if (app->window)
        glfwHideWindow(app->window);
    if (app->device.device)
        vkDeviceWaitIdle(app->device.device);
    documents_close(app);
    viewer_dismiss(app);
    painter_destroy(&app->paint);
    canvas_destroy(&app->target);
    swapchain_destroy(&app->chain);
    gpu_destroy(&app->device);
    glfwTerminate();
}

/* A mistyped name is better answered in the terminal at once than in an empty window. */
static bool files_exist(const options *chosen) {
    for (size_t i = 0; i < chosen->file_count; i++)
        if (strncmp(chosen->files[i], "builtin:", strlen("builtin:")) != 0 && !system_exists(chosen->files[i]))
            return console_error("%s: %s", chosen->files[i], strerror(errno));
    return true;
}

exit_status run_view(const options *chosen) {
    if (!files_exist(chosen))
        return EXIT_FAILED;
    viewer app = {.chosen = chosen,
                  .density = 1,
                  .view = chosen->view,
                  .nav = {.size = {WINDOW_WIDTH, WINDOW_HEIGHT}, .shown = {{.low = {1}}, &app.world, &app.view}},
                  .section_axis = -1,
                  .selected.row = KNURL_NONE,
                  .message.expiry = INFINITY};
    navigation_start(&app.nav, &chosen->camera);
    app.failed = !open_window(&app);
    if (!app.failed) {
        /* The files load while the device starts. */
        documents_open(&app, chosen->file_count ? (const char *const *)chosen->files : &DEFAULT_FILE,
                       chosen->file_count ? chosen->file_count : 1);
        app.failed = !open_device(&app);
    }
    run_loop(&app);
    const bool done = !app.failed && (app.world.count > 0 || app.job.running);
    const uint64_t skipped_faces = app.world.skipped_faces;
    close_viewer(&app);
    return exit_status_of(done && atomic_load(&app.device.validation_messages) == 0, skipped_faces);
}
