#include "safemap/solver/problem.h"

#include "safemap/base/number.h"

#include <assert.h>
#include <stdatomic.h>

void problem_refresh(Problem *problem) {
    problem->sampling = sampling_for(problem->model, &problem->settings, problem->sample_factor);
    if (problem->sampling.bound->fall_back)
        problem->sampling.bound->fall_back(problem, &problem->sampling);
}

void problem_use_counts(Problem *problem, const Counts *counts, bool with_actions) {
    static atomic_uint serial;
    assert(counts->built);
    problem->counts = counts;
    problem->serial = ++serial;
    problem->settings.source = FROM_LOGS;
    problem->rows = &counts->rules.store;
    problem->data = &counts->schedule;
    problem->logs_lack_actions = !with_actions;
    problem_refresh(problem);
}

bool problem_find_cell(const Problem *problem, const char *time, const char *state, Cell *cell,
                       Error *error) {
    const Model *model = problem->model;
    int64_t last = problem->settings.horizon - 1, step = time ? last : cell->step;
    if (time && !string_equal(time, "last") && !number_parse_whole(time, 0, last, &step))
        return FAIL(error, NOWHERE, "there is no step '%.40s'; give one from 0 to %d", time,
                    (int)last);
    int id = model->living.items[cell->slot];
    if (state) {
        char *name = name_canonical(state);
        NameMatcher matcher = {.names = &model->states};
        id = name_matcher_find(&matcher, name);
        name_matcher_free(&matcher);
        free(name);
    }
    Suggestion suggestion = {.typed = state};
    if (id == NO_NAME)
        return FAIL(error, NOWHERE, "there is no state '%.80s'; %s", state,
                    names_suggest(&model->states, &suggestion, "check its name"));
    if (!model_is_living(model, id))
        return FAIL(error, NOWHERE, "'%.80s' is terminal, with a risk of %d; choose a living state",
                    names_at(&model->states, id), model_is_unsafe(model, id));
    *cell = (Cell){(int)step, model->slots[id]};
    return true;
}

static bool is_chain(Choices choices) {
    return choices.count && choices.items[0].action == NO_ACTION;
}

bool problem_has_choice(const Problem *problem, Cell cell) {
    if (problem_from_logs(problem))
        return !problem->logs_lack_actions && names_count(&problem->model->actions);
    return !is_chain(schedule_at(problem->data, cell.step, cell.slot));
}

int problem_policy_at(const Problem *problem, Cell cell) {
    if (!problem_has_choice(problem, cell))
        return POLICY_LOGGED;
    Choices rule = schedule_at(problem->policy_schedule, cell.step, cell.slot);
    if (rule.count)
        return rule.items[0].row;
    return problem_from_logs(problem) ? POLICY_LOGGED : POLICY_UNIFORM;
}

bool problem_picks_somewhere(const Problem *problem) {
    if (problem->logs_lack_actions || !names_count(&problem->model->actions))
        return false;
    ARRAY_EACH (choice, problem->policy_schedule->choices)
        if (policy_picks(choice->row))
            return true;
    return false;
}

static void add_part(const Problem *problem, Choices data, int action, double weight,
                     Parts *parts) {
    const Choice *choice = choices_find(data, action);
    ARRAY_PUSH(*parts,
               (Part){action, weight, choice ? &problem->rows->rows.items[choice->row] : NULL});
}

void problem_available(const Problem *problem, Cell cell, Parts *parts) {
    Choices data = schedule_at(problem->data, cell.step, cell.slot),
            offered = schedule_at(problem->offered, cell.step, cell.slot);
    parts->count = 0;
    if (!problem_has_choice(problem, cell))
        return;
    bool all = !offered.count || is_chain(offered);
    int count = all ? names_count(&problem->model->actions) : (int)offered.count;
    for (int i = 0; i < count; i++)
        add_part(problem, data, all ? i : offered.items[i].action, 1, parts);
}

Pick problem_parts(const Problem *problem, Cell cell, Parts *parts) {
    assert(cell.step >= 0 && cell.slot >= 0 && cell.slot < model_living_count(problem->model));
    int policy = problem_policy_at(problem, cell);
    if (policy_picks(policy) || policy == POLICY_UNIFORM) {
        problem_available(problem, cell, parts);
        for (size_t i = 0; policy == POLICY_UNIFORM && i < parts->count; i++)
            parts->items[i].weight = 1 / (double)parts->count;
        if (policy == POLICY_UNIFORM)
            return PICK_NONE;
        return (policy == POLICY_SAFEST) == problem->settings.best_case ? PICK_GREATEST
                                                                        : PICK_LEAST;
    }
    Choices data = schedule_at(problem->data, cell.step, cell.slot);
    parts->count = 0;
    if (policy == POLICY_LOGGED) {
        add_part(problem, data, NO_ACTION, 1, parts);
        return PICK_NONE;
    }
    const SparseRow *mix = &problem->policy->store.rows.items[policy];
    for (int i = 0; i < mix->length; i++) {
        Entry entry = row_entry(&problem->policy->store, mix, i);
        add_part(problem, data, entry.target, entry.low, parts);
    }
    return PICK_NONE;
}

