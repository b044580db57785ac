/* Everything the program needs of the operating system beyond ISO C. */
#ifndef APP_SYSTEM_H
#define APP_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Enough to tell that a file was replaced or rewritten. All zero for anything but a regular file. */
typedef struct file_stamp {
    uint64_t device, inode, size, modified_ns;
} file_stamp;

typedef struct system_thread system_thread;

/* Sets up the allocator and signals. Call it first. */
void system_start(void);

/* Stops the allocator from handing even the largest blocks back: a Vulkan driver on the CPU asks for them again
 * in every frame, and faulting them in anew takes longer than drawing. */
void system_keep_all_memory(void);

/* Seconds on a clock that never goes back. */
double system_seconds(void);

bool system_is_terminal(FILE *stream);

/* If not, errno says why. */
bool system_exists(const char *path);

file_stamp system_stamp(const char *path);
bool system_stamps_equal(file_stamp a, file_stamp b);

/* Also through links and other spellings of the path, and whether or not the file exists yet. */
bool system_same_file(const char *a, const char *b);

/* The path of `name` in the user's cache, whose folders are made; NULL when there is none. The caller frees it. */
char *system_cache_path(const char *name);

/* A regular file of at most `limit` bytes, for the caller to free; otherwise NULL. */
void *system_read_file(const char *path, size_t limit, size_t *size);

/* Runs the function on a new thread or, if none can be had, at once; then the result is NULL. */
system_thread *system_thread_start(void (*function)(void *argument), void *argument);

/* NULL is allowed. */
void system_thread_join(system_thread *thread);

/* A knurl_tasks.run that starts a thread for each job but one. */
void system_run_jobs(void *user, void (*job)(void *argument, uint32_t index), void *argument, uint32_t count);

#endif
