/* The items of a field that holds a tuple, list or array, as Python, NumPy, PyTorch or JSON
   prints it. */
#ifndef SAFEMAP_TABLE_ITEMS_H
#define SAFEMAP_TABLE_ITEMS_H

#include "safemap/base/text.h"

typedef struct {
    const char *start;
    size_t length;
} Slice;

static inline Slice slice_of(const char *string) {
    return (Slice){string, strlen(string)};
}

/* Takes off what a library prints around a value: np.int64(2), tensor(1.), b'up', "up". */
Slice item_unwrap(Slice value);

typedef struct {
    const char *at, *end;
    bool by_comma; /* NumPy parts items by spaces */
} ItemCursor;

/* False if the field is no list. */
bool items_open(ItemCursor *cursor, Slice field);
/* The next item, unwrapped. False at the end, and at the ... of an array that was cut short. */
bool items_next(ItemCursor *cursor, Slice *item);
bool items_at(Slice field, int index, Slice *item);
/* 0 if the field is no list. */
int items_count(Slice field);

#endif
