/* The application's state, and what its parts ask of one another. */
#ifndef SAFEMAP_TUI_APP_H
#define SAFEMAP_TUI_APP_H

#include "safemap/logs/browser.h"
#include "safemap/tui/grid.h"
#include "safemap/tui/prompt.h"
#include "safemap/workspace/lesson.h"
#include "safemap/workspace/session.h"

typedef enum { COMPARE_OFF, COMPARE_BESIDE, COMPARE_DIFFERENCE } Comparing;

typedef struct {
    Comparing mode;
    Risks pinned;
    char *label;
    char *states;    /* the living ones, in order */
    unsigned serial; /* of the pin */
} Comparison;

typedef enum { SCOPE_CELL, SCOPE_STATE, SCOPE_STEP, SCOPE_ALL, SCOPES } EditScope;

typedef struct {
    EditScope scope;
    int action, top;
} PolicyState;

typedef struct {
    int at, top, page;
} ListState;

typedef struct {
    Browser *browser, *episode;
    int file;
    int file_restarts; /* when the browser was opened */
    RowFilter filter;
    int64_t row, top;
    int column, page;
    long wanted_line; /* to go to once it is indexed, or 0 */
    bool wants_end;
    int searching; /* the direction of a search under way, or 0 */
    int64_t search_row;
    ListState problems, scarce, findings;
    bool shows_margin;
} LogsState;

typedef struct {
    SweepAxis axis;
    int series; /* a Measure, for all bounds; or MEASURES, for all measures of one bound */
    int zoom;
    double cursor; /* a value on the axis; NAN for the present one */

} SweepState;

typedef enum { SETUP_ROLES, SETUP_STATES, SETUP_HORIZON } SetupStage;

typedef struct {
    SetupStage stage;
    bool waiting;
    int columns[LOG_ROLES], found[LOG_ROLES]; /* as chosen, and as the headers had it */
    bool touched[LOG_ROLES];
    bool wide;
    DateOrder date_order;
    int first_step;
    ListState list;
    char *headers; /* that `columns` refers to */
    Names states;
    Ints kinds;            /* of each state: living, unsafe or goal */
    Doubles entered, left; /* samples, by state */
    Text numbers[2];       /* the horizon and the threshold, as typed */
    bool typed[2];
} SetupState;

typedef struct {
    Lesson lesson;
    bool open, met;
    int step;
    bool model_pending;
    size_t commands_run;
    ARRAY(bool) done;
} LessonState;

/* A box over the view: lines to read, or to choose among. */
typedef struct {
    const char *title;                      /* NULL when there is none */
    void (*fill)(App *app, Strings *lines); /* called for every frame */
    void (*choose)(App *app, int line);     /* NULL if it is only for reading */
    ListState list;
    int line_count;
} Overlay;

struct App {
    Session session;
    const View *view;
    Cell cell;
    char *cell_state; /* its name, which outlasts a reload */
    Grid grid;
    Comparison comparison;
    PolicyState policy;
    LogsState logs;
    SweepState sweep;
    int64_t revealed; /* cells that the step mode has computed */
    int map_top, map_left;
    double next_tick; /* when the map plays its next step; 0 if it is not playing */
    SetupState setup;
    LessonState lesson;
    Overlay overlay;
    Prompt prompt;
    char *search, *saved_path;
    bool search_is_new;
    char *advice; /* in the header; it stays while the next is being solved */
    char *message;
    Look message_look;
    Strings notes;
    unsigned notes_revision;
    ARRAY(Hotspot) hotspots;
    Hotspot dragged; /* its `press` is NULL when nothing is */
    bool amending;   /* a drag has already made its entry in the history */
    Deadline frame_deadline;
    bool unfinished; /* the last frame ran out of time, and wants another */
    bool confirming_quit, quitting;
    bool ever_loaded, failed;
    Error failure;
};

static inline Workspace *app_workspace(App *app) {
    return &app->session.workspace;
}

static inline bool app_has_question(const App *app) {
    return app->session.workspace.question != NULL;
}

/* These three need a question. */
static inline const Problem *app_problem(const App *app) {
    return workspace_problem(&app->session.workspace);
}

static inline const Model *app_model(const App *app) {
    return app_problem(app)->model;
}

