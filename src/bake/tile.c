#include "bake/tile.h"

#include "bake/flatten.h"
#include "bake/piece_grid.h"
#include "bake/trim_cells.h"
#include "base/status.h"

#include <string.h>

/* In trim tolerances: a boundary no further into a patch than this runs along its side. */
static const double ALONG_SIDE = 1e-4;
/* A patch counts as whole or empty, with that as its trim error, when no boundary gets further into it than one
 * tolerance and this share of its width. */
static const double SHALLOW = 0.01;
/* Boundaries that stray beyond the domain by up to the first share of it still get their ribbons, along the side of
 * a tile that lies within the second share of the domain's end. */
static const double OVERHANG = 0.01, AT_END = 1e-8;

typedef struct baker {
    const kn_tile_plan *plan;
    kn_tile *tile;
    kn_arena *scratch;
    kn_patch_writer writer;
    kn_pieces pieces; /* The face's, in the window's coordinates. */
    kn_piece_grid grid;
    kn_pieces local; /* The present cell's, in its unit square. */
} baker;

/* One cell of the plan. */
typedef struct cell {
    uint32_t index[2], number;
    double low[2], size[2]; /* In the window's coordinates. */
    double depth;           /* How far boundaries get into it, likewise. */
    double error;           /* The largest of their errors. */
} cell;

void kn_workspace_init(kn_workspace *workspace, const knurl_allocator *allocator) {
    kn_arena_init(&workspace->tile, allocator);
    kn_arena_init(&workspace->patch, allocator);
}

void kn_workspace_free(kn_workspace *workspace) {
    kn_arena_free(&workspace->tile);
    kn_arena_free(&workspace->patch);
}

uint32_t kn_tile_ribbon_count(const kn_tile *tile, size_t patch) {
    const size_t end =
        patch + 1 < tile->patches.count ? tile->patches.items[patch + 1].first[KN_LIST_RIBBONS] : tile->ribbons.count;
    return (uint32_t)end - tile->patches.items[patch].first[KN_LIST_RIBBONS];
}

size_t kn_tile_size(const kn_tile *tile) {
    return tile->quads.count + KN_RIBBON_QUADS * tile->ribbons.count;
}

void kn_tile_write(const kn_tile *tile, kn_quad *quads) {
    if (tile->quads.count > 0)
        memcpy(quads, tile->quads.items, tile->quads.count * sizeof(kn_quad));
    kn_ribbon_record *ribbons = (kn_ribbon_record *)(quads + tile->quads.count);
    for (uint32_t r = 0; r < tile->ribbons.count; r++) {
        ribbons[r] = tile->ribbons.items[r];
        ribbons[r].patch -= (uint32_t)tile->quads.count + r * KN_RIBBON_QUADS;
    }
}

static knurl_status sort_loops(baker *self) {
    const kn_tile_plan *plan = self->plan;
    kn_window window;
    self->grid = (kn_piece_grid){.count = {plan->count[0], plan->count[1]}, .slack = ALONG_SIDE, .side = HUGE_VAL};
    for (uint32_t d = 0; d < 2; d++) {
        window.range[d] = (kn_interval){plan->lines[d][0], plan->lines[d][plan->count[d]]};
        window.tolerance[d] = plan->trim_tolerance[d];
        double *lines = KN_NEW_RAW(&self->scratch->allocator, double, plan->count[d] + 1);
        if (!lines)
            return KNURL_ERROR_OUT_OF_MEMORY;
        for (uint32_t i = 0; i <= plan->count[d]; i++)
            lines[i] = kn_window_coordinate(&window, d, plan->lines[d][i]);
        self->grid.lines[d] = lines;
        const kn_interval domain = plan->source.face->domain[d];
        const double width = domain.high - domain.low,
                     inside[2] = {window.range[d].low - domain.low, domain.high - window.range[d].high};
        for (uint32_t end = 0; end < 2; end++) {
            window.overhang[d][end] = inside[end] <= AT_END * width ? OVERHANG * width : 0;
            self->grid.overhang[d][end] = window.overhang[d][end] / window.tolerance[d];
        }
    }
    KN_TRY(kn_flatten_loops(self->scratch, plan->source.face, &window, &self->pieces));
    return kn_piece_grid_sort(self->scratch, self->pieces.items, NULL, self->pieces.count, &self->grid);
}

