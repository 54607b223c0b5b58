/* A .tra file, as PRISM writes it or as Storm reads it, and the files beside it. */
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/threads.h"
#include "safemap/checkers/checker_file.h"
#include "safemap/exchange/foreign.h"

#include <ctype.h>

enum { UNDECLARED = -1 };

/* Passes comments and blank lines, of which "# Transitions (DTMC)" gives the type. */
static char *first_content(Lines *lines, char **type) {
    for (char *line; (line = lines_next(lines));) {
        if (*line && *line != '#')
            return line;
        if (string_starts(line, "# Transitions (") && string_ends(line, ")")) {
            line[strlen(line) - 1] = '\0';
            string_replace(type, string_copy(strchr(line, '(') + 1));
        }
    }
    return NULL;
}

/* PRISM's is "states transitions", with the number of choices between them for a decision process.
   Storm's is the type alone. */
static bool read_sizes(Foreign *foreign, char *rest, const char *type, int64_t *moves, Place place,
                       Error *error) {
    static const char *const TYPE_BY_WORDS[] = {"DTMC", "DTMC", "DTMC", "MDP", "POMDP"};
    char *words[4];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        count += *(words[i] = cut_word(&rest)) != '\0';
    if (count == 1 && isalpha((unsigned char)*words[0])) {
        *moves = UNDECLARED;
        foreign->states = MAX_STATES;
        return foreign_set_type(foreign, words[0], place, error);
    }
    if (!foreign_set_type(foreign, type ? type : TYPE_BY_WORDS[count], place, error) ||
        !foreign_set_states(foreign, words[0], place, error))
        return false;
    if (!number_parse_whole(words[1 + foreign->has_choices], 0, INT64_MAX, moves))
        return FAIL(
            error, place,
            "the numbers of states and transitions are expected here; export the model again");
    return foreign_check_size(*moves, "transitions", place, error);
}

static bool read_first_line(Foreign *foreign, Lines *lines, int64_t *moves, Error *error) {
    char *type = NULL, *line = first_content(lines, &type);
    bool ok = line ? read_sizes(foreign, line, type, moves, lines->place, error)
                   : FAIL(error, lines->place, "the file is empty; export the model again");
    free(type);
    return ok;
}

/* "- 3 -" or, in a decision process, "- - 3 -". */
static bool read_initial_state(Foreign *foreign, char *rest, Place place, Error *error) {
    int state = 0;
    for (int dashes = 1 + foreign->has_choices; dashes > 0; dashes--)
        if (!string_equal(cut_word(&rest), "-"))
            return FAIL(error, place,
                        "an initial state is expected after the dashes, as in %s- 0 -; export the "
                        "model again",
                        foreign->has_choices ? "- " : "");
    if (!foreign_parse_state(foreign, cut_word(&rest), &state, place, error))
        return false;
    foreign_add_label(foreign, "init", state);
    return true;
}

static bool read_move(Foreign *foreign, char *rest, Place place, Error *error) {
    int state = 0;
    int64_t number = 0;
    if (!foreign_parse_state(foreign, cut_word(&rest), &state, place, error))
        return false;
    if (foreign->has_choices && !number_parse_whole(cut_word(&rest), 0, INT32_MAX, &number))
        return FAIL(error, place,
                    "the number of a choice is expected after the state; export the model again");
    char *target = cut_word(&rest), *probability = cut_word(&rest), *action = cut_word(&rest);
    if (!*probability || strchr(target, ':') || strchr(probability, ':'))
        return FAIL(error, place,
                    "one transition, with its probability, is expected on each line; export in "
                    "PRISM's plain form, not by rows");
    if (!foreign->choices.count || ARRAY_LAST(foreign->choices).state != state ||
        ARRAY_LAST(foreign->numbers) != number)
        foreign_add_choice(foreign, state, (int)number,
                           foreign->has_choices && *action ? action : NULL, place.line);
    return foreign_add_move(foreign, target, probability, place, error);
}

