/* Caps as the exact model has them: the points of a section plane that a solid encloses, which rays decide. */
#include "offscreen/verify/verify.h"
#include "query/pick/picker.h"
#include "query/pick/vicinity.h"

#include <float.h>

/* In tolerances: a little more than the shaders cut beyond a plane. */
static const double TIE = 0.12;

/* Of the rays from a point beside a gap in a solid: where so many disagree, it is neither inside nor outside. */
static const double DISSENT = 0.25;

typedef struct boundary_search {
    const kn_verifier *verifier;
    const kn_exact_object *object;
    uint32_t instance;
    kn_vec2 at;
    double least; /* Pixels. */
    kn_vec3 point;
} boundary_search;

static kn_vec4 plane_of(const kn_verifier *verifier, uint32_t index) {
    const double *plane = verifier->shot->setup.options.section_planes[index];
    return kn_add_scaled4((kn_vec4){0}, (kn_vec4){plane[0], plane[1], plane[2], plane[3]},
                          1 / kn_length(kn_vec3_from(plane)));
}

static double tied_height(const kn_verifier *verifier, kn_vec4 plane, kn_vec3 point) {
    const double pixel = kn_exact_pixel_size(verifier, kn_exact_project(verifier, point).distance);
    return kn_dot(kn_xyz(plane), point) + plane.w - TIE * verifier->tolerance * pixel;
}

bool kn_is_in_section(const kn_verifier *verifier, kn_vec3 point) {
    for (uint32_t p = 0; p < verifier->shot->setup.options.section_plane_count; p++)
        if (tied_height(verifier, plane_of(verifier, p), point) < 0)
            return true;
    return false;
}

static double distance_to_plane(const kn_verifier *verifier, kn_sight sight, kn_vec4 plane) {
    const double first = -(kn_dot(kn_xyz(plane), sight.origin) + plane.w) / kn_dot(kn_xyz(plane), sight.step);
    return first - tied_height(verifier, plane, kn_sight_at(sight, first)) / kn_dot(kn_xyz(plane), sight.step);
}

static bool find_solid(const kn_verifier *verifier, kn_exact_hit *hit) {
    for (size_t o = 0; o < verifier->objects.count; o++) {
        const kn_exact_object *object = hit->object = &verifier->objects.items[o];
        const kn_vec3 point = kn_transform_point(&object->from_world, hit->point);
        kn_walk walk;
        kn_walk_start(&walk, &object->picker->boxes, kn_squared_distance_to_box, &point);
        while ((hit->hit.instance = kn_walk_next(&walk, kn_squared_distance_to_box, &point, DBL_MIN)) != KNURL_NONE)
            if (kn_picker_shows(object->picker, hit->hit.instance) &&
                kn_object_shows_instance(object->object, hit->hit.instance) &&
                kn_picker_encloses(object->picker, hit->hit.instance, point))
                return true;
    }
    return false;
}

bool kn_exact_cap(const kn_verifier *verifier, kn_vec2 at, uint32_t plane, double distance, kn_exact_hit *hit) {
    const kn_sight sight = kn_exact_sight(verifier, at);
    const kn_vec4 cut = plane_of(verifier, plane);
    kn_exact_hit cap = {.hit = {.face = KNURL_NONE, .body = KNURL_NONE, .cap = true, .section_plane = plane},
                        .distance = distance_to_plane(verifier, sight, cut)};
    cap.point = kn_sight_at(sight, cap.distance);
    if (!(verifier->shot->setup.options.flags & KNURL_VIEW_CAPS) || !(cap.distance < distance) ||
        !kn_exact_is_kept(verifier, cap.point, 0) || !find_solid(verifier, &cap))
        return false;
    const double *m = cap.object->to_world.m;
    const kn_vec3 normal = kn_xyz(cut);
    kn_vec3_store(kn_unit((kn_vec3){-kn_dot(normal, kn_vec3_from(m)), -kn_dot(normal, kn_vec3_from(m + 4)),
                                    -kn_dot(normal, kn_vec3_from(m + 8))}),
                  cap.hit.normal);
    cap.hit.part = cap.object->model->instances.items[cap.hit.instance].part;
    *hit = cap;
    return true;
}

bool kn_is_cap_in_doubt(const kn_exact_hit *hit) {
    if (!hit->hit.cap)
        return false;
    const kn_vec3 point = kn_transform_point(&hit->object->from_world, hit->point);
    return kn_picker_enclosure(hit->object->picker, hit->hit.instance, point) <= 1 - DISSENT;
}

