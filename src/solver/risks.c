#include "safemap/solver/risks.h"

#include "safemap/base/large_arrays.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>

enum { NO_STEP = -1 };

static Risks new_table(int horizon, int living, Keeping keeping) {
    assert(horizon > 0 && living > 0);
    size_t columns = keeping == KEEP_ALL ? (size_t)horizon + 1 : LEAN_COLUMNS;
    return (Risks){.horizon = horizon,
                   .living = living,
                   .solved_from = horizon,
                   .known_from = horizon,
                   .values = large_array_new_lazily(columns * ((size_t)living + 2), sizeof(double)),
                   .no_data = large_array_new_lazily(columns * (size_t)living, sizeof(bool)),
                   .worst = NEW(double, horizon),
                   .stamps = NEW(unsigned, horizon),
                   .keeping = keeping,
                   .zero_at_end = true,
                   .picks = NEW(int, living)};
}

static void set_terminals(Risks *risks, int step) {
    risks_column(risks, step)[risks->living] = 1;
    risks_column(risks, step)[risks->living + 1] = 0;
}

static void reset_lean(Risks *risks, Excerpt excerpt) {
    excerpt_free(&risks->lean.excerpt);
    risks->lean.excerpt = excerpt;
    risks->lean.steps[0] = risks->lean.worst_step = risks->horizon;
    for (int place = 1; place < LEAN_COLUMNS; place++)
        risks->lean.steps[place] = NO_STEP;
    risks->lean.worst = 0;
}

/* A key can ask for several solves at once, so what is still zero is not written again. */
static void reset_end(Risks *risks, const Settings *settings) {
    double *column = risks_column(risks, risks->horizon);
    if (!risks->zero_at_end || settings->unsafe_at_horizon)
        for (int slot = 0; slot < risks->living; slot++)
            column[slot] = settings->unsafe_at_horizon;
    risks->zero_at_end = !settings->unsafe_at_horizon && !settings->unbounded;
    set_terminals(risks, risks->horizon);
}

void risks_reset(Risks *risks, const Problem *problem, Keeping keeping) {
    int horizon = problem->settings.horizon, living = model_living_count(problem->model);
    Excerpt excerpt = {0};
    if (keeping == KEEP_EXCERPT && !excerpt_plan(&excerpt, problem))
        keeping = KEEP_ALL;
    if (!risks->values || risks->horizon != horizon || risks->living != living ||
        risks->keeping != keeping) {
        risks_free(risks);
        *risks = new_table(horizon, living, keeping);
    }
    risks->solved_from = horizon;
    risks->gap = 0;
    risks->backed = NULL;
    risks->start = NAN;
    if (problem->settings.unbounded)
        memset(risks->picks, 0, (size_t)living * sizeof(int));
    reset_lean(risks, excerpt);
    reset_end(risks, &problem->settings);
    if (keeping == KEEP_EXCERPT)
        excerpt_record(&risks->lean.excerpt, horizon, risks_column(risks, horizon));
}

/* LEAN_COLUMNS if no column holds the step. */
static int find_place(const Risks *risks, int step) {
    int place = 0;
    while (place < LEAN_COLUMNS && risks->lean.steps[place] != step)
        place++;
    return place;
}

int risks_lean_place(const Risks *risks, int step) {
    int place = find_place(risks, step);
    assert(place < LEAN_COLUMNS);
    return place;
}

static bool is_needed(const Risks *risks, int step) {
    return step == risks->horizon || step == risks->solved_from || step == risks->lean.worst_step ||
           step == risks->lean.worst_step + 1;
}

void risks_open_step(Risks *risks, int step) {
    assert(step == risks->solved_from - 1);
    if (risks->keeping == KEEP_ALL || find_place(risks, step) < LEAN_COLUMNS)
        return;
    int place = 0;
    while (place + 1 < LEAN_COLUMNS && is_needed(risks, risks->lean.steps[place]))
        place++;
    assert(!is_needed(risks, risks->lean.steps[place]));
    risks->lean.steps[place] = step;
}

/* The step that risks_worst_cell finds is the last one solved that comes near the highest so far.
 */
