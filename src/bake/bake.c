/* Plans the tiles of every face and curve, bakes them side by side, and has them assembled. */
#include "bake/baked.h"
#include "bake/body.h"
#include "bake/borders.h"
#include "bake/cone.h"
#include "base/reserved.h"
#include "base/status.h"

#include <string.h>

/* Trims are baked to this share of the part's size, which holds to about 15 times the whole-model view; a closer
 * view re-bakes what it shows. As a share of the face itself the tolerance stays within the two limits. */
static const double TRIM_TOLERANCE = 1.5e-6, FINEST_TRIM = 1e-6, COARSEST_TRIM = 1e-3;
/* A patch with this total bend, as a share of the part's size, has level 3 when the part spans 1,000 pixels. */
static const double SLIGHT_BEND = 0.03;
enum {
    QUANTUM_BITS = 34,     /* Below the part's size: far finer than a float, far coarser than a double's noise. */
    TILE_POINTS = 1 << 14, /* Control points of a full tile: enough tiles to share out, few borrowed rows. */
    LEAST_TILE_SIDE = 8,
    MAX_SOURCE_POINTS = 1 << 27, /* Of one face's patches together: 2 GiB. */
    FEW_SOURCES = 16             /* Fewer are not worth starting a thread for. */
};

typedef struct cut_source {
    uint32_t part, index;
    kn_baked_source *baked;
    const uint32_t *triangles; /* Of a body, in order. */
} cut_source;

typedef struct job {
    knurl_baked *baked;
    kn_workspace workspaces[KN_MAX_WORKERS];
    kn_arena results[KN_MAX_WORKERS]; /* Hold what only assembling needs. */
    cut_source *sources;
    size_t source_count;
    kn_tile *tiles;
    kn_reporter reporter;
} job;

static kn_source source_of(const knurl_baked *baked, const cut_source *source) {
    return kn_part_source(&baked->model->parts.items[source->part], source->index);
}

static knurl_status cut_one(void *context, size_t item, uint32_t worker) {
    job *self = context;
    const kn_source source = source_of(self->baked, &self->sources[item]);
    kn_baked_source *cut = self->sources[item].baked;
    *cut = (kn_baked_source){.cuts.sampled = kn_box_empty(), .packed_cone = KN_OPEN_CONE};
    cut->drawn = kn_is_shown(self->baked->model, kn_source_presentation(&source));
    if (cut->drawn && source.body)
        return kn_sort_body(&self->results[worker].allocator, &self->workspaces[worker].tile, source.body,
                            &cut->cuts.sampled, &self->sources[item].triangles);
    return cut->drawn ? kn_source_cut(&self->baked->arenas[worker].allocator, &source, &cut->cuts) : KNURL_OK;
}

static knurl_status cut_sources(job *self, const knurl_tasks *tasks) {
    const knurl_model *model = self->baked->model;
    for (size_t p = 0; p < model->parts.count; p++)
        self->source_count += kn_source_count(&model->parts.items[p]);
    self->sources = KN_NEW(&self->results[0].allocator, cut_source, self->source_count);
    kn_baked_source *baked = KN_NEW_RAW(&self->baked->arenas[0].allocator, kn_baked_source, self->source_count);
    if (!self->sources || !baked)
        return KNURL_ERROR_OUT_OF_MEMORY;
    cut_source *next = self->sources;
    for (uint32_t p = 0; p < model->parts.count; p++) {
        self->baked->parts[p].sources = baked;
        for (uint32_t i = 0; i < kn_source_count(&model->parts.items[p]); i++)
            *next++ = (cut_source){p, i, baked++, NULL};
    }
    return kn_parallel_for(self->source_count < FEW_SOURCES ? &(knurl_tasks){.worker_count = 1} : tasks, NULL,
                           self->source_count, cut_one, self);
}

static void skip_source(const job *self, uint32_t part, const kn_source *source, const char *reason) {
    self->baked->parts[part].skipped_faces += source->wire == NULL;
    kn_report(&self->reporter, KN_DIAG_FACE_SKIPPED, kn_source_origin(source), "%s skipped: %s",
              source->face   ? "face"
              : source->wire ? "curve"
                             : "mesh body",
              reason);
}

static void report_empty(const job *self, const kn_source *source) {
    kn_report(&self->reporter, KN_DIAG_FACE_EMPTY, kn_source_origin(source),
              "a face's boundary encloses no area, so there is nothing of it to draw");
}

/* Narrows a plan for the whole source to `side` patches from `first` in one direction, and a borrowed row at each cut.
 */
