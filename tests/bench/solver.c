/* Times the solver on a model, and prints "name seconds" lines for run.py.
   Usage: bench_solver MODEL SETTINGS MEASURE... */
#include "fixture.h"
#include "safemap/base/threads.h"
#include "safemap/solver/linear_program.h"
#include "safemap/solver/paper_forms.h"

enum { ROUNDS = 15 };

static double median_time(void (*work)(Workspace *, int), Workspace *workspace) {
    double times[ROUNDS];
    work(workspace, ROUNDS);
    for (int round = 0; round < ROUNDS; round++) {
        double began = clock_now();
        work(workspace, round);
        times[round] = clock_now() - began;
    }
    qsort(times, ROUNDS, sizeof *times, order_doubles);
    return times[ROUNDS / 2];
}

/* Every round has a δ of its own, as when the slider is dragged. */
static void solve_with(Workspace *workspace, int round, bool same_rows) {
    Problem problem = *workspace_problem(workspace);
    problem.settings.delta += 0.0005 * round;
    solver_start(&workspace->solver, &problem, same_rows);
    solver_run(&workspace->solver, NO_DEADLINE);
}

static void new_delta(Workspace *workspace, int round) {
    solve_with(workspace, round, true);
}

static void first_solve(Workspace *workspace, int round) {
    solve_with(workspace, round, false);
}

/* As after an edit of the policy: no runs are left from before. */
static void solve_afresh(Workspace *workspace, const Cell *only) {
    Problem problem = *workspace_problem(workspace);
    problem_use_counts(&problem, problem.counts, !problem.logs_lack_actions);
    workspace->solver.only = only;
    solver_start(&workspace->solver, &problem, false);
    solver_run(&workspace->solver, NO_DEADLINE);
    workspace->solver.only = NULL;
}

static void replay_start_risk(Workspace *workspace, int round) {
    (void)round;
    solve_afresh(workspace, &REPLAYED_START);
}

static void replay_all(Workspace *workspace, int round) {
    (void)round;
    solve_afresh(workspace, NULL);
}

/* As `check` solves: once, and keeping only what it reads. */
static void solve_for_verdict(Workspace *workspace, int round) {
    const Problem *problem = workspace_problem(workspace);
    Solver solver = {.keeping = flow_needs(problem), .drops_rows = true};
    (void)round;
    solver_start(&solver, problem, false);
    solver_run(&solver, NO_DEADLINE);
    solver_free(&solver);
}

static void refute(Workspace *workspace, int round) {
    Refutation refutation = {0};
    (void)round;
    refutation_start(&refutation, workspace_problem(workspace));
    refutation_run(&refutation, NO_DEADLINE);
    refutation_free(&refutation);
}

static void find_ends(Workspace *workspace, int round) {
    Flow flow = {0};
    (void)round;
    flow_start(&flow, workspace_problem(workspace), workspace_risks(workspace), NULL, false);
    flow_run(&flow, NO_DEADLINE);
    flow_free(&flow);
}

/* The mixed rows of the first step, in compressed sparse row form. */
static struct {
    Ints ends, slots;
    Doubles masses;
} matrix;

static void add_mass(size_t row_start, int slot, double mass) {
    size_t at = row_start;
    while (at < matrix.slots.count && matrix.slots.items[at] != slot)
        at++;
    if (at == matrix.slots.count) {
        ARRAY_PUSH(matrix.slots, slot);
        ARRAY_PUSH(matrix.masses, 0);
    }
    matrix.masses.items[at] += mass;
}

