/* Each sample that the built-in shading drew, against the exact model. A sample says only how deep it lies, so the
 * exact point that it shows has to be sought. */
#include "base/status.h"
#include "offscreen/verify/sample_pass.h"
#include "offscreen/verify/verify.h"
#include "query/pick/vicinity.h"

/* Vulkan's standard locations, from the pixel's corner. */
static const kn_vec2 CENTRE = {0.5, 0.5};
static const kn_vec2 FOUR_LOCATIONS[] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};

/* Pixels: the grid to which rasterisers round vertices. */
static const double SUBPIXEL = 1.0 / 256;

typedef enum verdict {
    RIGHT,
    STRAY, /* No exact point lies where it was drawn. */
    CRACK
} verdict;

typedef struct sample_tally {
    uint64_t drawn, rays;
} sample_tally;

typedef struct sample_check {
    const kn_verifier *verifier;
    const float *depths;
    uint32_t samples;
    sample_tally tallies[KN_MAX_WORKERS];
} sample_check;

/* The search for the point that a sample shows. */
typedef struct witness_search {
    const kn_verifier *verifier;
    kn_projected drawn;
    const kn_exact_object *object;
    bool found; /* One that lies near enough, though something may hide it. */
    bool thorough;
    uint64_t *rays;
} witness_search;

/* Whether the four pixel centres round a sample, all proved by the probe, lie on one plane with it, or are all blank
 * as it is. That settles nearly every sample that is not beside an outline or a crease. */
static bool agrees_with_centres(const kn_verifier *verifier, kn_projected drawn) {
    const double left = floor(drawn.at.x - 0.5), top = floor(drawn.at.y - 0.5);
    if (left < 0 || top < 0 || left + 1 >= verifier->shot->width || top + 1 >= verifier->shot->height)
        return false;
    double d[4];
    for (size_t i = 0; i < 4; i++) {
        const kn_shown *shown = &verifier->shown[((size_t)top + i / 2) * verifier->shot->width + (size_t)left + i % 2];
        d[i] = shown->exact.distance;
        if (isinf(d[i]) != isinf(drawn.distance) || shown->is_wire)
            return false;
    }
    if (isinf(drawn.distance))
        return true;
    const double s = drawn.at.x - 0.5 - left, t = drawn.at.y - 0.5 - top, twist = d[0] - d[1] - d[2] + d[3];
    const double expected = d[0] + s * (d[1] - d[0]) + t * (d[2] - d[0]) + s * t * twist;
    return kn_max(fabs(twist), fabs(drawn.distance - expected)) <= kn_depth_slack(verifier, drawn.distance) / 2;
}

/* Whether a point, which may be drawn `reach` pixels aside, can be what a sample shows. */
static bool is_within_reach(const kn_verifier *verifier, kn_projected drawn, kn_projected exact, double reach) {
    const double room =
        kn_depth_slack(verifier, exact.distance) + reach * kn_exact_pixel_size(verifier, exact.distance);
    return kn_pixels_apart(drawn.at, exact.at) <= reach && fabs(drawn.distance - exact.distance) <= room;
}

/* A face that is seen so nearly edge-on that a rasteriser's rounding moves its depth by as much as the sample's is off.
 * No ray meets it where it is drawn, and its depth there says nothing. */
static bool is_lost_in_rounding(const witness_search *self, const kn_neighbour *neighbour, kn_projected exact) {
    const kn_vec3 sight = kn_exact_sight(self->verifier, exact.at).step;
    const double cosine =
        kn_dot(kn_unit(kn_transform_vector(&self->object->from_world, sight)), kn_unit(neighbour->normal));
    return kn_length(neighbour->normal) > 0 && fabs(cosine * (self->drawn.distance - exact.distance)) <=
                                                   SUBPIXEL * kn_exact_pixel_size(self->verifier, exact.distance);
}

