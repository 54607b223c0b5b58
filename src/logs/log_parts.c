#include "safemap/logs/log_parts.h"

#include "safemap/logs/log_data.h"

/* Recent samples are kept one by one, so fewer lines are recent where each holds an episode. */
enum { SHORTEST_STRETCH = 8192, SHORTEST_STRETCH_OF_EPISODES = 512 };

void log_parts_begin(LogData *data, long middle_line) {
    data->parts.middle_line = middle_line;
    data->parts.second_half = (Stretches){1, .keeps_start = true};
    for (int part = 0; part < MIN(data->sources, MOST_PARTS); part++)
        ARRAY_PUSH(data->parts.list, (LogPart){.last = {.keeps_start = data->sources > 1},
                                               .others = {1, .keeps_start = true},
                                               .cut_short = {.keeps_start = true}});
}

static long middle_of(const LogFile *file, long lines) {
    return (lines + file->layout.body_line + 1) / 2;
}

long log_parts_middle_line(const LogData *data) {
    return middle_of(data->files.items, data->files.items[0].lines);
}

bool log_parts_want_length(const LogData *data) {
    const LogPart *part = data->parts.list.items;
    return part && data->sources == 1 && !data->parts.middle_line && !part->last.list.count &&
           !part->cut_short.list.count;
}

void log_parts_take_length(LogData *data, long lines) {
    if (lines && log_parts_want_length(data))
        data->parts.middle_line = middle_of(data->files.items, lines);
}

int log_parts_of_source(const LogData *data, int source) {
    return data->sources <= MOST_PARTS ? source : source * MOST_PARTS / data->sources;
}

bool log_parts_is_last_source(const LogData *data, int source) {
    return log_parts_of_source(data, source + 1) != log_parts_of_source(data, source);
}

void log_parts_note(LogData *data, int file, size_t position, int64_t samples, long line) {
    const LogFile *log = &data->files.items[file];
    /* The lines of a file that has started afresh no longer tell early from late. */
    if (!data->parts.list.count || !samples || log->restarts)
        return;
    LogPart *part = &data->parts.list.items[log_parts_of_source(data, log->source)];
    bool is_last = log_parts_is_last_source(data, log->source);
    Stretches *stretches = data->parts.cutting_short ? &part->cut_short : &part->last;
    if (!is_last)
        stretches = &part->others;
    if (!stretches->shortest)
        stretches->shortest = log->format.shape == SHAPE_WIDE || log->format.shape == SHAPE_PATHS
                                  ? SHORTEST_STRETCH_OF_EPISODES
                                  : SHORTEST_STRETCH;
    stretches_add(stretches, position, samples, is_last ? line : 0, &data->parts.scratch);
    if (data->parts.middle_line && line >= data->parts.middle_line)
        stretches_add(&data->parts.second_half, position, samples, 0, &data->parts.scratch);
}

void log_parts_copy(LogParts *copy, const LogParts *parts) {
    *copy = (LogParts){.middle_line = parts->middle_line};
    stretches_copy(&copy->second_half, &parts->second_half);
    ARRAY_EACH (part, parts->list) {
        LogPart twin;
        stretches_copy(&twin.last, &part->last);
        stretches_copy(&twin.others, &part->others);
        stretches_copy(&twin.cut_short, &part->cut_short);
        ARRAY_PUSH(copy->list, twin);
    }
}

void log_parts_free(LogParts *parts) {
    ARRAY_EACH (part, parts->list) {
        stretches_free(&part->last);
        stretches_free(&part->others);
        stretches_free(&part->cut_short);
    }
    stretches_free(&parts->second_half);
    ARRAY_FREE(parts->list);
    ARRAY_FREE(parts->scratch);
}
