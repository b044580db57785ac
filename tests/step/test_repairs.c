/* Faces and solids with one thing wrong, whose meaning is still plain. Areas come from closed forms. */
#include "solids.h"

#include "model/model.h"

typedef enum fault {
    SOUND,
    WRONG_LOOPS,
    WRONG_SENSE,
    TURNED_OVER /* Both, which names the right side. */
} fault;

static int faulty_face(draft *d, int surface, int first, int second, fault wrong) {
    const int one = bound(d, LIST(first), !(wrong & WRONG_LOOPS));
    const char sense = flag(!(wrong & WRONG_SENSE));
    return second ? put(d, "ADVANCED_FACE('',(#%d,#%d),#%d,.%c.)", one, bound(d, LIST(second), !(wrong & WRONG_LOOPS)),
                        surface, sense)
                  : put(d, "ADVANCED_FACE('',(#%d),#%d,.%c.)", one, surface, sense);
}

/* A pin of radius 1 and length 2 with the given faces on its `top` ring. The rest has an area of 5 pi. */
static knurl_model *load_pin(draft *d, int top, int head, int lid, fault wrong) {
    const int foot = ring(d, 1, 0), base = plane_face(d, V(0, 0, 0), V(0, 0, -1), LIST(-foot));
    const int wall = face(d, cylinder(d, 1), bound(d, LIST(foot), true), bound(d, LIST(-top), true));
    return load_item(d, solid(d, LIST(base, wall, head, lid)),
                     wrong == WRONG_LOOPS || wrong == WRONG_SENSE ? "face-side-repaired" : "");
}

static void check_round_head(double radius, double rise, fault wrong) {
    draft d = new_draft();
    const int top = ring(&d, 1, 2),
              sphere = put(&d, "SPHERICAL_SURFACE('',#%d,%g)", shifted(&d, 0, 0, 2 + rise), radius);
    check_solid(load_pin(&d, top, faulty_face(&d, sphere, top, 0, wrong), 0, wrong),
                5 * KN_PI + 2 * KN_PI * radius * (radius + rise));
}

static void one_wrong_flag_does_not_turn_a_dome_into_a_ball(void **state) {
    for (fault wrong = SOUND; wrong <= TURNED_OVER; wrong++) {
        check_round_head(2, -sqrt(3), wrong);
        check_round_head(1, 0, wrong);
    }
    check_round_head(2, sqrt(3), SOUND);
    check_round_head(2, sqrt(3), WRONG_LOOPS);
}

static void a_fillet_keeps_to_the_side_that_goes_on_from_its_neighbours(void **state) {
    for (int i = 0; i < 8; i++) {
        const fault wrong = (fault)(i % 4);
        draft d = new_draft();
        const int top = ring(&d, 1, 2), rim = ring(&d, 0.75, 2.25);
        const int section = put(&d, "CIRCLE('',#%d,.25)", placement(&d, V(0.75, 0, 2), V(0, -1, 0), V(-1, 0, 0)));
        const int axis = put(&d, "AXIS1_PLACEMENT('',#%d,#%d)", point(&d, V(0, 0, 0)), direction(&d, Z));
        const int torus = i < 4 ? put(&d, "TOROIDAL_SURFACE('',#%d,.75,.25)", shifted(&d, 0, 0, 2))
                                : put(&d, "SURFACE_OF_REVOLUTION('',#%d,#%d)", section, axis);
        const int lid = plane_face(&d, V(0, 0, 2.25), Z, LIST(rim));
        check_solid(load_pin(&d, top, faulty_face(&d, torus, top, -rim, wrong), lid, wrong),
                    KN_PI * (5 + 0.75 * 0.75 + 0.5 * (0.75 * KN_PI / 2 + 0.25)));
    }
}

