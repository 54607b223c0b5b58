/* What the solver and the flow leave out must make no difference, on seeded random models that are
   large and sparse enough for much to be left out. */
#include "random_model.h"
#include "safemap/analysis/flow.h"
#include "safemap/base/threads.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/workspace/edit.h"
#include "unit.h"

typedef struct {
    Random *random;
    int living, horizon;
    int spread; /* how far on a row leads */
    bool intervals;
    Text model, log;
} Corridor;

/* Mostly a little further on; the states after the last are the unsafe one and the goal. */
static int draw_successor(const Corridor *corridor, int state) {
    Random *random = corridor->random;
    int kind = random_below(random, 400);
    if (kind == 0)
        return random_below(random, corridor->living);
    if (kind < 40)
        return corridor->living + (kind < 4 && state % 200 < 60 ? 0 : 1);
    int further = state + 1 + random_below(random, corridor->spread);
    return MIN(further, corridor->living + 1);
}

static void add_row(Corridor *corridor, int state, int action, const char *time) {
    Random *random = corridor->random;
    int count = random_below(random, 2) ? 1 : 2 + random_below(random, 4), left = 1000;
    Ints targets = {0};
    text_addf(&corridor->model, "- {from: %d, action: %d, %sto: {", state, action, time);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(targets, draw_successor(corridor, state));
    ints_sort_unique(&targets);
    for (size_t i = 0; i < targets.count; i++) {
        int share = i + 1 == targets.count ? left : 1 + random_below(random, left / 2),
            slack = corridor->intervals && share < 1000 ? share / 10 : 0;
        left -= share;
        text_addf(&corridor->model, "%s%d: [%d/1000, %d/1000]", i ? ", " : "", targets.items[i],
                  share - slack, MIN(share + slack, 1000));
        if (random_below(random, 300))
            text_addf(&corridor->log, "%d,%d,%d,%d\n", state, action, targets.items[i],
                      share < 1000 ? 1000 * share : 1);
    }
    text_add(&corridor->model, "}}\n");
    ARRAY_FREE(targets);
}

/* Risk spreads back from a few states, and then settles. Some rows change with time. */
static void corridor_open(Workspace *workspace, Random *random, int trial) {
    static const char *const POLICIES[] = {"safest", "riskiest", "uniform"};
    Corridor corridor = {.random = random, .intervals = trial % 4 == 3};
    corridor.living = 300 + random_below(random, 300);
    corridor.horizon = 12 + random_below(random, 25);
    corridor.spread = trial % 2 ? 4 : 50;
    text_addf(&corridor.model,
              "states: 0..%d\nunsafe: %d\ngoal: %d\nactions: 0..1\nhorizon: %d\nstart: [0, 30]\n"
              "policy: %s\nlogs: corridor.csv\ntransitions:\n",
              corridor.living + 1, corridor.living, corridor.living + 1, corridor.horizon,
              POLICIES[trial % 3]);
    text_add(&corridor.log, "state,action,next_state,count\n");
    for (int state = 0; state < corridor.living; state++)
        for (int action = random_below(random, 2); action < 2; action++)
            add_row(&corridor, state, action, "");
    int first = random_below(random, corridor.horizon);
    char *time = string_format("time: %d..%d, ", first, MIN(first + 3, corridor.horizon - 1));
    corridor.spread = 100;
    for (int state = 0; trial % 5 < 2 && state < corridor.living; state += 3)
        add_row(&corridor, state, 1, time);
    fixture_write("corridor.csv", corridor.log.items, corridor.log.count);
    fixture_write("corridor.yaml", corridor.model.items, corridor.model.count);
    fixture_open(workspace, fixture_path("corridor.yaml"), "");
    free(time);
    ARRAY_FREE(corridor.model);
    ARRAY_FREE(corridor.log);
}

/* Each is applied after those before it. */
static const char *const VARIANTS[] = {"source=model", "delta=0.001",
                                       "case=best",    "delta=0,at_horizon=unsafe",
                                       "case=worst",   "source=logs,bound=none,at_horizon=safe",
                                       "bound=tight"};

/* Returns how many times a block need not have been stepped, although some risk had changed. */
static int solve_every_block(Solver *solver, const Problem *problem) {
    const Stepper *stepper = &solver->stepper;
    int spared = 0;
    solver_start(solver, problem, false);
    while (!solver_run(solver, 0)) {
        const Phase *phase = phases_at(&solver->phases, 0);
        for (int i = 0; stepper->continues && stepper->last.any && i < phase->count; i++)
            spared += !sources_changed(&phase->blocks[i].sources, &stepper->last);
        solver->stepper.continues = false;
    }
    return spared;
}

