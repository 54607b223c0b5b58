/* Proposes the roles of a log with a row for each step. */
#include "safemap/logs/columns.h"
#include "safemap/logs/header_words.h"
#include "safemap/logs/role_guess.h"
#include "safemap/proposal/survey.h"

#include <math.h>

/* The column of a role that was given, or that its header names. */
static int named_column(Survey *survey, Role role) {
    static const char *const XES[LOG_ROLES] = {[ROLE_STATE] = "concept:name",
                                               [ROLE_ORDER] = "time:timestamp",
                                               [ROLE_EPISODE] = "case:concept:name"};
    const char *choice = survey->given->columns.header[role];
    int column = NO_COLUMN;
    Error ambiguous; /* the first of the rivals is then the proposal */
    role_find(&survey->layout.headers, &survey->given->columns, role, &column, NOWHERE, &ambiguous);
    if (column == NO_COLUMN && !choice && XES[role])
        column = headers_find(&survey->layout.headers, XES[role]);
    if (column == NO_COLUMN && choice && !role_is_off(&survey->given->columns, role)) {
        Strings parts = {0};
        Columns columns;
        columns_init(&columns, &survey->layout);
        role_choice_parts(choice, &parts);
        column = parts.count ? columns_origin(&columns, columns_find(&columns, &survey->layout,
                                                                     ARRAY_LAST(parts)))
                             : NO_COLUMN;
        columns_free(&columns);
        strings_free(&parts);
    }
    return column < sample_width(&survey->table) ? column : NO_COLUMN;
}

static bool is_open(const Survey *survey, Role role) {
    return !survey->given->columns.header[role];
}

/* A column such as env, within which the episodes' ids start again. */
static int find_environment(Survey *survey) {
    int episode = survey->roles[ROLE_EPISODE];
    for (int column = 0; episode != NO_COLUMN && column < sample_width(&survey->table); column++) {
        if (!survey_is_free(survey, column) ||
            !header_suggests(survey_header(survey, column), SUGGESTS_ENVIRONMENT))
            continue;
        Lineup apart = lineup_build(&survey->table, (LineupPlan){episode, column, NO_COLUMN});
        bool splits = apart.episodes > sample_distinct(&survey->table, episode);
        lineup_free(&apart);
        if (splits)
            return column;
    }
    return NO_COLUMN;
}

static double chain_rate(Survey *survey, int column) {
    Lineup lineup = lineup_build(&survey->table, (LineupPlan){column, NO_COLUMN, NO_COLUMN});
    double rate =
        lineup_chain_rate(&lineup, survey->roles[ROLE_NEXT_STATE], survey->roles[ROLE_STATE]);
    bool has_pairs = 3 * lineup.episodes <= 2 * lineup.rows;
    lineup_free(&lineup);
    return has_pairs ? rate : 0;
}

/* The column within which transitions follow on from each other. */
static void link_transitions(Survey *survey) {
    double best = fmax(0.8, chain_rate(survey, NO_COLUMN) + 1e-3);
    int found = NO_COLUMN;
    for (int column = 0; column < sample_width(&survey->table); column++) {
        const char *header = survey_header(survey, column);
        bool named =
            header_suggests(header, SUGGESTS_ID) || header_suggests(header, SUGGESTS_ENVIRONMENT);
        bool possible = survey_is_free(survey, column) && !header_suggests(header, SUGGESTS_REWARD);
        double rate = possible ? chain_rate(survey, column) + 1e-3 * named : 0;
        if (!named && sample_is_flag(&survey->table, column))
            rate -= 0.1; /* a flag that is nearly always down chains as the file does */
        if (rate >= best) {
            best = rate;
            found = column;
        }
    }
    survey->roles[ROLE_EPISODE] = found;
}

/* An unread column may hold the state after, or before, that of the row. */
static void find_other_state(Survey *survey) {
    int *roles = survey->roles, state = roles[ROLE_STATE];
    for (int column = 0;
         roles[ROLE_NEXT_STATE] == NO_COLUMN && column < sample_width(&survey->table); column++) {
        if (!survey_is_free(survey, column) ||
            sample_profile(&survey->table, column)->filled < 0.99 * survey->episodes.rows)
            continue;
        if (lineup_foretells(&survey->episodes, column, state)) {
            roles[ROLE_NEXT_STATE] = column;
        } else if (is_open(survey, ROLE_STATE) &&
                   lineup_foretells(&survey->episodes, state, column)) {
            roles[ROLE_NEXT_STATE] = state;
            roles[ROLE_STATE] = column;
        }
    }
}

static bool is_time_column(Survey *survey, int column, HeaderHint hint) {
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    return header_suggests(survey_header(survey, column), hint) &&
           !sample_is_flag(&survey->table, column) && profile->filled &&
           profile->numbers + profile->dates == profile->filled;
}

