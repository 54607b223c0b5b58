#include "safemap/workspace/workspace.h"

#include "safemap/system/hidden_system.h"
#include "safemap/workspace/loading.h"

static void question_free(Question *question) {
    if (!question)
        return;
    policy_edits_free(&question->edits);
    rules_free(&question->policy);
    timetable_free(&question->timetable);
    free(question);
}

static Settings settings_of(const System *system, const Inputs *inputs) {
    Settings settings = system ? system->settings : settings_default();
    inputs_apply(inputs, &settings);
    return settings;
}

/* A horizon that was learnt from time-varying logs outlasts their being pooled. */
static Question *ask(const Workspace *workspace, const System *system, const History *history,
                     Settings settings, Error *error) {
    Settings resolved = settings;
    if (workspace->question && system_resolve(system, &resolved, error) && !resolved.horizon) {
        settings.horizon = workspace->question->problem.settings.horizon;
        settings.unbounded = workspace->question->problem.settings.unbounded;
    }
    Question *question = NEW(Question, 1);
    policy_edits_find(&question->edits, &system->model, history);
    policy_edits_apply(&question->edits, &system->model, &question->policy);
    if (problem_init(&question->problem, &question->timetable, system, &question->policy, settings,
                     error))
        return question;
    question_free(question);
    return NULL;
}

static void outdate(Workspace *workspace, int setting) {
    workspace->verdict_current = false;
    workspace->revision++;
    jobs_outdate(&workspace->jobs, setting);
}

static void install(Workspace *workspace, Question *question) {
    question_free(workspace->question);
    workspace->question = question;
    workspace->jobs.wanted = 0; /* they may be aimed at cells that are gone */
    outdate(workspace, -1);
}

void workspace_drop_question(Workspace *workspace) {
    install(workspace, NULL);
}

/* Without a question so far, anything goes, and the reason why there is still none is kept. */
static bool accept(Workspace *workspace, Question *question, const Error *error) {
    if (!question && workspace->question)
        return false;
    if (question)
        solver_start(&workspace->solver, &question->problem, false);
    else
        workspace->unready = *error;
    install(workspace, question);
    return true;
}

/* What has been seen stays seen, whatever is loaded or undone later. */
static void follow_holdout(Holdout *holdout, const System *before, const System *system) {
    if (holdout->share > 0 &&
        (holdout->share != system->holdout.share || system_hides_seen_rows(before, system)))
        holdout_wear(holdout, HOLDOUT_CHANGED, 0);
    if (system->model.policy_tuned && !system->hidden)
        holdout_wear(holdout, HOLDOUT_EDITED_BEFORE, 0);
    holdout_wear(holdout, system->holdout.state, system->holdout.question);
    holdout->share = system->holdout.share;
}

bool workspace_adopt(Workspace *workspace, System *system, const Inputs *inputs, size_t *lost,
                     Error *error) {
    History history;
    history_copy(&history, &workspace->history);
    *lost = workspace->system
                ? history_translate(&history, &workspace->system->model, &system->model)
                : 0;
    if (!accept(workspace, ask(workspace, system, &history, settings_of(system, inputs), error),
                error)) {
        history_free(&history);
        system_free(system);
        return false;
    }
    Inputs copy;
    inputs_copy(&copy, inputs);
    inputs_free(&workspace->inputs);
    workspace->inputs = copy;
    history_free(&workspace->history);
    workspace->history = history;
    follow_holdout(&workspace->holdout, workspace->system, system);
    system_free(workspace->system);
    workspace->system = system;
    return true;
}

bool workspace_needs_loading(const Workspace *workspace, Setting setting, const char *text) {
    const System *system = workspace->system;
    bool lacks_steps = system && system->has_steps && !system->by_step.built;
    Settings wanted = system ? system->settings : settings_default();
    Error ignored;
    if (system && setting == SETTING_BOUND &&
        (!text || settings_set(&wanted, setting, text, NOWHERE, &ignored)) &&
        loading_lacks_links(system, &wanted))
        return true;
    return setting >= LIVE_SETTINGS || (setting == SETTING_DYNAMICS && lacks_steps && text &&
                                        string_contains_folded(text, "varying"));
}