/* Clips one piece to the cell and maps it to the unit square. False if nothing is left. */
static bool localize(const baker *self, cell *c, kn_piece *piece) {
    const double margin = ALONG_SIDE + piece->error;
    const double length =
        kn_piece_high(piece, 0) - kn_piece_low(piece, 0) + kn_piece_high(piece, 1) - kn_piece_low(piece, 1);
    for (uint32_t d = 0; d < 2; d++) {
        const double below = c->index[d] == 0 ? self->grid.overhang[d][0] : 0;
        const double above = c->index[d] + 1 == self->grid.count[d] ? self->grid.overhang[d][1] : 0;
        if (!kn_piece_clip(piece, d, c->low[d] - below - margin, c->low[d] + c->size[d] + above + margin))
            return false;
    }
    double depth = HUGE_VAL, kept = 0;
    for (uint32_t d = 0; d < 2; d++) {
        depth =
            kn_min(depth, kn_min(kn_piece_high(piece, d) - c->low[d], c->low[d] + c->size[d] - kn_piece_low(piece, d)));
        kept += kn_piece_high(piece, d) - kn_piece_low(piece, d);
        for (uint32_t k = 0; k < 3; k++)
            piece->points[k][d] = (piece->points[k][d] - c->low[d]) / c->size[d];
    }
    if (kept < length && kept <= 3 * margin && depth <= ALONG_SIDE) /* Only the stub of a neighbour's piece. */
        piece->flags = 0;
    c->depth = kn_max(c->depth, depth);
    c->error = kn_max(c->error, piece->error);
    return true;
}

static knurl_status gather_pieces(baker *self, cell *c) {
    for (uint32_t d = 0; d < 2; d++) {
        c->low[d] = self->grid.lines[d][c->index[d]];
        c->size[d] = self->grid.lines[d][c->index[d] + 1] - c->low[d];
    }
    const uint32_t first = self->grid.first[c->number], end = self->grid.first[c->number + 1];
    KN_TRY(KN_RESERVE(&self->scratch->allocator, self->local, end - first));
    for (uint32_t i = first; i < end && c->size[0] > 0 && c->size[1] > 0; i++) {
        self->local.items[self->local.count] = self->pieces.items[self->grid.members[i]];
        self->local.count += localize(self, c, &self->local.items[self->local.count]);
    }
    return KNURL_OK;
}

/* Chooses the patch's list and trim error. False if the face has nothing in the cell. */
static bool classify(const baker *self, const cell *c, kn_patch *patch) {
    const bool inside = self->grid.parity[c->number];
    const bool crossed = c->depth > kn_min(1, SHALLOW * kn_min(c->size[0], c->size[1]));
    const double error = c->error + (crossed || c->depth <= ALONG_SIDE ? 0 : c->depth);
    patch->list = crossed ? KN_LIST_CROSSED : inside ? KN_LIST_INNER : KN_LIST_NONE;
    for (uint32_t d = 0; d < 2; d++)
        patch->trim_error[d] = error > 0 ? (float)kn_min(error / c->size[d], 1) : 0;
    return patch->list != KN_LIST_NONE || error > 0;
}

static knurl_status add_ribbon(baker *self, kn_piece piece, kn_patch *patch) {
    for (uint32_t k = 0; k < 3; k++)
        for (uint32_t d = 0; d < 2; d++)
            piece.points[k][d] = kn_clamp(piece.points[k][d], 0, 1);
    kn_ribbon_record ribbon = {.piece = kn_piece_round(&piece),
                               .patch = patch->record,
                               .flags = piece.flags | KN_ROOM_MASK << KN_RIBBON_ROOM_SHIFT |
                                        piece.coedge << KN_RIBBON_COEDGE_SHIFT,
                               .cone_across = KN_OPEN_CONE};
    kn_measure_ribbon(&self->writer, &ribbon);
    patch->gap = (float)kn_max(patch->gap, piece.gap);
    return KN_PUSH(&self->scratch->allocator, self->tile->ribbons, ribbon);
}

