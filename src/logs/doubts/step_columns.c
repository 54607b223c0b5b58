/* Columns of a wide file that are no steps, and a header that is an episode. */
#include "safemap/logs/doubts/row_sample.h"

#include <assert.h>

/* Whether two headers differ only in their digits, as m1 and m2 do. */
static bool share_stem(const char *a, const char *b) {
    static const char DIGITS[] = "0123456789";
    for (;; a++, b++) {
        a += strspn(a, DIGITS);
        b += strspn(b, DIGITS);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Counts, for each value, the step columns that hold it. */
static void count_holders(Judging *judging, Names *values, Ints *holders) {
    ARRAY_EACH (column, judging->sample->steps) {
        const SampleColumn *own = &judging->table->columns.items[*column];
        sample_profile(judging->table, *column);
        for (int id = 0; id < names_count(&own->texts); id++) {
            if (own->values.items[id].value.kind == VALUE_MISSING)
                continue;
            char *name = field_name(names_at(&own->texts, id), judging->table->separator, NULL);
            size_t at = (size_t)names_add(values, name);
            if (at == holders->count)
                ARRAY_PUSH(*holders, 0);
            assert(holders->items);
            holders->items[at]++;
            free(name);
        }
    }
}

/* Whether it has a living value, and none that another column has. */
static bool stands_apart(Judging *judging, int column, const Names *values, const Ints *holders) {
    bool shared = false, living = false;
    ARRAY_EACH (text, judging->table->columns.items[column].texts.list) {
        char *name = field_name(*text, judging->table->separator, NULL);
        int value = names_find(values, name);
        shared = shared || (value != NO_NAME && holders->items[value] > 1);
        living = living ||
                 (value != NO_NAME && state_kinds_as_listed(&judging->kinds, name) == STATE_LIVING);
        free(name);
    }
    return living && !shared;
}

/* Whether most headers are states, other than numbers that count up or down. */
static bool header_is_episode(const Judging *judging, const Names *values) {
    const Ints *steps = &judging->sample->steps;
    size_t states = 0, counting = 0;
    for (size_t i = 0; i < steps->count; i++) {
        const char *header = sample_header(judging->table, steps->items[i]);
        states += names_find(values, header) != NO_NAME;
        counting +=
            i && is_digit(*header) &&
            strtod(header, NULL) > strtod(sample_header(judging->table, steps->items[i - 1]), NULL);
    }
    return 2 * states > steps->count && counting + 1 < steps->count;
}

void judge_step_columns(Judging *judging) {
    const Ints *steps = &judging->sample->steps;
    const Layout *layout = &judging->data->files.items[judging->file].layout;
    Place place = log_data_place(judging->data, judging->file, layout->header_line);
    Names values = {0};
    Ints holders = {0};
    count_holders(judging, &values, &holders);
    bool any_shared = false, numbered = layout->header_kind == HEADER_NONE;
    ARRAY_EACH (count, holders)
        any_shared = any_shared || *count > 1;
    if (!numbered && header_is_episode(judging, &values))
        signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, place,
                    "the header holds states, so it seems to be the first episode; read it as one "
                    "with --header false");
    else
        for (size_t i = 0; any_shared && i < steps->count; i++) {
            const char *header = sample_header(judging->table, steps->items[i]);
            bool in_series =
                (i && share_stem(header, sample_header(judging->table, steps->items[i - 1]))) ||
                (i + 1 < steps->count &&
                 share_stem(header, sample_header(judging->table, steps->items[i + 1])));
            /* Without names, only a column with a value for each row, as ids have, stands out. */
            if (numbered)
                in_series = sample_distinct(judging->table, steps->items[i]) <
                            MAX(sample_rows(judging->table), 5);
            if (!in_series && stands_apart(judging, steps->items[i], &values, &holders))
                signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, place,
                            "the column '%.80s' shares no value with the other steps, so it seems "
                            "to be none; "
                            "name the first and the last step with --steps FIRST..LAST",
                            header);
        }
    names_free(&values);
    ARRAY_FREE(holders);
}
