/* Between the world and the image, by the view's matrices and viewport alone. */
#include "base/status.h"
#include "offscreen/verify/verify.h"

/* Of a distance: what a reversed 32-bit depth, rounded a few times on its way, can tell apart. */
static const double DEPTH_RESOLUTION = 1e-6;

/* Of a stored depth: a few steps of a float. It counts where that is not near 0, as with forward depth. */
static const double DEPTH_STEPS = 4e-7;

static kn_vec4 row_of(const kn_matrix *matrix, size_t row) {
    return (kn_vec4){matrix->m[row], matrix->m[4 + row], matrix->m[8 + row], matrix->m[12 + row]};
}

bool kn_nearer_is_greater(const double projection[16]) {
    return (projection[11] == 0 ? projection[10] : projection[14]) > 0;
}

/* Makes the eye's units the world's. A parallel projection may see behind its eye, which then steps back. */
static void normalise(kn_projection *self, const knurl_box *bounds) {
    double *view = self->view.m, *p = self->to_clip.m;
    const double stretch = kn_matrix_stretch(&self->view);
    for (size_t i = 0; i < 16; i++) {
        view[i] = i % 4 == 3 ? i == 15 : view[i] / stretch;
        p[i] *= i < 12 ? stretch : 1;
    }
    const bool sees_behind = p[11] == 0 && (p[2] != 0 || p[6] != 0 || (p[10] > 0 ? p[14] < p[15] : p[14] > 0));
    if (!sees_behind || kn_box_is_empty(bounds))
        return;
    const double step = kn_max(0, kn_transform_box(&self->view, bounds).high[2] + kn_box_diagonal(bounds));
    view[14] -= step;
    for (size_t row = 0; row < 4; row++)
        p[12 + row] += step * p[8 + row];
}

knurl_status kn_projection_init(kn_projection *self, const kn_shot *shot, const VkViewport *viewport) {
    *self = (kn_projection){.view = kn_matrix_from(shot->setup.view),
                            .to_clip = kn_matrix_from(shot->setup.projection),
                            .viewport = *viewport};
    normalise(self, &shot->bounds);
    const double *p = self->to_clip.m;
    self->gain = sqrt(kn_squared_stretch(kn_scale((kn_vec3){p[0], p[4], 0}, 0.5 * viewport->width),
                                         kn_scale((kn_vec3){p[1], p[5], 0}, 0.5 * viewport->height)));
    self->least_resolved = p[11] == 0 ? kn_box_diagonal(&shot->bounds) : 0;
    const bool invertible = p[0] * p[5] != p[1] * p[4] && kn_matrix_invert_affine(&self->view, &self->from_eye);
    return invertible ? KNURL_OK : KNURL_ERROR_DEGENERATE;
}

kn_projected kn_exact_project(const kn_verifier *verifier, kn_vec3 point) {
    const kn_projection *self = &verifier->projection;
    const VkViewport *port = &self->viewport;
    const kn_vec3 eye = kn_transform_point(&self->view, point);
    const kn_vec4 clip = kn_transform4(&self->to_clip, (kn_vec4){eye.x, eye.y, eye.z, 1});
    return (kn_projected){
        {port->x + 0.5 * port->width * (1 + clip.x / clip.w), port->y + 0.5 * port->height * (1 + clip.y / clip.w)},
        -eye.z};
}

/* The eye's x and y, with the given z and w, that land on a place in the image. */
static kn_vec4 unproject(const kn_projection *self, kn_vec2 at, double z, double w) {
    const double *p = self->to_clip.m;
    const VkViewport *port = &self->viewport;
    const double clip_w = p[11] * z + p[15] * w, determinant = p[0] * p[5] - p[1] * p[4];
    const double x = (2 * (at.x - port->x) / port->width - 1) * clip_w - p[8] * z - p[12] * w;
    const double y = (2 * (at.y - port->y) / port->height - 1) * clip_w - p[9] * z - p[13] * w;
    return (kn_vec4){(x * p[5] - y * p[4]) / determinant, (y * p[0] - x * p[1]) / determinant, z, w};
}

