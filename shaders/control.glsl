// What the control shaders share: filling in the evaluation shader's inputs.

#include "lens.glsl"
#include "look.glsl"

#define DIRECTION out
#include "stage.glsl"

layout(location = 0) in uvec2 item[];

float whole_level(float level) {
    return clamp(ceil(level), 1.0, KN_MAX_LEVEL);
}

// 1 if w may double across a box, so that the vertices of a strip in it must ask for their way to the view; else 0.
float sliding_turns(uint placement, vec3 centre, vec3 half_size) {
    const vec4 w = kn_frame_floats(placement + KN_PLACEMENT_CLIP + 3u);
    return float(dot(w.xyz, centre) + w.w < 3.0 * dot(abs(w.xyz), half_size));
}

// `view_code` is the view's, or has its sense of turning exchanged.
void hand_over(uint record, uint placement, uint role, vec2 levels, bool trimmed, uint view_code) {
    for (uint row = 0u; row < 4u; row++)
        to_clip[row] = kn_frame_floats(placement + KN_PLACEMENT_CLIP + row);
    for (uint row = 0u; row < 3u; row++)
        to_eye[row] = kn_frame_floats(placement + KN_PLACEMENT_EYE + row);
    const uvec4 header = kn_geometry[record + KN_PATCH_SHAPE], look = kn_geometry[record + KN_PATCH_LOOK];
    const uvec4 placed = kn_frame[placement + KN_PLACEMENT_LOOK];
    const bool is_wire = role >= KN_ROLE_OF_CURVE, mirrored = (placed.w & KN_PLACEMENT_MIRRORED) != 0u;
    const bool reversed = ((header.y & KN_PATCH_REVERSED) != 0u) != mirrored;
    color_code = vec4(color_of(look.z, placed, is_wire),
                      levels.x + 128.0 * levels.y + float(role << KN_CODE_ROLE_SHIFT | view_code | (reversed ? KN_CODE_REVERSED : 0u)));
    records = uvec4(record, placement, trimmed ? look.xy : uvec2(0u, KN_CELL_INSIDE));
    shape = header.yw;
}
