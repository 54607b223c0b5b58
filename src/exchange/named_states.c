#include "safemap/exchange/named_states.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/numerals.h"
#include "safemap/checkers/checker_file.h"
#include "safemap/exchange/state_condition.h"
#include "safemap/model/sets.h"
#include "safemap/table/roles.h"

typedef struct {
    ModelFile *file;
    const Foreign *foreign;
    Scope scope;
    Names label_keys; /* with commas spelt alike */
    int *label_of_key;
    size_t longest_key;
    bool used_label;
    Error *error;
} Resolver;

char *named_states_remedy(const Foreign *foreign, const char *flag) {
    Text remedy = {0};
    char *known = headers_list(&foreign->labels.list);
    if (foreign->companions.count == 0 && checker_format(foreign->path) == CHECKER_TRA)
        text_add(&remedy, "put its .lab file beside it, or ");
    text_addf(&remedy, "give --%s states by number, from 0 to %d", flag, foreign->states - 1);
    if (valuations_count(foreign->variables) && !string_equal(flag, "start"))
        text_addf(&remedy, ", or --%s-when a condition over the variables", flag);
    if (*known)
        text_addf(&remedy, ", or --%s one of: %s", flag, known);
    free(known);
    return text_release(&remedy);
}

static void index_labels(Resolver *resolver) {
    resolver->label_of_key = NEW(int, names_count(&resolver->foreign->labels));
    for (int label = 0; label < names_count(&resolver->foreign->labels); label++) {
        Strings parts = {0};
        strings_split_list(&parts, names_at(&resolver->foreign->labels, label));
        char *key = strings_join(&parts, ",");
        resolver->label_of_key[names_add(&resolver->label_keys, key)] = label;
        resolver->longest_key = MAX(resolver->longest_key, strlen(key));
        free(key);
        strings_free(&parts);
    }
}

/* The label that starts at that item of the set, or NO_NAME. A flag's value has been cut at its
   commas, so a label may take several items; `*at` moves to the last. */
static int find_label(const Resolver *resolver, const Node *set, size_t *at) {
    int label = names_find(&resolver->foreign->labels, node_item(set, *at)->text);
    Text joined = {0};
    for (size_t last = *at; label == NO_NAME && last < node_count(set) &&
                            joined.count <= resolver->longest_key && *node_item(set, last)->text;
         last++) {
        text_add_item(&joined, ",", node_item(set, last)->text);
        int key = names_find(&resolver->label_keys, text_string(&joined));
        if (key != NO_NAME) {
            label = resolver->label_of_key[key];
            *at = last;
        }
    }
    ARRAY_FREE(joined);
    return label;
}

static bool add_state(Resolver *resolver, const char *name, Place place, Ints *states) {
    int state = NO_NAME;
    if (!scope_find(&resolver->scope, name, place, &state, resolver->error))
        return false;
    ARRAY_PUSH(*states, state);
    return true;
}

static bool add_label(Resolver *resolver, int label, Place place, Ints *states) {
    resolver->used_label = true;
    ARRAY_EACH (member, resolver->foreign->members.items[label])
        if (!add_state(resolver, numeral_text(*member), place, states))
            return false;
    return true;
}

static bool add_plain_set(Resolver *resolver, const char *key, const Node *set, Ints *states) {
    Ints members = {0};
    bool ok = scope_read_set(&resolver->scope, set, &members, resolver->error);
    ARRAY_EACH (member, members)
        ARRAY_PUSH(*states, *member);
    ARRAY_FREE(members);
    if (ok || !resolver->foreign || set->kind != NODE_TEXT || set->text[0] == '$')
        return ok;
    char *remedy = named_states_remedy(resolver->foreign, key);
    error_set(resolver->error, set->place.line ? set->place : (Place){resolver->foreign->path, 0},
              "there is no %s '%.80s'; %s", is_digit(set->text[0]) ? "state" : "label", set->text,
              remedy);
    free(remedy);
    return false;
}

static bool read_set(Resolver *resolver, const char *key, Ints *states) {
    const Node *set = model_file_get(resolver->file, key);
    for (size_t at = 0; set && at < node_count(set); at++) {
        int label = resolver->foreign ? find_label(resolver, set, &at) : NO_NAME;
        if (label == NO_NAME ? !add_plain_set(resolver, key, node_item(set, at), states)
                             : !add_label(resolver, label, set->place, states))
            return false;
    }
    ints_sort_unique(states);
    return true;
}

