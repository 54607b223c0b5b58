#include "safemap/table/roles.h"

#include "safemap/base/names.h"
#include "safemap/base/unicode.h"

const char *const ROLE_NAMES[ROLES + 1] = {"state",       "next_state", "action", "time",
                                           "order",       "episode",    "count",  "until",
                                           "probability", "lower",      "upper",  NULL};

typedef enum { MATCH_NONE, MATCH_ALIAS, MATCH_OWN, MATCH_VERBATIM } Match;

/* In the form that header_key gives: the role's own name, then its aliases. */
static const char *const *const SPELLINGS[ROLES] = {
    [ROLE_STATE] = (const char *const[]){"state", "s", "from", "fromstate", "obs", "observation",
                                         "idstatefrom", NULL},
    [ROLE_NEXT_STATE] = (const char *const[]){"nextstate", "sp", "s'", "s\u2019", "to", "tostate",
                                              "next", "newstate", "statenext", "snext", "nextobs",
                                              "newobs", "nextobservation", "idstateto", NULL},
    [ROLE_ACTION] = (const char *const[]){"action", "a", "idaction", NULL},
    [ROLE_TIME] = (const char *const[]){"time", "t", "step", NULL},
    [ROLE_ORDER] = (const char *const[]){"order", "timestamp", "date", "datetime", NULL},
    [ROLE_EPISODE] =
        (const char *const[]){"episode", "run", "id", "trajectory", "subject", "patient", "session",
                              "episodeid", "runid", "idid", "trajectoryid", "subjectid",
                              "patientid", "sessionid", NULL},
    [ROLE_COUNT] = (const char *const[]){"count", "counts", "freq", "n", "count(*)", "count(1)",
                                         "countstar()", NULL},
    [ROLE_UNTIL] = (const char *const[]){NULL}, /* only ever chosen */
    [ROLE_PROBABILITY] = (const char *const[]){"probability", "prob", "pr", "p", NULL},
    [ROLE_LOWER] = (const char *const[]){"lower", "lo", NULL},
    [ROLE_UPPER] = (const char *const[]){"upper", "hi", NULL},
};

