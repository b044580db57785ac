// What the control shaders share: culling, the size of a pixel, and filling in the evaluation shader's inputs.

#include <knurl/glsl/bindings.glsl>

#define DIRECTION out
#include "stage.glsl"

layout(location = 0) in uvec2 item[];

const vec3 FACE_COLOR = vec3(0.74, 0.77, 0.81), WIRE_COLOR = vec3(0.13, 0.2, 0.36); // sRGB

// The camera that decides levels, in the coordinates of the control points.
struct Lens {
    vec4 x, y, w; // Rows of the matrix to clip space.
    float gain;   // No step of length 1 at w = 1 moves a point in the viewport by more pixels than this.
    float share;  // Of the tolerance, for triangles against the surface.
};

Lens lens_of(uint placement) {
    const uint lens = kn_frame[placement + KN_PLACEMENT_LOOK].y;
    const uvec4 look = kn_frame[lens + KN_PLACEMENT_LOOK];
    return Lens(kn_frame_floats(lens + KN_PLACEMENT_CLIP), kn_frame_floats(lens + KN_PLACEMENT_CLIP + 1u),
                kn_frame_floats(lens + KN_PLACEMENT_CLIP + 3u), uintBitsToFloat(look.x), unpackUnorm2x16(look.w).y);
}

float highest(vec4 plane, vec3 centre, vec3 half_size) {
    precise float height = dot(plane.xyz, centre) + plane.w + dot(abs(plane.xyz), half_size);
    return height;
}

float farthest(vec4 plane, vec3 centre, vec3 half_size) {
    precise float distance = abs(dot(plane.xyz, centre) + plane.w) + dot(abs(plane.xyz), half_size);
    return distance;
}

bool in_view(Lens lens, vec3 centre, vec3 half_size) {
    const vec4 wide = lens.w * kn_draw.cull_scale.x, tall = lens.w * kn_draw.cull_scale.y;
    const float across = min(highest(wide - lens.x, centre, half_size), highest(wide + lens.x, centre, half_size));
    const float down = min(highest(tall - lens.y, centre, half_size), highest(tall + lens.y, centre, half_size));
    return min(across, down) >= 0.0 && highest(lens.w, centre, half_size) >= kn_draw.near_w;
}

// Times a bound on second derivatives, this is the square of the level that keeps the error within a share of the
// tolerance everywhere in a box.
float density(Lens lens, vec3 centre, vec3 half_size, float share) {
    const float nearest = max(-highest(-lens.w, centre, half_size), kn_draw.near_w);
    // The projection stretches less toward the middle of the viewport.
    precise vec2 aside = vec2(farthest(lens.x, centre, half_size), farthest(lens.y, centre, half_size)) * kn_draw.gain_slope / nearest;
    precise float gain = lens.gain * sqrt(min(kn_draw.gain_floor + dot(aside, aside), 1.0));
    precise float scale = gain / (nearest * 8.0 * share * kn_draw.tolerance);
    return scale;
}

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
                      levels.x + 128.0 * levels.y + float(role << 14u) + (reversed ? 65536.0 : 0.0));
    records = uvec4(record, placement, trimmed ? look.xy : uvec2(0u, KN_CELL_INSIDE));
    shape = header.yw;
}
