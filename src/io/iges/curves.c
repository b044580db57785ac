/* Curve entities as lists of exact rational pieces. */
#include "io/iges/geometry.h"
#include "nurbs/basis.h"

/* Radians. An arc whose ends are nearer than this, and than the file's resolution, is a whole turn. */
static const double CLOSED_ARC_ANGLE = 1e-6;
/* Radians. The same whatever the resolution: what ten digits can leave between two copies of a point. */
static const double ANGLE_NOISE = 1e-8;
/* Of a conic's other square terms: a term in x y that leaves its axes along x and y, where IGES wants them. */
static const double NO_TWIST = 1e-12;

/* Counter-clockwise from the first point to the second, both relative to the centre of a unit circle. */
static kn_interval arc_angles(kn_vec2 from, kn_vec2 to, double closing_angle) {
    double start = atan2(from.y, from.x);
    if (start < -ANGLE_NOISE)
        start += 2 * KN_PI;
    double sweep = atan2(from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y);
    if (fabs(sweep) <= kn_clamp(closing_angle, ANGLE_NOISE, CLOSED_ARC_ANGLE))
        sweep = 0;
    return (kn_interval){start, start + (sweep > 0 ? sweep : sweep + 2 * KN_PI)};
}

static kn_vec2 take_vec2(kn_iges_record *record) {
    const double x = kn_iges_real(record), y = kn_iges_real(record);
    return (kn_vec2){x, y};
}

static knurl_status read_arc(kn_iges_work *work, kn_iges_record *record, const knurl_allocator *allocator,
                             kn_iges_piece *piece, kn_vec3 *point) {
    const double z = kn_iges_real(record);
    const kn_vec2 centre = take_vec2(record), start = take_vec2(record), end = take_vec2(record);
    KN_TRY(kn_iges_sound(work, record));
    const kn_vec2 from = {start.x - centre.x, start.y - centre.y}, to = {end.x - centre.x, end.y - centre.y};
    const double radius = hypot(from.x, from.y);
    *point = (kn_vec3){centre.x, centre.y, z};
    if (radius == 0)
        return KNURL_OK;
    piece->has_two_ends = from.x * to.y > from.y * to.x;
    piece->angles = arc_angles(from, to, work->file->resolution / radius);
    if (!isfinite(piece->angles.high))
        return kn_iges_blame(work, record->entity, KNURL_ERROR_NOT_FINITE);
    return kn_iges_blame(work, record->entity,
                         kn_curve_arc(allocator, (kn_vec3){centre.x, centre.y, z}, (kn_vec3){radius, 0, 0},
                                      (kn_vec3){0, radius, 0}, piece->angles, &piece->curve));
}

/* a x^2 + b x y + c y^2 + d x + e y + f = 0 in the plane at height z. */
typedef struct conic {
    double a, b, c, d, e, f, z;
    kn_vec3 start, end;
} conic;

/* The line whose points q make the conic's bilinear form of p and q zero; for p on the conic, its tangent. */
static kn_vec3 polar_line(const conic *k, kn_vec3 p) {
    return (kn_vec3){k->a * p.x + k->b / 2 * p.y + k->d / 2, k->b / 2 * p.x + k->c * p.y + k->e / 2,
                     k->d / 2 * p.x + k->e / 2 * p.y + k->f};
}

static double bilinear_form(const conic *k, kn_vec3 p, kn_vec3 q) {
    return kn_dot(polar_line(k, p), (kn_vec3){q.x, q.y, 1});
}

static knurl_status make_ellipse(const conic *k, const knurl_allocator *allocator, kn_iges_piece *piece) {
    const double determinant = 4 * k->a * k->c - k->b * k->b;
    const kn_vec3 centre = {(k->b * k->e - 2 * k->c * k->d) / determinant,
                            (k->b * k->d - 2 * k->a * k->e) / determinant, k->z};
    const double turn = k->b == 0 ? 0 : atan2(k->b, k->a - k->c) / 2, level = -bilinear_form(k, centre, centre);
    const kn_vec3 x = {cos(turn), sin(turn), 0}, y = {-x.y, x.x, 0};
    const double x_radius = sqrt(level / (k->a * x.x * x.x + k->b * x.x * x.y + k->c * x.y * x.y));
    const double y_radius = sqrt(level / (k->a * y.x * y.x + k->b * y.x * y.y + k->c * y.y * y.y));
    const kn_vec3 from = kn_sub(k->start, centre), to = kn_sub(k->end, centre);
    piece->angles = arc_angles((kn_vec2){kn_dot(from, x) / x_radius, kn_dot(from, y) / y_radius},
                               (kn_vec2){kn_dot(to, x) / x_radius, kn_dot(to, y) / y_radius}, 0);
    if (!isfinite(piece->angles.high))
        return KNURL_ERROR_DEGENERATE;
    return kn_curve_arc(allocator, centre, kn_scale(x, x_radius), kn_scale(y, y_radius), piece->angles, &piece->curve);
}

