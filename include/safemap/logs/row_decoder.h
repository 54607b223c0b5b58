/* Turns a log's fields into ids and numbers. */
#ifndef SAFEMAP_LOGS_ROW_DECODER_H
#define SAFEMAP_LOGS_ROW_DECODER_H

#include "safemap/logs/log_data.h"
#include "safemap/logs/name_cache.h"

/* The states, the actions or the episodes of one file. */
typedef struct {
    Names *names;
    const Vocabulary *vocabulary;
    const char *noun;
    int limit;
    NameMatcher matcher;
    NameCache cache;
} NameColumn;

typedef struct {
    LogFile *file;
    bool keep_steps;
    NameColumn states, actions;
    char bad[400];       /* why the row being decoded is bad, with a remedy; empty if it is not */
    const char *missing; /* the first role that it lacks, or NULL */
    bool over_limit;     /* `bad` is about the whole file, and cannot be skipped */
} RowDecoder;

void row_decoder_init(RowDecoder *decoder, const LogSink *sink);
void row_decoder_free(RowDecoder *decoder);
void name_column_free(NameColumn *column);

/* Starts a row. False if its fields cannot be told apart. */
bool row_decoder_begin(RowDecoder *decoder, const Record *record);
void row_decoder_refuse(RowDecoder *decoder, const char *format, ...) PRINTF_LIKE(2, 3);
/* Each gives UNKNOWN when the column is absent, or the field missing or bad. */
int row_decoder_name(RowDecoder *decoder, NameColumn *names, const Record *record, int column,
                     Role role);
int64_t row_decoder_step(RowDecoder *decoder, const Record *record);
/* 1 without a count column. */
int64_t row_decoder_count(RowDecoder *decoder, const Record *record);

/* Plain digits as a number; -1 for anything else. */
static inline int64_t plain_number(const Record *record, int column) {
    FieldSpan span = record->spans[column];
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
    if (record->count != (int)decoder->file->layout.headers.count || record->multiline)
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
                step = time - decoder->file->spec.first_step;
        if (time < 0 || step < 0 || (decoder->keep_steps && step >= MAX_HORIZON))
            return false;
        event->step = decoder->keep_steps ? (int)step : UNKNOWN;
    }
    *count = columns[ROLE_COUNT] == NO_COLUMN ? 1 : plain_number(record, columns[ROLE_COUNT]);
    return event->state >= 0 && event->next >= 0 && *count >= 0;
}

#endif