static bool accept_witness(void *user, const kn_neighbour *neighbour) {
    witness_search *self = user;
    const kn_verifier *verifier = self->verifier;
    const kn_vec3 point = kn_transform_point(&self->object->to_world, neighbour->point);
    const kn_projected exact = kn_exact_project(verifier, point);
    const double pixel = kn_exact_pixel_size(verifier, exact.distance);
    const double gap = kn_sewn_gap(self->object, neighbour->instance, neighbour->coedge);
    const bool is_point = neighbour->wire && !neighbour->wire->curve;
    const double lift = neighbour->wire ? kn_wire_lift(verifier, is_point) * pixel : HUGE_VAL;
    const double reach = neighbour->wire ? verifier->tolerance + kn_wire_allowance(verifier, is_point)
                         : gap >= 0      ? 2 * verifier->tolerance + gap / pixel
                                         : verifier->tolerance;
    /* A rasteriser carries a line's depth on past its ends, which is any distance for one that is seen end-on. */
    const bool fits = is_within_reach(verifier, self->drawn, exact, reach) ||
                      (kn_pixels_apart(self->drawn.at, exact.at) <= reach &&
                       (neighbour->wire || is_lost_in_rounding(self, neighbour, exact)));
    if (!fits || !kn_object_shows_instance(self->object->object, neighbour->instance) ||
        !kn_exact_is_kept(verifier, point, -reach * pixel - kn_depth_slack(verifier, exact.distance)))
        return false;
    self->found = true;
    kn_suspect suspect = {.centre = self->drawn.at,
                          .shown = {{exact.at, kn_clamp(self->drawn.distance, exact.distance - lift, exact.distance)},
                                    (float)reach,
                                    neighbour->wire != NULL},
                          .neighbour = HUGE_VAL,
                          .beside_outline = true};
    if (!neighbour->wire)
        suspect.face =
            (kn_exact_hit){self->object,
                           {.instance = neighbour->instance, .face = neighbour->face, .body = neighbour->body},
                           point,
                           suspect.shown.exact.distance};
    return !kn_is_crack(verifier, &suspect, self->rays);
}

/* Looks within `radius` pixels of the line of sight, from `before` pixels in front of the sample to `behind`. */
static bool seek(witness_search *self, bool wires, double radius, double before, double behind) {
    const kn_verifier *verifier = self->verifier;
    const kn_sight sight = kn_exact_sight(verifier, self->drawn.at);
    const double pixel = kn_exact_pixel_size(verifier, self->drawn.distance);
    const double resolution = kn_depth_slack(verifier, self->drawn.distance) - 2 * verifier->tolerance * pixel;
    const double distances[2] = {self->drawn.distance - before * pixel - resolution,
                                 self->drawn.distance + behind * pixel + resolution};
    for (size_t i = 0; i < verifier->objects.count; i++) {
        self->object = &verifier->objects.items[i];
        const kn_matrix from_eye = kn_matrix_multiply(&self->object->from_world, &verifier->projection.from_eye);
        kn_vicinity vicinity = {.radius = radius * pixel * kn_matrix_stretch(&from_eye),
                                .accept = accept_witness,
                                .user = self,
                                .thorough = self->thorough};
        vicinity.depth = kn_depth_axis(verifier, self->object);
        for (size_t end = 0; end < 2; end++)
            vicinity.ends[end] = kn_transform_point(&self->object->from_world, kn_sight_at(sight, distances[end]));
        if ((wires ? kn_picker_offer_wires : kn_picker_offer_faces)(self->object->picker, &vicinity))
            return true;
    }
    return false;
}

/* Whether a pixel nearby has found a point of a curve or a seal that the sample may show too. That spares the search
 * through all wires. And across a wide gap in perspective, the point of the edge that is nearest in space is not the
 * one whose seal reaches farthest. */
static bool is_beside_probed_strip(const kn_verifier *verifier, kn_projected drawn) {
    for (uint32_t i = 0; i < 9; i++) {
        const int32_t dx = (int32_t)(i % 3) - 1, dy = (int32_t)(i / 3) - 1;
        const kn_vec2 at = {drawn.at.x + dx, drawn.at.y + dy};
        if (!kn_is_in_viewport(verifier, at, 0))
            continue;
        const kn_shown *shown = &verifier->shown[(size_t)at.y * verifier->shot->width + (size_t)at.x];
        if (shown->reach > (float)verifier->tolerance && is_within_reach(verifier, drawn, shown->exact, shown->reach))
            return true;
    }
    return false;
}

/* Seals lie two tolerances, and some of their gap, behind their edges. */
static bool seek_near(witness_search *self) {
    const double t = self->verifier->tolerance;
    const double gap = self->verifier->widest_gap / kn_exact_pixel_size(self->verifier, self->drawn.distance);
    return seek(self, false, 3 * t, 2 * t, 0) || (gap > 0 && seek(self, false, 3 * t + gap, 2 * t + gap, 0));
}

