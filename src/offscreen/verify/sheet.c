/* Following a sheet of sewn faces along a line in the image, across its edges and round its folds. However such a
 * sheet is drawn, it stays whole; so if it leads from one side of a pixel to the other, nothing may show through.
 * Faces that merely touch, cross or overlap promise nothing of the kind. */
#include "offscreen/verify/verify.h"

enum {
    MOST_RAYS = 2000,
    MOST_FOLDS = 16
};

/* Of the way from the centre to the end: how closely an edge or a fold is found. */
static const double FINEST_STEP = 1.0 / (1 << 16);

/* In depth slacks: how far apart the two sides of a smooth fold may be, one finest step from it. */
static const double FOLD_DEPTH = 4;

/* In depth slacks and in its gaps: how far from an edge a hit beside it may be, on a face that is seen at a slant. More
 * would take any point of a face under a pixel wide for one of its rim. */
static const double AT_RIM = 1.0 / 32, GAP_REACH = 32;

typedef struct walk {
    const kn_sheet_search *search;
    kn_vec2 centre, end;
    double place;   /* 0 at the centre, 1 at the end, -1 opposite it. */
    double heading; /* 1 or -1. */
    kn_exact_hit hit;
    uint32_t rays;
    bool in_doubt;
} walk;

typedef bool (*relation)(const walk *self, const kn_exact_hit *other);

static kn_vec2 in_image(const walk *self, double place) {
    return (kn_vec2){self->centre.x + place * (self->end.x - self->centre.x),
                     self->centre.y + place * (self->end.y - self->centre.y)};
}

static double slack_of(const walk *self) {
    return kn_depth_slack(self->search->verifier, self->hit.distance);
}

static bool faces_eye(const walk *self, const kn_exact_hit *hit) {
    const kn_vec3 sight = kn_exact_sight(self->search->verifier, in_image(self, self->place)).step;
    return kn_dot(kn_transform_vector(&hit->object->from_world, sight), kn_vec3_from(hit->hit.normal)) < 0;
}

static bool continues_face(const walk *self, const kn_exact_hit *other) {
    return kn_same_face(&self->hit, other) && faces_eye(self, &self->hit) == faces_eye(self, other) &&
           kn_max(kn_height_above(&self->hit, other->point), kn_height_above(other, self->hit.point)) <=
               slack_of(self) / 2;
}

typedef struct rim {
    double gap;      /* Negative unless the hit lies at a sewn edge. */
    uint32_t across; /* The face there, or KNURL_NONE at a T-junction and towards another part. */
} rim;

static rim rim_at(const walk *self, const kn_exact_hit *hit) {
    const kn_boundary_point nearest = kn_boundary_near(hit);
    const double gap = kn_sewn_gap(hit->object, hit->hit.instance, nearest.coedge);
    const double reach = gap + kn_min(slack_of(self), GAP_REACH * gap + AT_RIM * slack_of(self));
    if (gap < 0 || nearest.distance * kn_matrix_stretch(&hit->object->to_world) > reach)
        return (rim){-1, KNURL_NONE};
    if (nearest.coedge->edge == KNURL_NONE)
        return (rim){gap, KNURL_NONE};
    const uint32_t *faces = hit->object->model->parts.items[hit->hit.part].edges.items[nearest.coedge->edge].faces;
    return (rim){gap, faces[faces[0] == hit->hit.face]};
}

static bool same_instance(const kn_exact_hit *a, const kn_exact_hit *b) {
    return a->object == b->object && a->hit.instance == b->hit.instance;
}

static bool shares_edge(const walk *self, const kn_exact_hit *other) {
    if (other->object != self->hit.object)
        return false;
    const rim own = rim_at(self, &self->hit), theirs = rim_at(self, other);
    const bool named =
        same_instance(&self->hit, other) && (own.across == other->hit.face || theirs.across == self->hit.hit.face);
    return own.gap >= 0 && theirs.gap >= 0 && (named || (own.across == KNURL_NONE && theirs.across == KNURL_NONE)) &&
           kn_distance(self->hit.point, other->point) <= 2 * kn_max(own.gap, theirs.gap) + FOLD_DEPTH * slack_of(self);
}

