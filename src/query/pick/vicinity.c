#include "query/pick/vicinity.h"

#include "nurbs/basis.h"
#include "query/pick/picker.h"
#include "topology/region/search.h"

enum {
    PIECE_STEPS = 4, /* A monotone piece on a nearly flat facet has few dips. */
    SPAN_STEPS = 8,
    TARGETS = 3,         /* The segment's ends and its middle. */
    THOROUGH_STARTS = 4, /* Each way. */
    NEWTON_STEPS = 64
};

/* Of a facet: a step of Newton's method that changes nothing worth having. */
static const double SETTLED = 1e-12;
/* The same, of a squared distance. */
static const double NO_GAIN = 1e-9;
static const double LEAST_DAMPING = 1e-7, DAMPING_STEP = 6;

typedef struct search {
    const knurl_picker *picker;
    const kn_vicinity *vicinity;
    const kn_matrix *transform; /* NULL while the instances are walked. */
    kn_neighbour place;
    const knurl_surface *surface;
    const kn_piece *piece;
    kn_interval span;
    kn_vec3 goal[2]; /* What a nearest point is sought to. */
} search;

static kn_vec3 along(const kn_vec3 ends[2], double share) {
    return kn_add_scaled(ends[0], kn_sub(ends[1], ends[0]), share);
}

static kn_vec3 nearest_on_segment(const kn_vec3 ends[2], kn_vec3 point) {
    const kn_vec3 step = kn_sub(ends[1], ends[0]);
    const double squared = kn_dot(step, step);
    return along(ends, squared > 0 ? kn_clamp(kn_dot(kn_sub(point, ends[0]), step) / squared, 0, 1) : 0);
}

/* The share of the goal that lies level with a point; 0 if the goal is a point. */
static double share_beside(const search *self, kn_vec3 point) {
    const double length = kn_dot(kn_sub(self->goal[1], self->goal[0]), self->vicinity->depth);
    return length != 0 ? kn_dot(kn_sub(point, self->goal[0]), self->vicinity->depth) / length : 0;
}

/* A step, as a segment's goal sees it: its part in the plane across the depth, and that in depth if it counts. */
static kn_vec3 seen_from_goal(const search *self, kn_vec3 step, bool with_depth) {
    const kn_vec3 line = kn_sub(self->goal[1], self->goal[0]), depth = self->vicinity->depth;
    if (kn_dot(line, depth) == 0)
        return step;
    const kn_vec3 aside = kn_add_scaled(step, line, -kn_dot(step, depth) / kn_dot(line, depth));
    return with_depth ? kn_add_scaled(aside, depth, kn_dot(step, depth) / kn_dot(depth, depth)) : aside;
}

static kn_vec3 way_to_goal(const search *self, kn_vec3 point) {
    return seen_from_goal(self, kn_sub(along(self->goal, kn_clamp(share_beside(self, point), 0, 1)), point), true);
}

static double cost_of_point(const search *self, kn_vec3 point) {
    const kn_vec3 arm = way_to_goal(self, point);
    return kn_dot(arm, arm);
}

static double squared_distance(const kn_vec3 ends[2], kn_vec3 point) {
    const kn_vec3 arm = kn_sub(point, nearest_on_segment(ends, point));
    return kn_dot(arm, arm);
}

/* First the whole segment, then each target. The distance to a point is the smoother, and so is found more surely. */
static bool set_goal(search *self, uint32_t round) {
    for (uint32_t end = 0; end < 2; end++)
        self->goal[end] = along(self->vicinity->ends, round == 0 ? end : (round - 1.0) / (TARGETS - 1));
    return round <= TARGETS;
}

static bool offer(search *self, kn_vec3 point) {
    self->place.point = point;
    return squared_distance(self->vicinity->ends, point) <= self->vicinity->radius * self->vicinity->radius &&
           self->vicinity->accept(self->vicinity->user, &self->place);
}

/* The share of the segment at which it comes within the radius of a box, along each axis; or HUGE_VAL. */
static double reach_of_box(const void *context, const knurl_box *box) {
    const search *self = context;
    if (kn_box_is_empty(box))
        return HUGE_VAL;
    const knurl_box placed = self->transform ? kn_transform_box(self->transform, box) : *box;
    double from[3], to[3], first = 0, last = 1;
    kn_vec3_store(self->vicinity->ends[0], from);
    kn_vec3_store(self->vicinity->ends[1], to);
    for (uint32_t k = 0; k < 3; k++) {
        const double below = placed.low[k] - self->vicinity->radius - from[k], step = to[k] - from[k];
        const double above = placed.high[k] + self->vicinity->radius - from[k];
        if (step == 0 && (below > 0 || above < 0))
            return HUGE_VAL;
        first = step == 0 ? first : kn_max(first, (step > 0 ? below : above) / step);
        last = step == 0 ? last : kn_min(last, (step > 0 ? above : below) / step);
    }
    return first <= last ? first : HUGE_VAL;
}

