/* Storm's direct encoding, .drn. */
#include "safemap/exchange/foreign.h"

typedef struct {
    Foreign *foreign;
    Lines lines;
    Names placeholders;
    Strings values;
    bool typed;
    int state; /* being read, or -1 */
    int choices_of_state;
    long declared_choices;
    Error *error;
} Reader;

/* What stands on the line below a heading such as @nr_states. */
static const char *value_below(Reader *reader) {
    bool heading = reader->lines.at < reader->lines.text.count &&
                   reader->lines.text.items[reader->lines.at] == '@';
    const char *line = heading ? NULL : lines_next(&reader->lines);
    return line ? line : "";
}

static bool refuse_parameters(Reader *reader) {
    return FAIL(
        reader->error, reader->lines.place,
        "the model has parameters, which cannot be represented; give them values and export again");
}

static bool read_heading(Reader *reader, char *line) {
    Foreign *foreign = reader->foreign;
    char *rest = line, *heading = cut_word(&rest);
    if (string_equal(heading, "@type:")) {
        reader->typed = true;
        return foreign_set_type(foreign, rest + strspn(rest, " \t"), reader->lines.place,
                                reader->error);
    }
    if (string_equal(heading, "@value_type:"))
        return !string_equal(rest, "parametric") || refuse_parameters(reader);
    if (string_equal(heading, "@parameters"))
        return !*value_below(reader) || refuse_parameters(reader);
    if (string_equal(heading, "@nr_states")) {
        const char *count = value_below(reader);
        return foreign_set_states(foreign, count, reader->lines.place, reader->error);
    }
    if (string_equal(heading, "@nr_choices")) {
        reader->declared_choices = strtol(value_below(reader), NULL, 10);
    } else if (string_equal(heading, "@reward_models")) {
        if (*value_below(reader))
            notes_add(&foreign->notes, reader->lines.place, "rewards are ignored");
    } else if (heading[0] == '$' &&
               (size_t)names_add(&reader->placeholders, heading) == reader->values.count) {
        ARRAY_PUSH(reader->values, string_copy(rest + strspn(rest, ": ")));
    } else if (!string_equal(heading, "@placeholders")) {
        return FAIL(reader->error, reader->lines.place,
                    "'%.40s' is not a heading of Storm's DRN format; export the model again",
                    heading);
    }
    return true;
}

static bool read_state(Reader *reader, char *rest) {
    int state = 0;
    if (!foreign_parse_state(reader->foreign, cut_word(&rest), &state, reader->lines.place,
                             reader->error))
        return false;
    if (state != ++reader->state)
        return FAIL(reader->error, reader->lines.place,
                    "state %d is expected here; states must come in order", reader->state);
    reader->choices_of_state = 0;
    for (char *label; *(label = cut_word(&rest));)
        if (label[0] != '[') /* rewards */
            foreign_add_label(reader->foreign, label, state);
    return true;
}

/* Storm writes a state's variables as a comment below it: //[x=1 & !broken & armed]. */
static void read_comment(Reader *reader, char *comment) {
    Foreign *foreign = reader->foreign;
    comment += strspn(comment, " \t");
    if (reader->choices_of_state || reader->state != (int)foreign->variables.count ||
        *comment != '[' || !string_ends(comment, "]"))
        return;
    Text variables = {0};
    for (char *at = comment + 1; *(at += strspn(at, "&,] \t"));) {
        int length = (int)strcspn(at, "&,]"), negated = *at == '!';
        while (strchr(" \t", at[length - 1]))
            length--;
        text_addf(&variables, "%s%.*s", variables.count ? ", " : "", length - negated,
                  at + negated);
        if (!memchr(at, '=', (size_t)length))
            text_add(&variables, negated ? "=false" : "=true");
        at += length;
    }
    ARRAY_PUSH(foreign->variables, text_release(&variables));
}

static bool read_action(Reader *reader, char *rest) {
    Foreign *foreign = reader->foreign;
    const char *name = cut_word(&rest);
    if (reader->state < 0 || (reader->choices_of_state && !foreign->has_choices))
        return FAIL(reader->error, reader->lines.place,
                    "an action must follow a state, and a chain's state has only one; export the "
                    "model again");
    bool named = foreign->has_choices && *name && !string_equal(name, "__NOLABEL__");
    ARRAY_PUSH(foreign->choices, (ForeignChoice){reader->state,
                                                 reader->choices_of_state++,
                                                 named ? string_copy(name) : NULL,
                                                 reader->lines.place.line,
                                                 {0}});
    return true;
}

static bool read_move(Reader *reader, char *line) {
    char *colon = strchr(line, ':');
    if (!colon || !reader->choices_of_state)
        return FAIL(reader->error, reader->lines.place,
                    "a state, an action or, below an action, `target : probability` is expected; "
                    "export the model again");
    *colon++ = '\0';
    colon += strspn(colon, " \t");
    int placeholder = names_find(&reader->placeholders, colon);
    char *value = string_copy(placeholder == NO_NAME ? colon : reader->values.items[placeholder]);
    bool ok = foreign_add_move(reader->foreign, cut_word(&line), value, reader->lines.place,
                               reader->error);
    free(value);
    return ok;
}

static bool read_all(Reader *reader) {
    Foreign *foreign = reader->foreign;
    bool in_model = false, ok = true;
    for (char *line; ok && (line = lines_next(&reader->lines));) {
        if (!*line)
            continue;
        if (string_starts(line, "//"))
            read_comment(reader, line + strlen("//"));
        else if (string_equal(line, "@model"))
            ok = in_model =
                (reader->typed && foreign->states) ||
                FAIL(reader->error, reader->lines.place,
                     "@type and @nr_states must come before @model; export the model again");
        else if (!in_model)
            ok = read_heading(reader, line);
        else if (string_starts(line, "state "))
            ok = read_state(reader, line + strlen("state "));
        else if (string_starts(line, "action"))
            ok = read_action(reader, line + strlen("action"));
        else
            ok = read_move(reader, line);
    }
    bool whole = in_model && reader->choices_of_state && reader->state + 1 == foreign->states &&
                 reader->declared_choices <= (long)foreign->choices.count;
    return ok && (whole || FAIL(reader->error, reader->lines.place,
                                "the file ends before the model does; export or copy it again"));
}

bool foreign_read_drn(Foreign *foreign, Error *error) {
    Reader reader = {.foreign = foreign, .state = -1, .error = error};
    bool ok = lines_open(&reader.lines, foreign->path, error) && read_all(&reader);
    if (foreign->variables.count && (int)foreign->variables.count < foreign->states)
        error_set(&foreign->variables_fault, (Place){foreign->path, 0},
                  "state %zu has no variables, though others have; export the model again",
                  foreign->variables.count);
    lines_close(&reader.lines);
    names_free(&reader.placeholders);
    strings_free(&reader.values);
    return ok;
}
