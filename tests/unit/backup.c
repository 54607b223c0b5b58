/* The working that the plain backup keeps, on cells small enough to do by hand. */
#include "safemap/solver/backup.h"

#include "fixture.h"
#include "safemap/solver/start.h"
#include "unit.h"

enum { A, B, PIT, FIRE, HOME };

static void open_cell(Workspace *workspace, const char *more_keys, const char *log) {
    char *model = string_format(
        "states: [a, b, pit, fire, home]\nunsafe: [pit, fire]\ngoal: home\nhorizon: 2\n%s%s",
        log ? "logs: cell.csv\n" : "", more_keys);
    if (log)
        fixture_write("cell.csv", log, strlen(log));
    fixture_write("cell.yaml", model, strlen(model));
    fixture_open(workspace, fixture_path("cell.yaml"), "");
    fixture_set(workspace, "");
    free(model);
}

static void assert_successor(Successor got, Successor wanted) {
    assert_int_equal(got.state, wanted.state);
    assert_int_equal(got.unsafe, wanted.unsafe);
    assert_near(got.value, wanted.value, 1e-12);
    assert_near(got.seen, wanted.seen, 1e-12);
    assert_near(got.worst, wanted.worst, 1e-12);
}

static void assert_successors(const Backup *backup, const Successor *wanted, size_t count) {
    assert_int_equal(backup->successors.count, count);
    for (size_t i = 0; i < count; i++)
        assert_successor(backup->successors.items[i], wanted[i]);
}

static void assert_interval(const Backup *backup, const Problem *problem, Entry wanted) {
    Entry got = backup_interval(backup, problem, wanted.target);
    assert_int_equal(got.target, wanted.target);
    assert_near(got.low, wanted.low, 1e-12);
    assert_near(got.high, wanted.high, 1e-12);
}

TEST(drift_moves_mass_from_the_safest_successors_to_an_unsafe_one) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(&workspace,
              "delta: 0.1\nstart: [a, b]\ntransitions:\n- {from: a, to: {a: 0.3, b: 0.45, fire: "
              "0.2, home: 0.05}}\n"
              "- {from: b, to: {home: 1}}\n",
              NULL);
    const Problem *problem = workspace_problem(&workspace);
    const Successor from_a[] = {{FIRE, true, 1, 0.2, 0.3},
                                {A, false, 0.3, 0.3, 0.3},
                                {B, false, 0.1, 0.45, 0.4},
                                {HOME, false, 0, 0.05, 0}};
    backup_run(&backup, problem, workspace_risks(&workspace), (Cell){0, A});
    assert_successors(&backup, from_a, COUNT_OF(from_a));
    assert_near(backup.risk, 0.43, 1e-12);
    assert_near(risks_from_start(workspace_risks(&workspace), problem), (0.43 + 0.1) / 2, 1e-12);
    assert_successor(backup_class_total(&backup, problem->model, ALL_LIVING),
                     (Successor){ALL_LIVING, false, 0.13 / 0.7, 0.75, 0.7});
    assert_successor(backup_class_total(&backup, problem->model, ALL_UNSAFE),
                     (Successor){ALL_UNSAFE, true, 1, 0.2, 0.3});
    assert_successor(backup_class_total(&backup, problem->model, ALL_GOALS),
                     (Successor){ALL_GOALS, false, 0, 0.05, 0});
    assert_interval(&backup, problem, (Entry){A, 0.2, 0.4});
    assert_interval(&backup, problem, (Entry){PIT, 0, 0.1});
    assert_interval(&backup, problem, (Entry){ALL_LIVING, 0.65, 0.85});
    assert_interval(&backup, problem, (Entry){ALL_GOALS, 0, 0.15});

    const Successor from_b[] = {{PIT, true, 1, 0, 0.1}, {HOME, false, 0, 1, 0.9}};
    backup_run(&backup, problem, workspace_risks(&workspace), (Cell){0, B});
    assert_successors(&backup, from_b, COUNT_OF(from_b));
    assert_interval(&backup, problem, (Entry){HOME, 0.9, 1});
    backup_free(&backup);
    workspace_free(&workspace);
}

TEST(equal_values_put_the_unsafe_first_and_then_go_by_state) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(
        &workspace,
        "at_horizon: unsafe\nactions: [x, y]\ntransitions:\n"
        "- {action: x, to: {b: 0.6, fire: 0.4}}\n- {action: y, to: {a: 0.2, b: 0.2, pit: 0.6}}\n",
        NULL);
    const Successor wanted[] = {{PIT, true, 1, 0.3, 0.3},
                                {FIRE, true, 1, 0.2, 0.2},
                                {A, false, 1, 0.1, 0.1},
                                {B, false, 1, 0.4, 0.4}};
    backup_run(&backup, workspace_problem(&workspace), workspace_risks(&workspace), (Cell){1, A});
    assert_successors(&backup, wanted, COUNT_OF(wanted));
    backup_free(&backup);
    workspace_free(&workspace);
}

