/* Verification passes what is right, and fails each kind of fault. A fault is made by changing the exact model
 * after it was baked, so that the device draws something else. */
#include "model/model.h"
#include "offscreen/models.h"

#include <math.h>

static const knurl_frame_desc WHOLE = {.width = 160, .height = 120};

/* 50 pixels a unit, with the origin in the middle. */
static const knurl_camera ABOVE = {.eye = {0, 0, 10}, .up = {0, 1, 0}, .ortho_height = 2.56};
static const knurl_frame_desc PLAN = {.camera = &ABOVE, .width = 128, .height = 128};

static kn_part *shown_part(gpu *g) {
    return &g->shown[0].model->parts.items[0];
}

static void scale_hole(gpu *g, double factor) {
    const kn_face *face = &shown_part(g)->faces.items[0];
    const double shift = 0.5 * (1 - factor);
    const kn_matrix scale = {{factor, 0, 0, 0, 0, factor, 0, 0, 0, 0, 1, 0, shift, shift, 0, 1}};
    for (uint32_t l = 0; l < face->loop_count; l++)
        for (uint32_t c = 0; c < face->loops[l].count; c++)
            if (face->loops[l].coedges[c].curve->basis.degree == 2)
                kn_curve_transform((knurl_curve *)face->loops[l].coedges[c].curve, &scale);
}

static void captured_vertices_lie_on_the_ball_with_radial_normals(void **state) {
    gpu *g = *state;
    const knurl_object *ball = gpu_show(g, ball_model(), NULL);
    knurl_frame_desc desc = WHOLE;
    desc.options = (knurl_view_options){.fixed_grid = {64, 64}, .no_seals = true};
    knurl_object *copies[2];
    for (uint32_t i = 0; i < 2; i++)
        assert_ok(knurl_object_add(g->renderer, g->shown[0].baked, NULL, &copies[i]));
    const knurl_captured_vertex *vertices;
    size_t count;
    assert_ok(knurl_offscreen_capture(g->offscreen, &desc, &vertices, &count));
    assert_true(count >= 3 * 8 * 65 * 65);
    for (size_t i = 0; i < count; i++) {
        const knurl_captured_vertex *vertex = &vertices[i];
        require(vertex->at.object == ball || vertex->at.object == copies[0] || vertex->at.object == copies[1]);
        double exact[3];
        assert_ok(knurl_surface_evaluate(shown_part(g)->faces.items[0].surface, vertex->at.uv[0], vertex->at.uv[1], 0,
                                         exact));
        assert_near(kn_length(kn_vec3_from(vertex->position)), 1, 1e-6);
        assert_near(kn_distance(kn_vec3_from(vertex->position), kn_vec3_from(exact)), 0, 1e-6);
        assert_near(kn_distance(kn_vec3_from(vertex->normal), kn_vec3_from(exact)), 0, 5e-3);
    }
    knurl_object_remove(copies[0]);
    knurl_object_remove(copies[1]);
}

static void a_scene_of_placed_cut_and_hidden_objects_passes(void **state) {
    gpu *g = *state;
    const knurl_object_desc mirrored = {.transform = {-1, 0, 0, 0, 0.3, 2, 0, 0, 0, 0, 0.5, 0, 2.5, 0, 0, 1}};
    const knurl_object_desc through = placed(1.5, 0, 0, 0.2);
    gpu_show(g, ball_model(), NULL);
    gpu_show(g, tube_model(false), &mirrored);
    gpu_show(g, plate_model(0.3), &through);
    gpu_show(g, ring_model(), &(knurl_object_desc){.transform = {2, 0, 0, 0, 0, 0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 1}});
    gpu_show(g, sheet_model(3, 0.3), &(knurl_object_desc){.hidden = true});
    knurl_frame_desc desc = WHOLE;
    const knurl_verify_report report = gpu_assert_verified(g, &desc);
    assert_true(report.vertices_checked > 100 && report.rays_cast > 500 && report.curve_pixels > 50);
    desc.options = (knurl_view_options){.section_planes = {{0.2, 1, -0.4, 0.1}}, .section_plane_count = 1};
    assert_true(gpu_assert_verified(g, &desc).pixels_checked < report.pixels_checked);
}

