#include "offscreen/verify/verify.h"

#include "base/reserved.h"
#include "base/status.h"
#include "offscreen/verify/retrial.h"
#include "offscreen/verify/sample_pass.h"

#include <knurl/verify.h>
#include <string.h>

static const uint8_t CRACK_COLOR[4] = {255, 0, 255, 255};
static const uint8_t EXCESS_COLOR[4] = {230, 20, 20, 255};
static const uint8_t UNSTEADY_COLOR[4] = {128, 128, 128, 255};

struct knurl_verifier {
    knurl_offscreen *context;
    kn_exact_models models;
    kn_sample_pass passes[2]; /* With one sample, and with four. */
};

void kn_mark_crack(const kn_verifier *verifier, size_t pixel) {
    memcpy(&verifier->heat_map[4 * pixel], CRACK_COLOR, sizeof CRACK_COLOR);
}

void kn_mark_excess(const kn_verifier *verifier, size_t pixel) {
    memcpy(&verifier->heat_map[4 * pixel], EXCESS_COLOR, sizeof EXCESS_COLOR);
}

void kn_mark_unsteady(const kn_verifier *verifier, size_t pixel) {
    memcpy(&verifier->heat_map[4 * pixel], UNSTEADY_COLOR, sizeof UNSTEADY_COLOR);
}

bool kn_is_marked(const kn_verifier *verifier, size_t pixel) {
    const uint8_t *color = &verifier->heat_map[4 * pixel];
    return memcmp(color, CRACK_COLOR, sizeof CRACK_COLOR) == 0 ||
           memcmp(color, EXCESS_COLOR, sizeof EXCESS_COLOR) == 0 ||
           memcmp(color, UNSTEADY_COLOR, sizeof UNSTEADY_COLOR) == 0;
}

static void count_cracks(kn_verifier *verifier) {
    knurl_verify_report *report = &verifier->report;
    for (size_t i = 0; i < kn_shot_pixels(verifier->shot); i++) {
        if (memcmp(&verifier->heat_map[4 * i], CRACK_COLOR, sizeof CRACK_COLOR) == 0 && report->crack_pixels++ == 0) {
            report->first_crack[0] = (uint32_t)(i % report->width);
            report->first_crack[1] = (uint32_t)(i / report->width);
        }
    }
}

static void count_findings(kn_verifier *verifier) {
    knurl_verify_report *report = &verifier->report;
    for (size_t i = 0; i < kn_shot_pixels(verifier->shot); i++) {
        const uint32_t found = verifier->findings[i];
        if (found == 0)
            continue;
        if (report->stray_samples + report->crack_samples == 0 && (found & (KN_ANY_STRAY | KN_ANY_CRACK))) {
            report->first_failed_sample[0] = (uint32_t)(i % report->width);
            report->first_failed_sample[1] = (uint32_t)(i / report->width);
        }
        for (uint32_t s = 0; s < KN_MOST_SAMPLES; s++) {
            report->stray_samples += (found >> s & KN_FOUND_STRAY) != 0;
            report->crack_samples += (found >> s & KN_FOUND_CRACK) != 0;
        }
        report->unsteady_pixels += (found & KN_FOUND_UNSTEADY) != 0;
        (found & KN_ANY_CRACK ? kn_mark_crack : found & KN_ANY_STRAY ? kn_mark_excess : kn_mark_unsteady)(verifier, i);
    }
}

/* One pass of one view, which may be drawn several times. */
typedef struct drawing {
    knurl_offscreen *context;
    kn_shot *shot;
    kn_capture *capture;  /* For the probe, */
    kn_sample_pass *pass; /* or these for the shading. */
    uint32_t samples;
    bool reversed;
} drawing;

static knurl_status draw(void *context, uint32_t nudge) {
    const drawing *self = context;
    self->shot->nudge = nudge;
    return self->capture ? kn_capture_shot(self->context, self->shot, self->capture)
                         : kn_sample_pass_draw(self->context, self->pass, (VkSampleCountFlagBits)self->samples,
                                               self->reversed, self->shot);
}

