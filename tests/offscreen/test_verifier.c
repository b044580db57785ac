/* The check of the built-in shading's samples, and of views given by an engine's matrices. Faults are made in the
 * pipelines that the driver is asked for, in the view, or in the exact model after it was baked. */
#include "base/status.h"
#include "model/model.h"
#include "offscreen/faults.h"
#include "offscreen/models.h"

#include <math.h>
#include <string.h>

/* 50 pixels a unit, with the origin in the middle. */
static const knurl_camera ABOVE = {.eye = {0, 0, 10}, .up = {0, 1, 0}, .ortho_height = 2.56};
static const knurl_frame_desc PLAN = {.camera = &ABOVE, .width = 128, .height = 128};
static const knurl_frame_desc IMAGE = {.width = 128, .height = 96};

static knurl_verify_report check(gpu *g, const knurl_frame_desc *desc, const knurl_engine_view *view) {
    knurl_verifier *verifier;
    knurl_verify_report report;
    assert_ok(knurl_verifier_create(g->offscreen, &verifier));
    assert_ok(knurl_verifier_check(verifier, desc, view, &report));
    knurl_verifier_destroy(verifier);
    return report;
}

static void every_drawn_sample_is_checked(void **state) {
    gpu_show(*state, plate_model(0), NULL);
    knurl_frame_desc desc = PLAN;
    for (desc.samples = 1; desc.samples <= 4; desc.samples *= 4) {
        const knurl_verify_report report = check(*state, &desc, NULL);
        assert_true(report.passed);
        assert_int_equal(report.samples_checked, desc.samples * 100 * 100);
    }
}

typedef enum sabotage {
    LOSE_A_SAMPLE,
    LOSE_THE_COLOR
} sabotage;

static sabotage damage;