/* Of the points on the line of sight that the drawn depth allows, the one nearest to the plane, moved onto it. */
static bool foot_on_plane(const kn_verifier *verifier, uint32_t plane, kn_projected drawn, double reach,
                          kn_vec3 *foot) {
    const kn_sight sight = kn_exact_sight(verifier, drawn.at);
    const kn_vec4 cut = plane_of(verifier, plane);
    const double slack = 1.25 * kn_depth_slack(verifier, drawn.distance);
    const kn_vec3 point = kn_sight_at(
        sight, kn_clamp(distance_to_plane(verifier, sight, cut), drawn.distance - slack, drawn.distance + slack));
    const double height = tied_height(verifier, cut, point);
    *foot = kn_add_scaled(point, kn_xyz(cut), -height);
    return fabs(height) <= reach * kn_exact_pixel_size(verifier, drawn.distance);
}

static bool note_boundary(void *user, const kn_neighbour *neighbour) {
    boundary_search *self = user;
    const kn_vec3 point = kn_transform_point(&self->object->to_world, neighbour->point);
    const kn_projected exact = kn_exact_project(self->verifier, point);
    const double apart = kn_pixels_apart(exact.at, self->at);
    const double slack = kn_depth_slack(self->verifier, exact.distance);
    const bool wanted = self->instance == KNURL_NONE
                            ? kn_object_shows_instance(self->object->object, neighbour->instance)
                            : neighbour->instance == self->instance;
    if (wanted && apart < self->least && kn_exact_is_kept(self->verifier, point, -2 * slack)) {
        self->least = apart;
        self->point = point;
    }
    return false;
}

bool kn_nearest_on_cap(const kn_verifier *verifier, const kn_exact_object *object, uint32_t instance, uint32_t plane,
                       kn_projected drawn, double reach, kn_vec3 *point) {
    if (!foot_on_plane(verifier, plane, drawn, reach, point))
        return false;
    const kn_vec3 foot = kn_transform_point(&object->from_world, *point);
    if (instance != KNURL_NONE && kn_picker_encloses(object->picker, instance, foot))
        return true;
    const double radius =
        reach * kn_exact_pixel_size(verifier, drawn.distance) + 2 * kn_depth_slack(verifier, drawn.distance);
    boundary_search search = {verifier, object, instance, drawn.at, .least = HUGE_VAL};
    kn_vicinity vicinity = {
        .radius = radius * kn_matrix_stretch(&object->from_world), .accept = note_boundary, .user = &search};
    const kn_sight sight = kn_exact_sight(verifier, drawn.at);
    const double level = kn_exact_project(verifier, *point).distance, slack = kn_depth_slack(verifier, drawn.distance);
    vicinity.depth = kn_depth_axis(verifier, object);
    vicinity.ends[0] = kn_transform_point(&object->from_world, kn_sight_at(sight, level - slack));
    vicinity.ends[1] = kn_transform_point(&object->from_world, kn_sight_at(sight, level + slack));
    kn_picker_offer_faces(object->picker, &vicinity);
    vicinity.thorough = true;
    if (search.least > reach)
        kn_picker_offer_faces(object->picker, &vicinity);
    if (search.least > kn_min(reach, verifier->tolerance) && instance != KNURL_NONE &&
        kn_picker_enclosure(object->picker, instance, foot) >= DISSENT)
        return true;
    *point = search.point;
    return isfinite(search.least);
}

bool kn_is_beside_cap(const kn_verifier *verifier, kn_projected drawn) {
    const knurl_view_options *options = &verifier->shot->setup.options;
    const double reach = 2 * verifier->tolerance;
    const double room =
        reach * kn_exact_pixel_size(verifier, drawn.distance) + kn_depth_slack(verifier, drawn.distance);
    kn_exact_hit cap;
    for (uint32_t p = 0; (options->flags & KNURL_VIEW_CAPS) && p < options->section_plane_count; p++) {
        if (!foot_on_plane(verifier, p, drawn, reach, &cap.point) || !kn_exact_is_kept(verifier, cap.point, -room))
            continue;
        if (find_solid(verifier, &cap))
            return true;
        for (size_t o = 0; o < verifier->objects.count; o++)
            if (kn_nearest_on_cap(verifier, &verifier->objects.items[o], KNURL_NONE, p, drawn, reach, &cap.point) &&
                kn_pixels_apart(kn_exact_project(verifier, cap.point).at, drawn.at) <= reach)
                return true;
    }
    return false;
}
