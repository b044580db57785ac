/* Each pixel against the exact point that it claims to show. */
#include "base/status.h"
#include "offscreen/verify/verify.h"
#include "query/pick/vicinity.h"

#include <string.h>

/* Of a patch: how far past its edge ordinary rounding takes a pixel's (u, v). */
static const double PATCH_OVERSHOOT = 0.01;

enum {
    SEARCH_STEPS = 8, /* To either side. */
    SEARCH_ROUNDS = 6
};

typedef struct pixel_error {
    double error;     /* Pixels, beyond the allowance. */
    double allowance; /* For the width of what is drawn: a sewn gap, a line or a point. */
    double limit;
} pixel_error;

typedef struct pixel_tally {
    uint64_t counts[KN_ROLE_COUNT];
    double errors[KN_ROLE_COUNT];
    uint64_t failed;
    double worst_share; /* Of its limit. */
    size_t worst_pixel;
} pixel_tally;

typedef struct pixel_check {
    const kn_verifier *verifier;
    pixel_tally tallies[KN_MAX_WORKERS];
} pixel_check;

/* A pixel with the patch that it shows. */
typedef struct sample {
    kn_vec2 centre, uv;
    kn_probe_patch patch;
    const kn_exact_object *object; /* NULL if the key names nothing that is visible. */
    kn_vec3 point;                 /* In the part's coordinates. */
    kn_projected exact;
} sample;

static bool is_area(kn_probe_role role) {
    return role == KN_ROLE_SURFACE || role == KN_ROLE_BODY;
}

static double pixels_to_boundary(const kn_verifier *verifier, const sample *s, const kn_coedge **coedge) {
    const kn_boundary_point nearest =
        kn_picker_nearest_boundary(s->object->picker, s->patch.instance, s->patch.item, s->uv);
    *coedge = nearest.coedge;
    if (isinf(nearest.distance))
        return HUGE_VAL;
    const kn_vec3 point = kn_transform_point(&s->object->to_world, nearest.point);
    return kn_pixels_apart(kn_exact_project(verifier, point).at, s->centre);
}

static pixel_error surface_error(const kn_verifier *verifier, const sample *s) {
    double error = kn_pixels_apart(s->exact.at, s->centre);
    const kn_coedge *coedge = NULL;
    if (s->patch.role == KN_ROLE_SURFACE && !kn_picker_contains(s->object->picker, s->patch.part, s->patch.item, s->uv))
        error = kn_worse(error, pixels_to_boundary(verifier, s, &coedge));
    return (pixel_error){.error = error, .limit = verifier->tolerance};
}

static pixel_error error_from_edge(const kn_verifier *verifier, const sample *s, double from_edge, double gap) {
    const double off = kn_worse(kn_pixels_apart(s->exact.at, s->centre), from_edge);
    const double allowance =
        gap * kn_matrix_stretch(&s->patch.to_world) / kn_exact_pixel_size(verifier, s->exact.distance);
    return (pixel_error){.error = kn_max(0, off - allowance), .allowance = allowance, .limit = 2 * verifier->tolerance};
}

/* The nearest boundary need not be the edge whose seal this is: not at a corner, and not on a spike, where a loop runs
 * out along another face's edge and back. So before a pixel fails, each edge that the face seals is tried. */
static pixel_error seal_error(const kn_verifier *verifier, const sample *s) {
    const kn_coedge *coedge = NULL;
    const double from_boundary = pixels_to_boundary(verifier, s, &coedge);
    pixel_error best = error_from_edge(verifier, s, from_boundary, coedge ? coedge->gap : 0);
    const kn_face *face = &s->patch.model->parts.items[s->patch.part].faces.items[s->patch.item];
    for (uint32_t l = 0; l < face->loop_count; l++) {
        for (uint32_t c = 0; c < face->loops[l].count && best.error > best.limit; c++) {
            coedge = &face->loops[l].coedges[c];
            if (!(coedge->flags & KN_COEDGE_SEALS))
                continue;
            const kn_vec3 point = kn_transform_point(&s->patch.to_world, kn_coedge_nearest(face, coedge, s->point));
            /* A spike that is sewn to itself has no face beside it, so a seam counts only where it bounds one. */
            const double from_edge = kn_worse(kn_pixels_apart(kn_exact_project(verifier, point).at, s->centre),
                                              coedge->flags & KN_COEDGE_SEAM ? from_boundary : 0);
            const pixel_error other = error_from_edge(verifier, s, from_edge, coedge->gap);
            best = other.error < best.error ? other : best;
        }
    }
    return best;
}

