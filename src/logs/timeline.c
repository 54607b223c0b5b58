#include "safemap/logs/timeline.h"

#include "safemap/base/large_arrays.h"

/* The next copy of a trail. */
typedef struct {
    double rank;
    int64_t copy;
    const Trail *trail;
} Turn;

typedef ARRAY(Turn) TurnHeap;

static void sift_down(TurnHeap *heap, size_t at) {
    Turn *turns = heap->items;
    for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
        child += child + 1 < heap->count && turns[child + 1].rank < turns[child].rank;
        if (turns[at].rank <= turns[child].rank)
            return;
        Turn kept = turns[at];
        turns[at] = turns[child];
        turns[child] = kept;
    }
}

static const Trail *take_turn(TurnHeap *heap) {
    Turn *first = heap->items;
    const Trail *trail = first->trail;
    if (++first->copy < trail->copies)
        first->rank = trail_rank(trail, first->copy, first->rank);
    else
        *first = heap->items[--heap->count];
    sift_down(heap, 0);
    return trail;
}

static int slot_of(const Model *model, Translation ids, int state) {
    state = translate(ids.states, state);
    return state < 0 ? UNKNOWN : model->slots[state];
}

/* The tally's events; then a gap; then an opening for UNKNOWN and for each slot. */
static void list_hops(Timeline *timeline, const Tally *tally, const Model *model, Translation ids) {
    int living = model_living_count(model);
    const Hop gap = {UNKNOWN, HOP_GAP, NO_ACTION, UNKNOWN};
    for (size_t at = 0; at < tally->amounts.count; at++) {
        Event event = tally_event(tally, at);
        Hop hop = {event.step, slot_of(model, ids, event.state),
                   event.action < 0 ? NO_ACTION : translate(ids.actions, event.action),
                   slot_of(model, ids, event.next)};
        bool used = hop.slot >= 0 && hop.slot < living && hop.next >= 0;
        ARRAY_PUSH(timeline->hops, used ? hop : gap);
    }
    ARRAY_PUSH(timeline->hops, gap);
    for (int slot = UNKNOWN; slot < living + 2; slot++)
        ARRAY_PUSH(timeline->hops, (Hop){UNKNOWN, HOP_OPENS, NO_ACTION, slot});
}

static void judge_breaks(Trails *trails, const Model *model, Translation ids) {
    int64_t count = 0;
    const Breaks *first = NULL;
    ARRAY_EACH (breaks, trails->breaks) {
        if (!breaks->count ||
            !model_is_living(model, translate(ids.states, (int)(breaks - trails->breaks.items))))
            continue;
        count += breaks->count;
        first = first && first->line < breaks->line ? first : breaks;
    }
    if (first && count > trails->allowed_breaks)
        trails_blame(trails, ORDER_UNCHAINED, first->file, first->line);
}

void timeline_build(Timeline *timeline, Trails *trails, const Tally *tally, const Model *model,
                    Translation ids) {
    *timeline = (Timeline){0};
    judge_breaks(trails, model, ids);
    if (!trails->list.count || trails->fault)
        return;
    list_hops(timeline, tally, model, ids);
    int gap = (int)tally->amounts.count, opening = gap + 2;
    LARGE_RESERVE(timeline->line,
                  MIN(trails->list.count + trails->samples.count, MAX_ORDERED_SAMPLES));
    TurnHeap heap = {0};
    ARRAY_EACH (trail, trails->list)
        ARRAY_PUSH(heap, (Turn){trail_rank(trail, 0, 0), 0, trail});
    for (size_t at = heap.count / 2; at-- > 0;)
        sift_down(&heap, at);
    while (heap.count && timeline->line.count < MAX_ORDERED_SAMPLES) {
        const Trail *trail = take_turn(&heap);
        timeline->episodes++;
        ARRAY_PUSH(timeline->line, opening + slot_of(model, ids, trail->first_state));
        for (uint32_t at = 0; at < trail->length && timeline->line.count < MAX_ORDERED_SAMPLES;
             at++) {
            int sample = trails->samples.items[trail->first + at];
            ARRAY_PUSH(timeline->line, sample == TRAIL_GAP ? gap : sample);
            timeline->samples += timeline->hops.items[ARRAY_LAST(timeline->line)].slot >= 0;
        }
    }
    timeline->cut = timeline->line.count == MAX_ORDERED_SAMPLES;
    ARRAY_FREE(heap);
}

/* The rows that a hop is a sample of, or -1. */
typedef struct {
    int rows[2];
} Homes;

static Homes homes_of(Hop hop, const Counts *counts, int living) {
    Homes homes = {{-1, -1}};
    if (hop.slot == HOP_OPENS && hop.next >= 0 && hop.next < living)
        homes.rows[0] = counts_opening_row(counts);
    if (hop.slot < 0 || (counts->by_step && (hop.step < 0 || hop.step >= MAX_HORIZON)))
        return homes;
    Choices choices = schedule_at(&counts->schedule, counts->by_step ? hop.step : 0, hop.slot);
    const Choice *all = choices_find(choices, NO_ACTION), *own = choices_find(choices, hop.action);
    homes.rows[0] = all ? all->row : -1;
    homes.rows[1] = own && own->row != homes.rows[0] ? own->row : -1;
    return homes;
}

void timeline_index(const Timeline *timeline, Counts *counts, const Model *model) {
    if (!timeline->samples || !counts->built)
        return;
    Homes *homes = NEW(Homes, timeline->hops.count);
    for (size_t hop = 0; hop < timeline->hops.count; hop++)
        homes[hop] = homes_of(timeline->hops.items[hop], counts, model_living_count(model));
    int rows = counts_opening_row(counts) + 1, *starts = NEW(int, (size_t)rows + 2);
    ARRAY_EACH (hop, timeline->line)
        for (const int *row = homes[*hop].rows; row < homes[*hop].rows + 2; row++)
            starts[*row + 2] += *row >= 0;
    for (int row = 0; row < rows; row++)
        starts[row + 2] += starts[row + 1];
    int *positions = LARGE_NEW(int, starts[rows + 1]);
    ARRAY_EACH (hop, timeline->line)
        for (const int *row = homes[*hop].rows; row < homes[*hop].rows + 2; row++)
            if (*row >= 0)
                positions[starts[*row + 1]++] = (int)(hop - timeline->line.items);
    counts->order = (SampleOrder){timeline, starts, positions, ORDER_KNOWN};
    free(homes);
}

void timeline_free(Timeline *timeline) {
    ARRAY_FREE(timeline->hops);
    ARRAY_FREE(timeline->line);
    *timeline = (Timeline){0};
}
