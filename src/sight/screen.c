#include "sight/screen.h"

#include <float.h>
#include <string.h>

enum {
    BATCH = 64,
    WIDE = 2 /* In place of 1 for found. */
};

/* Pixels. Beyond this a float has no fraction to speak of. */
static const float FARTHEST = 1e5F;
/* Adding it rounds to a whole number. */
static const float ROUNDER = 0x1.8p23F;
/* A triangle is kept unsearched if twice its area holds this many samples, or it is this many tiles long. */
static const float LIKELY_HIT = 0.7F, LONGEST_SEARCH = 24;

/* Vulkan's standard locations for 1, 2, 4, 8 and 16 samples, in sixteenths of a pixel. Those for n start at n - 1. */
static const uint8_t LOCATIONS[][2] = {{8, 8},  {12, 12}, {4, 4},  {6, 2},  {14, 6},  {2, 10},  {10, 14}, {9, 5},
                                       {7, 11}, {13, 9},  {5, 3},  {3, 13}, {1, 7},   {11, 15}, {15, 1},  {9, 9},
                                       {7, 5},  {5, 10},  {12, 7}, {3, 6},  {10, 13}, {13, 11}, {11, 3},  {6, 14},
                                       {8, 1},  {4, 2},   {2, 12}, {0, 8},  {15, 4},  {14, 15}, {1, 0}};

void kn_raster_init(kn_raster *raster, const double corner[2], const double size[2], bool perspective,
                    uint32_t sample_counts, uint32_t subpixel_bits) {
    *raster = (kn_raster){.perspective = perspective};
    double reach = 0;
    for (uint32_t d = 0; d < 2; d++) {
        const double origin = floor(kn_min(corner[d], corner[d] + size[d]));
        raster->half[d] = size[d] / 2;
        raster->centre[d] = corner[d] + raster->half[d] - origin;
        raster->size[d] = ceil(raster->centre[d] + fabs(raster->half[d]));
        reach = kn_max(reach, fabs(origin) + raster->size[d]);
    }
    raster->rounding = (float)(ldexp(1, -(int)subpixel_bits) + 16 * FLT_EPSILON * reach);
    for (uint32_t count = 1; count <= 16; count *= 2)
        for (uint32_t s = count - 1; (sample_counts & count) && s < 2 * count - 1; s++) {
            raster->sample_x[raster->sample_count] = (float)LOCATIONS[s][0] / 16;
            raster->sample_y[raster->sample_count++] = (float)LOCATIONS[s][1] / 16;
        }
    raster->tile = sample_counts == 1 ? 2 : 1;
    raster->density = raster->sample_count;
    for (uint32_t s = 0; sample_counts == 1 && s < 4; s++) {
        raster->sample_x[s] = s & 1 ? 0.75F : 0.25F;
        raster->sample_y[s] = s & 2 ? 0.75F : 0.25F;
        raster->sample_count = 4;
    }
}

kn_screen kn_screen_of(const kn_raster *raster, const kn_lens *lens) {
    kn_vec4 rows[2];
    for (uint32_t d = 0; d < 2; d++)
        rows[d] = kn_add_scaled4(kn_add_scaled4((kn_vec4){0}, lens->w, raster->centre[d]),
                                 kn_matrix_row(&lens->to_clip, d), raster->half[d]);
    const kn_vec4 distance =
        raster->perspective ? lens->w : kn_add_scaled4((kn_vec4){0}, kn_matrix_row(&lens->to_eye, 2), -1);
    return (kn_screen){raster, rows[0], rows[1], lens->w, distance, lens->optics->near_w};
}

static double spread_of(kn_vec4 row, kn_vec3 half) {
    return fabs(row.x) * half.x + fabs(row.y) * half.y + fabs(row.z) * half.z;
}

