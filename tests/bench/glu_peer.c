/* glu_peer SIDE SAMPLES FRAMES
 * Draws the wavy sheet with GLU's NURBS renderer on OSMesa, in the view that knurl's side uses. Prints as JSON the
 * seconds of each frame after the first, the triangles, and the pixels covered. */
#include "base/platform.h"
#include "scenes.h"
#include "stage.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <GL/glext.h>
#include <GL/glu.h>
#include <stdio.h>
#include <stdlib.h>

/* The driver's first few frames are slower. */
enum {
    WARM_FRAMES = 3
};

typedef struct sheet {
    knurl_basis_info basis; /* The same in u and v. */
    float *knots, *points;
} sheet;

static sheet sheet_of(const knurl_model *model) {
    knurl_face_info face;
    MUST(knurl_model_get_face(model, 0, 0, &face));
    const knurl_basis_info basis = knurl_surface_get_basis(face.surface, KNURL_U);
    const sheet s = {basis, allocate(basis.knot_count, sizeof(float)),
                     allocate((size_t)basis.count * basis.count, 3 * sizeof(float))};
    /* Whole numbers, since GLU takes knots that lie close together for one. */
    for (uint32_t i = 0; i < basis.knot_count; i++)
        s.knots[i] = (float)round(basis.knots[i] * basis.span_count);
    MUST(knurl_surface_get_points(face.surface, NULL, NULL, &(knurl_layout){.scalar = KNURL_FLOAT}, s.points));
    return s;
}

static void attach(GLenum attachment, GLenum format, GLsizei samples) {
    GLuint buffer;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, IMAGE_SIZE, IMAGE_SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

/* 0 samples means one. */
static GLuint make_framebuffer(GLsizei samples) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8, samples);
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, samples);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        fail("OSMesa cannot draw with %d samples", samples);
    return framebuffer;
}

/* One light, computed at the vertices: cheaper than knurl's shading. */
static void set_scene(const knurl_model *model) {
    const knurl_camera camera = fitted_camera(model);
    const double distance = kn_distance(kn_vec3_from(camera.eye), kn_vec3_from(camera.target));
    double view[16];
    MUST(knurl_camera_view(&camera, view));
    glViewport(0, 0, IMAGE_SIZE, IMAGE_SIZE);
    glMatrixMode(GL_PROJECTION);
    gluPerspective(KNURL_DEFAULT_FOV_DEGREES, 1, distance / 2, 2 * distance);
    glMatrixMode(GL_MODELVIEW);
    glLoadMatrixd(view);
    const GLenum features[] = {GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_AUTO_NORMAL, GL_FRAMEBUFFER_SRGB};
    for (size_t i = 0; i < sizeof features / sizeof *features; i++)
        glEnable(features[i]);
}

static void draw(GLUnurbs *renderer, const sheet *s, GLuint target, GLuint resolved) {
    const GLint knots = (GLint)s->basis.knot_count, order = (GLint)s->basis.order;
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    gluBeginSurface(renderer);
    gluNurbsSurface(renderer, knots, s->knots, knots, s->knots, 3, 3 * (GLint)s->basis.count, s->points, order, order,
                    GL_MAP2_VERTEX_3);
    gluEndSurface(renderer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    if (target != resolved)
        glBlitFramebuffer(0, 0, IMAGE_SIZE, IMAGE_SIZE, 0, 0, IMAGE_SIZE, IMAGE_SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glFinish();
}

static size_t covered_pixels(GLuint framebuffer, uint8_t *pixels) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glReadPixels(0, 0, IMAGE_SIZE, IMAGE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    size_t count = 0;
    for (size_t i = 0; i < (size_t)IMAGE_SIZE * IMAGE_SIZE; i++)
        count += pixels[4 * i + 3] > UINT8_MAX / 2;
    return count;
}

int main(int count, char **arguments) {
    if (count != 4)
        fail("usage: glu_peer SIDE SAMPLES FRAMES");
    const long samples = strtol(arguments[2], NULL, 10), frames = strtol(arguments[3], NULL, 10);
    static uint8_t pixels[4 * IMAGE_SIZE * IMAGE_SIZE];
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 1, 1))
        fail("cannot make an OSMesa context");
    const GLuint resolved = make_framebuffer(0), target = samples > 1 ? make_framebuffer((GLsizei)samples) : resolved;
    knurl_model *model = scene_sheet((uint32_t)strtoul(arguments[1], NULL, 10));
    const sheet s = sheet_of(model);
    set_scene(model);
    GLUnurbs *renderer = gluNewNurbsRenderer();
    gluNurbsProperty(renderer, GLU_SAMPLING_METHOD, GLU_PARAMETRIC_ERROR);
    gluNurbsProperty(renderer, GLU_PARAMETRIC_TOLERANCE, (float)KNURL_DEFAULT_TOLERANCE);

    GLuint query, triangles;
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    draw(renderer, &s, target, resolved);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &triangles);
    for (int frame = 0; frame < WARM_FRAMES; frame++)
        draw(renderer, &s, target, resolved);
    printf("{\"seconds\": [");
    for (long frame = 0; frame < frames; frame++) {
        const double start = kn_seconds();
        draw(renderer, &s, target, resolved);
        printf("%s%.6f", frame ? ", " : "", kn_seconds() - start);
    }
    printf("], \"triangles\": %u, \"covered_pixels\": %zu}\n", triangles, covered_pixels(resolved, pixels));
    if (glGetError() != GL_NO_ERROR)
        fail("OpenGL reports an error");

    gluDeleteNurbsRenderer(renderer);
    OSMesaDestroyContext(context);
    free(s.knots);
    free(s.points);
    knurl_model_destroy(model);
    return EXIT_SUCCESS;
}
