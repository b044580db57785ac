#include "solids.h"

#include "model/model.h"

#include <stdio.h>
#include <stdlib.h>

char flag(bool value) {
    return value ? 'T' : 'F';
}

int put_list(draft *d, const char *type, const int *items, bool are_edges) {
    char list[256] = "";
    for (int i = 0, length = 0; items[i] != 0; i++) {
        const int item =
            are_edges ? put(d, "ORIENTED_EDGE('',*,*,#%d,.%c.)", abs(items[i]), flag(items[i] > 0)) : items[i];
        length += snprintf(list + length, sizeof list - (size_t)length, "%s#%d", i ? "," : "", item);
    }
    return put(d, "%s('',(%s))", type, list);
}

int bound(draft *d, const int *edges, bool sense) {
    return put(d, "FACE_BOUND('',#%d,.%c.)", put_list(d, "EDGE_LOOP", edges, true), flag(sense));
}

int solid(draft *d, const int *faces) {
    return put(d, "MANIFOLD_SOLID_BREP('',#%d)", put_list(d, "CLOSED_SHELL", faces, false));
}

int circle(draft *d, kn_vec3 centre, kn_vec3 axis, double radius) {
    return put(d, "CIRCLE('',#%d,%.17g)", placement(d, centre, axis, V(0, 0, 0)), radius);
}

int edge(draft *d, int from, int to, int curve) {
    return put(d, "EDGE_CURVE('',#%d,#%d,#%d,.T.)", from, to, curve);
}

int line(draft *d, int from, int to) {
    return edge(d, from, to, put(d, "LINE('',#%d,#%d)", point(d, X), put(d, "VECTOR('',#%d,1.)", direction(d, X))));
}

int ring(draft *d, double radius, double height) {
    const int start = vertex(d, V(radius, 0, height));
    return edge(d, start, start, circle(d, V(0, 0, height), Z, radius));
}

int plane_face(draft *d, kn_vec3 origin, kn_vec3 normal, const int *edges) {
    return face(d, put(d, "PLANE('',#%d)", placement(d, origin, normal, V(0, 0, 0))), bound(d, edges, true), 0);
}

int cylinder(draft *d, double radius) {
    return put(d, "CYLINDRICAL_SURFACE('',#%d,%.17g)", shifted(d, 0, 0, 0), radius);
}

void check_solid(knurl_model *model, double area) {
    const kn_part *part = &model->parts.items[0];
    require(part->closed && part->solid_count == 1);
    for (size_t f = 0; f < part->faces.count; f++)
        require(part->faces.items[f].solid == 1);
    assert_area_then_destroy(model, area);
}

static bool has_edge(const kn_face *face, size_t edge) {
    for (uint32_t l = 0; l < face->loop_count; l++)
        for (uint32_t c = 0; c < face->loops[l].count; c++)
            if (face->loops[l].coedges[c].edge == edge)
                return true;
    return false;
}

void check_numbering(const knurl_model *model, uint32_t first) {
    const kn_part *part = &model->parts.items[0];
    const kn_face *faces = part->faces.items;
    uint64_t previous = faces[first].origin.entity;
    for (size_t f = 0; f < part->faces.count; f++) {
        require(f == first || faces[f].origin.entity > previous);
        previous = f == first ? previous : faces[f].origin.entity;
    }
    for (size_t e = 0; e < part->edges.count; e++)
        for (int side = 0; side < 2; side++)
            require(part->edges.items[e].faces[side] == KNURL_NONE ||
                    has_edge(&faces[part->edges.items[e].faces[side]], e));
}
