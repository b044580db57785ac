/* What engines do now and then: abandon a frame, tilt the near plane, draw into several attachments,
 * pass bad input. */
#include "offscreen/engine.h"

#include <math.h>
#include <string.h>

enum {
    SIZE = 64
};

typedef struct stage {
    engine e;
    host_target target;
    knurl_pipeline *pipeline;
    knurl_model *model;
    knurl_baked *baked;
    knurl_object *object;
} stage;

static void open_stage(stage *s) {
    *s = (stage){0};
    engine_open(&s->e, false);
    const knurl_requirements enabled = knurl_get_requirements();
    knurl_renderer_desc renderer = engine_renderer_desc(&s->e);
    renderer.enabled_features = &enabled.features;
    assert_ok(knurl_renderer_create(&renderer, &s->e.renderer));
    s->target = host_create_target(&s->e.gpu, (host_target_desc){.width = SIZE,
                                                                 .height = SIZE,
                                                                 .format = VK_FORMAT_R8G8B8A8_SRGB,
                                                                 .samples = VK_SAMPLE_COUNT_1_BIT});
    const knurl_pipeline_desc pipeline = engine_pipeline_desc(&s->target);
    assert_ok(knurl_pipeline_create(s->e.renderer, &pipeline, &s->pipeline));
    assert_ok(knurl_bake(s->model = ball_model(), NULL, &s->baked));
    assert_ok(knurl_object_add(s->e.renderer, s->baked, NULL, &s->object));
}

static void close_stage(stage *s) {
    engine_wait(&s->e);
    host_destroy_target(&s->e.gpu, &s->target);
    engine_close(&s->e);
    knurl_baked_destroy(s->baked);
    knurl_model_destroy(s->model);
}

/* The call fails, and the last diagnostic has these words in its message. */
#define assert_told(s, call, status, words)                                                                            \
    do {                                                                                                               \
        (s).e.log.last_message[0] = 0;                                                                                 \
        assert_status(call, status);                                                                                   \
        require(strstr((s).e.log.last_message, words));                                                                \
    } while (0)

static knurl_status prepare(stage *s, const knurl_view_desc *desc) {
    knurl_view *view;
    const knurl_status status = knurl_renderer_prepare(s->e.renderer, engine_begin(&s->e), desc, &view);
    engine_submit(&s->e);
    return status;
}

static void an_abandoned_frame_frees_nothing_that_an_earlier_one_uses(void **state) {
    stage s;
    open_stage(&s);
    const knurl_view_desc view = engine_view(&s.target, from_above(4));
    const uint32_t used = s.e.frame_number % ENGINE_SLOTS, other = (used + 1) % ENGINE_SLOTS;
    engine_draw(&s.e, &s.target, s.pipeline, &view, NULL);
    assert_ok(knurl_renderer_begin_frame(s.e.renderer, other));
    knurl_object_remove(s.object);
    knurl_pipeline_destroy(s.pipeline);
    const long live = s.e.memory.live;
    assert_ok(knurl_renderer_begin_frame(s.e.renderer, other));
    assert_int_equal(s.e.memory.live, live);
    assert_ok(knurl_renderer_begin_frame(s.e.renderer, used));
    require(s.e.memory.live < live);
    close_stage(&s);
}

static void an_oblique_near_plane_keeps_what_lies_beyond_it(void **state) {
    stage s;
    open_stage(&s);
    knurl_view_desc view = engine_view(&s.target, (knurl_camera){.eye = {0, 0, 4}, .up = {0, 1, 0}, .fov_degrees = 40});
    /* Depth is (20 x - z - 6) / 100 in eye space. The plane crosses the view axis behind the ball, at 6, but on the
     * right it passes in front of it. */
    view.projection[2] = 0.2;
    view.projection[10] = -0.01;
    view.projection[14] = -0.06;
    const uint8_t *pixels = engine_draw(&s.e, &s.target, s.pipeline, &view, NULL);
    const uint8_t *middle = pixels + 4 * (SIZE / 2 * SIZE + SIZE / 2);
    assert_memory_equal(middle - 4 * 12, pixels, 4);
    assert_memory_not_equal(middle + 4 * 12, pixels, 4);
    close_stage(&s);
}

static void built_in_shading_with_two_attachments_names_the_feature_it_needs(void **state) {
    stage s;
    open_stage(&s);
    knurl_pipeline_desc desc = engine_pipeline_desc(&s.target);
    desc.color_formats = (VkFormat[]){VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R32_UINT};
    desc.color_count = 2;
    knurl_pipeline *pipeline;
    assert_status(knurl_pipeline_create(s.e.renderer, &desc, &pipeline), KNURL_ERROR_MISSING_FEATURE);
    assert_non_null(strstr(s.e.log.last_message, "independentBlend"));
    close_stage(&s);
}

