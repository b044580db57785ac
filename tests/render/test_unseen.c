/* What faces away, lies behind other faces or meets no sample is left out, and the picture stays the same. */
#include "model/model.h"
#include "render/renderer.h"
#include "render/views.h"
#include "support/board.h"

#include <stdlib.h>
#include <string.h>

enum {
    PIXELS = SIZE * SIZE
};

typedef struct saving {
    double triangles, patches; /* Drawn, over those that are when nothing is left out. */
} saving;

static double pixel_size(const knurl_camera *camera, double distance) {
    return (camera->ortho_height > 0 ? camera->ortho_height : 2 * distance * tan(camera->fov_degrees * KN_PI / 360)) /
           SIZE;
}

/* Where two faces lie at one depth either may give a sample its colour, so a few colours may differ. Coverage and depth
 * may not, except that the seal of a hidden edge can reach just beyond an outline. */
static saving assert_same_picture(gpu *g, knurl_frame_desc desc) {
    static uint8_t color[4 * PIXELS];
    static float depth[PIXELS];
    desc.read_depth = desc.samples == 1 && desc.camera && desc.camera->fov_degrees > 0;
    const knurl_frame culled = gpu_render(g, &desc);
    memcpy(color, culled.color, sizeof color);
    if (desc.read_depth)
        memcpy(depth, culled.depth, sizeof depth);
    desc.options.flags |= KNURL_VIEW_DRAW_UNSEEN;
    const knurl_frame whole = gpu_render(g, &desc);
    uint32_t moved = 0, recolored = 0;
    for (size_t i = 0; i < PIXELS; i++) {
        moved += color[4 * i + 3] != whole.color[4 * i + 3] ||
                 (desc.read_depth && fabsf(depth[i] - whole.depth[i]) > pixel_size(desc.camera, whole.depth[i]));
        recolored += memcmp(color + 4 * i, whole.color + 4 * i, 3) != 0;
    }
    const double area = covered_area(&whole), rim = 4 * sqrt(area);
    const bool has_seals = whole.statistics.patches_as_facets < whole.statistics.patches_drawn;
    require(moved <= (has_seals ? rim : 0) && recolored <= 2 + area / 200 + (has_seals ? 2 * rim : 0));
    desc.options.flags &= ~(uint64_t)KNURL_VIEW_DRAW_UNSEEN;
    require(moved == 0 || gpu_verify(g, &desc).passed);
    return (saving){(double)culled.triangles / (double)whole.triangles,
                    (double)culled.statistics.patches_drawn / (double)whole.statistics.patches_drawn};
}

static knurl_frame_desc frame_with(const knurl_camera *camera, uint32_t samples, uint64_t flags) {
    knurl_frame_desc desc = plain_frame(camera);
    desc.samples = samples;
    desc.options.flags = flags;
    return desc;
}

static void assert_same_from_all_round(gpu *g, kn_vec3 target, double distance, uint32_t rounds) {
    uint64_t seed = 7;
    for (uint32_t round = 0; round < rounds; round++) {
        const knurl_camera camera =
            zoomed_camera(target, kn_scale(random_direction(&seed), distance), pow(2, random_between(&seed, -4, 2)),
                          (zooming)(round % ZOOMING_COUNT));
        assert_same_picture(g, frame_with(&camera, round % 2 ? 4 : 1, round % 5 ? 0 : KNURL_VIEW_NO_FACETS));
    }
}

static void a_box_shows_three_faces_and_nine_edges(void **state) {
    static const knurl_object_desc placements[] = {{.id = 0},
                                                   {.transform = {0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}}};
    const knurl_camera camera = zoomed_camera((kn_vec3){0}, (kn_vec3){60, -70, 80}, 10, BY_LENS);
    for (size_t i = 0; i < 2; i++) {
        gpu_clear(*state);
        gpu_show(*state, builtin_model("box"), &placements[i]);
        knurl_frame_desc desc = plain_frame(&camera);
        assert_near(assert_same_picture(*state, desc).triangles, 0.5, 0);
        assert_near(assert_same_picture(*state, frame_with(&camera, 1, KNURL_VIEW_NO_FACETS)).patches, 0.5, 0);
        desc.mode = KNURL_MODE_EDGES;
        assert_int_equal(gpu_render(*state, &desc).triangles, 3 * 2 + 9 * 2);
    }
}

