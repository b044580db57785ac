/* Models: parts made of trimmed faces, curves, points and mesh bodies, placed by instances.
 *
 * A model is built, then finished, then only read. The shortest way to one surface:
 *
 *     knurl_model_create(NULL, &model);
 *     knurl_model_add_face(model, 0, surface, NULL, NULL);
 *     knurl_model_finish(model, NULL);
 *
 * Items are numbered from 0 in the order they were added; faces, wires and bodies within their part.
 * Layers are numbered from 1, so that 0 is none.
 * Building needs the model to itself. Every call that takes it as const may run on any threads at once,
 * and the pointers it returns belong to the model. */
#ifndef KNURL_MODEL_H
#define KNURL_MODEL_H

#include "nurbs.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct knurl_model knurl_model;

/* What a face's surface was before it became a B-spline. */
typedef enum knurl_surface_kind {
    KNURL_SURFACE_SPLINE = 0,
    KNURL_SURFACE_PLANE = 1,
    KNURL_SURFACE_CYLINDER = 2,
    KNURL_SURFACE_CONE = 3,
    KNURL_SURFACE_SPHERE = 4,
    KNURL_SURFACE_TORUS = 5,
    KNURL_SURFACE_EXTRUSION = 6,
    KNURL_SURFACE_REVOLUTION = 7,
    KNURL_SURFACE_RULED = 8,
    KNURL_SURFACE_OFFSET = 9
} knurl_surface_kind;

/* Values that vary over a face, as with OpenGL's evaluators. */
typedef enum knurl_map_kind {
    KNURL_MAP_COLOR = 0,
    KNURL_MAP_TEXTURE = 1,
    KNURL_MAP_NORMAL = 2
} knurl_map_kind;

/* Never changes: it sizes arrays in public structures. */
#define KNURL_MAP_COUNT 3

/* How a face, wire, mesh body or instance is presented, besides its colour. All zero is the plain case. Final. */
typedef struct knurl_presentation {
    float transparency; /* From 0, opaque, to 1. An instance's is for those of its items that have none. */
    uint32_t layer;     /* Or 0. */
    /* Not drawn, measured, picked, meshed, saved or counted, unless the model shows what is hidden. An instance hides
     * all its items. A query also sets it for what a layer hides. */
    bool hidden;
} knurl_presentation;

typedef struct knurl_part_desc {
    const char *name;
    /* Boundaries nearer than this are one edge. Default: from the part's size; see docs/models.md. */
    double tolerance;
    uint64_t reserved[4];
} knurl_part_desc;

/* Curves in (u, v), z ignored, each starting where the one before ends and the last ending at the first's start. */
typedef struct knurl_loop_desc {
    const knurl_curve *const *curves;
    uint32_t curve_count;
    uint64_t reserved[2];
} knurl_loop_desc;

/* A polynomial B-spline of plain values, whose domain is stretched over the face's. */
typedef struct knurl_map_desc {
    knurl_basis_desc u, v;
    const void *values; /* NULL for no map. */
    knurl_scalar scalar;
    uint32_t components; /* 1 to 4; the missing ones are taken from (0, 0, 0, 1). */
    size_t stride[2];    /* Bytes to the next value in u and in v. Default: packed, u fastest. */
    uint64_t reserved[2];
} knurl_map_desc;

typedef struct knurl_face_desc {
    double domain[2][2]; /* Low and high of u, then of v; a direction left zero is the surface's whole range. */
    /* A point of the domain is kept when an odd number of loops surround it, whichever way they run.
     * No loop keeps all of it. */
    const knurl_loop_desc *loops;
    uint32_t loop_count;
    bool holes_only; /* The domain's rectangle counts as one more loop. */
    bool reversed;   /* The normal is Sv x Su. */
    knurl_surface_kind kind;
    knurl_color color;
    uint64_t entity; /* The host's own number. */
    knurl_map_desc maps[KNURL_MAP_COUNT];
    KNURL_WORD(knurl_presentation, presentation);
    uint64_t reserved[6];
} knurl_face_desc;

