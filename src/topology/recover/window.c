/* Where to put the seams of a closed surface, and loops cut along them. See border.h. */
#include "topology/recover/border.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_GAPS = 3,     /* Tried as places for a seam, widest first. */
    MAX_VERTICES = 8, /* Tried where there is no gap. */
    CURVE_COST = 3    /* Of cutting a curve, against a line's 1. */
};

/* Of the resolution: the narrowest gap between loops that can hold a seam. */
static const double NARROWEST_GAP = 8;
/* Of a period: bounds that fall this much short are a whole turn written with too few digits. */
static const double WHOLE_TURN = 1e-6;

static kn_interval trace_range(const kn_trace *trace, uint32_t d) {
    kn_interval range = {HUGE_VAL, -HUGE_VAL};
    for (uint32_t i = 0; i < trace->count; i++)
        kn_interval_add(&range, trace->samples[i].uv[d]);
    return range;
}

typedef struct seam_places {
    double values[MAX_GAPS], widths[MAX_GAPS];
    uint32_t count;
} seam_places;

static void offer_gap(seam_places *places, kn_interval gap) {
    const double width = kn_interval_length(gap);
    uint32_t i = places->count < MAX_GAPS ? places->count++ : MAX_GAPS;
    for (; i > 0 && places->widths[i - 1] < width; i--)
        if (i < MAX_GAPS) {
            places->values[i] = places->values[i - 1];
            places->widths[i] = places->widths[i - 1];
        }
    if (i < MAX_GAPS) {
        places->values[i] = kn_interval_at(gap, 0.5);
        places->widths[i] = width;
    }
}

static int compare_starts(const void *a, const void *b) {
    const double x = ((const kn_interval *)a)->low, y = ((const kn_interval *)b)->low;
    return (x > y) - (x < y);
}

/* The vertex at which a seam cuts the fewest traces, and runs along the most. */
static double best_vertex(const kn_recovery *recovery, const kn_outline *outline, const kn_interval *covered,
                          uint32_t d) {
    const size_t count = outline->traces.count;
    const double margin = recovery->resolution[d];
    double best = 0, least = HUGE_VAL;
    for (size_t candidate = 0; candidate < count; candidate += 1 + count / MAX_VERTICES) {
        const double value = outline->traces.items[candidate].samples[0].uv[d];
        double cost = 0;
        for (size_t i = 0; i < count; i++) {
            const double half = kn_interval_length(covered[i]) / 2, middle = covered[i].low + half;
            const double away = fabs(value + kn_period_shift(value, middle, KN_TURN) - middle);
            if (away < half - margin)
                cost += outline->traces.items[i].straight ? 1 : CURVE_COST;
            else if (half == 0 && away <= margin)
                cost -= 1;
        }
        if (cost < least) {
            least = cost;
            best = value;
        }
    }
    return best;
}

static knurl_status find_seam_places(const kn_recovery *recovery, const kn_outline *outline, uint32_t d,
                                     seam_places *places) {
    const size_t count = outline->traces.count;
    kn_interval *covered = KN_NEW_RAW(recovery->scratch, kn_interval, 2 * count), *sorted = covered;
    if (!covered)
        return KNURL_ERROR_OUT_OF_MEMORY;
    sorted += count;
    double reach = -HUGE_VAL;
    for (size_t i = 0; i < count; i++) {
        kn_interval range = trace_range(&outline->traces.items[i], d);
        if (outline->traces.items[i].flags & KN_COEDGE_POLE)
            range.high = range.low;
        const double shift = kn_period_shift(range.low, KN_PI, KN_TURN);
        sorted[i] = covered[i] = (kn_interval){range.low + shift, range.high + shift};
        reach = kn_max(reach, covered[i].high - KN_TURN);
    }
    qsort(sorted, count, sizeof *sorted, compare_starts);
    for (size_t i = 0; i < count; i++) {
        const double width = sorted[i].low - reach, narrowest = NARROWEST_GAP * recovery->resolution[d];
        if (width > narrowest && width < KN_TURN - narrowest) /* Edges that all lie on one line are a seam. */
            offer_gap(places, (kn_interval){reach, sorted[i].low});
        reach = kn_max(reach, sorted[i].high);
    }
    if (places->count == 0)
        places->values[places->count++] = best_vertex(recovery, outline, covered, d);
    return KNURL_OK;
}

