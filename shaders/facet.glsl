// A vertex of facets, as facet.comp left it.

#include "placed.glsl"

layout(location = KN_PLACEMENT_ATTRIBUTES) in uvec4 evaluated;
layout(location = KN_PLACEMENT_ATTRIBUTES + 1u) in uvec4 place;

void main() {
    const vec4 position = vec4(uintBitsToFloat(evaluated.xyz), 1.0);
    const vec3 normal = unpacked_normal(evaluated.w);
    const vec2 uv = uintBitsToFloat(place.xy);
    const bool reversed = (evaluated.w & KN_VERTEX_REVERSED) != 0u, mirrored = (look.w & KN_PLACEMENT_MIRRORED) != 0u;
    // Facets run the other way round than the tessellator's triangles do.
    const uint code = (kn_draw.view_code ^ KN_CODE_CLOCKWISE) | (reversed != mirrored ? KN_CODE_REVERSED : 0u);
    gl_Position = clip_of(position);
    out_normal_u = vec4(eye_normal(normal), uv.x);
    out_position_v = vec4(eye_of(position), uv.y);
    out_color_code = vec4(color_of_vertex(place), float(code));
    out_records = records_of_vertex(place);
    hand_on(position, normal, ids);
#ifdef CAPTURE
    // A borrowed position is that of another face's point, and is checked where it is that face's own.
    const bool borrowed = (evaluated.w & KN_VERTEX_BORROWED) != 0u;
    capture(records_of_vertex(place).yx, uv, borrowed ? point_of_record(place.z, uv).position : position.xyz,
            reversed ? -normal : normal);
#endif
}
