/* For fragment shaders that replace knurl's shading (knurl_pipeline_desc.fragment_code):
 *
 *     #version 450
 *     #include <knurl/glsl/fragment.glsl>
 *     layout(location = 0) out vec4 color;
 *     void main() {
 *         KnurlFragment fragment = knurl_fragment();
 *         knurl_trim();
 *         color = vec4(fragment.color * max(fragment.normal.z, 0.0), 1.0);
 *     }
 *
 * Compile against the includes of the release that you link; other code is refused.
 * Names that start with kn_, KN_ or Kn are private, as
 * are descriptor sets 0 and 1, the push constants, the inputs, and specialization constants from 100 to 199. */
#ifndef KNURL_FRAGMENT_GLSL
#define KNURL_FRAGMENT_GLSL

#include "trim.glsl"

#define KNURL_KIND_SURFACE KN_ROLE_OF_SURFACE
#define KNURL_KIND_SEAL KN_ROLE_OF_SEAL /* The thin border between two faces; shade it like a surface. */
#define KNURL_KIND_CURVE KN_ROLE_OF_CURVE
#define KNURL_KIND_POINT KN_ROLE_OF_POINT
#define KNURL_KIND_CAP KN_ROLE_OF_CAP /* Closes a cut solid. `face` is KNURL_NONE, and hatching lies at whole uv.x. */

#ifndef KNURL_NONE
#define KNURL_NONE 0xFFFFFFFFu
#endif

#define KNURL_MAP_COLOR 0u
#define KNURL_MAP_TEXTURE 1u
#define KNURL_MAP_NORMAL 2u

layout(constant_id = KN_CONSTANT_SAMPLES) const uint KN_SAMPLES = 1u;
/* Always 0. It marks the store that knurl takes out where nothing is trimmed, to keep the early depth test. */
layout(constant_id = KN_CONSTANT_MASK_MARK) const int KN_MASK_MARK = 0;

layout(location = 0) in vec4 kn_normal_u;
layout(location = 1) in vec4 kn_position_v;
layout(location = 2) flat in vec4 kn_color_code;
layout(location = 3) flat in uvec4 kn_records; /* Patch, placement, root trim cell. */
#ifdef KN_PLAIN
const vec4 kn_local_tilt = vec4(0.0), kn_heights = vec4(1.0), kn_heights_opacity_tilt = vec4(1.0), kn_bulge = vec4(0.0), kn_tilts = vec4(0.0);
#else
/* The local point is only for a host's shader, and the rest only with KN_CUT. A tilt is how much a height above a
 * section plane grows along the normal. */
layout(location = 4) in vec4 kn_local_tilt;
layout(location = 5) in vec4 kn_heights;
layout(location = 6) in vec4 kn_heights_opacity_tilt;
layout(location = 7) in vec4 kn_bulge; /* The local point in the eye's axes, and its product with the normal. */
layout(location = 8) in vec4 kn_tilts;
#endif

struct KnurlFragment {
    vec3 position;    /* Eye space. */
    vec3 normal;      /* Eye space, unit, on the side that is seen; +z for curves and points. */
    bool back_facing; /* The face's own normal is the opposite. */
    vec3 color;       /* Linear. */
    vec2 uv;          /* The surface's own parameters; a curve's is the first. */
    uint kind;        /* KNURL_KIND_... */
    uint object_id;   /* knurl_object_desc.id */
    uint instance;    /* In the model. */
    uint face;        /* In the instance's part; for a curve or point, its index among those; on a body, KNURL_NONE. */
    uint body;        /* The part's mesh body, or KNURL_NONE. On one, `uv` holds the weights of two corners. */
    float opacity;    /* The alpha to write, with KNURL_PIPELINE_BLENDABLE. */
    vec3 part_position; /* In the coordinates of the instance's part. */
    /* The point in this frame's clip space, and in that of the frame before, where its object and instance stood then.
     * They are the same unless the view has `previous_world_to_clip`. */
    vec4 clip_position, previous_clip_position;
};

vec2 kn_patch_uv() { return vec2(kn_normal_u.w, kn_position_v.w); }

uint kn_code() { return uint(kn_color_code.w); }
bool kn_code_has(uint bit) { return (kn_code() & bit) != 0u; }
float kn_opacity() { return KN_CUT ? kn_heights_opacity_tilt.z : 1.0; }
vec2 kn_levels() { return vec2(uvec2(kn_code(), kn_code() >> 7u) & 127u); }
uint kn_role() {
    return KN_DRAW == KN_DRAW_CURVES ? KN_ROLE_OF_CURVE
         : KN_DRAW == KN_DRAW_CAPS   ? KN_ROLE_OF_CAP
         : KN_DRAWS_RIBBONS          ? kn_role_in(kn_code())
                                     : KN_ROLE_OF_SURFACE;
}