/* An arc of a parabola or hyperbola is one rational quadratic, whose middle point is where the end tangents meet. */
static knurl_status make_open_conic(const conic *k, const knurl_allocator *allocator, kn_iges_piece *piece) {
    const kn_vec3 meeting = kn_cross(polar_line(k, k->start), polar_line(k, k->end));
    const kn_vec3 middle = {meeting.x / meeting.z, meeting.y / meeting.z, k->z};
    const double weight = sqrt(-bilinear_form(k, k->start, k->end) / (2 * bilinear_form(k, middle, middle)));
    if (!(weight > 0 && isfinite(weight)))
        return KNURL_ERROR_DEGENERATE;
    KN_TRY(kn_curve_new(allocator, 2, 3, &piece->curve));
    for (uint32_t i = 0; i < 6; i++)
        piece->curve->basis.knots[i] = i < 3 ? 0 : 1;
    piece->curve->points[0] = kn_weighted(k->start, 1);
    piece->curve->points[1] = kn_weighted(middle, weight);
    piece->curve->points[2] = kn_weighted(k->end, 1);
    return KNURL_OK;
}

/* The parameter of a parabola is the coordinate across its axis, negated if that falls. */
static knurl_status make_parabola(const conic *k, const knurl_allocator *allocator, kn_iges_piece *piece) {
    KN_TRY(make_open_conic(k, allocator, piece));
    const bool along_x = fabs(k->a) > fabs(k->c);
    const double from = along_x ? k->start.x : k->start.y, to = along_x ? k->end.x : k->end.y;
    const kn_interval range = from < to ? (kn_interval){from, to} : (kn_interval){-from, -to};
    if (kn_interval_is_proper(range))
        kn_basis_rescale(&piece->curve->basis, range);
    return KNURL_OK;
}

/* That of a hyperbola is t in (a sec t, b tan t), or with x and y exchanged, negated if it falls. In homogeneous
 * coordinates this is the circle (cos t, sin t, 1) with its first and last exchanged. */
static knurl_status make_hyperbola(const conic *k, const knurl_allocator *allocator, kn_iges_piece *piece) {
    const kn_vec3 centre = {-k->d / (2 * k->a), -k->e / (2 * k->c), k->z};
    const double level = -bilinear_form(k, centre, centre);
    const kn_vec3 x = {sqrt(fabs(level / k->a)), 0, 0}, y = {0, sqrt(fabs(level / k->c)), 0};
    kn_vec3 real = level / k->a > 0 ? x : y, across = level / k->a > 0 ? y : x;
    const kn_vec3 from = kn_sub(k->start, centre), to = kn_sub(k->end, centre);
    real = kn_scale(real, kn_dot(from, real) < 0 ? -1 : 1);
    across = kn_scale(across, kn_dot(kn_sub(to, from), across) < 0 ? -1 : 1);
    const double square = kn_dot(across, across);
    piece->angles = (kn_interval){atan(kn_dot(from, across) / square), atan(kn_dot(to, across) / square)};
    if (!kn_interval_is_proper(piece->angles) || !(kn_dot(to, real) > 0))
        return KNURL_ERROR_DEGENERATE;
    KN_TRY(kn_curve_arc(allocator, (kn_vec3){0}, (kn_vec3){1, 0, 0}, (kn_vec3){0, 1, 0}, piece->angles, &piece->curve));
    for (kn_vec4 *p = piece->curve->points; p < piece->curve->points + piece->curve->basis.count; p++)
        *p = kn_weighted(kn_add_scaled(kn_add_scaled(centre, real, p->w / p->x), across, p->y / p->x), p->x);
    return KNURL_OK;
}

