/* Writes another tool's model as a model file. */
#ifndef SAFEMAP_EXCHANGE_IMPORT_H
#define SAFEMAP_EXCHANGE_IMPORT_H

#include "safemap/settings/inputs.h"

/* Every setting of the inputs is written too; labels and conditions become sets of states. `output`
   may be NULL for standard output. A large model's tables go to CSV files beside it. */
bool import_model(const char *path, const Inputs *inputs, const char *output, Notes *notes,
                  Error *error);

#endif
