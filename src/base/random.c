#include "safemap/base/random.h"

#include <math.h>

/* The SplitMix64 generator. */
double random_unit(Random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return ((double)((bits ^ bits >> 31) >> 12) + 0.5) * 0x1p-52;
}

int random_below(Random *random, int bound) {
    return (int)(random_unit(random) * bound);
}

static double normal(Random *random) {
    double radius = sqrt(-2 * log(random_unit(random)));
    return radius * cos(2 * M_PI * random_unit(random));
}

/* Marsaglia and Tsang's rejection method, for a shape of at least 1. */
static double gamma_variate(Random *random, double shape) {
    double base = shape - 1.0 / 3, spread = 1 / sqrt(9 * base);
    for (;;) {
        double x = normal(random), root = 1 + spread * x, cube = root * root * root;
        if (cube > 0 && log(random_unit(random)) < x * x / 2 + base * (1 - cube + log(cube)))
            return base * cube;
    }
}

int64_t random_binomial(Random *random, int64_t trials, double chance) {
    if (chance <= 0 || chance >= 1)
        return chance <= 0 ? 0 : trials;
    int64_t successes = 0;
    /* The median of the trials' uniform numbers has a beta law, and settles half of them. */
    while (trials > 16) {
        int64_t rank = trials / 2 + 1;
        double below = gamma_variate(random, (double)rank);
        double median = below / (below + gamma_variate(random, (double)(trials + 1 - rank)));
        if (median < chance) {
            successes += rank;
            trials -= rank;
            chance = (chance - median) / (1 - median);
        } else {
            trials = rank - 1;
            chance /= median;
        }
    }
    while (trials-- > 0)
        successes += random_unit(random) < chance;
    return successes;
}
