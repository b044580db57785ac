/* Carries out the plan: shared edges and surfaces first, then faces and wires, each on any worker. */
#include "base/status.h"
#include "io/step/senses.h"

enum {
    CACHE_LINE_BYTES = 64,
    EDGES_PER_ITEM = 16,   /* An edge is too little work to hand out alone. */
    EFFORT_BATCH = 1 << 16 /* A worker adds its effort to the total in lots of this size. */
};

/* Of the time that building takes. */
static const double SHARED_PART = 0.3;

typedef struct worker {
    kn_arena scratch; /* Emptied for each job. */
    kn_arena kept;    /* Lives until the plan is carried out. */
    uint64_t effort;  /* Not yet in the total. */
    uint64_t total;   /* As this worker last saw it. */
    char separation[CACHE_LINE_BYTES];
} worker;

typedef struct builder {
    kn_step_plan *plan;
    knurl_model *model;
    volatile uint64_t effort;
    worker workers[KN_MAX_WORKERS];
} builder;

static kn_step_decoder begin_job(builder *self, const kn_step_job *job, uint32_t index) {
    worker *own = &self->workers[index];
    kn_arena_reset(&own->scratch);
    return (kn_step_decoder){.parser = {.file = self->plan->file, .effort = own->total + own->effort},
                             .limits = &self->plan->reader->limits,
                             .units = self->plan->parts.items[job->part].units,
                             .work = {.result = &self->model->arenas[index].allocator, .scratch = &own->scratch}};
}

/* Keeps the job's fault or repair, and returns a status only for what ends the load. */
static knurl_status end_job(builder *self, kn_step_job *job, uint32_t index, const kn_step_decoder *decoder) {
    worker *own = &self->workers[index];
    own->effort = decoder->parser.effort - own->total;
    if (own->effort >= EFFORT_BATCH) {
        own->total = kn_atomic_add(&self->effort, own->effort) + own->effort;
        own->effort = 0;
    }
    const kn_step_fault *fault = kn_step_ok(&decoder->parser) ? &decoder->repair : &decoder->parser.fault;
    if (fault->status == KNURL_OK && !fault->reason)
        return KNURL_OK;
    kn_step_fault *copy = KN_NEW(&own->kept.allocator, kn_step_fault, 1);
    if (!copy)
        return KNURL_ERROR_OUT_OF_MEMORY;
    *copy = *fault;
    job->fault = copy;
    return fault->fatal ? fault->status : KNURL_OK;
}

static knurl_status build_surface(builder *self, kn_step_shared *shared, uint32_t index) {
    kn_step_decoder decoder = begin_job(self, &shared->job, index);
    kn_step_surface *surface = kn_step_allocate(&decoder, &self->workers[index].kept.allocator, 1, sizeof *surface);
    if (surface)
        kn_step_read_surface(&decoder, shared->job.entity, surface);
    shared->result = kn_step_ok(&decoder.parser) ? surface : NULL;
    return end_job(self, &shared->job, index, &decoder);
}

static void note_entities(kn_step_decoder *decoder, kn_step_entity entity, kn_edge *edge) {
    kn_step_cursor ends = kn_step_open(&decoder->parser, entity, KN_STEP_EDGE, 0);
    edge->entity = kn_step_origin(decoder->parser.file, entity).entity;
    for (uint32_t k = 0; k < 2; k++)
        edge->vertex_entities[k] = kn_step_origin(decoder->parser.file, kn_step_reference(&ends)).entity;
}

static knurl_status build_shared(void *context, size_t item, uint32_t index) {
    builder *self = context;
    const kn_step_plan *plan = self->plan;
    if (item < plan->surfaces.count)
        return build_surface(self, &plan->surfaces.items[item], index);
    const size_t first = (item - plan->surfaces.count) * EDGES_PER_ITEM;
    for (size_t i = first; i < first + EDGES_PER_ITEM && i < plan->edges.count; i++) {
        kn_step_shared *edge = &plan->edges.items[i];
        kn_step_decoder decoder = begin_job(self, &edge->job, index);
        const knurl_curve *curve = kn_step_edge(&decoder, edge->job.entity, decoder.work.result);
        edge->result = curve;
        kn_edge *made =
            &self->model->parts.items[edge->job.part].edges.items[i - plan->parts.items[edge->job.part].first_edge];
        *made = (kn_edge){.curve = curve, .faces = {KNURL_NONE, KNURL_NONE}};
        if (curve)
            note_entities(&decoder, edge->job.entity, made);
        KN_TRY(end_job(self, &edge->job, index, &decoder));
    }
    return KNURL_OK;
}

