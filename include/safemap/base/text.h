/* Growable strings and small helpers on C strings. */
#ifndef SAFEMAP_BASE_TEXT_H
#define SAFEMAP_BASE_TEXT_H

#include "safemap/base/memory.h"

#include <stdarg.h>
#include <string.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* A zeroed Text is empty; once written to, `items` ends in NUL. */
typedef ARRAY(char) Text;
/* Owns its strings. */
typedef ARRAY(char *) Strings;

void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_addf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_addv(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Adds `separator` first, unless the text is empty. */
void text_add_item(Text *text, const char *separator, const char *item);
void text_clear(Text *text);
/* Drops the first `length` bytes. */
void text_consume(Text *text, size_t length);
const char *text_string(const Text *text) __attribute__((returns_nonnull));
/* Hands the string to the caller and leaves the text empty. */
char *text_release(Text *text);

/* NULL is copied as NULL. */
char *string_copy(const char *string);
char *string_slice(const char *start, size_t length);
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* Frees *slot and stores `owned` there. */
void string_replace(char **slot, char *owned);
bool string_starts(const char *string, const char *prefix);
/* Ignores ASCII case. */
bool string_ends(const char *string, const char *suffix);
bool string_contains_folded(const char *string, const char *part);
/* Whether it contains any word of a NULL-terminated list, ignoring ASCII case. */
bool string_contains_any(const char *string, const char *const *words);
/* Orders runs of digits by value: 2 before 10. */
int string_natural_order(const char *a, const char *b);
/* The position of `word` in a NULL-terminated list, or -1. */
int string_index(const char *const *list, const char *word);

static inline bool string_equal(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline const char *plural(double count) {
    return count == 1 ? "" : "s";
}

/* Adds the parts between separators, less surrounding spaces; empty parts are left out. */
void strings_split(Strings *strings, const char *string, char separator);
/* The same at commas, other than those within brackets. */
void strings_split_list(Strings *strings, const char *string);
/* The position of the string, or -1. */
int strings_find(const Strings *strings, const char *string);
char *strings_join(const Strings *strings, const char *separator);
void strings_addf(Strings *strings, const char *format, ...) PRINTF_LIKE(2, 3);
void strings_append(Strings *strings, const Strings *more);
typedef int (*NameOrder)(const char *a, const char *b);

void strings_sort(Strings *strings, NameOrder order);
void strings_free(Strings *strings);

/* Finds, among the words offered, the one that a typing mistake most likely meant. */
typedef struct {
    const char *typed, *best;
    size_t distance;
    char phrase[160];
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *word);
/* "did you mean 'x'?", or `otherwise` when nothing came close. */
const char *suggestion_phrase(Suggestion *suggestion, const char *otherwise);

#endif
