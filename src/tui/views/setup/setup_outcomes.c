/* Which conditions and states the draft takes for failures, and which for goals. */
#include "safemap/settings/setting_types.h"
#include "setup_state.h"

static const char *condition_of(const Recipe *recipe, bool at_end, StateKind kind) {
    if (at_end)
        return kind == STATE_UNSAFE ? recipe->at_end.unsafe : recipe->at_end.goal;
    return kind == STATE_UNSAFE ? recipe->unsafe_when : recipe->goal_when;
}

int setup_add_condition(App *app, const char *text, bool at_end) {
    SetupState *setup = setup_of(app);
    int count = (int)setup->conditions.count;
    for (int at = 0; at < count; at++)
        if (setup->conditions.items[at].at_end == at_end &&
            string_equal(setup->conditions.items[at].text, text))
            return at;
    ARRAY_PUSH(setup->conditions, (ConditionLine){string_copy(text), at_end});
    if (setup->page == &SETUP_FAILURE_PAGE && setup->list.at >= count)
        setup->list.at++; /* the lines below move down */
    return count;
}

static void add_terms(App *app, const Recipe *recipe) {
    for (int at_end = 0; at_end <= 1; at_end++) {
        Strings terms = {0};
        condition_terms(condition_of(recipe, at_end, STATE_UNSAFE), &terms);
        condition_terms(condition_of(recipe, at_end, STATE_GOAL), &terms);
        ARRAY_EACH (term, terms)
            setup_add_condition(app, *term, at_end);
        strings_free(&terms);
    }
}

/* While the page is shown, no line goes away. */
void setup_list_conditions(App *app) {
    SetupState *setup = setup_of(app);
    if (setup->page != &SETUP_FAILURE_PAGE)
        setup_free_conditions(setup);
    add_terms(app, setup->draft.recipe);
    for (size_t i = 0; setup->study && i < setup->study->proposal.failures.count; i++) {
        const Candidate *candidate = &setup->study->proposal.failures.items[i];
        Recipe *recipe = recipe_new();
        Error unfit;
        if (candidate->setting >= KEYED_SETTINGS && setup_shape_takes(app, candidate->setting) &&
            recipe_set(recipe, candidate->setting, candidate->value, &unfit))
            add_terms(app, recipe);
        recipe_free(recipe);
    }
    if (setup_shape_takes(app, SETTING_AT_END))
        setup_add_condition(app, ALWAYS, true);
}

void setup_free_conditions(SetupState *setup) {
    ARRAY_EACH (line, setup->conditions)
        free(line->text);
    ARRAY_FREE(setup->conditions);
}

static bool has_term(const App *app, const ConditionLine *line, StateKind kind) {
    Strings terms = {0};
    condition_terms(condition_of(setup_draft(app)->recipe, line->at_end, kind), &terms);
    bool found = strings_find(&terms, line->text) >= 0;
    strings_free(&terms);
    return found;
}

StateKind setup_condition_kind(const App *app, const ConditionLine *line) {
    if (has_term(app, line, STATE_UNSAFE))
        return STATE_UNSAFE;
    return has_term(app, line, STATE_GOAL) ? STATE_GOAL : STATE_LIVING;
}

/* The condition of that kind, with or without the line; NULL if nothing is left of it. */
static char *rejoin(const App *app, const ConditionLine *line, StateKind kind, bool with) {
    Strings terms = {0};
    Text text = {0};
    condition_terms(condition_of(setup_draft(app)->recipe, line->at_end, kind), &terms);
    if (with) /* first, as a term that ends in a comment must stay the last */
        text_add(&text, line->text);
    ARRAY_EACH (term, terms)
        if (!string_equal(*term, line->text))
            text_add_item(&text, " OR ", *term);
    strings_free(&terms);
    return text.items;
}

static void answer_at_end(Draft *draft, const char *unsafe, const char *goal) {
    AtEnd at_end = {(char *)unsafe, (char *)goal};
    const SettingInfo *info = &SETTING_TABLE[SETTING_AT_END];
    char *text = unsafe || goal ? info->type->show(info, &at_end) : string_copy("~");
    draft_answer(draft, SETTING_AT_END, text);
    free(text);
}

/* Once a goal has been ticked or unticked, the goals are the user's, and no others are proposed. */
static void settle_goals(Draft *draft) {
    const char *states = draft->values.values[SETTING_GOAL];
    if (draft->proposes_recipe && draft->values.values[SETTING_GOAL_WHEN])
        draft_answer(draft, SETTING_GOAL_WHEN, draft->values.values[SETTING_GOAL_WHEN]);
    if (draft->proposes_settings && states)
        draft_answer(draft, SETTING_GOAL, states);
}

void setup_mark_condition(App *app, const ConditionLine *line, StateKind kind) {
    Draft *draft = setup_draft(app);
    bool changes_goal = has_term(app, line, STATE_GOAL) != (kind == STATE_GOAL);
    char *unsafe = rejoin(app, line, STATE_UNSAFE, kind == STATE_UNSAFE),
         *goal = rejoin(app, line, STATE_GOAL, kind == STATE_GOAL);
    if (changes_goal)
        settle_goals(draft);
    if (line->at_end)
        answer_at_end(draft, unsafe, goal);
    else
        draft_answer(draft, SETTING_UNSAFE_WHEN, unsafe);
    if (!line->at_end && changes_goal)
        draft_answer(draft, SETTING_GOAL_WHEN, goal ? goal : "~");
    setup_answered(app, true);
    free(unsafe);
    free(goal);
}

StateKind setup_state_kind(const App *app, const char *name) {
    if (names_find(&setup_draft(app)->unsafe, name) != NO_NAME)
        return STATE_UNSAFE;
    return names_find(&setup_draft(app)->goal, name) != NO_NAME ? STATE_GOAL : STATE_LIVING;
}

static void answer_set(Draft *draft, Setting setting, const char *name, bool with) {
    const Names *old = setting == SETTING_UNSAFE ? &draft->unsafe : &draft->goal;
    if ((names_find(old, name) != NO_NAME) == with)
        return;
    Names names = {0};
    Ints ids = {0};
    names_add_all(&names, old);
    int changed = names_add(&names, name);
    for (int id = 0; id < names_count(&names); id++)
        if (with || id != changed)
            ARRAY_PUSH(ids, id);
    char *text = ids.count || setting == SETTING_GOAL ? draft_set_text(&names, &ids) : NULL;
    if (setting == SETTING_GOAL)
        settle_goals(draft);
    draft_answer(draft, setting, text);
    free(text);
    ARRAY_FREE(ids);
    names_free(&names);
}

void setup_mark_state(App *app, const char *name, StateKind kind) {
    answer_set(setup_draft(app), SETTING_UNSAFE, name, kind == STATE_UNSAFE);
    answer_set(setup_draft(app), SETTING_GOAL, name, kind == STATE_GOAL);
    setup_answered(app, true);
}
