/* Statuses, diagnostics and the services a host lends to knurl.
 *
 * Conventions of the whole API:
 *  - Zero in a descriptor means the default, and a NULL pointer to options means all defaults.
 *  - A function that fails leaves its inputs as they were and sets an output handle to NULL.
 *  - A NULL handle gives KNURL_ERROR_INVALID_ARGUMENT. A function without a status does nothing with one,
 *    and returns zero, NULL or an empty box.
 *  - Arrays and strings passed in are copied or done with on return, unless a function says otherwise.
 *  - Matrices are 4x4, column-major, and multiply column vectors. Angles are radians unless named otherwise.
 *  - The transform of an instance, an object or a view must be finite (or KNURL_ERROR_NOT_FINITE), affine
 *    (or KNURL_ERROR_INVALID_ARGUMENT) and invertible (or KNURL_ERROR_DEGENERATE).
 *  - knurl has no global state. Calls that take an object as const may run at once from any threads;
 *    any other call needs that object to itself.
 *
 * Compatibility, which docs/architecture.md states in full:
 *  - A program keeps working with later releases. Within a major version it needs no rebuild, except that its
 *    fragment SPIR-V must be compiled again from the includes of the release it runs with.
 *  - A structure that may gain fields ends in `reserved`, from which later releases take them; any other is final.
 *    Initialise fields by name, so that the rest is zero, and never name `reserved`. Input in which it is not zero
 *    gives KNURL_ERROR_INVALID_ARGUMENT.
 *  - Enum values, kind strings, diagnostic ids and members of KnurlFragment may be added. Treat an unknown status
 *    as a failure.
 *  - The numbering of faces and instances is stable. Messages and counts of patches and triangles are not. */
#ifndef KNURL_BASE_H
#define KNURL_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A DLL's exports are listed by the build. */
#if defined(__GNUC__) && defined(KNURL_EXPORTING) && !defined(_WIN32)
#define KNURL_API __attribute__((visibility("default")))
#else
#define KNURL_API
#endif

/* Declares the field `name`, which is used like any other. It was taken from `reserved`, and has to fill whole words
 * of it on a 32-bit target as well. */
#if UINTPTR_MAX > UINT32_MAX
#define KNURL_WORD(type, name) type name
#else
#ifdef __GNUC__
#define KNURL_UNNAMED_UNION __extension__ union
#else
#define KNURL_UNNAMED_UNION union
#endif
#define KNURL_WORD(type, name)                                                                                         \
    KNURL_UNNAMED_UNION {                                                                                              \
        type name;                                                                                                     \
        uint64_t reserved_##name[(sizeof(type) + 7) / 8];                                                              \
    }
#endif

#define KNURL_VERSION_MAJOR 1
#define KNURL_VERSION_MINOR 0
#define KNURL_VERSION_PATCH 0

/* An index that refers to nothing. */
#define KNURL_NONE UINT32_MAX

/* The highest degree of a curve, or of a surface in one direction. Order is degree + 1. */
#define KNURL_MAX_DEGREE 25

#ifdef __cplusplus
extern "C" {
#endif

typedef enum knurl_status {
    KNURL_OK = 0,
    KNURL_ERROR_OUT_OF_MEMORY = 1,
    KNURL_ERROR_INVALID_ARGUMENT = 2,
    KNURL_ERROR_LIMIT = 3,
    KNURL_ERROR_CANCELLED = 4,
    KNURL_ERROR_UNSUPPORTED = 5,

    KNURL_ERROR_NOT_FINITE = 20,
    KNURL_ERROR_DEGREE = 21,
    KNURL_ERROR_POINT_COUNT = 22,
    KNURL_ERROR_KNOT_COUNT = 23,
    KNURL_ERROR_KNOTS_DECREASE = 24,
    KNURL_ERROR_KNOT_MULTIPLICITY = 25,
    KNURL_ERROR_DOMAIN = 26,
    KNURL_ERROR_WEIGHT = 27,
    KNURL_ERROR_DEGENERATE = 28,
    KNURL_ERROR_NOT_CUBIC = 29,
    KNURL_ERROR_ZERO_DIVISOR = 30,
    KNURL_ERROR_OPEN_LOOP = 31,

    KNURL_ERROR_FILE = 40,
    KNURL_ERROR_FORMAT = 41,
    KNURL_ERROR_SYNTAX = 42,
    KNURL_ERROR_TRUNCATED = 43,
    KNURL_ERROR_NO_GEOMETRY = 44,

    KNURL_ERROR_NO_DEVICE = 60,
    KNURL_ERROR_MISSING_FEATURE = 61,
    KNURL_ERROR_OUT_OF_DEVICE_MEMORY = 62,
    KNURL_ERROR_DEVICE_LOST = 63,
    KNURL_ERROR_VULKAN = 64
} knurl_status;

typedef enum knurl_severity {
    KNURL_SEVERITY_NOTE = 0,    /* Something was left out on purpose. */
    KNURL_SEVERITY_WARNING = 1, /* Something was repaired or assumed. */
    KNURL_SEVERITY_ERROR = 2    /* Something is missing from the result, or the call failed. */
} knurl_severity;

typedef struct knurl_diagnostic {
    const char *id; /* Stable across releases; docs/diagnostics.md lists them. */
    knurl_severity severity;
    uint64_t entity;     /* STEP instance number or IGES directory number; 0 when none applies. */
    uint64_t line;       /* From 1; 0 when none applies. */
    const char *message; /* UTF-8 without control characters. The wording may change. */
    uint64_t reserved[2];
} knurl_diagnostic;

/* Called on the thread that called knurl. The diagnostic is valid during the call. */
typedef void (*knurl_diagnostic_fn)(void *user, const knurl_diagnostic *diagnostic);

/* Called on one thread at a time with a fraction that rises to 1. Return false to cancel. */
typedef bool (*knurl_progress_fn)(void *user, double fraction);

/* Host memory. All zero means malloc and free. Objects keep a copy and use it for what is derived from them.
 * Final: every curve and surface holds one. */
typedef struct knurl_allocator {
    /* Returns memory aligned like malloc's, or NULL. Called from several threads when tasks are. */
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *memory);
    void *user;
} knurl_allocator;

typedef void (*knurl_job_fn)(void *argument, uint32_t index);

/* The host's task system. All zero means threads of knurl's own, one a core, joined before the call returns.
 * Results are identical for any worker count. */
typedef struct knurl_tasks {
    /* Runs job(argument, i) for each i below count, in any order on any threads, and returns when all are done. */
    void (*run)(void *user, knurl_job_fn job, void *argument, uint32_t count);
    void *user;
    uint32_t worker_count; /* 1 keeps all work on the calling thread. */
    uint64_t reserved[4];
} knurl_tasks;

/* sRGB-encoded components from 0 to 1. An alpha of 0 means "no colour here" and 1 is opaque.
 * Other values of alpha are reserved. */
typedef struct knurl_color {
    float r, g, b, a;
} knurl_color;

/* An axis-aligned box; empty when low[0] > high[0]. */
typedef struct knurl_box {
    double low[3], high[3];
} knurl_box;

/* A rational B-spline curve and surface; see <knurl/nurbs.h>. */
typedef struct knurl_curve knurl_curve;
typedef struct knurl_surface knurl_surface;

/* The linked library's version: major * 10000 + minor * 100 + patch. Any thread. */
KNURL_API uint32_t knurl_version(void);

/* A static sentence that names the cause. Any thread. */
KNURL_API const char *knurl_status_message(knurl_status status);

#ifdef __cplusplus
}
#endif
#endif
