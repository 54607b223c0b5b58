/* Remembers what each spelling in a log stands for, so that a row costs a few look-ups. */
#ifndef SAFEMAP_LOGS_NAME_CACHE_H
#define SAFEMAP_LOGS_NAME_CACHE_H

#include "safemap/base/names.h"
#include "safemap/table/records.h"

enum { NAME_UNSEEN = -2 };

typedef struct {
    uint64_t word; /* the bytes and their number; 0 for a free slot */
    int id;
} ShortName;

/* A zeroed cache is empty. */
typedef struct {
    ShortName *slots;
    size_t slot_count, used;
    size_t stored; /* names of every kind */
    Names long_names;
    Ints long_ids;
    /* Once there are many names, those that are small numbers are found here, by their value. */
    Ints by_number;
} NameCache;

/* Fields of up to seven bytes, packed into one word; 0 for longer ones. */
static inline uint64_t name_cache_pack(const char *field, size_t length) {
    uint64_t word = 0;
    if (length >= sizeof word)
        return 0;
    memcpy(&word, field, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return (word & ((UINT64_C(1) << 8 * length) - 1)) | (uint64_t)(length + 1) << 56;
}

/* The value of a packed field that is digits without a leading zero; else UINT32_MAX. */
static inline uint32_t name_cache_number(uint64_t word, size_t length) {
    const uint64_t each_byte = 0x0101010101010101U;
    if (!word || !length || (length > 1 && (word & 0xFF) == '0'))
        return UINT32_MAX;
    uint64_t digits = (word ^ '0' * each_byte) << (64 - 8 * length);
    if ((digits | (digits + 6 * each_byte)) & 0xF0 * each_byte)
        return UINT32_MAX;
    /* Neighbours are joined into numbers of two digits, then of four, then of eight. */
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFU;
    return (uint32_t)(digits * 10000 + (digits >> 32));
}

static inline ShortName *name_cache_slot(const NameCache *cache, uint64_t word) {
    size_t mask = cache->slot_count - 1,
           at = (size_t)((word ^ word >> 27) * 0x9e3779b97f4a7c15U >> 36) & mask;
    while (cache->slots[at].word != word && cache->slots[at].word)
        at = (at + 1) & mask;
    return &cache->slots[at];
}

/* What was stored for the field, or NAME_UNSEEN. */
static inline int name_cache_find(const NameCache *cache, const Record *record, int column) {
    FieldSpan span = record->spans[column];
    uint64_t word = name_cache_pack(record->bytes + span.start, span.length);
    if (cache->by_number.count) {
        uint32_t number = name_cache_number(word, span.length);
        if (number < cache->by_number.count && cache->by_number.items[number] != NAME_UNSEEN)
            return cache->by_number.items[number];
    }
    if (word && cache->slots) {
        const ShortName *slot = name_cache_slot(cache, word);
        return slot->word ? slot->id : NAME_UNSEEN;
    }
    if (!cache->long_ids.items)
        return NAME_UNSEEN;
    int at = names_find_bytes(&cache->long_names, record->bytes + span.start, span.length);
    return at == NO_NAME ? NAME_UNSEEN : cache->long_ids.items[at];
}

/* The field must be unseen, and hold no NUL. */
void name_cache_store(NameCache *cache, const Record *record, int column, int id);
void name_cache_free(NameCache *cache);

#endif
