#include "safemap/exchange/import.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/numerals.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/exchange/foreign_model.h"
#include "safemap/exchange/moves_writer.h"
#include "safemap/model/model.h"
#include "safemap/model/sets.h"
#include "safemap/model/yaml_writer.h"

enum { MOST_MOVES_IN_YAML = 200000 };

typedef struct {
    Foreign foreign;
    ModelFile file;
    Model model;
    const ProbabilityTable *moves; /* the file's */
    Names numbers;                 /* of the foreign states */
    const Inputs *inputs;
    const char *output;                /* may be NULL */
    char *moves_path, *variables_path; /* of the tables beside a large model; else NULL */
    YamlWriter writer;
} Import;

static bool stays_put(const TableGroup *choice, const Entries *own) {
    return own->count == 1 && own->items[0].target == choice->state;
}

/* If every move leads to a later state or to one that stays put, the longest run; else 0. */
static int natural_horizon(const ProbabilityTable *moves) {
    int *steps = NEW(int, moves->states.list.count), longest = 0;
    /* The second pass catches a start state that is numbered last. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = moves->groups.count; i-- > 0;) {
            const TableGroup *choice = &moves->groups.items[i];
            Entries own = table_group_entries(choice, &moves->entries);
            if (stays_put(choice, &own))
                continue;
            ARRAY_EACH (entry, own) {
                steps[choice->state] = MAX(steps[choice->state], steps[entry->target] + 1);
                longest = MAX(longest, steps[choice->state]);
            }
        }
    ARRAY_EACH (choice, moves->groups) {
        Entries own = table_group_entries(choice, &moves->entries);
        ARRAY_EACH (entry, own)
            if (steps[entry->target] >= steps[choice->state] && !stays_put(choice, &own))
                longest = 0;
    }
    free(steps);
    return longest;
}

static void write_rule(YamlWriter *writer, const Import *import, const TableGroup *choice) {
    Entries own = table_group_entries(choice, &import->moves->entries);
    yaml_writer_open(writer, NODE_MAP, true);
    yaml_writer_pair(writer, "from", names_at(&import->numbers, choice->state));
    if (choice->action != NO_ACTION) {
        yaml_writer_text(writer, "action");
        yaml_writer_name(writer, import->moves->actions.list.items[choice->action].text);
    }
    yaml_writer_text(writer, "to");
    yaml_writer_entries(writer, &import->numbers, &own);
    yaml_writer_close(writer, NODE_MAP);
}

static void write_set(Import *import, const char *key, const Ints *states) {
    if (!states->count)
        return;
    yaml_writer_text(&import->writer, key);
    yaml_writer_set(&import->writer, &import->model.states, states);
}

static void write_given(Import *import, const char *key) {
    const Node *value = model_file_get(&import->file, key);
    if (!value)
        return;
    yaml_writer_text(&import->writer, key);
    if (!node_is_file(value)) {
        yaml_writer_node(&import->writer, value);
        return;
    }
    char *path = import->output ? path_from(import->output, value->text) : string_copy(value->text);
    yaml_writer_text(&import->writer, path);
    free(path);
}

static void write_sets(Import *import) {
    const Model *model = &import->model;
    Ints states = {0};
    for (int state = 0; state < names_count(&model->states); state++)
        ARRAY_PUSH(states, state);
    write_set(import, "states", &states);
    write_set(import, "unsafe", &model->unsafe);
    write_set(import, "goal", &model->goal);
    states.count = 0;
    ARRAY_EACH (entry, model->start)
        ARRAY_PUSH(states, entry->target);
    if (import->inputs->values[SETTING_START] && !model->start_is_open)
        write_given(import, "start");
    else
        write_set(import, "start", &states);
    write_given(import, "start_is_open");
    ARRAY_FREE(states);
}

static void write_settings(Import *import) {
    Settings settings = settings_default();
    settings.horizon = natural_horizon(import->moves);
    inputs_apply(import->inputs, &settings);
    if (!settings.horizon)
        notes_add(&import->foreign.notes, NOWHERE,
                  "the model has no horizon; add `horizon:` to it, or pass --horizon");
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++)
        if (import->inputs->values[setting] || setting == SETTING_HORIZON)
            yaml_writer_setting(&import->writer, &settings, setting);
    write_given(import, "policy");
    if (import->foreign.has_choices && !import->inputs->values[SETTING_POLICY])
        notes_add(&import->foreign.notes, NOWHERE,
                  "the policy is `uniform`, which picks a state's actions equally often; to judge "
                  "every controller, pass --policy riskiest");
}

static void write_variables(Import *import) {
    const StateVariables *variables = &import->file.variables;
    YamlWriter *writer = &import->writer;
    if (import->variables_path) {
        yaml_writer_pair(writer, "variables", path_base(import->variables_path));
    } else if (names_count(&variables->states)) {
        Text room = {0};
        yaml_writer_text(writer, "variables");
        yaml_writer_open(writer, NODE_MAP, false);
        for (int i = 0; i < names_count(&variables->states); i++)
            yaml_writer_pair(writer, names_at(&variables->states, i),
                             valuations_text(variables->valuations, (size_t)i, &room));
        yaml_writer_close(writer, NODE_MAP);
        ARRAY_FREE(room);
    }
}

static char *compose(Import *import) {
    YamlWriter *writer = &import->writer;
    yaml_writer_begin(writer);
    yaml_writer_pair(writer, "name", path_base(import->foreign.path));
    write_sets(import);
    write_settings(import);
    yaml_writer_text(writer, "transitions");
    if (import->moves_path) {
        yaml_writer_text(writer, path_base(import->moves_path));
    } else {
        yaml_writer_open(writer, NODE_LIST, false);
        ARRAY_EACH (choice, import->moves->groups)
            write_rule(writer, import, choice);
        yaml_writer_close(writer, NODE_LIST);
    }
    write_variables(import);
    return yaml_writer_finish(writer);
}

static bool plan_tables(Import *import, Error *error) {
    const Valuations *variables = import->file.variables.valuations;
    size_t bytes =
        valuations_length(variables) + valuations_count(variables) * sizeof "  1000000: \n";
    bool many_moves = import->moves->entries.count > MOST_MOVES_IN_YAML,
         many_variables = bytes > MAX_YAML_BYTES / 2;
    if ((many_moves || many_variables) && !import->output)
        return FAIL(error, (Place){import->foreign.path, 0},
                    "over %d transitions, or the variables of very many states, go into a CSV file "
                    "beside the model; name the model with --output",
                    MOST_MOVES_IN_YAML);
    if (many_moves)
        import->moves_path = string_format("%s.transitions.csv", import->output);
    if (many_variables || (many_moves && bytes))
        import->variables_path = string_format("%s.variables.csv", import->output);
    return true;
}

static bool write_files(Import *import, Error *error) {
    for (int state = 0; !import->moves_path && state < import->foreign.states; state++)
        names_add(&import->numbers, numeral_text(state));
    char *text = compose(import);
    bool ok = (!import->moves_path || moves_write(import->moves, import->moves_path, error)) &&
              (!import->variables_path ||
               state_variables_write(&import->file.variables, import->variables_path, error)) &&
              output_file_write(import->output, text, error);
    free(text);
    return ok;
}

static bool spares_inputs(const Import *import, Error *error) {
    const char *output = import->output;
    bool lost =
        output && (path_same_file(import->foreign.path, output) || string_ends(output, ".lab"));
    ARRAY_EACH (file, import->file.files)
        lost = lost || (output && path_same_file(*file, output));
    return !lost || FAIL(error, (Place){output, 0},
                         "this is one of the inputs, and would be lost; name a .yaml file");
}

/* The model is built so that a policy or a start that does not fit it is refused now. Its
   transitions have been checked, and are left out. */
static bool build_model(Import *import, Error *error) {
    static const Names NOT_LOGGED;
    Notes told_on_opening = {0};
    ModelFile view = import->file;
    view.tables[TABLE_TRANSITIONS].groups = (TableGroups){0};
    view.tables[TABLE_TRANSITIONS].entries = (Entries){0};
    bool ok = model_build(&import->model, &view, &NOT_LOGGED, &NOT_LOGGED, &told_on_opening, error);
    notes_free(&told_on_opening);
    return ok;
}

static bool read_model(Import *import, const char *path, Error *error) {
    return foreign_read(&import->foreign, path, error) &&
           model_file_read_keys(&import->file, import->inputs, error) &&
           foreign_model_adopt(&import->file, &import->foreign, FOREIGN_IMPORTED, error) &&
           build_model(import, error);
}

bool import_model(const char *path, const Inputs *inputs, const char *output, Notes *notes,
                  Error *error) {
    Import import = {.inputs = inputs, .output = output};
    import.moves = &import.file.tables[TABLE_TRANSITIONS];
    bool ok = read_model(&import, path, error) && spares_inputs(&import, error) &&
              plan_tables(&import, error) && write_files(&import, error);
    notes_append(notes, &import.foreign.notes);
    foreign_free(&import.foreign);
    model_file_free(&import.file);
    model_free(&import.model);
    names_free(&import.numbers);
    free(import.moves_path);
    free(import.variables_path);
    return ok;
}
