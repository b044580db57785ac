#include "base/status.h"
#include "base/vector.h"
#include "support/sheets.h"

#include <knurl/mesh.h>
#include <knurl/nurbs.h>
#include <stdlib.h>
#include <string.h>

static knurl_mesh *mesh_of(const knurl_model *model, double tolerance) {
    knurl_mesh *mesh;
    assert_ok(knurl_mesh_create(model, &(knurl_mesh_options){.chord_tolerance = tolerance}, &mesh));
    const knurl_mesh_info info = knurl_mesh_get_info(mesh);
    require(info.skipped_faces == 0 && info.chord_error <= info.chord_tolerance);
    return mesh;
}

static kn_vec3 corner(const knurl_mesh_part *part, size_t triangle, size_t i) {
    return kn_vec3_from(&part->positions[3 * (size_t)part->indices[3 * triangle + i]]);
}

static kn_vec3 twice_area(const knurl_mesh_part *part, size_t t) {
    return kn_cross(kn_sub(corner(part, t, 1), corner(part, t, 0)), kn_sub(corner(part, t, 2), corner(part, t, 0)));
}

static double area_of(const knurl_mesh_part *part) {
    double sum = 0;
    for (size_t t = 0; t < part->triangle_count; t++)
        sum += kn_length(twice_area(part, t)) / 2;
    return sum;
}

static double volume_of(const knurl_mesh_part *part) {
    double sum = 0;
    for (size_t t = 0; t < part->triangle_count; t++)
        sum += kn_dot(corner(part, t, 0), twice_area(part, t)) / 6;
    return sum;
}

static int compare_keys(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Each side is run once in each direction, welded vertices have one position, and triangles face as normals do. */
static void check_watertight(const knurl_mesh_part *part) {
    const size_t count = 3 * (size_t)part->triangle_count;
    require(part->closed && count > 0);
    uint64_t *sides = calloc(count, sizeof *sides);
    require(sides);
    for (size_t i = 0; i < count; i++)
        sides[i] =
            (uint64_t)part->welded[part->indices[i]] << 32 | part->welded[part->indices[i - i % 3 + (i + 1) % 3]];
    qsort(sides, count, sizeof *sides, compare_keys);
    size_t faults = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t opposite = sides[i] << 32 | sides[i] >> 32;
        faults += (i > 0 && sides[i] == sides[i - 1]) || !bsearch(&opposite, sides, count, sizeof *sides, compare_keys);
    }
    free(sides);
    assert_int_equal(faults, 0);
    for (size_t i = 0; i < count; i++) {
        const size_t vertex = part->indices[i];
        const float *normal = &part->normals[3 * vertex];
        require(kn_distance(corner(part, i / 3, i % 3),
                            kn_vec3_from(&part->positions[3 * (size_t)part->welded[vertex]])) == 0);
        require(kn_dot(twice_area(part, i / 3), (kn_vec3){normal[0], normal[1], normal[2]}) > 0);
    }
}

static double largest_over_triangles(const knurl_mesh_part *part, double (*distance)(kn_vec3)) {
    uint64_t seed = 1;
    double largest = 0;
    for (size_t i = 0; i < 30 * (size_t)part->triangle_count; i++) {
        const double along = random_between(&seed, 0, 1),
                     up = random_between(&seed, 0, 1) * random_between(&seed, 0, 1);
        const kn_vec3 a = corner(part, i / 30, i % 3), b = corner(part, i / 30, (i + 1) % 3);
        const kn_vec3 base = kn_add_scaled(a, kn_sub(b, a), along);
        largest =
            kn_max(largest, fabs(distance(kn_add_scaled(base, kn_sub(corner(part, i / 30, (i + 2) % 3), base), up))));
    }
    return largest;
}

static knurl_model *new_model(void) {
    knurl_model *model;
    assert_ok(knurl_model_create(NULL, &model));
    return model;
}

/* Finishes and destroys the model. */
static knurl_mesh *take_mesh(knurl_model *model, double tolerance) {
    assert_ok(knurl_model_finish(model, NULL));
    knurl_mesh *mesh = mesh_of(model, tolerance);
    knurl_model_destroy(model);
    return mesh;
}

static double from_sphere(kn_vec3 p) {
    return kn_length(p) - 2;
}

static double from_torus(kn_vec3 p) {
    return hypot(hypot(p.x, p.y) - 3, p.z) - 1;
}

