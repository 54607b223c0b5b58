#include "safemap/analysis/advice.h"

#include "safemap/solver/start.h"

#include <assert.h>

enum { PAIRS_BETWEEN_LOOKS = 4096 };

static const double WORTH_TELLING = 1e-9;

static double risk_of_interest(const Advice *advice, const Problem *problem, const Risks *risks) {
    return problem->model->start.count ? risks_from_start(risks, problem)
                                       : risks_at(risks, advice->origin);
}

void advice_start(Advice *advice, const System *system, const Problem *problem,
                  const Risks *risks) {
    assert(risks_solved(risks));
    advice->system = system;
    advice->origin = risks_worst_cell(risks);
    advice->risk = risk_of_interest(advice, problem, risks);
    advice->edits.count = advice->whole_state.count = advice->one_cell.count = advice->checked = 0;
    advice->ranked = 0;
    advice->solving = false;
    key_index_clear(&advice->pairs);
    flow_start(&advice->flow, problem, risks, system->model.start.count ? NULL : &advice->origin,
               true);
}

static void score_cell(Advice *advice) {
    const Flow *flow = &advice->flow;
    problem_available(flow->problem, flow->cell, &advice->available);
    for (size_t i = 0; advice->available.count > 1 && i < advice->available.count; i++) {
        Part part = advice->available.items[i];
        double gain = flow->mass * (flow->backup.risk - backup_try(&advice->trial, flow->problem,
                                                                   flow->risks, flow->cell, part));
        size_t at = key_index_add(&advice->pairs, (Key){{flow->cell.slot, part.action}});
        if (at == advice->whole_state.count) {
            Edit fresh = {flow->cell.slot, part.action, ALL_STEPS, 0, NAN};
            ARRAY_PUSH(advice->whole_state, fresh);
            ARRAY_PUSH(advice->one_cell, fresh);
        }
        advice->whole_state.items[at].gain += gain;
        if (!flow->problem->settings.unbounded && gain > advice->one_cell.items[at].gain)
            advice->one_cell.items[at] =
                (Edit){flow->cell.slot, part.action, {flow->cell.step, flow->cell.step}, gain, NAN};
    }
}

static int order_by_gain(const void *a, const void *b) {
    const Edit *left = a, *right = b;
    return left->gain != right->gain ? COMPARE(right->gain, left->gain)
                                     : COMPARE(left->slot, right->slot);
}

/* Keeps the best edit of each state, and the best few of those. */
static void shortlist(Advice *advice, Edit edit) {
    if (edit.gain < WORTH_TELLING)
        return;
    size_t at = 0;
    while (at < advice->edits.count && advice->edits.items[at].slot != edit.slot)
        at++;
    at = MIN(at, MOST_ADVICE - 1); /* a full list gives up its last */
    if (at == advice->edits.count)
        ARRAY_PUSH(advice->edits, edit);
    else if (edit.gain > advice->edits.items[at].gain * (1 + 1e-9))
        advice->edits.items[at] = edit;
    else
        return;
    ARRAY_SORT(advice->edits, order_by_gain);
}

static bool begin_check(Advice *advice, const Edit *edit) {
    const Problem *present = advice->flow.problem;
    Entry sure = {edit->action, 1, 1};
    Problem problem;
    Error unavailable;
    rules_free(&advice->policy);
    timetable_free(&advice->timetable);
    rules_copy(&advice->policy, present->policy);
    rules_assign(&advice->policy,
                 (Assignment){edit->slot, edit->steps, NO_ACTION,
                              row_store_add(&advice->policy.store, &(Entries){&sure, 1, 1})});
    if (!problem_init(&problem, &advice->timetable, advice->system, &advice->policy,
                      present->settings, &unavailable))
        return false;
    advice->solver.only = problem.model->start.count ? &REPLAYED_START : &advice->origin;
    advice->solver.keeping = problem.model->start.count ? KEEP_VERDICT : KEEP_ALL;
    advice->solver.drops_rows = true;
    solver_start(&advice->solver, &problem, false);
    return true;
}

static void keep_helpful(Advice *advice) {
    size_t kept = 0;
    ARRAY_EACH (edit, advice->edits) {
        edit->gain = advice->risk - edit->risk;
        if (edit->gain > WORTH_TELLING)
            advice->edits.items[kept++] = *edit;
    }
    advice->checked = advice->edits.count = kept;
    ARRAY_SORT(advice->edits, order_by_gain);
}

bool advice_run(Advice *advice, Deadline deadline) {
    while (flow_advance(&advice->flow, deadline))
        score_cell(advice);
    if (!advice->flow.done)
        return false;
    while (advice->ranked < advice->whole_state.count) {
        shortlist(advice, advice->whole_state.items[advice->ranked]);
        shortlist(advice, advice->one_cell.items[advice->ranked]);
        if (++advice->ranked % PAIRS_BETWEEN_LOOKS == 0 && deadline_passed(deadline))
            return false;
    }
    for (; advice->checked < advice->edits.count; advice->checked++) {
        Edit *edit = &advice->edits.items[advice->checked];
        if (!advice->solving && !begin_check(advice, edit))
            continue;
        advice->solving = !solver_run(&advice->solver, deadline);
        if (advice->solving)
            return false;
        edit->risk = risk_of_interest(advice, &advice->solver.problem, &advice->solver.risks);
    }
    keep_helpful(advice);
    return true;
}

void advice_free(Advice *advice) {
    ARRAY_FREE(advice->edits);
    ARRAY_FREE(advice->whole_state);
    ARRAY_FREE(advice->one_cell);
    ARRAY_FREE(advice->available);
    flow_free(&advice->flow);
    backup_free(&advice->trial);
    key_index_free(&advice->pairs);
    rules_free(&advice->policy);
    timetable_free(&advice->timetable);
    solver_free(&advice->solver);
}
