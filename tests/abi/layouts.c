/* The sizes that programs are compiled with. None may change; a new field moves only the offset of `reserved`.
 * Compiling this file is the test, so it needs no library for the target. */
#include <knurl/knurl.h>
#include <knurl/render.h>

typedef struct alignment_probe {
    char first;
    uint64_t word;
} alignment_probe;

/* 64-bit targets; i386, which aligns a word to 4 bytes; and ARM and Windows with 32 bits, which align it to 8. */
enum {
    IS_WIDE = sizeof(void *) == 8,
    IS_PACKED = offsetof(alignment_probe, word) == 4,
    IS_ALIGNED = !IS_WIDE && !IS_PACKED
};

#define BY_TARGET(wide, packed, aligned) (IS_WIDE * (wide) + IS_PACKED * (packed) + IS_ALIGNED * (aligned))
#define FINAL(type, wide, packed, aligned)                                                                             \
    _Static_assert(sizeof(type) == BY_TARGET(wide, packed, aligned), "size of " #type)
/* For each target, the size and then the offset of `reserved`. */
#define OPEN(type, wide, wide_at, packed, packed_at, aligned, aligned_at)                                              \
    FINAL(type, wide, packed, aligned);                                                                                \
    _Static_assert(offsetof(type, reserved) == BY_TARGET(wide_at, packed_at, aligned_at), "reserved of " #type)

FINAL(knurl_allocator, 24, 12, 12);
FINAL(knurl_box, 48, 48, 48);
FINAL(knurl_buffer, 24, 16, 16);
FINAL(knurl_bytes, 40, 20, 20);
FINAL(knurl_children, 24, 16, 16);
FINAL(knurl_color, 16, 16, 16);
FINAL(knurl_placement, 72, 72, 72);
FINAL(knurl_presentation, 12, 12, 12);
FINAL(knurl_ray, 48, 48, 48);
OPEN(knurl_arrangement, 64, 32, 48, 16, 48, 16);
OPEN(knurl_bake_options, 144, 80, 120, 56, 128, 64);
OPEN(knurl_baked_info, 144, 80, 144, 80, 144, 80);
OPEN(knurl_basis_desc, 88, 56, 76, 44, 80, 48);
OPEN(knurl_basis_info, 80, 48, 76, 44, 80, 48);
OPEN(knurl_body_desc, 104, 72, 88, 56, 96, 64);
OPEN(knurl_body_info, 112, 80, 96, 64, 104, 72);
OPEN(knurl_buffer_allocator, 56, 24, 44, 12, 48, 16);
OPEN(knurl_camera, 120, 88, 120, 88, 120, 88);
OPEN(knurl_captured_vertex, 120, 104, 116, 100, 120, 104);
OPEN(knurl_closest, 64, 48, 64, 48, 64, 48);
OPEN(knurl_coedge_info, 56, 24, 48, 16, 48, 16);
OPEN(knurl_curve_desc, 200, 168, 160, 128, 176, 144);
OPEN(knurl_device_info, 608, 544, 608, 544, 608, 544);
OPEN(knurl_diagnostic, 56, 40, 44, 28, 48, 32);
OPEN(knurl_drawn_point, 56, 40, 52, 36, 56, 40);
OPEN(knurl_engine_view, 344, 280, 344, 280, 344, 280);
OPEN(knurl_face_desc, 816, 768, 700, 652, 736, 688);
OPEN(knurl_face_info, 152, 112, 148, 108, 152, 112);
OPEN(knurl_finish_options, 136, 72, 116, 52, 120, 56);
OPEN(knurl_fit_options, 144, 80, 140, 76, 144, 80);
OPEN(knurl_frame, 232, 168, 224, 160, 224, 160);
OPEN(knurl_frame_desc, 424, 360, 408, 344, 416, 352);
OPEN(knurl_hit, 120, 104, 116, 100, 120, 104);
OPEN(knurl_instance_desc, 176, 160, 176, 160, 176, 160);
OPEN(knurl_instance_info, 184, 176, 184, 176, 184, 176);
OPEN(knurl_instance_style, 56, 48, 56, 48, 56, 48);
OPEN(knurl_interpolation_desc, 160, 128, 116, 84, 128, 96);
OPEN(knurl_item, 56, 40, 56, 40, 56, 40);
OPEN(knurl_item_style, 48, 32, 48, 32, 48, 32);
OPEN(knurl_layer_desc, 48, 16, 44, 12, 48, 16);
OPEN(knurl_layer_info, 48, 16, 44, 12, 48, 16);
OPEN(knurl_layout, 48, 32, 36, 20, 40, 24);
OPEN(knurl_limits, 104, 56, 104, 56, 104, 56);
OPEN(knurl_load_options, 296, 256, 248, 208, 264, 224);
OPEN(knurl_loop_desc, 32, 16, 24, 8, 24, 8);
OPEN(knurl_loop_info, 40, 8, 36, 4, 40, 8);
OPEN(knurl_map_desc, 224, 208, 188, 172, 200, 184);
OPEN(knurl_mass, 136, 104, 136, 104, 136, 104);
OPEN(knurl_measures, 400, 368, 400, 368, 400, 368);
OPEN(knurl_mesh_face, 96, 88, 96, 88, 96, 88);
OPEN(knurl_mesh_info, 112, 48, 108, 44, 112, 48);
OPEN(knurl_mesh_options, 160, 96, 136, 72, 144, 80);
OPEN(knurl_mesh_part, 128, 80, 104, 56, 104, 56);
OPEN(knurl_model_info, 120, 96, 116, 92, 120, 96);
OPEN(knurl_node_info, 48, 32, 40, 24, 40, 24);
OPEN(knurl_object_desc, 216, 160, 216, 160, 216, 160);
OPEN(knurl_offscreen_desc, 208, 144, 164, 100, 168, 104);
OPEN(knurl_part_desc, 48, 16, 44, 12, 48, 16);
OPEN(knurl_part_info, 96, 48, 88, 40, 88, 40);
OPEN(knurl_pick_options, 96, 40, 88, 32, 88, 32);
OPEN(knurl_piecewise, 88, 56, 72, 40, 72, 40);
OPEN(knurl_piecewise_options, 40, 8, 40, 8, 40, 8);
OPEN(knurl_pipeline_desc, 144, 112, 124, 92, 128, 96);
OPEN(knurl_point_edit, 56, 40, 56, 40, 56, 40);
OPEN(knurl_relation, 168, 136, 164, 132, 168, 136);
OPEN(knurl_renderer_desc, 280, 216, 212, 148, 224, 160);
OPEN(knurl_requirements, 288, 224, 288, 224, 288, 224);
OPEN(knurl_save_options, 120, 56, 92, 28, 96, 32);
OPEN(knurl_shape, 152, 120, 152, 120, 152, 120);
OPEN(knurl_snap, 232, 200, 228, 196, 232, 200);
OPEN(knurl_snap_options, 80, 32, 76, 28, 80, 32);
OPEN(knurl_solid_desc, 128, 96, 128, 96, 128, 96);
OPEN(knurl_surface_desc, 288, 256, 236, 204, 256, 224);
OPEN(knurl_tasks, 56, 24, 44, 12, 48, 16);
OPEN(knurl_verify_report, 272, 248, 260, 236, 272, 248);
OPEN(knurl_view_desc, 920, 880, 912, 872, 920, 880);
OPEN(knurl_view_options, 288, 232, 284, 228, 288, 232);
OPEN(knurl_view_statistics, 120, 64, 120, 64, 120, 64);
OPEN(knurl_wire_desc, 56, 40, 56, 40, 56, 40);
OPEN(knurl_wire_info, 96, 80, 92, 76, 96, 80);

/* A new field starts where `reserved` did, and not in the padding before it, which a program need not have cleared. */
#define FIRST_NEW(type, field, wide, packed, aligned)                                                                  \
    _Static_assert(offsetof(type, field) == BY_TARGET(wide, packed, aligned), "offset of " #field)

FIRST_NEW(knurl_load_options, open_external, 232, 184, 200);
FIRST_NEW(knurl_mesh_face, transparency, 80, 80, 80);
FIRST_NEW(knurl_mesh_part, bodies, 64, 40, 40);
FIRST_NEW(knurl_face_desc, presentation, 752, 636, 672);
FIRST_NEW(knurl_wire_desc, presentation, 24, 24, 24);
FIRST_NEW(knurl_instance_desc, presentation, 144, 144, 144);
FIRST_NEW(knurl_model_info, hidden_faces, 56, 52, 56);
FIRST_NEW(knurl_part_info, label, 32, 24, 24);
FIRST_NEW(knurl_node_info, occurrence, 16, 8, 8);
FIRST_NEW(knurl_instance_info, presentation, 152, 152, 152);
FIRST_NEW(knurl_face_info, presentation, 88, 84, 88);
FIRST_NEW(knurl_wire_info, presentation, 64, 60, 64);
FIRST_NEW(knurl_view_options, flags, 224, 220, 224);
FIRST_NEW(knurl_view_statistics, patches_as_facets, 56, 56, 56);
FIRST_NEW(knurl_verify_report, samples_checked, 208, 196, 208);
FIRST_NEW(knurl_hit, body, 88, 84, 88);
FIRST_NEW(knurl_pick_options, caps, 32, 24, 24);
FIRST_NEW(knurl_pipeline_desc, opaque_blend, 80, 60, 64);
FIRST_NEW(knurl_view_desc, pipelines, 856, 848, 856);
FIRST_NEW(knurl_object_desc, transparency, 152, 152, 152);
FIRST_NEW(knurl_instance_style, transparency, 40, 40, 40);