static void a_renderer_refuses_reserved_fields(void **state) {
    stage s;
    open_stage(&s);
    knurl_renderer_desc descs[3] = {engine_renderer_desc(&s.e), engine_renderer_desc(&s.e), engine_renderer_desc(&s.e)};
    descs[0].reserved[7] = descs[1].tasks.reserved[0] = descs[2].buffer_allocator.reserved[0] = 1;
    knurl_renderer *renderer;
    for (size_t i = 0; i < 3; i++)
        assert_told(s, knurl_renderer_create(&descs[i], &renderer), KNURL_ERROR_INVALID_ARGUMENT, "reserved");
    knurl_view_desc views[2] = {engine_view(&s.target, from_above(4)), engine_view(&s.target, from_above(4))};
    views[0].reserved[0] = views[1].options.reserved[0] = 1;
    for (size_t i = 0; i < 2; i++)
        assert_told(s, prepare(&s, &views[i]), KNURL_ERROR_INVALID_ARGUMENT, "reserved");
    const knurl_object_desc object = {.reserved = {1}};
    assert_told(s, knurl_object_add(s.e.renderer, s.baked, &object, NULL), KNURL_ERROR_INVALID_ARGUMENT, "reserved");
    assert_told(s, knurl_object_update(s.object, &object), KNURL_ERROR_INVALID_ARGUMENT, "reserved");
    const knurl_instance_style style = {.reserved = {1}};
    assert_told(s, knurl_object_style_instance(s.object, 0, &style), KNURL_ERROR_INVALID_ARGUMENT, "reserved");
    close_stage(&s);
}

static void an_offscreen_context_refuses_reserved_fields(void **state) {
    const knurl_offscreen_desc descs[] = {{.reserved = {1}}, {.tasks.reserved = {1}}};
    for (size_t i = 0; i < 2; i++) {
        knurl_offscreen *offscreen;
        uint32_t count;
        assert_status(knurl_offscreen_create(&descs[i], &offscreen), KNURL_ERROR_INVALID_ARGUMENT);
        assert_status(knurl_list_devices(&descs[i], NULL, 0, &count), KNURL_ERROR_INVALID_ARGUMENT);
    }
    gpu *g = gpu_open(NULL);
    const knurl_camera camera = {.eye = {1}, .reserved = {1}};
    const knurl_frame_desc frames[] = {{.reserved = {1}}, {.options.reserved = {1}}, {.camera = &camera}};
    for (size_t i = 0; i < 3; i++) {
        knurl_frame frame;
        knurl_verify_report report;
        const knurl_captured_vertex *vertices;
        size_t count;
        assert_status(knurl_offscreen_render(g->offscreen, &frames[i], &frame), KNURL_ERROR_INVALID_ARGUMENT);
        assert_status(knurl_offscreen_verify(g->offscreen, &frames[i], &report), KNURL_ERROR_INVALID_ARGUMENT);
        assert_status(knurl_offscreen_capture(g->offscreen, &frames[i], &vertices, &count),
                      KNURL_ERROR_INVALID_ARGUMENT);
    }
    gpu_close(g);
}

static void an_empty_list_of_objects_draws_nothing(void **state) {
    stage s;
    open_stage(&s);
    knurl_view_desc view = engine_view(&s.target, from_above(4));
    const uint8_t *pixels = engine_draw(&s.e, &s.target, s.pipeline, &view, NULL);
    assert_memory_not_equal(pixel_at(pixels, SIZE, SIZE / 2, SIZE / 2), pixels, 4);
    view.only_listed = true;
    pixels = engine_draw(&s.e, &s.target, s.pipeline, &view, NULL);
    assert_memory_equal(pixel_at(pixels, SIZE, SIZE / 2, SIZE / 2), pixels, 4);
    view.object_count = 1;
    assert_told(s, prepare(&s, &view), KNURL_ERROR_INVALID_ARGUMENT, "NULL");
    view.objects = &s.object;
    view.only_listed = false;
    assert_told(s, prepare(&s, &view), KNURL_ERROR_INVALID_ARGUMENT, "only_listed");
    close_stage(&s);
}

static void null_handles_give_zero(void **state) {
    require(knurl_baked_get_info(NULL).patches == 0 && !knurl_baked_model(NULL));
    require(knurl_view_get_statistics(NULL).draw_calls == 0);
    require(knurl_model_get_info(NULL).part_count == 0 && knurl_mesh_get_info(NULL).part_count == 0);
    require(!knurl_offscreen_renderer(NULL) && !knurl_offscreen_device(NULL).usable);
    const knurl_box bounds = knurl_renderer_bounds(NULL);
    require(bounds.low[0] > bounds.high[0]);
}

