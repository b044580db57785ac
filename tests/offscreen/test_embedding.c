/* Drawing into a host's passes: every kind of target, several views, and the host's own memory and shader. */
#include "offscreen/engine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIZE = 64,
    IMAGE_BYTES = 4 * SIZE * SIZE
};

static const uint32_t identify_code[] =
#include "identify.frag.inc"
    ;

/* A red ball at the origin, and a blue plate with a hole at the top left. */
typedef struct scene {
    engine e;
    knurl_model *models[2];
    knurl_baked *baked[2];
    knurl_object *objects[2];
    host_target target;
    knurl_pipeline *pipeline;
} scene;

static void fill_scene(scene *s, const knurl_renderer_desc *desc) {
    assert_ok(knurl_renderer_create(desc, &s->e.renderer));
    knurl_object_desc looks[2] = {{.color = {1, 0, 0, 1}, .id = 100}, placed(0.5, -1.5, 1.5, 1)};
    looks[1].color = (knurl_color){0, 0, 1, 1};
    looks[1].id = 200;
    s->models[0] = ball_model();
    s->models[1] = plate_model(0.5);
    for (uint32_t i = 0; i < 2; i++) {
        assert_ok(knurl_bake(s->models[i], NULL, &s->baked[i]));
        assert_ok(knurl_object_add(s->e.renderer, s->baked[i], &looks[i], &s->objects[i]));
    }
}

static void aim_at(scene *s, host_target_desc target) {
    target.width = target.height = SIZE;
    target.format = target.format ? target.format : VK_FORMAT_R8G8B8A8_SRGB;
    target.samples = target.samples ? target.samples : VK_SAMPLE_COUNT_1_BIT;
    host_destroy_target(&s->e.gpu, &s->target);
    s->target = host_create_target(&s->e.gpu, target);
    const knurl_pipeline_desc desc = engine_pipeline_desc(&s->target);
    assert_ok(knurl_pipeline_create(s->e.renderer, &desc, &s->pipeline));
}

static void open_scene(scene *s, host_target_desc target) {
    *s = (scene){0};
    engine_open(&s->e, target.dynamic_rendering);
    const knurl_renderer_desc desc = engine_renderer_desc(&s->e);
    fill_scene(s, &desc);
    aim_at(s, target);
}

static void close_scene(scene *s) {
    host_destroy_target(&s->e.gpu, &s->target);
    engine_close(&s->e);
    for (uint32_t i = 0; i < 2; i++) {
        knurl_baked_destroy(s->baked[i]);
        knurl_model_destroy(s->models[i]);
    }
}

/* 16 pixels a unit, with the origin in the middle. */
static knurl_view_desc plan_view(const scene *s) {
    return engine_view(&s->target, from_above(4));
}

static const uint8_t *draw_plan(scene *s, const host_mesh *mesh) {
    const knurl_view_desc view = plan_view(s);
    return engine_draw(&s->e, &s->target, s->pipeline, &view, mesh);
}

static const uint8_t *at(const uint8_t *image, double x, double y) {
    return pixel_at(image, SIZE, (uint32_t)(32 + 16 * x), (uint32_t)(32 - 16 * y));
}

/* The host's green floor, at z = 0.6, cuts the ball in a circle of radius 0.8. */
static void expect_floor_through_ball(host_target_desc target) {
    static const float corners[3][3] = {{-9, -3, 0.6F}, {9, -3, 0.6F}, {0, 9, 0.6F}};
    scene s;
    open_scene(&s, target);
    const host_mesh ground = host_create_mesh(&s.e.gpu, &s.target, corners, 3);
    const uint8_t *image = draw_plan(&s, &ground);
    assert_true(is_mostly(at(image, 0.01, 0.01), 0) && is_mostly(at(image, 0.7, 0.01), 0));
    assert_true(is_mostly(at(image, 0.9, 0.01), 1));
    assert_true(is_mostly(at(image, -1.9, 1.9), 2) && is_mostly(at(image, -1.5, 1.5), 1));

    uint32_t mixed = 0;
    for (uint32_t y = 2; y < 14; y++)
        for (uint32_t x = 2; x < 14; x++)
            mixed += pixel_at(image, SIZE, x, y)[2] > 60 && pixel_at(image, SIZE, x, y)[1] > 55;
    assert_int_equal(mixed > 4, target.samples == VK_SAMPLE_COUNT_4_BIT);
    host_destroy_mesh(&s.e.gpu, &ground);
    close_scene(&s);
}