/* For the changes that leave the schedules as they are. */
static void adjust(Workspace *workspace, Setting setting, Settings settings) {
    Problem *problem = &workspace->question->problem;
    Outdates outdates = SETTING_TABLE[setting].outdates;
    settings.horizon = problem->settings.horizon;
    settings.unbounded = problem->settings.unbounded;
    settings.horizon_inferred = problem->settings.horizon_inferred;
    settings.source = problem->settings.source;
    settings.dynamics = problem->settings.dynamics;
    problem->settings = settings;
    problem_refresh(problem);
    if (outdates != OUTDATES_VERDICT && (outdates == OUTDATES_RISKS || problem_from_logs(problem)))
        solver_start(&workspace->solver, problem, outdates == OUTDATES_RISKS);
    outdate(workspace, (int)setting);
}

static bool apply(Workspace *workspace, Setting setting, Error *error) {
    Settings settings = settings_of(workspace->system, &workspace->inputs);
    if (!workspace->system)
        return true;
    bool lacks_start = settings.from_start && !workspace->system->model.start.count;
    if (!workspace->question || lacks_start ||
        SETTING_TABLE[setting].outdates == OUTDATES_SCHEDULES)
        return accept(workspace,
                      ask(workspace, workspace->system, &workspace->history, settings, error),
                      error);
    adjust(workspace, setting, settings);
    return true;
}

bool workspace_override(Workspace *workspace, Setting setting, const char *text, Error *error) {
    char **value = &workspace->inputs.values[setting], *before = *value;
    *value = NULL;
    bool ok = (!text || inputs_set(&workspace->inputs, setting, text, NOWHERE, error)) &&
              apply(workspace, setting, error);
    if (ok)
        free(before);
    else
        string_replace(value, before);
    return ok;
}

bool workspace_set(Workspace *workspace, Setting setting, const char *text, bool amend,
                   Error *error) {
    History *history = &workspace->history;
    Change change = {.setting = (int)setting,
                     .before = string_copy(workspace->inputs.values[setting]),
                     .after = string_copy(text)};
    bool ok = workspace_override(workspace, setting, text, error);
    amend = amend && history->applied && history->applied == history->changes.count &&
            ARRAY_LAST(history->changes).setting == (int)setting;
    if (ok && amend)
        string_replace(&ARRAY_LAST(history->changes).after, string_copy(text));
    if (ok && !amend)
        history_push(history, change);
    else
        change_free(&change);
    return ok;
}

bool workspace_reapply_edits(Workspace *workspace, int last_step, Error *error) {
    Question *question = ask(workspace, workspace->system, &workspace->history,
                             workspace_settings(workspace), error);
    if (!question)
        return false;
    if (!workspace->system->hidden)
        holdout_wear(&workspace->holdout, HOLDOUT_EDITED_BEFORE, 0);
    solver_revise(&workspace->solver, &question->problem, last_step);
    install(workspace, question);
    return true;
}

static bool check_markov(Workspace *workspace, Deadline deadline) {
    return markov_check_run(&workspace->markov, workspace->system,
                            &workspace_problem(workspace)->settings, deadline);
}

/* On hidden episodes, a pass that the claim does not cover is no pass. */
static void apply_certificate(Workspace *workspace) {
    Verdict *verdict = &workspace->verdict;
    verdict->holdout_note = workspace->certificate.note;
    verdict->exploratory = !workspace->certificate.covered;
    if (verdict->exploratory && verdict->outcome == VERDICT_SAFE)
        verdict->outcome = VERDICT_IN_DOUBT;
}

