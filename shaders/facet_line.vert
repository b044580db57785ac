#version 450
// A corner of an edge line between two vertices of facets, which set 0 holds here. A line has nine vertex indices. Six
// make a strip, of which the fourth and fifth repeat the third and second. The other three make one triangle round that
// strip, which is cheaper where the line is short.

#include "placed.glsl"

void main() {
    const uint line = uint(gl_VertexIndex) / KN_LINE_INDICES, corner = uint(gl_VertexIndex) - KN_LINE_INDICES * line;
    const float along = corner == 6u ? -0.5 : corner == 7u ? 1.5 : corner == 8u ? 0.5 : float(0x2Cu >> corner & 1u);
    const float side = corner == 8u ? 3.0 : (0x32u >> corner & 1u) != 0u ? 1.0 : -1.0;
    const uvec4 record = kn_geometry[line];
    const uvec4 first = kn_geometry[line + record.x];
    const vec3 start = uintBitsToFloat(first.xyz), end = kn_geometry_floats(line + record.y).xyz;
    const uvec4 place = uvec4(0u, 0u, kn_geometry[line + record.x + 1u].zw);
    const vec4 position = vec4(along == 1.0 ? end : start + along * (end - start), 1.0);

    vec4 clip = clip_of(position);
    const vec2 forward = heading_on_screen(clip, end - start);
    const float strength = line_strength(uintBitsToFloat(record.z) * uintBitsToFloat(look.x) * kn_draw.middle_gain / abs(clip.w)) *
                           (uintBitsToFloat(record.w) < 0.0 ? kn_draw.smooth_strength : 1.0);
    const float reach = side * line_reach(kn_draw.line_width);
    const vec3 across = vec3(record.www >> uvec3(0u, 5u, 10u) & 31u) - KN_ACROSS_STEPS;
    const float lift = edge_lift(clip, end - start, unpacked_normal(first.w), across, kn_draw.tolerance);
    clip.xy += vec2(-forward.y, forward.x) * (reach * clip.w) / kn_draw.half_viewport;
    gl_Position = deepened(clip, -lift * clip.w);
    out_normal_u = vec4(reach, strength, corner < 6u ? 0.0 : 2.0 * along - 1.0, 0.5 * kn_draw.line_width);
    out_position_v = vec4(eye_of(position), 0.0);
    out_color_code = vec4(color_of_vertex(place), float(kn_draw.view_code | KN_ROLE_OF_SEAL << KN_CODE_ROLE_SHIFT));
    out_records = records_of_vertex(place);
    hand_on(position, vec3(0.0), ids);
}