/* Leaves the probe's pipelines, which have one sample, as they are. */
static VKAPI_ATTR VkResult VKAPI_CALL create_damaged(VkDevice device, VkPipelineCache cache, uint32_t count,
                                                     const VkGraphicsPipelineCreateInfo *given,
                                                     const VkAllocationCallbacks *allocator, VkPipeline *pipeline) {
    static const VkSampleMask all_but_the_third = 0xB;
    VkGraphicsPipelineCreateInfo info = *given;
    VkPipelineMultisampleStateCreateInfo samples = *given->pMultisampleState;
    VkPipelineColorBlendStateCreateInfo blending = *given->pColorBlendState;
    const VkPipelineColorBlendAttachmentState unwritten = {0};
    if (samples.rasterizationSamples == VK_SAMPLE_COUNT_4_BIT) {
        samples.pSampleMask = damage == LOSE_A_SAMPLE ? &all_but_the_third : NULL;
        blending.pAttachments = damage == LOSE_A_SAMPLE ? blending.pAttachments : &unwritten;
    }
    info.pMultisampleState = &samples;
    info.pColorBlendState = &blending;
    return vkCreateGraphicsPipelines(device, cache, count, &info, allocator, pipeline);
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL damaged_device_proc(VkDevice device, const char *name) {
    return strcmp(name, "vkCreateGraphicsPipelines") == 0 ? (PFN_vkVoidFunction)create_damaged
                                                          : vkGetDeviceProcAddr(device, name);
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL damaged_instance_proc(VkInstance instance, const char *name) {
    return strcmp(name, "vkGetDeviceProcAddr") == 0 ? (PFN_vkVoidFunction)damaged_device_proc
                                                    : vkGetInstanceProcAddr(instance, name);
}

static void faults_that_the_probe_cannot_see_fail(void **state) {
    (void)state;
    gpu *g = gpu_open(&(knurl_offscreen_desc){.get_instance_proc_addr = (void (*)(void))damaged_instance_proc});
    const knurl_object_desc small = placed(0.2, 0, 0, 0);
    gpu_show(g, plate_model(0), &small);
    gpu_assert_verified(g, &PLAN);

    /* The third sample lies 0.125 from its pixel's left and 0.375 from its bottom: within the tolerance of the outline
     * in one column and one row of the 20 by 20. */
    damage = LOSE_A_SAMPLE;
    knurl_verify_report report = check(g, &PLAN, NULL);
    assert_true(!report.passed && report.failed_pixels == 0 && report.crack_pixels == 0 && report.stray_samples == 0);
    assert_int_equal(report.crack_samples, 19 * 19);
    assert_true(report.first_failed_sample[0] == 55 && report.first_failed_sample[1] == 54);
    assert_pixel(pixel_at(report.heat_map, 128, 55, 54), 255, 0, 255, 255);

    damage = LOSE_THE_COLOR;
    report = check(g, &PLAN, NULL);
    assert_true(!report.passed && report.stray_samples == UINT64_C(4) * 20 * 20);
    gpu_close(g);
}

/* The hole's radius is 28 px, and is drawn as 25. A pixel passes if its centre is blank or beyond 27.5 px. */
static void samples_beyond_a_trim_are_stray(void **state) {
    gpu *g = *state;
    gpu_show(g, plate_model(0.5), NULL);
    assert_true(check(g, &PLAN, NULL).passed);
    const kn_face *face = &g->shown[0].model->parts.items[0].faces.items[0];
    const kn_matrix wider = {{1.12, 0, 0, 0, 0, 1.12, 0, 0, 0, 0, 1, 0, -0.06, -0.06, 0, 1}};
    for (uint32_t l = 0; l < face->loop_count; l++)
        if (face->loops[l].coedges[0].curve->basis.degree == 2)
            kn_curve_transform((knurl_curve *)face->loops[l].coedges[0].curve, &wider);
    knurl_frame_desc desc = PLAN;
    desc.options.flags = KNURL_VIEW_NO_FACETS; /* They would draw the hole as a polygon. */
    const knurl_verify_report report = check(g, &desc, NULL);
    static const double offsets[4][2] = {{-0.125, -0.375}, {0.375, -0.125}, {-0.375, 0.125}, {0.125, 0.375}};
    uint64_t expected = 0;
    for (uint32_t row = 0; row < 128; row++)
        for (uint32_t column = 0; column < 128; column++)
            for (uint32_t i = 0; i < 4; i++) {
                const double x = column - 63.5, y = row - 63.5;
                const double centre = hypot(x, y), sample = hypot(x + offsets[i][0], y + offsets[i][1]);
                expected += (centre < 25 || centre >= 27.5) && sample >= 25 && sample < 27.5;
            }
    assert_true(expected > 100);
    assert_int_equal(report.stray_samples, expected);
    assert_int_equal(report.crack_samples, 0);
}

/* From (0.5, -4, 3) towards the origin, as OpenGL's lookAt has it, and then scaled. */
static knurl_engine_view engine_view(double scale) {
    knurl_engine_view view = {0};
    assert_ok(knurl_camera_view(&(knurl_camera){.eye = {0.5, -4, 3}}, view.view));
    for (uint32_t i = 0; i < 16; i++)
        view.view[i] *= i % 4 == 3 ? 1 : scale;
    return view;
}

/* Forward depth, with y up, off centre, and pixels that are not square. */
static void set_frustum(knurl_engine_view *view, double near_plane, double far_plane) {
    const double z = far_plane / (near_plane - far_plane);
    memcpy(view->projection, (double[16]){2, 0, 0, 0, 0, 3, 0, 0, 0.2, -0.1, z, -1, 0, 0, near_plane * z, 0},
           sizeof view->projection);
}

static void show_scene(gpu *g) {
    const knurl_object_desc through = placed(1.5, 0, 0, 0.2), beside = placed(0.7, 1.2, 0.5, 1);
    gpu_show(g, ball_model(), NULL);
    gpu_show(g, plate_model(0.3), &through);
    gpu_show(g, tube_model(false), &beside);
    gpu_show(g, ring_model(), &through);
}

static void the_views_that_engines_have_pass(void **state) {
    gpu *g = *state;
    show_scene(g);
    knurl_engine_view views[7];
    for (size_t i = 0; i < KN_COUNT_OF(views); i++) {
        views[i] = engine_view(i == 1 ? 1000 : 1);
        set_frustum(&views[i], i == 1 ? 100 : 0.1, i == 1 ? 1e5 : 100);
    }
    memcpy(views[0].viewport, (float[]){20.25F, 90, 120, -70.5F}, sizeof views[0].viewport);
    set_frustum(&views[2], 4.3, 5.5); /* Both planes cut the ball. */
    views[3].projection[10] = 0;      /* Reversed, and infinite. */
    views[3].projection[14] = 0.1;
    views[4].depth_range[0] = 0.9F;
    views[4].depth_range[1] = 0.2F;
    set_frustum(&views[5], 4.3, 100); /* An oblique near plane. */
    views[5].projection[2] = 0.3;
    views[6].view[14] = 0; /* Parallel, with the eye in the middle of the scene. */
    memcpy(views[6].projection, (double[16]){0.4, 0, 0, 0, 0, -0.5, 0, 0, 0.1, 0, -0.05, 0, 0, 0, 0.5, 1},
           sizeof views[6].projection);
    knurl_verifier *verifier;
    assert_ok(knurl_verifier_create(g->offscreen, &verifier));
    for (size_t i = 0; i < KN_COUNT_OF(views); i++) {
        knurl_verify_report r;
        assert_ok(knurl_verifier_check(verifier, &IMAGE, &views[i], &r));
        if (!r.passed || r.pixels_checked < 1000 || r.samples_checked < 3 * r.pixels_checked)
            check_failed(__FILE__, __LINE__, "view %zu: of %g pixels %g failed and %g are cracks; samples %g and %g", i,
                         (double)r.pixels_checked, (double)r.failed_pixels, (double)r.crack_pixels,
                         (double)r.stray_samples, (double)r.crack_samples);
    }
    knurl_verifier_destroy(verifier);
}

/* The plate spans half of a viewport of 80 by 40 pixels, which is upside down: 20 px a unit across and 10 down. */
static void a_fault_is_measured_in_the_engines_own_pixels(void **state) {
    gpu *g = *state;
    gpu_show(g, plate_model(0), NULL);
    const knurl_engine_view view = {.view = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -2, 1},
                                    .projection = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, -0.1, 0},
                                    .viewport = {30, 70, 80, -40}};
    knurl_verify_report report = check(g, &IMAGE, &view);
    assert_true(report.passed && report.pixels_checked == UINT64_C(40) * 20);

    g->shown[0].model->parts.items[0].faces.items[0].surface->points[3].x += 0.1;
    report = check(g, &IMAGE, &view);
    assert_false(report.passed);
    assert_near(report.max_error_px, 2 * (39.5 / 40) * (19.5 / 20), 0.01);
    assert_true(report.worst_pixel[0] == 89 && report.worst_pixel[1] == 40);
    assert_true(report.crack_pixels > 0);
}