static verdict judge_drawn(const kn_verifier *verifier, kn_projected drawn, uint64_t *rays) {
    const double t = verifier->tolerance, slack = kn_depth_slack(verifier, drawn.distance);
    kn_exact_hit hit;
    ++*rays;
    const bool met = kn_exact_cast(verifier, drawn.at, drawn.distance + slack, &hit);
    if (met ? hit.distance >= drawn.distance - slack : is_beside_probed_strip(verifier, drawn))
        return RIGHT;
    if ((!met || hit.hit.cap) && kn_is_beside_cap(verifier, drawn))
        return RIGHT;
    witness_search search = {.verifier = verifier, .drawn = drawn, .rays = rays};
    if (seek_near(&search))
        return RIGHT;
    const double depth = drawn.distance / kn_exact_pixel_size(verifier, drawn.distance);
    const double lift = kn_max(kn_wire_lift(verifier, true), kn_wire_lift(verifier, false));
    const double radius = 2 * t + kn_wire_allowance(verifier, true);
    if (!verifier->shot->setup.options.no_curves &&
        (seek(&search, true, radius, 0, lift) || seek(&search, true, 2 * radius, depth / 2, depth)))
        return RIGHT;
    if (!search.found && seek(&search, false, 2 * t, depth / 2, depth))
        return RIGHT;
    search.thorough = true;
    return seek_near(&search) ? RIGHT : search.found ? CRACK : STRAY;
}

static verdict judge_blank(const kn_verifier *verifier, kn_vec2 at, uint64_t *rays) {
    const kn_suspect suspect = {.centre = at,
                                .shown = {{at, HUGE_VAL}, (float)verifier->tolerance, false},
                                .neighbour = kn_nearest_drawn_around(verifier, at),
                                .beside_outline = true};
    return kn_is_crack(verifier, &suspect, rays) ? CRACK : RIGHT;
}

static verdict judge(const kn_verifier *verifier, kn_vec2 at, float depth, sample_tally *tally) {
    if (depth == KN_SAMPLE_BLANK)
        return !kn_is_in_viewport(verifier, at, 0.5) || agrees_with_centres(verifier, (kn_projected){at, HUGE_VAL})
                   ? RIGHT
                   : judge_blank(verifier, at, &tally->rays);
    tally->drawn++;
    const kn_projected drawn = {at, kn_drawn_distance(verifier, &verifier->projection.viewport, at, depth)};
    if (depth == KN_SAMPLE_UNSHADED || !isfinite(drawn.distance))
        return STRAY;
    return agrees_with_centres(verifier, drawn) ? RIGHT : judge_drawn(verifier, drawn, &tally->rays);
}

static knurl_status check_row(void *context, size_t row, uint32_t worker) {
    sample_check *check = context;
    const kn_verifier *verifier = check->verifier;
    sample_tally tally = check->tallies[worker];
    for (uint32_t x = 0; x < verifier->shot->width; x++) {
        const size_t pixel = row * verifier->shot->width + x;
        /* A search that finds nothing is slow, and would only say again what the probe has said. */
        if (kn_is_marked(verifier, pixel))
            continue;
        for (uint32_t i = 0; i < check->samples; i++) {
            const kn_vec2 offset = check->samples == 1 ? CENTRE : FOUR_LOCATIONS[i];
            const verdict found = judge(verifier, (kn_vec2){x + offset.x, (double)row + offset.y},
                                        check->depths[KN_MOST_SAMPLES * pixel + i], &tally);
            if (found != RIGHT)
                verifier->findings[pixel] |= (uint16_t)((found == CRACK ? KN_FOUND_CRACK : KN_FOUND_STRAY) << i);
        }
    }
    check->tallies[worker] = tally;
    return KNURL_OK;
}

knurl_status kn_verify_samples(kn_verifier *verifier, const float *depths, uint32_t samples) {
    sample_check check = {.verifier = verifier, .depths = depths, .samples = samples};
    KN_TRY(kn_parallel_for(verifier->tasks, NULL, verifier->shot->height, check_row, &check));
    for (const sample_tally *tally = check.tallies; tally < check.tallies + KN_MAX_WORKERS; tally++) {
        verifier->report.samples_checked += tally->drawn;
        verifier->report.rays_cast += tally->rays;
    }
    return KNURL_OK;
}
