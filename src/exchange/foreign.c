#include "safemap/exchange/foreign.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/table/stream.h"

#include <strings.h>

bool lines_open(Lines *lines, const char *path, Error *error) {
    *lines = (Lines){.place = {path, 0}};
    if (!stream_read_file(path, (size_t)2 << 30, &lines->text, error))
        return false;
    return strlen(text_string(&lines->text)) == lines->text.count ||
           FAIL(error, lines->place, "this is not a text file; export the model as text");
}

char *lines_next(Lines *lines) {
    if (lines->at >= lines->text.count)
        return NULL;
    char *line = lines->text.items + lines->at;
    size_t length = strcspn(line, "\r\n");
    lines->at += length + 1 + (line[length] == '\r' && line[length + 1] == '\n');
    lines->place.line++;
    while (length && strchr(" \t", line[length - 1]))
        length--;
    line[length] = '\0';
    return line + strspn(line, " \t");
}

char *cut_word(char **rest) {
    char *word = *rest + strspn(*rest, " \t"), *in = word, *out = word;
    int depth = 0;
    for (bool quoted = false; *in && (quoted || depth > 0 || !strchr(" \t", *in)); in++) {
        depth += (*in == '[') - (*in == ']');
        if (*in == '"')
            quoted = !quoted;
        else
            *out++ = *in;
    }
    *rest = in + (*in != '\0');
    *out = '\0';
    return word;
}

bool foreign_set_type(Foreign *foreign, const char *type, Place place, Error *error) {
    static const struct {
        const char *type, *what; /* NULL for those that can be represented */
    } TYPES[] = {
        {"DTMC", NULL},
        {"IDTMC", NULL},
        {"MDP", NULL},
        {"IMDP", NULL},
        {"CTMC", "continuous time"},
        {"CTMDP", "continuous time"},
        {"MA", "continuous time"},
        {"Markov Automaton", "continuous time"},
        {"POMDP", "partial observability"},
        {"IPOMDP", "partial observability"},
        {"LTS", "no probabilities"},
    };
    const char *what = "features that safemap lacks";
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (strcasecmp(type, TYPES[i].type) == 0)
            what = TYPES[i].what;
    foreign->has_choices = string_ends(type, "MDP");
    return !what || FAIL(error, place,
                         "a model of type %.40s has %s, which cannot be represented; export a "
                         "discrete-time Markov chain or decision process",
                         type, what);
}

bool foreign_set_states(Foreign *foreign, const char *count, Place place, Error *error) {
    int64_t states = 0;
    if (!number_parse_whole(count, 1, MAX_STATES, &states))
        return FAIL(error, place,
                    "'%.40s' is not a number of states from 1 to the limit of %d; check the file's "
                    "first lines",
                    count, MAX_STATES);
    foreign->states = (int)states;
    return true;
}

bool foreign_parse_state(const Foreign *foreign, const char *text, int *state, Place place,
                         Error *error) {
    int64_t number = 0;
    if (!number_parse_whole(text, 0, foreign->states - 1, &number))
        return FAIL(error, place, "'%.40s' is not a state from 0 to %d; export the model again",
                    text, foreign->states - 1);
    *state = (int)number;
    return true;
}

static bool parse_probability(char *text, double *value, Place place, Error *error) {
    char *number = text + strspn(text, " ");
    for (size_t length = strlen(number); length && number[length - 1] == ' ';)
        number[--length] = '\0';
    if (!number_parse_share(number, value))
        return FAIL(error, place,
                    "'%.60s' is not a number, and parameters cannot be represented; give them "
                    "values and export again",
                    number);
    return (*value >= 0 && *value <= 1 + 1e-6) ||
           FAIL(error, place,
                "%.40s is not a probability; if these are rates, continuous time cannot be "
                "represented: export a discrete-time model",
                number);
}

bool foreign_add_move(Foreign *foreign, const char *target, char *probability, Place place,
                      Error *error) {
    Entry entry = {0};
    char *low = probability, *high = strchr(probability, ',');
    if (low[0] == '[' && high && string_ends(high, "]")) {
        *high++ = '\0';
        high[strlen(high) - 1] = '\0';
        low++;
    } else {
        high = low;
    }
    if (!foreign_parse_state(foreign, target, &entry.target, place, error) ||
        !parse_probability(low, &entry.low, place, error) ||
        !parse_probability(high, &entry.high, place, error))
        return false;
    ARRAY_PUSH(ARRAY_LAST(foreign->choices).to, entry);
    return entry.low <= entry.high ||
           FAIL(error, place, "the interval descends; write the lower limit first");
}

Ints *foreign_label(Foreign *foreign, const char *label) {
    size_t id = (size_t)names_add(&foreign->labels, label);
    if (id == foreign->members.count)
        ARRAY_PUSH(foreign->members, (Ints){0});
    return &foreign->members.items[id];
}

void foreign_free(Foreign *foreign) {
    ARRAY_EACH (choice, foreign->choices) {
        free(choice->action);
        ARRAY_FREE(choice->to);
    }
    ARRAY_EACH (members, foreign->members)
        ARRAY_FREE(*members);
    ARRAY_FREE(foreign->choices);
    ARRAY_FREE(foreign->members);
    names_free(&foreign->labels);
    notes_free(&foreign->notes);
}
