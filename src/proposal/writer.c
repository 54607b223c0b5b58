/* Writes a proposal as a model file. libyaml cannot write comments, so this does without it. */
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/model/sets.h"
#include "safemap/proposal/proposal.h"
#include "safemap/settings/setting_types.h"

enum { COMMENT_COLUMN = 34 };

typedef struct {
    const Proposal *proposal;
    const char *path;
    Text text;
} Writer;

static void add_node(Text *text, const Node *node) {
    if (node->kind == NODE_TEXT) {
        text_add(text, node->literal ? "!name " : "");
        yaml_add_scalar(text, node->text);
        return;
    }
    bool map = node->kind == NODE_MAP;
    text_add(text, map ? "{" : "[");
    for (size_t i = 0; i < node->items.count; i++) {
        if (i)
            text_add(text, map && i % 2 ? ": " : ", ");
        add_node(text, node->items.items[i]);
    }
    text_add(text, map ? "}" : "]");
}

static void add_path(const Writer *writer, Text *text, const char *path) {
    char *relative = writer->path && !string_equal(writer->path, "-")
                         ? path_from(writer->path, path)
                         : string_copy(path);
    yaml_add_scalar(text, relative);
    free(relative);
}

/* Adds a flag's value as YAML. */
static void add_value(const Writer *writer, Text *text, Setting setting, const char *value) {
    Document document = {0};
    Error reported_on_loading;
    Recipe *recipe = recipe_new();
    const Node *node = NULL;
    if (setting >= KEYED_SETTINGS && string_starts(value, INSTEAD_MARK))
        value += strlen(INSTEAD_MARK);
    if (setting >= KEYED_SETTINGS && recipe_set(recipe, setting, value, &reported_on_loading) &&
        recipe_has(recipe, setting)) {
        char *settled = recipe_get(recipe, setting);
        node = recipe_parse_flag(&document, setting, settled, &reported_on_loading);
        free(settled);
    } else if (setting < KEYED_SETTINGS) {
        node = model_file_parse_value(&document, setting, value, &reported_on_loading);
    }
    if (node && !SETTING_TABLE[setting].type && node->kind == NODE_LIST && node->items.count == 1 &&
        !node_is_file(node_item(node, 0)))
        node = node_item(node, 0);
    if (!node)
        text_add(text, "~");
    else if (!SETTING_TABLE[setting].type && node_is_file(node))
        add_path(writer, text, node->text);
    else
        add_node(text, node);
    recipe_free(recipe);
    document_free(&document);
}

static void write_line(Writer *writer, const char *prefix, Setting setting, const char *value,
                       const char *reason) {
    Text line = {0};
    text_addf(&line, "%s%s: ", prefix, SETTING_TABLE[setting].key);
    add_value(writer, &line, setting, value);
    if (reason) {
        text_addf(&line, "%*s# ", MAX(unicode_padding(line.items, COMMENT_COLUMN), 2), "");
        unicode_add_visible(&line, reason);
    }
    text_addf(&writer->text, "%s\n", line.items);
    ARRAY_FREE(line);
}

/* Writes, as comments, those that are keys of a recipe or else those that are the model's. Returns
   whether there were any. */
static bool write_candidates(Writer *writer, const Candidates *candidates, bool of_recipe,
                             const char *heading) {
    const char *prefix = of_recipe ? "    # " : "# ";
    bool any = false;
    ARRAY_EACH (candidate, *candidates) {
        if ((candidate->setting >= KEYED_SETTINGS) != of_recipe ||
            (writer->proposal->inputs.values[candidate->setting] &&
             candidate->setting != SETTING_GOAL))
            continue;
        if (!any && heading)
            text_addf(&writer->text, "%s%s\n", prefix, heading);
        write_line(writer, prefix, candidate->setting, candidate->value, candidate->reason);
        any = true;
    }
    return any;
}

/* `count`, unless NULL, is the entry's own column of counts. */
static void write_entry(Writer *writer, const char *log, const char *count) {
    const Proposal *proposal = writer->proposal;
    Inputs inputs;
    Error impossible; /* it is one of the file's headers */
    char *choice = count ? string_format("count=%s", count) : NULL;
    inputs_copy(&inputs, &proposal->inputs);
    if (choice)
        inputs_set(&inputs, SETTING_COLUMN, choice, NOWHERE, &impossible);
    text_add(&writer->text, "  - file: ");
    add_path(writer, &writer->text, log);
    text_add(&writer->text, "\n");
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        if (inputs.values[setting])
            write_line(writer, "    ", setting, inputs.values[setting], proposal->reasons[setting]);
    inputs_free(&inputs);
    free(choice);
}

static void write_logs(Writer *writer) {
    const Proposal *proposal = writer->proposal;
    text_add(&writer->text, "\nlogs:\n");
    ARRAY_EACH (log, proposal->inputs.logs)
        for (size_t i = 0; i <= proposal->more_counts.count; i++) {
            write_entry(writer, *log, i ? proposal->more_counts.items[i - 1] : NULL);
            if (log != proposal->inputs.logs.items)
                continue;
            write_candidates(writer, &proposal->questions, true, NULL);
            if (!proposal_knows_failure(proposal))
                write_candidates(writer, &proposal->failures, true,
                                 "Failure may also be one of these:");
        }
}

char *proposal_write(const Proposal *proposal, const char *path) {
    static const Setting FIRST[] = {SETTING_UNSAFE, SETTING_GOAL, SETTING_START, SETTING_HORIZON};
    Writer writer = {proposal, path, .text = {0}};
    char *const *values = proposal->inputs.values;
    bool written[SETTINGS] = {0};
    text_add(&writer.text, "# Proposed by `safemap init`");
    if (proposal->rows)
        text_addf(&writer.text, " from %s%s rows", proposal->partial ? "the first " : "",
                  number_grouped(proposal->rows).text);
    text_addf(&writer.text, ". Check every line.\nsafemap: %d\n\n", MODEL_FORMAT_VERSION);
    if (proposal->caution) {
        text_add(&writer.text, "# Caution: ");
        unicode_add_visible(&writer.text, proposal->caution);
        text_add(&writer.text, ".\n\n");
    }
    if (!proposal_knows_failure(proposal) &&
        write_candidates(&writer, &proposal->failures, false,
                         "What is a failure? Only you know. List such states, as in one of these:"))
        text_add(&writer.text, "\n");
    for (size_t i = 0; i < COUNT_OF(FIRST) + KEYED_SETTINGS; i++) {
        Setting setting = i < COUNT_OF(FIRST) ? FIRST[i] : (Setting)(i - COUNT_OF(FIRST));
        if (values[setting] && !written[setting])
            write_line(&writer, "", setting, values[setting], proposal->reasons[setting]);
        written[setting] = true;
    }
    write_candidates(&writer, &proposal->questions, false, NULL);
    if (proposal->is_model) {
        text_add(&writer.text, "transitions: ");
        add_path(&writer, &writer.text, proposal->inputs.logs.items[0]);
        text_add(&writer.text, "\n");
    } else {
        write_logs(&writer);
    }
    return text_release(&writer.text);
}
