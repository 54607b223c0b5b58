/* The labels beside a .tra file. */
#include "safemap/base/number.h"
#include "safemap/exchange/foreign.h"

/* 0="init" 1="deadlock" ... */
static bool read_prism_names(Foreign *foreign, Lines *lines, Strings *declared, Error *error) {
    char *rest = lines_next_content(lines);
    for (char *word; rest && *(word = cut_word(&rest));) {
        char *name = strchr(word, '=');
        if (!name || strtol(word, NULL, 10) != (long)declared->count)
            return FAIL(error, lines->place,
                        "labels must be declared in order, as in 0=\"init\" 1=\"deadlock\"; export "
                        "them again");
        foreign_label(foreign, name + 1);
        ARRAY_PUSH(*declared, string_copy(name + 1));
    }
    return true;
}

static bool refuse_label(const char *word, const Lines *lines, Error *error) {
    return FAIL(error, lines->place, "'%.40s' is not a declared label; export the labels again",
                word);
}

/* Lines of "state: label label", with the labels' numbers. */
static bool read_prism_states(Foreign *foreign, Lines *lines, const Strings *declared,
                              Error *error) {
    for (char *rest; (rest = lines_next_content(lines));) {
        char *colon = strchr(rest, ':');
        int state = 0;
        if (!colon)
            return FAIL(error, lines->place,
                        "a state and its labels are expected, as in 3: 0 2; export them again");
        *colon++ = '\0';
        if (!foreign_parse_state(foreign, cut_word(&rest), &state, lines->place, error))
            return false;
        for (char *word; *(word = cut_word(&colon));) {
            int64_t label = 0;
            if (!declared->count ||
                !number_parse_whole(word, 0, (int64_t)declared->count - 1, &label))
                return refuse_label(word, lines, error);
            foreign_add_label(foreign, declared->items[label], state);
        }
    }
    return true;
}

/* The names stand between #DECLARATION and #END; then come lines of "state label label". */
static bool read_storm_labels(Foreign *foreign, Lines *lines, Error *error) {
    char *rest = NULL;
    while ((rest = lines_next(lines)) && !string_equal(rest, "#END"))
        for (char *word; *rest != '#' && *(word = cut_word(&rest));)
            foreign_label(foreign, word);
    if (!rest)
        return FAIL(error, lines->place,
                    "the declaration of the labels does not end; write #END below their names");
    while ((rest = lines_next_content(lines))) {
        int state = 0;
        if (!foreign_parse_state(foreign, cut_word(&rest), &state, lines->place, error))
            return false;
        for (char *word; *(word = cut_word(&rest));) {
            if (names_find(&foreign->labels, word) == NO_NAME)
                return refuse_label(word, lines, error);
            foreign_add_label(foreign, word, state);
        }
    }
    return true;
}

/* Passes blank lines. */
static bool starts_with_declaration(Lines *lines) {
    for (;;) {
        const char *ahead = lines_ahead(lines);
        ahead += strspn(ahead, " \t");
        if (*ahead != '\r' && *ahead != '\n')
            return string_starts(ahead, "#DECLARATION");
        lines_next(lines);
    }
}

bool foreign_read_lab(Foreign *foreign, Lines *lines, Error *error) {
    if (starts_with_declaration(lines))
        return read_storm_labels(foreign, lines, error);
    Strings declared = {0};
    bool ok = read_prism_names(foreign, lines, &declared, error) &&
              read_prism_states(foreign, lines, &declared, error);
    strings_free(&declared);
    return ok;
}