bool kn_screen_footprint(const kn_screen *screen, kn_vec3 centre, kn_vec3 half, kn_footprint *footprint) {
    const kn_vec4 point = {centre.x, centre.y, centre.z, 1};
    const double w = kn_plane_height(screen->w, point), least_w = w - spread_of(screen->w, half);
    if (!(least_w > screen->near_w))
        return false;
    for (uint32_t d = 0; d < 2; d++) {
        const kn_vec4 row = d ? screen->y : screen->x;
        const double middle = kn_plane_height(row, point) / w;
        const double reach = spread_of(kn_add_scaled4(row, screen->w, -middle), half) / least_w;
        footprint->low[d] = middle - reach;
        footprint->high[d] = middle + reach;
    }
    footprint->nearest = kn_plane_height(screen->distance, point) - spread_of(screen->distance, half);
    return true;
}

bool kn_footprint_has_sample(const kn_raster *raster, const kn_footprint *footprint) {
    const double margin = raster->rounding, scale = 1 / raster->tile;
    const double left = (footprint->low[0] - margin) * scale, right = (footprint->high[0] + margin) * scale;
    const double top = (footprint->low[1] - margin) * scale, bottom = (footprint->high[1] + margin) * scale;
    if (!(fabs(left) + fabs(top) < FARTHEST) || (right - left >= 1 && bottom - top >= 1))
        return true;
    const double tile_x = floor(left), tile_y = floor(top);
    for (uint32_t s = 0; s < raster->sample_count; s++) {
        const double x = tile_x + raster->sample_x[s], y = tile_y + raster->sample_y[s];
        if ((x + (x < left) <= right) & (y + (y < top) <= bottom))
            return true;
    }
    return raster->sample_count == 0;
}

kn_projector kn_projector_of(const kn_screen *screen) {
    const kn_vec4 x = screen->x, y = screen->y, w = screen->w;
    const double scale = 1 / screen->raster->tile;
    return (kn_projector){screen->raster,
                          {(float)(scale * x.x), (float)(scale * x.y), (float)(scale * x.z), (float)(scale * x.w)},
                          {(float)(scale * y.x), (float)(scale * y.y), (float)(scale * y.z), (float)(scale * y.w)},
                          {(float)w.x, (float)w.y, (float)w.z, (float)w.w}};
}

/* Triangles side by side, in tiles from the one at each box's low corner. Each loop over them is free of branches, so
 * that a compiler can take several at once. */
typedef struct batch {
    float x[3][BATCH], y[3][BATCH];
    float left[BATCH], right[BATCH], top[BATCH], bottom[BATCH];
    int32_t found[BATCH];
} batch;

static void project(const kn_projector *projector, const float (*positions)[3], const uint32_t *corners, size_t count,
                    batch *images) {
    const kn_projector m = *projector;
    for (size_t k = 0; k < 3; k++) {
        float x[BATCH], y[BATCH], z[BATCH];
        for (size_t t = 0; t < count; t++) {
            const float *p = positions[corners[3 * t + k]];
            x[t] = p[0];
            y[t] = p[1];
            z[t] = p[2];
        }
        for (size_t t = 0; t < count; t++) {
            const float scale = 1 / (m.w[0] * x[t] + m.w[1] * y[t] + m.w[2] * z[t] + m.w[3]);
            images->x[k][t] = (m.x[0] * x[t] + m.x[1] * y[t] + m.x[2] * z[t] + m.x[3]) * scale;
            images->y[k][t] = (m.y[0] * x[t] + m.y[1] * y[t] + m.y[2] * z[t] + m.y[3]) * scale;
        }
    }
}

/* For one axis. A box that is a tile wide could hold a sample twice, so it is marked. */
static void measure(float (*restrict at)[BATCH], size_t count, float margin, float *restrict low, float *restrict high,
                    int32_t *restrict found) {
    for (size_t t = 0; t < count; t++) {
        const float from = kn_least(at[0][t], kn_least(at[1][t], at[2][t])) - margin,
                    to = kn_most(at[0][t], kn_most(at[1][t], at[2][t])) + margin;
        const float tile = (from - 0.5F + ROUNDER) - ROUNDER;
        found[t] |= (to - from >= 1) * WIDE | (fabsf(from) > FARTHEST);
        low[t] = from - tile;
        high[t] = to - tile;
        at[0][t] -= tile;
        at[1][t] -= tile;
        at[2][t] -= tile;
    }
}