/* The upper half of a quarter of a torus. Only the label tells a wrong loop from a window in the whole. */
static void a_face_lies_within_its_outer_loop(void **state) {
    for (int i = 0; i < 4; i++) {
        const bool outer = i & 1, sense = i & 2;
        draft d = new_draft();
        const int a = vertex(&d, V(4, 0, 0)), b = vertex(&d, V(0, 4, 0)), c = vertex(&d, V(0, 2, 0)),
                  e = vertex(&d, V(2, 0, 0));
        const int *edges =
            LIST(edge(&d, a, b, circle(&d, V(0, 0, 0), Z, 4)), edge(&d, b, c, circle(&d, V(0, 3, 0), X, 1)),
                 -edge(&d, e, c, circle(&d, V(0, 0, 0), Z, 2)), edge(&d, e, a, circle(&d, V(3, 0, 0), Y, 1)));
        const int loop = put(&d, "FACE_%sBOUND('',#%d,.%c.)", outer ? "OUTER_" : "",
                             put_list(&d, "EDGE_LOOP", edges, true), flag(sense));
        const int patch = face(&d, put(&d, "TOROIDAL_SURFACE('',#%d,3.,1.)", shifted(&d, 0, 0, 0)), loop, 0);
        assert_area_then_destroy(load_item(&d, patch, outer && !sense ? "face-side-repaired" : ""),
                                 (outer || sense ? 1.5 : 10.5) * KN_PI * KN_PI);
    }
}

static void a_hole_lies_in_its_face(void **state) {
    for (int sense = 0; sense < 2; sense++) {
        draft d = new_draft();
        const kn_vec3 axis = V(0.6, 0, 0.8);
        const int start = vertex(&d, kn_add(kn_scale(axis, 0.96), V(0, 0.28, 0)));
        const int hole = edge(&d, start, start, circle(&d, kn_scale(axis, 0.96), axis, 0.28));
        const int sphere = put(&d, "SPHERICAL_SURFACE('',#%d,1.)", shifted(&d, 0, 0, 0));
        const int dome = face(&d, sphere, bound(&d, LIST(ring(&d, 1, 0)), sense), bound(&d, LIST(-hole), sense));
        assert_area_then_destroy(load_item(&d, dome, sense ? "" : "face-side-repaired"), 2 * KN_PI * 0.96);
    }
}

typedef enum arc_fault {
    RIGHT_ARC,
    EXCHANGED_VERTICES,
    WRONG_USE /* By the wall alone. */
} arc_fault;

/* A slice of a cylinder of radius 1 and height 2, or only its curved wall. The fault is in its upper arc. */
static int slice(draft *d, double angle, arc_fault wrong, bool whole) {
    const kn_vec3 end = V(cos(angle), sin(angle), 0);
    int v[2][3], arcs[2], spokes[2][2], posts[3];
    for (int k = 0; k < 2; k++) {
        const kn_vec3 centre = V(0, 0, 2 * k);
        v[k][0] = vertex(d, kn_add(centre, X)), v[k][1] = vertex(d, kn_add(centre, end)), v[k][2] = vertex(d, centre);
        const bool exchanged = k == 1 && wrong == EXCHANGED_VERTICES;
        arcs[k] = edge(d, v[k][exchanged], v[k][!exchanged], circle(d, centre, Z, 1));
        spokes[k][0] = line(d, v[k][2], v[k][0]), spokes[k][1] = line(d, v[k][2], v[k][1]);
    }
    for (int i = 0; i < 3; i++)
        posts[i] = line(d, v[0][i], v[1][i]);
    const int wall =
        face(d, cylinder(d, 1),
             bound(d, LIST(arcs[0], posts[1], wrong == WRONG_USE ? arcs[1] : -arcs[1], -posts[0]), true), 0);
    if (!whole)
        return wall;
    return solid(
        d, LIST(wall, plane_face(d, V(0, 0, 0), V(0, 0, -1), LIST(spokes[0][1], -arcs[0], -spokes[0][0])),
                plane_face(d, V(0, 0, 2), Z, LIST(spokes[1][0], arcs[1], -spokes[1][1])),
                plane_face(d, V(0, 0, 0), V(0, -1, 0), LIST(spokes[0][0], posts[0], -spokes[1][0], -posts[2])),
                plane_face(d, V(0, 0, 0), kn_cross(Z, end), LIST(posts[2], spokes[1][1], -posts[1], -spokes[0][1]))));
}