TEST(an_interval_is_narrowed_by_what_the_others_must_and_can_have) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(
        &workspace,
        "transitions: [{to: {a: [0.1, 0.2], b: [0.15, 0.2], pit: [0.05, 0.1], home: [0, 1]}}]\n",
        NULL);
    const Problem *problem = workspace_problem(&workspace);
    backup_run(&backup, problem, workspace_risks(&workspace), (Cell){0, A});
    assert_near(backup.risk, 0.1 + 0.4 * 0.1, 1e-12);
    assert_interval(&backup, problem, (Entry){HOME, 0.5, 0.7});
    assert_interval(&backup, problem, (Entry){ALL_LIVING, 0.25, 0.4});
    backup_free(&backup);
    workspace_free(&workspace);
}

TEST(an_action_without_data_fails_and_adds_no_margin) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(&workspace, "actions: [x, y]\npolicy: [{do: {x: 0.75, y: 0.25}}]\n",
              "state,action,next_state,count\na,x,fire,2000\na,x,home,8000\n");
    const Problem *problem = workspace_problem(&workspace);
    double margin = 0.75 * 2.5 * sqrt(log(200) / 20000);
    const Successor wanted[] = {{FIRE, true, 1, 0.15, 0.4 + margin},
                                {HOME, false, 0, 0.6, 0.6 - margin}};
    backup_run(&backup, problem, workspace_risks(&workspace), (Cell){0, A});
    assert_successors(&backup, wanted, COUNT_OF(wanted));
    assert_near(backup.unknown, 0.25, 0);
    assert_near(backup.margin, margin, 1e-12);
    assert_interval(&backup, problem, (Entry){HOME, 0.6 - margin, 0.85 + margin});

    backup_run(&backup, problem, workspace_risks(&workspace), (Cell){0, B});
    assert_successors(&backup, &(Successor){PIT, true, 1, 0, 1}, 1);
    assert_near(backup.margin, 0, 0);
    backup_free(&backup);
    workspace_free(&workspace);
}

/* In a, the risks 0.1 + 0.2 and 0.3 differ only by rounding. In b, the last is truly the least. */
TEST(safest_takes_the_first_of_equal_actions) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(&workspace,
              "actions: [w, x, y]\npolicy: safest\ntransitions:\n- {action: w, to: {pit: 1}}\n"
              "- {action: x, to: {pit: 0.1, fire: 0.2, home: 0.7}}\n"
              "- {from: a, action: y, to: {pit: 0.3, home: 0.7}}\n"
              "- {from: b, action: y, to: {pit: 0.299999999, home: 0.700000001}}\n",
              NULL);
    for (int slot = A; slot <= B; slot++) {
        backup_choose(&backup, workspace_problem(&workspace), workspace_risks(&workspace),
                      (Cell){1, slot});
        assert_int_equal(backup.parts.count, 1);
        assert_int_equal(backup.parts.items[0].action, 1 + slot);
    }
    backup_free(&backup);
    workspace_free(&workspace);
}

/* Seven sevenths add up to less than 1. */
TEST(a_cell_that_cannot_fail_has_no_risk_at_all) {
    Workspace workspace;
    Backup backup = {0};
    open_cell(&workspace,
              "actions: 0..6\npolicy: [{state: a, do: uniform}, {state: b, do: safest}]\n"
              "transitions: [{action: $all, to: {home: 1}}]\n",
              NULL);
    for (int slot = A; slot <= B; slot++) {
        backup_run(&backup, workspace_problem(&workspace), workspace_risks(&workspace),
                   (Cell){0, slot});
        assert_int_equal(backup.parts.count, slot == A ? 7 : 1);
        assert_int_equal(backup.parts.items[0].action, 0);
        assert_near(backup.risk, 0, 0);
    }
    backup_free(&backup);
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(drift_moves_mass_from_the_safest_successors_to_an_unsafe_one),
          cmocka_unit_test(equal_values_put_the_unsafe_first_and_then_go_by_state),
          cmocka_unit_test(an_interval_is_narrowed_by_what_the_others_must_and_can_have),
          cmocka_unit_test(an_action_without_data_fails_and_adds_no_margin),
          cmocka_unit_test(safest_takes_the_first_of_equal_actions),
          cmocka_unit_test(a_cell_that_cannot_fail_has_no_risk_at_all))
