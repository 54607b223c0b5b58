/* The first rows of a table, column by column, for judging what the columns hold. */
#ifndef SAFEMAP_TABLE_SAMPLE_H
#define SAFEMAP_TABLE_SAMPLE_H

#include "safemap/base/names.h"
#include "safemap/table/fields.h"
#include "safemap/table/moment.h"
#include "safemap/table/records.h"

enum { NO_TRUTH = -1 };

/* One of a column's distinct values. */
typedef struct {
    Value value;
    signed char truth; /* 1 or 0 for true, yes, T, 1 and their opposites; else NO_TRUTH */
    bool is_moment;
    Moment moment;
    int rows;
} SampleValue;

/* Of the rows that have a value, how many hold each kind. */
typedef struct {
    int filled, distinct;
    int numbers, wholes, truths, dates, times_of_day, lists;
    bool month_first; /* some date can only be read so */
} ColumnProfile;

typedef struct {
    char *header;
    int source;                /* its place in the records */
    Names texts;               /* its distinct fields */
    Ints cells;                /* for each row, one of those */
    ARRAY(SampleValue) values; /* for each of them, once the column has been profiled */
    ColumnProfile profile;
    size_t profiled_rows;
} SampleColumn;

/* Set `separator` and `missing`, and zero the rest. */
typedef struct {
    char separator;
    const MissingCodes *missing;
    ARRAY(SampleColumn) columns;
    ARRAY(long) lines;
    bool partial; /* the table has more rows */
} Sample;

/* Returns its number. Rows that were added before have to be filled in with sample_add_cell. */
int sample_add_column(Sample *sample, const char *header, int source);
void sample_add_cell(Sample *sample, int column, const char *field);
void sample_add_row(Sample *sample, const Record *record);
/* Reads the column's values, unless that has been done. */
const ColumnProfile *sample_profile(Sample *sample, int column);
/* Whether the column holds just two truth values, both of them. */
bool sample_is_flag(Sample *sample, int column);
/* Of a profiled column: the row's number, date or time, or NAN. */
long double sample_time(const Sample *sample, int column, int row);
void sample_free(Sample *sample);

static inline int sample_rows(const Sample *sample) {
    return (int)sample->lines.count;
}

static inline int sample_width(const Sample *sample) {
    return (int)sample->columns.count;
}

static inline const char *sample_header(const Sample *sample, int column) {
    return sample->columns.items[column].header;
}

/* Equal fields of a column have equal ids, from 0 to sample_distinct() - 1. */
static inline int sample_id(const Sample *sample, int column, int row) {
    return sample->columns.items[column].cells.items[row];
}

static inline int sample_distinct(const Sample *sample, int column) {
    return names_count(&sample->columns.items[column].texts);
}

static inline const char *sample_text(const Sample *sample, int column, int row) {
    return names_at(&sample->columns.items[column].texts, sample_id(sample, column, row));
}

/* The column must have been profiled. */
static inline const SampleValue *sample_value(const Sample *sample, int column, int row) {
    return &sample->columns.items[column].values.items[sample_id(sample, column, row)];
}

#endif
