#include "safemap/tui/help.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/commands.h"
#include "safemap/tui/keys.h"
#include "safemap/tui/lesson_panel.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/shell.h"

static void fill_in(char **text, const char *blank, const char *value) {
    const char *at = strstr(*text, blank);
    if (at)
        string_replace(
            text, string_format("%.*s%s%s", (int)(at - *text), *text, value, at + strlen(blank)));
}

static char *filled(const App *app, const char *pattern) {
    char *text = string_copy(pattern);
    Text pages = {0}, bounds = {0};
    tabs_name_pages(app, &pages);
    for (int bound = 0; bound < BOUNDS; bound++)
        text_add_item(&bounds, ", ", BOUND_NAMES[bound]);
    fill_in(&text, "{tabs}", number_exact(tabs_count(app)).text);
    fill_in(&text, "{pages}", text_string(&pages));
    fill_in(&text, "{bounds}", text_string(&bounds));
    ARRAY_FREE(pages);
    ARRAY_FREE(bounds);
    return text;
}

static void add_table(const App *app, const Binding *table, Strings *lines) {
    for (; table->act; table++) {
        if (!table->help)
            continue;
        char *shown = filled(app, table->shown), *help = filled(app, table->help);
        strings_addf(lines, "  %s%*s %s", shown, unicode_padding(shown, 11), "", help);
        free(shown);
        free(help);
    }
}

static void fill_help(App *app, Strings *lines) {
    strings_addf(lines, "What you see");
    strings_addf(lines, "  Each cell is the risk of a state at a time: the worst-case probability "
                        "of reaching an unsafe state before a goal in the steps that are left. "
                        "δ allows for drift between runs, and β for finite data. New to this? Type "
                        ":learn for a lesson.");
    strings_addf(lines, "Settings (the mouse drags the sliders too)");
    add_table(app, SETTING_BINDINGS, lines);
    strings_addf(lines, "In this view (%s)", app->view->name);
    for (size_t i = 0; i < MOST_VIEW_TABLES && app->view->bindings[i]; i++)
        add_table(app, app->view->bindings[i], lines);
    if (app->shell->lesson.open)
        add_table(app, LESSON_BINDINGS, lines);
    strings_addf(lines, "Everywhere");
    add_table(app, GENERAL_BINDINGS, lines);
    strings_addf(lines, "Commands");
    command_help(lines);
    strings_addf(lines, "Keys for :set");
    for (int i = 0; i < SETTINGS; i++)
        strings_addf(lines, "  %-11s %s", SETTING_TABLE[i].key, SETTING_TABLE[i].help);
}

void help_open(App *app) {
    overlay_open(app, "Help", fill_help, NULL);
}
