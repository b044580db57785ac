#include "bake/baked.h"
#include "support/sheets.h"

#include <string.h>

static knurl_baked *baked_with(knurl_model *model, uint32_t workers) {
    knurl_baked *baked;
    assert_ok(knurl_bake(model, &(knurl_bake_options){.tasks.worker_count = workers}, &baked));
    return baked;
}

static kn_quad *quads_of(const kn_chunk *chunk) {
    kn_quad *quads = test_malloc(chunk->count * sizeof(kn_quad));
    kn_chunk_read(chunk, 0, chunk->count, quads);
    return quads;
}

static void the_bytes_are_the_same_for_any_worker_count(void **state) {
    knurl_model *model = builtin_model("showcase");
    knurl_baked *alone = baked_with(model, 1), *shared = baked_with(model, 5);
    assert_int_equal(alone->chunks.count, 1);
    assert_int_equal(alone->chunks.items->count, shared->chunks.items->count);
    kn_quad *first = quads_of(alone->chunks.items), *second = quads_of(shared->chunks.items);
    assert_memory_equal(first, second, alone->chunks.items->count * sizeof(kn_quad));
    test_free(first);
    test_free(second);
    knurl_baked_destroy(alone);
    knurl_baked_destroy(shared);
    knurl_model_destroy(model);
}

static void any_failed_allocation_gives_a_status_and_no_leak(void **state) {
    counting_allocator counter = {0};
    const knurl_allocator allocator = allocator_of(&counter);
    knurl_model *model;
    assert_ok(knurl_model_builtin("showcase", &allocator, &model));
    const long live = counter.live;
    knurl_status status = KNURL_ERROR_OUT_OF_MEMORY;
    for (long call = 1; status != KNURL_OK; call++) {
        counter.fail_at = counter.calls + call;
        knurl_baked *baked;
        status = knurl_bake(model, &(knurl_bake_options){.tasks.worker_count = 1}, &baked);
        require(status == (counter.calls >= counter.fail_at ? KNURL_ERROR_OUT_OF_MEMORY : KNURL_OK));
        knurl_baked_destroy(baked);
        assert_int_equal(counter.live, live);
    }
    knurl_model_destroy(model);
}

static bool refuse(void *user, double fraction) {
    return false;
}

static void the_host_can_cancel(void **state) {
    knurl_model *model = builtin_model("showcase");
    knurl_baked *baked;
    assert_status(knurl_bake(model, &(knurl_bake_options){.on_progress = refuse}, &baked), KNURL_ERROR_CANCELLED);
    assert_null(baked);
    knurl_model_destroy(model);
}

static void count_skipped(void *user, const knurl_diagnostic *diagnostic) {
    *(int *)user += strcmp(diagnostic->id, "face-skipped") == 0 && diagnostic->entity == 77;
}

static void a_face_beyond_float_range_is_skipped_and_named(void **state) {
    const double points[] = {0, 0, 5, 1, 1, 0, 5, 1e30, 0, 1, 5, 1, 1, 1, 5, 1};
    knurl_surface *surfaces[2] = {unit_plate()};
    assert_ok(knurl_surface_create(
        &(knurl_surface_desc){.u.count = 2, .v.count = 2, .points = points, .layout.weighting = KNURL_WEIGHTED},
        &surfaces[1]));
    knurl_model *model = model_of_surfaces(surfaces, 2, &(knurl_face_desc){.entity = 77});
    knurl_baked *baked;
    int named = 0;
    assert_ok(knurl_bake(model, &(knurl_bake_options){.on_diagnostic = count_skipped, .user = &named}, &baked));
    assert_int_equal(named, 1);
    assert_int_equal(knurl_baked_get_info(baked).skipped_faces, 1);
    assert_int_equal(knurl_baked_get_info(baked).patches, 1);
    knurl_baked_destroy(baked);
    knurl_model_destroy(model);
}

static void count_empty(void *user, const knurl_diagnostic *diagnostic) {
    *(int *)user += strcmp(diagnostic->id, "face-empty") == 0;
}

static knurl_baked_info info_of_trimmed_plate(knurl_curve *loop, int *empty) {
    knurl_surface *plate = unit_plate();
    knurl_model *model = model_of_surfaces(
        &plate, 1,
        &(knurl_face_desc){.loops = &(knurl_loop_desc){(const knurl_curve *const *)&loop, 1}, .loop_count = 1});
    knurl_baked *baked;
    assert_ok(knurl_bake(model, &(knurl_bake_options){.on_diagnostic = count_empty, .user = empty}, &baked));
    const knurl_baked_info info = knurl_baked_get_info(baked);
    knurl_baked_destroy(baked);
    knurl_model_destroy(model);
    knurl_curve_destroy(loop);
    return info;
}

static void a_face_with_no_area_is_named_but_not_counted_as_lost(void **state) {
    knurl_curve *there_and_back, *outside;
    int empty = 0;
    assert_ok(knurl_curve_polyline((double[]){0, 0.5, 0, 1, 0.5, 0, 0, 0.5, 0}, 3, false, NULL, &there_and_back));
    assert_int_equal(info_of_trimmed_plate(there_and_back, &empty).skipped_faces, 0);
    assert_int_equal(empty, 1);
    assert_ok(knurl_curve_circle(&(knurl_placement){{5, 0, 0}}, 1, NULL, &outside));
    assert_int_equal(info_of_trimmed_plate(outside, &empty).skipped_faces, 1);
}

