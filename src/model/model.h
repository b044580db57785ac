/* The layout of a model: parts that hold faces, edges and free curves, placed by instances in a tree. */
#ifndef KN_MODEL_MODEL_H
#define KN_MODEL_MODEL_H

#include "base/diagnostic.h"
#include "base/memory.h"
#include "base/tasks.h"
#include "nurbs/nurbs.h"

#include <knurl/model.h>

/* How a file presents a face, wire, mesh body or instance, besides its colour. All zero is the plain case. */
typedef struct kn_presentation {
    float transparency;   /* From 0, opaque, to 1. An instance's is for those of its items that have none. */
    uint32_t layer;       /* One more than its index among the model's; 0 for none. */
    bool hidden;          /* By the file, in whatever way: readers resolve layers and groups. */
    bool hidden_by_layer; /* Set by kn_model_apply_layers: nothing else hides it. */
} kn_presentation;

/* A parent comes before its children. */
typedef struct kn_layer {
    const char *name;
    uint32_t parent; /* Numbered as in kn_presentation. */
    bool hidden;
    bool hides; /* It or a layer above it is hidden. */
} kn_layer;

typedef enum kn_coedge_flag {
    KN_COEDGE_SEALS = 1, /* Another face, or this one, lies across it, and this side draws the seal. */
    KN_COEDGE_DRAWN = 2, /* This side draws the line in the edges mode; never set on a seam or a pole. */
    KN_COEDGE_SEAM = 4,  /* The same face lies on both sides. */
    KN_COEDGE_POLE = 8   /* It has no length in space. */
} kn_coedge_flag;

/* One stretch of a face's boundary. */
typedef struct kn_coedge {
    const knurl_curve *curve; /* In (u, v), over its whole domain, running the way the loop does. */
    uint32_t edge;            /* In the part, or KNURL_NONE. */
    uint32_t flags;           /* kn_coedge_flag; kn_model_finish sets them. */
    /* Before kn_model_finish: how far this side strays from the edge's curve in space, as far as is known.
     * After it: how far the side across may be from this one. */
    double gap;
} kn_coedge;

/* Closed in (u, v), seams and poles included; small gaps between coedges count as straight lines. */
typedef struct kn_loop {
    kn_coedge *coedges;
    uint32_t count;
} kn_loop;

/* A point of `domain` belongs to the face when an odd number of loops surround it; loops may run either way.
 * A face added with no loop is the whole domain, and kn_model_finish gives it that rectangle as a loop. */
typedef struct kn_face {
    knurl_surface *surface; /* Faces may share one; the first edit gives a face a copy of its own. */
    kn_interval domain[2];  /* Within the surface's. */
    kn_loop *loops;
    uint32_t loop_count;
    bool trimmed;      /* Set by kn_model_finish: the loops came with the face. */
    bool reversed;     /* The normal is Sv x Su. */
    bool owns_surface; /* No other face refers to the surface. */
    knurl_surface_kind kind;
    knurl_color color;
    kn_origin origin;
    /* NULL, or polynomial B-splines over the face's domain whose x, y, z and w are four plain channels. */
    const knurl_surface *maps[KNURL_MAP_COUNT];
    bool natural; /* Set by kn_model_finish: it made the loop, which a second attempt must not take for a trim. */
    kn_presentation presentation;
    const char *name;     /* May be NULL. */
    bool edited;          /* Control points were moved after kn_model_finish, so it may have left its neighbours. */
    bool declared_closed; /* The file lists it in a solid. */
    bool late;            /* The first release skipped it, so a load numbers it after the others. */
    /* Set by kn_model_finish: one more than the number, within the part, of the closed and oriented shell that the face
     * belongs to, or 0. In such a shell, whether Su x Sv points into what that shell alone encloses. */
    uint32_t solid;
    bool inward;
} kn_face;

/* Coedges with the same edge meet in space. */
typedef struct kn_edge {
    const knurl_curve *curve; /* In space, or NULL. */
    uint32_t faces[2];        /* The first two that use it, or KNURL_NONE; kn_model_finish sets them. */
    /* The file's numbers for it, and for the vertices where its curve starts and ends; 0 for none. */
    uint64_t entity, vertex_entities[2];
} kn_edge;

/* A free-standing curve or, when `curve` is NULL, a point. */
typedef struct kn_wire {
    const knurl_curve *curve;
    kn_vec3 point;
    knurl_color color;
    kn_origin origin;
    kn_presentation presentation;
} kn_wire;

/* Triangles that a file holds as such. Seen from outside, their corners run anticlockwise. */
typedef struct kn_mesh_body {
    const kn_vec3 *positions;
    const float *normals;      /* Three for each position, or NULL for flat triangles. */
    const uint32_t *triangles; /* Three positions for each. */
    uint32_t position_count, triangle_count;
    knurl_color color;
    kn_origin origin;
    kn_presentation presentation;
} kn_mesh_body;

