#include "safemap/logs/trails.h"

#include "safemap/base/hash.h"
#include "safemap/base/random.h"

#include <math.h>

/* The gaps between sorted exponential draws are exponential too, so no copy need be hashed before
   its turn. */
double trail_rank(const Trail *trail, int64_t copy, double before) {
    Random random = {hash_word(trail->hash + hash_word((uint64_t)copy))};
    return before - log(random_unit(&random)) / (double)(trail->copies - copy);
}

typedef struct {
    double rank;
    const Trail *trail;
} Ranked;

static int order_ranked(const void *a, const void *b) {
    return COMPARE(((const Ranked *)a)->rank, ((const Ranked *)b)->rank);
}

/* Keeps the trails that can still be among the first MAX_ORDERED_SAMPLES. */
static void drop_last_in_line(Trails *trails) {
    ARRAY(Ranked) ranked = {0};
    ARRAY_EACH (trail, trails->list)
        ARRAY_PUSH(ranked, (Ranked){trail_rank(trail, 0, 0), trail});
    ARRAY_SORT(ranked, order_ranked);
    Trails kept = {0};
    for (size_t i = 0;
         i < ranked.count && kept.samples.count + kept.list.count < MAX_ORDERED_SAMPLES; i++) {
        Trail trail = *ranked.items[i].trail;
        for (uint32_t at = 0; at < trail.length; at++)
            ARRAY_PUSH(kept.samples, trails->samples.items[trail.first + at]);
        trail.first = (uint32_t)kept.samples.count - trail.length;
        ARRAY_PUSH(kept.list, trail);
    }
    ARRAY_FREE(ranked);
    ARRAY_FREE(trails->list);
    ARRAY_FREE(trails->samples);
    trails->list = kept.list;
    trails->samples = kept.samples;
}

void trails_begin(Trails *trails, uint64_t hash, int64_t copies, int first_state) {
    if (trails->samples.count + trails->list.count >= 2 * (size_t)MAX_ORDERED_SAMPLES)
        drop_last_in_line(trails);
    trails->open = copies > 0;
    trails->lost = false;
    trails->step = UNKNOWN;
    if (trails->open)
        ARRAY_PUSH(trails->list,
                   (Trail){hash, copies, (uint32_t)trails->samples.count, 0, first_state});
}

static void append(Trails *trails, int sample, int64_t times) {
    Trail *trail = &ARRAY_LAST(trails->list);
    for (; times > 0 && trail->length < MAX_ORDERED_SAMPLES; times--, trail->length++)
        LARGE_PUSH(trails->samples, sample);
}

void trails_add(Trails *trails, Event event, size_t position, int64_t samples) {
    if (!trails->open)
        return;
    if (event.next < 0) {
        trails->lost |= event.next != NO_SAMPLE_EPISODE_END;
        return;
    }
    int64_t times = samples / ARRAY_LAST(trails->list).copies;
    if (!times)
        return;
    bool numbered = event.step != UNKNOWN && event.step < MAX_HORIZON;
    if (numbered ? trails->step != UNKNOWN && event.step != trails->step : trails->lost)
        append(trails, TRAIL_GAP, 1);
    append(trails, (int)position, times);
    trails->lost = false;
    trails->step = numbered ? (int)MIN(event.step + times, MAX_HORIZON) : UNKNOWN;
}

void trails_end(Trails *trails) {
    trails->open = false;
}

void trails_blame(Trails *trails, OrderFault fault, int file, long line) {
    if (trails->fault)
        return;
    trails->fault = fault;
    trails->fault_file = file;
    trails->fault_line = line;
}

void trails_note_break(Trails *trails, int state, int file, long line) {
    while ((int)trails->breaks.count <= state)
        ARRAY_PUSH(trails->breaks, (Breaks){0});
    if (!trails->breaks.items[state].count++)
        trails->breaks.items[state] = (Breaks){1, file, line};
}

void trails_copy(Trails *copy, const Trails *trails) {
    *copy = (Trails){.allowed_breaks = trails->allowed_breaks};
    ARRAY_COPY(copy->breaks, trails->breaks);
    trails_blame(copy, trails->fault, trails->fault_file, trails->fault_line);
    ARRAY_COPY(copy->list, trails->list);
    ARRAY_COPY(copy->samples, trails->samples);
}

void trails_free(Trails *trails) {
    ARRAY_FREE(trails->list);
    ARRAY_FREE(trails->samples);
    ARRAY_FREE(trails->breaks);
    *trails = (Trails){0};
}
