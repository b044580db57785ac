/* `knurl measure`, and what `info`, `mesh` and `render` do about hidden things, names and omissions. */
#include "program.h"
#include "support/brep_text.h"

#include <knurl/knurl.h>
#include <math.h>
#include <stdlib.h>

static const double PI = 3.14159265358979323846;

/* A plate of 20 x 12 x 2 whose hole of radius 1.5 is two faces, and a ball 3 above it. */
static void write_assembly(const char *path) {
    knurl_model *model;
    knurl_curve *curves[3];
    assert_ok(knurl_model_create(NULL, &model));
    assert_ok(
        knurl_curve_polyline((const double[]){-10, -6, 0, 10, -6, 0, 10, 6, 0, -10, 6, 0}, 4, true, NULL, curves));
    for (uint32_t k = 0; k < 2; k++)
        assert_ok(knurl_curve_arc(NULL, 1.5, k * PI, (k + 1) * PI, NULL, &curves[1 + k]));
    const char *const names[] = {"Plate", "Шар"};
    for (uint32_t i = 0; i < 2; i++) {
        assert_ok(knurl_model_add_part(model, &(knurl_part_desc){.name = names[i]}, NULL));
        assert_ok(knurl_model_add_instance(model, i, KNURL_NONE, NULL, NULL));
    }
    const knurl_curve *const *list = (const knurl_curve *const *)curves;
    assert_ok(knurl_model_add_extrusion(model, 0, (const knurl_loop_desc[]){{list, 1}, {list + 1, 2}}, 2, 1, NULL));
    assert_ok(knurl_model_add_sphere(model, 1, 1, &(knurl_solid_desc){.placement.origin = {5, 0, 5}}));
    assert_ok(knurl_model_finish(model, NULL));
    assert_ok(knurl_model_save(model, path, NULL));
    knurl_model_destroy(model);
    for (uint32_t k = 0; k < 3; k++)
        knurl_curve_destroy(curves[k]);
}

/* Three tetrahedra of edge 6 as mesh bodies: "Keel" on the layer Hull, one on Deck, and an invisible one. */
static const char MESHES[] =
    "ISO-10303-21;HEADER;FILE_SCHEMA(('AP242'));ENDSEC;DATA;\n"
    "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n"
    "#2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1))REPRESENTATION_CONTEXT('',''));\n"
    "#3=TESSELLATED_SHAPE_REPRESENTATION('',(#12,#22,#32),#2);\n"
    "#10=COORDINATES_LIST('',4,((0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)));\n"
    "#11=TRIANGULATED_FACE('',#10,4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));\n"
    "#12=TESSELLATED_SOLID('Keel',(#11),$);\n"
    "#20=COORDINATES_LIST('',4,((10.,0.,0.),(16.,0.,0.),(10.,6.,0.),(10.,0.,6.)));\n"
    "#21=TRIANGULATED_FACE('',#20,4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));\n"
    "#22=TESSELLATED_SOLID('',(#21),$);\n"
    "#30=COORDINATES_LIST('',4,((20.,0.,0.),(26.,0.,0.),(20.,6.,0.),(20.,0.,6.)));\n"
    "#31=TRIANGULATED_FACE('',#30,4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));\n"
    "#32=TESSELLATED_SOLID('',(#31),$);\n"
    "#40=PRESENTATION_LAYER_ASSIGNMENT('Hull','',(#12));#41=PRESENTATION_LAYER_ASSIGNMENT('Deck','',(#22));\n"
    "#42=PRESENTATION_LAYER_ASSIGNMENT('Off','',(#32));#43=INVISIBILITY((#42));\n"
    "ENDSEC;END-ISO-10303-21;\n";

