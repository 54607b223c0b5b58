#include "safemap/logs/spacing.h"

#include <math.h>
#include <stdio.h>

static void add_many(Spacing *spacing, GapCount gaps) {
    enum { BUCKETS_AN_OCTAVE = 2048 };
    int exponent = 0;
    double mantissa = frexp(gaps.gap, &exponent);
    size_t at =
        key_index_add(&spacing->index, (Key){{(int)(2 * BUCKETS_AN_OCTAVE * mantissa), exponent}});
    if (at == spacing->gaps.count)
        ARRAY_PUSH(spacing->gaps, (GapCount){gaps.gap, 0});
    spacing->gaps.items[at].count += gaps.count;
    spacing->least = spacing->count ? fmin(spacing->least, gaps.gap) : gaps.gap;
    spacing->most = fmax(spacing->most, gaps.gap);
    spacing->count += gaps.count;
    spacing->latest_gap = gaps.gap;
    spacing->latest_at = at;
}

void spacing_add(Spacing *spacing, double gap, MomentKind kind) {
    if (!isfinite(gap) || gap < 0)
        return;
    if (spacing->count && gap == spacing->latest_gap) {
        spacing->gaps.items[spacing->latest_at].count++;
        spacing->count++;
    } else {
        add_many(spacing, (GapCount){gap, 1});
    }
    *(kind == MOMENT_NUMBER ? &spacing->in_numbers : &spacing->in_seconds) = true;
}

static int order_gaps(const void *a, const void *b) {
    return COMPARE(((const GapCount *)a)->gap, ((const GapCount *)b)->gap);
}

double spacing_median(const Spacing *spacing, double least) {
    ARRAY(GapCount) sorted = {0};
    int64_t left = 0;
    ARRAY_EACH (gaps, spacing->gaps)
        if (gaps->gap >= least) {
            ARRAY_PUSH(sorted, *gaps);
            left += gaps->count;
        }
    ARRAY_SORT(sorted, order_gaps);
    double median = NAN;
    for (size_t i = 0; i < sorted.count && left > 0; left -= 2 * sorted.items[i++].count)
        median = sorted.items[i].gap;
    ARRAY_FREE(sorted);
    return median;
}

bool spacing_is_known(const Spacing *spacing) {
    return spacing->in_seconds != spacing->in_numbers;
}

Digits spacing_text(const Spacing *spacing, double gap) {
    Digits digits = duration_text(gap);
    if (!spacing->in_seconds)
        snprintf(digits.text, sizeof digits.text, "%.4g", gap);
    return digits;
}

void spacing_merge(Spacing *spacing, const Spacing *more) {
    ARRAY_EACH (gaps, more->gaps)
        add_many(spacing, *gaps);
    if (more->count) {
        spacing->least = fmin(spacing->least, more->least);
        spacing->most = fmax(spacing->most, more->most);
    }
    spacing->in_seconds = spacing->in_seconds || more->in_seconds;
    spacing->in_numbers = spacing->in_numbers || more->in_numbers;
}

void spacing_free(Spacing *spacing) {
    key_index_free(&spacing->index);
    ARRAY_FREE(spacing->gaps);
    *spacing = (Spacing){0};
}
