/* A model's CSV tables: transitions, a policy or a start distribution. */
#ifndef SAFEMAP_MODEL_PROBABILITY_TABLE_H
#define SAFEMAP_MODEL_PROBABILITY_TABLE_H

#include "safemap/base/key_index.h"
#include "safemap/model/schedule.h"
#include "safemap/model/table_names.h"

typedef enum { TABLE_TRANSITIONS, TABLE_POLICY, TABLE_START, TABLE_KINDS } TableKind;

/* The rows that make up one distribution. Ids are the table's own. */
typedef struct {
    int state, action;
    Span steps;
    long line;
    uint32_t first, count; /* in `entries` */
} TableGroup;

typedef ARRAY(TableGroup) TableGroups;

typedef struct {
    char *path; /* NULL if the model has no such table */
    TableNames states, actions;
    TableGroups groups; /* in order of first appearance; no two are of the same cell */
    Entries entries;
} ProbabilityTable;

/* A view of the group's part of the entries, which must be neither grown nor freed. */
static inline Entries table_group_entries(const TableGroup *group, const Entries *entries) {
    return (Entries){group->count ? entries->items + group->first : NULL, group->count,
                     group->count};
}

bool probability_table_read(ProbabilityTable *table, TableKind kind, const char *path,
                            Error *error);
void probability_table_free(ProbabilityTable *table);

#endif
