/* From kept rows to states: turns a row's fields into ids and numbers. */
#ifndef SAFEMAP_LOGS_ROW_DECODER_H
#define SAFEMAP_LOGS_ROW_DECODER_H

#include "safemap/logs/log_sink.h"
#include "safemap/logs/name_cache.h"
#include "safemap/logs/row_tests.h"
#include "safemap/logs/state_kinds.h"

/* The states, the actions or the episodes of one file. */
typedef struct {
    Names *names;
    const Vocabulary *vocabulary;
    const char *noun;
    int limit;
    NameMatcher matcher;
    NameCache cache;
} NameColumn;

/* What keeps a row from being complete: a Role, or LACKS_TEST plus a RowTest that is NULL. */
typedef signed char Lack;

enum { LACKS_NOTHING = -1, LACKS_TEST = ROLES };

/* "the action is missing". */
const char *lack_describe(Lack lack, char text[static 80]);

typedef struct {
    LogSink sink;
    LogFile *file;
    const Deriver *deriver; /* of the rows that it is given; may be NULL */
    bool keep_steps;
    NameColumn states, actions;
    StateKinds kinds;
    char bad[400]; /* why the row being decoded is bad, with a remedy; empty if it is not */
    Lack lack;     /* the first thing that it lacks */
    bool fatal;    /* `bad` is about the whole file, and cannot be skipped */
} RowDecoder;

void row_decoder_init(RowDecoder *decoder, const LogSink *sink, const Deriver *deriver);
void row_decoder_free(RowDecoder *decoder);
void name_column_free(NameColumn *column);

/* Starts a row as the file has it. False if its fields cannot be told apart. */
bool row_decoder_begin(RowDecoder *decoder, const Record *record);
/* Records the lack, unless there was an earlier one. Gives UNKNOWN. */
int row_decoder_lacks(RowDecoder *decoder, Lack lack);
void row_decoder_refuse(RowDecoder *decoder, const char *format, ...) PRINTF_LIKE(2, 3);
/* Each gives UNKNOWN when the column is absent, or the field missing or bad. */
int row_decoder_name(RowDecoder *decoder, NameColumn *names, const Record *record, int column,
                     Role role);
/* The state that the row arrives in, or the terminal one that a condition puts in its place. */
int row_decoder_arrival(RowDecoder *decoder, const TestedRow *row);
/* Whether that is a failure. It learns no name. */
bool row_decoder_is_failure(RowDecoder *decoder, const TestedRow *row);
int64_t row_decoder_step(RowDecoder *decoder, const Record *record);
/* 1 without a count column. */
int64_t row_decoder_count(RowDecoder *decoder, const Record *record);

/* Plain digits as a number; -1 for anything else. */
static inline int64_t plain_number(const Record *record, int column) {
    FieldSpan span = record->spans[column];
    uint32_t small =
        name_cache_number(name_cache_pack(record->bytes + span.start, span.length), span.length);
    if (small != UINT32_MAX)
        return small;
    int64_t value = 0;
    for (uint32_t i = 0; i < span.length; i++) {
        if (i == 15 || !is_digit(record->bytes[span.start + i]))
            return -1;
        value = value * 10 + (record->bytes[span.start + i] - '0');
    }
    return span.length ? value : -1;
}

/* Decodes a sound row of the transitions shape whose names have all been seen. Changes nothing,
   so threads may share the decoder. */
static inline bool row_decoder_known(const RowDecoder *decoder, const Record *record, Event *event,
                                     int64_t *count) {
    const int *columns = decoder->file->format.columns;
    if (record->count != (int)decoder->file->layout.headers.count || record->multiline ||
        record->fault)
        return false;
    *event =
        (Event){UNKNOWN, name_cache_find(&decoder->states.cache, record, columns[ROLE_STATE]),
                UNKNOWN, name_cache_find(&decoder->states.cache, record, columns[ROLE_NEXT_STATE])};
    if (columns[ROLE_ACTION] != NO_COLUMN) {
        event->action = name_cache_find(&decoder->actions.cache, record, columns[ROLE_ACTION]);
        if (event->action < 0)
            return false;
    }
    if (columns[ROLE_TIME] != NO_COLUMN) {
        int64_t time = plain_number(record, columns[ROLE_TIME]),
                step = time - decoder->file->spec.recipe->first_step;
        if (time < 0 || step < 0 || (decoder->keep_steps && step >= MAX_HORIZON))
            return false;
        event->step = decoder->keep_steps ? (int)step : UNKNOWN;
    }
    *count = columns[ROLE_COUNT] == NO_COLUMN ? 1 : plain_number(record, columns[ROLE_COUNT]);
    return event->state >= 0 && event->next >= 0 && *count >= 0;
}

#endif