/* Whether each row ends when the next of its episode starts. */
static bool follow_on(Survey *survey, int start, int end) {
    Lineup lineup =
        lineup_build(&survey->table, (LineupPlan){survey->roles[ROLE_EPISODE], NO_COLUMN, start});
    bool chained = lineup_foretells(&lineup, end, start);
    lineup_free(&lineup);
    return chained;
}

/* Columns of starts and ends, of which no end lies before its start. Their headers say which is
   which, or else their values do. */
static bool find_spells_by(Survey *survey, bool values) {
    HeaderHint start_hint = values ? SUGGESTS_TIME : SUGGESTS_START_TIME,
               end_hint = values ? SUGGESTS_TIME : SUGGESTS_END_TIME;
    Sample *table = &survey->table;
    for (int start = 0; start < sample_width(table); start++) {
        bool available = survey->roles[ROLE_ORDER] == start ||
                         (survey_is_free(survey, start) && is_open(survey, ROLE_ORDER));
        bool may_start = available && is_time_column(survey, start, start_hint);
        for (int end = 0; may_start && end < sample_width(table); end++) {
            bool fits = end != start &&
                        (survey_is_free(survey, end) || survey->roles[ROLE_ORDER] == end) &&
                        is_time_column(survey, end, end_hint);
            for (int row = 0; fits && row < sample_rows(table); row++)
                fits = !(sample_time(table, end, row) < sample_time(table, start, row));
            if (fits && (!values || follow_on(survey, start, end))) {
                survey->roles[ROLE_ORDER] = start;
                survey->roles[ROLE_UNTIL] = end;
                return true;
            }
        }
    }
    return false;
}

static bool find_spells(Survey *survey) {
    enum { MOST_COLUMNS_PAIRED = 64 };
    return find_spells_by(survey, false) ||
           (sample_width(&survey->table) <= MOST_COLUMNS_PAIRED && find_spells_by(survey, true));
}

/* The states that are never left are reached only through the marked row of the last spell. */
static void propose_last_spell(Survey *survey, int next, const char *marked) {
    Sample *table = &survey->table;
    const char *unsafe = survey->proposal->inputs.values[SETTING_UNSAFE];
    Strings named = {0};
    Text failures = {0};
    size_t only_ends = 0; /* named failures that no row has as its state */
    char *column = survey_sql_name(survey, next);
    strings_split_list(&named, unsafe ? unsafe : "");
    sample_profile(table, next);
    for (int id = 0; id < sample_distinct(table, next); id++) {
        const char *name = names_at(&table->columns.items[next].texts, id);
        bool fails = strings_find(&named, name) >= 0;
        if (strchr(name, '\'') ||
            (!fails &&
             names_find(&table->columns.items[survey->roles[ROLE_STATE]].texts, name) != NO_NAME))
            continue;
        char *value = string_format(
            value_is_number(table->columns.items[next].values.items[id].value) ? "%s" : "'%s'",
            name);
        if (fails)
            text_add_item(&failures, ", ", value);
        only_ends += fails && names_find(&table->columns.items[survey->roles[ROLE_STATE]].texts,
                                         name) == NO_NAME;
        candidates_add(&survey->proposal->failures, SETTING_AT_END,
                       string_format("unsafe=%s AND %s = %s", marked, column, value),
                       string_copy("a state that is never left"));
        free(value);
    }
    if (failures.count)
        survey_propose(survey, SETTING_AT_END,
                       string_format("unsafe=%s AND %s IN (%s)", marked, column, failures.items),
                       "the last spell ends in a failure");
    if (only_ends == named.count && !recipe_has(survey->given, SETTING_AT_END))
        string_replace(&survey->proposal->inputs.values[SETTING_UNSAFE], NULL);
    ARRAY_FREE(failures);
    strings_free(&named);
    free(column);
}

/* Where there is a row for every transition that could have happened, the condition that marks
   those that did. Else NULL. */
static char *find_marked_rows(Survey *survey, const Lineup *episodes, int next) {
    for (int flag = 0; flag < sample_width(&survey->table); flag++) {
        if (!survey_is_free(survey, flag) || !sample_is_flag(&survey->table, flag) ||
            !lineup_lists_candidates(episodes, survey->roles[ROLE_STATE], next, flag))
            continue;
        char *marked = survey_sql_flag(survey, flag);
        if (!strchr(marked, ' '))
            string_replace(&marked, string_format("%s = 1", marked));
        return marked;
    }
    return NULL;
}

