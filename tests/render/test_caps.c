/* Caps against closed forms. */
#include "render/solids.h"
#include "support/board.h"

#include <stdlib.h>
#include <string.h>

static const knurl_color RED = {1, 0, 0, 1}, GREEN = {0, 1, 0, 1}, NO_COLOR = {0, 0, 0, 0};

/* Keeps what lies below z = height. */
static knurl_frame_desc cut_from_above(const knurl_camera *camera, double height, uint64_t flags) {
    knurl_frame_desc desc = plain_frame(camera);
    desc.read_depth = true;
    desc.options = (knurl_view_options){.section_planes = {{0, 0, -1, height}},
                                        .section_plane_count = 1,
                                        .flags = KNURL_VIEW_CAPS | flags,
                                        .no_seals = true};
    return desc;
}

/* In the model's units. */
static double cap_area(gpu *g, const knurl_frame_desc *desc) {
    const double pixel = desc->camera->ortho_height / SIZE;
    const knurl_frame frame = gpu_render(g, desc);
    return area_at_distance(&frame, 10 - desc->options.section_planes[0][3], 0.4 * pixel) * pixel * pixel;
}

static void the_cap_of_a_ball_is_its_disc(void **state) {
    knurl_model *model = empty_model();
    add_ball(model, 1, NO_COLOR);
    gpu_show(*state, finished(model), NULL);
    uint64_t seed = 1;
    const knurl_camera camera = camera_above(0.01, 0.02, 2.2);
    for (uint32_t i = 0; i < 8; i++) {
        const double height = i == 0 ? 0 : random_between(&seed, -0.9, 0.3), radius = sqrt(1 - height * height);
        const knurl_frame_desc desc = cut_from_above(&camera, height, PATHS[i % 2]);
        assert_near(cap_area(*state, &desc), KN_PI * radius * radius, 0.25 * 2.2 / SIZE * 2 * KN_PI * radius);
    }
}

/* Each pixel that is farther than the tolerance from the rim is on the cap or off it, as the closed form says. */
static void the_cap_of_a_torus_is_exact_at_any_zoom(void **state) {
    knurl_model *model = empty_model();
    assert_ok(knurl_model_add_torus(model, 0, 1, 0.4, NULL));
    gpu_show(*state, finished(model), NULL);
    uint64_t seed = 2;
    for (uint32_t i = 0; i < 12; i++) {
        const double zoom = pow(1000, i % 3), pixel = 3 / zoom / SIZE, angle = random_between(&seed, 0, 2 * KN_PI);
        const double height = random_between(&seed, -0.35, 0), half = sqrt(0.16 - height * height);
        const double rim = zoom == 1 ? 0 : 1 + (i % 2 ? half : -half);
        const knurl_camera camera = camera_above(rim * cos(angle), rim * sin(angle), 3 / zoom);
        const knurl_frame_desc desc = cut_from_above(&camera, height, 0);
        const knurl_frame frame = gpu_render(*state, &desc);
        double area = 0, exact_area = 0;
        for (uint32_t row = 0; row < SIZE; row++)
            for (uint32_t column = 0; column < SIZE; column++) {
                const double x = camera.eye[0] + (column + 0.5 - SIZE / 2.0) * pixel,
                             y = camera.eye[1] - (row + 0.5 - SIZE / 2.0) * pixel;
                const double within = (half - fabs(hypot(x, y) - 1)) / pixel;
                const bool capped = frame.depth[row * SIZE + column] > 0;
                assert_true(fabs(within) <= 0.5 || capped == (within > 0));
                area += fabs(frame.depth[row * SIZE + column] - (10 - height)) < pixel + 1e-5;
                exact_area += within > 0;
            }
        assert_true(exact_area > 1000);
        assert_near(area, exact_area, 0.25 * (zoom == 1 ? 4 * KN_PI / pixel : 1.5 * SIZE));
    }
}

static void a_void_stays_open_and_an_island_in_it_is_closed(void **state) {
    knurl_model *model = empty_model();
    for (uint32_t i = 0; i < 3; i++)
        assert_ok(knurl_model_add_sphere(model, 0, 1 - 0.3 * i, NULL));
    gpu_show(*state, finished(model), NULL);
    const knurl_camera camera = camera_above(0, 0, 2.2);
    knurl_frame_desc desc = cut_from_above(&camera, -0.1, 0);
    assert_near(cap_area(*state, &desc), KN_PI * (0.99 - 0.48 + 0.15), 0.03);
    const knurl_frame frame = gpu_render(*state, &desc);
    assert_near(covered_area(&frame), KN_PI * 0.99 * pow(SIZE / 2.2, 2), 500);
    desc.options.no_seals = false;
    gpu_assert_verified(*state, &desc);
}

