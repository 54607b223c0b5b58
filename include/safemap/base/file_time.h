/* The times of a file, which systems keep under different names. */
#ifndef SAFEMAP_BASE_FILE_TIME_H
#define SAFEMAP_BASE_FILE_TIME_H

#include <sys/stat.h>
#include <time.h>

static inline struct timespec file_time_modified(const struct stat *status) {
#ifdef __APPLE__
    return status->st_mtimespec;
#else
    return status->st_mtim;
#endif
}

#endif
