#include "runs.h"

#include "safemap/base/hash.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>

enum { NO_SAMPLE = -1, WORD = 64, MOST_KEPT_OFFERS = 1 << 20, STEPS_BETWEEN_LOOKS = 2048 };

static int checkpoints[CHECKPOINTS];

static void list_checkpoints(void) {
    for (int j = 0; j < CHECKPOINTS; j++)
        checkpoints[j] = (int)ceil(ldexp(exp2(j % 4 / 4.0), j / 4));
}

const int *replay_checkpoints(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, list_checkpoints);
    return checkpoints;
}

static void count_run(RunCounts *counts, Key key, int steps) {
    size_t at = key_index_add(&counts->index, key);
    if (at == counts->runs.count) {
        ARRAY_PUSH(counts->runs, 0);
        ARRAY_PUSH(counts->steps, 0);
    }
    counts->runs.items[at]++;
    counts->steps.items[at] += steps;
}

static void clear_counts(RunCounts *counts) {
    key_index_clear(&counts->index);
    counts->runs.count = counts->steps.count = 0;
}

static void free_counts(RunCounts *counts) {
    key_index_free(&counts->index);
    ARRAY_FREE(counts->runs);
    ARRAY_FREE(counts->steps);
}

/* The first clear bit from `from` on, or at least `end`. */
static int first_clear(const uint64_t *bits, int from, int end) {
    uint64_t clear = ~bits[from / WORD] & (UINT64_MAX << (from % WORD));
    int word = from / WORD;
    while (!clear && (word + 1) * WORD < end)
        clear = ~bits[++word];
    return clear ? word * WORD + __builtin_ctzll(clear) : end;
}

static int first_untaken(const Runner *runner, int from, int end) {
    int word = from / WORD, at = first_clear(runner->taken, from, (word + 1) * WORD);
    if (at < (word + 1) * WORD || at >= end)
        return at;
    word = first_clear(runner->full, word + 1, end / WORD + 1);
    return word * WORD < end ? first_clear(runner->taken, word * WORD, end) : end;
}

/* Takes the offer's first free sample that lies after `position`, and returns where that lies.
   Taking an earlier one would let the choice depend on the future. */
static int take_sample(Runner *runner, Offer offer, int position) {
    const int *positions = runner->problem->counts->order.positions;
    int low = offer.first;
    for (int left = offer.end - offer.first; left > 0;) {
        int half = left / 2;
        bool before = positions[low + half] <= position;
        low = before ? low + half + 1 : low;
        left = before ? left - half - 1 : half;
    }
    int at = low < offer.end ? first_untaken(runner, low, offer.end) : offer.end;
    if (at >= offer.end)
        return NO_SAMPLE;
    int word = at / WORD;
    if (!runner->taken[word])
        ARRAY_PUSH(runner->touched, word);
    runner->taken[word] |= UINT64_C(1) << (at % WORD);
    if (runner->taken[word] == UINT64_MAX)
        runner->full[word / WORD] |= UINT64_C(1) << (word % WORD);
    return positions[at];
}

static Offer offer_of_row(const Problem *problem, int row) {
    const int *starts = problem->counts->order.starts;
    return (Offer){NO_ACTION, starts[row], starts[row + 1]};
}

static void add_menu(Runner *runner, Cell cell) {
    const Problem *problem = runner->problem;
    double up_to = 0;
    problem_parts(problem, cell, &runner->parts);
    ARRAY_EACH (part, runner->parts) {
        Offer offer = {0};
        if (part->row)
            offer = offer_of_row(problem, (int)(part->row - problem->rows->rows.items));
        offer.action = part->action;
        up_to += part->weight;
        if (part->weight > 0) {
            ARRAY_PUSH(runner->offers, offer);
            ARRAY_PUSH(runner->offers_up_to, up_to);
        }
    }
    assert(up_to > 0);
    ARRAY_PUSH(runner->menu_ends, (int)runner->offers.count);
}

