// What a control shader hands to its evaluation shader. Define DIRECTION as `out` or `in` first.

layout(location = 0) patch DIRECTION vec4 to_clip[4];  // Rows.
layout(location = 4) patch DIRECTION vec4 to_eye[3];   // Rows.
layout(location = 7) patch DIRECTION vec4 color_code;  // As the fragment shader takes them.
layout(location = 8) patch DIRECTION uvec4 records;    // Likewise.
layout(location = 9) patch DIRECTION uvec2 shape;      // The patch's flags, and the offset of its normal net.
layout(location = 10) patch DIRECTION vec4 details[4]; // Each kind's own.
