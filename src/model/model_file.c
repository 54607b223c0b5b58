#include "safemap/model/model_file.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/checkers/checker_file.h"
#include "safemap/model/matrix_model.h"
#include "safemap/model/sets.h"

static const char *const MODEL_KEYS[] = {
    "safemap",        "name",           "extends",
#define LIVE(id, c_type, field, type, key, ...) key,
#define MODEL(id, key, ...) key,
#define RECIPE(...)
#include "safemap/settings/settings.def"
    "actions",        "groups",         "transitions", "tuned",       "logs",
    "grid",           "start_is_open",  "variables",   "unsafe_when", "goal_when",
    HOLDOUT_USED_KEY, POLICY_EDITS_KEY, NULL};

static const char *const TABLE_KEYS[TABLE_KINDS] = {"transitions", "policy", "start"};

const Node *model_file_get(const ModelFile *file, const char *key) {
    const Node *value = node_get(file->keys, key);
    return value && !node_is_empty(value) ? value : NULL;
}

bool model_file_starts_as_logged(const ModelFile *file) {
    const Node *start = model_file_get(file, "start");
    return start && node_is_word(start, "logged");
}

void model_file_offer(ModelFile *file, const char *key, const Node *value) {
    if (node_get(file->keys, key))
        return;
    ARRAY_PUSH(file->keys->items, document_add(&file->document, NODE_TEXT, key, value->place));
    ARRAY_PUSH(file->keys->items, (Node *)value);
}

void model_file_replace(ModelFile *file, const char *key, const Node *value) {
    for (size_t i = 0; i < file->keys->items.count; i += 2)
        if (string_equal(file->keys->items.items[i]->text, key))
            file->keys->items.items[i + 1] = (Node *)value;
    model_file_offer(file, key, value);
}

const char *const *model_file_qualifiers(Setting setting) {
    static const char *const OF_POLICY[] = {"tuned", POLICY_EDITS_KEY, NULL};
    static const char *const OF_START[] = {"start_is_open", NULL};
    static const char *const NONE[] = {NULL};
    if (setting == SETTING_POLICY)
        return OF_POLICY;
    return setting == SETTING_START ? OF_START : NONE;
}

/* Keeps the files that are read later from qualifying a value that is not theirs. */
static void close_qualifier(ModelFile *file, Setting setting, Place place) {
    for (const char *const *key = model_file_qualifiers(setting); *key; key++)
        model_file_offer(file, *key, document_add(&file->document, NODE_TEXT, "", place));
}

static bool check_version(const Node *root, Error *error) {
    const Node *version = node_get(root, "safemap");
    int64_t number = MODEL_FORMAT_VERSION;
    if (version && !number_parse_whole(version->text, 1, INT64_MAX, &number))
        return FAIL(error, version->place, "'%.80s' is not a format version; write `safemap: %d`",
                    version->text, MODEL_FORMAT_VERSION);
    return !version || number <= MODEL_FORMAT_VERSION ||
           FAIL(error, version->place,
                "this file has format version %.80s, newer than version %d that this safemap "
                "reads; upgrade safemap",
                version->text, MODEL_FORMAT_VERSION);
}

/* `text`, unless NULL, stands in for the file. */
static bool read_keys(ModelFile *file, const char *path, const char *text, Place named_at,
                      Error *error) {
    ARRAY_EACH (earlier, file->files)
        if (string_equal(*earlier, path) || path_same_file(*earlier, path))
            return FAIL(error, named_at,
                        "%s extends itself, directly or through other files; remove one `extends`",
                        path);
    if (file->files.count >= MAX_EXTENDS)
        return FAIL(error, named_at, "more than %d files extend one another; merge some",
                    MAX_EXTENDS);
    ARRAY_PUSH(file->files, string_copy(path));
    if (!text && checker_file_recognise(path)) {
        file->foreign_path = ARRAY_LAST(file->files);
        return true;
    }
    if (!text && matrix_model_recognise(path)) {
        Place whole = {ARRAY_LAST(file->files), 0};
        model_file_offer(file, "transitions",
                         document_add(&file->document, NODE_TEXT, path, whole));
        return true;
    }
    const Node *root = text ? document_parse(&file->document, text, strlen(text), path, true, error)
                            : document_read(&file->document, path, error);
    if (root && node_is_empty(root))
        return FAIL(error, root->place,
                    "the model is empty; it needs at least `unsafe`, and `logs` or `transitions`");
    if (!root || !check_version(root, error) ||
        !node_check_keys(root, MODEL_KEYS, "a model", error))
        return false;
    for (size_t i = 0; i < root->items.count; i += 2)
        model_file_offer(file, root->items.items[i]->text, root->items.items[i + 1]);
    for (Setting setting = LIVE_SETTINGS; setting < KEYED_SETTINGS; setting++)
        if (node_get(root, SETTING_TABLE[setting].key))
            close_qualifier(file, setting, root->place);
    if (!holdout_read_keys(&file->holdout, root, file->keys, error))
        return false;
    const Node *parent = node_get(root, "extends");
    if (!parent)
        return true;
    if (!*parent->text)
        return FAIL(error, parent->place, "extends needs a file; write the path of one model");
    char *parent_path = path_beside(path, parent->text);
    bool ok = read_keys(file, parent_path, NULL, parent->place, error);
    free(parent_path);
    return ok;
}

