#include "offscreen/verify/retrial.h"

#include "base/status.h"
#include "offscreen/verify/sample_pass.h"

/* Pixels: how far the nudge, and the rasteriser's rounding of both drawings to 1/256, can move a pixel's point. */
static const double STEADY = KN_NUDGE + 3.0 / 256;
/* Noise explains an excess of up to this many times the leap that was seen. */
static const double NOISE_REACH = 2;

typedef struct trial {
    size_t index; /* Of a pixel, or of a sample among the depths. */
    kn_reading first;
    float depth;
    bool changed; /* Under the last nudge. */
    bool is_noise;
} trial;

typedef struct retrial {
    kn_verifier *verifier;
    kn_redraw_fn redraw;
    void *context;
    const float *depths;
    KN_ARRAY(trial) trials;
} retrial;

/* Noise stays on a few thin triangles. More failures than this are not worth a retrial. */
static size_t most_trials(const kn_verifier *verifier) {
    return (size_t)verifier->shot->width + verifier->shot->height;
}

static bool pixel_has_changed(const retrial *self, const trial *own) {
    const kn_reading *first = &own->first, again = kn_read_pixel(self->verifier, own->index);
    if (again.object != first->object || again.instance != first->instance || again.item != first->item ||
        again.role != first->role)
        return true;
    if (isinf(first->excess))
        return !isinf(again.excess);
    return NOISE_REACH * (kn_worse(0, kn_pixels_apart(again.at, first->at)) - STEADY) >= first->excess;
}

static bool sample_has_changed(const retrial *self, const trial *own) {
    const kn_verifier *verifier = self->verifier;
    const float again = self->depths[own->index];
    if (own->depth == again || own->depth < 0 || again < 0)
        return own->depth != again;
    const size_t pixel = own->index / KN_MOST_SAMPLES, row = pixel / verifier->shot->width;
    const kn_vec2 at = {(double)(pixel % verifier->shot->width) + 0.5, (double)row + 0.5};
    const double distance = kn_drawn_distance(verifier, &verifier->projection.viewport, at, own->depth);
    return !(fabs(kn_drawn_distance(verifier, &verifier->projection.viewport, at, again) - distance) <=
             kn_depth_slack(verifier, distance));
}

static knurl_status hold_trials(const retrial *self, bool (*has_changed)(const retrial *, const trial *)) {
    size_t open = self->trials.count;
    for (uint32_t nudge = 1; nudge <= KN_NUDGES && open > 0; nudge++) {
        KN_TRY(self->redraw(self->context, nudge));
        for (trial *own = self->trials.items; own < self->trials.items + self->trials.count; own++) {
            if (own->is_noise)
                continue;
            const bool changed = has_changed(self, own);
            own->is_noise = nudge % 2 == 0 && changed && own->changed;
            own->changed = changed;
            open -= own->is_noise;
        }
    }
    return KNURL_OK;
}

static knurl_status retry_pixels(retrial *self) {
    kn_verifier *verifier = self->verifier;
    for (size_t pixel = 0; pixel < kn_shot_pixels(verifier->shot); pixel++) {
        const kn_reading first = kn_is_marked(verifier, pixel) ? kn_read_pixel(verifier, pixel) : (kn_reading){0};
        if (first.object)
            KN_TRY(KN_PUSH(verifier->allocator, self->trials, (trial){.index = pixel, .first = first}));
    }
    KN_TRY(hold_trials(self, pixel_has_changed));
    for (size_t i = 0; i < self->trials.count; i++)
        if (self->trials.items[i].is_noise)
            verifier->findings[self->trials.items[i].index] = KN_FOUND_UNSTEADY;
    KN_TRY(self->redraw(self->context, 0));
    return kn_verify_pixels(verifier);
}

knurl_status kn_retry_pixels(kn_verifier *verifier, kn_redraw_fn redraw, void *context) {
    if (verifier->report.failed_pixels == 0 || verifier->report.failed_pixels > most_trials(verifier))
        return KNURL_OK;
    retrial self = {.verifier = verifier, .redraw = redraw, .context = context};
    const knurl_status status = retry_pixels(&self);
    kn_release(verifier->allocator, self.trials.items);
    return status;
}

static uint32_t stray_bit(size_t sample) {
    return (uint32_t)KN_FOUND_STRAY << sample % KN_MOST_SAMPLES;
}

static knurl_status retry_samples(retrial *self) {
    const kn_verifier *verifier = self->verifier;
    for (size_t i = 0; i < KN_MOST_SAMPLES * kn_shot_pixels(verifier->shot); i++) {
        if (!(verifier->findings[i / KN_MOST_SAMPLES] & stray_bit(i)))
            continue;
        if (self->trials.count == most_trials(verifier))
            return KNURL_OK;
        KN_TRY(KN_PUSH(verifier->allocator, self->trials, (trial){.index = i, .depth = self->depths[i]}));
    }
    KN_TRY(hold_trials(self, sample_has_changed));
    for (size_t i = 0; i < self->trials.count; i++) {
        const trial *own = &self->trials.items[i];
        uint16_t *found = &verifier->findings[own->index / KN_MOST_SAMPLES];
        if (own->is_noise)
            *found = (uint16_t)((*found & ~stray_bit(own->index)) | KN_FOUND_UNSTEADY);
    }
    return KNURL_OK;
}

knurl_status kn_retry_samples(kn_verifier *verifier, const float *depths, kn_redraw_fn redraw, void *context) {
    retrial self = {.verifier = verifier, .redraw = redraw, .context = context, .depths = depths};
    const knurl_status status = retry_samples(&self);
    kn_release(verifier->allocator, self.trials.items);
    return status;
}
