/* Writes another tool's model as a model file. */
#ifndef SAFEMAP_EXCHANGE_IMPORT_H
#define SAFEMAP_EXCHANGE_IMPORT_H

#include "safemap/settings/inputs.h"

/* The inputs' `unsafe` and `goal` name labels, and their live settings are written too. `output`
   may be NULL for standard output. A large model's transitions go to a CSV file beside it. */
bool import_model(const char *path, const Inputs *inputs, const char *output, Notes *notes,
                  Error *error);

#endif