static void every_drawn_pixel_is_checked(void **state) {
    gpu_show(*state, plate_model(0), NULL);
    const knurl_verify_report report = gpu_assert_verified(*state, &PLAN);
    assert_int_equal(report.pixels_checked, 100 * 100);
    assert_true(report.max_error_px < 0.01);
    assert_pixel(pixel_at(report.heat_map, 128, 0, 0), 255, 255, 255, 255);
    assert_true(is_mostly(pixel_at(report.heat_map, 128, 64, 64), 2));
}

static void a_grid_that_is_too_coarse_fails(void **state) {
    gpu_show(*state, ball_model(), NULL);
    knurl_frame_desc desc = PLAN;
    desc.options.fixed_grid[0] = desc.options.fixed_grid[1] = 2;
    const knurl_verify_report report = gpu_verify(*state, &desc);
    assert_false(report.passed);
    /* The outline is an octagon, whose sides fall short of the circle by 50 (1 - cos 22.5) = 3.8 px. */
    assert_true(report.max_error_px > 3 && report.crack_pixels > 0);
    assert_true(report.max_vertex_error <= report.vertex_error_limit);
    assert_true(is_mostly(pixel_at(report.heat_map, 128, report.worst_pixel[0], report.worst_pixel[1]), 0));
    assert_ptr_equal(report.worst.object, ((gpu *)*state)->shown[0].object);
}

static void a_moved_control_point_fails_by_that_much(void **state) {
    gpu_show(*state, plate_model(0), NULL);
    kn_vec4 *corner = &shown_part(*state)->faces.items[0].surface->points[3];
    corner->x += 1e-4;
    knurl_verify_report report = gpu_verify(*state, &PLAN);
    assert_true(!report.passed && report.failed_pixels == 0);
    assert_near(report.max_vertex_error, 1e-4, 1e-6);

    corner->x += 0.04;
    report = gpu_verify(*state, &PLAN);
    assert_near(report.max_error_px, 2, 0.03);
    assert_true(report.worst_pixel[0] == 113 && report.worst_pixel[1] == 14);
}

static void a_turned_normal_fails(void **state) {
    gpu_show(*state, plate_model(0), NULL);
    shown_part(*state)->faces.items[0].reversed = true;
    const knurl_verify_report report = gpu_verify(*state, &PLAN);
    assert_false(report.passed);
    assert_near(report.max_normal_error_degrees, 180, 1e-3);
}

static void a_hole_drawn_too_small_or_too_large_fails(void **state) {
    gpu_show(*state, plate_model(0.5), NULL);
    gpu_assert_verified(*state, &PLAN);
    scale_hole(*state, 28.0 / 25);
    knurl_verify_report report = gpu_verify(*state, &PLAN);
    assert_true(!report.passed && report.crack_pixels == 0);
    assert_near(report.max_error_px, 3, 0.5);

    scale_hole(*state, 23.0 / 28);
    report = gpu_verify(*state, &PLAN);
    assert_true(!report.passed && report.failed_pixels == 0 && report.crack_pixels > 100);
    assert_near(hypot(report.first_crack[0] + 0.5 - 64, report.first_crack[1] + 0.5 - 64), 24.25, 0.8);
}

static void a_missing_face_fails(void **state) {
    knurl_model *model = tube_model(false);
    model->parts.items[0].faces.count--;
    gpu_show(*state, model, NULL);
    model->parts.items[0].faces.count++;
    const knurl_verify_report report = gpu_verify(*state, &WHOLE);
    assert_true(!report.passed && report.failed_pixels == 0 && report.crack_pixels > 50);
}