static void the_error_achieved_is_the_true_one(void **state) {
    (void)state;
    for (uint32_t i = 0; i < 6; i++) {
        const double tolerance = 0.1 / pow(7, floor(i / 2.0));
        knurl_model *model = new_model();
        assert_ok(i % 2 ? knurl_model_add_torus(model, 0, 3, 1, NULL) : knurl_model_add_sphere(model, 0, 2, NULL));
        knurl_mesh *mesh = take_mesh(model, tolerance);
        const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
        check_watertight(&part);
        assert_near(largest_over_triangles(&part, i % 2 ? from_torus : from_sphere),
                    knurl_mesh_get_info(mesh).chord_error, 0.05 * tolerance);
        knurl_mesh_destroy(mesh);
    }
}

static void a_sphere_takes_under_twice_the_fewest_triangles(void **state) {
    (void)state;
    knurl_model *model = new_model();
    assert_ok(knurl_model_add_sphere(model, 0, 1, NULL));
    knurl_mesh *mesh = take_mesh(model, 1e-3);
    const double largest_triangle = 0.75 * sqrt(3) * 2e-3; /* Equilateral, in a circle of squared radius 2 R e. */
    require((double)knurl_mesh_get_info(mesh).triangles < 2 * 4 * KN_PI / largest_triangle);
    knurl_mesh_destroy(mesh);
}

static void flat_directions_cost_nothing(void **state) {
    (void)state;
    knurl_model *model = new_model();
    assert_ok(knurl_model_add_box(model, 0, 1, 2, 300, NULL));
    knurl_mesh *mesh = take_mesh(model, 1e-6);
    assert_int_equal(knurl_mesh_get_info(mesh).triangles, 12);
    knurl_mesh_destroy(mesh);
    model = new_model();
    assert_ok(knurl_model_add_cylinder(model, 0, 1, 300, NULL));
    mesh = take_mesh(model, 1e-4);
    const double fewest_sides = KN_PI / acos(1 - 1e-4);
    require((double)knurl_mesh_get_info(mesh).triangles < 1.1 * 4 * fewest_sides);
    knurl_mesh_destroy(mesh);
}

static void every_built_in_solid_gives_a_closed_mesh_of_its_volume(void **state) {
    (void)state;
    uint32_t solids = 0;
    for (uint32_t i = 0; knurl_builtin_name(i); i++) {
        knurl_model *model = builtin_model(knurl_builtin_name(i));
        knurl_mesh *mesh = mesh_of(model, 0);
        const knurl_mesh_info info = knurl_mesh_get_info(mesh);
        for (uint32_t p = 0; p < info.part_count; p++) {
            const knurl_mesh_part part = knurl_mesh_get_part(mesh, p);
            knurl_part_info source;
            assert_ok(knurl_model_get_part(model, p, &source));
            require(part.closed == source.closed && part.face_count == source.face_count);
            if (!source.closed || info.part_count > 1)
                continue;
            double volume = 0;
            assert_ok(knurl_model_volume(model, NULL, &volume));
            check_watertight(&part);
            assert_near(volume_of(&part), volume, area_of(&part) * info.chord_tolerance);
            solids++;
        }
        knurl_mesh_destroy(mesh);
        knurl_model_destroy(model);
    }
    require(solids >= 10);
}

static void holes_stay_open_however_coarse(void **state) {
    (void)state;
    knurl_model *model = perforated_plate(12);
    const double tolerances[] = {1e-4, 10}, radius = 1.0 / 24;
    for (size_t i = 0; i < 2; i++) {
        knurl_mesh *mesh = mesh_of(model, tolerances[i]);
        const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
        require(!part.closed);
        assert_int_equal(part.triangle_count, part.vertex_count + 2 * 144 - 2); /* Euler's formula. */
        assert_near(area_of(&part), 4 - 144 * KN_PI * radius * radius,
                    144 * 2 * KN_PI * radius * kn_min(tolerances[i], radius / 5));
        knurl_mesh_destroy(mesh);
    }
    knurl_model_destroy(model);
}

