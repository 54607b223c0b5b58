#include "safemap/base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    ARRAY_RESERVE(*text, text->count + length + 1);
    if (length)
        memcpy(text->items + text->count, bytes, length);
    text->count += length;
    text->items[text->count] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_addv(Text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    ARRAY_RESERVE(*text, text->count + (size_t)length + 1);
    vsnprintf(text->items + text->count, (size_t)length + 1, format, arguments);
    text->count += (size_t)length;
}

void text_addf(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_addv(text, format, arguments);
    va_end(arguments);
}

void text_add_item(Text *text, const char *separator, const char *item) {
    if (text->count)
        text_add(text, separator);
    text_add(text, item);
}

void text_clear(Text *text) {
    text->count = 0;
    text_add(text, "");
}

void text_consume(Text *text, size_t length) {
    if (!length)
        return;
    text->count -= length;
    memmove(text->items, text->items + length, text->count);
    text->items[text->count] = '\0';
}

const char *text_string(const Text *text) {
    return text->items ? text->items : "";
}

char *text_release(Text *text) {
    text_add(text, "");
    char *string = text->items;
    *text = (Text){0};
    return string;
}

char *string_copy(const char *string) {
    return string ? string_slice(string, strlen(string)) : NULL;
}

char *string_slice(const char *start, size_t length) {
    char *copy = NEW(char, length + 1);
    memcpy(copy, start, length);
    return copy;
}

char *string_format(const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    return text_release(&text);
}

void string_replace(char **slot, char *owned) {
    free(*slot);
    *slot = owned;
}

bool string_starts(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends(const char *string, const char *suffix) {
    size_t length = strlen(string), tail = strlen(suffix);
    return length >= tail && strcasecmp(string + length - tail, suffix) == 0;
}

bool string_contains_folded(const char *string, const char *part) {
    size_t length = strlen(part);
    for (; *string; string++)
        if (strncasecmp(string, part, length) == 0)
            return true;
    return length == 0;
}

/* Compares the runs of digits at *a and *b by value, and steps over them. */
static int order_digits(const char **a, const char **b) {
    while (**a == '0')
        ++*a;
    while (**b == '0')
        ++*b;
    size_t left = 0, right = 0;
    while (is_digit((*a)[left]))
        left++;
    while (is_digit((*b)[right]))
        right++;
    int order = left != right ? COMPARE(left, right) : strncmp(*a, *b, left);
    *a += left;
    *b += right;
    return order;
}

int string_natural_order(const char *a, const char *b) {
    const char *left = a, *right = b;
    int sign = a[0] == '-' && b[0] == '-' && is_digit(a[1]) && is_digit(b[1]) ? -1 : 1;
    while (*left && *right) {
        int order = is_digit(*left) && is_digit(*right)
                        ? sign * order_digits(&left, &right)
                        : tolower((unsigned char)*left++) - tolower((unsigned char)*right++);
        if (order)
            return order;
    }
    if (*left)
        return 1;
    return *right ? -1 : strcmp(a, b);
}

int string_index(const char *const *list, const char *word) {
    for (int i = 0; list[i]; i++)
        if (string_equal(list[i], word))
            return i;
    return -1;
}

static void add_trimmed(Strings *strings, const char *start, const char *end) {
    while (start < end && *start == ' ')
        start++;
    while (end > start && end[-1] == ' ')
        end--;
    if (end > start)
        ARRAY_PUSH(*strings, string_slice(start, (size_t)(end - start)));
}

void strings_split(Strings *strings, const char *string, char separator) {
    for (const char *end; (end = strchr(string, separator)); string = end + 1)
        add_trimmed(strings, string, end);
    add_trimmed(strings, string, string + strlen(string));
}

void strings_split_list(Strings *strings, const char *string) {
    const char *at = string;
    for (int depth = 0; *at; at++) {
        if (strchr("([", *at) && strpbrk(at, ")]")) {
            depth++;
        } else if (strchr(")]", *at) && depth) {
            depth--;
        } else if (*at == ',' && !depth) {
            add_trimmed(strings, string, at);
            string = at + 1;
        }
    }
    add_trimmed(strings, string, at);
}

int strings_find(const Strings *strings, const char *string) {
    for (size_t i = 0; i < strings->count; i++)
        if (string_equal(strings->items[i], string))
            return (int)i;
    return -1;
}

char *strings_join(const Strings *strings, const char *separator) {
    Text joined = {0};
    for (size_t i = 0; i < strings->count; i++)
        text_addf(&joined, "%s%s", i ? separator : "", strings->items[i]);
    return text_release(&joined);
}

bool string_contains_any(const char *string, const char *const *words) {
    while (*words && !string_contains_folded(string, *words))
        words++;
    return *words != NULL;
}

void strings_addf(Strings *strings, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    ARRAY_PUSH(*strings, text_release(&text));
}

void strings_append(Strings *strings, const Strings *more) {
    ARRAY_EACH (string, *more)
        ARRAY_PUSH(*strings, string_copy(*string));
}

static _Thread_local NameOrder order_in_use; /* qsort passes no context */

static int order_strings(const void *a, const void *b) {
    return order_in_use(*(char *const *)a, *(char *const *)b);
}

void strings_sort(Strings *strings, NameOrder order) {
    order_in_use = order;
    ARRAY_SORT(*strings, order_strings);
}

void strings_free(Strings *strings) {
    ARRAY_EACH (string, *strings)
        free(*string);
    ARRAY_FREE(*strings);
}

enum { LONGEST_SUGGESTED = 63 };

static size_t edit_distance(const char *a, const char *b, size_t b_length) {
    size_t row[LONGEST_SUGGESTED + 1];
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            size_t change =
                diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(change, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *word) {
    size_t typed = strlen(suggestion->typed), length = strlen(word);
    if (typed > LONGEST_SUGGESTED || length > LONGEST_SUGGESTED)
        return;
    size_t distance = edit_distance(suggestion->typed, word, length);
    if (2 * distance > MAX(typed, length) || (suggestion->best && distance >= suggestion->distance))
        return;
    suggestion->best = word;
    suggestion->distance = distance;
}

const char *suggestion_phrase(Suggestion *suggestion, const char *otherwise) {
    if (!suggestion->best)
        return otherwise;
    snprintf(suggestion->phrase, sizeof suggestion->phrase, "did you mean '%s'?", suggestion->best);
    return suggestion->phrase;
}
