#include "safemap/solver/phases.h"

enum { KEPT_BYTES = 256 << 20, BLOCKS_BETWEEN_LOOKS = 64 };

Phase *phases_at(Phases *phases, int first_step) {
    while ((int)phases->by_step.count <= first_step)
        ARRAY_PUSH(phases->by_step, (Phase){0});
    return &phases->by_step.items[first_step];
}

void phases_leave(Phases *phases, int first_step) {
    Phase *phase = phases_at(phases, first_step);
    if (phase->bytes)
        return;
    for (int i = 0; i < phase->count; i++)
        phase->bytes += block_bytes(&phase->blocks[i]);
    bool is_alone = !phases->kept_bytes;
    phases->kept_bytes += phase->bytes;
    if (!is_alone && phases->kept_bytes > KEPT_BYTES)
        phases_retire(phases, (Span){first_step, first_step});
}

void phases_retire(Phases *phases, Span steps) {
    for (int step = steps.first; step <= steps.last && step < (int)phases->by_step.count; step++) {
        Phase *phase = &phases->by_step.items[step];
        if (phase->blocks)
            ARRAY_PUSH(phases->retired, *phase);
        phases->kept_bytes -= phase->bytes;
        *phase = (Phase){0};
    }
}

bool phases_free_retired(Phases *phases, Deadline deadline) {
    while (phases->retired.count) {
        Phase *phase = &ARRAY_LAST(phases->retired);
        while (phase->count) {
            block_free(&phase->blocks[--phase->count]);
            if ((phase->count + 1) % BLOCKS_BETWEEN_LOOKS == 0 && deadline_passed(deadline))
                return false;
        }
        free(phase->blocks);
        phases->retired.count--;
    }
    return true;
}

void phases_free(Phases *phases) {
    phases_retire(phases, ALL_STEPS);
    phases_free_retired(phases, NO_DEADLINE);
    ARRAY_FREE(phases->by_step);
    ARRAY_FREE(phases->retired);
}
