/* Files that must not outlive the process. Any thread may use these functions. */
#ifndef SAFEMAP_BASE_TEMPORARY_FILE_H
#define SAFEMAP_BASE_TEMPORARY_FILE_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct TemporaryFile TemporaryFile;

/* A new hidden file in the folder of `neighbour`, open for reading and writing. NULL on failure. */
TemporaryFile *temporary_file_create(const char *neighbour, mode_t mode, int *descriptor);
/* Gives it its lasting name. */
bool temporary_file_rename(TemporaryFile *file, const char *path);
/* Removes the file, unless it was renamed. Takes NULL. */
void temporary_file_free(TemporaryFile *file);

/* Runs a step that must not be left half done: a signal, or another thread, ends the process only
   after it. The step may not allocate, or use the functions above. */
bool temporary_files_run_whole(bool (*step)(void *context), void *context);

/* For a process that is about to end, and safe in a signal handler. The calling thread's signals
   stay blocked, and another thread that goes on to use any of these functions waits for ever. */
void temporary_files_abandon(void);

#endif
