#include "exercise.h"

#include "safemap/logs/browser.h"
#include "safemap/solver/paper_forms.h"

static void check_risks(Workspace *workspace) {
    const Risks *risks = workspace_risks(workspace);
    Risks plain = {0};
    Error error;
    workspace_finish(workspace, JOB_PATH);
    solve_by_method(&plain, workspace_problem(workspace), METHOD_PLAIN, &error);
    for (Cell cell = {0, 0}; risks_has(risks, cell); cell = risks_next(risks, cell))
        if (!(risks_at(risks, cell) >= 0 && risks_at(risks, cell) <= 1 &&
              fabs(risks_backed_column(risks, cell.step)[cell.slot] - risks_at(&plain, cell)) <
                  1e-7))
            abort();
    risks_free(&plain);
}

static void check_bounds(Workspace *workspace) {
    enum { MOST_REPLAYED = 10000 };
    Error error;
    check_risks(workspace);
    if (workspace->system->timeline.samples &&
        workspace->system->timeline.samples <= MOST_REPLAYED &&
        workspace_override(workspace, SETTING_BOUND, BOUND_NAMES[BOUND_REPLAY], &error))
        check_risks(workspace);
}

static void browse(const LogFile *file) {
    Browser *browser = browser_open(&file->spec, &file->layout, &file->format, &(RowFilter){{0}});
    browser_reach(browser, INT64_MAX, NO_DEADLINE);
    for (int64_t row = 0; row < browser->row_count; row++)
        if (!browser_row(browser, row))
            abort();
    browser_close(browser);
}

void exercise(const Inputs *inputs) {
    enum { MOST_CELLS = 1000, MOST_ENTRIES = 1000 };
    Workspace workspace;
    Error error = {""};
    if (fixture_load(&workspace, inputs, &error)) {
        const Risks *risks = workspace_risks(&workspace);
        if (workspace.question && (double)risks->horizon * risks->living <= MOST_CELLS &&
            workspace_problem(&workspace)->rows->targets.count <= MOST_ENTRIES &&
            names_count(&workspace.system->model.actions) <= MOST_ENTRIES / 10)
            check_bounds(&workspace);
        ARRAY_EACH (file, workspace.system->logs.files)
            browse(file);
    } else if (!*error.message) {
        abort();
    }
    workspace_free(&workspace);
}
