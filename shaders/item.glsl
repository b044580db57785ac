// One vertex stands for one patch or ribbon. Runs map stretches of vertex indices to stretches of a model's lists,
// so one draw covers any number of instances without indirect drawing.

#include <knurl/glsl/bindings.glsl>

layout(location = 0) out uvec2 item; // Record, placement.

void find_item() {
    const uint index = uint(gl_VertexIndex);
    uint first = kn_draw.first_run;
    for (uint count = kn_draw.run_count; count > 1u; count -= count / 2u)
        if (kn_frame[first + count / 2u].x <= index)
            first += count / 2u;
    const uvec4 run = kn_frame[first]; // First vertex, first list entry, placement.

    if (KN_DRAWS_RIBBONS) {
        item = uvec2(run.y + (index - run.x) * KN_RIBBON_QUADS, run.z);
    } else {
        const uint entry = run.y + index - run.x;
        item = uvec2(entry + kn_geometry[entry].x, run.z);
    }
}
