/* Cracks: pixels that show the background, or something farther, although the exact model covers them and
 * everything within the tolerance of them. Rays decide. */
#include "offscreen/verify/verify.h"

enum {
    RING_RAYS = 24,
    BISECTIONS = 10,
    MOST_FACES_CROSSED = 4,
    AXIS_COUNT = 4
};

static const int32_t AXES[AXIS_COUNT][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};

/* Pixels. A sewn gap is sought at least this far, for rounding, and at most this far, for time. */
static const double NARROWEST_SEARCH = 1e-3;
static const double WIDEST_SEARCH = 32;

/* The question put to the rays around one pixel. */
typedef struct inquiry {
    const kn_verifier *verifier;
    double distance;    /* What lies nearer than this hides what the pixel shows. */
    double gap_search;  /* Pixels. */
    kn_exact_hit shown; /* As kn_suspect.face. */
    uint64_t rays;
} inquiry;

static kn_vec2 step_from(kn_vec2 at, kn_vec2 direction, double length) {
    return (kn_vec2){at.x + direction.x * length, at.y + direction.y * length};
}

static kn_vec2 midway(kn_vec2 a, kn_vec2 b) {
    return (kn_vec2){0.5 * (a.x + b.x), 0.5 * (a.y + b.y)};
}

/* On a steep face a ray beside the shown point meets that same stretch of the face much sooner, and hides nothing. */
static bool continues_shown_face(const inquiry *q, const kn_exact_hit *hit) {
    if (!q->shown.object || !kn_same_face(hit, &q->shown))
        return false;
    return kn_height_above(hit, q->shown.point) <= q->shown.distance - q->distance;
}

/* The device cuts triangles at its near and far planes, and those may lie a tolerance to either side of the face. */
static bool may_be_clipped(const kn_verifier *verifier, const kn_exact_hit *hit) {
    return !kn_is_in_depth_range(verifier, hit->point,
                                 verifier->tolerance * kn_exact_pixel_size(verifier, hit->distance));
}

static bool cast(inquiry *q, kn_vec2 at, kn_exact_hit *hit) {
    q->rays++;
    kn_exact_hit nearest;
    if (!kn_exact_cast(q->verifier, at, q->distance, &nearest) || continues_shown_face(q, &nearest) ||
        may_be_clipped(q->verifier, &nearest) || kn_is_cap_in_doubt(&nearest))
        return false;
    *hit = nearest;
    return true;
}

/* Moves a hit towards an open place, up to the rim of the opening. */
static void find_rim(inquiry *q, kn_vec2 open, kn_vec2 covered, kn_exact_hit *rim) {
    for (uint32_t i = 0; i < BISECTIONS; i++) {
        const kn_vec2 middle = midway(open, covered);
        if (cast(q, middle, rim))
            covered = middle;
        else
            open = middle;
    }
}

/* The gap that the model has sewn at a hit's nearest boundary, in world units; negative where that is open. */
static double sewn_gap(const kn_exact_hit *hit) {
    return kn_sewn_gap(hit->object, hit->hit.instance, kn_boundary_near(hit).coedge);
}

/* A gap is closed by its seal, whose edge may be the farther rim, or by a face that lies where that may lie. */
static bool stands_for_seal(const inquiry *q, const kn_exact_hit *rim, double gap) {
    return q->shown.object == rim->object && q->shown.hit.instance == rim->hit.instance &&
           kn_distance(q->shown.point, rim->point) <=
               gap + 2 * q->verifier->tolerance * kn_exact_pixel_size(q->verifier, rim->distance);
}

/* A seal is cut away with its own edge, which may lie as far from a rim as the gap is wide. */
static bool needs_seal(const inquiry *q, const kn_exact_hit *rim, double gap) {
    return !stands_for_seal(q, rim, gap) && kn_exact_is_kept(q->verifier, rim->point, gap);
}

