/* The model, with every name resolved. It does not depend on the horizon. */
#ifndef SAFEMAP_MODEL_MODEL_H
#define SAFEMAP_MODEL_MODEL_H

#include "safemap/model/model_file.h"
#include "safemap/model/state_map.h"
#include "safemap/variables/state_notes.h"

/* A policy's assignment holds a row over actions, or one of these. */
enum { POLICY_LOGGED = -1, POLICY_UNIFORM = -2, POLICY_SAFEST = -3, POLICY_RISKIEST = -4 };
/* In an edit, but never in a policy: the cells go back to what the key `policy` gives them. */
enum { POLICY_UNEDITED = -5 };

/* Whether the policy takes one action, which it picks by the risks. */
static inline bool policy_picks(int row) {
    return row == POLICY_SAFEST || row == POLICY_RISKIEST;
}

static inline const char *policy_keyword(int row) {
    return POLICY_NAMES[-1 - row];
}

/* Where the rows of some rules were written, for messages. */
typedef struct {
    char *file;
    ARRAY(long) lines;
} RuleOrigin;

/* A row that is not from the file, as an edit is not, has no place. */
static inline Place rule_place(const RuleOrigin *origin, int row) {
    if (row >= (int)origin->lines.count)
        return NOWHERE;
    return (Place){origin->file, row < 0 ? 0 : origin->lines.items[row]};
}

typedef struct {
    char *name;
    char *path; /* of its file, for messages; may be NULL */
    Names states, actions;
    Ints living, unsafe, goal;
    /* For each state its position among the living. All unsafe states share the slot after those,
       and all goal states the next, so that a column of risks can be indexed by slot. */
    int *slots;
    Entries start;           /* empty if there is none */
    bool start_logged;       /* it is that of the logs' episodes, */
    SparseRows start_counts; /* whose first states are this one row, once the logs have given it */
    bool start_is_open;      /* any of its states may be the first, so the worst of them counts */
    StateNotes state_notes;
    bool has_transitions, has_intervals;
    Rules transitions;
    Schedule transition_schedule; /* unless the rules use `last` */
    Rules policy;
    size_t policy_edit_count; /* so many of its last assignments are from POLICY_EDITS_KEY */
    RuleOrigin transition_origin, policy_origin;
    char *policy_label; /* NULL if none is given */
    bool policy_forced; /* by a flag, to something other than `logged` */
    bool policy_tuned;  /* chosen while looking at the logs */
    StateMap map;
} Model;

/* `states` and `actions` are those of the logs. The model must be freed even if this fails. */
bool model_build(Model *model, const ModelFile *file, const Names *states, const Names *actions,
                 Notes *notes, Error *error);
void model_free(Model *model);

static inline int model_living_count(const Model *model) {
    return (int)model->living.count;
}

static inline bool model_is_living(const Model *model, int state) {
    return model->slots[state] < model_living_count(model);
}

static inline bool model_is_unsafe(const Model *model, int state) {
    return model->slots[state] == model_living_count(model);
}

/* The slot of the living state of that name, or NO_NAME. */
static inline int model_find_slot(const Model *model, const char *name) {
    int state = names_find(&model->states, name);
    return state != NO_NAME && model_is_living(model, state) ? model->slots[state] : NO_NAME;
}

static inline const char *model_slot_name(const Model *model, int slot) {
    return names_at(&model->states, model->living.items[slot]);
}

/* The variables of a living state; NULL if it has none. */
static inline const char *model_slot_note(const Model *model, int slot) {
    return state_notes_text(&model->state_notes, model->living.items[slot]);
}

#endif
