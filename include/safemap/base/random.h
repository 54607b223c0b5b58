/* Seeded pseudo-random numbers. */
#ifndef SAFEMAP_BASE_RANDOM_H
#define SAFEMAP_BASE_RANDOM_H

#include <stdint.h>

/* Any value of `state` is a good seed. */
typedef struct {
    uint64_t state;
} Random;

/* Strictly between 0 and 1. */
double random_unit(Random *random);
/* From 0 to bound - 1. */
int random_below(Random *random, int bound);
/* The number of successes in `trials`, in time logarithmic in them. */
int64_t random_binomial(Random *random, int64_t trials, double chance);

#endif
