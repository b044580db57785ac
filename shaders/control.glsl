// What the control shaders share: filling in the evaluation shader's inputs.

#include "lens.glsl"

#define DIRECTION out
#include "stage.glsl"

layout(location = 0) in uvec2 item[];

const vec3 FACE_COLOR = vec3(0.74, 0.77, 0.81), WIRE_COLOR = vec3(0.13, 0.2, 0.36); // sRGB

float whole_level(float level) {
    return clamp(ceil(level), 1.0, KN_MAX_LEVEL);
}

vec3 color_of(uvec4 patch_look, uint placement, uint role) {
    const uvec4 look = kn_frame[placement + KN_PLACEMENT_LOOK], ids = kn_frame[placement + KN_PLACEMENT_IDS];
    const bool is_wire = role >= KN_ROLE_OF_CURVE;
    uint color = patch_look.z == 0u || (look.w & KN_PLACEMENT_REPLACES_COLOR) != 0u ? look.z : patch_look.z;
    if (!is_wire && ids.w != 0u && ids.z == patch_look.w)
        color = ids.w;
    return kn_decode_srgb(color != 0u ? unpackUnorm4x8(color).rgb : is_wire ? WIRE_COLOR : FACE_COLOR);
}

void hand_over(uint record, uint placement, uint role, vec2 levels, bool trimmed) {
    for (uint row = 0u; row < 4u; row++)
        to_clip[row] = kn_frame_floats(placement + KN_PLACEMENT_CLIP + row);
    for (uint row = 0u; row < 3u; row++)
        to_eye[row] = kn_frame_floats(placement + KN_PLACEMENT_EYE + row);
    const uvec4 header = kn_geometry[record + KN_PATCH_SHAPE], look = kn_geometry[record + KN_PATCH_LOOK];
    const bool mirrored = (kn_frame[placement + KN_PLACEMENT_LOOK].w & KN_PLACEMENT_MIRRORED) != 0u;
    const bool reversed = ((header.y & KN_PATCH_REVERSED) != 0u) != mirrored;
    color_code = vec4(color_of(look, placement, role),
                      levels.x + 128.0 * levels.y + float(role << KN_CODE_ROLE_SHIFT | kn_draw.view_code | (reversed ? KN_CODE_REVERSED : 0u)));
    records = uvec4(record, placement, trimmed ? look.xy : uvec2(0u, KN_CELL_INSIDE));
    shape = header.yw;
}
