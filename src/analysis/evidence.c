#include "safemap/analysis/evidence.h"

#include "safemap/base/path.h"
#include "safemap/solver/kl.h"
#include "safemap/table/source.h"

#include <math.h>

void evidence_plan(const System *system, LogOptions *options) {
    size_t files = system->logs.files.count;
    options->parts = files == 1 ? 2 : (int)MIN(files, MOST_PARTS);
    options->split_line = files == 1 ? (system->logs.files.items[0].lines +
                                        system->logs.files.items[0].layout.body_line + 1) /
                                           2
                                     : 0;
}

/* A row as limits on its shares: frequencies from `samples`, or the model's if that is infinite. */
typedef struct {
    Shares shares;
    double samples;
} Side;

typedef struct {
    double single_budget, set_budget; /* ln(tests / β), for one successor and for any set of them */
    Side own, other;
} Comparison;

static double upper_limit(double share, double samples, double budget) {
    return isinf(samples) ? fmin(share, 1) : kl_upper(share, budget / samples);
}

static void consider(const Comparison *comparison, Finding *best, int target, Share own,
                     Share other, double budget) {
    double own_count = comparison->own.samples, other_count = comparison->other.samples;
    bool above = own.low > other.high;
    double apparent = above ? own.low - other.high : other.low - own.low;
    if (apparent <= best->excess)
        return;
    double excess = above ? 1 - upper_limit(1 - own.low, own_count, budget) -
                                upper_limit(other.high, other_count, budget)
                          : 1 - upper_limit(1 - other.low, other_count, budget) -
                                upper_limit(own.low, own_count, budget);
    if (excess > best->excess)
        *best = (Finding){best->part, best->cell, best->action,
                          target,     own.low,    above ? other.high : other.low,
                          excess};
}

static int order_findings(const void *a, const void *b) {
    return COMPARE(((const Finding *)b)->excess, ((const Finding *)a)->excess);
}

/* Tries each successor, and the set of all that the one side has more of. */
static void compare(const Comparison *comparison, Finding finding, Findings *findings) {
    const Shares *own = &comparison->own.shares, *other = &comparison->other.shares;
    Share own_set = {0}, other_set = {0};
    finding.excess = 1e-9;
    for (size_t i = 0, j = 0; i < own->count || j < other->count;) {
        int target = MIN(i < own->count ? own->items[i].target : INT_MAX,
                         j < other->count ? other->items[j].target : INT_MAX);
        Share here =
            i < own->count && own->items[i].target == target ? own->items[i++] : (Share){0};
        Share there =
            j < other->count && other->items[j].target == target ? other->items[j++] : (Share){0};
        consider(comparison, &finding, target, here, there, comparison->single_budget);
        if (here.low > there.high) {
            own_set.low += here.low;
            other_set.high += there.high;
        }
    }
    consider(comparison, &finding, SEVERAL_STATES, own_set, other_set, comparison->set_budget);
    if (finding.excess <= 1e-9 ||
        (findings->count == MOST_FINDINGS && finding.excess <= ARRAY_LAST(*findings).excess))
        return;
    findings->count = MIN(findings->count, MOST_FINDINGS - 1);
    ARRAY_PUSH(*findings, finding);
    ARRAY_SORT(*findings, order_findings);
}

static void set_budgets(Comparison *comparison, const Model *model, double rows, double beta) {
    double states = names_count(&model->states), shared = log(16 * fmax(rows, 1)) - log(beta);
    comparison->single_budget = shared + log(states);
    comparison->set_budget = shared + states * M_LN2;
}

static void take_counts(Side *side, const Counts *counts, int row_number) {
    const Row *row = &counts->rules.store.rows.items[row_number];
    side->samples = row->total;
    row_central_law(&counts->rules.store, row, &side->shares);
}

