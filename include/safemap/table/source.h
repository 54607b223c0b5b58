/* The bytes of a file, a pipe, standard input ("-") or a built-in file. */
#ifndef SAFEMAP_TABLE_SOURCE_H
#define SAFEMAP_TABLE_SOURCE_H

#include "safemap/base/error.h"

typedef enum {
    READ_DATA,
    READ_WAIT, /* nothing for now: ask again */
    READ_END,
    READ_RESTART, /* a followed file was truncated or replaced; what comes next is its start */
    READ_FAILED,
} ReadStatus;

typedef enum {
    SOURCE_WHOLE,
    SOURCE_FOLLOW, /* as tail -F: the end of a regular file is READ_WAIT */
    SOURCE_PEEK,   /* of a pipe, only what another reader has already taken from it */
} SourceMode;

typedef struct Source Source;

/* From now on, keeps what pipes deliver in scratch files, so that they can be opened again. */
void source_keep_pipes(void);

Source *source_open(const char *path, SourceMode mode, Error *error);
/* Adds up to `most` bytes. Waits for a pipe for 20 ms at most. */
ReadStatus source_read(Source *source, Text *bytes, size_t most, Error *error);
/* The share of the file read so far, or -1 when its size is unknown. */
double source_progress(const Source *source);
/* How often a followed file has grown after another had replaced it. */
int source_lost_writers(const Source *source);
/* A quick look ahead. 0 for a pipe, a followed file or a huge one. */
long source_count_lines(const Source *source);
/* The descriptor of a regular file, else -1. */
int source_descriptor(const Source *source);
void source_close(Source *source);

/* The path as people should see it. */
const char *source_label(const char *path);
/* Whether the path can be read only once. */
bool source_is_pipe(const char *path);
bool source_can_be_read_again(const char *path);

#endif
