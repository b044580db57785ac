// What the last stage before the rasterizer hands on. Declare `to_clip` and `to_eye`, as rows, before including it.

#include "look.glsl"
#include "point.glsl"

out gl_PerVertex { invariant vec4 gl_Position; };
layout(location = 0) out vec4 out_normal_u;
layout(location = 1) out vec4 out_position_v;
layout(location = 2) flat out vec4 out_color_code;
layout(location = 3) flat out uvec4 out_records;
#ifdef KN_PLAIN // A software driver pays for an output even if nothing writes it.
vec4 out_local_tilt, out_heights, out_heights_opacity_tilt, out_bulge, out_tilts;
#else
layout(location = 4) out vec4 out_local_tilt;
layout(location = 5) out vec4 out_heights;
layout(location = 6) out vec4 out_heights_opacity_tilt;
layout(location = 7) out vec4 out_bulge;
layout(location = 8) out vec4 out_tilts;
#endif

layout(constant_id = KN_CONSTANT_HOSTED) const bool HOSTED = false;

// What only some pipelines read, once out_normal_u is set. `ids` are the placement's, and `normal` is a face's own or
// zero. Heights are taken here, in the placement's own coordinates, because a float in eye space is too coarse for a
// close view through a long lens.
void hand_on(vec4 position, vec3 normal, uvec4 ids) {
    if (HOSTED)
        out_local_tilt.xyz = position.xyz;
    if (!KN_CUT)
        return;
    const mat3 turn = mat3(to_eye[0].xyz, to_eye[1].xyz, to_eye[2].xyz);
    const vec3 arm = position.xyz * turn;
    const float stretch = dot(normal * turn, out_normal_u.xyz);
    const vec4 rise = vec4(stretch != 0.0 ? normal / stretch : vec3(0.0), 0.0);
    const uint planes = kn_draw.first_extra + ids.w;
    vec4 first = vec4(1.0), first_tilts = vec4(0.0);
    vec2 last = vec2(1.0), last_tilts = vec2(0.0);
    if (kn_draw.section_count > 0u) {
        const vec4 plane = kn_frame_floats(planes);
        first.x = dot(plane, position);
        first_tilts.x = dot(plane, rise);
    }
    if (kn_draw.section_count > 1u) {
        const mat3x4 middle = mat3x4(kn_frame_floats(planes + 1u), kn_frame_floats(planes + 2u), kn_frame_floats(planes + 3u));
        const mat2x4 rest = mat2x4(kn_frame_floats(planes + 4u), kn_frame_floats(planes + 5u));
        first.yzw = position * middle;
        first_tilts.yzw = rise * middle;
        last = position * rest;
        last_tilts = rise * rest;
    }
    out_heights = first;
    out_heights_opacity_tilt = vec4(last, uintBitsToFloat(ids.z), last_tilts.y);
    out_local_tilt.w = last_tilts.x;
    out_bulge = vec4(arm, dot(arm, out_normal_u.xyz));
    out_tilts = first_tilts;
}

vec4 clip_of(vec4 p) {
    precise vec4 clip = vec4(dot(to_clip[0], p), dot(to_clip[1], p), dot(to_clip[2], p), dot(to_clip[3], p));
    return clip;
}

vec3 eye_of(vec4 p) {
    return vec3(dot(to_eye[0], p), dot(to_eye[1], p), dot(to_eye[2], p));
}

// Moves a point's depth, and nothing else, away from the eye by a distance in pixels times w.
vec4 deepened(vec4 clip, float distance) {
    const float shift = distance * kn_draw.pixel_size;
    float change = kn_draw.depth_slope * shift;
    if (kn_draw.depth_slope == 0.0 && clip.w > 0.0)
        change = -kn_draw.depth_offset * max(shift, -0.5 * clip.w) / (clip.w + max(shift, -0.5 * clip.w));
    const float least = 4e-7 * abs(clip.z); // A few steps of a float depth buffer.
    const float depth = clip.z + sign(change) * max(abs(change), least);
    // What is lifted stays behind the near plane, if it was.
    return vec4(clip.xy, distance < 0.0 && clip.z >= 0.0 && clip.z <= clip.w ? clamp(depth, 0.0, clip.w) : depth, clip.w);
}

// Su x Sv of the transformed surface, which takes the matrix of cofactors.
vec3 eye_normal(vec3 normal) {
    const vec3 x = to_eye[0].xyz, y = to_eye[1].xyz, z = to_eye[2].xyz;
    return unit(vec3(dot(cross(y, z), normal), dot(cross(z, x), normal), dot(cross(x, y), normal)));
}

vec3 unpacked_normal(uint word) {
    return vec3(uvec3(word) >> uvec3(0u, 10u, 20u) & 1023u) - KN_NORMAL_STEPS;
}

// The unit direction on the screen of a step from a point; along x if it has none.
vec2 heading_on_screen(vec4 clip, vec3 step) {
    const vec4 motion = clip_of(vec4(rescaled(step), 0.0));
    const vec2 heading = rescaled(vec3((motion.xy * clip.w - clip.xy * motion.w) * kn_draw.half_viewport, 0.0)).xy;
    return heading == vec2(0.0) ? vec2(1.0, 0.0) : normalize(heading);
}

// The pixels by which an edge's line must lie in front of it to clear the steeper of its two faces, given how far those
// may stray. Any more would show the ends of hidden edges at inside corners. The vectors are the placement's.
float edge_lift(vec4 clip, vec3 tangent, vec3 normal, vec3 across, float stray) {
    const vec3 sight = cross(rescaled(to_clip[0].xyz * clip.w - to_clip[3].xyz * clip.x), rescaled(to_clip[1].xyz * clip.w - to_clip[3].xyz * clip.y));
    const vec3 aside = cross(rescaled(tangent), sight);
    const vec2 slopes = abs(aside * mat2x3(normal, across)) / max(abs(sight * mat2x3(normal, across)), 1e-20);
    const float slope = max(slopes.x, slopes.y) * sqrt(dot(sight, sight) / max(dot(aside, aside), 1e-20));
    const float most = line_lift(kn_draw.line_width);
    return (kn_draw.view_code & KN_CODE_LISTED) != 0u ? min((0.3 + 1.2 * slope) * line_reach(kn_draw.line_width) + stray, most) : most;
}

#ifdef CAPTURE
struct Captured { // kn_probe_vertex on the host.
    uvec2 key;
    vec2 uv;
    vec4 position, normal;
};
layout(set = 2, binding = CAPTURE, std430) buffer Capture {
    uint captured_count;
    Captured captured[];
};

void capture(uvec2 key, vec2 uv, vec3 position, vec3 normal) {
    const uint slot = atomicAdd(captured_count, 1u);
    if (slot < uint(captured.length()))
        captured[slot] = Captured(key, uv, vec4(position, 1.0), vec4(unit(normal), 0.0));
}
#endif
