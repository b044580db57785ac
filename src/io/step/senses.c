/* Such an arc still joins its loops, so only its faces give it away: on the curved one the loop goes round the surface,
 * and on either it may run the wrong way or double back. The rest of the curve is tried, and is kept if both faces
 * then have none of that. Where several arcs would do, the one that leaves the smallest face is taken. */
#include "io/step/senses.h"

#include "base/status.h"
#include "nurbs/basis.h"
#include "topology/marks.h"
#include "topology/orient/moments.h"
#include "topology/orient/outline.h"

enum {
    MOST_ARCS = 12,        /* That are tried for one face. */
    MOST_NEIGHBOURS = 256, /* That are built on trial in one file; each may be large. */
};

typedef struct edge_faces {
    uint32_t faces[2]; /* In the plan. */
    uint32_t count;
} edge_faces;

typedef struct review {
    kn_step_plan *plan;
    kn_arena kept;    /* For the arrays below, which are made when first needed. */
    kn_arena scratch; /* Emptied for each arc. */
    edge_faces *edges;
    bool **on_right; /* For each face. */
    uint32_t neighbours_built;
} review;

/* A face as it is, or as it would be. */
typedef struct version {
    uint32_t index;
    bool built;
    kn_rings rings;
    kn_face face;
    const bool *on_right;
} version;

static knurl_status index_edges(review *self) {
    const kn_step_plan *plan = self->plan;
    self->edges = KN_NEW(&self->kept.allocator, edge_faces, plan->edges.count);
    self->on_right = KN_NEW(&self->kept.allocator, bool *, plan->faces.count);
    if (!self->edges || !self->on_right)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (uint32_t f = 0; f < plan->faces.count; f++)
        for (uint32_t b = 0; b < plan->faces.items[f].bound_count; b++) {
            const kn_step_bound *bound = &plan->bounds.items[plan->faces.items[f].first_bound + b];
            for (uint32_t i = 0; i < bound->use_count; i++) {
                edge_faces *edge = &self->edges[plan->uses.items[bound->first_use + i].edge];
                edge->faces[edge->count++ > 0] = f;
            }
        }
    return KNURL_OK;
}

static knurl_status find_sides(kn_arena *arena, kn_arena *scratch, const kn_face *face, bool **on_right) {
    *on_right = KN_NEW_RAW(&arena->allocator, bool, face->loop_count);
    return *on_right ? kn_find_loop_sides(&scratch->allocator, face, *on_right) : KNURL_ERROR_OUT_OF_MEMORY;
}

static knurl_status present_version(review *self, uint32_t index, version *result) {
    const kn_step_face *source = &self->plan->faces.items[index];
    *result = (version){.index = index, .built = !kn_step_failed(&source->job), .rings = source->rings};
    if (!result->built)
        return KNURL_OK;
    result->face = *kn_step_built_face(self->plan, index);
    if (!self->on_right[index])
        KN_TRY(find_sides(&self->kept, &self->scratch, &result->face, &self->on_right[index]));
    result->on_right = self->on_right[index];
    return KNURL_OK;
}

static kn_step_decoder decoder_for(review *self, const kn_step_job *job, const knurl_allocator *result) {
    return (kn_step_decoder){.parser = {.file = self->plan->file},
                             .limits = &self->plan->reader->limits,
                             .units = self->plan->parts.items[job->part].units,
                             .work = {.result = result, .scratch = &self->scratch, .no_rescues = true}};
}

static knurl_status memory_status(const kn_step_decoder *decoder) {
    return decoder->parser.fault.status == KNURL_ERROR_OUT_OF_MEMORY ? KNURL_ERROR_OUT_OF_MEMORY : KNURL_OK;
}

static knurl_status build_version(review *self, uint32_t index, const knurl_allocator *arena, version *result) {
    const kn_step_face *source = &self->plan->faces.items[index];
    kn_step_decoder decoder = decoder_for(self, &source->job, arena);
    *result = (version){.index = index};
    kn_step_build_face(&decoder, self->plan, source, &result->face);
    result->built = kn_step_ok(&decoder.parser) && !decoder.repair.reason;
    result->rings = decoder.work.rings;
    if (!result->built)
        return memory_status(&decoder);
    bool *on_right;
    KN_TRY(find_sides(&self->scratch, &self->scratch, &result->face, &on_right));
    result->on_right = on_right;
    return KNURL_OK;
}

static kn_edge_use use_at(const kn_step_plan *plan, const kn_step_bound *bound, uint32_t index) {
    const kn_step_use use = plan->uses.items[bound->first_use + index % bound->use_count];
    return (kn_edge_use){.edge = use.edge, .reversed = use.reversed, .curve = plan->edges.items[use.edge].result};
}

