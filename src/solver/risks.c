#include "safemap/solver/risks.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>

static size_t value_count(const Risks *risks) {
    return ((size_t)risks->horizon + 1) * ((size_t)risks->living + 2);
}

static void set_terminals(Risks *risks, int step) {
    risks_column(risks, step)[risks->living] = 1;
    risks_column(risks, step)[risks->living + 1] = 0;
}

void risks_reset(Risks *risks, const Problem *problem) {
    int horizon = problem->settings.horizon, living = model_living_count(problem->model);
    assert(horizon > 0 && living > 0);
    if (!risks->values || risks->horizon != horizon || risks->living != living) {
        risks_free(risks);
        *risks = (Risks){.horizon = horizon, .living = living, .known_from = horizon};
        risks->values = NEW(double, value_count(risks));
        risks->no_data = NEW(bool, (size_t)horizon *(size_t)living);
        risks->picks = NEW(int, living);
        risks->worst = NEW(double, horizon);
        risks->stamps = NEW(unsigned, horizon);
    }
    risks->solved_from = horizon;
    risks->gap = 0;
    risks->backed = NULL;
    risks->start = NAN;
    memset(risks->picks, 0, (size_t)living * sizeof(int));
    for (int slot = 0; slot < living; slot++)
        risks_column(risks, horizon)[slot] = problem->settings.unsafe_at_horizon;
    set_terminals(risks, horizon);
}

void risks_finish_step(Risks *risks, int step, double worst) {
    static atomic_uint clock;
    assert(step >= 0 && step == risks->solved_from - 1);
    assert(worst >= 0 && worst <= 1);
    set_terminals(risks, step);
    risks->worst[step] = worst;
    risks->stamps[step] = ++clock;
    risks->solved_from = step;
    risks->known_from = MIN(risks->known_from, step);
}

void risks_finish_all(Risks *risks, bool repeats_step) {
    for (risks->solved_from = risks->horizon; risks->solved_from > 0;) {
        const double *column = risks_column(risks, risks->solved_from - 1);
        double worst = 0;
        for (int slot = 0; slot < risks->living; slot++)
            worst = MAX(worst, column[slot]);
        risks_finish_step(risks, risks->solved_from - 1, worst);
    }
    if (repeats_step)
        memcpy(risks_column(risks, 1), risks_column(risks, 0),
               (size_t)risks->living * sizeof(double));
}

void risks_copy(Risks *copy, const Risks *risks) {
    size_t steps = (size_t)risks->horizon;
    *copy = *risks;
    copy->backed = NULL;
    copy->values = memory_copy(risks->values, value_count(risks), sizeof(double));
    copy->no_data = memory_copy(risks->no_data, steps * (size_t)risks->living, sizeof(bool));
    copy->picks = memory_copy(risks->picks, (size_t)risks->living, sizeof(int));
    copy->worst = memory_copy(risks->worst, steps, sizeof(double));
    copy->stamps = memory_copy(risks->stamps, steps, sizeof(unsigned));
}

void risks_free(Risks *risks) {
    free(risks->values);
    free(risks->no_data);
    free(risks->picks);
    free(risks->worst);
    free(risks->stamps);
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
