/* The kinds of value that settings have: how each is read, shown and freed. */
#ifndef SAFEMAP_SETTINGS_SETTING_TYPES_H
#define SAFEMAP_SETTINGS_SETTING_TYPES_H

#include "safemap/settings/settings.h"

typedef struct SettingType {
    /* `field` is the setting's own, in Settings or Recipe. */
    bool (*read)(const SettingInfo *info, const Node *value, void *field, Error *error);
    /* As a flag takes it; NULL if it is unset. */
    char *(*show)(const SettingInfo *info, const void *field);
    void (*release)(void *field); /* may be NULL */
    bool structured;              /* it takes lists or maps, which a flag writes in brackets */
} SettingType;

extern const SettingType PROBABILITY_TYPE, OPEN_PROBABILITY_TYPE, HORIZON_TYPE, WHOLE_TYPE,
    WORD_TYPE, SWITCH_TYPE, CONCERNS_TYPE, TEXT_TYPE, ENCODING_TYPE, LENGTH_TYPE, LAST_TIME_TYPE;
/* In recipe_types.c and bins.c. */
extern const SettingType COLUMNS_TYPE, CODES_TYPE, AT_END_TYPE, COLUMN_RANGE_TYPE, BINS_TYPE;

/* `owner` is the Settings or the Recipe. */
bool setting_read_field(const SettingInfo *info, const Node *value, void *owner, Error *error);
char *setting_show_field(const SettingInfo *info, const void *owner);
/* Adds the members of a list, or of a text that has commas between them. */
bool setting_read_list(const SettingInfo *info, const Node *value, Strings *members, Error *error);
/* "[a, b]". */
void setting_show_list(Text *out, const Strings *members);

#endif
