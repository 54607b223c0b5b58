/* The risk without a horizon, against an exact solution that tries every policy and every extreme
   law, and solves each chain's equations. */
#include "random_model.h"
#include "safemap/solver/backup.h"
#include "unit.h"

enum { MOST = 5, ACTIONS = 2, LINKS = 3, WHOLE = 1000, FREE = -1 };

/* In thousandths, so that which masses are 0 is beyond doubt. */
typedef struct {
    int to[LINKS], low[LINKS], high[LINKS];
} Row;

/* State `living` is unsafe, and the next is the goal. */
typedef struct {
    int living, delta;
    Row rows[MOST][ACTIONS];
    int aims[MOST]; /* 1 for riskiest, −1 for safest */
    bool best, endless_fails;
    int actions[MOST], orders[MOST]; /* as far as they are chosen */
} Tiny;

typedef struct {
    long double at[MOST];
} Values;

static const int ORDERS[][LINKS] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                    {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

static void law_of(const Tiny *tiny, int from, int *law) {
    const Row *row = &tiny->rows[from][tiny->actions[from]];
    int spare = WHOLE - row->low[0] - row->low[1] - row->low[2], room = WHOLE - tiny->delta;
    law[tiny->living + tiny->best] = tiny->delta;
    for (int i = 0; i < LINKS; i++) {
        int link = ORDERS[tiny->orders[from]][i];
        int extra = MIN(spare, row->high[link] - row->low[link]),
            mass = MIN(room, row->low[link] + extra);
        law[row->to[link]] += mass;
        spare -= extra;
        room -= mass;
    }
}

static Values solve_chain(const Tiny *tiny) {
    int count = tiny->living, laws[MOST][MOST + 2] = {{0}};
    bool ends[MOST + 2] = {0};
    ends[count] = ends[count + 1] = true;
    for (int from = 0; from < count; from++)
        law_of(tiny, from, laws[from]);
    for (int i = 0; i < count * count; i++)
        for (int to = 0; to < count + 2; to++)
            ends[i % count] |= laws[i % count][to] && ends[to];
    long double matrix[MOST][MOST + 1] = {{0}};
    for (int from = 0; from < count; from++) {
        for (int to = 0; to < count; to++)
            matrix[from][to] = WHOLE * (from == to) - (ends[from] ? laws[from][to] : 0);
        matrix[from][count] = ends[from] ? laws[from][count] : WHOLE * tiny->endless_fails;
    }
    for (int pivot = 0; pivot < count; pivot++)
        for (int from = 0; from < count; from++) {
            long double factor = matrix[from][pivot] / matrix[pivot][pivot];
            for (int to = 0; from != pivot && to <= count; to++)
                matrix[from][to] -= factor * matrix[pivot][to];
        }
    Values values = {{0}};
    for (int from = 0; from < count; from++)
        values.at[from] = matrix[from][count] / matrix[from][from];
    return values;
}

static bool has_one_law(const Tiny *tiny, int from) {
    const Row *row = &tiny->rows[from][tiny->actions[from]];
    return !tiny->delta && row->low[0] + row->low[1] + row->low[2] == WHOLE;
}

/* Nature's opponents choose first, then its allies, and then nature itself. */
static Values solve_exactly(Tiny *tiny, int turn) {
    int nature = tiny->best ? -1 : 1, round = turn / tiny->living, from = turn % tiny->living;
    if (round == 3)
        return solve_chain(tiny);
    int aim = round == 0 ? -nature : nature,
        *choice = round == 2 ? &tiny->orders[from] : &tiny->actions[from];
    if (round == 2 ? has_one_law(tiny, from) : tiny->aims[from] != aim || *choice != FREE)
        return solve_exactly(tiny, turn + 1);
    int before = *choice, options = round == 2 ? (int)COUNT_OF(ORDERS) : ACTIONS;
    Values best = {{0}};
    for (*choice = 0; *choice < options; ++*choice) {
        Values values = solve_exactly(tiny, turn + 1);
        for (int i = 0; i < tiny->living; i++)
            if (!*choice || aim * (values.at[i] - best.at[i]) > 0)
                best.at[i] = values.at[i];
    }
    *choice = before;
    return best;
}

/* Many rows keep to the living states, which makes end components, and some leave them seldom. */
static Row random_row(Random *random, int living, bool intervals) {
    static const int SHARES[] = {0, 0, 1, 100, 300, 500}, SLACKS[] = {0, 100, WHOLE};
    Row row;
    int targets = living >= LINKS && random_below(random, 2) ? living : living + 2, left = WHOLE;
    int first = random_below(random, targets);
    for (int i = 0; i < LINKS; i++) {
        int share = i + 1 < LINKS ? SHARES[random_below(random, COUNT_OF(SHARES))] : left,
            slack = intervals ? SLACKS[random_below(random, COUNT_OF(SLACKS))] : 0;
        left -= share;
        row.to[i] = (first + i) % targets;
        row.low[i] = MAX(0, share - slack);
        row.high[i] = MIN(WHOLE, share + slack);
    }
    return row;
}

static void open_tiny(Workspace *workspace, const Tiny *tiny) {
    Text model = {0};
    text_addf(&model,
              "states: 0..%d\nunsafe: %d\ngoal: %d\nactions: 0..1\nhorizon: unbounded\ndelta: "
              "%g\ncase: %s\nat_horizon: %s\npolicy:\n",
              tiny->living + 1, tiny->living, tiny->living + 1, tiny->delta / (double)WHOLE,
              CASE_NAMES[tiny->best], AT_HORIZON_NAMES[tiny->endless_fails]);
    for (int from = 0; from < tiny->living; from++)
        text_addf(&model, "- {state: %d, do: %s}\n", from,
                  tiny->aims[from] > 0 ? "riskiest" : "safest");
    text_add(&model, "transitions:\n");
    for (int rule = 0; rule < tiny->living * ACTIONS; rule++) {
        const Row *row = &tiny->rows[rule / ACTIONS][rule % ACTIONS];
        text_addf(&model, "- {from: %d, action: %d, to: {", rule / ACTIONS, rule % ACTIONS);
        for (int i = 0; i < LINKS; i++)
            text_addf(&model, "%d: [%d/1000, %d/1000]%s", row->to[i], row->low[i], row->high[i],
                      i + 1 < LINKS ? ", " : "}}\n");
    }
    fixture_write("tiny.yaml", model.items, model.count);
    fixture_open(workspace, fixture_path("tiny.yaml"), "");
    workspace_work(workspace, NO_DEADLINE);
    ARRAY_FREE(model);
}

static void assert_attained(Tiny *tiny, const Workspace *workspace, Values exact) {
    Backup backup = {0};
    for (int from = 0; from < tiny->living; from++) {
        backup_choose(&backup, workspace_problem(workspace), workspace_risks(workspace),
                      (Cell){0, from});
        tiny->actions[from] = backup.parts.items[0].action;
    }
    Values attained = solve_exactly(tiny, 0);
    for (int from = 0; from < tiny->living; from++)
        assert_near((double)attained.at[from], (double)exact.at[from],
                    1e-6 * (double)exact.at[from] + 1e-13);
    backup_free(&backup);
}

static Values assert_exact(Tiny tiny) {
    const double noise = 1e-13; /* of the exact solution */
    Workspace workspace;
    open_tiny(&workspace, &tiny);
    const Risks *risks = workspace_risks(&workspace);
    Values exact = solve_exactly(&tiny, 0);
    assert_near(risks->gap, 0, 0);
    for (int from = 0; from < tiny.living; from++) {
        double risk = risks_at(risks, (Cell){0, from}), truth = (double)exact.at[from];
        assert_near(risk, truth, 1e-6 * truth + noise);
        assert_true(tiny.best ? risk <= truth + noise : risk >= truth - noise);
        if (truth == 0 || truth == 1)
            assert_near(risk, truth, 0);
    }
    assert_attained(&tiny, &workspace, exact);
    workspace_free(&workspace);
    return exact;
}

TEST(the_risk_is_that_of_an_exact_solution) {
    Random random = {1};
    int with_end_components = 0;
    for (int trial = 0; trial < 600; trial++) {
        bool intervals = trial % 3 == 1;
        Tiny tiny = {.delta = trial % 5 == 4 ? 100 : 0};
        tiny.living = 2 + random_below(&random, intervals || tiny.delta ? 2 : MOST - 1);
        for (int from = 0; from < tiny.living; from++) {
            tiny.actions[from] = FREE;
            for (int action = 0; action < ACTIONS; action++)
                tiny.rows[from][action] = random_row(&random, tiny.living, intervals);
        }
        /* Safest, riskiest, and some of each, in both cases. */
        for (int question = 0; question < 6; question++) {
            tiny.best = question % 2;
            for (int from = 0; from < tiny.living; from++)
                tiny.aims[from] = 2 * (question < 4 ? question / 2 : random_below(&random, 2)) - 1;
            tiny.endless_fails = false;
            Values least = assert_exact(tiny);
            tiny.endless_fails = true;
            with_end_components += assert_exact(tiny).at[0] > least.at[0] + 1e-9L;
        }
    }
    assert_true(with_end_components > 300);
}

static void open_logs(Workspace *workspace, Random *random) {
    enum { LIVING = 5 };
    Text log = {0};
    text_add(&log, "state,action,next_state,count\n");
    for (int row = 0; row < LIVING * ACTIONS; row++)
        for (int i = random_below(random, 8) ? 4 : 0; i > 0; i--)
            text_addf(&log, "%d,%d,%d,%d\n", row / ACTIONS, row % ACTIONS,
                      i == 1 ? LIVING + 1 : random_below(random, LIVING + 2),
                      500 + random_below(random, 5000));
    const char *model =
        "states: 0..6\nunsafe: 5\ngoal: 6\nactions: 0..1\nhorizon: unbounded\nlogs: pooled.csv\n"
        "policy: [{do: uniform}, {state: 0, do: safest}, {state: 1, do: riskiest}, {state: 2, do: "
        "logged}]\n";
    fixture_write("pooled.csv", log.items, log.count);
    fixture_write("pooled.yaml", model, strlen(model));
    fixture_open(workspace, fixture_path("pooled.yaml"), "");
    ARRAY_FREE(log);
}

TEST(on_logs_the_risk_is_the_limit_of_long_horizons) {
    static const char *const SETTINGS_TRIED[] = {
        "bound=none",  "bound=paper",           "case=best",
        "bound=tight", "case=worst,delta=0.02", "bound=any-policy,at_horizon=unsafe",
        "case=best"};
    Random random = {2};
    for (int trial = 0; trial < 20; trial++) {
        Workspace workspace;
        open_logs(&workspace, &random);
        for (size_t i = 0; i < COUNT_OF(SETTINGS_TRIED); i++) {
            fixture_set(&workspace, SETTINGS_TRIED[i]);
            workspace_finish(&workspace, JOB_GROWTH);
            const Growth *growth = &workspace.jobs.growth;
            const Risks *risks = workspace_risks(&workspace);
            for (int slot = 0; slot < risks->living; slot++)
                assert_near(risks_at(risks, (Cell){0, slot}),
                            growth_at(growth, slot, growth->points - 1), 1e-8);
        }
        workspace_free(&workspace);
    }
}

TEST(solving_in_slices_or_after_an_interruption_gives_the_same_risks) {
    Random random = {3};
    Workspace workspace;
    Solver sliced = {0};
    open_logs(&workspace, &random);
    fixture_set(&workspace, "bound=tight");
    Problem other = *workspace_problem(&workspace);
    other.settings.delta = 0.5;
    solver_start(&sliced, &other, false);
    solver_run(&sliced, 0);
    solver_start(&sliced, workspace_problem(&workspace), true);
    while (!solver_run(&sliced, 0)) {
    }
    assert_near(risks_distance(&sliced.risks, workspace_risks(&workspace)), 0, 0);
    solver_free(&sliced);
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(the_risk_is_that_of_an_exact_solution),
          cmocka_unit_test(on_logs_the_risk_is_the_limit_of_long_horizons),
          cmocka_unit_test(solving_in_slices_or_after_an_interruption_gives_the_same_risks))