/* Whether the face lies on the right of the edge, walked as the file's loop walks it. */
static bool is_misdirected(const kn_step_plan *plan, const version *own, uint32_t edge, bool walked_backwards) {
    const kn_step_face *source = &plan->faces.items[own->index];
    const uint32_t in_part = edge - plan->parts.items[source->job.part].first_edge;
    const bool reversed = own->face.reversed != source->turned;
    for (uint32_t l = 0; l < own->face.loop_count; l++)
        for (uint32_t c = 0; c < own->face.loops[l].count; c++) {
            const kn_coedge *coedge = &own->face.loops[l].coedges[c];
            if (coedge->edge == in_part)
                return (((coedge->flags & KN_MARK_AGAINST_EDGE) != 0) != (own->on_right[l] != reversed)) !=
                       walked_backwards;
        }
    return true;
}

/* Whether the face speaks against the curve that the edge has now. */
static bool objects(const kn_step_plan *plan, const version *own, uint32_t edge) {
    const kn_step_face *source = &plan->faces.items[own->index];
    if (!own->built || own->rings == KN_RING_UNANSWERED)
        return true;
    for (uint32_t b = 0; b < source->bound_count; b++) {
        const kn_step_bound *bound = &plan->bounds.items[source->first_bound + b];
        for (uint32_t i = 0; i < bound->use_count; i++) {
            const kn_edge_use use = use_at(plan, bound, i);
            if (use.edge != edge)
                continue;
            const kn_edge_use before = use_at(plan, bound, i + bound->use_count - 1),
                              after = use_at(plan, bound, i + 1);
            return is_misdirected(plan, own, edge, use.reversed != bound->reversed) ||
                   (kn_doubles_back(&before, &use) && kn_doubles_back(&use, &after));
        }
    }
    return false;
}

static double area_of(const version *own) {
    return kn_face_moments(&own->face, own->on_right, 1).surface;
}

/* Any loop bounds a face on a sphere. Of two that fit, the smaller is the likelier. */
static bool is_plainer(const version *now, const version *tried) {
    if (now->built && now->face.kind == KNURL_SURFACE_SPHERE)
        return area_of(tried) < area_of(now);
    return tried->rings == KN_RINGS_PAIRED;
}

/* NULL if the edge's curve is open. */
static knurl_status rest_of_curve(review *self, const kn_step_shared *edge, const knurl_allocator *arena,
                                  knurl_curve **rest) {
    kn_step_decoder decoder = decoder_for(self, &edge->job, arena);
    *rest = kn_step_exchanged_edge(&decoder, edge->job.entity, arena);
    if (!*rest)
        return memory_status(&decoder);
    kn_curve_reverse(*rest);
    const kn_edge_use given = {.curve = edge->result}, other = {.curve = *rest};
    if (kn_dot(kn_use_tangent(&given, 0), kn_use_tangent(&other, 0)) >= 0)
        *rest = NULL;
    return KNURL_OK;
}

/* An arc whose faces accept the rest of its curve, and the area that the curved one then has. */
typedef struct choice {
    uint32_t edge;
    double area;
} choice;

/* With the rest of the curve in the edge's place. `now` has the curved face first. */
static knurl_status ask_faces(review *self, uint32_t edge, const version *now, choice *best) {
    version tried;
    KN_TRY(build_version(self, now[0].index, &self->scratch.allocator, &tried));
    if (objects(self->plan, &tried, edge) || !is_plainer(&now[0], &tried))
        return KNURL_OK;
    const choice own = {edge, area_of(&tried)};
    if (self->edges[edge].count == 2) {
        self->neighbours_built++;
        KN_TRY(build_version(self, now[1].index, &self->scratch.allocator, &tried));
    }
    if (!objects(self->plan, &tried, edge) && own.area < best->area)
        *best = own;
    return KNURL_OK;
}