static inline const Risks *app_risks(const App *app) {
    return workspace_risks(&app->session.workspace);
}

/* app.c */
void app_say(App *app, Look look, const char *format, ...) PRINTF_LIKE(3, 4);
/* Shows the error unless `ok`, and returns `ok`. */
bool app_check(App *app, bool ok, const Error *error);
bool app_set(App *app, Setting setting, const char *text);
void app_show(App *app, const View *view);
/* Clamps the cell to the heatmap. */
void app_select(App *app, Cell cell);
void app_add_hotspot(App *app, Hotspot spot);
void app_open_model(App *app, const char *path);
void app_take_event(App *app, SessionEvent event, const Error *message);
void app_free(App *app);

/* input.c, keys.c, commands.c */
void input_handle(App *app, Input input);
/* The tables in force, most particular first; ends with NULL. */
void input_tables(const App *app, const Binding *tables[8]);
void keys_set_number(App *app, Setting setting, double value);
void keys_ask_to_quit(App *app);
void command_run(App *app, const char *line);
void command_complete(const char *line, Strings *candidates);
void command_help(Strings *lines);

/* screen.c, header.c, facts.c, overlay.c, help.c */
void screen_draw(App *app);
void header_draw(App *app, Rect *area);
void facts_gather(App *app, Strings *facts);
/* From column x of the line; what does not fit goes on `spare`, which may be empty. */
void facts_draw(App *app, Rect line, int x, Rect spare);
/* Draws the names of the pages that share the view's tab. */
int screen_draw_pages(App *app, Rect line);
void overlay_open(App *app, const char *title, void (*fill)(App *, Strings *),
                  void (*choose)(App *, int));
void overlay_draw(App *app, Rect area);
extern const Binding OVERLAY_BINDINGS[];
/* Draws the lines of a list that fit, and keeps `list` within it. */
void list_draw(App *app, Rect area, ListState *list, int count,
               void (*draw_line)(App *, Rect line, int at, bool selected));
void help_open(App *app, int which);
void notes_open(App *app, int which);
void examples_open(App *app, int which);

/* The views. */
/* The selected cell and its risk, on one line. */
void cell_title_draw(const App *app, Rect line);
void cell_panel_draw(App *app, Rect area);
void cell_details_open(App *app, int which);
/* Each successor as seen, its interval, and in the worst case; by class if they are too many. */
void successors_draw(App *app, Rect area, const Backup *backup);
/* Of the panel beside a heatmap; 0 if there is no room for one. */
int panel_width(Rect area);
void heatmap_draw_beside_panel(App *app, Rect area);
void sweep_draw_pages(App *app, Rect line);
void comparison_drop(App *app);
void comparison_draw_line(App *app, Rect line);
/* Drops a pin whose states are not those of the model. */
void comparison_check(App *app);
/* Keeps the set-up screen's ticks, by name, for a new system. */
void setup_take_states(App *app);
void policy_set_probability(App *app, const char *action, const char *probability);
/* Shows the rows of the logs behind a cell; a step of UNKNOWN stands for all. */
void rows_show_cell(App *app, Cell cell, int action);
void rows_show_selected(App *app, int which);
void rows_show_line(App *app, int file, long line);
void rows_set_filter(App *app, const char *text);
/* The log being browsed; NULL if there is none yet. */
const LogFile *rows_file(const App *app);
/* That of the rows page, opened if need be; NULL without a log. */
Browser *rows_browser(App *app);
/* Shows a file from its first row. */
void rows_restart(App *app, int file);
/* Reads as far as the cursor's errand and the screen need. */
void rows_advance(App *app, int rows_shown);
/* Another browser of the same log. */
Browser *rows_browse(const App *app, const RowFilter *filter);
void rows_reload(App *app, bool grown);
void rows_free(LogsState *logs);
void episode_open(App *app, int which);
void setup_take_event(App *app, SessionEvent event);
void setup_free(SetupState *setup);

/* lesson_panel.c */
bool lesson_panel_open(App *app, const char *path, Error *error);
/* Sets the step up, and notices when it is done. */
void lesson_panel_update(App *app);
void lesson_panel_draw(App *app, Rect *area);
void lesson_panel_close(App *app);
extern const Binding LESSON_BINDINGS[];

#endif