static knurl_status read_conic(kn_iges_work *work, kn_iges_record *record, const knurl_allocator *allocator,
                               kn_iges_piece *piece) {
    enum {
        PARABOLA_FORM = 3
    };
    const kn_vec3 square = kn_iges_point(record), rest = kn_iges_point(record);
    const double z = kn_iges_real(record);
    const kn_vec2 start = take_vec2(record), end = take_vec2(record);
    KN_TRY(kn_iges_sound(work, record));
    const conic k = {square.x, square.y, square.z, rest.x, rest.y, rest.z, z, {start.x, start.y, z}, {end.x, end.y, z}};
    const double noise = NO_TWIST * (fabs(k.a) + fabs(k.c));
    const bool parabolic = record->entity->form == PARABOLA_FORM || kn_min(fabs(k.a), fabs(k.c)) + fabs(k.b) <= noise;
    return kn_iges_blame(work, record->entity,
                         !parabolic && 4 * k.a * k.c > k.b * k.b ? make_ellipse(&k, allocator, piece)
                         : fabs(k.b) > noise                     ? make_open_conic(&k, allocator, piece)
                         : parabolic                             ? make_parabola(&k, allocator, piece)
                                                                 : make_hyperbola(&k, allocator, piece));
}

uint32_t kn_iges_copious_header(kn_iges_record *record, uint32_t *stride, double *z) {
    const int32_t layout = kn_iges_integer(record);
    *stride = layout == 1 ? 2 : layout == 2 ? 3 : 6;
    const uint32_t count = kn_iges_count(record, *stride);
    *z = layout == 1 ? kn_iges_real(record) : 0;
    return count;
}

kn_vec3 kn_iges_copious_point(kn_iges_record *record, uint32_t stride, double z) {
    if (stride == 2) {
        const kn_vec2 p = take_vec2(record);
        return (kn_vec3){p.x, p.y, z};
    }
    const kn_vec3 p = kn_iges_point(record);
    kn_iges_skip(record, stride - 3);
    return p;
}

static knurl_status read_polyline(kn_iges_work *work, kn_iges_record *record, const knurl_allocator *allocator,
                                  knurl_curve **curve, kn_vec3 *point) {
    enum {
        CLOSED_FORM = 63
    };
    uint32_t stride;
    double z;
    const uint32_t given = kn_iges_copious_header(record, &stride, &z);
    KN_TRY(kn_iges_sound(work, record));
    if (given == 1)
        *point = kn_iges_copious_point(record, stride, z);
    if (given < 2)
        return KNURL_OK;
    KN_TRY(kn_iges_within(work, record->entity, KN_LIMIT_CONTROL_POINTS, given));
    const kn_vec3 first = kn_iges_copious_point(record, stride, z);
    kn_iges_record ahead = *record;
    kn_iges_skip(&ahead, (size_t)stride * (given - 2));
    const bool left_open = kn_distance(first, kn_iges_copious_point(&ahead, stride, z)) > 0;
    const uint32_t count = given + (record->entity->form == CLOSED_FORM && left_open);
    KN_TRY(kn_curve_new(allocator, 1, count, curve));
    for (uint32_t i = 0; i < count; i++) {
        (*curve)->points[i] = kn_weighted(i > 0 && i < given ? kn_iges_copious_point(record, stride, z) : first, 1);
        (*curve)->basis.knots[i + 1] = i;
    }
    (*curve)->basis.knots[0] = 0;
    (*curve)->basis.knots[count + 1] = count - 1;
    return kn_iges_sound(work, record);
}

