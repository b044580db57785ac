/* An edge that runs against its loop has its vertices exchanged, or else the loop uses it with the wrong flag. On an
 * open curve both come to the same. On a closed one the other face tells, since it has a flag of its own. */
#include "io/step/arcs.h"

#include "base/status.h"
#include "nurbs/basis.h"

/* Ends must fit one way round this many times better than the other. */
static const double CLEARLY = 10;
/* Of an arc's length: the rest of a semicircle is no longer than it. */
static const double SAME_LENGTH = 1e-3;

enum {
    USES_PER_EFFORT = 16, /* Looking through this many takes as long as parsing a byte. */
    LENGTH_STEPS = 8
};

typedef enum fit {
    FITS_NEITHER_WAY,
    FITS_ALONG,
    FITS_AGAINST,
    FITS_BOTH_WAYS
} fit;

static const knurl_curve *curve_of(const kn_step_plan *plan, const kn_step_bound *bound, uint32_t index) {
    return plan->edges.items[plan->uses.items[bound->first_use + index].edge].result;
}

static void find_ends(const kn_step_plan *plan, const kn_step_bound *bound, uint32_t index, kn_vec3 ends[2]) {
    const knurl_curve *curve = curve_of(plan, bound, index % bound->use_count);
    const bool reversed = plan->uses.items[bound->first_use + index % bound->use_count].reversed;
    ends[reversed] = kn_unweighted(curve->points[0]);
    ends[!reversed] = kn_unweighted(curve->points[curve->basis.count - 1]);
}

static double gap_to(kn_vec3 point, const kn_vec3 ends[2]) {
    return kn_min(kn_distance(point, ends[0]), kn_distance(point, ends[1]));
}

/* Whichever way its neighbours run, unless there is only one. */
static fit fit_of(const kn_step_plan *plan, const kn_step_bound *bound, uint32_t index) {
    kn_vec3 before[2], own[2], after[2];
    find_ends(plan, bound, index + bound->use_count - 1, before);
    find_ends(plan, bound, index, own);
    find_ends(plan, bound, index + 1, after);
    if (bound->use_count == 2) {
        before[0] = before[1];
        after[1] = after[0];
    }
    const double along = gap_to(own[0], before) + gap_to(own[1], after);
    const double against = gap_to(own[1], before) + gap_to(own[0], after);
    if (CLEARLY * kn_min(along, against) < kn_max(along, against))
        return along < against ? FITS_ALONG : FITS_AGAINST;
    return along <= CLEARLY * kn_distance(own[0], own[1]) && along > kn_distance(own[0], own[1]) / CLEARLY
               ? FITS_NEITHER_WAY
               : FITS_BOTH_WAYS;
}

/* A list that is out of order, or backwards as a whole, says nothing about its edges. */
static bool is_in_order(const kn_step_plan *plan, const kn_step_bound *bound) {
    bool some_fit = bound->use_count == 2;
    for (uint32_t i = 0; i < bound->use_count; i++)
        if (!curve_of(plan, bound, i))
            return false;
    for (uint32_t i = 0; i < bound->use_count; i++) {
        const fit own = fit_of(plan, bound, i);
        if (own == FITS_NEITHER_WAY)
            return false;
        some_fit |= own == FITS_ALONG;
    }
    return some_fit;
}

static bool find_in_face(const kn_step_plan *plan, const kn_step_face *face, uint32_t edge, uint64_t *looked,
                         fit *found) {
    for (uint32_t b = 0; b < face->bound_count; b++) {
        const kn_step_bound *bound = &plan->bounds.items[face->first_bound + b];
        *looked += bound->use_count;
        for (uint32_t i = 0; i < bound->use_count; i++)
            if (plan->uses.items[bound->first_use + i].edge == edge) {
                *found = is_in_order(plan, bound) ? fit_of(plan, bound, i) : FITS_NEITHER_WAY;
                return true;
            }
    }
    return false;
}