bool workspace_work(Workspace *workspace, Deadline deadline) {
    if (!workspace->question)
        return true;
    /* The first picture comes first, but a verdict must not wait for a sharper one. */
    if (workspace->sharpening && !check_markov(workspace, deadline))
        return false;
    bool was_sharpening = workspace->sharpening, solved = solver_run(&workspace->solver, deadline);
    workspace->sharpening = !solved && risks_solved(workspace_risks(workspace));
    if (!solved && !workspace->sharpening)
        return false;
    workspace->revision += was_sharpening && solved;
    if (!check_markov(workspace, deadline))
        return false;
    const Problem *problem = workspace_problem(workspace);
    if (!workspace->verdict_current || was_sharpening)
        workspace->verdict =
            verdict_reach(workspace->system, problem, workspace_risks(workspace),
                          workspace_is_edited(workspace) || problem->model->policy_tuned);
    verdict_add_doubts(&workspace->verdict,
                       markov_check_doubts(&workspace->markov, &problem->settings));
    if (workspace->certificate.note)
        apply_certificate(workspace);
    workspace->verdict_current = true;
    return solved && jobs_run(&workspace->jobs, workspace->system, problem,
                              workspace_risks(workspace), deadline);
}

bool workspace_has_work(const Workspace *workspace) {
    return workspace->question &&
           (!workspace->verdict_current || workspace->sharpening || jobs_pending(&workspace->jobs));
}

void workspace_finish(Workspace *workspace, Job job) {
    jobs_want(&workspace->jobs, job);
    workspace_work(workspace, NO_DEADLINE);
}

Settings workspace_settings(const Workspace *workspace) {
    if (workspace->question)
        return workspace->question->problem.settings;
    Settings settings = settings_of(workspace->system, &workspace->inputs);
    Error ignored;
    if (workspace->system)
        system_resolve(workspace->system, &settings, &ignored);
    return settings;
}

bool workspace_is_edited(const Workspace *workspace) {
    return history_edit_serial(&workspace->history) != 0 && workspace->question &&
           workspace->question->edits.changed;
}

char *workspace_policy_name(const Workspace *workspace) {
    return verdict_policy(workspace_problem(workspace),
                          workspace_is_edited(workspace) ||
                              workspace->system->model.policy_edit_count);
}

ConcernSet workspace_doubts(const Workspace *workspace) {
    Settings settings = workspace_settings(workspace);
    return workspace->verdict_current ? workspace->verdict.doubts
                                      : verdict_doubts(workspace->system, &settings);
}

EpisodeShare workspace_episode_share(const Workspace *workspace, Cell from) {
    if (!workspace->verdict_current)
        return (EpisodeShare){.share = NAN};
    return episode_shares_at(&workspace->markov.shares, from.slot, from.step,
                             workspace_problem(workspace)->settings.unsafe_at_horizon);
}

/* Those that do not stop a pass, each with its name. */
static void add_warnings(const Workspace *workspace, Strings *lines) {
    Settings settings = workspace_settings(workspace);
    ConcernSet warnings = signs_concerns(&workspace->system->signs) & ~ALL_DOUBTS &
                          ~settings.accepted & ~verdict_doubts(workspace->system, &settings);
    for (Concern concern = 0; concern < CONCERNS; concern++) {
        size_t first = lines->count;
        if (warnings & concern_bit(concern))
            system_explain_concern(workspace->system, &settings, concern, "warning: ", lines);
        for (size_t i = first; i < lines->count; i++)
            string_replace(&lines->items[i],
                           string_format("%s [%s]", lines->items[i], CONCERN_NAMES[concern]));
    }
}

void workspace_notes(const Workspace *workspace, Strings *lines) {
    Notes cautions = {0};
    if (workspace->system) {
        add_warnings(workspace, lines);
        notes_lines(&workspace->system->notes, lines);
    }
    if (workspace->question)
        verdict_cautions(workspace->system, workspace_problem(workspace), &cautions);
    notes_lines(&cautions, lines);
    notes_free(&cautions);
}

void workspace_free(Workspace *workspace) {
    jobs_free(&workspace->jobs);
    solver_free(&workspace->solver);
    markov_check_free(&workspace->markov);
    question_free(workspace->question);
    history_free(&workspace->history);
    system_free(workspace->system);
    inputs_free(&workspace->inputs);
    inputs_free(&workspace->kept);
    *workspace = (Workspace){0};
}
