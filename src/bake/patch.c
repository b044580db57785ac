#include "bake/patch.h"

#include "bake/cone.h"
#include "bake/normals.h"
#include "base/status.h"

#include <float.h>

/* Beyond this distance from the part's origin, or this ratio of weights, the shaders' products leave a float's range.
 */
static const double FARTHEST = 1e15, WEIGHT_RANGE = 1e15;

/* A conic with a middle weight above this has no centre that can be found reliably. */
static const double NEARLY_PARABOLIC = 0.999;

static float float_above(double value) {
    return (float)kn_min(value * (1 + 2 * FLT_EPSILON), FLT_MAX);
}

double kn_weight_scale(const kn_source *source) {
    const knurl_curve *curve = source->wire ? source->wire->curve : NULL;
    return ldexp(1, -ilogb(source->face ? source->face->surface->points[0].w : curve ? curve->points[0].w : 1));
}

static double quantized(double value, double quantum) {
    const double rounder = 0x1.8p52 * quantum; /* Adding it leaves no bits below the quantum. */
    return (value + rounder) - rounder;
}

static void write_net(const kn_polynomial *net, kn_quad *quads) {
    quads[0] = (kn_quad){.u = {net->degree[0], net->degree[1]}};
    for (size_t k = kn_polynomial_size(net); k-- > 0;) {
        const kn_vec4 p = net->terms[k];
        quads[1 + k] = (kn_quad){.f = {(float)p.x, (float)p.y, (float)p.z, (float)p.w}};
    }
}

static knurl_status extract(kn_patch_writer *self, const kn_interval range[2]) {
    kn_arena_reset(self->scratch);
    KN_TRY(kn_source_patch(self->scratch, &self->source, &self->patch));
    kn_source_extract(&self->source, range, self->frame.origin, &self->patch);
    for (size_t k = kn_polynomial_size(&self->patch); k-- > 0;) {
        const kn_vec4 p = self->patch.terms[k] = kn_add_scaled4((kn_vec4){0}, self->patch.terms[k], self->weight_scale);
        if (!(fabs(p.x) + fabs(p.y) + fabs(p.z) < FARTHEST * p.w && p.w < WEIGHT_RANGE && p.w > 1 / WEIGHT_RANGE))
            return KNURL_ERROR_LIMIT;
    }
    return kn_bound_patch(self->scratch, &self->patch, self->frame.slight_bend, &self->bounds);
}

static void write_shape(const kn_patch_writer *self, kn_quad *quads) {
    kn_patch_record *record = (kn_patch_record *)quads;
    const knurl_box *box = &self->bounds.box;
    for (uint32_t k = 0; k < 3; k++) {
        record->centre[k] = (float)((box->low[k] + box->high[k]) / 2);
        record->half[k] = float_above(kn_max(box->high[k] - record->centre[k], record->centre[k] - box->low[k]));
    }
    record->bend_u = float_above(self->bounds.bend[0]);
    record->bend_v = float_above(self->bounds.bend[1]);
    record->twist = float_above(self->bounds.twist);
    record->flags &= (1U << KN_PATCH_WAIST_SHIFT) - 1;
    for (uint32_t d = 0; d < 2; d++)
        record->flags |= (uint32_t)(self->bounds.waist[d] * KN_WAIST_MASK)
                         << (KN_PATCH_WAIST_SHIFT + d * KN_WAIST_BITS);
    const double quantum = self->frame.quantum;
    for (size_t k = kn_polynomial_size(&self->patch); k-- > 0;) {
        const kn_vec4 p = self->patch.terms[k];
        quads[KN_PATCH_POINTS + k] = (kn_quad){.f = {(float)quantized(p.x, quantum), (float)quantized(p.y, quantum),
                                                     (float)quantized(p.z, quantum), (float)p.w}};
    }
}

static void write_normals(const kn_normal_net *normals, uint32_t room, kn_quad *quads) {
    write_net(&normals->net, quads);
    quads[0].u[2] = room;
    quads[0].f[3] = (float)normals->inset;
}

static knurl_status append_maps(const kn_patch_writer *self, const kn_interval range[2],
                                const knurl_allocator *allocator, kn_quads *quads, uint32_t *flags) {
    for (uint32_t kind = 0; kind < KNURL_MAP_COUNT; kind++) {
        const knurl_surface *map = self->source.face->maps[kind];
        if (!map)
            continue;
        kn_polynomial net;
        uint32_t first;
        KN_TRY(kn_polynomial_zero(self->scratch, map->basis[0].degree, map->basis[1].degree, &net));
        KN_TRY(kn_quads_extend(allocator, quads, 1 + kn_polynomial_size(&net), &first));
        kn_surface_bezier(map, range, net.terms);
        write_net(&net, quads->items + first);
        *flags |= KN_PATCH_FIRST_MAP << kind;
    }
    return KNURL_OK;
}

