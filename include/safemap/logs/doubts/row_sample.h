/* A log's first kept rows, with the columns that are not read, and what those say of the reading.
 */
#ifndef SAFEMAP_LOGS_DOUBTS_ROW_SAMPLE_H
#define SAFEMAP_LOGS_DOUBTS_ROW_SAMPLE_H

#include "safemap/logs/lineup.h"
#include "safemap/logs/log_sink.h"
#include "safemap/logs/row_tests.h"
#include "safemap/logs/state_kinds.h"

/* A zeroed sample has not begun. Columns are the table's. */
typedef struct {
    Sample table;
    int roles[LOG_ROLES];
    Ints unread, steps;
    Ints states, nexts; /* for each row, as they were decoded */
    Ints hashes, ends;  /* of its fields; and whether `ends_when` holds */
    int most_rows;
    bool linked; /* the reader puts the rows in order itself */
} RowSample;

/* False if nothing could be learnt from this file's rows. */
bool row_sample_start(RowSample *sample, const LogFile *file, bool linked);
/* False if it is full. */
bool row_sample_add(RowSample *sample, const TestedRow *row, Event event);
/* Raises the signs that it shows in `data`. */
void row_sample_judge(RowSample *sample, const Vocabulary *states, LogData *data, int file);
void row_sample_free(RowSample *sample);

/* What the judges of a sample have at hand. */
typedef struct {
    RowSample *sample;
    Sample *table;
    LogData *data;
    int file;
    const Recipe *recipe;
    StateKinds kinds;
    bool transitions, has_episodes;
    Lineup episodes; /* as they were read; without any, the file is one */
} Judging;

static inline Place judging_place(const Judging *judging, int row) {
    return log_data_place(judging->data, judging->file, judging->table->lines.items[row]);
}

/* The state that the row arrives in. */
static inline int judging_arrival(const Judging *judging, int row) {
    return (judging->transitions ? judging->sample->nexts : judging->sample->states).items[row];
}

static inline bool judging_is_terminal(Judging *judging, int row) {
    return state_is_terminal(&judging->kinds, judging_arrival(judging, row));
}

/* Each is about one kind of fault, and has a file of its own or shares one with its kin. */
void judge_neighbouring_states(Judging *judging);
void judge_unread_times(Judging *judging);
void judge_environments(Judging *judging);
void judge_end_marks(Judging *judging);
void judge_candidate_rows(Judging *judging);
void judge_repeated_transitions(Judging *judging);
void judge_counts(Judging *judging);
void judge_seeds(Judging *judging);
void judge_step_columns(Judging *judging);

#endif
