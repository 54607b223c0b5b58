#include "safemap/solver/start.h"

#include "safemap/solver/backup.h"

#include <math.h>

static double from_logged_start(const Risks *risks, const Problem *problem) {
    Problem of_start = *problem;
    Backup backup = {0};
    of_start.rows = &problem->model->start_counts;
    of_start.settings.delta = 0;
    ARRAY_PUSH(backup.parts, (Part){NO_ACTION, 1, &of_start.rows->rows.items[0]});
    backup_evaluate(&backup, &of_start, risks_column(risks, 0));
    double risk = backup.risk;
    backup_free(&backup);
    return risk;
}

double risks_from_start(const Risks *risks, const Problem *problem) {
    const Model *model = problem->model;
    if (model->start_counts.rows.count)
        return from_logged_start(risks, problem);
    double risk = 0;
    ARRAY_EACH (entry, model->start)
        risk += entry->low * risks_column(risks, 0)[model->slots[entry->target]];
    return model->start.count ? fmin(risk, 1) : NAN;
}
