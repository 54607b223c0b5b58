/* The sizes past which input is refused. docs/limits.md lists them for users. */
#ifndef SAFEMAP_BASE_LIMITS_H
#define SAFEMAP_BASE_LIMITS_H

enum {
    LIMIT_FIELD_BYTES = 1 << 20,
    LIMIT_ROW_BYTES = 8 << 20,
    LIMIT_NAME_BYTES = 4096,
    LIMIT_COLUMNS = 65536,
    LIMIT_YAML_BYTES = 64 << 20,
    LIMIT_YAML_DEPTH = 64,
    LIMIT_YAML_NODES = 5000000,
    LIMIT_EXTENDS = 32,
    LIMIT_STATES = 2000000,
    LIMIT_ACTIONS = 65536,
    LIMIT_HORIZON = 1000000,
    LIMIT_CELLS = 200000000,
    LIMIT_ENTRIES = 100000000,
    LIMIT_THREADS = 256,
};

/* Up to 2^53 a double holds every whole number, so counts stay exact. */
#define LIMIT_COUNT 9007199254740992LL

#endif