/* Where the entity has no length, leaves the piece without a curve and sets the point if there is one. */
static knurl_status read_piece(kn_iges_work *work, kn_iges_record *record, const knurl_allocator *allocator,
                               kn_iges_piece *piece, kn_vec3 *point) {
    switch (record->entity->type) {
    case KN_IGES_LINE: {
        const kn_vec3 from = kn_iges_point(record), to = kn_iges_point(record);
        KN_TRY(kn_iges_sound(work, record));
        return kn_iges_blame(work, record->entity, kn_curve_line(allocator, from, to, &piece->curve));
    }
    case KN_IGES_ARC:
        return read_arc(work, record, allocator, piece, point);
    case KN_IGES_CONIC:
        return read_conic(work, record, allocator, piece);
    case KN_IGES_COPIOUS:
        return read_polyline(work, record, allocator, &piece->curve, point);
    case KN_IGES_CUBIC_CURVE:
        return kn_iges_cubic_curve(work, record, allocator, &piece->curve);
    case KN_IGES_SPLINE_CURVE:
        return kn_iges_spline_curve(work, record, allocator, &piece->curve);
    case KN_IGES_OFFSET_CURVE: {
        knurl_curve *fitted;
        KN_TRY(kn_iges_enter(work, record->entity));
        KN_TRY(kn_iges_offset_curve(work, record, &fitted));
        work->depth--;
        return kn_curve_copy(allocator, fitted, &piece->curve);
    }
    case KN_IGES_POINT:
        *point = kn_iges_point(record);
        return KNURL_OK;
    default:
        return kn_iges_fail(work, record->entity, "it is used as a curve but is none");
    }
}

/* Of the pieces from `first` on: arcs of almost no length that were taken for whole turns. */
static void drop_stray_turns(kn_iges_work *work, kn_iges_pieces *pieces, size_t first) {
    kn_iges_piece *own = pieces->items + first;
    const size_t count = pieces->count - first;
    const knurl_curve *before = own[count - 1].curve, *start = own[0].curve;
    pieces->count = first;
    for (size_t i = 0; i < count; i++) {
        const kn_edge_use uses[3] = {{.curve = before},
                                     {.curve = own[i].curve, .has_two_ends = true},
                                     {.curve = i + 1 < count ? own[i + 1].curve : start}};
        if (own[i].has_two_ends && kn_is_stray_turn(uses, 3, 1) && kn_may_rescue(&work->space))
            continue;
        before = own[i].curve;
        pieces->items[pieces->count++] = own[i];
    }
}

/* The members of a composite, or the curve in space of a curve on a surface. */
static knurl_status add_members(kn_iges_work *work, kn_iges_record *record, const kn_matrix *matrix,
                                kn_iges_pieces *pieces) {
    uint32_t count = 1;
    if (record->entity->type == KN_IGES_COMPOSITE)
        count = kn_iges_count(record, 1);
    else
        kn_iges_skip(record, 3);
    KN_TRY(kn_iges_enter(work, record->entity));
    const size_t first = pieces->count;
    KN_TRY(KN_RESERVE(kn_iges_scratch(work), *pieces, first + count));
    for (uint32_t i = 0; i < count; i++) {
        const kn_iges_entity *member = kn_iges_required(record);
        KN_TRY(kn_iges_sound(work, record));
        KN_TRY(kn_iges_add_pieces(work, member, matrix, pieces));
    }
    work->depth--;
    if (count > 2 && pieces->count > first + 2)
        drop_stray_turns(work, pieces, first);
    return kn_iges_sound(work, record);
}

knurl_status kn_iges_add_pieces(kn_iges_work *work, const kn_iges_entity *entity, const kn_matrix *outer,
                                kn_iges_pieces *pieces) {
    kn_iges_record record;
    kn_matrix matrix;
    KN_TRY(kn_iges_open(work, entity, &record));
    KN_TRY(kn_iges_place(work, entity, outer, &matrix));
    if (entity->type == KN_IGES_COMPOSITE || entity->type == KN_IGES_CURVE_ON_SURFACE)
        return add_members(work, &record, &matrix, pieces);
    kn_iges_piece piece = {.edge = KNURL_NONE};
    kn_vec3 point = {NAN, 0, 0};
    KN_TRY(read_piece(work, &record, pieces->allocator, &piece, &point));
    if (!piece.curve) {
        pieces->has_point = !record.fault && !isnan(point.x);
        pieces->point = kn_transform_point(&matrix, point);
        return KNURL_OK;
    }
    const kn_matrix identity = kn_matrix_identity();
    const bool moved = !kn_iges_same_matrix(&matrix, &identity);
    if (moved)
        kn_curve_transform(piece.curve, &matrix);
    if (moved || entity->type != KN_IGES_SPLINE_CURVE)
        KN_TRY(kn_iges_blame(work, entity, kn_curve_check(piece.curve)));
    return KN_PUSH(kn_iges_scratch(work), *pieces, piece);
}