static void exchanged_vertices_are_told_from_a_wrong_use(void **state) {
    for (int i = 0; i < 18; i++) {
        const double angle = (const double[]){1, KN_PI, 5}[i % 3];
        const arc_fault wrong = (arc_fault)(i / 3 % 3);
        const bool whole = i >= 9;
        draft d = new_draft();
        knurl_model *model =
            load_item(&d, slice(&d, angle, wrong, whole), wrong == EXCHANGED_VERTICES ? "step-repaired" : "");
        const kn_part *part = &model->parts.items[0];
        for (size_t e = 0; e < part->edges.count; e++) {
            const knurl_curve *curve = part->edges.items[e].curve;
            if (curve && curve->basis.degree == 2)
                assert_near(kn_basis_domain(&curve->basis).high - kn_basis_domain(&curve->basis).low, angle, 1e-9);
        }
        if (whole)
            check_solid(model, 3 * angle + 4);
        else
            assert_area_then_destroy(model, 2 * angle);
    }
}

/* The wall is listed first. With a wrong use its loop is chained again, as the first release did too. */
static void a_face_that_needs_a_rescue_is_numbered_last(void **state) {
    for (arc_fault wrong = RIGHT_ARC; wrong <= WRONG_USE; wrong++) {
        draft d = new_draft();
        const bool rescued = wrong == EXCHANGED_VERTICES;
        knurl_model *model = load_item(&d, slice(&d, 1, wrong, true), rescued ? "step-repaired" : "");
        check_numbering(model, rescued ? 4 : 0);
        knurl_model_destroy(model);
    }
}

/* Both ways along the rim, since rounding may put the second vertex behind the first. */
static void an_arc_of_almost_no_length_is_no_whole_turn(void **state) {
    for (int i = 0; i < 4; i++) {
        draft d = new_draft();
        const int rim = circle(&d, V(0, 0, 2), Z, 1), foot = ring(&d, 1, 0);
        const int a = vertex(&d, V(-1, 0, 2)), b = vertex(&d, V(-1, i % 2 ? 8e-9 : -8e-9, 2));
        const int c = i < 2 ? vertex(&d, V(1, 0, 2)) : a;
        const int *edges = LIST(edge(&d, a, b, rim), edge(&d, b, c, rim), i < 2 ? edge(&d, c, a, rim) : 0);
        const int wall = face(&d, cylinder(&d, 1), bound(&d, LIST(foot), true), bound(&d, edges, false));
        const int base = plane_face(&d, V(0, 0, 0), V(0, 0, -1), LIST(-foot));
        knurl_model *model = load_item(&d, solid(&d, LIST(wall, base, plane_face(&d, V(0, 0, 2), Z, edges))), "");
        check_numbering(model, 2);
        check_solid(model, 6 * KN_PI);
    }
}

/* A wire of radius 2 bent round an axis 1 from its middle, so that its surface passes through the axis. */
static void a_tight_bend_has_both_sheets_of_its_torus(void **state) {
    for (int revolved = 0; revolved < 2; revolved++) {
        draft d = new_draft();
        const int a = vertex(&d, V(1, 0, 2)), b = vertex(&d, V(0, 1, 2)), section = circle(&d, X, V(0, -1, 0), 2);
        const int seam = edge(&d, a, b, circle(&d, V(0, 0, 2), Z, 1));
        const int *edges = LIST(seam, edge(&d, b, b, circle(&d, Y, X, 2)), -seam, -edge(&d, a, a, section));
        const int axis = put(&d, "AXIS1_PLACEMENT('',#%d,#%d)", point(&d, V(0, 0, 0)), direction(&d, Z));
        const int torus = revolved ? put(&d, "SURFACE_OF_REVOLUTION('',#%d,#%d)", section, axis)
                                   : put(&d, "TOROIDAL_SURFACE('',#%d,1.,2.)", shifted(&d, 0, 0, 0));
        const int bend = face(&d, torus, bound(&d, edges, true), 0);
        const int disc = plane_face(&d, V(0, 0, 9), Z, LIST(ring(&d, 1, 9)));
        knurl_model *model = load_item(&d, put_list(&d, "OPEN_SHELL", LIST(bend, disc), false), "");
        check_numbering(model, 1);
        const double expected = 2 * KN_PI * (2 * sqrt(3) + KN_PI / 3) + KN_PI;
        assert_near(area_of(model), expected, 1e-4 * expected);
        knurl_model_destroy(model);
    }
}

