#include "safemap/system/system.h"

#include "safemap/base/threads.h"
#include "safemap/logs/doubts/doubts.h"
#include "safemap/logs/shapes.h"
#include "safemap/table/source.h"

static int *match_all(const Names *model_names, const Names *log_names) {
    NameMatcher matcher = {.names = model_names};
    int *ids = NEW(int, names_count(log_names));
    for (int i = 0; i < names_count(log_names); i++)
        ids[i] = name_matcher_find(&matcher, names_at(log_names, i));
    name_matcher_free(&matcher);
    return ids;
}

void system_translate(const Model *model, const LogData *logs, Translation *ids) {
    *ids = (Translation){match_all(&model->states, &logs->states),
                         match_all(&model->actions, &logs->actions)};
}

static bool survey_files(System *system, Dynamics dynamics, Error *error) {
    const LogFile *with_actions = NULL, *without_actions = NULL, *without_steps = NULL;
    ARRAY_EACH (file, system->logs.files) {
        if (!file->encoding)
            continue; /* followed, and still empty */
        *(log_format_has(&file->format, ROLE_ACTION) ? &with_actions : &without_actions) = file;
        if (log_format_has(&file->format, ROLE_TIME))
            system->has_time = true;
        else if (!shape_class(file->format.shape)->numbers_steps)
            without_steps = file;
    }
    system->has_logs = system->logs.files.count > 0;
    system->has_actions = with_actions != NULL;
    system->has_steps = system->has_logs && !without_steps;
    if (with_actions && without_actions)
        return FAIL(error,
                    (Place){source_label(without_actions->spec.pattern),
                            without_actions->layout.header_line},
                    "this log has no actions but %s has; name its column, or pass --column "
                    "action=none to use neither's",
                    source_label(with_actions->spec.pattern));
    if (without_steps && system->has_time && dynamics != STATIONARY && !system->pools_by_default)
        return FAIL(
            error,
            (Place){source_label(without_steps->spec.pattern), without_steps->layout.header_line},
            "this log has no steps but another has; pass --dynamics stationary to pool them, and "
            "give a --horizon");
    return true;
}

static int order_problems(const void *a, const void *b) {
    int order = log_problem_order(a, b);
    return order ? order : strcmp(((const LogProblem *)a)->cause, ((const LogProblem *)b)->cause);
}

/* Only now is it known which states are terminal, and so which rows lost nothing. */
static void settle_problems(System *system) {
    size_t kept = 0;
    ARRAY_EACH (problem, system->logs.problems) {
        if (problem->state == UNKNOWN ||
            model_is_living(&system->model, system->ids.states[problem->state]))
            system->logs.problems.items[kept++] = *problem;
        else
            free(problem->cause);
    }
    system->logs.problems.count = kept;
    ARRAY_SORT(system->logs.problems, order_problems);
    ARRAY_SORT(system->logs.set_aside, log_problem_order);
}

/* The first states of the episodes, less those that are terminal. */
static bool take_logged_start(System *system, const ModelFile *file, Error *error) {
    Model *model = &system->model;
    const LogData *logs = &system->logs;
    Entries counts = {0};
    bool has_episodes = false;
    for (int state = 0; state < (int)logs->openings.count; state++) {
        double count = (double)logs->openings.items[state].count;
        if (model_is_living(model, system->ids.states[state]))
            ARRAY_PUSH(counts, (Entry){system->ids.states[state], count, count});
    }
    entries_merge(&counts);
    if (counts.count) {
        row_store_add(&model->start_counts, &counts);
        row_central_law(&model->start_counts, &model->start_counts.rows.items[0], &model->start);
    }
    ARRAY_FREE(counts);
    ARRAY_EACH (log, logs->files)
        has_episodes = has_episodes || !log->encoding ||
                       log_format_has_episodes(&log->format, log->spec.recipe);
    return has_episodes || logs->openings.count ||
           FAIL(error, model_file_get(file, "start")->place,
                "`start: logged` needs logs with episodes, to take their first states from; choose "
                "the column with "
                "--column episode=HEADER, say where they end with --ends-when, or name the start");
}

static void order_samples(System *system) {
    Trails *trails = &system->logs.trails;
    timeline_build(&system->timeline, trails, &system->logs.tally, &system->model, system->ids);
    ARRAY_FREE(trails->list);
    ARRAY_FREE(trails->samples);
    system->pooled.order.fault = system->by_step.order.fault = trails->fault;
    timeline_index(&system->timeline, &system->pooled, &system->model);
    timeline_index(&system->timeline, &system->by_step, &system->model);
}

static Dynamics usual_dynamics(const System *system) {
    return system->has_time && !system->pools_by_default ? TIME_VARYING : STATIONARY;
}

/* These read the tally and the model, and each writes to parts of the system of its own. */
enum { COUNT_BY_STEP, COUNT_POOLED, JUDGE_READING, BUILD_TASKS };

typedef struct {
    System *system;
    const ModelFile *file;
    bool pooled, by_step; /* which counts are wanted */
} Build;