static void narrow(kn_tile_plan *plan, uint32_t d, uint32_t first, uint32_t side) {
    const uint32_t total = plan->count[d], end = total - first > side ? first + side : total;
    const bool borrows = plan->source.face != NULL;
    plan->outermost[d][0] = first == 0;
    plan->outermost[d][1] = end == total;
    plan->borrowed[d][0] = borrows && first > 0;
    plan->borrowed[d][1] = borrows && end < total;
    plan->borrows_last[d] = end + 1 == total;
    plan->lines[d] += first - plan->borrowed[d][0];
    plan->count[d] = end - first + plan->borrowed[d][0] + plan->borrowed[d][1];
}

static knurl_status plan_clusters(knurl_baked *baked, const cut_source *source, kn_tile_plan plan) {
    const uint32_t total = plan.source.body->triangle_count;
    source->baked->first_tile = (uint32_t)baked->tiles.count;
    for (uint32_t first = 0; first < total; first += plan.triangle_count) {
        plan.triangles = source->triangles + first;
        plan.triangle_count = total - first < KN_TILE_TRIANGLES ? total - first : KN_TILE_TRIANGLES;
        KN_TRY(KN_PUSH(&baked->arenas[0].allocator, baked->tiles, (kn_tile_site){.plan = plan, .part = source->part}));
        source->baked->tile_count++;
    }
    return KNURL_OK;
}

static knurl_status plan_tiles(job *self, const cut_source *source, double part_size) {
    knurl_baked *baked = self->baked;
    const kn_cuts *cuts = &source->baked->cuts;
    if (!source->baked->drawn)
        return KNURL_OK;
    source->baked->drawn = false; /* Until its tiles are there. */
    kn_tile_plan whole = {.source = source_of(baked, source),
                          .source_index = source->index,
                          .frame = baked->parts[source->part].frame,
                          .lines = {cuts->lines[0], cuts->lines[1]},
                          .count = {cuts->count[0], cuts->count[1]}};
    if (whole.source.body)
        return plan_clusters(baked, source, whole);
    if (cuts->count[0] == 0 || cuts->count[1] == 0) {
        if (cuts->astray)
            skip_source(self, source->part, &whole.source, "its boundary lies outside its surface");
        else
            report_empty(self, &whole.source);
        return KNURL_OK;
    }
    const kn_face *face = whole.source.face;
    const double points = face ? (face->surface->basis[0].degree + 1.0) * (face->surface->basis[1].degree + 1.0) : 1;
    if (points * cuts->count[0] * cuts->count[1] > MAX_SOURCE_POINTS) {
        skip_source(self, source->part, &whole.source, "its patches would take more than 2 GiB");
        return KNURL_OK;
    }
    whole.weight_scale = kn_weight_scale(&whole.source);
    for (uint32_t d = 0; d < 2; d++)
        whole.trim_tolerance[d] = (cuts->lines[d][cuts->count[d]] - cuts->lines[d][0]) *
                                  kn_clamp(TRIM_TOLERANCE * part_size / cuts->length[d], FINEST_TRIM, COARSEST_TRIM);
    const uint32_t side = (uint32_t)kn_clamp(sqrt(TILE_POINTS / points), LEAST_TILE_SIDE, KN_MAX_TILE_SIDE);
    source->baked->first_tile = (uint32_t)baked->tiles.count;
    source->baked->tile_side = side;
    for (uint32_t j = 0; j < cuts->count[1]; j += side)
        for (uint32_t i = 0; i < cuts->count[0]; i += side) {
            kn_tile_site site = {.plan = whole, .part = source->part};
            narrow(&site.plan, 0, i, side);
            narrow(&site.plan, 1, j, side);
            KN_TRY(KN_PUSH(&baked->arenas[0].allocator, baked->tiles, site));
            source->baked->tile_count++;
        }
    return KNURL_OK;
}

/* The origin is where the patches are, and wires count only in a part with nothing else, so that a stray point far out
 * does not cost everything else its precision. */
static kn_frame frame_of(const job *self, size_t first, size_t end, double *size) {
    const kn_part *part = &self->baked->model->parts.items[self->sources[first].part];
    knurl_box box = kn_box_empty();
    kn_vec3 origin = {0};
    double patches = 0;
    for (size_t s = first; s < end; s++) {
        const kn_source source = source_of(self->baked, &self->sources[s]);
        const kn_cuts *cuts = &self->sources[s].baked->cuts;
        if (kn_box_is_empty(&cuts->sampled) || (source.wire && part->faces.count + part->bodies.count > 0))
            continue;
        const double count = source.body ? source.body->triangle_count : (double)cuts->count[0] * cuts->count[1];
        patches += count;
        origin = kn_add_scaled(origin, kn_sub(kn_box_centre(&cuts->sampled), origin), count / patches);
        kn_box_merge(&box, &cuts->sampled);
    }
    *size = kn_box_diagonal(&box);
    return (kn_frame){origin, *size > 0 && isfinite(*size) ? ldexp(1, ilogb(*size) - QUANTUM_BITS) : 0,
                      SLIGHT_BEND * *size};
}

