/* Nature's best law for a move, and the risk on leaving a set of states. Unlike the backup, which
   takes differences of running sums, this finds each mass by itself: whether one is exactly 0
   decides whether a run can stay for ever. */
#include "game.h"

#include <float.h>
#include <math.h>

enum { WORK_A_MOVE = 4, WORK_A_SORTED_LINK = 3, WORK_A_LIMIT = 20 };

/* What is left of a mass, where a remainder that only rounding explains is none. */
static double remainder_of(double mass, double taken, double noise) {
    return mass - taken > noise ? mass - taken : 0;
}

/* The link's mass within its part, after those that nature likes better have had theirs. */
static double take_share(Game *game, const Move *move, MovePart *part, Link *link) {
    if (part->interval && part->spare > 0) {
        double room = part->passed > 0
                          ? remainder_of(part->spare, part->passed, move->links * DBL_EPSILON)
                          : part->spare;
        part->passed += link->high - link->low;
        return link->low + MIN(room, link->high - link->low);
    }
    if (game->sampling.bound->is_ball)
        return link->low / part->total;
    double before = part->limit;
    part->passed += link->low;
    if (link->passed != part->passed) {
        link->passed = part->passed;
        link->limit = sampling_limit(&game->sampling, part->passed / part->total, part->total);
        game->work += WORK_A_LIMIT;
    }
    part->limit = MAX(before, link->limit);
    return part->limit - before;
}

void move_find_law(Game *game, const Move *move, const double *values, StateSet set,
                   double inside) {
    game->work += WORK_A_MOVE + move->links;
    if (move->fixed || !move->links)
        return;
    game->work += WORK_A_SORTED_LINK * move->links;
    Link *links = move_links(game, move);
    MovePart *parts = game->parts.items + move->first_part;
    RankedItem *order = game->order.items + move->first_link;
    for (int i = 0; i < move->links; i++) {
        int slot = links[order[i].item].slot;
        order[i].value = game->nature * (set_has(set, slot) ? inside : values[slot]);
    }
    ranked_sort(order, (size_t)move->links, game->spare.items);
    for (int i = 0; i < move->parts; i++) {
        parts[i].passed = 0;
        parts[i].limit = parts[i].floor;
    }
    for (int i = 0; i < move->links; i++) {
        Link *link = &links[order[i].item];
        link->mass = parts[link->part].weight * take_share(game, move, &parts[link->part], link);
    }
    double excess = move->excess, noise = move->links * DBL_EPSILON;
    for (int i = move->links; excess > 0 && i-- > 0;) {
        Link *link = &links[order[i].item];
        double mass = link->mass;
        /* An interval's mass is a difference from 1, and has the rounding of that. */
        link->mass =
            remainder_of(mass, excess, noise * (parts[link->part].spare > 0 ? 1 : move->excess));
        excess = remainder_of(excess, mass, noise * move->excess);
    }
}

/* The mean value outside the set under the present law; NAN if none of it leaves. */
static double mean_outside(const Game *game, const Move *move, const double *values, StateSet set,
                           bool *returns) {
    const Link *links = move_links(game, move);
    double mass = move->leak, sum = move->leak * values[game->sink];
    for (int i = 0; i < move->links; i++) {
        if (set_has(set, links[i].slot)) {
            *returns = true;
            continue;
        }
        mass += links[i].mass;
        sum += links[i].mass * values[links[i].slot];
    }
    return mass > 0 ? sum / mass : (double)NAN;
}

static double rounding_of(const Move *move) {
    return (move->links + 4) * DBL_EPSILON;
}

/* Dinkelbach's method: each law's mean says how much the set is worth to the next. The first law
   leaves if nature wants it to and can, and stays if it wants that and can. */
static double move_exit(Game *game, const Move *move, const double *values, StateSet set,
                        int state) {
    const double far = 2;
    bool returns = false;
    move_find_law(game, move, values, set,
                  move->leak > 0 ? values[state] : -far * game_leaver(game));
    double value = mean_outside(game, move, values, set, &returns);
    if (isnan(value))
        return game->stay;
    while (returns && !move->fixed) {
        /* Rounding must not hide a law that leaves seldom, but to a better place. */
        double nudged = value * (1 + game->nature * rounding_of(move));
        move_find_law(game, move, values, set, nudged);
        double next = mean_outside(game, move, values, set, &returns);
        if (!(game->nature * (next - nudged) > 0))
            break;
        value = next;
    }
    return value;
}

Exit game_exit(Game *game, int state, const double *values, StateSet set) {
    Exit best = {.move = -1};
    for (int at = game->first_move.items[state]; at < game->first_move.items[state + 1]; at++) {
        const Move *move = &game->moves.items[at];
        double value = move_exit(game, move, values, set, state);
        best.error = MAX(best.error, (move->fixed ? 1 : 3) * rounding_of(move));
        if (best.move < 0 || game->aims.items[state] * (value - best.value) > 0) {
            best.value = value;
            best.move = at;
        }
    }
    return best;
}
