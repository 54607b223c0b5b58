/* Interval iteration. The lower limits start at 0 and the upper at 1, and every update rounds
   outwards, so both hold at every moment. The step alone brings only one of them to the risk; the
   other is held up by end components, and is brought down (or up) to their best exits. */
#include "game.h"

#include <math.h>

static const double PRECISION = 1e-6, LEAST_PRECISE_RISK = 1e-12;
/* Limits closer than this are left alone. */
static const double CLOSEST = 1e-14, NEGLIGIBLE = 1e-280;
/* Once the limits are precise they get a few more passes, if those are cheap, so that a risk that
   equals the threshold passes. */
static const double MOST_POLISHING_WORK = 2e7;
enum { POLISHING_PASSES = 2, FIRST_SWEEPS = 32, SWEEPS_BEFORE_GUESSING = 128 };

typedef struct {
    Game *game;
    Components components;
    Components ends[2]; /* for the lower and the upper limits; empty if that side needs none */
} Iteration;

bool game_improve(Game *game, int state, int side, double limit, int move) {
    double *limits = game_limits(game, side);
    if (!(side * (limits[state] - limit) > 0))
        return false;
    limits[state] = limit;
    /* A move that strictly improved the limit cannot be one that only goes round in circles. */
    if (move >= 0 && side == -game->aims.items[state])
        game->picks[state] = move;
    return true;
}

/* No state of a set is riskier than the riskiest way out of it, if staying is safe; nor safer than
   the safest, if staying is unsafe. This holds for any set. */
static bool collapse(Game *game, const Components *ends, int label, int side) {
    const int *first = ends->members.items + ends->starts.items[label],
              *end = ends->members.items + ends->starts.items[label + 1];
    double limit = side > 0 ? 0 : 1;
    for (const int *state = first; state < end; state++) {
        double own = exit_limit(
            game_exit(game, *state, game_limits(game, side), (StateSet){ends->labels.items, label}),
            side);
        limit = side > 0 ? MAX(limit, own) : MIN(limit, own);
    }
    bool improved = false;
    for (const int *state = first; state < end; state++)
        improved |= game_improve(game, *state, side, limit, -1);
    return improved;
}

static bool update_state(Iteration *iteration, int state) {
    Game *game = iteration->game;
    bool improved = false;
    for (int side = -1; side <= 1; side += 2) {
        const Components *ends = &iteration->ends[side > 0];
        int label = ends->members.count ? ends->labels.items[state] : -1;
        if (label >= 0 && ends->members.items[ends->starts.items[label]] == state)
            improved |= collapse(game, ends, label, side);
        if (game->upper[state] - game->lower[state] <= CLOSEST * game->lower[state] + NEGLIGIBLE)
            continue;
        Exit exit = game_exit(game, state, game_limits(game, side), (StateSet){NULL, state});
        improved |= game_improve(game, state, side, exit_limit(exit, side), exit.move);
    }
    return improved;
}

static double gap_of(const Game *game, int state) {
    double gap = game->upper[state] - game->lower[state];
    return gap > PRECISION * fmax(game->lower[state], LEAST_PRECISE_RISK) ? gap : 0;
}

double game_gap(const Game *game) {
    double widest = 0;
    for (int state = 0; state < game->living; state++)
        widest = fmax(widest, gap_of(game, state));
    return widest;
}

/* The step alone does not bring that side's limits to the risks, or does so only through leaks. */
static bool may_collapse(const Game *game, int side) {
    return game->leaks || side == game_leaver(game);
}

static bool update_component(Iteration *iteration, int label, int64_t sweeps) {
    Game *game = iteration->game;
    const Components *components = &iteration->components;
    int first = components->starts.items[label], end = components->starts.items[label + 1];
    bool improved = false, moving = true;
    double work_before = game->work;
    for (int side = -1; side <= 1 && end - first > 1; side += 2)
        if (may_collapse(game, side))
            improved |= collapse(game, components, label, side);
    for (int64_t sweep = 0; moving && sweep < (end - first > 1 ? sweeps : 1); sweep++) {
        moving = false;
        for (int at = first; at < end && !game_is_over(game); at++)
            moving |= update_state(iteration, components->members.items[at]);
        improved |= moving;
    }
    bool wide = false;
    for (int at = first; at < end; at++)
        wide = wide || gap_of(game, components->members.items[at]) > 0;
    if (wide && end - first > 1 && sweeps >= SWEEPS_BEFORE_GUESSING && !game_is_over(game))
        improved |= game_guess(game, components, label, game->work - work_before);
    return improved;
}

static bool run_pass(Iteration *iteration, int64_t sweeps) {
    Game *game = iteration->game;
    bool has_cycles =
        components_count(&iteration->components) < (int)iteration->components.members.count;
    for (int side = -1; has_cycles && side <= 1; side += 2)
        if (may_collapse(game, side) && (!game->leaks || sweeps > FIRST_SWEEPS))
            game_find_end_components(game, side, &iteration->ends[side > 0]);
    bool improved = false;
    for (int label = 0; label < components_count(&iteration->components); label++)
        improved |= update_component(iteration, label, sweeps);
    return has_cycles && (improved || sweeps < SWEEPS_BEFORE_GUESSING);
}

/* A policy that gains nothing by staying for ever keeps the moves that last improved its limit. Any
   other attains its limit by the best move against it. */
static void settle_picks(Game *game) {
    for (int state = 0; state < game->living && !game->cancelled; state++) {
        int aim = game->aims.items[state];
        bool has_choice = game->first_move.items[state + 1] - game->first_move.items[state] > 1;
        if (has_choice && (game->leaks || aim != game_leaver(game)))
            game->picks[state] =
                game_exit(game, state, game_limits(game, -aim), (StateSet){NULL, state}).move;
    }
}

void game_solve(Game *game) {
    Iteration iteration = {.game = game};
    game_list_predecessors(game);
    game_settle_certain(game);
    game_find_components(game, &iteration.components);
    int polished = 0;
    for (int64_t sweeps = FIRST_SWEEPS; !game_is_over(game) && run_pass(&iteration, sweeps);
         sweeps = MIN(2 * sweeps, INT32_MAX))
        if (game_gap(game) == 0 &&
            (polished++ == POLISHING_PASSES || game->work > MOST_POLISHING_WORK))
            break;
    settle_picks(game);
    components_free(&iteration.components);
    components_free(&iteration.ends[0]);
    components_free(&iteration.ends[1]);
}
