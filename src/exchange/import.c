#include "safemap/exchange/import.h"

#include "safemap/base/number.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/exchange/foreign.h"
#include "safemap/model/yaml_writer.h"
#include "safemap/table/fields.h"

#include <math.h>

enum { MOST_MOVES_IN_YAML = 200000 };

typedef struct {
    Foreign foreign;
    Names states;
    Ints unsafe, goal;
    bool *terminal;
    size_t moves;
} Import;

static int order_choices(const void *a, const void *b) {
    const ForeignChoice *left = a, *right = b;
    if (left->state != right->state)
        return COMPARE(left->state, right->state);
    return left->number != right->number ? COMPARE(left->number, right->number)
                                         : COMPARE(left->line, right->line);
}

static bool find_labelled(Import *import, const char *labels, const char *flag, Ints *states,
                          Error *error) {
    Foreign *foreign = &import->foreign;
    Strings wanted = {0};
    strings_split(&wanted, labels ? labels : flag, ',');
    bool ok = true;
    ARRAY_EACH (label, wanted) {
        int id = names_find(&foreign->labels, *label);
        if (ok && id == NO_NAME && (labels || states == &import->unsafe)) {
            char *known = headers_list(&foreign->labels.list);
            ok = FAIL(error, (Place){foreign->path, 0},
                      "there is no label '%.80s'; give --%s one of: %s", *label, flag, known);
            free(known);
        }
        for (size_t i = 0; id != NO_NAME && i < foreign->members.items[id].count; i++) {
            int state = foreign->members.items[id].items[i];
            if (!import->terminal[state])
                ARRAY_PUSH(*states, state);
            else if (states == &import->goal &&
                     bsearch(&state, import->unsafe.items, import->unsafe.count, sizeof state,
                             order_ints))
                notes_add(&foreign->notes, NOWHERE,
                          "state %d is both unsafe and a goal, and counts as unsafe", state);
            import->terminal[state] = true;
        }
    }
    ints_sort_unique(states);
    strings_free(&wanted);
    return ok &&
           (import->unsafe.count || FAIL(error, (Place){foreign->path, 0},
                                         "no state has the label of --unsafe; choose another"));
}

/* Joins the pieces of each choice, drops those of terminal states, and lets dead ends stay put. */
static void tidy_choices(Import *import) {
    Foreign *foreign = &import->foreign;
    bool *moves = NEW(bool, foreign->states);
    ARRAY_EACH (choice, foreign->choices)
        moves[choice->state] = true;
    for (int state = 0; state < foreign->states; state++)
        if (!moves[state] && !import->terminal[state]) {
            notes_add(&foreign->notes, NOWHERE,
                      "state %d has no transitions, and was given a self-loop", state);
            ARRAY_PUSH(foreign->choices, (ForeignChoice){.state = state});
            ARRAY_PUSH(ARRAY_LAST(foreign->choices).to, (Entry){state, 1, 1});
        }
    free(moves);
    ARRAY_SORT(foreign->choices, order_choices);
    size_t kept = 0;
    ARRAY_EACH (piece, foreign->choices) {
        ForeignChoice choice = *piece, *last = kept ? &foreign->choices.items[kept - 1] : NULL;
        bool continues = last && last->state == choice.state && last->number == choice.number;
        *piece = (ForeignChoice){0};
        if (!continues && !import->terminal[choice.state]) {
            foreign->choices.items[kept++] = choice;
            continue;
        }
        for (size_t i = 0; continues && i < choice.to.count; i++)
            ARRAY_PUSH(last->to, choice.to.items[i]);
        free(choice.action);
        ARRAY_FREE(choice.to);
    }
    foreign->choices.count = kept;
}

/* Choices of one state must differ in name, or the later would replace the earlier. */
static void name_actions(Foreign *foreign) {
    Names taken = {0};
    for (size_t i = 0; foreign->has_choices && i < foreign->choices.count; i++) {
        ForeignChoice *choice = &foreign->choices.items[i];
        if (i && choice[-1].state != choice->state)
            names_free(&taken);
        string_replace(&choice->action, choice->action ? name_canonical(choice->action)
                                                       : string_format("%d", choice->number));
        while (!*choice->action || names_find(&taken, choice->action) != NO_NAME)
            string_replace(&choice->action, string_format("%s_%d", choice->action, choice->number));
        names_add(&taken, choice->action);
    }
    names_free(&taken);
}

static bool check_sums(Import *import, Error *error) {
    ARRAY_EACH (choice, import->foreign.choices) {
        double low = 0, high = 0;
        entries_merge(&choice->to);
        ARRAY_EACH (entry, choice->to) {
            low += entry->low;
            high += entry->high;
        }
        double slack = low == high ? 0.005 : 1e-6;
        import->moves += choice->to.count;
        if (low > 1 + slack || high < 1 - slack)
            return FAIL(error, (Place){import->foreign.path, choice->line},
                        "the probabilities out of state %d sum to %.9g; if they are rates, "
                        "continuous time cannot be represented: export a discrete-time model",
                        choice->state, low > 1 ? low : high);
    }
    return true;
}

/* If every move leads to a later state or to one that stays put, the longest run; else 0. */
static int natural_horizon(const Import *import) {
    const Foreign *foreign = &import->foreign;
    int *steps = NEW(int, foreign->states), longest = 0;
    for (int pass = 0; pass < 2;
         pass++) /* the second catches a start state that is numbered last */
        for (size_t i = foreign->choices.count; i-- > 0;) {
            const ForeignChoice *choice = &foreign->choices.items[i];
            if (choice->to.count == 1 && choice->to.items[0].target == choice->state)
                continue;
            ARRAY_EACH (entry, choice->to)
                if (steps[entry->target] >= steps[choice->state])
                    longest = MAX(longest, steps[choice->state] = steps[entry->target] + 1);
        }
    ARRAY_EACH (choice, foreign->choices)
        ARRAY_EACH (entry, choice->to)
            if (steps[entry->target] >= steps[choice->state] &&
                (choice->to.count > 1 || entry->target != choice->state))
                longest = 0;
    free(steps);
    return longest;
}