knurl_status kn_append_patch(kn_patch_writer *writer, const kn_interval range[2], const knurl_allocator *allocator,
                             kn_quads *quads, uint32_t *record) {
    const kn_face *face = writer->source.face;
    KN_TRY(extract(writer, range));
    KN_TRY(kn_quads_extend(allocator, quads, KN_PATCH_POINTS + kn_polynomial_size(&writer->patch), record));
    kn_patch_record header = {
        .flags = writer->patch.degree[0] | writer->patch.degree[1] << 8 |
                 (face && face->reversed ? KN_PATCH_REVERSED : 0) |
                 (face && face->solid && face->inward ? KN_PATCH_INWARD : 0),
        .trim = {0, KN_CELL_INSIDE},
        .color = kn_pack_color(face ? face->color : writer->source.wire->color),
        .item = writer->source.item,
        .start = {(float)range[0].low, (float)range[1].low},
        .length = {(float)(range[0].high - range[0].low), (float)(range[1].high - range[1].low)},
        .cone = face && face->solid ? kn_cone_of_patch(&writer->patch, face->inward) : kn_cone_open(),
    };
    if (face)
        KN_TRY(append_maps(writer, range, allocator, quads, &header.flags));
    if (kn_needs_normal_net(&writer->patch, &writer->bounds)) {
        kn_normal_net normals;
        uint32_t first;
        KN_TRY(kn_make_normal_net(writer->scratch, &writer->patch, &writer->bounds, &normals));
        const uint32_t room = 1 + (uint32_t)kn_polynomial_size(&normals.net);
        KN_TRY(kn_quads_extend(allocator, quads, room, &first));
        write_normals(&normals, room, quads->items + first);
        header.normals = first - *record;
    }
    *(kn_patch_record *)(quads->items + *record) = header;
    write_shape(writer, quads->items + *record);
    return KNURL_OK;
}

knurl_status kn_rewrite_patch(kn_patch_writer *writer, const kn_interval range[2], kn_quad *record, uint32_t *changed) {
    KN_TRY(extract(writer, range));
    kn_patch_record *header = (kn_patch_record *)record;
    *changed = KN_PATCH_POINTS + (uint32_t)kn_polynomial_size(&writer->patch);
    if (header->normals) {
        kn_normal_net normals;
        KN_TRY(kn_make_normal_net(writer->scratch, &writer->patch, &writer->bounds, &normals));
        const uint32_t room = record[header->normals].u[2];
        if (kn_polynomial_size(&normals.net) < room) {
            write_normals(&normals, room, record + header->normals);
            *changed = header->normals + room;
        } else {
            header->normals = 0; /* The patch became rational; its normals now come from its points. */
        }
    }
    write_shape(writer, record);
    return KNURL_OK;
}

static kn_vec3 patch_point(const kn_polynomial *patch, double u, double v) {
    const uint32_t p = patch->degree[0], q = patch->degree[1];
    double in_u[KN_MAX_ORDER] = {1}, in_v = 1;
    for (uint32_t i = 1; i <= p; i++)
        in_u[i] = in_u[i - 1] * u * (p - i + 1) / i;
    kn_vec4 sum = {0};
    for (uint32_t j = 0; j <= q; j++) {
        kn_vec4 row = {0};
        for (uint32_t i = 0; i <= p; i++)
            row = kn_add_scaled4(kn_add_scaled4((kn_vec4){0}, row, 1 - u), patch->terms[j * (p + 1) + i], in_u[i]);
        sum = kn_add_scaled4(kn_add_scaled4((kn_vec4){0}, sum, 1 - v), row, in_v);
        in_v *= v * (q - j) / (j + 1);
    }
    return kn_unweighted(sum);
}

/* On an affine patch an ellipse stays one, and no arc of it stands further off its chord than an arc of the circle
 * on its major axis. HUGE_VAL for any other patch or piece. */
static double sag_of_plane_ellipse(const kn_patch_writer *writer, const kn_piece_record *piece) {
    const kn_vec4 *p = writer->patch.terms;
    const double w = piece->weight;
    if (writer->patch.degree[0] != 1 || writer->patch.degree[1] != 1 || w > NEARLY_PARABOLIC ||
        kn_total_bend(&writer->bounds) > FLT_EPSILON * kn_min(writer->bounds.speed[0], writer->bounds.speed[1]))
        return HUGE_VAL;
    kn_vec3 radii[2] = {{0}}; /* Conjugate: toward the middle of the arc, and along its chord. */
    for (uint32_t d = 0; d < 2; d++) {
        const kn_vec3 axis = kn_sub(kn_unweighted(p[1 + d]), kn_unweighted(p[0]));
        const double start = piece->points[0][d], end = piece->points[2][d];
        radii[0] = kn_add_scaled(radii[0], axis, (piece->points[1][d] - (start + end) / 2) * w / (1 - w * w));
        radii[1] = kn_add_scaled(radii[1], axis, (end - start) / (2 * sqrt(1 - w * w)));
    }
    return 2 * (1 - w) / (1 + w) * sqrt(kn_squared_stretch(radii[0], radii[1]));
}

