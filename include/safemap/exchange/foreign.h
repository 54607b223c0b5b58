/* A Markov chain or decision process read from another tool's files. */
#ifndef SAFEMAP_EXCHANGE_FOREIGN_H
#define SAFEMAP_EXCHANGE_FOREIGN_H

#include "safemap/base/error.h"
#include "safemap/base/names.h"
#include "safemap/checkers/lines.h"
#include "safemap/model/probability_table.h"
#include "safemap/variables/valuations.h"

/* A zeroed model is empty. */
typedef struct {
    const char *path;
    int states;
    bool has_choices;    /* a decision process, not a chain */
    TableGroups choices; /* a choice without a name has NO_ACTION */
    Ints numbers;        /* until they are settled: which of its state's choices each is */
    Entries entries;
    Names actions;
    Names labels;
    ARRAY(Ints) members;   /* of each label */
    Strings companions;    /* the other files that were read */
    Valuations *variables; /* none, or one for each state */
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
/* Refuses a number of transitions, or of choices, that is over the limit. */
bool foreign_check_size(int64_t count, const char *what, Place place, Error *error);
/* Makes room for about as many as a file says that it has. */
void foreign_expect(Foreign *foreign, int64_t choices, int64_t entries);
/* `action` is NULL if it has no name. */
void foreign_add_choice(Foreign *foreign, int state, int number, const char *action, long line);
/* Adds to the last choice. */
void foreign_add_entry(Foreign *foreign, Entry entry);
/* The same from text, where `probability` is a number, a fraction or an interval in brackets. */
bool foreign_add_move(Foreign *foreign, const char *target, char *probability, Place place,
                      Error *error);
Ints *foreign_label(Foreign *foreign, const char *label);
void foreign_add_label(Foreign *foreign, const char *label, int state);

#endif
