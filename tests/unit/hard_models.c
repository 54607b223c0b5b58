/* The guarantees on models chosen to be hard. Each test also tries a bound that lacks one of the
   safeguards, and insists that it fails: otherwise the model would prove nothing. */
#include "fixture.h"
#include "safemap/base/random.h"
#include "unit.h"

static const double BETA = 0.05;

/* States are numbered: the living ones, then the unsafe one and the goal. */
typedef struct {
    Workspace workspace;
    int unsafe, goal;
    Random random;
    Tally tally;
    Counts counts;
    Solver solver;
} Trials;

static void trials_open(Trials *trials, int living, const char *more_keys) {
    char *model = string_format("states: 0..%d\nunsafe: %d\ngoal: %d\nbeta: %g\n"
                                "transitions: [{to: {%d: 1}}]\n%s\n",
                                living + 1, living, living + 1, BETA, living, more_keys);
    *trials = (Trials){.unsafe = living, .goal = living + 1, .random = {1}};
    fixture_write("hard.yaml", model, strlen(model));
    fixture_open(&trials->workspace, fixture_path("hard.yaml"), "");
    free(model);
}

static void trials_free(Trials *trials) {
    solver_free(&trials->solver);
    counts_free(&trials->counts);
    tally_free(&trials->tally);
    workspace_free(&trials->workspace);
}

static void log_samples(Trials *trials, Event event, int64_t count) {
    if (count)
        tally_add(&trials->tally, event, (Amount){count, 1});
}

/* Samples of a row that fails with that chance, and otherwise reaches the goal. */
static void log_gambles(Trials *trials, Event row, int64_t samples, double chance) {
    int64_t failures = random_binomial(&trials->random, samples, chance);
    row.next = trials->unsafe;
    log_samples(trials, row, failures);
    row.next = trials->goal;
    log_samples(trials, row, samples - failures);
}

static void count_log(Trials *trials, Dynamics dynamics) {
    counts_free(&trials->counts);
    counts_build(&trials->counts, &trials->tally, &trials->workspace.system->model,
                 (Translation){0}, dynamics == TIME_VARYING);
}

static Problem problem_of_log(const Trials *trials, Bound bound, Dynamics dynamics) {
    Problem problem = *workspace_problem(&trials->workspace);
    problem.settings.bound = bound;
    problem.settings.dynamics = dynamics;
    problem_use_counts(&problem, &trials->counts, names_count(&problem.model->actions));
    return problem;
}

static const Risks *solve(Trials *trials, Problem problem) {
    solver_start(&trials->solver, &problem, false);
    solver_run(&trials->solver, NO_DEADLINE);
    return &trials->solver.risks;
}

static bool some_cell_is_below(Trials *trials, Problem problem, double truth) {
    const Risks *risks = solve(trials, problem);
    for (Cell cell = {0, 0}; risks_has(risks, cell); cell = risks_next(risks, cell))
        if (risks_at(risks, cell) < truth)
            return true;
    return false;
}

/* How many trials fell below the truth. */
typedef struct {
    int trials, tight, any_policy, loose;
} Misses;

static void assert_only_the_loose_bound_fails(Misses misses) {
    assert_in_range(misses.tight, 0, BETA * misses.trials);
    assert_in_range(misses.any_policy, 0, BETA * misses.trials);
    assert_in_range(misses.loose, 2 * BETA * misses.trials, misses.trials);
}

/* Every cell has the same true risk. The loose bound has K = 1. */
static void judge_without_union(Trials *trials, Dynamics dynamics, double truth, Misses *misses) {
    count_log(trials, dynamics);
    Problem tight = problem_of_log(trials, BOUND_TIGHT, dynamics), loose = tight;
    loose.sampling.budget.amount = log(2 / BETA);
    misses->trials++;
    misses->tight += some_cell_is_below(trials, tight, truth);
    misses->any_policy +=
        some_cell_is_below(trials, problem_of_log(trials, BOUND_ANY_POLICY, dynamics), truth);
    misses->loose += some_cell_is_below(trials, loose, truth);
    tally_clear(&trials->tally);
}

/* Among many small rows, some are lucky. */
enum { ROWS = 600, FEW_SAMPLES = 20, LOGS = 100 };

TEST(the_bounds_hold_in_many_states_at_once) {
    Trials trials;
    Misses misses = {0};
    trials_open(&trials, ROWS, "horizon: 1");
    while (misses.trials < LOGS) {
        for (int state = 0; state < ROWS; state++)
            log_gambles(&trials, (Event){UNKNOWN, state, UNKNOWN, 0}, FEW_SAMPLES, 0.4);
        judge_without_union(&trials, STATIONARY, 0.4, &misses);
    }
    assert_only_the_loose_bound_fails(misses);
    trials_free(&trials);
}

TEST(the_bounds_hold_at_many_steps_at_once) {
    Trials trials;
    Misses misses = {0};
    trials_open(&trials, 1, "horizon: 600");
    while (misses.trials < LOGS) {
        for (int step = 0; step < ROWS; step++)
            log_gambles(&trials, (Event){step, 0, UNKNOWN, 0}, FEW_SAMPLES, 0.4);
        judge_without_union(&trials, TIME_VARYING, 0.4, &misses);
    }
    assert_only_the_loose_bound_fails(misses);
    trials_free(&trials);
}

