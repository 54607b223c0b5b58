/* Recognises a table of survival times, which has one row for each subject and so no steps. */
#include "safemap/logs/header_words.h"
#include "safemap/proposal/survey.h"

/* Lengths of time go up and down from row to row, as the times of a log do not. */
static bool holds_durations(Survey *survey, int column) {
    static const char *const WORDS[] = {"time", "duration", "tenure", "surv", NULL};
    const char *header = survey_header(survey, column);
    int rows = sample_rows(&survey->table), rises = 0, falls = 0;
    if (!(string_contains_any(header, WORDS) || header_suggests(header, SUGGESTS_TIME)) ||
        sample_profile(&survey->table, column)->numbers < rows)
        return false;
    for (int row = 1; row < rows; row++) {
        rises += survey_number(survey, column, row) > survey_number(survey, column, row - 1);
        falls += survey_number(survey, column, row) < survey_number(survey, column, row - 1);
    }
    return rises + falls > rows / 2 && 2 * MIN(rises, falls) > MAX(rises, falls);
}

static bool holds_outcomes(Survey *survey, int column) {
    enum { MOST_OUTCOMES = 3 };
    static const char *const WORDS[] = {"stat", "event", "dead", "death", "died",
                                        "cens", "churn", "fail", NULL};
    int outcomes = sample_profile(&survey->table, column)->distinct;
    return outcomes > 1 && outcomes <= MOST_OUTCOMES &&
           string_contains_any(survey_header(survey, column), WORDS);
}

static int find_column(Survey *survey, bool (*fits)(Survey *, int)) {
    for (int column = 0; column < sample_width(&survey->table); column++)
        if (fits(survey, column))
            return column;
    return NO_COLUMN;
}

/* A column that was taken for the episode only because its values come in runs is no subject. */
static bool subjects_recur(const Survey *survey) {
    int episode = survey->roles[ROLE_EPISODE];
    return episode != NO_COLUMN &&
           sample_distinct(&survey->table, episode) < sample_rows(&survey->table) &&
           (survey->given->columns.header[ROLE_EPISODE] ||
            header_suggests(survey_header(survey, episode), SUGGESTS_ID) ||
            string_ends(survey_header(survey, episode), "id"));
}

void propose_survival_caution(Survey *survey) {
    if (survey->roles[ROLE_NEXT_STATE] != NO_COLUMN || survey->roles[ROLE_UNTIL] != NO_COLUMN ||
        subjects_recur(survey))
        return;
    int duration = find_column(survey, holds_durations),
        outcome = find_column(survey, holds_outcomes);
    if (duration != NO_COLUMN && outcome != NO_COLUMN)
        survey->proposal->caution =
            string_format("each row seems to be a whole subject, with its length in '%s' and its "
                          "end in '%s', and "
                          "such rows are no steps; give each an id and a column `start` of zeros, "
                          "and call '%s' `stop`",
                          survey_header(survey, duration), survey_header(survey, outcome),
                          survey_header(survey, duration));
}
