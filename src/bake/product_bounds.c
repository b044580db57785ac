/* A rational function lies within the hull of the quotients of its Bernstein coefficients. The derivatives of a
 * rational patch are such functions, so their numerators, multiplied out, bound them closely. */
#include "bake/derivatives.h"

#include "base/status.h"

/* A waist below this would not save a row of triangles. */
static const double LEAST_WAIST = 0.1;
static const double BEND_ROOM = 1.04;
enum {
    CLOSE_DEGREE = 12, /* From this degree on, halving hardly tightens a hull. */
    MOST_PARTS = 4
};

typedef enum derivative {
    DU,
    DV,
    DUU,
    DVV,
    DUV,
    DERIVATIVE_COUNT
} derivative;

/* The derivatives over a patch or a part of it, each a numerator with its denominator in w. */
typedef struct quotients {
    kn_polynomial of[DERIVATIVE_COUNT];
    bool first_half[2];
} quotients;

typedef struct parts {
    quotients items[MOST_PARTS];
    uint32_t count;
} parts;

static double largest_quotient(const parts *all, derivative which) {
    double largest = 0;
    for (uint32_t p = 0; p < all->count; p++) {
        const kn_polynomial *net = &all->items[p].of[which];
        for (size_t k = kn_polynomial_size(net); k-- > 0;) {
            const kn_vec4 term = net->terms[k];
            largest = kn_max(largest, kn_dot(kn_xyz(term), kn_xyz(term)) / (term.w * term.w));
        }
    }
    return sqrt(largest);
}

/* Squared, both sides of the inequality of kn_patch_bounds are quartics in the direction (a, b). These are their
 * Bernstein coefficients from (1, 0) to (0, 1), after stretching a and b so that both bends count alike at (1, 1). */
typedef struct quartic {
    double terms[5];
} quartic;

/* Each row sums those to a coefficient on one side of (1, 1). Where one quartic's are all higher, so is the quartic. */
static const double HALVED[][5] = {{1, 4, 6, 4, 1}, {1, 3, 3, 1, 0}, {0, 1, 3, 3, 1}, {1, 2, 1, 0, 0},
                                   {0, 0, 1, 2, 1}, {1, 1, 0, 0, 0}, {0, 0, 0, 1, 1}};

/* The right side. Its bends are stretched. */
typedef struct envelope {
    double stretch[2], bend[2], twist;
} envelope;

static envelope envelope_of(const double bend[2]) {
    const double aspect = kn_clamp(sqrt(bend[1] / bend[0]), 1e-3, 1e3);
    return (envelope){{aspect, 1 / aspect}, {bend[0] * aspect, bend[1] / aspect}, 0};
}

/* The left side at one coefficient of the derivatives, with direction d as the second. */
static quartic bending_at(const quotients *q, size_t k, const envelope *e, uint32_t d) {
    const double scale = 1 / q->of[DUU].terms[k].w;
    const kn_vec3 first = kn_scale(kn_xyz(q->of[DVV - d].terms[k]), scale * e->stretch[1 - d]),
                  second = kn_scale(kn_xyz(q->of[DUU + d].terms[k]), scale * e->stretch[d]),
                  mixed = kn_scale(kn_xyz(q->of[DUV].terms[k]), scale);
    return (quartic){{kn_dot(first, first), kn_dot(first, mixed),
                      (2 * kn_dot(mixed, mixed) + kn_dot(first, second)) / 3, kn_dot(second, mixed),
                      kn_dot(second, second)}};
}

/* With the worse sign of a b. */
static double summed(const quartic *q, const double row[5]) {
    return row[0] * q->terms[0] + row[2] * q->terms[2] + row[4] * q->terms[4] +
           fabs(row[1] * q->terms[1] + row[3] * q->terms[3]);
}

/* The least x, no lower than the one given, for which square x^2 + linear x reaches a value. */
static double raised(double x, double square, double linear, double value) {
    if ((square * x + linear) * x >= value || square + linear == 0)
        return x;
    return 2 * value / (linear + sqrt(linear * linear + 4 * square * value));
}