int problem_phase_start(const Problem *problem, int step) {
    int data = schedule_last_change(problem->data, step),
        offered = schedule_last_change(problem->offered, step);
    int policy = schedule_last_change(problem->policy_schedule, step);
    return MAX(MAX(data, offered), policy);
}

int problem_period_end(const Problem *problem, Cell cell) {
    int data = schedule_period(problem->data, cell.step, cell.slot).last,
        offered = schedule_period(problem->offered, cell.step, cell.slot).last;
    int policy = schedule_period(problem->policy_schedule, cell.step, cell.slot).last;
    return MIN(MIN(data, offered), policy);
}

bool parts_lack_data(const Parts *parts, Pick pick) {
    size_t known = 0;
    ARRAY_EACH (part, *parts)
        known += part->row != NULL;
    return pick == PICK_LEAST ? !known : known < parts->count;
}

double parts_samples(const Parts *parts) {
    double samples = 0;
    ARRAY_EACH (part, *parts)
        samples += part->row ? part->row->total : 0;
    return samples;
}

static bool check_cell(const Problem *problem, Cell cell, Parts *parts, Error *error) {
    const Model *model = problem->model;
    Place place = {model->path, 0};
    Choices offered = schedule_at(problem->offered, cell.step, cell.slot);
    const char *state = model_slot_name(model, cell.slot);
    if (is_chain(offered) && offered.count > 1)
        return FAIL(error, rule_place(&model->transition_origin, offered.items[0].row),
                    "state '%.80s' has transitions both with and without an action at step %d; "
                    "give all of them an action, or none",
                    state, cell.step);
    if (problem_from_logs(problem) || is_chain(offered))
        return true;
    if (!offered.count)
        return FAIL(
            error, place,
            "state '%.80s' has no transitions at step %d; add some, or make it unsafe or a goal",
            state, cell.step);
    int policy = problem_policy_at(problem, cell);
    if (policy == POLICY_LOGGED)
        return FAIL(error, place,
                    "the policy `logged` needs source logs; choose another policy, such as "
                    "uniform, or the other source");
    if (policy >= 0)
        problem_parts(problem, cell, parts);
    for (size_t i = 0; policy >= 0 && i < parts->count; i++)
        if (!parts->items[i].row)
            return FAIL(error, rule_place(&model->policy_origin, policy),
                        "the policy takes action '%.80s' in state '%.80s' at step %d, where it has "
                        "no transitions; add them, or change the policy",
                        names_at(&model->actions, parts->items[i].action), state, cell.step);
    return true;
}

/* A glance that clears most states, as an edit checks all of them again: at every step the state
   has actions or is a chain, and its policy takes whatever is available. */
static bool is_plainly_sound(const Problem *problem, int slot) {
    const Schedule *offered = problem->offered, *policy = problem->policy_schedule;
    bool sound = true;
    for (uint32_t at = offered->first_period[slot]; at < offered->first_period[slot + 1]; at++) {
        const Period *period = &offered->periods.items[at];
        uint32_t count = period[1].first_choice - period->first_choice;
        if (!count)
            return false;
        sound &= (count == 1) | (offered->choices.items[period->first_choice].action != NO_ACTION);
    }
    uint32_t end = policy->periods.items[policy->first_period[slot + 1]].first_choice;
    for (uint32_t at = policy->periods.items[policy->first_period[slot]].first_choice; at < end;
         at++)
        sound &= policy->choices.items[at].row == POLICY_UNIFORM ||
                 policy_picks(policy->choices.items[at].row);
    return sound;
}

static bool check_state(const Problem *problem, int slot, Parts *parts, Error *error) {
    for (Cell cell = {0, slot}; check_cell(problem, cell, parts, error); cell.step++) {
        cell.step = problem_period_end(problem, cell);
        if (cell.step >= problem->settings.horizon - 1)
            return true;
    }
    return false;
}

static bool check_cells(const Problem *problem, Error *error) {
    if (!problem->model->has_transitions)
        return true;
    Parts parts = {0};
    bool ok = true;
    for (int slot = 0; ok && slot < model_living_count(problem->model); slot++)
        ok = is_plainly_sound(problem, slot) || check_state(problem, slot, &parts, error);
    ARRAY_FREE(parts);
    return ok;
}

static bool choices_equal(Choices a, Choices b) {
    return a.count == b.count &&
           (!a.count || memcmp(a.items, b.items, a.count * sizeof(Choice)) == 0);
}

