/* The states laid out in rows and columns. */
#ifndef SAFEMAP_MODEL_STATE_MAP_H
#define SAFEMAP_MODEL_STATE_MAP_H

#include "safemap/base/names.h"

/* A zeroed map is none. */
typedef struct {
    int columns, rows;
    bool of_bins;
    Ints states; /* for each square, row by row, its state or NO_NAME */
    Ints places; /* for each state its square, or -1 */
} StateMap;

/* All states in their order. */
void state_map_in_order(StateMap *map, int states, int columns);
/* States called A/B, where both are the labels of bins: A rises upwards and B to the right.
   Leaves the map empty unless there are such states. */
void state_map_of_bins(StateMap *map, const Names *states);
void state_map_free(StateMap *map);

#endif