/* The least twist for which the inequality holds. It is far below |Suv| where that is at right angles to Suu and Svv,
 * or is large only where they are small. */
static double joint_twist(const parts *all, const envelope *e) {
    const double u = e->bend[0], v = e->bend[1];
    double twist = 0;
    for (uint32_t p = 0; p < all->count; p++)
        for (size_t k = kn_polynomial_size(&all->items[p].of[DUU]); k-- > 0;) {
            const quartic bending = bending_at(&all->items[p], k, e, 1);
            for (size_t r = 0; r < KN_COUNT_OF(HALVED); r++) {
                const double *row = HALVED[r];
                twist = raised(twist, row[2] * (2.0 / 3), row[1] * u + row[3] * v,
                               summed(&bending, row) - (row[0] * u * u + row[2] * (u * v / 3) + row[4] * v * v));
            }
        }
    return twist;
}

/* Where a bend is at its bound, the twist alone must cover directions close to that axis. A little room in the bends
 * can then save much more in twist. */
static void trade_twist(const parts *all, envelope *e) {
    const double cost = (BEND_ROOM - 1) * sqrt(e->bend[0] * e->bend[1]);
    if (e->twist <= cost || cost == 0)
        return;
    envelope roomy = {{e->stretch[0], e->stretch[1]}, {BEND_ROOM * e->bend[0], BEND_ROOM * e->bend[1]}, 0};
    roomy.twist = joint_twist(all, &roomy);
    if (roomy.twist + cost < e->twist)
        *e = roomy;
}

/* The least bend in direction d for which the inequality holds at one coefficient, if that is above `bend`. */
static double needed_bend(const quartic *bending, const envelope *e, uint32_t d, double bend) {
    const double other = e->bend[1 - d], twist = e->twist;
    bend = raised(bend, 1, 0, bending->terms[4]);
    for (size_t r = 0; r < KN_COUNT_OF(HALVED); r++) {
        const double *row = HALVED[r];
        bend = raised(bend, row[4], row[2] * (other / 3) + row[3] * twist,
                      summed(bending, row) -
                          (row[0] * other * other + row[1] * other * twist + row[2] * (twist * twist * (2.0 / 3))));
    }
    return bend;
}

/* The deepest waist, up to `waist`, that a part allows. It lies in one half, where the waist is linear and so has its
 * values as coefficients. Uneven weights shift a coefficient's influence by no more than their ratio. */
static double waist_of_half(const quotients *q, const envelope *e, uint32_t d, double waist) {
    const kn_polynomial *net = &q->of[DUU];
    const size_t row = net->degree[0] + 1, along = d == 0 ? 1 : row, across = d == 0 ? row : 1;
    const uint32_t degree = net->degree[d];
    for (size_t line = 0; line <= net->degree[1 - d] && waist >= LEAST_WAIST; line++) {
        double lightest = HUGE_VAL, heaviest = 0;
        for (size_t i = 0; i <= degree; i++) {
            lightest = kn_min(lightest, net->terms[line * across + i * along].w);
            heaviest = kn_max(heaviest, net->terms[line * across + i * along].w);
        }
        for (size_t i = 1; i <= degree; i++) {
            const quartic bending = bending_at(q, line * across + (q->first_half[d] ? i : degree - i) * along, e, d);
            const double depth = e->bend[d] * heaviest / lightest * (double)i / degree;
            waist = (e->bend[d] - needed_bend(&bending, e, d, kn_max(e->bend[d] - waist * depth, 0))) / depth;
        }
    }
    return waist >= LEAST_WAIST ? waist : 0;
}

static void set_denominator(const kn_polynomial *quotient, const kn_polynomial *denominator) {
    for (size_t k = kn_polynomial_size(quotient); k-- > 0;)
        quotient->terms[k].w = denominator->terms[k].w;
}