static uint32_t next_item(const search *self, kn_walk *walk) {
    return kn_walk_next(walk, reach_of_box, self, HUGE_VAL);
}

static bool offer_on_face(search *self, kn_vec2 uv) {
    kn_vec3 d[3];
    kn_surface_derivatives(self->surface, uv.x, uv.y, 1, d);
    self->place.normal =
        kn_cross(kn_transform_vector(self->transform, d[1]), kn_transform_vector(self->transform, d[2]));
    return offer(self, kn_transform_point(self->transform, d[0]));
}

static kn_vec3 placed_point(const search *self, kn_vec2 uv) {
    return kn_transform_point(self->transform, kn_surface_point(self->surface, uv.x, uv.y));
}

/* The weights of two directions that together come nearest to an arm. One alone serves where they span no plane. */
static kn_vec2 resolve(kn_vec3 arm, kn_vec3 a, kn_vec3 b) {
    const kn_vec3 normal = kn_cross(a, b);
    const double area = kn_dot(normal, normal), aa = kn_dot(a, a), bb = kn_dot(b, b);
    if (area > SETTLED * aa * bb)
        return (kn_vec2){kn_dot(kn_cross(arm, b), normal) / area, kn_dot(kn_cross(a, arm), normal) / area};
    return aa > bb ? (kn_vec2){kn_dot(arm, a) / aa, 0} : (kn_vec2){0, bb > 0 ? kn_dot(arm, b) / bb : 0};
}

static double held_within(kn_interval range, double t) {
    return kn_clamp(t, range.low, nextafter(range.high, range.low));
}

/* A place in a cell, with the way from it to the goal and its derivatives as the goal sees them. */
typedef struct foothold {
    kn_vec2 uv;
    kn_vec3 arm, du, dv;
} foothold;

static foothold stand_at(const search *self, kn_vec2 uv) {
    kn_vec3 d[3];
    kn_surface_derivatives(self->surface, uv.x, uv.y, 1, d);
    const kn_vec3 point = kn_transform_point(self->transform, d[0]);
    const double share = share_beside(self, point);
    for (uint32_t k = 1; k < 3; k++)
        d[k] = seen_from_goal(self, kn_transform_vector(self->transform, d[k]), share <= 0 || share >= 1);
    return (foothold){uv, way_to_goal(self, point), d[1], d[2]};
}

/* Gauss and Newton's step, with Marquardt's damping. A parameter that a side of the cell stops leaves the rest of the
 * way to the other. */
static kn_vec2 step_in_cell(const foothold *at, const kn_interval range[2], double damping) {
    const double uu = kn_dot(at->du, at->du) * (1 + damping), vv = kn_dot(at->dv, at->dv) * (1 + damping);
    const double uv = kn_dot(at->du, at->dv), area = uu * vv - uv * uv;
    const kn_vec2 pull = {kn_dot(at->arm, at->du), kn_dot(at->arm, at->dv)};
    const kn_vec2 step = damping > 0 && area > 0
                             ? (kn_vec2){(vv * pull.x - uv * pull.y) / area, (uu * pull.y - uv * pull.x) / area}
                             : resolve(at->arm, at->du, at->dv);
    kn_vec2 next = {held_within(range[0], at->uv.x + step.x), held_within(range[1], at->uv.y + step.y)};
    const bool stopped[2] = {next.x != at->uv.x + step.x, next.y != at->uv.y + step.y};
    if (stopped[0] && vv > 0)
        next.y = held_within(range[1], at->uv.y + (pull.y - uv * (next.x - at->uv.x)) / vv);
    if (stopped[1] && uu > 0)
        next.x = held_within(range[0], at->uv.x + (pull.x - uv * (next.y - at->uv.y)) / uu);
    return next;
}

/* Only steps that come nearer are taken. Undamped, they leap to and fro across a cusp, where du and dv are parallel. */
static kn_vec2 foot_in_cell(const search *self, const kn_interval range[2], kn_vec2 start) {
    foothold at = stand_at(self, (kn_vec2){kn_interval_at(range[0], start.x), kn_interval_at(range[1], start.y)});
    double damping = 0;
    for (uint32_t i = 0; i < NEWTON_STEPS; i++) {
        const kn_vec2 uv = step_in_cell(&at, range, damping);
        if (fabs(uv.x - at.uv.x) <= SETTLED * kn_interval_length(range[0]) &&
            fabs(uv.y - at.uv.y) <= SETTLED * kn_interval_length(range[1]))
            break;
        const foothold next = stand_at(self, uv);
        const double gain = kn_dot(at.arm, at.arm) - kn_dot(next.arm, next.arm);
        if (fabs(gain) <= NO_GAIN * kn_dot(at.arm, at.arm))
            break;
        at = gain > 0 ? next : at;
        damping = gain > 0 ? damping / DAMPING_STEP : kn_max(damping * DAMPING_STEP, LEAST_DAMPING);
    }
    return at.uv;
}