/* The probe's pass keeps the greater depth, so its viewport turns a projection round that runs the other way. */
static knurl_status check_probe(knurl_verifier *self, kn_shot *shot, kn_verifier *verifier) {
    knurl_offscreen *context = self->context;
    const VkViewport viewport = shot->setup.viewport;
    shot->setup.viewport.maxDepth = kn_nearer_is_greater(shot->setup.projection);
    shot->setup.viewport.minDepth = 1 - shot->setup.viewport.maxDepth;
    drawing probe = {context, shot, .capture = &verifier->capture};
    KN_TRY(draw(&probe, 0));
    if (!verifier->capture.complete)
        kn_report(&context->vk.reporter, KN_DIAG_TOO_MANY_VERTICES, (kn_origin){0},
                  "only the first %zu vertices are checked: the device cannot capture more",
                  verifier->capture.vertex_count);
    KN_TRY(KN_RESERVE(&context->allocator, context->image, 4 * kn_shot_pixels(shot)));
    verifier->heat_map = context->image.items;
    verifier->report =
        (knurl_verify_report){.heat_map = verifier->heat_map, .width = shot->width, .height = shot->height};
    verifier->shown = KN_NEW_RAW(&context->allocator, kn_shown, kn_shot_pixels(shot));
    verifier->findings = KN_NEW(&context->allocator, uint16_t, kn_shot_pixels(shot));
    if (!verifier->shown || !verifier->findings)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(kn_projection_init(&verifier->projection, shot, &viewport));
    KN_TRY(kn_exact_open(verifier, context->renderer, &self->models));

    KN_TRY(kn_verify_vertices(verifier));
    KN_TRY(kn_verify_pixels(verifier));
    KN_TRY(kn_retry_pixels(verifier, draw, &probe));
    KN_TRY(kn_verify_coverage(verifier));
    kn_verify_wire_coverage(verifier);
    count_cracks(verifier);
    shot->setup.viewport = viewport;
    return KNURL_OK;
}

static knurl_status check_shading(knurl_verifier *self, kn_shot *shot, uint32_t samples, kn_verifier *verifier) {
    const VkViewport *viewport = &shot->setup.viewport;
    const bool reversed = kn_nearer_is_greater(shot->setup.projection) != (viewport->minDepth > viewport->maxDepth);
    kn_sample_pass *pass = &self->passes[samples > 1];
    drawing shading = {self->context, shot, .pass = pass, .samples = samples, .reversed = reversed};
    KN_TRY(draw(&shading, 0));
    KN_TRY(kn_verify_samples(verifier, pass->copy.mapped, samples));
    return kn_retry_samples(verifier, pass->copy.mapped, draw, &shading);
}

/* With no samples, the probe alone. */
static knurl_status check(knurl_verifier *self, kn_shot *shot, uint32_t samples, knurl_verify_report *report) {
    kn_verifier verifier = {.allocator = &self->context->allocator,
                            .tasks = &self->context->tasks,
                            .shot = shot,
                            .tolerance = shot->setup.options.tolerance};
    knurl_status status = check_probe(self, shot, &verifier);
    if (status == KNURL_OK && samples > 0)
        status = check_shading(self, shot, samples, &verifier);
    if (status == KNURL_OK) {
        count_findings(&verifier);
        *report = verifier.report;
        report->passed = report->failed_pixels == 0 && report->crack_pixels == 0 && report->stray_samples == 0 &&
                         report->crack_samples == 0 && report->max_vertex_error <= report->vertex_error_limit &&
                         report->max_normal_error_degrees <= report->normal_error_limit_degrees;
    }
    kn_release(verifier.allocator, verifier.objects.items);
    kn_release(verifier.allocator, verifier.shown);
    kn_release(verifier.allocator, verifier.findings);
    return status;
}

knurl_status knurl_offscreen_verify(knurl_offscreen *offscreen, const knurl_frame_desc *desc,
                                    knurl_verify_report *report) {
    if (!offscreen || !report)
        return KNURL_ERROR_INVALID_ARGUMENT;
    *report = (knurl_verify_report){0};
    kn_shot shot;
    KN_TRY(kn_shot_frame(offscreen, desc ? desc : &(knurl_frame_desc){0}, &shot));
    knurl_verifier self = {.context = offscreen};
    const knurl_status status = check(&self, &shot, 0, report);
    kn_exact_models_free(&offscreen->allocator, &self.models);
    return status;
}

knurl_status knurl_verifier_create(knurl_offscreen *offscreen, knurl_verifier **verifier) {
    if (verifier)
        *verifier = NULL;
    if (!offscreen || !verifier)
        return KNURL_ERROR_INVALID_ARGUMENT;
    *verifier = KN_NEW(&offscreen->allocator, knurl_verifier, 1);
    if (!*verifier)
        return KNURL_ERROR_OUT_OF_MEMORY;
    (*verifier)->context = offscreen;
    return KNURL_OK;
}

