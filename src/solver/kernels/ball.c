/* The kernel over a ball. With θ = 1 − λ the paper's dual is

       (1 − θ)·r + Σ p(y) · max(v(y), θ),   least where   p(v < θ) ≤ r < p(v ≤ θ).

   θ is the value of one successor, the pivot, which seldom changes from one step or one δ to the
   next. So each row keeps its pivot, and one pass both sums the dual and checks it. */
#include "safemap/solver/kernel.h"

#include <assert.h>
#include <math.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { BALL_LANES = 4 }; /* rows are padded to a multiple of this */

typedef struct {
    int length;
    int pivot;     /* a slot */
    double margin; /* the radius less δ */
} BallRow;

/* Mixed rows, one after another. A zeroed set is empty. */
typedef struct {
    ARRAY(BallRow) rows;
    Ints slots;
    Doubles masses;
} BallRows;

/* Working memory, for one thread. */
typedef struct {
    BallRows added;
    int *positions; /* a zero for every slot, between rows */
    int slot_count;
} BallScratch;

static bool portable_only;

void ball_kernel_use_portable(bool portable) {
    portable_only = portable;
}

static inline void add_mass(BallRows *rows, int *positions, int slot, double mass) {
    if (!positions[slot]) {
        rows->slots.items[rows->slots.count++] = slot;
        rows->masses.items[rows->masses.count++] = 0;
        positions[slot] = (int)rows->slots.count;
    }
    rows->masses.items[positions[slot] - 1] += mass;
}

static void mix_parts(BallRows *rows, int *positions, const Problem *problem, const Part *parts,
                      size_t count) {
    size_t first = rows->slots.count, most = first + BALL_LANES + count;
    for (size_t i = 0; i < count; i++)
        most += parts[i].row ? (size_t)parts[i].row->length : 0;
    ARRAY_RESERVE(rows->slots, most);
    ARRAY_RESERVE(rows->masses, most);
    for (const Part *part = parts; part < parts + count; part++) {
        const SparseRow *row = part->row;
        if (!row) {
            add_mass(rows, positions, problem_worst_slot(problem), part->weight);
            continue;
        }
        double scale = part->weight / row->total;
        for (int i = 0; i < row->length; i++) {
            Entry entry = row_entry(problem->rows, row, i);
            add_mass(rows, positions, problem->model->slots[entry.target], scale * entry.low);
        }
    }
    for (size_t at = first; at < rows->slots.count; at++)
        positions[rows->slots.items[at]] = 0;
    for (int last = ARRAY_LAST(rows->slots); rows->slots.count % BALL_LANES;) {
        rows->slots.items[rows->slots.count++] = last;
        rows->masses.items[rows->masses.count++] = 0;
    }
}

/* A row whose margin covers all of the mass has the value 1 at every δ, and needs no entries. */
static void add_row(void *state, const Problem *problem, const Part *parts, size_t count,
                    void *memory) {
    BallScratch *scratch = memory;
    BallRows *rows = &scratch->added;
    BallRow row = {0};
    (void)state;
    if (scratch->slot_count < problem_slot_count(problem)) {
        free(scratch->positions);
        scratch->slot_count = problem_slot_count(problem);
        scratch->positions = NEW(int, scratch->slot_count);
    }
    for (const Part *part = parts; part < parts + count; part++)
        if (part->row)
            row.margin += part->weight * sampling_limit(&problem->sampling, 0, part->row->total);
    if (row.margin < 1) {
        size_t first = rows->slots.count;
        mix_parts(rows, scratch->positions, problem, parts, count);
        row.length = (int)(rows->slots.count - first);
        row.pivot = ARRAY_LAST(rows->slots);
    }
    ARRAY_PUSH(rows->rows, row);
}

static void keep_rows(void *state, const Problem *problem, void *memory) {
    BallRows *rows = state, *added = &((BallScratch *)memory)->added;
    (void)problem;
    assert(problem_is_ball(problem));
    ARRAY_TAKE(rows->rows, added->rows);
    ARRAY_TAKE(rows->slots, added->slots);
    ARRAY_TAKE(rows->masses, added->masses);
}