/* How the edge fits the loop of the nearest other face that has it, and whether that face comes earlier. */
static fit fit_elsewhere(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_face *own, uint32_t edge,
                         bool *earlier) {
    const size_t first = plan->parts.items[own->job.part].first_face, index = (size_t)(own - plan->faces.items);
    const size_t end =
        own->job.part + 1 < plan->parts.count ? plan->parts.items[own->job.part + 1].first_face : plan->faces.count;
    fit found = FITS_NEITHER_WAY;
    uint64_t looked = 0;
    *earlier = false;
    for (size_t step = 1; !*earlier && (first + step <= index || index + step < end); step++, looked++) {
        if (index + step < end && find_in_face(plan, own + step, edge, &looked, &found))
            break;
        *earlier = first + step <= index && find_in_face(plan, own - step, edge, &looked, &found);
    }
    kn_step_spend(&decoder->parser, own->job.entity, looked / USES_PER_EFFORT);
    return found;
}

static kn_vec3 point_at_share(const knurl_curve *curve, double share) {
    return kn_curve_point(curve, kn_interval_at(kn_basis_domain(&curve->basis), share));
}

static double rough_length(const knurl_curve *curve) {
    double length = 0;
    for (uint32_t i = 0; i < LENGTH_STEPS; i++)
        length += kn_distance(point_at_share(curve, (double)i / LENGTH_STEPS),
                              point_at_share(curve, (i + 1.0) / LENGTH_STEPS));
    return length;
}

typedef struct exchange {
    kn_edge_use *use; /* Among the repaired bounds. */
    uint32_t edge;    /* In the plan. */
    bool certain;     /* The other face agrees. */
    bool first;       /* No earlier face has the edge. */
} exchange;

typedef struct repair {
    kn_step_decoder *decoder;
    const kn_step_plan *plan;
    const kn_step_face *source;
    kn_bound *bounds; /* A copy of the input's, once there is something to change. */
    KN_ARRAY(exchange) exchanges;
    double growth; /* In the length of the edges. */
    int32_t cusps; /* Those that the exchanges make, less those they remove. */
} repair;

static kn_edge_use *own_uses(repair *self, const kn_face_source *input, uint32_t index) {
    if (!self->bounds) {
        self->bounds = KN_STEP_SCRATCH(self->decoder, kn_bound, input->bound_count);
        for (uint32_t i = 0; self->bounds && i < input->bound_count; i++)
            self->bounds[i] = input->bounds[i];
    }
    kn_edge_use *uses = KN_STEP_SCRATCH(self->decoder, kn_edge_use, input->bounds[index].count);
    for (uint32_t i = 0; uses && i < input->bounds[index].count; i++)
        uses[i] = input->bounds[index].uses[i];
    if (uses && self->bounds)
        self->bounds[index].uses = uses;
    return uses;
}

static int32_t count_cusps(const kn_edge_use *before, kn_edge_use use, const kn_edge_use *after) {
    return kn_doubles_back(before, &use) + kn_doubles_back(&use, after);
}

