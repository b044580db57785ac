/* A tile is a rectangle of one source's patches, baked on its own into records that refer only to each other. */
#ifndef KN_BAKE_TILE_H
#define KN_BAKE_TILE_H

#include "bake/patch.h"

typedef struct kn_tile_plan {
    kn_source source;
    uint32_t source_index;
    kn_frame frame;
    double weight_scale;
    const double *lines[2]; /* count + 1 in each direction. */
    uint32_t count[2];
    /* By direction, low then high: the outermost row is another tile's, and is here only to be a neighbour. */
    bool borrowed[2][2];
    /* Likewise: no patch of the source lies beyond this side, so a closed surface may wrap round there. */
    bool outermost[2][2];
    bool borrows_last[2];      /* By direction: the borrowed high row is the last of the source. */
    double trim_tolerance[2];  /* In u and in v. */
    uint8_t borders;           /* A bit for each kn_side that gets a border ribbon; for a tile of one patch. */
    const uint32_t *triangles; /* Of a body, which has these in place of lines. */
    uint32_t triangle_count;
} kn_tile_plan;

typedef struct kn_tile {
    kn_quads quads;
    KN_ARRAY(kn_ribbon_record) ribbons; /* Each with the index of its patch's record in `quads`. */
    KN_ARRAY(kn_patch) patches;         /* Of their places only the ribbons' is set. */
    KN_ARRAY(kn_extent) extents;        /* One for each patch. */
    uint32_t *records;                  /* For each cell of the plan, u fastest; KNURL_NONE where there is none. */
    size_t triangle_count;
} kn_tile;

/* Working memory for one thread. */
typedef struct kn_workspace {
    kn_arena tile, patch;
} kn_workspace;

void kn_workspace_init(kn_workspace *workspace, const knurl_allocator *allocator);
void kn_workspace_free(kn_workspace *workspace);

/* The result lives in the workspace until its next use. KNURL_ERROR_LIMIT means that the source cannot be baked. */
knurl_status kn_bake_tile(kn_workspace *workspace, const kn_tile_plan *plan, kn_tile *tile);

/* In quads: the records, and then the ribbons, which refer to their records by offsets. */
size_t kn_tile_size(const kn_tile *tile);
void kn_tile_write(const kn_tile *tile, kn_quad *quads);

/* How many ribbons one of a tile's patches has. */
uint32_t kn_tile_ribbon_count(const kn_tile *tile, size_t patch);

#endif
