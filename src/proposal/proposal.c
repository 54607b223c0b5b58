#include "safemap/proposal/proposal.h"

#include "safemap/logs/role_guess.h"
#include "safemap/logs/sql_tokens.h"
#include "safemap/proposal/survey.h"

#include <ctype.h>
#include <math.h>

void survey_propose(Survey *survey, Setting setting, char *value, const char *reason) {
    Proposal *proposal = survey->proposal;
    Error unfit; /* a value that does not parse is just not proposed */
    if (!proposal->inputs.values[setting] &&
        inputs_set(&proposal->inputs, setting, value, NOWHERE, &unfit))
        string_replace(&proposal->reasons[setting], string_copy(reason));
    free(value);
}

void survey_propose_role(Survey *survey, Role role, const char *header) {
    char *choice = string_format("%s=%s", ROLE_NAMES[role], header);
    Error unfit;
    if (!survey->given->columns.header[role])
        inputs_set(&survey->proposal->inputs, SETTING_COLUMN, choice, NOWHERE, &unfit);
    free(choice);
}

void candidates_add(Candidates *candidates, Setting setting, char *value, char *reason) {
    ARRAY_PUSH(*candidates, (Candidate){setting, value, reason});
}

char *survey_sql_name(const Survey *survey, int column) {
    const char *header = survey_header(survey, column);
    bool bare = isalpha((unsigned char)*header) &&
                !sql_token_is(&(Token){TOKEN_WORD, (char *)header},
                              " FROM TO END ORDER CASE IN IS NOT AND OR NULL ");
    Text quoted = {0};
    for (const char *at = header; *at; at++) {
        bare = bare && (isalnum((unsigned char)*at) || *at == '_');
        text_addf(&quoted, *at == '"' ? "\"%c" : "%c", *at);
    }
    char *name = string_format(bare ? "%s" : "\"%s\"", text_string(&quoted));
    ARRAY_FREE(quoted);
    return name;
}

char *survey_sql_flag(Survey *survey, int column) {
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    char *name = survey_sql_name(survey, column);
    int raised = 0;
    while (!survey_flag_at(survey, column, raised) && raised + 1 < sample_rows(&survey->table))
        raised++;
    bool gaps = profile->filled < sample_rows(&survey->table);
    if (!profile->numbers && survey_flag_at(survey, column, raised))
        string_replace(&name, string_format("%s %s '%s'", name, gaps ? "IS" : "=",
                                            sample_text(&survey->table, column, raised)));
    else if (gaps)
        string_replace(&name, string_format("%s IS 1", name));
    return name;
}

bool survey_is_free(const Survey *survey, int column) {
    return !role_guess_is_taken(survey->roles, &survey->table, column);
}

double survey_round_up(double value) {
    static const double STEPS[] = {1, 2, 3, 5, 10};
    int exponent = (int)floor(log10(value));
    size_t at = 0;
    while (at + 1 < COUNT_OF(STEPS) && STEPS[at] * pow(10, exponent) < value * (1 - 1e-9))
        at++;
    return exponent < 0 ? STEPS[at] / pow(10, -exponent) : STEPS[at] * pow(10, exponent);
}

double survey_snap(double value, double grain) {
    char digits[40];
    snprintf(digits, sizeof digits, "%.12g", round(value / grain) * grain + 0.0);
    return strtod(digits, NULL);
}

double survey_next_round(double value, int direction) {
    if (direction > 0)
        return survey_round_up(value * 1.001);
    double below = survey_round_up(value / 2.001);
    while (survey_round_up(below * 1.001) < value * 0.999)
        below = survey_round_up(below * 1.001);
    return below;
}

void propose_horizon(Survey *survey, double usual, double longest) {
    enum { LONGEST = 200, FEW = 10 };
    double steps = survey_round_up(fmax(usual, 1)), seen = fmax(ceil(longest), 1);
    if (steps > seen)
        steps = seen <= FEW ? seen : survey_next_round(steps, -1);
    survey_propose(survey, SETTING_HORIZON, string_format("%.0f", fmin(steps, LONGEST)),
                   "how many steps to look ahead: set your own");
}

