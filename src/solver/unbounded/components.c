/* Strongly connected components, and end components. */
#include "game.h"

#include <limits.h>

/* Tarjan's algorithm, with a stack of its own in place of recursion. */
typedef struct {
    const Graph *graph;
    Components *found;
    int least_size;
    int *number, *lowest, visited; /* a number is 0 before its node's visit, and INT_MAX after */
    size_t *edge;                  /* the next of each node's to follow */
    Ints open, calls;
} Tarjan;

static void enter(Tarjan *tarjan, int node) {
    tarjan->number[node] = tarjan->lowest[node] = ++tarjan->visited;
    tarjan->edge[node] = tarjan->graph->starts.items[node];
    ARRAY_PUSH(tarjan->open, node);
    ARRAY_PUSH(tarjan->calls, node);
}

static void close_component(Tarjan *tarjan, int root) {
    Components *found = tarjan->found;
    bool kept = tarjan->least_size == 1 || ARRAY_LAST(tarjan->open) != root;
    for (int node = -1; node != root;) {
        node = tarjan->open.items[--tarjan->open.count];
        tarjan->number[node] = INT_MAX;
        found->labels.items[node] = kept ? components_count(found) : -1;
        if (kept)
            ARRAY_PUSH(found->members, node);
    }
    if (kept)
        ARRAY_PUSH(found->starts, (int)found->members.count);
}

static void visit(Tarjan *tarjan, int root) {
    enter(tarjan, root);
    while (tarjan->calls.count) {
        int node = ARRAY_LAST(tarjan->calls), *lowest = tarjan->lowest;
        if (tarjan->edge[node] < tarjan->graph->starts.items[node + 1]) {
            int next = tarjan->graph->targets.items[tarjan->edge[node]++];
            if (tarjan->number[next])
                lowest[node] = MIN(lowest[node], tarjan->number[next]);
            else
                enter(tarjan, next);
            continue;
        }
        if (--tarjan->calls.count)
            lowest[ARRAY_LAST(tarjan->calls)] =
                MIN(lowest[ARRAY_LAST(tarjan->calls)], lowest[node]);
        if (lowest[node] == tarjan->number[node])
            close_component(tarjan, node);
    }
}

/* Divides the states that have a label, among which all edges must lie. `least_size` is 1 or 2. */
static void divide(const Graph *graph, int least_size, Components *components) {
    int nodes = (int)graph->starts.count - 1;
    Tarjan tarjan = {.graph = graph,
                     .found = components,
                     .least_size = least_size,
                     .number = NEW(int, nodes),
                     .lowest = NEW(int, nodes),
                     .edge = NEW(size_t, nodes)};
    components->members.count = components->starts.count = 0;
    ARRAY_PUSH(components->starts, 0);
    for (int node = 0; node < nodes; node++)
        if (!tarjan.number[node] && components->labels.items[node] >= 0)
            visit(&tarjan, node);
    free(tarjan.number);
    free(tarjan.lowest);
    free(tarjan.edge);
    ARRAY_FREE(tarjan.open);
    ARRAY_FREE(tarjan.calls);
}

static void label_unsettled(const Game *game, Components *components) {
    components->labels.count = 0;
    for (int slot = 0; slot < game->living + 2; slot++)
        ARRAY_PUSH(components->labels, game->lower[slot] < game->upper[slot] ? 0 : -1);
}

void game_find_components(Game *game, Components *components) {
    Graph graph = {0};
    label_unsettled(game, components);
    ARRAY_PUSH(graph.starts, 0);
    for (int state = 0; state < game->living; state++) {
        for (int at = game->first_move.items[state]; at < game->first_move.items[state + 1]; at++) {
            const Move *move = &game->moves.items[at];
            for (int i = 0; i < move->links; i++)
                if (components->labels.items[move_links(game, move)[i].slot] >= 0)
                    ARRAY_PUSH(graph.targets, move_links(game, move)[i].slot);
        }
        ARRAY_PUSH(graph.starts, graph.targets.count);
    }
    divide(&graph, 1, components);
    graph_free(&graph);
}

typedef struct {
    int side;
    const double *values; /* the other side's limits */
    int *labels;
    int *forced; /* each state's one move, or −1 if its policy is free */
} EndSearch;

/* Leaks are ignored: a set that a run leaves only by a small one is as slow as an end component. */
static bool move_stays(Game *game, int state, int at, const EndSearch *search) {
    const double far = 2;
    const Move *move = &game->moves.items[at];
    StateSet set = {search->labels, search->labels[state]};
    if (set.label < 0 || (search->forced[state] >= 0 && search->forced[state] != at))
        return false;
    move_find_law(game, move, search->values, game->nature == search->side ? set : NO_STATES,
                  far * game->nature);
    const Link *links = move_links(game, move);
    for (int i = 0; i < move->links; i++)
        if (links[i].mass > 0 && !set_has(set, links[i].slot))
            return false;
    return true;
}

static bool drop_if_leaving(Game *game, int state, void *context) {
    EndSearch *search = context;
    if (search->labels[state] < 0)
        return false;
    for (int at = game->first_move.items[state]; at < game->first_move.items[state + 1]; at++)
        if (move_stays(game, state, at, search))
            return false;
    search->labels[state] = -1;
    return true;
}

static void add_staying_edges(Game *game, int state, const EndSearch *search, Graph *graph) {
    for (int at = game->first_move.items[state]; at < game->first_move.items[state + 1]; at++) {
        if (!move_stays(game, state, at, search))
            continue;
        const Move *move = &game->moves.items[at];
        for (int i = 0; i < move->links; i++) {
            const Link *link = &move_links(game, move)[i];
            bool optional = game->nature == search->side &&
                            game->parts.items[move->first_part + (size_t)link->part].spare > 0;
            if ((link->mass > 0 || optional) && search->labels[link->slot] == search->labels[state])
                ARRAY_PUSH(graph->targets, link->slot);
        }
    }
    ARRAY_PUSH(graph->starts, graph->targets.count);
}

void game_find_end_components(Game *game, int side, Components *components) {
    label_unsettled(game, components);
    EndSearch search = {side, game_limits(game, -side), components->labels.items,
                        NEW(int, game->living)};
    for (int state = 0; state < game->living; state++)
        search.forced[state] =
            game->aims.items[state] == side || search.labels[state] < 0 || game_is_over(game)
                ? -1
                : game_exit(game, state, search.values, (StateSet){NULL, state}).move;
    Graph graph = {0};
    size_t members = SIZE_MAX, starts = 0;
    for (;;) {
        game_spread(game, drop_if_leaving, &search);
        graph.starts.count = graph.targets.count = 0;
        ARRAY_PUSH(graph.starts, 0);
        for (int state = 0; state < game->living; state++)
            add_staying_edges(game, state, &search, &graph);
        divide(&graph, 2, components);
        if (!components->members.count || game_is_over(game) ||
            (components->members.count == members && components->starts.count == starts))
            break;
        members = components->members.count;
        starts = components->starts.count;
    }
    graph_free(&graph);
    free(search.forced);
}

void components_free(Components *components) {
    ARRAY_FREE(components->labels);
    ARRAY_FREE(components->members);
    ARRAY_FREE(components->starts);
}
