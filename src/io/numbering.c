/* The numbers of instances, faces and wires are stable across releases. The first release skipped some faces, and read
 * neither mesh bodies nor hidden wires. So those come last, as do the parts and instances that it did not have. */
#include "io/input.h"

#include "base/status.h"

#include <string.h>

typedef bool (*is_late_fn)(const knurl_model *model, const void *item);

static bool is_late_face(const knurl_model *model, const void *item) {
    (void)model;
    return ((const kn_face *)item)->late;
}

static bool is_late_wire(const knurl_model *model, const void *item) {
    (void)model;
    return ((const kn_wire *)item)->presentation.hidden;
}

static bool is_late_part(const knurl_model *model, const void *item) {
    (void)model;
    const kn_part *part = item;
    return part->wires.count + part->bodies.count > 0 &&
           part->faces.count + part->skipped_faces + part->unhidden.curves + part->unhidden.points == 0;
}

static bool is_late_instance(const knurl_model *model, const void *item) {
    return is_late_part(model, &model->parts.items[((const kn_instance *)item)->part]);
}

/* A stable partition. */
static knurl_status move_last(const knurl_model *model, void *items, size_t count, size_t size, is_late_fn is_late) {
    char *bytes = items;
    size_t late = 0, early = 0;
    for (size_t i = 0; i < count; i++)
        late += is_late(model, bytes + i * size);
    if (late == 0 || late == count)
        return KNURL_OK;
    char *waiting = kn_allocate(&model->allocator, late, size);
    if (!waiting)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < count; i++) {
        char *place = is_late(model, bytes + i * size) ? waiting + (i - early) * size : bytes + early++ * size;
        memmove(place, bytes + i * size, size);
    }
    memcpy(bytes + early * size, waiting, late * size);
    kn_release(&model->allocator, waiting);
    return KNURL_OK;
}

static knurl_status order_faces(const knurl_model *model, const kn_part *part) {
    uint32_t next[2] = {0, 0};
    for (size_t f = 0; f < part->faces.count; f++)
        next[1] += !part->faces.items[f].late;
    if (next[1] == part->faces.count)
        return KNURL_OK;
    uint32_t *places = KN_NEW_RAW(&model->allocator, uint32_t, part->faces.count);
    if (!places)
        return KNURL_ERROR_OUT_OF_MEMORY;
    for (size_t f = 0; f < part->faces.count; f++)
        places[f] = next[part->faces.items[f].late]++;
    for (size_t e = 0; e < part->edges.count; e++)
        for (uint32_t side = 0; side < 2; side++) {
            uint32_t *face = &part->edges.items[e].faces[side];
            *face = *face == KNURL_NONE ? KNURL_NONE : places[*face];
        }
    kn_release(&model->allocator, places);
    return move_last(model, part->faces.items, part->faces.count, sizeof(kn_face), is_late_face);
}

/* A part that was planned for bodies which turned out to be copies of exact ones is left without any use. */
static knurl_status order_parts(knurl_model *model, uint32_t *places) {
    kn_part *parts = model->parts.items;
    for (size_t i = 0; i < model->instances.count; i++)
        places[model->instances.items[i].part] = 1;
    uint32_t early = 0, kept = 0;
    for (size_t p = 0; p < model->parts.count; p++) {
        places[p] |= parts[p].faces.count + parts[p].wires.count + parts[p].bodies.count + parts[p].skipped_faces > 0;
        early += places[p] && !is_late_part(model, &parts[p]);
    }
    uint32_t next[2] = {0, early};
    for (size_t p = 0; p < model->parts.count; p++) {
        if (places[p]) {
            places[p] = next[is_late_part(model, &parts[p])]++;
            parts[kept++] = parts[p];
        } else {
            kn_part_release(&model->allocator, &parts[p]);
        }
    }
    model->parts.count = kept;
    for (size_t i = 0; i < model->instances.count; i++)
        model->instances.items[i].part = places[model->instances.items[i].part];
    return move_last(model, parts, kept, sizeof *parts, is_late_part);
}

knurl_status kn_keep_numbering(kn_reader *reader) {
    knurl_model *model = reader->model;
    for (size_t p = 0; p < model->parts.count; p++) {
        const kn_part *part = &model->parts.items[p];
        KN_TRY(order_faces(model, part));
        KN_TRY(move_last(model, part->wires.items, part->wires.count, sizeof(kn_wire), is_late_wire));
    }
    KN_TRY(move_last(model, model->instances.items, model->instances.count, sizeof(kn_instance), is_late_instance));
    uint32_t *places = KN_NEW(&reader->lasting.allocator, uint32_t, model->parts.count);
    return places ? order_parts(model, places) : KNURL_ERROR_OUT_OF_MEMORY;
}
