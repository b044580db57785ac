/* Whole curves and surfaces to and from lists of pieces. */
#include "base/memory.h"
#include "base/reserved.h"
#include "base/status.h"
#include "nurbs/forms.h"

#include <string.h>

/* Pieces meet if they agree to this fraction of the net's size and of their weights. It covers ten printed digits,
 * and the rounding of the power basis at the degrees for which that is of any use. */
static const double PIECES_MEET = 1e-9;

typedef struct pieces_block {
    knurl_piecewise pieces;
    knurl_allocator allocator;
    double numbers[];
} pieces_block;

void knurl_piecewise_destroy(knurl_piecewise *pieces) {
    if (pieces) {
        const knurl_allocator allocator = ((pieces_block *)pieces)->allocator;
        kn_release(&allocator, pieces);
    }
}

static bool weights_differ(const kn_rows *rows) {
    for (size_t i = 1; i < (size_t)rows->count * rows->basis->count; i++)
        if (rows->points[i].w != rows->points[0].w)
            return true;
    return false;
}

static double *list_breaks(const kn_basis *basis, double *breaks) {
    *breaks++ = basis->knots[basis->degree];
    for (uint32_t span = basis->degree; span < basis->count; span++)
        if (basis->knots[span] < basis->knots[span + 1])
            *breaks++ = basis->knots[span + 1];
    return breaks;
}

/* Everything but the coefficients, which come first in the block. `v` is NULL for a curve. */
static knurl_status begin_pieces(const knurl_allocator *allocator, kn_rows rows, const kn_basis *v,
                                 const knurl_piecewise_options *options, pieces_block **block) {
    const knurl_piecewise_options chosen = options ? *options : (knurl_piecewise_options){0};
    const bool rational = weights_differ(&rows);
    knurl_piecewise pieces = {.form = chosen.form,
                              .order = {rows.basis->degree + 1, v ? v->degree + 1 : 1},
                              .count = {kn_basis_span_count(rows.basis), v ? kn_basis_span_count(v) : 1},
                              .dimension = rational ? 4 : 3,
                              .divided = rational && chosen.divided,
                              .reversed = chosen.reversed};
    KN_TRY(kn_form_check(pieces.form, pieces.order));
    const uint64_t coefficients = (uint64_t)pieces.count[0] * pieces.count[1] * kn_piece_numbers(&pieces);
    const uint64_t bytes = sizeof **block + (coefficients + pieces.count[0] + pieces.count[1] + 2) * sizeof(double);
    *block = bytes == (size_t)bytes ? kn_allocate(allocator, 1, (size_t)bytes) : NULL;
    if (!*block)
        return KNURL_ERROR_OUT_OF_MEMORY;
    double *u_breaks = (*block)->numbers + coefficients, *v_breaks = list_breaks(rows.basis, u_breaks);
    if (v)
        list_breaks(v, v_breaks);
    pieces.coefficients = (*block)->numbers;
    pieces.breaks[0] = u_breaks;
    pieces.breaks[1] = v ? v_breaks : NULL;
    (*block)->pieces = pieces;
    (*block)->allocator = *allocator;
    return KNURL_OK;
}

/* One of curve and surface is NULL. */
static knurl_status finish_pieces(const knurl_curve *curve, const knurl_surface *surface, pieces_block *block,
                                  knurl_piecewise **result) {
    const knurl_piecewise *pieces = &block->pieces;
    kn_vec4 net[KN_MAX_ORDER * KN_MAX_ORDER];
    knurl_status status = KNURL_OK;
    for (size_t k = 0; status == KNURL_OK && k < (size_t)pieces->count[0] * pieces->count[1]; k++) {
        const double *u = pieces->breaks[0] + k % pieces->count[0];
        if (curve) {
            kn_curve_bezier(curve, (kn_interval){u[0], u[1]}, net);
        } else {
            const double *v = pieces->breaks[1] + k / pieces->count[0];
            kn_surface_bezier(surface, (kn_interval[]){{u[0], u[1]}, {v[0], v[1]}}, net);
        }
        status = kn_form_write(pieces, net, block->numbers + k * kn_piece_numbers(pieces));
    }
    if (status == KNURL_OK)
        *result = &block->pieces;
    else
        knurl_piecewise_destroy(&block->pieces);
    return status;
}

knurl_status knurl_curve_to_piecewise(const knurl_curve *curve, const knurl_piecewise_options *options,
                                      knurl_piecewise **pieces) {
    KN_BEGIN_RESULT(pieces, curve && !KN_RESERVED_SET(options));
    pieces_block *block;
    KN_TRY(begin_pieces(kn_host_allocator(&curve->allocator), kn_curve_rows(curve), NULL, options, &block));
    return finish_pieces(curve, NULL, block, pieces);
}

knurl_status knurl_surface_to_piecewise(const knurl_surface *surface, const knurl_piecewise_options *options,
                                        knurl_piecewise **pieces) {
    KN_BEGIN_RESULT(pieces, surface && !KN_RESERVED_SET(options));
    pieces_block *block;
    KN_TRY(begin_pieces(kn_host_allocator(&surface->allocator), kn_surface_rows(surface, 0), &surface->basis[1],
                        options, &block));
    return finish_pieces(NULL, surface, block, pieces);
}

