/* Holding a captured frame against the original NURBS. docs/verifying.md defines the measures. */
#ifndef KN_OFFSCREEN_VERIFY_VERIFY_H
#define KN_OFFSCREEN_VERIFY_VERIFY_H

#include "offscreen/capture.h"
#include "query/pick/boundary.h"

/* What is kept of a model from one view to the next. */
typedef struct kn_exact_model {
    const knurl_model *model;
    const knurl_object *mover; /* The object whose moved instances the picker follows, or NULL. */
    knurl_picker *picker;
    double widest_gap; /* Of those that it has sewn. */
} kn_exact_model;

typedef KN_ARRAY(kn_exact_model) kn_exact_models;

/* One visible object, as the CPU sees it. */
typedef struct kn_exact_object {
    const knurl_object *object;
    const knurl_model *model;
    const knurl_picker *picker;
    kn_matrix to_world, from_world;
} kn_exact_object;

typedef struct kn_projection {
    kn_matrix view, from_eye; /* The eye's units are the world's. */
    kn_matrix to_clip;        /* From the eye. */
    VkViewport viewport;
    double gain;           /* Pixels for a unit of length at w = 1. */
    double least_resolved; /* Depth is no finer at any distance than at this one. */
} kn_projection;

/* A line of sight, in the world. One step is one unit of distance along the view direction. */
typedef struct kn_sight {
    kn_vec3 origin, step;
} kn_sight;

/* A world point in the image. */
typedef struct kn_projected {
    kn_vec2 at;      /* Pixels. */
    double distance; /* Along the view direction. */
} kn_projected;

/* What the check of one pixel leaves for the check of coverage. */
typedef struct kn_shown {
    kn_projected exact; /* Of the point that it shows; the distance is HUGE_VAL for the background. */
    float reach;        /* Pixels that this point may lie from the pixel's centre. */
    bool is_wire;
} kn_shown;

/* What is found against a pixel. A sample's bit is that of the first, shifted by its number. */
typedef enum kn_finding {
    KN_FOUND_STRAY = 1 << 0,
    KN_FOUND_CRACK = 1 << 4,
    KN_FOUND_UNSTEADY = 1 << 8,
    KN_ANY_STRAY = 15 * KN_FOUND_STRAY,
    KN_ANY_CRACK = 15 * KN_FOUND_CRACK
} kn_finding;

/* The state of one view's checks. */
typedef struct kn_verifier {
    const knurl_allocator *allocator;
    const knurl_tasks *tasks;
    const kn_shot *shot;
    double tolerance;
    kn_projection projection;
    KN_ARRAY(kn_exact_object) objects;
    double widest_gap; /* Of those that their models have sewn, in world units. */
    kn_capture capture;
    kn_shown *shown;
    uint16_t *findings; /* kn_finding, for each pixel. */
    uint8_t *heat_map;
    knurl_verify_report report;
} kn_verifier;

typedef struct kn_exact_hit {
    const kn_exact_object *object;
    knurl_hit hit;
    kn_vec3 point; /* In the world. */
    double distance;
} kn_exact_hit;

/* ---- The projection. Any threads at once. ---- */

bool kn_nearer_is_greater(const double projection[16]);
knurl_status kn_projection_init(kn_projection *self, const kn_shot *shot, const VkViewport *viewport);

kn_projected kn_exact_project(const kn_verifier *verifier, kn_vec3 point);
kn_sight kn_exact_sight(const kn_verifier *verifier, kn_vec2 at);

static inline kn_vec3 kn_sight_at(kn_sight sight, double distance) {
    return kn_add_scaled(sight.origin, sight.step, distance);
}

/* The distance along the view direction for a value of the depth buffer. */
double kn_drawn_distance(const kn_verifier *verifier, const VkViewport *drawn_with, kn_vec2 at, double depth);

/* World units across one pixel at that distance. */
double kn_exact_pixel_size(const kn_verifier *verifier, double distance);

/* How much nearer than a point another must be to hide it for certain. */
double kn_depth_slack(const kn_verifier *verifier, double distance);

/* Whether a place lies within both the viewport and the image, by `margin` pixels. */
bool kn_is_in_viewport(const kn_verifier *verifier, kn_vec2 at, double margin);

/* Whether a world point lies between the near and far planes, by `margin`; and on the kept side of the sections too. */
bool kn_is_in_depth_range(const kn_verifier *verifier, kn_vec3 point, double margin);
bool kn_exact_is_kept(const kn_verifier *verifier, kn_vec3 point, double margin);

/* ---- The exact scene. Once it is open, any threads at once. ---- */

/* Fills `objects`, and adds to `models` those that are new. */
knurl_status kn_exact_open(kn_verifier *verifier, const knurl_renderer *renderer, kn_exact_models *models);
void kn_exact_models_free(const knurl_allocator *allocator, kn_exact_models *models);

const kn_exact_object *kn_exact_find(const kn_verifier *verifier, const knurl_object *object);

/* The normal of the image's plane, in an object's model. */
kn_vec3 kn_depth_axis(const kn_verifier *verifier, const kn_exact_object *object);

/* The gap that the model has sewn at a coedge, in world units; negative for NULL, and where the boundary is open. */
double kn_sewn_gap(const kn_exact_object *object, uint32_t instance, const kn_coedge *coedge);

/* The nearest face that the ray through a place in the image meets before `distance`. */
bool kn_exact_cast(const kn_verifier *verifier, kn_vec2 at, double distance, kn_exact_hit *nearest);

bool kn_same_face(const kn_exact_hit *a, const kn_exact_hit *b);
kn_boundary_point kn_boundary_near(const kn_exact_hit *hit);

