#include "safemap/words/describe_reading.h"

#include "safemap/logs/shapes.h"

char *describe_log(const LogFile *file) {
    Text text = {0};
    if (file->encoding) {
        log_format_describe(&file->format, &text);
        text_add(&text, " (");
    }
    log_file_describe(file, &text);
    text_add(&text, file->encoding ? ")" : "");
    return text_release(&text);
}

static void add_span(Text *text, const System *system, bool brief) {
    const Spacing *spacing = &system->logs.spacing;
    Digits least = spacing_text(spacing, spacing->least),
           most = spacing_text(spacing, spacing->most),
           median = spacing_text(spacing, spacing_median(spacing, 0));
    bool even = string_equal(least.text, most.text);
    if (brief) {
        text_addf(text, " (%s%s)", even ? "" : "~", median.text);
        return;
    }
    text_addf(text, ", which spans %s%s%s", least.text, even ? "" : " to ", even ? "" : most.text);
    ARRAY_EACH (file, system->logs.files)
        if (spacing->in_numbers && file->encoding && log_format_has(&file->format, ROLE_ORDER)) {
            text_addf(text, " in '%s'", log_format_header(&file->format, ROLE_ORDER));
            break;
        }
    if (!even)
        text_addf(text, " (median %s)", median.text);
}

char *describe_step(const System *system, const Settings *settings, bool brief) {
    Names kinds = {0};
    Text text = {0};
    ARRAY_EACH (file, system->logs.files) {
        const Recipe *recipe = file->spec.recipe;
        if (settings->source != FROM_LOGS || !file->encoding)
            continue;
        text_clear(&text);
        text_add(&text, recipe_has_length(recipe) ? length_text(&recipe->every, 1).text
                                                  : shape_class(file->format.shape)->step);
        if (recipe_has_length(recipe) && !recipe->every.unit)
            text_addf(&text, " in '%s'", log_format_header(&file->format, ROLE_ORDER));
        names_add(&kinds, text.items);
    }
    text_clear(&text);
    ARRAY_EACH (kind, kinds.list)
        text_add_item(&text, " or ", *kind);
    if (!text.count)
        text_add(&text, settings->source == FROM_LOGS ? "one row" : "one transition of the model");
    else if (spacing_is_known(&system->logs.spacing))
        add_span(&text, system, brief);
    names_free(&kinds);
    return text_release(&text);
}

void describe_state_columns(const System *system, Strings *headers) {
    const LogFile *file = system->logs.files.items;
    if (!system->logs.files.count || !file->encoding || !log_format_has(&file->format, ROLE_STATE))
        return;
    const Columns *table = &file->format.table;
    const DerivedColumn *state = columns_derived(table, file->format.columns[ROLE_STATE]);
    if (state && state->kind != DERIVED_ITEM)
        ARRAY_EACH (source, state->sources)
            ARRAY_PUSH(*headers, string_copy(table->headers.items[*source]));
}

char *describe_state_parts(const System *system, const char *state) {
    Strings headers = {0}, parts = {0};
    Text text = {0};
    describe_state_columns(system, &headers);
    strings_split(&parts, state, '/');
    for (size_t i = 0; parts.count == headers.count && i < parts.count; i++)
        text_addf(&text, "%s%s %s", i ? ", " : "", headers.items[i], parts.items[i]);
    strings_free(&headers);
    strings_free(&parts);
    return text.items;
}

char *describe_concern(const Settings *settings, Concern concern, const char *cause, bool keys) {
    /* The value replaces the list, so it repeats what has been accepted. */
    Settings accepting = *settings;
    accepting.accepted |= concern_bit(concern);
    char *names = settings_get(&accepting, SETTING_ACCEPT),
         *line =
             string_format("%s %s: %s. If you have ruled that out, %s %s",
                           concern_is_doubt(concern) ? "doubt" : "warning", CONCERN_NAMES[concern],
                           cause, keys ? "type :set accept" : "pass --accept", names);
    free(names);
    return line;
}

void describe_concerns(const System *system, const Settings *settings, ConcernSet concerns,
                       bool keys, Strings *lines) {
    for (Concern concern = 0; concern < CONCERNS; concern++) {
        Strings causes = {0};
        if (concerns & concern_bit(concern))
            system_explain_concern(system, settings, concern, "", &causes);
        ARRAY_EACH (cause, causes)
            ARRAY_PUSH(*lines, describe_concern(settings, concern, *cause, keys));
        strings_free(&causes);
    }
}

const char *describe_why_parts_differ(const System *system) {
    ARRAY_EACH (file, system->logs.files) {
        const Recipe *recipe = file->spec.recipe;
        if (recipe->across_files)
            return "episodes go on from file to file";
        if (recipe->observed_until && string_equal(recipe->observed_until, "last"))
            return "`observed_until: last` is another time in each part";
        if (recipe->distinct)
            return "`distinct` sees only one part at a time";
        if (recipe->ends_when ||
            (system->model.start_logged && file->format.shape <= SHAPE_EPISODES))
            return "a part that starts in mid-episode misplaces its starts and resets";
        if (file->format.shape == SHAPE_EPISODES && !recipe_is_plain(recipe))
            return "an episode that is cut loses a step, and gets a false end or a new grid";
    }
    return NULL;
}
