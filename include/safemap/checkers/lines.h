/* A model checker's file as lines and words. Only a block of it is in memory at a time. */
#ifndef SAFEMAP_CHECKERS_LINES_H
#define SAFEMAP_CHECKERS_LINES_H

#include "safemap/checkers/unpacker.h"

/* Zeroed but for `text`, it gives the lines of that text. */
typedef struct {
    Text text; /* whole lines, in UTF-8 */
    size_t at;
    Place place;
    Unpacker *unpacker; /* NULL once it has ended or failed */
    Text waiting;       /* what has been read beyond `text` */
    bool binary;        /* a NUL was met */
    Error fault;        /* why the unpacker failed, if it did */
} Lines;

/* A file that cannot be read seems to end there, and lines_close tells why. */
void lines_open(Lines *lines, const char *path);
/* The next line, trimmed and free to be cut up until another is asked for; NULL at the end. */
char *lines_next(Lines *lines);
/* The same, passing blank lines and those that start with #. */
char *lines_next_content(Lines *lines);
/* Text that starts with the whole of the next line, as it stands; "" at the end. */
const char *lines_ahead(Lines *lines);
/* True if the lines were `understood` and could all be read. A fault in reading replaces the
   caller's error, which it may have caused. */
bool lines_close(Lines *lines, bool understood, Error *error) __attribute__((warn_unused_result));

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline char *skip_blanks(char *text) {
    while (is_blank(*text))
        text++;
    return text;
}

/* Cuts off the next word. Brackets and quotes hold spaces in; quotes are dropped. "" at the end. */
char *cut_word(char **rest);

#endif