static pixel_error wire_error(const kn_verifier *verifier, const sample *s) {
    const double allowance = kn_wire_allowance(verifier, s->patch.role == KN_ROLE_POINT);
    return (pixel_error){.error = kn_max(0, kn_pixels_apart(s->exact.at, s->centre) - allowance),
                         .allowance = allowance,
                         .limit = verifier->tolerance};
}

static void locate(const kn_verifier *verifier, kn_vec2 fraction, sample *s) {
    s->uv = kn_exact_parameters(&s->patch, fraction);
    s->point = kn_exact_point(&s->patch, s->uv);
    s->exact = kn_exact_project(verifier, kn_transform_point(&s->patch.to_world, s->point));
}

/* Moves the sample to the point of its patch that projects nearest to the pixel, on finer and finer grids. */
static void locate_nearest(const kn_verifier *verifier, sample *s) {
    kn_vec2 best = {0.5, 0.5};
    double nearest = HUGE_VAL;
    double step = 0.5 / SEARCH_STEPS;
    for (uint32_t round = 0; round < SEARCH_ROUNDS; round++) {
        const kn_vec2 middle = best;
        for (int32_t i = -SEARCH_STEPS; i <= SEARCH_STEPS; i++) {
            for (int32_t j = -SEARCH_STEPS; j <= SEARCH_STEPS; j++) {
                const kn_vec2 at = {kn_clamp(middle.x + i * step, 0, 1), kn_clamp(middle.y + j * step, 0, 1)};
                locate(verifier, at, s);
                if (kn_pixels_apart(s->exact.at, s->centre) < nearest) {
                    nearest = kn_pixels_apart(s->exact.at, s->centre);
                    best = at;
                }
            }
        }
        step *= 2.0 / SEARCH_STEPS;
    }
    locate(verifier, best, s);
}

/* A rasteriser may take coverage from rounded vertices and (u, v) from unrounded ones. On a triangle that is thinner
 * than that rounding, the (u, v) is then extrapolated far beyond the patch and names no point of it. */
static bool is_extrapolated(const kn_probe_pixel *pixel) {
    return fabs(pixel->uv[0] - 0.5) > 0.5 + PATCH_OVERSHOOT || fabs(pixel->uv[1] - 0.5) > 0.5 + PATCH_OVERSHOOT;
}

static pixel_error cap_error(const kn_verifier *verifier, size_t index, sample *s) {
    const double limit = verifier->capture.pixels[index].uv[1] > 0.5F ? 2 * verifier->tolerance : verifier->tolerance;
    s->exact = (kn_projected){s->centre, kn_drawn_distance(verifier, &verifier->shot->setup.viewport, s->centre,
                                                           verifier->capture.depth[index])};
    const double pixel = kn_exact_pixel_size(verifier, s->exact.distance);
    pixel_error result = {HUGE_VAL, limit > verifier->tolerance ? verifier->widest_gap / pixel : 0, limit};
    kn_vec3 point;
    if (kn_nearest_on_cap(verifier, s->object, s->patch.instance, s->patch.item, s->exact, limit + result.allowance,
                          &point) &&
        kn_exact_is_kept(verifier, point, -limit * pixel - 2 * kn_depth_slack(verifier, s->exact.distance))) {
        s->exact = kn_exact_project(verifier, point);
        result.error = kn_max(0, kn_pixels_apart(s->exact.at, s->centre) - result.allowance);
    }
    return result;
}