static void frame_open_direction(const kn_recovery *recovery, const kn_outline *outline, uint32_t d,
                                 kn_window *window) {
    const kn_chart *chart = &recovery->chart;
    kn_interval range = chart->bounds[d], used = {HUGE_VAL, -HUGE_VAL};
    for (size_t i = 0; i < outline->traces.count && !window->is_outer_bound; i++) {
        const kn_interval own = trace_range(&outline->traces.items[i], d);
        kn_interval_add(&used, own.low);
        kn_interval_add(&used, own.high);
    }
    range = (kn_interval){kn_min(range.low, used.low), kn_max(range.high, used.high)};
    for (uint32_t end = 0; end < 2; end++) {
        double *value = end ? &range.high : &range.low;
        const bool at_pole = chart->has_pole[2 * d + end] &&
                             fabs(*value - kn_interval_end(chart->domain[d], end)) <= WHOLE_TURN * (1 + fabs(*value));
        window->sides[2 * d + end] = !isfinite(*value) ? KN_SIDE_ENDLESS : (at_pole ? KN_SIDE_POLE : KN_SIDE_RIM);
        if (!isfinite(*value))
            *value = kn_interval_end(used, end) + (end ? recovery->size : -recovery->size);
        else if (at_pole)
            *value = kn_interval_end(chart->domain[d], end);
    }
    window->range[d] = range;
}

static void frame_closed_direction(const kn_chart *chart, uint32_t d, kn_window *window) {
    const kn_interval bounds = chart->bounds[d];
    const bool partial = window->is_outer_bound && kn_interval_length(bounds) < (1 - WHOLE_TURN) * chart->period[d];
    const kn_interval whole =
        kn_chart_is_angle(chart, d) ? (kn_interval){bounds.low, bounds.low + KN_TURN} : chart->domain[d];
    window->range[d] = partial ? bounds : whole;
    window->sides[2 * d] = window->sides[2 * d + 1] = partial ? KN_SIDE_RIM : KN_SIDE_SEAM;
}

/* A loop laid out in the plane, without its jumps by whole periods. */
typedef struct unrolled {
    double run[2];
    kn_interval range[2];
    const kn_sample *highest; /* In u. */
    bool at_pole;
} unrolled;

static unrolled unroll(const kn_trace *traces, uint32_t count) {
    unrolled loop = {.highest = traces->samples};
    for (const kn_trace *trace = traces; trace < traces + count; trace++) {
        loop.at_pole |= trace->pole[0] != KN_NO_SIDE;
        for (const kn_sample *sample = trace->samples + 1; sample < trace->samples + trace->count; sample++)
            for (uint32_t d = 0; d < 2; d++) {
                loop.run[d] += sample->uv[d] - sample[-1].uv[d];
                loop.highest = d == 0 && loop.run[0] > loop.range[0].high ? sample : loop.highest;
                kn_interval_add(&loop.range[d], loop.run[d]);
            }
    }
    return loop;
}

/* The smallest loop that goes round nothing holds no other, so a face that touches all of them lies outside it. */
static void classify_loops(const kn_recovery *recovery, const kn_outline *outline, kn_window *window) {
    const double *period = recovery->chart.period;
    uint32_t given = 0;
    for (uint32_t i = 0; i < recovery->source->bound_count; i++)
        given += recovery->source->bounds[i].count > 0;
    double least = given > 1 && given == outline->loop_sizes.count ? HUGE_VAL : 0;
    const kn_trace *traces = outline->traces.items;
    for (size_t i = 0; i < outline->loop_sizes.count; traces += outline->loop_sizes.items[i++]) {
        const unrolled loop = unroll(traces, outline->loop_sizes.items[i]);
        if (loop.at_pole)
            continue;
        const double area = kn_interval_length(loop.range[0]) * kn_interval_length(loop.range[1]);
        if (kn_period_shift(loop.run[0], 0, period[0]) != 0 || kn_period_shift(loop.run[1], 0, period[1]) != 0) {
            window->ring_count++;
        } else if (area < least) {
            least = area;
            window->hole = loop.highest;
        }
    }
}

/* The lines at origin + k period in one direction, which divide the plane into copies of the window. */
typedef struct cutter {
    const kn_recovery *recovery;
    uint32_t direction;
    kn_interval range;
    double origin, period;
    kn_outline pieces;
} cutter;