static knurl_status plan_parts(job *self) {
    knurl_baked *baked = self->baked;
    KN_TRY(KN_RESERVE(&baked->arenas[0].allocator, baked->tiles, self->source_count + self->source_count / 8));
    for (size_t first = 0, end = 0; first < self->source_count; first = end) {
        kn_baked_part *part = &baked->parts[self->sources[first].part];
        while (end < self->source_count && self->sources[end].part == self->sources[first].part)
            end++;
        double size;
        part->frame = frame_of(self, first, end, &size);
        part->first_tile = (uint32_t)baked->tiles.count;
        for (size_t s = first; s < end; s++)
            KN_TRY(plan_tiles(self, &self->sources[s], size));
        part->tile_count = (uint32_t)baked->tiles.count - part->first_tile;
    }
    return KNURL_OK;
}

static void *copy_of(const knurl_allocator *allocator, const void *items, size_t count, size_t size, bool *copied) {
    void *copy = kn_allocate(allocator, count, size);
    *copied = *copied && copy;
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

#define KEEP(allocator, array, copied)                                                                                 \
    ((array).items = copy_of(allocator, (array).items, (array).count, sizeof *(array).items, copied))

static kn_cone cone_of_tile(const kn_tile *tile) {
    kn_cone cone = kn_cone_open();
    for (size_t p = 0; p < tile->patches.count; p++) {
        const kn_cone own = ((const kn_patch_record *)(tile->quads.items + tile->patches.items[p].record))->cone;
        cone = p == 0 ? own : kn_cone_merge(cone, own);
    }
    return cone;
}

static knurl_status bake_one(void *context, size_t item, uint32_t worker) {
    job *self = context;
    kn_tile_site *site = &self->baked->tiles.items[item];
    kn_tile tile;
    const knurl_status status =
        (site->plan.source.body ? kn_bake_clusters : kn_bake_tile)(&self->workspaces[worker], &site->plan, &tile);
    if (status == KNURL_ERROR_LIMIT || (status == KNURL_OK && kn_tile_size(&tile) > KN_MAX_TILE_QUADS)) {
        site->start = KNURL_NONE;
        return KNURL_OK;
    }
    KN_TRY(status);
    const knurl_allocator *results = &self->results[worker].allocator;
    bool copied = true;
    site->quads = KN_NEW_RAW(&self->baked->arenas[worker].allocator, kn_quad, kn_tile_size(&tile));
    if (!site->quads)
        return KNURL_ERROR_OUT_OF_MEMORY;
    kn_tile_write(&tile, site->quads);
    tile.quads.items = site->quads;
    tile.ribbons.items = (kn_ribbon_record *)(site->quads + tile.quads.count);
    kn_baked_source *source = &self->baked->parts[site->part].sources[site->plan.source_index];
    if (source->tile_count == 1)
        source->packed_cone = kn_cone_pack(cone_of_tile(&tile));
    KEEP(results, tile.patches, &copied);
    KEEP(results, tile.extents, &copied);
    site->records = copy_of(&self->baked->arenas[worker].allocator, tile.records,
                            (size_t)site->plan.count[0] * site->plan.count[1], sizeof(uint32_t), &copied);
    self->tiles[item] = tile;
    return copied ? KNURL_OK : KNURL_ERROR_OUT_OF_MEMORY;
}

/* A source is drawn whole or not at all. */
static void skip_failed_sources(const job *self) {
    kn_tile_site *sites = self->baked->tiles.items;
    const size_t count = self->baked->tiles.count;
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool failed = false;
        size_t patches = 0;
        for (; end < count && sites[end].part == sites[first].part &&
               sites[end].plan.source_index == sites[first].plan.source_index;
             end++) {
            failed |= sites[end].start == KNURL_NONE;
            patches += self->tiles[end].patches.count;
        }
        if (!failed && patches > 0) {
            self->baked->parts[sites[first].part].sources[sites[first].plan.source_index].drawn = true;
            continue;
        }
        if (failed)
            skip_source(self, sites[first].part, &sites[first].plan.source,
                        "its size, its weights or the number of its trim curves is beyond what can be drawn");
        else
            report_empty(self, &sites[first].plan.source);
        for (size_t t = first; t < end; t++) {
            sites[t].start = KNURL_NONE;
            self->tiles[t] = (kn_tile){0};
        }
    }
}