static pixel_error measure(const kn_verifier *verifier, const kn_probe_pixel *pixel, sample *s) {
    if (!s->object)
        return (pixel_error){.error = HUGE_VAL, .limit = verifier->tolerance};
    if (is_area(s->patch.role) && is_extrapolated(pixel))
        locate_nearest(verifier, s);
    else
        locate(verifier, (kn_vec2){pixel->uv[0], pixel->uv[1]}, s);
    const kn_vec3 world = kn_transform_point(&s->patch.to_world, s->point);
    if (isnan(s->exact.distance))
        return (pixel_error){.error = HUGE_VAL, .limit = verifier->tolerance};
    pixel_error result = is_area(s->patch.role)          ? surface_error(verifier, s)
                         : s->patch.role == KN_ROLE_SEAL ? seal_error(verifier, s)
                                                         : wire_error(verifier, s);
    const double room = kn_exact_pixel_size(verifier, s->exact.distance) * (result.limit + result.allowance);
    if (!kn_exact_is_kept(verifier, world, -room - kn_depth_slack(verifier, s->exact.distance)))
        result.error = HUGE_VAL;
    return result;
}

static void paint(uint8_t *color, double share) {
    static const double ramp[3][3] = {{30, 50, 140}, {30, 160, 140}, {250, 225, 40}};
    color[3] = 255;
    const uint32_t step = share > 0.5;
    const double fraction = 2 * share - step;
    for (uint32_t k = 0; k < 3; k++)
        color[k] = (uint8_t)(ramp[step][k] + fraction * (ramp[step + 1][k] - ramp[step][k]));
}

static void note_worst(pixel_tally *tally, double share, size_t pixel) {
    if (share > tally->worst_share || (share == tally->worst_share && pixel < tally->worst_pixel)) {
        tally->worst_share = share;
        tally->worst_pixel = pixel;
    }
}

static double lift_of(const kn_verifier *verifier, const sample *s) {
    return kn_wire_lift(verifier, s->patch.role == KN_ROLE_POINT) * kn_exact_pixel_size(verifier, s->exact.distance);
}

static void resolve(const kn_verifier *verifier, kn_probe_key key, sample *s) {
    const bool known = kn_view_resolve(verifier->shot->view, key, &s->patch) &&
                       kn_object_shows_instance(s->patch.object, s->patch.instance);
    s->object = known ? kn_exact_find(verifier, s->patch.object) : NULL;
}

static bool is_on_cap(const sample *s) {
    return s->object && s->patch.role == KN_ROLE_CAP;
}

static pixel_error error_of(const kn_verifier *verifier, size_t index, sample *s) {
    return is_on_cap(s) ? cap_error(verifier, index, s) : measure(verifier, &verifier->capture.pixels[index], s);
}

kn_reading kn_read_pixel(const kn_verifier *verifier, size_t pixel) {
    const size_t row = pixel / verifier->shot->width;
    sample s = {.centre = {(double)(pixel % verifier->shot->width) + 0.5, (double)row + 0.5}};
    resolve(verifier, verifier->capture.pixels[pixel].key, &s);
    const pixel_error measured = error_of(verifier, pixel, &s);
    return (kn_reading){s.object,     s.patch.instance, s.patch.item,
                        s.patch.role, s.exact.at,       kn_worse(0, measured.error) - measured.limit};
}

static void check_pixel(const kn_verifier *verifier, size_t index, sample *s, pixel_tally *tally) {
    const bool on_cap = is_on_cap(s);
    const pixel_error measured = error_of(verifier, index, s);
    /* A cap counts as a face, and the strip round it as a seal. */
    const kn_probe_role role = on_cap && measured.limit > verifier->tolerance ? KN_ROLE_SEAL
                               : s->object && !on_cap                         ? s->patch.role
                                                                              : KN_ROLE_SURFACE;
    const double share = kn_worse(0, measured.error) / measured.limit;
    tally->counts[role]++;
    if (verifier->findings[index] & KN_FOUND_UNSTEADY) {
        kn_mark_unsteady(verifier, index);
        verifier->shown[index] = (kn_shown){.exact = {s->centre, 0}};
        return;
    }
    tally->errors[role] = kn_worse(tally->errors[role], measured.error);
    tally->failed += share > 1;
    note_worst(tally, share, index);
    if (share > 1)
        kn_mark_excess(verifier, index);
    else
        paint(&verifier->heat_map[4 * index], share);

    kn_shown shown = {s->exact, (float)(measured.limit + measured.allowance),
                      role == KN_ROLE_CURVE || role == KN_ROLE_POINT};
    const double drawn =
        kn_drawn_distance(verifier, &verifier->shot->setup.viewport, s->centre, verifier->capture.depth[index]);
    /* A pixel that has failed here is not called a crack as well. */
    if (share > 1)
        shown.exact = (kn_projected){s->centre, 0};
    else if (is_area(role))
        shown.exact.distance = kn_min(drawn, shown.exact.distance);
    else if (shown.is_wire)
        shown.exact.distance = kn_clamp(drawn, s->exact.distance - lift_of(verifier, s), s->exact.distance);
    verifier->shown[index] = shown;
}

