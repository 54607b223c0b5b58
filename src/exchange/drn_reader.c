/* Storm's direct encoding, .drn. */
#include "safemap/exchange/foreign.h"

typedef struct {
    Foreign *foreign;
    Lines lines;
    Names placeholders;
    Strings values;
    Text scratch;
    bool typed;
    int state; /* being read, or -1 */
    int choices_of_state;
    long declared_choices;
    Error *error;
} Reader;

/* What stands on the line below a heading such as @nr_states. */
static const char *value_below(Reader *reader) {
    const char *line = *lines_ahead(&reader->lines) == '@' ? NULL : lines_next(&reader->lines);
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
        foreign_expect(foreign, reader->declared_choices, reader->declared_choices);
        return foreign_check_size(reader->declared_choices, "choices", reader->lines.place,
                                  reader->error);
    }
    if (string_equal(heading, "@reward_models")) {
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
    if (reader->choices_of_state || reader->state != (int)valuations_count(foreign->variables) ||
        *comment != '[' || !string_ends(comment, "]"))
        return;
    Text *variables = &reader->scratch;
    text_clear(variables);
    for (char *at = comment + 1; *(at += strspn(at, "&,] \t"));) {
        size_t length = strcspn(at, "&,]"), negated = *at == '!';
        while (is_blank(at[length - 1]))
            length--;
        if (variables->count)
            text_add(variables, ", ");
        text_add_bytes(variables, at + negated, length - negated);
        if (!memchr(at, '=', length))
            text_add(variables, negated ? "=false" : "=true");
        at += length;
    }
    valuations_add_text(foreign->variables, variables->items);
}

static bool read_action(Reader *reader, char *rest) {
    Foreign *foreign = reader->foreign;
    const char *name = cut_word(&rest);
    if (reader->state < 0 || (reader->choices_of_state && !foreign->has_choices))
        return FAIL(reader->error, reader->lines.place,
                    "an action must follow a state, and a chain's state has only one; export the "
                    "model again");
    bool named = foreign->has_choices && *name && !string_equal(name, "__NOLABEL__");
    foreign_add_choice(foreign, reader->state, reader->choices_of_state++, named ? name : NULL,
                       reader->lines.place.line);
    return foreign_check_size((int64_t)foreign->choices.count, "choices", reader->lines.place,
                              reader->error);
}

static bool read_move(Reader *reader, char *line) {
    char *colon = strchr(line, ':');
    if (!colon || !reader->choices_of_state)
        return FAIL(reader->error, reader->lines.place,
                    "a state, an action or, below an action, `target : probability` is expected; "
                    "export the model again");
    *colon++ = '\0';
    char *value = skip_blanks(colon);
    int placeholder = names_find(&reader->placeholders, value);
    if (placeholder != NO_NAME) { /* a copy, as an interval is cut up */
        text_clear(&reader->scratch);
        text_add(&reader->scratch, reader->values.items[placeholder]);
        value = reader->scratch.items;
    }
    return foreign_add_move(reader->foreign, cut_word(&line), value, reader->lines.place,
                            reader->error);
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
    lines_open(&reader.lines, foreign->path);
    bool understood = read_all(&reader);
    size_t valued = valuations_count(foreign->variables);
    if (valued && (int)valued < foreign->states)
        error_set(&foreign->variables_fault, (Place){foreign->path, 0},
                  "state %zu has no variables, though others have; export the model again", valued);
    names_free(&reader.placeholders);
    strings_free(&reader.values);
    ARRAY_FREE(reader.scratch);
    return lines_close(&reader.lines, understood, error);
}
