#include "safemap/logs/log_set.h"

#include "safemap/logs/log_reader.h"
#include "safemap/table/fields.h"

#include <sys/stat.h>

struct LogSet {
    LogData data;
    LogOptions options;
    Vocabulary states, actions;
    char *recipe;
    LogReader **readers; /* for each file, while it is open */
    int opened;          /* files so far; each is read to its end before the next is opened */
    int turn;            /* which open file is read next */
    int64_t lines;
    EpisodeRegister episodes;
    Tally older, newer;  /* of two past snapshots, */
    int64_t newer_lines; /* the second made after so many lines */
};

/* Names that are only mentioned matter to the reading just by making NA and its kin a name. They
   are matched by case when the model is built, so ticking a state unsafe reads nothing again. */
static void keep_relevant(Vocabulary *kept, const Vocabulary *vocabulary) {
    kept->declared = vocabulary->declared;
    ARRAY_EACH (name, vocabulary->names.list)
        if (vocabulary->declared || field_is_missing(*name))
            names_add(&kept->names, *name);
}

static void describe_vocabulary(Text *recipe, const Vocabulary *vocabulary) {
    Vocabulary kept = {0};
    keep_relevant(&kept, vocabulary);
    text_addf(recipe, "\n%d", kept.declared);
    ARRAY_EACH (name, kept.names.list)
        text_add_item(recipe, "\x1f", *name);
    names_free(&kept.names);
}

/* Everything that the reading depends on, as text. */
static char *recipe_of(const LogSpecs *files, const LogOptions *options) {
    Text recipe = {0};
    text_addf(&recipe, "%d %d %d", options->keep_steps, options->skip_bad_rows,
              options->follow ? 1 + options->reloads : 0);
    describe_vocabulary(&recipe, options->states);
    describe_vocabulary(&recipe, options->actions);
    ARRAY_EACH (file, *files) {
        struct stat status;
        text_addf(&recipe, "\n%s %d %d %lld", file->pattern, file->shape, file->date_order,
                  (long long)file->first_step);
        for (Role role = 0; role < LOG_ROLES; role++)
            text_add_item(&recipe, "\x1f",
                          file->columns.header[role] ? file->columns.header[role] : "");
        if (!options->follow && !source_is_pipe(file->pattern) && stat(file->pattern, &status) == 0)
            text_addf(&recipe, " %jd %jd %ld", (intmax_t)status.st_size,
                      (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    }
    return text_release(&recipe);
}

LogSet *log_set_open(const LogSpecs *files, const LogOptions *options) {
    LogSet *set = NEW(LogSet, 1);
    set->recipe = recipe_of(files, options);
    keep_relevant(&set->states, options->states);
    keep_relevant(&set->actions, options->actions);
    set->options = *options;
    set->options.states = &set->states;
    set->options.actions = &set->actions;
    set->data.kept_steps = options->keep_steps;
    set->readers = NEW(LogReader *, files->count);
    ARRAY_EACH (spec, *files)
        ARRAY_PUSH(set->data.files, (LogFile){.spec = log_spec_copy(spec)});
    return set;
}

bool log_set_matches(const LogSet *set, const LogSpecs *files, const LogOptions *options) {
    char *recipe = recipe_of(files, options);
    bool same = string_equal(recipe, set->recipe);
    free(recipe);
    return same;
}

static int file_count(const LogSet *set) {
    return (int)set->data.files.count;
}

static void close_reader(LogSet *set, int file) {
    if (set->readers[file])
        log_reader_close(set->readers[file]);
    free(set->readers[file]);
    set->readers[file] = NULL;
}

static bool check_size(const LogData *data, int file, Error *error) {
    const LogFile *log = &data->files.items[file];
    return !data->tally.overflowed ||
           FAIL(error, (Place){source_label(log->spec.pattern), log->lines},
                "by this line a transition has over 2^53 samples, or there are over %d distinct "
                "ones, the limits; check the count column, or pool the steps",
                MAX_ENTRIES);
}

static ReadStatus read_file(LogSet *set, int file, Error *error) {
    LogReader *reader = set->readers[file];
    const LogFile *log = &set->data.files.items[file];
    long before = log->lines, mishaps = reader->cut_lines + log->restarts;
    ReadStatus status = log_reader_step(reader, error);
    set->lines += MAX(log->lines - before, 0) + reader->cut_lines + log->restarts - mishaps;
    if (status == READ_END &&
        !episodes_pair(&reader->episodes, &reader->sink, &set->episodes, error))
        status = READ_FAILED;
    if (status == READ_END)
        close_reader(set, file);
    return status == READ_FAILED || !check_size(&set->data, file, error) ? READ_FAILED : status;
}

static bool any_open(const LogSet *set) {
    for (int file = 0; file < set->opened; file++)
        if (set->readers[file])
            return true;
    return false;
}

ReadStatus log_set_step(LogSet *set, Error *error) {
    if (set->turn == file_count(set)) {
        if (!any_open(set))
            return READ_END;
        set->turn = 0;
    }
    int file = set->turn;
    if (file == set->opened) {
        set->readers[set->opened++] = NEW(LogReader, 1);
        if (!log_reader_open(set->readers[file],
                             (LogSink){&set->data, &set->options, file, file_count(set)}, error))
            return READ_FAILED;
    }
    ReadStatus status = set->readers[file] ? read_file(set, file, error) : READ_END;
    if (status == READ_DATA || status == READ_FAILED ||
        (status == READ_WAIT && !set->options.follow))
        return status;
    set->turn++;
    return set->turn == file_count(set) && any_open(set) ? READ_WAIT : READ_DATA;
}

LogProgress log_set_progress(const LogSet *set) {
    int file = MIN(set->turn, file_count(set) - 1);
    if (file < 0)
        return (LogProgress){"", 1, 0};
    const LogReader *reader = set->readers[file];
    double share = reader && reader->table.stream
                       ? source_progress(stream_source(reader->table.stream))
                       : file < set->opened;
    return (LogProgress){source_label(set->data.files.items[file].spec.pattern),
                         share < 0 ? -1 : (file + share) / file_count(set), set->lines};
}

/* An earlier snapshot's tally: the first, and in time one of at most half as many lines. */
static void add_earlier(LogSet *set, LogData *data) {
    if (set->lines >= 2 * set->newer_lines) {
        tally_free(&set->older);
        set->older = set->newer;
        set->newer = (Tally){0};
        tally_merge(&set->newer, &data->tally);
        set->newer_lines = set->lines;
    }
    tally_merge(&data->earlier, set->older.amounts.count ? &set->older : &set->newer);
}

bool log_set_snapshot(LogSet *set, LogData *data, Error *error) {
    log_data_copy(data, &set->data);
    EpisodeRegister seen = {0};
    bool ok = true;
    for (int file = 0; ok && file < set->opened; file++)
        if (set->readers[file])
            ok = episodes_pair(&set->readers[file]->episodes,
                               &(LogSink){data, &set->options, file, file_count(set)}, &seen,
                               error) &&
                 check_size(data, file, error);
    episode_register_free(&seen);
    if (ok && set->options.follow && !set->options.parts)
        add_earlier(set, data);
    return ok;
}

void log_set_close(LogSet *set) {
    if (!set)
        return;
    for (int file = 0; file < set->opened; file++)
        close_reader(set, file);
    free(set->readers);
    free(set->recipe);
    log_data_free(&set->data);
    tally_free(&set->older);
    tally_free(&set->newer);
    names_free(&set->states.names);
    names_free(&set->actions.names);
    episode_register_free(&set->episodes);
    free(set);
}