static void a_closed_mesh_body_is_capped_and_an_open_one_only_outlined(void **state) {
    const knurl_camera camera = camera_above(0, 0, 2.2);
    knurl_frame_desc desc = cut_from_above(&camera, -0.25, 0);
    for (uint32_t triangles = 8; triangles >= 7; triangles--) {
        knurl_model *model = empty_model();
        add_octahedron(model, triangles);
        gpu_show(*state, finished(model), NULL);
        assert_near(cap_area(*state, &desc), triangles == 8 ? 2 * 0.75 * 0.75 : 0, 0.03);
        desc.mode = KNURL_MODE_HIDDEN_LINE;
        desc.options.flags |= KNURL_VIEW_NO_SILHOUETTES;
        const knurl_frame frame = gpu_render(*state, &desc);
        const double outline = 4 * 0.75 * sqrt(2) * SIZE / 2.2 * KNURL_DEFAULT_LINE_WIDTH;
        assert_near(ink_area(&frame), outline, 0.1 * outline);
        gpu_clear(*state);
    }
}

static void a_face_in_the_plane_is_wholly_cut(void **state) {
    knurl_model *model = empty_model();
    add_box(model, (kn_vec3){0.3, 0.1, 0.7}, (kn_vec3){1, 1, 0.4}, RED);
    add_box(model, (kn_vec3){0.3, 0.1, -0.1}, (kn_vec3){0.8, 0.8, 0.4}, GREEN);
    gpu_show(*state, finished(model), NULL);
    uint64_t seed = 3;
    for (uint32_t i = 0; i < 8; i++) {
        const knurl_camera camera =
            zoomed_camera((kn_vec3){0.3, 0.1, 0.3}, kn_scale(random_direction(&seed), 9), i < 4 ? 1 : 1000, BY_LENS);
        knurl_frame_desc desc = cut_from_above(&camera, 0.3, PATHS[i % 2]);
        desc.options.flags &= i & 2U ? ~(uint64_t)KNURL_VIEW_CAPS : UINT64_MAX;
        const knurl_frame frame = gpu_render(*state, &desc);
        assert_true(covered_area(&frame) > 500);
        for (size_t p = 0; p < (size_t)SIZE * SIZE; p++)
            assert_true(frame.color[4 * p] <= frame.color[4 * p + 1]);
    }
}

/* What is left of the ball is a low dome, whose triangles lie beneath it. Cut as they lie, it would be pixels too
 * small. */
static void a_plane_that_grazes_a_face_cuts_it_where_it_should(void **state) {
    knurl_model *model = empty_model();
    add_ball(model, 1, RED);
    gpu_show(*state, finished(model), NULL);
    for (uint32_t i = 0; i < 6; i++) {
        const double pixel = 2.2 / SIZE, height = 0.97 + 0.004 * i, cut = height + 0.05 * pixel;
        const knurl_camera camera = camera_above(0, 0, 2.2);
        knurl_frame_desc desc = plain_frame(&camera);
        desc.options = (knurl_view_options){
            .section_planes = {{0, 0, 1, -height}}, .section_plane_count = 1, .flags = PATHS[i % 2]};
        desc.samples = 4;
        const knurl_frame frame = gpu_render(*state, &desc);
        assert_near(sqrt(covered_area(&frame) / KN_PI), sqrt(1 - cut * cut) / pixel, 0.25);
        gpu_assert_verified(*state, &desc);
    }
}

/* The plane passes through the top of the box in steps of a 200th of a pixel. */
static void a_face_gives_way_to_its_cap_with_nothing_between(void **state) {
    knurl_model *model = empty_model();
    add_box(model, (kn_vec3){0, 0, -0.25}, (kn_vec3){0.25, 0.25, 0.25}, RED);
    gpu_show(*state, finished(model), NULL);
    const knurl_camera camera = camera_above(0, 0, 3);
    for (uint32_t i = 0; i < 16; i++) {
        const knurl_frame_desc desc = cut_from_above(&camera, (0.005 * i - 0.01) * 3 / SIZE, PATHS[i % 2]);
        const knurl_frame frame = gpu_render(*state, &desc);
        assert_near(area_at_distance(&frame, 10, 0.01), 32 * 32, 1);
    }
}

static void six_planes_cut_a_cube_from_a_ball(void **state) {
    knurl_model *model = empty_model();
    add_ball(model, 1, NO_COLOR);
    gpu_show(*state, finished(model), NULL);
    uint64_t seed = 4;
    for (uint32_t i = 0; i < 3; i++) {
        const kn_vec3 toward = random_direction(&seed);
        const knurl_camera camera = zoomed_camera((kn_vec3){0}, kn_scale(toward, 4), 1, ORTHOGRAPHIC);
        knurl_frame_desc desc = plain_frame(&camera);
        desc.options = (knurl_view_options){.section_plane_count = 6, .flags = KNURL_VIEW_CAPS};
        for (uint32_t p = 0; p < 6; p++) {
            desc.options.section_planes[p][p / 2] = p % 2 ? 2 : -2;
            desc.options.section_planes[p][3] = 1;
        }
        gpu_assert_verified(*state, &desc);
        const knurl_frame frame = gpu_render(*state, &desc);
        const double scale = SIZE / camera.ortho_height;
        assert_near(covered_area(&frame), (fabs(toward.x) + fabs(toward.y) + fabs(toward.z)) * scale * scale,
                    5 * scale);
    }
}

