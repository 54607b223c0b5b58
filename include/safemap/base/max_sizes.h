/* The sizes past which input is refused. docs/limits.md lists them for users. */
#ifndef SAFEMAP_BASE_MAX_SIZES_H
#define SAFEMAP_BASE_MAX_SIZES_H

enum {
    MAX_FIELD_BYTES = 1 << 20,
    MAX_ROW_BYTES = 8 << 20,
    MAX_NAME_BYTES = 4096,
    MAX_COLUMNS = 65536,
    MAX_YAML_BYTES = 64 << 20,
    MAX_YAML_DEPTH = 64,
    MAX_YAML_NODES = 5000000,
    MAX_EXTENDS = 32,
    MAX_STATES = 2000000,
    MAX_ACTIONS = 65536,
    MAX_HORIZON = 1000000,
    MAX_CELLS = 200000000,
    MAX_ENTRIES = 100000000,
    MAX_ORDERED_SAMPLES = 4000000, /* further ones are only counted */
    MAX_THREADS = 256,
    MAX_JSON_DEPTH = 64,
    MAX_FIELD_ITEMS = 65536,
    MAX_MATRIX_STATES = 4096,
    MAX_BIN_EDGES = 1000,
    MAX_CONDITION_BYTES = 16384,
    MAX_CONDITION_DEPTH = 200,
    MAX_GRID_STEPS = 100000000, /* that `every` makes of one log, */
    MAX_GRID_STEPS_A_ROW = 100, /* and so many more for each of its rows */
};

/* Up to 2^53 a double holds every whole number, so counts stay exact. */
#define MAX_COUNT 9007199254740992LL

#endif
