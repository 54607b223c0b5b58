#include "safemap/analysis/binomial.h"

#include <math.h>

static double log_factorial(int n) {
    int sign;
    return lgamma_r(n + 1.0, &sign);
}

/* The logarithm of the chance of `hits` or more. The terms fall, as hits > trials · p > 0. */
static double log_upper_tail(int hits, int trials, double p) {
    double sum = 1, term = 1;
    for (int k = hits; k < trials && term > 1e-17 * sum; k++) {
        term *= (trials - k) / (k + 1.0) * p / (1 - p);
        sum += term;
    }
    return log_factorial(trials) - log_factorial(hits) - log_factorial(trials - hits) +
           hits * log(p) + (trials - hits) * log1p(-p) + log(sum);
}

bool binomial_limit_exceeds(int hits, int trials, double level, double probability) {
    if (hits <= trials * probability)
        return false;
    return probability <= 0 || log_upper_tail(hits, trials, probability) < log(level);
}

double binomial_lower_limit(int hits, int trials, double level) {
    double low = 0, high = 1;
    while (high - low > 1e-12) {
        double middle = (low + high) / 2;
        if (binomial_limit_exceeds(hits, trials, level, middle))
            low = middle;
        else
            high = middle;
    }
    return low;
}
