/* The kernel for `tight` and `any-policy` where rows are long and states few. The entries are
   stored by successor, so that walking the successors by risk meets every row's entries in order,
   and no row is ever sorted. */
#include "safemap/base/threads.h"
#include "safemap/solver/kernel.h"
#include "safemap/solver/kl.h"

#include <assert.h>
#include <math.h>

typedef struct {
    uint32_t part, row;
    double share;
} ColumnEntry;

typedef struct {
    double above, divergence; /* the first as far as the step has come */
    double limit, weight;     /* likewise */
} ColumnPart;

/* As far as the step has come. */
typedef struct {
    double room;   /* the mass that the worst case has not yet placed */
    double safety; /* 1 − v, weighted by the mass that it has */
} ColumnRow;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(ColumnRow) rows;
    ARRAY(ColumnPart) parts;
    Doubles row_floors;  /* Σ π·u of the empty set, actions without data included */
    Doubles part_floors; /* u of the empty set */
    ARRAY(ColumnEntry) entries;
    ARRAY(uint32_t) starts; /* of each slot's entries, and their end */
} ColumnRows;

/* Working memory, for one thread. */
typedef struct {
    ARRAY(const SparseRow *) added; /* by part */
    Ints added_rows;
    Doubles shares, divergences, limits;
} ColumnScratch;

static bool suits(Workload workload) {
    enum { LEAST_ENTRIES = 24 };
    return workload.living + 2 <= MOST_COLUMN_SLOTS && workload.entries >= LEAST_ENTRIES;
}

/* Columns are long only in large blocks; as those are few, each thread gets equally many. */
static int block_cells(Workload workload) {
    enum { BLOCK_ENTRIES = 32768 };
    double most_cells = floor(CLAMP(BLOCK_ENTRIES / workload.entries, 1, MOST_BLOCK_CELLS));
    double blocks_a_thread = ceil(workload.living / most_cells / threads_count());
    return (int)ceil(workload.living / (blocks_a_thread * threads_count()));
}

static void add_row(void *state, const Problem *problem, const Part *parts, size_t count,
                    void *memory) {
    ColumnRows *rows = state;
    ColumnScratch *scratch = memory;
    assert(problem->sampling.bound->divergence);
    double row_floor = 0;
    for (const Part *part = parts; part < parts + count; part++) {
        if (!part->row) {
            row_floor += part->weight;
            continue;
        }
        double divergence = sampling_divergence(&problem->sampling, part->row->total);
        ARRAY_PUSH(rows->parts, (ColumnPart){.divergence = divergence, .weight = part->weight});
        ARRAY_PUSH(rows->part_floors, kl_upper(0, divergence));
        ARRAY_PUSH(scratch->added, part->row);
        ARRAY_PUSH(scratch->added_rows, (int)rows->rows.count);
        row_floor += part->weight * ARRAY_LAST(rows->part_floors);
    }
    ARRAY_PUSH(rows->rows, (ColumnRow){0});
    ARRAY_PUSH(rows->row_floors, row_floor);
}

/* A counting sort by slot. */
static void arrange(void *state, const Problem *problem, void *memory) {
    ColumnRows *rows = state;
    ColumnScratch *scratch = memory;
    const int *slots = problem->model->slots;
    size_t slot_count = (size_t)problem_slot_count(problem);
    uint32_t *starts = rows->starts.items = NEW(uint32_t, slot_count + 1);
    rows->starts.count = rows->starts.capacity = slot_count + 1;
    ARRAY_EACH (row, scratch->added)
        for (int i = 0; i < (*row)->length; i++)
            starts[slots[row_entry(problem->rows, *row, i).target]]++;
    for (size_t slot = 0; slot < slot_count; slot++)
        starts[slot + 1] += starts[slot];
    rows->entries.count = rows->entries.capacity = starts[slot_count];
    rows->entries.items = NEW(ColumnEntry, rows->entries.count);
    for (size_t part = scratch->added.count; part-- > 0;) {
        const SparseRow *row = scratch->added.items[part];
        for (int i = 0; i < row->length; i++) {
            Entry entry = row_entry(problem->rows, row, i);
            rows->entries.items[--starts[slots[entry.target]]] = (ColumnEntry){
                (uint32_t)part, (uint32_t)scratch->added_rows.items[part], entry.low / row->total};
        }
    }
    scratch->added.count = scratch->added_rows.count = 0;
}