static void a_solid_that_is_none_is_reported(void **state) {
    draft d = new_draft();
    const int foot = ring(&d, 1, 0), base = plane_face(&d, V(0, 0, 0), V(0, 0, -1), LIST(-foot));
    const int wall = face(&d, cylinder(&d, 1), bound(&d, LIST(foot), true), bound(&d, LIST(-ring(&d, 1, 2)), true));
    knurl_model *model = load_item(&d, solid(&d, LIST(base, wall)), "solid-not-closed");
    require(model->parts.items[0].solid_count == 0 &&
            diagnostic_of(model, "solid-not-closed").entity == (uint64_t)base);
    assert_area_then_destroy(model, 5 * KN_PI);

    d = new_draft();
    const int rim = ring(&d, 1, 0), front = plane_face(&d, V(0, 0, 0), Z, LIST(rim));
    const int back = plane_face(&d, V(0, 0, 0), V(0, 0, -1), LIST(-rim));
    assert_area_then_destroy(load_item(&d, solid(&d, LIST(front, back)), "solid-not-closed"), 2 * KN_PI);
}

/* The second and third edges of the first face lie on each other beyond x = 1. */
static void a_spike_leaves_its_seal_to_the_neighbour(void **state) {
    draft d = new_draft();
    const int a = vertex(&d, V(0, 0, 0)), tip = vertex(&d, V(3, 0, 0)), b = vertex(&d, X), c = vertex(&d, Y);
    const int out = line(&d, a, tip), below = vertex(&d, V(0, 0, -1));
    const int spiked = plane_face(&d, V(0, 0, 0), Z, LIST(line(&d, c, a), out, line(&d, tip, b), line(&d, b, c)));
    const int wall = plane_face(&d, V(0, 0, 0), V(0, -1, 0), LIST(-out, line(&d, a, below), line(&d, below, tip)));
    knurl_model *model = load_item(&d, put_list(&d, "OPEN_SHELL", LIST(spiked, wall), false), "");
    const kn_face *faces = model->parts.items[0].faces.items;
    require(faces[0].loops[0].coedges[1].flags == 0);
    require(faces[1].loops[0].coedges[0].flags == (KN_COEDGE_SEALS | KN_COEDGE_DRAWN));
    assert_area_then_destroy(model, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_wrong_flag_does_not_turn_a_dome_into_a_ball),
        cmocka_unit_test(a_fillet_keeps_to_the_side_that_goes_on_from_its_neighbours),
        cmocka_unit_test(a_face_lies_within_its_outer_loop),
        cmocka_unit_test(a_hole_lies_in_its_face),
        cmocka_unit_test(exchanged_vertices_are_told_from_a_wrong_use),
        cmocka_unit_test(a_face_that_needs_a_rescue_is_numbered_last),
        cmocka_unit_test(an_arc_of_almost_no_length_is_no_whole_turn),
        cmocka_unit_test(a_tight_bend_has_both_sheets_of_its_torus),
        cmocka_unit_test(a_solid_that_is_none_is_reported),
        cmocka_unit_test(a_spike_leaves_its_seal_to_the_neighbour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