typedef struct kn_tally {
    uint64_t faces, curves, points, bodies, triangles;
} kn_tally;

/* The arrays grow through the model's allocator; what their items point to lives in its arenas. */
typedef struct kn_part {
    const char *name;
    const char *label; /* May be NULL. */
    KN_ARRAY(kn_face) faces;
    KN_ARRAY(kn_edge) edges;
    KN_ARRAY(kn_wire) wires;
    KN_ARRAY(kn_mesh_body) bodies;
    uint32_t solid_count; /* Set by kn_model_finish: the closed and oriented shells. */
    uint32_t skipped_faces;
    double tolerance;       /* Boundaries nearer than this are one edge; 0 picks one from the part's size. */
    bool closed;            /* Set by kn_model_finish: every boundary is shared, so the faces enclose solids. */
    kn_tally all, unhidden; /* Set by kn_model_finish. */
    bool exact_tolerance;   /* A host chose it. A file's is only a hint, and is held near the part's own scale. */
} kn_part;

/* A named place in the assembly tree. A parent comes before its children. */
typedef struct kn_node {
    const char *name;
    uint32_t parent;        /* KNURL_NONE for a root. */
    const char *occurrence; /* May be NULL. */
    uint64_t entity;
} kn_node;

typedef struct kn_instance {
    kn_matrix transform; /* Part to model: affine and invertible. */
    uint32_t part;
    uint32_t node;     /* Or KNURL_NONE. */
    knurl_color color; /* For faces and wires that have none. */
    kn_presentation presentation;
    /* Only until the load ends, when they become parts of their own; see io/variants.h. */
    bool recolors;
    struct kn_variant *variant;
} kn_instance;

struct knurl_model {
    knurl_allocator allocator;
    kn_arena arenas[KN_MAX_WORKERS]; /* One for each worker; single-threaded code uses the first. */
    KN_ARRAY(kn_part) parts;
    KN_ARRAY(kn_node) nodes;
    KN_ARRAY(kn_instance) instances;
    KN_ARRAY(kn_layer) layers;
    KN_ARRAY(knurl_diagnostic) diagnostics;
    uint32_t omissions;
    bool finished;
    bool shows_hidden; /* What the file hides is drawn, measured and exported all the same. */
};

static inline bool kn_is_shown(const knurl_model *model, const kn_presentation *presentation) {
    return !presentation->hidden || model->shows_hidden;
}

/* A sanitized, terminated copy that lives as long as the model; NULL when out of memory. */
const char *kn_model_keep_text(knurl_model *model, const char *text, size_t length);

/* NULL when the model is, or an index is out of range. */
const kn_face *kn_model_face(const knurl_model *model, uint32_t part, uint32_t face);

/* The instance's node's name, or else its part's; may be empty. */
const char *kn_instance_name(const knurl_model *model, const kn_instance *instance);

/* Frees the part's own arrays. */
void kn_part_release(const knurl_allocator *allocator, const kn_part *part);

/* Sets the part's tallies. */
void kn_part_tally(kn_part *part);

/* Makes `hidden` of every item and instance follow its layer, and takes the tallies again. */
void kn_model_apply_layers(knurl_model *model);

/* A host's presentation, checked, with its layer applied. */
knurl_status kn_presentation_from(const knurl_model *model, knurl_presentation given, kn_presentation *presentation);

static inline knurl_presentation kn_presentation_info(const kn_presentation *presentation) {
    return (knurl_presentation){presentation->transparency, presentation->layer, presentation->hidden};
}

static inline bool kn_layer_hides(const knurl_model *model, uint32_t layer) {
    return layer != 0 && model->layers.items[layer - 1].hides;
}

/* The name must last as long as the model. */
knurl_status kn_model_add_layer(knurl_model *model, const char *name, uint32_t parent, bool hidden);

static inline void kn_body_corners(const kn_mesh_body *body, size_t triangle, kn_vec3 corners[3]) {
    for (size_t k = 0; k < 3; k++)
        corners[k] = body->positions[body->triangles[3 * triangle + k]];
}

/* Twice the triangle's area long. */
static inline kn_vec3 kn_triangle_normal(const kn_vec3 corners[3]) {
    return kn_cross(kn_sub(corners[1], corners[0]), kn_sub(corners[2], corners[0]));
}

/* The rectangle of a domain as four coedges with no edge, anticlockwise from its low corner. */
knurl_status kn_domain_loop(const knurl_allocator *arena, const kn_interval domain[2], kn_loop *loop);

#endif
