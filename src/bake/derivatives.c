/* Differences of the control points bound a polynomial patch's derivatives. Weights add terms to that; where those
 * count, a small patch is multiplied out and a large one is bounded in parts. */
#include "bake/derivatives.h"

#include "base/status.h"

/* A quick bound is kept when the weights add no more than this share to it. */
static const double WEIGHT_SHARE = 0.25;
enum {
    /* Multiplying out costs the square of the number of control points, so only patches with at most the first
     * count get it, or the second if they are worth the trouble. */
    FEW_POINTS = 12,
    SOME_POINTS = 100,
    MAX_QUARTERINGS = 3
};

typedef struct quick_result {
    double unweighted; /* The total bend of the homogeneous points alone. */
    bool polynomial;
} quick_result;

static kn_vec4 difference(kn_vec4 a, kn_vec4 b) {
    return kn_add_scaled4(a, b, -1);
}

/* The largest of some coefficients, apart for the homogeneous point and its weight. */
typedef struct extreme {
    double squared_point, weight;
} extreme;

static void include(extreme *e, kn_vec4 term) {
    e->squared_point = kn_max(e->squared_point, kn_dot(kn_xyz(term), kn_xyz(term)));
    e->weight = kn_max(e->weight, fabs(term.w));
}

/* Bounds the terms of the quotient rule one by one, for a patch within `radius` of the origin. */
static quick_result bound_quickly(const kn_polynomial *patch, double lightest, double radius, kn_patch_bounds *bounds) {
    const size_t p = patch->degree[0], q = patch->degree[1], row = p + 1;
    extreme first[2] = {{0}}, second[2] = {{0}}, mixed = {0};
    const kn_vec4 *at = patch->terms;
    for (size_t j = 0; j <= q; j++)
        for (size_t i = 0; i <= p; i++, at++) {
            if (i < p)
                include(&first[0], difference(at[1], at[0]));
            if (j < q)
                include(&first[1], difference(at[row], at[0]));
            if (i + 1 < p)
                include(&second[0], difference(difference(at[2], at[1]), difference(at[1], at[0])));
            if (j + 1 < q)
                include(&second[1], difference(difference(at[2 * row], at[row]), difference(at[row], at[0])));
            if (i < p && j < q)
                include(&mixed, difference(difference(at[row + 1], at[row]), difference(at[1], at[0])));
        }
    const double both = (double)(p * q) / lightest;
    double slope[2], unweighted = 2 * both * sqrt(mixed.squared_point);
    for (uint32_t d = 0; d < 2; d++) {
        const double n = patch->degree[d], once = n / lightest, twice = once * kn_max(n - 1, 0);
        slope[d] = once * first[d].weight;
        bounds->speed[d] = once * sqrt(first[d].squared_point) + radius * slope[d];
        bounds->bend[d] =
            twice * (sqrt(second[d].squared_point) + radius * second[d].weight) + 2 * bounds->speed[d] * slope[d];
        unweighted += twice * sqrt(second[d].squared_point);
    }
    bounds->twist = both * (sqrt(mixed.squared_point) + radius * mixed.weight) + bounds->speed[0] * slope[1] +
                    bounds->speed[1] * slope[0];
    return (quick_result){unweighted, slope[0] + slope[1] < KN_SAME_WEIGHT * (double)(p + q)};
}

static bool weights_add_little(const kn_patch_bounds *bounds, quick_result quick) {
    return quick.polynomial || kn_total_bend(bounds) <= (1 + WEIGHT_SHARE) * quick.unweighted;
}

/* Writes the patch less an affine map, one degree higher each way. Its second derivatives are the same, but it is
 * small and slow, which shrinks what the weights add. Gives the map's derivatives. */
static void subtract_plane(const kn_polynomial *patch, const kn_polynomial *rest, kn_vec3 slopes[2]) {
    const uint32_t p = patch->degree[0], q = patch->degree[1];
    const kn_vec4 *top = patch->terms + (size_t)q * (p + 1);
    const kn_vec3 corners[4] = {kn_unweighted(patch->terms[0]), kn_unweighted(patch->terms[p]), kn_unweighted(top[0]),
                                kn_unweighted(top[p])};
    const kn_vec3 rising = kn_sub(corners[3], corners[0]), falling = kn_sub(corners[1], corners[2]);
    slopes[0] = kn_scale(kn_add(rising, falling), 0.5);
    slopes[1] = kn_scale(kn_sub(rising, falling), 0.5);
    for (size_t k = kn_polynomial_size(rest); k-- > 0;)
        rest->terms[k] = (kn_vec4){0};
    for (uint32_t corner = 0; corner < 4; corner++) {
        const uint32_t a = corner & 1, b = corner >> 1;
        const kn_vec3 at = kn_add_scaled(kn_add_scaled(corners[0], slopes[0], a), slopes[1], b);
        const kn_vec4 shift = {-at.x, -at.y, -at.z, 0}, *point = patch->terms;
        for (uint32_t j = 0; j <= q; j++) {
            const double in_v = (b ? j + 1.0 : q + 1.0 - j) / ((p + 1.0) * (q + 1.0));
            kn_vec4 *target = rest->terms + (size_t)(j + b) * (p + 2) + a;
            for (uint32_t i = 0; i <= p; i++, point++)
                target[i] =
                    kn_add_scaled4(target[i], kn_add_scaled4(*point, shift, point->w), in_v * (a ? i + 1 : p + 1 - i));
        }
    }
}

