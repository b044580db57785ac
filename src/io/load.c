/* The loader: from a path or bytes, through the format's reader, to a finished model. */
#include "io/input.h"

#include "base/reserved.h"
#include "base/status.h"

#include <knurl/shapes.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    DEEPEST_NESTING = 1024, /* Readers recurse this deep, and threads may have small stacks. */
    MESSAGE_BYTES = KN_PATH_BYTES + 2048
};

/* Of the progress; finishing the model takes the rest. */
static const double READER_SHARE = 0.9;

static const char BUILTIN_PREFIX[] = "builtin:";

knurl_limits knurl_default_limits(void) {
    return (knurl_limits){.file_bytes = (uint64_t)1 << 30,
                          .decompressed_bytes = (uint64_t)1 << 30,
                          .entities = 20000000,
                          .control_points = 4000000,
                          .instances = 1000000,
                          .nesting = 128,
                          .degree = KNURL_MAX_DEGREE,
                          .compression_ratio = 100};
}

static uint64_t resolve(uint64_t asked, uint64_t usual, uint64_t most) {
    return asked == 0 ? usual : asked < most ? asked : most;
}

/* Items are counted in 32 bits, whatever the host allows. */
static knurl_limits resolve_limits(const knurl_limits *asked) {
    const knurl_limits usual = knurl_default_limits();
    return (knurl_limits){
        .file_bytes = resolve(asked->file_bytes, usual.file_bytes, SIZE_MAX / 2),
        .decompressed_bytes = resolve(asked->decompressed_bytes, usual.decompressed_bytes, SIZE_MAX / 2),
        .entities = resolve(asked->entities, usual.entities, INT32_MAX),
        .control_points = resolve(asked->control_points, usual.control_points, INT32_MAX),
        .instances = resolve(asked->instances, usual.instances, INT32_MAX),
        .nesting = (uint32_t)resolve(asked->nesting, usual.nesting, DEEPEST_NESTING),
        .degree = (uint32_t)resolve(asked->degree, usual.degree, KNURL_MAX_DEGREE),
        .compression_ratio = (uint32_t)resolve(asked->compression_ratio, usual.compression_ratio, UINT32_MAX)};
}

static void keep_diagnostic(void *user, const knurl_diagnostic *diagnostic) {
    kn_reader *reader = user;
    knurl_model *model = reader->model;
    knurl_diagnostic kept = *diagnostic;
    kept.message = kn_model_keep_text(model, kept.message, strlen(kept.message));
    if (!kept.message || KN_PUSH(&model->allocator, model->diagnostics, kept) != KNURL_OK)
        reader->lost_diagnostic = true;
}

/* Whether the last diagnostic is the reason for a failure. */
static bool is_explained(const knurl_model *model, knurl_status status) {
    if (status == KNURL_ERROR_OUT_OF_MEMORY || !model || model->diagnostics.count == 0)
        return false;
    const knurl_diagnostic *last = &model->diagnostics.items[model->diagnostics.count - 1];
    return last->severity == KNURL_SEVERITY_ERROR && strcmp(last->id, kn_diagnostic_name(KN_DIAG_FACE_SKIPPED)) != 0;
}

/* Only now is it known which error, if any, ended the load and so gets the file's name. */
static void pass_diagnostics(const knurl_model *model, knurl_status status, const char *name,
                             const knurl_load_options *options) {
    if (!options->on_diagnostic || status == KNURL_ERROR_CANCELLED)
        return;
    const bool explained = status != KNURL_OK && is_explained(model, status);
    const size_t count = model ? model->diagnostics.count - explained : 0;
    for (size_t i = 0; i < count; i++)
        options->on_diagnostic(options->user, &model->diagnostics.items[i]);
    if (status == KNURL_OK)
        return;
    knurl_diagnostic last = explained ? model->diagnostics.items[count]
                                      : (knurl_diagnostic){.id = kn_diagnostic_name(KN_DIAG_LOAD_FAILED),
                                                           .severity = KNURL_SEVERITY_ERROR,
                                                           .message = knurl_status_message(status)};
    char message[MESSAGE_BYTES];
    snprintf(message, sizeof message, "%.*s: %s", KN_PATH_BYTES, name, last.message);
    kn_sanitize_text(message);
    last.message = message;
    options->on_diagnostic(options->user, &last);
}

