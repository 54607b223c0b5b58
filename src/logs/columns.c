#include "safemap/logs/columns.h"

#include "safemap/base/max_sizes.h"
#include "safemap/table/items.h"

#include <stdio.h>

void columns_init(Columns *columns, const Layout *layout) {
    *columns = (Columns){.own = (int)layout->headers.count};
    strings_append(&columns->headers, &layout->headers);
}

static int add_derived(Columns *columns, char *header, DerivedColumn derived, const int *sources,
                       size_t count) {
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(derived.sources, sources[i]);
    ARRAY_PUSH(columns->headers, header);
    ARRAY_PUSH(columns->derived, derived);
    return (int)columns->headers.count - 1;
}

int columns_add_item(Columns *columns, int source, int index) {
    for (int column = columns->own; column < (int)columns->headers.count; column++) {
        const DerivedColumn *derived = columns_derived(columns, column);
        if (derived->kind == DERIVED_ITEM && derived->sources.items[0] == source &&
            derived->index == index)
            return column;
    }
    return add_derived(columns, string_format("%s[%d]", columns->headers.items[source], index),
                       (DerivedColumn){DERIVED_ITEM, .index = index}, &source, 1);
}

int columns_add_bins(Columns *columns, int source, const Bins *bins) {
    return add_derived(columns, string_copy(columns->headers.items[source]),
                       (DerivedColumn){DERIVED_BIN, .bins = bins}, &source, 1);
}

int columns_add_join(Columns *columns, const Ints *sources) {
    if (sources->count == 1)
        return sources->items[0];
    Text header = {0};
    ARRAY_EACH (source, *sources)
        text_add_item(&header, "/", columns->headers.items[*source]);
    return add_derived(columns, text_release(&header), (DerivedColumn){.kind = DERIVED_JOIN},
                       sources->items, sources->count);
}

/* For the file's columns and their items. Empty where a row lacks the item. */
static Slice sampled_field(const Columns *columns, const StoredRecord *row, int column) {
    const DerivedColumn *derived = columns_derived(columns, column);
    Slice item;
    if (!derived)
        return slice_of(stored_record_field(row, column));
    return items_at(sampled_field(columns, row, derived->sources.items[0]), derived->index, &item)
               ? item
               : slice_of("");
}

static bool some_row_has_item(const Columns *columns, const Layout *layout, int source, int index) {
    bool any_value = false;
    ARRAY_EACH (row, layout->sample) {
        Slice field = sampled_field(columns, row, source), item;
        if (items_at(field, index, &item))
            return true;
        any_value = any_value || field.length;
    }
    return !any_value;
}

static int find_nested(Columns *columns, const Layout *layout, const char *name, int depth) {
    int column = headers_find(&layout->headers, name), index = 0;
    size_t length = column == NO_COLUMN ? header_item(name, &index) : 0;
    if (!length || index >= MAX_FIELD_ITEMS || depth >= MAX_JSON_DEPTH)
        return column;
    char *whole = string_slice(name, length);
    int source = find_nested(columns, layout, whole, depth + 1);
    free(whole);
    return source != NO_COLUMN && some_row_has_item(columns, layout, source, index)
               ? columns_add_item(columns, source, index)
               : NO_COLUMN;
}

int columns_find(Columns *columns, const Layout *layout, const char *name) {
    return find_nested(columns, layout, name, 0);
}

char *columns_explain_absence(const Columns *columns, const char *name, const char *file) {
    Strings own = {columns->headers.items, (size_t)columns->own, 0};
    Suggestion suggestion = {.typed = name};
    int index = 0, alike = 0;
    char *whole = string_slice(name, header_item(name, &index)), *list = headers_list(&own),
         *text = NULL;
    ARRAY_EACH (header, own) {
        suggestion_offer(&suggestion, *header);
        alike += headers_match(*header, name);
    }
    if (alike > 1)
        text = string_format("several columns of %s are headed '%.80s'; rename all but one", file,
                             name);
    else if (*whole && index >= MAX_FIELD_ITEMS)
        text =
            string_format("'%.80s' is past the limit of %d items in a field; choose an earlier one",
                          name, MAX_FIELD_ITEMS);
    else if (*whole && headers_find(&own, whole) != NO_COLUMN)
        text = string_format("there is no column '%.80s' in %s, as '%.80s' holds no list that "
                             "long; items are numbered from 0",
                             name, file, whole);
    else
        text = string_format("there is no column '%.80s' in %s; %s The columns are: %s", name, file,
                             suggestion_phrase(&suggestion, "choose another."), list);
    free(whole);
    free(list);
    return text;
}

int columns_origin(const Columns *columns, int column) {
    while (columns_derived(columns, column))
        column = columns_derived(columns, column)->sources.items[0];
    return column;
}

bool columns_draw_on(const Columns *columns, int column, int source) {
    const DerivedColumn *derived = columns_derived(columns, column);
    for (size_t i = 0; derived && i < derived->sources.count; i++)
        if (columns_draw_on(columns, derived->sources.items[i], source))
            return true;
    return column == source;
}

bool columns_hold_numbers(const Columns *columns, const Layout *layout, const MissingCodes *missing,
                          int column, bool *any_value) {
    int numbers = 0, texts = 0;
    ARRAY_EACH (row, layout->sample) {
        Slice field = sampled_field(columns, row, column);
        char *text = string_slice(field.start, field.length);
        Value value = field_value(text, layout->separator, missing);
        numbers += value_is_number(value);
        texts += value.kind == VALUE_TEXT;
        free(text);
    }
    *any_value = numbers || texts;
    return numbers >= texts && numbers;
}

void columns_copy(Columns *copy, const Columns *columns) {
    *copy = (Columns){.own = columns->own};
    strings_append(&copy->headers, &columns->headers);
    ARRAY_EACH (derived, columns->derived) {
        ARRAY_PUSH(copy->derived, *derived);
        ARRAY_COPY(ARRAY_LAST(copy->derived).sources, derived->sources);
    }
}

void columns_free(Columns *columns) {
    strings_free(&columns->headers);
    ARRAY_EACH (derived, columns->derived)
        ARRAY_FREE(derived->sources);
    ARRAY_FREE(columns->derived);
}