/* Adds a slot's shares to their parts, and lists the sums for their limits to be found. */
static void add_column(ColumnRows *rows, uint32_t slot, ColumnScratch *scratch) {
    const ColumnEntry *entries = rows->entries.items + rows->starts.items[slot];
    size_t length = rows->starts.items[slot + 1] - rows->starts.items[slot],
           listed = scratch->shares.count;
    ARRAY_RESERVE(scratch->shares, listed + length);
    ARRAY_RESERVE(scratch->divergences, listed + length);
    double *shares = scratch->shares.items + listed,
           *divergences = scratch->divergences.items + listed;
    ColumnPart *parts = rows->parts.items;
    for (size_t i = 0; i < length; i++) {
        ColumnPart *part = &parts[entries[i].part];
        divergences[i] = part->divergence;
        shares[i] = part->above += entries[i].share;
    }
    scratch->shares.count += length;
}

/* The worst case puts on a slot all that its limits add, while there is room. Returns the limits
   of the next column. */
static const double *place_column(ColumnRows *rows, RankedItem slot, const double *limits) {
    const ColumnEntry *entries = rows->entries.items + rows->starts.items[slot.item];
    size_t length = rows->starts.items[slot.item + 1] - rows->starts.items[slot.item];
    ColumnPart *parts = rows->parts.items;
    ColumnRow *sums = rows->rows.items;
    for (size_t i = 0; i < length; i++) {
        ColumnPart *part = &parts[entries[i].part];
        ColumnRow *row = &sums[entries[i].row];
        double limit = MAX(part->limit, limits[i]), added = part->weight * (limit - part->limit),
               placed = MIN(added, row->room);
        *row = (ColumnRow){row->room - placed, row->safety + placed * (1 - slot.value)};
        part->limit = limit;
    }
    return limits + length;
}

static void back_up(void *state, const NextColumn *next, double *results, void *memory) {
    ColumnRows *rows = state;
    ColumnScratch *scratch = memory;
    double delta = next->problem->settings.delta;
    assert(next->ranking->slots.count + 1 == rows->starts.count);
    enum { LIMITS_AT_ONCE = 512 };
    for (size_t row = 0; row < rows->rows.count; row++)
        rows->rows.items[row] = (ColumnRow){MAX(0, 1 - delta - rows->row_floors.items[row]), 0};
    for (size_t part = 0; part < rows->parts.count; part++) {
        rows->parts.items[part].above = 0;
        rows->parts.items[part].limit = rows->part_floors.items[part];
    }
    const RankedItem *slot = next->ranking->slots.items, *end = slot + next->ranking->slots.count;
    while (end > slot && end[-1].value == 0) /* they take whatever room is left */
        end--;
    while (slot < end) {
        const RankedItem *placing = slot;
        for (scratch->shares.count = 0; slot < end && scratch->shares.count < LIMITS_AT_ONCE;
             slot++)
            add_column(rows, slot->item, scratch);
        ARRAY_RESERVE(scratch->limits, scratch->shares.count);
        kl_upper_many(scratch->shares.items, scratch->divergences.items, scratch->limits.items,
                      scratch->shares.count);
        for (const double *limits = scratch->limits.items; placing < slot; placing++)
            limits = place_column(rows, *placing, limits);
    }
    ARRAY_EACH (row, rows->rows)
        *results++ = MAX(0, 1 - (row->safety + row->room));
}

static size_t count_bytes(const void *state) {
    const ColumnRows *rows = state;
    return ARRAY_BYTES(rows->parts) + ARRAY_BYTES(rows->entries) + ARRAY_BYTES(rows->starts);
}

static void free_rows(void *state) {
    ColumnRows *rows = state;
    ARRAY_FREE(rows->rows);
    ARRAY_FREE(rows->parts);
    ARRAY_FREE(rows->row_floors);
    ARRAY_FREE(rows->part_floors);
    ARRAY_FREE(rows->entries);
    ARRAY_FREE(rows->starts);
}

static void free_scratch(void *state) {
    ColumnScratch *scratch = state;
    ARRAY_FREE(scratch->added);
    ARRAY_FREE(scratch->added_rows);
    ARRAY_FREE(scratch->shares);
    ARRAY_FREE(scratch->divergences);
    ARRAY_FREE(scratch->limits);
}

const Kernel COLUMN_KERNEL = {
    .rows_size = sizeof(ColumnRows),
    .scratch_size = sizeof(ColumnScratch),
    .add = add_row,
    .back_up = back_up,
    .bytes = count_bytes,
    .free_rows = free_rows,
    .free_scratch = free_scratch,
    .finish = arrange,
    .suits = suits,
    .block_cells = block_cells,
    .needs_ranking = true,
};