/* A lens of two sheets. The upper is cut in three, and the faces have no common sense. */
static void t_junctions_close_and_disagreeing_faces_turn_outwards(void **state) {
    (void)state;
    knurl_model *model = new_model();
    for (int side = -1; side <= 1; side += 2) {
        const double points[] = {0,          0, 0, 1, -1, 0, 2, 0, 0, -1, 1, 0, 1, 1,
                                 3.0 * side, 3, 1, 0, 0,  2, 0, 1, 3, 0,  2, 2, 0};
        const knurl_face_desc pieces[] = {{.domain = {{0, 0.3}, {0, 1}}},
                                          {.domain = {{0.3, 1}, {0, 0.55}}, .reversed = true},
                                          {.domain = {{0.3, 1}, {0.55, 1}}}};
        knurl_surface *sheet = bezier_surface(points, 3, 3);
        for (size_t i = 0; i < (side > 0 ? KN_COUNT_OF(pieces) : 1); i++)
            assert_ok(knurl_model_add_face(model, 0, sheet, side > 0 ? &pieces[i] : NULL, NULL));
        knurl_surface_destroy(sheet);
    }
    knurl_mesh *mesh = take_mesh(model, 0.003);
    const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
    check_watertight(&part);
    require(volume_of(&part) > 0);
    knurl_mesh_destroy(mesh);
}

static void edges_follow_creases(void **state) {
    (void)state;
    knurl_curve *zigzag;
    knurl_surface *screen;
    assert_ok(knurl_curve_polyline((double[]){0, 0, 0, 3, 4, 0, 6, 0, 0, 6, 1, 0}, 4, false, NULL, &zigzag));
    assert_ok(knurl_surface_extrude(zigzag, (double[]){0, 0, 2}, &screen));
    knurl_curve_destroy(zigzag);
    knurl_mesh *mesh = take_mesh(model_of_surfaces(&screen, 1, NULL), 1e-4);
    const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
    assert_int_equal(part.triangle_count, 6);
    assert_near(area_of(&part), 22, 1e-9);
    knurl_mesh_destroy(mesh);
}

static void wavy_sheets_of_any_degree_are_followed(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (uint32_t degree = 1; degree <= 9; degree += 2) {
        knurl_surface *sheet = random_sheet(&seed, degree, degree + 4, 0.3, 1.5);
        knurl_model *model = model_of_surfaces(&sheet, 1, NULL);
        double area = 0;
        assert_ok(knurl_model_area(model, NULL, &area));
        knurl_mesh *mesh = take_mesh(model, 1e-3);
        const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
        assert_near(area_of(&part), area, 0.004 * area);
        knurl_mesh_destroy(mesh);
    }
}

static void the_tolerance_holds_for_the_largest_instance(void **state) {
    (void)state;
    knurl_model *model = new_model();
    assert_ok(knurl_model_add_sphere(model, 0, 2, NULL));
    assert_ok(knurl_model_add_instance(model, 0, KNURL_NONE, NULL, NULL));
    assert_ok(knurl_model_add_instance(
        model, 0, KNURL_NONE, &(knurl_instance_desc){.transform = {[0] = 10, [5] = 10, [10] = 10, [15] = 1}}, NULL));
    knurl_mesh *mesh = take_mesh(model, 0.1);
    const knurl_mesh_part part = knurl_mesh_get_part(mesh, 0);
    assert_near(largest_over_triangles(&part, from_sphere), 0.01, 0.0005);
    assert_int_equal(knurl_mesh_get_info(mesh).triangles, 2 * part.triangle_count);
    knurl_mesh_destroy(mesh);
}

static void any_worker_count_gives_the_same_mesh(void **state) {
    (void)state;
    knurl_model *model = builtin_model("showcase");
    knurl_mesh *meshes[2];
    for (uint32_t i = 0; i < 2; i++)
        assert_ok(knurl_mesh_create(model, &(knurl_mesh_options){.tasks.worker_count = 1 + 4 * i}, &meshes[i]));
    for (uint32_t p = 0; p < knurl_mesh_get_info(meshes[0]).part_count; p++) {
        const knurl_mesh_part a = knurl_mesh_get_part(meshes[0], p), b = knurl_mesh_get_part(meshes[1], p);
        require(a.vertex_count == b.vertex_count && a.triangle_count == b.triangle_count);
        assert_memory_equal(a.positions, b.positions, 3 * sizeof(double) * a.vertex_count);
        assert_memory_equal(a.indices, b.indices, 3 * sizeof(uint32_t) * a.triangle_count);
    }
    knurl_mesh_destroy(meshes[0]);
    knurl_mesh_destroy(meshes[1]);
    knurl_model_destroy(model);
}

static bool cancel(void *user, double fraction) {
    (void)user;
    return fraction < 0.5;
}