/* Called under a condition that never holds, it keeps the compiler from dropping inputs that the pipeline supplies. */
float kn_every_input() {
    return kn_normal_u.x + kn_position_v.x + kn_color_code.x + float(kn_records.x) + kn_local_tilt.x + kn_heights.x +
           kn_heights_opacity_tilt.x + kn_bulge.x + kn_tilts.x;
}

vec4 kn_local_through(uint rows) {
    return vec4(kn_local_tilt.xyz, 1.0) * mat4(kn_frame_floats(rows), kn_frame_floats(rows + 1u), kn_frame_floats(rows + 2u), kn_frame_floats(rows + 3u));
}

KnurlFragment knurl_fragment() {
    /* A patch's normal arrives as Su x Sv, and its winding tells the side; the others' already face the eye. */
    const bool turned = KN_DRAWS_FACES && gl_FrontFacing == kn_code_has(KN_CODE_CLOCKWISE);
    const vec3 normal = kn_normal_u.xyz * inversesqrt(max(dot(kn_normal_u.xyz, kn_normal_u.xyz), 1e-20));
    const vec4 range = kn_geometry_floats(kn_records.x + KN_PATCH_RANGE);
    const uint item = kn_geometry[kn_records.x + KN_PATCH_LOOK].w;
    const uvec4 ids = kn_frame[kn_records.y + KN_PLACEMENT_IDS], origin = kn_frame[kn_records.y + KN_PLACEMENT_ORIGIN];
    const uint rows = kn_records.y + KN_PLACEMENT_CLIP;
    return KnurlFragment(kn_position_v.xyz, turned ? -normal : normal, turned != kn_code_has(KN_CODE_REVERSED), kn_color_code.rgb,
                         range.xy + range.zw * kn_patch_uv(), kn_role(), ids.x, ids.y, KN_DRAWS_BODIES ? KNURL_NONE : item,
                         KN_DRAWS_BODIES ? item : KNURL_NONE, kn_opacity(), kn_local_tilt.xyz + uintBitsToFloat(origin.xyz),
                         kn_local_through(rows), kn_local_through(origin.w != 0u ? kn_draw.first_extra + origin.w : rows));
}

/* The value here of one of the face's maps (KNURL_MAP_...); false if it has none of that kind. */
bool knurl_map(uint kind, out vec4 value) {
    const uint flags = kn_geometry[kn_records.x + KN_PATCH_SHAPE].y;
    value = vec4(0.0);
    if ((flags & (KN_PATCH_FIRST_MAP << kind)) == 0u)
        return false;
    uint net = kn_records.x + KN_PATCH_POINTS + kn_point_count(kn_degree(flags));
    for (uint earlier = 0u; earlier < kind; earlier++)
        if ((flags & (KN_PATCH_FIRST_MAP << earlier)) != 0u)
            net += 1u + kn_point_count(kn_geometry[net].xy);
    vec4 du, dv;
    knurl_bezier_patch(net + 1u, kn_geometry[net].xy, clamp(kn_patch_uv(), 0.0, 1.0), value, du, dv);
    return true;
}

/* Vulkan's standard sample locations, four at a time, as offsets from the pixel's centre. */
void kn_sample_offsets(uint group, out vec4 x, out vec4 y) {
    const vec4 xs[9] = {vec4(0), vec4(4, -4, 0, 0), vec4(-2, 6, -6, 2), vec4(1, -1, 5, -3), vec4(-5, -7, 3, 7),
                        vec4(1, -1, -3, 4), vec4(-5, 2, 5, 3), vec4(-2, 0, -4, -6), vec4(-8, 7, 6, -7)};
    const vec4 ys[9] = {vec4(0), vec4(4, -4, 0, 0), vec4(-6, -2, 2, 6), vec4(-3, 3, 1, -5), vec4(5, -1, 7, -7),
                        vec4(1, -3, 2, -1), vec4(-2, 5, 3, -5), vec4(6, -7, -6, 4), vec4(0, -4, 7, -8)};
    const uint row = KN_SAMPLES == 16u ? 5u + group : KN_SAMPLES == 8u ? 3u + group : KN_SAMPLES / 2u;
    x = xs[row] / 16.0;
    y = ys[row] / 16.0;
}