static knurl_status add_ribbons(baker *self, kn_patch *patch) {
    static const kn_vec2 sides[KN_SIDE_COUNT][2] = {
        {{0, 0}, {1, 0}}, {{0, 1}, {1, 1}}, {{0, 0}, {0, 1}}, {{1, 0}, {1, 1}}};
    const kn_wire *wire = self->plan->source.wire;
    if (wire)
        return wire->curve ? KNURL_OK : add_ribbon(self, (kn_piece){.weight = 1, .flags = KN_RIBBON_POINT}, patch);
    for (size_t i = 0; i < self->local.count; i++)
        if (self->local.items[i].flags)
            KN_TRY(add_ribbon(self, self->local.items[i], patch));
    for (uint32_t side = 0; patch->list != KN_LIST_NONE && side < KN_SIDE_COUNT; side++) {
        kn_piece border = {.flags = KN_RIBBON_BORDER};
        kn_piece_set_line(&border, sides[side][0], sides[side][1]);
        if (self->plan->borders & 1U << side)
            KN_TRY(add_ribbon(self, border, patch));
    }
    return KNURL_OK;
}

/* Leaves out the pieces that lie along a side, where no fragment's test can meet them. */
static void keep_crossing_pieces(kn_pieces *pieces) {
    size_t kept = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        const kn_piece *piece = &pieces->items[i];
        if (kn_min(kn_piece_high(piece, 0), kn_piece_high(piece, 1)) > KN_TRIM_INSET / 2 &&
            kn_max(kn_piece_low(piece, 0), kn_piece_low(piece, 1)) < 1 - KN_TRIM_INSET / 2)
            pieces->items[kept++] = *piece;
    }
    pieces->count = kept;
}

static bool is_borrowed(const kn_tile_plan *plan, const uint32_t index[2]) {
    for (uint32_t d = 0; d < 2; d++)
        if ((index[d] == 0 && plan->borrowed[d][0]) || (index[d] + 1 == plan->count[d] && plan->borrowed[d][1]))
            return true;
    return false;
}

static knurl_status bake_cell(baker *self, cell *c) {
    const kn_tile_plan *plan = self->plan;
    kn_tile *tile = self->tile;
    kn_patch patch = {.source = plan->source_index,
                      .list = plan->source.wire && plan->source.wire->curve ? KN_LIST_CURVES : KN_LIST_NONE};
    for (uint32_t d = 0; d < 2; d++)
        patch.range[d] = (kn_interval){plan->lines[d][c->index[d]], plan->lines[d][c->index[d] + 1]};
    tile->records[c->number] = KNURL_NONE;
    self->local.count = 0;
    if (plan->source.face) {
        KN_TRY(gather_pieces(self, c));
        if (!classify(self, c, &patch))
            return KNURL_OK;
    }
    KN_TRY(kn_append_patch(&self->writer, patch.range, &self->scratch->allocator, &tile->quads, &patch.record));
    ((kn_patch_record *)(tile->quads.items + patch.record))->serial = KNURL_NONE;
    tile->records[c->number] = patch.record;
    if (is_borrowed(plan, c->index))
        return KNURL_OK;

    patch.first[KN_LIST_RIBBONS] = (uint32_t)tile->ribbons.count;
    for (uint32_t d = 0; d < 2; d++)
        patch.speed[d] = (float)self->writer.bounds.speed[d];
    KN_TRY(add_ribbons(self, &patch));
    if (patch.list == KN_LIST_CROSSED) {
        keep_crossing_pieces(&self->local);
        KN_TRY(kn_write_trim_cells(self->scratch, self->local.items, self->local.count, self->grid.parity[c->number],
                                   patch.record, &tile->quads));
    }
    return KN_PUSH(&self->scratch->allocator, tile->patches, patch);
}

