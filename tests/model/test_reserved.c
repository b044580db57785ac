/* Each call would succeed, were it not for a reserved field. */
#include "support/check.h"

#include <knurl/knurl.h>

#define SET .reserved = {0, 1}
#define assert_refused(call) assert_status(call, KNURL_ERROR_INVALID_ARGUMENT)

static const double POINTS[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};

static void curves_and_surfaces_refuse_reserved_fields(void **state) {
    knurl_curve *curve;
    knurl_surface *surface;
    knurl_piecewise *pieces;
    const knurl_basis_desc two = {.count = 2}, spoiled = {.count = 2, SET};
    const knurl_piecewise piece = {.order = {2, 2}, .count = {1, 1}, .coefficients = POINTS, SET};
    assert_refused(knurl_curve_create(&(knurl_curve_desc){.basis = two, .points = POINTS, SET}, &curve));
    assert_refused(knurl_curve_create(&(knurl_curve_desc){.basis = spoiled, .points = POINTS}, &curve));
    assert_refused(knurl_curve_create(&(knurl_curve_desc){.basis = two, .points = POINTS, .layout = {SET}}, &curve));
    assert_refused(knurl_surface_create(&(knurl_surface_desc){.u = two, .v = two, .points = POINTS, SET}, &surface));
    assert_refused(knurl_surface_create(&(knurl_surface_desc){.u = two, .v = spoiled, .points = POINTS}, &surface));
    assert_refused(knurl_curve_interpolate(&(knurl_interpolation_desc){.points = POINTS, .count = {4}, SET}, &curve));
    assert_refused(
        knurl_surface_interpolate(&(knurl_interpolation_desc){.points = POINTS, .count = {2, 2}, SET}, &surface));
    assert_refused(knurl_curve_from_piecewise(&piece, NULL, &curve));
    assert_refused(knurl_surface_from_piecewise(&piece, NULL, &surface));
    require(!curve && !surface);

    double point[3];
    assert_ok(knurl_curve_circle(NULL, 1, NULL, &curve));
    assert_ok(knurl_surface_plane(NULL, 1, 1, NULL, &surface));
    assert_refused(knurl_curve_get_points(curve, 0, 1, &(knurl_layout){SET}, point));
    assert_refused(knurl_surface_set_points(surface, NULL, NULL, &(knurl_layout){SET}, POINTS));
    assert_refused(knurl_curve_to_piecewise(curve, &(knurl_piecewise_options){SET}, &pieces));
    assert_refused(knurl_surface_to_piecewise(surface, &(knurl_piecewise_options){SET}, &pieces));
    knurl_curve_destroy(curve);
    knurl_surface_destroy(surface);
}

static void building_refuses_reserved_fields(void **state) {
    knurl_model *model;
    knurl_curve *curve;
    knurl_surface *surface;
    assert_ok(knurl_model_create(NULL, &model));
    assert_ok(knurl_curve_circle(NULL, 0.25, NULL, &curve));
    assert_ok(knurl_surface_plane(NULL, 1, 1, NULL, &surface));
    const knurl_loop_desc loop = {.curves = (const knurl_curve *[]){curve}, .curve_count = 1, SET};
    assert_refused(knurl_model_add_part(model, &(knurl_part_desc){SET}, NULL));
    assert_refused(knurl_model_add_face(model, 0, surface, &(knurl_face_desc){SET}, NULL));
    assert_refused(knurl_model_add_face(model, 0, surface, &(knurl_face_desc){.loops = &loop, .loop_count = 1}, NULL));
    assert_refused(knurl_model_add_face(model, 0, surface, &(knurl_face_desc){.maps[2] = {SET}}, NULL));
    assert_refused(knurl_model_add_face(model, 0, surface, &(knurl_face_desc){.maps[1].v = {SET}}, NULL));
    assert_refused(knurl_model_add_curve(model, 0, curve, &(knurl_wire_desc){SET}, NULL));
    assert_refused(knurl_model_add_point(model, 0, POINTS, &(knurl_wire_desc){SET}, NULL));
    assert_refused(knurl_model_add_instance(model, 0, KNURL_NONE, &(knurl_instance_desc){SET}, NULL));
    assert_refused(knurl_model_add_box(model, 0, 1, 1, 1, &(knurl_solid_desc){SET}));
    assert_refused(knurl_model_add_extrusion(model, 0, &loop, 1, 1, NULL));
    assert_refused(knurl_model_finish(model, &(knurl_finish_options){SET}));
    assert_refused(knurl_model_finish(model, &(knurl_finish_options){.tasks = {SET}}));
    assert_int_equal(knurl_model_get_info(model).part_count, 0);
    knurl_curve_destroy(curve);
    knurl_surface_destroy(surface);
    knurl_model_destroy(model);
}