/* A state whose choices are not the same at every step that a rule can name, or NO_NAME. */
static int find_changing_slot(const Schedule *schedule, int living) {
    for (int slot = 0; schedule->changes.count && slot < living; slot++)
        for (int last = schedule_period(schedule, 0, slot).last; last < MAX_HORIZON - 1;
             last = schedule_period(schedule, last + 1, slot).last)
            if (!choices_equal(schedule_at(schedule, 0, slot),
                               schedule_at(schedule, last + 1, slot)))
                return slot;
    return NO_NAME;
}

#define NEEDS_STATIONARY                                                                           \
    "an unbounded horizon needs rows and a policy that do not change with time, and "

static bool check_stationary(const Problem *problem, Error *error) {
    const Model *model = problem->model;
    Place place = {model->path, 0};
    if (problem_from_logs(problem) && problem->settings.dynamics == TIME_VARYING)
        return FAIL(error, place,
                    NEEDS_STATIONARY "the logs are counted by step; pool them with --dynamics "
                                     "stationary, or give a number of steps");
    int slot = find_changing_slot(problem->offered, model_living_count(model));
    if (slot != NO_NAME)
        return FAIL(
            error, place,
            NEEDS_STATIONARY
            "the transitions of state '%.80s' do; remove their `time`, or give a number of steps",
            model_slot_name(model, slot));
    slot = find_changing_slot(problem->policy_schedule, model_living_count(model));
    return slot == NO_NAME || problem->logs_lack_actions ||
           FAIL(error, place,
                NEEDS_STATIONARY "the policy in state '%.80s' does; choose one without `time`, "
                                 "such as --policy riskiest, or give a number of steps",
                model_slot_name(model, slot));
}

static bool check_question(const System *system, const Settings *settings, Error *error) {
    const Model *model = &system->model;
    Place place = {model->path, 0};
    if (!model->unsafe.count)
        return FAIL(error, place,
                    "no state is unsafe; name those to avoid with `unsafe:` in the model, or with "
                    "--unsafe, or say what failure is with --unsafe-when");
    Accounts accounts = system_accounts(system, settings);
    if (!model->living.count && accounts.rows[ROWS_FILTERED] &&
        accounts.rows[ROWS_FILTERED] == accounts_rows(&accounts))
        return FAIL(error, place,
                    "the condition `where` holds on no row; check its spelling, case and numbers");
    if (!model->living.count && system->has_logs && !system->logs.tally.amounts.count)
        return FAIL(error, (Place){system->logs.files.items[0].spec.pattern, 0},
                    "the log has a header but no rows; add some");
    if (!model->living.count)
        return FAIL(error, place, "every state is unsafe or a goal; at least one must be living");
    if (!settings->horizon)
        return FAIL(error, place,
                    "the horizon is not known; give the number of steps with `horizon:` in the "
                    "model, or with --horizon");
    if ((double)settings->horizon * (double)model->living.count > MAX_CELLS)
        return FAIL(
            error, place,
            "%d steps of %zu living states are over the limit of %d cells; shorten the horizon",
            settings->horizon, model->living.count, MAX_CELLS);
    if (settings->from_start && !model->start.count)
        return FAIL(
            error, place,
            "there is no start to judge from; give it with `start:` in the model, or with --start");
    if (settings->source == FROM_LOGS && !system->has_actions && model->policy_forced)
        return FAIL(error, place,
                    "the logs have no actions, so they show only the policy that ran; leave out "
                    "--policy, or name the column with --column action=HEADER");
    return true;
}

bool problem_init(Problem *problem, Timetable *timetable, const System *system, const Rules *policy,
                  Settings settings, Error *error) {
    const Model *model = &system->model;
    *timetable = (Timetable){0};
    if (!system_resolve(system, &settings, error) || !check_question(system, &settings, error))
        return false;
    const Counts *counts = system_counts(system, settings.dynamics);
    if (settings.source == FROM_LOGS && !counts->built)
        return FAIL(error, NOWHERE, "the logs were not counted for %s dynamics; open them again",
                    DYNAMICS_NAMES[settings.dynamics]);
    int steps = settings.unbounded ? MAX_HORIZON : settings.horizon; /* so `last` is not step 0 */
    schedule_build(&timetable->policy, policy, model_living_count(model), steps);
    if (model->transitions.uses_last)
        schedule_build(&timetable->transitions, &model->transitions, model_living_count(model),
                       steps);
    const Schedule *offered =
        model->transitions.uses_last ? &timetable->transitions : &model->transition_schedule;
    *problem = (Problem){.model = model,
                         .settings = settings,
                         .sample_factor = 1,
                         .rows = &model->transitions.store,
                         .data = offered,
                         .offered = offered,
                         .policy = policy,
                         .policy_schedule = &timetable->policy};
    if (settings.source == FROM_LOGS)
        problem_use_counts(problem, counts, system->has_actions);
    problem_refresh(problem);
    return (!settings.unbounded || check_stationary(problem, error)) && check_cells(problem, error);
}

void timetable_free(Timetable *timetable) {
    schedule_free(&timetable->policy);
    schedule_free(&timetable->transitions);
}