static void wrong_views_are_refused_with_their_cause(void **state) {
    gpu *g = *state;
    static const char *const causes[] = {"reserved", "z alone", "z alone", "two depths", "misses the image", "empty"};
    knurl_engine_view views[KN_COUNT_OF(causes)];
    for (size_t i = 0; i < KN_COUNT_OF(views); i++) {
        views[i] = engine_view(1);
        set_frustum(&views[i], 1, 10);
    }
    knurl_verifier *verifier;
    knurl_verify_report report;
    assert_ok(knurl_verifier_create(g->offscreen, &verifier));
    assert_status(knurl_verifier_check(verifier, &PLAN, &views[0], &report), KNURL_ERROR_INVALID_ARGUMENT);
    assert_status(knurl_verifier_check(verifier, &(knurl_frame_desc){.samples = 2}, NULL, &report),
                  KNURL_ERROR_INVALID_ARGUMENT);
    assert_true(knurl_verifier_check(verifier, &IMAGE, &(knurl_engine_view){.projection[15] = 1}, &report) != KNURL_OK);
    views[0].reserved[7] = 1;
    views[1].projection[11] = 1;
    views[2].projection[3] = 0.1;
    views[3].depth_range[1] = 2;
    memcpy(views[4].viewport, (float[]){128, 0, 10, 10}, sizeof views[4].viewport);
    views[5].viewport[2] = NAN;
    for (size_t i = 0; i < KN_COUNT_OF(views); i++) {
        assert_status(knurl_verifier_check(verifier, &IMAGE, &views[i], &report), KNURL_ERROR_INVALID_ARGUMENT);
        assert_non_null(strstr(g->log.last_message, causes[i]));
    }
    knurl_verifier_destroy(verifier);
}

