/* The list of work for the threads: which edges, surfaces, faces and wires each part needs.
 * It is drawn up on one thread by following references, without reading any geometry, and that fixes every index
 * and the order of every diagnostic. */
#ifndef KN_IO_STEP_PLAN_H
#define KN_IO_STEP_PLAN_H

#include "io/step/geometry.h"
#include "io/step/styles.h"

enum {
    /* About the bytes that a face, and a coedge or a wire, take in the model: far more than they need in a file. */
    KN_STEP_FACE_EFFORT = 512,
    KN_STEP_USE_EFFORT = 192,
    KN_STEP_NOTES_OF_A_KIND = 4 /* More would bury the diagnostics that matter. */
};

/* What every item of work has. */
typedef struct kn_step_job {
    kn_step_entity entity;
    uint32_t part;
    /* NULL, or why it failed, or with a status of KNURL_OK what was repaired. */
    const kn_step_fault *fault;
} kn_step_job;

/* An edge, or a surface that takes long enough to read to be worth sharing between faces. */
typedef struct kn_step_shared {
    kn_step_job job;
    const void *result; /* A knurl_curve or a kn_step_surface; NULL after a failure. */
} kn_step_shared;

typedef KN_ARRAY(kn_step_shared) kn_step_shared_array;

typedef struct kn_step_use {
    uint32_t edge; /* In the plan. */
    bool reversed;
} kn_step_use;

typedef struct kn_step_bound {
    kn_step_entity loop;
    uint32_t first_use, use_count; /* Of an edge loop, in the order of the file. */
    bool reversed;
} kn_step_bound;

typedef struct kn_step_face {
    kn_step_job job;
    kn_step_entity surface;  /* 0 for a polygon that names none. */
    uint32_t shared_surface; /* In the plan, or KNURL_NONE. */
    uint32_t first_bound, bound_count;
    bool against_surface; /* The face's own sense. */
    bool turned;          /* An oriented face or shell turns the finished face over. */
    bool closed;          /* A solid lists it. */
    bool rescued;         /* Once it is built, these two are as in kn_workspace. */
    kn_rings rings;
    kn_step_style style;
} kn_step_face;

typedef struct kn_step_wire {
    kn_step_job job;
    kn_step_style style;
} kn_step_wire;

/* A tessellated item. It is read after the exact faces are built, since it may be only a copy of them. */
typedef struct kn_step_mesh {
    kn_step_job job;
    kn_step_style inherited;
    const struct kn_step_shape *owner; /* The product or group that it is part of, or NULL. */
} kn_step_mesh;

/* Has the same index as the model's part. Its items of work follow one another. */
typedef struct kn_step_part {
    kn_step_units units;
    uint32_t first_edge, first_face, first_wire, first_mesh;
    uint32_t first_body; /* Among the plan's styles of bodies. */
} kn_step_part;

typedef struct kn_step_plan {
    kn_reader *reader;
    const kn_step_file *file;
    kn_step_decoder decoder;
    kn_step_links links;
    /* For each entity, 0 or an index + 1: of an edge, a shared surface, a shape, a layer or a list of points.
     * For a mapped item, the occurrence that it places. */
    uint32_t *slots;
    /* For each item, the last representation that drew it, or 0. */
    kn_step_entity *drawn_by;
    KN_ARRAY(kn_step_part) parts;
    kn_step_shared_array edges, surfaces;
    KN_ARRAY(kn_step_use) uses;
    KN_ARRAY(kn_step_bound) bounds;
    KN_ARRAY(kn_step_face) faces;
    KN_ARRAY(kn_step_wire) wires;
    KN_ARRAY(kn_step_mesh) meshes;
    KN_ARRAY(kn_step_style) body_styles;
    kn_step_entity first_hidden;
    uint64_t ignored_count;
} kn_step_plan;

/* Appends to one of the plan's or the model's arrays, and gives whether there is no fault. */
#define KN_STEP_PUSH(plan, array, ...)                                                                                 \
    kn_step_check(&(plan)->decoder.parser, KN_PUSH(&(plan)->reader->model->allocator, array, __VA_ARGS__), 0, NULL)

/* A string attribute as a name for the model; `otherwise` where it is empty or says nothing. */
const char *kn_step_name(kn_step_plan *plan, kn_step_entity entity, kn_step_type type, uint32_t skipped,
                         const char *otherwise);

/* Starts a part in the decoder's units. What is planned from now on belongs to it. */
bool kn_step_begin_part(kn_step_plan *plan, const char *name);
/* Returns its index, or takes it back and returns KNURL_NONE if it is empty. */
uint32_t kn_step_end_part(kn_step_plan *plan);

/* Plans a solid, shell, face, set, surface, curve or point; returns false for an item of any other kind. */
bool kn_step_plan_item(kn_step_plan *plan, kn_step_entity item, kn_step_entity representation, kn_step_style inherited);

/* The same for a solid whose own style the caller has applied. */
void kn_step_plan_solid(kn_step_plan *plan, kn_step_entity solid, kn_step_entity representation, kn_step_style style);

/* Whether items of a type are placements, annotations and the like, which no one expects to see. */
bool kn_step_only_describes(kn_step_type type);

/* Counts and reports geometry that is left out. */
void kn_step_omit(kn_step_plan *plan, kn_step_entity item, const char *reason);

/* Says that an item is not drawn, as an omission if it is geometry, unless it is one that only describes others. */
void kn_step_note_ignored(kn_step_plan *plan, kn_step_entity item);

/* A topological face, or a bounded surface that stands for one. */
void kn_step_plan_face(kn_step_plan *plan, kn_step_entity entity, bool turned, bool closed, const kn_step_style *style);

void kn_step_plan_mesh(kn_step_plan *plan, kn_step_entity item, kn_step_entity representation, kn_step_style inherited);

/* Turns the decoder's fault, unless it is fatal, into a face that will be reported as skipped. */
void kn_step_lose_face(kn_step_plan *plan, kn_step_entity entity);

/* A copy of the decoder's fault, which is then forgiven. NULL if it is fatal. */
const kn_step_fault *kn_step_take_fault(kn_step_plan *plan);

/* Carries the plan out on the reader's workers, and reports what failed. */
knurl_status kn_step_build(kn_step_plan *plan, const kn_progress *progress);

/* The work of one face, given its shared edges and surface. */
void kn_step_build_face(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_face *source, kn_face *face);

static inline kn_step_job kn_step_job_for(const kn_step_plan *plan, kn_step_entity entity) {
    return (kn_step_job){.entity = entity, .part = (uint32_t)plan->parts.count - 1};
}

/* Where a planned face is built, until those that failed are taken out. */
static inline kn_face *kn_step_built_face(const kn_step_plan *plan, size_t index) {
    const uint32_t part = plan->faces.items[index].job.part;
    return &plan->reader->model->parts.items[part].faces.items[index - plan->parts.items[part].first_face];
}

static inline bool kn_step_failed(const kn_step_job *job) {
    return job->fault && job->fault->status != KNURL_OK;
}

#endif
