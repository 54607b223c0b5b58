/* A pinned heatmap, to compare the present one with. */
#ifndef SAFEMAP_TUI_SHARED_COMPARISON_H
#define SAFEMAP_TUI_SHARED_COMPARISON_H

#include "safemap/tui/shared/app.h"

typedef enum { COMPARE_OFF, COMPARE_BESIDE, COMPARE_DIFFERENCE } Comparing;

typedef struct Comparison {
    Comparing mode;
    Risks pinned;
    char *label;
    System *system;  /* held, for the names of its states */
    unsigned serial; /* of the pin */
    /* A large table is copied over several frames, and the mode stays off meanwhile. */
    const Risks *original; /* NULL once it is copied */
    size_t copied;
    unsigned stamp; /* of the original's first step */
} Comparison;

/* The risks must be solved, and nothing pinned. */
void comparison_pin(App *app);
/* The same for other risks of the same cells. Takes over the label. */
void comparison_pin_risks(App *app, const Risks *risks, char *label);
void comparison_drop(App *app);
void comparison_draw_line(App *app, Rect line);
/* Drops a pin whose states are not those of the model. */
void comparison_check(App *app);
/* Carries on the copying. */
void comparison_update(App *app);

#endif