/* The actions are all alike, so `safest` takes the luckiest. With one state, K_any is the lesser.
 */
TEST(the_bounds_hold_for_the_luckiest_of_many_actions) {
    Trials trials;
    Misses misses = {0};
    trials_open(&trials, 1, "horizon: 1\nactions: 0..599\npolicy: safest");
    while (misses.trials < LOGS) {
        for (int action = 0; action < ROWS; action++)
            log_gambles(&trials, (Event){UNKNOWN, 0, action, 0}, FEW_SAMPLES, 0.4);
        judge_without_union(&trials, STATIONARY, 0.4, &misses);
    }
    assert_only_the_loose_bound_fails(misses);
    trials_free(&trials);
}

static double divergence_for_one_look(const Sampling *sampling, double samples) {
    return sampling->budget.amount / samples;
}

/* One log grows to 1e15 samples, and is looked at whenever it has grown by a fifth. K is as small
   as it can be, so that the union bound leaves no slack. The loose bound lacks the √N. */
TEST(the_bounds_hold_however_often_a_growing_log_is_looked_at) {
    Trials trials;
    Misses misses = {0};
    BoundClass for_one_look = TIGHT_BOUND;
    for_one_look.divergence = divergence_for_one_look;
    trials_open(&trials, 1, "horizon: 1");
    for (; misses.trials < 400; misses.trials++) {
        bool tight_missed = false, any_policy_missed = false, loose_missed = false;
        tally_clear(&trials.tally);
        for (int64_t samples = 0, more = 5; samples < 1000000000000000; more = 1 + samples / 5) {
            log_gambles(&trials, (Event){UNKNOWN, 0, UNKNOWN, 0}, more, 0.5);
            samples += more;
            count_log(&trials, STATIONARY);
            Problem tight = problem_of_log(&trials, BOUND_TIGHT, STATIONARY), loose = tight;
            loose.sampling.bound = &for_one_look;
            tight_missed |= some_cell_is_below(&trials, tight, 0.5);
            any_policy_missed |= some_cell_is_below(
                &trials, problem_of_log(&trials, BOUND_ANY_POLICY, STATIONARY), 0.5);
            loose_missed |= some_cell_is_below(&trials, loose, 0.5);
        }
        misses.tight += tight_missed;
        misses.any_policy += any_policy_missed;
        misses.loose += loose_missed;
    }
    assert_only_the_loose_bound_fails(misses);
    trials_free(&trials);
}

/* State 0 leads to any of the rooms. In each, action 0 reaches the goal and action 1 fails. */
enum { ROOMS = 200, VISITS = 100 };

/* Draws a log, and a policy that fails in just those rooms that the log never entered. Returns the
   policy's true risk in state 0. */
static double tune_on_a_log(Trials *trials, Rules *policy) {
    bool entered[1 + ROOMS] = {true};
    int failing = 0;
    tally_clear(&trials->tally);
    for (int visit = 0; visit < VISITS; visit++) {
        int room = 1 + random_below(&trials->random, ROOMS);
        entered[room] = true;
        log_samples(trials, (Event){UNKNOWN, 0, 0, room}, 1);
    }
    for (int state = 0; state <= ROOMS; state++) {
        Entry sure = {!entered[state], 1, 1};
        int row = row_store_add(&policy->store, &(Entries){&sure, 1, 1});
        rules_assign(policy, (Assignment){state, ALL_STEPS, NO_ACTION, row});
        failing += !entered[state];
        if (state > 0)
            log_gambles(trials, (Event){UNKNOWN, state, sure.target, 0}, 1000000, sure.target);
    }
    count_log(trials, STATIONARY);
    return (double)failing / ROOMS;
}

/* Here the loose bound is `tight` itself, which makes no claim for such a policy. */
TEST(only_any_policy_holds_for_a_policy_tuned_on_the_log) {
    Trials trials;
    trials_open(&trials, 1 + ROOMS, "horizon: 2\nactions: 0..1");
    for (int trial = 0; trial < 20; trial++) {
        Rules policy = {0};
        Schedule schedule = {0};
        double truth = tune_on_a_log(&trials, &policy);
        schedule_build(&schedule, &policy, 1 + ROOMS, 2);
        for (Bound bound = BOUND_TIGHT; bound <= BOUND_ANY_POLICY; bound++) {
            Problem problem = problem_of_log(&trials, bound, STATIONARY);
            problem.policy = &policy;
            problem.policy_schedule = &schedule;
            double risk = risks_at(solve(&trials, problem), (Cell){0, 0});
            assert_true(risk < 0.9);
            assert_int_equal(risk >= truth, bound == BOUND_ANY_POLICY);
            assert_int_equal(problem.sampling.budget.covers_every_policy, risk >= truth);
        }
        schedule_free(&schedule);
        rules_free(&policy);
    }
    trials_free(&trials);
}

RUN_TESTS(cmocka_unit_test(the_bounds_hold_in_many_states_at_once),
          cmocka_unit_test(the_bounds_hold_at_many_steps_at_once),
          cmocka_unit_test(the_bounds_hold_for_the_luckiest_of_many_actions),
          cmocka_unit_test(the_bounds_hold_however_often_a_growing_log_is_looked_at),
          cmocka_unit_test(only_any_policy_holds_for_a_policy_tuned_on_the_log))
