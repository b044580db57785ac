/* The numbers that programs are compiled with. None may change. tests/abi has those of structures. */
#include "support/check.h"

#include <knurl/knurl.h>
#include <knurl/render.h>

#define pin(value, expected) assert_int_equal(value, expected)

static void enums_and_constants_keep_their_values(void **state) {
    pin(KNURL_NONE, UINT32_MAX);
    pin(KNURL_MAP_COUNT, 3);
    pin(KNURL_MAX_SECTION_PLANES, 6);
    pin(KNURL_HOST_SET, 2);

    pin(KNURL_OK, 0);
    pin(KNURL_ERROR_OUT_OF_MEMORY, 1);
    pin(KNURL_ERROR_INVALID_ARGUMENT, 2);
    pin(KNURL_ERROR_LIMIT, 3);
    pin(KNURL_ERROR_CANCELLED, 4);
    pin(KNURL_ERROR_UNSUPPORTED, 5);
    pin(KNURL_ERROR_NOT_FINITE, 20);
    pin(KNURL_ERROR_DEGREE, 21);
    pin(KNURL_ERROR_POINT_COUNT, 22);
    pin(KNURL_ERROR_KNOT_COUNT, 23);
    pin(KNURL_ERROR_KNOTS_DECREASE, 24);
    pin(KNURL_ERROR_KNOT_MULTIPLICITY, 25);
    pin(KNURL_ERROR_DOMAIN, 26);
    pin(KNURL_ERROR_WEIGHT, 27);
    pin(KNURL_ERROR_DEGENERATE, 28);
    pin(KNURL_ERROR_NOT_CUBIC, 29);
    pin(KNURL_ERROR_ZERO_DIVISOR, 30);
    pin(KNURL_ERROR_OPEN_LOOP, 31);
    pin(KNURL_ERROR_FILE, 40);
    pin(KNURL_ERROR_FORMAT, 41);
    pin(KNURL_ERROR_SYNTAX, 42);
    pin(KNURL_ERROR_TRUNCATED, 43);
    pin(KNURL_ERROR_NO_GEOMETRY, 44);
    pin(KNURL_ERROR_NO_DEVICE, 60);
    pin(KNURL_ERROR_MISSING_FEATURE, 61);
    pin(KNURL_ERROR_OUT_OF_DEVICE_MEMORY, 62);
    pin(KNURL_ERROR_DEVICE_LOST, 63);
    pin(KNURL_ERROR_VULKAN, 64);

    pin(KNURL_SEVERITY_NOTE, 0);
    pin(KNURL_SEVERITY_WARNING, 1);
    pin(KNURL_SEVERITY_ERROR, 2);

    pin(KNURL_FORMAT_FROM_PATH, 0);
    pin(KNURL_FORMAT_OBJ, 1);
    pin(KNURL_FORMAT_MTL, 2);
    pin(KNURL_FORMAT_IGES, 3);
    pin(KNURL_FORMAT_STL, 4);
    pin(KNURL_FORMAT_GLB, 5);

    pin(KNURL_KNOTS_NONUNIFORM, 0);
    pin(KNURL_KNOTS_UNIFORM, 1);
    pin(KNURL_KNOTS_CLAMPED, 2);
    pin(KNURL_KNOTS_CIRCULAR, 3);

    pin(KNURL_SURFACE_SPLINE, 0);
    pin(KNURL_SURFACE_PLANE, 1);
    pin(KNURL_SURFACE_CYLINDER, 2);
    pin(KNURL_SURFACE_CONE, 3);
    pin(KNURL_SURFACE_SPHERE, 4);
    pin(KNURL_SURFACE_TORUS, 5);
    pin(KNURL_SURFACE_EXTRUSION, 6);
    pin(KNURL_SURFACE_REVOLUTION, 7);
    pin(KNURL_SURFACE_RULED, 8);
    pin(KNURL_SURFACE_OFFSET, 9);

    pin(KNURL_MAP_COLOR, 0);
    pin(KNURL_MAP_TEXTURE, 1);
    pin(KNURL_MAP_NORMAL, 2);

    pin(KNURL_U, 0);
    pin(KNURL_V, 1);

    pin(KNURL_DOUBLE, 0);
    pin(KNURL_FLOAT, 1);

    pin(KNURL_UNWEIGHTED, 0);
    pin(KNURL_WEIGHTED, 1);
    pin(KNURL_HOMOGENEOUS, 2);

    pin(KNURL_SPACING_CHORD, 0);
    pin(KNURL_SPACING_CENTRIPETAL, 1);
    pin(KNURL_SPACING_EVEN, 2);

    pin(KNURL_DEVICE_OTHER, 0);
    pin(KNURL_DEVICE_INTEGRATED, 1);
    pin(KNURL_DEVICE_DISCRETE, 2);
    pin(KNURL_DEVICE_VIRTUAL, 3);
    pin(KNURL_DEVICE_CPU, 4);

    pin(KNURL_DRAWN_SURFACE, 0);
    pin(KNURL_DRAWN_SEAL, 1);
    pin(KNURL_DRAWN_CURVE, 2);
    pin(KNURL_DRAWN_POINT, 3);
    pin(KNURL_DRAWN_BODY, 4);
    pin(KNURL_VIEW_NO_FACETS, 1);
    pin(KNURL_VIEW_DRAW_UNSEEN, 2);

    pin(KNURL_FORM_BEZIER, 0);
    pin(KNURL_FORM_POWER, 1);
    pin(KNURL_FORM_TAYLOR, 2);
    pin(KNURL_FORM_HERMITE, 3);

    pin(KNURL_CUBIC_BEZIER, 0);
    pin(KNURL_CUBIC_HERMITE, 1);
    pin(KNURL_CUBIC_BSPLINE, 2);

    pin(KNURL_MODE_SHADED, 0);
    pin(KNURL_MODE_EDGES, 1);
    pin(KNURL_MODE_WIREFRAME, 2);
    pin(KNURL_MODE_PATCHES, 3);
    pin(KNURL_MODE_LEVELS, 4);
    pin(KNURL_MODE_NORMALS, 5);
    pin(KNURL_MODE_ZEBRA, 6);
    pin(KNURL_MODE_HIDDEN_LINE, 7);
    pin(KNURL_VIEW_CAPS, 4);
    pin(KNURL_VIEW_HATCHING, 8);
    pin(KNURL_VIEW_OPAQUE, 16);
    pin(KNURL_VIEW_NO_SILHOUETTES, 32);
    pin(KNURL_STAGE_SEE_THROUGH, 1);
    pin(KNURL_PIPELINE_NO_DEPTH_WRITE, 1);
    pin(KNURL_PIPELINE_BLENDABLE, 2);

    pin(KNURL_FILL_SOLID, 0);
    pin(KNURL_FILL_LINES, 1);
    pin(KNURL_FILL_POINTS, 2);

    pin(KNURL_SPLIT_AUTOMATIC, 0);
    pin(KNURL_SPLIT_ALWAYS, 1);
    pin(KNURL_SPLIT_NEVER, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enums_and_constants_keep_their_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
