#include "safemap/solver/step.h"

#include <math.h>

/* u for a set that holds `low` of the row's weight, and `high` of its upper limits. */
static double limit_of(const Problem *problem, const Row *row, double low, double high) {
    if (!row)
        return 1;
    if (row->interval)
        return fmin(high, 1 - (row->total - low));
    return sampling_limit(&problem->sampling, low / row->total, row->total);
}

static int order_entries(const void *a, const void *b) {
    const StepEntry *left = a, *right = b;
    if (left->value != right->value)
        return COMPARE(right->value, left->value);
    if (left->unsafe != right->unsafe)
        return COMPARE(right->unsafe, left->unsafe);
    return left->state != right->state ? COMPARE(left->state, right->state)
                                       : COMPARE(left->part, right->part);
}

static void gather_entries(Step *step, const Problem *problem, const double *next) {
    const Model *model = problem->model;
    step->entries.count = 0;
    for (int part = 0; part < (int)step->parts.count; part++) {
        const Row *row = step->parts.items[part].row;
        for (int i = 0; row && i < row->length; i++) {
            Share share = row_share(problem->rows, row, i);
            ARRAY_PUSH(step->entries,
                       (StepEntry){share.target, part, model_is_unsafe(model, share.target),
                                   next[model->slots[share.target]], share.low, share.high});
        }
    }
    ARRAY_SORT(step->entries, order_entries);
}

/* What each part has passed so far, going down the successors. */
enum { LOW, HIGH, LIMIT, SUMS };

/* Returns Σ π·u for the empty set. */
static double start_sums(Step *step, const Problem *problem) {
    double level = 0;
    step->sums.count = 0;
    step->unknown = 0;
    ARRAY_EACH (part, step->parts) {
        const Row *row = part->row;
        double limit = limit_of(problem, row, 0, 0);
        for (int i = 0; i < SUMS; i++)
            ARRAY_PUSH(step->sums, i == LIMIT ? limit : 0);
        level += part->weight * limit;
        step->unknown += row ? 0 : part->weight;
    }
    step->margin = fmax(0, level - step->unknown);
    return level;
}

void step_evaluate(Step *step, const Problem *problem, const double *next) {
    gather_entries(step, problem, next);
    double level = problem->settings.delta + start_sums(step, problem), placed = fmin(1, level);
    bool fails = step->entries.count && step->entries.items[0].unsafe;
    step->successors.count = 0;
    ARRAY_PUSH(step->successors,
               (Successor){fails ? step->entries.items[0].state : problem->model->unsafe.items[0],
                           true, 1, 0, placed});
    for (size_t i = 0; i < step->entries.count; i++) {
        const StepEntry *entry = &step->entries.items[i];
        const Part *part = &step->parts.items[entry->part];
        double *sums = step->sums.items + (size_t)entry->part * SUMS;
        sums[LOW] += entry->low;
        sums[HIGH] += entry->high;
        double limit = limit_of(problem, part->row, sums[LOW], sums[HIGH]);
        level += part->weight * (limit - sums[LIMIT]);
        sums[LIMIT] = limit;

        if (ARRAY_LAST(step->successors).state != entry->state)
            ARRAY_PUSH(step->successors,
                       (Successor){entry->state, entry->unsafe, entry->value, 0, 0});
        Successor *successor = &ARRAY_LAST(step->successors);
        double reached = i + 1 == step->entries.count ? 1 : CLAMP(level, placed, 1);
        successor->worst += reached - placed;
        successor->seen += part->weight * row_central_mass(part->row, entry->low, entry->high);
        placed = reached;
    }
    step->risk = 1 - placed; /* 0, unless rounding left the weights of actions without data short */
    ARRAY_EACH (successor, step->successors)
        step->risk += successor->worst * successor->value;
    step->risk = fmin(step->risk, 1);
}

double step_try(Step *step, const Problem *problem, const Risks *risks, Cell cell, Part part) {
    step->parts.count = 0;
    ARRAY_PUSH(step->parts, part);
    step_evaluate(step, problem, risks_column(risks, cell.step + 1));
    return step->risk;
}

void step_choose(Step *step, const Problem *problem, const Risks *risks, Cell cell) {
    if (!problem_parts(problem, cell, &step->parts) || step->parts.count == 1)
        return;
    Parts alternatives = step->parts;
    step->parts = step->alternatives;
    step->alternatives = alternatives;
    Part best = {NO_ACTION, 1, NULL};
    double least = INFINITY;
    ARRAY_EACH (part, step->alternatives) {
        double risk = step_try(step, problem, risks, cell, *part);
        if (risk < least * (1 - 1e-14)) { /* rounding must not break a tie */
            least = risk;
            best = *part;
        }
    }
    step->parts.count = 0;
    ARRAY_PUSH(step->parts, best);
}

void step_run(Step *step, const Problem *problem, const Risks *risks, Cell cell) {
    step_choose(step, problem, risks, cell);
    step_evaluate(step, problem, risks_column(risks, cell.step + 1));
}

static Share share_of(const Problem *problem, const Row *row, int target) {
    if (target >= 0)
        return row_find(problem->rows, row, target);
    Share total = {target, 0, 0};
    for (int i = 0; i < row->length; i++) {
        Share share = row_share(problem->rows, row, i);
        if (state_class(problem->model, share.target) == target) {
            total.low += share.low;
            total.high += share.high;
        }
    }
    return total;
}

Successor step_class_total(const Step *step, const Model *model, int class) {
    Successor total = {class, class == ALL_UNSAFE, 0, 0, 0};
    ARRAY_EACH (successor, step->successors)
        if (state_class(model, successor->state) == class) {
            total.seen += successor->seen;
            total.worst += successor->worst;
            total.value += successor->worst * successor->value;
        }
    total.value = total.worst > 0 ? total.value / total.worst : 0;
    return total;
}

Share step_interval(const Step *step, const Problem *problem, int target) {
    double most = problem->settings.delta, most_elsewhere = most;
    ARRAY_EACH (part, step->parts) {
        const Row *row = part->row;
        Share own = row ? share_of(problem, row, target) : (Share){0};
        Share others =
            row ? (Share){0, row->total - own.low, row->total + row->slack - own.high} : own;
        most += part->weight * limit_of(problem, part->row, own.low, own.high);
        most_elsewhere += part->weight * limit_of(problem, part->row, others.low, others.high);
    }
    return (Share){target, fmax(0, 1 - most_elsewhere), fmin(1, most)};
}

void step_free(Step *step) {
    ARRAY_FREE(step->parts);
    ARRAY_FREE(step->successors);
    ARRAY_FREE(step->entries);
    ARRAY_FREE(step->sums);
    ARRAY_FREE(step->alternatives);
}