void propose_missing_codes(Survey *survey, int first, int last) {
    Names codes = {0};
    bool has_plus = false;
    for (int column = first; column <= last; column++)
        ARRAY_EACH (text, survey->table.columns.items[column].texts.list) {
            has_plus = has_plus || string_equal(*text, "+");
            if (**text && (field_is_missing(*text) || !(*text)[strspn(*text, "%*?.-_")]))
                names_add(&codes, *text);
        }
    bool unusual = false;
    ARRAY_EACH (code, codes.list)
        unusual = unusual || !field_is_missing(*code);
    if (unusual && !has_plus)
        survey_propose(survey, SETTING_MISSING, strings_join(&codes.list, ","),
                       "these seem to stand for no value");
    names_free(&codes);
}

bool inputs_name_failure(const Inputs *inputs) {
    return inputs_value(inputs, SETTING_UNSAFE) || inputs_value(inputs, SETTING_UNSAFE_WHEN) ||
           (inputs->values[SETTING_AT_END] && strstr(inputs->values[SETTING_AT_END], "unsafe"));
}

bool proposal_knows_failure(const Proposal *proposal) {
    return inputs_name_failure(&proposal->inputs);
}

static void propose_from_rows(Survey *survey) {
    Shape shape = survey->given->shape;
    bool open = shape == SHAPE_DEFAULT && !recipe_has(survey->given, SETTING_STEPS);
    if (((open || shape == SHAPE_PATHS) && propose_paths(survey)) ||
        ((shape == SHAPE_DEFAULT || shape == SHAPE_WIDE) && propose_wide(survey))) {
        survey->has_episodes = true;
        return;
    }
    propose_roles(survey);
    propose_survival_caution(survey);
    if (survey->roles[ROLE_STATE] == NO_COLUMN)
        return; /* trying the proposal says so */
    propose_ends(survey);
    propose_bins(survey);
    propose_step(survey);
    propose_goal(survey);
    propose_failures(survey);
}

bool survey_make(Survey *survey, const Inputs *given, Error *error) {
    Proposal *proposal = survey->proposal;
    *proposal = (Proposal){0};
    inputs_copy(&proposal->inputs, given);
    bool ok = survey_read(survey, error);
    if (ok && sample_rows(&survey->table))
        propose_from_rows(survey);
    if (survey->has_episodes)
        survey_propose(survey, SETTING_START, string_copy("logged"), "as the episodes begin");
    propose_horizon(survey, 10, HUGE_VAL);
    if (!proposal->is_model) {
        survey_propose(survey, SETTING_BOUND,
                       string_copy(BOUND_NAMES[survey->has_episodes ? BOUND_REPLAY : BOUND_TIGHT]),
                       "the sharpest guarantee that this log allows");
        survey_propose(survey, SETTING_DYNAMICS, string_copy("stationary"), "all steps are pooled");
        survey_propose(survey, SETTING_STRICT, string_copy("true"), "a warning stops a pass");
    }
    candidates_add(&proposal->questions, SETTING_THRESHOLD, string_copy("0.1"),
                   string_copy("the largest risk that counts as safe"));
    if (proposal->inputs.values[SETTING_START])
        candidates_add(&proposal->questions, SETTING_FROM_START, string_copy("true"),
                       string_copy("judge the start, and not the worst state"));
    proposal->rows = sample_rows(&survey->table);
    proposal->partial = survey->table.partial;
    return ok;
}

bool proposal_make(Proposal *proposal, const Inputs *given, Error *error) {
    Survey survey = {.proposal = proposal};
    bool ok = survey_make(&survey, given, error);
    survey_free(&survey);
    return ok;
}

static void candidates_free(Candidates *candidates) {
    ARRAY_EACH (candidate, *candidates) {
        free(candidate->value);
        free(candidate->reason);
    }
    ARRAY_FREE(*candidates);
}

void proposal_free(Proposal *proposal) {
    inputs_free(&proposal->inputs);
    for (Setting setting = 0; setting < SETTINGS; setting++)
        free(proposal->reasons[setting]);
    candidates_free(&proposal->failures);
    candidates_free(&proposal->questions);
    strings_free(&proposal->more_counts);
    free(proposal->caution);
}
