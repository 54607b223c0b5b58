/* A Markov chain or decision process read from another tool's files. */
#ifndef SAFEMAP_EXCHANGE_FOREIGN_H
#define SAFEMAP_EXCHANGE_FOREIGN_H

#include "safemap/base/error.h"
#include "safemap/base/names.h"
#include "safemap/model/rows.h"

typedef struct {
    int state, number; /* the state, and which of its choices this is */
    char *action;      /* NULL if it has no name */
    long line;
    Entries to;
} ForeignChoice;

/* A zeroed model is empty. */
typedef struct {
    const char *path;
    int states;
    bool has_choices; /* a decision process, not a chain */
    ARRAY(ForeignChoice) choices;
    Names labels;
    ARRAY(Ints) members; /* of each label */
    Notes notes;
} Foreign;

bool foreign_read_prism(Foreign *foreign, const char *path, Error *error);
bool foreign_read_drn(Foreign *foreign, const char *path, Error *error);
void foreign_free(Foreign *foreign);

/* For the two readers. */
typedef struct {
    Text text;
    size_t at;
    Place place;
} Lines;

bool lines_open(Lines *lines, const char *path, Error *error);
/* The next line, trimmed and free to be cut up; NULL at the end. */
char *lines_next(Lines *lines);
/* Cuts off the next word. Brackets and quotes hold spaces in; quotes are dropped. "" at the end. */
char *cut_word(char **rest);

/* Takes the types that can be represented, and refuses the others by name. */
bool foreign_set_type(Foreign *foreign, const char *type, Place place, Error *error);
bool foreign_set_states(Foreign *foreign, const char *count, Place place, Error *error);
bool foreign_parse_state(const Foreign *foreign, const char *text, int *state, Place place,
                         Error *error);
/* Adds to the last choice. `probability` is a number, a fraction or [lo,hi]. */
bool foreign_add_move(Foreign *foreign, const char *target, char *probability, Place place,
                      Error *error);
Ints *foreign_label(Foreign *foreign, const char *label);

#endif