static void render_passes_share_depth_with_the_host(void **state) {
    expect_floor_through_ball((host_target_desc){0});
    expect_floor_through_ball((host_target_desc){.samples = VK_SAMPLE_COUNT_4_BIT, .reversed_depth = true});
}

static void dynamic_rendering_shares_depth_with_the_host(void **state) {
    expect_floor_through_ball((host_target_desc){.dynamic_rendering = true, .reversed_depth = true});
    expect_floor_through_ball((host_target_desc){.dynamic_rendering = true, .samples = VK_SAMPLE_COUNT_4_BIT});
}

static void srgb_and_linear_targets_hold_the_same_light(void **state) {
    scene s;
    uint8_t encoded[IMAGE_BYTES];
    open_scene(&s, (host_target_desc){0});
    memcpy(encoded, draw_plan(&s, NULL), sizeof encoded);
    aim_at(&s, (host_target_desc){.format = VK_FORMAT_R8G8B8A8_UNORM});
    const uint8_t *image = draw_plan(&s, NULL);
    for (uint32_t i = 0; i < IMAGE_BYTES; i++)
        assert_near(image[i], 255 * pow((encoded[i] / 255.0 + 0.055) / 1.055, 2.4), 3);

    knurl_pipeline_desc desc = engine_pipeline_desc(&s.target);
    desc.encode_srgb = true;
    assert_ok(knurl_pipeline_create(s.e.renderer, &desc, &s.pipeline));
    image = draw_plan(&s, NULL);
    for (uint32_t i = 0; i < IMAGE_BYTES; i++)
        assert_near(image[i], encoded[i], 2);
    close_scene(&s);
}

static void a_flipped_viewport_with_a_y_up_projection_gives_the_same_picture(void **state) {
    scene s;
    uint8_t upright[IMAGE_BYTES];
    open_scene(&s, (host_target_desc){0});
    memcpy(upright, draw_plan(&s, NULL), sizeof upright);
    knurl_view_desc view = plan_view(&s);
    view.viewport.y = SIZE;
    view.viewport.height = -SIZE;
    assert_true(is_mostly(at(engine_draw(&s.e, &s.target, s.pipeline, &view, NULL), -1.9, -1.9), 2));
    view.projection[5] = -view.projection[5];
    const uint8_t *image = engine_draw(&s.e, &s.target, s.pipeline, &view, NULL);
    for (uint32_t i = 0; i < IMAGE_BYTES; i++)
        assert_near(image[i], upright[i], 1);
    close_scene(&s);
}

static void views_of_one_frame_keep_their_own_cameras_and_objects(void **state) {
    scene s;
    open_scene(&s, (host_target_desc){0});
    knurl_view_desc descs[3] = {plan_view(&s), plan_view(&s), engine_view(&s.target, from_above(1))};
    descs[0].viewport = (VkViewport){0, 0, 32, 32, 0, 1};
    descs[1].viewport = (VkViewport){32, 0, 32, 32, 0, 1};
    descs[1].objects = &s.objects[1];
    descs[1].object_count = 1;
    descs[1].only_listed = true;
    descs[2].viewport = (VkViewport){0, 32, 32, 32, 0, 1};
    descs[2].scissor = (VkRect2D){{0, 32}, {16, 32}};

    VkCommandBuffer commands = engine_begin(&s.e);
    knurl_view *views[3];
    for (uint32_t i = 0; i < 3; i++)
        assert_ok(knurl_renderer_prepare(s.e.renderer, commands, &descs[i], &views[i]));
    host_begin_pass(commands, &s.target);
    for (uint32_t i = 0; i < 3; i++)
        knurl_view_draw(views[i], commands, s.pipeline);
    host_end_pass(commands, &s.target);
    engine_submit(&s.e);
    engine_wait(&s.e);

    const uint8_t *image = s.target.pixels.mapped;
    assert_true(is_mostly(pixel_at(image, SIZE, 16, 16), 0) && is_mostly(pixel_at(image, SIZE, 0, 0), 2));
    assert_pixel(pixel_at(image, SIZE, 48, 16), 0, 0, 0, 255);
    assert_true(is_mostly(pixel_at(image, SIZE, 32, 0), 2) && is_mostly(pixel_at(image, SIZE, 0, 63), 0));
    assert_pixel(pixel_at(image, SIZE, 16, 48), 0, 0, 0, 255);
    close_scene(&s);
}

