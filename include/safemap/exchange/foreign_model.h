/* Lets a model of PRISM or Storm stand where a model file does, as the last of those that extend
   one another. */
#ifndef SAFEMAP_EXCHANGE_FOREIGN_MODEL_H
#define SAFEMAP_EXCHANGE_FOREIGN_MODEL_H

#include "safemap/exchange/foreign.h"
#include "safemap/model/model_file.h"

/* They differ in their defaults. An opened model has the policy `riskiest`, and ends its runs at
   the label `goal` only if that hides no failure. */
typedef enum { FOREIGN_OPENED, FOREIGN_IMPORTED } ForeignUse;

/* As model_file_read, with the foreign model that it may end in, and its conditions over state
   variables applied. */
bool model_file_open(ModelFile *file, const Inputs *inputs, Notes *notes, Error *error);
/* Completes a file of which only the keys have been read, and settles the foreign model, whose
 * choices become the file's table of transitions. */
bool foreign_model_adopt(ModelFile *file, Foreign *foreign, ForeignUse use, Error *error);

#endif
