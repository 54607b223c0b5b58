#include "safemap/logs/log_set.h"

#include "safemap/base/file_time.h"
#include "safemap/base/path.h"
#include "safemap/logs/log_reader.h"
#include "safemap/table/fields.h"

#include <sys/stat.h>

enum { SAMPLED_FILES = 4 };

struct LogSet {
    LogData data;
    LogOptions options;
    Vocabulary states, actions;
    char *identity;
    LogReader **readers; /* for each file, while it is open */
    int opened;          /* files so far; each is read to its end before the next is opened */
    int turn;            /* which open file is read next */
    int64_t lines;
    RowPool across_files;
    SplitEpisodes splits; /* of the files that have been closed */
    RowSample *samples;   /* for each file; only the first few of each recipe are filled */
    Tally older, newer;   /* of two past snapshots, */
    int64_t newer_lines;  /* the second made after so many lines */
};

static bool is_not_plain(const Recipe *recipe) {
    return !recipe_is_plain(recipe);
}

/* To a plain recipe, names that are only mentioned matter just by making NA and its kin a name.
   They are matched by case when the model is built, so ticking a state unsafe reads nothing again.
 */
static void keep_relevant(Vocabulary *kept, const Vocabulary *vocabulary, const LogSpecs *files) {
    if (log_specs_any(files, is_not_plain)) {
        vocabulary_copy(kept, vocabulary);
        return;
    }
    *kept = (Vocabulary){.declared = vocabulary->declared};
    if (vocabulary->declared) {
        names_add_all(&kept->names, &vocabulary->names);
        return;
    }
    ARRAY_EACH (name, vocabulary->names.list)
        if (field_is_missing(*name))
            names_add(&kept->names, *name);
}

static void identify_vocabulary(Text *identity, const Vocabulary *vocabulary,
                                const LogSpecs *files) {
    Vocabulary kept;
    keep_relevant(&kept, vocabulary, files);
    text_addf(identity, "\n%d", kept.declared);
    ARRAY_EACH (name, kept.names.list)
        text_add_item(identity, "\x1f", *name);
    ARRAY_EACH (kind, kept.kinds)
        text_addf(identity, "%d", *kind);
    vocabulary_free(&kept);
}

/* Everything that the reading depends on, as text. */
static char *identify(const LogSpecs *files, const LogOptions *options) {
    Text identity = {0};
    text_addf(&identity, "%d %d %d %d %d %d %d", options->keep_steps, options->steps_if_timed,
              options->keep_order, options->keep_parts, options->skip_bad_rows,
              options->link_transitions, options->follow ? 1 + options->reloads : 0);
    text_addf(&identity, " %a", options->holdout);
    identify_vocabulary(&identity, options->states, files);
    identify_vocabulary(&identity, options->actions, files);
    ARRAY_EACH (file, *files) {
        struct stat status;
        text_addf(&identity, "\n%s", file->pattern);
        recipe_identify(file->recipe, &identity);
        if (!options->follow && !source_is_pipe(file->pattern) && stat(file->pattern, &status) == 0)
            text_addf(&identity, " %jd %jd %ld", (intmax_t)status.st_size,
                      (intmax_t)file_time_modified(&status).tv_sec,
                      file_time_modified(&status).tv_nsec);
    }
    return text_release(&identity);
}

LogSet *log_set_open(const LogSpecs *files, const LogOptions *options) {
    LogSet *set = NEW(LogSet, 1);
    set->identity = identify(files, options);
    keep_relevant(&set->states, options->states, files);
    keep_relevant(&set->actions, options->actions, files);
    set->options = *options;
    set->options.states = &set->states;
    set->options.actions = &set->actions;
    set->data.kept_steps = options->keep_steps;
    set->data.linked_transitions = options->link_transitions;
    set->readers = NEW(LogReader *, files->count);
    set->samples = NEW(RowSample, files->count);
    Names sources = {0};
    ARRAY_EACH (spec, *files) {
        char *source = path_identity(spec->pattern);
        ARRAY_PUSH(set->data.files,
                   (LogFile){.spec = log_spec_copy(spec), .source = names_add(&sources, source)});
        free(source);
    }
    set->data.sources = names_count(&sources);
    names_free(&sources);
    if (options->keep_parts)
        log_parts_begin(&set->data, options->middle_line);
    return set;
}

bool log_set_matches(const LogSet *set, const LogSpecs *files, const LogOptions *options) {
    char *identity = identify(files, options);
    bool same = string_equal(identity, set->identity);
    free(identity);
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
    long before = log->lines, mishaps = reader->mishaps;
    ReadStatus status = log_reader_step(reader, error);
    set->lines += MAX(log->lines - before, 0) + reader->mishaps - mishaps;
    if (status == READ_END && file == 0) /* episodes give their samples only now */
        log_parts_take_length(&set->data, log->lines);
    if (status == READ_END &&
        !log_reader_count_rest(reader, &set->data, set->data.sources > 1 ? &set->splits : NULL,
                               error))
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

/* Files that one recipe reads are alike, so a few of them speak for all. */
static RowSample *sample_for(LogSet *set, int file) {
    const LogFile *files = set->data.files.items;
    bool enough =
        file >= SAMPLED_FILES && files[file - SAMPLED_FILES].spec.recipe == files[file].spec.recipe;
    return enough ? NULL : &set->samples[file];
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
        if (!log_reader_open(set->readers[file], (LogSink){&set->data, &set->options, file},
                             &set->across_files, sample_for(set, file), error))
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

bool log_set_snapshot(LogSet *set, const Vocabulary *states, LogData *data, Error *error) {
    log_data_copy(data, &set->data);
    SplitEpisodes splits;
    split_episodes_copy(&splits, &set->splits);
    bool ok = true;
    for (int file = 0; ok && file < set->opened; file++)
        if (set->readers[file])
            ok = log_reader_count_rest(set->readers[file], data, data->sources > 1 ? &splits : NULL,
                                       error) &&
                 check_size(data, file, error);
    ok = ok && (!set->opened || (row_pool_count(&set->across_files,
                                                &(LogSink){data, &set->options, 0}, NULL, error) &&
                                 check_size(data, set->opened - 1, error)));
    split_episodes_settle(&splits, data, &set->options);
    split_episodes_free(&splits);
    for (int file = 0; ok && file < set->opened; file++)
        row_sample_judge(&set->samples[file], states, data, file);
    if (ok && set->options.follow)
        add_earlier(set, data);
    return ok;
}

void log_set_close(LogSet *set) {
    if (!set)
        return;
    for (int file = 0; file < set->opened; file++) {
        close_reader(set, file);
        row_sample_free(&set->samples[file]);
    }
    free(set->readers);
    free(set->samples);
    free(set->identity);
    log_data_free(&set->data);
    tally_free(&set->older);
    tally_free(&set->newer);
    vocabulary_free(&set->states);
    vocabulary_free(&set->actions);
    row_pool_free(&set->across_files);
    split_episodes_free(&set->splits);
    free(set);
}
