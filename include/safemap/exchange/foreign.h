/* A Markov chain or decision process read from another tool's files. */
#ifndef SAFEMAP_EXCHANGE_FOREIGN_H
#define SAFEMAP_EXCHANGE_FOREIGN_H

#include "safemap/base/error.h"
#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/checkers/lines.h"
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
    ARRAY(Ints) members;   /* of each label */
    Strings companions;    /* the other files that were read */
    Strings variables;     /* empty, or for each state a text such as "x=1, broken=true" */
    Error variables_fault; /* why it has none, if the file of them could not be read */
    Notes notes;
} Foreign;

/* Reads a .tra, with the .lab and .sta beside it, or a .drn. The path must outlast the model, which
   must be freed even if this fails. */
bool foreign_read(Foreign *foreign, const char *path, Error *error);
/* Joins the pieces of each choice and names it, drops those of the states that are `terminal`, lets
   dead ends stay put, and checks the sums. */
bool foreign_settle(Foreign *foreign, const bool *terminal, Error *error);
void foreign_free(Foreign *foreign);
/* A state is called by its number. */
Digits foreign_state_name(int state);

/* The readers, and what they share. */
bool foreign_read_tra(Foreign *foreign, Error *error);
bool foreign_read_lab(Foreign *foreign, Lines *lines, Error *error);
bool foreign_read_sta(Foreign *foreign, Lines *lines, Error *error);
bool foreign_read_drn(Foreign *foreign, Error *error);

/* Takes the types that can be represented, and refuses the others by name. */
bool foreign_set_type(Foreign *foreign, const char *type, Place place, Error *error);
bool foreign_set_states(Foreign *foreign, const char *count, Place place, Error *error);
bool foreign_parse_state(const Foreign *foreign, const char *text, int *state, Place place,
                         Error *error);
/* Adds to the last choice. `probability` is a number, a fraction or an interval in brackets. */
bool foreign_add_move(Foreign *foreign, const char *target, char *probability, Place place,
                      Error *error);
Ints *foreign_label(Foreign *foreign, const char *label);
void foreign_add_label(Foreign *foreign, const char *label, int state);

#endif
