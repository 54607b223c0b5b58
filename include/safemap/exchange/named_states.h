/* Turns the labels and conditions of a model file into plain sets of states. */
#ifndef SAFEMAP_EXCHANGE_NAMED_STATES_H
#define SAFEMAP_EXCHANGE_NAMED_STATES_H

#include "safemap/exchange/foreign.h"
#include "safemap/model/model_file.h"

/* Rewrites `unsafe`, `goal` and `start`. A state that is both unsafe and a goal is unsafe, and a
   start that a label gives is open. `foreign` is NULL if there are no labels. The file's names must
   have been gathered, and are gathered again. */
bool named_states_resolve(ModelFile *file, const Foreign *foreign, Notes *notes, Error *error);
/* "give --FLAG one of: ...", or what else there is to choose states by. */
char *named_states_remedy(const Foreign *foreign, const char *flag);

#endif