static Finding finding_for(const Assignment *row, int part) {
    return (Finding){
        .part = part,
        .cell = {row->steps.last == STEP_FOREVER ? UNKNOWN : row->steps.first, row->slot},
        .action = row->action};
}

/* Where the logs have actions, the rows that pool a cell's actions are left out. */
static bool is_compared(const Assignment *row, const System *system) {
    return (row->action != NO_ACTION) == system->has_actions;
}

static int compared_rows(const Counts *counts, const System *system) {
    int rows = 0;
    ARRAY_EACH (row, counts->rules.assignments)
        rows += is_compared(row, system);
    return rows;
}

/* False if the part has no row to compare with the rest. */
static bool compare_part(Evidence *evidence, const System *system, const Settings *settings,
                         const LogData *split, int part, int parts) {
    const Model *model = &system->model;
    Translation ids;
    Tally others = {0};
    Counts own, rest;
    system_translate(model, split, &ids);
    for (int i = 0; i < parts; i++)
        if (i != part)
            tally_merge(&others, &split->parts[i]);
    counts_build(&own, &split->parts[part], model, ids, settings->dynamics == TIME_VARYING);
    counts_build(&rest, &others, model, ids, settings->dynamics == TIME_VARYING);
    Comparison comparison = {0};
    int shared = 0;
    set_budgets(&comparison, model, (double)own.rules.assignments.count * parts, settings->beta);
    ARRAY_EACH (row, own.rules.assignments) {
        const Choice *match =
            choices_find(schedule_at(&rest.schedule, row->steps.first, row->slot), row->action);
        if (!match || !is_compared(row, system))
            continue;
        take_counts(&comparison.own, &own, row->row);
        take_counts(&comparison.other, &rest, match->row);
        compare(&comparison, finding_for(row, part), &evidence->drift);
        shared++;
    }
    /* Halves that share only the row through which the cut went are not early and late. */
    if (system->logs.files.count == 1 && shared == 1 && compared_rows(&own, system) > 1 &&
        compared_rows(&rest, system) > 1) {
        evidence->drift.count = 0;
        shared = 0;
    }
    ARRAY_FREE(comparison.own.shares);
    ARRAY_FREE(comparison.other.shares);
    counts_free(&own);
    counts_free(&rest);
    tally_free(&others);
    free(ids.states);
    free(ids.actions);
    return shared > 0;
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
    side->shares.count = 0;
    ARRAY_EACH (part, *parts)
        for (int i = 0; i < part->row->length; i++) {
            Share share = row_share(problem->rows, part->row, i);
            ARRAY_PUSH(side->shares,
                       (Share){share.target, part->weight * share.low, part->weight * share.high});
        }
    shares_merge(&side->shares);
    return true;
}

static void compare_with_model(Evidence *evidence, const System *system, Settings settings) {
    const Counts *counts = settings.dynamics == TIME_VARYING ? &system->by_step : &system->pooled;
    Problem problem;
    Timetable timetable;
    Rules no_policy = {0};
    Error incomplete;
    Comparison comparison = {0};
    Parts parts = {0};
    settings.source = FROM_MODEL;
    settings.horizon = MAX(settings.horizon, 1);
    evidence->model_compared = problem_init(
        &problem, &timetable, system, system->has_actions ? &no_policy : &system->model.policy,
        settings, &incomplete);
    set_budgets(&comparison, &system->model, (double)counts->rules.assignments.count,
                settings.beta);
    ARRAY_EACH (row, counts->rules.assignments)
        if (evidence->model_compared &&
            take_model(&comparison.other, &problem, row, system->has_actions, &parts)) {
            take_counts(&comparison.own, counts, row->row);
            compare(&comparison, finding_for(row, 0), &evidence->contradictions);
        }
    ARRAY_FREE(comparison.own.shares);
    ARRAY_FREE(comparison.other.shares);
    ARRAY_FREE(parts);
    timetable_free(&timetable);
}

