/* The loader: from a path or bytes, through the format's reader, to a finished model. */
#include "io/input.h"

#include "base/reserved.h"
#include "base/status.h"
#include "io/variants.h"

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
    char message[MESSAGE_BYTES];
    if (reader->file_name) {
        snprintf(message, sizeof message, "%s: %s", reader->file_name, kept.message);
        kept.message = message;
    }
    kept.message = kn_model_keep_text(model, kept.message, strlen(kept.message));
    if (!kept.message || KN_PUSH(&model->allocator, model->diagnostics, kept) != KNURL_OK)
        reader->lost_diagnostic = true;
}

/* Only now is it known which error, if any, ended the load and so gets the file's name. */
static void pass_diagnostics(const knurl_model *model, knurl_status status, const char *name,
                             const knurl_load_options *options) {
    if (!options->on_diagnostic || status == KNURL_ERROR_CANCELLED)
        return;
    const bool explained = status != KNURL_OK && model && kn_is_explained(model, status);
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
        if (part->faces.count + part->wires.count + part->bodies.count > 0)
            return KNURL_OK;
        skipped += part->skipped_faces;
    }
    if (skipped > 0)
        return kn_reader_fail(reader, KNURL_ERROR_NO_GEOMETRY, KN_DIAG_NO_GEOMETRY, (kn_origin){0},
                              "nothing to draw: every face was skipped (%" PRIu64 " in all)", skipped);
    if (model->omissions > 0)
        return kn_reader_fail(reader, KNURL_ERROR_NO_GEOMETRY, KN_DIAG_NO_GEOMETRY, (kn_origin){0},
                              "nothing to draw: all of the file's geometry was left out");
    return kn_reader_fail(reader, KNURL_ERROR_NO_GEOMETRY, KN_DIAG_NO_GEOMETRY, (kn_origin){0},
                          "nothing to draw: the file holds no surfaces, curves or points");
}

static knurl_status read_first_file(kn_reader *reader, const char *path, kn_input *input, uint64_t *size) {
    KN_TRY(kn_progress_report(&reader->progress, 0));
    KN_TRY(path ? kn_input_read(reader, path, true, input)
                : kn_reader_check_limit(reader, KN_LIMIT_FILE_BYTES, input->size, (kn_origin){0}));
    *size = input->size;
    return kn_input_interpret(reader, input);
}

static knurl_status read_files(kn_reader *reader, const char *path, kn_input input, const knurl_load_options *options) {
    uint64_t size = 0;
    const knurl_status status = read_first_file(reader, path, &input, &size);
    kn_input_free(&reader->model->allocator, &input);
    KN_TRY(status);
    KN_TRY(kn_read_external_files(reader, path, size, options));
    return require_geometry(reader);
}

static bool report_stage(void *stage, double fraction) {
    return kn_progress_report(stage, fraction) == KNURL_OK;
}

static knurl_status complete(kn_reader *reader, kn_progress progress, const knurl_load_options *options) {
    knurl_model *model = reader->model;
    KN_TRY(knurl_model_finish(
        model, &(knurl_finish_options){.tasks = options->tasks, .on_progress = report_stage, .user = &progress}));
    KN_TRY(kn_make_variants(reader));
    kn_model_apply_layers(model);
    KN_TRY(kn_keep_numbering(reader));
    const knurl_model_info shown = knurl_model_get_info(model);
    if (shown.faces + shown.curves + shown.points + shown.bodies == 0)
        kn_report(&reader->reporter, KN_DIAG_ALL_HIDDEN, (kn_origin){0},
                  "the file hides everything that it holds; --show-hidden brings it back");
    return KNURL_OK;
}

static knurl_status fill_model(knurl_model *model, const char *path, kn_input input, const char *material_folder,
                               const knurl_load_options *options) {
    const kn_progress whole = {options->on_progress, options->user, 0, 1};
    kn_reader reader = {.model = model,
                        .limits = resolve_limits(&options->limits),
                        .tasks = &options->tasks,
                        .progress = kn_progress_part(&whole, 0, READER_SHARE),
                        .reporter = {keep_diagnostic, &reader},
                        .material_folder = options->ignore_materials ? NULL : material_folder,
                        .encoding = options->encoding};
    kn_arena_init(&reader.scratch, &model->allocator);
    kn_arena_init(&reader.lasting, &model->allocator);
    model->shows_hidden = options->show_hidden;
    knurl_status status = read_files(&reader, path, input, options);
    if (status == KNURL_OK && !reader.lost_diagnostic)
        status = complete(&reader, kn_progress_part(&whole, READER_SHARE, 1), options);
    kn_arena_free(&reader.lasting);
    return reader.lost_diagnostic ? KNURL_ERROR_OUT_OF_MEMORY : status;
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
    knurl_model_show_hidden(*model, options->show_hidden);
    if (status == KNURL_OK)
        status = kn_progress_report(&(kn_progress){options->on_progress, options->user, 0, 1}, 1);
    return conclude(status, name, options, model);
}

static const knurl_load_options DEFAULTS = {0};

static knurl_status check_options(const knurl_load_options *options, const char *name) {
    const kn_reporter reporter = {options->on_diagnostic, options->user};
    name = options->name ? options->name : name;
    if (KN_RESERVED_SET(options) || KN_RESERVED_SET(&options->tasks) || KN_RESERVED_SET(&options->limits) ||
        options->limits.reserved_32 != 0 || options->reserved_32 != 0)
        kn_report(&reporter, KN_DIAG_LOAD_FAILED, (kn_origin){0}, "%s: a reserved field of the options is not zero",
                  name);
    else if (options->encoding && (!options->encoding[0] || !kn_encoding_is_known(options->encoding)))
        kn_report(&reporter, KN_DIAG_LOAD_FAILED, (kn_origin){0},
                  "%s: \"%.40s\" is no encoding of names that this system knows; try windows-1251, windows-1252, "
                  "shift_jis or gbk",
                  name, options->encoding);
    else
        return KNURL_OK;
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
