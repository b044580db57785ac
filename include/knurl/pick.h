/* Picking: where a ray meets a model's exact, trimmed faces and its mesh bodies, in double precision on the CPU. */
#ifndef KNURL_PICK_H
#define KNURL_PICK_H

#include "camera.h"
#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct knurl_picker knurl_picker;

typedef struct knurl_hit {
    uint32_t instance; /* KNURL_NONE when the ray meets nothing. */
    uint32_t part;
    uint32_t face; /* In the part; KNURL_NONE on a mesh body. */
    double uv[2];  /* In the face's surface's own parameters; on a body, the weights of the second and third corner. */
    double point[3];         /* The surface's point there, in the model's coordinates. */
    double normal[3];        /* Unit, on the face's front, whichever side the ray comes from. */
    double distance;         /* From the ray's origin, in the model's units. */
    uint32_t body, triangle; /* In the part, and in that body; KNURL_NONE on a face. */
    uint32_t section_plane;  /* Of a cap: its place in the arrangement. */
    bool cap; /* On a section plane, inside a solid. There is no face or body, and the normal looks out of the solid. */
    uint64_t reserved[2];
} knurl_hit;

/* Return false to let the ray pass. Called on the picking thread, for hits in no particular order. */
typedef bool (*knurl_hit_filter_fn)(void *user, const knurl_hit *hit);

typedef struct knurl_pick_options {
    double min_distance;        /* May be negative, to look behind the origin. */
    double max_distance;        /* Default: no limit. */
    knurl_hit_filter_fn filter; /* For back faces, say. */
    void *user;
    KNURL_WORD(bool, caps); /* A ray that enters a closed solid through a section plane stops there. */
    uint64_t reserved[7];
} knurl_pick_options;

/* Builds a search structure over a finished model, with its allocator. The result borrows the model, which must
 * outlive it, and the caller destroys it. `tasks` may be NULL. Only reads the model. */
KNURL_API knurl_status knurl_picker_create(const knurl_model *model, const knurl_tasks *tasks, knurl_picker **picker);

/* NULL is allowed. */
KNURL_API void knurl_picker_destroy(knurl_picker *picker);

/* Catches up with an edit of one face's control points. Needs the picker to itself. */
KNURL_API knurl_status knurl_picker_refresh(knurl_picker *picker, uint32_t part, uint32_t face);

/* From now on every query through the picker sees the model like this; NULL is the model as it is. Takes time in step
 * with the number of instances, and needs the picker to itself. */
KNURL_API knurl_status knurl_picker_arrange(knurl_picker *picker, const knurl_arrangement *arrangement);

/* The nearest hit, from either side, of a ray in the model's coordinates whose direction has any length but 0.
 * A miss is no error. Free curves, points and what is hidden are not hit. Allocates nothing; any threads at once. */
KNURL_API knurl_status knurl_pick(const knurl_picker *picker, const knurl_ray *ray, const knurl_pick_options *options,
                                  knurl_hit *hit);

#ifdef __cplusplus
}
#endif
#endif
