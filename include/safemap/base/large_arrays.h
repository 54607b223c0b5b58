/* Memory for arrays that may take many megabytes. Where the system has huge pages it asks for them,
   as a small page takes longer to get than to fill. The memory is freed, and may be resized, like
   any other. */
#ifndef SAFEMAP_BASE_LARGE_ARRAYS_H
#define SAFEMAP_BASE_LARGE_ARRAYS_H

#include "safemap/base/memory.h"

/* As memory_new, for an array that will be written all over. */
void *large_array_new(size_t count, size_t size) __attribute__((returns_nonnull));
/* The same, but it returns at once, and each page costs its time when it is first touched. */
void *large_array_new_lazily(size_t count, size_t size) __attribute__((returns_nonnull));
/* As memory_grow, but it leaves far more room, and keeps only the first `count` items. */
void *large_array_grow(void *items, size_t count, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

#define LARGE_NEW(type, count) ((type *)large_array_new((size_t)(count), sizeof(type)))
#define LARGE_RESERVE(array, needed)                                                               \
    ((void)((needed) > (array).capacity || !(array).items                                          \
                ? (array).items =                                                                  \
                      large_array_grow((array).items, (array).count, &(array).capacity, (needed),  \
                                       ARRAY_ITEM_SIZE(array))                                     \
                : NULL))
#define LARGE_PUSH(array, ...)                                                                     \
    (LARGE_RESERVE(array, (array).count + 1), (array).items[(array).count] = (__VA_ARGS__),        \
     (void)(array).count++)

#endif
