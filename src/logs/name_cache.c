#include "safemap/logs/name_cache.h"

#include "safemap/base/large_arrays.h"

/* An array by number is used only while it takes little more memory than slots would. */
enum { FEWEST_BY_NUMBER = 1024, NUMBERS_A_NAME = 32 };

static void grow(NameCache *cache) {
    NameCache old = *cache;
    cache->slot_count = MAX(1024, 2 * old.slot_count);
    cache->slots = LARGE_NEW(ShortName, cache->slot_count);
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i].word)
            *name_cache_slot(cache, old.slots[i].word) = old.slots[i];
    free(old.slots);
}

static bool store_by_number(NameCache *cache, uint32_t number, int id) {
    if (cache->stored < FEWEST_BY_NUMBER || number == UINT32_MAX ||
        number / NUMBERS_A_NAME >= cache->stored)
        return false;
    while (cache->by_number.count <= number)
        ARRAY_PUSH(cache->by_number, NAME_UNSEEN);
    cache->by_number.items[number] = id;
    return true;
}

void name_cache_store(NameCache *cache, const Record *record, int column, int id) {
    const char *field = record_field(record, column);
    size_t length = record->spans[column].length;
    uint64_t word = name_cache_pack(field, length);
    cache->stored++;
    if (store_by_number(cache, name_cache_number(word, length), id))
        return;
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
    ARRAY_FREE(cache->by_number);
    *cache = (NameCache){0};
}
