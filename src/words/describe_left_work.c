#include "safemap/words/describe_left_work.h"

#include "safemap/base/path.h"

enum { LONGEST_LIST = 200 };

/* Adds the list, unless it is empty, and clears it. */
static void add_list(Strings *lines, const char *label, Text *list) {
    if (list->count)
        strings_addf(lines, "  %s: %.*s%s", label, LONGEST_LIST, list->items,
                     list->count > LONGEST_LIST ? "…" : "");
    ARRAY_FREE(*list);
}

static void add_settings(const WorkRecord *record, Strings *lines) {
    Text list = {0};
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (record->inputs.values[setting])
            text_addf(&list, "%s%s %s", list.count ? "; " : "", SETTING_TABLE[setting].key,
                      record->inputs.values[setting]);
    add_list(lines, "settings", &list);
}

static void add_files(Strings *lines, const char *label, const char *first, const Strings *paths) {
    Text list = {0};
    if (first)
        text_add(&list, path_base(first));
    ARRAY_EACH (path, *paths)
        text_add_item(&list, ", ", path_base(*path));
    add_list(lines, label, &list);
}

static void add_work(const LeftWork *left, Strings *lines) {
    const WorkRecord *record = &left->record;
    if (!left->same_files)
        add_files(lines, "on", record->inputs.model_path, &record->inputs.logs);
    if (record->edits.count)
        strings_addf(lines, "  %zu edit%s of the policy", record->edits.count,
                     plural((double)record->edits.count));
    add_settings(record, lines);
    if (record->holdout.share > 0 && record->holdout.state != HOLDOUT_FRESH)
        strings_addf(lines, "  the hold-out is spent");
    if (record->changed.count || record->piped)
        strings_addf(lines, "The results may differ now");
    add_files(lines, "changed since", NULL, &record->changed);
    if (record->piped)
        strings_addf(lines, "  It read from a pipe, whose rows were not kept. Recover it only if "
                            "you have piped in the same log.");
}

void describe_left_work(const LeftWork *left, Strings *lines) {
    char when[40] = "an unknown date";
    struct tm moment;
    if (localtime_r(&left->written, &moment))
        strftime(when, sizeof when, "%Y-%m-%d at %H:%M", &moment);
    strings_addf(lines, "Work of %s was never saved", when);
    if (left->readable)
        add_work(left, lines);
    else
        strings_addf(lines, "  Its record cannot be read, and is left as it is. %s",
                     left->fault.message);
    if (left->others)
        strings_addf(lines, "  %d more record%s of work on these files will be offered next.",
                     left->others, plural(left->others));
}