const Node *model_file_parse_value(Document *document, Setting setting, const char *text,
                                   Error *error) {
    ARRAY_PUSH(document->files, string_format("--%s", SETTING_TABLE[setting].flag));
    Place place = {ARRAY_LAST(document->files), 0};
    if (text[0] == '[' || text[0] == '{')
        return document_parse(document, text, strlen(text), place.file, false, error);
    Node *whole = document_add(document, NODE_TEXT, text, place);
    if (!strchr(text, ',') || node_is_file(whole))
        return whole;
    Node *list = document_add(document, NODE_LIST, "", place);
    Strings parts = {0};
    strings_split_list(&parts, text);
    ARRAY_EACH (part, parts)
        ARRAY_PUSH(list->items, document_add(document, NODE_TEXT, *part, place));
    strings_free(&parts);
    return list;
}

static bool read_overrides(ModelFile *file, const Inputs *inputs, Error *error) {
    for (Setting setting = LIVE_SETTINGS; setting < KEYED_SETTINGS; setting++) {
        if (!inputs->values[setting])
            continue;
        const Node *value =
            model_file_parse_value(&file->document, setting, inputs->values[setting], error);
        if (!value)
            return false;
        model_file_offer(file, SETTING_TABLE[setting].key, value);
        close_qualifier(file, setting, value->place);
    }
    return holdout_read_keys(&file->holdout, file->keys, file->keys, error);
}

static bool read_settings(ModelFile *file, Error *error) {
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++) {
        const Node *value = node_get(file->keys, SETTING_TABLE[setting].key);
        if (value && !node_is_word(value, "~") &&
            !settings_read(&file->settings, setting, value, error))
            return false;
    }
    return true;
}

static void read_condition_flags(ModelFile *file, const Inputs *inputs) {
    for (Setting setting = KEYED_SETTINGS; !file->logs.count && setting < SETTINGS; setting++)
        if (inputs->values[setting] && setting_applies_to_states(setting))
            model_file_replace(
                file, SETTING_TABLE[setting].key,
                document_add(&file->document, NODE_TEXT, inputs->values[setting], NOWHERE));
}

static const char *add_named_file(ModelFile *file, const Node *value) {
    /* Only what stands in a file has a line. */
    ARRAY_PUSH(file->files, path_beside(value->place.line ? value->place.file : NULL, value->text));
    return ARRAY_LAST(file->files);
}

static bool read_tables(ModelFile *file, Error *error) {
    for (TableKind kind = 0; kind < TABLE_KINDS; kind++) {
        const Node *value = model_file_get(file, TABLE_KEYS[kind]);
        if (value && node_is_file(value) &&
            !probability_table_read(&file->tables[kind], kind, add_named_file(file, value), error))
            return false;
    }
    return true;
}

static bool read_variables(ModelFile *file, Error *error) {
    const Node *value = model_file_get(file, "variables");
    if (value && node_is_file(value))
        return state_variables_read_table(&file->variables, add_named_file(file, value), error);
    return !value || state_variables_read_map(&file->variables, value, error);
}

bool model_file_read_keys(ModelFile *file, const Inputs *inputs, Error *error) {
    *file = (ModelFile){.path = string_copy(inputs->model_path), .settings = settings_default()};
    file->keys = document_add(&file->document, NODE_MAP, "", NOWHERE);
    if (!read_overrides(file, inputs, error) ||
        (inputs->model_path &&
         !read_keys(file, inputs->model_path, inputs->model_text, NOWHERE, error)) ||
        !read_settings(file, error) ||
        !log_specs_read(&file->logs, model_file_get(file, "logs"), inputs, error))
        return false;
    read_condition_flags(file, inputs);
    return true;
}

bool model_file_complete(ModelFile *file, Error *error) {
    return read_tables(file, error) && read_variables(file, error) &&
           model_file_gather_names(file, error);
}

bool model_file_read(ModelFile *file, const Inputs *inputs, Error *error) {
    return model_file_read_keys(file, inputs, error) && model_file_complete(file, error);
}

void model_file_free(ModelFile *file) {
    free(file->path);
    document_free(&file->document);
    strings_free(&file->files);
    log_specs_free(&file->logs);
    for (int kind = 0; kind < TABLE_KINDS; kind++)
        probability_table_free(&file->tables[kind]);
    state_variables_free(&file->variables);
    vocabulary_free(&file->states);
    vocabulary_free(&file->actions);
    ARRAY_FREE(file->unsafe_ranges);
    *file = (ModelFile){0};
}