/* Most headers are ASCII, which needs no tables. */
static char *fold_case(const char *header) {
    char *folded = string_copy(header), *at = folded;
    for (; *at && (unsigned char)*at < 0x80; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at = (char)(*at - 'A' + 'a');
    if (*at)
        string_replace(&folded, unicode_normal(header, true));
    return folded;
}

static char *header_key(const char *header) {
    char *trimmed = name_canonical(header), *key = fold_case(trimmed), *out = key;
    for (const char *in = key; *in; in++) {
        if (*in == '\xc2' && string_starts(in, "\u00a0"))
            in++;
        else if (!strchr(" _-.\t\r\n", *in))
            *out++ = *in;
    }
    *out = '\0';
    free(trimmed);
    return key;
}

bool headers_match(const char *a, const char *b) {
    char *left = header_key(a), *right = header_key(b);
    bool same = string_equal(left, right);
    free(left);
    free(right);
    return same;
}

int headers_find(const Strings *headers, const char *header) {
    int exact = NO_COLUMN, alike = NO_COLUMN, exact_count = 0, alike_count = 0;
    for (int column = 0; column < (int)headers->count; column++)
        if (string_equal(headers->items[column], header)) {
            exact = column;
            exact_count++;
        }
    for (int column = 0; !exact_count && column < (int)headers->count; column++)
        if (headers_match(headers->items[column], header)) {
            alike = column;
            alike_count++;
        }
    if (exact_count)
        return exact_count == 1 ? exact : NO_COLUMN;
    return alike_count == 1 ? alike : NO_COLUMN;
}

size_t header_item(const char *header, int *index) {
    const char *open = strrchr(header, '[');
    size_t digits = open ? strspn(open + 1, "0123456789") : 0;
    if (!digits || !string_equal(open + 1 + digits, "]"))
        return 0;
    *index = digits > 9 ? INT32_MAX : (int)strtol(open + 1, NULL, 10);
    return (size_t)(open - header);
}

void role_choice_parts(const char *choice, Strings *parts) {
    strings_split(parts, choice, strchr(choice, HEADER_LIST_MARK[0]) ? HEADER_LIST_MARK[0] : ',');
}

bool header_is_index(const char *header) {
    return !*header || string_starts(header, "Unnamed: ") || string_equal(header, "...1");
}

bool role_choices_set(RoleChoices *choices, const char *role, const char *header, Place place,
                      Error *error) {
    Suggestion suggestion = {.typed = role};
    for (int i = 0; i < LOG_ROLES; i++) {
        if (headers_match(role, ROLE_NAMES[i])) {
            string_replace(&choices->header[i], string_copy(header));
            choices->inherited[i] = false;
            return true;
        }
        suggestion_offer(&suggestion, ROLE_NAMES[i]);
    }
    return FAIL(
        error, place, "'%.80s' is not a role; %s", role,
        suggestion_phrase(&suggestion,
                          "use state, next_state, action, time, order, episode, count or until"));
}

void role_choices_overlay(RoleChoices *choices, const RoleChoices *from, bool inherited) {
    for (int role = 0; role < ROLES; role++)
        if (from->header[role] && !(inherited && role_is_off(from, (Role)role))) {
            string_replace(&choices->header[role], string_copy(from->header[role]));
            choices->inherited[role] = inherited || from->inherited[role];
        }
}

bool role_is_off(const RoleChoices *choices, Role role) {
    return choices->header[role] && string_equal(choices->header[role], "none");
}

void role_choices_free(RoleChoices *choices) {
    for (int role = 0; role < ROLES; role++)
        string_replace(&choices->header[role], NULL);
}

static Match match_key(const char *key, Role role) {
    int spelling = string_index(SPELLINGS[role], key);
    if (spelling < 0)
        return MATCH_NONE;
    return spelling ? MATCH_ALIAS : MATCH_OWN;
}

static Match match_choice(const char *header, const RoleChoices *choices, Role role) {
    const char *chosen = choices->header[role];
    if (!chosen || role_is_off(choices, role))
        return MATCH_NONE;
    if (string_equal(header, chosen))
        return MATCH_VERBATIM;
    return headers_match(header, chosen) ? MATCH_OWN : MATCH_NONE;
}

/* Whether the role's choice is the header, lists it, or takes an item of it. */
static bool choice_uses(const char *header, const RoleChoices *choices, Role role) {
    const char *chosen = choices->header[role];
    bool uses = match_choice(header, choices, role);
    if (uses || !chosen || choices->inherited[role] || !strpbrk(chosen, ",[" HEADER_LIST_MARK))
        return uses;
    Strings parts = {0};
    role_choice_parts(chosen, &parts);
    ARRAY_EACH (part, parts) {
        uses = uses || headers_match(header, *part);
        int index = 0;
        for (size_t length; !uses && (length = header_item(*part, &index));) {
            (*part)[length] = '\0';
            uses = headers_match(header, *part);
        }
    }
    strings_free(&parts);
    return uses;
}

/* A header that the user gave to one role is not taken for another. */
static Match match_unchosen(const char *header, const RoleChoices *choices, Role role) {
    for (Role other = 0; other < ROLES; other++)
        if (choice_uses(header, choices, other))
            return MATCH_NONE;
    char *key = header_key(header);
    Match match = match_key(key, role);
    free(key);
    return match;
}

unsigned roles_recognised(const Strings *headers, const RoleChoices *choices) {
    enum { LONGEST_HEADER = 200 };
    unsigned roles = 0;
    ARRAY_EACH (header, *headers) {
        if (strlen(*header) > LONGEST_HEADER)
            continue;
        char *key = is_digit(**header) ? NULL : header_key(*header);
        for (Role role = 0; role < ROLES; role++)
            if (choice_uses(*header, choices, role) || (key && match_key(key, role)))
                roles |= 1U << role;
        free(key);
    }
    return roles;
}

/* The best-matching column, and a rival that matches as well. */
static int best_column(const Strings *headers, const RoleChoices *choices, Role role,
                       Match (*matcher)(const char *, const RoleChoices *, Role), int *rival) {
    int column = NO_COLUMN;
    Match best = MATCH_NONE;
    for (size_t i = 0; i < headers->count; i++) {
        Match match = matcher(headers->items[i], choices, role);
        if (match > best) {
            best = match;
            column = (int)i;
            *rival = NO_COLUMN;
        } else if (match && match == best) {
            *rival = (int)i;
        }
    }
    return column;
}

bool role_find(const Strings *headers, const RoleChoices *choices, Role role, int *column,
               Place place, Error *error) {
    const char *name = ROLE_NAMES[role];
    int rival = NO_COLUMN;
    *column = best_column(headers, choices, role, match_choice, &rival);
    if (role_is_off(choices, role))
        return true;
    if (*column == NO_COLUMN && choices->header[role] && !choices->inherited[role]) {
        char *list = headers_list(headers);
        error_set(error, place, "there is no column '%.80s' for the role %s; choose one of: %s",
                  choices->header[role], name, list);
        free(list);
        return false;
    }
    if (*column == NO_COLUMN)
        *column = best_column(headers, choices, role, match_unchosen, &rival);
    if (rival == NO_COLUMN)
        return true;
    const char *first = headers->items[*column], *second = headers->items[rival];
    if (string_equal(first, second))
        return FAIL(error, place, "two columns are headed '%.80s'; rename or remove one", first);
    return FAIL(error, place,
                "both '%.80s' and '%.80s' could be the %s; choose with --column '%s=%.80s', or "
                "`columns: {%s: %.80s}` in the model",
                first, second, name, name, first, name, first);
}

char *headers_list(const Strings *headers) {
    enum { MOST_BYTES = 300 };
    Text list = {0};
    ARRAY_EACH (header, *headers) {
        if (list.count > MOST_BYTES) {
            text_add(&list, ", ...");
            break;
        }
        if (**header)
            text_addf(&list, "%s%.40s", list.count ? ", " : "", *header);
    }
    return text_release(&list);
}
