#include "safemap/exchange/tables.h"

#include "safemap/analysis/policy_mix.h"
#include "safemap/base/number.h"
#include "safemap/table/fields.h"

static void write_row(FILE *out, const Model *model, Cell cell, const char *target,
                      double probability) {
    if (probability <= 0)
        return;
    fprintf(out, "%d,", cell.step);
    field_write_name(out, model_slot_name(model, cell.slot));
    putc(',', out);
    field_write_name(out, target);
    fprintf(out, ",%s\n", number_exact(probability).text);
}

bool export_policy(FILE *out, const Problem *problem, const Risks *risks, Error *error) {
    const Model *model = problem->model;
    if (problem->logs_lack_actions || !names_count(&model->actions))
        return FAIL(
            error, (Place){model->path, 0},
            "there are no actions, and so no policy to export; use a model or logs that have some");
    Backup backup = {0};
    Entries mix = {0};
    fputs("time,state,action,probability\n", out);
    for (Cell cell = {0, 0}; risks_has(risks, cell) && !ferror(out);
         cell = risks_next(risks, cell)) {
        policy_mix_at(problem, risks, cell, &backup, &mix);
        ARRAY_EACH (entry, mix)
            write_row(out, model, cell, names_at(&model->actions, entry->target), entry->low);
    }
    backup_free(&backup);
    ARRAY_FREE(mix);
    return true;
}

void export_worst_case(FILE *out, const Problem *problem, const Risks *risks) {
    Backup backup = {0};
    fputs("time,state,next_state,probability\n", out);
    for (Cell cell = {0, 0}; risks_has(risks, cell) && !ferror(out);
         cell = risks_next(risks, cell)) {
        backup_run(&backup, problem, risks, cell);
        ARRAY_EACH (successor, backup.successors)
            write_row(out, problem->model, cell, successor_name(problem->model, successor),
                      successor->worst);
    }
    backup_free(&backup);
}