typedef struct {
    const int *slots;
    const double *masses;
    int length;
} PackedEntries;

typedef struct {
    double expectation;  /* of max(v, θ) */
    double below, up_to; /* p(v < θ), p(v ≤ θ) */
} Pass;

/* Both passes add in the same order, four sums side by side, so they agree to the last bit. */
static inline Pass portable_pass(PackedEntries row, const double *next, double theta) {
    Pass lane[BALL_LANES] = {{0}};
    for (int at = 0; at < row.length; at += BALL_LANES)
        for (int i = 0; i < BALL_LANES; i++) {
            double value = next[row.slots[at + i]], mass = row.masses[at + i];
            lane[i].expectation += mass * (value > theta ? value : theta);
            lane[i].below += mass * (value < theta);
            lane[i].up_to += mass * (value <= theta);
        }
    return (Pass){(lane[0].expectation + lane[1].expectation) +
                      (lane[2].expectation + lane[3].expectation),
                  (lane[0].below + lane[1].below) + (lane[2].below + lane[3].below),
                  (lane[0].up_to + lane[1].up_to) + (lane[2].up_to + lane[3].up_to)};
}

/* The successor whose value is next above θ (direction 1) or below it (−1); −1 if none is. */
static inline int neighbour(PackedEntries row, const double *next, double theta, double direction) {
    double nearest = INFINITY;
    int slot = -1;
    for (int at = 0; at < row.length; at++) {
        double value = direction * next[row.slots[at]];
        value = value > direction * theta ? value : INFINITY;
        slot = value < nearest ? row.slots[at] : slot;
        nearest = value < nearest ? value : nearest;
    }
    return slot;
}

/* Some successor whose value lies strictly between the limits; −1 if none does. */
static int any_between(PackedEntries row, const double *next, double low, double high,
                       unsigned attempt) {
    int start = (int)(attempt * 2654435761U % (unsigned)row.length);
    for (int i = 0; i < row.length; i++) {
        int slot = row.slots[start + i < row.length ? start + i : start + i - row.length];
        if (next[slot] > low && next[slot] < high)
            return slot;
    }
    return -1;
}

typedef Pass (*PassFunction)(PackedEntries, const double *, double);

/* The pivot has usually moved a place or two; failing that, a quickselect finds it. */
static inline __attribute__((always_inline)) double search_pivot(BallRow *row,
                                                                 PackedEntries entries,
                                                                 const double *next, double radius,
                                                                 Pass pass, PassFunction run_pass) {
    enum { NEIGHBOURS_TRIED = 4 };
    double theta = next[row->pivot], low = -1, high = 2;
    for (unsigned attempt = 0; pass.below > radius || pass.up_to <= radius; attempt++) {
        bool rise = pass.up_to <= radius;
        if (rise)
            low = theta;
        else
            high = theta;
        int pivot = attempt < NEIGHBOURS_TRIED ? neighbour(entries, next, theta, rise ? 1 : -1)
                                               : any_between(entries, next, low, high, attempt);
        if (pivot < 0)
            return 1; /* the radius covers all of the mass */
        row->pivot = pivot;
        theta = next[pivot];
        pass = run_pass(entries, next, theta);
    }
    return theta >= 1 ? 1 : (1 - theta) * radius + pass.expectation;
}

/* Without a radius θ is the least value, so the dual is the plain expectation, and no pivot is
   needed. Only a row whose successors all have the value 1 is made exactly 1. */
static inline __attribute__((always_inline)) double
expect(PackedEntries entries, const double *next, PassFunction run_pass) {
    const double near_one = 0.99;
    double expectation = run_pass(entries, next, 0).expectation;
    return expectation > near_one && run_pass(entries, next, 1).below == 0 ? 1 : expectation;
}

