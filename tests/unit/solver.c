/* Properties of the solver, on seeded random models. */
#include "random_model.h"
#include "safemap/base/threads.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/workspace/edit.h"
#include "unit.h"

static const char *const BALLS[] = {"source=model", "source=logs,bound=paper", "bound=none",
                                    "bound=paper,dynamics=stationary"};
static const char *const EVERY_BOUND[] = {"source=model",     "source=logs,bound=paper",
                                          "bound=none",       "bound=tight",
                                          "bound=any-policy", "dynamics=stationary"};

static double distance_by(Method method, const Workspace *workspace) {
    Risks other = {0};
    Error error;
    assert_true(solve_by_method(&other, workspace_problem(workspace), method, &error));
    double distance = risks_distance(&other, workspace_risks(workspace));
    assert_memory_equal(other.no_data, workspace_risks(workspace)->no_data,
                        (size_t)(other.horizon * other.living));
    risks_free(&other);
    return distance;
}

TEST(the_step_the_dual_and_the_linear_program_agree) {
    Random random = {1};
    for (int trial = 0; trial < 150; trial++) {
        Workspace workspace;
        random_model_open(&workspace, &random, random_size(&random));
        for (size_t i = 0; i < COUNT_OF(BALLS); i++) {
            fixture_set(&workspace, BALLS[i]);
            for (Method method = METHOD_PLAIN; method <= METHOD_LP; method++)
                assert_near(distance_by(method, &workspace), 0, 1e-9);
        }
        workspace_free(&workspace);
    }
}

/* Every tenth model has rows long enough for the ranking and the quickselect. */
static ModelSize mixed_size(Random *random, int trial) {
    ModelSize size = trial % 10 ? random_size(random) : (ModelSize){150, 2, 4, 120, false};
    size.intervals = trial % 3 == 0;
    return size;
}

TEST(the_tuned_step_equals_the_plain_one) {
    Random random = {2};
    for (int trial = 0; trial < 120; trial++) {
        Workspace workspace;
        random_model_open(&workspace, &random, mixed_size(&random, trial));
        for (size_t i = 0; i < COUNT_OF(EVERY_BOUND); i++) {
            fixture_set(&workspace, EVERY_BOUND[i]);
            assert_near(distance_by(METHOD_PLAIN, &workspace), 0, 1e-9);
        }
        workspace_free(&workspace);
    }
}

TEST(long_rows_among_many_states_are_sorted_rightly) {
    Random random = {8};
    Workspace workspace;
    random_model_open(&workspace, &random, (ModelSize){MOST_COLUMN_SLOTS, 1, 2, 260, false});
    fixture_set(&workspace, "bound=tight,dynamics=stationary,delta=0.01");
    assert_near(distance_by(METHOD_PLAIN, &workspace), 0, 1e-9);
    workspace_free(&workspace);
}

static void solve_variant(Solver *solver, Problem problem) {
    problem_refresh(&problem);
    solver_start(solver, &problem, false);
    solver_run(solver, NO_DEADLINE);
}

/* Solves as if the bound named only this kernel, or with NULL none. */
static void assert_agrees_with_plain(Solver *solver, Problem problem, const Kernel *kernel) {
    Risks plain = {0};
    Error error;
    assert_true(solve_by_method(&plain, &problem, METHOD_PLAIN, &error));
    BoundClass narrowed = *problem.sampling.bound;
    memset(narrowed.kernels, 0, sizeof narrowed.kernels);
    narrowed.kernels[0] = kernel;
    problem.sampling.bound = &narrowed;
    solver_start(solver, &problem, false);
    solver_run(solver, NO_DEADLINE);
    assert_ptr_equal(solver->stepper.kernel, kernel ? kernel : &PLAIN_KERNEL);
    assert_near(risks_distance(&solver->risks, &plain), 0, 1e-9);
    risks_free(&plain);
}

/* One solver serves throughout, so nothing of an earlier problem may linger in it. */
TEST(a_bound_gives_the_same_by_any_of_its_kernels_or_by_none) {
    Random random = {9};
    Solver solver = {0};
    Kernel any_columns = COLUMN_KERNEL;
    any_columns.suits = NULL;
    for (int trial = 0; trial < 60; trial++) {
        Workspace workspace;
        random_model_open(&workspace, &random, random_size(&random));
        for (Bound bound = 0; bound < BOUNDS; bound++) {
            Problem problem = *workspace_problem(&workspace);
            problem.settings.bound = bound;
            problem_refresh(&problem);
            assert_agrees_with_plain(&solver, problem, NULL);
            for (int i = 0; i < MOST_KERNELS && problem.sampling.bound->kernels[i]; i++) {
                const Kernel *kernel = problem.sampling.bound->kernels[i];
                assert_agrees_with_plain(&solver, problem,
                                         kernel == &COLUMN_KERNEL ? &any_columns : kernel);
            }
        }
        workspace_free(&workspace);
    }
    solver_free(&solver);
}

