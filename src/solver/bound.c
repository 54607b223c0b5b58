#include "safemap/solver/bound.h"

#include <assert.h>

#define BOUND_CLASS(constant, name, class) &(class),
static const BoundClass *const CLASSES[BOUNDS] = {EACH_BOUND(BOUND_CLASS)};

const BoundClass *bound_class(Bound bound) {
    assert(bound < BOUNDS);
    const BoundClass *class = CLASSES[bound];
    assert(class->budget && class->limit && class->claim);
    return class;
}
