#include "safemap/tui/views/view_list.h"

/* Every view, in the order of the tabs and of their pages. The first is the home view. */
#define EACH_VIEW(VIEW)                                                                            \
    VIEW(HEATMAP_VIEW)                                                                             \
    VIEW(POLICY_VIEW)                                                                              \
    VIEW(EDITS_VIEW)                                                                               \
    VIEW(ROWS_VIEW)                                                                                \
    VIEW(PROBLEMS_VIEW)                                                                            \
    VIEW(SAMPLES_VIEW)                                                                             \
    VIEW(DRIFT_VIEW)                                                                               \
    VIEW(SWEEP_VIEW)                                                                               \
    VIEW(TRIALS_VIEW)                                                                              \
    VIEW(STEPS_VIEW)                                                                               \
    VIEW(MAP_VIEW)                                                                                 \
    VIEW(SETUP_VIEW)

#define DECLARE(view) extern const View view;
#define POINT_TO(view) &(view),

EACH_VIEW(DECLARE)

const View *const VIEWS[] = {EACH_VIEW(POINT_TO) NULL};
