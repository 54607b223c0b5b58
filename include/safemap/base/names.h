/* Tables that number distinct names in order of arrival. */
#ifndef SAFEMAP_BASE_NAMES_H
#define SAFEMAP_BASE_NAMES_H

#include "safemap/base/text.h"

enum { NO_NAME = -1 };

typedef struct NameSlot NameSlot;
typedef struct NameBlock NameBlock;

/* A zeroed table is empty. */
typedef struct {
    Strings list; /* they lie in the blocks, and never move */
    NameSlot *slots;
    size_t slot_count;
    NameBlock *blocks;
} Names;

int names_find_bytes(const Names *names, const char *bytes, size_t length);
int names_find(const Names *names, const char *name);
/* The name's id, new or old. */
int names_add(Names *names, const char *name);
/* False if it was there already. */
bool names_add_new(Names *names, const char *name);
/* Adds all of `from`, in their order or sorted. */
void names_add_all(Names *names, const Names *from);
void names_add_sorted(Names *names, const Names *from, NameOrder order);
/* "did you mean ...?", or `otherwise`. */
const char *names_suggest(const Names *names, Suggestion *suggestion, const char *otherwise);
void names_free(Names *names);

static inline int names_count(const Names *names) {
    return (int)names->list.count;
}

static inline const char *names_at(const Names *names, int id) {
    return names->list.items[id];
}

/* The form in which names are compared: trimmed, composed, and 3.0 as 3. */
char *name_canonical(const char *typed);

/* Finds names exactly, or else by case when just one fits. Set `names` and zero the rest. */
typedef struct {
    const Names *names;
    Names folded;
    Ints owners; /* for each folded name its id, or NO_NAME if several share it */
    int indexed;
} NameMatcher;

int name_matcher_find(NameMatcher *matcher, const char *name);
void name_matcher_free(NameMatcher *matcher);

#endif
