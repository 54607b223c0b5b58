/* PRISM's state variables: "(x,broken)", then lines of "0:(1,false)". */
#include "safemap/exchange/foreign.h"

/* What stands within round brackets, if the text does; else "". */
static const char *cut_tuple(char *text) {
    text = skip_blanks(text);
    size_t length = strlen(text);
    if (*text != '(' || text[length - 1] != ')')
        return "";
    text[length - 1] = '\0';
    return text + 1;
}

/* False unless there is a value for each name. */
static bool add_values(Valuations *variables, const Strings *names, const char *tuple) {
    if (valuations_add_tuple(variables, slice_of(tuple)))
        return true;
    Strings values = {0};
    Text text = {0};
    strings_split(&values, tuple, ',');
    bool fits = values.count == names->count;
    for (size_t i = 0; fits && i < values.count; i++)
        text_addf(&text, "%s%s=%s", i ? ", " : "", names->items[i], values.items[i]);
    if (fits)
        valuations_add_text(variables, text_string(&text));
    ARRAY_FREE(text);
    strings_free(&values);
    return fits;
}

static bool read_state(Foreign *foreign, char *line, const Strings *names, Place place,
                       Error *error) {
    char *colon = strchr(line, ':');
    const char *tuple = colon ? cut_tuple(colon + 1) : "";
    size_t expected = valuations_count(foreign->variables);
    int state = 0;
    if (colon)
        *colon = '\0';
    return foreign_parse_state(foreign, cut_word(&line), &state, place, error) &&
           ((state == (int)expected && add_values(foreign->variables, names, tuple)) ||
            FAIL(error, place,
                 "state %zu and its %zu value%s are expected here; export the states again",
                 expected, names->count, plural((double)names->count)));
}

bool foreign_read_sta(Foreign *foreign, Lines *lines, Error *error) {
    Strings names = {0};
    char *line = lines_next_content(lines);
    if (line)
        strings_split(&names, cut_tuple(line), ',');
    valuations_set_columns(foreign->variables, &names);
    bool ok = names.count ||
              FAIL(error, lines->place,
                   "the names of the variables are expected, as in (x,y); export the states again");
    while (ok && (line = lines_next_content(lines)))
        ok = read_state(foreign, line, &names, lines->place, error);
    strings_free(&names);
    size_t found = valuations_count(foreign->variables);
    return ok && ((int)found == foreign->states ||
                  FAIL(error, lines->place,
                       "the file has %zu states but the model has %d; export both again", found,
                       foreign->states));
}
