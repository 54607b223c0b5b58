/* PRISM's explicit files: .tra, and the .lab beside it. */
#include "safemap/base/number.h"
#include "safemap/exchange/foreign.h"

#include <unistd.h>

/* Passes comments and blank lines; "# Transitions (DTMC)" gives the type. */
static char *next_content(Lines *lines, char **type) {
    for (char *line; (line = lines_next(lines));) {
        if (*line && *line != '#')
            return line;
        if (type && string_starts(line, "# Transitions (") && string_ends(line, ")")) {
            line[strlen(line) - 1] = '\0';
            *type = strchr(line, '(') + 1;
        }
    }
    return NULL;
}

/* "states transitions", with the number of choices between them for a decision process. */
static bool read_sizes(Foreign *foreign, Lines *lines, int64_t *moves, Error *error) {
    char *type = NULL, *rest = next_content(lines, &type), *words[4];
    if (!rest)
        return FAIL(error, lines->place, "the file is empty; export the model again");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = cut_word(&rest);
    if (!foreign_set_type(foreign,
                          type        ? type
                          : *words[3] ? "POMDP"
                          : *words[2] ? "MDP"
                                      : "DTMC",
                          lines->place, error) ||
        !foreign_set_states(foreign, words[0], lines->place, error))
        return false;
    return number_parse_whole(words[1 + foreign->has_choices], 0, INT64_MAX, moves) ||
           FAIL(error, lines->place,
                "the numbers of states and transitions are expected here; export the model again");
}

static bool read_move(Foreign *foreign, char *rest, Place place, Error *error) {
    ForeignChoice choice = {.line = place.line};
    int64_t number = 0;
    if (!foreign_parse_state(foreign, cut_word(&rest), &choice.state, place, error))
        return false;
    if (foreign->has_choices && !number_parse_whole(cut_word(&rest), 0, INT32_MAX, &number))
        return FAIL(error, place,
                    "the number of a choice is expected after the state; export the model again");
    choice.number = (int)number;
    char *target = cut_word(&rest), *probability = cut_word(&rest), *action = cut_word(&rest);
    if (!*probability || strchr(target, ':') || strchr(probability, ':'))
        return FAIL(error, place,
                    "one transition, with its probability, is expected on each line; export in "
                    "PRISM's plain form, not by rows");
    if (!foreign->choices.count || ARRAY_LAST(foreign->choices).state != choice.state ||
        ARRAY_LAST(foreign->choices).number != choice.number) {
        choice.action = foreign->has_choices && *action ? string_copy(action) : NULL;
        ARRAY_PUSH(foreign->choices, choice);
    }
    return foreign_add_move(foreign, target, probability, place, error);
}

static bool read_transitions(Foreign *foreign, Lines *lines, Error *error) {
    int64_t declared = 0, found = 0;
    if (!read_sizes(foreign, lines, &declared, error))
        return false;
    for (char *line; (line = next_content(lines, NULL)); found++)
        if (!read_move(foreign, line, lines->place, error))
            return false;
    return found == declared ||
           FAIL(error, lines->place,
                "the file has %lld transitions but declares %lld; export or copy it again",
                (long long)found, (long long)declared);
}

/* 0="init" 1="deadlock" ..., then lines of "state: label label". */
static bool read_labels(Foreign *foreign, Lines *lines, Error *error) {
    char *rest = next_content(lines, NULL);
    for (char *word; rest && *(word = cut_word(&rest));) {
        char *name = strchr(word, '=');
        if (!name || strtol(word, NULL, 10) != names_count(&foreign->labels))
            return FAIL(error, lines->place,
                        "labels must be declared in order, as in 0=\"init\" 1=\"deadlock\"; export "
                        "them again");
        foreign_label(foreign, name + 1);
    }
    while ((rest = next_content(lines, NULL))) {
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
            if (!number_parse_whole(word, 0, names_count(&foreign->labels) - 1, &label))
                return FAIL(error, lines->place,
                            "'%.40s' is not a declared label; export the labels again", word);
            ARRAY_PUSH(foreign->members.items[label], state);
        }
    }
    return true;
}

bool foreign_read_prism(Foreign *foreign, const char *path, Error *error) {
    int stem = (int)(strlen(path) - strlen(string_ends(path, ".gz") ? ".tra.gz" : ".tra"));
    char *labels_path = string_format("%.*s.lab", stem, path);
    if (access(labels_path, F_OK) != 0 && string_ends(path, ".gz"))
        string_replace(&labels_path, string_format("%.*s.lab.gz", stem, path));
    Lines transitions = {0}, labels = {0};
    foreign->path = path;
    bool ok = lines_open(&transitions, path, error) &&
              read_transitions(foreign, &transitions, error) &&
              lines_open(&labels, labels_path, error) && read_labels(foreign, &labels, error);
    for (const char *kind = "st"; *kind; kind++) {
        char *rewards = string_format("%.*s.%crew", stem, path, *kind);
        if (access(rewards, F_OK) == 0)
            notes_add(&foreign->notes, (Place){rewards, 0}, "rewards are ignored");
        free(rewards);
    }
    ARRAY_FREE(transitions.text);
    ARRAY_FREE(labels.text);
    free(labels_path);
    return ok;
}