static void a_verifier_survives_each_failure(void **state) {
    (void)state;
    faults = (fault_plan){0};
    gpu *g = gpu_open(&(knurl_offscreen_desc){.get_instance_proc_addr = FAULTY_LOADER, .tasks.worker_count = 1});
    gpu_show(g, plate_model(0), NULL);
    const knurl_frame_desc desc = {.camera = &ABOVE, .width = 16, .height = 16};
    gpu_assert_verified(g, &desc);
    knurl_verifier *verifier;
    knurl_verify_report report;
    assert_ok(knurl_verifier_create(g->offscreen, &verifier));
    static const char *const calls[] = {"vkAllocateDescriptorSets", "vkCreateRenderPass",  "vkCreateImageView",
                                        "vkAllocateMemory",         "vkCreateFramebuffer", "vkCreateGraphicsPipelines"};
    for (size_t i = 0; i < KN_COUNT_OF(calls); i++) {
        faults = (fault_plan){.only = calls[i], .fail_at = 1, .result = VK_ERROR_OUT_OF_DEVICE_MEMORY};
        assert_status(knurl_verifier_check(verifier, &desc, NULL, &report), KNURL_ERROR_OUT_OF_DEVICE_MEMORY);
    }
    faults = (fault_plan){0};
    knurl_status status = KNURL_ERROR_OUT_OF_MEMORY;
    for (long n = 1; status == KNURL_ERROR_OUT_OF_MEMORY; n++) {
        g->memory.calls = 0;
        g->memory.fail_at = n;
        status = knurl_verifier_check(verifier, &desc, NULL, &report);
    }
    g->memory.fail_at = 0;
    assert_true(status == KNURL_OK && report.passed && report.samples_checked > 0);
    knurl_verifier_destroy(verifier);
    gpu_close(g);
}

/* The line covers two pixels or so, and runs from just before the eye to forty times as far. */
static void a_curve_that_is_seen_end_on_passes(void **state) {
    knurl_model *model;
    assert_ok(knurl_model_builtin("segment", NULL, &model));
    gpu_show(*state, model, NULL);
    for (uint32_t i = 1; i <= 8; i++) {
        const knurl_camera camera = {.eye = {0.002 * i, 0.001, -0.75}, .target = {0.01 * i, 0.03, 0}, .up = {0, 1, 0}};
        const knurl_verify_report report =
            check(*state, &(knurl_frame_desc){.camera = &camera, .width = 64, .height = 64}, NULL);
        assert_true(report.passed);
    }
}

/* At 7,000 times, the last hundred-thousandth of an edge is a few pixels long. */
static void seals_pass_at_a_corner_in_deep_zoom(void **state) {
    knurl_model *model;
    assert_ok(knurl_model_create(NULL, &model));
    assert_ok(knurl_model_add_box(model, 0, 5, 5, 5, NULL));
    assert_ok(knurl_model_finish(model, NULL));
    gpu_show(*state, model, NULL);
    for (uint32_t i = 0; i < 6; i++) {
        const knurl_camera camera = {.eye = {34, -16, -10},
                                     .target = {5, -5, 5 + 3e-6 * i},
                                     .up = {0, 0.8, 0.3 * i - 0.6},
                                     .ortho_height = 4e-4};
        assert_true(check(*state, &(knurl_frame_desc){.camera = &camera, .width = 32, .height = 32}, NULL).passed);
    }
}

/* The gap is some 30 px wide, and its width in pixels changes quickly along the edge. */
static void the_seal_of_a_wide_gap_passes_close_to_the_eye(void **state) {
    static const double corners[2][4][3] = {{{-1, -1, 0}, {0, -1, 0}, {-1, 1, 0}, {0, 1, 0}},
                                            {{0, -1, -0.04}, {-1, -1, -1}, {0, 1, -0.04}, {-1, 1, -1}}};
    gpu_show(*state, quadrilaterals_model(corners, 2, 0.05), NULL);
    for (uint32_t i = 0; i < 3; i++) {
        const knurl_camera camera = {.eye = {0.01, -0.1, 0.06}, .target = {0.03 * i - 0.05, 0, 0}, .fov_degrees = 70};
        const knurl_verify_report report =
            check(*state, &(knurl_frame_desc){.camera = &camera, .width = 96, .height = 96}, NULL);
        assert_true(report.passed && report.seal_pixels > 500);
    }
}

