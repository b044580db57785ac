/* Traces a plane through the patches and triangles that it meets, shell by shell, and fills the closed ones. */
#include "contour/section.h"

#include "base/status.h"
#include "query/bodies.h"

/* Of the allowance: ends that are nearer become one. */
static const double SNAP = 0.5;

typedef struct shell {
    kn_polygon polygon;
    knurl_box box; /* Of that, in the plane. */
    uint32_t source;
    double source_area;
    bool open, may_be_void;
    struct shell *host; /* The solid of which it is a void. */
} shell;

typedef struct cutter {
    const kn_section_request *request;
    kn_vec4 plane; /* With its tie. */
    const kn_part *part;
    const kn_baked_part *baked;
    kn_workspace *workspace;
    const knurl_allocator *scratch;
    kn_vec3 axes[2];
    /* The faces that are in no solid, then each solid, then each body, and last the bodies that only close together. */
    shell *shells;
    size_t shell_count;
    kn_chords chords;
} cutter;

void kn_plane_axes(kn_vec3 normal, kn_vec3 axes[2]) {
    const kn_vec3 odd = {0.7237, 0.5519, 0.4143}, other = {-0.3251, 0.8317, -0.4501};
    axes[0] = kn_unit(kn_cross(normal, fabs(kn_dot(normal, odd)) < 0.9 ? odd : other));
    axes[1] = kn_cross(normal, axes[0]);
}

uint64_t *kn_body_openings(const knurl_allocator *allocator, const kn_part *part) {
    uint64_t *openings = KN_NEW_RAW(allocator, uint64_t, part->bodies.count);
    for (size_t b = 0; openings && b < part->bodies.count; b++)
        openings[b] = kn_body_rim(&part->bodies.items[b]);
    return openings;
}

static shell *shell_of(const cutter *self, const kn_source *source) {
    if (source->face)
        return &self->shells[source->face->solid];
    return &self->shells[self->request->openings[source->item] == 0 ? self->part->solid_count + 1 + source->item
                                                                    : self->shell_count - 1];
}

/* A shell takes the colour of its largest face. */
static void describe_shells(const cutter *self) {
    uint64_t rims = 0;
    self->shells[0].open = !self->part->closed || self->part->solid_count > 0;
    for (uint32_t s = 0; s < kn_source_count(self->part); s++) {
        const kn_source source = kn_part_source(self->part, s);
        const kn_baked_source *baked = &self->baked->sources[s];
        if (source.wire)
            continue;
        shell *owner = shell_of(self, &source);
        const double area = source.body ? source.body->triangle_count : baked->cuts.length[0] * baked->cuts.length[1];
        owner->open |= source.face && !kn_is_shown(self->request->baked->model, &source.face->presentation);
        owner->may_be_void |= source.body || kn_may_bound_void(source.face);
        rims += source.body && baked->drawn ? self->request->openings[source.item] : 0;
        if (baked->drawn && area >= owner->source_area) {
            owner->source = s;
            owner->source_area = area;
        }
    }
    self->shells[self->shell_count - 1].open = rims != 0;
}

static knurl_status add_side(const cutter *self, shell *owner, const kn_vec3 ends[2]) {
    kn_side_2d side = {.loop_size = kn_box_diagonal(&self->baked->extent.box)};
    if (owner->polygon.count == 0)
        owner->box = kn_box_empty();
    for (uint32_t k = 0; k < 2; k++) {
        side.ends[k] = (kn_vec2){kn_dot(ends[k], self->axes[0]), kn_dot(ends[k], self->axes[1])};
        if (!isfinite(side.ends[k].x + side.ends[k].y))
            return KNURL_OK;
        kn_box_add(&owner->box, (kn_vec3){side.ends[k].x, side.ends[k].y, 0});
    }
    return KN_PUSH(self->scratch, owner->polygon, side);
}