static void judge_reading(System *system, const ModelFile *file) {
    ledger_build(&system->ledger, &system->logs.tally, &system->model, system->ids);
    settle_problems(system);
    if (system->has_logs)
        doubts_find(&(Reading){file, &system->model, &system->logs, system->ids,
                               ledger_total(&system->ledger, INT_MAX), &system->signs,
                               &system->notes});
    system_add_notes(system);
}

static void run_build_task(void *context, int task, int thread) {
    const Build *build = context;
    System *system = build->system;
    (void)thread;
    if (task == COUNT_BY_STEP && build->by_step)
        counts_build(&system->by_step, &system->logs.tally, &system->model, system->ids, true);
    else if (task == COUNT_POOLED && build->pooled)
        counts_build(&system->pooled, &system->logs.tally, &system->model, system->ids, false);
    else if (task == JUDGE_READING)
        judge_reading(system, build->file);
}

static void run_build_tasks(Build *build) {
    if (tally_is_large(&build->system->logs.tally)) {
        threads_run(run_build_task, build, 0, BUILD_TASKS, false);
        return;
    }
    for (int task = 0; task < BUILD_TASKS; task++)
        run_build_task(build, task, 0);
}

System *system_build(const ModelFile *file, LogData *logs, Dynamics dynamics, bool both,
                     Error *error) {
    System *system = NEW(System, 1);
    *system = (System){.settings = file->settings,
                       .holdout = file->holdout,
                       .logs = *logs,
                       .declares_states = file->states.declared,
                       .has_recipe_terminals = file->states.has_recipe_terminals,
                       .pools_by_default = log_specs_any(&file->logs, recipe_has_length),
                       .holders = 1};
    *logs = (LogData){0};
    strings_append(&system->model_files, &file->files);
    ARRAY_EACH (spec, file->logs)
        ARRAY_PUSH(system->log_specs, log_spec_copy(spec));
    const Model *model = &system->model;
    if (!survey_files(system, dynamics, error) ||
        !model_build(&system->model, file, &system->logs.states, &system->logs.actions,
                     &system->notes, error)) {
        system_free(system);
        return NULL;
    }
    system_translate(model, &system->logs, &system->ids);
    if (model->start_logged && !take_logged_start(system, file, error)) {
        system_free(system);
        return NULL;
    }
    bool varying =
        (dynamics == DYNAMICS_DEFAULT ? usual_dynamics(system) : dynamics) == TIME_VARYING;
    run_build_tasks(
        &(Build){system, file, .pooled = system->has_logs && (both || !varying),
                 .by_step = system->has_steps && system->logs.kept_steps && (both || varying)});
    order_samples(system);
    return system;
}

bool system_resolve(const System *system, Settings *settings, Error *error) {
    Place place = {system->model.path, 0};
    if (settings->source == FROM_DEFAULT)
        settings->source =
            system->has_logs || !system->model.has_transitions ? FROM_LOGS : FROM_MODEL;
    if (settings->dynamics == DYNAMICS_DEFAULT)
        settings->dynamics = usual_dynamics(system);
    if (settings->source == FROM_LOGS && !system->has_logs)
        return FAIL(
            error, place, "there are no logs; name some under `logs` or on the command line%s",
            system->model.has_transitions ? ", or use source model" : ", or add `transitions`");
    if (settings->source == FROM_MODEL && !system->model.has_transitions)
        return FAIL(error, place, "source model needs `transitions`; add them, or use source logs");
    if (settings->source == FROM_LOGS && settings->dynamics == TIME_VARYING && !system->has_steps)
        return FAIL(error, (Place){source_label(system->logs.files.items[0].spec.pattern), 0},
                    "time-varying dynamics need steps, and this log has none; name its column with "
                    "--column time=HEADER, or use stationary dynamics");
    for (int step = (int)system->ledger.count - 2;
         !settings->horizon && settings->dynamics == TIME_VARYING && step >= 0; step--)
        if (system->ledger.items[step + 1].samples > 0) {
            settings->horizon = MIN(step + 1, MAX_HORIZON);
            settings->horizon_inferred = true;
        }
    return true;
}

Accounts system_accounts(const System *system, const Settings *settings) {
    /* A horizon that was inferred may be short just because the last steps were lost. */
    return ledger_total(&system->ledger, settings->dynamics == TIME_VARYING && settings->horizon &&
                                                 !settings->horizon_inferred && !settings->unbounded
                                             ? settings->horizon
                                             : INT_MAX);
}

System *system_hold(System *system) {
    system->holders++;
    return system;
}

void system_free(System *system) {
    if (!system || --system->holders > 0)
        return;
    system_free(system->hidden);
    model_free(&system->model);
    strings_free(&system->model_files);
    log_specs_free(&system->log_specs);
    log_data_free(&system->logs);
    free(system->ids.states);
    free(system->ids.actions);
    counts_free(&system->pooled);
    counts_free(&system->by_step);
    timeline_free(&system->timeline);
    ARRAY_FREE(system->ledger);
    notes_free(&system->notes);
    signs_free(&system->signs);
    free(system);
}
