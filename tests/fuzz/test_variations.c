/* What editors, mail and hosts do to a file or a load must not change the model, or must be noticed. */
#include "base/status.h"
#include "fuzz/samples.h"

#include <stdlib.h>
#include <string.h>

enum {
    CUTS = 300 /* About so many of each file. */
};

/* The OBJ form holds every number and name of a model. */
static knurl_bytes fingerprint(const sample *file, const char *variation, load_result result) {
    if (!result.model)
        check_failed(__FILE__, __LINE__, "%s, %s: %s", file->name, variation, result.heard.message);
    knurl_bytes bytes;
    assert_ok(knurl_model_save_memory(result.model, &(knurl_save_options){.format = KNURL_FORMAT_OBJ}, &bytes));
    knurl_model_destroy(result.model);
    return bytes;
}

static void assert_same(const sample *file, const char *variation, load_result varied) {
    const load_result clean = try_bytes(file->text, file->size, NULL);
    knurl_bytes a = fingerprint(file, "as it is", clean), b = fingerprint(file, variation, varied);
    if (strcmp(a.data, b.data) != 0 || strcmp(clean.heard.ids, varied.heard.ids) != 0)
        check_failed(__FILE__, __LINE__, "%s, %s: another result (%s)", file->name, variation, varied.heard.ids);
    knurl_bytes_free(&a);
    knurl_bytes_free(&b);
}

static char *append(char *at, const char *text) {
    while (*text)
        *at++ = *text++;
    return at;
}

static void vary_lines(const sample *file) {
    static const struct {
        const char *name, *before, *line_end, *after;
    } cases[] = {{"CRLF", "", "\r\n", "\r\n"},
                 {"CR", "", "\r", "\r"},
                 {"CR CR LF", "", "\r\r\n", "\r\r\n"},
                 {"no last line end", "", "\n", ""},
                 {"byte-order mark", "\xEF\xBB\xBF", "\n", "\n"},
                 {"blank lines", "\n\n", "\n\n", "\n \n\n"},
                 {"DOS end of file", "", "\r\n", "\r\n\x1A"}};
    char *text = malloc(3 * file->size + 16);
    require(text && file->text[file->size - 1] == '\n');
    for (size_t c = 0; c < KN_COUNT_OF(cases); c++) {
        char *at = append(text, cases[c].before);
        for (size_t i = 0; i + 1 < file->size; i++) {
            const bool plain_end = file->text[i] == '\n' && (i == 0 || file->text[i - 1] != '\\');
            at = append(at, plain_end ? cases[c].line_end : (char[]){file->text[i], 0});
        }
        at = append(at, cases[c].after);
        assert_same(file, cases[c].name, try_bytes(text, (size_t)(at - text), NULL));
    }
    free(text);
}

static void vary_width(const sample *file) {
    for (size_t variant = 0; variant < 8; variant++) {
        const size_t width = variant & 4 ? 4 : 2, marked = variant & 1, low = variant & 2 ? width - 1 : 0;
        unsigned char *text = calloc(file->size + 1, width);
        require(text);
        text[low] = marked ? 0xFF : 0;
        text[low ^ 1] = marked ? 0xFE : 0;
        for (size_t i = 0; i < file->size; i++)
            text[(i + marked) * width + low] = (unsigned char)file->text[i];
        assert_same(file, "UTF-16 or UTF-32", try_bytes(text, (file->size + marked) * width, NULL));
        free(text);
    }
}

static void run_backwards(void *user, knurl_job_fn job, void *argument, uint32_t count) {
    (void)user;
    while (count-- > 0)
        job(argument, count);
}

static void vary_host(const sample *file) {
    assert_same(file, "from its path", try_path(file->name, &(knurl_load_options){.tasks.worker_count = 1}));
    assert_same(file, "five workers", try_path(file->name, &(knurl_load_options){.tasks.worker_count = 5}));
    assert_same(file, "the host's tasks",
                try_path(file->name, &(knurl_load_options){.tasks = {.run = run_backwards, .worker_count = 3}}));
}

typedef struct watcher {
    double fraction;
    bool fell;
    uint32_t calls, cancel_at;
} watcher;

static bool watch(void *user, double fraction) {
    watcher *self = user;
    self->fell |= fraction < self->fraction;
    self->fraction = fraction;
    return ++self->calls != self->cancel_at;
}

static void cancel_at_each_report(const sample *file) {
    for (uint32_t call = 1;; call++) {
        watcher seen = {.cancel_at = call};
        counting_allocator counter = {0};
        knurl_model *model;
        const knurl_status status = knurl_model_load_memory(
            file->text, file->size,
            &(knurl_load_options){allocator_of(&counter), .tasks.worker_count = 1, .on_progress = watch, .user = &seen},
            &model);
        knurl_model_destroy(model);
        require_of(file, counter.live == 0 && !seen.fell);
        if (seen.calls < call) {
            require_of(file, status == KNURL_OK && seen.fraction == 1 && call > 2);
            return;
        }
        require_of(file, status == KNURL_ERROR_CANCELLED && !model);
    }
}