/* For a free-standing curve or point. */
typedef struct knurl_wire_desc {
    knurl_color color;
    uint64_t entity; /* The host's own number. */
    KNURL_WORD(knurl_presentation, presentation);
    uint64_t reserved[2];
} knurl_wire_desc;

/* A mesh body: triangles that stand for no exact surface. */
typedef struct knurl_body_desc {
    const double *positions;   /* x, y, z for each vertex. */
    const float *normals;      /* x, y, z for each vertex, of any length but 0; or NULL for flat triangles. */
    const uint32_t *triangles; /* Three vertices for each, counter-clockwise seen from outside. */
    uint32_t vertex_count, triangle_count;
    knurl_color color;
    uint64_t entity; /* The host's own number. */
    knurl_presentation presentation;
    uint64_t reserved[4];
} knurl_body_desc;

typedef struct knurl_layer_desc {
    const char *name;
    uint32_t parent; /* An earlier layer, or 0. */
    bool hidden;     /* It hides what is on it, and on the layers below it. */
    uint64_t reserved[4];
} knurl_layer_desc;

typedef struct knurl_instance_desc {
    double transform[16]; /* Part to model: affine and invertible; all zero is the identity. */
    knurl_color color;    /* For the faces, wires and bodies that have none. */
    KNURL_WORD(knurl_presentation, presentation);
    uint64_t reserved[2];
} knurl_instance_desc;

typedef struct knurl_finish_options {
    knurl_tasks tasks;
    knurl_progress_fn on_progress;
    void *user;
    uint64_t reserved[8];
} knurl_finish_options;

typedef struct knurl_model_info {
    uint32_t part_count, node_count, instance_count, diagnostic_count;
    uint64_t faces;         /* Over all instances, like the next three; without the skipped and hidden ones. */
    uint64_t skipped_faces; /* In the file, but not in the model. */
    uint64_t curves;
    uint64_t points;
    bool finished;
    uint64_t hidden_faces;      /* Over all instances: what `faces` leaves out as hidden. */
    uint64_t bodies, triangles; /* Of the mesh bodies over all instances, without the hidden ones. */
    /* How often loading left out geometry other than a face, such as a missing file. Each has a diagnostic.
     * The model is all that the file holds when this and `skipped_faces` are 0. */
    uint32_t omissions;
    uint32_t layer_count;
    KNURL_WORD(bool, shows_hidden);
    uint64_t reserved[3];
} knurl_model_info;

typedef struct knurl_part_info {
    const char *name; /* UTF-8, never NULL. */
    uint32_t face_count, wire_count, edge_count, skipped_faces;
    bool closed; /* Every boundary has another side, so the faces enclose solids. */
    /* Never NULL. What the file calls the solid itself, where `name` is its product's. */
    KNURL_WORD(const char *, label);
    KNURL_WORD(uint32_t, body_count);
    uint64_t reserved[6];
} knurl_part_info;

/* A named place in the assembly tree. Nodes only group instances and carry no transform. */
typedef struct knurl_node_info {
    const char *name; /* UTF-8, never NULL. */
    uint32_t parent;  /* A lower index, or KNURL_NONE for a root. */
    /* Never NULL. The name of this one use of what `name` stands for, such as "R12". */
    KNURL_WORD(const char *, occurrence);
    uint64_t entity; /* The file's number for that use, or 0. */
    uint64_t reserved[2];
} knurl_node_info;

typedef struct knurl_instance_info {
    double transform[16]; /* Part to model. */
    uint32_t part;
    uint32_t node; /* Or KNURL_NONE. */
    knurl_color color;
    KNURL_WORD(knurl_presentation, presentation);
    KNURL_WORD(const char *, occurrence); /* Never NULL. That of the nearest node above it that has one. */
    uint64_t reserved[1];
} knurl_instance_info;

