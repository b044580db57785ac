/* What one plane cuts from a part: an outline for each shell, and triangles that close each solid. */
#ifndef KN_CONTOUR_SECTION_H
#define KN_CONTOUR_SECTION_H

#include "contour/contour.h"

typedef struct kn_cap {
    uint32_t source; /* The face or body whose colour it takes. */
    uint32_t first_stroke, stroke_count;
    uint32_t first_corner, corner_count; /* Three for each triangle; none for an open shell. */
    knurl_box box;
    bool closed; /* Even so it has no corners if it is thinner than it was traced. */
} kn_cap;

typedef struct kn_outline_stroke {
    kn_vec3 ends[2];
    double room; /* The size of its loop. */
} kn_outline_stroke;

typedef KN_ARRAY(kn_vec3) kn_points;

typedef struct kn_section {
    KN_ARRAY(kn_cap) caps;
    KN_ARRAY(kn_outline_stroke) strokes;
    kn_points corners;
} kn_section;

typedef struct kn_section_request {
    const knurl_baked *baked;
    uint32_t part;
    kn_vec4 plane; /* With a unit normal. */
    double tie;    /* It cuts this much deeper, so that it meets no face or edge that lies in it. */
    kn_gauge gauge;
    const uint64_t *openings;
} kn_section_request;

/* What kn_body_rim gives for each of a part's bodies; NULL when out of memory. */
uint64_t *kn_body_openings(const knurl_allocator *allocator, const kn_part *part);

/* Free the section whether this succeeds or not. The workspace is emptied. */
knurl_status kn_section_build(const kn_section_request *request, const knurl_allocator *allocator,
                              kn_workspace *workspace, kn_section *section);
void kn_section_free(const knurl_allocator *allocator, const kn_section *section);

/* Two directions within a plane, at right angles, that no designed edge is likely to follow. */
void kn_plane_axes(kn_vec3 normal, kn_vec3 axes[2]);

/* polygon.c: sides in a plane, in no order. */

typedef struct kn_side_2d {
    kn_vec2 ends[2];
    double loop_size; /* Set by closing. */
} kn_side_2d;

typedef KN_ARRAY(kn_side_2d) kn_polygon;
typedef KN_ARRAY(kn_vec2) kn_corners_2d;

/* Pairs off the loose ends, nearest first. One that is within `snap` of its partner moves there, and others get a side
 * between them. */
knurl_status kn_polygon_close(const knurl_allocator *scratch, double snap, kn_polygon *polygon);

bool kn_polygon_contains(const kn_polygon *polygon, kn_vec2 point);

/* A point well within a closed polygon, if it has an area. */
kn_vec2 kn_polygon_inner_point(const kn_polygon *polygon);

/* fill.c: appends triangles that cover what a closed polygon surrounds an odd number of times. They meet only at whole
 * sides, so that a rasterizer leaves no pinhole. */
knurl_status kn_polygon_fill(const knurl_allocator *scratch, const kn_polygon *polygon, kn_corners_2d *corners);

#endif