static void finish_lean(Risks *risks, int step, double worst) {
    risks->lean.worst = fmax(risks->lean.worst, worst);
    if (worst >= risks->lean.worst - RISK_TOLERANCE)
        risks->lean.worst_step = step;
    if (risks->keeping == KEEP_EXCERPT)
        excerpt_record(&risks->lean.excerpt, step, risks_column(risks, step));
}

void risks_finish_step(Risks *risks, int step, double worst) {
    static atomic_uint clock;
    assert(step >= 0 && step == risks->solved_from - 1);
    assert(worst >= 0 && worst <= 1);
    set_terminals(risks, step);
    if (risks->keeping != KEEP_ALL)
        finish_lean(risks, step, worst);
    risks->worst[step] = worst;
    risks->stamps[step] = ++clock;
    risks->solved_from = step;
    risks->known_from = MIN(risks->known_from, step);
}

/* In four lanes, which do not wait for each other. Clang will not vectorise a single maximum. */
double greatest_risk(const double *risks, int count) {
    enum { LANES = 4 };
    double lanes[LANES] = {0};
    int at = 0;
    for (; at + LANES <= count; at += LANES)
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = MAX(lanes[lane], risks[at + lane]);
    for (; at < count; at++)
        lanes[0] = MAX(lanes[0], risks[at]);
    return MAX(MAX(lanes[0], lanes[1]), MAX(lanes[2], lanes[3]));
}

void risks_finish_all(Risks *risks, bool repeats_step) {
    for (risks->solved_from = risks->horizon; risks->solved_from > 0;) {
        const double *column = risks_column(risks, risks->solved_from - 1);
        risks_finish_step(risks, risks->solved_from - 1, greatest_risk(column, risks->living));
    }
    if (repeats_step)
        memcpy(risks_column(risks, 1), risks_column(risks, 0),
               (size_t)risks->living * sizeof(double));
}

/* Those of the items from `first` to before `end` that there are. */
static void copy_items(void *to, const void *from, size_t size, size_t count, size_t first,
                       size_t end) {
    if (first < count)
        memcpy((char *)to + first * size, (const char *)from + first * size,
               (MIN(end, count) - first) * size);
}

bool risks_copy_more(Risks *copy, const Risks *risks, size_t *copied, size_t most) {
    assert(risks_solved(risks) && risks->keeping == KEEP_ALL);
    size_t steps = (size_t)risks->horizon, living = (size_t)risks->living,
           values = (steps + 1) * (living + 2), first = *copied;
    if (!first)
        *copy = new_table(risks->horizon, risks->living, KEEP_ALL);
    size_t end = *copied = first + MIN(most, values - first);
    copy_items(copy->values, risks->values, sizeof(double), values, first, end);
    copy_items(copy->no_data, risks->no_data, sizeof(bool), steps * living, first, end);
    copy_items(copy->picks, risks->picks, sizeof(int), living, first, end);
    copy_items(copy->worst, risks->worst, sizeof(double), steps, first, end);
    copy_items(copy->stamps, risks->stamps, sizeof(unsigned), steps, first, end);
    if (end < values)
        return false;
    copy->solved_from = copy->known_from = 0;
    copy->zero_at_end = risks->zero_at_end;
    copy->gap = risks->gap;
    copy->start = risks->start;
    return true;
}

void risks_copy(Risks *copy, const Risks *risks) {
    risks_copy_more(copy, risks, &(size_t){0}, SIZE_MAX);
}

void risks_free(Risks *risks) {
    free(risks->values);
    free(risks->no_data);
    free(risks->picks);
    free(risks->worst);
    free(risks->stamps);
    excerpt_free(&risks->lean.excerpt);
    *risks = (Risks){0};
}

double risks_worst(const Risks *risks) {
    double worst = 0;
    for (int step = 0; step < risks->horizon; step++)
        worst = fmax(worst, risks->worst[step]);
    return worst;
}

Cell risks_worst_cell(const Risks *risks) {
    double bar = risks_worst(risks) - RISK_TOLERANCE;
    Cell cell = {0, 0};
    while (cell.step + 1 < risks->horizon && risks->worst[cell.step] < bar)
        cell.step++;
    while (cell.slot + 1 < risks->living && risks_at(risks, cell) < bar)
        cell.slot++;
    return cell;
}