/* False for a value too near a line to be on either side of it. */
static bool find_copy(const cutter *c, double value, double *copy) {
    const double turns = (value - c->origin) / c->period, nearest = floor(turns + 0.5);
    const bool clear = fabs(turns - nearest) * c->period > c->recovery->resolution[c->direction];
    *copy = clear ? floor(turns) : nearest;
    return clear;
}

static kn_sample *copy_samples(const cutter *c, const kn_trace *trace) {
    kn_sample *samples = KN_NEW_RAW(c->recovery->scratch, kn_sample, trace->count);
    return samples ? memcpy(samples, trace->samples, trace->count * sizeof *samples) : NULL;
}

static knurl_status add_piece(cutter *c, kn_trace piece, double copy) {
    const uint32_t d = c->direction;
    for (uint32_t i = 0; i < piece.count && copy != 0; i++)
        piece.samples[i].uv[d] -= copy * c->period;
    for (uint32_t end = 0; end < 2; end++) {
        double *value = &kn_trace_end(&piece, end)->uv[d];
        if (piece.constant == d)
            *value = kn_clamp(*value, c->range.low, c->range.high);
        else
            kn_move_end(&piece, end, d, kn_clamp(*value, c->range.low, c->range.high));
    }
    return KN_PUSH(c->recovery->scratch, c->pieces.traces, piece);
}

/* Takes from `rest` the piece up to the line that it crosses just before sample `next`. */
static knurl_status cut_off(cutter *c, kn_trace *rest, uint32_t next, double line, double copy) {
    const uint32_t d = c->direction;
    kn_sample *before = &rest->samples[next - 1];
    const bool at_sample = next > 1 && fabs(before->uv[d] - line) <= 2 * c->recovery->resolution[d];
    kn_sample cut = at_sample ? *before : kn_sample_crossing(c->recovery, rest, before, before + 1, d, line);
    kn_trace piece = *rest;
    piece.count = next + !at_sample;
    piece.samples = copy_samples(c, &piece);
    if (!piece.samples)
        return KNURL_ERROR_OUT_OF_MEMORY;
    *kn_trace_end(&piece, 1) = *before = cut;
    rest->samples = before;
    rest->count -= next - 1;
    piece.pole[1] = rest->pole[0] = KN_NO_SIDE;
    piece.moved[1][0] = piece.moved[1][1] = rest->moved[0][0] = rest->moved[0][1] = 0;
    kn_move_end(&piece, 1, d, line);
    kn_move_end(rest, 0, d, line);
    return add_piece(c, piece, copy);
}

static knurl_status cut_trace(cutter *c, kn_trace rest) {
    const uint32_t d = c->direction;
    rest.samples = copy_samples(c, &rest);
    if (!rest.samples)
        return KNURL_ERROR_OUT_OF_MEMORY;
    if (c->period == 0)
        return add_piece(c, rest, 0);
    double current, copy;
    if (!find_copy(c, rest.samples[0].uv[d], &current)) { /* It starts on a line, so it is on the side it goes to. */
        uint32_t i = 1;
        while (i < rest.count && !find_copy(c, rest.samples[i].uv[d], &copy) && copy == current)
            i++;
        current -= i < rest.count && rest.samples[i].uv[d] < c->origin + current * c->period;
    }
    const double margin = c->recovery->resolution[d];
    for (uint32_t i = 1; i < rest.count;) {
        const double value = rest.samples[i].uv[d], low = c->origin + current * c->period;
        if (!(value < low - margin || value > low + c->period + margin)) {
            i++;
            continue;
        }
        KN_TRY(cut_off(c, &rest, i, value < low ? low : low + c->period, current));
        current += value < low ? -1 : 1;
        i = 1;
    }
    return add_piece(c, rest, current);
}