/* How far a world point lies from the tangent plane at a hit. */
double kn_height_above(const kn_exact_hit *hit, kn_vec3 point);

enum {
    KN_MOST_LAYERS = 32
};

typedef struct kn_exact_layers {
    kn_exact_hit hits[KN_MOST_LAYERS]; /* In no order. */
    uint32_t count;
} kn_exact_layers;

/* Every surface that the same ray meets before `distance`, or as many as fit. */
void kn_exact_list_layers(const kn_verifier *verifier, kn_vec2 at, double distance, kn_exact_layers *layers);

/* The patch's parameters, held to its own side of a knot at which the surface may have a crease or a break. */
kn_vec2 kn_exact_parameters(const kn_probe_patch *patch, kn_vec2 fraction);

/* The face's, curve's or point's own point, in the part's coordinates. */
kn_vec3 kn_exact_point(const kn_probe_patch *patch, kn_vec2 uv);

/* ---- Caps. Any threads at once, once the scene is open. ---- */

/* Whether a world point lies so near a section plane that it is cut away with the faces that lie in that plane. */
bool kn_is_in_section(const kn_verifier *verifier, kn_vec3 point);

/* Where the ray through a place meets a cap of one plane before `distance`; false if the view has none there. */
bool kn_exact_cap(const kn_verifier *verifier, kn_vec2 at, uint32_t plane, double distance, kn_exact_hit *hit);

/* Whether a hit is on a cap, and so near a gap between faces that the solid may as well not hold it. */
bool kn_is_cap_in_doubt(const kn_exact_hit *hit);

/* The exact point, in the world, of one instance's cap that is nearest to where a pixel of it was drawn. False if there
 * is none within some `reach` pixels. For the instance KNURL_NONE only the rims of all caps count. */
bool kn_nearest_on_cap(const kn_verifier *verifier, const kn_exact_object *object, uint32_t instance, uint32_t plane,
                       kn_projected drawn, double reach, kn_vec3 *point);

/* Whether some cap, or its seal, may be drawn there. */
bool kn_is_beside_cap(const kn_verifier *verifier, kn_projected drawn);

/* ---- Cracks. Any threads at once, when `shown` is filled. ---- */

/* A pixel's centre, or a sample, that may show something farther than it should. */
typedef struct kn_suspect {
    kn_vec2 centre;
    kn_shown shown;
    kn_exact_hit face;   /* Its object is NULL unless it shows a face, a body or a seal, which names no face. */
    double neighbour;    /* The distance of something nearer that is drawn beside it, or HUGE_VAL. */
    bool beside_outline; /* It may look between two outlines. */
} kn_suspect;

typedef struct kn_sheet_search {
    const kn_verifier *verifier;
    double distance; /* What lies beyond does not count. */
    uint64_t *rays;
    bool (*is_sewn_gap)(void *context, kn_vec2 at);
    void *context;
} kn_sheet_search;

/* Whether the sheet of sewn faces that the ray through `centre` meets at `start` goes on to under `end`, along the
 * diameter through both. Also true where that is too intricate to tell, so that doubt never excuses a crack. */
bool kn_sheet_reaches(const kn_sheet_search *search, kn_exact_hit start, kn_vec2 centre, kn_vec2 end);

/* Adds the rays that it casts to `rays`. */
bool kn_is_crack(const kn_verifier *verifier, const kn_suspect *suspect, uint64_t *rays);

/* Of what a pixel shows; HUGE_VAL for the background, for a pixel that has failed, and outside the image. */
double kn_shown_distance(const kn_verifier *verifier, int64_t x, int64_t y);

/* The least of those for the four pixel centres round a place. */
double kn_nearest_drawn_around(const kn_verifier *verifier, kn_vec2 at);

/* ---- Curves and points, in pixels: how far they reach from their middle, and how much nearer they are drawn. ---- */

double kn_wire_allowance(const kn_verifier *verifier, bool is_point);
double kn_wire_lift(const kn_verifier *verifier, bool is_point);

/* ---- The checks. Each fills its fields of the report. ---- */

knurl_status kn_verify_vertices(kn_verifier *verifier);
/* Also fills `shown` and the heat map, which the rest need. */
knurl_status kn_verify_pixels(kn_verifier *verifier);
knurl_status kn_verify_coverage(kn_verifier *verifier);
void kn_verify_wire_coverage(const kn_verifier *verifier);
/* Adds to the findings. `depths` is what a kn_sample_pass read back. */
knurl_status kn_verify_samples(kn_verifier *verifier, const float *depths, uint32_t samples);

/* What one pixel of the present capture shows. */
typedef struct kn_reading {
    const kn_exact_object *object; /* NULL for the background, and for what cannot have been drawn. */
    uint32_t instance, item;
    kn_probe_role role;
    kn_vec2 at;    /* Where its exact point projects. */
    double excess; /* Pixels past its limit. */
} kn_reading;

kn_reading kn_read_pixel(const kn_verifier *verifier, size_t pixel);

/* Paints a pixel of the heat map as a crack; cracks are counted from there. */
void kn_mark_crack(const kn_verifier *verifier, size_t pixel);
void kn_mark_excess(const kn_verifier *verifier, size_t pixel);
void kn_mark_unsteady(const kn_verifier *verifier, size_t pixel);
bool kn_is_marked(const kn_verifier *verifier, size_t pixel);

static inline double kn_pixels_apart(kn_vec2 a, kn_vec2 b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* An error that is not a number counts as infinite. */
static inline double kn_worse(double worst, double error) {
    return isnan(error) ? HUGE_VAL : kn_max(worst, error);
}

#endif