/* In a triangle, give or take the margin, a point is on one side of all three sides, whichever way they run. */
static void try_sample(batch *images, size_t count, float sample_x, float sample_y, float margin) {
    for (size_t t = 0; t < count; t++) {
        const float px = sample_x + (float)(sample_x < images->left[t]),
                    py = sample_y + (float)(sample_y < images->top[t]);
        const float ax = images->x[0][t] - px, bx = images->x[1][t] - px, cx = images->x[2][t] - px;
        const float ay = images->y[0][t] - py, by = images->y[1][t] - py, cy = images->y[2][t] - py;
        const float ab = ax * by - ay * bx, bc = bx * cy - by * cx, ca = cx * ay - cy * ax;
        const float slack_ab = margin * (fabsf(ax - bx) + fabsf(ay - by)),
                    slack_bc = margin * (fabsf(bx - cx) + fabsf(by - cy)),
                    slack_ca = margin * (fabsf(cx - ax) + fabsf(cy - ay));
        images->found[t] |= (px <= images->right[t]) & (py <= images->bottom[t]) &
                            ((kn_least(ab + slack_ab, kn_least(bc + slack_bc, ca + slack_ca)) >= 0) |
                             (kn_most(ab - slack_ab, kn_most(bc - slack_bc, ca - slack_ca)) <= 0));
    }
}

/* A sliver can be long and still miss every sample. It is searched along its longer side, where each sample's column
 * or row leaves one candidate. */
static bool wide_has_sample(const kn_raster *raster, const batch *images, size_t t, float margin) {
    const float width = images->right[t] - images->left[t], height = images->bottom[t] - images->top[t];
    const bool upright = height > width;
    const float(*along)[BATCH] = upright ? images->y : images->x, (*across)[BATCH] = upright ? images->x : images->y;
    const float a[3] = {along[0][t], along[1][t], along[2][t]}, b[3] = {across[0][t], across[1][t], across[2][t]};
    const float twice_area = fabsf((a[1] - a[0]) * (b[2] - b[0]) - (b[1] - b[0]) * (a[2] - a[0]));
    if (twice_area * (float)raster->sample_count > LIKELY_HIT || kn_most(width, height) > LONGEST_SEARCH)
        return true;
    const uint32_t first = a[0] <= kn_least(a[1], a[2]) ? 0
                           : a[1] <= a[2]               ? 1
                                                        : 2,
                   last = a[0] >= kn_most(a[1], a[2]) ? 0
                          : a[1] >= a[2]              ? 1
                                                      : 2;
    const float length = a[last] - a[first], slope = (b[last] - b[first]) / length,
                reach = twice_area / length + 3 * margin;
    const float *sample_along = upright ? raster->sample_y : raster->sample_x,
                *sample_across = upright ? raster->sample_x : raster->sample_y;
    for (uint32_t s = 0; s < raster->sample_count; s++)
        for (int32_t tile = sample_along[s] < a[first] - margin; (float)tile + sample_along[s] <= a[last] + margin;
             tile++) {
            const float off = b[first] + ((float)tile + sample_along[s] - a[first]) * slope - sample_across[s];
            if (!(fabsf(off - ((off + ROUNDER) - ROUNDER)) > reach))
                return true;
        }
    return false;
}

size_t kn_keep_sampled(const kn_projector *projector, const float (*positions)[3], uint32_t *corners, size_t count) {
    const kn_raster *raster = projector->raster;
    const float margin = raster->rounding / raster->tile;
    size_t kept = 0;
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = count - first < BATCH ? count - first : BATCH;
        batch images;
        memset(images.found, 0, sizeof images.found);
        project(projector, positions, corners + 3 * first, size, &images);
        measure(images.x, size, margin, images.left, images.right, images.found);
        measure(images.y, size, margin, images.top, images.bottom, images.found);
        for (uint32_t s = 0; s < raster->sample_count; s++)
            try_sample(&images, size, raster->sample_x[s], raster->sample_y[s], margin);
        for (size_t t = 0; t < size; t++) {
            memmove(corners + 3 * kept, corners + 3 * (first + t), 3 * sizeof *corners);
            kept += images.found[t] == WIDE ? wide_has_sample(raster, &images, t, margin) : images.found[t] != 0;
        }
    }
    return kept;
}
