#version 450
#include "item.glsl"

void main() {
    find_item();
}