static void a_host_shader_sees_the_face_and_point_that_picking_finds(void **state) {
    scene s;
    open_scene(&s, (host_target_desc){.format = VK_FORMAT_R8G8B8A8_UNORM});
    knurl_pipeline_desc desc = engine_pipeline_desc(&s.target);
    desc.fragment_code = identify_code;
    desc.fragment_code_size = sizeof identify_code;
    assert_ok(knurl_pipeline_create(s.e.renderer, &desc, &s.pipeline));
    const uint8_t *image = draw_plan(&s, NULL);
    /* The plate spans pixels 0 to 16, at a distance of 9. */
    assert_pixel(pixel_at(image, SIZE, 2, 12), 40, 56, 200, 115);
    assert_pixel(pixel_at(image, SIZE, 8, 8), 0, 0, 0, 255);

    knurl_picker *picker;
    knurl_hit hit;
    assert_ok(knurl_picker_create(s.models[1], NULL, &picker));
    assert_ok(knurl_pick(picker, &(knurl_ray){{2.5 / 8 - 1, 1 - 12.5 / 8, 5}, {0, 0, -1}}, NULL, &hit));
    assert_near(255 * hit.uv[0], pixel_at(image, SIZE, 2, 12)[0], 1);
    assert_near(255 * hit.uv[1], pixel_at(image, SIZE, 2, 12)[1], 1);
    knurl_picker_destroy(picker);
    close_scene(&s);
}

typedef struct lender {
    const host_device *gpu;
    uint32_t device_local, host_visible, live;
    bool refuse;
} lender;

static VkResult lend_buffer(void *user, const VkBufferCreateInfo *info, bool host_visible, knurl_buffer *buffer) {
    lender *l = user;
    host_buffer *made = l->refuse ? NULL : malloc(sizeof *made);
    if (!made)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    *made = host_create_buffer(l->gpu, info->size, info->usage, host_visible);
    *buffer = (knurl_buffer){made->buffer, made->mapped, made};
    l->host_visible += host_visible;
    l->device_local += !host_visible;
    l->live++;
    return VK_SUCCESS;
}

static void return_buffer(void *user, const knurl_buffer *buffer) {
    lender *l = user;
    host_destroy_buffer(l->gpu, buffer->handle);
    free(buffer->handle);
    l->live--;
}

static void buffers_come_from_the_host_and_a_refusal_costs_one_frame(void **state) {
    scene s = {0};
    engine_open(&s.e, false);
    lender l = {.gpu = &s.e.gpu};
    knurl_renderer_desc desc = engine_renderer_desc(&s.e);
    desc.buffer_allocator = (knurl_buffer_allocator){.create = lend_buffer, .destroy = return_buffer, .user = &l};
    fill_scene(&s, &desc);
    aim_at(&s, (host_target_desc){0});

    l.refuse = true;
    const knurl_view_desc plan = plan_view(&s);
    knurl_view *view;
    assert_status(knurl_renderer_prepare(s.e.renderer, engine_begin(&s.e), &plan, &view),
                  KNURL_ERROR_OUT_OF_DEVICE_MEMORY);
    engine_submit(&s.e);
    l.refuse = false;
    assert_true(is_mostly(at(draw_plan(&s, NULL), 0.01, 0.01), 0));
    assert_true(l.device_local > 0 && l.host_visible > 0 && l.live < 8);
    close_scene(&s);
    assert_int_equal(l.live, 0);
}

static void a_feature_that_was_not_enabled_is_named(void **state) {
    engine e;
    engine_open(&e, false);
    knurl_renderer_desc desc = engine_renderer_desc(&e);
    const VkPhysicalDeviceFeatures none = {0};
    desc.enabled_features = &none;
    assert_status(knurl_renderer_create(&desc, &e.renderer), KNURL_ERROR_MISSING_FEATURE);
    assert_string_equal(e.log.last_id, "missing-feature");
    assert_non_null(strstr(e.log.last_message, "tessellationShader"));
    engine_close(&e);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(render_passes_share_depth_with_the_host),
        cmocka_unit_test(dynamic_rendering_shares_depth_with_the_host),
        cmocka_unit_test(srgb_and_linear_targets_hold_the_same_light),
        cmocka_unit_test(a_flipped_viewport_with_a_y_up_projection_gives_the_same_picture),
        cmocka_unit_test(views_of_one_frame_keep_their_own_cameras_and_objects),
        cmocka_unit_test(a_host_shader_sees_the_face_and_point_that_picking_finds),
        cmocka_unit_test(buffers_come_from_the_host_and_a_refusal_costs_one_frame),
        cmocka_unit_test(a_feature_that_was_not_enabled_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