/* No ray meets a wall that is seen exactly edge-on, but the faces at its top and its foot both name it. */
static bool lies_beyond(const walk *self, const kn_exact_hit *other) {
    if (shares_edge(self, other))
        return true;
    if (!same_instance(&self->hit, other) || kn_same_face(&self->hit, other))
        return false;
    const uint32_t wall = rim_at(self, &self->hit).across;
    return wall != KNURL_NONE && wall == rim_at(self, other).across;
}

static bool folds_back(const walk *self, const kn_exact_hit *other) {
    if (!kn_same_face(&self->hit, other))
        return shares_edge(self, other);
    return faces_eye(self, &self->hit) != faces_eye(self, other) &&
           fabs(other->distance - self->hit.distance) <= FOLD_DEPTH * slack_of(self);
}

/* Moves to a place, if some surface there is so related to the present one; onto the nearest in depth of several. */
static bool move(walk *self, double place, relation related) {
    kn_exact_layers layers;
    kn_exact_list_layers(self->search->verifier, in_image(self, place), self->search->distance, &layers);
    self->in_doubt |= ++self->rays >= MOST_RAYS || layers.count == KN_MOST_LAYERS;
    const kn_exact_hit *best = NULL;
    for (const kn_exact_hit *hit = layers.hits; hit < layers.hits + layers.count; hit++)
        if ((!best || fabs(hit->distance - self->hit.distance) < fabs(best->distance - self->hit.distance)) &&
            related(self, hit))
            best = hit;
    if (!best)
        return false;
    self->hit = *best;
    self->place = place;
    return true;
}

static double ahead(const walk *self, double step) {
    return kn_clamp(self->place + self->heading * step, -1, 1);
}

/* To the end of the diameter, or else to where the face ends or folds. */
static bool follow_face(walk *self) {
    double step = 1;
    while (self->place != self->heading && step >= FINEST_STEP && !self->in_doubt)
        step = move(self, ahead(self, step), continues_face) ? kn_min(2 * step, 1) : step / 2;
    return self->place == self->heading;
}

static bool cross_gap(walk *self) {
    const double gap = rim_at(self, &self->hit).gap / kn_exact_pixel_size(self->search->verifier, self->hit.distance);
    const double widest = kn_min(2 * gap / kn_pixels_apart(self->centre, self->end), 2);
    for (uint32_t doublings = 2; ldexp(FINEST_STEP, (int)doublings - 1) < widest; doublings++)
        if (move(self, ahead(self, ldexp(FINEST_STEP, (int)doublings)), shares_edge))
            return true;
    if (gap <= 0 || !self->search->is_sewn_gap(self->search->context, in_image(self, self->heading)))
        return false;
    self->place = self->heading;
    return true;
}

static bool follow_sheet(walk *self) {
    for (uint32_t folds = 0; !follow_face(self) && !self->in_doubt;) {
        if (move(self, ahead(self, 2 * FINEST_STEP), lies_beyond))
            continue;
        /* Faces that overlap within their gap look like a fold, so the way on is tried first. */
        if (cross_gap(self))
            continue;
        if (!move(self, self->place, folds_back))
            return self->in_doubt;
        self->heading = -self->heading;
        if (++folds == MOST_FOLDS) /* It goes round and round within the diameter. */
            return self->in_doubt;
    }
    return self->in_doubt || self->heading > 0;
}

bool kn_sheet_reaches(const kn_sheet_search *search, kn_exact_hit start, kn_vec2 centre, kn_vec2 end) {
    walk self = {.search = search, .centre = centre, .end = end, .heading = 1, .hit = start};
    const bool reaches = follow_sheet(&self);
    *search->rays += self.rays;
    return reaches;
}