/* The tube's chords cut across the hole's circle, which leaves slivers open between them. */
static void pinholes_fail_without_the_seals(void **state) {
    gpu_show(*state, tube_model(true), NULL);
    knurl_frame_desc desc = {.width = 400, .height = 300, .options.flags = KNURL_VIEW_NO_FACETS};
    assert_true(gpu_assert_verified(*state, &desc).seal_pixels > 0);
    desc.options.no_seals = true;
    const knurl_verify_report report = gpu_verify(*state, &desc);
    assert_true(!report.passed && report.failed_pixels == 0 && report.crack_pixels > 5);
    assert_pixel(pixel_at(report.heat_map, 400, report.first_crack[0], report.first_crack[1]), 255, 0, 255, 255);
}

static void show_two_quadrilaterals(gpu *g, const double corners[2][4][3], double tolerance) {
    gpu_show(g, quadrilaterals_model(corners, 2, tolerance), NULL);
}

/* Two faces were baked with a slit from x = 0 to 0.014, which holds a column of pixel centres. Each now reaches 0.4 px
 * farther, so that they overlap. */
static void close_slit(gpu *g) {
    for (uint32_t i = 0; i < 4; i++)
        shown_part(g)->faces.items[i % 2].surface->points[i % 2 ? i - 1 : i + 1].x += i % 2 ? -0.008 : 0.008;
}

static void a_gap_that_the_model_has_sewn_must_be_covered(void **state) {
    /* Two squares 0.03 apart, which is 1.5 px. */
    const double corners[2][4][3] = {{{-1, -1, 0}, {-0.015, -1, 0}, {-1, 1, 0}, {-0.015, 1, 0}},
                                     {{0.015, -1, 0}, {1, -1, 0}, {0.015, 1, 0}, {1, 1, 0}}};
    for (uint32_t sewn = 0; sewn < 2; sewn++) {
        show_two_quadrilaterals(*state, corners, sewn ? 0.05 : 1e-6);
        knurl_frame_desc desc = PLAN;
        assert_int_equal(gpu_assert_verified(*state, &desc).seal_pixels > 0, sewn);
        desc.options.no_seals = true;
        /* Two columns of 100 pixels, whose first and last lie just the tolerance from the outline. */
        assert_in_range(gpu_verify(*state, &desc).crack_pixels, sewn * 196, sewn * 200);
        gpu_clear(*state);
    }
}

/* A third face lies under the gap between two squares: within the gap's width of them, and then far below. */
static void a_face_may_stand_for_a_seal_only_where_that_could_lie(void **state) {
    for (uint32_t far = 0; far < 2; far++) {
        const double z = far ? -0.5 : -0.04;
        const double corners[3][4][3] = {{{-1, -1, 0}, {-0.03, -1, 0}, {-1, 1, 0}, {-0.03, 1, 0}},
                                         {{0.03, -1, 0}, {1, -1, 0}, {0.03, 1, 0}, {1, 1, 0}},
                                         {{-0.5, -1.2, z}, {0.5, -1.2, z}, {-0.5, 1.2, z}, {0.5, 1.2, z}}};
        gpu_show(*state, quadrilaterals_model(corners, 3, 0.07), NULL);
        knurl_frame_desc desc = PLAN;
        desc.options.no_seals = true;
        assert_int_equal(gpu_verify(*state, &desc).crack_pixels > 0, far);
        gpu_clear(*state);
    }
}

/* A valley with a gap of 10 px, whose rims lie 3 px apart in depth: both walls soon rise above the seal's own edge. */
static void a_seal_may_belong_to_the_farther_rim(void **state) {
    for (uint32_t i = 0; i < 4; i++) {
        const double z = i % 2 ? 0.06 : -0.06, lean = i / 2 ? 0.3 : 0;
        const double corners[2][4][3] = {{{-1, -1, 1}, {-0.1, -1, 0}, {-1, 1, 1}, {-0.1, 1, 0}},
                                         {{0.1, -1, z}, {1, -1, 1}, {0.1, 1, z}, {1, 1, 1}}};
        show_two_quadrilaterals(*state, corners, 0.25);
        const knurl_camera camera = {.eye = {10 * lean, 0, 10}, .up = {0.1, 1, 0}, .ortho_height = 2.56};
        const knurl_frame_desc desc = {.camera = &camera, .width = 128, .height = 128};
        assert_true(gpu_assert_verified(*state, &desc).seal_pixels > 500);
        gpu_clear(*state);
    }
}

