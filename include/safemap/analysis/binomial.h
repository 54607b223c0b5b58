/* The exact (Clopper–Pearson) lower limit on a probability, from `hits` in `trials`. It is too high
   with a probability of at most `level`, which must be at most 1/2. */
#ifndef SAFEMAP_ANALYSIS_BINOMIAL_H
#define SAFEMAP_ANALYSIS_BINOMIAL_H

#include <stdbool.h>

double binomial_lower_limit(int hits, int trials, double level);
/* Whether that limit is over the probability; much quicker than finding it. */
bool binomial_limit_exceeds(int hits, int trials, double level, double probability);

#endif
