#include "safemap/settings/setting_types.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/table/moment.h"
#include "safemap/table/stream.h"

#include <math.h>
#include <strings.h>

bool setting_read_field(const SettingInfo *info, const Node *value, void *owner, Error *error) {
    if (value->kind != NODE_TEXT && !info->type->structured)
        return FAIL(error, value->place, "%s takes a single value; remove the brackets%s",
                    info->key, info->type == &TEXT_TYPE ? ", or put it in quotes" : "");
    return info->type->read(info, value, (char *)owner + info->offset, error);
}

char *setting_show_field(const SettingInfo *info, const void *owner) {
    return info->type->show(info, (const char *)owner + info->offset);
}

bool setting_read_list(const SettingInfo *info, const Node *value, Strings *members, Error *error) {
    if (value->kind == NODE_TEXT)
        strings_split(members, value->text, ',');
    for (size_t i = 0; value->kind != NODE_TEXT && i < node_count(value); i++) {
        const Node *item = node_item(value, i);
        if (item->kind != NODE_TEXT)
            return FAIL(error, item->place, "%s takes a plain list; remove the inner brackets",
                        info->key);
        ARRAY_PUSH(*members, string_copy(item->text));
    }
    return true;
}

void setting_show_list(Text *out, const Strings *members) {
    text_add(out, "[");
    for (size_t i = 0; i < members->count; i++) {
        text_add(out, i ? ", " : "");
        yaml_add_scalar(out, members->items[i]);
    }
    text_add(out, "]");
}

static bool read_probability(const SettingInfo *info, const Node *value, void *field,
                             Error *error) {
    bool open = info->type == &OPEN_PROBABILITY_TYPE;
    double number = 0;
    if (!number_parse_share(value->text, &number) || number < 0 || number > 1 ||
        (open && (number == 0 || number == 1)))
        return FAIL(error, value->place,
                    "%s cannot be '%.80s'; give a number %s, such as 0.05 or 5%%", info->key,
                    value->text, open ? "strictly between 0 and 1" : "from 0 to 1");
    *(double *)field = number;
    return true;
}

static char *show_probability(const SettingInfo *info, const void *field) {
    (void)info;
    double number = *(const double *)field;
    return isnan(number) ? NULL : string_copy(number_exact(number).text);
}

const SettingType PROBABILITY_TYPE = {read_probability, .show = show_probability};
const SettingType OPEN_PROBABILITY_TYPE = {read_probability, .show = show_probability};

/* The horizon also sets the fields that go with it. */
static bool read_horizon(const SettingInfo *info, const Node *value, void *field, Error *error) {
    Settings *settings = (void *)((char *)field - info->offset);
    int64_t steps = 1;
    bool unbounded = strcasecmp(value->text, UNBOUNDED_NAME) == 0;
    if (!unbounded && !number_parse_whole(value->text, 1, MAX_HORIZON, &steps))
        return FAIL(error, value->place,
                    "%s cannot be '%.80s'; give a whole number of steps from 1 to %d, or unbounded",
                    info->key, value->text, MAX_HORIZON);
    settings->horizon = (int)steps;
    settings->unbounded = unbounded;
    settings->horizon_inferred = false;
    return true;
}

static char *show_horizon(const SettingInfo *info, const void *field) {
    const Settings *settings = (const void *)((const char *)field - info->offset);
    return settings->horizon ? string_copy(settings_horizon(settings).text) : NULL;
}

const SettingType HORIZON_TYPE = {read_horizon, .show = show_horizon};

static bool read_whole(const SettingInfo *info, const Node *value, void *field, Error *error) {
    return number_parse_whole(value->text, -MAX_COUNT, MAX_COUNT, field) ||
           FAIL(error, value->place, "%s cannot be '%.80s'; give a whole number, such as 1",
                info->key, value->text);
}

static char *show_whole(const SettingInfo *info, const void *field) {
    (void)info;
    return string_format("%lld", (long long)*(const int64_t *)field);
}