static int assert_nothing_missed(const Workspace *workspace, Solver *thorough) {
    const Risks *risks = workspace_risks(workspace);
    int spared = solve_every_block(thorough, workspace_problem(workspace));
    assert_near(risks_distance(&thorough->risks, risks), 0, 0);
    Risks plain = {0};
    Error error;
    assert_true(solve_by_method(&plain, workspace_problem(workspace), METHOD_PLAIN, &error));
    assert_near(risks_distance(&plain, risks), 0, 1e-9);
    for (int step = 0; step < risks->horizon; step++)
        assert_near(risks->worst[step], plain.worst[step], 1e-9);
    assert_memory_equal(plain.no_data, risks->no_data, (size_t)(plain.horizon * plain.living));
    risks_free(&plain);
    return spared;
}

TEST(a_block_is_skipped_only_if_its_risks_would_stay_the_same) {
    Random random = {1};
    Solver thorough = {0};
    int spared = 0;
    for (int trial = 0; trial < 20; trial++) {
        Workspace workspace;
        Error error;
        corridor_open(&workspace, &random, trial);
        threads_set(trial % 7 ? 1 : 3);
        for (size_t i = 0; i < COUNT_OF(VARIANTS); i++) {
            fixture_set(&workspace, VARIANTS[i]);
            spared += assert_nothing_missed(&workspace, &thorough);
        }
        fixture_set(&workspace, "source=model,delta=0.001");
        assert_true(workspace_set(&workspace, SETTING_DELTA, "0", false, &error));
        while (workspace_risks(&workspace)->solved_from > 3) /* the edit breaks into a solve */
            workspace_work(&workspace, 0);
        Region region = {{(int[]){10, 50, 220, 250}, 4, 4}, {2, random_below(&random, 8) + 2}};
        assert_true(edit_keyword(&workspace, &region, POLICY_RISKIEST, &error));
        fixture_set(&workspace, "");
        spared += assert_nothing_missed(&workspace, &thorough);
        workspace_free(&workspace);
    }
    assert_true(spared > 500);
    solver_free(&thorough);
}

/* Blocks of every size, and so many rows that their sources are sometimes not listed. */
TEST(a_change_in_any_successor_is_noticed) {
    static const int SIZES[] = {1, 7, 64, 200};
    Random random = {2};
    Workspace workspace;
    corridor_open(&workspace, &random, 2);
    const Problem *problem = workspace_problem(&workspace);
    int living = model_living_count(problem->model), unlisted = 0;
    double *risks = NEW(double, living), *later = NEW(double, living);
    Changes changes = {.any = true};
    ARRAY_RESERVE(changes.by_block, (size_t)living);
    for (int trial = 0; trial < 4000; trial++) {
        int size = SIZES[trial % 4], changed = random_below(&random, living);
        risks[changed] = 1e-300;
        for (int first = 0; first < living; first += size)
            changes.by_block.items[first / size] =
                cells_changed(risks + first, later + first, MIN(size, living - first));
        risks[changed] = 0;
        Sources sources = {0};
        bool reads_it = false;
        for (int rows = random_below(&random, 80); rows > 0; rows--) {
            const SparseRow *row =
                &problem->rows->rows.items[random_below(&random, (int)problem->rows->rows.count)];
            sources_add(&sources, problem, row, size);
            reads_it |= row_find(problem->rows, row, problem->model->living.items[changed]).low > 0;
        }
        if (reads_it || (size <= 64 && !sources.anywhere))
            assert_int_equal(sources_changed(&sources, &changes), reads_it);
        unlisted += reads_it && sources.anywhere;
        ARRAY_FREE(sources.list);
    }
    assert_true(unlisted > 10);
    ARRAY_FREE(changes.by_block);
    free(risks);
    free(later);
    workspace_free(&workspace);
}

