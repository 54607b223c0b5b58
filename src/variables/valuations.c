#include "safemap/variables/valuations.h"

#include "safemap/base/large_arrays.h"

#include <limits.h>

enum { PLAIN = 0, COMMA = 1, ODD = 2 };
/* The first byte of each item. */
enum { AS_TEXT = 'x', AS_TUPLE = 't' };

struct Valuations {
    Strings columns; /* none if their names are not plain */
    bool columns_settled;
    size_t columns_length; /* what a text has more than its tuple */
    Text bytes;            /* the items, each ended by NUL */
    ARRAY(size_t) starts;
    size_t length;
    Text scratch;
    unsigned char kinds[UCHAR_MAX + 1]; /* of the bytes in a tuple */
    _Atomic int holders;
};

Valuations *valuations_new(void) {
    Valuations *valuations = NEW(Valuations, 1);
    memset(valuations->kinds, ODD, sizeof valuations->kinds);
    for (const char *c = "0123456789_-abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"; *c;
         c++)
        valuations->kinds[(unsigned char)*c] = PLAIN;
    valuations->kinds[','] = COMMA;
    return valuations_hold(valuations);
}

Valuations *valuations_hold(Valuations *valuations) {
    valuations->holders++;
    return valuations;
}

void valuations_free(Valuations *valuations) {
    if (!valuations || --valuations->holders > 0)
        return;
    strings_free(&valuations->columns);
    ARRAY_FREE(valuations->bytes);
    ARRAY_FREE(valuations->starts);
    ARRAY_FREE(valuations->scratch);
    free(valuations);
}

size_t valuations_count(const Valuations *valuations) {
    return valuations ? valuations->starts.count : 0;
}

size_t valuations_length(const Valuations *valuations) {
    return valuations ? valuations->length : 0;
}

/* How many plain values stand between the commas; 0 if anything else does. */
static size_t count_plain_values(const Valuations *valuations, Slice tuple) {
    size_t commas = 0;
    unsigned before = COMMA, faults = 0;
    for (size_t i = 0; i < tuple.length; i++) {
        unsigned kind = valuations->kinds[(unsigned char)tuple.start[i]];
        faults |= kind & (before | ODD);
        commas += kind & COMMA;
        before = kind;
    }
    return faults || before == COMMA ? 0 : commas + 1;
}

void valuations_set_columns(Valuations *valuations, const Strings *names) {
    size_t length = 0;
    valuations->columns_settled = true;
    ARRAY_EACH (name, *names) {
        if (count_plain_values(valuations, slice_of(*name)) != 1)
            return;
        length += strlen(*name) + strlen(length ? " =" : "=");
    }
    strings_append(&valuations->columns, names);
    valuations->columns_length = length;
}

const Strings *valuations_columns(const Valuations *valuations) {
    return &valuations->columns;
}

static void add_item(Valuations *valuations, char form, Slice item) {
    LARGE_PUSH(valuations->starts, valuations->bytes.count);
    LARGE_RESERVE(valuations->bytes, valuations->bytes.count + item.length + 2);
    valuations->bytes.items[valuations->bytes.count++] = form;
    text_add_bytes(&valuations->bytes, item.start, item.length);
    valuations->bytes.count++; /* to keep its NUL */
    valuations->length += item.length + (form == AS_TUPLE ? valuations->columns_length : 0);
}

bool valuations_add_tuple(Valuations *valuations, Slice tuple) {
    if (!valuations->columns.count ||
        count_plain_values(valuations, tuple) != valuations->columns.count)
        return false;
    add_item(valuations, AS_TUPLE, tuple);
    return true;
}

static void guess_columns(Valuations *valuations, const char *text) {
    Strings names = {0};
    strings_split(&names, text, ',');
    ARRAY_EACH (name, names)
        (*name)[strcspn(*name, "=")] = '\0';
    valuations_set_columns(valuations, &names);
    strings_free(&names);
}

/* False unless the text is the very one that its tuple would give. */
static bool shorten(const Strings *columns, const char *text, Text *tuple) {
    tuple->count = 0;
    ARRAY_RESERVE(*tuple, strlen(text));
    ARRAY_EACH (column, *columns) {
        if (column != columns->items) {
            if (*text++ != ',' || *text++ != ' ')
                return false;
            tuple->items[tuple->count++] = ',';
        }
        for (const char *name = *column; *name;)
            if (*text++ != *name++)
                return false;
        if (*text++ != '=')
            return false;
        while (*text && *text != ',')
            tuple->items[tuple->count++] = *text++;
    }
    return !*text;
}

void valuations_add_text(Valuations *valuations, const char *text) {
    Text *tuple = &valuations->scratch;
    if (!valuations->columns_settled)
        guess_columns(valuations, text);
    if (!shorten(&valuations->columns, text, tuple) ||
        !valuations_add_tuple(valuations, (Slice){tuple->items, tuple->count}))
        add_item(valuations, AS_TEXT, slice_of(text));
}

static const char *item_at(const Valuations *valuations, size_t at) {
    return valuations->bytes.items + valuations->starts.items[at];
}

const char *valuations_tuple(const Valuations *valuations, size_t at) {
    const char *item = item_at(valuations, at);
    return *item == AS_TUPLE ? item + 1 : NULL;
}

bool valuations_is_empty(const Valuations *valuations, size_t at) {
    return !item_at(valuations, at)[1];
}

const char *valuations_text(const Valuations *valuations, size_t at, Text *room) {
    const char *values = valuations_tuple(valuations, at);
    if (!values)
        return item_at(valuations, at) + 1;
    text_clear(room);
    ARRAY_EACH (column, valuations->columns) {
        size_t length = strcspn(values, ",");
        text_add_item(room, ", ", *column);
        text_add(room, "=");
        text_add_bytes(room, values, length);
        values += length + 1;
    }
    return room->items;
}
