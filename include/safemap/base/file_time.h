#ifndef SAFEMAP_BASE_FILE_TIME_H
#define SAFEMAP_BASE_FILE_TIME_H
#include <sys/stat.h>
#include <time.h>
static inline struct timespec file_time_modified(const struct stat *status) {
    return status->st_mtim;
}
#endif
