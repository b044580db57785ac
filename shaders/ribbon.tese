#version 450
// A vertex of a ribbon: a point of a conic in (u, v), taken onto the patch and then moved sideways on the screen.
// `details` holds the conic, its sliding turns, the ribbon's sizes, and its centre and level.

#include "evaluate.glsl"
#include "look.glsl"

layout(quads, equal_spacing, ccw) in;

layout(location = 14) patch in vec4 across;

// A seal across a gap lies this share of the gap deeper: behind most of both faces, yet near their depth.
const float GAP_DEPTH = 0.25;

// The sine of the widest packed cone of a flat face.
const float FLAT = 0.03;

// It is known if that face is flat, and is otherwise taken to be at a right angle.
vec3 normal_across(Point point, vec3 tangent) {
    return across.w < FLAT ? across.xyz : cross(rescaled(point.normal), rescaled(tangent));
}

// Where its own face is turned away, a seal shows beside the face across it.
vec3 normal_shown(Point point, vec3 tangent) {
    const vec3 outward = rescaled((shape.x & KN_PATCH_INWARD) != 0u ? -point.normal : point.normal);
    const bool mirrored = ((uint(color_code.w) & KN_CODE_REVERSED) != 0u) != ((shape.x & KN_PATCH_REVERSED) != 0u);
    const float facing = dot(eye_normal(outward), kn_toward_eye(eye_of(vec4(point.position, 1.0)), uint(color_code.w)));
    if (KN_DRAW == KN_DRAW_LINES || across.w == 0.0 || (facing >= 0.0) != mirrored)
        return rescaled(point.normal);
    return normal_across(point, tangent);
}

void main() {
    // The tessellator adds a middle row. Laid on one side, it leaves half of the triangles with no area to shade.
    const float level = details[3].w;
    const float t = level == 1.0 ? gl_TessCoord.x : fraction(round(gl_TessCoord.x * level), level);
    const float cap = t == 0.0 ? -1.0 : t == 1.0 ? 1.0 : 0.0;
    const float side = cap != 0.0 || gl_TessCoord.y == 0.0 ? 2.0 * gl_TessCoord.y - 1.0 : 1.0;
    const vec2 start = details[0].xy, middle = details[0].zw, end = details[1].xy;
    const float weight = details[1].z;
    Point point = Point(vec2(0.0), vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0));
    vec3 velocity = vec3(0.0);
    const uint turns = uint(details[1].w);
    KN_FROM_0_TO(turn, turns) {
        const float way = turn == 0u ? 0.0 : way_to_view(point.position, velocity, level, details[2].w);
        const float at = clamp(t + way, 0.0, 1.0), s = 1.0 - at;
        const vec3 basis = vec3(s * s, 2.0 * s * at * weight, at * at);
        const float sum = basis.x + basis.y + basis.z;
        const vec2 heading = weight * s * s * (middle - start) + s * at * (end - start) + weight * at * at * (end - middle);
        point = evaluate(clamp(start + (basis.y * (middle - start) + basis.z * (end - start)) / sum, 0.0, 1.0));
        velocity = (point.du * heading.x + point.dv * heading.y) * (2.0 / (sum * sum));
    } KN_UNTIL(turn, turns)

    // Where the surface stands still, as at a doubled control point, the way to the ribbon's centre takes over.
    const vec3 tangent = velocity + 2e-3 * cap * (point.position - details[3].xyz);
    vec4 clip = clip_of(vec4(point.position, 1.0));
    const uint code = uint(color_code.w);
    const bool is_point = kn_role_in(code) == KN_ROLE_OF_POINT; // Its tangent is only rounding.
    const vec2 forward = is_point ? vec2(1.0, 0.0) : heading_on_screen(clip, tangent);

    const vec4 sizes = details[2];
    const bool line = KN_DRAW == KN_DRAW_LINES;
    const vec2 reach = line ? vec2(sizes.x * clip.w, 0.0) : sizes.xy * clip.w + sizes.w * vec2(1.0, 1.0 - abs(side));
    const float depth = line ? -edge_lift(clip, tangent, rescaled(point.normal), normal_across(point, tangent), 2.0 * kn_draw.tolerance) : sizes.z;
    clip.xy += (vec2(-forward.y, forward.x) * (side * reach.x) + forward * (cap * reach.y)) / kn_draw.half_viewport;
    clip = deepened(clip, depth * clip.w + (line ? -1.0 : GAP_DEPTH) * sizes.w);

    const vec3 normal = eye_normal(normal_shown(point, tangent));
    const bool turned = dot(normal, kn_toward_eye(eye_of(vec4(point.position, 1.0)), code)) < 0.0;
    // A line needs no normal, and carries its distance from its middle and its strength there.
    const vec3 of_line = vec3(side * sizes.x, line_strength(abs(sizes.y / clip.w)) * (sizes.y < 0.0 ? kn_draw.smooth_strength : 1.0), 0.0);
    emit(point, clip, line ? of_line : normal == vec3(0.0) ? vec3(0.0, 0.0, 1.0) : turned ? -normal : normal);
    if (line)
        out_normal_u.w = 0.5 * kn_draw.line_width;
    else if (turned)
        out_color_code.w = float(code ^ KN_CODE_REVERSED);
}