static void name_parts(Evidence *evidence, const System *system, const LogOptions *options) {
    int files = (int)system->logs.files.count;
    if (files == 1)
        ARRAY_PUSH(evidence->part_names, string_format("before line %ld", options->split_line));
    for (int file = 0; files > 1 && file < files; file++)
        if (file * options->parts / files == (int)evidence->part_names.count)
            ARRAY_PUSH(
                evidence->part_names,
                string_format("in %s%s",
                              path_base(source_label(system->logs.files.items[file].spec.pattern)),
                              files > options->parts ? " and the files next after it" : ""));
}

/* A followed file may have gained names since the system was built. */
static bool all_within(const Names *names, const Names *known) {
    ARRAY_EACH (name, names->list)
        if (names_find(known, *name) == NO_NAME)
            return false;
    return true;
}

/* The halves of a table with one row for each transition differ completely, and mean nothing. */
const char *evidence_obstacle(const System *system, const Settings *settings) {
    const LogData *logs = &system->logs;
    if (logs->files.count != 1 || !log_format_has(&logs->files.items[0].format, ROLE_COUNT) ||
        (settings->dynamics == STATIONARY && system->has_steps))
        return NULL;
    for (size_t at = 0; at < logs->tally.amounts.count; at++)
        if (tally_event(&logs->tally, at).next >= 0 && logs->tally.amounts.items[at].rows > 1)
            return NULL;
    return "the log holds only totals, one row for each transition";
}

Evidence *evidence_weigh(const System *system, const Settings *settings, const LogData *split,
                         const LogOptions *options) {
    Evidence *evidence = NEW(Evidence, 1);
    name_parts(evidence, system, options);
    if (!all_within(&split->states, &system->logs.states) ||
        !all_within(&split->actions, &system->logs.actions))
        evidence->failure = string_copy("the logs have gained names since they were read");
    else
        evidence->failure = string_copy(evidence_obstacle(system, settings));
    bool compared = false;
    for (int part = 0; !evidence->failure && part < (options->parts == 2 ? 1 : options->parts);
         part++)
        compared =
            compare_part(evidence, system, settings, split, part, options->parts) || compared;
    if (!compared && !evidence->failure)
        evidence->failure = string_copy(
            system->logs.files.count == 1
                ? "the log's halves hold different states or steps, as when it is sorted"
                : "each log holds different states, actions or steps");
    if (system->model.has_transitions)
        compare_with_model(evidence, system, *settings);
    return evidence;
}

Evidence *evidence_unavailable(const char *reason) {
    Evidence *evidence = NEW(Evidence, 1);
    evidence->failure = string_copy(reason);
    return evidence;
}

void evidence_keep_greater_drift(Evidence *evidence, Evidence *earlier) {
    if (!earlier->drift.count || evidence_least_drift(evidence) >= evidence_least_drift(earlier))
        return;
    Evidence weaker = *evidence;
    evidence->drift = earlier->drift;
    evidence->part_names = earlier->part_names;
    earlier->drift = weaker.drift;
    earlier->part_names = weaker.part_names;
    string_replace(&evidence->failure, NULL);
}

double evidence_least_drift(const Evidence *evidence) {
    if (!evidence || evidence->failure)
        return NAN;
    return evidence->drift.count ? evidence->drift.items[0].excess : 0;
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
    text_addf(&text, " → %s: %.3f %s, %.3f %s; apart by at least %.3g",
              finding->target == SEVERAL_STATES ? "a set of states"
                                                : names_at(&model->states, finding->target),
              finding->share, against_model ? "logged" : evidence->part_names.items[finding->part],
              finding->other, against_model ? "modelled" : "elsewhere", finding->excess);
    return text_release(&text);
}

void evidence_free(Evidence *evidence) {
    if (!evidence)
        return;
    ARRAY_FREE(evidence->drift);
    ARRAY_FREE(evidence->contradictions);
    strings_free(&evidence->part_names);
    free(evidence->failure);
    free(evidence);
}
