#include "base/matrix.h"

#include <string.h>

kn_matrix kn_matrix_identity(void) {
    return (kn_matrix){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}};
}

kn_matrix kn_matrix_from(const double m[16]) {
    kn_matrix result = kn_matrix_identity();
    for (uint32_t i = 0; m && i < 16; i++)
        if (m[i] != 0) {
            memcpy(result.m, m, sizeof result.m);
            break;
        }
    return result;
}

kn_matrix kn_matrix_from_frame(kn_vec3 x, kn_vec3 y, kn_vec3 z, kn_vec3 origin) {
    return (kn_matrix){{x.x, x.y, x.z, 0, y.x, y.y, y.z, 0, z.x, z.y, z.z, 0, origin.x, origin.y, origin.z, 1}};
}

kn_matrix kn_matrix_multiply(const kn_matrix *a, const kn_matrix *b) {
    kn_matrix product;
    for (size_t c = 0; c < 4; c++)
        for (size_t r = 0; r < 4; r++)
            product.m[4 * c + r] = a->m[r] * b->m[4 * c] + a->m[4 + r] * b->m[4 * c + 1] +
                                   a->m[8 + r] * b->m[4 * c + 2] + a->m[12 + r] * b->m[4 * c + 3];
    return product;
}

double kn_matrix_determinant(const kn_matrix *a) {
    return kn_dot(kn_vec3_from(a->m), kn_cross(kn_vec3_from(a->m + 4), kn_vec3_from(a->m + 8)));
}

bool kn_matrix_invert_affine(const kn_matrix *a, kn_matrix *inverse) {
    const double scale = 1 / kn_matrix_determinant(a);
    if (!isfinite(scale))
        return false;
    const kn_vec3 x = kn_vec3_from(a->m), y = kn_vec3_from(a->m + 4), z = kn_vec3_from(a->m + 8);
    const kn_vec3 origin = kn_vec3_from(a->m + 12);
    const kn_vec3 rows[3] = {kn_scale(kn_cross(y, z), scale), kn_scale(kn_cross(z, x), scale),
                             kn_scale(kn_cross(x, y), scale)};
    *inverse = kn_matrix_identity();
    for (size_t r = 0; r < 3; r++) {
        inverse->m[r] = rows[r].x;
        inverse->m[4 + r] = rows[r].y;
        inverse->m[8 + r] = rows[r].z;
        inverse->m[12 + r] = -kn_dot(rows[r], origin);
    }
    return true;
}

bool kn_matrix_is_finite(const kn_matrix *a) {
    for (size_t i = 0; i < 16; i++)
        if (!isfinite(a->m[i]))
            return false;
    return true;
}

knurl_status kn_matrix_check_placement(const kn_matrix *transform) {
    if (!kn_matrix_is_finite(transform))
        return KNURL_ERROR_NOT_FINITE;
    if (transform->m[3] != 0 || transform->m[7] != 0 || transform->m[11] != 0 || transform->m[15] != 1)
        return KNURL_ERROR_INVALID_ARGUMENT;
    kn_matrix inverse;
    return kn_matrix_invert_affine(transform, &inverse) && kn_matrix_is_finite(&inverse) ? KNURL_OK
                                                                                         : KNURL_ERROR_DEGENERATE;
}

knurl_box kn_transform_box(const kn_matrix *a, const knurl_box *box) {
    if (kn_box_is_empty(box))
        return *box;
    knurl_box result;
    for (size_t r = 0; r < 3; r++) {
        result.low[r] = result.high[r] = a->m[12 + r];
        for (size_t c = 0; c < 3; c++) {
            const double from_low = a->m[4 * c + r] * box->low[c], from_high = a->m[4 * c + r] * box->high[c];
            result.low[r] += kn_min(from_low, from_high);
            result.high[r] += kn_max(from_low, from_high);
        }
    }
    return result;
}

double kn_matrix_stretch(const kn_matrix *matrix) {
    const kn_vec3 x = kn_vec3_from(matrix->m), y = kn_vec3_from(matrix->m + 4), z = kn_vec3_from(matrix->m + 8);
    const double xy = fabs(kn_dot(x, y)), yz = fabs(kn_dot(y, z)), zx = fabs(kn_dot(z, x));
    return sqrt(kn_max(kn_max(kn_dot(x, x) + xy + zx, kn_dot(y, y) + xy + yz), kn_dot(z, z) + yz + zx));
}
