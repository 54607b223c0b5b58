#include "safemap/analysis/findings.h"

#include "safemap/solver/kl.h"

#include <math.h>

static double upper_limit(double share, double samples, double budget) {
    return isinf(samples) ? fmin(share, 1) : kl_upper(share, budget / samples);
}

static void consider(const RowComparison *comparison, Finding *best, int target, Entry own,
                     Entry other, double budget) {
    double own_count = comparison->own.samples, other_count = comparison->other.samples;
    bool above = own.low > other.high;
    double apparent = above ? own.low - other.high : other.low - own.low;
    if (apparent <= best->excess)
        return;
    double excess = above ? 1 - upper_limit(1 - own.low, own_count, budget) -
                                upper_limit(other.high, other_count, budget)
                          : 1 - upper_limit(1 - other.low, other_count, budget) -
                                upper_limit(own.low, own_count, budget);
    if (excess > best->excess)
        *best = (Finding){.part = best->part,
                          .cell = best->cell,
                          .action = best->action,
                          .target = target,
                          .share = own.low,
                          .other = above ? other.high : other.low,
                          .excess = excess};
}

static int order_findings(const void *a, const void *b) {
    return COMPARE(((const Finding *)b)->excess, ((const Finding *)a)->excess);
}

/* Tries each successor, and the set of all that the one side has more of. */
void row_comparison_run(const RowComparison *comparison, const Assignment *row, int part,
                        Findings *findings) {
    const Entries *own = &comparison->own.entries, *other = &comparison->other.entries;
    Entry own_set = {0}, other_set = {0};
    Finding finding = {
        .part = part,
        .cell = {row->steps.last == STEP_FOREVER ? UNKNOWN : row->steps.first, row->slot},
        .action = row->action,
        .excess = 1e-9};
    for (size_t i = 0, j = 0; i < own->count || j < other->count;) {
        int target = MIN(i < own->count ? own->items[i].target : INT_MAX,
                         j < other->count ? other->items[j].target : INT_MAX);
        Entry here =
            i < own->count && own->items[i].target == target ? own->items[i++] : (Entry){0};
        Entry there =
            j < other->count && other->items[j].target == target ? other->items[j++] : (Entry){0};
        consider(comparison, &finding, target, here, there, comparison->single_budget);
        if (here.low > there.high) {
            own_set.low += here.low;
            other_set.high += there.high;
        }
    }
    consider(comparison, &finding, SEVERAL_STATES, own_set, other_set, comparison->set_budget);
    if (finding.excess > 1e-9)
        findings_add(findings, finding);
}

void findings_add(Findings *findings, Finding finding) {
    if (findings->count == MOST_FINDINGS && finding.excess <= ARRAY_LAST(*findings).excess)
        return;
    findings->count = MIN(findings->count, MOST_FINDINGS - 1);
    ARRAY_PUSH(*findings, finding);
    ARRAY_SORT(*findings, order_findings);
}

static bool share_a_row(const Finding *a, const Finding *b) {
    return a->cell.step == b->cell.step && a->cell.slot == b->cell.slot && a->action == b->action;
}

void findings_add_if_greatest_of_row(Findings *findings, Finding finding) {
    size_t kept = 0;
    ARRAY_EACH (other, *findings)
        if (share_a_row(other, &finding) && other->excess >= finding.excess)
            return;
    ARRAY_EACH (other, *findings)
        if (!share_a_row(other, &finding))
            findings->items[kept++] = *other;
    findings->count = kept;
    findings_add(findings, finding);
}

/* A row's limits are 4 for each successor and 2 for each set, so 6/16 of β is spent. */
RowComparison row_comparison_begin(const Model *model, double rows, double beta) {
    double states = names_count(&model->states), shared = log(16 * fmax(rows, 1)) - log(beta);
    return (RowComparison){.single_budget = shared + log(states),
                           .set_budget = shared + states * M_LN2};
}

bool row_comparison_could_differ(const RowComparison *comparison, double samples, double others) {
    double budget = comparison->single_budget;
    return samples > 0 && others > 0 && samples + others > budget &&
           exp(-budget / samples) + exp(-budget / others) > 1;
}

void row_comparison_end(RowComparison *comparison) {
    ARRAY_FREE(comparison->own.entries);
    ARRAY_FREE(comparison->other.entries);
}

void side_take_counts(Side *side, const Counts *counts, int row_number) {
    const SparseRow *row = &counts->rules.store.rows.items[row_number];
    side->samples = row->total;
    row_central_law(&counts->rules.store, row, &side->entries);
}

/* A negative id stands for no name, and stays. */
static bool carry_over(int *id, const Names *from, const Names *to) {
    return *id < 0 || (*id = names_find(to, names_at(from, *id))) != NO_NAME;
}

bool findings_translate(Findings *findings, const Model *from, const Model *to) {
    ARRAY_EACH (finding, *findings) {
        int slot = model_find_slot(to, model_slot_name(from, finding->cell.slot));
        if (slot == NO_NAME || !carry_over(&finding->action, &from->actions, &to->actions) ||
            !carry_over(&finding->target, &from->states, &to->states))
            return false;
        if (finding->of_memory &&
            (!carry_over(&finding->previous_state, &from->states, &to->states) ||
             !carry_over(&finding->previous_action, &from->actions, &to->actions)))
            return false;
        finding->cell.slot = slot;
    }
    return true;
}