static void caps_have_their_solids_colours_and_neighbours_differ_in_hatching(void **state) {
    knurl_model *model = empty_model();
    add_box(model, (kn_vec3){-1, 0, 0}, (kn_vec3){1, 1, 1}, RED);
    add_box(model, (kn_vec3){1, 0, 0}, (kn_vec3){1, 1, 1}, GREEN);
    gpu_show(*state, finished(model), NULL);
    const knurl_camera camera = camera_above(0, 0, 4.4);
    const knurl_frame_desc desc = cut_from_above(&camera, 0, KNURL_VIEW_HATCHING);
    const knurl_frame frame = gpu_render(*state, &desc);
    double slant[2] = {0, 0};
    for (uint32_t side = 0; side < 2; side++)
        for (uint32_t i = 0; i < 1600; i++) {
            const uint32_t x = 30 + 90 * side + i % 40, y = 76 + i / 40;
            const int here = pixel_at(&frame, x, y)[side];
            assert_true(here > pixel_at(&frame, x, y)[!side]);
            slant[side] +=
                abs(here - pixel_at(&frame, x + 1, y + 1)[side]) - abs(here - pixel_at(&frame, x + 1, y - 1)[side]);
        }
    assert_true(slant[0] * slant[1] < -1e8);
}

static void the_caps_of_a_board_verify_from_near_and_far(void **state) {
    gpu_show(*state, board_model((board_desc){.cells = {1, 1}}), NULL);
    uint64_t seed = 5;
    for (uint32_t i = 0; i < 6; i++) {
        const kn_vec3 normal = random_direction(&seed),
                      at = {random_between(&seed, 4, 28), random_between(&seed, 4, 20), 0};
        const kn_vec3 offset = kn_scale(kn_add_scaled(normal, random_direction(&seed), 0.6), -70);
        const knurl_camera camera = zoomed_camera(at, offset, i < 3 ? 1.5 : 1000, (zooming)(i % ZOOMING_COUNT));
        knurl_frame_desc desc = {.camera = &camera, .width = 96, .height = 96};
        desc.options = (knurl_view_options){.section_planes = {{normal.x, normal.y, normal.z, -kn_dot(normal, at)}},
                                            .section_plane_count = 1,
                                            .flags = KNURL_VIEW_CAPS};
        gpu_assert_verified(*state, &desc);
    }
}

static void a_failed_allocation_gives_a_status_and_the_next_frame_is_whole(void **state) {
    gpu *g = *state;
    const knurl_camera camera = zoomed_camera((kn_vec3){0}, (kn_vec3){3, 2, 4}, 1, BY_LENS);
    knurl_frame_desc desc = cut_from_above(&camera, 0.2, KNURL_VIEW_HATCHING);
    desc.mode = KNURL_MODE_EDGES;
    desc.width = desc.height = 48;
    uint8_t whole[4 * 48 * 48];
    knurl_status status = KNURL_ERROR_OUT_OF_MEMORY;
    for (long fail_at = 0; status != KNURL_OK || fail_at < 2; fail_at++) {
        knurl_model *model = empty_model();
        add_ball(model, 0.6, RED);
        add_octahedron(model, 8);
        assert_ok(knurl_object_style_instance(gpu_show(g, finished(model), NULL), 1,
                                              &(knurl_instance_style){.transparency = 0.5F}));
        g->memory.fail_at = fail_at ? g->memory.calls + fail_at : 0;
        knurl_frame frame;
        status = knurl_offscreen_render(g->offscreen, &desc, &frame);
        g->memory.fail_at = 0;
        assert_true(status == KNURL_OK || status == KNURL_ERROR_OUT_OF_MEMORY);
        frame = gpu_render(g, &desc);
        if (fail_at == 0)
            memcpy(whole, frame.color, sizeof whole);
        assert_memory_equal(frame.color, whole, sizeof whole);
        gpu_clear(g);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(the_cap_of_a_ball_is_its_disc),
        gpu_test(the_cap_of_a_torus_is_exact_at_any_zoom),
        gpu_test(a_void_stays_open_and_an_island_in_it_is_closed),
        gpu_test(a_closed_mesh_body_is_capped_and_an_open_one_only_outlined),
        gpu_test(a_face_in_the_plane_is_wholly_cut),
        gpu_test(a_plane_that_grazes_a_face_cuts_it_where_it_should),
        gpu_test(a_face_gives_way_to_its_cap_with_nothing_between),
        gpu_test(six_planes_cut_a_cube_from_a_ball),
        gpu_test(caps_have_their_solids_colours_and_neighbours_differ_in_hatching),
        gpu_test(the_caps_of_a_board_verify_from_near_and_far),
        gpu_test(a_failed_allocation_gives_a_status_and_the_next_frame_is_whole),
    };
    return gpu_run_tests(tests);
}
