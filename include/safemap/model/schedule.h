/* Which row holds for each state, step and action. Transitions, counts and policies all use it,
   so that what does not change with time is stored once. */
#ifndef SAFEMAP_MODEL_SCHEDULE_H
#define SAFEMAP_MODEL_SCHEDULE_H

#include "safemap/base/error.h"
#include "safemap/model/rows.h"

#include <limits.h>

enum {
    STEP_LAST = -1, /* the horizon less one */
    STEP_FOREVER = INT_MAX,
    NO_ACTION = -1, /* the row of a chain, or of all of a cell's samples; a policy's only key */
};

typedef struct {
    int first, last;
} Span;

#define ALL_STEPS ((Span){0, STEP_FOREVER})

typedef struct {
    int slot; /* the state's position among the living */
    Span steps;
    int action;
    int row;
} Assignment;

/* A later assignment replaces an earlier one for the steps and action that both cover. */
typedef struct {
    SparseRows store;
    ARRAY(Assignment) assignments;
    bool uses_last;
} Rules;

void rules_assign(Rules *rules, Assignment assignment);
void rules_copy(Rules *copy, const Rules *rules);
void rules_free(Rules *rules);

typedef struct {
    int action, row;
} Choice;

/* Sorted by action. */
typedef struct {
    const Choice *items;
    size_t count;
} Choices;

typedef struct {
    int first_step;
    uint32_t first_choice;
} Period;

typedef struct {
    uint32_t *first_period; /* for each slot, and one more */
    ARRAY(Period) periods;  /* ends with a spare one */
    ARRAY(Choice) choices;
    Ints changes; /* the steps after 0 at which any state's period starts, ascending */
} Schedule;

/* The horizon matters only to rules that use `last`. */
void schedule_build(Schedule *schedule, const Rules *rules, int slots, int horizon);
Choices schedule_at(const Schedule *schedule, int step, int slot);
/* The steps around `step` for which that state's choices stay the same. */
Span schedule_period(const Schedule *schedule, int step, int slot);
/* The latest step, up to `step`, at which anything changes; 0 if there is none. */
int schedule_last_change(const Schedule *schedule, int step);
/* NULL if the action has no row. */
const Choice *choices_find(Choices choices, int action);
void schedule_free(Schedule *schedule);

#endif
