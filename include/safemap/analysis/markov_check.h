/* The doubt `not-markov`: more episodes failed than their steps, put together as a Markov chain,
   can explain. A resumable job, which keeps what a change of the question leaves true. */
#ifndef SAFEMAP_ANALYSIS_MARKOV_CHECK_H
#define SAFEMAP_ANALYSIS_MARKOV_CHECK_H

#include "safemap/analysis/episode_shares.h"
#include "safemap/solver/solver.h"

/* Where the episodes are furthest above the chain. */
typedef struct {
    int origin, failed, episodes;
    double least_share, chain_risk;
} Excess;

typedef enum { MARKOV_UNASKED, MARKOV_SOLVING, MARKOV_CLEARED, MARKOV_DOUBTED } MarkovStage;

/* A zeroed check is idle. It must stay where it is once it has run. */
typedef struct {
    System *system;    /* held; NULL unless the question is about logs with episodes */
    Settings settings; /* that the stage is for */
    EpisodeShares shares;
    MarkovStage stage;
    Excess excess;  /* once doubted */
    int unresolved; /* the origins before this one are cleared */
    Rules no_rules; /* which make the policy `logged` */
    Timetable timetable;
    Solver solver;
} MarkovCheck;

/* True when the shares are counted and the doubt is decided for these resolved settings. */
bool markov_check_run(MarkovCheck *check, System *system, const Settings *settings,
                      Deadline deadline);
/* Once it has run: the doubt if it is raised and not accepted, and else the empty set. */
ConcernSet markov_check_doubts(const MarkovCheck *check, const Settings *settings);
void markov_check_free(MarkovCheck *check);

#endif
