/* Reading and writing files. Paths are UTF-8, and no call depends on the locale. */
#ifndef KNURL_IO_H
#define KNURL_IO_H

#include "mesh.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What a file may ask for before the load fails with KNURL_ERROR_LIMIT. Zero means the default. */
typedef struct knurl_limits {
    uint64_t file_bytes;         /* The file as stored. */
    uint64_t decompressed_bytes; /* A gzip or ZIP file, or the meshes of a 3DM file, once unpacked. */
    uint64_t entities;           /* STEP instances, IGES entities, 3DM objects and faces, OBJ elements, or patches. */
    uint64_t control_points;     /* Of one curve or surface. */
    uint64_t instances;          /* Placed parts, and nodes of the tree, once assemblies are expanded. */
    uint32_t nesting;            /* Depth of assemblies, lists and definitions. Values above 1024 mean that. */
    uint32_t degree;             /* Values above KNURL_MAX_DEGREE mean that. */
    uint32_t compression_ratio;  /* Unpacked bytes for each stored one; the first 64 MiB are always allowed. */
    uint32_t reserved_32;
    uint64_t reserved[6];
} knurl_limits;

/* A file's contents in memory. */
typedef struct knurl_bytes {
    void *data; /* Where knurl made them, followed by a zero byte that `size` does not count. */
    size_t size;
    knurl_allocator allocator;
} knurl_bytes;

/* Supplies a file that an assembly refers to. `path` leads from the first file's folder, has '/' between its parts
 * and none that is "..", and has the letter case that the assembly gives. knurl frees the bytes with
 * knurl_bytes_free. Return KNURL_ERROR_FILE if there is no such file; KNURL_ERROR_OUT_OF_MEMORY and
 * KNURL_ERROR_CANCELLED end the load. Called on the thread that called knurl. */
typedef knurl_status (*knurl_open_fn)(void *user, const char *path, knurl_bytes *bytes);

typedef struct knurl_load_options {
    knurl_allocator allocator; /* For the load and for the model. */
    knurl_tasks tasks;
    knurl_progress_fn on_progress;
    /* Called as the load ends. After a failure other than cancellation the last call is an error that names the
     * file and the cause. A model that loads keeps its diagnostics too. */
    knurl_diagnostic_fn on_diagnostic;
    void *user; /* For all callbacks. */
    knurl_limits limits;
    const char *name; /* What messages call the input. Default: its path, or "memory". */
    /* Where an OBJ file's .mtl files are. Default: the file's own folder; from memory, none is read. */
    const char *material_folder;
    bool ignore_materials; /* Open nothing but the input itself, and do not call `open_external`. */
    /* Takes the place of the disk for the other files of an assembly. Default: regular files in the referring
     * file's folder or below it; from memory or a pipe, none. */
    KNURL_WORD(knurl_open_fn, open_external);
    /* Of names that are not UTF-8, such as "windows-1251" or "shift_jis". Default: a guess, with a warning. */
    KNURL_WORD(const char *, encoding);
    bool ignore_external; /* Follow no reference to another file of an assembly. */
    bool show_hidden;     /* As knurl_model_show_hidden. */
    uint32_t reserved_32;
    uint64_t reserved[5];
} knurl_load_options;

typedef enum knurl_format {
    KNURL_FORMAT_FROM_PATH = 0, /* By the extension, in either case: .obj .mtl .igs .iges .stl .glb */
    KNURL_FORMAT_OBJ = 1,       /* Of a model, free-form; of a mesh, triangles. */
    KNURL_FORMAT_MTL = 2,       /* The colours that go with the OBJ form of the same model or mesh. */
    KNURL_FORMAT_IGES = 3,      /* Models only. */
    KNURL_FORMAT_STL = 4,       /* Meshes only. Binary. */
    KNURL_FORMAT_GLB = 5        /* Meshes only. Binary glTF 2.0, in metres with Y up. */
} knurl_format;

typedef struct knurl_save_options {
    knurl_format format;
    knurl_allocator allocator;
    knurl_diagnostic_fn on_diagnostic; /* Hears the cause of a failure, and what the format cannot hold. */
    void *user;
    /* The .mtl file that an OBJ names for its colours. Saving to a path writes that file too, in the same folder;
     * there the default is the OBJ's own name with .mtl. In memory the default is to name none. */
    const char *material_library;
    uint64_t reserved[8];
} knurl_save_options;

/* The limits that zero stands for. Any thread. */
KNURL_API knurl_limits knurl_default_limits(void);

/* Reads a STEP, IGES, 3DM, free-form OBJ or Bezier patch file, zipped or not, into a finished model in millimetres.
 * The format is told from the content. The path may be a pipe, or "builtin:NAME" for a built-in shape.
 * A face that cannot be built, or another file that cannot be read, is counted and reported, and the load succeeds if
 * anything is left. The caller destroys the model. Any thread. */
KNURL_API knurl_status knurl_model_load(const char *path, const knurl_load_options *options, knurl_model **model);

/* The same from the bytes of a file, which are only read and need no terminator. */
KNURL_API knurl_status knurl_model_load_memory(const void *data, size_t size, const knurl_load_options *options,
                                               knurl_model **model);

/* The format that a path's extension stands for, or KNURL_FORMAT_FROM_PATH for none. Any thread. */
KNURL_API knurl_format knurl_format_of_path(const char *path);

/* Writes a finished model's exact surfaces and trims as OBJ or IGES, the way knurl_file_write does. Any thread. */
KNURL_API knurl_status knurl_model_save(const knurl_model *model, const char *path, const knurl_save_options *options);

/* Writes a mesh as STL, OBJ or GLB, the way knurl_file_write does. The model it was made from gives the instances
 * and names. Any thread. */
KNURL_API knurl_status knurl_mesh_save(const knurl_mesh *mesh, const knurl_model *model, const char *path,
                                       const knurl_save_options *options);

/* The same into memory; the options must name the format. The caller frees the bytes. Any thread. */
KNURL_API knurl_status knurl_model_save_memory(const knurl_model *model, const knurl_save_options *options,
                                               knurl_bytes *bytes);
KNURL_API knurl_status knurl_mesh_save_memory(const knurl_mesh *mesh, const knurl_model *model,
                                              const knurl_save_options *options, knurl_bytes *bytes);

/* Leaves the structure empty. NULL and empty ones are allowed. Needs the bytes to itself. */
KNURL_API void knurl_bytes_free(knurl_bytes *bytes);

/* Writes a temporary file in the same folder and renames it, so that a failure leaves an old file whole.
 * Symbolic links are followed, and a pipe or a device is written in place. The options' format is ignored.
 * Any thread. */
KNURL_API knurl_status knurl_file_write(const char *path, const void *data, size_t size,
                                        const knurl_save_options *options);

/* Whether both paths lead to one existing file, through links or other spellings. Any thread. */
KNURL_API bool knurl_file_is_same(const char *path, const char *other_path);

#ifdef __cplusplus
}
#endif
#endif