static void write_rule(YamlWriter *writer, const Import *import, const ForeignChoice *choice) {
    yaml_writer_open(writer, NODE_MAP, true);
    yaml_writer_pair(writer, "from", names_at(&import->states, choice->state));
    if (choice->action) {
        yaml_writer_text(writer, "action");
        yaml_writer_name(writer, choice->action);
    }
    yaml_writer_text(writer, "to");
    yaml_writer_entries(writer, &import->states, &choice->to);
    yaml_writer_close(writer, NODE_MAP);
}

static bool write_table(const Import *import, const char *path, Error *error) {
    OutputFile file;
    if (!output_file_open(&file, path, error))
        return false;
    fputs("state,action,next_state,lower,upper\n", file.stream);
    ARRAY_EACH (choice, import->foreign.choices)
        ARRAY_EACH (entry, choice->to) {
            fprintf(file.stream, "%d,", choice->state);
            field_write_name(file.stream, choice->action ? choice->action : "");
            fprintf(file.stream, ",%d,%s,%s\n", entry->target, number_exact(entry->low).text,
                    number_exact(entry->high).text);
        }
    return output_file_close(&file, true, error);
}

static void write_set(YamlWriter *writer, const Import *import, const char *key,
                      const Ints *states) {
    if (!states->count)
        return;
    yaml_writer_text(writer, key);
    yaml_writer_set(writer, &import->states, states);
}

static char *compose(Import *import, const Inputs *inputs, const char *table) {
    Foreign *foreign = &import->foreign;
    Settings settings = settings_default();
    Ints all = {0};
    YamlWriter writer;
    for (int state = 0; state < foreign->states; state++) {
        char name[16];
        snprintf(name, sizeof name, "%d", state);
        ARRAY_PUSH(all, names_add(&import->states, name));
    }
    settings.horizon = natural_horizon(import);
    inputs_apply(inputs, &settings);
    if (!settings.horizon)
        notes_add(&foreign->notes, NOWHERE,
                  "the model has no horizon; add `horizon:` to it, or pass --horizon");
    yaml_writer_begin(&writer);
    yaml_writer_pair(&writer, "name", path_base(foreign->path));
    write_set(&writer, import, "states", &all);
    write_set(&writer, import, "unsafe", &import->unsafe);
    write_set(&writer, import, "goal", &import->goal);
    write_set(&writer, import, "start", foreign_label(foreign, "init"));
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++)
        if (inputs->values[setting] || setting == SETTING_HORIZON)
            yaml_writer_setting(&writer, &settings, setting);
    yaml_writer_text(&writer, "transitions");
    if (table) {
        yaml_writer_text(&writer, path_base(table));
    } else {
        yaml_writer_open(&writer, NODE_LIST, false);
        ARRAY_EACH (choice, foreign->choices)
            write_rule(&writer, import, choice);
        yaml_writer_close(&writer, NODE_LIST);
    }
    ARRAY_FREE(all);
    return yaml_writer_finish(&writer);
}

static bool convert(Import *import, const Inputs *inputs, const char *output, Error *error) {
    import->terminal = NEW(bool, import->foreign.states);
    if (!find_labelled(import, inputs->values[SETTING_UNSAFE], "unsafe", &import->unsafe, error) ||
        !find_labelled(import, inputs->values[SETTING_GOAL], "goal", &import->goal, error))
        return false;
    tidy_choices(import);
    name_actions(&import->foreign);
    if (!check_sums(import, error))
        return false;
    bool large = import->moves > MOST_MOVES_IN_YAML;
    if (large && !output)
        return FAIL(
            error, (Place){import->foreign.path, 0},
            "over %d transitions go into a CSV file beside the model; name the model with --output",
            MOST_MOVES_IN_YAML);
    char *table = large ? string_format("%s.transitions.csv", output) : NULL,
         *text = compose(import, inputs, table);
    bool ok =
        (!table || write_table(import, table, error)) && output_file_write(output, text, error);
    free(table);
    free(text);
    return ok;
}

bool import_model(const char *path, const Inputs *inputs, const char *output, Notes *notes,
                  Error *error) {
    Import import = {0};
    bool ok = false;
    if (output && (path_same_file(path, output) || string_ends(output, ".lab")))
        error_set(error, (Place){output, 0},
                  "this is one of the inputs, and would be lost; name a .yaml file");
    else if (string_ends(path, ".tra") || string_ends(path, ".tra.gz"))
        ok = foreign_read_prism(&import.foreign, path, error);
    else if (string_ends(path, ".drn") || string_ends(path, ".drn.gz"))
        ok = foreign_read_drn(&import.foreign, path, error);
    else
        error_set(error, (Place){path, 0},
                  "cannot tell the format; give PRISM's .tra file (with its .lab beside it) or "
                  "Storm's .drn file");
    ok = ok && convert(&import, inputs, output, error);
    notes_append(notes, &import.foreign.notes);
    foreign_free(&import.foreign);
    names_free(&import.states);
    ARRAY_FREE(import.unsafe);
    ARRAY_FREE(import.goal);
    free(import.terminal);
    return ok;
}
