/* The scene in double precision: its points, and rays through it. */
#include "base/status.h"
#include "offscreen/verify/verify.h"
#include "query/pick/picker.h"

static double widest_gap_of_part(const kn_part *part) {
    double widest = 0;
    for (size_t f = 0; f < part->faces.count; f++) {
        const kn_face *face = &part->faces.items[f];
        for (uint32_t l = 0; l < face->loop_count; l++)
            for (uint32_t c = 0; c < face->loops[l].count; c++)
                widest = kn_max(face->loops[l].coedges[c].gap, widest);
    }
    return widest;
}

static double widest_gap(const knurl_model *model) {
    double gap = 0;
    double stretch = 0;
    for (size_t i = 0; i < model->parts.count; i++)
        gap = kn_max(widest_gap_of_part(&model->parts.items[i]), gap);
    for (size_t i = 0; i < model->instances.count; i++)
        stretch = kn_max(kn_matrix_stretch(&model->instances.items[i].transform), stretch);
    return gap * stretch;
}

static knurl_status find_model(const kn_verifier *verifier, const knurl_object *object, kn_exact_models *models,
                               kn_exact_model *found) {
    const knurl_model *model = knurl_baked_model(kn_object_baked(object));
    const knurl_object *mover = kn_object_has_moved(object) ? object : NULL;
    for (size_t i = 0; i < models->count; i++) {
        *found = models->items[i];
        if (found->model == model && found->mover == mover)
            return KNURL_OK;
    }
    *found = (kn_exact_model){.model = model, .mover = mover, .widest_gap = widest_gap(model)};
    KN_TRY(KN_RESERVE(verifier->allocator, *models, models->count + 1));
    KN_TRY(knurl_picker_create(model, verifier->tasks, &found->picker));
    models->items[models->count++] = *found;
    return KNURL_OK;
}

static knurl_status follow_moves(const kn_verifier *verifier, kn_exact_model *known) {
    kn_matrix *moves = KN_NEW_RAW(verifier->allocator, kn_matrix, known->model->instances.count);
    if (!moves)
        return KNURL_ERROR_OUT_OF_MEMORY;
    double stretch = 0;
    for (uint32_t i = 0; i < known->model->instances.count; i++) {
        moves[i] = kn_object_move(known->mover, i);
        stretch = kn_max(stretch, kn_matrix_stretch(&moves[i]));
    }
    known->widest_gap *= stretch;
    const knurl_status status = knurl_picker_arrange(known->picker, &(knurl_arrangement){.transforms = moves->m});
    kn_release(verifier->allocator, moves);
    return status;
}

static knurl_status add_object(kn_verifier *verifier, const knurl_object *object, kn_exact_models *models) {
    kn_exact_model known;
    KN_TRY(find_model(verifier, object, models, &known));
    if (known.mover)
        KN_TRY(follow_moves(verifier, &known));
    kn_exact_object exact = {.object = object,
                             .model = known.model,
                             .picker = known.picker,
                             .to_world = kn_matrix_from(kn_object_desc(object)->transform)};
    if (!kn_matrix_invert_affine(&exact.to_world, &exact.from_world))
        return KNURL_ERROR_DEGENERATE;
    verifier->widest_gap = kn_max(known.widest_gap * kn_matrix_stretch(&exact.to_world), verifier->widest_gap);
    return KN_PUSH(verifier->allocator, verifier->objects, exact);
}

knurl_status kn_exact_open(kn_verifier *verifier, const knurl_renderer *renderer, kn_exact_models *models) {
    for (size_t i = 0; kn_renderer_object(renderer, i); i++)
        if (!kn_object_desc(kn_renderer_object(renderer, i))->hidden)
            KN_TRY(add_object(verifier, kn_renderer_object(renderer, i), models));
    return KNURL_OK;
}

void kn_exact_models_free(const knurl_allocator *allocator, kn_exact_models *models) {
    for (size_t i = 0; i < models->count; i++)
        knurl_picker_destroy(models->items[i].picker);
    kn_release(allocator, models->items);
    *models = (kn_exact_models){0};
}

const kn_exact_object *kn_exact_find(const kn_verifier *verifier, const knurl_object *object) {
    for (size_t i = 0; i < verifier->objects.count; i++)
        if (verifier->objects.items[i].object == object)
            return &verifier->objects.items[i];
    return NULL;
}

kn_vec3 kn_depth_axis(const kn_verifier *verifier, const kn_exact_object *object) {
    const kn_matrix to_eye = kn_matrix_multiply(&verifier->projection.view, &object->to_world);
    return (kn_vec3){to_eye.m[2], to_eye.m[6], to_eye.m[10]};
}

double kn_sewn_gap(const kn_exact_object *object, uint32_t instance, const kn_coedge *coedge) {
    const uint32_t free_boundary = KN_COEDGE_DRAWN;
    if (!coedge || coedge->flags == free_boundary)
        return -1;
    return coedge->gap * kn_matrix_stretch(kn_picker_placement(object->picker, instance)) *
           kn_matrix_stretch(&object->to_world);
}

bool kn_same_face(const kn_exact_hit *a, const kn_exact_hit *b) {
    return a->object == b->object && a->hit.instance == b->hit.instance && a->hit.face == b->hit.face &&
           a->hit.body == b->hit.body && (!a->hit.cap || a->hit.section_plane == b->hit.section_plane);
}

