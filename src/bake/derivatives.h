/* What the derivatives of a rational Bezier patch over the unit square can be at most. */
#ifndef KN_BAKE_DERIVATIVES_H
#define KN_BAKE_DERIVATIVES_H

#include "bake/polynomial.h"

/* Bounding a patch and making its normal net take fewer than this many kn_vec4 of scratch for each control point. */
enum {
    KN_SCRATCH_PER_POINT = 320
};

typedef struct kn_patch_bounds {
    knurl_box box;
    double speed[2]; /* At least |Su| and |Sv|. */
    /* Everywhere, |Suu a^2 + 2 Suv a b + Svv b^2| <= bend[0] a^2 + 2 twist |a b| + bend[1] b^2. */
    double bend[2], twist;
    /* It still holds with each bend falling by this share of itself, linearly, from the ends of its direction to the
     * middle, as it does on an S-shaped patch. */
    double waist[2];
} kn_patch_bounds;

static inline double kn_total_bend(const kn_patch_bounds *bounds) {
    return bounds->bend[0] + 2 * bounds->twist + bounds->bend[1];
}

/* A patch whose total bend is above `slight_bend` makes enough triangles to be worth tighter, slower bounds. */
knurl_status kn_bound_patch(kn_arena *scratch, const kn_polynomial *patch, double slight_bend, kn_patch_bounds *bounds);

/* One of its methods. Replaces the bends, the twist and the waists, tightens the speeds, and spoils the patch's points.
 * The hull of a half overstates its derivatives about a quarter as much as that of the whole. */
knurl_status kn_bound_by_products(kn_arena *scratch, const kn_polynomial *patch, bool polynomial, bool by_halves,
                                  kn_patch_bounds *bounds);

#endif
