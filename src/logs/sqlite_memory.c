#include "safemap/logs/sqlite_memory.h"

#include "safemap/base/memory.h"

#include <sqlite3.h>

static sqlite3_mem_methods usual;

static void *allocate(int bytes) {
    void *block = usual.xMalloc(bytes);
    memory_require(block != NULL);
    return block;
}

static void *resize(void *block, int bytes) {
    void *moved = usual.xRealloc(block, bytes);
    memory_require(moved != NULL);
    return moved;
}

void sqlite_memory_install(void) {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &usual);
    sqlite3_mem_methods checked = usual;
    checked.xMalloc = allocate;
    checked.xRealloc = resize;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &checked);
}