static double cost_of_piece(const void *context, double share) {
    const search *self = context;
    return cost_of_point(self, placed_point(self, kn_piece_point(self->piece, share)));
}

static bool search_facet(search *self, const kn_face_tree *tree, const kn_facet *facet) {
    self->place.coedge = NULL;
    const uint32_t grid = self->vicinity->thorough ? THOROUGH_STARTS : 1;
    for (uint32_t i = 0; i < grid * grid && facet->points; i++) {
        const uint32_t column = i % grid, row = i / grid;
        for (uint32_t round = self->vicinity->thorough ? 0 : 1; set_goal(self, round); round++) {
            const kn_vec2 uv =
                foot_in_cell(self, facet->cell.range, (kn_vec2){(column + 0.5) / grid, (row + 0.5) / grid});
            if (kn_face_tree_contains(tree, uv) && offer_on_face(self, uv))
                return true;
        }
    }
    for (uint32_t i = 0; i < facet->cell.piece_count; i++) {
        self->piece = &facet->cell.pieces[i];
        self->place.coedge = self->piece->coedge;
        for (uint32_t round = 0; set_goal(self, round); round++) {
            const kn_vec2 uv = kn_piece_point(self->piece, kn_minimise(cost_of_piece, self, PIECE_STEPS).share);
            /* Pieces that lie on each other outside the face bound nothing. */
            if ((kn_face_tree_contains(tree, uv) || kn_face_tree_contains(tree, kn_piece_point(self->piece, 0.5))) &&
                offer_on_face(self, uv))
                return true;
        }
    }
    return false;
}

static bool search_face(search *self, const kn_face_tree *tree) {
    kn_walk walk;
    kn_walk_start(&walk, &tree->boxes, reach_of_box, self);
    for (uint32_t facet; (facet = next_item(self, &walk)) != KNURL_NONE;)
        if (search_facet(self, tree, &tree->facets[facet]))
            return true;
    return false;
}

static bool search_triangle(search *self, const kn_mesh_body *body, uint32_t triangle) {
    kn_vec3 corners[4];
    kn_body_corners(body, triangle, corners);
    for (uint32_t k = 0; k < 3; k++)
        corners[k] = kn_transform_point(self->transform, corners[k]);
    corners[3] = corners[0];
    const kn_vec3 a = kn_sub(corners[1], corners[0]), b = kn_sub(corners[2], corners[0]);
    self->place.normal = kn_cross(a, b);
    for (uint32_t i = 0; i < TARGETS; i++) {
        const kn_vec3 target = along(self->vicinity->ends, i / (TARGETS - 1.0));
        const kn_vec2 weights = resolve(kn_sub(target, corners[0]), a, b);
        if (weights.x >= 0 && weights.y >= 0 && weights.x + weights.y <= 1 &&
            offer(self, kn_add_scaled(kn_add_scaled(corners[0], a, weights.x), b, weights.y)))
            return true;
        for (uint32_t k = 0; k < 3; k++)
            if (offer(self, nearest_on_segment(corners + k, target)))
                return true;
    }
    return false;
}

static bool search_body(search *self, const kn_mesh_body *body, const kn_body_tree *tree) {
    kn_walk walk;
    kn_walk_start(&walk, &tree->boxes, reach_of_box, self);
    for (uint32_t first; (first = next_item(self, &walk)) != KNURL_NONE;) {
        const kn_box_node *leaf = &tree->boxes.nodes[tree->leaves[first]];
        for (uint32_t i = 0; i < leaf->count; i++)
            if (search_triangle(self, body, tree->boxes.order[leaf->first + i]))
                return true;
    }
    return false;
}

static bool search_item(search *self, uint32_t part_index, uint32_t item) {
    const knurl_model *model = self->picker->model;
    const kn_part *part = &model->parts.items[part_index];
    const kn_part_tree *tree = &self->picker->parts[part_index];
    self->place = (kn_neighbour){.instance = self->place.instance, .face = KNURL_NONE, .body = KNURL_NONE};
    if (item < part->faces.count) {
        self->place.face = item;
        self->surface = part->faces.items[item].surface;
        return kn_is_shown(model, &part->faces.items[item].presentation) && search_face(self, &tree->faces[item]);
    }
    self->place.body = item - (uint32_t)part->faces.count;
    const kn_mesh_body *body = &part->bodies.items[self->place.body];
    return kn_is_shown(model, &body->presentation) && search_body(self, body, &tree->bodies[self->place.body]);
}

