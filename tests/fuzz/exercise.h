/* What the fuzz targets do with an input. */
#ifndef TESTS_EXERCISE_H
#define TESTS_EXERCISE_H

#include "fixture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Loads the inputs. If they are accepted and small, solves them, and aborts unless every risk is a
   probability, the plain step agrees, and every row can be browsed. */
void exercise(const Inputs *inputs);

#endif
