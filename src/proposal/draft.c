#include "safemap/proposal/draft.h"

#include "safemap/logs/shapes.h"
#include "safemap/model/sets.h"
#include "safemap/model/yaml_writer.h"
#include "safemap/proposal/survey.h"
#include "safemap/settings/setting_types.h"

void role_parts(const Layout *layout, const char *choice, Strings *parts) {
    if (!choice || string_equal(choice, "none"))
        return;
    if (headers_find(&layout->headers, choice) != NO_COLUMN)
        ARRAY_PUSH(*parts, string_copy(choice));
    else
        role_choice_parts(choice, parts);
}

char *draft_set_text(const Names *names, const Ints *ids) {
    char *text = yaml_set_text(names, ids);
    if (string_ends(text, "\n"))
        text[strlen(text) - 1] = '\0';
    return text;
}

/* Also of a role that goes by its header. */
static void add_parts_in_force(const Recipe *recipe, const Layout *layout, Role role,
                               Strings *parts) {
    int column = NO_COLUMN;
    Error ambiguous;
    role_parts(layout, recipe->columns.header[role], parts);
    if (!recipe->columns.header[role])
        role_find(&layout->headers, &recipe->columns, role, &column, NOWHERE, &ambiguous);
    if (column != NO_COLUMN)
        ARRAY_PUSH(*parts, string_copy(layout->headers.items[column]));
}

static Recipe *recipe_of(const Inputs *inputs) {
    Recipe *recipe = recipe_new();
    Error reported_on_loading;
    inputs_apply_to_recipe(inputs, recipe, &reported_on_loading);
    return recipe;
}

static void read_set(const Inputs *inputs, Setting setting, Names *names) {
    const char *text = inputs_value(inputs, setting);
    Document document = {0};
    Error reported_on_loading;
    Ints ids = {0};
    names_free(names);
    Scope scope = scope_of_states(names, NULL, true);
    const Node *set =
        text ? model_file_parse_value(&document, setting, text, &reported_on_loading) : NULL;
    if (set)
        scope_read_set(&scope, set, &ids, &reported_on_loading);
    ARRAY_FREE(ids);
    scope_free(&scope);
    document_free(&document);
}

static void parse_values(Draft *draft) {
    recipe_free(draft->recipe);
    draft->recipe = recipe_of(&draft->values);
    read_set(&draft->values, SETTING_UNSAFE, &draft->unsafe);
    read_set(&draft->values, SETTING_GOAL, &draft->goal);
}

static Cut *find_cut(const Draft *draft, const char *header) {
    ARRAY_EACH (cut, draft->cuts)
        if (headers_match(cut->header, header))
            return cut;
    return NULL;
}

static void keep_cut(Draft *draft, const char *header, const Doubles *edges) {
    Doubles copy;
    ARRAY_COPY(copy, *edges);
    if (!find_cut(draft, header))
        ARRAY_PUSH(draft->cuts, (Cut){.header = string_copy(header)});
    Cut *cut = find_cut(draft, header);
    ARRAY_FREE(cut->edges);
    cut->edges = copy;
}

/* Bins stay out of the answers, so that they are still proposed for another state. */
static void take_bins_as_cuts(Draft *draft) {
    string_replace(&draft->answers.values[SETTING_BINS], NULL);
    ARRAY_EACH (bins, draft->recipe->bins)
        keep_cut(draft, bins->header, &bins->edges);
}

static void start_from_base(Draft *draft, const Inputs *inputs) {
    inputs_copy(&draft->origin, inputs);
    inputs_copy(&draft->answers, &draft->base);
    inputs_copy(&draft->values, &draft->base);
    parse_values(draft);
    take_bins_as_cuts(draft);
}

void draft_begin(Draft *draft, const Inputs *inputs) {
    *draft = (Draft){.proposes_recipe = true, .proposes_settings = true};
    inputs_copy(&draft->base, inputs);
    if (inputs->model_path) /* a matrix of probabilities, which is surveyed as a log is */
        ARRAY_PUSH(draft->base.logs, string_copy(inputs->model_path));
    string_replace(&draft->base.model_path, NULL);
    start_from_base(draft, inputs);
}

/* Less the state that the recipe's conditions lead to. */
static char *listed_states(const System *system, const Ints *states, const char *of_recipe) {
    Ints listed = {0};
    ARRAY_EACH (state, *states)
        if (!system->has_recipe_terminals ||
            !string_equal(names_at(&system->model.states, *state), of_recipe))
            ARRAY_PUSH(listed, *state);
    char *text = listed.count ? draft_set_text(&system->model.states, &listed) : NULL;
    ARRAY_FREE(listed);
    return text;
}

