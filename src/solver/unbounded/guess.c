/* A short cut where iteration is slow. Policy iteration solves a component's equations, with every
   step pushed a little towards one side. Nothing rests on that being right: a vector that the step
   strictly lowers in every state is above every fixed point, because adding c to all values adds at
   most c to a backup. Likewise below. */
#include "game.h"

enum { MOST_ROUNDS = 12, PUSH_IN_ERRORS = 3, CELLS_A_WORK = 8, MOST_CELLS = 8 << 20 };

/* One state's equation, besides the probabilities of the component's other states. */
typedef struct {
    Exit exit;
    double leaving; /* the probability of leaving the component, */
    double gain;    /* and the risk that this brings */
    double before;  /* the state's limit before the guess */
} Equation;

typedef struct {
    Game *game;
    StateSet set;
    int *states; /* in the model's order, in which neighbours tend to be near each other */
    int size, side;
    int band;       /* no link joins states that are further apart */
    double *values; /* the side's limits, which hold the guess meanwhile */
    double *matrix; /* of the probabilities within the band */
    Equation *equations;
} Guess;

static size_t row_width(const Guess *guess) {
    return (size_t)MIN(guess->size, 2 * guess->band + 1);
}

/* Indexed by position, within the band. */
static double *row_of(const Guess *guess, int at) {
    return guess->matrix + ((size_t)at * row_width(guess) - (size_t)MAX(0, at - guess->band));
}

static int band_end(const Guess *guess, int at) {
    return MIN(guess->size, at + guess->band + 1);
}

static void measure_band(Guess *guess) {
    Game *game = guess->game;
    const Graph *graph = &game->predecessors;
    memory_sort(guess->states, (size_t)guess->size, sizeof(int), order_ints);
    for (int at = 0; at < guess->size; at++)
        game->positions[guess->states[at]] = at;
    for (int at = 0; at < guess->size; at++) {
        const size_t *edges = &graph->starts.items[guess->states[at]];
        for (size_t edge = edges[0]; edge < edges[1]; edge++)
            if (set_has(guess->set, graph->targets.items[edge]))
                guess->band =
                    MAX(guess->band, abs(at - game->positions[graph->targets.items[edge]]));
    }
}

/* True if the step proves the guess. */
static bool back_up(Guess *guess) {
    bool proved = true;
    for (int at = 0; at < guess->size; at++) {
        int state = guess->states[at];
        double value = guess->values[state];
        Exit exit = game_exit(guess->game, state, guess->values, (StateSet){NULL, state});
        bool trivial = guess->side > 0 ? value >= 1 : value <= 0;
        proved = proved && (trivial || guess->side * (value - exit_limit(exit, guess->side)) > 0);
        guess->equations[at].exit = exit;
    }
    return proved;
}

static void set_equation(Guess *guess, int at) {
    Game *game = guess->game;
    int state = guess->states[at];
    Equation *equation = &guess->equations[at];
    Exit exit = equation->exit;
    const Move *move = &game->moves.items[exit.move];
    double *row = row_of(guess, at), away = move->leak;
    move_find_law(game, move, guess->values, (StateSet){NULL, state},
                  exit_limit(exit, -game->nature));
    equation->leaving = move->leak;
    equation->gain = move->leak * guess->values[game->sink];
    for (int i = 0; i < move->links; i++) {
        const Link *link = &move_links(game, move)[i];
        if (link->slot == state)
            continue;
        away += link->mass;
        if (set_has(guess->set, link->slot)) {
            row[game->positions[link->slot]] += link->mass;
        } else {
            equation->leaving += link->mass;
            equation->gain += link->mass * guess->values[link->slot];
        }
    }
    equation->gain += away * guess->side * PUSH_IN_ERRORS * exit.error * exit.value;
}

/* Takes the state out of the later equations. The pivot is the sum of the rest of its row, not 1
   less the diagonal, so that nothing cancels. False if a run from it never leaves. */
static bool eliminate(Guess *guess, int at) {
    Equation *own = &guess->equations[at];
    double *row = row_of(guess, at), away = own->leaving;
    int end = band_end(guess, at);
    for (int to = at + 1; to < end; to++)
        away += row[to];
    if (!(away > 0))
        return false;
    own->leaving /= away;
    own->gain /= away;
    for (int to = at + 1; to < end; to++)
        row[to] /= away;
    for (int from = at + 1; from < end; from++) {
        double *other = row_of(guess, from), share = other[at];
        guess->game->work++;
        if (share == 0)
            continue;
        for (int to = at + 1; to < end; to++)
            other[to] += share * row[to];
        guess->equations[from].leaving += share * own->leaving;
        guess->equations[from].gain += share * own->gain;
        guess->game->work += (double)(end - at) / CELLS_A_WORK;
    }
    return true;
}

static bool solve_equations(Guess *guess) {
    memset(guess->matrix, 0, (size_t)guess->size * row_width(guess) * sizeof(double));
    for (int at = 0; at < guess->size; at++)
        set_equation(guess, at);
    for (int at = 0; at < guess->size; at++)
        if (game_is_over(guess->game) || !eliminate(guess, at))
            return false;
    for (int at = guess->size; at-- > 0;) {
        const double *row = row_of(guess, at);
        double value = guess->equations[at].gain;
        for (int to = at + 1; to < band_end(guess, at); to++)
            value += row[to] * guess->values[guess->states[to]];
        guess->values[guess->states[at]] = CLAMP(value, 0, 1);
    }
    return true;
}

static bool try_guess(Guess *guess) {
    for (int at = 0; at < guess->size; at++)
        guess->equations[at].before = guess->values[guess->states[at]];
    back_up(guess);
    bool proved = false, improved = false;
    /* The push is in proportion to the values, so the first round's is not yet the right size. */
    for (int round = 0; !proved && round < MOST_ROUNDS && solve_equations(guess); round++)
        proved = back_up(guess) && round > 0;
    for (int at = 0; at < guess->size; at++) {
        int state = guess->states[at];
        double value = guess->values[state];
        guess->values[state] = guess->equations[at].before;
        if (proved)
            improved |= game_improve(guess->game, state, guess->side, value,
                                     guess->equations[at].exit.move);
    }
    return improved;
}

bool game_guess(Game *game, const Components *components, int label, double affordable_work) {
    int first = components->starts.items[label], size = components->starts.items[label + 1] - first;
    Guess guess = {.game = game,
                   .set = {components->labels.items, label},
                   .size = size,
                   .states =
                       memory_copy(components->members.items + first, (size_t)size, sizeof(int))};
    measure_band(&guess);
    size_t cells = (size_t)size * row_width(&guess);
    bool improved = false;
    if (cells <= MOST_CELLS && (double)cells * guess.band / CELLS_A_WORK <= affordable_work) {
        guess.matrix = NEW(double, cells);
        guess.equations = NEW(Equation, size);
        for (guess.side = -1; guess.side <= 1; guess.side += 2) {
            guess.values = game_limits(game, guess.side);
            improved |= try_guess(&guess);
        }
    }
    free(guess.states);
    free(guess.matrix);
    free(guess.equations);
    return improved;
}
