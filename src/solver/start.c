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

int risks_worst_start(const Risks *risks, const Model *model) {
    const double *column = risks_column(risks, 0);
    int worst = model->slots[model->start.items[0].target];
    ARRAY_EACH (entry, model->start)
        if (column[model->slots[entry->target]] > column[worst])
            worst = model->slots[entry->target];
    return worst;
}

double risks_from_start(const Risks *risks, const Problem *problem) {
    const Model *model = problem->model;
    if (!isnan(risks->start))
        return risks->start;
    if (model->start_counts.rows.count)
        return from_logged_start(risks, problem);
    if (model->start_is_open && model->start.count)
        return risks_column(risks, 0)[risks_worst_start(risks, model)];
    double risk = 0;
    ARRAY_EACH (entry, model->start)
        risk += entry->low * risks_column(risks, 0)[model->slots[entry->target]];
    return model->start.count ? fmin(risk, 1) : NAN;
}