static void one_thing_is_described(void **state) {
    write_assembly("a.igs");
    const cJSON *hole = expect("knurl measure a.igs face:4 --json", 0, NULL)->json;
    assert_string_equal(text_at(hole, "kind"), "cylinder");
    assert_near(number_at(hole, "radius"), 1.5, 1e-9);
    assert_near(number_at(hole, "axis.2"), 1, 1e-9);
    assert_near(number_at(hole, "area"), 6 * PI, 1e-6);
    require(flag_at(hole, "concave") && number_at(hole, "faces.1") == 5 && !json_find(hole, "volume"));
    hole = expect("id=$(knurl measure a.igs face:4 --json | tr -d ',\"' | awk '/entity/ {print $2; exit}') && "
                  "knurl measure a.igs \"face:#$id@0\" --alone --json",
                  0, NULL)
               ->json;
    assert_near(number_at(hole, "area"), 3 * PI, 1e-6);
    const cJSON *ball = expect("knurl measure a.igs instance:1 --units in --json", 0, NULL)->json;
    assert_string_equal(text_at(ball, "kind"), "solid");
    assert_near(number_at(ball, "volume") * pow(25.4, 3), 4 * PI / 3, 1e-6);
    assert_near(number_at(ball, "centroid.2"), 5 / 25.4, 1e-8);
    require_part(expect("knurl measure a.igs face:4", 0, NULL)->out, "diameter        3 mm");
    assert_string_equal(text_at(expect("knurl measure a.igs vertex:0 --json", 0, NULL)->json, "kind"), "point");
}

static void two_things_are_related(void **state) {
    write_assembly("a.igs");
    const cJSON *gap = expect("knurl measure a.igs instance:0 instance:1 --json", 0, NULL)->json;
    assert_near(number_at(gap, "distance"), 3, 1e-6);
    assert_near(number_at(gap, "points.1.2"), 4, 1e-6);
    require(!json_find(gap, "centre_distance") && !json_find(gap, "angle_degrees"));
    const cJSON *walls = expect("knurl measure a.igs face:0 face:2 --json", 0, NULL)->json;
    assert_near(number_at(walls, "centre_distance"), 12, 1e-9);
    assert_near(number_at(walls, "angle_degrees"), 180, 1e-9);
    assert_near(number_at(expect("knurl measure a.igs face:4 face:0@1 --json", 0, NULL)->json, "centre_distance"), 5,
                1e-9);
}

/* The last entity of each type is in the second of two placements of a cube of side 2. */
static void step_ids_name_edges_vertices_and_instances(void **state) {
    const brep_corner square[] = {{0, 0}, {2, 0}, {2, 2}, {0, 2}};
    const brep_frame home = {.z = {0, 0, 1}, .x = {1, 0, 0}}, away = {{9, 0, 0}, home.z, home.x};
    brep_file file = brep_open();
    brep_add_stack(&file, home, &(brep_stack){square, 4, (const brep_level[]){{0, 1}, {2, 1}}, 2});
    const brep_product cube = brep_part(&file, "cube");
    brep_assembly(&file, "pair", (const brep_use[]){{cube, home}, {cube, away}}, 2);
    char *text = brep_close(&file);
    write_text("a.stp", text);
    free(text);
#define LAST(type) "#$(grep '" type "(' a.stp | tail -1 | cut -d= -f1 | tr -d '# ')"
    assert_near(
        number_at(expect("knurl measure a.stp \"edge:" LAST("EDGE_CURVE") "\" --json", 0, NULL)->json, "length"), 2,
        1e-12);
    assert_near(
        number_at(expect("v=\"vertex:" LAST("VERTEX_POINT") "\"; knurl measure a.stp $v $v@1 --json", 0, NULL)->json,
                  "distance"),
        9, 1e-12);
    assert_near(number_at(expect("knurl measure a.stp \"instance:" LAST("USAGE_OCCURRENCE") "\" --json", 0, NULL)->json,
                          "centroid.0"),
                10, 1e-12);
}

static void what_cannot_be_measured_is_named(void **state) {
    expect("knurl measure builtin:box", 2, "nothing to measure");
    expect("knurl measure builtin:box face:0 face:1 face:2", 2, "too many");
    expect("knurl measure builtin:box side:1", 2, "expected instance:N");
    expect("knurl measure builtin:box face:-1", 2, "expected instance:N");
    expect("knurl measure builtin:box instance:0@0", 2, "all but the first may end in @");
    expect("knurl measure builtin:box face:1 --units cm", 2, "mm or in");
    expect("knurl measure builtin:box face:6", 1, "has 6");
    expect("knurl measure builtin:box face:0@1", 1, "1 instance");
    expect("knurl measure builtin:box edge:#7", 1, "no edge has that id");
    expect("knurl measure builtin:box centre:0", 1, "no circle");
}

