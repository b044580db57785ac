#include "iges/document.h"

static void every_specimen_has_its_area(void **state) {
    (void)state;
    for (const specimen *shape = SPECIMENS; shape < SPECIMENS + SPECIMEN_COUNT; shape++) {
        document *file = new_document();
        shape->add(file);
        const load_result result = try_text(text_of(file));
        if (result.heard.count > 0)
            check_failed(__FILE__, __LINE__, "%s: %s", shape->name, result.heard.message);
        assert_int_equal(knurl_model_get_info(result.model).curves + knurl_model_get_info(result.model).points, 0);
        check_near(take_area(result.model), shape->area, 1e-4 * shape->area, shape->name, __FILE__, __LINE__);
    }
}

static void units_scale_every_specimen(void **state) {
    (void)state;
    for (const specimen *shape = SPECIMENS; shape < SPECIMENS + SPECIMEN_COUNT; shape++) {
        document *file = new_document();
        file->global = ",,,,,,,,,,,,1.,10,2HCM;";
        shape->add(file);
        check_near(take_area(load(file, "")) / 100, shape->area, 1e-4 * shape->area, shape->name, __FILE__, __LINE__);
    }
}

static void a_solid_is_closed_and_faces_out(void **state) {
    (void)state;
    document *file = new_document();
    add_cylinder_solid(file);
    knurl_model *model = load(file, "");
    double volume = 0;
    assert_ok(knurl_model_volume(model, NULL, &volume));
    assert_near(volume, 2 * KN_PI, 1e-3);
    knurl_model_destroy(model);
}

static void matrices_apply_from_the_surface_outwards(void **state) {
    (void)state;
    document *file = new_document();
    file->next.matrix = add(file, "124,0,-1,0,0,1,0,0,0,0,0,1,0;"); /* A quarter turn, after */
    file->next.matrix = add(file, "124,1,0,0,5,0,1,0,0,0,0,1,0;");  /* a shift along x. */
    const int square = add_square(file, 1),
              loop = add(file, "142,0,%d,0,%d,2;", square, add_rectangle(file, -1, 5, -.5, 6, 0));
    file->next.matrix = add(file, "124,2,0,0,0,0,2,0,0,0,0,2,7;");
    add(file, "144,%d,1,0,%d;", square, loop);
    const knurl_box box = take_bounds(load(file, ""));
    const double low[] = {-2, 10, 7}, high[] = {-1, 12, 7};
    for (size_t i = 0; i < 3; i++) {
        assert_near(box.low[i], low[i], 1e-5);
        assert_near(box.high[i], high[i], 1e-5);
    }
}

static void trim_curves_out_of_order_and_backwards_are_chained(void **state) {
    (void)state;
    document *file = new_document();
    const int square = add_square(file, 10), first = add_line(file, .8, .2, 0, .2, .2, 0);
    add_line(file, .2, .8, 0, .8, .8, 0);
    add_line(file, .2, .2, 0, .2, .8, 0);
    add_line(file, .8, .2, 0, .8, .8, 0);
    add_trimmed(file, square, add(file, "102,4,%d,%d,%d,%d;", first, first + 2, first + 4, first + 6), 0);
    assert_area(load(file, ""), 36);
}

static void curves_in_space_replace_trims_that_leave_the_surface(void **state) {
    (void)state;
    document *file = new_document();
    const int square = add_square(file, 10), in_millimetres = add_circle(file, 5, 5, 0, 2);
    add_trimmed(file, square, in_millimetres, in_millimetres);
    assert_area(load(file, ""), 4 * KN_PI);
}

static void curves_in_space_replace_trims_in_another_parametrisation(void **state) {
    (void)state;
    document *file = new_document();
    const int wall = add(file, "122,%d,0,.5,0;", add_line(file, 0, 0, 0, .5, 0, 0));
    const int by_length = add_rectangle(file, .1, .1, .4, .4, 0);
    add_trimmed(file, wall, by_length, by_length);
    assert_area(load(file, ""), 0.09);
}

static void the_preferred_curves_win_where_the_two_differ(void **state) {
    (void)state;
    for (int preference = 1; preference <= 2; preference++) {
        document *file = new_document();
        const int square = add_square(file, 10), in_uv = add_circle(file, .5, .5, 0, .1);
        add(file, "144,%d,1,0,%d;", square,
            add(file, "142,0,%d,%d,%d,%d;", square, in_uv, add_circle(file, 5, 5, 0, 2), preference));
        assert_area(load(file, ""), preference * preference * KN_PI);
    }
}

