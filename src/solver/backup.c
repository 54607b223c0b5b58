#include "safemap/solver/backup.h"

#include <assert.h>
#include <math.h>

/* u for a set that holds `low` of the row's weight, and `high` of its upper limits. */
static double limit_of(const Problem *problem, const SparseRow *row, double low, double high) {
    if (!row)
        return 1;
    if (row->interval)
        return fmin(high, 1 - (row->total - low));
    return sampling_limit(&problem->sampling, low / row->total, row->total);
}

static int order_entries(const void *a, const void *b) {
    const BackupEntry *left = a, *right = b;
    if (left->value != right->value)
        return COMPARE(right->value, left->value);
    if (left->leads != right->leads)
        return COMPARE(right->leads, left->leads);
    return left->state != right->state ? COMPARE(left->state, right->state)
                                       : COMPARE(left->part, right->part);
}

static int order_safest_first(const void *a, const void *b) {
    const BackupEntry *left = a, *right = b;
    return left->value != right->value ? COMPARE(left->value, right->value) : order_entries(a, b);
}

static void gather_entries(Backup *backup, const Problem *problem, const double *next) {
    const Model *model = problem->model;
    backup->entries.count = 0;
    for (int part = 0; part < (int)backup->parts.count; part++) {
        const SparseRow *row = backup->parts.items[part].row;
        for (int i = 0; row && i < row->length; i++) {
            Entry entry = row_entry(problem->rows, row, i);
            int slot = model->slots[entry.target];
            ARRAY_PUSH(backup->entries,
                       (BackupEntry){entry.target, part, slot == problem_worst_slot(problem),
                                     next[slot], entry.low, entry.high});
        }
    }
    ARRAY_SORT(backup->entries, backup->best_case ? order_safest_first : order_entries);
}

/* The state that takes the mass that was not seen. */
static int leading_state(const Backup *backup, const Model *model) {
    if (backup->entries.count && backup->entries.items[0].leads)
        return backup->entries.items[0].state;
    if (!backup->best_case)
        return model->unsafe.items[0];
    return model->goal.count ? model->goal.items[0] : ALL_GOALS;
}

/* Returns Σ π·u for the empty set. */
static double start_sums(Backup *backup, const Problem *problem) {
    double level = 0;
    backup->sums.count = 0;
    backup->unknown = 0;
    ARRAY_EACH (part, backup->parts) {
        const SparseRow *row = part->row;
        double limit = limit_of(problem, row, 0, 0);
        ARRAY_PUSH(backup->sums, (PartSums){.limit = limit});
        level += part->weight * limit;
        backup->unknown += row ? 0 : part->weight;
    }
    backup->margin = fmax(0, level - backup->unknown);
    return level;
}

void backup_evaluate(Backup *backup, const Problem *problem, const double *next) {
    assert(backup->parts.count > 0);
    bool best = backup->best_case = problem->settings.best_case;
    gather_entries(backup, problem, next);
    double level = problem->settings.delta + start_sums(backup, problem), placed = fmin(1, level);
    backup->successors.count = 0;
    ARRAY_PUSH(backup->successors, (Successor){leading_state(backup, problem->model), !best,
                                               case_value(best, 1), 0, placed});
    for (size_t i = 0; i < backup->entries.count; i++) {
        const BackupEntry *entry = &backup->entries.items[i];
        const Part *part = &backup->parts.items[entry->part];
        PartSums *sums = &backup->sums.items[entry->part];
        sums->low += entry->low;
        sums->high += entry->high;
        double limit = limit_of(problem, part->row, sums->low, sums->high);
        level += part->weight * (limit - sums->limit);
        sums->limit = limit;

        if (ARRAY_LAST(backup->successors).state != entry->state)
            ARRAY_PUSH(backup->successors,
                       (Successor){entry->state, model_is_unsafe(problem->model, entry->state),
                                   entry->value, 0, 0});
        Successor *successor = &ARRAY_LAST(backup->successors);
        double reached = i + 1 == backup->entries.count ? 1 : CLAMP(level, placed, 1);
        successor->worst += reached - placed;
        successor->seen += part->weight * row_central_mass(part->row, entry->low, entry->high);
        placed = reached;
    }
    /* This is 0, unless rounding left the weights of actions without data short. */
    backup->risk = best ? 0 : 1 - placed;
    ARRAY_EACH (successor, backup->successors)
        backup->risk += successor->worst * successor->value;
    backup->risk = fmin(backup->risk, 1);
}

