#include "safemap/solver/kl.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* Newton's method in w = ln((1−q)/(1−u)). There kl is convex and rising, and has no pole, so
   every iterate lies above the root. */
double kl_upper(double q, double c) {
    const double rounding = 1 + 1e-15;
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

/* ln x for x > 0, to about 1e-15, in operations that a compiler can vectorise: x = 2^e · m with m
   near 1, and ln m = 2 atanh((m−1)/(m+1)) by its series. */
static inline double series_log(double x) {
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd,
                   two_to_52 = 0x4330000000000000;
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof x);
    uint64_t biased = (bits + one - root_half) >> 52, mantissa_bits = bits - (biased << 52) + one,
             exponent_bits = biased | two_to_52;
    double m = 0, e = 0;
    memcpy(&m, &mantissa_bits, sizeof m);
    memcpy(&e, &exponent_bits, sizeof e);
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double low = (2 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7));
    double high = (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15)) + z4 * (2.0 / 17);
    return (e - (0x1p52 + 1023)) * M_LN2 + s * (low + z4 * high);
}

enum { BATCH = 128 };

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

/* Newton's step for kl(q‖u) − c, and in *bend the ratio of its second derivative to its first. */
static inline double newton_step(double q, double c, double u, double *bend) {
    double gap = u - q, spread = u * (1 - u), inverse = 1 / (spread * gap);
    double kl = q * series_log(q * (1 - u) * gap * inverse) +
                (1 - q) * series_log((1 - q) * u * gap * inverse);
    *bend = (q * (1 - u) * (1 - u) + (1 - q) * u * u) * inverse;
    /* Taking 4e-15 off covers the rounding of kl, and can only raise u. */
    return (kl - c - 4e-15) * spread * spread * inverse;
}

/* Starts at the root of (u−q)² = 2c·m(1−m) with m = q + ⅔(u−q), which is right to third order.
   Takes one step of Halley's method, then one of Newton's, which ends above the root because kl
   is convex in u. `excess` is about how far above, or 1 if the steps left (q, 1). */
FOR_EACH_PROCESSOR static void approach(const double *restrict q, const double *restrict c,
                                        double *restrict u, double *restrict excess, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double square = 1 + c[i] * (8.0 / 9), half = c[i] * (1 - 2 * q[i]) * (2.0 / 3);
        u[i] = q[i] + (half + sqrt(half * half + 2 * square * c[i] * q[i] * (1 - q[i]))) / square;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double bend = 0, step = newton_step(q[i], c[i], u[i], &bend);
        u[i] -= step / (1 - step * bend / 2);
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double bend = 0, step = newton_step(q[i], c[i], u[i], &bend);
        int inside = (u[i] > q[i]) & (u[i] < 1) & (u[i] - step < 1) & (c[i] > 1e-8);
        excess[i] = step * step * bend / 2 * inside + !inside;
        u[i] -= step;
    }
}

void kl_upper_many(const double *q, const double *c, double *u, size_t count) {
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = count - first < BATCH ? count - first : BATCH;
        double excess[BATCH];
        approach(q + first, c + first, u + first, excess, size);
        for (size_t i = first; i < first + size; i++)
            if (!(excess[i - first] < 4e-11))
                u[i] = kl_upper(q[i], c[i]);
    }
}