typedef struct knurl_face_info {
    const knurl_surface *surface; /* In the part's coordinates. An edit of the face may replace it. */
    double domain[2][2];          /* Low and high of u, then of v. */
    uint32_t loop_count;          /* A finished face that is not trimmed has its domain's rectangle as one loop. */
    bool trimmed;
    bool reversed;
    bool has_map[KNURL_MAP_COUNT];
    knurl_surface_kind kind;
    knurl_color color;
    uint64_t entity, line; /* As in a diagnostic. */
    KNURL_WORD(knurl_presentation, presentation);
    KNURL_WORD(const char *, name); /* UTF-8, never NULL. */
    uint64_t reserved[5];
} knurl_face_info;

typedef struct knurl_loop_info {
    uint32_t coedge_count;
    uint64_t reserved[4];
} knurl_loop_info;

/* One stretch of a face's boundary. */
typedef struct knurl_coedge_info {
    const knurl_curve *curve; /* In (u, v), running the way the loop does. */
    uint32_t edge;            /* Coedges of a part with the same edge meet. KNURL_NONE at most T-junctions. */
    uint32_t other_face;      /* Across that edge, or KNURL_NONE. */
    bool seam;                /* The same face lies on both sides. */
    bool pole;                /* It has no length in space. */
    uint64_t reserved[4];
} knurl_coedge_info;

typedef struct knurl_wire_info {
    const knurl_curve *curve; /* NULL for a point. */
    double point[3];
    knurl_color color;
    uint64_t entity, line; /* As in a diagnostic. */
    KNURL_WORD(knurl_presentation, presentation);
    uint64_t reserved[2];
} knurl_wire_info;

/* The arrays are as in knurl_body_desc, in the part's coordinates, and the normals have length 1. */
typedef struct knurl_body_info {
    const double *positions;
    const float *normals;
    const uint32_t *triangles;
    uint32_t vertex_count, triangle_count;
    knurl_color color;
    uint64_t entity, line; /* As in a diagnostic. */
    knurl_presentation presentation;
    uint64_t reserved[4];
} knurl_body_info;

/* A part's edges are those that knurl_coedge_info numbers, then its other boundaries, then its free curves.
 * Its vertices are the ends of those edges in that order, each once, then its free points. */
typedef enum knurl_item_kind {
    KNURL_ITEM_NONE = 0,
    KNURL_ITEM_INSTANCE = 1,
    KNURL_ITEM_FACE = 2,
    KNURL_ITEM_EDGE = 3,
    KNURL_ITEM_VERTEX = 4,
    KNURL_ITEM_CENTRE = 5, /* Of the circular or elliptical edge that `index` names. */
    KNURL_ITEM_BODY = 6,   /* A mesh body. */
    KNURL_ITEM_POINT = 7   /* Any point. It needs no instance or index. */
} knurl_item_kind;

typedef struct knurl_layer_info {
    const char *name; /* UTF-8, never NULL. */
    uint32_t parent;  /* A lower number, or 0. */
    bool hidden;      /* Its own switch; a layer above it may hide it all the same. */
    uint64_t reserved[4];
} knurl_layer_info;

/* What lies directly under a node, each in rising order. Final. */
typedef struct knurl_children {
    const uint32_t *nodes, *instances;
    uint32_t node_count, instance_count;
} knurl_children;

/* How a host has moved, hidden and cut a model's instances, for the queries that must agree with its picture. */
typedef struct knurl_arrangement {
    /* NULL, or 16 numbers for each instance: model to model, applied after the instance's own placement.
     * All zero is the identity. */
    const double *transforms;
    const bool *hidden; /* NULL, or one for each instance. */
    /* A, B, C and D for each plane, in the model's coordinates. What has Ax + By + Cz + D < 0 is cut away. */
    const double *section_planes;
    uint32_t section_plane_count;
    uint64_t reserved[4];
} knurl_arrangement;