static void a_moved_point_rewrites_only_the_patches_it_touches(void **state) {
    uint64_t seed = 2;
    knurl_surface *sheet = random_sheet(&seed, 3, 103, 0.01, 1);
    knurl_model *model = model_of_surfaces(&sheet, 1, NULL);
    knurl_baked *baked = baked_with(model, 0);
    assert_int_equal(knurl_baked_get_info(baked).patches, 10000);
    const kn_chunk *chunk = baked->chunks.items;
    kn_quad *before = quads_of(chunk);
    /* Its patches lie on both sides of a cut between tiles. */
    assert_ok(
        knurl_baked_edit(baked, 0, 0, &(knurl_point_edit){.index = {33, 50}, .position = {0, 0, 3}, .weight = 2}, 1));

    kn_quad *after = quads_of(chunk);
    uint32_t changed = 0;
    const kn_block *block = baked->blocks.items;
    for (uint32_t p = 0; p < block->hierarchy.count; p++)
        changed += memcmp(before[block->patches[p].record].u, after[block->patches[p].record].u,
                          (KN_PATCH_POINTS + 16) * sizeof(kn_quad)) != 0;
    assert_int_equal(changed, 16);
    for (uint32_t q = 0; q < chunk->count; q++)
        require(memcmp(before[q].u, after[q].u, sizeof(kn_quad)) == 0 || chunk->revisions[q / KN_GRANULE_QUADS] == 1);
    /* At its own knots the point has the basis value 4/9, and with the weight 2 a share of 8/13. */
    assert_near(knurl_baked_get_info(baked).bounds.high[2], 3 * 8.0 / 13, 0.01);
    test_free(before);
    test_free(after);
    knurl_baked_destroy(baked);
    knurl_model_destroy(model);
}

static void a_bad_edit_is_named_and_changes_nothing(void **state) {
    knurl_model *model = builtin_model("sheet");
    knurl_baked *baked = baked_with(model, 1);
    const kn_vec4 *first = model->parts.items->faces.items->surface->points, kept = *first;
    const knurl_point_edit good = {.position = {9, 9, 9}};
    assert_status(knurl_baked_edit(baked, 0, 0, (knurl_point_edit[]){good, {.index = {0, 9999}}}, 2),
                  KNURL_ERROR_INVALID_ARGUMENT);
    assert_status(knurl_baked_edit(baked, 0, 0, (knurl_point_edit[]){good, {.index = {1, 1}, .position = {NAN}}}, 2),
                  KNURL_ERROR_NOT_FINITE);
    assert_status(knurl_baked_edit(baked, 0, 0, (knurl_point_edit[]){good, {.index = {1, 1}, .weight = -1}}, 2),
                  KNURL_ERROR_WEIGHT);
    assert_status(knurl_baked_edit(baked, 0, 1, &good, 1), KNURL_ERROR_INVALID_ARGUMENT);
    assert_near(model->parts.items->faces.items->surface->points->x, kept.x, 0);
    assert_int_equal(baked->revision, 0);
    knurl_baked_destroy(baked);
    knurl_model_destroy(model);
}

/* A large face is baked in tiles, each with copies of the patches beside it. Two patches agree on the level of their
 * side only if a copy says all that its original does. One of these lengths leaves a last tile of one row. */
static void the_copy_of_a_neighbour_asks_for_the_same_levels(void **state) {
    enum {
        MOST_SPANS = 70
    };
    double points[MOST_SPANS + 3][4][3];
    for (uint32_t j = 0; j < MOST_SPANS + 3; j++)
        for (uint32_t i = 0; i < 4; i++)
            memcpy(points[j][i], (double[3]){i, j, sin(1.3 * i) * cos(0.9 * j)}, sizeof points[j][i]);
    for (uint32_t spans = 2; spans <= MOST_SPANS; spans++) {
        knurl_surface *surface;
        knurl_model *model;
        const knurl_surface_desc desc = {
            .u = {.count = 4, .degree = 3}, .v = {.count = spans + 3, .degree = 3}, .points = points};
        assert_ok(knurl_surface_create(&desc, &surface));
        assert_ok(knurl_model_create(NULL, &model));
        assert_ok(knurl_model_add_face(model, 0, surface, NULL, NULL));
        assert_ok(knurl_model_finish(model, NULL));
        knurl_baked *baked = baked_with(model, 1);
        const kn_block *block = baked->blocks.items;
        kn_quad *quads = quads_of(baked->chunks.items);
        uint32_t compared = 0;
        for (const kn_patch *a = block->patches; a < block->patches + block->hierarchy.count; a++)
            for (const kn_patch *b = block->patches; b < block->patches + block->hierarchy.count; b++)
                for (uint32_t high = 0; high < 2; high++) {
                    if ((high ? a->range[1].high != b->range[1].low : a->range[1].low != b->range[1].high) ||
                        a->range[0].low != b->range[0].low)
                        continue;
                    const kn_quad *seen = quads + (block->start + a->record + a->header->neighbours[KN_SIDE_V0 + high]);
                    assert_memory_equal(seen, b->header, offsetof(kn_patch_record, serial));
                    compared++;
                }
        require(compared >= 2 * (spans - 1));
        test_free(quads);
        knurl_baked_destroy(baked);
        knurl_model_destroy(model);
        knurl_surface_destroy(surface);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bytes_are_the_same_for_any_worker_count),
        cmocka_unit_test(any_failed_allocation_gives_a_status_and_no_leak),
        cmocka_unit_test(the_copy_of_a_neighbour_asks_for_the_same_levels),
        cmocka_unit_test(the_host_can_cancel),
        cmocka_unit_test(a_face_beyond_float_range_is_skipped_and_named),
        cmocka_unit_test(a_face_with_no_area_is_named_but_not_counted_as_lost),
        cmocka_unit_test(a_moved_point_rewrites_only_the_patches_it_touches),
        cmocka_unit_test(a_bad_edit_is_named_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
