/* Private to the files of the set-up screen. A page changes the draft, and then calls
   setup_answered, which has the log studied and loaded again in the background. */
#ifndef SAFEMAP_TUI_VIEWS_SETUP_SETUP_STATE_H
#define SAFEMAP_TUI_VIEWS_SETUP_SETUP_STATE_H

#include "safemap/proposal/draft.h"
#include "safemap/proposal/matches.h"
#include "safemap/proposal/study.h"
#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/list.h"

/* Each is a list, whose selected line is `list.at`. Only `title`, `guide`, `keys`, `count` and
   `draw` must be given. */
typedef struct {
    const char *title, *guide;
    const char *(*keys)(App *app); /* "key=meaning", with | between them */
    bool (*applies)(App *app);
    void (*enter)(App *app);
    int (*count)(App *app);
    void (*draw)(App *app, Rect area);
    void (*change)(App *app, int direction);
    bool (*type)(App *app, int key);            /* false if the key means nothing here */
    const char *(*name_at)(App *app, int line); /* for searching; may give NULL */
    bool (*confirm)(App *app);                  /* false to stay, having said why */
} SetupPage;

extern const SetupPage SETUP_OFFER_PAGE, SETUP_COLUMNS_PAGE, SETUP_BINS_PAGE, SETUP_FAILURE_PAGE,
    SETUP_TIME_PAGE, SETUP_QUESTION_PAGE;

/* What a column can be besides a Role. */
enum { NO_ROLE = -1, FIRST_STEP_ROLE = LOG_ROLES, LAST_STEP_ROLE, MIDDLE_STEP_ROLE };

/* How the draft reads the log, with the roles that go by their headers. */
typedef struct {
    Shape shape;
    Strings parts[LOG_ROLES];
    Ints steps; /* the columns of a wide file */
} SetupReading;

typedef struct {
    char *header;
    int column, item; /* the item is -1 for a whole column */
} ColumnLine;

/* A condition that can be ticked as failure or as a goal. */
typedef struct {
    char *text;
    bool at_end; /* it is tested when an episode ends, and not on every row */
} ConditionLine;

typedef bool (*TakeText)(App *app, const char *text, Error *error);

typedef struct {
    bool reopened;
    Draft draft;
    const SetupPage *page; /* NULL until the first study is done */
    ListState list;
    bool going_on;   /* Enter was pressed, and waits for the background */
    bool abandoning; /* it goes back to the inputs of its beginning */
    bool warned;     /* the last key was answered by a warning, and may be pressed again */

    Study *study, *next_study;
    bool study_outdated;
    Inputs sent;        /* to the session */
    bool sends_horizon; /* without one, a half-finished set-up is not taken for a finished one */
    Strings saved_models;
    SetupReading reading;
    Ints rows; /* of the sample, that a hold-out does not hide */
    ARRAY(Matches *) matches;

    struct {
        History history;
        System *system; /* whose names they use; NULL if there were no edits */
        bool some_lost;
    } edits; /* of the policy, at the beginning */
    struct {
        const char *label;
        TakeText take;
        bool is_condition;
    } asking;
    ARRAY(ColumnLine) columns;
    bool columns_outdated; /* their order was for another shape */
    struct {
        char *header; /* of the column whose role ← and → are turning; may be NULL */
        RoleMemory before;
        int first_role, role;
    } turning;
    ARRAY(ConditionLine) conditions;
    struct {
        Names names; /* in the order of their lines */
        ARRAY(Traffic) traffic;
    } states;
    struct {
        const struct SetupField *field; /* whose digits are being typed, or NULL */
        Text text;
        bool valid;
    } number;
} SetupState;

extern const View SETUP_VIEW;

static inline SetupState *setup_of(const App *app) {
    return app_view_state(app, &SETUP_VIEW);
}

static inline Draft *setup_draft(const App *app) {
    return &setup_of(app)->draft;
}

/* NULL if the setting has none. */
static inline const char *setup_value(const App *app, Setting setting) {
    return inputs_value(&setup_draft(app)->values, setting);
}

/* NULL if there is no sample of rows. */
static inline const Survey *setup_survey(const App *app) {
    const Study *study = setup_of(app)->study;
    return study && sample_width(&study->survey.table) ? &study->survey : NULL;
}

/* setup_progress.c */
void setup_begin(App *app, bool reopened);
/* `restudy` if the answer may change what is proposed. */
void setup_answered(App *app, bool restudy);
/* Changes the draft, and calls setup_answered. */
void setup_answer(App *app, Setting setting, const char *text);
/* Takes what the background has finished, and gives it what is next. */
void setup_advance(App *app);
void setup_take_system(App *app, SessionEvent event);
bool setup_is_studying(const App *app);
bool setup_is_settled(const App *app);
void setup_end(App *app);

