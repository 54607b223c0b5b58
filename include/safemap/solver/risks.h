/* The table of risks, filled from the last step back to the first. */
#ifndef SAFEMAP_SOLVER_RISKS_H
#define SAFEMAP_SOLVER_RISKS_H

#include "safemap/solver/excerpt.h"

/* Which columns can be read once they are solved. To read another is a fault. */
typedef enum {
    KEEP_ALL,
    KEEP_VERDICT, /* those of step 0 and of the worst cell, each with the one after it */
    KEEP_EXCERPT  /* the same, and an excerpt of the others; or all, if that would be large */
} Keeping;

enum { LEAN_COLUMNS = 5 }; /* two for the worst cell, two to step between, and the horizon's */

/* A zeroed table is empty. */
typedef struct {
    int horizon, living;
    int solved_from;  /* steps from here on are current */
    int known_from;   /* steps from here on hold values, though perhaps old ones */
    double *values;   /* the columns, each indexed by Model.slots; horizon + 1 if all are kept */
    bool *no_data;    /* for each cell: the policy gives weight to an action without samples */
    double *worst;    /* of each step */
    unsigned *stamps; /* change whenever a step's values do */
    Keeping keeping;
    struct {
        int steps[LEAN_COLUMNS]; /* that each column holds */
        int worst_step;          /* that of the worst cell so far, */
        double worst;            /* and the highest risk */
        Excerpt excerpt;
    } lean;           /* unless all are kept */
    bool zero_at_end; /* the living risks in the horizon's column are known to be 0 */
    /* Without a horizon, the column after the only step repeats it, and these are set. */
    int *picks; /* for each living state, the position of the alternative that attains its risk */
    double gap; /* 0 if the risks are as precise as promised; else the most that one is out by */
    /* Where a replay has sharpened the values: those that the backups alone gave, which are
           another table's, and the start risk, which no mixture of the cells bounds. */
    const double *backed;
    double start; /* NAN if it follows from the cells */
} Risks;

/* Makes every step out of date, and sets the values at the horizon. Old values stay if the
   size does. */
void risks_reset(Risks *risks, const Problem *problem, Keeping keeping);
/* Finds room for the step before `solved_from`. Only a table that keeps all can do without. */
void risks_open_step(Risks *risks, int step);
/* Makes the step current, once its cells are written; it must be the one before `solved_from`. */
void risks_finish_step(Risks *risks, int step, double worst);

/* Makes all steps current, or current again, after their cells were written in any order. */
void risks_finish_all(Risks *risks, bool repeats_step);

void risks_copy(Risks *copy, const Risks *risks);
/* Copies up to `most` more values into a table that began zeroed, as did `copied`. True once it is
   whole. The original must be solved, keep all, and stay as it is meanwhile. */
bool risks_copy_more(Risks *copy, const Risks *risks, size_t *copied, size_t most);
void risks_free(Risks *risks);

int risks_lean_place(const Risks *risks, int step);

/* Where the step's column lies among those that are kept. */
static inline size_t risks_place(const Risks *risks, int step) {
    return (size_t)(risks->keeping == KEEP_ALL ? step : risks_lean_place(risks, step));
}

static inline double *risks_column(const Risks *risks, int step) {
    return risks->values + risks_place(risks, step) * ((size_t)risks->living + 2);
}

/* The values that the backups of the step before went by. */
static inline const double *risks_backed_column(const Risks *risks, int step) {
    return risks->backed ? risks->backed + (size_t)step * ((size_t)risks->living + 2)
                         : risks_column(risks, step);
}

static inline bool *risks_no_data(const Risks *risks, int step) {
    return risks->no_data + risks_place(risks, step) * (size_t)risks->living;
}

static inline double risks_at(const Risks *risks, Cell cell) {
    return risks_column(risks, cell.step)[cell.slot];
}

/* For loops over all cells, by time and then by state. */
static inline bool risks_has(const Risks *risks, Cell cell) {
    return cell.step < risks->horizon && cell.slot < risks->living;
}

static inline Cell risks_next(const Risks *risks, Cell cell) {
    return cell.slot + 1 < risks->living ? (Cell){cell.step, cell.slot + 1}
                                         : (Cell){cell.step + 1, 0};
}

static inline bool risks_solved(const Risks *risks) {
    return risks->values && risks->solved_from == 0;
}

/* Ties within this pass. */
#define RISK_TOLERANCE 1e-12

double risks_worst(const Risks *risks);
/* The first cell within the tolerance of the worst. */
Cell risks_worst_cell(const Risks *risks);

/* 0 if there are none. */
double greatest_risk(const double *risks, int count);

#endif
