#include "safemap/words/describe_edits.h"

#include "safemap/base/max_sizes.h"

void edit_list_make(EditList *list, const Question *question) {
    const PolicyEdits *edits = &question->edits;
    const Problem *problem = &question->problem;
    Rules base = policy_edits_base(problem->model);
    edit_list_free(list);
    list->groups = policy_edits_group(edits);
    list->group_count = edits->count;
    for (int maker = edits->count; maker-- > 0;) {
        const Ints *group = &list->groups[maker];
        if (group->count && edits->rules.assignments.items[group->items[0]].row != POLICY_UNEDITED)
            ARRAY_PUSH(list->makers, maker);
    }
    if (list->makers.count)
        schedule_build(&list->base, &base, model_living_count(problem->model),
                       problem->settings.unbounded ? MAX_HORIZON : problem->settings.horizon);
}

void edit_list_free(EditList *list) {
    policy_edits_free_groups(list->groups, list->group_count);
    ARRAY_FREE(list->makers);
    schedule_free(&list->base);
    *list = (EditList){0};
}

/* What some cells do: the range of each action's probability, and the keywords that they follow. */
typedef struct {
    const SparseRows *store;
    int actions;
    Entry *shares; /* of each action, over the mixtures that have it */
    int *uses;     /* how many do */
    int mixtures;
    KeyIndex rows; /* seen so far */
    Text keywords;
} Summary;

static Summary summary_of(const SparseRows *store, const Model *model) {
    int actions = names_count(&model->actions);
    return (Summary){.store = store,
                     .actions = actions,
                     .shares = NEW(Entry, actions),
                     .uses = NEW(int, actions)};
}

static void summary_add(Summary *summary, int number) {
    size_t seen = summary->rows.keys.count;
    if (key_index_add(&summary->rows, (Key){{number}}) < seen)
        return;
    if (number < 0) {
        text_add_item(&summary->keywords, " or ", policy_keyword(number));
        return;
    }
    const SparseRow *row = &summary->store->rows.items[number];
    summary->mixtures++;
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(summary->store, row, i), *share = &summary->shares[entry.target];
        share->low = summary->uses[entry.target]++ ? fmin(share->low, entry.low) : entry.low;
        share->high = fmax(share->high, entry.low);
    }
}

static int likeliest_first(const void *a, const void *b) {
    const Entry *left = a, *right = b;
    return left->high != right->high ? COMPARE(right->high, left->high)
                                     : COMPARE(left->target, right->target);
}

static void add_share(Text *text, const char *action, Entry share) {
    text_addf(text, "%s%s %.3g", text->count ? ", " : "", action, share.low);
    if (share.high - share.low > 5e-4 * share.high)
        text_addf(text, "–%.3g", share.high);
}

/* Frees the summary. */
static char *summary_finish(Summary *summary, const Model *model) {
    Entries taken = {0};
    Text text = {0};
    for (int action = 0; action < summary->actions; action++) {
        Entry share = summary->shares[action];
        if (summary->uses[action])
            ARRAY_PUSH(taken,
                       (Entry){action, summary->uses[action] < summary->mixtures ? 0 : share.low,
                               share.high});
    }
    ARRAY_SORT(taken, likeliest_first);
    ARRAY_EACH (share, taken)
        if (taken.count == 1)
            text_addf(&text, "always %s", names_at(&model->actions, share->target));
        else
            add_share(&text, names_at(&model->actions, share->target), *share);
    if (summary->keywords.count)
        text_add_item(&text, " or ", summary->keywords.items);
    ARRAY_FREE(taken);
    ARRAY_FREE(summary->keywords);
    key_index_free(&summary->rows);
    free(summary->shares);
    free(summary->uses);
    return text_release(&text);
}

static void add_base(Summary *before, const EditList *list, const Problem *problem,
                     const Assignment *edit) {
    int last = MAX(edit->steps.first, MIN(edit->steps.last, problem->settings.horizon - 1)),
        usual = problem_from_logs(problem) ? POLICY_LOGGED : POLICY_UNIFORM;
    for (int step = edit->steps.first; step <= last; step++) {
        Choices rule = schedule_at(&list->base, step, edit->slot);
        summary_add(before, rule.count ? rule.items[0].row : usual);
        step = MIN(schedule_period(&list->base, step, edit->slot).last, last);
    }
}

/* The states and the steps that an edit reaches. */
typedef struct {
    Ints slots;
    Span steps;
    double cells; /* with STEP_FOREVER as a step like any other */
} Extent;

static void extent_add(Extent *extent, const Assignment *edit) {
    if (!extent->slots.count || ARRAY_LAST(extent->slots) != edit->slot)
        ARRAY_PUSH(extent->slots, edit->slot);
    extent->steps.first = MIN(extent->steps.first, edit->steps.first);
    extent->steps.last = MAX(extent->steps.last, edit->steps.last);
    extent->cells += (double)edit->steps.last - edit->steps.first + 1;
}

static char *describe_extent(const Extent *extent, const Model *model) {
    enum { MOST_NAMED = 3 };
    Span steps = extent->steps;
    size_t states = extent->slots.count;
    Text text = {0};
    for (size_t i = 0; states <= MOST_NAMED && i < states; i++)
        text_add_item(&text, ", ", model_slot_name(model, extent->slots.items[i]));
    if (states > MOST_NAMED)
        text_addf(&text, "%s%zu states", states == model->living.count ? "all " : "", states);
    if (steps.last == STEP_FOREVER && steps.first == 0)
        text_add(&text, " at every step");
    else if (steps.last == STEP_FOREVER)
        text_addf(&text, " from t=%d", steps.first);
    else if (steps.first == steps.last)
        text_addf(&text, " at t=%d", steps.first);
    else
        text_addf(&text, " at t=%d..%d", steps.first, steps.last);
    if (extent->cells < (double)states * ((double)steps.last - steps.first + 1))
        text_add(&text, ", in part");
    return text_release(&text);
}

EditLine edit_list_line(const EditList *list, const Question *question, int at) {
    const Model *model = question->problem.model;
    const Rules *edits = &question->edits.rules;
    int maker = list->makers.items[at];
    const Assignment *first = &edits->assignments.items[list->groups[maker].items[0]];
    Summary before = summary_of(&model->policy.store, model),
            after = summary_of(&edits->store, model);
    Extent extent = {.steps = first->steps};
    ARRAY_EACH (position, list->groups[maker]) {
        const Assignment *edit = &edits->assignments.items[*position];
        extent_add(&extent, edit);
        add_base(&before, list, &question->problem, edit);
        summary_add(&after, edit->row);
    }
    EditLine line = {.maker = maker,
                     .first = {first->steps.first, first->slot},
                     .from_file = maker < question->edits.from_file,
                     .where = describe_extent(&extent, model),
                     .before = summary_finish(&before, model),
                     .after = summary_finish(&after, model)};
    ARRAY_FREE(extent.slots);
    return line;
}

void edit_line_free(EditLine *line) {
    free(line->where);
    free(line->before);
    free(line->after);
}
