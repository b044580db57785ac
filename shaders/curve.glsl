// A vertex of a curve. `details` holds its level and its sliding turns.

#include "evaluate.glsl"

layout(quads, equal_spacing, ccw) in;

void main() {
    const float steps = details[0].x;
    const float t = steps == 1.0 ? gl_TessCoord.x : fraction(round(gl_TessCoord.x * steps), steps);
    Point point = Point(vec2(0.0), vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0));
    const uint turns = uint(details[0].y);
    KN_FROM_0_TO(turn, turns) {
        const float way = turn == 0u ? 0.0 : way_to_view(point.position, point.du, steps, 0.0);
        point = evaluate(vec2(clamp(t + way, 0.0, 1.0), 0.0));
    } KN_UNTIL(turn, turns)
    vec4 clip = clip_of(vec4(point.position, 1.0));
    // A narrower strip would have gaps with one sample.
    const float width = (kn_draw.view_code & KN_CODE_LISTED) != 0u ? max(kn_draw.line_width, 1.0) : 1.0;
    // The tessellator's middle row is laid on one side. Ends reach on a little, which fills the corners of a polyline.
    const float end = t == 0.0 ? -1.0 : t == 1.0 ? 1.0 : 0.0;
    const vec3 centre = kn_geometry_floats(records.x + KN_PATCH_CENTRE).xyz;
    const vec2 forward = heading_on_screen(clip, point.du + 1e-3 * end * (point.position - centre));
    const vec2 aside = vec2(-forward.y, forward.x) * (gl_TessCoord.y == 0.0 ? -0.5 : 0.5) + 0.25 * end * forward;
    clip.xy += aside * width * clip.w / kn_draw.half_viewport;
    // A curve that lies on a surface must win against triangles that stand up to the tolerance in front of it.
    emit(point, deepened(clip, -(width + 2.0 * kn_draw.tolerance) * clip.w), vec3(0.0, 0.0, 1.0));
}