/* The caller's description with its defaults filled in, and the sizes of a net with a break after every piece. */
static knurl_status resolve(const knurl_piecewise *given, uint32_t directions, knurl_piecewise *pieces,
                            uint32_t degree[2], uint32_t count[2]) {
    *pieces = *given;
    if (directions == 1)
        pieces->order[1] = pieces->count[1] = 1;
    if (pieces->dimension == 0)
        pieces->dimension = 3;
    if (!pieces->coefficients || pieces->dimension < 3 || pieces->dimension > 4)
        return KNURL_ERROR_INVALID_ARGUMENT;
    for (uint32_t d = 0; d < directions; d++) {
        if (pieces->count[d] > KN_MAX_POINTS / KN_MAX_ORDER)
            return KNURL_ERROR_LIMIT;
        degree[d] = pieces->order[d] - 1;
        count[d] = pieces->order[d] * pieces->count[d];
        KN_TRY(kn_basis_check_size(degree[d], count[d]));
    }
    return kn_form_check(pieces->form, pieces->order);
}

static void break_after_every_piece(const double *breaks, kn_basis *basis) {
    for (uint32_t i = 0; i < kn_knot_count(basis); i++) {
        const uint32_t piece = i / (basis->degree + 1);
        basis->knots[i] = breaks ? breaks[piece] : piece;
    }
}

static void read_pieces(const knurl_piecewise *pieces, kn_rows rows) {
    kn_vec4 net[KN_MAX_ORDER * KN_MAX_ORDER];
    const uint32_t width = pieces->order[0], height = pieces->order[1];
    const double *numbers = pieces->coefficients;
    for (uint32_t row = 0; row < pieces->count[1]; row++)
        for (uint32_t column = 0; column < pieces->count[0]; column++, numbers += kn_piece_numbers(pieces)) {
            kn_form_read(pieces, numbers, net);
            for (uint32_t j = 0; j < height; j++)
                memcpy(kn_row_point(&rows, row * height + j, column * width), net + j * width, width * sizeof *net);
        }
}

/* Drops the second copy of the points where pieces meet. The rows keep their steps. */
static void close_breaks(const kn_rows *rows, kn_basis *basis, double distance) {
    const uint32_t order = basis->degree + 1;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < basis->count; i++) {
        if (i > 0 && i % order == 0 && kn_rows_meet(rows, kept - 1, i, distance, PIECES_MEET))
            continue;
        for (uint32_t row = 0; row < rows->count; row++)
            *kn_row_point(rows, row, kept) = *kn_row_point(rows, row, i);
        basis->knots[kept++] = basis->knots[i];
    }
    memmove(basis->knots + kept, basis->knots + basis->count, order * sizeof(double));
    basis->count = kept;
}

knurl_status knurl_curve_from_piecewise(const knurl_piecewise *pieces, const knurl_allocator *allocator,
                                        knurl_curve **curve) {
    KN_BEGIN_RESULT(curve, pieces && !KN_RESERVED_SET(pieces));
    knurl_piecewise format;
    uint32_t degree[2], count[2];
    KN_TRY(resolve(pieces, 1, &format, degree, count));
    KN_TRY(kn_curve_new(allocator, degree[0], count[0], curve));
    const kn_rows rows = kn_curve_rows(*curve);
    break_after_every_piece(format.breaks[0], &(*curve)->basis);
    read_pieces(&format, rows);
    KN_TRY(kn_curve_accept(curve));
    close_breaks(&rows, &(*curve)->basis, kn_rows_tolerance(&rows, PIECES_MEET));
    if (format.reversed)
        kn_curve_reverse(*curve);
    return kn_curve_accept(curve);
}

knurl_status knurl_surface_from_piecewise(const knurl_piecewise *pieces, const knurl_allocator *allocator,
                                          knurl_surface **surface) {
    KN_BEGIN_RESULT(surface, pieces && !KN_RESERVED_SET(pieces));
    knurl_piecewise format;
    uint32_t degree[2], count[2];
    KN_TRY(resolve(pieces, 2, &format, degree, count));
    KN_TRY(kn_surface_new(allocator, degree, count, surface));
    knurl_surface *net = *surface;
    const kn_rows rows[2] = {kn_surface_rows(net, 0), kn_surface_rows(net, 1)};
    for (uint32_t d = 0; d < 2; d++)
        break_after_every_piece(format.breaks[d], &net->basis[d]);
    read_pieces(&format, rows[0]);
    KN_TRY(kn_surface_accept(surface));
    const double distance = kn_rows_tolerance(&rows[0], PIECES_MEET);
    for (uint32_t d = 0; d < 2; d++)
        close_breaks(&rows[d], &net->basis[d], distance);
    const size_t width = net->basis[0].count;
    for (uint32_t j = 1; j < net->basis[1].count; j++)
        memmove(net->points + j * width, kn_row_point(&rows[0], j, 0), width * sizeof(kn_vec4));
    if (format.reversed)
        kn_surface_reverse(net, 0);
    return kn_surface_accept(surface);
}

knurl_status knurl_curve_cubic(knurl_cubic_basis basis, const double geometry[12], const knurl_allocator *allocator,
                               knurl_curve **curve) {
    KN_BEGIN_RESULT(curve, (uint32_t)basis <= KNURL_CUBIC_BSPLINE);
    const knurl_piecewise piece = {.form = basis == KNURL_CUBIC_HERMITE ? KNURL_FORM_HERMITE : KNURL_FORM_BEZIER,
                                   .order = {4},
                                   .count = {1},
                                   .coefficients = geometry};
    KN_TRY(knurl_curve_from_piecewise(&piece, allocator, curve));
    kn_basis *knots = &(*curve)->basis;
    for (uint32_t i = 0; basis == KNURL_CUBIC_BSPLINE && i < kn_knot_count(knots); i++)
        knots->knots[i] = kn_even_knot(knots, i, (kn_interval){0, 1}, false);
    return KNURL_OK;
}
