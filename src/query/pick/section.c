/* Picking under section planes: the stretch of a ray that they keep, and the caps on the solids that they cut. */
#include "query/pick/ray.h"

#include "nurbs/basis.h"

/* Along no axis or diagonal, so that they do not follow a part's symmetries into its edges. Three, for a vote. */
static const kn_vec3 PROBES[] = {{0.7137, 0.4409, 0.5441}, {-0.5237, 0.8011, -0.2897}, {0.3313, -0.4783, -0.8133}};

/* Of the model's magnitude: a ray is cut this much deeper, so that a face in the plane is cut away as in the picture.
 */
static const double TIE = 1e-8;

/* A point in a plane is kept, however it is rounded. */
static double height_above(const kn_vec4 *plane, kn_vec3 point, double magnitude) {
    return plane->x * point.x + plane->y * point.y + plane->z * point.z + plane->w +
           KN_ROUNDING * (magnitude + kn_length(point) + fabs(plane->w));
}

bool kn_picker_keeps(const knurl_picker *picker, kn_vec3 point) {
    for (size_t i = 0; i < picker->planes.count; i++)
        if (height_above(&picker->planes.items[i], point, kn_picker_magnitude(picker)) < 0)
            return false;
    return true;
}

uint32_t kn_clip_ray(const knurl_picker *picker, kn_vec3 origin, kn_vec3 direction, kn_interval *range) {
    uint32_t entry = KNURL_NONE;
    for (uint32_t i = 0; i < picker->planes.count; i++) {
        const kn_vec4 *plane = &picker->planes.items[i];
        const double height =
            height_above(plane, origin, kn_picker_magnitude(picker)) - TIE * kn_picker_magnitude(picker);
        const double rise = kn_dot((kn_vec3){plane->x, plane->y, plane->z}, direction);
        if (rise > 0 && -height / rise > range->low) {
            range->low = -height / rise;
            entry = i;
        } else if (rise < 0) {
            range->high = kn_min(-height / rise, range->high);
        } else if (rise == 0 && height < 0) {
            range->high = -HUGE_VAL;
        }
    }
    return entry;
}

typedef struct crossings {
    const knurl_picker *picker;
    kn_vec3 direction;
    uint32_t count;
    int32_t exits; /* Less the entries. */
    bool doubtful; /* A face may bound a void, or its sense means nothing. */
} crossings;

static bool is_whole(const knurl_model *model, const kn_part *part, uint32_t solid) {
    for (size_t f = 0; !model->shows_hidden && part->unhidden.faces != part->all.faces && f < part->faces.count; f++)
        if (part->faces.items[f].solid == solid && part->faces.items[f].presentation.hidden)
            return false;
    return true;
}

static bool bodies_close(const knurl_picker *picker, uint32_t part, uint32_t body) {
    const kn_part *owner = &picker->model->parts.items[part];
    const kn_body_tree *trees = picker->parts[part].bodies;
    uint64_t rims = 0;
    for (size_t b = 0; trees[body].rim != 0 && b < owner->bodies.count; b++)
        rims += kn_is_shown(picker->model, &owner->bodies.items[b].presentation) ? trees[b].rim : 0;
    return rims == 0;
}

static bool count_crossing(void *user, const knurl_hit *hit) {
    crossings *self = user;
    const knurl_model *model = self->picker->model;
    const kn_part *part = &model->parts.items[hit->part];
    const kn_face *face = kn_model_face(model, hit->part, hit->face);
    if (face ? (face->solid != 0 || (part->closed && part->solid_count == 0)) && is_whole(model, part, face->solid)
             : bodies_close(self->picker, hit->part, hit->body)) {
        self->count++;
        self->exits += kn_dot(kn_vec3_from(hit->normal), self->direction) > 0 ? 1 : -1;
        self->doubtful |= face && (!face->declared_closed || face->inward != face->reversed);
    }
    return false;
}

/* Parity alone would take the overlap of two solids of one part for a void. */
static bool ray_starts_inside(const knurl_picker *picker, uint32_t instance, kn_vec3 point, kn_vec3 direction) {
    crossings found = {.picker = picker, .direction = direction};
    kn_cross_instance(picker, instance, point, direction, count_crossing, &found);
    return found.count % 2 == 1 || (found.exits > 0 && !found.doubtful);
}

bool kn_picker_encloses(const knurl_picker *picker, uint32_t instance, kn_vec3 point) {
    const knurl_box box = kn_picker_instance_box(picker, instance);
    uint32_t votes[2] = {0, 0};
    for (size_t i = 0; votes[0] < 2 && votes[1] < 2 && kn_box_distance_squared(&box, point) == 0; i++)
        votes[ray_starts_inside(picker, instance, point, kn_unit(PROBES[i]))]++;
    return votes[1] == 2;
}

double kn_picker_enclosure(const knurl_picker *picker, uint32_t instance, kn_vec3 point) {
    enum {
        RAYS = 32
    };
    const double golden_angle = KN_PI * (3 - sqrt(5));
    uint32_t inside = 0;
    for (uint32_t i = 0; i < RAYS; i++) {
        const double z = 1 - (2 * i + 1.0) / RAYS, radius = sqrt(1 - z * z), angle = golden_angle * (i + 0.5);
        inside += ray_starts_inside(picker, instance, point, (kn_vec3){radius * cos(angle), radius * sin(angle), z});
    }
    return (double)inside / RAYS;
}

bool kn_find_cap(const knurl_picker *picker, const knurl_pick_options *options, kn_vec3 point, kn_vec3 direction,
                 double distance, uint32_t plane, knurl_hit *hit) {
    const kn_vec4 cut = picker->planes.items[plane];
    const double beyond = height_above(&cut, point, 0) / kn_dot((kn_vec3){cut.x, cut.y, cut.z}, direction);
    knurl_hit cap = {.face = KNURL_NONE,
                     .normal = {-cut.x, -cut.y, -cut.z},
                     .distance = distance - beyond,
                     .body = KNURL_NONE,
                     .triangle = KNURL_NONE,
                     .section_plane = plane,
                     .cap = true};
    kn_vec3_store(kn_add_scaled(point, direction, -beyond), cap.point);
    kn_walk walk;
    kn_walk_start(&walk, &picker->boxes, kn_squared_distance_to_box, &point);
    while ((cap.instance = kn_walk_next(&walk, kn_squared_distance_to_box, &point, DBL_MIN)) != KNURL_NONE) {
        cap.part = picker->model->instances.items[cap.instance].part;
        if (kn_picker_shows(picker, cap.instance) && kn_picker_encloses(picker, cap.instance, point) &&
            (!options->filter || options->filter(options->user, &cap))) {
            *hit = cap;
            return true;
        }
    }
    return false;
}
