#include "safemap/settings/recipe.h"

#include "safemap/settings/setting_types.h"

#include <assert.h>

static const Recipe BLANK = {
    .shape = SHAPE_DEFAULT, .date_order = DATE_ORDER_DEFAULT, .holders = 1};

Recipe *recipe_new(void) {
    return memory_copy(&BLANK, 1, sizeof BLANK);
}

Recipe *recipe_hold(Recipe *recipe) {
    if (recipe)
        recipe->holders++;
    return recipe;
}

static void take_back(Recipe *recipe, Setting setting) {
    static const size_t SIZES[SETTINGS] = {
#define LIVE(...)
#define MODEL(...)
#define RECIPE(id, type, ...) [SETTING_##id] = sizeof(type),
#include "safemap/settings/settings.def"
    };
    const SettingInfo *info = &SETTING_TABLE[setting];
    if (info->type->release)
        info->type->release((char *)recipe + info->offset);
    memcpy((char *)recipe + info->offset, (const char *)&BLANK + info->offset, SIZES[setting]);
    string_replace(&recipe->origins[setting].file, NULL);
}

void recipe_free(Recipe *recipe) {
    if (!recipe || --recipe->holders > 0)
        return;
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        take_back(recipe, setting);
    free(recipe);
}

bool recipe_read(Recipe *recipe, Setting setting, const Node *value, Error *error) {
    assert(setting >= KEYED_SETTINGS && recipe->holders == 1 && value->place.file);
    if (node_is_empty(value)) {
        take_back(recipe, setting);
        return true;
    }
    string_replace(&recipe->origins[setting].file, string_copy(value->place.file));
    recipe->origins[setting].line = value->place.line;
    return setting_read_field(&SETTING_TABLE[setting], value, recipe, error);
}

const Node *recipe_parse_flag(Document *document, Setting setting, const char *text, Error *error) {
    ARRAY_PUSH(document->files, string_format("--%s", SETTING_TABLE[setting].flag));
    Place place = {ARRAY_LAST(document->files), 0};
    if (SETTING_TABLE[setting].type->structured && (text[0] == '[' || text[0] == '{'))
        return document_parse(document, text, strlen(text), place.file, false, error);
    Node *node = document_add(document, NODE_TEXT, text, place);
    node->quoted = !*text;
    return node;
}

bool recipe_set(Recipe *recipe, Setting setting, const char *text, Error *error) {
    Document document = {0};
    const Node *value = recipe_parse_flag(&document, setting, text, error);
    bool ok = value && recipe_read(recipe, setting, value, error);
    document_free(&document);
    return ok;
}

char *recipe_get(const Recipe *recipe, Setting setting) {
    return recipe_has(recipe, setting) ? setting_show_field(&SETTING_TABLE[setting], recipe) : NULL;
}

bool recipe_is_plain(const Recipe *recipe) {
    bool plain = recipe->shape <= SHAPE_WIDE || recipe->shape == SHAPE_DEFAULT;
    for (Setting setting = SETTING_DATE_ORDER + 1; setting < SETTINGS; setting++)
        plain = plain && !recipe_has(recipe, setting);
    for (Role role = 0; role < LOG_ROLES; role++) {
        const char *header = recipe->columns.header[role];
        int index = 0;
        plain = plain && !(header && (role == ROLE_UNTIL || strpbrk(header, "," HEADER_LIST_MARK) ||
                                      header_item(header, &index)));
    }
    return plain;
}

bool recipe_makes_unsafe(const Recipe *recipe) {
    return recipe->unsafe_when || recipe->at_end.unsafe;
}

bool recipe_makes_goal(const Recipe *recipe) {
    return recipe->goal_when || recipe->at_end.goal;
}

TableHints recipe_hints(const Recipe *recipe) {
    return (TableHints){.choices = &recipe->columns,
                        .encoding = recipe->encoding,
                        .headerless = recipe->headerless || recipe->shape == SHAPE_MATRIX,
                        .spaces_in_fields = recipe->shape == SHAPE_PATHS};
}

void recipe_identify(const Recipe *recipe, Text *identity) {
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++) {
        char *value = recipe_get(recipe, setting);
        if (value)
            text_addf(identity, "\x1e%s %s", SETTING_TABLE[setting].key, value);
        free(value);
    }
}
