/* Allocation that never returns NULL, and growable arrays. */
#ifndef SAFEMAP_BASE_MEMORY_H
#define SAFEMAP_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* The handler runs when memory is exhausted and must not return. */
void memory_on_exhaustion(void (*handler)(void));
/* For the result of a library's call that can fail only for want of memory. */
void memory_require(bool granted);
/* The most bytes that the process may map, by ulimit -v and -d, or SIZE_MAX. */
size_t memory_cap(void);
/* Keeps threads from reserving much of that for themselves. Call it before any starts. */
void memory_fit_to_cap(void);

/* Zeroed memory for `count` items. */
void *memory_new(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
/* The same in the form of realloc, for libraries that take an allocator. */
void *memory_realloc(void *block, size_t bytes) __attribute__((returns_nonnull));
void *memory_copy(const void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Returns `items`, moved if need be, with room for `needed` of them. */
void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* qsort that accepts an empty array. */
void memory_sort(void *items, size_t count, size_t size, int (*order)(const void *, const void *));

#define NEW(type, count) ((type *)memory_new((size_t)(count), sizeof(type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MAX(MIN(value, high), low)
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* A zeroed ARRAY is empty. The macros take the array itself, not its address. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define ARRAY_ITEM_SIZE(array) sizeof(__typeof__(*(array).items))
#define ARRAY_RESERVE(array, needed)                                                               \
    ((void)((needed) > (array).capacity || !(array).items                                          \
                ? (array).items = memory_grow((array).items, &(array).capacity, (needed),          \
                                              ARRAY_ITEM_SIZE(array))                              \
                : NULL))
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array).count + 1), (array).items[(array).count] = (__VA_ARGS__),        \
     (void)(array).count++)
#define ARRAY_LAST(array) ((array).items[(array).count - 1])
#define ARRAY_SORT(array, order)                                                                   \
    memory_sort((array).items, (array).count, ARRAY_ITEM_SIZE(array), order)
#define ARRAY_FREE(array)                                                                          \
    (free((array).items), (array).items = NULL, (array).count = (array).capacity = 0)
#define ARRAY_COPY(to, from)                                                                       \
    ((to).items = memory_copy((from).items, (from).count, ARRAY_ITEM_SIZE(from)),                  \
     (to).count = (to).capacity = (from).count)
/* NOLINTBEGIN(bugprone-macro-parentheses): `item` is declared here */
#define ARRAY_EACH(item, array)                                                                    \
    for (__typeof__(*(array).items) *item = (array).items;                                         \
         item && item < (array).items + (array).count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef ARRAY(int) Ints;
typedef ARRAY(double) Doubles;

int order_ints(const void *a, const void *b);
int order_doubles(const void *a, const void *b);
/* Sorts and drops repeats. */
void ints_sort_unique(Ints *ints);

#endif
