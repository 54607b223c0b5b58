/* Files that appear whole or not at all. A link is followed, and a file that exists keeps its
   owner, group, mode and other names. Any thread may write one. */
#ifndef SAFEMAP_BASE_OUTPUT_FILE_H
#define SAFEMAP_BASE_OUTPUT_FILE_H

#include "safemap/base/error.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *path;
    struct TemporaryFile *temporary; /* none for descriptors, devices and pipes */
    bool overwrites;                 /* the old file is to be filled anew, not replaced */
} OutputFile;

/* NULL and "-" are standard output. */
bool output_file_open(OutputFile *file, const char *path, Error *error);
/* Puts the file in place if `keep`. False if it is not kept: what was at the path is then
   untouched, and `error` is set unless `keep` was false. */
bool output_file_close(OutputFile *file, bool keep, Error *error);

/* All three steps, for a text. */
bool output_file_write(const char *path, const char *text, Error *error);

/* A nameless scratch file in TMPDIR, or -1. */
int scratch_file_open(void);
/* Writes all of the bytes at the offset. */
bool scratch_file_write(int descriptor, const void *bytes, size_t length, int64_t offset);

#endif
