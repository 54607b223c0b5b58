#include "safemap/logs/stretches.h"

/* Going back from the end, so many stretches have one length, and the next are twice as long, up to
   a share of the file. */
enum { STRETCHES_OF_A_LENGTH = 4, FEWEST_STRETCHES_A_FILE = 32, LEAST_MARKS_FOLDED = 4096 };

/* In a file of so many lines, those near this one are known only to a multiple of the result. */
static long grain_at(const Stretches *stretches, long line, long lines) {
    long grain = stretches->shortest, most = (lines - line) / STRETCHES_OF_A_LENGTH;
    if (most < grain)
        return 1;
    while (2 * grain <= MIN(most, lines / FEWEST_STRETCHES_A_FILE))
        grain *= 2;
    return grain;
}

long stretches_cut(const Stretches *stretches, long line, long lines) {
    if (!stretches->list.count)
        return line;
    for (long grain; line % (grain = grain_at(stretches, line, lines));)
        line -= line % grain;
    return line;
}

/* The file is known to have at least so many lines. */
static long lines_reached(const Stretches *stretches) {
    return stretches->end - stretches->shortest;
}

/* Whether a cut may yet fall inside it, so that its marks must be kept apart. */
static bool is_recent(const Stretches *stretches, const Stretch *stretch) {
    long last_line = stretch->first_line + stretches->shortest - 1;
    return stretches->shortest > 1 &&
           lines_reached(stretches) - last_line < STRETCHES_OF_A_LENGTH * stretches->shortest;
}

/* Leaves one mark for each event. `places` may hold anything, as each entry is checked. */
static void fold(Stretch *stretch, Ints *places) {
    Mark *marks = stretch->marks.items;
    size_t kept = 0;
    ARRAY_EACH (mark, stretch->marks) {
        while (places->count <= mark->position)
            ARRAY_PUSH(*places, 0);
        size_t place = (size_t)places->items[mark->position];
        if (place < kept && marks[place].position == mark->position) {
            /* A tally refuses more than MAX_COUNT, so a sum that wraps is never used. */
            (void)__builtin_add_overflow(marks[place].samples, mark->samples,
                                         &marks[place].samples);
        } else {
            places->items[mark->position] = (int)kept;
            marks[kept++] = (Mark){mark->position, 0, mark->samples};
        }
    }
    stretch->marks.count = stretch->folded = kept;
}

static void fold_if_grown(Stretch *stretch, Ints *scratch) {
    if (stretch->marks.count >= 2 * stretch->folded + LEAST_MARKS_FOLDED)
        fold(stretch, scratch);
}

static void join(Stretch *stretch, Stretch *next) {
    ARRAY_EACH (mark, next->marks)
        ARRAY_PUSH(stretch->marks, *mark);
    ARRAY_FREE(next->marks);
}

/* No cut of the file's second half can fall before this line, however long it grows. */
static long earliest_cut(const Stretches *stretches) {
    long lines = lines_reached(stretches);
    return lines / 2 - lines / FEWEST_STRETCHES_A_FILE - stretches->shortest;
}

static bool is_forgotten(const Stretches *stretches, long line) {
    return !stretches->keeps_start && line < earliest_cut(stretches);
}

/* Joins the stretches between which no cut can fall any more. */
static void coarsen(Stretches *stretches, Ints *scratch) {
    long lines = lines_reached(stretches);
    Stretch *list = stretches->list.items;
    size_t kept = 1;
    for (size_t at = 1; at < stretches->list.count; at++) {
        long line = list[at].first_line;
        if (is_forgotten(stretches, line))
            ARRAY_FREE(list[at].marks);
        if (line < earliest_cut(stretches) || line % grain_at(stretches, line, lines))
            join(&list[kept - 1], &list[at]);
        else
            list[kept++] = list[at];
    }
    stretches->list.count = kept;
    if (is_forgotten(stretches, 0))
        ARRAY_FREE(list->marks);
    ARRAY_EACH (stretch, stretches->list)
        if (!is_recent(stretches, stretch))
            fold_if_grown(stretch, scratch);
}

static void lengthen(Stretches *stretches, Ints *scratch) {
    ARRAY_PUSH(stretches->list, (Stretch){.first_line = stretches->end});
    stretches->end += stretches->shortest;
    coarsen(stretches, scratch);
}

void stretches_add(Stretches *stretches, size_t position, int64_t samples, long line,
                   Ints *scratch) {
    while (line >= stretches->end)
        lengthen(stretches, scratch);
    if (is_forgotten(stretches, line))
        return;
    Stretch *stretch = &ARRAY_LAST(stretches->list);
    if (line < stretch->first_line)
        for (stretch = stretches->list.items; stretch[1].first_line <= line;)
            stretch++;
    bool recent = is_recent(stretches, stretch);
    ARRAY_PUSH(
        stretch->marks,
        (Mark){(uint32_t)position, recent ? (uint32_t)(line - stretch->first_line) : 0, samples});
    if (!recent)
        fold_if_grown(stretch, scratch);
}

void stretches_visit(const Stretches *stretches, long first, long end, MarkHandler handler,
                     void *context) {
    ARRAY_EACH (stretch, stretches->list) {
        long stretch_end =
            stretch == &ARRAY_LAST(stretches->list) ? stretches->end : stretch[1].first_line;
        if (stretch_end <= first || stretch->first_line >= end)
            continue;
        ARRAY_EACH (mark, stretch->marks) {
            long line = stretch->first_line + mark->offset;
            if (line >= first && line < end)
                handler(context, mark);
        }
    }
}

void stretches_copy(Stretches *copy, const Stretches *stretches) {
    *copy = *stretches;
    ARRAY_COPY(copy->list, stretches->list);
    for (size_t at = 0; at < copy->list.count; at++)
        ARRAY_COPY(copy->list.items[at].marks, stretches->list.items[at].marks);
}

void stretches_free(Stretches *stretches) {
    ARRAY_EACH (stretch, stretches->list)
        ARRAY_FREE(stretch->marks);
    ARRAY_FREE(stretches->list);
    stretches->end = 0;
}