static kn_wire *wire_of(const builder *self, size_t index) {
    const uint32_t part = self->plan->wires.items[index].job.part;
    return &self->model->parts.items[part].wires.items[index - self->plan->parts.items[part].first_wire];
}

static void build_wire(kn_step_decoder *decoder, const kn_step_wire *source, kn_wire *wire) {
    const kn_step_file *file = decoder->parser.file;
    const kn_step_entity entity = source->job.entity;
    *wire = (kn_wire){.color = source->style.curve,
                      .origin = kn_step_origin(file, entity),
                      .presentation = source->style.presentation};
    wire->presentation.transparency = 0; /* It is a style of surfaces. */
    if (kn_step_is(file, entity, KN_STEP_EDGE))
        wire->curve = kn_step_edge(decoder, entity, decoder->work.result);
    else if (kn_step_is(file, entity, KN_STEP_CURVE))
        wire->curve = kn_step_bounded_curve(decoder, entity, decoder->work.result);
    else
        wire->point = kn_step_point(decoder, entity);
}

static void build_face(kn_step_decoder *decoder, const kn_step_plan *plan, size_t index) {
    kn_step_face *source = &plan->faces.items[index];
    kn_step_build_face(decoder, plan, source, kn_step_built_face(plan, index));
    source->rescued = decoder->work.rescued;
    source->rings = decoder->work.rings;
}

static knurl_status build_drawn(void *context, size_t item, uint32_t index) {
    builder *self = context;
    const kn_step_plan *plan = self->plan;
    const bool is_face = item < plan->faces.count;
    kn_step_job *job = is_face ? &plan->faces.items[item].job : &plan->wires.items[item - plan->faces.count].job;
    if (job->fault)
        return KNURL_OK;
    kn_step_decoder decoder = begin_job(self, job, index);
    if (is_face)
        build_face(&decoder, plan, item);
    else
        build_wire(&decoder, &plan->wires.items[item - plan->faces.count], wire_of(self, item - plan->faces.count));
    return end_job(self, job, index, &decoder);
}

/* Gives each job a place in its part. Faces and wires are counted when they turn out well. */
static knurl_status make_room(const builder *self) {
    const kn_step_plan *plan = self->plan;
    const kn_step_part after_last = {.first_edge = (uint32_t)plan->edges.count,
                                     .first_face = (uint32_t)plan->faces.count,
                                     .first_wire = (uint32_t)plan->wires.count};
    for (size_t i = 0; i < plan->parts.count; i++) {
        const kn_step_part *own = &plan->parts.items[i], *next = i + 1 < plan->parts.count ? own + 1 : &after_last;
        kn_part *part = &self->model->parts.items[i];
        KN_TRY(KN_RESERVE(&self->model->allocator, part->edges, next->first_edge - own->first_edge));
        KN_TRY(KN_RESERVE(&self->model->allocator, part->faces, next->first_face - own->first_face));
        KN_TRY(KN_RESERVE(&self->model->allocator, part->wires, next->first_wire - own->first_wire));
        part->edges.count = next->first_edge - own->first_edge;
    }
    return KNURL_OK;
}

/* All jobs, in the order in which they are handed out. */
static const kn_step_job *job_at(const kn_step_plan *plan, size_t index) {
    if (index < plan->surfaces.count)
        return &plan->surfaces.items[index].job;
    index -= plan->surfaces.count;
    if (index < plan->edges.count)
        return &plan->edges.items[index].job;
    index -= plan->edges.count;
    if (index < plan->faces.count)
        return &plan->faces.items[index].job;
    index -= plan->faces.count;
    return index < plan->wires.count ? &plan->wires.items[index].job : NULL;
}

