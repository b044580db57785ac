/* A bounding hierarchy over items in Morton order: a complete binary tree, stored as a heap, whose leaves
 * hold a few consecutive items. Any node therefore stands for one stretch of the items. */
#ifndef KN_BAKE_EXTENT_TREE_H
#define KN_BAKE_EXTENT_TREE_H

#include "base/memory.h"
#include "base/vector.h"

enum {
    KN_LEAF_ITEMS = 8
};

/* What a view must know of a patch, or the worst of it over many. Lengths are in the part's units. */
typedef struct kn_extent {
    knurl_box box;
    float finest;      /* The smallest error that the baked form can be held to. */
    float bend;        /* Total bend, of the patch or a neighbour: what its levels follow. */
    float reach;       /* How far those neighbours extend beyond the box. */
    float ribbon_bend; /* The largest among its ribbons. */
    bool lines_only;   /* Its ribbons, if any, are all edge lines, which most modes do not draw. */
} kn_extent;

static inline kn_extent kn_extent_empty(void) {
    return (kn_extent){.box = kn_box_empty(), .lines_only = true};
}

static inline void kn_extent_merge(kn_extent *extent, const kn_extent *other) {
    kn_box_merge(&extent->box, &other->box);
    extent->lines_only = extent->lines_only && other->lines_only;
    extent->finest = other->finest > extent->finest ? other->finest : extent->finest;
    extent->bend = other->bend > extent->bend ? other->bend : extent->bend;
    extent->reach = other->reach > extent->reach ? other->reach : extent->reach;
    extent->ribbon_bend = other->ribbon_bend > extent->ribbon_bend ? other->ribbon_bend : extent->ribbon_bend;
}

typedef struct kn_extent_tree {
    kn_extent *items;
    kn_extent *nodes; /* The root is node 1, and node k has the children 2 k and 2 k + 1. */
    uint32_t count;
    uint32_t leaf_count; /* A power of two; also the number of the first leaf. */
} kn_extent_tree;

/* Copies the extents in Morton order, and writes the index that each had to `order`. */
knurl_status kn_extent_tree_build(const knurl_allocator *allocator, kn_arena *scratch, const kn_extent *extents,
                                  uint32_t count, uint32_t *order, kn_extent_tree *hierarchy);

/* Mends the nodes above an item that changed. */
void kn_extent_tree_refit(const kn_extent_tree *hierarchy, uint32_t item);

#endif
