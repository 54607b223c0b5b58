/* Sharpens a table of risks with runs that are put together from the logged samples. It is a
   resumable job, and the table holds valid limits throughout. docs/bounds.md has the method. */
#ifndef SAFEMAP_SOLVER_REPLAY_H
#define SAFEMAP_SOLVER_REPLAY_H

#include "safemap/base/clock.h"
#include "safemap/solver/risks.h"

/* In place of a cell: the runs that draw their first state. */
extern const Cell REPLAYED_START;

typedef struct Replay Replay;

/* Takes and returns NULL or a replay. Its runs are kept if they hold for this problem too, which
   must stay where it is. Unless `only` is NULL, no other cell is replayed. */
Replay *replay_start(Replay *replay, const Problem *problem, const Cell *only);
/* Whether no run remains to be made. */
bool replay_has_runs(const Replay *replay);
/* These states come first, after the start. */
void replay_prefer(Replay *replay, const int *slots, int count);
/* Sets each cell of `sharp` to the sharper of its value in `backed` and the replay's limit. True
   once all are set. */
bool replay_run(Replay *replay, const Risks *backed, Risks *sharp, Deadline deadline);
double replay_progress(const Replay *replay);
/* Takes NULL. */
void replay_free(Replay *replay);

enum { MOST_SHORTAGES = 3 };

/* A row in which runs found no more samples. The step is UNKNOWN if the logs are pooled. */
typedef struct {
    Cell cell;
    int action;
    int runs;
} Shortage;

typedef struct {
    double backed;   /* the cell's risk without the replay */
    double replayed; /* and by the replay alone, */
    int runs_used;   /* from so many runs */
    int runs, stranded;
    Shortage shortages[MOST_SHORTAGES]; /* the greatest first; unused ones have no runs */
} ReplayAccount;

/* False while the cell's runs have not been made. */
bool replay_account(const Replay *replay, const Risks *backed, Cell cell, ReplayAccount *account);

#endif