static inline __attribute__((always_inline)) void
step_rows(BallRows *rows, const double *next, double delta, double *risks, PassFunction run_pass) {
    PackedEntries entries = {rows->slots.items, rows->masses.items, 0};
    BallRow *end = rows->rows.items + rows->rows.count;
    for (BallRow *row = rows->rows.items; row < end; row++) {
        double radius = delta + row->margin, risk = 1;
        entries.length = row->length;
        if (radius == 0)
            risk = expect(entries, next, run_pass);
        else if (radius < 1)
            risk = search_pivot(row, entries, next, radius,
                                run_pass(entries, next, next[row->pivot]), run_pass);
        *risks++ = risk < 1 ? risk : 1;
        entries.slots += entries.length;
        entries.masses += entries.length;
    }
}

#ifdef __x86_64__
#define AVX2 __attribute__((target("avx2")))

enum { ENTRIES_AHEAD = 256 };

/* A large model's entries come from memory at every step, and the processor's own guess at what is
   next starts afresh with each block. The address may lie past the array; it is never read. */
static inline void fetch_ahead(const void *place, size_t bytes) {
    __builtin_prefetch(
        (const void *)((uintptr_t)place + bytes)); // NOLINT(performance-no-int-to-ptr)
}

AVX2 static inline Pass vector_pass(PackedEntries row, const double *next, double theta) {
    __m256d thetas = _mm256_set1_pd(theta), expectation = _mm256_setzero_pd(), below = expectation,
            up_to = expectation;
    for (int at = 0; at < row.length; at += BALL_LANES) {
        const int *slot = row.slots + at;
        fetch_ahead(slot, ENTRIES_AHEAD * sizeof *slot);
        fetch_ahead(row.masses + at, ENTRIES_AHEAD * sizeof *row.masses);
        /* Four loads beat the gather instruction on many processors. */
        __m256d value = _mm256_set_pd(next[slot[3]], next[slot[2]], next[slot[1]], next[slot[0]]);
        __m256d mass = _mm256_loadu_pd(row.masses + at);
        expectation += mass * _mm256_max_pd(value, thetas);
        below += _mm256_and_pd(mass, _mm256_cmp_pd(value, thetas, _CMP_LT_OQ));
        up_to += _mm256_and_pd(mass, _mm256_cmp_pd(value, thetas, _CMP_LE_OQ));
    }
    __m256d masses = _mm256_hadd_pd(below, up_to),
            values = _mm256_hadd_pd(expectation, expectation);
    __m128d mass_sums = _mm256_castpd256_pd128(masses) + _mm256_extractf128_pd(masses, 1);
    return (Pass){values[0] + values[2], mass_sums[0], mass_sums[1]};
}

AVX2 static void step_with_vectors(BallRows *rows, const double *next, double delta,
                                   double *risks) {
    step_rows(rows, next, delta, risks, vector_pass);
}
#endif

/* The results depend neither on the pivots kept nor on the processor. */
static void back_up(void *state, const NextColumn *next, double *results, void *scratch) {
    double delta = next->problem->settings.delta;
    (void)scratch;
#ifdef __x86_64__
    if (!portable_only && __builtin_cpu_supports("avx2")) {
        step_with_vectors(state, next->values, delta, results);
        return;
    }
#endif
    step_rows(state, next->values, delta, results, portable_pass);
}

static size_t count_bytes(const void *state) {
    const BallRows *rows = state;
    return ARRAY_BYTES(rows->rows) + ARRAY_BYTES(rows->slots) + ARRAY_BYTES(rows->masses);
}

static void free_rows(void *state) {
    BallRows *rows = state;
    ARRAY_FREE(rows->rows);
    ARRAY_FREE(rows->slots);
    ARRAY_FREE(rows->masses);
}

static void free_scratch(void *memory) {
    BallScratch *scratch = memory;
    free_rows(&scratch->added);
    free(scratch->positions);
}

const Kernel BALL_KERNEL = {
    .rows_size = sizeof(BallRows),
    .scratch_size = sizeof(BallScratch),
    .add = add_row,
    .back_up = back_up,
    .bytes = count_bytes,
    .free_rows = free_rows,
    .free_scratch = free_scratch,
    .finish = keep_rows,
    .is_light = true,
};
