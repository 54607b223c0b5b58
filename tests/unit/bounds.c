/* The bounds against their formulas, which are worked here by other means than the solver's. */
#include "fixture.h"
#include "safemap/analysis/verdict.h"
#include "safemap/base/random.h"
#include "safemap/solver/kl.h"
#include "safemap/solver/kl_batch.h"
#include "unit.h"

/* The u with kl(q‖u) = c, by bisection, in more digits than the solver has. */
static double kl_root(long double q, long double c) {
    long double low = q, high = 1;
    for (int i = 0; i < 80; i++) {
        long double u = (low + high) / 2;
        long double kl =
            (q > 0 ? -q * log1pl((u - q) / q) : 0) + (1 - q) * log1pl((u - q) / (1 - u));
        if (kl <= c)
            low = u;
        else
            high = u;
    }
    return (double)low;
}

static void assert_rounded_up(double u, double root) {
    if (!(u >= root * (1 - 4e-16) && u <= fmin(1, root + 1e-10)))
        fail_msg("%.17g is not %.17g, rounded up", u, root);
}

/* Shares are near 0, near 1 or anywhere, and the divergence is that of 1 to 1e16 samples. */
static void draw_limit(Random *random, double *q, double *c) {
    double small = pow(10, -12 * random_unit(random));
    const double shares[] = {small, 1 - small, random_unit(random), random_unit(random)};
    *q = random_below(random, 20) ? shares[random_below(random, 4)] : random_below(random, 2);
    *c = pow(10, 3 - 18 * pow(random_unit(random), 2));
}

TEST(kl_limits_are_rounded_up_and_only_just) {
    enum { COUNT = 40 * KL_BATCH + 7 };
    static double q[COUNT], c[COUNT], u[COUNT + 1];
    Random random = {1};
    for (int i = 0; i < COUNT; i++)
        draw_limit(&random, &q[i], &c[i]);
    kl_upper_many(q, c, u, COUNT);
    assert_near(u[COUNT], 0, 0);
    for (int i = 0; i < COUNT; i++) {
        double root = kl_root(q[i], c[i]);
        assert_rounded_up(kl_upper(q[i], c[i]), root);
        assert_rounded_up(u[i], root);
    }
    assert_near(kl_upper(1 + 1e-15, 0.1), 1, 0);
}

static void assert_right_or_unsettled(const double *q, const double *c, const double *u) {
    for (int i = 0; i < KL_BATCH; i++) {
        double plain = kl_upper(q[i], c[i]);
        if (u[i] != -1 && !(u[i] >= plain * (1 - 1e-12) && u[i] <= plain + 1e-10))
            fail_msg("for q = %g and c = %g, %.17g is not %.17g", q[i], c[i], u[i], plain);
    }
}

/* Each gets every kind of limit here, also those that the solver would not give it. */
TEST(the_batch_methods_settle_only_what_they_get_right) {
    double q[KL_BATCH], c[KL_BATCH], u[KL_BATCH];
    Random random = {3};
    for (int round = 0; round < 1000; round++) {
        for (int i = 0; i < KL_BATCH; i++)
            draw_limit(&random, &q[i], &c[i]);
        kl_by_series(q, c, u, KL_BATCH);
        assert_right_or_unsettled(q, c, u);
        kl_by_newton(q, c, u, KL_BATCH);
        assert_right_or_unsettled(q, c, u);
    }
}

/* A batch method that gave up would leave every result right, and the solver slow. */
TEST(the_batch_methods_settle_the_usual_limits) {
    double q[KL_BATCH], c[KL_BATCH], u[KL_BATCH];
    Random random = {2};
    for (int round = 0; round < 16; round++) {
        bool large_counts = round % 2;
        for (int i = 0; i < KL_BATCH; i++) {
            q[i] = large_counts ? 0.05 + 0.9 * random_unit(&random)
                                : pow(10, -4 * random_unit(&random));
            c[i] = pow(10, (large_counts ? -2.5 : 0) - 5 * random_unit(&random));
        }
        if (large_counts)
            assert_int_equal(kl_by_series(q, c, u, KL_BATCH), 0);
        else
            kl_by_newton(q, c, u, KL_BATCH);
        int unsettled = 0;
        for (int i = 0; i < KL_BATCH; i++) {
            if (u[i] == -1)
                unsettled++;
            else
                assert_rounded_up(u[i], kl_root(q[i], c[i]));
        }
        assert_in_range(unsettled, 0, KL_BATCH / 16);
    }
}

