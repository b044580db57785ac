/* Edge uses joined into loops in space. The file's order is believed wherever it joins up. */
#include "topology/recover/recovery.h"

#include <stdlib.h>

/* Of the face's size: a gap that is a file's ordinary error. */
static const double SMALL_GAP = 1e-3;

/* Distances measured in looking for ends out of order; a face that needs more has no usable order. */
static const uint64_t MAX_COMPARISONS = 50000000;

typedef struct chain {
    kn_recovery *recovery;
    kn_link *links;
    uint32_t count;
    bool *taken;
    uint64_t comparisons;
} chain;

static int compare_keys(const void *a, const void *b) {
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* An edge used twice has the face on both sides, so it bounds nothing; the window puts a seam where it needs one. */
static knurl_status drop_seams(chain *c) {
    uint64_t *keys = KN_NEW_RAW(c->recovery->scratch, uint64_t, c->count);
    if (!keys)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (uint32_t i = 0; i < c->count; i++)
        keys[i] = (uint64_t)c->links[i].edge << 32 | i;
    qsort(keys, c->count, sizeof *keys, compare_keys);
    for (uint32_t i = 1; i < c->count; i++) {
        const uint32_t a = (uint32_t)keys[i - 1], b = (uint32_t)keys[i];
        if (c->links[a].edge == c->links[b].edge && c->links[a].edge != KNURL_NONE && !c->taken[a]) {
            c->taken[a] = c->taken[b] = true;
            c->recovery->seam = c->links[a].curve;
        }
    }
    return KNURL_OK;
}

/* Some files write an edge of no length where they mean a vertex loop. */
static void drop_points(chain *c) {
    for (uint32_t i = 0; i < c->count; i++) {
        const knurl_box box = kn_control_box(c->links[i].curve->points, c->links[i].curve->basis.count);
        c->taken[i] |= kn_box_diagonal(&box) == 0;
    }
}

/* On a cylinder or cone, a face whose edges all cancel cannot be the whole surface; it is a sliver. */
static void keep_sliver(chain *c) {
    for (uint32_t i = 0; i < c->count; i++)
        if (!c->taken[i])
            return;
    for (uint32_t i = 0; i < c->count; i++)
        c->taken[i] = false;
    c->recovery->seam = NULL;
}

static void turn_round(kn_link *link) {
    *link = (kn_link){link->curve, link->edge, !link->reversed, true, {link->ends[1], link->ends[0]}, KNURL_NONE};
}

/* The link to follow `last`, turned round if need be; `first` when the loop is to close. */
static uint32_t successor(chain *c, uint32_t first, uint32_t last) {
    const kn_vec3 end = c->links[last].ends[1];
    const uint32_t next = c->links[last].next;
    if (next != KNURL_NONE && (next == first || !c->taken[next])) {
        const double gap = kn_distance(end, c->links[next].ends[0]);
        const bool other_end_is_nearer = next != first && kn_distance(end, c->links[next].ends[1]) < gap / 16;
        if (gap <= SMALL_GAP * c->recovery->size && !other_end_is_nearer)
            return next;
    }
    uint32_t best = first, best_end = 0;
    double least = kn_distance(end, c->links[first].ends[0]);
    for (uint32_t k = 0; k < 2 && least > c->recovery->tolerance; k++) {
        c->comparisons += c->count;
        for (uint32_t i = 0; i < c->count; i++) {
            const double gap = c->taken[i] ? HUGE_VAL : kn_distance(end, c->links[i].ends[k]);
            if (gap < (k == 0 ? least : least / 2)) {
                least = gap;
                best = i;
                best_end = k;
            }
        }
    }
    if (best_end == 1)
        turn_round(&c->links[best]);
    return best;
}

static knurl_status walk_loop(chain *c, uint32_t first) {
    kn_recovery *recovery = c->recovery;
    uint32_t current = first;
    do {
        c->taken[current] = true;
        recovery->links[recovery->link_count++] = c->links[current];
        const uint32_t next = successor(c, first, current);
        const double gap = kn_distance(c->links[current].ends[1], c->links[next].ends[0]);
        /* On a curved surface, welding may yet close a loop along a seam or a side. */
        if (gap > recovery->widest_gap &&
            (next != first || recovery->chart.kind == KN_CHART_PLANE || !kn_may_rescue(recovery->work)))
            return kn_refuse_open_loop(recovery);
        if (c->comparisons > MAX_COMPARISONS)
            return kn_refuse(recovery->work, KNURL_ERROR_LIMIT, "too many of a loop's edges are out of order");
        if (gap <= SMALL_GAP * recovery->size)
            recovery->pole_radius = kn_max(recovery->pole_radius, 2 * gap);
        current = next;
    } while (current != first);
    return KNURL_OK;
}

knurl_status kn_chain_links(kn_recovery *recovery, kn_outline *outline) {
    chain c = {.recovery = recovery, .links = recovery->links, .count = recovery->link_count};
    c.taken = KN_NEW(recovery->scratch, bool, c.count);
    recovery->links = KN_NEW_RAW(recovery->scratch, kn_link, c.count);
    recovery->link_count = 0;
    if (!c.taken || !recovery->links)
        return KNURL_ERROR_OUT_OF_MEMORY;
    if (recovery->chart.period[0] > 0 || recovery->chart.period[1] > 0) {
        KN_TRY(drop_seams(&c));
        drop_points(&c);
    }
    if (!kn_interval_is_proper(recovery->chart.bounds[1]))
        keep_sliver(&c);
    for (uint32_t first = 0; first < c.count; first++) {
        if (c.taken[first])
            continue;
        const uint32_t before = recovery->link_count;
        KN_TRY(walk_loop(&c, first));
        KN_TRY(KN_PUSH(recovery->scratch, outline->loop_sizes, recovery->link_count - before));
    }
    return KNURL_OK;
}
