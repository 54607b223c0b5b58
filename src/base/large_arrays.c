#include "safemap/base/large_arrays.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, SMALLEST_LARGE = 1 << 20, GROWN_BOLDLY = 16 << 20 };

/* NULL if the array is small, or the system lacks huge pages or memory. */
static void *in_huge_pages(size_t count, size_t size) {
    void *block = NULL;
#ifdef MADV_HUGEPAGE
    if (count > SIZE_MAX / 2 / size || count * size < SMALLEST_LARGE)
        return NULL;
    size_t bytes = (count * size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (posix_memalign(&block, HUGE_PAGE, bytes) != 0)
        return NULL;
    madvise(block, bytes, MADV_HUGEPAGE);
#else
    (void)count, (void)size;
#endif
    return block;
}

void *large_array_new(size_t count, size_t size) {
    void *block = in_huge_pages(count, size);
    return block ? memset(block, 0, count * size) : memory_new(count, size);
}

void *large_array_new_lazily(size_t count, size_t size) {
    char *block = memory_new(count, size);
#ifdef MADV_HUGEPAGE
    size_t bytes = count * size, skipped = -(uintptr_t)block % HUGE_PAGE;
    if (bytes >= (size_t)2 * HUGE_PAGE)
        madvise(block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return block;
}

/* Each move is a copy, whereas room that is never touched takes no memory. */
void *large_array_grow(void *items, size_t count, size_t *capacity, size_t needed, size_t size) {
    size_t room = MAX(needed, *capacity * (*capacity * size < GROWN_BOLDLY ? 6 : 2));
    void *block = needed * size < SMALLEST_LARGE ? NULL : in_huge_pages(room, size);
    if (!block)
        return memory_grow(items, capacity, needed, size);
    if (count)
        memcpy(block, items, count * size);
    free(items);
    *capacity = room;
    return block;
}