/* A start of several states is named without its probabilities, which stay unless it is changed. */
static char *start_of(const Model *model) {
    Ints states = {0};
    if (model->start_logged)
        return string_copy("logged");
    ARRAY_EACH (entry, model->start)
        ARRAY_PUSH(states, entry->target);
    char *text = states.count ? draft_set_text(&model->states, &states) : NULL;
    ARRAY_FREE(states);
    return text;
}

static void describe_logs(Inputs *base, const System *system) {
    ARRAY_EACH (file, system->logs.files)
        if (strings_find(&base->logs, file->spec.pattern) < 0)
            ARRAY_PUSH(base->logs, string_copy(file->spec.pattern));
    for (Setting setting = KEYED_SETTINGS; system->has_logs && setting < SETTINGS; setting++)
        base->values[setting] = recipe_get(system->logs.files.items[0].spec.recipe, setting);
}

/* The parts of the state that the recipe does not cut are to stay so. */
static void keep_uncut_parts(Draft *draft, const LogFile *file) {
    Strings parts = {0};
    add_parts_in_force(draft->recipe, &file->layout, ROLE_STATE, &parts);
    ARRAY_EACH (part, parts)
        if (!find_cut(draft, *part))
            keep_cut(draft, *part, &(Doubles){0});
    strings_free(&parts);
}

void draft_reopen(Draft *draft, const Inputs *inputs, const System *system,
                  const Settings *settings) {
    const Model *model = &system->model;
    *draft = (Draft){0};
    char **values = draft->base.values;
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++)
        values[setting] = settings_get(settings, setting);
    values[SETTING_UNSAFE] = listed_states(system, &model->unsafe, UNSAFE_STATE);
    values[SETTING_GOAL] = listed_states(system, &model->goal, GOAL_STATE);
    values[SETTING_START] = start_of(model);
    describe_logs(&draft->base, system);
    start_from_base(draft, inputs);
    if (system->has_logs && system->logs.files.items[0].encoding)
        keep_uncut_parts(draft, &system->logs.files.items[0]);
}

void draft_answer(Draft *draft, Setting setting, const char *text) {
    char *copy = string_copy(text); /* it may be the present value */
    string_replace(&draft->values.values[setting], copy);
    string_replace(&draft->answers.values[setting], string_copy(copy));
    parse_values(draft);
}

void draft_answer_flag(Draft *draft, Setting setting, const char *text) {
    Inputs merged = {0};
    Error impossible; /* it has been loaded */
    if (text && (setting == SETTING_COLUMN || setting == SETTING_BINS)) {
        merged.values[setting] = string_copy(draft->values.values[setting]);
        inputs_set(&merged, setting, text, NOWHERE, &impossible);
        text = merged.values[setting];
    }
    draft_answer(draft, setting, text);
    if (setting == SETTING_BINS)
        take_bins_as_cuts(draft);
    inputs_free(&merged);
}

void draft_remember_roles(const Draft *draft, RoleMemory *memory) {
    role_memory_free(memory);
    inputs_copy(&memory->answers, &draft->answers);
    inputs_copy(&memory->values, &draft->values);
}

void draft_recall_roles(Draft *draft, const RoleMemory *memory) {
    static const Setting KEYS[] = {SETTING_COLUMN, SETTING_SHAPE, SETTING_STEPS, SETTING_BINS};
    for (const Setting *key = KEYS; key < KEYS + COUNT_OF(KEYS); key++) {
        string_replace(&draft->answers.values[*key], string_copy(memory->answers.values[*key]));
        string_replace(&draft->values.values[*key], string_copy(memory->values.values[*key]));
    }
    parse_values(draft);
}

void role_memory_free(RoleMemory *memory) {
    inputs_free(&memory->answers);
    inputs_free(&memory->values);
}

static void set_role(Inputs *inputs, Role role, const char *choice) {
    Recipe *recipe = recipe_of(inputs);
    string_replace(&recipe->columns.header[role], string_copy(choice));
    string_replace(&inputs->values[SETTING_COLUMN],
                   setting_show_field(&SETTING_TABLE[SETTING_COLUMN], recipe));
    recipe_free(recipe);
}

void draft_answer_role(Draft *draft, Role role, const char *choice) {
    set_role(&draft->answers, role, choice);
    set_role(&draft->values, role, choice);
    parse_values(draft);
}

/* Sets `bins` for these columns: as they were answered, or else as the recipe has them. */
static void cut_columns(Draft *draft, const Strings *headers) {
    Text text = {0};
    ARRAY_EACH (header, *headers) {
        const Cut *cut = find_cut(draft, *header);
        const Bins *bins = draft_bins(draft, *header);
        if (cut && cut->edges.count)
            survey_add_bins(&text, cut->header, &cut->edges);
        else if (!cut && bins)
            survey_add_bins(&text, bins->header, &bins->edges);
    }
    string_replace(&draft->values.values[SETTING_BINS], text.items);
    parse_values(draft);
    string_replace(&draft->values.values[SETTING_BINS], recipe_get(draft->recipe, SETTING_BINS));
}