/* Such rows are spells, if they have times. */
static void settle_candidates(Survey *survey) {
    int *roles = survey->roles, next = roles[ROLE_NEXT_STATE];
    char *marked = find_marked_rows(survey, &survey->episodes, next);
    if (!marked)
        return;
    if (roles[ROLE_EPISODE] != NO_COLUMN && is_open(survey, ROLE_NEXT_STATE) &&
        find_spells(survey)) {
        roles[ROLE_NEXT_STATE] = NO_COLUMN;
        survey_propose_role(survey, ROLE_NEXT_STATE, "none");
        propose_last_spell(survey, next, marked);
    } else {
        survey_propose(survey, SETTING_WHERE, string_copy(marked),
                       "the other rows are transitions that did not happen");
    }
    free(marked);
}

/* The same spells, where it was given that the next state is not to be read. */
static void settle_given_spells(Survey *survey) {
    int next = NO_COLUMN;
    Error ambiguous;
    role_find(&survey->layout.headers, &(RoleChoices){{0}, {0}}, ROLE_NEXT_STATE, &next, NOWHERE,
              &ambiguous);
    if (next == NO_COLUMN || next >= sample_width(&survey->table) || !survey_is_free(survey, next))
        return;
    Lineup episodes = lineup_build(&survey->table,
                                   (LineupPlan){survey->roles[ROLE_EPISODE], NO_COLUMN, NO_COLUMN});
    char *marked = find_marked_rows(survey, &episodes, next);
    if (marked)
        propose_last_spell(survey, next, marked);
    free(marked);
    lineup_free(&episodes);
}

static void line_up(Survey *survey, int environment) {
    int key = survey->roles[survey->roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER];
    lineup_free(&survey->episodes);
    survey->episodes =
        lineup_build(&survey->table,
                     (LineupPlan){survey->roles[ROLE_EPISODE], environment,
                                  survey->roles[ROLE_NEXT_STATE] == NO_COLUMN ? key : NO_COLUMN});
}

/* The state, and the next one, are named with the bins. */
static void name_roles(Survey *survey, int environment) {
    const int *roles = survey->roles;
    for (Role role = ROLE_ACTION; role < LOG_ROLES; role++)
        if (roles[role] != NO_COLUMN)
            survey_propose_role(survey, role, survey_header(survey, roles[role]));
    if (environment != NO_COLUMN) {
        char *both = string_format("%s" HEADER_LIST_MARK "%s", survey_header(survey, environment),
                                   survey_header(survey, roles[ROLE_EPISODE]));
        survey_propose_role(survey, ROLE_EPISODE, both);
        free(both);
    }
}

/* A column headed time that holds dates or fractions only orders the rows. */
static void settle_time(Survey *survey) {
    int *roles = survey->roles;
    if (roles[ROLE_TIME] == NO_COLUMN)
        return;
    const ColumnProfile *profile = sample_profile(&survey->table, roles[ROLE_TIME]);
    if (profile->wholes == profile->filled) {
        roles[ROLE_ORDER] = NO_COLUMN;
        return;
    }
    if (roles[ROLE_ORDER] == NO_COLUMN)
        roles[ROLE_ORDER] = roles[ROLE_TIME];
    roles[ROLE_TIME] = NO_COLUMN;
}

void propose_roles(Survey *survey) {
    int *roles = survey->roles;
    for (Role role = 0; role < LOG_ROLES; role++)
        roles[role] = named_column(survey, role);
    if (roles[ROLE_COUNT] != NO_COLUMN && is_open(survey, ROLE_COUNT) &&
        roles[ROLE_NEXT_STATE] == NO_COLUMN) {
        roles[ROLE_COUNT] = NO_COLUMN; /* a row of an episode seldom stands for several */
        survey_propose_role(survey, ROLE_COUNT, "none");
    }
    settle_time(survey);
    role_guess(roles, &survey->table);
    for (Role role = 0; role < LOG_ROLES; role++)
        roles[role] = role_is_off(&survey->given->columns, role) ? NO_COLUMN : roles[role];
    if (roles[ROLE_STATE] == NO_COLUMN)
        return;
    if (roles[ROLE_NEXT_STATE] != NO_COLUMN && roles[ROLE_EPISODE] == NO_COLUMN &&
        is_open(survey, ROLE_EPISODE))
        link_transitions(survey);
    int environment = find_environment(survey);
    line_up(survey, environment);
    if (roles[ROLE_NEXT_STATE] == NO_COLUMN && is_open(survey, ROLE_NEXT_STATE))
        find_other_state(survey);
    if (roles[ROLE_NEXT_STATE] != NO_COLUMN)
        settle_candidates(survey);
    else if (roles[ROLE_UNTIL] == NO_COLUMN && roles[ROLE_TIME] == NO_COLUMN &&
             is_open(survey, ROLE_UNTIL))
        find_spells(survey);
    if (roles[ROLE_UNTIL] != NO_COLUMN && role_is_off(&survey->given->columns, ROLE_NEXT_STATE))
        settle_given_spells(survey);
    line_up(survey, environment);
    name_roles(survey, environment);
}