/* OBJ has no mark at its end, so what is left may be a whole file: one that ends in an element and what names or
 * continues one. A patch list cut within its last number is whole too. */
static bool may_be_whole(const sample *file, size_t size) {
    const char *line = file->text + size;
    while (line > file->text && line[-1] == '\n')
        line--;
    while (line > file->text && line[-1] != '\n')
        line--;
    if (strstr(file->name, ".obj"))
        return strchr("eplgou#", *line);
    return !strstr(file->name, ".stp") && !strstr(file->name, ".step") && !strstr(file->name, ".ig") &&
           !strpbrk(file->text + size, " ,");
}

static void cut_everywhere(const sample *file) {
    for (size_t size = 0; size + 1 < file->size; size += size + 100 > file->size ? 1 : file->size / CUTS + 1) {
        const load_result result = try_bytes(file->text, size, &(knurl_load_options){.tasks.worker_count = 1});
        if (result.model && !strstr(result.heard.ids, "obj-unused-vertices") && !may_be_whole(file, size))
            check_failed(__FILE__, __LINE__, "%s passes when cut to %zu bytes", file->name, size);
        knurl_model_destroy(result.model);
    }
}

static void line_ends_and_marks_change_nothing(void **state) {
    (void)state;
    for_each_sample("seeds/*", vary_lines);
}

static void wide_encodings_change_nothing(void **state) {
    (void)state;
    for_each_sample("seeds/*", vary_width);
}

static void paths_and_workers_change_nothing(void **state) {
    (void)state;
    for_each_sample("seeds/*", vary_host);
}

static void progress_rises_to_one_and_can_cancel(void **state) {
    (void)state;
    for_each_sample("seeds/*", cancel_at_each_report);
}

static void a_cut_file_never_passes_as_whole(void **state) {
    (void)state;
    for_each_sample("seeds/*", cut_everywhere);
}

#if defined(KNURL_HAVE_ZLIB)

static void vary_packing(const sample *file) {
    for (int as_zip = 0; as_zip < 2; as_zip++) {
        knurl_bytes bytes = packed(file->text, file->size, as_zip);
        assert_same(file, "packed", try_bytes(bytes.data, bytes.size, NULL));
        assert_refused(try_bytes(bytes.data, bytes.size - 1, NULL), KNURL_ERROR_TRUNCATED, "file-truncated",
                       "cut short");
        assert_refused(try_bytes(bytes.data, bytes.size / 2, NULL), KNURL_ERROR_TRUNCATED, "file-truncated",
                       "cut short");
        assert_refused(
            try_bytes(bytes.data, bytes.size, &(knurl_load_options){.limits.decompressed_bytes = file->size - 1}),
            KNURL_ERROR_LIMIT, "limit-exceeded", "decompressed_bytes");
        ((char *)bytes.data)[bytes.size - (as_zip ? 52 : 8)] ^= 1;
        assert_refused(try_bytes(bytes.data, bytes.size, NULL), KNURL_ERROR_SYNTAX, "compression-damaged",
                       "data check");
        knurl_bytes_free(&bytes);
    }
}

/* Gzip members one after another: a first, and then copies of another. */
static load_result try_members(knurl_bytes first, knurl_bytes other, size_t copies) {
    char *file = malloc(first.size + copies * other.size);
    require(file);
    memcpy(file, first.data, first.size);
    for (size_t i = 0; i < copies; i++)
        memcpy(file + first.size + i * other.size, other.data, other.size);
    const load_result result = try_bytes(file, first.size + copies * other.size, NULL);
    free(file);
    knurl_bytes_free(&first);
    knurl_bytes_free(&other);
    return result;
}

static void split_into_members(const sample *file) {
    assert_same(file, "two members",
                try_members(packed(file->text, 9, false), packed(file->text + 9, file->size - 9, false), 1));
}

static void packed_files_load_unless_they_are_damaged(void **state) {
    (void)state;
    for_each_sample("seeds/*", vary_packing);
    for_each_sample("seeds/*", split_into_members);
}

static void a_small_file_cannot_unpack_to_a_huge_one(void **state) {
    (void)state;
    static const char zeros[1 << 20];
    assert_refused(try_members(packed("v", 1, false), packed(zeros, sizeof zeros, false), 1000), KNURL_ERROR_LIMIT,
                   "limit-exceeded", "compression_ratio");
}

#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_ends_and_marks_change_nothing),
        cmocka_unit_test(wide_encodings_change_nothing),
        cmocka_unit_test(paths_and_workers_change_nothing),
        cmocka_unit_test(progress_rises_to_one_and_can_cancel),
        cmocka_unit_test(a_cut_file_never_passes_as_whole),
#if defined(KNURL_HAVE_ZLIB)
        cmocka_unit_test(packed_files_load_unless_they_are_damaged),
        cmocka_unit_test(a_small_file_cannot_unpack_to_a_huge_one),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
