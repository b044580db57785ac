/* Three levels of trees: instances in the model, faces and bodies in a part, facets in a face or triangles in a body.
 */
#ifndef KN_QUERY_PICK_PICKER_H
#define KN_QUERY_PICK_PICKER_H

#include "query/pick/face_tree.h"

#include <knurl/pick.h>

typedef struct kn_body_tree {
    kn_hierarchy boxes; /* Items are triangles, several to a leaf. */
    uint32_t *leaves;   /* For the first triangle of each leaf: its node. */
    uint64_t rim;       /* See kn_body_rim. */
} kn_body_tree;

typedef struct kn_part_tree {
    kn_hierarchy boxes; /* Items are the faces, and then the bodies. */
    size_t face_count;
    kn_face_tree *faces;
    kn_body_tree *bodies;
} kn_part_tree;

typedef struct kn_arranged {
    kn_matrix placement;
    bool hidden;
} kn_arranged;

struct knurl_picker {
    const knurl_model *model;
    knurl_allocator allocator;
    kn_arena arenas[KN_MAX_WORKERS];
    kn_hierarchy boxes; /* Items are instances. */
    kn_part_tree *parts;
    kn_arranged *instances;   /* NULL until it is first arranged. */
    KN_ARRAY(kn_vec4) planes; /* With unit normals. */
};

/* Part to model, as arranged. */
static inline const kn_matrix *kn_picker_placement(const knurl_picker *picker, uint32_t instance) {
    return picker->instances ? &picker->instances[instance].placement
                             : &picker->model->instances.items[instance].transform;
}

static inline bool kn_picker_shows(const knurl_picker *picker, uint32_t instance) {
    return kn_is_shown(picker->model, &picker->model->instances.items[instance].presentation) &&
           !(picker->instances && picker->instances[instance].hidden);
}

/* About the greatest coordinate in a box. */
static inline double kn_box_magnitude(const knurl_box *box) {
    return kn_box_is_empty(box) ? 0 : kn_length(kn_box_centre(box)) + kn_box_diagonal(box);
}

static inline double kn_picker_magnitude(const knurl_picker *picker) {
    const knurl_box box = kn_hierarchy_box(&picker->boxes);
    return kn_box_magnitude(&box);
}

/* Round the instance's faces and bodies, not tightly. */
knurl_box kn_picker_instance_box(const knurl_picker *picker, uint32_t instance);

/* Whether no section plane cuts the point away. */
bool kn_picker_keeps(const knurl_picker *picker, kn_vec3 point);

/* Whether a point of the model lies in a closed solid or mesh body of the instance. Section planes do not count. */
bool kn_picker_encloses(const knurl_picker *picker, uint32_t instance, kn_vec3 point);
/* The share of many rays that say so. It is 0 or 1 unless some of them leave through a gap between faces. */
double kn_picker_enclosure(const knurl_picker *picker, uint32_t instance, kn_vec3 point);

#endif