/* The lid of a cube is 0.04 too long, which sewing forgives. From below, the back of that eave is in sight. */
static void the_back_of_a_face_that_overshoots_its_solid_is_drawn(void **state) {
    const double corners[6][4][3] = {
        {{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}}, {{0, 0, 1}, {1.04, 0, 1}, {0, 1, 1}, {1.04, 1, 1}},
        {{0, 0, 0}, {1, 0, 0}, {0, 0, 1}, {1, 0, 1}}, {{0, 1, 0}, {0, 1, 1}, {1, 1, 0}, {1, 1, 1}},
        {{0, 0, 0}, {0, 0, 1}, {0, 1, 0}, {0, 1, 1}}, {{1, 0, 0}, {1, 1, 0}, {1, 0, 1}, {1, 1, 1}}};
    gpu_show(*state, quadrilaterals_model(corners, 6, 0.06), NULL);
    assert_int_equal(shown_part(*state)->solid_count, 1);
    const knurl_camera camera = {.eye = {4, 0.7, -3}, .target = {1.02, 0.5, 1}, .ortho_height = 0.2};
    knurl_frame_desc desc = {.camera = &camera, .width = 128, .height = 128};
    const knurl_verify_report culled = gpu_assert_verified(*state, &desc);
    desc.options.flags = KNURL_VIEW_DRAW_UNSEEN;
    const knurl_verify_report whole = gpu_assert_verified(*state, &desc);
    assert_int_equal(culled.pixels_checked - culled.seal_pixels, whole.pixels_checked - whole.seal_pixels);
}

/* The walls overlap at the bottom, where the pixels lie deeper than those to either side. */
static void a_valley_along_a_sewn_gap_is_no_crack(void **state) {
    const double corners[2][4][3] = {{{-1, -1, 4}, {0.02, -1, 0}, {-1, 1, 4}, {0.06, 1, 0}},
                                     {{-0.02, -1, 0}, {1, -1, 4}, {0.02, 1, 0}, {1, 1, 4}}};
    show_two_quadrilaterals(*state, corners, 0.1);
    gpu_assert_verified(*state, &PLAN);
}

/* Near its outline a ball is so steep that each ray nearby meets it well before the point that a pixel shows. */
static void a_steep_face_beside_a_nearer_outline_is_no_crack(void **state) {
    const knurl_object_desc behind = placed(0.8, 0, 0, -2);
    gpu_show(*state, ball_model(), &behind);
    gpu_show(*state, plate_model(0.79), NULL);
    gpu_assert_verified(*state, &PLAN);
}

/* Seen from above, two balls at different heights overlap by a twentieth of a pixel, and their chords often do not. */
static void the_view_between_two_outlines_is_no_crack(void **state) {
    uint32_t open = 0;
    for (uint32_t round = 1; round <= 4; round++) {
        for (uint32_t i = 0; i < 2; i++) {
            knurl_model *model;
            const knurl_solid_desc desc = {
                {{i ? 4.0095 : -3.9895, -0.01, -5 - 10.0 * i}, .x_axis = {1, 0.02 * round, 0}}};
            assert_ok(knurl_model_create(NULL, &model));
            assert_ok(knurl_model_add_sphere(model, 0, 4, &desc));
            assert_ok(knurl_model_finish(model, NULL));
            gpu_show(*state, model, NULL);
        }
        knurl_frame_desc desc = PLAN;
        desc.transparent = true;
        desc.samples = 1;
        desc.options.tolerance = 1;
        open += pixel_at(gpu_render(*state, &desc).color, 128, 64, 64)[3] == 0;
        gpu_assert_verified(*state, &desc);
        gpu_clear(*state);
    }
    assert_true(open > 0);
}

