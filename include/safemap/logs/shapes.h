/* What a shape of log must say and do. settings/shapes.def lists them, and each has a file in
   src/logs/shapes. */
#ifndef SAFEMAP_LOGS_SHAPES_H
#define SAFEMAP_LOGS_SHAPES_H

#include "safemap/logs/role_search.h"
#include "safemap/logs/split_episodes.h"

/* What a shape has at hand for one file's rows. */
typedef struct {
    RowDecoder decoder;
    EpisodeCollector collector;
    bool collects;       /* its rows go to the collector, and are counted when all have come */
    Event event;         /* of the latest row, as far as it was decoded */
    RecordBuilder parts; /* for a field that holds several states */
    Ints states;
    StoredRecords kept; /* for a shape that needs all its lines at once */
} Intake;

#define KEY(id) (UINT64_C(1) << SETTING_##id)
#define ROLE(id) (1U << ROLE_##id)

_Static_assert(SETTINGS <= 64, "a set of keys has a bit for each");

typedef struct {
    unsigned roles;     /* that it reads, */
    uint64_t keys;      /* and the keys of a recipe that apply to it, beyond those of any file */
    const char *step;   /* what a step is, after "a step is" */
    bool numbers_steps; /* from each episode's start, without a time column */
    bool has_short_rows;
    bool reads_own_header; /* all of its lines come to it untested */
    bool (*find_columns)(RoleSearch *search);
    /* A bad row shows in the decoder. */
    void (*take_row)(Intake *intake, const TestedRow *row);
    /* The rest may be NULL. A row whose fields cannot be told apart: */
    void (*take_broken_row)(Intake *intake, const Record *record);
    /* These add samples to a sink, and leave the rows as they are, so that more may come. */
    bool (*count_kept)(const Intake *intake, const LogSink *sink, Error *error);
    bool (*count_episodes)(const Episodes *episodes, const LogSink *sink, SplitEpisodes *splits,
                           Error *error);
} ShapeClass;

const ShapeClass *shape_class(Shape shape);

/* For shapes with a whole episode in a row: adds the samples of the states in `intake->states`.
   With `by_cell`, each state is a row of the accounts. */
void shape_count_sequence(Intake *intake, const TestedRow *row, bool by_cell);
/* What parts the states of the paths in a column: a text, "" for lists, or NULL if nothing does. */
const char *shape_path_separator(const Layout *layout, int column);

#endif