static knurl_status multiply_out(kn_arena *scratch, const kn_polynomial *patch, quotients *q) {
    kn_polynomial homogeneous[2], square, cube;
    KN_TRY(kn_polynomial_zero(scratch, 2 * patch->degree[0], 2 * patch->degree[1], &square));
    KN_TRY(kn_polynomial_zero(scratch, 3 * patch->degree[0], 3 * patch->degree[1], &cube));
    kn_polynomial_add_product(&square, 1, patch, patch);
    kn_polynomial_add_product(&cube, 1, &square, patch);
    for (uint32_t d = 0; d < 2; d++) {
        KN_TRY(kn_polynomial_derive(scratch, patch, d, &homogeneous[d]));
        KN_TRY(kn_polynomial_quotient_rule(scratch, patch, 1, patch, &homogeneous[d], d, &q->of[DU + d]));
        KN_TRY(kn_polynomial_quotient_rule(scratch, &q->of[DU + d], 2, patch, &homogeneous[d], d, &q->of[DUU + d]));
    }
    KN_TRY(kn_polynomial_quotient_rule(scratch, &q->of[DU], 2, patch, &homogeneous[1], 1, &q->of[DUV]));
    for (uint32_t k = 0; k < DERIVATIVE_COUNT; k++)
        set_denominator(&q->of[k], k < DUU ? &square : &cube);
    return KNURL_OK;
}

static knurl_status differentiate(kn_arena *scratch, const kn_polynomial *patch, quotients *q) {
    for (uint32_t d = 0; d < 2; d++) {
        KN_TRY(kn_polynomial_derive(scratch, patch, d, &q->of[DU + d]));
        KN_TRY(kn_polynomial_derive(scratch, &q->of[DU + d], d, &q->of[DUU + d]));
    }
    KN_TRY(kn_polynomial_derive(scratch, &q->of[DU], 1, &q->of[DUV]));
    for (uint32_t k = 0; k < DERIVATIVE_COUNT; k++)
        set_denominator(&q->of[k], patch);
    return KNURL_OK;
}

static knurl_status halve(kn_arena *scratch, parts *all, uint32_t d) {
    for (uint32_t p = 0; p < all->count; p++) {
        const quotients *second = &all->items[p];
        quotients *first = &all->items[all->count + p];
        *first = *second;
        first->first_half[d] = true;
        for (uint32_t k = 0; k < DERIVATIVE_COUNT; k++) {
            KN_TRY(kn_polynomial_zero(scratch, second->of[k].degree[0], second->of[k].degree[1], &first->of[k]));
            kn_polynomial_halve(&second->of[k], d, &first->of[k]);
        }
    }
    all->count *= 2;
    return KNURL_OK;
}

knurl_status kn_bound_by_products(kn_arena *scratch, const kn_polynomial *patch, bool polynomial, bool by_halves,
                                  kn_patch_bounds *bounds) {
    parts all = {.count = 1};
    const quotients *whole = all.items;
    kn_polynomial_from_points(patch);
    KN_TRY((polynomial ? differentiate : multiply_out)(scratch, patch, all.items));
    uint32_t flatter = 0;
    if (by_halves) {
        flatter = largest_quotient(&all, DVV) < largest_quotient(&all, DUU);
        for (uint32_t k = 0; k < DERIVATIVE_COUNT; k++)
            kn_polynomial_to_points(&whole->of[k]);
        for (uint32_t d = 0; d < 2; d++)
            if (patch->degree[d] >= 2 && (d == flatter || whole->of[DUU].degree[d] < CLOSE_DEGREE))
                KN_TRY(halve(scratch, &all, d));
    }
    for (uint32_t d = 0; d < 2; d++) {
        bounds->speed[d] = kn_min(bounds->speed[d], largest_quotient(&all, DU + d));
        bounds->bend[d] = largest_quotient(&all, DUU + d);
    }
    envelope e = envelope_of(bounds->bend);
    e.twist = joint_twist(&all, &e);
    if (by_halves)
        trade_twist(&all, &e);
    bounds->twist = e.twist;
    for (uint32_t d = 0; d < 2; d++)
        bounds->bend[d] = e.bend[d] * e.stretch[1 - d];
    double waist = by_halves && patch->degree[flatter] >= 2 && bounds->bend[flatter] > 0;
    for (uint32_t p = 0; p < all.count; p++)
        waist = waist_of_half(&all.items[p], &e, flatter, waist);
    bounds->waist[flatter] = waist;
    return KNURL_OK;
}
