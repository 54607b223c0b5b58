/* The backward step for one cell, written plainly and with its working kept. The explanations and
   exports use it, and the tests hold the fast solver to it.

       S(t,x) = ∫₀¹ min(1, δ + Σₐ π(a) · uₐ(z)) dz,   uₐ(z) = the most that a can put on {v > z}

   The best case is the same step with the order of the successors reversed. All that a backup is
   given and holds are plain risks, in either case. */
#ifndef SAFEMAP_SOLVER_BACKUP_H
#define SAFEMAP_SOLVER_BACKUP_H

#include "safemap/solver/risks.h"

typedef struct {
    int state; /* or ALL_GOALS, for the mass that the best case moves in a model without goals */
    bool unsafe;
    double value; /* its risk at the next step */
    double seen;  /* its probability in the policy's mixture, as observed or modelled */
    double worst; /* and in the case that is solved */
} Successor;

typedef struct {
    int state, part;
    bool leads; /* it is of the terminal class that takes the mass not seen */
    double value, low, high;
} BackupEntry;

/* What a part has passed so far, going down the successors. */
typedef struct {
    double low, high, limit;
} PartSums;

/* A zeroed backup is ready, and can be used again and again. */
typedef struct {
    Parts parts;
    /* Riskiest first, and the very first is unsafe, seen or not. In the best case safest first, and
       the very first is a goal. */
    ARRAY(Successor) successors;
    bool best_case;
    double risk;
    double unknown; /* the weight of the actions without data, which goes to that first one */
    double margin;  /* the mass that sampling error alone adds to it: ρ, for the paper's bound */
    ARRAY(BackupEntry) entries;
    ARRAY(PartSums) sums;
    Parts alternatives;
} Backup;

/* Sets only `parts`, with `safest` and `riskiest` settled by the next step's risks. */
void backup_choose(Backup *backup, const Problem *problem, const Risks *risks, Cell cell);
/* The second half of that, with a horizon: narrows the cell's alternatives in `parts` to one. */
void backup_pick(Backup *backup, const Problem *problem, const double *next, Cell cell);
/* Evaluates the mixture in `parts` against a column of risks. */
void backup_evaluate(Backup *backup, const Problem *problem, const double *next);
/* Both of these, for a cell. */
void backup_run(Backup *backup, const Problem *problem, const Risks *risks, Cell cell);
/* The cell's risk if this part alone were taken in it. Overwrites the backup. */
double backup_try(Backup *backup, const Problem *problem, const Risks *risks, Cell cell, Part part);

enum { ALL_UNSAFE = -1, ALL_LIVING = -2, ALL_GOALS = -3 };

static inline int state_class(const Model *model, int state) {
    if (state < 0)
        return state;
    if (model_is_living(model, state))
        return ALL_LIVING;
    return model_is_unsafe(model, state) ? ALL_UNSAFE : ALL_GOALS;
}

static inline int successor_slot(const Model *model, const Successor *successor) {
    return successor->state < 0 ? model_living_count(model) + 1 : model->slots[successor->state];
}

static inline const char *successor_name(const Model *model, const Successor *successor) {
    return successor->state < 0 ? "(safety)" : names_at(&model->states, successor->state);
}

/* The least and the most probability that a state, or one of those classes, can have. */
Entry backup_interval(const Backup *backup, const Problem *problem, int target);
/* The successors of one class, added up. Their value is their mean in the worst case. */
Successor backup_class_total(const Backup *backup, const Model *model, int class);
void backup_free(Backup *backup);

#endif