/* False for a hidden one. */
static bool enter_instance(search *self, uint32_t instance) {
    self->transform = kn_picker_placement(self->picker, instance);
    self->place = (kn_neighbour){.instance = instance, .face = KNURL_NONE, .body = KNURL_NONE};
    return kn_picker_shows(self->picker, instance);
}

static bool search_instance(search self, uint32_t instance) {
    const uint32_t part = self.picker->model->instances.items[instance].part;
    if (!enter_instance(&self, instance))
        return false;
    kn_walk walk;
    kn_walk_start(&walk, &self.picker->parts[part].boxes, reach_of_box, &self);
    for (uint32_t item; (item = next_item(&self, &walk)) != KNURL_NONE;)
        if (search_item(&self, part, item))
            return true;
    return false;
}

bool kn_picker_offer_faces(const knurl_picker *picker, const kn_vicinity *vicinity) {
    const search self = {.picker = picker, .vicinity = vicinity};
    kn_walk walk;
    kn_walk_start(&walk, &picker->boxes, reach_of_box, &self);
    for (uint32_t instance; (instance = next_item(&self, &walk)) != KNURL_NONE;)
        if (search_instance(self, instance))
            return true;
    return false;
}

static kn_vec3 point_of_span(const search *self, double share) {
    const double t = held_within(self->span, kn_interval_at(self->span, share));
    return kn_transform_point(self->transform, kn_curve_point(self->place.wire->curve, t));
}

static double cost_of_span(const void *context, double share) {
    const search *self = context;
    return cost_of_point(self, point_of_span(self, share));
}

static bool span_may_be_near(const search *self, const knurl_curve *curve, uint32_t span) {
    knurl_box box = kn_box_empty();
    for (uint32_t i = span - curve->basis.degree; i <= span; i++)
        kn_box_add(&box, kn_unweighted(curve->points[i]));
    return reach_of_box(self, &box) < HUGE_VAL;
}

static bool search_wire(search *self, const kn_wire *wire) {
    self->place.wire = wire;
    if (!wire->curve)
        return offer(self, kn_transform_point(self->transform, wire->point));
    const kn_basis *basis = &wire->curve->basis;
    for (uint32_t span = basis->degree; span < basis->count; span++) {
        self->span = (kn_interval){basis->knots[span], basis->knots[span + 1]};
        if (self->span.high <= self->span.low || !span_may_be_near(self, wire->curve, span))
            continue;
        for (uint32_t round = 0; set_goal(self, round); round++)
            if (offer(self, point_of_span(self, kn_minimise(cost_of_span, self, SPAN_STEPS).share)))
                return true;
    }
    return false;
}

bool kn_picker_offer_wires(const knurl_picker *picker, const kn_vicinity *vicinity) {
    const knurl_model *model = picker->model;
    search self = {.picker = picker, .vicinity = vicinity};
    for (uint32_t instance = 0; instance < model->instances.count; instance++) {
        const kn_part *part = &model->parts.items[model->instances.items[instance].part];
        if (!enter_instance(&self, instance))
            continue;
        for (size_t i = 0; i < part->wires.count; i++)
            if (kn_is_shown(model, &part->wires.items[i].presentation) && search_wire(&self, &part->wires.items[i]))
                return true;
    }
    return false;
}

typedef struct coedge_search {
    const knurl_surface *surface;
    const knurl_curve *curve;
    kn_interval span;
    kn_vec3 from;
} coedge_search;

static kn_vec3 point_of_coedge(const coedge_search *self, double share) {
    const kn_vec3 uv = kn_curve_point(self->curve, held_within(self->span, kn_interval_at(self->span, share)));
    return kn_surface_point(self->surface, uv.x, uv.y);
}

static double cost_of_coedge(const void *context, double share) {
    const kn_vec3 arm = kn_sub(point_of_coedge(context, share), ((const coedge_search *)context)->from);
    return kn_dot(arm, arm);
}

kn_vec3 kn_coedge_nearest(const kn_face *face, const kn_coedge *coedge, kn_vec3 point) {
    const kn_basis *basis = &coedge->curve->basis;
    coedge_search self = {.surface = face->surface, .curve = coedge->curve, .from = point};
    kn_vec3 nearest = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (uint32_t span = basis->degree; span < basis->count; span++) {
        self.span = (kn_interval){basis->knots[span], basis->knots[span + 1]};
        if (self.span.high <= self.span.low)
            continue;
        const kn_vec3 found = point_of_coedge(&self, kn_minimise(cost_of_coedge, &self, SPAN_STEPS).share);
        nearest = kn_distance(found, point) < kn_distance(nearest, point) ? found : nearest;
    }
    return nearest;
}
