/* A short cut where iteration is slow. Policy iteration solves a component's equations, with every
   step pushed a little towards one side. Nothing rests on that being right: a vector that the step
   strictly lowers in every state is above every fixed point, because adding c to all values adds at
   most c to a backup. Likewise below. */
#include "game.h"

#include <math.h>

enum { MOST_ROUNDS = 12, PUSH_IN_ERRORS = 3, CELLS_A_WORK = 8 };

typedef struct {
    Game *game;
    StateSet set;
    const int *states;
    int size, side;
    double *values; /* the side's limits, which hold the guess meanwhile */
    /* For each state the probabilities of the others, then that of leaving the component, then the
       risk that leaving brings. */
    double *matrix;
    Exit *exits;
} Guess;

static double *row_of(const Guess *guess, int at) {
    return guess->matrix + (size_t)at * ((size_t)guess->size + 2);
}

/* True if the step proves the guess. */
static bool back_up(Guess *guess) {
    bool proved = true;
    for (int at = 0; at < guess->size; at++) {
        int state = guess->states[at];
        double value = guess->values[state];
        guess->exits[at] = game_exit(guess->game, state, guess->values, (StateSet){NULL, state});
        bool trivial = guess->side > 0 ? value >= 1 : value <= 0;
        proved = proved &&
                 (trivial || guess->side * (value - exit_limit(guess->exits[at], guess->side)) > 0);
    }
    return proved;
}

static void set_row(Guess *guess, int at, const int *positions) {
    Game *game = guess->game;
    int state = guess->states[at], size = guess->size;
    Exit exit = guess->exits[at];
    const Move *move = &game->moves.items[exit.move];
    double *row = row_of(guess, at), away = move->leak;
    memset(row, 0, ((size_t)size + 2) * sizeof *row);
    move_find_law(game, move, guess->values, (StateSet){NULL, state},
                  exit_limit(exit, -game->nature));
    row[size] = move->leak;
    row[size + 1] = move->leak * guess->values[game->sink];
    for (int i = 0; i < move->links; i++) {
        const Link *link = &move_links(game, move)[i];
        if (link->slot == state)
            continue;
        away += link->mass;
        if (set_has(guess->set, link->slot)) {
            row[positions[link->slot]] += link->mass;
        } else {
            row[size] += link->mass;
            row[size + 1] += link->mass * guess->values[link->slot];
        }
    }
    row[size + 1] += away * guess->side * PUSH_IN_ERRORS * exit.error * exit.value;
}

/* Eliminates the states one by one. A pivot is the sum of the rest of its row, not 1 less the
   diagonal, so that nothing cancels. False if some run never leaves. */
static bool solve_rows(Guess *guess) {
    int size = guess->size;
    for (int at = 0; at < size; at++) {
        double *row = row_of(guess, at), away = 0;
        for (int to = at + 1; to <= size; to++)
            away += row[to];
        if (!(away > 0) || game_is_over(guess->game))
            return false;
        for (int to = at + 1; to < size + 2; to++)
            row[to] /= away;
        for (int from = at + 1; from < size; from++) {
            double *other = row_of(guess, from), share = other[at];
            for (int to = at + 1; share > 0 && to < size + 2; to++)
                other[to] += share * row[to];
            guess->game->work += share > 0 ? (double)(size - at) / CELLS_A_WORK : 1;
        }
    }
    for (int at = size; at-- > 0;) {
        const double *row = row_of(guess, at);
        double value = row[size + 1];
        for (int to = at + 1; to < size; to++)
            value += row[to] * guess->values[guess->states[to]];
        guess->values[guess->states[at]] = CLAMP(value, 0, 1);
    }
    return true;
}

static bool find_proved_guess(Guess *guess, int *positions) {
    for (int at = 0; at < guess->size; at++)
        positions[guess->states[at]] = at;
    back_up(guess);
    /* The push is in proportion to the values, so the first round's is not yet the right size. */
    for (int round = 0; round < MOST_ROUNDS; round++) {
        for (int at = 0; at < guess->size; at++)
            set_row(guess, at, positions);
        if (!solve_rows(guess))
            return false;
        if (back_up(guess) && round > 0)
            return true;
    }
    return false;
}

bool game_guess(Game *game, const Components *components, int label, int side) {
    int first = components->starts.items[label], size = components->starts.items[label + 1] - first;
    Guess guess = {game,
                   {components->labels.items, label},
                   components->members.items + first,
                   size,
                   side,
                   game_limits(game, side),
                   NEW(double, (size_t)size *((size_t)size + 2)),
                   NEW(Exit, size)};
    double *before = NEW(double, size);
    for (int at = 0; at < size; at++)
        before[at] = guess.values[guess.states[at]];
    bool proved = find_proved_guess(&guess, game->positions), improved = false;
    for (int at = 0; at < size; at++) {
        int state = guess.states[at];
        double value = guess.values[state];
        guess.values[state] = before[at];
        if (proved && game_improve(game, state, side, value, guess.exits[at].move))
            improved = true;
    }
    free(before);
    free(guess.matrix);
    free(guess.exits);
    return improved;
}
