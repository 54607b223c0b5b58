/* One question for the solver: a system, a policy and settings. */
#ifndef SAFEMAP_SOLVER_PROBLEM_H
#define SAFEMAP_SOLVER_PROBLEM_H

#include "safemap/solver/sampling.h"
#include "safemap/system/system.h"

/* The schedules that depend on the policy or the horizon. */
typedef struct {
    Schedule policy, transitions;
} Timetable;

/* A light value that only points at its data: copy it, change δ, β, the bound or the sample
   factor, and call problem_refresh. */
struct Problem {
    const Model *model;
    Settings settings;
    double sample_factor;
    Sampling sampling;
    const SparseRows *rows;  /* counts or probabilities, by the source */
    const Schedule *data;    /* of those rows */
    const Schedule *offered; /* the model's transitions, which say what actions are available */
    const Rules *policy;
    const Schedule *policy_schedule;
    const Counts *counts; /* with source logs */
    unsigned serial;      /* differs between any two with other rows or another policy */
    bool logs_lack_actions;
};

/* Resolves and checks the settings. The timetable must be freed even if this fails. */
bool problem_init(Problem *problem, Timetable *timetable, const System *system, const Rules *policy,
                  Settings settings, Error *error);
void problem_refresh(Problem *problem);
/* The same question, of other counts. */
void problem_use_counts(Problem *problem, const Counts *counts, bool with_actions);
void timetable_free(Timetable *timetable);

static inline bool problem_from_logs(const Problem *problem) {
    return problem->settings.source == FROM_LOGS;
}

static inline bool problem_has_intervals(const Problem *problem) {
    return !problem_from_logs(problem) && problem->model->has_intervals;
}

/* Whether each step is the worst case over a ball, as in the paper. */
static inline bool problem_is_ball(const Problem *problem) {
    return problem->sampling.bound->is_ball && !problem_has_intervals(problem);
}

/* A column of values has a slot for each living state, one for the unsafe and one for the goals. */
static inline int problem_slot_count(const Problem *problem) {
    return model_living_count(problem->model) + 2;
}

/* A backup maximises a value: the risk in the worst case, and 1 − risk in the best. This turns
   either into the other. */
static inline double case_value(bool best_case, double risk) {
    return best_case ? 1 - risk : risk;
}

/* The terminal slot whose value is 1, which takes the mass that was not seen. In the best case it
   is that of the goals, whether or not there are any. */
static inline int problem_worst_slot(const Problem *problem) {
    return model_living_count(problem->model) + problem->settings.best_case;
}

typedef struct {
    int step, slot;
} Cell;

static inline bool cells_equal(Cell a, Cell b) {
    return a.step == b.step && a.slot == b.slot;
}

/* Changes the cell to the step (or `last`) and the state as typed; either may be NULL. */
bool problem_find_cell(const Problem *problem, const char *time, const char *state, Cell *cell,
                       Error *error);

/* One action's share in a cell. */
typedef struct {
    int action; /* or NO_ACTION */
    double weight;
    const SparseRow *row; /* NULL if there is no data */
} Part;

typedef ARRAY(Part) Parts;

/* Whether a policy makes any difference in the cell. */
bool problem_has_choice(const Problem *problem, Cell cell);
/* The policy's row over actions, or a POLICY_ keyword, with the defaults applied. */
int problem_policy_at(const Problem *problem, Cell cell);
/* Whether any rule picks its action by the risks. */
bool problem_picks_somewhere(const Problem *problem);
/* Replaces `parts` by the available actions, each with weight 1. */
void problem_available(const Problem *problem, Cell cell, Parts *parts);
/* Parts are a mixture, or else alternatives, of which that of least or greatest value is taken. */
typedef enum { PICK_NONE, PICK_LEAST, PICK_GREATEST } Pick;

/* Replaces `parts` by the policy's mixture, or by its alternatives. */
Pick problem_parts(const Problem *problem, Cell cell, Parts *parts);
/* The first step of the stretch around `step` over which no cell's parts change. */
int problem_phase_start(const Problem *problem, int step);
/* The last step, from the cell's on, at which its parts are the same; may be STEP_FOREVER. */
int problem_period_end(const Problem *problem, Cell cell);
/* Whether a part that is taken has no data, and so the value 1. */
bool parts_lack_data(const Parts *parts, Pick pick);
/* How many samples the parts have. */
double parts_samples(const Parts *parts);

#endif