kn_sight kn_exact_sight(const kn_verifier *verifier, kn_vec2 at) {
    const kn_projection *self = &verifier->projection;
    const kn_vec4 origin = unproject(self, at, 0, 1), step = unproject(self, at, -1, 0);
    return (kn_sight){kn_transform_point(&self->from_eye, (kn_vec3){origin.x, origin.y, origin.z}),
                      kn_transform_vector(&self->from_eye, (kn_vec3){step.x, step.y, step.z})};
}

double kn_drawn_distance(const kn_verifier *verifier, const VkViewport *drawn_with, kn_vec2 at, double depth) {
    const kn_projection *self = &verifier->projection;
    const double z = (depth - drawn_with->minDepth) / ((double)drawn_with->maxDepth - drawn_with->minDepth);
    const kn_vec4 origin = kn_transform4(&self->to_clip, unproject(self, at, 0, 1));
    const kn_vec4 step = kn_transform4(&self->to_clip, unproject(self, at, -1, 0));
    return (z * origin.w - origin.z) / (step.z - z * step.w);
}

double kn_exact_pixel_size(const kn_verifier *verifier, double distance) {
    const double *p = verifier->projection.to_clip.m;
    return (p[15] - p[11] * distance) / verifier->projection.gain;
}

static double depth_resolution(const kn_projection *self, double distance) {
    const double *p = self->to_clip.m;
    const double w = p[15] - p[11] * distance, z = p[2] == 0 && p[6] == 0 ? (p[14] - p[10] * distance) / w : 1;
    const double offset = self->viewport.minDepth / ((double)self->viewport.maxDepth - self->viewport.minDepth);
    const double slope = fabs(p[11] * p[14] - p[10] * p[15]) / (w * w);
    return kn_max(DEPTH_RESOLUTION * kn_max(distance, self->least_resolved),
                  DEPTH_STEPS * kn_max(fabs(z), fabs(z + offset)) / slope);
}

double kn_depth_slack(const kn_verifier *verifier, double distance) {
    /* Each of the two may be drawn a tolerance from where it is. */
    return 2 * verifier->tolerance * kn_exact_pixel_size(verifier, distance) +
           depth_resolution(&verifier->projection, distance);
}

bool kn_is_in_viewport(const kn_verifier *verifier, kn_vec2 at, double margin) {
    const VkViewport *port = &verifier->projection.viewport;
    const double top = kn_min(port->y, (double)port->y + port->height);
    return at.x >= kn_max(port->x, 0) + margin && at.y >= kn_max(top, 0) + margin &&
           at.x + margin < kn_min((double)port->x + port->width, verifier->shot->width) &&
           at.y + margin < kn_min(top + fabsf(port->height), verifier->shot->height);
}

static bool is_above(kn_vec4 plane, kn_vec3 point, double margin) {
    const kn_vec3 normal = {plane.x, plane.y, plane.z};
    return kn_dot(normal, point) + plane.w >= margin * kn_length(normal);
}

bool kn_is_in_depth_range(const kn_verifier *verifier, kn_vec3 point, double margin) {
    const kn_projection *self = &verifier->projection;
    const kn_vec3 eye = kn_transform_point(&self->view, point);
    const kn_vec4 z = row_of(&self->to_clip, 2);
    return is_above(z, eye, margin) && is_above(kn_add_scaled4(row_of(&self->to_clip, 3), z, -1), eye, margin);
}

bool kn_exact_is_kept(const kn_verifier *verifier, kn_vec3 point, double margin) {
    const knurl_view_options *options = &verifier->shot->setup.options;
    for (uint32_t i = 0; i < options->section_plane_count; i++) {
        const double *plane = options->section_planes[i];
        if (!is_above((kn_vec4){plane[0], plane[1], plane[2], plane[3]}, point, margin))
            return false;
    }
    return kn_is_in_depth_range(verifier, point, margin);
}
