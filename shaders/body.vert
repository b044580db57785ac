#version 450
// A corner of a mesh body's triangle. Three vertex indices stand for one entry of the list.

#include "fetched.glsl"

void main() {
    const uint corner = uint(gl_VertexIndex) % 3u;
    const uvec2 item = find_item(uint(gl_VertexIndex) / 3u);
    fetch_rows(item.y);
    const uvec2 triangle = kn_geometry[item.x].xy;
    const uvec3 corners = item.x + (triangle.xxx >> uvec3(0u, 10u, 20u) & 1023u);
    const uvec4 vertex = kn_geometry[corner == 0u ? corners.x : corner == 1u ? corners.y : corners.z];
    const vec4 position = vec4(uintBitsToFloat(vertex.xyz), 1.0);
    vec3 normal = unpacked_normal(vertex.w);
    if (vertex.w == 0u) {
        const vec3 first = kn_geometry_floats(corners.x).xyz;
        normal = rescaled(cross(rescaled(kn_geometry_floats(corners.y).xyz - first), rescaled(kn_geometry_floats(corners.z).xyz - first)));
    }

    const uint record = item.x - triangle.y;
    const uvec4 look = kn_frame[item.y + KN_PLACEMENT_LOOK];
    // Its corners run as those of facets do, and its grid has one step each way.
    const uint code = 0x81u | (kn_draw.view_code ^ KN_CODE_CLOCKWISE) | ((look.w & KN_PLACEMENT_MIRRORED) != 0u ? KN_CODE_REVERSED : 0u);
    gl_Position = clip_of(position);
    out_normal_u = vec4(eye_normal(normal), float(corner == 1u));
    out_position_v = vec4(eye_of(position), float(corner == 2u));
    out_color_code = vec4(color_of(kn_geometry[record + KN_PATCH_LOOK].z, look, false), float(code));
    out_records = uvec4(record, item.y, item.x, KN_CELL_INSIDE);
    hand_on(position, vec3(0.0), kn_frame[item.y + KN_PLACEMENT_IDS]);
}
