/* Proposes where episodes end. */
#include "safemap/logs/header_words.h"
#include "safemap/proposal/survey.h"

static bool is_marked(const Survey *survey, int row) {
    ARRAY_EACH (flag, survey->end_flags)
        if (survey_flag_at(survey, *flag, row))
            return true;
    return false;
}

/* A reset row starts where the episode ended, earns nothing, and leads somewhere else. */
static bool has_reset_rows(Survey *survey, const Lineup *stream) {
    int state = survey->roles[ROLE_STATE], next = survey->roles[ROLE_NEXT_STATE],
        reward = survey_reward(survey);
    int ends = 0, resets = 0, elsewhere = 0;
    for (int row = 0; next != NO_COLUMN && row < stream->rows; row++) {
        int after = stream->next[row];
        if (after == NO_ROW || !is_marked(survey, row))
            continue;
        const char *last = sample_text(&survey->table, next, row);
        ends++;
        resets += string_equal(last, sample_text(&survey->table, state, after)) &&
                  (reward == NO_COLUMN || survey_number(survey, reward, after) == 0);
        elsewhere += !string_equal(last, sample_text(&survey->table, state, 0));
    }
    return ends && resets >= 0.98 * ends && elsewhere;
}

static void propose_end_condition(Survey *survey, bool reset_rows) {
    Text condition = {0};
    ARRAY_EACH (flag, survey->end_flags) {
        char *raised = survey_sql_flag(survey, *flag);
        text_add_item(&condition, " OR ", raised);
        free(raised);
    }
    survey_propose(survey, SETTING_ENDS_WHEN, text_release(&condition),
                   "then a new episode begins");
    if (reset_rows)
        survey_propose(survey, SETTING_RESET_ROWS, string_copy("true"),
                       "the row after an end is the reset");
    for (int row = 0; row < survey->episodes.rows; row++) {
        int after = survey->episodes.next[row];
        if (is_marked(survey, row) && reset_rows && after != NO_ROW)
            lineup_cut(&survey->episodes, after);
        if (is_marked(survey, row))
            lineup_cut(&survey->episodes, row);
    }
}

static void find_end_flags(Survey *survey) {
    for (int column = 0; column < sample_width(&survey->table); column++) {
        if (!survey_is_free(survey, column) ||
            !header_suggests(survey_header(survey, column), SUGGESTS_END) ||
            !sample_is_flag(&survey->table, column))
            continue;
        int raised = 0, in_a_row = 0;
        for (int row = 0; row < survey->episodes.rows; row++) {
            int next = survey->episodes.next[row];
            raised += survey_flag_at(survey, column, row);
            in_a_row += survey_flag_at(survey, column, row) && next != NO_ROW &&
                        survey_flag_at(survey, column, next);
        }
        if (in_a_row < 0.9 * raised) /* a flag that stays raised is a state */
            ARRAY_PUSH(survey->end_flags, column);
    }
}

/* Whether some episode has rows in two files. Only times can tell that from ids that start again.
 */
static bool spans_files(const Survey *survey) {
    const Lineup *episodes = &survey->episodes;
    int key = survey->roles[survey->roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER],
        crossings = 0, ties = 0;
    for (int row = 0; key != NO_COLUMN && row < episodes->rows; row++) {
        int next = episodes->next[row];
        if (next != NO_ROW && survey->files.items[row] != survey->files.items[next]) {
            crossings++;
            ties += sample_id(&survey->table, key, row) == sample_id(&survey->table, key, next);
        }
    }
    return crossings && ties < 0.1 * crossings && survey->roles[ROLE_NEXT_STATE] == NO_COLUMN;
}

void propose_ends(Survey *survey) {
    const int *roles = survey->roles;
    bool transitions = roles[ROLE_NEXT_STATE] != NO_COLUMN,
         linked = roles[ROLE_EPISODE] != NO_COLUMN;
    bool chained = !transitions || lineup_chain_rate(&survey->episodes, roles[ROLE_NEXT_STATE],
                                                     roles[ROLE_STATE]) >= 0.3;
    find_end_flags(survey);
    int within = 0;
    for (int row = 0; row < survey->episodes.rows; row++)
        within += is_marked(survey, row) && survey->episodes.next[row] != NO_ROW;
    if (within && chained)
        propose_end_condition(survey, has_reset_rows(survey, &survey->episodes));
    else if (!transitions && !linked)
        survey_propose_role(survey, ROLE_EPISODE, "none");
    survey->has_episodes =
        !transitions || linked || survey->proposal->inputs.values[SETTING_ENDS_WHEN];
    if (spans_files(survey))
        survey_propose(survey, SETTING_ACROSS_FILES, string_copy("true"),
                       "episodes go on from file to file");
}
