#version 450
// knurl's own lighting, on both sides of a triangle. The inputs lie clear of those that the include declares.

#include "../../shaders/shade.glsl"

layout(location = 9) in vec3 eye_position;
layout(location = 10) in vec3 eye_normal;
layout(location = 11) flat in vec3 color;

void main() {
    out_color = vec4(encoded(studio(color, normalized(gl_FrontFacing ? eye_normal : -eye_normal), normalized(-eye_position))), 1.0);
}
