#version 450

layout(push_constant) uniform Draw {
    mat4 to_clip;
    mat3x4 to_eye; // Its columns are the rows of the matrix.
    vec4 color;    // Linear; the last is -1 under a mirror.
} draw;

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 packed_normal;

layout(location = 9) out vec3 eye_position;
layout(location = 10) out vec3 eye_normal;
layout(location = 11) flat out vec3 color;

void main() {
    gl_Position = draw.to_clip * vec4(position, 1.0);
    eye_position = vec4(position, 1.0) * draw.to_eye;
    eye_normal = vec4(2.0 * packed_normal.xyz - 1.0, 0.0) * draw.to_eye * draw.color.w;
    color = draw.color.rgb;
}
