/* Errors and warnings as values that carry file, line and cause. */
#ifndef SAFEMAP_BASE_ERROR_H
#define SAFEMAP_BASE_ERROR_H

#include "safemap/base/text.h"

/* Where something was written. `file` may be NULL and `line` 0. */
typedef struct {
    const char *file;
    long line;
} Place;

#define NOWHERE ((Place){0})

typedef struct {
    char message[1400]; /* "file:line: cause; remedy" */
} Error;

void error_set(Error *error, Place place, const char *format, ...) PRINTF_LIKE(3, 4);
/* Records the error and is false, so that a caller can `return FAIL(...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

typedef struct {
    char *message;
    const char *kind; /* the format that made it */
    long more;        /* later notes of this kind that were not kept */
} Note;

typedef ARRAY(Note) Notes;

/* Adds a warning. Repeats are dropped, and only the first few of one format are kept. */
void notes_add(Notes *notes, Place place, const char *format, ...) PRINTF_LIKE(3, 4);
void notes_append(Notes *notes, const Notes *more);
/* Adds one line for each note. */
void notes_lines(const Notes *notes, Strings *lines);
void notes_free(Notes *notes);

#endif
