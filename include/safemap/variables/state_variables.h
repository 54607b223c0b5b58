/* The values that a model's variables have in each of its states. */
#ifndef SAFEMAP_VARIABLES_STATE_VARIABLES_H
#define SAFEMAP_VARIABLES_STATE_VARIABLES_H

#include "safemap/base/names.h"
#include "safemap/settings/document.h"

/* Zeroed, it is empty. */
typedef struct {
    Names states;
    Strings texts; /* for each of them, such as "x=1, broken=true" */
    Names names;   /* of the variables */
} StateVariables;

bool state_variables_add(StateVariables *variables, const char *state, const char *text,
                         Place place, Error *error);
/* A map from states to their texts. */
bool state_variables_read_map(StateVariables *variables, const Node *map, Error *error);
/* A table with the states in its first column, and a variable in each of the others. */
bool state_variables_read_table(StateVariables *variables, const char *path, Error *error);
bool state_variables_write(const StateVariables *variables, const char *path, Error *error);
/* Replaces `values` by one for each of `names`; "" where the state at that position lacks it. */
void state_variables_values(const StateVariables *variables, int at, Strings *values);
void state_variables_free(StateVariables *variables);

#endif
