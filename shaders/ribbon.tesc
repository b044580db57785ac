#version 450
// Seals, borders, edge lines and points: strips one step wide.

#include "control.glsl"

layout(vertices = 1) out;

layout(location = 14) patch out vec4 across; // The cone of the face across a line, or across a seal that may take its shade; else 0.

// How far ribbons overlap their ends, in tolerances. A border's only covers rounding; a seal's fills corners.
const float BORDER_CAP = 0.1, SEAL_CAP = 0.7;
// Half a tolerance, as a length times the density.
const float VISIBLE_GAP = 0.5 / (8.0 * KN_SHARE_SEAL_SAG);

void main() {
    const uint ribbon = item[0].x, placement = item[0].y;
    const uvec4 info = kn_geometry[ribbon + KN_RIBBON_INFO];
    const vec4 sphere = kn_geometry_floats(ribbon + KN_RIBBON_SPHERE);
    const Lens lens = lens_of(placement);
    const bool border = (info.y & KN_RIBBON_BORDER) != 0u, point = (info.y & KN_RIBBON_POINT) != 0u;
    const float share = border ? KN_SHARE_BORDER_SAG : KN_SHARE_SEAL_SAG, scale = density(lens, sphere.xyz, sphere.www, share);
    const vec4 eye = kn_frame_floats(placement + KN_PLACEMENT_SIGHT);
    const bool away = faces_away(unpackSnorm4x8(info.w), sphere.xyz, sphere.www, eye) &&
                      faces_away(kn_geometry_floats(ribbon + info.x + KN_PATCH_CONE), sphere.xyz, sphere.www, eye);
    // Pixels for a unit of length at w = 1, and the free room beside a line in those.
    const float magnification = kn_frame_floats(placement + KN_PLACEMENT_LOOK).x * kn_draw.middle_gain;
    const float room = magnification * exp2((float(info.y >> KN_RIBBON_ROOM_SHIFT & KN_ROOM_MASK) - KN_ROOM_UNIT) / KN_ROOM_STEPS);
    const float nearest = -highest(-kn_frame_floats(placement + KN_PLACEMENT_CLIP + 3u), sphere.xyz, sphere.www);
    const bool faded = KN_DRAW == KN_DRAW_LINES && room <= KN_FADED_ROOM * kn_draw.line_width * nearest;
    const bool kept = (info.y & kn_draw.ribbon_mask) != 0u && in_view(lens, sphere.xyz, sphere.www) && !away && !faded;
    const float pixels_long = min(16.0 * sphere.w * scale * share * kn_draw.tolerance, 4.0 * length(kn_draw.half_viewport));
    const float level = kept ? whole_level(max(sqrt(uintBitsToFloat(info.z) * scale), pixels_long / KN_LONGEST_STEP)) : 0.0;
    // Across a gap that shows, the ends come to a point, which fills the corner between two seals.
    const vec4 end = kn_geometry_floats(ribbon + KN_RIBBON_PIECE + 1u);
    gl_TessLevelOuter[0] = gl_TessLevelOuter[2] = KN_DRAW != KN_DRAW_LINES && end.w * scale > VISIBLE_GAP ? 2.0 : 1.0;
    gl_TessLevelInner[1] = 1.0;
    gl_TessLevelOuter[1] = gl_TessLevelOuter[3] = gl_TessLevelInner[0] = level;
    if (!kept)
        return;

    details[0] = kn_geometry_floats(ribbon + KN_RIBBON_PIECE);
    details[1] = vec4(end.xyz, sliding_turns(placement, sphere.xyz, sphere.www));
    const bool in_solid = (kn_draw.view_code & KN_CODE_LISTED) != 0u && kn_geometry_floats(ribbon + info.x + KN_PATCH_CONE).w < 1.0;
    across = KN_DRAW == KN_DRAW_LINES || (in_solid && (info.y & (KN_RIBBON_SEAL | KN_RIBBON_SMOOTH)) == KN_RIBBON_SEAL) ? unpackSnorm4x8(info.w) : vec4(0.0);
    details[3] = vec4(sphere.xyz, level);
    // Half width, overlap at the ends and depth behind the surface in pixels, then the gap in pixels at w = 1.
    // A line has no overlap, and carries its room there, which is negative between tangent faces.
    const float gap = end.w * magnification;
    const float tolerance = kn_draw.tolerance, width = kn_draw.line_width;
    if (KN_DRAW == KN_DRAW_LINES)
        details[2] = vec4(line_reach(width), (info.y & KN_RIBBON_SMOOTH) != 0u ? -room : room, 0.0, gap);
    else if (point)
        details[2] = vec4(2.0 * width, 2.0 * width, -KN_LINE_DEPTH * width, 0.0);
    else if (border)
        details[2] = vec4(KN_SHARE_BORDER_WIDTH, BORDER_CAP, KN_SEAL_DEPTH, 0.0) * tolerance;
    else
        details[2] = vec4(vec3(KN_SHARE_SEAL_WIDTH, SEAL_CAP, KN_SEAL_DEPTH) * tolerance, gap);
    hand_over(ribbon + info.x, placement, point ? KN_ROLE_OF_POINT : border ? KN_ROLE_OF_SURFACE : KN_ROLE_OF_SEAL, vec2(level, 1.0), border,
              kn_draw.view_code);
}
