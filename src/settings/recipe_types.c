/* The values of a recipe that are lists or maps. */
#include "safemap/base/names.h"
#include "safemap/settings/recipe.h"
#include "safemap/settings/setting_types.h"

/* Parts "key=value" or "key: value" at the first of those signs. NULL if there is none. */
static char *split_pair(const char *text, const char *signs, const char **value) {
    size_t length = strcspn(text, signs);
    *value = text[length] ? text + length + 1 : NULL;
    return *value ? string_slice(text, length) : NULL;
}

static void show_pair(Text *map, const char *key, const char *value) {
    if (!value)
        return;
    text_addf(map, "%s%s: ", map->count ? ", " : "{", key);
    Strings parts = {0};
    if (strchr(value, HEADER_LIST_MARK[0])) {
        role_choice_parts(value, &parts);
        setting_show_list(map, &parts);
    } else {
        yaml_add_scalar(map, value);
    }
    strings_free(&parts);
}

static char *close_map(Text *map) {
    text_add(map, map->count ? "}" : "{}");
    return text_release(map);
}

static bool read_role(const SettingInfo *info, RoleChoices *choices, const Node *role,
                      const Node *headers, Error *error) {
    Strings parts = {0};
    bool ok = headers->kind == NODE_TEXT || setting_read_list(info, headers, &parts, error);
    char *choice = headers->kind == NODE_TEXT ? string_copy(headers->text)
                                              : strings_join(&parts, HEADER_LIST_MARK);
    ok = ok &&
         (*choice ||
          FAIL(error, role->place, "the role %.80s has no header; name a column, or write none",
               role->text)) &&
         role_choices_set(choices, role->text, choice, role->place, error);
    strings_free(&parts);
    free(choice);
    return ok;
}

static bool read_columns(const SettingInfo *info, const Node *value, void *field, Error *error) {
    for (size_t i = 0; value->kind == NODE_MAP && i < value->items.count; i += 2)
        if (!read_role(info, field, value->items.items[i], value->items.items[i + 1], error))
            return false;
    if (value->kind == NODE_MAP)
        return true;
    const char *header = NULL;
    char *role = split_pair(value->text, "=", &header);
    bool ok = role && *header;
    if (!ok && value->place.line)
        error_set(error, value->place,
                  "columns must map roles to headers; write, for example, {episode: PTNUM}");
    else if (!ok)
        error_set(error, NOWHERE, "'%.80s' is not ROLE=HEADER; write, for example, episode=PTNUM",
                  value->text);
    ok = ok &&
         role_choices_set(field, role, header, value->place.line ? value->place : NOWHERE, error);
    free(role);
    return ok;
}

static char *show_columns(const SettingInfo *info, const void *field) {
    (void)info;
    Text map = {0};
    for (Role role = 0; role < LOG_ROLES; role++)
        show_pair(&map, ROLE_NAMES[role], ((const RoleChoices *)field)->header[role]);
    return close_map(&map);
}

static void release_columns(void *field) {
    role_choices_free(field);
}

const SettingType COLUMNS_TYPE = {read_columns, show_columns, release_columns, .structured = true};

static void release_codes(void *field) {
    strings_free(&((MissingCodes *)field)->codes);
}

static bool read_codes(const SettingInfo *info, const Node *value, void *field, Error *error) {
    MissingCodes *missing = field;
    release_codes(missing);
    missing->chosen = true;
    bool ok = setting_read_list(info, value, &missing->codes, error);
    ARRAY_EACH (code, missing->codes)
        string_replace(code, name_canonical(*code));
    return ok;
}

static char *show_codes(const SettingInfo *info, const void *field) {
    (void)info;
    Text list = {0};
    setting_show_list(&list, &((const MissingCodes *)field)->codes);
    return text_release(&list);
}

const SettingType CODES_TYPE = {read_codes, show_codes, release_codes, .structured = true};

