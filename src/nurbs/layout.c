#include "nurbs/layout.h"

#include "base/reserved.h"

#include <string.h>

static size_t scalar_size(knurl_scalar scalar) {
    return scalar == KNURL_FLOAT ? sizeof(float) : sizeof(double);
}

double kn_read_scalar(const void *array, knurl_scalar scalar, size_t index) {
    const char *bytes = (const char *)array + index * scalar_size(scalar);
    if (scalar == KNURL_FLOAT) {
        float narrow;
        memcpy(&narrow, bytes, sizeof narrow);
        return narrow;
    }
    double value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

void kn_write_scalar(void *array, knurl_scalar scalar, size_t index, double value) {
    char *bytes = (char *)array + index * scalar_size(scalar);
    if (scalar == KNURL_FLOAT)
        memcpy(bytes, &(float){(float)value}, sizeof(float));
    else
        memcpy(bytes, &value, sizeof value);
}

static uint32_t weight_count(const knurl_layout *layout) {
    return layout->weighting == KNURL_UNWEIGHTED ? 0 : 1;
}

knurl_status kn_layout_resolve(const knurl_layout *given, uint32_t width, knurl_layout *layout) {
    if (KN_RESERVED_SET(given))
        return KNURL_ERROR_INVALID_ARGUMENT;
    *layout = given ? *given : (knurl_layout){0};
    const uint32_t weights = weight_count(layout);
    if (layout->dimension == 0)
        layout->dimension = 3 + weights;
    if (!kn_is_scalar(layout->scalar) || (uint32_t)layout->weighting > KNURL_HOMOGENEOUS ||
        layout->dimension <= weights || layout->dimension > 3 + weights)
        return KNURL_ERROR_INVALID_ARGUMENT;
    const size_t size = layout->dimension * scalar_size(layout->scalar);
    if (layout->stride[0] == 0)
        layout->stride[0] = size;
    if (layout->stride[1] == 0)
        layout->stride[1] = layout->stride[0] * (width > 0 ? width : 1);
    /* Points that overlap are nearly always a stride given in numbers, as OpenGL has it, and not in bytes. */
    return layout->stride[0] < size || layout->stride[1] < size ? KNURL_ERROR_INVALID_ARGUMENT : KNURL_OK;
}

kn_vec4 kn_read_point(const knurl_layout *layout, const void *array, uint32_t i, uint32_t j, double weight) {
    const char *point = (const char *)array + i * layout->stride[0] + j * layout->stride[1];
    const uint32_t coordinates = layout->dimension - weight_count(layout);
    double p[3] = {0, 0, 0};
    for (uint32_t k = 0; k < coordinates && k < 3; k++)
        p[k] = kn_read_scalar(point, layout->scalar, k);
    if (layout->weighting != KNURL_UNWEIGHTED)
        weight = kn_read_scalar(point, layout->scalar, coordinates);
    return layout->weighting == KNURL_HOMOGENEOUS ? (kn_vec4){p[0], p[1], p[2], weight}
                                                  : kn_weighted(kn_vec3_from(p), weight);
}

void kn_write_point(const knurl_layout *layout, void *array, uint32_t i, uint32_t j, kn_vec4 point) {
    char *target = (char *)array + i * layout->stride[0] + j * layout->stride[1];
    const uint32_t coordinates = layout->dimension - weight_count(layout);
    const double p[3] = {point.x, point.y, point.z}, divisor = layout->weighting == KNURL_HOMOGENEOUS ? 1 : point.w;
    for (uint32_t k = 0; k < coordinates && k < 3; k++)
        kn_write_scalar(target, layout->scalar, k, p[k] / divisor);
    if (layout->weighting != KNURL_UNWEIGHTED)
        kn_write_scalar(target, layout->scalar, coordinates, point.w);
}
