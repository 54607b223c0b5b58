#include "safemap/base/number.h"
#include "safemap/model/distribution.h"
#include "safemap/workspace/work_record.h"

static const char *const RECORD_KEYS[] = {
    "recovery",        "model", "model_text", "logs",    "files",
    "piped",           "flags", "settings",   "holdout", HOLDOUT_USED_KEY,
    "holdout_unsaved", "edits", "complete",   NULL};
static const char *const RULE_KEYS[] = {"state", "time", "do", NULL};

static bool is_true(const Node *root, const char *key) {
    const Node *value = node_get(root, key);
    return value && node_is_word(value, "true");
}

static bool check_version(const Node *root, Error *error) {
    const Node *version = node_get(root, "recovery");
    int64_t number = 0;
    if (!version || !number_parse_whole(version->text, 1, INT64_MAX, &number))
        return FAIL(error, root->place, "this is not a record of unsaved work");
    return number <= RECORD_FORMAT_VERSION ||
           FAIL(error, version->place,
                "this record has format version %.80s, newer than version %d that this safemap "
                "reads; upgrade safemap",
                version->text, RECORD_FORMAT_VERSION);
}

static bool check_shape(const Node *root, Error *error) {
    static const struct {
        const char *key;
        NodeKind kind;
    } PARTS[] = {{"logs", NODE_LIST},    {"files", NODE_MAP},  {"flags", NODE_MAP},
                 {"settings", NODE_MAP}, {"edits", NODE_LIST}, {"complete", NODE_TEXT}};
    for (size_t i = 0; i < COUNT_OF(PARTS); i++) {
        const Node *part = node_get(root, PARTS[i].key);
        if (!part || part->kind != PARTS[i].kind)
            return FAIL(error, (Place){root->place.file, 0},
                        "the record is cut short or damaged at `%s`", PARTS[i].key);
    }
    return node_check_keys(root, RECORD_KEYS, "a record", error);
}

static void read_files(WorkRecord *record, const Node *root) {
    const Node *model = node_get(root, "model"), *text = node_get(root, "model_text"),
               *stamps = node_get(root, "files");
    record->inputs.model_path = model ? string_copy(model->text) : NULL;
    record->inputs.model_text = text ? string_copy(text->text) : NULL;
    ARRAY_EACH (log, node_get(root, "logs")->items)
        ARRAY_PUSH(record->inputs.logs, string_copy((*log)->text));
    for (size_t i = 0; i < stamps->items.count; i += 2) {
        const char *path = stamps->items.items[i]->text;
        char *stamp = work_record_stamp(path);
        if (!string_equal(stamp, stamps->items.items[i + 1]->text))
            ARRAY_PUSH(record->changed, string_copy(path));
        free(stamp);
    }
}

static bool read_values(Inputs *inputs, const Node *values, Error *error) {
    for (size_t i = 0; i < values->items.count; i += 2) {
        const Node *key = values->items.items[i], *value = values->items.items[i + 1];
        int setting = setting_find(key->text);
        if (setting < 0 || value->kind != NODE_TEXT)
            return FAIL(error, key->place, "this safemap cannot read the setting '%.80s'",
                        key->text);
        if (!inputs_set(inputs, (Setting)setting, value->text, value->place, error))
            return false;
        string_replace(&inputs->values[setting], string_copy(value->text)); /* to the letter */
    }
    return true;
}

typedef struct {
    Scope states, actions;
    Ints slots;
    Entries mix;
    Notes notes;
} EditReader;

static bool read_choice(EditReader *reader, const Node *choice, Rules *edit, int *row,
                        Error *error) {
    int keyword = choice && !choice->literal ? string_index(POLICY_NAMES, choice->text) : -1;
    *row = choice ? -1 - keyword : POLICY_UNEDITED;
    if (!choice || keyword >= 0)
        return true;
    DistributionRules sums = {&reader->actions, false, NO_NAME, &reader->notes};
    if (!distribution_read(&sums, choice, &reader->mix, error))
        return false;
    *row = row_store_add(&edit->store, &reader->mix);
    return true;
}

static bool read_rule(EditReader *reader, const Node *rule, Rules *edit, Error *error) {
    const Node *states = node_get(rule, "state"), *time = node_get(rule, "time");
    Span steps = ALL_STEPS;
    int row = 0;
    if (!node_check_keys(rule, RULE_KEYS, "an edit", error) ||
        (time && !span_parse(time->text, &steps, time->place, error)))
        return false;
    if (!states || steps.first == STEP_LAST)
        return FAIL(error, rule->place, "an edit must name its states and steps");
    steps.last = steps.last == STEP_LAST ? STEP_FOREVER : steps.last;
    if (!scope_read_set(&reader->states, states, &reader->slots, error) ||
        !read_choice(reader, node_get(rule, "do"), edit, &row, error))
        return false;
    ARRAY_EACH (slot, reader->slots)
        rules_assign(edit, (Assignment){*slot, steps, NO_ACTION, row});
    return true;
}

static bool read_edits(WorkRecord *record, const Node *edits, Error *error) {
    EditReader reader = {.states = scope_of_states(&record->states, NULL, true),
                         .actions = scope_of_actions(&record->actions, NULL, true)};
    bool ok = true;
    ARRAY_EACH (rules, edits->items) {
        ARRAY_PUSH(record->edits, (Rules){0});
        for (size_t i = 0; ok && i < node_count(*rules); i++)
            ok = read_rule(&reader, node_item(*rules, i), &ARRAY_LAST(record->edits), error);
    }
    scope_free(&reader.states);
    scope_free(&reader.actions);
    ARRAY_FREE(reader.slots);
    ARRAY_FREE(reader.mix);
    notes_free(&reader.notes);
    return ok;
}

bool work_record_read(WorkRecord *record, const char *path, Error *error) {
    Document document = {0};
    const Node *root = document_read(&document, path, error);
    *record = (WorkRecord){.piped = is_true(root, "piped"),
                           .holdout_unsaved = is_true(root, "holdout_unsaved")};
    bool ok = root && check_version(root, error) && check_shape(root, error) &&
              read_values(&record->flags, node_get(root, "flags"), error) &&
              read_values(&record->inputs, node_get(root, "settings"), error) &&
              holdout_read_keys(&record->holdout, root, root, error) &&
              read_edits(record, node_get(root, "edits"), error);
    if (ok)
        read_files(record, root);
    ok = ok && (record->inputs.model_path || record->inputs.logs.count ||
                FAIL(error, root->place, "the record names no model and no log"));
    document_free(&document);
    return ok;
}

void work_record_free(WorkRecord *record) {
    inputs_free(&record->inputs);
    inputs_free(&record->flags);
    strings_free(&record->changed);
    names_free(&record->states);
    names_free(&record->actions);
    ARRAY_EACH (edit, record->edits)
        rules_free(edit);
    ARRAY_FREE(record->edits);
    *record = (WorkRecord){0};
}
