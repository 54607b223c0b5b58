#include "safemap/analysis/markov_check.h"

#include "safemap/analysis/binomial.h"
#include "safemap/solver/start.h"

static const double SECONDS_BETWEEN_COMPARISONS = 0.002;

/* The chain's rows may be δ from the system's, and the episodes' steps δ the other way. */
static double chain_delta(const Settings *settings) {
    return fmin(2 * settings->delta, 1);
}

static double level_of(const MarkovCheck *check) {
    return check->settings.beta / (check->shares.living + 1);
}

/* Censored episodes count as not failed. */
static Excess count_failures(const MarkovCheck *check, int origin) {
    const Origin *from = episode_shares_origin(&check->shares, origin);
    return (Excess){.origin = origin,
                    .failed =
                        from->failed + (check->settings.unsafe_at_horizon ? from->outlived : 0),
                    .episodes = from->episodes};
}

static bool exceeds(const MarkovCheck *check, int origin, double risk) {
    Excess count = count_failures(check, origin);
    return binomial_limit_exceeds(count.failed, count.episodes, level_of(check),
                                  risk + RISK_TOLERANCE);
}

/* As under `start: logged`, whatever the model's start. */
static double risk_of_episodes(const MarkovCheck *check, int step) {
    Model model = check->system->model;
    Entries firsts = {0};
    for (int slot = 0; slot < check->shares.living; slot++) {
        double opened = episode_shares_origin(&check->shares, slot)->opened;
        if (opened > 0)
            ARRAY_PUSH(firsts, (Entry){model.living.items[slot], opened, opened});
    }
    if (!firsts.count)
        return 1;
    entries_merge(&firsts);
    model.start_counts = (SparseRows){0};
    row_store_add(&model.start_counts, &firsts);
    Problem problem = check->solver.problem;
    problem.model = &model;
    Risks from_step = {.living = check->shares.living,
                       .values = risks_column(&check->solver.risks, step),
                       .start = NAN};
    double risk = risks_from_start(&from_step, &problem);
    row_store_free(&model.start_counts);
    ARRAY_FREE(firsts);
    return risk;
}

static double chain_risk(const MarkovCheck *check, int origin, int step) {
    return origin == FROM_THEIR_START ? risk_of_episodes(check, step)
                                      : risks_at(&check->solver.risks, (Cell){step, origin});
}

/* By the risks at that step, which must be no higher than those at t = 0. */
static bool clear_origins(MarkovCheck *check, int step) {
    while (check->unresolved < check->shares.living &&
           !exceeds(check, check->unresolved, chain_risk(check, check->unresolved, step)))
        check->unresolved++;
    return check->unresolved == check->shares.living;
}

static void find_greatest_excess(MarkovCheck *check) {
    check->excess = (Excess){.least_share = -INFINITY};
    for (int origin = check->unresolved; origin < check->shares.living; origin++) {
        Excess excess = count_failures(check, origin);
        excess.chain_risk = chain_risk(check, origin, 0);
        if (!exceeds(check, origin, excess.chain_risk))
            continue;
        excess.least_share = binomial_lower_limit(excess.failed, excess.episodes, level_of(check));
        if (excess.least_share - excess.chain_risk >
            check->excess.least_share - check->excess.chain_risk)
            check->excess = excess;
    }
}

/* No risk is below the drift of one step, so a log with few failures needs no solve. */
static MarkovStage start_solving(MarkovCheck *check) {
    check->unresolved = FROM_THEIR_START;
    while (check->unresolved < check->shares.living &&
           !exceeds(check, check->unresolved, chain_delta(&check->settings)))
        check->unresolved++;
    if (check->unresolved == check->shares.living)
        return MARKOV_CLEARED;
    Settings settings = check->settings;
    settings.delta = chain_delta(&settings);
    settings.bound = BOUND_TIGHT;
    settings.best_case = false;
    Problem problem;
    Error error;
    timetable_free(&check->timetable);
    /* What could refuse this question has refused the one that is being checked. */
    if (!problem_init(&problem, &check->timetable, check->system, &check->no_rules, settings,
                      &error))
        return MARKOV_CLEARED;
    solver_start(&check->solver, &problem, false);
    return MARKOV_SOLVING;
}

/* Where risks only rise with the steps left, the last few steps often clear every origin. */
static MarkovStage solve_further(MarkovCheck *check, Deadline deadline) {
    const Settings *settings = &check->settings;
    if (solver_run(&check->solver, fmin(deadline, clock_now() + SECONDS_BETWEEN_COMPARISONS))) {
        if (clear_origins(check, 0))
            return MARKOV_CLEARED;
        find_greatest_excess(check);
        return MARKOV_DOUBTED;
    }
    int step = check->solver.risks.solved_from;
    bool rising =
        settings->dynamics == STATIONARY && !settings->unsafe_at_horizon && !settings->unbounded;
    return rising && step < settings->horizon && clear_origins(check, step) ? MARKOV_CLEARED
                                                                            : MARKOV_SOLVING;
}

static bool same_shares(const Settings *old, const Settings *settings) {
    return old->horizon == settings->horizon && old->unbounded == settings->unbounded &&
           old->dynamics == settings->dynamics;
}

/* A larger δ or a smaller β cannot raise a doubt that was cleared. */
static bool stage_stands(const MarkovCheck *check, const Settings *settings) {
    const Settings *old = &check->settings;
    if (old->unsafe_at_horizon != settings->unsafe_at_horizon)
        return false;
    if (check->stage == MARKOV_CLEARED)
        return settings->delta >= old->delta && settings->beta <= old->beta;
    return check->stage != MARKOV_UNASKED && settings->delta == old->delta &&
           settings->beta == old->beta;
}

static void follow_question(MarkovCheck *check, System *system, const Settings *settings) {
    if (check->system != system || !same_shares(&check->settings, settings)) {
        markov_check_free(check);
        check->system = system_hold(system);
        episode_shares_start(&check->shares, system, settings);
    }
    if (!stage_stands(check, settings)) {
        check->settings = *settings;
        check->stage = MARKOV_UNASKED;
    }
}

bool markov_check_run(MarkovCheck *check, System *system, const Settings *settings,
                      Deadline deadline) {
    if (settings->source != FROM_LOGS || !system->timeline.samples) {
        markov_check_free(check);
        return true;
    }
    follow_question(check, system, settings);
    if (!episode_shares_run(&check->shares, deadline))
        return false;
    if (settings->accepted & concern_bit(DOUBT_NOT_MARKOV))
        return true;
    if (check->stage == MARKOV_UNASKED)
        check->stage = start_solving(check);
    while (check->stage == MARKOV_SOLVING) {
        check->stage = solve_further(check, deadline);
        if (check->stage == MARKOV_SOLVING && deadline_passed(deadline))
            return false;
    }
    solver_free(&check->solver);
    return true;
}

ConcernSet markov_check_doubts(const MarkovCheck *check, const Settings *settings) {
    return check->stage == MARKOV_DOUBTED ? concern_bit(DOUBT_NOT_MARKOV) & ~settings->accepted : 0;
}

void markov_check_free(MarkovCheck *check) {
    solver_free(&check->solver);
    timetable_free(&check->timetable);
    episode_shares_free(&check->shares);
    system_free(check->system);
    *check = (MarkovCheck){0};
}
