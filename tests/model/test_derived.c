/* What is derived from a model's curves and surfaces belongs to the caller. */
#include "support/check.h"

#include <knurl/knurl.h>

enum {
    CURVES = 7,
    SURFACES = 9,
    PIECE_LISTS = 2
};

typedef struct derived {
    knurl_curve *curves[CURVES];
    knurl_surface *surfaces[SURFACES];
    knurl_piecewise *pieces[PIECE_LISTS];
} derived;

static derived derive(const knurl_curve *curve, const knurl_surface *surface) {
    const knurl_basis_info along = knurl_curve_get_basis(curve), across = knurl_surface_get_basis(surface, KNURL_U);
    const double t = 0.6 * along.domain[0] + 0.4 * along.domain[1], u = 0.6 * across.domain[0] + 0.4 * across.domain[1];
    derived d;
    assert_ok(knurl_curve_refine(curve, &t, 1, &d.curves[0]));
    assert_ok(knurl_curve_elevate(curve, 5, &d.curves[1]));
    assert_ok(knurl_curve_extract(curve, along.domain[0], t, &d.curves[2]));
    assert_ok(knurl_curve_split(curve, t, &d.curves[3], &d.curves[4]));
    assert_ok(knurl_curve_join((const knurl_curve *[]){curve, curve}, 2, &d.curves[5]));
    assert_ok(knurl_surface_iso_curve(surface, KNURL_U, u, &d.curves[6]));
    assert_ok(knurl_surface_refine(surface, KNURL_U, &u, 1, &d.surfaces[0]));
    assert_ok(knurl_surface_elevate(surface, KNURL_U, 5, &d.surfaces[1]));
    assert_ok(knurl_surface_extract(surface, KNURL_U, across.domain[0], u, &d.surfaces[2]));
    assert_ok(knurl_surface_split(surface, KNURL_U, u, &d.surfaces[3], &d.surfaces[4]));
    assert_ok(knurl_surface_transpose(surface, &d.surfaces[5]));
    assert_ok(knurl_surface_extrude(curve, (double[]){0, 0, 1}, &d.surfaces[6]));
    assert_ok(knurl_surface_revolve(curve, (double[]){9, 9, 0}, (double[]){1, 0, 0}, 0, 1, &d.surfaces[7]));
    assert_ok(knurl_surface_rule(curve, d.curves[6], &d.surfaces[8]));
    assert_ok(knurl_curve_to_piecewise(curve, NULL, &d.pieces[0]));
    assert_ok(knurl_surface_to_piecewise(surface, NULL, &d.pieces[1]));
    return d;
}

static void destroy(const derived *d) {
    for (size_t i = 0; i < CURVES; i++)
        knurl_curve_destroy(d->curves[i]);
    for (size_t i = 0; i < SURFACES; i++)
        knurl_surface_destroy(d->surfaces[i]);
    for (size_t i = 0; i < PIECE_LISTS; i++)
        knurl_piecewise_destroy(d->pieces[i]);
}

static void each_result_is_one_block_of_the_host_and_outlives_the_model(void **state) {
    counting_allocator memory = {0};
    const knurl_allocator allocator = allocator_of(&memory);
    knurl_model *model;
    knurl_curve *circle;
    assert_ok(knurl_model_create(&allocator, &model));
    assert_ok(knurl_curve_circle(NULL, 1, NULL, &circle));
    assert_ok(knurl_model_add_curve(model, 0, circle, NULL, NULL));
    knurl_curve_destroy(circle);
    assert_ok(knurl_model_add_sphere(model, 0, 1, NULL));
    assert_ok(knurl_model_finish(model, NULL));
    knurl_face_info face;
    knurl_coedge_info coedge;
    knurl_wire_info wire;
    assert_ok(knurl_model_get_face(model, 0, 0, &face));
    assert_ok(knurl_model_get_coedge(model, 0, 0, 0, 0, &coedge));
    assert_ok(knurl_model_get_wire(model, 0, 0, &wire));

    const long before = memory.live, results = 2 * (CURVES + SURFACES + PIECE_LISTS);
    const derived of_wire = derive(wire.curve, face.surface), of_coedge = derive(coedge.curve, face.surface);
    assert_int_equal(memory.live, before + results);
    knurl_model_destroy(model);
    assert_int_equal(memory.live, results);
    const derived again = derive(of_wire.curves[1], of_wire.surfaces[1]);
    destroy(&again);
    destroy(&of_wire);
    destroy(&of_coedge);
    assert_int_equal(memory.live, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_result_is_one_block_of_the_host_and_outlives_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