/* A face that is missing or moved leaves a window into its solid. */
static void judge_part(const knurl_model *model, const kn_part *part, kn_baked_part *baked) {
    size_t in_solids = 0;
    bool window = baked->skipped_faces > 0;
    for (size_t f = 0; f < part->faces.count; f++) {
        const kn_face *face = &part->faces.items[f];
        window |= face->solid && (face->edited || !kn_is_shown(model, &face->presentation));
        baked->edited |= face->edited;
        in_solids += face->solid != 0;
        baked->see_through |= face->presentation.transparency > 0;
        baked->may_be_hollow |= part->solid_count > 1 && kn_may_bound_void(face);
    }
    for (size_t b = 0; b < part->bodies.count; b++)
        baked->see_through |= part->bodies.items[b].presentation.transparency > 0;
    baked->closure = in_solids == 0 || window                             ? KN_MAY_SHOW_BACKS
                     : in_solids < part->faces.count + part->bodies.count ? KN_SOME_SOLIDS
                                                                          : KN_ALL_SOLIDS;
}

static knurl_status study_part(void *context, size_t item, uint32_t worker) {
    job *self = context;
    const kn_part *part = &self->baked->model->parts.items[item];
    judge_part(self->baked->model, part, &self->baked->parts[item]);
    return kn_find_smooth_edges(&self->baked->arenas[worker].allocator, &self->workspaces[worker].tile, part,
                                &self->baked->parts[item]);
}

static knurl_status run(job *self, const knurl_bake_options *options) {
    knurl_baked *baked = self->baked;
    const kn_progress progress = {options->on_progress, options->user, 0, 1},
                      tiling = kn_progress_part(&progress, 0.05, 0.9);
    baked->parts = KN_NEW(&baked->arenas[0].allocator, kn_baked_part, baked->model->parts.count);
    if (!baked->parts)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(cut_sources(self, &options->tasks));
    KN_TRY(plan_parts(self));
    self->tiles = KN_NEW(&self->results[0].allocator, kn_tile, baked->tiles.count);
    if (!self->tiles)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(kn_parallel_for(&options->tasks, &tiling, baked->tiles.count, bake_one, self));
    skip_failed_sources(self);
    KN_TRY(kn_parallel_for(&options->tasks, NULL, baked->model->parts.count, study_part, self));
    KN_TRY(kn_assemble(baked, self->tiles, &options->tasks, self->workspaces));
    return kn_progress_report(&progress, 1);
}

knurl_status knurl_bake(knurl_model *model, const knurl_bake_options *options, knurl_baked **baked) {
    if (baked)
        *baked = NULL;
    if (!baked || !model)
        return KNURL_ERROR_INVALID_ARGUMENT;
    const knurl_bake_options given = options ? *options : (knurl_bake_options){0};
    if (KN_RESERVED_SET(&given) || KN_RESERVED_SET(&given.tasks))
        return KNURL_ERROR_INVALID_ARGUMENT;
    if (!model->finished) {
        kn_report(&(kn_reporter){given.on_diagnostic, given.user}, KN_DIAG_INVALID_USE, (kn_origin){0},
                  "the model is not finished: call knurl_model_finish before knurl_bake");
        return KNURL_ERROR_INVALID_ARGUMENT;
    }
    knurl_baked *result = KN_NEW(&model->allocator, knurl_baked, 1);
    if (!result)
        return KNURL_ERROR_OUT_OF_MEMORY;
    result->model = model;
    kn_workspace_init(&result->workspace, &model->allocator);
    job self = {.baked = result, .reporter = {given.on_diagnostic, given.user}};
    for (uint32_t w = 0; w < KN_MAX_WORKERS; w++) {
        kn_arena_init(&result->arenas[w], &model->allocator);
        kn_arena_init(&self.results[w], &model->allocator);
        kn_workspace_init(&self.workspaces[w], &model->allocator);
    }
    const knurl_status status = run(&self, &given);
    for (uint32_t w = 0; w < KN_MAX_WORKERS; w++) {
        kn_arena_free(&self.results[w]);
        kn_workspace_free(&self.workspaces[w]);
    }
    if (status == KNURL_OK)
        *baked = result;
    else
        knurl_baked_destroy(result);
    return status;
}

void knurl_baked_destroy(knurl_baked *baked) {
    if (!baked)
        return;
    const knurl_allocator allocator = baked->arenas[0].parent;
    for (uint32_t w = 0; w < KN_MAX_WORKERS; w++)
        kn_arena_free(&baked->arenas[w]);
    kn_workspace_free(&baked->workspace);
    kn_release(&allocator, baked);
}
