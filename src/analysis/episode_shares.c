#include "safemap/analysis/episode_shares.h"

enum { HOPS_BETWEEN_LOOKS_AT_THE_CLOCK = 4096, NO_EXIT = -1 };

void episode_shares_start(EpisodeShares *shares, const System *system, const Settings *settings) {
    episode_shares_free(shares);
    int living = model_living_count(&system->model);
    *shares = (EpisodeShares){.timeline = &system->timeline,
                              .living = living,
                              .horizon = settings->unbounded ? INT_MAX : settings->horizon,
                              .by_step = settings->dynamics == TIME_VARYING,
                              .origins = NEW(Origin, living + 1),
                              .life = 1};
    for (int origin = FROM_THEIR_START; origin < living; origin++)
        episode_shares_origin(shares, origin)->first_exit = NO_EXIT;
}

static Exit *exit_after(EpisodeShares *shares, int origin, int steps) {
    size_t at = key_index_add(&shares->exit_index, (Key){{origin, steps}});
    if (at == shares->exits.count) {
        int *first = &episode_shares_origin(shares, origin)->first_exit;
        ARRAY_PUSH(shares->exits, (Exit){.steps = steps, .next = *first});
        *first = (int)at;
    }
    return &shares->exits.items[at];
}

/* The open visits were last seen in that slot, after the hop before `end`. */
static void close_visits(EpisodeShares *shares, size_t end, int slot) {
    ARRAY_EACH (visit, shares->visits) {
        int steps = (int)(end - visit->position);
        bool ended = slot >= shares->living && steps <= shares->horizon,
             failed = ended && slot == shares->living;
        Exit *exit = exit_after(shares, visit->origin, MIN(steps, shares->horizon));
        exit->failed += failed;
        exit->reached_goal += ended && !failed;
        exit->living += !ended;
        Origin *origin = episode_shares_origin(shares, visit->origin);
        origin->episodes++;
        origin->failed += failed;
        origin->outlived += !ended && steps >= shares->horizon;
    }
    shares->visits.count = 0;
}

static void open_visits(EpisodeShares *shares, size_t position, Hop hop) {
    Origin *origin = episode_shares_origin(shares, hop.slot);
    if (origin->visited_in == shares->life || (shares->by_step && hop.step != 0))
        return;
    origin->visited_in = shares->life;
    ARRAY_PUSH(shares->visits, (Visit){hop.slot, position});
    if (timeline_at(shares->timeline, position - 1).slot == HOP_OPENS) {
        origin->opened++;
        ARRAY_PUSH(shares->visits, (Visit){FROM_THEIR_START, position});
    }
}

static void take_hop(EpisodeShares *shares, size_t position) {
    const Timeline *timeline = shares->timeline;
    Hop hop = timeline_at(timeline, position);
    shares->life += hop.slot == HOP_OPENS;
    if (hop.slot < 0)
        return;
    open_visits(shares, position, hop);
    if (position + 1 == timeline->line.count ||
        timeline_at(timeline, position + 1).slot != hop.next)
        close_visits(shares, position + 1, hop.next);
    shares->life += hop.next >= shares->living;
}

bool episode_shares_run(EpisodeShares *shares, Deadline deadline) {
    while (shares->timeline && shares->position < shares->timeline->line.count) {
        take_hop(shares, shares->position++);
        if (shares->position % HOPS_BETWEEN_LOOKS_AT_THE_CLOCK == 0 && deadline_passed(deadline))
            return false;
    }
    key_index_free(&shares->exit_index);
    return true;
}

static int order_exits(const void *a, const void *b) {
    return COMPARE(((const Exit *)a)->steps, ((const Exit *)b)->steps);
}

EpisodeShare episode_shares_at(const EpisodeShares *shares, int origin, int step,
                               bool unsafe_at_horizon) {
    const Origin *from = shares->origins ? episode_shares_origin(shares, origin) : NULL;
    if (!from || !from->episodes || (shares->by_step && step > 0))
        return (EpisodeShare){.share = NAN};
    ARRAY(Exit) exits = {0};
    for (int at = from->first_exit; at != NO_EXIT; at = shares->exits.items[at].next)
        ARRAY_PUSH(exits, shares->exits.items[at]);
    ARRAY_SORT(exits, order_exits);
    EpisodeShare result = {.episodes = from->episodes};
    int steps = shares->horizon - step, at_risk = from->episodes;
    double weight = 1; /* of each episode at risk: it takes over that of the censored */
    ARRAY_EACH (exit, exits) {
        result.followed = MIN(exit->steps, steps);
        if (exit->steps > steps)
            break;
        result.failed += exit->failed;
        result.share += weight * exit->failed;
        at_risk -= exit->failed + exit->reached_goal;
        if (exit->steps == steps)
            break;
        result.censored += exit->living;
        if (at_risk == exit->living)
            break;
        weight *= (double)at_risk / (at_risk - exit->living);
        at_risk -= exit->living;
    }
    ARRAY_FREE(exits);
    if (unsafe_at_horizon && result.followed == steps) {
        result.failed += at_risk;
        result.share += weight * at_risk;
    }
    result.share = fmin(result.share / from->episodes, 1);
    return result;
}

void episode_shares_free(EpisodeShares *shares) {
    free(shares->origins);
    ARRAY_FREE(shares->exits);
    key_index_free(&shares->exit_index);
    ARRAY_FREE(shares->visits);
    *shares = (EpisodeShares){0};
}