static void try_exchange(repair *self, const kn_step_bound *bound, uint32_t index, kn_edge_use *uses) {
    kn_step_decoder *decoder = self->decoder;
    const uint32_t count = bound->use_count, place = bound->reversed ? count - 1 - index : index;
    const uint32_t edge = self->plan->uses.items[bound->first_use + index].edge;
    const kn_edge_use *before = &uses[(place + count - 1) % count], *after = &uses[(place + 1) % count];
    bool earlier;
    const fit elsewhere = fit_elsewhere(decoder, self->plan, self->source, edge, &earlier);
    if (elsewhere == FITS_ALONG)
        return;
    kn_edge_use turned = uses[place], exchanged = uses[place];
    turned.reversed = !turned.reversed;
    exchanged.curve = kn_step_exchanged_edge(decoder, self->plan->edges.items[edge].job.entity, decoder->work.result);
    if (!exchanged.curve || kn_dot(kn_use_tangent(&turned, 0), kn_use_tangent(&exchanged, 0)) > 0)
        return; /* The curve is open. */
    const double length = rough_length(turned.curve),
                 growth = rough_length(exchanged.curve) - length * (1 + SAME_LENGTH);
    const int32_t cusps = count_cusps(before, exchanged, after) - count_cusps(before, turned, after);
    /* Of a loop of two, either may be at fault: the one that gains by it, if the other is an arc too. */
    if (count == 2 && elsewhere != FITS_AGAINST && after->curve->basis.count > 2 && cusps >= 0 && growth > 0)
        return;
    uses[place] = exchanged;
    self->growth += growth;
    self->cusps += cusps;
    const exchange made = {&uses[place], edge, elsewhere == FITS_AGAINST, !earlier};
    kn_step_check(&decoder->parser, KN_PUSH(&decoder->work.scratch->allocator, self->exchanges, made), 0, NULL);
}

static void examine_bound(repair *self, const kn_face_source *input, uint32_t index) {
    const kn_step_bound *bound = &self->plan->bounds.items[self->source->first_bound + index];
    const size_t earlier = self->exchanges.count;
    kn_edge_use *uses = NULL;
    for (uint32_t i = 0; bound->use_count > 1 && i < bound->use_count; i++) {
        if (curve_of(self->plan, bound, i)->basis.count < 3 || fit_of(self->plan, bound, i) != FITS_AGAINST)
            continue;
        if (!uses && is_in_order(self->plan, bound))
            uses = own_uses(self, input, index);
        if (!uses || (bound->use_count == 2 && self->exchanges.count > earlier))
            return;
        try_exchange(self, bound, i, uses);
    }
}

/* Only the first face that has an edge writes to it, and none reads it. */
static void keep_exchanges(const repair *self) {
    kn_part *part = &self->plan->reader->model->parts.items[self->source->job.part];
    for (size_t i = 0; i < self->exchanges.count; i++) {
        const exchange *made = &self->exchanges.items[i];
        if (!made->first)
            continue;
        kn_edge *edge = &part->edges.items[made->use->edge];
        const uint64_t start = edge->vertex_entities[1];
        edge->curve = made->use->curve;
        edge->vertex_entities[1] = edge->vertex_entities[0];
        edge->vertex_entities[0] = start;
        kn_step_repaired(self->decoder, self->plan->edges.items[made->edge].job.entity,
                         "the vertices are exchanged against the edge's loop; the other arc between them is taken");
    }
}

knurl_status kn_step_recover(kn_step_decoder *decoder, const kn_step_plan *plan, const kn_step_face *source,
                             const kn_face_source *input, kn_face *face) {
    repair self = {.decoder = decoder, .plan = plan, .source = source};
    for (uint32_t i = 0; i < source->bound_count && !decoder->work.no_rescues; i++)
        examine_bound(&self, input, i);
    if (self.exchanges.count == 0 || !kn_step_ok(&decoder->parser))
        return kn_recover_face(&decoder->work, input, face);
    bool likely = self.cusps < 0 || (self.cusps == 0 && self.growth <= 0);
    for (size_t i = 0; i < self.exchanges.count; i++)
        likely |= self.exchanges.items[i].certain;
    kn_face_source repaired = *input;
    repaired.bounds = self.bounds;
    bool exchanged = likely;
    knurl_status status = kn_recover_face(&decoder->work, exchanged ? &repaired : input, face);
    if (status != KNURL_OK && status != KNURL_ERROR_OUT_OF_MEMORY) {
        exchanged = !exchanged;
        status = kn_recover_face(&decoder->work, exchanged ? &repaired : input, face);
    }
    decoder->work.rescued |= exchanged;
    if (status == KNURL_OK && exchanged)
        keep_exchanges(&self);
    return status;
}