static void the_shaders_drop_patches_seals_and_lines_too(void **state) {
    gpu *g = gpu_open(&(knurl_offscreen_desc){.draw_splitting = KNURL_SPLIT_NEVER});
    gpu_show(g, builtin_model("box"), NULL);
    const knurl_camera camera = zoomed_camera((kn_vec3){0}, (kn_vec3){60, -70, 80}, 1, BY_LENS);
    knurl_frame_desc desc = frame_with(&camera, 1, KNURL_VIEW_NO_FACETS);
    desc.mode = KNURL_MODE_EDGES;
    assert_int_equal(gpu_render(g, &desc).triangles, 3 * 2 + 9 * 2 + 9 * 2);
    gpu_close(g);
}

static void mirrored_and_sheared_solids_keep_their_outsides(void **state) {
    const knurl_object_desc mirrored = {.transform = {-1, 0.3, 0, 0, 0, 0.7, 0, 0, 0.2, 0, 1.5, 0, 1, 0, 0, 1}};
    gpu_show(*state, builtin_model("tube"), &mirrored);
    gpu_show(*state, builtin_model("torus"), NULL);
    assert_same_from_all_round(*state, (kn_vec3){0}, 9, 15);
}

static void an_open_shell_shows_its_back(void **state) {
    knurl_surface *cylinder;
    assert_ok(knurl_surface_cylinder(NULL, 1, 1, NULL, &cylinder));
    gpu_show(*state, model_of_surfaces(&cylinder, 1, NULL), NULL);
    assert_same_from_all_round(*state, (kn_vec3){0}, 7, 6);
}

static void a_solid_with_a_hidden_face_shows_its_inside(void **state) {
    knurl_model *model = builtin_model("box");
    model->parts.items[0].faces.items[1].presentation.hidden = true;
    gpu_show(*state, model, NULL);
    assert_same_from_all_round(*state, (kn_vec3){0}, 9, 12);
    assert_int_equal(knurl_baked_get_info(((gpu *)*state)->shown[0].baked).patches, 5);
}

static void a_hidden_face_leaves_its_edges_to_its_neighbours(void **state) {
    const knurl_camera camera = zoomed_camera((kn_vec3){0}, (kn_vec3){60, -70, 80}, 10, BY_LENS);
    for (uint32_t face = 0; face < 6; face++) {
        knurl_model *model;
        assert_ok(knurl_model_create(NULL, &model));
        assert_ok(knurl_model_add_box(model, 0, 2, 2, 2, NULL));
        model->parts.items[0].faces.items[face].presentation.hidden = true;
        assert_ok(knurl_model_finish(model, NULL));
        gpu_clear(*state);
        gpu_show(*state, model, NULL);
        knurl_frame_desc desc = frame_with(&camera, 1, KNURL_VIEW_DRAW_UNSEEN);
        const uint64_t shaded = gpu_render(*state, &desc).triangles;
        desc.mode = KNURL_MODE_EDGES;
        assert_int_equal(gpu_render(*state, &desc).triangles - shaded, 12 * 2);
    }
}

static void a_section_and_a_camera_inside_see_the_backs(void **state) {
    gpu_show(*state, builtin_model("sphere"), NULL);
    const knurl_camera inside = {.eye = {0.2, 0.1, 0}, .target = {1, 1, 1}}, outside = {.eye = {0, -30, 0}};
    knurl_frame_desc desc = plain_frame(&inside);
    assert_near(covered_area((knurl_frame[]){gpu_render(*state, &desc)}), PIXELS, 0);
    desc = plain_frame(&outside);
    desc.options = (knurl_view_options){.section_planes = {{0, 1, 0, 0}}, .section_plane_count = 1};
    assert_same_picture(*state, desc);
    assert_int_equal(pixel_at((knurl_frame[]){gpu_render(*state, &desc)}, SIZE / 2, SIZE / 2)[3], 255);
}

static void lines_and_points_of_the_grid_show_what_lies_behind(void **state) {
    gpu_show(*state, builtin_model("sphere"), NULL);
    knurl_frame_desc desc = plain_frame(NULL);
    desc.fill = KNURL_FILL_LINES;
    assert_near(assert_same_picture(*state, desc).triangles, 1, 0);
}

static void a_rack_of_boards_looks_the_same_from_anywhere(void **state) {
    gpu_show(*state, board_model((board_desc){.cells = {1, 1}, .copies = {2, 1, 3}}), NULL);
    assert_same_from_all_round(*state, (kn_vec3){36, 12, 20}, 170, 20);
}