static knurl_status cut_cluster(const cutter *self, const kn_patch *patch, const kn_source *source) {
    const kn_quad *triangles = (const kn_quad *)patch->header + KN_PATCH_POINTS;
    for (uint32_t t = 0; t < patch->triangles; t++) {
        kn_vec3 corners[3], ends[3];
        double heights[3];
        uint32_t count = 0;
        kn_body_corners(source->body, triangles[t].u[2], corners);
        for (uint32_t k = 0; k < 3; k++) {
            corners[k] = kn_sub(corners[k], self->baked->frame.origin);
            heights[k] = kn_plane_height(self->plane, kn_weighted(corners[k], 1));
        }
        for (uint32_t k = 0; k < 3; k++) {
            const uint32_t next = (k + 1) % 3, above = heights[k] > 0 ? k : next, below = k + next - above;
            if ((heights[k] > 0) != (heights[next] > 0))
                ends[count++] = kn_add_scaled(corners[above], kn_sub(corners[below], corners[above]),
                                              heights[above] / (heights[above] - heights[below]));
        }
        if (count == 2)
            KN_TRY(add_side(self, shell_of(self, source), ends));
    }
    return KNURL_OK;
}

static knurl_status cut_patch(cutter *self, const kn_patch *patch) {
    const kn_source source = kn_part_source(self->part, patch->source);
    if (!source.face)
        return source.body ? cut_cluster(self, patch, &source) : KNURL_OK;
    kn_arena *scratch = &self->workspace->patch;
    kn_polynomial points;
    kn_arena_reset(scratch);
    KN_TRY(kn_source_patch(scratch, &source, &points));
    kn_source_extract(&source, patch->range, self->baked->frame.origin, &points);
    const kn_field heights = {{points.degree[0], points.degree[1]},
                              KN_NEW_RAW(&scratch->allocator, double, kn_polynomial_size(&points))};
    if (!heights.values)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t k = 0; k < kn_polynomial_size(&points); k++)
        heights.values[k] = kn_plane_height(self->plane, points.terms[k]);
    self->chords.count = 0;
    KN_TRY(kn_trace_zero_set(
        &(kn_tracing){source.face, patch, &points, &self->request->gauge, scratch, self->scratch, &self->chords},
        heights));
    for (size_t c = 0; c < self->chords.count; c++)
        KN_TRY(add_side(self, shell_of(self, &source), self->chords.items[c].ends));
    return KNURL_OK;
}

static bool is_met(const cutter *self, const kn_extent *extent) {
    const kn_interval heights = kn_box_heights(self->plane, &extent->box);
    return heights.low <= extent->finest && heights.high >= -extent->finest;
}

static knurl_status cut_node(cutter *self, const kn_block *block, uint32_t node) {
    const kn_box_node *shape = &block->hierarchy.shape.nodes[node];
    if (!is_met(self, &block->hierarchy.nodes[node]))
        return KNURL_OK;
    if (shape->children != 0) {
        KN_TRY(cut_node(self, block, shape->children));
        return cut_node(self, block, shape->children + 1);
    }
    for (uint32_t serial = shape->first; serial < shape->first + shape->count; serial++)
        if (is_met(self, &block->hierarchy.items[serial]))
            KN_TRY(cut_patch(self, &block->patches[serial]));
    return KNURL_OK;
}

static bool surrounds(const shell *outer, const shell *inner) {
    for (uint32_t d = 0; d < 2; d++)
        if (!(outer->box.low[d] < inner->box.low[d] && outer->box.high[d] > inner->box.high[d]))
            return false;
    return kn_polygon_contains(&outer->polygon, kn_polygon_inner_point(&inner->polygon));
}

/* A void lies within an odd number of shells, and belongs to the innermost. */
static void find_host(shell *const *met, size_t count, shell *inner) {
    shell *innermost = NULL;
    bool odd = false;
    for (size_t s = 0; inner->may_be_void && !inner->open && s < count; s++) {
        if (met[s]->open || !surrounds(met[s], inner))
            continue;
        odd = !odd;
        innermost = !innermost || met[s]->box.low[0] > innermost->box.low[0] ? met[s] : innermost;
    }
    inner->host = odd ? innermost : NULL;
}

static kn_vec3 in_space(const cutter *self, kn_vec2 at) {
    const kn_vec4 plane = self->plane;
    return kn_add_scaled(kn_add_scaled(kn_scale(kn_xyz(plane), -plane.w), self->axes[0], at.x), self->axes[1], at.y);
}