/* The flow from the start, over every slot of every step. */
static Ends plain_ends(const Problem *problem, const Risks *risks) {
    const int *slots = problem->model->slots;
    double *now = NEW(double, risks->living + 2);
    Ends ends = {0};
    Backup backup = {0};
    Entries law = {0};
    ARRAY_EACH (entry, problem->model->start)
        now[slots[entry->target]] += entry->low;
    for (int step = 0;; step++) {
        ends.unsafe += now[risks->living];
        ends.goal += now[risks->living + 1];
        if (step == risks->horizon)
            break;
        double *next = NEW(double, risks->living + 2);
        for (int slot = 0; slot < risks->living; slot++) {
            backup_choose(&backup, problem, risks, (Cell){step, slot});
            ARRAY_EACH (part, backup.parts) {
                if (!part->row) {
                    ends.unknown += now[slot] * part->weight;
                    continue;
                }
                row_central_law(problem->rows, part->row, &law);
                ARRAY_EACH (entry, law)
                    next[slots[entry->target]] += now[slot] * part->weight * entry->low;
            }
        }
        free(now);
        now = next;
    }
    for (int slot = 0; slot < risks->living; slot++)
        ends.living += now[slot];
    free(now);
    backup_free(&backup);
    ARRAY_FREE(law);
    return ends;
}

static void assert_same_step(const Risks *lean, const Risks *whole, int step) {
    size_t living = (size_t)whole->living;
    assert_memory_equal(risks_no_data(lean, step), risks_no_data(whole, step), living);
    for (int at = step; at <= step + 1; at++)
        assert_memory_equal(risks_column(lean, at), risks_column(whole, at),
                            (living + 2) * sizeof(double));
}

/* One solver and one flow serve throughout, so nothing of an earlier problem may linger. */
static void assert_lean_agrees(const Workspace *workspace, Solver *solver, Flow *flow) {
    const Problem *problem = workspace_problem(workspace);
    const Risks *whole = workspace_risks(workspace), *lean = &solver->risks;
    solver->keeping = flow_needs(problem);
    solver->drops_rows = true;
    solver_start(solver, problem, false);
    while (!solver_run(solver, 0)) {
    }
    assert_near(risks_worst(lean), risks_worst(whole), 0);
    assert_true(cells_equal(risks_worst_cell(lean), risks_worst_cell(whole)));
    assert_same_step(lean, whole, 0);
    assert_same_step(lean, whole, risks_worst_cell(whole).step);
    Ends ends = plain_ends(problem, whole);
    flow_start(flow, problem, lean, NULL, false);
    flow_run(flow, NO_DEADLINE);
    assert_memory_equal(&flow->ends, &ends, sizeof ends);
}

TEST(a_few_columns_give_the_verdict_and_the_ends_of_the_whole_table) {
    Random random = {3};
    Solver solver = {0};
    Flow flow = {0};
    int kept[KEEP_EXCERPT + 1] = {0}, worst_midway = 0;
    threads_set(1);
    for (int trial = 0; trial < 120; trial++) {
        Workspace workspace;
        if (trial < 15)
            corridor_open(&workspace, &random, trial);
        else
            random_model_open(&workspace, &random, (ModelSize){5, 2, 14, 4, trial % 4 == 0});
        for (size_t i = 0; i < COUNT_OF(VARIANTS); i++) {
            fixture_set(&workspace, VARIANTS[i]);
            assert_lean_agrees(&workspace, &solver, &flow);
            kept[solver.risks.keeping]++;
            worst_midway +=
                solver.risks.keeping != KEEP_ALL && risks_worst_cell(&solver.risks).step > 2;
        }
        workspace_free(&workspace);
    }
    assert_true(kept[KEEP_ALL] > 10 && kept[KEEP_VERDICT] > 10 && kept[KEEP_EXCERPT] > 10);
    assert_true(worst_midway > 10);
    flow_free(&flow);
    solver_free(&solver);
}

/* The risk falls by 1.5e-13 with each step left, so seven steps tie for the worst. */
TEST(the_first_of_the_steps_that_tie_is_kept) {
    const char *model = "states: [on, bad, good]\nunsafe: bad\ngoal: good\nstart: on\nhorizon: 30\n"
                        "at_horizon: unsafe\ntransitions:\n"
                        "- {from: on, to: {on: 0.99999999999985, good: 1.5e-13}}\n";
    Workspace workspace;
    Solver solver = {0};
    Flow flow = {0};
    fixture_write("tie.yaml", model, strlen(model));
    fixture_open(&workspace, fixture_path("tie.yaml"), "");
    fixture_set(&workspace, "");
    assert_lean_agrees(&workspace, &solver, &flow);
    assert_int_equal(risks_worst_cell(&solver.risks).step, 23);
    flow_free(&flow);
    solver_free(&solver);
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(the_first_of_the_steps_that_tie_is_kept),
          cmocka_unit_test(a_block_is_skipped_only_if_its_risks_would_stay_the_same),
          cmocka_unit_test(a_change_in_any_successor_is_noticed),
          cmocka_unit_test(a_few_columns_give_the_verdict_and_the_ends_of_the_whole_table))