static void users_of_a_model_refuse_reserved_fields(void **state) {
    knurl_model *model;
    knurl_mesh *mesh;
    knurl_baked *baked;
    knurl_picker *picker;
    knurl_box box;
    knurl_hit hit;
    double measure;
    assert_ok(knurl_model_load("builtin:box", NULL, &model));
    assert_refused(knurl_model_area(model, &(knurl_tasks){SET}, &measure));
    assert_refused(knurl_model_volume(model, &(knurl_tasks){SET}, &measure));
    assert_refused(knurl_model_bounds(model, &(knurl_tasks){SET}, &box));
    assert_refused(knurl_mesh_create(model, &(knurl_mesh_options){SET}, &mesh));
    assert_refused(knurl_mesh_create(model, &(knurl_mesh_options){.tasks = {SET}}, &mesh));
    assert_refused(knurl_bake(model, &(knurl_bake_options){SET}, &baked));
    assert_refused(knurl_bake(model, &(knurl_bake_options){.tasks = {SET}}, &baked));
    assert_refused(knurl_picker_create(model, &(knurl_tasks){SET}, &picker));
    assert_ok(knurl_bake(model, NULL, &baked));
    assert_ok(knurl_picker_create(model, NULL, &picker));
    assert_refused(knurl_pick(picker, &(knurl_ray){.direction = {1}}, &(knurl_pick_options){SET}, &hit));
    assert_refused(knurl_baked_edit(baked, 0, 0, (knurl_point_edit[]){{.weight = 1}, {SET}}, 2));
    knurl_picker_destroy(picker);
    knurl_baked_destroy(baked);
    knurl_model_destroy(model);
}

static void files_and_cameras_refuse_reserved_fields(void **state) {
    knurl_model *model;
    knurl_bytes bytes;
    knurl_camera camera;
    double view[16];
    assert_refused(knurl_model_load("builtin:box", &(knurl_load_options){SET}, &model));
    assert_refused(knurl_model_load("builtin:box", &(knurl_load_options){.tasks = {SET}}, &model));
    assert_refused(knurl_model_load("builtin:box", &(knurl_load_options){.limits = {SET}}, &model));
    assert_refused(knurl_model_load("builtin:box", &(knurl_load_options){.limits.reserved_32 = 1}, &model));
    assert_refused(knurl_model_load("builtin:box", &(knurl_load_options){.reserved_32 = 1}, &model));
    assert_refused(knurl_camera_fit(&(knurl_box){.high = {1, 1, 1}}, &(knurl_fit_options){SET}, &camera));
    assert_refused(knurl_camera_view(&(knurl_camera){.eye = {1}, SET}, view));
    assert_refused(knurl_file_write("reserved.txt", "", 0, &(knurl_save_options){SET}));
    assert_ok(knurl_model_load("builtin:box", NULL, &model));
    assert_refused(knurl_model_save(model, "reserved.obj", &(knurl_save_options){SET}));
    assert_refused(knurl_model_save_memory(model, &(knurl_save_options){.format = KNURL_FORMAT_OBJ, SET}, &bytes));
    assert_ok(knurl_model_save_memory(model, &(knurl_save_options){.format = KNURL_FORMAT_OBJ}, &bytes));
    knurl_model_destroy(model);
    assert_refused(knurl_model_load_memory(bytes.data, bytes.size, &(knurl_load_options){SET}, &model));
    knurl_bytes_free(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_and_surfaces_refuse_reserved_fields),
        cmocka_unit_test(building_refuses_reserved_fields),
        cmocka_unit_test(users_of_a_model_refuse_reserved_fields),
        cmocka_unit_test(files_and_cameras_refuse_reserved_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