static bool read_terminals(Resolver *resolver, const char *key, Setting condition, Ints *states) {
    const ModelFile *file = resolver->file;
    Ints positions = {0};
    bool ok = read_set(resolver, key, states) &&
              state_condition_select(file, condition, &positions, resolver->error);
    ARRAY_EACH (at, positions)
        ok = ok && add_state(resolver, names_at(&file->variables.states, *at),
                             (Place){file->path, 0}, states);
    ARRAY_FREE(positions);
    ints_sort_unique(states);
    return ok;
}

static void write_set(Resolver *resolver, const char *key, const Ints *states) {
    ModelFile *file = resolver->file;
    const Node *before = model_file_get(file, key);
    Node *list = document_add(&file->document, NODE_LIST, "", before ? before->place : NOWHERE);
    ARRAY_EACH (state, *states) {
        const char *name = names_at(&file->states.names, *state);
        Node *item = document_add(&file->document, NODE_TEXT, name, list->place);
        item->literal = name_needs_tag(name);
        ARRAY_PUSH(list->items, item);
    }
    model_file_replace(file, key, list);
}

static void drop_unsafe_goals(const Names *names, const Ints *unsafe, Ints *goal, Notes *notes) {
    size_t kept = 0;
    ARRAY_EACH (state, *goal)
        if (unsafe->count &&
            bsearch(state, unsafe->items, unsafe->count, sizeof *state, order_ints))
            notes_add(notes, NOWHERE, "state %.80s is both unsafe and a goal, and counts as unsafe",
                      names_at(names, *state));
        else
            goal->items[kept++] = *state;
    goal->count = kept;
}

/* A start that no label gives is left to the model, which has more ways to read one. */
static bool resolve_start(Resolver *resolver) {
    ModelFile *file = resolver->file;
    const Node *start = model_file_get(file, "start");
    if (!start || start->kind == NODE_MAP || node_is_file(start) ||
        model_file_starts_as_logged(file) || start->text[0] == '$')
        return true;
    Ints states = {0};
    resolver->used_label = false;
    bool ok = read_set(resolver, "start", &states);
    if (ok && resolver->used_label) {
        write_set(resolver, "start", &states);
        if (states.count > 1 && !model_file_get(file, "start_is_open"))
            model_file_replace(file, "start_is_open",
                               document_add(&file->document, NODE_TEXT, "true", start->place));
    }
    ARRAY_FREE(states);
    return ok;
}

bool named_states_resolve(ModelFile *file, const Foreign *foreign, Notes *notes, Error *error) {
    Resolver resolver = {
        .file = file,
        .foreign = foreign,
        .scope = scope_of_states(&file->states.names, model_file_get(file, "groups"), false),
        .error = error};
    Ints all = {0}, unsafe = {0}, goal = {0};
    for (int state = 0; state < names_count(&file->states.names); state++)
        LARGE_PUSH(all, state);
    resolver.scope.builtin[GROUP_ALL] = &all;
    if (foreign)
        index_labels(&resolver);
    bool ok = read_terminals(&resolver, "unsafe", SETTING_UNSAFE_WHEN, &unsafe) &&
              read_terminals(&resolver, "goal", SETTING_GOAL_WHEN, &goal) &&
              (!foreign || resolve_start(&resolver));
    const Node *condition = model_file_get(file, "unsafe_when");
    if (ok && condition && !unsafe.count)
        ok = FAIL(error, condition->place, "\"%.200s\" holds in no state; check the condition",
                  condition->text);
    if (ok) {
        drop_unsafe_goals(&file->states.names, &unsafe, &goal, notes);
        write_set(&resolver, "unsafe", &unsafe);
        write_set(&resolver, "goal", &goal);
    }
    scope_free(&resolver.scope);
    names_free(&resolver.label_keys);
    free(resolver.label_of_key);
    ARRAY_FREE(all);
    ARRAY_FREE(unsafe);
    ARRAY_FREE(goal);
    return ok && model_file_gather_names(file, error);
}
