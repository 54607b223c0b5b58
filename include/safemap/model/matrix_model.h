/* A file that is a square of probabilities is a model by itself: these are its `transitions`. */
#ifndef SAFEMAP_MODEL_MATRIX_MODEL_H
#define SAFEMAP_MODEL_MATRIX_MODEL_H

#include <stdbool.h>

bool matrix_model_recognise(const char *path);

#endif
