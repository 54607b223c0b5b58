/* Two vectorised ways to kl_upper, for at most KL_BATCH limits. Where a way might be too high by
   more than about KL_MOST_EXCESS, it gives −1. */
#ifndef SAFEMAP_SOLVER_KL_BATCH_H
#define SAFEMAP_SOLVER_KL_BATCH_H

#include <stddef.h>

enum { KL_BATCH = 256 };
#define KL_MOST_EXCESS 4e-11

/* The faster, for large counts. Returns how often it gave −1. */
size_t kl_by_series(const double *q, const double *c, double *u, size_t count);
void kl_by_newton(const double *q, const double *c, double *u, size_t count);

#endif