static void a_gpus_coarser_culling_gives_the_same_picture(void **state) {
    gpu *g = gpu_open(&(knurl_offscreen_desc){.draw_splitting = KNURL_SPLIT_NEVER});
    gpu_show(g, board_model((board_desc){.cells = {1, 1}, .copies = {4, 4, 3}}), NULL);
    uint64_t seed = 2;
    for (uint32_t round = 0; round < 6; round++) {
        const knurl_camera camera = zoomed_camera((kn_vec3){70, 60, 20}, kn_scale(random_direction(&seed), 400),
                                                  pow(2, 1.0 - round), (zooming)(round % ZOOMING_COUNT));
        assert_same_picture(g, frame_with(&camera, round % 2 ? 4 : 1, 0));
    }
    gpu_close(g);
}

/* A triangle that is kept meets a sample, and a sample is under only a few. */
static void a_distant_board_costs_what_its_pixels_do(void **state) {
    gpu_show(*state, board_model((board_desc){.cells = {3, 3}}), NULL);
    for (int halvings = 2; halvings <= 5; halvings++) {
        const knurl_camera camera =
            zoomed_camera((kn_vec3){48, 36, 0}, (kn_vec3){120, -150, 110}, ldexp(1, -halvings), BY_WALKING);
        const knurl_frame_desc desc = frame_with(&camera, 4, 0);
        const knurl_frame frame = gpu_render(*state, &desc);
        require((double)frame.triangles < 3 * 4 * covered_area(&frame));
        assert_same_picture(*state, desc);
    }
}

/* A tube round a rack of boards. */
static knurl_object *show_covered_rack(gpu *g) {
    knurl_model *cover;
    assert_ok(knurl_model_create(NULL, &cover));
    assert_ok(knurl_model_add_tube(cover, 0, 48, 50, 60, 0, 2 * KN_PI, &(knurl_solid_desc){{{36, 12, 20}}}));
    assert_ok(knurl_model_finish(cover, NULL));
    gpu_show(g, board_model((board_desc){.cells = {1, 1}, .copies = {2, 1, 3}}), NULL);
    return gpu_show(g, cover, NULL);
}

static void what_is_covered_is_not_drawn_and_shows_at_once_when_it_is_not(void **state) {
    knurl_object *cover = show_covered_rack(*state);
    const knurl_camera side = zoomed_camera((kn_vec3){36, 12, 20}, (kn_vec3){200, -250, 30}, 1, BY_LENS),
                       above = zoomed_camera((kn_vec3){36, 12, 20}, (kn_vec3){20, -30, 300}, 1, BY_LENS);
    const knurl_frame_desc desc = plain_frame(&side);
    require(assert_same_picture(*state, desc).patches < 0.01);
    require(assert_same_picture(*state, plain_frame(&above)).patches > 0.2);
    knurl_frame_desc cut = desc;
    cut.options = (knurl_view_options){.section_planes = {{-1, 1, 0, 50}}, .section_plane_count = 1};
    require(assert_same_picture(*state, cut).patches > 0.2);
    assert_ok(knurl_object_style_instance(cover, 0, &(knurl_instance_style){.hidden = true}));
    require(assert_same_picture(*state, desc).patches > 0.2);
}

/* Boards hide those below them only in part. The backs are half of the triangles, and over half of the rest is covered.
 */
static void a_tall_rack_loses_what_its_upper_boards_cover(void **state) {
    gpu_show(*state, board_model((board_desc){.cells = {2, 2}, .copies = {1, 1, 12}}), NULL);
    const knurl_camera above = zoomed_camera((kn_vec3){32, 24, 100}, (kn_vec3){60, -90, 420}, 1.5, BY_LENS);
    require(assert_same_picture(*state, frame_with(&above, 4, 0)).triangles < 0.25);
}

/* A mesh of n vertices has under 2n triangles. */
static void no_draw_is_longer_than_the_device_allows(void **state) {
    enum {
        MOST_VERTICES = 5000
    };
    static uint8_t whole[4 * PIXELS];
    for (uint32_t facets = 0; facets < 2; facets++) {
        gpu *g = gpu_open(&(knurl_offscreen_desc){.draw_splitting = KNURL_SPLIT_NEVER});
        gpu_show(g, board_model((board_desc){.cells = {1, 1}, .copies = {facets ? 8 : 2, facets ? 8 : 1, 1}}), NULL);
        const knurl_frame_desc desc = frame_with(NULL, 1, facets ? 0 : KNURL_VIEW_NO_FACETS);
        const knurl_frame before = gpu_render(g, &desc);
        memcpy(whole, before.color, sizeof whole);
        knurl_offscreen_renderer(g->offscreen)->device.most_vertices = MOST_VERTICES;
        const knurl_frame after = gpu_render(g, &desc);
        require(after.statistics.draw_calls > before.statistics.draw_calls);
        require(after.statistics.draw_calls * 2 * MOST_VERTICES >= after.triangles);
        assert_near(covered_area(&after), covered_area(&(knurl_frame){.width = SIZE, .height = SIZE, .color = whole}),
                    0);
        gpu_close(g);
    }
}

