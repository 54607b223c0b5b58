/* What the user gave: files, and settings that override the model's. */
#ifndef SAFEMAP_SETTINGS_INPUTS_H
#define SAFEMAP_SETTINGS_INPUTS_H

#include "safemap/settings/settings.h"

typedef struct {
    char *model_path; /* may be NULL */
    char *model_text; /* unless NULL, what that file held before :w replaced it */
    int reloads;      /* followed logs are read afresh when this changes */
    Strings logs;
    char *values[SETTINGS]; /* as typed, or NULL; SETTING_COLUMN is in `columns` */
    RoleChoices columns;
    bool skip_bad_rows, follow;
} Inputs;

/* Checks the value as far as is possible without the model, and records it. */
bool inputs_set(Inputs *inputs, Setting setting, const char *text, Place place, Error *error);
/* Applies the live settings that were given. */
void inputs_apply(const Inputs *inputs, Settings *settings);
void inputs_copy(Inputs *copy, const Inputs *inputs);
void inputs_free(Inputs *inputs);

#endif
