#include "safemap/solver/kl_batch.h"
#include "safemap/solver/vector_math.h"

#include <assert.h>

/* With w = q(1−q), u = q + wx and c = wε²/2, the root obeys x·dx/dε = ε(1 + (1−2q)x − wx²).
   That gives x as a series in ε. The coefficient of εⁿ is a polynomial in w, times 1−2q if n is
   even. For ε ≤ 1, the terms left out add up to less than SERIES_TAIL·ε¹². */
static const struct {
    double denominator, numerators[6];
} SERIES[] = {
    {1, {1}},
    {3, {1}},
    {36, {1, -13}},
    {270, {-1, -23}},
    {4320, {1, -26, 313}},
    {17010, {1, 10, 241}},
    {5443200, {-139, 237, 4695, -56201}},
    {204120, {1, -3, -15, -361}},
    {2351462400, {-571, 8956, -13074, -224804, 2697077}},
    {1515591000, {-281, -40, 2184, 11186, 268183}},
    {2172751257600, {163879, -771431, 63094, 1106210, 18879539, -226718347}},
};
static const double SERIES_TAIL = 2e-8;

/* Sums every second term, from that of εⁿ, over εⁿ. */
static inline double series_half(int n, double w, double e2) {
    double sum = 0;
#pragma GCC unroll 6
    for (int order = n % 2 ? 11 : 10; order >= n; order -= 2) {
        int degree = (order - 1) / 2;
        double term = SERIES[order - 1].numerators[degree] / SERIES[order - 1].denominator;
#pragma GCC unroll 6
        for (int power = degree - 1; power >= 0; power--)
            term = term * w + SERIES[order - 1].numerators[power] / SERIES[order - 1].denominator;
        sum = order >= 10 ? term : sum * e2 + term;
    }
    return sum;
}

/* Adds the most that the tail can be. */
FOR_EACH_PROCESSOR static int64_t sum_series(const double *restrict q, const double *restrict c,
                                             double *restrict u, size_t count) {
    double w[KL_BATCH], e2[KL_BATCH];
    int64_t unsettled = 0;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        w[i] = q[i] * (1 - q[i]);
        e2[i] = 2 * c[i] / w[i];
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        u[i] = sqrt(e2[i]) * series_half(1, w[i], e2[i]);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        u[i] += (1 - 2 * q[i]) * e2[i] * series_half(2, w[i], e2[i]);
#pragma omp simd reduction(+ : unsettled)
    for (size_t i = 0; i < count; i++) {
        double e6 = e2[i] * e2[i] * e2[i], tail = SERIES_TAIL * e6 * e6 * w[i];
        int64_t settled = (w[i] >= 2 * c[i]) & (tail < KL_MOST_EXCESS);
        u[i] = settled ? (q[i] + (w[i] * u[i] + tail)) * (1 + 1e-15) : -1;
        unsettled += 1 - settled;
    }
    return unsettled;
}

size_t kl_by_series(const double *q, const double *c, double *u, size_t count) {
    assert(count <= KL_BATCH);
    return (size_t)sum_series(q, c, u, count);
}