/* One of `count` items, given their weights added up in turn. One alone takes no random number. */
static int draw_weighted(const double *up_to, int count, Random *random) {
    int low = 0, high = count - 1;
    double point = low < high ? random_unit(random) * up_to[high] : 0;
    while (low < high) {
        int middle = (low + high) / 2;
        bool before = up_to[middle] < point;
        low = before ? middle + 1 : low;
        high = before ? high : middle;
    }
    return low;
}

static Offer draw_offer(Runner *runner, Cell cell, Random *random) {
    cell.step = runner->phases.items[MIN(cell.step, (int)runner->phases.count - 1)];
    size_t menu = key_index_add(&runner->menus, (Key){{cell.slot, cell.step}});
    if (menu == runner->menu_ends.count)
        add_menu(runner, cell);
    int first = menu ? runner->menu_ends.items[menu - 1] : 0,
        count = runner->menu_ends.items[menu] - first;
    return runner->offers
        .items[first + draw_weighted(runner->offers_up_to.items + first, count, random)];
}

/* The slot that a run from the start begins in, or UNKNOWN if the logs hold no more. */
static int draw_start(Runner *runner, int *position) {
    const Problem *problem = runner->problem;
    const Model *model = problem->model;
    if (model->start_counts.rows.count) {
        *position = take_sample(runner, offer_of_row(problem, counts_opening_row(problem->counts)),
                                NO_SAMPLE);
        return *position == NO_SAMPLE
                   ? UNKNOWN
                   : timeline_at(problem->counts->order.timeline, (size_t)*position).next;
    }
    int drawn = draw_weighted(runner->start_up_to.items, (int)runner->start_up_to.count,
                              &(Random){hash_word(~(uint64_t)runner->runs)});
    return model->slots[model->start.items[drawn].target];
}

static void record_end(Runner *runner, RunEnd end, int steps) {
    count_run(&runner->ends,
              (Key){{runner->checkpoint, (int)end, runner->plan.keeps_lengths ? steps : 0}}, steps);
    runner->runs++;
}

/* Returns the steps made, or -1 if neither this run nor any later one can begin. */
static int make_run(Runner *runner) {
    const Problem *problem = runner->problem;
    Cell cell = runner->plan.origin;
    Random random = {hash_word((uint64_t)runner->runs)};
    const uint64_t seed = random.state;
    int position = NO_SAMPLE, steps = 0, living = model_living_count(problem->model);
    bool from_start = cells_equal(cell, REPLAYED_START);
    if (from_start && (cell.slot = draw_start(runner, &position)) == UNKNOWN)
        return -1;
    for (; cell.slot < living && steps < runner->plan.most_steps; steps++, cell.step++) {
        Offer offer = draw_offer(runner, cell, &random);
        position = take_sample(runner, offer, position);
        if (position != NO_SAMPLE) {
            cell.slot = timeline_at(problem->counts->order.timeline, (size_t)position).next;
            continue;
        }
        if (!steps && !from_start && random.state == seed) /* it had no choice */
            return -1;
        runner->stillborn += !steps;
        count_run(&runner->shortages,
                  (Key){{problem->counts->by_step ? cell.step : UNKNOWN, cell.slot, offer.action}},
                  0);
        record_end(runner, RUN_STRANDED, steps);
        return steps;
    }
    if (cell.slot < living)
        record_end(runner, RUN_LIVING, steps);
    else
        record_end(runner, cell.slot == living ? RUN_FAILED : RUN_REACHED_GOAL, steps);
    return steps;
}

/* Runs that are not made count as stranded, so stopping is always sound. */
static bool is_worth_going_on(Runner *runner) {
    enum { LEAST_RUNS = 64 };
    const int *sizes = replay_checkpoints();
    if (runner->runs < sizes[runner->checkpoint])
        return true;
    int batch = runner->runs - (runner->checkpoint ? sizes[runner->checkpoint - 1] : 0);
    bool spent = runner->runs >= LEAST_RUNS &&
                 (4 * runner->stillborn >= 3 * batch ||
                  runner->runs > 4 * runner->problem->counts->order.timeline->samples);
    runner->stillborn = 0;
    while (runner->checkpoint < CHECKPOINTS && sizes[runner->checkpoint] <= runner->runs)
        runner->checkpoint++;
    return !spent && runner->checkpoint < CHECKPOINTS;
}

