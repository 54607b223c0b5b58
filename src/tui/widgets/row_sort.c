#include "safemap/tui/widgets/row_sort.h"

enum { STATES_BETWEEN_LOOKS = 2048 };

void row_sort_start(RowSort *job, Sort sort, const Risks *risks) {
    job->sort = sort;
    job->stage = sort == SORT_MODEL ? ROWS_PLACING : ROWS_LISTING;
    job->count = risks->living;
    job->done = 0;
    job->step = risks->known_from;
    job->width = 1;
    size_t count = (size_t)job->count;
    ARRAY_RESERVE(job->ranked, count);
    ARRAY_RESERVE(job->spare, count);
    ARRAY_RESERVE(job->order, count);
    ARRAY_RESERVE(job->rows, count);
    job->order.count = job->rows.count = count;
}

static void list_states(RowSort *job, int end) {
    for (int slot = job->done; slot < end; slot++)
        job->ranked.items[slot] = (RankedItem){0, (uint32_t)slot};
}

/* A state is ranked by its highest risk. The horizon may have been shortened meanwhile. */
static void score_states(RowSort *job, const Risks *risks, int end) {
    if (job->step >= risks->horizon)
        return;
    const double *column = risks_column(risks, job->step);
    for (int slot = job->done; slot < end; slot++)
        job->ranked.items[slot].value = MAX(job->ranked.items[slot].value, column[slot]);
}

static bool precedes(const RowSort *job, const Model *model, RankedItem one, RankedItem other) {
    if (job->sort == SORT_RISK)
        return ranked_precedes(one, other);
    return string_natural_order(model_slot_name(model, (int)one.item),
                                model_slot_name(model, (int)other.item)) < 0;
}

static void merge_runs(RowSort *job, const Model *model, int end) {
    const RankedItem *ranked = job->ranked.items;
    for (int out = job->done; out < end; out++) {
        int first = out & -(2 * job->width), middle = MIN(first + job->width, job->count),
            last = MIN(middle + job->width, job->count);
        if (out == first) {
            job->left = first;
            job->right = middle;
        }
        bool takes_right =
            job->left == middle ||
            (job->right < last && precedes(job, model, ranked[job->right], ranked[job->left]));
        job->spare.items[out] = ranked[takes_right ? job->right++ : job->left++];
    }
}

static void place_rows(RowSort *job, int end) {
    for (int row = job->done; row < end; row++) {
        int slot = job->sort == SORT_MODEL ? row : (int)job->ranked.items[row].item;
        job->order.items[row] = slot;
        job->rows.items[slot] = row;
    }
}

static RowSortStage end_pass(RowSort *job, const Risks *risks) {
    if (job->stage == ROWS_LISTING)
        return job->sort == SORT_RISK ? ROWS_SCORING : ROWS_MERGING;
    if (job->stage == ROWS_SCORING)
        return ++job->step < risks->horizon ? ROWS_SCORING : ROWS_MERGING;
    if (job->stage == ROWS_PLACING)
        return ROWS_IDLE;
    __typeof__(job->ranked) merged = job->spare;
    job->spare = job->ranked;
    job->ranked = merged;
    job->width *= 2;
    return job->width < job->count ? ROWS_MERGING : ROWS_PLACING;
}

bool row_sort_run(RowSort *job, const Model *model, const Risks *risks, Deadline deadline) {
    while (job->stage != ROWS_IDLE) {
        int end = MIN(job->done + STATES_BETWEEN_LOOKS, job->count);
        if (job->stage == ROWS_LISTING)
            list_states(job, end);
        else if (job->stage == ROWS_SCORING)
            score_states(job, risks, end);
        else if (job->stage == ROWS_MERGING)
            merge_runs(job, model, end);
        else
            place_rows(job, end);
        job->done = end % job->count;
        if (!job->done)
            job->stage = end_pass(job, risks);
        if (deadline_passed(deadline))
            break;
    }
    return job->stage == ROWS_IDLE;
}

void row_sort_free(RowSort *job) {
    ARRAY_FREE(job->ranked);
    ARRAY_FREE(job->spare);
    ARRAY_FREE(job->order);
    ARRAY_FREE(job->rows);
}
