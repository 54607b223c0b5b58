#include "safemap/analysis/evidence.h"

#include <math.h>

Evidence *evidence_new(Drift drift) {
    Evidence *evidence = NEW(Evidence, 1);
    evidence->drift = drift;
    return evidence;
}

/* What the model says of a row of the logs. False if it says nothing, or not one thing. */
static bool take_model(Side *side, const Problem *problem, const Assignment *row,
                       bool logs_have_actions, Parts *parts) {
    Cell cell = {row->steps.first, row->slot};
    int last = MIN(row->steps.last, problem->settings.horizon - 1);
    if (cell.step > last)
        return false;
    if (row->action == NO_ACTION && logs_have_actions && problem_has_choice(problem, cell))
        return false;
    if (row->action == NO_ACTION) {
        if (problem_period_end(problem, cell) < last || problem_parts(problem, cell, parts))
            return false;
    } else {
        const Choice *choice =
            choices_find(schedule_at(problem->data, cell.step, cell.slot), row->action);
        if (!choice || schedule_period(problem->data, cell.step, cell.slot).last < last)
            return false;
        parts->count = 0;
        ARRAY_PUSH(*parts, (Part){row->action, 1, &problem->rows->rows.items[choice->row]});
    }
    side->samples = INFINITY;
    side->entries.count = 0;
    ARRAY_EACH (part, *parts)
        for (int i = 0; i < part->row->length; i++) {
            Entry entry = row_entry(problem->rows, part->row, i);
            ARRAY_PUSH(side->entries,
                       (Entry){entry.target, part->weight * entry.low, part->weight * entry.high});
        }
    entries_merge(&side->entries);
    return true;
}

void evidence_compare_with_model(Evidence *evidence, const System *system, Settings settings) {
    if (!system->model.has_transitions)
        return;
    const Counts *counts = system_counts(system, settings.dynamics);
    Problem problem;
    Timetable timetable;
    Rules no_policy = {0};
    Error incomplete;

    Parts parts = {0};
    settings.source = FROM_MODEL;
    settings.horizon = MAX(settings.horizon, 1);
    evidence->model_compared = problem_init(
        &problem, &timetable, system, system->has_actions ? &no_policy : &system->model.policy,
        settings, &incomplete);
    RowComparison comparison = row_comparison_begin(
        &system->model, (double)counts->rules.assignments.count, settings.beta);
    ARRAY_EACH (row, counts->rules.assignments)
        if (evidence->model_compared &&
            take_model(&comparison.other, &problem, row, system->has_actions, &parts)) {
            side_take_counts(&comparison.own, counts, row->row);
            row_comparison_run(&comparison, row, 0, &evidence->contradictions);
        }
    row_comparison_end(&comparison);
    ARRAY_FREE(parts);
    timetable_free(&timetable);
}

double evidence_least_drift(const Evidence *evidence) {
    return evidence ? drift_least(&evidence->drift) : (double)NAN;
}

bool evidence_refutes(const Evidence *evidence, const Settings *settings) {
    return settings->source == FROM_LOGS && evidence_least_drift(evidence) > settings->delta;
}

char *evidence_describe(const Evidence *evidence, const Finding *finding, const Model *model,
                        bool against_model) {
    Text text = {0};
    if (finding->cell.step != UNKNOWN)
        text_addf(&text, "t=%d, ", finding->cell.step);
    text_add(&text, model_slot_name(model, finding->cell.slot));
    if (finding->action != NO_ACTION)
        text_addf(&text, " (%s)", names_at(&model->actions, finding->action));
    text_addf(&text, " → %s: %.3f ",
              finding->target == SEVERAL_STATES ? "a set of states"
                                                : names_at(&model->states, finding->target),
              finding->share);
    if (finding->of_memory)
        text_addf(&text, "after %s", names_at(&model->states, finding->previous_state));
    else
        text_add(&text, against_model ? "logged" : evidence->drift.part_names.items[finding->part]);
    if (finding->of_memory && finding->previous_action != NO_ACTION)
        text_addf(&text, " (%s)", names_at(&model->actions, finding->previous_action));
    text_addf(&text, ", %.3f %s; apart by at least %.3g", finding->other,
              against_model ? "modelled" : "elsewhere", finding->excess);
    return text_release(&text);
}

void evidence_free(Evidence *evidence) {
    if (!evidence)
        return;
    drift_free(&evidence->drift);
    ARRAY_FREE(evidence->contradictions);
    free(evidence);
}
