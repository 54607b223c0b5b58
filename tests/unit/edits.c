/* Edits, undo, interruptions and saving, on seeded random models. */
#include "random_model.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/workspace/edit.h"
#include "safemap/workspace/left_work.h"
#include "safemap/workspace/save.h"
#include "safemap/workspace/session.h"
#include "unit.h"

static void edit_at_random(Workspace *workspace, Random *random, ModelSize size) {
    int horizon = workspace_settings(workspace).horizon, first = random_below(random, horizon);
    Region region = {.steps = random_below(random, 4)
                                  ? (Span){first, first + random_below(random, horizon - first)}
                                  : ALL_STEPS};
    Error refused;
    for (int slot = random_below(random, size.living); slot < size.living;
         slot += 1 + random_below(random, 3))
        ARRAY_PUSH(region.slots, slot);
    int action = random_below(random, size.actions), edits = workspace->question->edits.count;
    if (edits && !random_below(random, 5))
        edit_revert(workspace, random_below(random, edits), &refused);
    else if (random_below(random, 4))
        edit_probability(workspace, &region, action, random_below(random, 8) / 7.0, &refused);
    else
        edit_keyword(workspace, &region, -1 - random_below(random, 3), &refused);
    ARRAY_FREE(region.slots);
}

static void set_at_random(Workspace *workspace, Random *random) {
    Setting setting = (Setting)random_below(random, SETTING_FROM_START + 1);
    const char *const *words = SETTING_TABLE[setting].words;
    char number[32];
    Error refused;
    snprintf(number, sizeof number, "%.3g",
             setting == SETTING_HORIZON ? 1 + random_below(random, 7)
                                        : pow(random_unit(random), 3));
    int choices = setting == SETTING_BOUND ? BOUNDS : 2;
    workspace_set(workspace, setting, words ? words[random_below(random, choices)] : number, false,
                  &refused);
}

/* A deadline that has passed stops the work at its first chance, which may be inside a step. */
static void act_at_random(Session *session, Random *random, ModelSize size) {
    Error refused;
    int choice = random_below(random, 10);
    if (choice < 4)
        edit_at_random(&session->workspace, random, size);
    else if (choice < 7)
        set_at_random(&session->workspace, random);
    else
        session_undo_or_redo(session, choice < 9 ? -1 : 1, &refused);
    session->workspace.jobs.wanted =
        (unsigned)random_below(random, 1 << JOBS) & ~(1U << JOB_SWEEP | 1U << JOB_COVERAGE);
    for (int slices = random_below(random, 12); slices > 0; slices--)
        workspace_work(&session->workspace, 0);
    session->workspace.jobs.wanted = 0;
}

static ModelSize open_session(Session *session, Random *random, int trial) {
    ModelSize size = trial % 8 ? random_size(random) : (ModelSize){400, 2, 4, 6, false};
    *session = (Session){0};
    random_model_open(&session->workspace, random, size);
    return size;
}

static void close_session(Session *session) {
    workspace_free(&session->workspace);
    inputs_free(&session->candidate);
}

TEST(any_edits_and_interruptions_end_at_a_fresh_solve) {
    Random random = {1};
    for (int trial = 0; trial < 80; trial++) {
        Session session;
        ModelSize size = open_session(&session, &random, trial);
        for (int action = 1; action <= 40; action++) {
            act_at_random(&session, &random, size);
            if (action % 5)
                continue;
            Risks fresh = {0};
            Error error;
            workspace_work(&session.workspace, NO_DEADLINE);
            assert_true(solve_by_method(&fresh, workspace_problem(&session.workspace), METHOD_PLAIN,
                                        &error));
            assert_near(risks_distance(&fresh, workspace_risks(&session.workspace)), 0, 1e-9);
            assert_near(session.workspace.verdict.worst_risk, risks_worst(&fresh), 1e-9);
            risks_free(&fresh);
        }
        close_session(&session);
    }
}