/* Two faces overlap a little at one depth, as a pin does its hole; but nothing joins them. */
static void the_view_between_faces_that_only_touch_is_no_crack(void **state) {
    gpu *g = *state;
    const double corners[2][4][3] = {{{-1, -1, 0}, {0, -1, 0}, {-1, 1, 0}, {0, 1, 0}},
                                     {{0.014, -0.5, 0}, {1, -0.5, 0}, {0.014, 0.5, 0}, {1, 0.5, 0}}};
    show_two_quadrilaterals(g, corners, 1e-6);
    close_slit(g);
    const knurl_verify_report report = gpu_verify(g, &PLAN);
    assert_pixel(pixel_at(report.heat_map, 128, 64, 64), 255, 255, 255, 255);
    assert_int_equal(report.crack_pixels, 0);
}

/* The second square lies 2 px deeper, across a gap that the model has sewn. */
static void a_crack_at_a_sewn_step_in_depth_fails(void **state) {
    const double corners[2][4][3] = {{{-1, -1, 0}, {0, -1, 0}, {-1, 1, 0}, {0, 1, 0}},
                                     {{0.014, -1, -0.04}, {1, -1, -0.04}, {0.014, 1, -0.04}, {1, 1, -0.04}}};
    show_two_quadrilaterals(*state, corners, 0.05);
    close_slit(*state);
    knurl_frame_desc desc = PLAN;
    desc.options.no_seals = true;
    assert_in_range(gpu_verify(*state, &desc).crack_pixels, 98, 100);
}

/* A stair whose riser is seen edge-on, or just from behind, and is not drawn. A slit is left beside it. */
static void a_crack_at_a_fold_of_one_sheet_fails(void **state) {
    gpu *g = *state;
    for (uint32_t overhangs = 0; overhangs < 2; overhangs++) {
        const double foot = 0.007 - 0.002 * overhangs;
        const double corners[3][4][3] = {{{-1, -1, 0}, {0.007, -1, 0}, {-1, 1, 0}, {0.007, 1, 0}},
                                         {{foot, -1, -1}, {1, -1, -1}, {foot, 1, -1}, {1, 1, -1}},
                                         {{0.007, -1, 0}, {foot, -1, -1}, {0.007, 1, 0}, {foot, 1, -1}}};
        knurl_model *model = quadrilaterals_model(corners, 3, 1e-6);
        kn_vec4 *lower = model->parts.items[0].faces.items[1].surface->points;
        lower[0].x = lower[2].x = 0.012;
        model->parts.items[0].faces.items[2].presentation.hidden = true;
        gpu_show(g, model, NULL);
        model->parts.items[0].faces.items[2].presentation.hidden = false;
        lower[0].x = lower[2].x = foot;
        knurl_frame_desc desc = PLAN;
        desc.options = (knurl_view_options){.no_seals = true, .flags = KNURL_VIEW_NO_FACETS};
        assert_in_range(gpu_verify(g, &desc).crack_pixels, 98, 100);
        gpu_clear(g);
    }
}

/* Curves are drawn 2 px nearer than they lie. */
static void a_curve_just_behind_a_face_is_no_crack(void **state) {
    const knurl_object_desc behind = placed(0.7, 0, 0, -1.7 / 50);
    gpu_show(*state, plate_model(0), NULL);
    gpu_show(*state, ring_model(), &behind);
    assert_true(gpu_assert_verified(*state, &PLAN).curve_pixels > 150);
}

