#include "safemap/table/items.h"

#include <ctype.h>

static Slice trimmed(const char *start, const char *end) {
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (end > start && isspace((unsigned char)end[-1]))
        end--;
    return (Slice){start, (size_t)(end - start)};
}

static const char *after_quoted(const char *at, const char *end) {
    char quote = *at++;
    while (at < end && *at != quote)
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    return at < end ? at + 1 : end;
}

/* The first separator outside brackets and quotes, or the end. */
static const char *item_end(const char *at, const char *end, bool by_comma) {
    for (int depth = 0; at < end;) {
        if (!depth && (by_comma ? *at == ',' : isspace((unsigned char)*at)))
            break;
        if (*at == '"' || *at == '\'') {
            at = after_quoted(at, end);
            continue;
        }
        depth +=
            (*at == '(' || *at == '[' || *at == '{') - (*at == ')' || *at == ']' || *at == '}');
        at++;
    }
    return at;
}

static bool starts(Slice value, const char *prefix) {
    return value.length >= strlen(prefix) && memcmp(value.start, prefix, strlen(prefix)) == 0;
}

/* The first argument of a call such as array([1, 2], dtype=int8); else the value itself. */
static Slice without_call(Slice value) {
    static const char *const CALLS[] = {"np.",    "numpy.",  "array(",
                                        "Array(", "tensor(", "tf.Tensor("};
    const char *end = value.start + value.length;
    for (size_t i = 0; value.length && end[-1] == ')' && i < COUNT_OF(CALLS); i++) {
        const char *open = starts(value, CALLS[i]) ? memchr(value.start, '(', value.length) : NULL;
        if (open)
            return trimmed(open + 1, item_end(open + 1, end - 1, true));
    }
    return value;
}

Slice item_unwrap(Slice value) {
    value = without_call(trimmed(value.start, value.start + value.length));
    const char *end = value.start + value.length;
    const char *quote = value.start + (starts(value, "b'") || starts(value, "b\""));
    if (end - quote >= 2 && (*quote == '\'' || *quote == '"') && end[-1] == *quote)
        return (Slice){quote + 1, (size_t)(end - quote - 2)};
    if (starts(value, "np.") && value.length > 4 && end[-1] == '_') /* np.True_ */
        return (Slice){value.start + 3, value.length - 4};
    value.length -= value.length >= 2 && end[-1] == '.' && is_digit(end[-2]);
    return value;
}

bool items_open(ItemCursor *cursor, Slice field) {
    Slice list = without_call(trimmed(field.start, field.start + field.length));
    if (list.length < 2)
        return false;
    const char *last = list.start + list.length - 1;
    *cursor = (ItemCursor){list.start + 1, last, item_end(list.start + 1, last, true) != last};
    return (*list.start == '(' && *last == ')') || (*list.start == '[' && *last == ']');
}

bool items_next(ItemCursor *cursor, Slice *item) {
    Slice rest = trimmed(cursor->at, cursor->end);
    if (!rest.length || starts(rest, "..."))
        return false;
    const char *end = item_end(rest.start, cursor->end, cursor->by_comma);
    *item = item_unwrap((Slice){rest.start, (size_t)(end - rest.start)});
    cursor->at = end < cursor->end ? end + 1 : end;
    return true;
}

bool items_at(Slice field, int index, Slice *item) {
    ItemCursor cursor;
    bool found = items_open(&cursor, field);
    for (int i = 0; found && i <= index; i++)
        found = items_next(&cursor, item);
    return found;
}

int items_count(Slice field) {
    ItemCursor cursor;
    Slice item;
    int count = 0;
    if (items_open(&cursor, field))
        while (items_next(&cursor, &item))
            count++;
    return count;
}