static knurl_status check_row(void *context, size_t row, uint32_t worker) {
    pixel_check *check = context;
    const kn_verifier *verifier = check->verifier;
    pixel_tally tally = check->tallies[worker];
    kn_probe_key resolved = {0};
    sample s = {0};
    for (uint32_t x = 0; x < verifier->shot->width; x++) {
        const size_t index = row * verifier->shot->width + x;
        const kn_probe_key key = verifier->capture.pixels[index].key;
        s.centre = (kn_vec2){x + 0.5, (double)row + 0.5};
        if (key.placement == 0) {
            memset(&verifier->heat_map[4 * index], 255, 4);
            verifier->shown[index] = (kn_shown){.exact = {s.centre, HUGE_VAL}, .reach = (float)verifier->tolerance};
            continue;
        }
        if (key.placement != resolved.placement || key.patch != resolved.patch) {
            resolve(verifier, key, &s);
            resolved = key;
        }
        check_pixel(verifier, index, &s, &tally);
    }
    check->tallies[worker] = tally;
    return KNURL_OK;
}

static void report_tally(kn_verifier *verifier, const pixel_tally *sum) {
    knurl_verify_report *report = &verifier->report;
    report->seal_pixels = sum->counts[KN_ROLE_SEAL];
    report->curve_pixels = sum->counts[KN_ROLE_CURVE] + sum->counts[KN_ROLE_POINT];
    report->pixels_checked =
        sum->counts[KN_ROLE_SURFACE] + sum->counts[KN_ROLE_BODY] + report->seal_pixels + report->curve_pixels;
    report->failed_pixels = sum->failed;
    report->max_error_px = kn_max(sum->errors[KN_ROLE_SURFACE], sum->errors[KN_ROLE_BODY]);
    report->max_seal_error_px = sum->errors[KN_ROLE_SEAL];
    report->max_curve_error_px = kn_max(sum->errors[KN_ROLE_CURVE], sum->errors[KN_ROLE_POINT]);
    report->worst_pixel[0] = (uint32_t)(sum->worst_pixel % verifier->shot->width);
    report->worst_pixel[1] = (uint32_t)(sum->worst_pixel / verifier->shot->width);
    const kn_probe_pixel *worst = &verifier->capture.pixels[sum->worst_pixel];
    kn_probe_patch patch;
    if (worst->key.placement != 0 && kn_view_resolve(verifier->shot->view, worst->key, &patch))
        report->worst = kn_probe_drawn_point(&patch, worst);
}

knurl_status kn_verify_pixels(kn_verifier *verifier) {
    pixel_check check = {.verifier = verifier};
    KN_TRY(kn_parallel_for(verifier->tasks, NULL, verifier->shot->height, check_row, &check));
    pixel_tally sum = {0};
    for (uint32_t i = 0; i < KN_MAX_WORKERS; i++) {
        const pixel_tally *tally = &check.tallies[i];
        for (uint32_t role = 0; role < KN_ROLE_COUNT; role++) {
            sum.counts[role] += tally->counts[role];
            sum.errors[role] = kn_max(sum.errors[role], tally->errors[role]);
        }
        sum.failed += tally->failed;
        note_worst(&sum, tally->worst_share, tally->worst_pixel);
    }
    report_tally(verifier, &sum);
    return KNURL_OK;
}
