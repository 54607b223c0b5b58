#include "safemap/logs/log_data.h"

#include "safemap/table/source.h"

void log_data_add_problem(LogData *data, LogProblem problem, const char *format, ...) {
    if (data->hiding.open.hidden && !data->hiding.open.shown)
        data = data->hidden;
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

int log_problem_order(const void *a, const void *b) {
    const LogProblem *left = a, *right = b;
    return left->file != right->file ? COMPARE(left->file, right->file)
                                     : COMPARE(left->line, right->line);
}

Place log_data_place(const LogData *data, int file, long line) {
    return (Place){source_label(data->files.items[file].spec.pattern), line};
}

void log_data_copy_reading(LogData *copy, const LogData *data) {
    copy->sources = data->sources;
    copy->kept_steps = data->kept_steps;
    copy->linked_transitions = data->linked_transitions;
    spacing_merge(&copy->spacing, &data->spacing);
    signs_append(&copy->signs, &data->signs);
    names_add_all(&copy->states, &data->states);
    names_add_all(&copy->actions, &data->actions);
    ARRAY_EACH (file, data->files) {
        LogFile twin = *file;
        twin.spec = log_spec_copy(&file->spec);
        twin.encoding = string_copy(file->encoding);
        twin.shown = twin.withheld = (LineSet){0};
        ARRAY_COPY(twin.withheld, file->withheld);
        ARRAY_COPY(twin.shown, file->shown);
        layout_copy(&twin.layout, &file->layout);
        log_format_copy(&twin.format, &file->format);
        ARRAY_PUSH(copy->files, twin);
    }
}

static void copy_episodes(LogData *copy, LogData *data) {
    tally_share(&copy->tally, &data->tally);
    trails_copy(&copy->trails, &data->trails);
    ARRAY_COPY(copy->openings, data->openings);
    ARRAY_EACH (problem, data->problems)
        log_data_add_problem(copy, *problem, "%s", problem->cause);
}

void log_data_copy(LogData *copy, LogData *data) {
    *copy =
        (LogData){.hiding = {.episodes = data->hiding.episodes, .cuts_end = data->hiding.cuts_end}};
    log_data_copy_reading(copy, data);
    copy_episodes(copy, data);
    ARRAY_COPY(copy->set_aside, data->set_aside);
    log_parts_copy(&copy->parts, &data->parts);
    if (data->hidden) {
        copy->hidden = NEW(LogData, 1);
        copy_episodes(copy->hidden, data->hidden);
    }
}

void log_file_describe(const LogFile *file, Text *description) {
    const Layout *layout = &file->layout;
    text_addf(description, "%s%s, %s", file->legacy_text ? "Windows-1252 or " : "",
              file->encoding ? file->encoding : "empty", layout_separator_name(layout));
    if (layout->header_kind == HEADER_LINE)
        text_addf(description, "-separated, header on line %ld", layout->header_line);
    else if (layout->header_kind == HEADER_NONE)
        text_addf(description, "-separated%s", file->spec.recipe->headerless ? ", no header" : "");
}

void log_file_free(LogFile *file) {
    log_spec_free(&file->spec);
    layout_free(&file->layout);
    log_format_free(&file->format);
    free(file->encoding);
    ARRAY_FREE(file->shown);
    ARRAY_FREE(file->withheld);
}

static void free_part(LogData *data) {
    names_free(&data->states);
    names_free(&data->actions);
    tally_free(&data->tally);
    trails_free(&data->trails);
    tally_free(&data->earlier);
    log_parts_free(&data->parts);
    ARRAY_EACH (problem, data->problems)
        free(problem->cause);
    ARRAY_FREE(data->problems);
    ARRAY_FREE(data->set_aside);
    spacing_free(&data->spacing);
    signs_free(&data->signs);
    ARRAY_FREE(data->openings);
    ARRAY_EACH (file, data->files)
        log_file_free(file);
    ARRAY_FREE(data->files);
}

void log_data_free(LogData *data) {
    if (data->hidden)
        free_part(data->hidden);
    free(data->hidden);
    data->hidden = NULL;
    free_part(data);
}
