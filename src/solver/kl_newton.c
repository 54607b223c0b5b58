/* The method of kl_upper, in w = ln((1−q)/(1−u)), cut to two steps. The loops are short, so that
   the processor overlaps their turns. */
#include "safemap/solver/kl_batch.h"
#include "safemap/solver/vector_math.h"

#include <assert.h>

/* The lower of two estimates of w. One is the root of (u−q)² = 2c·m(1−m) with m = q + ⅔(u−q); the
   other takes u to be near 1. */
FOR_EACH_PROCESSOR static void estimate(const double *restrict q, const double *restrict c,
                                        double *restrict w, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double rest = 1 - q[i], square = 1 + c[i] * (8.0 / 9),
               half = c[i] * (1 - 2 * q[i]) * (2.0 / 3);
        w[i] = (half + sqrt(half * half + 2 * square * c[i] * q[i] * rest)) / (square * rest);
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        w[i] = w[i] < 1 ? -vector_log(1 - w[i]) : HUGE_VAL;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double far = (c[i] - q[i] * vector_log(q[i])) / (1 - q[i]);
        far -= q[i] / (1 + far * (1 + far * (0.5 + far * (1.0 / 6)))); /* about q·exp(−w) */
        w[i] = w[i] < far ? w[i] : far;
    }
}

/* 1 − u at w. Past the cut-off it is lost in rounding anyway. */
FOR_EACH_PROCESSOR static void find_left(const double *restrict q, const double *restrict w,
                                         double *restrict left, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        left[i] = (1 - q[i]) * vector_exp(w[i] < 50 ? -w[i] : -50);
}

/* Newton's step, and the ratio of kl's second derivative to its first. */
typedef struct {
    double step[KL_BATCH], bend[KL_BATCH];
} Steps;

FOR_EACH_PROCESSOR static void find_steps(const double *restrict q, const double *restrict c,
                                          const double *restrict w, Steps *restrict steps,
                                          size_t count) {
    double left[KL_BATCH], log_ratio[KL_BATCH];
    find_left(q, w, left, count);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        log_ratio[i] = vector_log((1 - left[i]) / q[i]);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double u = 1 - left[i], inverse = 1 / (u * (u - q[i]));
        /* Taking 4e-15 off covers the rounding of kl, and can only raise u. */
        steps->step[i] = ((1 - q[i]) * w[i] - q[i] * log_ratio[i] - c[i] - 4e-15) * u * u * inverse;
        steps->bend[i] = q[i] * left[i] * inverse;
    }
}

/* Halley's step comes close, and Newton's ends above the root. */
FOR_EACH_PROCESSOR static void approach(const double *restrict q, const double *restrict c,
                                        double *restrict u, size_t count) {
    double w[KL_BATCH], left[KL_BATCH];
    w[0] = 0; /* GCC cannot tell that an empty batch reads none of it */
    Steps steps;
    estimate(q, c, w, count);
    find_steps(q, c, w, &steps, count);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        w[i] -= steps.step[i] / (1 - steps.step[i] * steps.bend[i] / 2);
    find_steps(q, c, w, &steps, count);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        w[i] = w[i] > 0 ? w[i] - steps.step[i] : (double)NAN;
    find_left(q, w, left, count);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double step = steps.step[i], limit = 1 - left[i] + 4e-16;
        int settled = (q[i] > 0) & (q[i] < 1) & (c[i] > 1e-8) & (w[i] > 0) &
                      ((fabs(step) < 0.1) | ((w[i] > 30) & (w[i] + step > 30))) &
                      (step * step * steps.bend[i] / 2 * left[i] < KL_MOST_EXCESS);
        double capped = limit < 1 ? limit : 1;
        u[i] = settled ? capped : -1;
    }
}

void kl_by_newton(const double *q, const double *c, double *u, size_t count) {
    assert(count <= KL_BATCH);
    approach(q, c, u, count);
}