/* An empty model that takes all its memory from the allocator, which may be NULL. The caller destroys it. */
KNURL_API knurl_status knurl_model_create(const knurl_allocator *allocator, knurl_model **model);

/* Destroy what borrows the model first. NULL is allowed. */
KNURL_API void knurl_model_destroy(knurl_model *model);

/* Building. These copy what they are given, take NULL for a descriptor or for the new item's index, and refuse
 * a finished model. In a model without parts, part 0 is made on first use. */

/* A group of faces and wires that instances place as one. */
KNURL_API knurl_status knurl_model_add_part(knurl_model *model, const knurl_part_desc *desc, uint32_t *part);

/* KNURL_ERROR_OPEN_LOOP if a loop has a gap wider than a millionth of the domain. */
KNURL_API knurl_status knurl_model_add_face(knurl_model *model, uint32_t part, const knurl_surface *surface,
                                            const knurl_face_desc *desc, uint32_t *face);

/* A free-standing curve. */
KNURL_API knurl_status knurl_model_add_curve(knurl_model *model, uint32_t part, const knurl_curve *curve,
                                             const knurl_wire_desc *desc, uint32_t *wire);

/* A free-standing point. */
KNURL_API knurl_status knurl_model_add_point(knurl_model *model, uint32_t part, const double point[3],
                                             const knurl_wire_desc *desc, uint32_t *wire);

/* At least one triangle. */
KNURL_API knurl_status knurl_model_add_body(knurl_model *model, uint32_t part, const knurl_body_desc *desc,
                                            uint32_t *body);

/* Add a layer before what is on it. After a failure its number is 0. */
KNURL_API knurl_status knurl_model_add_layer(knurl_model *model, const knurl_layer_desc *desc, uint32_t *layer);

/* `parent` is KNURL_NONE for a root. */
KNURL_API knurl_status knurl_model_add_node(knurl_model *model, uint32_t parent, const char *name, uint32_t *node);

/* Places a part. `node` may be KNURL_NONE. */
KNURL_API knurl_status knurl_model_add_instance(knurl_model *model, uint32_t part, uint32_t node,
                                                const knurl_instance_desc *desc, uint32_t *instance);

/* Ends building and finds the edges that faces share. If no instance was added, each part gets one where it stands.
 * Does nothing to a finished model. After a failure it can be called again. */
KNURL_API knurl_status knurl_model_finish(knurl_model *model, const knurl_finish_options *options);

/* Visibility, of a model that is finished or not. These need the model to itself. Measures and pickers follow at
 * once; a baked model or a mesh must be made again. */

/* While set, what is hidden counts as if it were not, whatever hides it. */
KNURL_API void knurl_model_show_hidden(knurl_model *model, bool show);

KNURL_API knurl_status knurl_model_hide_layer(knurl_model *model, uint32_t layer, bool hide);

/* Sets the instance's own mark. Its layer may hide it all the same. */
KNURL_API knurl_status knurl_model_hide_instance(knurl_model *model, uint32_t instance, bool hide);

/* Clears the mark of every layer, instance and item for good. */
KNURL_API void knurl_model_unhide_all(knurl_model *model);

/* Queries. An index out of range gives KNURL_ERROR_INVALID_ARGUMENT. */

/* Takes time in step with the number of instances and wires. */
KNURL_API knurl_model_info knurl_model_get_info(const knurl_model *model);
KNURL_API knurl_status knurl_model_get_part(const knurl_model *model, uint32_t part, knurl_part_info *info);
KNURL_API knurl_status knurl_model_get_node(const knurl_model *model, uint32_t node, knurl_node_info *info);
KNURL_API knurl_status knurl_model_get_instance(const knurl_model *model, uint32_t instance, knurl_instance_info *info);
KNURL_API knurl_status knurl_model_get_face(const knurl_model *model, uint32_t part, uint32_t face,
                                            knurl_face_info *info);