static knurl_status keep_repair(review *self, uint32_t index) {
    kn_step_plan *plan = self->plan;
    knurl_model *model = plan->reader->model;
    kn_step_shared *edge = &plan->edges.items[index];
    knurl_curve *rest;
    kn_step_fault *repair = KN_NEW(&plan->reader->scratch.allocator, kn_step_fault, 1);
    KN_TRY(repair ? rest_of_curve(self, edge, &model->arenas[0].allocator, &rest) : KNURL_ERROR_OUT_OF_MEMORY);
    *repair = (kn_step_fault){.entity = edge->job.entity,
                              .reason = "the edge's sense does not fit its faces; the other arc is taken"};
    edge->job.fault = repair;
    edge->result = rest;
    model->parts.items[edge->job.part].edges.items[index - plan->parts.items[edge->job.part].first_edge].curve = rest;
    for (uint32_t i = 0; i < self->edges[index].count; i++) {
        version made;
        KN_TRY(build_version(self, self->edges[index].faces[i], &model->arenas[0].allocator, &made));
        kn_face *face = kn_step_built_face(plan, made.index);
        made.face.late = kn_step_failed(&plan->faces.items[made.index].job) || face->late;
        *face = made.face;
        plan->faces.items[made.index].job.fault = NULL;
        plan->faces.items[made.index].rings = made.rings;
        self->on_right[made.index] = NULL;
    }
    return KNURL_OK;
}

/* One that needed another repair is no witness. */
static bool is_witness(const kn_step_face *face) {
    return face->job.fault ? face->job.fault->status == KNURL_ERROR_OPEN_LOOP : !face->rescued;
}

static knurl_status try_arc(review *self, uint32_t face, uint32_t index, choice *best) {
    const kn_step_plan *plan = self->plan;
    const edge_faces *users = &self->edges[index];
    const uint32_t count = users->count, other = users->faces[users->faces[0] == face];
    if (count > 2 || (count == 2 && (other == face || !is_witness(&plan->faces.items[other]))))
        return KNURL_OK;
    kn_arena_reset(&self->scratch);
    version now[2];
    bool accused = false;
    for (uint32_t i = 0; i < count; i++) {
        KN_TRY(present_version(self, i == 0 ? face : other, &now[i]));
        accused |= objects(plan, &now[i], index);
    }
    kn_step_shared *edge = &plan->edges.items[index];
    knurl_curve *rest = NULL;
    KN_TRY(accused ? rest_of_curve(self, edge, &self->scratch.allocator, &rest) : KNURL_OK);
    if (!rest)
        return KNURL_OK;
    const void *given = edge->result;
    edge->result = rest;
    const knurl_status status = ask_faces(self, index, now, best);
    edge->result = given;
    return status;
}

static bool is_suspect(const kn_step_plan *plan, uint32_t index) {
    const kn_step_face *face = &plan->faces.items[index];
    return is_witness(face) && (face->job.fault || face->rings != KN_RINGS_PAIRED ||
                                kn_step_built_face(plan, index)->kind == KNURL_SURFACE_SPHERE);
}

static knurl_status review_face(review *self, uint32_t index) {
    const kn_step_plan *plan = self->plan;
    const kn_step_face *face = &plan->faces.items[index];
    uint32_t tried = 0;
    choice best = {KNURL_NONE, HUGE_VAL};
    for (uint32_t b = 0; b < face->bound_count; b++) {
        const kn_step_bound *bound = &plan->bounds.items[face->first_bound + b];
        for (uint32_t i = 0; bound->use_count > 1 && i < bound->use_count; i++) {
            const kn_edge_use use = use_at(plan, bound, i);
            if (!use.curve || use.curve->basis.count < 3 || plan->edges.items[use.edge].job.fault ||
                tried++ >= MOST_ARCS || self->neighbours_built >= MOST_NEIGHBOURS)
                continue;
            KN_TRY(self->edges ? KNURL_OK : index_edges(self));
            KN_TRY(try_arc(self, index, use.edge, &best));
        }
    }
    return best.edge == KNURL_NONE ? KNURL_OK : keep_repair(self, best.edge);
}

knurl_status kn_step_review_senses(kn_step_plan *plan) {
    review self = {.plan = plan};
    kn_arena_init(&self.kept, &plan->reader->model->allocator);
    kn_arena_init(&self.scratch, &plan->reader->model->allocator);
    knurl_status status = KNURL_OK;
    for (uint32_t f = 0; f < plan->faces.count && status == KNURL_OK; f++)
        status = is_suspect(plan, f) ? review_face(&self, f) : KNURL_OK;
    for (uint32_t f = 0; f < plan->faces.count && status == KNURL_OK; f++) {
        const kn_step_face *face = &plan->faces.items[f];
        if (!kn_step_failed(&face->job) && face->rings == KN_RING_UNANSWERED)
            kn_report(
                &plan->reader->reporter, KN_DIAG_FACE_SIDE_DOUBTFUL, kn_step_origin(plan->file, face->job.entity),
                "a loop goes round the face's closed surface and no other answers it; the wrong part may be drawn");
    }
    kn_arena_free(&self.scratch);
    kn_arena_free(&self.kept);
    return status;
}