static void a_slit_narrower_than_a_pixel_shows_what_is_behind_it(void **state) {
    for (uint32_t i = 0; i < 2; i++) {
        knurl_model *wall;
        assert_ok(knurl_model_create(NULL, &wall));
        assert_ok(knurl_model_add_box(wall, 0, 40, 60, 1, &(knurl_solid_desc){{{i ? 56.1 : -24.1, 12, 70}}}));
        assert_ok(knurl_model_finish(wall, NULL));
        gpu_show(*state, wall, NULL);
    }
    gpu_show(*state, board_model((board_desc){.cells = {1, 1}, .copies = {2, 1, 3}}), NULL);
    const knurl_camera camera = {.eye = {16.2, 12, 200}, .target = {16.2, 12, 0}, .up = {0, 1, 0}, .ortho_height = 96};
    const knurl_frame_desc desc = frame_with(&camera, 1, 0);
    require(assert_same_picture(*state, desc).patches < 0.6);
    assert_int_equal(pixel_at((knurl_frame[]){gpu_render(*state, &desc)}, SIZE / 2 - 1, SIZE / 2)[3], 255);
}

static double twice_area_seen(const kn_vec3 c[3]) {
    return (c[1].x - c[0].x) * (c[2].y - c[0].y) - (c[2].x - c[0].x) * (c[1].y - c[0].y);
}

/* Seen down the z axis, in pixels. None of these triangles is edge-on; they are only thin. */
static void a_back_that_rounding_may_turn_over_is_kept(void **state) {
    const kn_facet_eyes eyes = {.middle = {0, 0, 1, 0}, .turning_width = kn_turning_width(1.0 / 256)};
    uint64_t seed = 1;
    uint32_t turned = 0, dropped = 0;
    for (uint32_t i = 0; i < 4000; i++) {
        const double angle = random_between(&seed, 0, 2 * KN_PI), width = random_between(&seed, 0, 0.02);
        const kn_vec3 start = {random_between(&seed, 0, 9), random_between(&seed, 0, 9), 0},
                      along = {cos(angle), sin(angle), 0}, right = {along.y, -along.x, 0};
        kn_vec3 c[3] = {start, kn_add_scaled(start, along, 3),
                        kn_add_scaled(kn_add_scaled(start, along, random_between(&seed, 0, 3)), right, width)};
        const bool kept = kn_may_face(&eyes, kn_facet_plane_of(c[0], c[1], c[2]));
        for (uint32_t k = 0; k < 3; k++)
            c[k] = (kn_vec3){round(256 * c[k].x) / 256, round(256 * c[k].y) / 256, 0};
        require(kept || twice_area_seen(c) <= 0);
        turned += twice_area_seen(c) > 0;
        dropped += !kept;
    }
    require(turned > 50 && dropped > 2500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_box_shows_three_faces_and_nine_edges),
        gpu_test(the_shaders_drop_patches_seals_and_lines_too),
        gpu_test(mirrored_and_sheared_solids_keep_their_outsides),
        gpu_test(a_back_that_rounding_may_turn_over_is_kept),
        gpu_test(an_open_shell_shows_its_back),
        gpu_test(a_solid_with_a_hidden_face_shows_its_inside),
        gpu_test(a_hidden_face_leaves_its_edges_to_its_neighbours),
        gpu_test(a_section_and_a_camera_inside_see_the_backs),
        gpu_test(lines_and_points_of_the_grid_show_what_lies_behind),
        gpu_test(a_rack_of_boards_looks_the_same_from_anywhere),
        gpu_test(a_gpus_coarser_culling_gives_the_same_picture),
        gpu_test(a_distant_board_costs_what_its_pixels_do),
        gpu_test(what_is_covered_is_not_drawn_and_shows_at_once_when_it_is_not),
        gpu_test(a_tall_rack_loses_what_its_upper_boards_cover),
        gpu_test(no_draw_is_longer_than_the_device_allows),
        gpu_test(a_slit_narrower_than_a_pixel_shows_what_is_behind_it),
    };
    return gpu_run_tests(tests);
}
