#include "safemap/exchange/tables.h"

#include "safemap/analysis/policy_mix.h"
#include "safemap/base/number.h"
#include "safemap/table/fields.h"

/* Without a horizon the rows hold at every step, and so name none. */
static const char *time_heading(const Problem *problem) {
    return problem->settings.unbounded ? "" : "time,";
}

static void write_row(FILE *out, const Problem *problem, Cell cell, const char *target,
                      double probability) {
    if (probability <= 0)
        return;
    if (!problem->settings.unbounded)
        fprintf(out, "%d,", cell.step);
    field_write_name(out, model_slot_name(problem->model, cell.slot));
    putc(',', out);
    field_write_name(out, target);
    fprintf(out, ",%s\n", number_exact(probability).text);
}

static bool is_to_write(FILE *out, const Risks *risks, Cell cell, ExportProgress *progress) {
    return risks_has(risks, cell) && !ferror(out) &&
           export_goes_on(progress, "writing",
                          (cell.step + (double)cell.slot / risks->living) / risks->horizon);
}

bool export_policy(FILE *out, const Problem *problem, const Risks *risks, ExportProgress *progress,
                   Error *error) {
    const Model *model = problem->model;
    if (problem->logs_lack_actions || !names_count(&model->actions))
        return FAIL(
            error, (Place){model->path, 0},
            "there are no actions, and so no policy to export; use a model or logs that have some");
    Backup backup = {0};
    Entries mix = {0};
    fprintf(out, "%sstate,action,probability\n", time_heading(problem));
    for (Cell cell = {0, 0}; is_to_write(out, risks, cell, progress);
         cell = risks_next(risks, cell)) {
        policy_mix_at(problem, risks, cell, &backup, &mix);
        ARRAY_EACH (entry, mix)
            write_row(out, problem, cell, names_at(&model->actions, entry->target), entry->low);
    }
    backup_free(&backup);
    ARRAY_FREE(mix);
    return true;
}

void export_worst_case(FILE *out, const Problem *problem, const Risks *risks,
                       ExportProgress *progress) {
    Backup backup = {0};
    fprintf(out, "%sstate,next_state,probability\n", time_heading(problem));
    for (Cell cell = {0, 0}; is_to_write(out, risks, cell, progress);
         cell = risks_next(risks, cell)) {
        backup_run(&backup, problem, risks, cell);
        ARRAY_EACH (successor, backup.successors)
            write_row(out, problem, cell, successor_name(problem->model, successor),
                      successor->worst);
    }
    backup_free(&backup);
}
