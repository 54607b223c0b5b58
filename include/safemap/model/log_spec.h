/* Which logs to read, and by which recipes. */
#ifndef SAFEMAP_MODEL_LOG_SPEC_H
#define SAFEMAP_MODEL_LOG_SPEC_H

#include "safemap/settings/inputs.h"

typedef struct {
    char *pattern; /* a path or a glob, as written */
    char *origin;  /* the model file that names it, or NULL */
    long line;
    Recipe *recipe;
    /* Of a log that replaces the model's and inherits its recipe: the one to take instead if it
       turns out to hold counts, to which that was applied already. Else NULL. */
    Recipe *recipe_for_counts;
} LogSpec;

typedef ARRAY(LogSpec) LogSpecs;

/* Where there are no logs, these keys of a recipe are conditions over the states' variables. */
static inline bool setting_applies_to_states(Setting setting) {
    return setting == SETTING_UNSAFE_WHEN || setting == SETTING_GOAL_WHEN;
}

/* The model's `logs` (may be NULL), as the inputs replace or adjust them. */
bool log_specs_read(LogSpecs *specs, const Node *logs, const Inputs *inputs, Error *error);
/* One spec for each file that the patterns match, with its full path. A file counts once, unless
   it is read by recipes that differ. */
bool log_specs_expand(const LogSpecs *specs, LogSpecs *files, Notes *notes, Error *error);
bool log_specs_any(const LogSpecs *specs, bool (*test)(const Recipe *));
LogSpec log_spec_copy(const LogSpec *spec);
void log_spec_free(LogSpec *spec);
void log_specs_free(LogSpecs *specs);

#endif
