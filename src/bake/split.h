/* For a patch that a view sees more closely than it was baked for: the few pieces of it that are in view,
 * each small enough for the tessellator's levels and, measured from its own centre, for float arithmetic. */
#ifndef KN_BAKE_SPLIT_H
#define KN_BAKE_SPLIT_H

#include "bake/lens.h"
#include "bake/tile.h"

/* A leaf's own level stays under this, which leaves its border ribbons room for their finer one. */
#define KN_LEAF_LEVEL 28.0

/* The smallest error at which a total bend is left in one leaf. */
static inline double kn_finest_as_leaf(double bend) {
    return bend / (8 * KN_SHARE_SURFACE * KN_LEAF_LEVEL * KN_LEAF_LEVEL);
}

typedef struct kn_leaf {
    kn_interval range[2];
    kn_vec3 centre;           /* Less the part's origin. */
    double trim_tolerance[2]; /* In u and in v. */
    uint8_t borders;          /* As in a tile's plan. */
    bool over_tolerance;      /* It could not be made small enough. */
} kn_leaf;

typedef KN_ARRAY(kn_leaf) kn_leaves;

typedef struct kn_splitter {
    const knurl_allocator *allocator; /* For the leaves. */
    kn_workspace *workspace;
    size_t budget; /* Pieces that the view may still make. */
    kn_leaves leaves;
} kn_splitter;

/* Replaces the splitter's leaves. The lens sees the part's coordinates less `origin`. */
knurl_status kn_split_patch(kn_splitter *splitter, const kn_lens *lens, const kn_source *source, kn_vec3 origin,
                            const kn_patch *patch);

/* How much of a patch's range in (u, v) its leaves cover. */
double kn_share_in_leaves(const kn_leaves *leaves, const kn_patch *patch);

/* Bakes one leaf as a tile of at most one patch, measured from the leaf's centre. */
knurl_status kn_bake_leaf(kn_workspace *workspace, const kn_source *source, kn_vec3 origin, const kn_leaf *leaf,
                          kn_tile *tile);

#endif