/* The wrong kernel would give the same risks, slowly. */
TEST(each_problem_gets_the_kernel_that_suits_it) {
    const Workload small = {100, 3}, long_rows = {100, 50}, vast = {MOST_COLUMN_SLOTS, 50};
    Random random = {10};
    Workspace workspace;
    random_model_open(&workspace, &random, (ModelSize){5, 2, 2, 4, true});
    assert_ptr_equal(kernel_for(workspace_problem(&workspace), long_rows), &BALL_KERNEL);
    for (int i = 0; i < 2; i++) {
        fixture_set(&workspace, i ? "bound=any-policy" : "bound=tight");
        assert_ptr_equal(kernel_for(workspace_problem(&workspace), small), &RANKED_KERNEL);
        assert_ptr_equal(kernel_for(workspace_problem(&workspace), long_rows), &COLUMN_KERNEL);
        assert_ptr_equal(kernel_for(workspace_problem(&workspace), vast), &RANKED_KERNEL);
    }
    fixture_set(&workspace, "source=model");
    assert_ptr_equal(kernel_for(workspace_problem(&workspace), long_rows), &RANKED_KERNEL);
    workspace_free(&workspace);
}

TEST(risk_is_monotone_in_delta_beta_and_the_samples) {
    Random random = {3};
    Solver other = {0};
    for (int trial = 0; trial < 100; trial++) {
        Workspace workspace;
        random_model_open(&workspace, &random, mixed_size(&random, trial * 10 + 1));
        for (size_t i = 0; i < COUNT_OF(EVERY_BOUND); i++) {
            fixture_set(&workspace, EVERY_BOUND[i]);
            Problem wider = *workspace_problem(&workspace), surer = wider, richer = wider;
            wider.settings.delta += random_unit(&random) / 4;
            surer.settings.beta *= random_unit(&random);
            richer.sample_factor = 1 + 100 * random_unit(&random);
            solve_variant(&other, wider);
            assert_true(risks_excess(workspace_risks(&workspace), &other.risks) <= 1e-12);
            solve_variant(&other, surer);
            assert_true(risks_excess(workspace_risks(&workspace), &other.risks) <= 1e-9);
            solve_variant(&other, richer);
            assert_true(risks_excess(&other.risks, workspace_risks(&workspace)) <= 1e-9);
        }
        workspace_free(&workspace);
    }
    solver_free(&other);
}

TEST(results_depend_on_neither_threads_nor_instructions_nor_history) {
    Random random = {4};
    Workspace workspace;
    Solver other = {0};
    random_model_open(&workspace, &random, (ModelSize){700, 2, 6, 120, false});
    for (size_t i = 0; i < COUNT_OF(EVERY_BOUND); i++) {
        threads_set(3);
        ball_kernel_use_portable(false);
        fixture_set(&workspace, EVERY_BOUND[i]);
        fixture_set(&workspace, "delta=0.3");
        fixture_set(&workspace, "delta=0.02");
        threads_set(1);
        ball_kernel_use_portable(true);
        solve_variant(&other, *workspace_problem(&workspace));
        assert_near(risks_distance(&other.risks, workspace_risks(&workspace)), 0, 0);
    }
    solver_free(&other);
    workspace_free(&workspace);
}

/* Solves the policy whose actions are the digits of `number`. */
static void solve_deterministic(Solver *solver, const Workspace *workspace, ModelSize size,
                                int number) {
    Rules policy = {0};
    Timetable timetable;
    Problem problem;
    Error error;
    for (int cell = 0; cell < size.living * size.horizon; cell++, number /= size.actions) {
        Entry sure = {number % size.actions, 1, 1};
        rules_assign(&policy, (Assignment){cell % size.living,
                                           {cell / size.living, cell / size.living},
                                           NO_ACTION,
                                           row_store_add(&policy.store, &(Entries){&sure, 1, 1})});
    }
    assert_true(problem_init(&problem, &timetable, workspace->system, &policy,
                             workspace_settings(workspace), &error));
    solve_variant(solver, problem);
    timetable_free(&timetable);
    rules_free(&policy);
}

TEST(safest_is_the_best_of_all_deterministic_policies) {
    Random random = {5};
    Solver other = {0};
    for (int trial = 0; trial < 30; trial++) {
        ModelSize size = {2, 2 + trial % 2, 3, 4, trial % 5 == 0};
        Workspace workspace;
        Error error;
        random_model_open(&workspace, &random, size);
        assert_true(edit_keyword(&workspace, &(Region){{(int[]){0, 1}, 2, 2}, ALL_STEPS},
                                 POLICY_SAFEST, &error));
        fixture_set(&workspace, trial % 5 == 0 ? "source=model" : EVERY_BOUND[trial % 5]);
        double nearest = INFINITY;
        for (int number = 0; number < (int)pow(size.actions, size.living * size.horizon);
             number++) {
            solve_deterministic(&other, &workspace, size, number);
            assert_true(risks_excess(workspace_risks(&workspace), &other.risks) <= 1e-12);
            nearest = fmin(nearest, risks_distance(workspace_risks(&workspace), &other.risks));
        }
        assert_near(nearest, 0, 1e-12);
        workspace_free(&workspace);
    }
    solver_free(&other);
}

RUN_TESTS(cmocka_unit_test(the_step_the_dual_and_the_linear_program_agree),
          cmocka_unit_test(the_tuned_step_equals_the_plain_one),
          cmocka_unit_test(long_rows_among_many_states_are_sorted_rightly),
          cmocka_unit_test(a_bound_gives_the_same_by_any_of_its_kernels_or_by_none),
          cmocka_unit_test(each_problem_gets_the_kernel_that_suits_it),
          cmocka_unit_test(risk_is_monotone_in_delta_beta_and_the_samples),
          cmocka_unit_test(results_depend_on_neither_threads_nor_instructions_nor_history),
          cmocka_unit_test(safest_is_the_best_of_all_deterministic_policies))