/* Whether an open place lies between two rims that are no farther apart than the gap the model has sewn there. */
static bool in_sewn_gap(inquiry *q, kn_vec2 at) {
    for (uint32_t axis = 0; axis < AXIS_COUNT; axis++) {
        const kn_vec2 direction = {AXES[axis][0], AXES[axis][1]};
        const kn_vec2 ends[2] = {step_from(at, direction, q->gap_search), step_from(at, direction, -q->gap_search)};
        kn_exact_hit a;
        kn_exact_hit b;
        if (!cast(q, ends[0], &a) || !cast(q, ends[1], &b))
            continue;
        find_rim(q, at, ends[0], &a);
        find_rim(q, at, ends[1], &b);
        if (a.object != b.object || a.hit.instance != b.hit.instance)
            continue;
        const double gap = kn_min(sewn_gap(&a), sewn_gap(&b));
        const double resolution = kn_exact_pixel_size(q->verifier, a.distance) * q->gap_search / (1 << BISECTIONS);
        /* The axis crosses the gap at a slant. */
        if (gap >= 0 && kn_distance(a.point, b.point) <= 2 * gap + 8 * resolution)
            return needs_seal(q, &a, gap) && needs_seal(q, &b, gap);
    }
    return false;
}

static bool is_covered(inquiry *q, kn_vec2 at) {
    kn_exact_hit hit;
    return cast(q, at, &hit) || in_sewn_gap(q, at);
}

/* Whether the whole way from a hit to another place is covered. A slit can only lie where the face changes. */
static bool is_covered_up_to(inquiry *q, kn_vec2 from, kn_exact_hit face, kn_vec2 to) {
    kn_exact_hit last;
    if (!cast(q, to, &last))
        return in_sewn_gap(q, to);
    for (uint32_t crossed = 0; crossed < MOST_FACES_CROSSED && !kn_same_face(&face, &last); crossed++) {
        kn_vec2 beyond = to;
        kn_exact_hit next = last;
        for (uint32_t i = 0; i < BISECTIONS; i++) {
            const kn_vec2 middle = midway(from, beyond);
            kn_exact_hit hit;
            if (!cast(q, middle, &hit))
                return in_sewn_gap(q, middle);
            if (kn_same_face(&hit, &face)) {
                from = middle;
            } else {
                beyond = middle;
                next = hit;
            }
        }
        from = beyond;
        face = next;
    }
    return true;
}

/* A slot or a hole within one face may be narrower than the ring's rays are apart. */
static bool is_covered_past_boundary(inquiry *q, kn_vec2 centre, const kn_exact_hit *hit, double reach) {
    const kn_boundary_point nearest = kn_boundary_near(hit);
    if (isinf(nearest.distance))
        return true;
    const kn_vec2 at = kn_exact_project(q->verifier, kn_transform_point(&hit->object->to_world, nearest.point)).at;
    const double apart = kn_pixels_apart(at, centre);
    if (!(apart > 0 && apart <= reach))
        return true;
    return is_covered(q, step_from(at, (kn_vec2){at.x - centre.x, at.y - centre.y}, NARROWEST_SEARCH / apart));
}

/* Steps of 7 reach every direction, and the far side of the ring early. */
static kn_vec2 on_ring(kn_vec2 centre, double reach, uint32_t index) {
    const double angle = 2 * KN_PI * (7 * index % RING_RAYS) / RING_RAYS;
    return step_from(centre, (kn_vec2){cos(angle), sin(angle)}, reach);
}

/* `hit` is NULL when the centre lies in a sewn gap. */
static bool is_covered_around(inquiry *q, kn_vec2 centre, const kn_exact_hit *hit, double reach) {
    for (uint32_t i = 0; i < RING_RAYS; i++) {
        const kn_vec2 at = on_ring(centre, reach, i);
        if (!(hit ? is_covered_up_to(q, centre, *hit, at) : is_covered(q, at)))
            return false;
    }
    return !hit || is_covered_past_boundary(q, centre, hit, reach);
}

static bool is_gap_of_sheet(void *context, kn_vec2 at) {
    inquiry *q = context;
    kn_exact_hit hit;
    return !cast(q, at, &hit) && in_sewn_gap(q, at);
}