const SettingType WHOLE_TYPE = {read_whole, .show = show_whole};

_Static_assert(sizeof(Bound) == sizeof(int), "the field of a word is an enum, written as an int");

static bool read_word(const SettingInfo *info, const Node *value, void *field, Error *error) {
    return word_choose(info->key, info->words, value->text, field, value->place, error);
}

/* An enum's value for "not given" falls on the NULL that ends its words. */
static char *show_word(const SettingInfo *info, const void *field) {
    return string_copy(info->words[*(const int *)field]);
}

const SettingType WORD_TYPE = {read_word, .show = show_word};

static bool read_switch(const SettingInfo *info, const Node *value, void *field, Error *error) {
    int word = 0;
    if (!read_word(info, value, &word, error))
        return false;
    *(bool *)field = word;
    return true;
}

static char *show_switch(const SettingInfo *info, const void *field) {
    return string_copy(info->words[*(const bool *)field]);
}

const SettingType SWITCH_TYPE = {read_switch, .show = show_switch};

static bool read_concerns(const SettingInfo *info, const Node *value, void *field, Error *error) {
    Strings names = {0};
    ConcernSet set = 0;
    bool ok = setting_read_list(info, value, &names, error);
    bool none = names.count == 1 && string_equal(names.items[0], "none");
    for (size_t i = 0; ok && !none && i < names.count; i++) {
        int concern = 0;
        ok = word_choose(info->key, info->words, names.items[i], &concern, value->place, error);
        set |= concern_bit((Concern)concern);
    }
    strings_free(&names);
    if (ok)
        *(ConcernSet *)field = set;
    return ok;
}

static char *show_concerns(const SettingInfo *info, const void *field) {
    Text names = {0};
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if (*(const ConcernSet *)field & concern_bit(concern))
            text_add_item(&names, ",", info->words[concern]);
    return names.items;
}

const SettingType CONCERNS_TYPE = {read_concerns, show_concerns, .structured = true};

static bool read_text(const SettingInfo *info, const Node *value, void *field, Error *error) {
    string_replace(field, string_copy(value->text));
    return *value->text ||
           FAIL(error, value->place, "%s is empty; give %s", info->key, info->value);
}

static char *show_text(const SettingInfo *info, const void *field) {
    (void)info;
    return string_copy(*(char *const *)field);
}

static void release_text(void *field) {
    string_replace(field, NULL);
}

const SettingType TEXT_TYPE = {read_text, show_text, .release = release_text};

static bool read_encoding(const SettingInfo *info, const Node *value, void *field, Error *error) {
    return stream_knows_encoding(value->text)
               ? read_text(info, value, field, error)
               : FAIL(error, value->place,
                      "there is no encoding '%.80s'; `iconv -l` lists the names", value->text);
}

const SettingType ENCODING_TYPE = {read_encoding, show_text, .release = release_text};

static bool read_last_time(const SettingInfo *info, const Node *value, void *field, Error *error) {
    Moment moment;
    return string_equal(value->text, "last") || moment_parse(value->text, ',', &moment)
               ? read_text(info, value, field, error)
               : FAIL(error, value->place,
                      "%s cannot be '%.80s'; give a number, a date such as 2030-12-31, or last",
                      info->key, value->text);
}

const SettingType LAST_TIME_TYPE = {read_last_time, show_text, .release = release_text};

static bool read_length(const SettingInfo *info, const Node *value, void *field, Error *error) {
    return length_parse(value->text, field) ||
           FAIL(error, value->place,
                "%s cannot be '%.80s'; give a positive number, alone or with seconds, minutes, "
                "hours, days, weeks, or whole months, quarters or years",
                info->key, value->text);
}

static char *show_length(const SettingInfo *info, const void *field) {
    (void)info;
    return string_copy(length_text(field, 1).text);
}

const SettingType LENGTH_TYPE = {read_length, .show = show_length};
