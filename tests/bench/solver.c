/* Times the solver on a model, and prints "name seconds" lines for run.py.
   Usage: bench_solver MODEL SETTINGS MEASURE... */
#include "fixture.h"
#include "safemap/base/threads.h"
#include "safemap/solver/linear_program.h"
#include "safemap/solver/paper_forms.h"

enum { ROUNDS = 15 };

static int order_doubles(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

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

static BallRows matrix;

/* The same mixed rows, without their padding, in compressed sparse row form. */
static void build_matrix(const Problem *problem) {
    Parts parts = {0};
    int *positions = NEW(int, model_living_count(problem->model) + 2);
    for (int slot = 0; slot < model_living_count(problem->model); slot++) {
        BallRows row = {0};
        problem_parts(problem, (Cell){0, slot}, &parts);
        ball_rows_add(&row, problem, parts.items, parts.count, positions);
        for (size_t at = 0; at < row.slots.count && row.masses.items[at] > 0; at++) {
            ARRAY_PUSH(matrix.slots, row.slots.items[at]);
            ARRAY_PUSH(matrix.masses, row.masses.items[at]);
        }
        ARRAY_PUSH(matrix.rows, (BallRow){.length = (int)matrix.slots.count});
        ball_rows_free(&row);
    }
    ARRAY_FREE(parts);
    free(positions);
}

static void plain_products(Workspace *workspace, int round) {
    const Risks *risks = workspace_risks(workspace);
    (void)round;
    for (int step = risks->horizon - 1; step >= 0; step--) {
        const double *next = risks_column(risks, step + 1);
        double *column = risks_column(risks, step);
        for (int slot = 0, at = 0; slot < risks->living; slot++) {
            double sum = 0;
            for (int end = matrix.rows.items[slot].length; at < end; at++)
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
        double seconds = string_starts(measure, "delta")   ? median_time(new_delta, &workspace)
                         : string_starts(measure, "first") ? median_time(first_solve, &workspace)
                         : string_equal(measure, "product")
                             ? median_time(plain_products, &workspace)
                             : time_by_cells(&workspace, string_equal(measure, "lp"));
        printf("%s %g\n", measure, seconds);
    }
    ball_rows_free(&matrix);
    workspace_free(&workspace);
    return 0;
}
