#include "safemap/logs/shapes.h"

#include <assert.h>

#define SHAPE(id, name) extern const ShapeClass id##_SHAPE;
#include "safemap/settings/shapes.def"

const ShapeClass *shape_class(Shape shape) {
    static const ShapeClass *const CLASSES[] = {
#define SHAPE(id, name) &id##_SHAPE,
#include "safemap/settings/shapes.def"
    };
    assert(shape < SHAPE_DEFAULT);
    return CLASSES[shape];
}
