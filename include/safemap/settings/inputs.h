/* What the user gave: files, and settings that override the model's. */
#ifndef SAFEMAP_SETTINGS_INPUTS_H
#define SAFEMAP_SETTINGS_INPUTS_H

#include "safemap/settings/recipe.h"

typedef struct {
    char *model_path; /* may be NULL */
    char *model_text; /* unless NULL, what that file held before :w replaced it */
    int reloads;      /* followed logs are read afresh when this changes */
    Strings logs;
    char *values[SETTINGS]; /* as flags take them, or NULL */
    bool skip_bad_rows, follow;
} Inputs;

/* Before the value of a recipe's key: it takes the place of the model's, and does not add to it. */
#define INSTEAD_MARK "~ "

/* Checks the value as far as is possible without the model, and records it. Roles and bins
   add to those recorded before. */
bool inputs_set(Inputs *inputs, Setting setting, const char *text, Place place, Error *error);
/* The same for a flag, which may add to an earlier one but not contradict it in silence. */
bool inputs_add_flag(Inputs *inputs, Setting setting, const char *text, Error *error);
/* NULL also for a value that says that there is none: `~`, or an empty set. */
const char *inputs_value(const Inputs *inputs, Setting setting);
/* Applies the keys of a recipe that were given. */
bool inputs_apply_to_recipe(const Inputs *inputs, Recipe *recipe, Error *error);
/* Applies the live settings that were given. */
void inputs_apply(const Inputs *inputs, Settings *settings);
void inputs_copy(Inputs *copy, const Inputs *inputs);
void inputs_free(Inputs *inputs);

#endif
