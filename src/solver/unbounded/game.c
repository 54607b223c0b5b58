/* Lays the game out. */
#include "game.h"

#include <float.h>

/* Some seconds' worth, and for a large game enough for many sweeps. */
static const double LEAST_WORK = 6e8, WORK_A_LINK = 8000;

static void add_part(Game *game, const Problem *problem, const Part *part, Move *move) {
    const SparseRow *row = part->row;
    if (!row) {
        move->leak += part->weight;
        return;
    }
    MovePart added = {.weight = part->weight, .total = row->total, .interval = row->interval};
    if (!row->interval)
        added.floor = sampling_limit(&problem->sampling, 0, row->total);
    else if (1 - row->total > row->length * DBL_EPSILON)
        added.spare = 1 - row->total;
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(problem->rows, row, i);
        ARRAY_PUSH(game->links, (Link){problem->model->slots[entry.target], move->parts, entry.low,
                                       entry.high, part->weight * entry.low / row->total, -1, 0});
        ARRAY_PUSH(game->order, (RankedItem){.item = (uint32_t)move->links++});
    }
    move->leak += part->weight * added.floor;
    if (problem->sampling.bound->is_ball)
        move->excess += part->weight * added.floor;
    move->fixed = move->fixed && added.spare == 0 && added.floor == 0;
    move->parts++;
    ARRAY_PUSH(game->parts, added);
}

static void add_move(Game *game, const Problem *problem, const Part *parts, size_t count) {
    double delta = problem->settings.delta;
    Move move = {game->links.count, game->parts.count, 0, 0, delta, delta, delta == 0};
    for (size_t i = 0; i < count; i++)
        add_part(game, problem, &parts[i], &move);
    game->leaks = game->leaks && move.leak > 0;
    ARRAY_RESERVE(game->spare, (size_t)move.links);
    ARRAY_PUSH(game->moves, move);
}

static size_t first_link_of(const Game *game, int state) {
    return state < game->living ? game->moves.items[game->first_move.items[state]].first_link
                                : game->links.count;
}

/* A counting sort of the links by their targets. */
void game_list_predecessors(Game *game) {
    Graph *graph = &game->predecessors;
    while ((int)graph->starts.count < game->living + 3)
        ARRAY_PUSH(graph->starts, 0);
    size_t *starts = graph->starts.items;
    ARRAY_EACH (link, game->links)
        starts[link->slot]++;
    for (size_t slot = 1; slot < graph->starts.count; slot++)
        starts[slot] += starts[slot - 1];
    ARRAY_RESERVE(graph->targets, game->links.count);
    graph->targets.count = game->links.count;
    for (int state = 0; state < game->living; state++)
        for (size_t at = first_link_of(game, state); at < first_link_of(game, state + 1); at++)
            graph->targets.items[--starts[game->links.items[at].slot]] = state;
}

static void set_up(Game *game, const Problem *problem) {
    int living = game->living = model_living_count(problem->model);
    game->nature = problem->settings.best_case ? -1 : 1;
    game->sink = problem_worst_slot(problem);
    game->stay = problem->settings.unsafe_at_horizon;
    game->sampling = problem->sampling;
    game->leaks = true;
    game->lower = NEW(double, living + 2);
    game->upper = NEW(double, living + 2);
    game->picks = NEW(int, living);
    game->positions = NEW(int, living);
    game->lower[living] = game->upper[living] = 1;
}

bool game_build(Game *game, const Problem *problem, bool *no_data, Deadline deadline) {
    enum { STATES_BETWEEN_LOOKS = 64 };
    if (!game->living)
        set_up(game, problem);
    Parts parts = {0};
    for (int state = (int)game->first_move.count; state < game->living; state++) {
        Pick pick = problem_parts(problem, (Cell){0, state}, &parts);
        no_data[state] = parts_lack_data(&parts, pick);
        game->upper[state] = 1;
        game->picks[state] = (int)game->moves.count;
        ARRAY_PUSH(game->first_move, (int)game->moves.count);
        ARRAY_PUSH(game->aims, pick == PICK_LEAST ? -game->nature : game->nature);
        size_t size = pick == PICK_NONE ? parts.count : 1;
        for (size_t first = 0; first < parts.count; first += size)
            add_move(game, problem, parts.items + first, size);
        if ((state + 1) % STATES_BETWEEN_LOOKS == 0 && deadline_passed(deadline))
            break;
    }
    ARRAY_FREE(parts);
    if ((int)game->first_move.count < game->living)
        return false;
    ARRAY_PUSH(game->first_move, (int)game->moves.count);
    game->most_work = LEAST_WORK + WORK_A_LINK * (double)game->links.count;
    return true;
}

bool game_is_over(Game *game) {
    atomic_store_explicit(&game->progress, MIN(1, game->work / game->most_work),
                          memory_order_relaxed);
    return game->work >= game->most_work || game->cancelled;
}

void game_spread(Game *game, bool (*update)(Game *, int state, void *), void *context) {
    const Graph *graph = &game->predecessors;
    int living = game->living, *queue = NEW(int, living), head = 0, waiting = living;
    bool *left = NEW(bool, living);
    for (int state = 0; state < living; state++)
        queue[state] = state;
    while (waiting && !game_is_over(game)) {
        int state = queue[head];
        head = (head + 1) % living;
        waiting--;
        left[state] = true;
        game->work++;
        if (!update(game, state, context))
            continue;
        for (size_t at = graph->starts.items[state]; at < graph->starts.items[state + 1]; at++) {
            int before = graph->targets.items[at];
            if (left[before])
                queue[(head + waiting++) % living] = before;
            left[before] = false;
        }
    }
    free(queue);
    free(left);
}

void graph_free(Graph *graph) {
    ARRAY_FREE(graph->starts);
    ARRAY_FREE(graph->targets);
}

void game_free(Game *game) {
    ARRAY_FREE(game->moves);
    ARRAY_FREE(game->links);
    ARRAY_FREE(game->parts);
    ARRAY_FREE(game->order);
    ARRAY_FREE(game->spare);
    ARRAY_FREE(game->first_move);
    ARRAY_FREE(game->aims);
    graph_free(&game->predecessors);
    free(game->lower);
    free(game->upper);
    free(game->picks);
    free(game->positions);
}
