/* A sample's rows lined up into episodes, in one of the ways that they might be. */
#ifndef SAFEMAP_LOGS_LINEUP_H
#define SAFEMAP_LOGS_LINEUP_H

#include "safemap/table/roles.h"
#include "safemap/table/sample.h"

enum { NO_ROW = -1 };

/* Each is a column of the sample, or NO_COLUMN. */
typedef struct {
    int episode, also; /* rows that agree in both are one episode */
    int key;           /* that orders them; else the file does */
} LineupPlan;

#define IN_FILE_ORDER ((LineupPlan){NO_COLUMN, NO_COLUMN, NO_COLUMN})

/* The arrays are by row. */
typedef struct {
    const Sample *sample;
    int rows, episodes;
    int *next, *previous; /* in its episode, or NO_ROW */
    int patience;         /* rows within which an episode always goes on, if it does */
} Lineup;

Lineup lineup_build(Sample *sample, LineupPlan plan);
/* Ends an episode after the row. */
void lineup_cut(Lineup *lineup, int row);
/* Whether the row is the last of its episode, and not just the last that was sampled. */
bool lineup_is_final(const Lineup *lineup, int row);
/* The share of the pairs of rows in which the first has in column `a` what the second has in `b`.
 */
double lineup_chain_rate(const Lineup *lineup, int a, int b);
/* Whether column `a` foretells `b` so, nearly always, and not just because `b` seldom changes. */
bool lineup_foretells(const Lineup *lineup, int a, int b);
/* Whether the rows come in groups that list every transition possible from a state, of which the
   flag marks at most one. */
bool lineup_lists_candidates(const Lineup *lineup, int state, int next, int flag);
void lineup_free(Lineup *lineup);

#endif
