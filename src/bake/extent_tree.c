#include "bake/extent_tree.h"

enum {
    BITS_PER_AXIS = 10,
    RADIX_BITS = 8,
    FEW_KEYS = 48
};

/* Puts two zero bits after each of ten. */
static uint32_t spread(uint32_t bits) {
    bits = (bits | bits << 16) & 0x030000FFU;
    bits = (bits | bits << 8) & 0x0300F00FU;
    bits = (bits | bits << 4) & 0x030C30C3U;
    return (bits | bits << 2) & 0x09249249U;
}

/* The Morton code of each box's centre above its index. */
static void make_keys(const kn_extent *extents, uint32_t count, uint64_t *keys) {
    knurl_box all = kn_box_empty();
    for (uint32_t i = 0; i < count; i++)
        kn_box_merge(&all, &extents[i].box);
    const double last = (1 << BITS_PER_AXIS) - 1, scale = last / kn_box_diagonal(&all);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t code = 0;
        for (uint32_t k = 0; k < 3; k++) {
            const double centre = (extents[i].box.low[k] + extents[i].box.high[k]) / 2;
            code |= spread((uint32_t)kn_clamp((centre - all.low[k]) * scale, 0, last)) << k;
        }
        keys[i] = code << 32 | i;
    }
}

static void sort_few(uint64_t *keys, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        const uint64_t key = keys[i];
        uint32_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

/* By the upper half of each key, in an even number of passes, so the result ends in `keys`. */
static void sort_many(uint64_t *keys, uint64_t *spare, uint32_t count) {
    const uint32_t mask = (1U << RADIX_BITS) - 1;
    for (uint32_t shift = 32; shift < 64; shift += RADIX_BITS) {
        uint32_t next[(1 << RADIX_BITS) + 1] = {0};
        for (uint32_t i = 0; i < count; i++)
            next[(keys[i] >> shift & mask) + 1]++;
        for (uint32_t digit = 1; digit <= mask; digit++)
            next[digit] += next[digit - 1];
        for (uint32_t i = 0; i < count; i++)
            spare[next[keys[i] >> shift & mask]++] = keys[i];
        uint64_t *sorted = spare;
        spare = keys;
        keys = sorted;
    }
}

static void fit_node(const kn_extent_tree *self, uint32_t node) {
    kn_extent extent = kn_extent_empty();
    if (node < self->leaf_count) {
        extent = self->nodes[2 * node];
        kn_extent_merge(&extent, &self->nodes[2 * node + 1]);
    } else {
        const uint32_t first = (node - self->leaf_count) * KN_LEAF_ITEMS;
        for (uint32_t i = first; i < first + KN_LEAF_ITEMS && i < self->count; i++)
            kn_extent_merge(&extent, &self->items[i]);
    }
    self->nodes[node] = extent;
}

knurl_status kn_extent_tree_build(const knurl_allocator *allocator, kn_arena *scratch, const kn_extent *extents,
                                  uint32_t count, uint32_t *order, kn_extent_tree *hierarchy) {
    uint32_t leaf_count = 1;
    while ((uint64_t)leaf_count * KN_LEAF_ITEMS < count)
        leaf_count *= 2;
    kn_extent *items = KN_NEW_RAW(allocator, kn_extent, (size_t)count + 2 * (size_t)leaf_count);
    uint64_t *keys = KN_NEW(&scratch->allocator, uint64_t, 2 * (size_t)count);
    if (!items || !keys)
        return KNURL_ERROR_OUT_OF_MEMORY;
    *hierarchy = (kn_extent_tree){items, items + count, count, leaf_count};
    make_keys(extents, count, keys);
    if (count <= FEW_KEYS)
        sort_few(keys, count);
    else
        sort_many(keys, keys + count, count);
    for (uint32_t i = 0; i < count; i++) {
        order[i] = (uint32_t)keys[i];
        items[i] = extents[order[i]];
    }
    for (uint32_t node = 2 * leaf_count; node-- > 1;)
        fit_node(hierarchy, node);
    return KNURL_OK;
}

void kn_extent_tree_refit(const kn_extent_tree *hierarchy, uint32_t item) {
    for (uint32_t node = hierarchy->leaf_count + item / KN_LEAF_ITEMS; node > 0; node /= 2)
        fit_node(hierarchy, node);
}