static bool cancel_at_once(void *user, double fraction) {
    (void)user;
    (void)fraction;
    return false;
}

static void refusals_name_their_cause_and_leave_no_mesh(void **state) {
    (void)state;
    const struct {
        knurl_mesh_options options;
        knurl_status status;
    } cases[] = {{{.chord_tolerance = -1}, KNURL_ERROR_INVALID_ARGUMENT},
                 {{.chord_tolerance = NAN}, KNURL_ERROR_INVALID_ARGUMENT},
                 {{.chord_tolerance = 1e-300}, KNURL_ERROR_LIMIT},
                 /* Refused before the work starts, so before it can be cancelled. */
                 {{.chord_tolerance = 1e-9, .on_progress = cancel_at_once}, KNURL_ERROR_LIMIT},
                 {{.max_triangles = 500}, KNURL_ERROR_LIMIT},
                 {{.on_progress = cancel}, KNURL_ERROR_CANCELLED}};
    knurl_model *model = builtin_model("sphere");
    for (size_t i = 0; i < KN_COUNT_OF(cases); i++) {
        knurl_mesh *mesh;
        assert_status(knurl_mesh_create(model, &cases[i].options, &mesh), cases[i].status);
        require(!mesh);
    }
    knurl_model_destroy(model);
}

static void every_failed_allocation_is_a_status_and_leaks_nothing(void **state) {
    (void)state;
    counting_allocator counter = {0};
    const knurl_allocator allocator = allocator_of(&counter);
    knurl_model *model;
    assert_ok(knurl_model_builtin("revolution", &allocator, &model));
    const long live = counter.live;
    knurl_mesh *mesh = NULL;
    for (long call = 1; !mesh; call++) {
        counter.fail_at = counter.calls + call;
        const knurl_status status = knurl_mesh_create(model, &(knurl_mesh_options){.tasks.worker_count = 1}, &mesh);
        assert_status(status, counter.calls < counter.fail_at ? KNURL_OK : KNURL_ERROR_OUT_OF_MEMORY);
        require(mesh || counter.live == live);
    }
    knurl_mesh_destroy(mesh);
    knurl_model_destroy(model);
    assert_int_equal(counter.live, 0);
}

static void a_fine_tolerance_that_fits_is_not_refused(void **state) {
    (void)state;
    /* A saddle is the shape on which a triangle covers most, so its count comes nearest to the forecast. */
    const double corners[] = {-1, -1, 0.01, 1, -1, -0.01, -1, 1, -0.01, 1, 1, 0.01};
    knurl_surface *saddle;
    knurl_model *model;
    assert_ok(knurl_surface_create(&(knurl_surface_desc){.u.count = 2, .v.count = 2, .points = corners}, &saddle));
    assert_ok(knurl_model_create(NULL, &model));
    assert_ok(knurl_model_add_face(model, 0, saddle, NULL, NULL));
    knurl_surface_destroy(saddle);
    assert_ok(knurl_model_finish(model, NULL));
    knurl_mesh *mesh = mesh_of(model, 1e-6);
    const knurl_mesh_options tight = {.chord_tolerance = 1e-6,
                                      .max_triangles = knurl_mesh_get_info(mesh).stored_triangles};
    knurl_mesh_destroy(mesh);
    assert_ok(knurl_mesh_create(model, &tight, &mesh));
    knurl_mesh_destroy(mesh);
    knurl_model_destroy(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_error_achieved_is_the_true_one),
        cmocka_unit_test(a_sphere_takes_under_twice_the_fewest_triangles),
        cmocka_unit_test(flat_directions_cost_nothing),
        cmocka_unit_test(every_built_in_solid_gives_a_closed_mesh_of_its_volume),
        cmocka_unit_test(holes_stay_open_however_coarse),
        cmocka_unit_test(t_junctions_close_and_disagreeing_faces_turn_outwards),
        cmocka_unit_test(edges_follow_creases),
        cmocka_unit_test(wavy_sheets_of_any_degree_are_followed),
        cmocka_unit_test(the_tolerance_holds_for_the_largest_instance),
        cmocka_unit_test(any_worker_count_gives_the_same_mesh),
        cmocka_unit_test(refusals_name_their_cause_and_leave_no_mesh),
        cmocka_unit_test(every_failed_allocation_is_a_status_and_leaks_nothing),
        cmocka_unit_test(a_fine_tolerance_that_fits_is_not_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
