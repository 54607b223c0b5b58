#include "safemap/analysis/policy_mix.h"

static void add_frequencies(const Problem *problem, Cell cell, Entries *mix) {
    Choices choices = schedule_at(problem->data, cell.step, cell.slot);
    for (size_t i = 1; i < choices.count; i++) { /* the first is the row of all samples */
        double share = problem->rows->rows.items[choices.items[i].row].total /
                       problem->rows->rows.items[choices.items[0].row].total;
        ARRAY_PUSH(*mix, (Entry){choices.items[i].action, share, share});
    }
}

void policy_mix_at(const Problem *problem, const Risks *risks, Cell cell, Backup *scratch,
                   Entries *mix) {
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
        backup_choose(scratch, problem, risks, cell);
    ARRAY_EACH (part, scratch->parts) {
        double share = logged ? 1 / (double)scratch->parts.count : part->weight;
        ARRAY_PUSH(*mix, (Entry){part->action, share, share});
    }
}

double policy_mix_share(const Entries *mix, int action) {
    ARRAY_EACH (entry, *mix)
        if (entry->target == action)
            return entry->low;
    return 0;
}

bool policy_mix_rebalance(Entries *mix, int action, double probability, const Parts *available) {
    double others = 0;
    ARRAY_EACH (entry, *mix) {
        if (entry->target == action)
            entry->low = entry->high = 0;
        others += entry->low;
    }
    if (others == 0)
        ARRAY_EACH (part, *available)
            if (part->action != action) {
                ARRAY_PUSH(*mix, (Entry){part->action, 1, 1});
                others++;
            }
    if (others == 0 && probability < 1)
        return false;
    ARRAY_EACH (entry, *mix)
        entry->low = entry->high = entry->low > 0 ? entry->low / others * (1 - probability) : 0;
    ARRAY_PUSH(*mix, (Entry){action, probability, probability});
    entries_merge(mix);
    return true;
}

bool policy_mix_equal(const Entries *a, const Entries *b) {
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (a->items[i].target != b->items[i].target || a->items[i].low != b->items[i].low)
            return false;
    return a->count == b->count;
}
