/* A problem without a horizon, as a game between the policy, which picks a move in each state, and
   nature, which picks the move's law. It copies all that it needs of the problem, and holds plain
   risks, so that small ones keep their digits. */
#ifndef SAFEMAP_SOLVER_UNBOUNDED_GAME_H
#define SAFEMAP_SOLVER_UNBOUNDED_GAME_H

#include "safemap/base/clock.h"
#include "safemap/solver/problem.h"
#include "safemap/solver/ranking.h"

#include <stdatomic.h>

typedef struct {
    int slot, part;
    double low, high;
    double mass;          /* in the law that was last found */
    double passed, limit; /* its part's samples down to it in that law, and their limit */
} Link;

typedef struct {
    double weight, total;
    double spare; /* of intervals: the mass that their lower limits leave free */
    double floor; /* the limit on the empty set */
    bool interval;
    double passed, limit; /* while a law is being found */
} MovePart;

/* One alternative, or the policy's mixture. */
typedef struct {
    size_t first_link, first_part;
    int links, parts;
    double leak;   /* the mass that goes to the terminal state that nature likes best */
    double excess; /* that of it which is taken from the successors that nature likes least */
    bool fixed;    /* there is only one law */
} Move;

/* Each node's targets, one node after another. */
typedef struct {
    ARRAY(size_t) starts;
    Ints targets;
} Graph;

typedef struct {
    int living;
    int nature;  /* 1 if it raises the risk, −1 if it lowers it */
    int sink;    /* the slot that leaks go to */
    double stay; /* the risk of a run that never ends */
    bool leaks;  /* every move does, so the step has only one fixed point */
    Sampling sampling;
    ARRAY(Move) moves;
    ARRAY(Link) links;
    ARRAY(MovePart) parts;
    ARRAY(RankedItem) order, spare; /* of each move's links, as nature last liked them */
    Ints first_move;                /* of each state, and one more */
    Ints aims;                      /* of each state's policy, as `nature` */
    Graph predecessors;

    /* The limits that have been proved, by slot, and the move that attains them, by state. */
    double *lower, *upper;
    int *picks;
    int *positions; /* working memory, by state */

    double work, most_work; /* in links visited, so that results do not depend on the clock */
    _Atomic double progress;
    atomic_bool cancelled;
} Game;

/* The states whose label is `label`; or, without labels, the one state of that slot. */
typedef struct {
    const int *labels;
    int label;
} StateSet;

#define NO_STATES ((StateSet){NULL, -1})

static inline bool set_has(StateSet set, int slot) {
    return (set.labels ? set.labels[slot] : slot) == set.label;
}

static inline Link *move_links(const Game *game, const Move *move) {
    return game->links.items + move->first_link;
}

/* The aim that gains from ending a run, rather than from keeping it living for ever. */
static inline int game_leaver(const Game *game) {
    return game->stay == 0 ? 1 : -1;
}

/* The upper limits for side 1, the lower for −1. */
static inline double *game_limits(const Game *game, int side) {
    return side > 0 ? game->upper : game->lower;
}

/* The game must be zeroed at first. Sets each state's flag in `no_data`. True once it is built. */
bool game_build(Game *game, const Problem *problem, bool *no_data, Deadline deadline);
/* The first step of solving it. */
void game_list_predecessors(Game *game);
/* Whether to stop, with the limits as they are. */
bool game_is_over(Game *game);
/* Calls `update` on every living state, and again whenever it returns true for a successor. */
void game_spread(Game *game, bool (*update)(Game *, int state, void *), void *context);
void game_free(Game *game);
void graph_free(Graph *graph);

/* law.c */

/* Sets the links' masses to nature's best law, when the set's states are worth `inside`. */
void move_find_law(Game *game, const Move *move, const double *values, StateSet set, double inside);

typedef struct {
    double value;
    double error; /* the most that rounding has changed it by, relatively */
    int move;
} Exit;

/* The risk on leaving the set, by the move that the state's policy likes best; a run that stays in
   the set repeats the move. With the set of the state alone, this is the backup with the state's
   self-loops solved. */
Exit game_exit(Game *game, int state, const double *values, StateSet set);

/* A number that is certainly on that side of the exact exit. */
static inline double exit_limit(Exit exit, int side) {
    return MIN(1, exit.value * (1 + side * exit.error));
}

/* certain.c */

/* Settles the states whose risk is exactly 0 or 1, from the graph. */
void game_settle_certain(Game *game);

/* components.c */

/* Disjoint sets of states. A zeroed one is empty. */
typedef struct {
    Ints labels;  /* by slot; −1 for none */
    Ints members; /* one set after another */
    Ints starts;  /* of each set's members, and their end */
} Components;

static inline int components_count(const Components *components) {
    return (int)components->starts.count - 1;
}

/* The strongly connected components of the unsettled states, each after all that it leads to. */
void game_find_components(Game *game, Components *components);
/* The sets of two or more states that a run may never leave, if those whose aim is `side` are free
   and the others play their best against the limits of the other side. */
void game_find_end_components(Game *game, int side, Components *components);
void components_free(Components *components);

/* guess.c */

/* Guesses the limits in a component by solving linear systems, if one is affordable, and keeps them
   if the step proves them. True if any limit improved. */
bool game_guess(Game *game, const Components *components, int label, double affordable_work);

/* iteration.c */

/* Keeps the limit if it is an improvement, with the move that gave it. */
bool game_improve(Game *game, int state, int side, double limit, int move);
/* Brings the limits together as far as the work allows, and sets the picks. */
void game_solve(Game *game);
/* 0 if all limits are as close as promised, else the widest gap between them. */
double game_gap(const Game *game);

#endif
