#include "safemap/solver/kl.h"

#include "safemap/solver/kl_batch.h"

#include <assert.h>
#include <math.h>

/* Newton's method in w = ln((1−q)/(1−u)). There kl is convex and rising, and has no pole, so
   every iterate lies above the root. */
double kl_upper(double q, double c) {
    const double rounding = 1 + 1e-15;
    assert(c > 0);
    if (q >= 1)
        return 1;
    if (q <= 0)
        return fmin(1, -expm1(-c) * rounding);
    double rest = 1 - q, w = (c - q * log(q)) / rest;
    double gap = c + sqrt(c * c + 2 * q * c); /* as kl ≥ (u−q)²/2u */
    if (gap < rest)
        w = fmin(w, -log1p(-gap / rest));
    for (int i = 0; i < 100; i++) {
        gap = -rest * expm1(-w);
        double step = (rest * w - q * log1p(gap / q) - c) * (q + gap) / gap;
        w -= fmax(step, 0);
        if (!(step > 1e-7 * w))
            break;
    }
    return fmin(1, (q - rest * expm1(-w)) * rounding);
}

/* Each way takes what the one before it could not settle. */
static void solve_batch(const double *q, const double *c, double *u, size_t count) {
    double hard_q[KL_BATCH], hard_c[KL_BATCH], hard_u[KL_BATCH];
    size_t hard[KL_BATCH], hard_count = 0;
    size_t unsettled = kl_by_series(q, c, u, count);
    for (size_t i = 0; hard_count < unsettled; i++)
        if (u[i] < 0) {
            hard_q[hard_count] = q[i];
            hard_c[hard_count] = c[i];
            hard[hard_count++] = i;
        }
    if (hard_count)
        kl_by_newton(hard_q, hard_c, hard_u, hard_count);
    for (size_t i = 0; i < hard_count; i++)
        u[hard[i]] = hard_u[i] >= 0 ? hard_u[i] : kl_upper(hard_q[i], hard_c[i]);
}

void kl_upper_many(const double *q, const double *c, double *u, size_t count) {
    for (size_t first = 0; first < count; first += KL_BATCH)
        solve_batch(q + first, c + first, u + first,
                    count - first < KL_BATCH ? count - first : KL_BATCH);
}
