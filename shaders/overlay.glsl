// What the corners of caps and strokes share. Their runs count quads of the view's buffer, and have no list.

#include "fetched.glsl"

// `u` and `v` are as the fragment shader takes them.
void emit(uint placement, vec4 position, uint color, vec3 normal, float u, float v, uint code) {
    out_normal_u = vec4(normal, u);
    out_position_v = vec4(eye_of(position), v);
    out_color_code = vec4(color_of(color, kn_frame[placement + KN_PLACEMENT_LOOK], false),
                          float(kn_draw.view_code | code));
    out_records = uvec4(placement + KN_PLACEMENT_QUADS, placement, 0u, KN_CELL_INSIDE);
    hand_on(position, vec3(0.0), kn_frame[placement + KN_PLACEMENT_IDS]);
}

// Its v is 1 on the seal round it.
void emit_cap(uint placement, vec4 position, float hatching, float v) {
    const vec3 normal = eye_normal(kn_frame_floats(placement + KN_PLACEMENT_QUADS + KN_PATCH_CENTRE).xyz);
    const bool turned = dot(normal, kn_toward_eye(eye_of(position), kn_draw.view_code)) < 0.0;
    const bool mirrored = (kn_frame[placement + KN_PLACEMENT_LOOK].w & KN_PLACEMENT_MIRRORED) != 0u;
    emit(placement, position, kn_frame[placement + KN_PLACEMENT_QUADS + KN_PATCH_LOOK].z, turned ? -normal : normal, hatching, v, turned != mirrored ? KN_CODE_REVERSED : 0u);
}
