#include "safemap/logs/log_data.h"

#include "safemap/table/source.h"

void log_data_add_problem(LogData *data, LogProblem problem, const char *format, ...) {
    if (data->problems.count >= MOST_PROBLEMS)
        return;
    Text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&cause, format, arguments);
    va_end(arguments);
    problem.cause = text_release(&cause);
    ARRAY_PUSH(data->problems, problem);
}

void log_data_copy(LogData *copy, const LogData *data) {
    *copy = (LogData){.kept_steps = data->kept_steps};
    names_add_all(&copy->states, &data->states);
    names_add_all(&copy->actions, &data->actions);
    tally_merge(&copy->tally, &data->tally);
    ARRAY_COPY(copy->openings, data->openings);
    for (int part = 0; part < MOST_PARTS; part++)
        tally_merge(&copy->parts[part], &data->parts[part]);
    ARRAY_EACH (problem, data->problems)
        log_data_add_problem(copy, *problem, "%s", problem->cause);
    ARRAY_EACH (file, data->files) {
        LogFile twin = *file;
        twin.spec = log_spec_copy(&file->spec);
        twin.encoding = string_copy(file->encoding);
        layout_copy(&twin.layout, &file->layout);
        ARRAY_COPY(twin.format.step_columns, file->format.step_columns);
        ARRAY_PUSH(copy->files, twin);
    }
}

void log_file_free(LogFile *file) {
    log_spec_free(&file->spec);
    layout_free(&file->layout);
    log_format_free(&file->format);
    free(file->encoding);
}

void log_data_free(LogData *data) {
    names_free(&data->states);
    names_free(&data->actions);
    tally_free(&data->tally);
    tally_free(&data->earlier);
    for (int part = 0; part < MOST_PARTS; part++)
        tally_free(&data->parts[part]);
    ARRAY_EACH (problem, data->problems)
        free(problem->cause);
    ARRAY_FREE(data->problems);
    ARRAY_FREE(data->openings);
    ARRAY_EACH (file, data->files)
        log_file_free(file);
    ARRAY_FREE(data->files);
}

static int part_at(const LogSink *sink, long line) {
    return sink->file_count == 1 ? line >= sink->options->split_line
                                 : sink->file * sink->options->parts / sink->file_count;
}

bool log_sink_merge(const LogSink *sink, const Tally *samples, long first_line, long lines) {
    if (sink->options->parts) {
        if (part_at(sink, first_line) != part_at(sink, first_line + lines))
            return false;
        tally_merge(&sink->data->parts[part_at(sink, first_line)], samples);
    }
    tally_merge(&sink->data->tally, samples);
    return true;
}

void log_sink_add(const LogSink *sink, Event event, Amount amount, long line) {
    const LogOptions *options = sink->options;
    if (!options->keep_steps)
        event.step = UNKNOWN;
    tally_add(&sink->data->tally, event, amount);
    if (options->parts && event.next >= 0)
        tally_add(&sink->data->parts[part_at(sink, line)], event, amount);
}

void log_sink_open_episode(const LogSink *sink, int state, long line) {
    LogData *data = sink->data;
    while ((int)data->openings.count <= state)
        ARRAY_PUSH(data->openings, (Openings){0});
    if (state != UNKNOWN && !data->openings.items[state].count++)
        data->openings.items[state] = (Openings){1, sink->file, line};
}

bool log_sink_add_bad(const LogSink *sink, Event event, long line, const char *cause,
                      Error *error) {
    if (!sink->options->skip_bad_rows)
        return FAIL(error,
                    (Place){source_label(sink->data->files.items[sink->file].spec.pattern), line},
                    "%s, or pass --skip-bad-rows", cause);
    log_sink_add(sink, (Event){event.step, event.state, UNKNOWN, NO_SAMPLE_BAD}, (Amount){1, 1},
                 line);
    log_data_add_problem(sink->data, (LogProblem){sink->file, line, NO_SAMPLE_BAD, UNKNOWN, NULL},
                         "%s", cause);
    return true;
}