void draft_answer_cut(Draft *draft, const char *header, const Doubles *edges) {
    Strings headers = {0};
    ARRAY_EACH (bins, draft->recipe->bins)
        ARRAY_PUSH(headers, string_copy(bins->header));
    if (!draft_bins(draft, header))
        ARRAY_PUSH(headers, string_copy(header));
    keep_cut(draft, header, edges);
    cut_columns(draft, &headers);
    strings_free(&headers);
}

void draft_restart_recipe(Draft *draft) {
    static const uint64_t KEPT =
        KEY(HEADER) | KEY(ENCODING) | KEY(MISSING) | KEY(WHERE) | KEY(UNSAFE_WHEN) | KEY(AT_END);
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        if (!(KEPT >> setting & 1))
            draft_answer(draft, setting, NULL);
    draft->proposes_recipe = true;
}

static const char *value_to_take(const Draft *draft, const Proposal *proposal, Setting setting) {
    const char *answer = draft->answers.values[setting];
    bool proposes = setting >= KEYED_SETTINGS ? draft->proposes_recipe : draft->proposes_settings;
    bool answer_may_be_newer = setting < LIVE_SETTINGS || setting == SETTING_START;
    if (setting != SETTING_BINS && (!proposes || (answer && answer_may_be_newer)))
        return answer;
    return proposal->inputs.values[setting];
}

void draft_take(Draft *draft, const Proposal *proposal, const Layout *layout) {
    char **values = draft->values.values;
    for (Setting setting = 0; setting < SETTINGS; setting++)
        string_replace(&values[setting], string_copy(value_to_take(draft, proposal, setting)));
    if (draft->proposes_settings && !values[SETTING_FROM_START] &&
        inputs_value(&draft->values, SETTING_START))
        values[SETTING_FROM_START] = string_copy("true");
    parse_values(draft);
    Strings parts = {0};
    add_parts_in_force(draft->recipe, layout, ROLE_STATE, &parts);
    add_parts_in_force(draft->recipe, layout, ROLE_ACTION, &parts);
    if (draft->recipe->shape == SHAPE_WIDE || recipe_has(draft->recipe, SETTING_STEPS)) {
        strings_free(&parts);
        strings_addf(&parts, "%s", ROLE_NAMES[ROLE_STATE]); /* all its steps are cut by this name */
    }
    cut_columns(draft, &parts);
    strings_free(&parts);
}

const Bins *draft_bins(const Draft *draft, const char *header) {
    ARRAY_EACH (bins, draft->recipe->bins)
        if (headers_match(bins->header, header))
            return bins;
    return NULL;
}

/* Only the roles that have changed, so that each entry of a model keeps its others. */
static void override_roles(const Draft *draft, Inputs *inputs) {
    Recipe *base = recipe_of(&draft->base);
    for (Role role = 0; role < LOG_ROLES; role++) {
        const char *choice = draft->recipe->columns.header[role];
        if (!values_equal(choice, base->columns.header[role]))
            set_role(inputs, role, choice || !inputs->model_path ? choice : "none");
    }
    recipe_free(base);
}

static char *overriding_value(const Draft *draft, Setting setting) {
    const char *value = draft->values.values[setting];
    if (!draft->origin.model_path || setting < LIVE_SETTINGS)
        return string_copy(value);
    if (!value)
        return string_copy("~");
    return setting == SETTING_BINS ? string_format(INSTEAD_MARK "%s", value) : string_copy(value);
}

void draft_inputs(const Draft *draft, Inputs *inputs) {
    inputs_copy(inputs, &draft->origin);
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (setting != SETTING_COLUMN &&
            !values_equal(draft->values.values[setting], draft->base.values[setting]))
            string_replace(&inputs->values[setting], overriding_value(draft, setting));
    override_roles(draft, inputs);
}

bool draft_is_changed(const Draft *draft) {
    bool changed = false;
    for (Setting setting = 0; setting < SETTINGS; setting++)
        changed = changed || !values_equal(inputs_value(&draft->values, setting),
                                           inputs_value(&draft->base, setting));
    return changed;
}

void draft_free(Draft *draft) {
    inputs_free(&draft->origin);
    inputs_free(&draft->base);
    inputs_free(&draft->answers);
    inputs_free(&draft->values);
    ARRAY_EACH (cut, draft->cuts) {
        free(cut->header);
        ARRAY_FREE(cut->edges);
    }
    ARRAY_FREE(draft->cuts);
    recipe_free(draft->recipe);
    names_free(&draft->unsafe);
    names_free(&draft->goal);
    *draft = (Draft){0};
}
