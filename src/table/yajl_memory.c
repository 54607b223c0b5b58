#include "safemap/table/yajl_memory.h"

#include "safemap/base/memory.h"

static void *resize(void *context, void *block, size_t bytes) {
    (void)context;
    return memory_realloc(block, bytes);
}

static void *allocate(void *context, size_t bytes) {
    return resize(context, NULL, bytes);
}

static void release(void *context, void *block) {
    (void)context;
    free(block);
}

yajl_alloc_funcs YAJL_MEMORY = {allocate, resize, release, NULL};
