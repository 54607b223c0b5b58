#include "safemap/workspace/loading.h"

#include "safemap/analysis/evidence.h"
#include "safemap/base/clock.h"
#include "safemap/exchange/foreign_model.h"
#include "safemap/system/hidden_system.h"

#include <sys/stat.h>

enum { MAX_UNASKED_LINK_BYTES = 32 << 20 };

static bool needs_logs(const Loading *loading, const Settings *settings) {
    const ModelFile *file = &loading->file;
    if (model_file_starts_as_logged(file))
        return true;
    if (loading->need == LOGS_IF_ESSENTIAL)
        return !settings->horizon;
    return loading->need != LOGS_IF_USED || settings->source != FROM_MODEL || !settings->horizon ||
           !file->states.declared;
}

/* Linking transitions into episodes holds all their rows in memory, so large logs and pipes are
   linked only when a setting needs it. */
static bool are_small(const LogSpecs *files) {
    double bytes = 0;
    ARRAY_EACH (file, *files) {
        struct stat status;
        if (source_is_pipe(file->pattern) || stat(file->pattern, &status) != 0)
            return false;
        bytes += (double)status.st_size;
    }
    return bytes <= MAX_UNASKED_LINK_BYTES;
}

/* The one setting that needs transitions linked, and can change once the logs are read. */
static bool needs_links(const Settings *settings) {
    return settings->bound == BOUND_REPLAY;
}

static bool will_link(const Loading *loading, const Settings *settings) {
    const LogOptions *options = &loading->options;
    if (model_file_starts_as_logged(&loading->file) || options->holdout > 0)
        return true;
    return options->keep_order &&
           (needs_links(settings) || (!options->follow && are_small(&loading->files)));
}

bool loading_lacks_links(const System *system, const Settings *settings) {
    if (system->logs.linked_transitions || !needs_links(settings))
        return false;
    ARRAY_EACH (file, system->logs.files)
        if (file->encoding && file->format.shape == SHAPE_TRANSITIONS &&
            log_format_has_episodes(&file->format, file->spec.recipe))
            return true;
    return false;
}

bool loading_begin(Loading *loading, const Inputs *inputs, LogNeed need, Error *error) {
    *loading = (Loading){.need = need};
    if (!model_file_open(&loading->file, inputs, &loading->notes, error))
        return false;
    Settings settings = loading->file.settings;
    inputs_apply(inputs, &settings);
    loading->dynamics = settings.dynamics;
    bool pools_by_default = log_specs_any(&loading->file.logs, recipe_has_length);
    loading->options =
        (LogOptions){.states = &loading->file.states,
                     .actions = &loading->file.actions,
                     .keep_steps = settings.dynamics == TIME_VARYING ||
                                   (settings.dynamics == DYNAMICS_DEFAULT && !pools_by_default),
                     .steps_if_timed = settings.dynamics == DYNAMICS_DEFAULT &&
                                       (need == LOGS_IF_USED || need == LOGS_ALWAYS),
                     .keep_order = need != LOGS_COUNTED && need != LOGS_IF_ESSENTIAL,
                     .keep_parts = need != LOGS_COUNTED && need != LOGS_IF_ESSENTIAL,
                     .skip_bad_rows = inputs->skip_bad_rows,
                     .follow = inputs->follow,
                     .reloads = inputs->reloads};
    bool ok = !needs_logs(loading, &settings) ||
              log_specs_expand(&loading->file.logs, &loading->files, &loading->notes, error);
    loading->options.holdout = loading->file.holdout.share;
    loading->options.keep_order |= loading->options.holdout > 0;
    loading->options.link_transitions = will_link(loading, &settings);
    return ok;
}

/* A followed pipe may never fall silent, so it gets a time limit once it has `least_lines`. */
static bool read_logs(LogSet *logs, bool following, int64_t least_lines, ProgressHandler handler,
                      void *context, Error *error) {
    const double pipe_patience = 0.6;
    double began = clock_now();
    for (;;) {
        ReadStatus status = log_set_step(logs, error);
        if (status == READ_FAILED || status == READ_END)
            return status == READ_END;
        LogProgress progress = log_set_progress(logs);
        if (handler && !handler(context, progress))
            return FAIL(error, NOWHERE, "loading was cancelled");
        if (following &&
            (status == READ_WAIT || (progress.share < 0 && progress.lines >= least_lines &&
                                     clock_now() > began + pipe_patience)))
            return true;
    }
}

bool loading_read(LogSet *logs, bool following, ProgressHandler handler, void *context,
                  Error *error) {
    return read_logs(logs, following, 0, handler, context, error);
}

/* Frees the data, which is `ok` if it was read without an error. */
static System *build_system(const Loading *loading, LogData *data, bool ok, Error *error) {
    System *system = NULL;
    if (ok && drift_obstacle(data))
        log_parts_free(&data->parts);
    if (ok)
        system = system_build_with_hidden(&loading->file, data, loading->dynamics,
                                          loading->need == LOGS_LIVE, error);
    if (system)
        notes_append(&system->notes, &loading->notes);
    log_data_free(data);
    return system;
}

System *loading_snapshot(const Loading *loading, Error *error) {
    LogData data;
    bool ok = log_set_snapshot(loading->logs, &loading->file.states, &data, error);
    return build_system(loading, &data, ok, error);
}

System *loading_finish(Loading *loading, Error *error) {
    LogData data;
    bool ok = log_set_snapshot(loading->logs, &loading->file.states, &data, error);
    log_set_close(loading->logs);
    loading->logs = NULL;
    return build_system(loading, &data, ok, error);
}

bool loading_must_read_again(const System *system) {
    return !drift_obstacle(&system->logs) &&
           (system->is_hidden || (drift_needs_steps(&system->logs) && !system->logs.kept_steps));
}

bool loading_find_drift(const Loading *loading, const System *system, const Settings *settings,
                        ProgressHandler handler, void *context, Drift *drift, Error *error) {
    bool can_be_sharper = drift_halves_are_rough(&system->logs) &&
                          source_can_be_read_again(system->logs.files.items[0].spec.pattern);
    if (!loading_must_read_again(system) && !can_be_sharper) {
        *drift = drift_between_parts(system, settings);
        return true;
    }
    int64_t lines = 0;
    ARRAY_EACH (file, system->logs.files)
        lines += file->lines;
    LogOptions options = loading->options;
    if (system->is_hidden) /* drift counts against a certificate in whichever part it shows */
        options.holdout = 0;
    options.keep_order = false;
    options.keep_parts = true;
    options.middle_line = system->logs.sources == 1 ? log_parts_middle_line(&system->logs) : 0;
    options.keep_steps = options.keep_steps || drift_needs_steps(&system->logs);
    options.link_transitions = options.holdout > 0;
    LogSet *again = log_set_open(&loading->files, &options);
    LogData logs = {0};
    bool ok = read_logs(again, options.follow, lines, handler, context, error) &&
              log_set_snapshot(again, &loading->file.states, &logs, error);
    *drift = ok ? drift_in_second_reading(system, settings, &logs, options.follow)
                : drift_unavailable(error->message);
    log_data_free(&logs);
    log_set_close(again);
    return ok;
}

void loading_free(Loading *loading) {
    model_file_free(&loading->file);
    log_specs_free(&loading->files);
    log_set_close(loading->logs);
    notes_free(&loading->notes);
    *loading = (Loading){0};
}