/* A ladder: from each living state a sample fails, climbs to the next, or reaches the goal. */
typedef struct {
    int living, actions, horizon;
} Ladder;

typedef struct {
    Ladder ladder;
    bool pooled;
    double beta, delta, factor;
} Case;

enum { FAILS, CLIMBS, ARRIVES, ENDINGS, MOST_RUNGS = 12 };

static int logged_count(int step, int state, int action, int ending) {
    const int counts[ENDINGS] = {7 * (state % 3) + 3 * action, 900 + 50 * step,
                                 4000 * (1 + action) + state};
    return counts[ending];
}

/* The last action is in no log, and the policy never takes it; it counts in K all the same. */
static void open_ladder(Workspace *workspace, Ladder ladder) {
    Text model = {0}, log = {0};
    int living = ladder.living;
    text_add(&log, "time,state,action,next_state,count\n");
    for (int cell = 0; cell < ladder.horizon * living; cell++) {
        int step = cell / living, state = cell % living;
        const int targets[ENDINGS] = {living, (state + 1) % living, living + 1};
        for (int action = 0; action < 2; action++)
            for (int ending = 0; ending < ENDINGS; ending++)
                text_addf(&log, "%d,%d,%d,%d,%d\n", step, state, action, targets[ending],
                          logged_count(step, state, action, ending));
    }
    text_addf(&model,
              "states: 0..%d\nunsafe: %d\ngoal: %d..%d\nactions: 0..%d\nhorizon: %d\n"
              "logs: ladder.csv\npolicy: [{do: {0: 0.25, 1: 0.75}}]\n",
              living + 2, living, living + 1, living + 2, ladder.actions - 1, ladder.horizon);
    fixture_write("ladder.csv", log.items, log.count);
    fixture_write("ladder.yaml", model.items, model.count);
    fixture_open(workspace, fixture_path("ladder.yaml"), "");
    ARRAY_FREE(log);
    ARRAY_FREE(model);
}

static double k_any(const Case *test) {
    Ladder size = test->ladder;
    return pow(2, size.living) * size.living * (size.actions + 1) *
           (test->pooled ? 1 : size.horizon);
}

static double k_fixed(const Case *test) {
    Ladder size = test->ladder;
    return (size.living + 1.0) * size.living * (size.actions + 1) * size.horizon;
}

/* These logs have no episodes to replay. */
static bool is_tight(Bound bound) {
    return bound == BOUND_TIGHT || bound == BOUND_REPLAY;
}

static double limit_by_formula(Bound bound, const Case *test, double q, double n) {
    double states = test->ladder.living + 3, k = k_any(test);
    if (bound == BOUND_NONE)
        return q;
    if (bound == BOUND_PAPER)
        return q + fmin(1, states / 2 * sqrt(log(2 * states / test->beta) / (2 * n)));
    if (is_tight(bound))
        k = fmin(k, k_fixed(test));
    else if (bound != BOUND_ANY_POLICY)
        fail_msg("the bound %s has no formula here", BOUND_NAMES[bound]);
    return kl_root(q, log(2 * sqrt(fmax(n, 1)) * k / test->beta) / n);
}

/* The integrand has two levels: above the next rung's value, and below it. */
static double risk_by_formula(Bound bound, const Case *test, Cell cell, double next_rung) {
    double above = test->delta, below = test->delta;
    for (int action = 0; action < 2; action++) {
        double counts[ENDINGS] = {0}, weight = action ? 0.75 : 0.25;
        for (int step = 0; step < test->ladder.horizon; step++)
            for (int ending = 0; ending < ENDINGS && (test->pooled || step == cell.step); ending++)
                counts[ending] += test->factor * logged_count(step, cell.slot, action, ending);
        double n = counts[FAILS] + counts[CLIMBS] + counts[ARRIVES];
        above += weight * limit_by_formula(bound, test, counts[FAILS] / n, n);
        below += weight * limit_by_formula(bound, test, (counts[FAILS] + counts[CLIMBS]) / n, n);
    }
    return (1 - next_rung) * fmin(1, above) + next_rung * fmin(1, below);
}