/* Whether one patch ends, in a direction, on exactly the points that another starts on. */
static bool sides_match(const kn_quad *before, const kn_quad *after, uint32_t direction, const uint32_t degree[2]) {
    const size_t row = degree[0] + 1, across = direction == 0 ? 1 : row, along = direction == 0 ? row : 1;
    for (size_t k = 0; k <= degree[1 - direction]; k++)
        if (memcmp(before[KN_PATCH_POINTS + degree[direction] * across + k * along].u,
                   after[KN_PATCH_POINTS + k * along].u, sizeof(kn_quad)) != 0)
            return false;
    return true;
}

/* The record across one side of a cell, round the seam of a closed surface too, or KNURL_NONE. */
static uint32_t neighbour_of(const baker *self, const uint32_t index[2], kn_side side) {
    const kn_tile_plan *plan = self->plan;
    const uint32_t d = side < KN_SIDE_U0 ? 1 : 0, high = side & 1U, last = plan->count[d] - 1;
    const bool wraps = index[d] == (high ? last : 0);
    if (wraps && !(plan->outermost[d][0] && plan->outermost[d][1]))
        return KNURL_NONE;
    uint32_t other[2] = {index[0], index[1]};
    other[d] = wraps ? last - index[d] : high ? index[d] + 1 : index[d] - 1;
    const uint32_t own = self->tile->records[index[1] * plan->count[0] + index[0]];
    const uint32_t record = self->tile->records[other[1] * plan->count[0] + other[0]];
    if (!wraps || record == KNURL_NONE)
        return record;
    const kn_quad *quads = self->tile->quads.items;
    return sides_match(quads + (high ? own : record), quads + (high ? record : own), d, self->writer.patch.degree)
               ? record
               : KNURL_NONE;
}

/* A seam between two patches that share their vertices needs no seal. */
static void unseal_side(kn_ribbon_record *ribbons, uint32_t count, kn_side side) {
    const uint32_t d = side < KN_SIDE_U0 ? 1 : 0;
    const float at = (float)(side & 1U);
    for (uint32_t i = 0; i < count; i++)
        if (!(ribbons[i].flags & (KN_RIBBON_LINE | KN_RIBBON_BORDER)) && ribbons[i].piece.points[0][d] == at &&
            ribbons[i].piece.points[2][d] == at)
            ribbons[i].flags = 0;
}

static void link_patch(const baker *self, const uint32_t index[2], size_t number) {
    kn_tile *tile = self->tile;
    kn_patch *patch = &tile->patches.items[number];
    for (uint32_t side = 0; side < KN_SIDE_COUNT; side++) {
        const uint32_t record = neighbour_of(self, index, (kn_side)side), d = side < KN_SIDE_U0 ? 1 : 0;
        if (record == KNURL_NONE)
            continue;
        ((kn_patch_record *)(tile->quads.items + patch->record))->neighbours[side] = record - patch->record;
        patch->joined |= (uint8_t)(1U << side);
        const uint32_t ribbon_count = kn_tile_ribbon_count(tile, number);
        if (ribbon_count > 0 && index[d] == (side & 1U ? self->plan->count[d] - 1 : 0))
            unseal_side(tile->ribbons.items + patch->first[KN_LIST_RIBBONS], ribbon_count, (kn_side)side);
    }
}

/* Goes by the cell's place in the whole face, not by its links, so that a borrowed copy of a patch, whose far
 * neighbour is in another tile, gets the same levels as the patch itself. */
static uint32_t between_flags(const baker *self, const uint32_t index[2]) {
    const kn_tile_plan *plan = self->plan;
    uint32_t flags = 0;
    for (uint32_t d = 0; d < 2; d++) {
        const bool first = index[d] == 0 && !plan->borrowed[d][0],
                   last = index[d] + 1 == plan->count[d] && (!plan->borrowed[d][1] || plan->borrows_last[d]);
        const kn_side outer = (kn_side)((d == 0 ? KN_SIDE_U0 : KN_SIDE_V0) + last);
        if ((!first && !last) || (first != last && neighbour_of(self, index, outer) != KNURL_NONE))
            flags |= d == 0 ? KN_PATCH_BETWEEN_U : KN_PATCH_BETWEEN_V;
    }
    return flags;
}