/* setup_reading.c */
void setup_refresh_reading(App *app);
/* Whether a key of the recipe applies to the log's shape. */
bool setup_shape_takes(const App *app, Setting setting);
void setup_choose_rows(App *app);
bool setup_has_holdout(const App *app);
/* Counts for a moment more, and asks for another frame until it is done. Needs a survey. */
const Matches *setup_matches(App *app, const char *condition);
void setup_free_reading(SetupState *setup);

/* setup_pages.c */
void setup_go_to(App *app, const SetupPage *page);
/* The next page that applies, after or before this one, or from the start for NULL. */
const SetupPage *setup_page_beside(App *app, const SetupPage *page, int direction);
/* Does what was waiting for the background. */
void setup_turn_page(App *app);
/* Warns, and is true when the key is pressed again at once. */
bool setup_insists(App *app, const char *warning);
void setup_go_on(App *app, int which);
void setup_go_back(App *app, int which);

/* setup_frame.c and setup_preview.c */
void setup_draw(App *app, Rect area);
/* Takes its rows off the bottom. */
void setup_draw_preview(App *app, Rect *area, bool roomy);
void setup_explain(App *app, int which);
/* Why the draft cannot be loaded; NULL if it can, or if that is not known yet. */
const char *setup_fault(const App *app);
/* Takes rows off the bottom for a hint on the selected line, if there are some to spare. */
void setup_draw_hint(Rect *area, const char *hint);
/* The page's lines, with a mark where more follow. */
void setup_draw_list(App *app, Rect area, int count, void (*draw_line)(App *, Rect, int, bool));

static inline Look setup_look(bool selected, Look look) {
    return selected ? LOOK_SELECTED : look;
}

/* setup_fields.c: lines with one setting each. */
typedef struct {
    const char *value; /* the first of a list also stands for none */
    const char *label; /* NULL ends the list */
} SetupOption;

typedef struct SetupField {
    const char *label, *hint;
    Setting setting;
    bool (*applies)(App *app);               /* by default, if the shape takes the setting */
    const SetupOption *options;              /* may be NULL */
    char *(*show)(App *app);                 /* by default the option, or the value */
    char *(*note)(App *app);                 /* beside the value; may be NULL */
    void (*change)(App *app, int direction); /* by default, to the next option */
    TakeText take;                           /* unless NULL, e asks for a text */
} SetupField;

/* These two count only the fields that apply. The list ends with a NULL label. */
int setup_fields_count(App *app, const SetupField *fields);
const SetupField *setup_field_at(App *app, const SetupField *fields, int at);
void setup_field_draw(App *app, const SetupField *field, Rect line, bool selected);
/* A page of nothing else. */
void setup_fields_draw(App *app, const SetupField *fields, Rect area);
void setup_field_change(App *app, const SetupField *field, int direction);
bool setup_field_type(App *app, const SetupField *field, int key);
const char *setup_field_keys(const SetupField *field);
/* Opens the prompt, and again if `take` refuses the text. */
void setup_ask(App *app, const char *label, const char *text, TakeText take);
void setup_close_prompt(App *app);
/* Checks a typed value, and makes it the answer. An empty one is none. */
bool setup_take_value(App *app, Setting setting, const char *text, Error *error);

/* setup_roles.c, setup_columns.c and setup_shape.c */
int setup_role_of(const App *app, const ColumnLine *line);
const char *setup_role_label(int role);
const char *setup_role_meaning(int role);
void setup_turn_role(App *app, const ColumnLine *line, int direction);
/* With `adding`, the column joins those that have the role. */
void setup_give_role(App *app, const ColumnLine *line, int role, bool adding);
void setup_list_columns(App *app);
void setup_free_columns(SetupState *setup);
extern const SetupField SETUP_SHAPE_FIELD, SETUP_READING_FIELDS[];

/* setup_outcomes.c, setup_typing.c and setup_states.c */
void setup_free_conditions(SetupState *setup);
void setup_list_conditions(App *app);
/* Returns its line. */
int setup_add_condition(App *app, const char *text, bool at_end);
StateKind setup_condition_kind(const App *app, const ConditionLine *line);
void setup_mark_condition(App *app, const ConditionLine *line, StateKind kind);
StateKind setup_state_kind(const App *app, const char *name);
void setup_mark_state(App *app, const char *name, StateKind kind);
/* Whether a condition can be read, as far as the sample shows. */
bool setup_check_condition(App *app, const char *text, Error *error);
/* What the condition that is being typed matches, and the columns that it may use. */
void setup_draw_typing(App *app, Rect area);
char *setup_describe_matches(App *app, const char *condition, bool at_end);
void setup_list_states(App *app);
/* A bin is named by its edges, so moving one can leave an unsafe state that the log never has.
   NULL if there is none. */
const char *setup_find_lost_bin(const App *app);
void setup_free_states(SetupState *setup);

#endif