/* The plate is a thousandth of a pixel wide, so only the rounding of its corners makes it meet samples. */
static void a_face_that_is_thinner_than_the_rounding_passes(void **state) {
    gpu_show(*state, plate_model(0), NULL);
    uint64_t samples = 0;
    for (uint32_t i = 0; i < 12; i++) {
        const knurl_camera camera = {.eye = {4, -9, 2e-4}, .up = {0.37 + 0.1 * i, 0.2, 1}, .ortho_height = 2.9};
        const knurl_frame_desc desc = {
            .camera = &camera, .width = 64, .height = 64, .options.flags = KNURL_VIEW_DRAW_UNSEEN};
        const knurl_verify_report report = check(*state, &desc, NULL);
        assert_int_equal(report.stray_samples + report.crack_samples, 0);
        samples += report.samples_checked;
    }
    assert_true(samples > 0);
}

/* Seen from just above its plane, the far side of the hole lies where depth doubles within a few pixels. */
static void trims_hold_for_each_sample_of_a_steep_face_near_the_eye(void **state) {
    gpu_show(*state, plate_model(0.5), NULL);
    for (uint32_t i = 1; i <= 4; i++) {
        const knurl_camera camera = {.eye = {0, -0.6, 0.006 * i}, .up = {0.2, 0, 1}, .fov_degrees = 80};
        const knurl_frame_desc desc = {
            .camera = &camera, .width = 96, .height = 96, .options.flags = KNURL_VIEW_NO_FACETS};
        assert_true(check(*state, &desc, NULL).passed);
    }
}

/* An engine's near plane is far enough for an edge or a line to be drawn whole, with one end well behind the eye. */
static void strips_that_reach_behind_the_eye_keep_their_width(void **state) {
    gpu *g = *state;
    for (uint32_t line = 0; line < 2; line++) {
        knurl_model *model;
        assert_ok(knurl_model_builtin(line ? "segment" : "box", NULL, &model));
        knurl_box box;
        assert_ok(knurl_model_bounds(model, NULL, &box));
        gpu_show(g, model, NULL);
        for (uint32_t i = 0; i < 8; i++) {
            const double length = box.high[2] - box.low[2], x = box.high[0], y = box.high[1];
            const double from = box.low[2] + length * (0.1 + 0.11 * i), aside = 0.02 * length;
            const knurl_camera camera = {.eye = {x + aside, y + 0.6 * aside, from},
                                         .target = {x, y, from + (i % 2 ? length : -length)},
                                         .up = {0.3, 1, 0}};
            knurl_engine_view view = {0};
            assert_ok(knurl_camera_view(&camera, view.view));
            set_frustum(&view, 0.04 * length, 10 * length);
            const knurl_verify_report report = check(g, &IMAGE, &view);
            assert_true(report.passed && report.seal_pixels + report.curve_pixels > 40);
        }
        gpu_clear(g);
    }
}

/* The plate is some 600 px long and a few hundredths of a pixel wide. Its corners are exact and it is flat, so any
 * error is the device's; lavapipe 22.3 makes one of 1.3 px. */
static void noise_on_a_sliver_is_told_from_a_fault(void **state) {
    gpu *g = *state;
    gpu_show(g, plate_model(0), NULL);
    uint64_t unsteady = 0;
    for (uint32_t i = 0; i < 6; i++) {
        const knurl_camera camera = {.eye = {4, -9, 0.00085}, .up = {0.37 + 0.01 * i, 0.2, 1}, .ortho_height = 2};
        const knurl_verify_report report =
            gpu_assert_verified(g, &(knurl_frame_desc){.camera = &camera, .width = 700, .height = 500});
        unsteady += report.unsteady_pixels;
    }
    assert_true(unsteady > 0 || knurl_offscreen_device(g->offscreen).kind != KNURL_DEVICE_CPU);
}

/* A corner is moved by 0.55 px, so that a few pixels beside it are past the limit, some of them by next to nothing. */
static void the_least_fault_survives_its_retrial(void **state) {
    gpu *g = *state;
    gpu_show(g, plate_model(0), NULL);
    g->shown[0].model->parts.items[0].faces.items[0].surface->points[3].x += 0.55 / 50;
    uint64_t expected = 0;
    for (uint32_t row = 0; row < 100; row++)
        for (uint32_t column = 0; column < 100; column++)
            expected += 0.55 * (row + 0.5) / 100 * (column + 0.5) / 100 > 0.5;
    const knurl_verify_report report = check(g, &PLAN, NULL);
    assert_true(expected > 10 && expected < 100 && !report.passed);
    assert_int_equal(report.failed_pixels, expected);
    assert_int_equal(report.unsteady_pixels, 0);
}