/* Reads a map of two optional texts. */
static bool read_two_texts(const SettingInfo *info, const Node *map, const char *const keys[3],
                           char **first, char **second, Error *error) {
    if (!node_check_keys(map, keys, info->key, error))
        return false;
    for (int i = 0; i < 2; i++) {
        const Node *text = node_get(map, keys[i]);
        if (text && !*text->text)
            return FAIL(error, text->place, "%s needs text after `%s`; put it in quotes", info->key,
                        keys[i]);
        string_replace(i ? second : first, text ? string_copy(text->text) : NULL);
    }
    return true;
}

static void release_at_end(void *field) {
    AtEnd *at_end = field;
    string_replace(&at_end->unsafe, NULL);
    string_replace(&at_end->goal, NULL);
}

static bool read_at_end(const SettingInfo *info, const Node *value, void *field, Error *error) {
    enum { CENSORED, UNSAFE, GOAL };
    AtEnd *at_end = field;
    if (value->kind != NODE_TEXT)
        return read_two_texts(info, value, info->words + UNSAFE, &at_end->unsafe, &at_end->goal,
                              error);
    const char *condition = NULL;
    char *word = split_pair(value->text, "=:", &condition);
    int end = string_index(info->words, word ? word : value->text);
    free(word);
    if (end < 0 || (condition && (end == CENSORED || !*condition)))
        return FAIL(error, value->place,
                    "at_end cannot be '%.80s'; use censored, unsafe, goal or {unsafe: CONDITION, "
                    "goal: CONDITION}",
                    value->text);
    if (!condition)
        release_at_end(at_end);
    if (end != CENSORED)
        string_replace(end == UNSAFE ? &at_end->unsafe : &at_end->goal,
                       string_copy(condition ? condition + strspn(condition, " ") : ALWAYS));
    return true;
}

static char *show_at_end(const SettingInfo *info, const void *field) {
    (void)info;
    const AtEnd *at_end = field;
    if (!at_end->unsafe && !at_end->goal)
        return string_copy("censored");
    if (!at_end->goal && string_equal(at_end->unsafe, ALWAYS))
        return string_copy("unsafe");
    if (!at_end->unsafe && string_equal(at_end->goal, ALWAYS))
        return string_copy("goal");
    Text map = {0};
    show_pair(&map, "unsafe", at_end->unsafe);
    show_pair(&map, "goal", at_end->goal);
    return close_map(&map);
}

const SettingType AT_END_TYPE = {read_at_end, show_at_end, release_at_end, .structured = true};

static void release_range(void *field) {
    ColumnRange *range = field;
    string_replace(&range->from, NULL);
    string_replace(&range->to, NULL);
}

/* FIRST..LAST, FIRST,LAST or from=FIRST,to=LAST. */
static void read_range_text(ColumnRange *range, const char *text) {
    const char *mark = strstr(text, "..") ? ".." : ",", *between = strstr(text, mark);
    if (!between)
        return;
    const char *first = text + (string_starts(text, "from=") ? strlen("from=") : 0),
               *last = between + strlen(mark);
    range->from = string_slice(first, (size_t)(between - first));
    range->to = string_copy(last + (string_starts(last, "to=") ? strlen("to=") : 0));
}

static bool read_range(const SettingInfo *info, const Node *value, void *field, Error *error) {
    static const char *const KEYS[] = {"from", "to", NULL};
    ColumnRange *range = field;
    release_range(range);
    if (value->kind == NODE_TEXT)
        read_range_text(range, value->text);
    else if (!read_two_texts(info, value, KEYS, &range->from, &range->to, error))
        return false;
    return (range->from && range->to && *range->from && *range->to) ||
           FAIL(error, value->place,
                "%s needs a first and a last column; write {from: m1, to: m12}, or m1..m12",
                info->key);
}

static char *show_range(const SettingInfo *info, const void *field) {
    (void)info;
    Text map = {0};
    show_pair(&map, "from", ((const ColumnRange *)field)->from);
    show_pair(&map, "to", ((const ColumnRange *)field)->to);
    return close_map(&map);
}

const SettingType COLUMN_RANGE_TYPE = {read_range, show_range, release_range, .structured = true};