/* A run that was stranded after s steps shows as such only from the horizon s + 1 on. */
static int order_by_horizon(const void *a, const void *b) {
    Bundle left = *(const Bundle *)a, right = *(const Bundle *)b;
    return COMPARE(2 * bundle_length(left) + (left.end == RUN_STRANDED),
                   2 * bundle_length(right) + (right.end == RUN_STRANDED));
}

static void fill_record(const Runner *runner, RunRecord *record) {
    const RunCounts *ends = &runner->ends, *shortages = &runner->shortages;
    *record =
        (RunRecord){NEW(Bundle, ends->runs.count), (int)ends->runs.count, .runs = runner->runs};
    for (size_t at = 0; at < ends->runs.count; at++) {
        const int *key = ends->index.keys.items[at].part;
        record->bundles[at] = (Bundle){(unsigned)ends->runs.items[at] & 0x3ffffffU,
                                       (unsigned)ends->steps.items[at] & 0xfffffffU,
                                       (unsigned)key[0] & 0xffU, (unsigned)key[1] & 3U};
    }
    if (runner->plan.keeps_lengths)
        memory_sort(record->bundles, ends->runs.count, sizeof(Bundle), order_by_horizon);
    for (size_t at = 0; at < shortages->runs.count; at++) {
        const int *key = shortages->index.keys.items[at].part;
        Shortage shortage = {{key[0], key[1]}, key[2], shortages->runs.items[at]};
        record->stranded += shortage.runs;
        for (Shortage *kept = record->shortages; kept < record->shortages + MOST_SHORTAGES; kept++)
            if (shortage.runs > kept->runs) {
                Shortage displaced = *kept;
                *kept = shortage;
                shortage = displaced;
            }
    }
}

static void prepare(Runner *runner, const Problem *problem) {
    size_t words =
        (size_t)problem->counts->order.starts[counts_opening_row(problem->counts) + 1] / WORD + 2;
    runner->taken = NEW(uint64_t, words);
    runner->full = NEW(uint64_t, words / WORD + 2);
    int last_phase = problem_phase_start(problem, problem->settings.horizon - 1);
    for (int step = 0; step <= last_phase; step++)
        ARRAY_PUSH(runner->phases, problem_phase_start(problem, step));
    double up_to = 0;
    ARRAY_EACH (entry, problem->model->start) {
        up_to += entry->low;
        ARRAY_PUSH(runner->start_up_to, up_to);
    }
}

void runner_begin(Runner *runner, const Problem *problem, RunPlan plan) {
    if (!runner->taken)
        prepare(runner, problem);
    runner->problem = problem;
    runner->plan = plan;
    runner->runs = runner->checkpoint = runner->stillborn = 0;
    clear_counts(&runner->ends);
    clear_counts(&runner->shortages);
    ARRAY_EACH (word, runner->touched)
        runner->taken[*word] = runner->full[*word / WORD] = 0;
    runner->touched.count = 0;
    if (runner->offers.count > MOST_KEPT_OFFERS) {
        key_index_clear(&runner->menus);
        runner->offers.count = runner->offers_up_to.count = runner->menu_ends.count = 0;
    }
}

bool runner_run(Runner *runner, RunRecord *record, Deadline deadline) {
    for (int work = 0, steps; (steps = make_run(runner)) >= 0 && is_worth_going_on(runner);) {
        work += steps + 1;
        if (work < STEPS_BETWEEN_LOOKS)
            continue;
        if (deadline_passed(deadline))
            return false;
        work = 0;
    }
    fill_record(runner, record);
    return true;
}

void runner_free(Runner *runner) {
    free_counts(&runner->ends);
    free_counts(&runner->shortages);
    free(runner->taken);
    free(runner->full);
    ARRAY_FREE(runner->touched);
    ARRAY_FREE(runner->phases);
    key_index_free(&runner->menus);
    ARRAY_FREE(runner->menu_ends);
    ARRAY_FREE(runner->offers);
    ARRAY_FREE(runner->offers_up_to);
    ARRAY_FREE(runner->start_up_to);
    ARRAY_FREE(runner->parts);
    *runner = (Runner){0};
}