TEST(undoing_everything_gives_the_first_risks) {
    Random random = {2};
    for (int trial = 0; trial < 60; trial++) {
        Session session;
        Risks first;
        Error message;
        ModelSize size = open_session(&session, &random, trial);
        fixture_set(&session.workspace, "");
        risks_copy(&first, workspace_risks(&session.workspace));
        for (int action = 0; action < 25; action++)
            act_at_random(&session, &random, size);
        while (session.workspace.history.applied)
            assert_true(session_undo_or_redo(&session, -1, &message));
        fixture_set(&session.workspace, "");
        assert_near(risks_distance(&first, workspace_risks(&session.workspace)), 0, 1e-12);
        risks_free(&first);
        close_session(&session);
    }
}

TEST(a_saved_model_reopens_to_the_same_risks_and_claim) {
    Random random = {3};
    for (int trial = 0; trial < 60; trial++) {
        Session session;
        Workspace reopened;
        Error error;
        ModelSize size = open_session(&session, &random, trial);
        for (int action = 0; action < 15; action++)
            act_at_random(&session, &random, size);
        fixture_set(&session.workspace, "");
        assert_true(workspace_save(&session.workspace, fixture_path("saved.yaml"), &error));
        fixture_open(&reopened, fixture_path("saved.yaml"), "");
        fixture_set(&reopened, "");
        assert_near(risks_distance(workspace_risks(&reopened), workspace_risks(&session.workspace)),
                    0, 1e-12);
        assert_int_equal(reopened.verdict.exploratory, session.workspace.verdict.exploratory);
        assert_int_equal(reopened.verdict.outcome, session.workspace.verdict.outcome);
        workspace_free(&reopened);
        close_session(&session);
    }
}

/* To the last bit, and past the horizon too. */
static void assert_same_policy(const Workspace *one, const Workspace *other) {
    const Problem *a = workspace_problem(one), *b = workspace_problem(other);
    for (Cell cell = {0, 0}; cell.slot < model_living_count(a->model); cell.slot++)
        for (cell.step = 0; cell.step < 10; cell.step++) {
            int left = problem_policy_at(a, cell), right = problem_policy_at(b, cell);
            assert_int_equal(MIN(left, 0), MIN(right, 0));
            if (left < 0)
                continue;
            const SparseRow *row = &a->policy->store.rows.items[left],
                            *twin = &b->policy->store.rows.items[right];
            assert_int_equal(row->length, twin->length);
            for (int i = 0; i < row->length; i++) {
                Entry entry = row_entry(&a->policy->store, row, i);
                assert_true(entry.low == row_find(&b->policy->store, twin, entry.target).low);
            }
        }
}

static void edit_many(Workspace *workspace, Random *random, ModelSize size) {
    for (int edit = 0; edit < 6; edit++) {
        fixture_set(workspace, "");
        edit_at_random(workspace, random, size);
    }
}

static void assert_record_recovers(Workspace *workspace) {
    WorkSnapshot *snapshot = work_snapshot_take(workspace, &workspace->inputs, &(Inputs){0});
    char *text = work_snapshot_text(snapshot);
    LeftWork left = {0};
    Workspace recovered;
    Inputs inputs;
    Error error;
    fixture_write("record.yaml", text, strlen(text));
    assert_true(work_record_read(&left.record, fixture_path("record.yaml"), &error));
    left_work_inputs(&left, &(Inputs){0}, &(Inputs){0}, &inputs);
    assert_true(fixture_load(&recovered, &inputs, &error));
    assert_true(left_work_apply(&left, &recovered, &error));
    assert_same_policy(workspace, &recovered);
    workspace_free(&recovered);
    inputs_free(&inputs);
    left_work_free(&left);
    work_snapshot_free(snapshot);
    free(text);
}

