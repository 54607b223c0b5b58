/* The values that a model's variables have in each of its states. */
#ifndef SAFEMAP_VARIABLES_STATE_VARIABLES_H
#define SAFEMAP_VARIABLES_STATE_VARIABLES_H

#include "safemap/base/names.h"
#include "safemap/settings/document.h"
#include "safemap/variables/valuations.h"

/* Zeroed, it is empty. */
typedef struct {
    Names states;
    Valuations *valuations; /* one for each of them; NULL if there are none */
    Names names;            /* of the variables */
    Ints name_of_column;    /* for the tuples among the valuations */
} StateVariables;

/* For empty variables: shares valuations that are those of the states 0, 1, 2 and so on. */
bool state_variables_adopt(StateVariables *variables, Valuations *valuations, Place place,
                           Error *error);
/* A map from states to their texts. */
bool state_variables_read_map(StateVariables *variables, const Node *map, Error *error);
/* A table with the states in its first column, and a variable in each of the others. */
bool state_variables_read_table(StateVariables *variables, const char *path, Error *error);
bool state_variables_write(const StateVariables *variables, const char *path, Error *error);
/* Sets a value for each of `names`, which is empty where the state at that position lacks it. */
void state_variables_values(const StateVariables *variables, int at, Slice *values);
/* The same, as copies that replace `values`. */
void state_variables_copy_values(const StateVariables *variables, int at, Strings *values);
void state_variables_free(StateVariables *variables);

#endif
