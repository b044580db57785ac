/* Which pixels are asked whether they are cracks: those at a step in depth, and a grid of the others. */
#include "base/status.h"
#include "offscreen/verify/verify.h"

enum {
    GRID_SPACING = 3 /* Pixels. Finds what is missing where nothing drawn lies beside it. */
};

typedef struct coverage_check {
    const kn_verifier *verifier;
    uint64_t rays[KN_MAX_WORKERS];
} coverage_check;

/* The distance of the nearest neighbour that is nearer than its own slope explains, or HUGE_VAL. */
static double step_in_depth(const kn_verifier *verifier, int64_t x, int64_t y, double hidden_by) {
    const kn_probe_pixel *pixel = &verifier->capture.pixels[y * verifier->shot->width + x];
    double nearest = HUGE_VAL;
    for (uint32_t side = 0; side < 4; side++) {
        const int64_t dx = side < 2 ? (side % 2 ? -1 : 1) : 0;
        const int64_t dy = side < 2 ? 0 : side % 2 ? -1 : 1;
        const double next = kn_shown_distance(verifier, x + dx, y + dy);
        if (!(next < hidden_by))
            continue;
        const kn_probe_key key = pixel[dy * verifier->shot->width + dx].key;
        const double slope = kn_shown_distance(verifier, x + 2 * dx, y + 2 * dy) - next;
        if (key.placement != pixel->key.placement || key.patch != pixel->key.patch || hidden_by > next - 2 * slope)
            nearest = kn_min(next, nearest);
    }
    return nearest;
}

static kn_exact_hit shown_face(const kn_verifier *verifier, size_t pixel) {
    const kn_shot *shot = verifier->shot;
    const kn_projected exact = verifier->shown[pixel].exact;
    kn_probe_patch patch;
    if (isinf(exact.distance) || !kn_view_resolve(shot->view, verifier->capture.pixels[pixel].key, &patch) ||
        (patch.role != KN_ROLE_SURFACE && patch.role != KN_ROLE_BODY && patch.role != KN_ROLE_SEAL))
        return (kn_exact_hit){0};
    return (kn_exact_hit){kn_exact_find(verifier, patch.object),
                          {.instance = patch.instance,
                           .face = patch.role == KN_ROLE_SURFACE ? patch.item : KNURL_NONE,
                           .body = patch.role == KN_ROLE_BODY ? patch.item : KNURL_NONE},
                          kn_sight_at(kn_exact_sight(verifier, exact.at), exact.distance),
                          exact.distance};
}

static bool is_crack(const kn_verifier *verifier, uint32_t x, uint32_t y, uint64_t *rays) {
    const size_t pixel = (size_t)y * verifier->shot->width + x;
    const double distance = verifier->shown[pixel].exact.distance;
    const double neighbour =
        step_in_depth(verifier, x, y, isinf(distance) ? distance : distance - kn_depth_slack(verifier, distance));
    const kn_vec2 centre = {x + 0.5, y + 0.5};
    if ((isinf(neighbour) && (x % GRID_SPACING != 0 || y % GRID_SPACING != 0)) || distance == 0 ||
        !kn_is_in_viewport(verifier, centre, 0.5 - 1e-9))
        return false;
    /* With nothing nearer drawn beside it, there is no outline to excuse it. */
    const kn_suspect suspect = {centre, verifier->shown[pixel], shown_face(verifier, pixel), neighbour,
                                !isinf(neighbour)};
    return kn_is_crack(verifier, &suspect, rays);
}

static knurl_status check_row(void *context, size_t row, uint32_t worker) {
    coverage_check *check = context;
    uint64_t rays = 0;
    const uint32_t width = check->verifier->shot->width;
    for (uint32_t x = 0; x < width; x++)
        if (is_crack(check->verifier, x, (uint32_t)row, &rays))
            kn_mark_crack(check->verifier, row * width + x);
    check->rays[worker] += rays;
    return KNURL_OK;
}

knurl_status kn_verify_coverage(kn_verifier *verifier) {
    coverage_check check = {.verifier = verifier};
    KN_TRY(kn_parallel_for(verifier->tasks, NULL, verifier->shot->height, check_row, &check));
    for (uint32_t i = 0; i < KN_MAX_WORKERS; i++)
        verifier->report.rays_cast += check.rays[i];
    return KNURL_OK;
}