/* Leaves `outline` as it was. */
static knurl_status cut_outline(const kn_recovery *recovery, const kn_window *window, const kn_outline *outline,
                                kn_outline *pieces) {
    *pieces = *outline;
    for (uint32_t d = 0; d < 2; d++) {
        cutter c = {recovery, d, window->range[d], window->range[d].low, recovery->chart.period[d], {{0}, {0}}};
        if (c.period == 0 && !window->is_outer_bound)
            continue;
        if (window->sides[2 * d] != KN_SIDE_SEAM)
            c.origin -= (c.period - kn_interval_length(c.range)) / 2;
        KN_TRY(KN_RESERVE(recovery->scratch, c.pieces.traces, pieces->traces.count + 2));
        const kn_trace *trace = pieces->traces.items;
        for (size_t loop = 0; loop < pieces->loop_sizes.count; loop++) {
            const size_t first = c.pieces.traces.count;
            for (uint32_t i = 0; i < pieces->loop_sizes.items[loop]; i++)
                KN_TRY(cut_trace(&c, *trace++));
            KN_TRY(kn_end_loop(recovery, first, &c.pieces));
        }
        *pieces = c.pieces;
    }
    return KNURL_OK;
}

/* A window, and the face within it. */
typedef struct layout {
    kn_window window;
    kn_border border;
    uint32_t region, marks;
} layout;

static knurl_status lay_out(kn_recovery *recovery, const kn_outline *outline, layout *result) {
    kn_outline pieces;
    KN_TRY(cut_outline(recovery, &result->window, outline, &pieces));
    KN_TRY(kn_survey_border(recovery, &result->window, &pieces, &result->border));
    return kn_choose_region(recovery, &result->window, &result->border, &result->region, &result->marks);
}

static bool reaches_side(const layout *l, uint32_t side) {
    for (size_t i = 0; i < l->border.stretches.count; i++)
        if (l->border.stretches.items[i].side == side && l->border.stretches.items[i].region == l->region)
            return true;
    return false;
}

/* An analytic surface's seams can go anywhere, and are best in a gap that the face does not fill. */
static knurl_status lay_out_best(kn_recovery *recovery, const kn_outline *outline, layout *best) {
    seam_places places[2] = {{.count = 0}, {.count = 0}};
    for (uint32_t d = 0; d < 2 && !best->window.is_outer_bound; d++) {
        if (recovery->chart.period[d] == 0 || !kn_chart_is_angle(&recovery->chart, d))
            continue;
        KN_TRY(find_seam_places(recovery, outline, d, &places[d]));
        best->window.range[d] = (kn_interval){places[d].values[0], places[d].values[0] + KN_TURN};
    }
    KN_TRY(lay_out(recovery, outline, best));
    for (uint32_t d = 0; d < 2; d++)
        for (uint32_t i = 1; i < places[d].count && reaches_side(best, 2 * d); i++) {
            layout other = {.window = best->window};
            other.window.range[d] = (kn_interval){places[d].values[i], places[d].values[i] + KN_TURN};
            KN_TRY(lay_out(recovery, outline, &other));
            if (!reaches_side(&other, 2 * d))
                *best = other;
        }
    return KNURL_OK;
}

knurl_status kn_close_outline(kn_recovery *recovery, kn_outline *outline) {
    const kn_chart *chart = &recovery->chart;
    layout l = {.window.is_outer_bound = recovery->source->holes_only || outline->traces.count == 0};
    recovery->window[0] = chart->domain[0];
    recovery->window[1] = chart->domain[1];
    if (chart->period[0] == 0 && chart->period[1] == 0 && !l.window.is_outer_bound)
        return KNURL_OK;
    for (uint32_t d = 0; d < 2; d++) {
        if (chart->period[d] > 0)
            frame_closed_direction(chart, d, &l.window);
        else
            frame_open_direction(recovery, outline, d, &l.window);
    }
    classify_loops(recovery, outline, &l.window);
    if (l.window.ring_count % 2 == 1)
        recovery->work->rings = chart->period[0] > 0 && chart->period[1] > 0 ? KN_RING_UNANSWERED : KN_RING_ALONE;
    const bool finite = kn_interval_is_proper(l.window.range[0]) && kn_interval_is_proper(l.window.range[1]);
    if (finite)
        KN_TRY(lay_out_best(recovery, outline, &l));
    for (uint32_t side = 0; side < KN_SIDES; side++)
        if (!finite || (l.window.sides[side] == KN_SIDE_ENDLESS && reaches_side(&l, side)))
            return kn_refuse(recovery->work, KNURL_ERROR_OPEN_LOOP, "nothing bounds the face on a surface without end");
    recovery->window[0] = l.window.range[0];
    recovery->window[1] = l.window.range[1];
    recovery->marks = l.marks;
    return kn_walk_region(recovery, &l.window, &l.border, l.region, outline);
}
