#version 450
// Levels from a bound on the deviation (Filip, Magedson and Markot, 1986); docs/accuracy.md has the argument.
// Invocations 0 to 3 work out the levels of the four neighbours and the last this patch's own, all with the same
// code, so two patches reach the same level for the side they share.

#include "control.glsl"

layout(vertices = 5) out;

const uint SELF = 4u;

// One direction of a patch, with the bend scaled so that the errors may add up to 1.
struct Direction {
    float bend, waist;
    bool leans; // Its grid lines may lean, which widens a cell by up to half a step over the patch's length.
};

vec3 widening(Direction direction, vec3 level, vec3 other_level) {
    precise vec3 factor = 1.0 + 0.5 / max(other_level, 2.0);
    return mix(vec3(1.0), factor, direction.leans ? greaterThan(level, vec3(2.0)) : bvec3(false));
}

// The level that uses up what three choices of step in the other direction leave of the budget.
vec3 level_given(float bend, float twist, Direction other, vec3 step) {
    precise vec3 spent = other.bend * step * step * (1.0 - other.waist * min(0.97 * step, 2.0 / 3.0));
    precise vec3 left = max(1.0 - spent, 1e-12), slope = twist * step;
    precise vec3 level = (slope + sqrt(slope * slope + max(bend, 1e-3) * left)) / left;
    return level;
}

// The cheapest of three grids that meet the bound: two near the flatter direction's best share of the budget, and one
// that is sure to keep to the highest level that the host counts on.
vec2 solve_levels(Direction flatter, Direction rounder, float twist) {
    precise float most = min(KN_LEVEL_SPREAD * max(sqrt(flatter.bend + 2.0 * twist + rounder.bend), 1.0), KN_MAX_LEVEL);
    precise float ratio = sqrt((flatter.bend + 0.1 * twist) / max(rounder.bend + 0.1 * twist, 1e-12));
    precise float best = max(floor(sqrt(2.0 * flatter.bend + 2.0 * twist * ratio)), 1.0);
    precise vec3 sure = level_given(flatter.bend, twist, rounder, vec3(1.26 / most));
    precise vec3 first = vec3(best, best + 1.0, ceil(sure.x * widening(flatter, sure, vec3(sqrt(rounder.bend))).x));

    precise vec3 least = ceil(level_given(rounder.bend, twist, flatter, 1.0 / first));
    precise vec3 exact = level_given(rounder.bend, twist, flatter, widening(flatter, first, least) / first);
    precise vec3 second = ceil(exact * widening(rounder, exact, first));
    // The tessellator gives a single row a middle row, and a level that neighbours share costs them too.
    precise vec3 cost = (second * max(first, 2.0) - step(first, vec3(1.0))) * (flatter.leans ? first : vec3(1.0)) *
                        (rounder.leans ? second : vec3(1.0));
    vec3 choice = vec3(first.z, second.z, cost.z);
    for (int k = 0; k < 2; k++)
        choice = second[k] <= most && cost[k] <= choice.z ? vec3(first[k], second[k], cost[k]) : choice;
    return clamp(choice.xy, 1.0, KN_MAX_LEVEL);
}

vec2 levels_of(uint record, Lens lens) {
    const vec4 centre = kn_geometry_floats(record + KN_PATCH_CENTRE), half_size = kn_geometry_floats(record + KN_PATCH_HALF);
    const uvec4 header = kn_geometry[record + KN_PATCH_SHAPE];
    precise vec3 bends = vec3(centre.w, half_size.w, uintBitsToFloat(header.x)) * density(lens, centre.xyz, half_size.xyz, lens.share);
    precise vec2 waists = vec2((header.yy >> uvec2(KN_PATCH_WAIST_SHIFT, KN_PATCH_WAIST_SHIFT + KN_WAIST_BITS)) & KN_WAIST_MASK) /
                          float(KN_WAIST_MASK);
    const Direction u = Direction(bends.x, waists.x, (header.y & KN_PATCH_BETWEEN_V) != 0u);
    const Direction v = Direction(bends.y, waists.y, (header.y & KN_PATCH_BETWEEN_U) != 0u);
    const bool u_first = u.bend < v.bend;
    const vec2 levels = solve_levels(u_first ? u : v, u_first ? v : u, bends.z);
    return u_first ? levels : levels.yx;
}

// For one direction: the levels of its two sides, of the interior, and whether the grid is regular.
// Stitching unequal levels makes long triangles that no bound covers, so past level 2 the grid is regular at the
// highest level, and the evaluation shader moves its lines onto each side's own vertices.
vec4 plan(float own, vec2 neighbours, bvec2 joined) {
    const vec2 sides = max(neighbours, own);
    const float highest_side = max(sides.x, sides.y);
    return own > 2.0 ? vec4(mix(vec2(highest_side), sides, joined), highest_side, 1.0) : vec4(sides, own, 0.0);
}

void main() {
    const uint record = item[0].x, placement = item[0].y;
    const Lens lens = lens_of(placement);
    const uvec4 neighbours = kn_geometry[record + KN_PATCH_NEIGHBOURS];
    const uint id = uint(gl_InvocationID);
    const uint offset = id == 0u ? neighbours.x : id == 1u ? neighbours.y : id == 2u ? neighbours.z : id == 3u ? neighbours.w : 0u;
    details[id] = (kn_draw.fixed_grid.x != 0u ? vec2(kn_draw.fixed_grid) : levels_of(record + offset, lens)).xyxy;
    barrier();
    if (id != 0u)
        return;

    const vec4 u = plan(details[SELF].x, vec2(details[0].x, details[1].x), notEqual(neighbours.xy, uvec2(0u)));
    const vec4 v = plan(details[SELF].y, vec2(details[2].y, details[3].y), notEqual(neighbours.zw, uvec2(0u)));
    const float kept = float(in_view(lens, kn_geometry_floats(record + KN_PATCH_CENTRE).xyz, kn_geometry_floats(record + KN_PATCH_HALF).xyz));
    gl_TessLevelOuter[0] = kept * (v.w != 0.0 ? v.z : v.x);
    gl_TessLevelOuter[1] = kept * (u.w != 0.0 ? u.z : u.x);
    gl_TessLevelOuter[2] = kept * (v.w != 0.0 ? v.z : v.y);
    gl_TessLevelOuter[3] = kept * (u.w != 0.0 ? u.z : u.y);
    gl_TessLevelInner[0] = u.z;
    gl_TessLevelInner[1] = v.z;
    details[0] = u;
    details[1] = v;
    hand_over(record, placement, KN_ROLE_OF_SURFACE, vec2(u.z, v.z), true);
}
