/* Facets: triangles that stand for the faces of one block while a view's tolerance stays within a band.
 *
 * Only the plan is made here: levels, where the vertices lie in (u, v), and which of them are one. A shader evaluates
 * them from the patches' control points. Faces that meet share their vertices, so they need neither a trim test nor a
 * seal. A face that needs many steps is left to the tessellation stages. See docs/facets.md. */
#ifndef KN_FACET_FACETS_H
#define KN_FACET_FACETS_H

#include "bake/baked.h"
#include "facet/facing.h"

enum {
    KN_TYPICAL_AREAS = 32,
    KN_MOST_FACET_LINES = (1 << 24) / KN_LINE_INDICES /* Every device takes indices of 24 bits. */
};

/* A vertex as the host writes it. The shader replaces the first quad with its position and normal. */
typedef struct kn_facet_vertex {
    uint32_t source_record; /* The patch and the place in it that give the position. */
    float source_uv[2];
    uint32_t flags; /* KN_VERTEX_... */
    float uv[2];
    uint32_t record, color;
} kn_facet_vertex;

/* A stretch of an edge line, as the shader reads it. */
typedef struct kn_facet_line {
    uint32_t ends[2]; /* Offsets from this quad, with the lines laid after the vertices. */
    float room;       /* As kn_line_room gives it. */
    float length;     /* To 1%, with more facts in its sign and its lowest bits. */
} kn_facet_line;

KN_ASSERT_QUADS(kn_facet_vertex, KN_VERTEX_QUADS);
KN_ASSERT_QUADS(kn_facet_line, 1);

typedef struct kn_facet_node {
    float centre[3], half[3];
    uint32_t children; /* The first of two; 0 for a leaf. */
    uint32_t first, count;
    uint32_t first_line, line_count;
    uint32_t patches; /* Those whose first triangle is here. */
} kn_facet_node;

/* A seal on a kept patch that is still needed. */
typedef struct kn_loose_seal {
    uint32_t serial, ribbon; /* The patch, and the ribbon among its own. */
} kn_loose_seal;

/* One allocation. Coordinates are less the part's origin, and records count from the start of the block. */
typedef struct kn_facets {
    uint32_t vertex_count, triangle_count, line_count, node_count, live_count, seal_count;
    double exact_below; /* With nothing curved or merged, any lower allowance gives the same facets; or 0. */
    float widest_room;
    float typical_areas[KN_TYPICAL_AREAS]; /* Of triangles at even steps through the list. */
    kn_facet_vertex *vertices;
    float (*positions)[3];    /* The host's own estimate of each vertex, for culling. */
    uint32_t *corners;        /* Three for each triangle; anticlockwise from outside a solid. */
    kn_facet_plane *planes;   /* One for each triangle. */
    uint32_t *neighbours;     /* For occluders: the triangle across each side that runs the same way, or KNURL_NONE. */
    kn_facet_line *lines;     /* In the order of their triangles. */
    uint32_t *line_triangles; /* Two for each line; the second is KNURL_NONE unless a face of a solid lies across. */
    kn_facet_node *nodes;     /* The root first. */
    uint32_t *live;           /* The patches, curves and points that are not among the triangles, rising. */
    kn_loose_seal *seals;
} kn_facets;

typedef struct kn_facet_request {
    const knurl_baked *baked;
    uint32_t block;
    double allowance;  /* How far any point of a triangle may be from the exact one, in the part's units. */
    double most_cells; /* For each of a face's patches, on average. */
    bool occluder;
} kn_facet_request;

/* The caller releases the result to `allocator`. The workspace is emptied. */
knurl_status kn_facets_build(const kn_facet_request *request, const knurl_allocator *allocator, kn_workspace *workspace,
                             kn_facets **facets);

#endif