static void assert_case(const Workspace *workspace, Bound bound, const Case *test) {
    Problem problem = *workspace_problem(workspace);
    Solver solver = {0};
    problem.settings.bound = bound;
    problem.settings.beta = test->beta;
    problem.settings.delta = test->delta;
    problem.sample_factor = test->factor;
    problem_refresh(&problem);
    solver_start(&solver, &problem, false);
    solver_run(&solver, NO_DEADLINE);
    double next[MOST_RUNGS] = {0}, now[MOST_RUNGS] = {0};
    int living = test->ladder.living;
    for (int step = test->ladder.horizon - 1; step >= 0; step--) {
        for (int slot = 0; slot < living; slot++) {
            Cell cell = {step, slot};
            now[slot] = risk_by_formula(bound, test, cell, next[(slot + 1) % living]);
            assert_near(risks_at(&solver.risks, cell), now[slot], 1e-9);
        }
        memcpy(next, now, sizeof next);
    }
    assert_int_equal(problem.sampling.budget.covers_every_policy,
                     bound == BOUND_ANY_POLICY ||
                         (is_tight(bound) && k_any(test) <= k_fixed(test)));
    solver_free(&solver);
}

/* For pooled steps the lesser K is K_any, neither, K_any and K_fixed; otherwise neither and then
   K_fixed. */
static const Ladder LADDERS[] = {{1, 3, 4}, {3, 3, 2}, {4, 5, 6}, {MOST_RUNGS, 4, 3}};

TEST(every_bound_follows_its_formula) {
    static const Case CASES[] = {{.beta = 0.05, .factor = 1},
                                 {.beta = 0.9, .delta = 0.02, .factor = 1},
                                 {.beta = 1e-12, .delta = 0.1, .factor = 300},
                                 {.beta = 0.3, .factor = 1e-4}};
    for (size_t size = 0; size < COUNT_OF(LADDERS); size++) {
        Workspace workspace;
        open_ladder(&workspace, LADDERS[size]);
        for (int pooled = 0; pooled < 2; pooled++) {
            fixture_set(&workspace, pooled ? "dynamics=stationary" : "dynamics=time-varying");
            for (size_t i = 0; i < COUNT_OF(CASES); i++) {
                Case test = CASES[i];
                test.ladder = LADDERS[size];
                test.pooled = pooled;
                for (Bound bound = 0; bound < BOUNDS; bound++)
                    assert_case(&workspace, bound, &test);
            }
        }
        workspace_free(&workspace);
    }
}

/* With no failure in N samples, u = 1 − (β / 2√N·K)^(1/N). Here N = 400, |H| = 5, |X| = 7, |A| = 0
   and T = 2, so K_fixed = 60, and K_any = 320, or 160 when the two steps' samples are pooled. */
TEST(a_row_without_failures_has_the_closed_form) {
    static const char MODEL[] = "states: 0..6\nunsafe: 5\ngoal: 6\nhorizon: 2\nlogs: clean.csv\n";
    static const char LOG[] = "time,state,next_state,count\n0,0,6,1200\n1,0,6,400\n";
    const struct {
        const char *settings;
        double risk;
    } worked[] = {
        {"bound=none", 0},
        {"bound=paper", 3.5 * sqrt(log(280) / 800)},
        {"bound=tight", 1 - pow(48000, -1.0 / 400)},
        {"bound=any-policy", 1 - pow(256000, -1.0 / 400)},
        {"bound=tight,beta=0.001", 1 - pow(2400000, -1.0 / 400)},
        {"dynamics=stationary", 1 - pow(4800000, -1.0 / 1600)},
        {"bound=any-policy", 1 - pow(12800000, -1.0 / 1600)},
        {"bound=paper", 3.5 * sqrt(log(14000) / 3200)},
    };
    Workspace workspace;
    fixture_write("clean.csv", LOG, strlen(LOG));
    fixture_write("clean.yaml", MODEL, strlen(MODEL));
    fixture_open(&workspace, fixture_path("clean.yaml"), "");
    for (size_t i = 0; i < COUNT_OF(worked); i++) {
        fixture_set(&workspace, worked[i].settings);
        assert_near(risks_at(workspace_risks(&workspace), (Cell){1, 0}), worked[i].risk, 1e-10);
        assert_near(risks_at(workspace_risks(&workspace), (Cell){1, 1}), 1, 0);
    }
    workspace_free(&workspace);
}

