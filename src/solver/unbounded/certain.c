/* The states whose risk is exactly 0 or 1. The target is the terminal class that a run which never
   ends does not count as: the unsafe states, or with `at_horizon: unsafe` the goals. A state may be
   unable to reach it, or reach it almost surely. */
#include "game.h"

/* A state's mark is a risk, so that nature can rank the states by it. */
static const double UNDECIDED = 0.5;

typedef struct {
    double *marks;
    double reaches, misses; /* the marks of the target and of the other terminal class */
    bool surely;            /* a move must put nothing on a state that misses */
    int *moves;             /* by which each state was found to reach */
} Search;

static bool move_serves(Game *game, const Move *move, const Search *search, bool must_advance) {
    move_find_law(game, move, search->marks, NO_STATES, 0);
    const Link *links = move_links(game, move);
    bool advances = move->leak > 0 && search->marks[game->sink] == search->reaches;
    bool strays = move->leak > 0 && !advances;
    for (int i = 0; i < move->links; i++) {
        double mark = links[i].mass > 0 ? search->marks[links[i].slot] : UNDECIDED;
        advances = advances || mark == search->reaches;
        strays = strays || mark == search->misses;
    }
    return (advances || !must_advance) && !(strays && search->surely);
}

/* A policy that wants the target needs one move that serves; against any other, all must. Returns
   such a move, or −1. */
static int serving_move(Game *game, int state, const Search *search, bool must_advance) {
    bool wants = game->aims.items[state] == game_leaver(game);
    int first = game->first_move.items[state];
    for (int at = first; at < game->first_move.items[state + 1]; at++)
        if (move_serves(game, &game->moves.items[at], search, must_advance) == wants)
            return wants ? at : -1;
    return wants ? -1 : first;
}

static bool mark_if_reaching(Game *game, int state, void *context) {
    Search *search = context;
    if (search->marks[state] != UNDECIDED)
        return false;
    search->moves[state] = serving_move(game, state, search, true);
    if (search->moves[state] >= 0)
        search->marks[state] = search->reaches;
    return search->moves[state] >= 0;
}

static bool mark_if_straying(Game *game, int state, void *context) {
    Search *search = context;
    if (search->marks[state] != UNDECIDED || serving_move(game, state, search, false) >= 0)
        return false;
    search->marks[state] = search->misses;
    return true;
}

/* Those that were not found to reach miss, and the others are in question again. True if any were
   not found. */
static bool end_round(const Game *game, Search *search) {
    bool lost = false;
    for (double *mark = search->marks; mark < search->marks + game->living; mark++) {
        lost = lost || *mark == UNDECIDED;
        *mark = *mark == search->reaches ? UNDECIDED : search->misses;
    }
    return lost;
}

void game_settle_certain(Game *game) {
    int living = game->living;
    Search search = {NEW(double, living + 2), 1 - game->stay, game->stay, false, NEW(int, living)};
    for (int state = 0; state < living; state++)
        search.marks[state] = UNDECIDED;
    search.marks[living] = 1;

    game_spread(game, mark_if_reaching, &search);
    end_round(game, &search);
    bool complete = !game_is_over(game);
    for (int state = 0; complete && state < living; state++)
        if (search.marks[state] == search.misses)
            game->lower[state] = game->upper[state] = search.misses;

    search.surely = true;
    do {
        game_spread(game, mark_if_straying, &search);
        game_spread(game, mark_if_reaching, &search);
    } while (end_round(game, &search) && !game_is_over(game));
    complete = !game_is_over(game);
    for (int state = 0; complete && state < living; state++)
        if (search.marks[state] == UNDECIDED) {
            game->lower[state] = game->upper[state] = search.reaches;
            game->picks[state] = search.moves[state];
        }
    free(search.marks);
    free(search.moves);
}