void knurl_verifier_destroy(knurl_verifier *verifier) {
    if (!verifier)
        return;
    knurl_offscreen *context = verifier->context;
    for (size_t i = 0; i < KN_COUNT_OF(verifier->passes); i++)
        kn_sample_pass_free(context, &verifier->passes[i]);
    kn_exact_models_free(&context->allocator, &verifier->models);
    kn_release(&context->allocator, verifier);
}

static knurl_status refuse(const knurl_offscreen *context, const char *why) {
    kn_report(&context->vk.reporter, KN_DIAG_INVALID_USE, (kn_origin){0}, "%s", why);
    return KNURL_ERROR_INVALID_ARGUMENT;
}

static bool is_fraction(float value) {
    return value >= 0 && value <= 1;
}

/* Of one axis of the viewport: the pixels of the image that it touches. False if the device cannot have it. */
static bool span_of(const VkPhysicalDeviceLimits *limits, size_t axis, double start, double length, uint32_t size,
                    int32_t *offset, uint32_t *extent) {
    const double low = kn_min(start, start + length), high = low + fabs(length);
    if (!(low >= limits->viewportBoundsRange[0] && high <= limits->viewportBoundsRange[1] && high > low && high > 0 &&
          low < size && fabs(length) <= limits->maxViewportDimensions[axis]))
        return false;
    *offset = (int32_t)floor(kn_max(low, 0));
    *extent = (uint32_t)(ceil(kn_min(high, size)) - *offset);
    return true;
}

/* The prepare refuses whatever else is wrong with the matrices. */
static knurl_status adopt_view(const knurl_offscreen *context, const knurl_engine_view *view, kn_shot *shot) {
    const double *p = view->projection;
    const float *given = view->viewport, *range = view->depth_range;
    VkViewport *port = &shot->setup.viewport;
    VkRect2D *scissor = &shot->setup.scissor;
    if (KN_RESERVED_SET(view))
        return refuse(context, "a reserved field of the engine's view is not zero");
    if (p[3] != 0 || p[7] != 0 || p[11] > 0 || (p[11] == 0 && p[15] <= 0))
        return refuse(context, "the projection's w must depend on z alone, and be above 0 down the -z axis");
    if (!is_fraction(range[0]) || !is_fraction(range[1]) || (range[0] == range[1] && range[0] != 0))
        return refuse(context, "the viewport's two depths must differ, and lie from 0 to 1");
    if (given[0] != 0 || given[1] != 0 || given[2] != 0 || given[3] != 0)
        *port = (VkViewport){.x = given[0], .y = given[1], .width = given[2], .height = given[3]};
    port->minDepth = range[0];
    port->maxDepth = range[0] == range[1] ? 1 : range[1];
    if (port->width < 0 ||
        !span_of(&context->limits, 0, port->x, port->width, shot->width, &scissor->offset.x, &scissor->extent.width) ||
        !span_of(&context->limits, 1, port->y, port->height, shot->height, &scissor->offset.y, &scissor->extent.height))
        return refuse(context, "the viewport is empty, misses the image, or is beyond the device's limits");
    memcpy(shot->setup.view, view->view, sizeof view->view);
    memcpy(shot->setup.projection, p, sizeof view->projection);
    return KNURL_OK;
}

knurl_status knurl_verifier_check(knurl_verifier *verifier, const knurl_frame_desc *desc, const knurl_engine_view *view,
                                  knurl_verify_report *report) {
    static const knurl_frame_desc defaults = {0};
    if (!verifier || !report)
        return KNURL_ERROR_INVALID_ARGUMENT;
    *report = (knurl_verify_report){0};
    const knurl_offscreen *context = verifier->context;
    desc = desc ? desc : &defaults;
    const uint32_t samples = desc->samples ? desc->samples : KN_MOST_SAMPLES;
    if (samples != 1 && samples != KN_MOST_SAMPLES)
        return refuse(context, "a view is verified with 1 or 4 samples");
    if (view && desc->camera)
        return refuse(context, "a view is given by a camera or by an engine's matrices, not by both");
    if (samples > 1 && !context->limits.standardSampleLocations) {
        kn_report(&context->vk.reporter, KN_DIAG_MISSING_FEATURE, (kn_origin){0},
                  "the Vulkan device \"%s\" does not say where its samples lie, so it can be verified with 1 only",
                  context->adapter.info.name);
        return KNURL_ERROR_MISSING_FEATURE;
    }
    kn_shot shot;
    KN_TRY(kn_shot_frame(context, desc, &shot));
    if (view)
        KN_TRY(adopt_view(context, view, &shot));
    return check(verifier, &shot, samples, report);
}