kn_boundary_point kn_boundary_near(const kn_exact_hit *hit) {
    if (hit->hit.face == KNURL_NONE)
        return (kn_boundary_point){.distance = HUGE_VAL};
    return kn_picker_nearest_boundary(hit->object->picker, hit->hit.instance, hit->hit.face,
                                      (kn_vec2){hit->hit.uv[0], hit->hit.uv[1]});
}

double kn_height_above(const kn_exact_hit *hit, kn_vec3 point) {
    const kn_vec3 apart = kn_transform_vector(&hit->object->from_world, kn_sub(point, hit->point));
    return fabs(kn_dot(apart, kn_vec3_from(hit->hit.normal))) * kn_matrix_stretch(&hit->object->to_world);
}

typedef struct hit_filter {
    const kn_verifier *verifier;
    const kn_exact_object *object;
    kn_exact_layers *layers; /* If set, hits are noted here and the ray goes on. */
} hit_filter;

static bool is_drawn(void *user, const knurl_hit *hit) {
    const hit_filter *filter = user;
    const kn_vec3 point = kn_transform_point(&filter->object->to_world, kn_vec3_from(hit->point));
    if (!kn_object_shows_instance(filter->object->object, hit->instance) ||
        !kn_exact_is_kept(filter->verifier, point, 0) || kn_is_in_section(filter->verifier, point))
        return false;
    if (filter->layers && filter->layers->count < KN_MOST_LAYERS)
        filter->layers->hits[filter->layers->count++] =
            (kn_exact_hit){filter->object, *hit, point, kn_exact_project(filter->verifier, point).distance};
    return !filter->layers;
}

static bool cast(const kn_verifier *verifier, kn_vec2 at, double distance, kn_exact_layers *layers,
                 kn_exact_hit *nearest) {
    const kn_sight sight = kn_exact_sight(verifier, at);
    bool found = false;
    for (size_t i = 0; i < verifier->objects.count && distance > 0; i++) {
        const kn_exact_object *object = &verifier->objects.items[i];
        const kn_vec3 direction = kn_transform_vector(&object->from_world, sight.step);
        knurl_ray local;
        kn_vec3_store(kn_transform_point(&object->from_world, sight.origin), local.origin);
        kn_vec3_store(direction, local.direction);
        hit_filter filter = {verifier, object, layers};
        const knurl_pick_options options = {
            .max_distance = isinf(distance) ? 0 : distance * kn_length(direction), .filter = is_drawn, .user = &filter};
        knurl_hit hit;
        if (knurl_pick(object->picker, &local, &options, &hit) != KNURL_OK || hit.instance == KNURL_NONE)
            continue;
        distance = hit.distance / kn_length(direction);
        *nearest =
            (kn_exact_hit){object, hit, kn_transform_point(&object->to_world, kn_vec3_from(hit.point)), distance};
        found = true;
    }
    for (uint32_t p = 0; p < verifier->shot->setup.options.section_plane_count; p++) {
        if (!kn_exact_cap(verifier, at, p, distance, nearest))
            continue;
        if (layers && layers->count < KN_MOST_LAYERS)
            layers->hits[layers->count++] = *nearest;
        distance = layers ? distance : nearest->distance;
        found = true;
    }
    return found;
}

bool kn_exact_cast(const kn_verifier *verifier, kn_vec2 at, double distance, kn_exact_hit *nearest) {
    return cast(verifier, at, distance, NULL, nearest);
}

void kn_exact_list_layers(const kn_verifier *verifier, kn_vec2 at, double distance, kn_exact_layers *layers) {
    kn_exact_hit none;
    layers->count = 0;
    cast(verifier, at, distance, layers, &none);
}

static double parameter_within(kn_interval range, double fraction) {
    const double t = range.low + kn_max(0, fraction) * (range.high - range.low);
    return t >= range.high ? nextafter(range.high, range.low) : t;
}

kn_vec2 kn_exact_parameters(const kn_probe_patch *patch, kn_vec2 fraction) {
    return (kn_vec2){parameter_within(patch->range[0], fraction.x), parameter_within(patch->range[1], fraction.y)};
}

kn_vec3 kn_exact_point(const kn_probe_patch *patch, kn_vec2 uv) {
    const kn_part *part = &patch->model->parts.items[patch->part];
    if (patch->role == KN_ROLE_SURFACE || patch->role == KN_ROLE_SEAL)
        return kn_surface_point(part->faces.items[patch->item].surface, uv.x, uv.y);
    if (patch->role == KN_ROLE_BODY) {
        kn_vec3 corners[3];
        kn_body_corners(&part->bodies.items[patch->item], patch->triangle, corners);
        const double scale = 1 / kn_max(uv.x + uv.y, 1);
        return kn_add_scaled(kn_add_scaled(corners[0], kn_sub(corners[1], corners[0]), scale * uv.x),
                             kn_sub(corners[2], corners[0]), scale * uv.y);
    }
    const kn_wire *wire = &part->wires.items[patch->item];
    return wire->curve ? kn_curve_point(wire->curve, uv.x) : wire->point;
}
