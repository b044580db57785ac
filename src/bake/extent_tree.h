/* A box hierarchy whose nodes also hold the worst of what a view must know about their items. */
#ifndef KN_BAKE_EXTENT_TREE_H
#define KN_BAKE_EXTENT_TREE_H

#include "base/hierarchy.h"
#include "base/memory.h"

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
    float gap;         /* The widest that they seal. */
    bool lines_only;   /* Its ribbons, if any, are all edge lines, which most modes do not draw. */
    bool has_wires;    /* Curves or points, which are wider on the screen than their box. */
} kn_extent;

static inline kn_extent kn_extent_empty(void) {
    return (kn_extent){.box = kn_box_empty(), .lines_only = true};
}

static inline void kn_extent_merge(kn_extent *extent, const kn_extent *other) {
    kn_box_merge(&extent->box, &other->box);
    extent->lines_only = extent->lines_only && other->lines_only;
    extent->has_wires = extent->has_wires || other->has_wires;
    extent->finest = other->finest > extent->finest ? other->finest : extent->finest;
    extent->bend = other->bend > extent->bend ? other->bend : extent->bend;
    extent->reach = other->reach > extent->reach ? other->reach : extent->reach;
    extent->ribbon_bend = other->ribbon_bend > extent->ribbon_bend ? other->ribbon_bend : extent->ribbon_bend;
    extent->gap = other->gap > extent->gap ? other->gap : extent->gap;
}

typedef struct kn_extent_tree {
    kn_hierarchy shape;
    kn_extent *items; /* In the shape's order. */
    kn_extent *nodes; /* One for each of the shape's. The first is there even when there are no items. */
    uint32_t count;
} kn_extent_tree;

knurl_status kn_extent_tree_build(const knurl_allocator *allocator, kn_arena *scratch, const kn_extent *extents,
                                  uint32_t count, kn_extent_tree *tree);

/* A copy with extents of its own, in one block that starts at its `items`. It shares the shape, which is never
 * written after it is built. */
knurl_status kn_extent_tree_copy(const knurl_allocator *allocator, const kn_extent_tree *tree, kn_extent_tree *copy);

/* Mends all the nodes. */
void kn_extent_tree_fit(const kn_extent_tree *tree);

/* Mends the nodes above an item that changed. */
void kn_extent_tree_refit(const kn_extent_tree *tree, uint32_t place);

#endif
