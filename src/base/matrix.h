/* 4x4 matrices in double, column-major: row r of column c is m[4 * c + r]. */
#ifndef KN_BASE_MATRIX_H
#define KN_BASE_MATRIX_H

#include "base/vector.h"

typedef struct kn_matrix {
    double m[16];
} kn_matrix;

kn_matrix kn_matrix_identity(void);
/* NULL and the all-zero matrix of a descriptor both mean the identity. */
kn_matrix kn_matrix_from(const double m[16]);
/* The affine map that takes the unit axes and the origin to the given ones. */
kn_matrix kn_matrix_from_frame(kn_vec3 x, kn_vec3 y, kn_vec3 z, kn_vec3 origin);
/* Applies b first, then a. */
kn_matrix kn_matrix_multiply(const kn_matrix *a, const kn_matrix *b);
/* Of the upper-left 3x3 block: negative for a mirror. */
double kn_matrix_determinant(const kn_matrix *a);
/* Returns false, leaving `inverse` alone, for a singular matrix. */
bool kn_matrix_invert_affine(const kn_matrix *a, kn_matrix *inverse);
/* At least the most that a matrix stretches any vector, and exactly that when its columns are at right angles. */
double kn_matrix_stretch(const kn_matrix *matrix);
bool kn_matrix_is_finite(const kn_matrix *a);
/* Finite, affine and invertible; or else KNURL_ERROR_NOT_FINITE, _INVALID_ARGUMENT or _DEGENERATE, in that order. */
knurl_status kn_matrix_check_placement(const kn_matrix *transform);
knurl_box kn_transform_box(const kn_matrix *a, const knurl_box *box);

static inline kn_vec4 kn_transform4(const kn_matrix *a, kn_vec4 p) {
    const double *m = a->m;
    return (kn_vec4){
        m[0] * p.x + m[4] * p.y + m[8] * p.z + m[12] * p.w, m[1] * p.x + m[5] * p.y + m[9] * p.z + m[13] * p.w,
        m[2] * p.x + m[6] * p.y + m[10] * p.z + m[14] * p.w, m[3] * p.x + m[7] * p.y + m[11] * p.z + m[15] * p.w};
}

/* For affine matrices. */
static inline kn_vec3 kn_transform_point(const kn_matrix *a, kn_vec3 p) {
    const kn_vec4 q = kn_transform4(a, (kn_vec4){p.x, p.y, p.z, 1});
    return (kn_vec3){q.x, q.y, q.z};
}

static inline kn_vec3 kn_transform_vector(const kn_matrix *a, kn_vec3 p) {
    const kn_vec4 q = kn_transform4(a, (kn_vec4){p.x, p.y, p.z, 0});
    return (kn_vec3){q.x, q.y, q.z};
}

#endif
