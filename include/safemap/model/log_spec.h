/* Which logs to read, and how. */
#ifndef SAFEMAP_MODEL_LOG_SPEC_H
#define SAFEMAP_MODEL_LOG_SPEC_H

#include "safemap/model/document.h"
#include "safemap/settings/inputs.h"

typedef struct {
    char *pattern; /* a path or a glob, as written */
    char *origin;  /* the model file that names it, or NULL */
    long line;
    RoleChoices columns;
    Shape shape;
    DateOrder date_order;
    int64_t first_step;
} LogSpec;

typedef ARRAY(LogSpec) LogSpecs;

/* The model's `logs` (may be NULL), as the inputs replace or adjust them. */
bool log_specs_read(LogSpecs *specs, const Node *logs, const Inputs *inputs, Error *error);
/* One spec for each file that the patterns match, with its full path. A file counts once. */
bool log_specs_expand(const LogSpecs *specs, LogSpecs *files, Notes *notes, Error *error);
LogSpec log_spec_copy(const LogSpec *spec);
void log_spec_free(LogSpec *spec);
void log_specs_free(LogSpecs *specs);

#endif
