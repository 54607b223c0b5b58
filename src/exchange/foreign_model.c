#include "safemap/exchange/foreign_model.h"

#include "safemap/base/numerals.h"
#include "safemap/base/path.h"
#include "safemap/exchange/named_states.h"
#include "safemap/model/sets.h"

static void offer(ModelFile *file, const Foreign *foreign, const char *key, const char *text) {
    ARRAY_PUSH(file->document.files, string_copy(foreign->path));
    Place place = {ARRAY_LAST(file->document.files), 1}; /* only a flag has no line */
    model_file_offer(file, key, document_add(&file->document, NODE_TEXT, text, place));
}

/* NULL if no state has it. */
static const Ints *labelled(const Foreign *foreign, const char *label) {
    int id = names_find(&foreign->labels, label);
    return id == NO_NAME || !foreign->members.items[id].count ? NULL : &foreign->members.items[id];
}

static bool can_be_left(const Foreign *foreign, const Ints *states) {
    bool *inside = NEW(bool, foreign->states), left = false;
    ARRAY_EACH (state, *states)
        inside[*state] = true;
    ARRAY_EACH (choice, foreign->choices) {
        Entries own = table_group_entries(choice, &foreign->entries);
        ARRAY_EACH (entry, own)
            left = left || (inside[choice->state] && !inside[entry->target] && entry->high > 0);
    }
    free(inside);
    return left;
}

static void offer_goal(ModelFile *file, Foreign *foreign, ForeignUse use) {
    const Ints *goal = labelled(foreign, "goal");
    if (!goal || node_get(file->keys, "goal") || model_file_get(file, "goal_when"))
        return;
    if (use == FOREIGN_OPENED && can_be_left(foreign, goal))
        notes_add(&foreign->notes, (Place){foreign->path, 0},
                  "runs go on after the label 'goal', and a later failure counts; to end them "
                  "there, pass --goal goal");
    else
        offer(file, foreign, "goal", "goal");
}

static void offer_keys(ModelFile *file, Foreign *foreign, ForeignUse use) {
    char *states = string_format("0..%d", foreign->states - 1);
    offer(file, foreign, "name", path_base(foreign->path));
    offer(file, foreign, "states", states);
    free(states);
    if (labelled(foreign, "unsafe") && !model_file_get(file, "unsafe_when"))
        offer(file, foreign, "unsafe", "unsafe");
    offer_goal(file, foreign, use);
    if (labelled(foreign, "init"))
        offer(file, foreign, "start", "init");
    if (use == FOREIGN_OPENED && foreign->has_choices)
        offer(file, foreign, "policy", "riskiest");
}

/* Variables that cannot be read stop only those who need them. */
static bool take_variables(ModelFile *file, Foreign *foreign, Error *error) {
    Error *fault = &foreign->variables_fault;
    if (node_get(file->keys, "variables"))
        return true;
    if (!*fault->message && !state_variables_adopt(&file->variables, foreign->variables,
                                                   (Place){foreign->path, 0}, fault))
        state_variables_free(&file->variables);
    if (!*fault->message)
        return true;
    if (model_file_get(file, "unsafe_when") || model_file_get(file, "goal_when"))
        return FAIL(error, NOWHERE, "%s", fault->message);
    notes_add(&foreign->notes, NOWHERE, "the state variables are left out: %s", fault->message);
    return true;
}

static bool check_unsafe(const ModelFile *file, const Foreign *foreign, bool named, Error *error) {
    if (node_count(model_file_get(file, "unsafe")) || file->states.has_recipe_terminals)
        return true;
    char *remedy = named_states_remedy(foreign, "unsafe");
    error_set(error, (Place){foreign->path, 0}, "no state has the label %s; %s",
              named ? "of --unsafe" : "'unsafe'", remedy);
    free(remedy);
    return false;
}

static bool settle(const ModelFile *file, Foreign *foreign, Error *error) {
    bool *terminal = NEW(bool, foreign->states);
    for (int state = 0; state < foreign->states; state++) {
        int id = names_find(&file->states.names, numeral_text(state));
        terminal[state] = id != NO_NAME && file->states.kinds.items[id] != STATE_LIVING;
    }
    bool ok = foreign_settle(foreign, terminal, error);
    free(terminal);
    return ok;
}

/* Settled actions are numbered in order of first use, as a table's are. */
static bool take_actions(ProbabilityTable *table, const Foreign *foreign, Error *error) {
    Scope actions = scope_of_actions(NULL, NULL, true);
    int id = NO_NAME;
    ARRAY_EACH (choice, foreign->choices)
        if (choice->action > id &&
            !scope_add_to_table(&actions, &table->actions,
                                names_at(&foreign->actions, choice->action),
                                (Place){table->path, choice->line}, &id, error))
            return false;
    return true;
}

/* The choices move to the file, as what a CSV table of transitions would have given. */
static bool take_transitions(ModelFile *file, Foreign *foreign, Error *error) {
    ProbabilityTable *table = &file->tables[TABLE_TRANSITIONS];
    if (node_get(file->keys, "transitions"))
        return true;
    offer(file, foreign, "transitions", "choices.csv"); /* any table's name; it is not opened */
    table->path = string_copy(foreign->path);
    for (int state = 0; state < foreign->states; state++)
        table_names_add(&table->states, numeral_text(state), 0);
    if (!take_actions(table, foreign, error))
        return false;
    table->groups = foreign->choices;
    table->entries = foreign->entries;
    foreign->choices = (TableGroups){0};
    foreign->entries = (Entries){0};
    return model_file_gather_names(file, error);
}

bool foreign_model_adopt(ModelFile *file, Foreign *foreign, ForeignUse use, Error *error) {
    bool unsafe_named = model_file_get(file, "unsafe");
    strings_append(&file->files, &foreign->companions);
    offer_keys(file, foreign, use);
    return take_variables(file, foreign, error) && model_file_complete(file, error) &&
           named_states_resolve(file, foreign, &foreign->notes, error) &&
           check_unsafe(file, foreign, unsafe_named, error) && settle(file, foreign, error) &&
           take_transitions(file, foreign, error);
}

bool model_file_open(ModelFile *file, const Inputs *inputs, Notes *notes, Error *error) {
    if (!model_file_read_keys(file, inputs, error))
        return false;
    if (!file->foreign_path) {
        bool conditions = model_file_get(file, "unsafe_when") || model_file_get(file, "goal_when");
        return model_file_complete(file, error) &&
               (!conditions || named_states_resolve(file, NULL, notes, error));
    }
    Foreign foreign;
    bool ok = foreign_read(&foreign, file->foreign_path, error) &&
              foreign_model_adopt(file, &foreign, FOREIGN_OPENED, error);
    notes_append(notes, &foreign.notes);
    foreign_free(&foreign);
    return ok;
}