static knurl_status add_cap(const cutter *self, const shell *solid, const knurl_allocator *allocator,
                            kn_section *section) {
    kn_corners_2d corners = {0};
    if (!solid->open)
        KN_TRY(kn_polygon_fill(self->scratch, &solid->polygon, &corners));
    kn_cap cap = {solid->source,
                  (uint32_t)section->strokes.count,
                  (uint32_t)solid->polygon.count,
                  (uint32_t)section->corners.count,
                  (uint32_t)corners.count,
                  kn_box_empty(),
                  !solid->open};
    KN_TRY(KN_RESERVE(allocator, section->strokes, section->strokes.count + solid->polygon.count));
    KN_TRY(KN_RESERVE(allocator, section->corners, section->corners.count + corners.count));
    for (size_t s = 0; s < solid->polygon.count; s++) {
        const kn_vec2 *ends = solid->polygon.items[s].ends;
        const kn_outline_stroke stroke = {{in_space(self, ends[0]), in_space(self, ends[1])},
                                          solid->polygon.items[s].loop_size};
        kn_box_add(&cap.box, stroke.ends[0]);
        kn_box_add(&cap.box, stroke.ends[1]);
        section->strokes.items[section->strokes.count++] = stroke;
    }
    for (size_t c = 0; c < corners.count; c++)
        section->corners.items[section->corners.count++] = in_space(self, corners.items[c]);
    return KN_PUSH(allocator, section->caps, cap);
}

static knurl_status add_caps(const cutter *self, const knurl_allocator *allocator, kn_section *section) {
    const kn_gauge *gauge = &self->request->gauge;
    const double finest =
        gauge->lens ? KN_SHARE_CONTOUR * kn_lens_allowance(gauge->lens, &self->baked->extent.box, 0) : gauge->allowance;
    KN_ARRAY(shell *) met = {0};
    for (shell *s = self->shells; s < self->shells + self->shell_count; s++) {
        if (s->polygon.count > 0)
            KN_TRY(KN_PUSH(self->scratch, met, s));
        if (s->polygon.count > 0 && !s->open)
            KN_TRY(kn_polygon_close(self->scratch, SNAP * kn_min(finest, gauge->allowance), &s->polygon));
    }
    for (size_t s = 0; s < met.count; s++)
        find_host(met.items, met.count, met.items[s]);
    for (size_t s = 0; s < met.count; s++) {
        shell *host = met.items[s]->host;
        while (host && host->host)
            host = host->host;
        for (size_t k = 0; host && k < met.items[s]->polygon.count; k++)
            KN_TRY(KN_PUSH(self->scratch, host->polygon, met.items[s]->polygon.items[k]));
    }
    for (size_t s = 0; s < met.count; s++)
        if (!met.items[s]->host)
            KN_TRY(add_cap(self, met.items[s], allocator, section));
    return KNURL_OK;
}

knurl_status kn_section_build(const kn_section_request *request, const knurl_allocator *allocator,
                              kn_workspace *workspace, kn_section *section) {
    *section = (kn_section){0};
    kn_arena_reset(&workspace->tile);
    cutter self = {.request = request,
                   .plane = request->plane,
                   .part = &request->baked->model->parts.items[request->part],
                   .baked = &request->baked->parts[request->part],
                   .workspace = workspace,
                   .scratch = &workspace->tile.allocator};
    self.plane.w -= request->tie;
    self.shell_count = self.part->solid_count + self.part->bodies.count + 2;
    if (!(self.shells = KN_NEW(self.scratch, shell, self.shell_count)))
        return KNURL_ERROR_OUT_OF_MEMORY;
    kn_plane_axes(kn_xyz(request->plane), self.axes);
    describe_shells(&self);
    for (uint32_t b = 0; b < self.baked->block_count; b++)
        KN_TRY(cut_node(&self, &request->baked->blocks.items[self.baked->first_block + b], 0));
    return add_caps(&self, allocator, section);
}

void kn_section_free(const knurl_allocator *allocator, const kn_section *section) {
    kn_release(allocator, section->caps.items);
    kn_release(allocator, section->strokes.items);
    kn_release(allocator, section->corners.items);
}
