/* Finds the model files that were written for a log. */
#ifndef SAFEMAP_PROPOSAL_SAVED_MODELS_H
#define SAFEMAP_PROPOSAL_SAVED_MODELS_H

#include "safemap/base/text.h"

/* Adds a few, the newest first. Looks only at small files, and at a limited number of them, beside
   the log and in the current folder. */
void saved_models_find(const char *log, Strings *models);

#endif