typedef struct quartering {
    kn_polynomial rest;
    kn_polynomial parts[MAX_QUARTERINGS][3]; /* With the patch itself, the four quarters at each depth. */
    double slight_bend;
    kn_patch_bounds found;
} quartering;

/* Adds the bounds of a part that is `scale` times smaller than the patch each way, and spoils its points. */
static void bound_part(quartering *self, const kn_polynomial *part, double scale, uint32_t depth) {
    kn_vec3 slopes[2];
    subtract_plane(part, &self->rest, slopes);
    double lightest = HUGE_VAL, squared_radius = 0;
    for (size_t k = kn_polynomial_size(&self->rest); k-- > 0;) {
        const kn_vec4 p = self->rest.terms[k];
        lightest = kn_min(lightest, p.w);
        squared_radius = kn_max(squared_radius, kn_dot(kn_xyz(p), kn_xyz(p)) / (p.w * p.w));
    }
    kn_patch_bounds bounds, *found = &self->found;
    const quick_result quick = bound_quickly(&self->rest, lightest, sqrt(squared_radius), &bounds);
    const double total = kn_total_bend(&bounds) * scale * scale;
    const bool settled =
        total <= kn_max(self->slight_bend, kn_total_bend(found)) || (depth > 0 && weights_add_little(&bounds, quick));
    if (settled || depth == MAX_QUARTERINGS) {
        for (uint32_t d = 0; d < 2; d++) {
            found->speed[d] = kn_max(found->speed[d], (bounds.speed[d] + kn_length(slopes[d])) * scale);
            found->bend[d] = kn_max(found->bend[d], bounds.bend[d] * scale * scale);
        }
        found->twist = kn_max(found->twist, bounds.twist * scale * scale);
        return;
    }
    const kn_polynomial *parts = self->parts[depth];
    kn_polynomial_halve(part, 0, &parts[0]);
    kn_polynomial_halve(part, 1, &parts[1]);
    kn_polynomial_halve(&parts[0], 1, &parts[2]);
    for (uint32_t k = 0; k < 4; k++)
        bound_part(self, k < 3 ? &parts[k] : part, 2 * scale, depth + 1);
}

static knurl_status bound_in_parts(kn_arena *scratch, const kn_polynomial *patch, double slight_bend,
                                   kn_patch_bounds *bounds) {
    quartering self = {.slight_bend = slight_bend};
    KN_TRY(kn_polynomial_zero(scratch, patch->degree[0] + 1, patch->degree[1] + 1, &self.rest));
    for (uint32_t k = 0; k < 3 * MAX_QUARTERINGS; k++) {
        self.parts[k / 3][k % 3] = *patch;
        if (!(self.parts[k / 3][k % 3].terms = KN_NEW_RAW(&scratch->allocator, kn_vec4, kn_polynomial_size(patch))))
            return KNURL_ERROR_OUT_OF_MEMORY;
    }
    bound_part(&self, patch, 1, 0);
    for (uint32_t d = 0; d < 2; d++) {
        bounds->speed[d] = kn_min(bounds->speed[d], self.found.speed[d]);
        bounds->bend[d] = kn_min(bounds->bend[d], self.found.bend[d]);
    }
    bounds->twist = kn_min(bounds->twist, self.found.twist);
    return KNURL_OK;
}

knurl_status kn_bound_patch(kn_arena *scratch, const kn_polynomial *patch, double slight_bend,
                            kn_patch_bounds *bounds) {
    *bounds = (kn_patch_bounds){.box = kn_box_empty()};
    double lightest = HUGE_VAL;
    for (size_t k = kn_polynomial_size(patch); k-- > 0;) {
        kn_box_add(&bounds->box, kn_scale(kn_xyz(patch->terms[k]), 1 / patch->terms[k].w));
        lightest = kn_min(lightest, patch->terms[k].w);
    }
    kn_polynomial centred;
    KN_TRY(kn_polynomial_recentre(scratch, patch, kn_box_centre(&bounds->box), &centred));
    const quick_result quick =
        bound_quickly(&centred, lightest / patch->terms[0].w, kn_box_diagonal(&bounds->box) / 2, bounds);
    const bool worth_it = quick.unweighted > slight_bend;
    if (!worth_it && weights_add_little(bounds, quick))
        return KNURL_OK;
    if (quick.polynomial || patch->degree[1] == 0 || kn_polynomial_size(patch) <= (worth_it ? SOME_POINTS : FEW_POINTS))
        return kn_bound_by_products(scratch, &centred, quick.polynomial, worth_it, bounds);
    return bound_in_parts(scratch, &centred, slight_bend, bounds);
}
