/* The plain backup as a kernel. It asks nothing of a bound but its limit. */
#include "safemap/solver/backup.h"
#include "safemap/solver/kernel.h"

typedef struct {
    Parts parts;
    ARRAY(size_t) ends; /* of each row's parts */
} PlainRows;

static void add_row(void *state, const Problem *problem, const Part *parts, size_t count,
                    void *scratch) {
    PlainRows *rows = state;
    (void)problem, (void)scratch;
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(rows->parts, parts[i]);
    ARRAY_PUSH(rows->ends, rows->parts.count);
}

static void back_up(void *state, const NextColumn *next, double *results, void *scratch) {
    const PlainRows *rows = state;
    Backup *backup = scratch;
    size_t part = 0;
    ARRAY_EACH (end, rows->ends) {
        backup->parts.count = 0;
        for (; part < *end; part++)
            ARRAY_PUSH(backup->parts, rows->parts.items[part]);
        backup_evaluate(backup, next->problem, next->risks ? next->risks : next->values);
        *results++ = case_value(backup->best_case, backup->risk);
    }
}

static size_t count_bytes(const void *state) {
    const PlainRows *rows = state;
    return ARRAY_BYTES(rows->parts) + ARRAY_BYTES(rows->ends);
}

static void free_rows(void *state) {
    PlainRows *rows = state;
    ARRAY_FREE(rows->parts);
    ARRAY_FREE(rows->ends);
}

static void free_scratch(void *scratch) {
    backup_free(scratch);
}

const Kernel PLAIN_KERNEL = {
    .rows_size = sizeof(PlainRows),
    .scratch_size = sizeof(Backup),
    .add = add_row,
    .back_up = back_up,
    .bytes = count_bytes,
    .free_rows = free_rows,
    .free_scratch = free_scratch,
};
