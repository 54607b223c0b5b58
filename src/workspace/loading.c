#include "safemap/workspace/loading.h"

#include "safemap/analysis/evidence.h"
#include "safemap/base/clock.h"

static bool needs_logs(const Loading *loading, const Settings *settings) {
    const ModelFile *file = &loading->file;
    if (loading->need == LOGS_IF_ESSENTIAL)
        return !settings->horizon;
    return loading->need != LOGS_IF_USED || settings->source != FROM_MODEL || !settings->horizon ||
           !file->states.declared;
}

bool loading_begin(Loading *loading, const Inputs *inputs, LogNeed need, Error *error) {
    *loading = (Loading){.need = need};
    if (!model_file_read(&loading->file, inputs, error))
        return false;
    Settings settings = loading->file.settings;
    inputs_apply(inputs, &settings);
    loading->dynamics = settings.dynamics;
    loading->options = (LogOptions){.states = &loading->file.states,
                                    .actions = &loading->file.actions,
                                    .keep_steps = settings.dynamics != STATIONARY,
                                    .skip_bad_rows = inputs->skip_bad_rows,
                                    .follow = inputs->follow,
                                    .reloads = inputs->reloads};
    return !needs_logs(loading, &settings) ||
           log_specs_expand(&loading->file.logs, &loading->files, &loading->notes, error);
}

bool loading_read(LogSet *logs, bool following, ProgressHandler handler, void *context,
                  Error *error) {
    const double pipe_patience = 0.6; /* a followed pipe may never fall silent */
    double began = clock_now();
    for (;;) {
        ReadStatus status = log_set_step(logs, error);
        if (status == READ_FAILED || status == READ_END)
            return status == READ_END;
        LogProgress progress = log_set_progress(logs);
        if (handler && !handler(context, progress))
            return FAIL(error, NOWHERE, "loading was cancelled");
        if (following &&
            (status == READ_WAIT || (progress.share < 0 && clock_now() > began + pipe_patience)))
            return true;
    }
}

System *loading_snapshot(const Loading *loading, Error *error) {
    LogData data;
    System *system = NULL;
    if (log_set_snapshot(loading->logs, &data, error))
        system = system_build(&loading->file, &data, loading->dynamics, loading->need == LOGS_LIVE,
                              error);
    if (system)
        notes_append(&system->notes, &loading->notes);
    log_data_free(&data);
    return system;
}

Evidence *loading_weigh(const Loading *loading, const System *system, const Settings *settings,
                        ProgressHandler handler, void *context, Error *error) {
    LogOptions options = loading->options;
    evidence_plan(system, &options);
    LogSet *again = log_set_open(&loading->files, &options);
    LogData split = {0};
    Evidence *evidence = NULL;
    if (loading_read(again, options.follow, handler, context, error) &&
        log_set_snapshot(again, &split, error))
        evidence = evidence_weigh(system, settings, &split, &options);
    log_data_free(&split);
    log_set_close(again);
    return evidence;
}

void loading_free(Loading *loading) {
    model_file_free(&loading->file);
    log_specs_free(&loading->files);
    log_set_close(loading->logs);
    notes_free(&loading->notes);
    *loading = (Loading){0};
}
