/* A model checker's file, unpacked and held whole, as lines and words. */
#ifndef SAFEMAP_CHECKERS_LINES_H
#define SAFEMAP_CHECKERS_LINES_H

#include "safemap/base/error.h"

typedef struct {
    Text text;
    size_t at;
    Place place;
} Lines;

/* Unpacks gzip, xz, and a tar archive of one file. The lines must be closed even if this fails. */
bool lines_open(Lines *lines, const char *path, Error *error);
/* The next line, trimmed and free to be cut up; NULL at the end. */
char *lines_next(Lines *lines);
/* The same, passing blank lines and those that start with #. */
char *lines_next_content(Lines *lines);
/* The text that has not been read, from its first word on. */
const char *lines_ahead(const Lines *lines);
void lines_close(Lines *lines);
bool lines_is_tar_archive(const Text *start);

/* Cuts off the next word. Brackets and quotes hold spaces in; quotes are dropped. "" at the end. */
char *cut_word(char **rest);

#endif
