/* Triangle meshes of a model's faces, made on the CPU to a chord tolerance. The renderer never uses them. */
#ifndef KNURL_MESH_H
#define KNURL_MESH_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct knurl_mesh knurl_mesh;

typedef struct knurl_mesh_options {
    /* How far a triangle may lie from its face, in the model's units, for every instance. Triangles grow with its
     * inverse. Default: a thousandth of the diagonal of the model's bounds. */
    double chord_tolerance;
    /* More stored triangles than this give KNURL_ERROR_LIMIT. Default: 20 million. */
    uint64_t max_triangles;
    knurl_tasks tasks;
    knurl_progress_fn on_progress;
    knurl_diagnostic_fn on_diagnostic;
    void *user; /* For both callbacks. */
    uint64_t reserved[8];
} knurl_mesh_options;

typedef struct knurl_mesh_info {
    uint64_t triangles;        /* Over all instances. */
    uint64_t stored_triangles; /* Over all parts, which instances share. */
    uint64_t skipped_faces;    /* Over all instances: faces that could not be meshed, beyond the model's own count. */
    double chord_tolerance;    /* As asked for, or the default that was chosen. */
    /* The largest distance measured from a triangle to its face, in the model's units. It exceeds the tolerance
     * where the model's own faces lie further apart than that along an edge they share. */
    double chord_error;
    uint32_t part_count; /* The model's; part i of the mesh belongs to part i of the model. */
    uint64_t reserved[8];
} knurl_mesh_info;

/* One face's vertices and triangles within its part. Both counts are 0 for a face that is skipped or hidden. */
typedef struct knurl_mesh_face {
    uint32_t first_vertex, vertex_count;
    uint32_t first_triangle, triangle_count;
    knurl_color color;  /* The face's own; with an alpha of 0 the instance's applies. */
    knurl_box bounds;   /* Of the vertices. */
    float transparency; /* Its own; with 0 the instance's applies. */
    uint32_t layer;     /* Its own, or 0. */
    uint64_t reserved[1];
} knurl_mesh_face;

/* A part's mesh in the part's coordinates. Each face has vertices of its own, so that normals stay crisp at edges;
 * where faces meet, their vertices have the same position to the bit. In a closed shell whose faces disagree about
 * which side is out, as IGES trimmed surfaces may, triangles and normals are turned to face out. */
typedef struct knurl_mesh_part {
    const double *positions;      /* x, y, z for each vertex. */
    const float *normals;         /* x, y, z for each vertex: the face's unit normal. */
    const double *parameters;     /* u, v for each vertex; 0 on a mesh body. */
    const uint32_t *welded;       /* For each vertex, the first one of the part that is the same point of the mesh. */
    const uint32_t *indices;      /* Three vertices for each triangle, counter-clockwise seen against the normal. */
    const knurl_mesh_face *faces; /* In the order of the part's faces. */
    uint32_t vertex_count, triangle_count, face_count;
    bool closed; /* After welding, every side of a triangle is shared by an even number of triangles. */
    /* The part's mesh bodies, whose vertices and triangles follow the faces'. */
    KNURL_WORD(const knurl_mesh_face *, bodies);
    KNURL_WORD(uint32_t, body_count);
    uint64_t reserved[6];
} knurl_mesh_part;

/* Meshes every part of a finished model once, with the model's allocator; free-standing curves, points and what is
 * hidden are left out. The caller destroys the result, which does not refer to the model. Only reads the model. */
KNURL_API knurl_status knurl_mesh_create(const knurl_model *model, const knurl_mesh_options *options,
                                         knurl_mesh **mesh);

/* NULL is allowed. Needs the mesh to itself. */
KNURL_API void knurl_mesh_destroy(knurl_mesh *mesh);

/* Any thread. */
KNURL_API knurl_mesh_info knurl_mesh_get_info(const knurl_mesh *mesh);

/* The arrays belong to the mesh and last as long as it does. All zero for an index that names no part. Any thread. */
KNURL_API knurl_mesh_part knurl_mesh_get_part(const knurl_mesh *mesh, uint32_t part);

#ifdef __cplusplus
}
#endif
#endif
