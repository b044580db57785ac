#include "system.h"

#include "text.h"

#include <knurl/io.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

enum {
    LARGEST_KEPT_BLOCK = 32 << 20, /* Bytes. Larger ones go back to the system, so a huge load does not hoard. */
    HUGE_HEAP = 256 << 20,         /* Bytes of address space; enough for a driver and a large window. */
    HUGE_PAGE = 2 << 20,
    USUAL_MAPPED_BLOCKS = 65536, /* glibc's default. */
    HEAP_GROWTH = 16 << 20       /* Bytes; saves system calls and costs nothing until touched. */
};

struct system_thread {
    pthread_t handle;
    void (*function)(void *argument);
    void *argument;
};

/* Loading a file or starting a driver touches thousands of ordinary pages, whose faults can outweigh the work. */
static void use_huge_pages(void) {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    if (mallopt(M_MMAP_MAX, 0) != 1)
        return;
    /* The heap is never trimmed, so what follows is carved from this block, for all threads alike. */
    mallopt(M_ARENA_MAX, 1);
    char *block = malloc(HUGE_HEAP);
    if (block)
        madvise(block + (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE), HUGE_HEAP - HUGE_PAGE, MADV_HUGEPAGE);
    free(block);
    mallopt(M_MMAP_MAX, USUAL_MAPPED_BLOCKS);
#endif
}

void system_start(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT_BLOCK);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    mallopt(M_TOP_PAD, HEAP_GROWTH);
#endif
    use_huge_pages();
    /* A file size limit or a closed pipe then fails the write instead of ending the process in mid-work. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void system_keep_all_memory(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
#endif
}

double system_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool system_is_terminal(FILE *stream) {
    return isatty(fileno(stream)) == 1;
}

bool system_exists(const char *path) {
    return access(path, F_OK) == 0;
}

file_stamp system_stamp(const char *path) {
    struct stat facts;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode))
        return (file_stamp){0};
    return (file_stamp){(uint64_t)facts.st_dev, (uint64_t)facts.st_ino, (uint64_t)facts.st_size,
                        (uint64_t)facts.st_mtim.tv_sec * 1000000000U + (uint64_t)facts.st_mtim.tv_nsec};
}

bool system_stamps_equal(file_stamp a, file_stamp b) {
    return a.device == b.device && a.inode == b.inode && a.size == b.size && a.modified_ns == b.modified_ns;
}

bool system_same_file(const char *a, const char *b) {
    if (knurl_file_is_same(a, b))
        return true;
    const char *name_a = text_base_name(a), *name_b = text_base_name(b);
    char *folder_a = text_format("%.*s.", (int)(name_a - a), a), *folder_b = text_format("%.*s.", (int)(name_b - b), b);
    const bool same = strcmp(name_a, name_b) == 0 && folder_a && folder_b && knurl_file_is_same(folder_a, folder_b);
    free(folder_a);
    free(folder_b);
    return same;
}

void *system_read_file(const char *path, size_t limit, size_t *size) {
    const uint64_t length = system_stamp(path).size;
    FILE *file = length > 0 && length <= limit ? fopen(path, "rb") : NULL;
    if (!file)
        return NULL;
    void *bytes = malloc((size_t)length);
    if (bytes && fread(bytes, 1, (size_t)length, file) != length) {
        free(bytes);
        bytes = NULL;
    }
    fclose(file);
    *size = (size_t)length;
    return bytes;
}

char *system_cache_path(const char *name) {
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char *path = NULL;
    if (cache && cache[0] == '/')
        path = text_format("%s/knurl/%s", cache, name);
    else if (home && home[0] == '/')
        path = text_format("%s/.cache/knurl/%s", home, name);
    /* A folder that cannot be made shows when the file is opened. */
    for (char *slash = path ? strchr(path + 1, '/') : NULL; slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    return path;
}

static void *run_thread(void *argument) {
    const system_thread *thread = argument;
    thread->function(thread->argument);
    return NULL;
}

system_thread *system_thread_start(void (*function)(void *argument), void *argument) {
    system_thread *thread = malloc(sizeof *thread);
    if (thread) {
        *thread = (system_thread){.function = function, .argument = argument};
        if (pthread_create(&thread->handle, NULL, run_thread, thread) == 0)
            return thread;
    }
    free(thread);
    function(argument);
    return NULL;
}

void system_thread_join(system_thread *thread) {
    if (thread)
        pthread_join(thread->handle, NULL);
    free(thread);
}

typedef struct jobs {
    void (*job)(void *argument, uint32_t index);
    void *argument;
    uint32_t count;
} jobs;

static void run_last_and_rest(void *argument) {
    const jobs *all = argument;
    jobs rest = {all->job, all->argument, all->count - 1};
    system_thread *thread = rest.count > 0 ? system_thread_start(run_last_and_rest, &rest) : NULL;
    all->job(all->argument, rest.count);
    system_thread_join(thread);
}

void system_run_jobs(void *user, void (*job)(void *argument, uint32_t index), void *argument, uint32_t count) {
    (void)user;
    if (count > 0)
        run_last_and_rest(&(jobs){job, argument, count});
}
