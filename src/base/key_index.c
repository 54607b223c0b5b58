#include "safemap/base/key_index.h"

void key_index_grow(KeyIndex *index) {
    free(index->slots);
    index->slot_count = MAX(256, index->slot_count * 2);
    index->slots = NEW(uint32_t, index->slot_count);
    for (size_t i = 0; i < index->keys.count; i++)
        *key_index_slot(index, index->keys.items[i]) = (uint32_t)i + 1;
}

void key_index_clear(KeyIndex *index) {
    index->keys.count = 0;
    if (index->slots)
        memset(index->slots, 0, index->slot_count * sizeof *index->slots);
}

void key_index_free(KeyIndex *index) {
    ARRAY_FREE(index->keys);
    free(index->slots);
    *index = (KeyIndex){0};
}