KNURL_API knurl_status knurl_model_get_loop(const knurl_model *model, uint32_t part, uint32_t face, uint32_t loop,
                                            knurl_loop_info *info);
KNURL_API knurl_status knurl_model_get_coedge(const knurl_model *model, uint32_t part, uint32_t face, uint32_t loop,
                                              uint32_t coedge, knurl_coedge_info *info);
KNURL_API knurl_status knurl_model_get_wire(const knurl_model *model, uint32_t part, uint32_t wire,
                                            knurl_wire_info *info);
KNURL_API knurl_status knurl_model_get_body(const knurl_model *model, uint32_t part, uint32_t body,
                                            knurl_body_info *info);
KNURL_API knurl_status knurl_model_get_layer(const knurl_model *model, uint32_t layer, knurl_layer_info *info);

/* Fills one list for each node, and one more for the top level. They point into `storage`, which has room for a number
 * for each node and each instance. */
KNURL_API knurl_status knurl_model_list_children(const knurl_model *model, knurl_children *lists, uint32_t *storage);

/* Turns a move for each node into a move for each instance, as knurl_arrangement takes them. All are 16 numbers each
 * and go from model to model. An instance's own comes first, then its node's, and so on up to the root. Either input
 * may be NULL, and `transforms` may be `own_transforms`. */
KNURL_API knurl_status knurl_model_flatten_transforms(const knurl_model *model, const double *node_transforms,
                                                      const double *own_transforms, double *transforms);

/* What loading reported, in order. */
KNURL_API knurl_status knurl_model_get_diagnostic(const knurl_model *model, uint32_t index,
                                                  knurl_diagnostic *diagnostic);

/* A static lower-case word, such as "cylinder". Any thread. */
KNURL_API const char *knurl_surface_kind_name(knurl_surface_kind kind);

/* Measures of a finished model, computed from the exact surfaces at each call. `tasks` may be NULL.
 * An area or volume gives KNURL_ERROR_LIMIT for a face that takes far more work than its size explains, or whose
 * control points are so unevenly spread that rounding hides its area. */

/* The trimmed area of the faces and mesh bodies that are shown, over all instances, good to 0.01%. */
KNURL_API knurl_status knurl_model_area(const knurl_model *model, const knurl_tasks *tasks, double *area);

/* The trimmed area of one face, as that instance places it, hidden or not. */
KNURL_API knurl_status knurl_model_face_area(const knurl_model *model, uint32_t instance, uint32_t face, double *area);

/* The volume over all shown instances of closed shells and closed mesh bodies; sheets add nothing, nor does a solid
 * with a hidden face. The faces' normals need not agree. KNURL_ERROR_DEGENERATE for a closed part whose faces neither
 * form shells nor agree. knurl_model_mass also tells whether there is a solid. */
KNURL_API knurl_status knurl_model_volume(const knurl_model *model, const knurl_tasks *tasks, double *volume);

/* The box of all that is shown, after trimming, to about a millionth of its size. */
KNURL_API knurl_status knurl_model_bounds(const knurl_model *model, const knurl_tasks *tasks, knurl_box *bounds);

/* The same with instances moved and hidden. Section planes do not count. */
KNURL_API knurl_status knurl_model_arranged_bounds(const knurl_model *model, const knurl_arrangement *arrangement,
                                                   const knurl_tasks *tasks, knurl_box *bounds);

/* The same for one instance; empty for a hidden one. */
KNURL_API knurl_status knurl_model_instance_bounds(const knurl_model *model, uint32_t instance, knurl_box *bounds);

/* A new finished model, with the same allocator, parts, nodes and instances, whose wires are the control polygons
 * and control points of one face; of a part's faces and curves if `face` is KNURL_NONE; or of everything if `part`
 * is too. The caller destroys it. */
KNURL_API knurl_status knurl_model_control_nets(const knurl_model *model, uint32_t part, uint32_t face,
                                                knurl_model **nets);

#ifdef __cplusplus
}
#endif
#endif
