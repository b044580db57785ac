/* The points of a model that lie near a short segment, for telling whether a drawn point has an exact one beside it. */
#ifndef KN_QUERY_PICK_VICINITY_H
#define KN_QUERY_PICK_VICINITY_H

#include "model/model.h"

#include <knurl/pick.h>

typedef struct kn_neighbour {
    uint32_t instance;
    uint32_t face, body;     /* KNURL_NONE unless it lies on one. */
    const kn_coedge *coedge; /* If it lies on one. */
    const kn_wire *wire;     /* Likewise. */
    kn_vec3 point, normal;   /* In the model's coordinates. The normal has any length, and is zero on a wire. */
} kn_neighbour;

typedef struct kn_vicinity {
    kn_vec3 ends[2]; /* In the model's coordinates. */
    double radius;
    kn_vec3 depth; /* Distances from the segment are made least in the planes across this, which it must cross. */
    bool (*accept)(void *user, const kn_neighbour *neighbour); /* True ends the search. */
    void *user;
    bool thorough; /* Slower, for a face that folds back on itself, or has a crease that runs along the segment. */
} kn_vicinity;

/* These offer, in no order, the locally nearest points within the radius of what is shown, and say whether one was
 * accepted. Any threads at once. The second has no tree to go by, and looks at every wire. */
bool kn_picker_offer_faces(const knurl_picker *picker, const kn_vicinity *vicinity);
bool kn_picker_offer_wires(const knurl_picker *picker, const kn_vicinity *vicinity);

/* The point of a face's coedge that is nearest to another, both in the part's coordinates. Unlike
 * kn_picker_nearest_boundary, it does not ask whether the coedge bounds anything. */
kn_vec3 kn_coedge_nearest(const kn_face *face, const kn_coedge *coedge, kn_vec3 point);

#endif
