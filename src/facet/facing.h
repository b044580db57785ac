/* Whether a triangle of a solid may show its outside, once the rasterizer has rounded its corners. */
#ifndef KN_FACET_FACING_H
#define KN_FACET_FACING_H

#include "base/vector.h"

/* Of its length: a triangle that is thinner only closes a joint, and may face any way. */
#define KN_JOINT_SLIVER 1e-5

/* Positive at an eye that sees the triangle's outside; all zero for a triangle that has no inside. */
typedef struct kn_facet_plane {
    float x, y, z, w;
} kn_facet_plane;

/* Its normal is as long as the triangle is wide, so that its height at an eye is the least width that the eye sees. */
static inline kn_facet_plane kn_facet_plane_of(kn_vec3 a, kn_vec3 b, kn_vec3 c) {
    const kn_vec3 across = kn_cross(kn_sub(b, a), kn_sub(c, a));
    const double length = kn_max(kn_distance(a, b), kn_max(kn_distance(b, c), kn_distance(c, a)));
    const kn_vec3 normal = kn_scale(across, kn_length(across) > KN_JOINT_SLIVER * length * length ? 1 / length : 0);
    return (kn_facet_plane){(float)normal.x, (float)normal.y, (float)normal.z, (float)-kn_dot(normal, a)};
}

/* A box of homogeneous eyes, each scaled to lie a unit from the triangles. */
typedef struct kn_facet_eyes {
    float middle[4], spread[4];
    /* Rounding may turn over a triangle that looks narrower than this. It then covers samples that no other does. */
    float turning_width;
} kn_facet_eyes;

static inline bool kn_may_face(const kn_facet_eyes *eyes, kn_facet_plane p) {
    const float *eye = eyes->middle, *spread = eyes->spread;
    return p.x * eye[0] + p.y * eye[1] + p.z * eye[2] + p.w * eye[3] + fabsf(p.x) * spread[0] + fabsf(p.y) * spread[1] +
               fabsf(p.z) * spread[2] + fabsf(p.w) * spread[3] >=
           -eyes->turning_width;
}

/* For a grid of that step: a corner and the side across from it may each move by half a diagonal. */
static inline float kn_turning_width(double step) {
    return (float)(1.5 * step);
}

#endif
