#version 450
// A curve is a patch of degree 0 in v, drawn as a strip one step wide.

#include "control.glsl"

layout(vertices = 1) out;

void main() {
    const uint record = item[0].x, placement = item[0].y;
    const vec4 centre = kn_geometry_floats(record + KN_PATCH_CENTRE);
    const vec3 half_size = kn_geometry_floats(record + KN_PATCH_HALF).xyz;
    const Lens lens = lens_of(placement);
    const float adaptive = whole_level(sqrt(centre.w * density(lens, centre.xyz, half_size, lens.share)));
    const float level = kn_draw.fixed_grid.x != 0u ? float(kn_draw.fixed_grid.x) : adaptive;
    gl_TessLevelOuter[0] = float(in_view(lens, centre.xyz, half_size));
    gl_TessLevelOuter[1] = level;
    gl_TessLevelOuter[2] = gl_TessLevelInner[1] = 1.0;
    gl_TessLevelOuter[3] = gl_TessLevelInner[0] = level;
    details[0] = vec4(level, sliding_turns(placement, centre.xyz, half_size), 0.0, 0.0);
    hand_over(record, placement, KN_ROLE_OF_CURVE, vec2(level, 1.0), false, kn_draw.view_code);
}