static knurl_status report_limit(const kn_step_plan *plan) {
    const kn_step_job *job;
    for (size_t i = 0; (job = job_at(plan, i)) != NULL; i++)
        if (job->fault && job->fault->status == KNURL_ERROR_LIMIT && job->fault->fatal)
            return kn_step_give_up(plan->reader, plan->file, job->fault);
    return KNURL_ERROR_LIMIT;
}

static void report_repairs(const kn_step_plan *plan) {
    const kn_step_job *job;
    for (size_t i = 0; (job = job_at(plan, i)) != NULL; i++)
        if (job->fault && !kn_step_failed(job))
            kn_report(&plan->reader->reporter, KN_DIAG_STEP_REPAIRED, kn_step_origin(plan->file, job->fault->entity),
                      "%s", kn_step_describe(plan->file, job->fault).text);
}

static void keep_successes(const builder *self) {
    const kn_step_plan *plan = self->plan;
    for (size_t i = 0; i < plan->faces.count; i++) {
        const kn_step_job *job = &plan->faces.items[i].job;
        kn_part *part = &self->model->parts.items[job->part];
        if (kn_step_failed(job))
            kn_reader_skip_face(plan->reader, part, kn_step_origin(plan->file, job->entity), "%s",
                                kn_step_describe(plan->file, job->fault).text);
        else
            part->faces.items[part->faces.count++] = *kn_step_built_face(plan, i);
    }
    for (size_t i = 0; i < plan->wires.count; i++) {
        const kn_step_job *job = &plan->wires.items[i].job;
        kn_part *part = &self->model->parts.items[job->part];
        const kn_presentation *presentation = &plan->wires.items[i].style.presentation;
        if (!kn_step_failed(job))
            part->wires.items[part->wires.count++] = *wire_of(self, i);
        else if (!presentation->hidden && !kn_layer_hides(self->model, presentation->layer))
            kn_reader_omit(plan->reader, KN_DIAG_STEP_CURVE_SKIPPED, kn_step_origin(plan->file, job->entity),
                           "a free curve or point is left out: %s", kn_step_describe(plan->file, job->fault).text);
    }
}

/* The faults go with the workers' memory, but which jobs failed is still asked afterwards. */
static void forget_fault(kn_step_job *job) {
    static const kn_step_fault REPORTED = {.status = KNURL_ERROR_SYNTAX};
    job->fault = kn_step_failed(job) ? &REPORTED : NULL;
}

static knurl_status run(builder *self, const kn_progress *progress) {
    const kn_step_plan *plan = self->plan;
    const kn_progress first = kn_progress_part(progress, 0, SHARED_PART),
                      second = kn_progress_part(progress, SHARED_PART, 1);
    const size_t shared = plan->surfaces.count + (plan->edges.count + EDGES_PER_ITEM - 1) / EDGES_PER_ITEM;
    KN_TRY(make_room(self));
    KN_TRY(kn_parallel_for(plan->reader->tasks, &first, shared, build_shared, self));
    KN_TRY(kn_parallel_for(plan->reader->tasks, &second, plan->faces.count + plan->wires.count, build_drawn, self));
    KN_TRY(kn_step_review_senses(self->plan));
    report_repairs(plan);
    keep_successes(self);
    for (size_t i = 0; i < plan->faces.count; i++)
        forget_fault(&plan->faces.items[i].job);
    for (size_t i = 0; i < plan->wires.count; i++)
        forget_fault(&plan->wires.items[i].job);
    return KNURL_OK;
}

knurl_status kn_step_build(kn_step_plan *plan, const kn_progress *progress) {
    knurl_model *model = plan->reader->model;
    builder self = {.plan = plan, .model = model, .effort = plan->decoder.parser.effort};
    for (uint32_t i = 0; i < KN_MAX_WORKERS; i++) {
        kn_arena_init(&self.workers[i].scratch, &model->allocator);
        kn_arena_init(&self.workers[i].kept, &model->allocator);
    }
    knurl_status status = run(&self, progress);
    if (status == KNURL_ERROR_LIMIT)
        status = report_limit(plan);
    for (uint32_t i = 0; i < KN_MAX_WORKERS; i++) {
        kn_arena_free(&self.workers[i].scratch);
        kn_arena_free(&self.workers[i].kept);
    }
    return status;
}
