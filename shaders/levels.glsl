// Levels from a bound on the deviation (Filip, Magedson and Markot, 1986); docs/accuracy.md has the argument.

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

// The same for three levels of the other direction, whose lines lean the more, the lower the result is.
vec3 level_beside(float bend, float twist, Direction other, vec3 other_level) {
    precise vec3 least = ceil(level_given(bend, twist, other, 1.0 / other_level));
    precise vec3 level = level_given(bend, twist, other, widening(other, other_level, least) / other_level);
    return level;
}

// The cheapest of three grids that meet the bound: two near the flatter direction's best share of the budget, and one
// that is sure to keep to the highest level that the host counts on.
vec2 solve_levels(Direction flatter, Direction rounder, float twist) {
    precise float most = min(KN_LEVEL_SPREAD * max(sqrt(flatter.bend + 2.0 * twist + rounder.bend), 1.0), KN_MAX_LEVEL);
    precise float ratio = sqrt((flatter.bend + 0.1 * twist) / max(rounder.bend + 0.1 * twist, 1e-12));
    precise float best = max(floor(sqrt(2.0 * flatter.bend + 2.0 * twist * ratio)), 1.0);
    precise vec3 sure = level_given(flatter.bend, twist, Direction(rounder.bend, 0.0, false), vec3(1.26 / most));
    precise vec3 first = vec3(best, best + 1.0, ceil(sure.x * widening(flatter, sure, vec3(sqrt(rounder.bend))).x));

    precise vec3 exact = level_beside(rounder.bend, twist, flatter, first);
    precise vec3 second = ceil(exact * widening(rounder, exact, first));
    // The tessellator gives a single row a middle row, and a level that neighbours share costs them too.
    precise vec3 cost = (second * max(first, 2.0) - step(first, vec3(1.0))) * (flatter.leans ? first : vec3(1.0)) *
                        (rounder.leans ? second : vec3(1.0));
    vec3 choice = vec3(first.z, second.z, cost.z);
    for (int k = 0; k < 2; k++)
        choice = second[k] <= most && cost[k] <= choice.z ? vec3(first[k], second[k], cost[k]) : choice;
    return clamp(choice.xy, 1.0, KN_MAX_LEVEL);
}
