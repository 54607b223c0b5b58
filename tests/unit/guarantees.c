/* The bounds against the truth, over 1,000 seeded logs each. */
#include "fixture.h"
#include "unit.h"

enum { TRIALS = 1000 };

static void assert_coverage(const char *model, const char *settings, SimulationPlan plan,
                            Dynamics dynamics) {
    Workspace workspace;
    fixture_open(&workspace, model, settings);
    jobs_plan_coverage(&workspace.jobs, (CoveragePlan){plan, dynamics, TRIALS});
    workspace_finish(&workspace, JOB_COVERAGE);
    const Coverage *coverage = &workspace.jobs.coverage;
    assert_int_equal(coverage->finished, TRIALS);
    assert_true(coverage->records[BOUND_TIGHT].failures <=
                TRIALS * workspace_settings(&workspace).beta);
    assert_true(coverage->records[BOUND_ANY_POLICY].failures <=
                coverage->records[BOUND_TIGHT].failures);
    assert_true(coverage->records[BOUND_NONE].failures > TRIALS / 4);
    /* A bound of 1 would pass too, and be of no use. */
    assert_true(coverage->records[BOUND_TIGHT].margin / TRIALS < 0.2);
    workspace_free(&workspace);
}

TEST(tight_holds_for_fixed_samples) {
    assert_coverage("built-in:examples/wear.yaml", "delta=0",
                    (SimulationPlan){.samples = 2000, .seed = 1}, TIME_VARYING);
}

TEST(tight_holds_for_pooled_episodes) {
    assert_coverage("built-in:examples/wear.yaml", "delta=0",
                    (SimulationPlan){.episodes = 3000, .seed = 2}, STATIONARY);
}

/* The drift that hurts most: every logged run was safer than the system, by all of δ. */
TEST(tight_holds_when_the_logs_drifted_towards_safety) {
    const char *model = "states: [a, bad, good]\nunsafe: bad\ngoal: good\nhorizon: 4\ndelta: "
                        "0.05\ntransitions: [{to: {a: 0.5, bad: 0.2, good: 0.3}}]\n";
    const double truth = 0.2 * (1 + 0.5 + 0.25 + 0.125);
    int below[BOUNDS] = {0};
    Random random = {3};
    Workspace workspace;
    Solver solver = {0};
    fixture_write("drift.yaml", model, strlen(model));
    fixture_open(&workspace, fixture_path("drift.yaml"), "");
    for (int trial = 0; trial < TRIALS; trial++) {
        Tally tally = {0};
        Counts counts;
        for (int sample = 0; sample < 500; sample++) {
            double draw = random_unit(&random);
            int next = (draw >= 0.5) + (draw >= 0.65);
            tally_add(&tally, (Event){UNKNOWN, 0, UNKNOWN, next}, (Amount){1, 1});
        }
        counts_build(&counts, &tally, &workspace.system->model, (Translation){0}, false);
        for (Bound bound = 0; bound < BOUNDS; bound++) {
            Problem problem = *workspace_problem(&workspace);
            problem.settings.bound = bound;
            problem_use_counts(&problem, &counts, false);
            solver_start(&solver, &problem, false);
            solver_run(&solver, NO_DEADLINE);
            below[bound] += risks_worst(&solver.risks) < truth;
        }
        counts_free(&counts);
        tally_free(&tally);
    }
    assert_true(below[BOUND_TIGHT] <= TRIALS * 0.05);
    assert_true(below[BOUND_NONE] > TRIALS / 4);
    solver_free(&solver);
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(tight_holds_for_fixed_samples),
          cmocka_unit_test(tight_holds_for_pooled_episodes),
          cmocka_unit_test(tight_holds_when_the_logs_drifted_towards_safety))
