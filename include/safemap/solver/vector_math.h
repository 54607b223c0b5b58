/* ln and exp in operations that a compiler can vectorise, each good to about 1e-15. */
#ifndef SAFEMAP_SOLVER_VECTOR_MATH_H
#define SAFEMAP_SOLVER_VECTOR_MATH_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* The choice is made as the program loads, which is too early for ThreadSanitizer. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

static inline uint64_t bits_of(double x) {
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof x);
    return bits;
}

static inline double from_bits(uint64_t bits) {
    double x = 0;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For x > 0: x = 2^e · m with m near 1, and ln m = 2 atanh((m−1)/(m+1)) by its series. */
static inline double vector_log(double x) {
    uint64_t biased = (bits_of(x) + bits_of(1) - bits_of(M_SQRT1_2)) >> 52;
    double m = from_bits(bits_of(x) - (biased << 52) + bits_of(1)),
           e = from_bits(biased | bits_of(0x1p52)) - (0x1p52 + 1023);
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double low = (2 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7));
    double high = (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15)) + z4 * (2.0 / 17);
    return e * M_LN2 + s * (low + z4 * high);
}

/* For |x| < 700: x = n·ln 2 + r with r near 0, and exp r by its series. */
static inline double vector_exp(double x) {
    double shifted = x * M_LOG2E + 0x1.8p52; /* has n in its last bits */
    double r = x - (shifted - 0x1.8p52) * M_LN2, r2 = r * r, r4 = r2 * r2;
    double first = r + r2 * (1.0 / 2 + r * (1.0 / 6)),
           second = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040)),
           third = (1.0 / 40320 + r * (1.0 / 362880)) +
                   r2 * (1.0 / 3628800 + r * (1.0 / 39916800)) + r4 * (1.0 / 479001600);
    return (1 + (first + r4 * (second + r4 * third))) *
           from_bits((bits_of(shifted) << 52) + bits_of(1));
}

#endif
