#include "safemap/base/hash.h"

#include <string.h>

static uint64_t little_endian(const char *bytes, size_t length) {
    uint64_t word = 0;
    memcpy(&word, bytes, length);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

uint64_t hash_bytes(const char *bytes, size_t length, uint64_t seed) {
    uint64_t hash = hash_word(seed + 0x9e3779b97f4a7c15U * (length + 1));
    for (; length >= sizeof hash; length -= sizeof hash, bytes += sizeof hash)
        hash = hash_word(hash ^ little_endian(bytes, sizeof hash));
    return hash_word(hash ^ little_endian(bytes, length));
}