/* The tangents of a twisted cubic make two sheets that meet in a cusp along it, where du and dv are parallel. */
static void the_samples_along_a_cusp_pass(void **state) {
    static const double CUBIC[4][3] = {{-1, 1, -1}, {-1.0 / 3, -1.0 / 3, 1}, {1.0 / 3, -1.0 / 3, -1}, {1, 1, 1}};
    static const double TANGENT[4][3] = {{1, -2, 3}, {1, -2.0 / 3, -1}, {1, 2.0 / 3, -1}, {1, 2, 3}};
    double points[2][4][3];
    for (uint32_t i = 0; i < 24; i++)
        points[i / 12][i / 3 % 4][i % 3] = CUBIC[i / 3 % 4][i % 3] + (i < 12 ? -0.3 : 0.5) * TANGENT[i / 3 % 4][i % 3];
    knurl_surface *surface;
    knurl_model *model;
    assert_ok(knurl_surface_create(
        &(knurl_surface_desc){.u = {.count = 4, .degree = 3}, .v.count = 2, .points = points}, &surface));
    assert_ok(knurl_model_create(NULL, &model));
    assert_ok(knurl_model_add_part(model, NULL, NULL));
    assert_ok(knurl_model_add_face(model, 0, surface, NULL, NULL));
    assert_ok(knurl_model_finish(model, NULL));
    knurl_surface_destroy(surface);
    gpu_show(*state, model, NULL);
    for (uint32_t i = 0; i < 8; i++) {
        const double t = 0.1 * i - 0.35;
        const knurl_camera camera = {
            .eye = {1, 0.5 * i - 2, 5}, .target = {t, t * t, t * t * t}, .up = {0.3, 1, 0}, .ortho_height = 0.02};
        const knurl_verify_report report =
            check(*state, &(knurl_frame_desc){.camera = &camera, .width = 64, .height = 64}, NULL);
        assert_true(report.passed && report.unsteady_pixels == 0 && report.samples_checked > 1000);
    }
}

/* From just beside the rim of a lidded tube, looking along it through a wide lens, with an engine's near plane. */
static void close_views_along_a_curved_edge_pass(void **state) {
    gpu_show(*state, tube_model(false), NULL);
    uint64_t seed = 5;
    for (uint32_t i = 0; i < 24; i++) {
        const double angle = random_between(&seed, 0, 2 * PI), aside = pow(10, random_between(&seed, -3, -1.5));
        const double ahead = angle + aside * random_between(&seed, 1, 4), radius = 1 + aside;
        const knurl_camera camera = {
            .eye = {radius * cos(angle), radius * sin(angle), aside * random_between(&seed, 0, 1)},
            .target = {cos(ahead), sin(ahead), 0},
            .up = {0.3, 0.2, 1}};
        knurl_engine_view view = {.projection = {0.75, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, -1, 0, 0, 0.4 * aside, 0}};
        assert_ok(knurl_camera_view(&camera, view.view));
        const knurl_verify_report report = check(*state, &IMAGE, &view);
        assert_true(report.passed && report.pixels_checked > 1000);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(trims_hold_for_each_sample_of_a_steep_face_near_the_eye),
        gpu_test(strips_that_reach_behind_the_eye_keep_their_width),
        gpu_test(noise_on_a_sliver_is_told_from_a_fault),
        gpu_test(the_least_fault_survives_its_retrial),
        gpu_test(the_samples_along_a_cusp_pass),
        gpu_test(close_views_along_a_curved_edge_pass),
        gpu_test(every_drawn_sample_is_checked),
        gpu_test(faults_that_the_probe_cannot_see_fail),
        gpu_test(samples_beyond_a_trim_are_stray),
        gpu_test(the_views_that_engines_have_pass),
        gpu_test(a_fault_is_measured_in_the_engines_own_pixels),
        gpu_test(wrong_views_are_refused_with_their_cause),
        gpu_test(a_verifier_survives_each_failure),
        gpu_test(a_curve_that_is_seen_end_on_passes),
        gpu_test(the_seal_of_a_wide_gap_passes_close_to_the_eye),
        gpu_test(a_face_that_is_thinner_than_the_rounding_passes),
        gpu_test(seals_pass_at_a_corner_in_deep_zoom),
    };
    return gpu_run_tests(tests);
}
