#include "safemap/logs/doubts/row_sample.h"

enum { MOST_ROWS = 20000, MOST_CELLS = 200000, MOST_UNREAD = 100, MOST_STEPS = 2000 };

static int add_column(RowSample *sample, const LogFormat *format, int column) {
    return sample_add_column(&sample->table, format->table.headers.items[column], column);
}

bool row_sample_start(RowSample *sample, const LogFile *file, bool linked) {
    const LogFormat *format = &file->format;
    const Recipe *recipe = file->spec.recipe;
    Ints unread = {0};
    *sample =
        (RowSample){.table = {.separator = file->layout.separator, .missing = &recipe->missing},
                    .linked = linked};
    if (format->shape == SHAPE_TRANSITIONS || format->shape == SHAPE_EPISODES)
        log_format_unread(format, &unread);
    bool wanted = unread.count || log_format_has(format, ROLE_COUNT) || recipe->ends_when ||
                  (format->shape == SHAPE_TRANSITIONS && log_format_has(format, ROLE_EPISODE));
    if (format->shape == SHAPE_WIDE)
        wanted = !recipe_has(recipe, SETTING_STEPS) && !recipe->bins.count;
    if (format->shape == SHAPE_PATHS || format->holds_counts)
        wanted = false;
    for (Role role = 0; wanted && role < LOG_ROLES; role++)
        sample->roles[role] = log_format_has(format, role)
                                  ? add_column(sample, format, format->columns[role])
                                  : NO_COLUMN;
    for (size_t i = 0; wanted && i < MIN(unread.count, MOST_UNREAD); i++)
        ARRAY_PUSH(sample->unread, add_column(sample, format, unread.items[i]));
    for (size_t i = 0; wanted && i < MIN(format->step_columns.count, MOST_STEPS); i++)
        ARRAY_PUSH(sample->steps, add_column(sample, format, format->step_columns.items[i]));
    sample->most_rows = MIN(MOST_ROWS, MOST_CELLS / MAX(sample_width(&sample->table), 1));
    ARRAY_FREE(unread);
    return wanted;
}

bool row_sample_add(RowSample *sample, const TestedRow *row, Event event) {
    sample->table.partial = sample_rows(&sample->table) == sample->most_rows;
    if (sample->table.partial)
        return false;
    sample_add_row(&sample->table, &row->fields);
    ARRAY_PUSH(sample->states, event.state);
    ARRAY_PUSH(sample->nexts, event.next);
    ARRAY_PUSH(sample->hashes, (int)record_hash(&row->fields, 0));
    ARRAY_PUSH(sample->ends, row_holds(row, TEST_ENDS));
    return true;
}

static void line_up_as_read(Judging *judging) {
    const RowSample *sample = judging->sample;
    int key = sample->roles[sample->roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER];
    judging->episodes =
        lineup_build(judging->table, (LineupPlan){sample->roles[ROLE_EPISODE], NO_COLUMN,
                                                  judging->recipe->ends_when ? NO_COLUMN : key});
    for (int row = 0; row < judging->episodes.rows; row++) {
        int reset = judging->episodes.next[row];
        if (sample->ends.items[row] && judging->recipe->reset_rows && reset != NO_ROW)
            lineup_cut(&judging->episodes, reset);
        if (sample->ends.items[row])
            lineup_cut(&judging->episodes, row);
    }
}

/* Transitions that are counted as they come are spaced as their first rows are. */
static void add_spacing(Judging *judging) {
    int order = judging->sample->roles[ROLE_ORDER];
    if (order == NO_COLUMN || judging->sample->linked || !judging->has_episodes)
        return;
    sample_profile(judging->table, order);
    for (int row = 0; row < judging->episodes.rows; row++)
        if (judging->episodes.next[row] != NO_ROW)
            spacing_add(&judging->data->spacing,
                        (double)(sample_time(judging->table, order, judging->episodes.next[row]) -
                                 sample_time(judging->table, order, row)),
                        sample_value(judging->table, order, row)->moment.kind);
}

static void judge_rows(Judging *judging) {
    line_up_as_read(judging);
    if (judging->transitions) {
        judge_candidate_rows(judging);
        judge_repeated_transitions(judging);
        add_spacing(judging);
    } else {
        judge_neighbouring_states(judging);
        judge_unread_times(judging);
        judge_environments(judging);
    }
    judge_end_marks(judging);
    judge_counts(judging);
    judge_seeds(judging);
    lineup_free(&judging->episodes);
}

void row_sample_judge(RowSample *sample, const Vocabulary *states, LogData *data, int file) {
    const LogFile *log = &data->files.items[file];
    if (!sample_rows(&sample->table))
        return;
    Judging judging = {sample,
                       &sample->table,
                       data,
                       file,
                       log->spec.recipe,
                       {&data->states, .vocabulary = states},
                       .transitions = log->format.shape == SHAPE_TRANSITIONS,
                       .has_episodes = log_format_has_episodes(&log->format, log->spec.recipe)};
    (sample->steps.count ? judge_step_columns : judge_rows)(&judging);
    state_kinds_free(&judging.kinds);
}

void row_sample_free(RowSample *sample) {
    sample_free(&sample->table);
    ARRAY_FREE(sample->unread);
    ARRAY_FREE(sample->steps);
    ARRAY_FREE(sample->states);
    ARRAY_FREE(sample->nexts);
    ARRAY_FREE(sample->hashes);
    ARRAY_FREE(sample->ends);
}