static void link_patches(const baker *self) {
    const kn_tile_plan *plan = self->plan;
    size_t number = 0;
    for (uint32_t j = 0; j < plan->count[1]; j++)
        for (uint32_t i = 0; i < plan->count[0]; i++) {
            const uint32_t index[2] = {i, j};
            const uint32_t record = self->tile->records[j * plan->count[0] + i];
            if (record == KNURL_NONE)
                continue;
            ((kn_patch_record *)(self->tile->quads.items + record))->flags |= between_flags(self, index);
            if (!is_borrowed(plan, index))
                link_patch(self, index, number++);
        }
}

/* Drops the ribbons that linking left without a use, and measures each patch. */
static knurl_status finish_patches(const baker *self) {
    kn_tile *tile = self->tile;
    uint32_t kept = 0;
    for (size_t p = 0; p < tile->patches.count; p++) {
        kn_patch *patch = &tile->patches.items[p];
        const uint32_t first = patch->first[KN_LIST_RIBBONS], end = first + kn_tile_ribbon_count(tile, p), start = kept;
        for (uint32_t i = first; i < end; i++)
            if (tile->ribbons.items[i].flags)
                tile->ribbons.items[kept++] = tile->ribbons.items[i];
        patch->first[KN_LIST_RIBBONS] = start;
        const kn_ribbon_record *ribbons = kept > start ? tile->ribbons.items + start : NULL;
        KN_TRY(KN_PUSH(&self->scratch->allocator, tile->extents,
                       kn_patch_extent(patch, tile->quads.items + patch->record, ribbons, kept - start)));
    }
    tile->ribbons.count = kept;
    return KNURL_OK;
}

/* Room for the usual case, since an array that grows in an arena leaves its old copies behind. */
static knurl_status reserve(const baker *self) {
    enum {
        SPARE_QUADS = 512,
        SPARE_RIBBONS = 32
    };
    const knurl_allocator *allocator = &self->scratch->allocator;
    const size_t cells = (size_t)self->plan->count[0] * self->plan->count[1];
    kn_polynomial patch;
    KN_TRY(kn_source_patch(self->scratch, &self->plan->source, &patch));
    KN_TRY(
        KN_RESERVE(allocator, self->tile->quads, cells * (KN_PATCH_POINTS + kn_polynomial_size(&patch)) + SPARE_QUADS));
    KN_TRY(KN_RESERVE(allocator, self->tile->ribbons, SPARE_RIBBONS));
    KN_TRY(KN_RESERVE(allocator, self->tile->patches, cells));
    return KN_RESERVE(allocator, self->tile->extents, cells);
}

knurl_status kn_bake_tile(kn_workspace *workspace, const kn_tile_plan *plan, kn_tile *tile) {
    kn_arena_reset(&workspace->tile);
    baker self = {.plan = plan,
                  .tile = tile,
                  .scratch = &workspace->tile,
                  .writer = {.scratch = &workspace->patch,
                             .source = plan->source,
                             .frame = plan->frame,
                             .weight_scale = plan->weight_scale}};
    *tile =
        (kn_tile){.records = KN_NEW_RAW(&self.scratch->allocator, uint32_t, (size_t)plan->count[0] * plan->count[1])};
    if (!tile->records)
        return KNURL_ERROR_OUT_OF_MEMORY;
    KN_TRY(reserve(&self));
    if (plan->source.face)
        KN_TRY(sort_loops(&self));
    for (uint32_t j = 0; j < plan->count[1]; j++)
        for (uint32_t i = 0; i < plan->count[0]; i++)
            KN_TRY(bake_cell(&self, &(cell){.index = {i, j}, .number = j * plan->count[0] + i}));
    if (plan->source.face)
        link_patches(&self);
    return finish_patches(&self);
}
