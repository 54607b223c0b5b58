#include "safemap/solver/sampling.h"

#include <assert.h>

Sampling sampling_for(const Model *model, const Settings *settings, double factor) {
    assert(factor > 0);
    if (settings->source == FROM_MODEL)
        return (Sampling){&NO_BOUND, {.covers_every_policy = true}, factor, NULL};
    assert(settings->beta > 0 && settings->beta < 1);
    const BoundClass *bound = bound_class(settings->bound);
    return (Sampling){bound, bound->budget(model, settings), factor, NULL};
}
