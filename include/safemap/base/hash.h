/* Hashes that are the same on every machine and in every release. */
#ifndef SAFEMAP_BASE_HASH_H
#define SAFEMAP_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Scrambles a word: every bit of the result depends on every bit of it. */
static inline uint64_t hash_word(uint64_t word) {
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9U;
    word = (word ^ word >> 27) * 0x94d049bb133111ebU;
    return word ^ word >> 31;
}

/* Different seeds give unrelated hashes. */
uint64_t hash_bytes(const char *bytes, size_t length, uint64_t seed);

#endif
