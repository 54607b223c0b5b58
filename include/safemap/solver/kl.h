/* The largest u in [q, 1] with kl(q‖u) ≤ c, rounded up by less than 1e-10. It is 1 for a q that
   rounding has put above 1. */
#ifndef SAFEMAP_SOLVER_KL_H
#define SAFEMAP_SOLVER_KL_H

#include <stddef.h>

double kl_upper(double q, double c);
/* The same for many at once, several times faster. */
void kl_upper_many(const double *q, const double *c, double *u, size_t count);

#endif
