/* An SQL condition over the states' variables. */
#ifndef SAFEMAP_EXCHANGE_STATE_CONDITION_H
#define SAFEMAP_EXCHANGE_STATE_CONDITION_H

#include "safemap/model/model_file.h"

/* Adds the positions in `file->variables` of the states on which the setting's key holds, if the
   file has that key. */
bool state_condition_select(const ModelFile *file, Setting setting, Ints *positions, Error *error);

#endif