static knurl_status conclude(knurl_status status, const char *name, const knurl_load_options *options,
                             knurl_model **model) {
    pass_diagnostics(*model, status, name, options);
    if (status != KNURL_OK) {
        knurl_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

static knurl_status require_geometry(kn_reader *reader) {
    const knurl_model *model = reader->model;
    const bool placed = model->instances.count > 0;
    uint64_t skipped = 0;
    for (size_t i = 0; i < (placed ? model->instances.count : model->parts.count); i++) {
        const kn_part *part = &model->parts.items[placed ? model->instances.items[i].part : i];
        if (part->faces.count > 0 || part->wires.count > 0)
            return KNURL_OK;
        skipped += part->skipped_faces;
    }
    if (skipped > 0)
        return kn_reader_fail(reader, KNURL_ERROR_NO_GEOMETRY, KN_DIAG_NO_GEOMETRY, (kn_origin){0},
                              "nothing to draw: every face was skipped (%" PRIu64 " in all)", skipped);
    return kn_reader_fail(reader, KNURL_ERROR_NO_GEOMETRY, KN_DIAG_NO_GEOMETRY, (kn_origin){0},
                          "nothing to draw: the file holds no surfaces, curves or points");
}

static knurl_status read_input(kn_reader *reader, const char *path, kn_input *input) {
    KN_TRY(kn_progress_report(&reader->progress, 0));
    KN_TRY(path ? kn_input_read(reader, path, input)
                : kn_reader_check_limit(reader, KN_LIMIT_FILE_BYTES, input->size, (kn_origin){0}));
    KN_TRY(kn_input_unpack(reader, input));
    KN_TRY(kn_refuse_foreign(reader, input));
    KN_TRY(kn_input_decode(&reader->model->allocator, input));
    reader->text = input->block;
    reader->length = input->size;
    kn_read_fn read;
    KN_TRY(kn_choose_reader(reader, &read));
    KN_TRY(read ? read(reader) : KNURL_ERROR_UNSUPPORTED);
    return require_geometry(reader);
}

static bool report_stage(void *stage, double fraction) {
    return kn_progress_report(stage, fraction) == KNURL_OK;
}

static knurl_status fill_model(knurl_model *model, const char *path, kn_input input, const char *material_folder,
                               const knurl_load_options *options) {
    const kn_progress whole = {options->on_progress, options->user, 0, 1};
    kn_reader reader = {.model = model,
                        .limits = resolve_limits(&options->limits),
                        .tasks = &options->tasks,
                        .progress = kn_progress_part(&whole, 0, READER_SHARE),
                        .reporter = {keep_diagnostic, &reader},
                        .material_folder = options->ignore_materials ? NULL : material_folder};
    kn_arena_init(&reader.scratch, &model->allocator);
    const knurl_status status = read_input(&reader, path, &input);
    kn_arena_free(&reader.scratch);
    kn_input_free(&model->allocator, &input);
    KN_TRY(reader.lost_diagnostic ? KNURL_ERROR_OUT_OF_MEMORY : status);

    kn_progress rest = kn_progress_part(&whole, READER_SHARE, 1);
    return knurl_model_finish(
        model, &(knurl_finish_options){.tasks = options->tasks, .on_progress = report_stage, .user = &rest});
}

/* From the path, or from the input if that is NULL. */
static knurl_status load(const char *path, kn_input input, const knurl_load_options *options, knurl_model **model) {
    char folder[KN_PATH_BYTES] = "";
    const size_t folder_length = path ? kn_path_folder_length(path) : 0;
    if (path && folder_length < sizeof folder)
        memcpy(folder, path, folder_length);
    const char *material_folder = options->material_folder ? options->material_folder : path ? folder : NULL;

    knurl_status status = knurl_model_create(&options->allocator, model);
    if (status == KNURL_OK)
        status = fill_model(*model, path, input, material_folder, options);
    return conclude(status, options->name ? options->name : path ? path : "memory", options, model);
}

static knurl_status refuse_builtin(const char *name, const knurl_load_options *options) {
    char known[MESSAGE_BYTES] = "";
    for (uint32_t i = 0; knurl_builtin_name(i); i++) {
        const size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", i > 0 ? ", " : "", knurl_builtin_name(i));
    }
    kn_report(&(kn_reporter){options->on_diagnostic, options->user}, KN_DIAG_UNKNOWN_BUILTIN, (kn_origin){0},
              "%.200s: there is no such built-in model; the names are %s", name, known);
    return KNURL_ERROR_INVALID_ARGUMENT;
}

static knurl_status load_builtin(const char *path, const knurl_load_options *options, knurl_model **model) {
    const char *name = options->name ? options->name : path;
    knurl_status status = knurl_model_builtin(path + strlen(BUILTIN_PREFIX), &options->allocator, model);
    if (status == KNURL_ERROR_INVALID_ARGUMENT)
        return refuse_builtin(name, options);
    if (status == KNURL_OK)
        status = kn_progress_report(&(kn_progress){options->on_progress, options->user, 0, 1}, 1);
    return conclude(status, name, options, model);
}

static const knurl_load_options DEFAULTS = {0};

static knurl_status check_options(const knurl_load_options *options, const char *name) {
    if (!KN_RESERVED_SET(options) && !KN_RESERVED_SET(&options->tasks) && !KN_RESERVED_SET(&options->limits) &&
        options->limits.reserved_32 == 0)
        return KNURL_OK;
    kn_report(&(kn_reporter){options->on_diagnostic, options->user}, KN_DIAG_LOAD_FAILED, (kn_origin){0},
              "%s: a reserved field of the options is not zero", options->name ? options->name : name);
    return KNURL_ERROR_INVALID_ARGUMENT;
}

knurl_status knurl_model_load(const char *path, const knurl_load_options *options, knurl_model **model) {
    if (model)
        *model = NULL;
    if (!path || !model)
        return KNURL_ERROR_INVALID_ARGUMENT;
    options = options ? options : &DEFAULTS;
    KN_TRY(check_options(options, path));
    if (strncmp(path, BUILTIN_PREFIX, strlen(BUILTIN_PREFIX)) == 0)
        return load_builtin(path, options, model);
    return load(path, (kn_input){0}, options, model);
}

knurl_status knurl_model_load_memory(const void *data, size_t size, const knurl_load_options *options,
                                     knurl_model **model) {
    if (model)
        *model = NULL;
    if ((!data && size > 0) || !model)
        return KNURL_ERROR_INVALID_ARGUMENT;
    options = options ? options : &DEFAULTS;
    KN_TRY(check_options(options, "memory"));
    return load(NULL, (kn_input){.bytes = data, .size = size}, options, model);
}