/* The first face's loop runs out along the second's edge and back, enclosing nothing; yet that edge is shared. */
static void a_seal_along_a_spike_of_a_loop_passes(void **state) {
    static const double outline[][3] = {{0, 0, 0}, {1, 0, 0}, {0.3, 0, 0}, {0.3, 1, 0}, {0, 1, 0}, {0, 0, 0}};
    const double corners[2][4][3] = {{{-1, 0.012, 0}, {1, 0.012, 0}, {-1, 1, 0}, {1, 1, 0}},
                                     {{-1, -1, 0}, {1, -1, 0}, {-1, 0.012, 0}, {1, 0.012, 0}}};
    knurl_model *model;
    knurl_curve *sides[5];
    assert_ok(knurl_model_create(NULL, &model));
    for (uint32_t i = 0; i < 5; i++)
        assert_ok(knurl_curve_segment(outline[i], outline[i + 1], NULL, &sides[i]));
    const knurl_loop_desc loop = {.curves = (const knurl_curve *const *)sides, .curve_count = 5};
    add_quadrilateral(model, corners[0], &(knurl_face_desc){.loops = &loop, .loop_count = 1});
    add_quadrilateral(model, corners[1], NULL);
    assert_ok(knurl_model_finish(model, NULL));
    for (uint32_t i = 0; i < 5; i++)
        knurl_curve_destroy(sides[i]);
    gpu_show(*state, model, NULL);
    knurl_frame_desc desc = PLAN;
    desc.options = (knurl_view_options){.tolerance = 1, .flags = KNURL_VIEW_NO_FACETS};
    assert_true(gpu_assert_verified(*state, &desc).seal_pixels > 60);
}

static void curves_that_are_coarse_or_missing_fail(void **state) {
    gpu *g = *state;
    gpu_show(g, ring_model(), NULL);
    assert_true(gpu_assert_verified(g, &PLAN).curve_pixels > 250);
    knurl_frame_desc coarse = PLAN;
    coarse.options.fixed_grid[0] = coarse.options.fixed_grid[1] = 2;
    const knurl_verify_report report = gpu_verify(g, &coarse);
    assert_true(!report.passed && report.max_curve_error_px > 2);
    gpu_clear(g);

    knurl_model *model = ring_model();
    model->parts.items[0].wires.count--;
    gpu_show(g, model, NULL);
    model->parts.items[0].wires.count++;
    assert_int_equal(gpu_verify(g, &PLAN).crack_pixels, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(captured_vertices_lie_on_the_ball_with_radial_normals),
        gpu_test(a_scene_of_placed_cut_and_hidden_objects_passes),
        gpu_test(every_drawn_pixel_is_checked),
        gpu_test(a_grid_that_is_too_coarse_fails),
        gpu_test(a_moved_control_point_fails_by_that_much),
        gpu_test(a_turned_normal_fails),
        gpu_test(a_hole_drawn_too_small_or_too_large_fails),
        gpu_test(a_missing_face_fails),
        gpu_test(pinholes_fail_without_the_seals),
        gpu_test(a_gap_that_the_model_has_sewn_must_be_covered),
        gpu_test(a_face_may_stand_for_a_seal_only_where_that_could_lie),
        gpu_test(a_seal_may_belong_to_the_farther_rim),
        gpu_test(the_back_of_a_face_that_overshoots_its_solid_is_drawn),
        gpu_test(a_valley_along_a_sewn_gap_is_no_crack),
        gpu_test(a_steep_face_beside_a_nearer_outline_is_no_crack),
        gpu_test(the_view_between_two_outlines_is_no_crack),
        gpu_test(the_view_between_faces_that_only_touch_is_no_crack),
        gpu_test(a_crack_at_a_sewn_step_in_depth_fails),
        gpu_test(a_crack_at_a_fold_of_one_sheet_fails),
        gpu_test(a_curve_just_behind_a_face_is_no_crack),
        gpu_test(a_seal_along_a_spike_of_a_loop_passes),
        gpu_test(curves_that_are_coarse_or_missing_fail),
    };
    return gpu_run_tests(tests);
}
