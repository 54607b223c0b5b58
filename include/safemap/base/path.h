/* File names, including those of the files built into the program. */
#ifndef SAFEMAP_BASE_PATH_H
#define SAFEMAP_BASE_PATH_H

#include "safemap/base/text.h"

/* data/examples/paper.yaml is built in as "built-in:examples/paper.yaml". */
#define BUILTIN_PREFIX "built-in:"

typedef struct {
    const char *path; /* without the prefix */
    const unsigned char *bytes;
    size_t size;
} BuiltinFile;

/* Generated from data/; ends with a NULL path. */
extern const BuiltinFile BUILTIN_FILES[];

bool path_is_builtin(const char *path);
/* NULL if there is none. */
const BuiltinFile *path_builtin(const char *path);
const char *path_base(const char *path);
/* `path` as written in the file `origin`, which may be NULL for the command line. */
char *path_beside(const char *origin, const char *path);
/* How a file to be written at `origin` should name `path`. */
char *path_from(const char *origin, const char *path);
/* Equal for two names of one file. */
char *path_identity(const char *path);
bool path_same_file(const char *a, const char *b);

#endif
