#include "safemap/analysis/question_hash.h"

#include "safemap/base/hash.h"

#include <math.h>

static uint64_t join(uint64_t hash, int64_t word) {
    return hash_word(hash_word(hash + 1) + (uint64_t)word);
}

/* Saving may change the last digits. */
static uint64_t join_entry(uint64_t hash, Entry entry) {
    return join(join(hash, entry.target), llround(entry.low * 1e9));
}

static uint64_t hash_cell(const Problem *problem, Cell cell) {
    int policy = problem_policy_at(problem, cell);
    if (policy < 0)
        return join(0, policy);
    const SparseRows *store = &problem->policy->store;
    uint64_t hash = 0;
    for (int i = 0; i < store->rows.items[policy].length; i++)
        hash = join_entry(hash, row_entry(store, &store->rows.items[policy], i));
    return hash;
}

static uint64_t join_policy(uint64_t hash, const Problem *problem) {
    for (int slot = 0; slot < model_living_count(problem->model); slot++) {
        uint64_t before = 0;
        for (Cell cell = {0, slot}; cell.step < problem->settings.horizon; cell.step++) {
            uint64_t own = hash_cell(problem, cell);
            if (own != before)
                hash = join(join(join(hash, slot), cell.step), (int64_t)own);
            before = own;
            cell.step = MIN(problem_period_end(problem, cell), problem->settings.horizon);
        }
    }
    return hash;
}

/* A sum, so that neither the order of the events nor the pooling of their steps matters. */
static uint64_t hash_samples(const System *system) {
    const Tally *tally = &system->logs.tally;
    uint64_t sum = 0;
    for (size_t at = 0; at < tally->amounts.count; at++) {
        Event event = tally_event(tally, at);
        if (event.next >= 0)
            sum += (uint64_t)tally->amounts.items[at].samples *
                   join(join(join(0, translate(system->ids.states, event.state)),
                             translate(system->ids.actions, event.action)),
                        translate(system->ids.states, event.next));
    }
    return sum;
}

uint64_t question_hash(const System *system, const Problem *problem) {
    static const Setting DECIDING[] = {SETTING_DELTA,    SETTING_BETA,       SETTING_HORIZON,
                                       SETTING_DYNAMICS, SETTING_AT_HORIZON, SETTING_FROM_START};
    const Model *model = problem->model;
    uint64_t hash = join(hash_samples(system), model->start_is_open);
    for (size_t i = 0; i < COUNT_OF(DECIDING); i++) {
        char *value = settings_get(&problem->settings, DECIDING[i]);
        hash = hash_bytes(value, value ? strlen(value) : 0, hash);
        free(value);
    }
    for (int state = 0; state < names_count(&model->states); state++)
        hash = join(hash, model->slots[state]);
    ARRAY_EACH (entry, model->start)
        hash = join_entry(hash, *entry);
    return join_policy(hash, problem);
}