static int count_states(const Foreign *foreign) {
    int last = -1;
    ARRAY_EACH (choice, foreign->choices)
        last = MAX(last, choice->state);
    ARRAY_EACH (entry, foreign->entries)
        last = MAX(last, entry->target);
    return last + 1;
}

static bool read_moves(Foreign *foreign, Lines *lines, int64_t declared, Error *error) {
    int64_t found = 0;
    foreign_expect(foreign, foreign->has_choices ? declared : MIN(declared, foreign->states),
                   declared);
    for (char *line; (line = lines_next_content(lines));) {
        bool initial = declared != UNDECLARED && line[0] == '-' && !is_digit(line[1]);
        if (!(initial ? read_initial_state : read_move)(foreign, line, lines->place, error))
            return false;
        found += !initial;
    }
    if (declared == UNDECLARED) {
        foreign->states = count_states(foreign);
        return found ||
               FAIL(error, lines->place, "the file has no transitions; export or copy it again");
    }
    return found == declared ||
           FAIL(error, lines->place,
                "the file has %lld transitions but declares %lld; export or copy it again",
                (long long)found, (long long)declared);
}

static bool read_file(Foreign *foreign, const char *path, bool (*read)(Foreign *, Lines *, Error *),
                      Error *error) {
    Lines lines;
    lines_open(&lines, path);
    bool understood = read(foreign, &lines, error);
    return lines_close(&lines, understood, error);
}

/* The .tra below its first line, and the .sta, which is as long. Two threads can read them at once
   if that line gave the number of states. */
enum { PART_MOVES, PART_VARIABLES, PARTS };

typedef struct {
    Foreign *foreign;
    Lines lines;
    int64_t declared;
    bool understood;
    Error *error;
    char *variables_path; /* NULL if there is no .sta */
} Parts;

static void read_part(void *context, int part, int thread) {
    (void)thread;
    Parts *parts = context;
    Foreign *foreign = parts->foreign;
    if (part == PART_MOVES) {
        parts->understood = read_moves(foreign, &parts->lines, parts->declared, parts->error);
    } else if (parts->variables_path) {
        /* A copy of what it needs, out of the way of the other thread's writing. */
        Foreign own = {.states = foreign->states, .variables = foreign->variables};
        read_file(&own, parts->variables_path, foreign_read_sta, &foreign->variables_fault);
    }
}

static bool read_parts(Parts *parts) {
    enum { FEWEST_SHARED_MOVES = 10000 };
    lines_open(&parts->lines, parts->foreign->path);
    if (!read_first_line(parts->foreign, &parts->lines, &parts->declared, parts->error))
        return lines_close(&parts->lines, false, parts->error);
    if (parts->variables_path && parts->declared >= FEWEST_SHARED_MOVES) {
        threads_run(read_part, parts, 0, PARTS, false);
    } else {
        read_part(parts, PART_MOVES, 0);
        if (parts->understood)
            read_part(parts, PART_VARIABLES, 0);
    }
    return lines_close(&parts->lines, parts->understood, parts->error);
}

bool foreign_read_tra(Foreign *foreign, Error *error) {
    static const char *const REWARDS[] = {"srew", "trew"};
    char *labels_path = checker_file_beside(foreign->path, "lab");
    Parts parts = {.foreign = foreign,
                   .error = error,
                   .variables_path = checker_file_beside(foreign->path, "sta")};
    if (labels_path)
        ARRAY_PUSH(foreign->companions, labels_path);
    if (parts.variables_path)
        ARRAY_PUSH(foreign->companions, parts.variables_path);
    if (!read_parts(&parts) ||
        (labels_path && !read_file(foreign, labels_path, foreign_read_lab, error)))
        return false;
    for (size_t i = 0; i < COUNT_OF(REWARDS); i++) {
        char *rewards = checker_file_beside(foreign->path, REWARDS[i]);
        if (rewards)
            notes_add(&foreign->notes, (Place){rewards, 0}, "rewards are ignored");
        free(rewards);
    }
    return true;
}
