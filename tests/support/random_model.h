/* Seeded random models, with logs, for property tests. */
#ifndef TESTS_RANDOM_MODEL_H
#define TESTS_RANDOM_MODEL_H

#include "fixture.h"
#include "safemap/base/random.h"

typedef struct {
    int living, actions, horizon;
    int successors; /* the most in a row */
    bool intervals;
} ModelSize;

ModelSize random_size(Random *random);
/* Some transitions and policy rules change with time, and some rows of the logs are missing. */
void random_model_open(Workspace *workspace, Random *random, ModelSize size);
/* The largest difference between two solved tables. */
double risks_distance(const Risks *a, const Risks *b);
/* The most by which a cell of the first is above that of the second. */
double risks_excess(const Risks *a, const Risks *b);

#endif