static void faces_may_share_a_surface(void **state) {
    (void)state;
    document *file = new_document();
    const int square = add_square(file, 10);
    add_trimmed(file, square, add_rectangle(file, 0, 0, .5, 1, 0), 0);
    add_trimmed(file, square, add_rectangle(file, .5, 0, 1, .5, 0), 0);
    knurl_model *model = load(file, "");
    knurl_face_info faces[2];
    for (uint32_t i = 0; i < 2; i++)
        assert_ok(knurl_model_get_face(model, 0, i, &faces[i]));
    require(faces[0].surface == faces[1].surface);
    assert_area(model, 75);
}

static void surplus_knots_zero_weights_and_empty_ranges_are_understood(void **state) {
    (void)state;
    document *file = new_document();
    add(file, "128,2,1,1,1,0,0,1,0,0,0,0,0,1,1,0,0,1,1,0,0,0,0,0,0,9,9,9,0,0,0,3,0,0,9,9,9,0,3,0,3,3,0,0,0,0,0;");
    assert_area(load(file, ""), 9);
}

static void an_unclamped_curve_is_cut_to_its_range(void **state) {
    (void)state;
    document *file = new_document();
    add(file, "126,3,2,0,0,1,0,0,1,2,3,4,5,6,1,1,1,1,0,0,0,1,0,0,2,0,0,3,0,0,2,3.5;");
    const knurl_box box = take_bounds(load(file, ""));
    assert_near(box.low[0], 0.5, 1e-9);
    assert_near(box.high[0], 2, 1e-9);
}

/* The area that y = x^2 sweeps about the y axis in half a turn, from the axis to x. */
static double half_paraboloid(double x) {
    return KN_PI * (pow(1 + 4 * x * x, 1.5) - 1) / 12;
}

static double half_turn_area(document *file, int axis, int profile, double from, double to) {
    const int surface = add(file, "120,%d,%d,0,6.283185307179586;", axis, profile);
    file->next.form = 63;
    const int trim = add(file, "106,1,4,0,%.17g,0,%.17g,0,%.17g,%.17g,%.17g,%.17g;", from, to, to, KN_PI, from, KN_PI);
    add_trimmed(file, surface, trim, 0);
    return take_area(load(file, ""));
}

static void a_parabola_runs_with_the_coordinate_across_its_axis(void **state) {
    (void)state;
    static const char *const CONICS[] = {"1,0,0,0,-1,0,0,.25,.0625,2,4", "1,0,0,0,-1,0,0,2,4,.25,.0625",
                                         "0,0,1,-1,0,0,0,.0625,.25,4,2", "0,0,1,-1,0,0,0,4,2,.0625,.25"};
    for (int i = 0; i < 4; i++) {
        document *file = new_document();
        const int axis = add_line(file, 0, 0, 0, i >= 2, i < 2, 0);
        file->next.form = 3;
        const int parabola = add(file, "104,%s;", CONICS[i]);
        const double sign = i % 2 ? -1 : 1, expected = half_paraboloid(1) - half_paraboloid(0.5);
        assert_near(half_turn_area(file, axis, parabola, sign * 0.5, sign), expected, 1e-4 * expected);
    }
}

/* The same for x^2 - y^2 = 1, from its waist to y = tan t. */
static double half_hyperboloid(double t) {
    const double s = sqrt(2) * tan(t);
    return KN_PI * (s * sqrt(1 + s * s) + asinh(s)) / sqrt(8);
}

static void a_hyperbola_runs_with_the_angle_of_its_secant(void **state) {
    (void)state;
    static const char *const CONICS[] = {"1,0,-1,0,0,-1,0,1.25,-.75,2.6,2.4", "1,0,-1,0,0,-1,0,-2.6,2.4,-1.25,-.75",
                                         "-1,0,1,0,0,-1,0,-.75,1.25,2.4,2.6", "1,0,-1,0,0,1,0,2.4,-2.6,-.75,-1.25"};
    for (int i = 0; i < 4; i++) {
        document *file = new_document();
        const int axis = add_line(file, 0, 0, 0, i >= 2, i < 2, 0);
        file->next.form = 2;
        const int hyperbola = add(file, "104,%s;", CONICS[i]);
        const double sign = i % 2 ? -1 : 1, expected = half_hyperboloid(0.9) - half_hyperboloid(0.2);
        assert_near(half_turn_area(file, axis, hyperbola, sign * 0.2, sign * 0.9), expected, 1e-4 * expected);
    }
}

