/* What the name of an output stands for, once its links are followed. */
#ifndef SAFEMAP_BASE_OUTPUT_TARGET_H
#define SAFEMAP_BASE_OUTPUT_TARGET_H

#include <stdbool.h>
#include <sys/stat.h>

typedef enum {
    TARGET_NEW_FILE,
    TARGET_OLD_FILE,
    TARGET_DESCRIPTOR, /* of this process, such as /dev/stderr */
    TARGET_STREAM,     /* a device, a pipe, or a descriptor of another process */
} TargetKind;

typedef struct {
    TargetKind kind;
    char *path;         /* the caller frees it, even after a failure */
    struct stat status; /* of an old file */
    int descriptor;
} OutputTarget;

/* False, with errno, if the name cannot be followed. */
bool output_target_find(OutputTarget *target, const char *path);

#endif
