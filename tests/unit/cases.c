/* The best case, the riskiest policy, and open starts. */
#include "random_model.h"
#include "safemap/analysis/flow.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/solver/start.h"
#include "safemap/words/describe.h"
#include "safemap/workspace/edit.h"
#include "unit.h"

static const char *const EVERY_BOUND[] = {"source=model", "source=logs,bound=paper", "bound=none",
                                          "bound=tight", "dynamics=stationary"};

static void follow(Workspace *workspace, int keyword) {
    Region region = {.steps = ALL_STEPS};
    Error error;
    for (int slot = 0; slot < workspace_risks(workspace)->living; slot++)
        ARRAY_PUSH(region.slots, slot);
    assert_true(edit_keyword(workspace, &region, keyword, &error));
    workspace_work(workspace, NO_DEADLINE);
    ARRAY_FREE(region.slots);
}

static void assert_methods_agree(const Workspace *workspace) {
    const Problem *problem = workspace_problem(workspace);
    const Risks *risks = workspace_risks(workspace);
    bool ball = problem_is_ball(problem) && risks->living < 10;
    for (Method method = METHOD_PLAIN; method <= (ball ? METHOD_LP : METHOD_PLAIN); method++) {
        Risks other = {0};
        Error error;
        assert_true(solve_by_method(&other, problem, method, &error));
        assert_near(risks_distance(&other, risks), 0, 1e-9);
        assert_memory_equal(other.no_data, risks->no_data, (size_t)(other.horizon * other.living));
        risks_free(&other);
    }
}

TEST(every_method_agrees_in_all_four_operators) {
    Random random = {1};
    for (int trial = 0; trial < 40; trial++) {
        Workspace workspace;
        ModelSize size = trial % 20 ? random_size(&random) : (ModelSize){60, 2, 3, 50, false};
        size.intervals = trial % 3 == 1;
        random_model_open(&workspace, &random, size);
        for (size_t i = 0; i < 2 * COUNT_OF(EVERY_BOUND); i++) {
            fixture_set(&workspace, EVERY_BOUND[i / 2]);
            fixture_set(&workspace, i % 2 ? "case=worst" : "case=best");
            for (int keyword = POLICY_RISKIEST; keyword <= POLICY_UNIFORM; keyword++) {
                follow(&workspace, keyword);
                assert_methods_agree(&workspace);
            }
        }
        workspace_free(&workspace);
    }
}

TEST(the_cases_and_the_policies_are_in_order) {
    Random random = {2};
    for (int trial = 0; trial < 60; trial++) {
        Workspace workspace;
        Risks risks[2][2]; /* by case, safest first */
        random_model_open(&workspace, &random, random_size(&random));
        fixture_set(&workspace, EVERY_BOUND[trial % 4]);
        for (int i = 0; i < 4; i++) {
            fixture_set(&workspace, i / 2 ? "case=best,threshold=1" : "case=worst");
            follow(&workspace, i % 2 ? POLICY_RISKIEST : POLICY_SAFEST);
            risks_copy(&risks[i / 2][i % 2], workspace_risks(&workspace));
        }
        assert_int_equal(workspace.verdict.outcome, VERDICT_BEST_CASE);
        for (int i = 0; i < 2; i++) {
            assert_true(risks_excess(&risks[i][0], &risks[i][1]) < 1e-9);
            assert_true(risks_excess(&risks[1][i], &risks[0][i]) < 1e-9);
        }
        for (int i = 0; i < 4; i++)
            risks_free(&risks[i / 2][i % 2]);
        workspace_free(&workspace);
    }
}

static void open_two_starts(Workspace *workspace) {
    const char *model =
        "states: [a, b, bad, good]\nunsafe: bad\ngoal: good\nhorizon: 1\nstart: [a, "
        "b]\ntransitions:\n"
        "- {from: a, to: {bad: 0.1, good: 0.9}}\n- {from: b, to: {bad: 0.5, good: 0.5}}\n";
    fixture_write("starts.yaml", model, strlen(model));
    fixture_open(workspace, fixture_path("starts.yaml"), "");
    workspace_work(workspace, NO_DEADLINE);
}

TEST(an_open_start_has_the_risk_of_its_worst_state) {
    Workspace workspace;
    Flow flow = {0};
    open_two_starts(&workspace);
    assert_near(workspace.verdict.start_risk, 0.3, 1e-15);
    workspace.system->model.start_is_open = true;
    fixture_set(&workspace, "from_start=true,threshold=0.4");
    assert_near(workspace.verdict.start_risk, 0.5, 1e-15);
    assert_int_equal(workspace.verdict.outcome, VERDICT_UNSAFE);
    flow_start(&flow, workspace_problem(&workspace), workspace_risks(&workspace), NULL, false);
    flow_run(&flow, NO_DEADLINE);
    assert_near(flow.ends.unsafe, 0.5, 1e-15);
    fixture_set(&workspace, "case=best,delta=0.05");
    assert_near(workspace.verdict.start_risk, 0.45, 1e-15);
    flow_free(&flow);
    workspace_free(&workspace);
}

TEST(a_cell_is_described_with_its_variables) {
    Workspace workspace;
    Strings lines = {0};
    open_two_starts(&workspace);
    Valuations *valuations = valuations_new();
    valuations_add_text(valuations, "x=0");
    valuations_add_text(valuations, "x=1");
    state_notes_begin(&workspace.system->model.state_notes, valuations, 4);
    valuations_free(valuations);
    for (int state = 0; state < 2; state++)
        state_notes_assign(&workspace.system->model.state_notes, state, state);
    describe_cell(&workspace, (Cell){0, 1}, &lines);
    assert_string_equal(lines.items[0], "State b (x=1) at t=0: risk 0.5000");
    strings_free(&lines);
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(every_method_agrees_in_all_four_operators),
          cmocka_unit_test(the_cases_and_the_policies_are_in_order),
          cmocka_unit_test(an_open_start_has_the_risk_of_its_worst_state),
          cmocka_unit_test(a_cell_is_described_with_its_variables))
