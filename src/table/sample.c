#include "safemap/table/sample.h"

#include "safemap/table/items.h"

#include <math.h>
#include <strings.h>

int sample_add_column(Sample *sample, const char *header, int source) {
    ARRAY_PUSH(sample->columns, (SampleColumn){.header = string_copy(header), .source = source});
    return sample_width(sample) - 1;
}

void sample_add_cell(Sample *sample, int column, const char *field) {
    SampleColumn *into = &sample->columns.items[column];
    ARRAY_PUSH(into->cells, names_add(&into->texts, field));
}

void sample_add_row(Sample *sample, const Record *record) {
    for (int column = 0; column < sample_width(sample); column++)
        sample_add_cell(sample, column, record_field(record, sample->columns.items[column].source));
    ARRAY_PUSH(sample->lines, record->line);
}

static signed char truth_of(const char *text, Value value) {
    static const char *const WORDS[] = {"no", "yes", "n", "y", "f", "t"};
    if (value_is_number(value))
        return value.real == 0 || value.real == 1 ? (signed char)value.real : NO_TRUTH;
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (strcasecmp(text, WORDS[i]) == 0)
            return (signed char)(i % 2);
    return NO_TRUTH;
}

static SampleValue read_value(const Sample *sample, const char *text) {
    SampleValue read = {.value = field_value(text, sample->separator, sample->missing)};
    read.truth = truth_of(text, read.value);
    read.is_moment =
        read.value.kind != VALUE_MISSING && moment_parse(text, sample->separator, &read.moment);
    return read;
}

static void add_to_profile(ColumnProfile *profile, const SampleValue *read, const char *text) {
    if (read->value.kind == VALUE_MISSING)
        return;
    bool number = value_is_number(read->value);
    profile->distinct++;
    profile->month_first = profile->month_first || (read->is_moment && !read->moment.day_first);
    profile->filled += read->rows;
    profile->numbers += number ? read->rows : 0;
    profile->wholes += number && read->value.real == floor(read->value.real) ? read->rows : 0;
    profile->truths += read->truth != NO_TRUTH ? read->rows : 0;
    profile->dates += read->is_moment && read->moment.kind == MOMENT_DATE ? read->rows : 0;
    profile->times_of_day +=
        read->is_moment && read->moment.kind == MOMENT_TIME_OF_DAY ? read->rows : 0;
    profile->lists += !number && items_count(slice_of(text)) ? read->rows : 0;
}

const ColumnProfile *sample_profile(Sample *sample, int column) {
    SampleColumn *own = &sample->columns.items[column];
    if (own->profiled_rows == own->cells.count)
        return &own->profile;
    while ((int)own->values.count < names_count(&own->texts))
        ARRAY_PUSH(own->values, read_value(sample, names_at(&own->texts, (int)own->values.count)));
    for (; own->profiled_rows < own->cells.count; own->profiled_rows++)
        own->values.items[own->cells.items[own->profiled_rows]].rows++;
    own->profile = (ColumnProfile){0};
    for (int id = 0; id < names_count(&own->texts); id++)
        add_to_profile(&own->profile, &own->values.items[id], names_at(&own->texts, id));
    return &own->profile;
}

bool sample_is_flag(Sample *sample, int column) {
    enum { MOST_SPELLINGS = 6 };
    if (sample_distinct(sample, column) > MOST_SPELLINGS)
        return false;
    const ColumnProfile *profile = sample_profile(sample, column);
    int raised = 0;
    ARRAY_EACH (value, sample->columns.items[column].values)
        raised += value->truth == 1 ? value->rows : 0;
    return profile->truths == profile->filled && raised && raised < sample_rows(sample);
}

long double sample_time(const Sample *sample, int column, int row) {
    const SampleValue *value = sample_value(sample, column, row);
    bool month_first = sample->columns.items[column].profile.month_first;
    if (!value->is_moment)
        return NAN;
    return value->moment.value +
           (month_first ? (long double)value->moment.month_first_shift * SECONDS_A_DAY : 0);
}

void sample_free(Sample *sample) {
    ARRAY_EACH (column, sample->columns) {
        free(column->header);
        names_free(&column->texts);
        ARRAY_FREE(column->cells);
        ARRAY_FREE(column->values);
    }
    ARRAY_FREE(sample->columns);
    ARRAY_FREE(sample->lines);
}
