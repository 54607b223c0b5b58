#include "safemap/analysis/policy_mix.h"

static void add_frequencies(const Problem *problem, Cell cell, Shares *mix) {
    Choices choices = schedule_at(problem->data, cell.step, cell.slot);
    for (size_t i = 1; i < choices.count; i++) { /* the first is the row of all samples */
        double share = problem->rows->rows.items[choices.items[i].row].total /
                       problem->rows->rows.items[choices.items[0].row].total;
        ARRAY_PUSH(*mix, (Share){choices.items[i].action, share, share});
    }
}

void policy_mix_at(const Problem *problem, const Risks *risks, Cell cell, Step *scratch,
                   Shares *mix) {
    mix->count = 0;
    if (!problem_has_choice(problem, cell))
        return;
    bool logged = problem_policy_at(problem, cell) == POLICY_LOGGED;
    if (logged)
        add_frequencies(problem, cell, mix);
    if (mix->count)
        return;
    if (logged)
        problem_available(problem, cell, &scratch->parts);
    else
        step_choose(scratch, problem, risks, cell);
    ARRAY_EACH (part, scratch->parts) {
        double share = logged ? 1 / (double)scratch->parts.count : part->weight;
        ARRAY_PUSH(*mix, (Share){part->action, share, share});
    }
}

double policy_mix_share(const Shares *mix, int action) {
    ARRAY_EACH (share, *mix)
        if (share->target == action)
            return share->low;
    return 0;
}

bool policy_mix_rebalance(Shares *mix, int action, double probability, const Parts *available) {
    double others = 0;
    ARRAY_EACH (share, *mix) {
        if (share->target == action)
            share->low = share->high = 0;
        others += share->low;
    }
    if (others == 0)
        ARRAY_EACH (part, *available)
            if (part->action != action) {
                ARRAY_PUSH(*mix, (Share){part->action, 1, 1});
                others++;
            }
    if (others == 0 && probability < 1)
        return false;
    ARRAY_EACH (share, *mix)
        share->low = share->high = share->low > 0 ? share->low / others * (1 - probability) : 0;
    ARRAY_PUSH(*mix, (Share){action, probability, probability});
    shares_merge(mix);
    return true;
}

bool policy_mix_equal(const Shares *a, const Shares *b) {
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (a->items[i].target != b->items[i].target || a->items[i].low != b->items[i].low)
            return false;
    return a->count == b->count;
}
