#include "safemap/tui/completion.h"

#include "safemap/output/export.h"
#include "safemap/tui/commands.h"
#include "safemap/tui/views/view_list.h"
#include "safemap/workspace/examples.h"

#include <glob.h>

/* `typed` is the end of `line`. */
static void offer(const char *line, const char *typed, const char *word, const char *after,
                  Strings *candidates) {
    if (string_starts(word, typed))
        strings_addf(candidates, "%.*s%s%s", (int)(typed - line), line, word, after);
}

static void offer_files(const char *line, const char *typed, Strings *candidates) {
    char *pattern = string_format("%s*", typed);
    glob_t found = {0};
    if (glob(pattern, GLOB_MARK, NULL, &found) == 0)
        for (size_t i = 0; i < found.gl_pathc; i++)
            offer(line, typed, found.gl_pathv[i], "", candidates);
    globfree(&found);
    free(pattern);
}

static void offer_settings(const char *line, const char *rest, Strings *candidates) {
    const char *value = rest;
    char *key = command_next_word(&value);
    int setting = strchr(rest, ' ') ? setting_find(key) : -1;
    for (int i = 0; i < SETTINGS; i++)
        offer(line, rest, SETTING_TABLE[i].key, " ", candidates);
    for (int i = 0; setting >= 0 && SETTING_TABLE[setting].words && SETTING_TABLE[setting].words[i];
         i++)
        offer(line, value, SETTING_TABLE[setting].words[i], "", candidates);
    for (Role role = 0; setting == SETTING_COLUMN && role < LOG_ROLES; role++)
        offer(line, value, ROLE_NAMES[role], "=", candidates);
    free(key);
}

void command_complete(const char *line, Strings *candidates) {
    const char *rest = NULL;
    const ColonCommand *command = strchr(line, ' ') ? command_find(line, &rest) : NULL;
    Takes takes = command ? command->takes : TAKES_NOTHING;
    Examples examples = {0};
    for (size_t i = 0; command_at(i); i++)
        offer(line, line, command_at(i)->name, *command_at(i)->form ? " " : "", candidates);
    if (takes == TAKES_SETTING)
        offer_settings(line, rest, candidates);
    if (takes == TAKES_FILE || (takes == TAKES_EXPORT && strchr(rest, ' ')))
        offer_files(line, takes == TAKES_FILE ? rest : strchr(rest, ' ') + 1, candidates);
    for (int i = 0; takes == TAKES_EXPORT && EXPORT_NAMES[i]; i++)
        offer(line, rest, EXPORT_NAMES[i], " ", candidates);
    for (int i = 0; takes == TAKES_VIEW && VIEWS[i]; i++)
        if (VIEWS[i]->tab)
            offer(line, rest, VIEWS[i]->name, "", candidates);
    if (takes == TAKES_EXAMPLE)
        examples_list(&examples);
    ARRAY_EACH (example, examples)
        offer(line, rest, example->name, "", candidates);
    examples_free(&examples);
}