static double try_part(Backup *backup, const Problem *problem, const double *next, Part part) {
    backup->parts.count = 0;
    ARRAY_PUSH(backup->parts, part);
    backup_evaluate(backup, problem, next);
    return backup->risk;
}

double backup_try(Backup *backup, const Problem *problem, const Risks *risks, Cell cell,
                  Part part) {
    assert(cell.step < risks->horizon);
    return try_part(backup, problem, risks_backed_column(risks, cell.step + 1), part);
}

void backup_pick(Backup *backup, const Problem *problem, const double *next, Cell cell) {
    Parts alternatives = backup->parts;
    backup->parts = backup->alternatives;
    backup->alternatives = alternatives;
    Part best = {NO_ACTION, 1, NULL};
    const double tie = 1 - 1e-14; /* rounding must not break one */
    bool safest = problem_policy_at(problem, cell) == POLICY_SAFEST;
    double record = safest ? INFINITY : -1;
    ARRAY_EACH (part, backup->alternatives) {
        double risk = try_part(backup, problem, next, *part);
        if (safest ? risk < record * tie : risk * tie > record) {
            record = risk;
            best = *part;
        }
    }
    backup->parts.count = 0;
    ARRAY_PUSH(backup->parts, best);
}

void backup_choose(Backup *backup, const Problem *problem, const Risks *risks, Cell cell) {
    Pick pick = problem_parts(problem, cell, &backup->parts);
    if (pick == PICK_NONE || backup->parts.count == 1)
        return;
    if (problem->settings.unbounded) {
        backup->parts.items[0] = backup->parts.items[risks->picks[cell.slot]];
        backup->parts.count = 1;
    } else {
        backup_pick(backup, problem, risks_backed_column(risks, cell.step + 1), cell);
    }
}

void backup_run(Backup *backup, const Problem *problem, const Risks *risks, Cell cell) {
    backup_choose(backup, problem, risks, cell);
    backup_evaluate(backup, problem, risks_backed_column(risks, cell.step + 1));
}

static Entry entry_of(const Problem *problem, const SparseRow *row, int target) {
    if (target >= 0)
        return row_find(problem->rows, row, target);
    Entry total = {target, 0, 0};
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(problem->rows, row, i);
        if (state_class(problem->model, entry.target) == target) {
            total.low += entry.low;
            total.high += entry.high;
        }
    }
    return total;
}

Successor backup_class_total(const Backup *backup, const Model *model, int class) {
    Successor total = {class, class == ALL_UNSAFE, 0, 0, 0};
    ARRAY_EACH (successor, backup->successors)
        if (state_class(model, successor->state) == class) {
            total.seen += successor->seen;
            total.worst += successor->worst;
            total.value += successor->worst * successor->value;
        }
    total.value = total.worst > 0 ? total.value / total.worst : 0;
    return total;
}

Entry backup_interval(const Backup *backup, const Problem *problem, int target) {
    double most = problem->settings.delta, most_elsewhere = most;
    ARRAY_EACH (part, backup->parts) {
        const SparseRow *row = part->row;
        Entry own = {0}, others = {0};
        if (row) {
            own = entry_of(problem, row, target);
            others.low = row->total - own.low;
            others.high = row->total + row->slack - own.high;
        }
        most += part->weight * limit_of(problem, part->row, own.low, own.high);
        most_elsewhere += part->weight * limit_of(problem, part->row, others.low, others.high);
    }
    return (Entry){target, fmax(0, 1 - most_elsewhere), fmin(1, most)};
}

void backup_free(Backup *backup) {
    ARRAY_FREE(backup->parts);
    ARRAY_FREE(backup->successors);
    ARRAY_FREE(backup->entries);
    ARRAY_FREE(backup->sums);
    ARRAY_FREE(backup->alternatives);
}
