/* Edges, faces and solids for a draft. */
#ifndef TESTS_STEP_SOLIDS_H
#define TESTS_STEP_SOLIDS_H

#include "draft.h"

#define LIST(...)                                                                                                      \
    (const int[]) {                                                                                                    \
        __VA_ARGS__, 0                                                                                                 \
    }

static const kn_vec3 X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

char flag(bool value);
/* `items` ends with 0. A negative edge is used backwards. */
int put_list(draft *d, const char *type, const int *items, bool are_edges);
int bound(draft *d, const int *edges, bool sense);
int solid(draft *d, const int *faces);
int circle(draft *d, kn_vec3 centre, kn_vec3 axis, double radius);
int edge(draft *d, int from, int to, int curve);
/* Its vertices say all that is read of it. */
int line(draft *d, int from, int to);
int ring(draft *d, double radius, double height);
int plane_face(draft *d, kn_vec3 origin, kn_vec3 normal, const int *edges);
int cylinder(draft *d, double radius);
/* Of a part that is one solid, whose faces all belong to it. */
void check_solid(knurl_model *model, double area);
/* Of a part whose faces are in the file's order, but for the first of them, which is to have this number. */
void check_numbering(const knurl_model *model, uint32_t first);

#endif