static void info_gives_a_volume_only_of_solids(void **state) {
    write_assembly("a.igs");
    const double ball = 4 * PI / 3, volume = 480 - 4.5 * PI + ball;
    const cJSON *info = expect("knurl info a.igs --json", 0, NULL)->json;
    assert_near(number_at(info, "volume"), volume, 1e-6);
    assert_near(number_at(info, "centroid.0"), 5 * ball / volume, 1e-7);
    write_sheet("sheet.obj", 0);
    info = expect("knurl info sheet.obj --json", 0, NULL)->json;
    require(cJSON_IsNull(json_find(info, "volume")) && cJSON_IsNull(json_find(info, "centroid")));
}

static double triangles_of(const char *line) {
    return number_at(expect(line, 0, NULL)->json, "triangles");
}

static void mesh_bodies_are_shown_hidden_and_measured(void **state) {
    write_text("m.stp", MESHES);
    assert_near(number_at(expect("knurl info m.stp --json", 0, NULL)->json, "volume"), 72, 1e-12);
    assert_near(number_at(expect("knurl info m.stp --json --show-hidden", 0, NULL)->json, "volume"), 108, 1e-12);
    require(triangles_of("knurl mesh m.stp -o m.stl --json") == 8);
    require(triangles_of("knurl mesh m.stp -o m.stl --json --hide DECK") == 4);
    require(triangles_of("knurl mesh m.stp -o m.stl --json --show-hidden --hide hull") == 8);
    expect("knurl mesh m.stp -o m.stl --hide mast", 1, "'mast'");
    expect("knurl mesh m.stp -o m.stl --hide hull,deck", 1, "no face");
    expect("knurl measure m.stp body:#31", 1, "--show-hidden");
    assert_near(
        number_at(expect("knurl measure m.stp body:#11 body:#31 --show-hidden --json", 0, NULL)->json, "distance"), 14,
        1e-12);
    expect("knurl render m.stp -o a.png --size 64x64 --hide deck && knurl render m.stp -o b.png --size 64x64", 0, NULL);
    require(count_file_differences("a.png", "b.png") > 100);
    expect("knurl verify m.stp --size 64x64", 0, NULL);
}

static void parts_are_hidden_by_name_in_any_case(void **state) {
    write_assembly("a.igs");
    const double all = triangles_of("knurl mesh a.igs -o a.stl --chord 0.1 --json"),
                 ball = triangles_of("knurl mesh a.igs -o a.stl --chord 0.1 --json --hide pLATE");
    require(ball > 0 && triangles_of("knurl mesh a.igs -o a.stl --chord 0.1 --json --hide шАР") == all - ball);
    require(triangles_of("knurl mesh a.igs -o a.stl --chord 0.1 --json --hide 0") == ball);
    expect("knurl mesh a.igs -o a.stl --hide plat", 1, "'plat'");
}

static void geometry_that_is_left_out_gives_status_3(void **state) {
    write_sheet("a.obj", 0);
    expect("echo 'call other.obj' >> a.obj", 0, NULL);
    require(number_at(expect("knurl info a.obj --json", 3, "left out")->json, "omissions") == 1);
    expect("knurl mesh a.obj -o a.stl", 3, "left out");
    expect("knurl measure a.obj face:0", 3, "left out");
    expect("knurl render a.obj -o a.png --size 16x16", 3, "left out");
    expect("knurl info builtin:box --encoding klingon", 1, "klingon");
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(one_thing_is_described),
                                       scratch_test(two_things_are_related),
                                       scratch_test(step_ids_name_edges_vertices_and_instances),
                                       scratch_test(what_cannot_be_measured_is_named),
                                       scratch_test(info_gives_a_volume_only_of_solids),
                                       scratch_test(mesh_bodies_are_shown_hidden_and_measured),
                                       scratch_test(parts_are_hidden_by_name_in_any_case),
                                       scratch_test(geometry_that_is_left_out_gives_status_3)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
