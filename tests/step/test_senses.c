/* An arc whose own sense is wrong names the rest of its circle, and still joins its loop. */
#include "solids.h"

#include "model/model.h"

#include <string.h>

typedef enum wall_kind {
    CYLINDER,
    CONE,
    SPHERE,
    TORUS,
    WALL_KINDS
} wall_kind;

/* The wall runs from (radii[0], 0) up to (radii[1], height), along a line or round a centre that is level with its
 * foot. */
typedef struct profile {
    double radii[2], height, centre;
    double length_times_radius, area; /* Of the wall, and of the section. */
} profile;

static profile profile_of(wall_kind kind) {
    const double segment = KN_PI / 12 + sqrt(3) / 8; /* Of a unit circle, between heights 0 and a half. */
    switch (kind) {
    case CYLINDER:
        return (profile){{1, 1}, 2, 0, 2, 2};
    case CONE:
        return (profile){{1, 2}, 1, 0, 1.5 * sqrt(2), 1.5};
    case SPHERE:
        return (profile){{1, sqrt(3) / 2}, 0.5, 0, 0.5, segment};
    default:
        return (profile){{3, 2 + sqrt(3) / 2}, 0.5, 2, KN_PI / 3 + 0.5, 1 + segment};
    }
}

static int arc(draft *d, int from, int to, int curve, bool wrong) {
    return put(d, "EDGE_CURVE('',#%d,#%d,#%d,.%c.)", from, to, curve, flag(!wrong));
}

static int wall_surface(draft *d, wall_kind kind) {
    const int frame = shifted(d, 0, 0, 0);
    return kind == CYLINDER ? cylinder(d, 1)
           : kind == CONE   ? put(d, "CONICAL_SURFACE('',#%d,1.,%.17g)", frame, KN_PI / 4)
           : kind == SPHERE ? put(d, "SPHERICAL_SURFACE('',#%d,1.)", frame)
                            : put(d, "TOROIDAL_SURFACE('',#%d,2.,1.)", frame);
}

/* The profile turned through an angle. Arcs 0 and 1 are the wall's foot and top, and 2 and 3 its sides. */
static int wedge(draft *d, wall_kind kind, double angle, int wrong, bool whole) {
    const profile p = profile_of(kind);
    const kn_vec3 outwards[2] = {X, V(cos(angle), sin(angle), 0)};
    int v[2][3], rims[2], spokes[2][2], sides[2];
    for (int k = 0; k < 2; k++) {
        const kn_vec3 centre = V(0, 0, k * p.height);
        v[k][2] = vertex(d, centre);
        for (int s = 0; s < 2; s++) {
            v[k][s] = vertex(d, kn_add_scaled(centre, outwards[s], p.radii[k]));
            spokes[k][s] = line(d, v[k][2], v[k][s]);
        }
        rims[k] = arc(d, v[k][0], v[k][1], circle(d, centre, Z, p.radii[k]), wrong == k);
    }
    for (int s = 0; s < 2; s++)
        sides[s] = kind < SPHERE
                       ? line(d, v[0][s], v[1][s])
                       : arc(d, v[0][s], v[1][s],
                             circle(d, kn_scale(outwards[s], p.centre), kn_cross(outwards[s], Z), 1), wrong == 2 + s);
    const int surface = wall_surface(d, kind);
    const int wall = face(d, surface, bound(d, LIST(rims[0], sides[1], -rims[1], -sides[0]), true), 0);
    if (!whole)
        return wall;
    const int axis = line(d, v[0][2], v[1][2]);
    const int base = plane_face(d, V(0, 0, 0), V(0, 0, -1), LIST(spokes[0][1], -rims[0], -spokes[0][0]));
    const int lid = plane_face(d, V(0, 0, p.height), Z, LIST(spokes[1][0], rims[1], -spokes[1][1]));
    const int start = plane_face(d, V(0, 0, 0), V(0, -1, 0), LIST(spokes[0][0], sides[0], -spokes[1][0], -axis));
    const int end =
        plane_face(d, V(0, 0, 0), kn_cross(Z, outwards[1]), LIST(axis, spokes[1][1], -sides[1], -spokes[0][1]));
    return solid(d, LIST(wall, base, lid, start, end));
}

static double wedge_area(wall_kind kind, double angle, bool whole) {
    const profile p = profile_of(kind);
    const double flat = angle / 2 * (p.radii[0] * p.radii[0] + p.radii[1] * p.radii[1]) + 2 * p.area;
    return angle * p.length_times_radius + (whole ? flat : 0);
}

static const double ANGLES[] = {1, KN_PI, 5};

static void the_faces_of_a_solid_tell_which_arc_is_meant(void **state) {
    for (wall_kind kind = CYLINDER; kind < WALL_KINDS; kind++)
        for (int a = 0; a < 3; a++)
            for (int wrong = -1; wrong < (kind < SPHERE ? 2 : 4); wrong++) {
                draft d = new_draft();
                knurl_model *model =
                    load_item(&d, wedge(&d, kind, ANGLES[a], wrong, true), wrong < 0 ? "" : "step-repaired");
                check_numbering(model, kind == CYLINDER && wrong >= 0 ? 4 : 0); /* Only that wall had no face at all. */
                check_solid(model, wedge_area(kind, ANGLES[a], true));
            }
}

/* On a cone or a sphere the loop may bound a face as it stands, and then nothing says that it is wrong. */
static void so_does_one_face_that_its_loop_cannot_bound(void **state) {
    for (wall_kind kind = CYLINDER; kind < WALL_KINDS; kind += TORUS - CYLINDER)
        for (int a = 0; a < 3; a++)
            for (int wrong = 0; wrong < (kind == TORUS ? 4 : 2); wrong++) {
                draft d = new_draft();
                assert_area_then_destroy(load_item(&d, wedge(&d, kind, ANGLES[a], wrong, false), "step-repaired"),
                                         wedge_area(kind, ANGLES[a], false));
            }
}

/* Each flag of the sound solid's faces and bounds in turn. */
static void a_wrong_flag_elsewhere_is_not_blamed_on_an_arc(void **state) {
    for (wall_kind kind = CYLINDER; kind < WALL_KINDS; kind++)
        for (int i = 0; i < 30; i++) {
            draft d = new_draft();
            put_part(&d, "part", d.millimetres, wedge(&d, kind, ANGLES[i % 3], -1, true));
            char *at = d.text;
            for (int skipped = 0; skipped <= i / 6; skipped++)
                at = strstr(at + 1, i / 3 % 2 ? "FACE_BOUND(" : "ADVANCED_FACE(");
            strstr(at, ".T.")[1] = 'F';
            const load_result result = try_draft(&d, NULL);
            for (size_t k = 0; k < result.model->diagnostics.count; k++)
                assert_string_equal(result.model->diagnostics.items[k].id, "face-side-repaired");
            check_solid(result.model, wedge_area(kind, ANGLES[i % 3], true));
        }
}

static void one_ring_on_a_torus_is_reported(void **state) {
    draft d = new_draft();
    const int torus = wall_surface(&d, TORUS);
    knurl_model_destroy(load_item(&d, face(&d, torus, bound(&d, LIST(ring(&d, 3, 0)), true), 0), "face-side-doubtful"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_faces_of_a_solid_tell_which_arc_is_meant),
        cmocka_unit_test(so_does_one_face_that_its_loop_cannot_bound),
        cmocka_unit_test(a_wrong_flag_elsewhere_is_not_blamed_on_an_arc),
        cmocka_unit_test(one_ring_on_a_torus_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