void kn_measure_ribbon(const kn_patch_writer *writer, kn_ribbon_record *ribbon) {
    const kn_patch_bounds *bounds = &writer->bounds;
    const double w = ribbon->piece.weight;
    double middle[2], pace[2], span = 0, bulge = 0;
    for (uint32_t d = 0; d < 2; d++) {
        const double start = ribbon->piece.points[0][d], corner = ribbon->piece.points[1][d],
                     end = ribbon->piece.points[2][d];
        middle[d] = (start + end) / 2;
        pace[d] = 2 * kn_max(w, 1 / w) * kn_max(fabs(corner - start), fabs(end - corner));
        span += bounds->speed[d] * fabs(end - start);
        /* A straight piece keeps its middle point only to a float's precision. */
        bulge += bounds->speed[d] * kn_max(fabs(corner - middle[d]) - FLT_EPSILON, 0);
    }
    /* A conic is an affine image of a circle or hyperbola, whose arc over a step h of the parameter stands off its
     * chord by at most sag h^2. The patch bends that chord in turn. */
    const double sag = kn_max(w, 1) * (2 * w / ((1 + w) * (1 + w)) * bulge + fabs(1 - w) / (1 + w) * span);
    ribbon->bend = float_above(8 * kn_min(sag, sag_of_plane_ellipse(writer, &ribbon->piece)) +
                               bounds->bend[0] * pace[0] * pace[0] + 2 * bounds->twist * pace[0] * pace[1] +
                               bounds->bend[1] * pace[1] * pace[1]);

    const double whole = kn_box_diagonal(&bounds->box);
    const kn_vec3 centre =
        span < whole ? patch_point(&writer->patch, middle[0], middle[1]) : kn_box_centre(&bounds->box);
    ribbon->centre[0] = (float)centre.x;
    ribbon->centre[1] = (float)centre.y;
    ribbon->centre[2] = (float)centre.z;
    ribbon->radius = float_above(kn_min(span, whole) / 2 + ribbon->piece.gap + FLT_EPSILON * kn_length(centre));
}

static double total_bend(const kn_patch_record *record) {
    return (double)record->bend_u + 2 * (double)record->twist + record->bend_v;
}

static double radius_of(const kn_patch_record *record) {
    return kn_length((kn_vec3){record->half[0], record->half[1], record->half[2]});
}

kn_extent kn_patch_extent(const kn_patch *patch, const kn_quad *record, const kn_ribbon_record *ribbons,
                          uint32_t ribbon_count) {
    const kn_patch_record *header = (const kn_patch_record *)record;
    kn_extent extent = {.lines_only = true, .has_wires = (header->flags >> 8 & KN_DEGREE_MASK) == 0};
    for (uint32_t k = 0; k < 3; k++) {
        extent.box.low[k] = (double)header->centre[k] - header->half[k] - patch->gap;
        extent.box.high[k] = (double)header->centre[k] + header->half[k] + patch->gap;
    }
    double bend = total_bend(header), reach = 0, ribbon_bend = 0;
    for (uint32_t side = 0; side < KN_SIDE_COUNT; side++) {
        if (header->neighbours[side] == 0)
            continue;
        const kn_patch_record *neighbour = (const kn_patch_record *)(record + (int32_t)header->neighbours[side]);
        bend = kn_max(bend, total_bend(neighbour));
        reach = kn_max(reach, 2 * radius_of(neighbour));
    }
    for (uint32_t i = 0; i < ribbon_count; i++) {
        ribbon_bend = kn_max(ribbon_bend, ribbons[i].bend);
        extent.lines_only = extent.lines_only && (ribbons[i].flags & KN_RIBBON_KINDS) == KN_RIBBON_LINE;
    }

    double rounding = KN_POSITION_ROUNDING * (kn_length(kn_box_centre(&extent.box)) + radius_of(header));
    for (uint32_t d = 0; d < 2; d++)
        rounding += patch->speed[d] * (KN_PARAMETER_ROUNDING + patch->trim_error[d]);
    const double for_surface =
        total_bend(header) / (8 * KN_SHARE_SURFACE * KN_HIGHEST_EVEN_LEVEL * KN_HIGHEST_EVEN_LEVEL);
    const double for_ribbons = ribbon_bend / (8 * KN_SHARE_SEAL_SAG * KN_MAX_LEVEL * KN_MAX_LEVEL);
    extent.finest = float_above(kn_max(kn_max(for_surface, for_ribbons), rounding / KN_SHARE_ROUNDING));
    extent.bend = float_above(bend);
    extent.reach = float_above(reach);
    extent.ribbon_bend = (float)ribbon_bend;
    extent.gap = patch->gap;
    return extent;
}
