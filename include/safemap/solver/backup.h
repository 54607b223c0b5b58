/* The backward step for one cell, written plainly and with its working kept. The explanations and
   exports use it, and the tests hold the fast solver to it.

       S(t,x) = ∫₀¹ min(1, δ + Σₐ π(a) · uₐ(z)) dz,   uₐ(z) = the most that a can put on {v > z} */
#ifndef SAFEMAP_SOLVER_BACKUP_H
#define SAFEMAP_SOLVER_BACKUP_H

#include "safemap/solver/risks.h"

typedef struct {
    int state;
    bool unsafe;
    double value; /* its risk at the next step */
    double seen;  /* its probability in the policy's mixture, as observed or modelled */
    double worst; /* and in the worst case */
} Successor;

typedef struct {
    int state, part;
    bool unsafe;
    double value, low, high;
} BackupEntry;

/* What a part has passed so far, going down the successors. */
typedef struct {
    double low, high, limit;
} PartSums;

/* A zeroed backup is ready, and can be used again and again. */
typedef struct {
    Parts parts;
    ARRAY(Successor) successors; /* riskiest first; the very first is unsafe, seen or not */
    double risk;
    double unknown; /* the weight of the actions without data, which goes to that first one */
    double margin;  /* the mass that sampling error alone adds to it: ρ, for the paper's bound */
    ARRAY(BackupEntry) entries;
    ARRAY(PartSums) sums;
    Parts alternatives;
} Backup;

/* Sets only `parts`, with `safest` settled by the next step's risks. */
void backup_choose(Backup *backup, const Problem *problem, const Risks *risks, Cell cell);
/* Evaluates the mixture in `parts` against a column of risks. */
void backup_evaluate(Backup *backup, const Problem *problem, const double *next);
/* Both of these, for a cell. */
void backup_run(Backup *backup, const Problem *problem, const Risks *risks, Cell cell);
/* The cell's risk if this part alone were taken in it. Overwrites the backup. */
double backup_try(Backup *backup, const Problem *problem, const Risks *risks, Cell cell, Part part);

enum { ALL_UNSAFE = -1, ALL_LIVING = -2, ALL_GOALS = -3 };

static inline int state_class(const Model *model, int state) {
    if (model_is_living(model, state))
        return ALL_LIVING;
    return model_is_unsafe(model, state) ? ALL_UNSAFE : ALL_GOALS;
}

/* The least and the most probability that a state, or one of those classes, can have. */
Entry backup_interval(const Backup *backup, const Problem *problem, int target);
/* The successors of one class, added up. Their value is their mean in the worst case. */
Successor backup_class_total(const Backup *backup, const Model *model, int class);
void backup_free(Backup *backup);

#endif