static void a_ruled_surface_may_end_in_a_point(void **state) {
    (void)state;
    static const char *const POINTS[] = {"116,0,4,0,0;", "110,0,4,0,0,4,0;", "100,0,0,4,0,4,0,4;"};
    for (int i = 0; i < 12; i++) {
        document *file = new_document();
        file->next.matrix = add(file, "124,1,0,0,0,0,0,-1,0,0,1,0,0;"); /* Stands it on the z axis. */
        const int rails[2] = {add(file, "%s", POINTS[i / 4]), add_circle(file, 0, 0, 0, 3)};
        file->next.form = i % 2;
        add(file, "118,%d,%d,0,1;", rails[i / 2 % 2], rails[1 - i / 2 % 2]);
        const int square = add_square(file, 1);
        knurl_model *model = load(file, "");
        knurl_face_info first; /* The first release took a line of no length, and skipped the cone for the others. */
        assert_ok(knurl_model_get_face(model, 0, 0, &first));
        assert_int_equal(first.entity == (uint64_t)square, i / 4 != 1);
        assert_area(model, 15 * KN_PI + 1);
    }
}

static void a_boundary_is_closed_along_the_side_or_seam_that_it_leaves_out(void **state) {
    (void)state;
    for (int whole = 0; whole < 2; whole++) {
        document *file = new_document();
        const int end = whole ? 1 : -1, rim = add(file, "100,0,0,0,1,0,%d,0;", end);
        const int tube = add(file, "122,%d,1,0,2;", rim), rise = add_line(file, end, 0, 0, end, 0, 2);
        file->next.matrix = add(file, "124,%d,0,0,0,0,%d,0,0,0,0,1,2;", end, -end); /* It runs back. */
        const int top = add(file, "100,0,0,0,1,0,%d,0;", end);
        add_trimmed(file, tube, 0, add(file, "102,3,%d,%d,%d;", rim, rise, top));
        assert_area(load(file, "iges-trim-repaired"), (whole ? 4 : 2) * KN_PI);
    }
}

static void an_arc_of_almost_no_length_is_no_whole_turn(void **state) {
    (void)state;
    document *file = new_document();
    const int square = add_square(file, 10), first = add_line(file, .2, .2, 0, .8, .2, 0);
    add(file, "100,0,.7,.2,.8,.2,.8,.2000000001;");
    add_line(file, .8, .2000000001, 0, .8, .8, 0);
    add_line(file, .8, .8, 0, .2, .2, 0);
    add_trimmed(file, square, add(file, "102,4,%d,%d,%d,%d;", first, first + 2, first + 4, first + 6), 0);
    assert_area(load(file, ""), 18);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_specimen_has_its_area),
        cmocka_unit_test(units_scale_every_specimen),
        cmocka_unit_test(a_solid_is_closed_and_faces_out),
        cmocka_unit_test(matrices_apply_from_the_surface_outwards),
        cmocka_unit_test(trim_curves_out_of_order_and_backwards_are_chained),
        cmocka_unit_test(curves_in_space_replace_trims_that_leave_the_surface),
        cmocka_unit_test(curves_in_space_replace_trims_in_another_parametrisation),
        cmocka_unit_test(the_preferred_curves_win_where_the_two_differ),
        cmocka_unit_test(faces_may_share_a_surface),
        cmocka_unit_test(surplus_knots_zero_weights_and_empty_ranges_are_understood),
        cmocka_unit_test(an_unclamped_curve_is_cut_to_its_range),
        cmocka_unit_test(a_parabola_runs_with_the_coordinate_across_its_axis),
        cmocka_unit_test(a_hyperbola_runs_with_the_angle_of_its_secant),
        cmocka_unit_test(a_ruled_surface_may_end_in_a_point),
        cmocka_unit_test(a_boundary_is_closed_along_the_side_or_seam_that_it_leaves_out),
        cmocka_unit_test(an_arc_of_almost_no_length_is_no_whole_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