static void a_draw_needs_commands_and_a_pipeline_of_its_own_renderer(void **state) {
    stage s;
    open_stage(&s);
    const knurl_renderer_desc renderer = engine_renderer_desc(&s.e);
    const knurl_pipeline_desc pipeline = engine_pipeline_desc(&s.target);
    const knurl_view_desc desc = engine_view(&s.target, from_above(4));
    knurl_renderer *other;
    knurl_pipeline *foreign;
    knurl_view *view;
    assert_ok(knurl_renderer_create(&renderer, &other));
    assert_ok(knurl_pipeline_create(other, &pipeline, &foreign));
    VkCommandBuffer commands = engine_begin(&s.e);
    assert_ok(knurl_renderer_prepare(s.e.renderer, commands, &desc, &view));
    host_begin_pass(commands, &s.target);
    knurl_view_draw(view, commands, foreign);
    require(strstr(s.e.log.last_message, "another renderer"));
    knurl_view_draw(view, VK_NULL_HANDLE, s.pipeline);
    assert_int_equal(knurl_view_get_statistics(view).draw_calls, 0);
    host_end_pass(commands, &s.target);
    engine_submit(&s.e);
    knurl_renderer_destroy(other);
    close_stage(&s);
}

static void instances_objects_and_views_refuse_a_transform_alike(void **state) {
    stage s;
    open_stage(&s);
    static const struct {
        size_t element;
        double value;
        knurl_status status;
        const char *words;
    } faults[] = {{12, NAN, KNURL_ERROR_NOT_FINITE, "NaN"},
                  {0, 0, KNURL_ERROR_DEGENERATE, "invertible"},
                  {3, 0.5, KNURL_ERROR_INVALID_ARGUMENT, "affine"}};
    knurl_model *model;
    assert_ok(knurl_model_create(NULL, &model));
    knurl_view_desc view = engine_view(&s.target, from_above(4));
    view.view[15] = 1 - 0x1p-24;
    assert_ok(prepare(&s, &view));
    for (size_t i = 0; i < 3; i++) {
        knurl_object_desc object = placed(1, 0, 0, -10);
        knurl_instance_desc instance = {0};
        object.transform[faults[i].element] = faults[i].value;
        memcpy(instance.transform, object.transform, sizeof instance.transform);
        memcpy(view.view, object.transform, sizeof view.view);
        assert_status(knurl_model_add_instance(model, 0, KNURL_NONE, &instance, NULL), faults[i].status);
        assert_told(s, knurl_object_add(s.e.renderer, s.baked, &object, NULL), faults[i].status, faults[i].words);
        assert_told(s, knurl_object_update(s.object, &object), faults[i].status, faults[i].words);
        assert_told(s, prepare(&s, &view), faults[i].status, faults[i].words);
    }
    knurl_model_destroy(model);
    close_stage(&s);
}

static void bad_colours_planes_and_splitting_are_named(void **state) {
    stage s;
    open_stage(&s);
    const knurl_object_desc object = {.color.g = NAN};
    const knurl_instance_style styles[] = {{.color.a = NAN}, {.highlight_color.r = INFINITY}};
    assert_told(s, knurl_object_update(s.object, &object), KNURL_ERROR_NOT_FINITE, "colour");
    for (size_t i = 0; i < 2; i++)
        assert_told(s, knurl_object_style_instance(s.object, 0, &styles[i]), KNURL_ERROR_NOT_FINITE, "colour");
    knurl_view_desc view = engine_view(&s.target, from_above(4));
    view.options = (knurl_view_options){.section_planes = {{1, 0, 0, NAN}}, .section_plane_count = 1};
    assert_told(s, prepare(&s, &view), KNURL_ERROR_NOT_FINITE, "section plane");
    knurl_renderer_desc desc = engine_renderer_desc(&s.e);
    desc.draw_splitting = (knurl_draw_splitting)3;
    knurl_renderer *renderer;
    assert_told(s, knurl_renderer_create(&desc, &renderer), KNURL_ERROR_INVALID_ARGUMENT, "draw_splitting");
    close_stage(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_abandoned_frame_frees_nothing_that_an_earlier_one_uses),
        cmocka_unit_test(an_oblique_near_plane_keeps_what_lies_beyond_it),
        cmocka_unit_test(built_in_shading_with_two_attachments_names_the_feature_it_needs),
        cmocka_unit_test(a_renderer_refuses_reserved_fields),
        cmocka_unit_test(an_offscreen_context_refuses_reserved_fields),
        cmocka_unit_test(an_empty_list_of_objects_draws_nothing),
        cmocka_unit_test(null_handles_give_zero),
        cmocka_unit_test(a_draw_needs_commands_and_a_pipeline_of_its_own_renderer),
        cmocka_unit_test(instances_objects_and_views_refuse_a_transform_alike),
        cmocka_unit_test(bad_colours_planes_and_splitting_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
