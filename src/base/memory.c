#include "safemap/base/memory.h"

#include <string.h>
#include <sys/resource.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

static void (*exhaustion_handler)(void);

void memory_on_exhaustion(void (*handler)(void)) {
    exhaustion_handler = handler;
}

static void *checked(void *block) {
    if (block)
        return block;
    if (exhaustion_handler)
        exhaustion_handler();
    abort();
}

void memory_require(bool granted) {
    if (!granted)
        checked(NULL);
}

static size_t limit_on(int resource) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;
    return (size_t)MIN((uintmax_t)limit.rlim_cur, SIZE_MAX);
}

size_t memory_cap(void) {
    size_t mapped = limit_on(RLIMIT_AS), written = limit_on(RLIMIT_DATA);
    return MIN(mapped, written);
}

/* glibc gives each thread an arena, which takes 64 MiB of addresses however little it holds. */
void memory_fit_to_cap(void) {
#ifdef __GLIBC__
    enum { CAP_PER_ARENA = 1 << 30, MOST_ARENAS = 256 };
    size_t arenas = 1 + limit_on(RLIMIT_AS) / CAP_PER_ARENA;
    if (arenas < MOST_ARENAS)
        mallopt(M_ARENA_MAX, (int)arenas);
#endif
}

void *memory_new(size_t count, size_t size) {
    return checked(calloc(MAX(count, 1), size));
}

void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return checked(NULL);
    return checked(realloc(block, MAX(bytes, 1)));
}

void *memory_realloc(void *block, size_t bytes) {
    return memory_resize(block, bytes, 1);
}

void *memory_copy(const void *block, size_t count, size_t size) {
    void *copy = memory_resize(NULL, count, size);
    if (count)
        memcpy(copy, block, count * size);
    return copy;
}

void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size) {
    *capacity = MAX(needed, *capacity + *capacity / 2 + 4);
    return memory_resize(items, *capacity, size);
}

void memory_sort(void *items, size_t count, size_t size, int (*order)(const void *, const void *)) {
    if (count > 1)
        qsort(items, count, size, order);
}

int order_doubles(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

int order_ints(const void *a, const void *b) {
    return COMPARE(*(const int *)a, *(const int *)b);
}

void ints_sort_unique(Ints *ints) {
    ARRAY_SORT(*ints, order_ints);
    size_t kept = 0;
    for (size_t i = 0; i < ints->count; i++)
        if (!kept || ints->items[kept - 1] != ints->items[i])
            ints->items[kept++] = ints->items[i];
    ints->count = kept;
}
