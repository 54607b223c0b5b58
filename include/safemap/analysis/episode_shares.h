/* How the logged episodes themselves ended, counted from their start and from their first visit to
   each state: a resumable job. It uses no model of the steps, so it can check one. */
#ifndef SAFEMAP_ANALYSIS_EPISODE_SHARES_H
#define SAFEMAP_ANALYSIS_EPISODE_SHARES_H

#include "safemap/base/clock.h"
#include "safemap/base/key_index.h"
#include "safemap/system/system.h"

/* In place of a slot, as the origin from which episodes are counted. */
enum { FROM_THEIR_START = -1 };

/* Of the episodes from one origin, over some number of steps. */
typedef struct {
    int episodes;
    int failed;   /* under `at_horizon: unsafe`, also those still living after the steps */
    int censored; /* lost sight of before they ended, and before the steps were over */
    int followed; /* the most steps for which one was seen */
    double share; /* that fail, by Aalen–Johansen; NAN without episodes */
} EpisodeShare;

/* The episodes from one origin that were seen for just so many steps. */
typedef struct {
    int steps, failed, reached_goal, living;
    int next; /* the origin's next exit, or -1 */
} Exit;

typedef struct {
    int episodes, failed, outlived; /* the last were still living at the horizon */
    int first_exit;                 /* or -1 */
    int visited_in;                 /* the latest life that came here */
    int opened;                     /* how many episodes started here */
} Origin;

typedef struct {
    int origin;
    size_t position; /* on the timeline */
} Visit;

/* A zeroed job is idle, and has no episodes. */
typedef struct {
    const Timeline *timeline;
    int living, horizon; /* INT_MAX if there is none */
    bool by_step;
    Origin *origins; /* that of the start, then one for each living slot */
    ARRAY(Exit) exits;
    KeyIndex exit_index;
    size_t position;
    int life;            /* rises with each episode, and with each restart after a terminal state */
    ARRAY(Visit) visits; /* whose end is still to come */
} EpisodeShares;

/* `settings` are resolved. With time-varying dynamics only visits at t = 0 count. */
void episode_shares_start(EpisodeShares *shares, const System *system, const Settings *settings);
bool episode_shares_run(EpisodeShares *shares, Deadline deadline);
/* Once it has run: over the steps that are left at `step`. */
EpisodeShare episode_shares_at(const EpisodeShares *shares, int origin, int step,
                               bool unsafe_at_horizon);
void episode_shares_free(EpisodeShares *shares);

static inline Origin *episode_shares_origin(const EpisodeShares *shares, int origin) {
    return &shares->origins[origin + 1];
}

#endif
