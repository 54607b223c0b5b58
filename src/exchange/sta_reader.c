/* PRISM's state variables: "(x,broken)", then lines of "0:(1,false)". */
#include "safemap/exchange/foreign.h"

/* Adds nothing unless the text is in round brackets. */
static void split_tuple(Strings *parts, char *text) {
    text += strspn(text, " \t");
    if (*text != '(' || !string_ends(text, ")"))
        return;
    text[strlen(text) - 1] = '\0';
    strings_split(parts, text + 1, ',');
}

static bool read_state(Foreign *foreign, char *line, const Strings *names, Place place,
                       Error *error) {
    char *colon = strchr(line, ':');
    Strings values = {0};
    int state = 0;
    if (colon) {
        *colon++ = '\0';
        split_tuple(&values, colon);
    }
    bool ok = foreign_parse_state(foreign, cut_word(&line), &state, place, error) &&
              ((state == (int)foreign->variables.count && values.count == names->count) ||
               FAIL(error, place,
                    "state %zu and its %zu value%s are expected here; export the states again",
                    foreign->variables.count, names->count, plural((double)names->count)));
    Text variables = {0};
    for (size_t i = 0; ok && i < values.count; i++)
        text_addf(&variables, "%s%s=%s", i ? ", " : "", names->items[i], values.items[i]);
    ARRAY_PUSH(foreign->variables, text_release(&variables));
    strings_free(&values);
    return ok;
}

bool foreign_read_sta(Foreign *foreign, Lines *lines, Error *error) {
    Strings names = {0};
    char *line = lines_next_content(lines);
    if (line)
        split_tuple(&names, line);
    bool ok = names.count ||
              FAIL(error, lines->place,
                   "the names of the variables are expected, as in (x,y); export the states again");
    while (ok && (line = lines_next_content(lines)))
        ok = read_state(foreign, line, &names, lines->place, error);
    strings_free(&names);
    return ok && ((int)foreign->variables.count == foreign->states ||
                  FAIL(error, lines->place,
                       "the file has %zu states but the model has %d; export both again",
                       foreign->variables.count, foreign->states));
}