TEST(rounds_of_editing_recovering_and_saving_keep_the_very_policy) {
    static const char *const NAMES[] = {"a.yaml", "a.yaml", "b.yaml", "b.yaml"};
    Random random = {5};
    size_t saved_edits = 0;
    for (int trial = 0; trial < 15; trial++) {
        Workspace rounds[COUNT_OF(NAMES) + 1];
        Error error;
        ModelSize size = random_size(&random);
        random_model_open(&rounds[0], &random, size);
        for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
            edit_many(&rounds[i], &random, size);
            assert_true(workspace_save(&rounds[i], fixture_path(NAMES[i]), &error));
            edit_many(&rounds[i], &random, size);
            assert_record_recovers(&rounds[i]);
            assert_true(workspace_save(&rounds[i], fixture_path(NAMES[i]), &error));
            fixture_open(&rounds[i + 1], fixture_path(NAMES[i]), "");
            assert_same_policy(&rounds[i], &rounds[i + 1]);
            saved_edits += rounds[i + 1].system->model.policy_edit_count;
            workspace_free(&rounds[i]);
        }
        workspace_free(&rounds[COUNT_OF(NAMES)]);
    }
    assert_true(saved_edits > 200);
}

TEST(reverting_every_edit_gives_the_first_policy) {
    Random random = {6};
    for (int trial = 0; trial < 30; trial++) {
        Workspace workspace, first;
        Error error;
        ModelSize size = random_size(&random);
        random_model_open(&workspace, &random, size);
        assert_true(fixture_load(&first, &workspace.inputs, &error));
        edit_many(&workspace, &random, size);
        while (workspace.question->edits.makers.count)
            assert_true(edit_revert(&workspace, workspace.question->edits.makers.items[0], &error));
        assert_same_policy(&workspace, &first);
        assert_false(workspace_is_edited(&workspace));
        workspace_free(&workspace);
        workspace_free(&first);
    }
}

TEST(a_policy_edit_keeps_the_later_steps) {
    Workspace workspace;
    Error error;
    fixture_open(&workspace, "built-in:examples/paper.yaml", "");
    fixture_set(&workspace, "");
    assert_true(
        edit_probability(&workspace, &(Region){{(int[]){0}, 1, 1}, {4, 4}}, 1, 0.1, &error));
    assert_int_equal(workspace_risks(&workspace)->solved_from, 5);
    assert_false(workspace.verdict_current);
    fixture_set(&workspace, "");
    assert_true(workspace_set(&workspace, SETTING_THRESHOLD, "0.5", false, &error));
    assert_true(risks_solved(workspace_risks(&workspace)));
    workspace_free(&workspace);
}

TEST(advice_gives_the_risk_that_its_edit_leads_to) {
    Random random = {4};
    int advised = 0;
    for (int trial = 0; trial < 60; trial++) {
        Workspace workspace;
        Error error;
        random_model_open(&workspace, &random, random_size(&random));
        fixture_set(&workspace, trial % 2 ? "source=model" : "bound=tight");
        workspace_finish(&workspace, JOB_ADVICE);
        if (workspace.jobs.advice.edits.count) {
            Edit best = workspace.jobs.advice.edits.items[0];
            assert_true(best.risk < workspace.verdict.start_risk);
            assert_true(edit_probability(&workspace, &(Region){{&best.slot, 1, 1}, best.steps},
                                         best.action, 1, &error));
            fixture_set(&workspace, "");
            assert_near(workspace.verdict.start_risk, best.risk, 1e-12);
            advised++;
        }
        workspace_free(&workspace);
    }
    assert_true(advised >= 20);
}

RUN_TESTS(cmocka_unit_test(any_edits_and_interruptions_end_at_a_fresh_solve),
          cmocka_unit_test(undoing_everything_gives_the_first_risks),
          cmocka_unit_test(a_saved_model_reopens_to_the_same_risks_and_claim),
          cmocka_unit_test(rounds_of_editing_recovering_and_saving_keep_the_very_policy),
          cmocka_unit_test(reverting_every_edit_gives_the_first_policy),
          cmocka_unit_test(a_policy_edit_keeps_the_later_steps),
          cmocka_unit_test(advice_gives_the_risk_that_its_edit_leads_to))