static void build_matrix(const Problem *problem) {
    Parts parts = {0};
    for (int slot = 0; slot < model_living_count(problem->model); slot++) {
        size_t start = matrix.slots.count;
        problem_parts(problem, (Cell){0, slot}, &parts);
        ARRAY_EACH (part, parts) {
            if (!part->row)
                add_mass(start, problem_worst_slot(problem), part->weight);
            for (int i = 0; part->row && i < part->row->length; i++) {
                Entry entry = row_entry(problem->rows, part->row, i);
                add_mass(start, problem->model->slots[entry.target],
                         part->weight * entry.low / part->row->total);
            }
        }
        ARRAY_PUSH(matrix.ends, (int)matrix.slots.count);
    }
    ARRAY_FREE(parts);
}

static void plain_products(Workspace *workspace, int round) {
    const Risks *risks = workspace_risks(workspace);
    (void)round;
    for (int step = risks->horizon - 1; step >= 0; step--) {
        const double *next = risks_column(risks, step + 1);
        double *column = risks_column(risks, step);
        for (int slot = 0, at = 0; slot < risks->living; slot++) {
            double sum = 0;
            for (int end = matrix.ends.items[slot]; at < end; at++)
                sum += matrix.masses.items[at] * next[matrix.slots.items[at]];
            column[slot] = sum;
        }
    }
}

/* Slow methods are timed on a sample of cells from all steps, and scaled up. */
static double time_by_cells(Workspace *workspace, bool linear_program) {
    enum { CELLS = 20000 };
    const Problem *problem = workspace_problem(workspace);
    const Risks *risks = workspace_risks(workspace);
    int count = linear_program ? CELLS / 20 : CELLS;
    Backup backup = {0};
    double began = clock_now(), optimum = 0;
    for (int i = 0; i < count; i++) {
        backup_run(&backup, problem, risks,
                   (Cell){(int)((int64_t)i * risks->horizon / count), i % risks->living});
        if (linear_program &&
            !linear_program_solve(&backup, ball_radius(&backup, problem), &optimum))
            abort();
    }
    backup_free(&backup);
    return (clock_now() - began) / count * risks->horizon * risks->living;
}

/* So that the reader can see that the risks neither settle nor saturate. */
static void print_workload(const Risks *risks) {
    double change = 0;
    for (int slot = 0; slot < risks->living; slot++)
        change +=
            (risks_at(risks, (Cell){0, slot}) - risks_at(risks, (Cell){1, slot})) / risks->living;
    printf("entries %zu\nworst %g\nlast_change %g\n", matrix.slots.count * (size_t)risks->horizon,
           risks_worst(risks), change);
}

static double time_measure(Workspace *workspace, const char *measure) {
    if (string_starts(measure, "delta"))
        return median_time(new_delta, workspace);
    if (string_starts(measure, "first"))
        return median_time(first_solve, workspace);
    if (string_starts(measure, "verdict"))
        return median_time(solve_for_verdict, workspace);
    if (string_equal(measure, "refutation"))
        return median_time(refute, workspace);
    if (string_equal(measure, "ends"))
        return workspace->system->model.start.count ? median_time(find_ends, workspace) : 0;
    if (string_equal(measure, "start"))
        return median_time(replay_start_risk, workspace);
    if (string_equal(measure, "cells"))
        return median_time(replay_all, workspace);
    if (string_equal(measure, "product"))
        return median_time(plain_products, workspace);
    return time_by_cells(workspace, string_equal(measure, "lp"));
}

int main(int argc, char **argv) {
    if (argc < 3)
        return 2;
    Workspace workspace;
    fixture_open(&workspace, argv[1], argv[2]);
    fixture_set(&workspace, "");
    build_matrix(workspace_problem(&workspace));
    print_workload(workspace_risks(&workspace));
    for (int i = 3; i < argc; i++) {
        const char *measure = argv[i];
        threads_set(string_ends(measure, "_1") ? 1 : 0);
        new_delta(&workspace, 0);
        printf("%s %g\n", measure, time_measure(&workspace, measure));
    }
    ARRAY_FREE(matrix.ends);
    ARRAY_FREE(matrix.slots);
    ARRAY_FREE(matrix.masses);
    workspace_free(&workspace);
    return 0;
}