static void assert_words(char *words, const char *part) {
    if (!strstr(words, part))
        fail_msg("'%s' lacks '%s'", words, part);
    free(words);
}

/* The steps of `wear` are pooled and its states few, so K_any is the lesser unless T is short. */
TEST(each_bound_makes_its_own_claim) {
    static const struct {
        const char *settings, *sentence, *brief;
        bool unproven, covers_tuning;
    } CLAIMS[] = {
        {"bound=none", "No guarantee: an estimate", "an estimate, no guarantee", true, false},
        {"bound=paper", "With 95% confidence each row's", "95% confidence, per row", false, false},
        {"bound=tight,horizon=30", "at, for every policy", "confidence, any policy", false, true},
        {"horizon=1", "at, for one policy chosen", "95% confidence, all cells", false, false},
        {"bound=any-policy", "at, for every policy", "95% confidence, any policy", false, true},
        {"source=model,bound=none", "Exact for every system", "exact within", false, true},
    };
    Workspace workspace;
    fixture_open(&workspace, "built-in:examples/wear.yaml", "dynamics=stationary,threshold=1");
    for (size_t i = 0; i < COUNT_OF(CLAIMS); i++) {
        fixture_set(&workspace, CLAIMS[i].settings);
        const Problem *problem = workspace_problem(&workspace);
        const Verdict *verdict = &workspace.verdict;
        assert_words(verdict_claim(verdict, problem), CLAIMS[i].sentence);
        assert_words(verdict_claim_brief(verdict, problem), CLAIMS[i].brief);
        assert_int_equal(verdict_is_unproven(verdict, problem, NULL), CLAIMS[i].unproven);
        Verdict tuned = verdict_reach(workspace.system, problem, workspace_risks(&workspace), true);
        assert_int_equal(tuned.exploratory, !CLAIMS[i].covers_tuning);
    }
    workspace_free(&workspace);
}

TEST(only_the_papers_radius_is_blamed_for_a_risk_of_one) {
    static const char MODEL[] = "states: 0..99\nunsafe: 1\nhorizon: 200\nlogs: few.csv\n";
    static const char LOG[] = "state,next_state,count\n0,0,10\n0,1,10\n";
    Workspace workspace;
    fixture_write("few.csv", LOG, strlen(LOG));
    fixture_write("few.yaml", MODEL, strlen(MODEL));
    fixture_open(&workspace, fixture_path("few.yaml"), "");
    for (Bound bound = 0; bound < BOUNDS; bound++) {
        char *setting = string_format("bound=%s", BOUND_NAMES[bound]);
        fixture_set(&workspace, setting);
        assert_near(workspace.verdict.judged, 1, 1e-9);
        assert_int_equal(workspace.verdict.saturated, bound == BOUND_PAPER);
        free(setting);
    }
    workspace_free(&workspace);
}

RUN_TESTS(cmocka_unit_test(kl_limits_are_rounded_up_and_only_just),
          cmocka_unit_test(the_batch_methods_settle_only_what_they_get_right),
          cmocka_unit_test(the_batch_methods_settle_the_usual_limits),
          cmocka_unit_test(every_bound_follows_its_formula),
          cmocka_unit_test(a_row_without_failures_has_the_closed_form),
          cmocka_unit_test(each_bound_makes_its_own_claim),
          cmocka_unit_test(only_the_papers_radius_is_blamed_for_a_risk_of_one))