/* An input over w, which runs evenly across the screen, at four offsets from the pixel's centre. */
vec4 kn_over_w(float value, vec4 x, vec4 y) {
    value *= gl_FragCoord.w;
    return value + x * dFdx(value) + y * dFdy(value);
}

/* How far the face lies off its triangle there, along the normal: half the mean height of the corners' tangent planes.
 * Where a section plane grazes the face, that is the difference between its cut and a slit beside it. */
vec4 kn_sags(vec4 x, vec4 y) {
    const vec4 w = 1.0 / kn_over_w(1.0, x, y);
    const vec4 reach = kn_over_w(kn_bulge.x, x, y) * kn_over_w(kn_normal_u.x, x, y) +
                       kn_over_w(kn_bulge.y, x, y) * kn_over_w(kn_normal_u.y, x, y) +
                       kn_over_w(kn_bulge.z, x, y) * kn_over_w(kn_normal_u.z, x, y);
    const float most = kn_draw.tolerance * kn_draw.pixel_size;
    return clamp(0.5 * (kn_over_w(kn_bulge.w, x, y) - reach * w), -most, most) * w;
}

vec4 kn_heights_of(float height, float tilt, vec4 sags, vec4 x, vec4 y) {
    return KN_DRAWS_FACES ? kn_over_w(height, x, y) + sags * kn_over_w(tilt, x, y) : kn_over_w(height, x, y);
}

/* Above the section planes, over w. */
vec4 kn_least_heights(vec4 x, vec4 y) {
    const vec4 sags = KN_DRAWS_FACES ? kn_sags(x, y) : vec4(0.0);
    vec4 least = min(kn_heights_of(kn_heights_opacity_tilt.x, kn_local_tilt.w, sags, x, y),
                     kn_heights_of(kn_heights_opacity_tilt.y, kn_heights_opacity_tilt.w, sags, x, y));
    least = min(least, min(kn_heights_of(kn_heights.x, kn_tilts.x, sags, x, y), kn_heights_of(kn_heights.y, kn_tilts.y, sags, x, y)));
    return min(least, min(kn_heights_of(kn_heights.z, kn_tilts.z, sags, x, y), kn_heights_of(kn_heights.w, kn_tilts.w, sags, x, y)));
}

/* A bit for each sample that the trims and section planes keep. Call it in uniform control flow. */
uint knurl_coverage() {
    if (KN_SAMPLES == 0u)
        return uint(kn_every_input());
    if (KN_DRAWS_UNCUT)
        return 0xFFFFu;
    /* Only what is divided by w runs evenly across the screen. On a steep face, w changes much within a pixel. */
    const float q = gl_FragCoord.w, q_dx = dFdx(q), q_dy = dFdy(q);
    const vec2 uv = kn_patch_uv(), uv_dx = dFdx(uv * q) - uv * q_dx, uv_dy = dFdy(uv * q) - uv * q_dy;
    uint coverage = 0u;
    for (uint group = 0u; 4u * group < KN_SAMPLES; group++) {
        vec4 x, y;
        kn_sample_offsets(group, x, y);
        uint kept = (1u << min(KN_SAMPLES, 4u)) - 1u;
        const uint above = KN_CUT ? kn_bits(greaterThanEqual(kn_least_heights(x, y), vec4(0.0))) : 15u;
        if (KN_DRAWS_PATCHES || KN_DRAW == KN_DRAW_RIBBONS) {
            const vec4 w = 1.0 / (q + x * q_dx + y * q_dy);
            const vec4 u = KN_SAMPLES == 1u ? uv.xxxx : uv.x + (x * uv_dx.x + y * uv_dy.x) * w;
            const vec4 v = KN_SAMPLES == 1u ? uv.yyyy : uv.y + (x * uv_dx.y + y * uv_dy.y) * w;
            kept = kn_trim_points(kn_records.x, kn_records.zw, u, v, kept);
        }
        coverage |= (kept & above) << (4u * group);
    }
    return coverage;
}

/* Discards what is trimmed or cut away, and anti-aliases the boundary through the sample mask.
 * Call it once, in uniform control flow, after any derivatives or texture reads of your own. */
void knurl_trim() {
    const uint coverage = knurl_coverage();
    gl_SampleMask[0] = int(coverage) | KN_MASK_MARK;
    if (!KN_DRAWS_UNCUT && coverage == 0u)
        discard;
}

#endif
