#include "safemap/logs/name_cache.h"

static void grow(NameCache *cache) {
    NameCache old = *cache;
    cache->slot_count = MAX(1024, 2 * old.slot_count);
    cache->slots = NEW(ShortName, cache->slot_count);
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i].word)
            *name_cache_slot(cache, old.slots[i].word) = old.slots[i];
    free(old.slots);
}

void name_cache_store(NameCache *cache, const Record *record, int column, int id) {
    const char *field = record_field(record, column);
    uint64_t word = name_cache_pack(field, record->spans[column].length);
    if (!word) {
        names_add(&cache->long_names, field);
        ARRAY_PUSH(cache->long_ids, id);
        return;
    }
    if (3 * ++cache->used >= cache->slot_count)
        grow(cache);
    *name_cache_slot(cache, word) = (ShortName){word, id};
}

void name_cache_free(NameCache *cache) {
    free(cache->slots);
    names_free(&cache->long_names);
    ARRAY_FREE(cache->long_ids);
    *cache = (NameCache){0};
}