/* Where only overlapping outlines cover a pixel's surroundings, each of them may lie a tolerance to either side, and
 * the pixel may rightly look between them. */
static bool is_under_one_sheet(inquiry *q, kn_vec2 centre, double reach) {
    const kn_sheet_search search = {q->verifier, q->distance, &q->rays, is_gap_of_sheet, q};
    kn_exact_layers layers;
    kn_exact_list_layers(q->verifier, centre, q->distance, &layers);
    for (uint32_t l = 0; l < layers.count; l++) {
        uint32_t reached = 0;
        while (reached < RING_RAYS &&
               kn_sheet_reaches(&search, layers.hits[l], centre, on_ring(centre, reach, reached)))
            reached++;
        if (reached == RING_RAYS)
            return true;
    }
    return layers.count == KN_MOST_LAYERS;
}

double kn_shown_distance(const kn_verifier *verifier, int64_t x, int64_t y) {
    const kn_shot *shot = verifier->shot;
    if (x < 0 || y < 0 || x >= shot->width || y >= shot->height)
        return HUGE_VAL;
    const double distance = verifier->shown[y * shot->width + x].exact.distance;
    return distance > 0 ? distance : HUGE_VAL;
}

double kn_nearest_drawn_around(const kn_verifier *verifier, kn_vec2 at) {
    double nearest = HUGE_VAL;
    for (int64_t i = 0; i < 4; i++)
        nearest = kn_min(nearest, kn_shown_distance(verifier, (int64_t)floor(at.x - 0.5) + i % 2,
                                                    (int64_t)floor(at.y - 0.5) + i / 2));
    return nearest;
}

/* Spares most of an outline the search for a sewn gap. */
static bool drawn_on_opposite_sides(const inquiry *q, int64_t x, int64_t y) {
    const int64_t reach = (int64_t)ceil(q->gap_search + q->verifier->tolerance);
    for (uint32_t axis = 0; axis < AXIS_COUNT; axis++) {
        const int64_t dx = AXES[axis][0] * reach;
        const int64_t dy = AXES[axis][1] * reach;
        if (kn_shown_distance(q->verifier, x + dx, y + dy) < q->distance &&
            kn_shown_distance(q->verifier, x - dx, y - dy) < q->distance)
            return true;
    }
    return false;
}

static bool is_crack(inquiry *q, const kn_suspect *suspect) {
    const kn_verifier *verifier = q->verifier;
    const kn_shown *shown = &suspect->shown;
    const kn_vec2 centre = suspect->centre;
    kn_exact_hit hit;
    const bool covered = cast(q, centre, &hit);
    if (!covered && isinf(suspect->neighbour))
        return false;
    const double pixel = kn_exact_pixel_size(verifier, covered ? hit.distance : suspect->neighbour);
    q->gap_search = kn_clamp(2 * verifier->widest_gap / pixel, NARROWEST_SEARCH, WIDEST_SEARCH);
    if (!covered && !(drawn_on_opposite_sides(q, (int64_t)centre.x, (int64_t)centre.y) && in_sewn_gap(q, centre)))
        return false;
    /* A pixel is right if the point that it shows is in plain sight. */
    if (!isinf(shown->exact.distance) && !is_covered(q, shown->exact.at))
        return false;
    /* A centre that lies in a sewn gap has no sheet to start from, and the seal must cover it. */
    return is_covered_around(q, centre, covered ? &hit : NULL, shown->reach) &&
           (!suspect->beside_outline || !covered || is_under_one_sheet(q, centre, shown->reach));
}

bool kn_is_crack(const kn_verifier *verifier, const kn_suspect *suspect, uint64_t *rays) {
    const double distance = suspect->shown.exact.distance;
    inquiry q = {.verifier = verifier,
                 .distance = isinf(distance) ? distance : distance - kn_depth_slack(verifier, distance),
                 .shown = suspect->face};
    const bool crack = is_crack(&q, suspect);
    *rays += q.rays;
    return crack;
}
