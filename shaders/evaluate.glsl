// What the evaluation shaders share.

#include <knurl/glsl/bindings.glsl>

#define DIRECTION in
#include "stage.glsl"
#include "vertex.glsl"

Point evaluate(vec2 uv) {
    return point_of_patch(records.x, shape, uv);
}

// Exact at both ends, whatever the device's division does.
float fraction(float step, float steps) {
    precise float quotient = step / steps;
    return step >= steps ? 1.0 : quotient;
}

// How far a vertex of a strip should move along it, by at most one step, to stand outside the view but before the eye.
// A strip is widened in proportion to w, so from behind the eye its two triangles would cross over and spread without
// bound. `velocity` is the derivative by the strip's parameter, and `gap` a further half width in pixels at w = 1.
// Callers loop round their evaluation, so that it is compiled once, and as often for each vertex of a strip, as
// KN_FROM_0_TO needs.
float way_to_view(vec3 position, vec3 velocity, float steps, float gap) {
    const float w = dot(to_clip[3], vec4(position, 1.0)), rise = dot(to_clip[3].xyz, velocity) / steps;
    if (abs(rise) <= max(w, 0.0))
        return 0.0;
    const vec4 clip = clip_of(vec4(position, 1.0)), motion = clip_of(vec4(velocity, 0.0)) * sign(rise) / steps;
    // Well outside: where the clipper cuts only the tip off a triangle, it leaves a sliver.
    const vec4 frame = 2.0 * kn_draw.cull_scale.xxyy, sides = vec4(1.0, -1.0, 1.0, -1.0);
    const vec4 heights = frame * w + sides * clip.xxyy + gap / kn_draw.half_viewport.xxyy;
    const vec4 rates = frame * motion.w + sides * motion.xxyy;
    const vec4 ways = mix(vec4(0.0), -heights / rates, greaterThan(rates, vec4(0.0)));
    const float way = max(max(max(ways.x, ways.y), max(ways.z, ways.w)), (0.5 * kn_draw.near_w - w) / motion.w);
    return sign(rise) * clamp(way, 0.0, 1.0) / steps;
}

void emit(Point point, vec4 clip, vec3 normal) {
    gl_Position = clip;
    out_normal_u = vec4(normal, point.uv.x);
    out_position_v = vec4(eye_of(vec4(point.position, 1.0)), point.uv.y);
    out_color_code = color_code;
    out_records = records;
    hand_on(vec4(point.position, 1.0), KN_DRAWS_FACES ? rescaled(point.normal) : vec3(0.0), kn_frame[records.y + KN_PLACEMENT_IDS]);
#ifdef CAPTURE
    capture(records.yx, point.uv, point.position, (shape.x & KN_PATCH_REVERSED) != 0u ? -point.normal : point.normal);
#endif
}
