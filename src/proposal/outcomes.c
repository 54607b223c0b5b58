/* Lists what failure might be and, once that is known, proposes the goals. */
#include "safemap/base/number.h"
#include "safemap/logs/header_words.h"
#include "safemap/logs/state_kinds.h"
#include "safemap/model/sets.h"
#include "safemap/proposal/survey.h"

#include <math.h>

int survey_reward(Survey *survey) {
    for (int column = 0; column < sample_width(&survey->table); column++)
        if (survey_is_free(survey, column) &&
            header_suggests(survey_header(survey, column), SUGGESTS_REWARD) &&
            sample_profile(&survey->table, column)->numbers == sample_rows(&survey->table))
            return column;
    return NO_COLUMN;
}

char *candidate_state(const char *name) {
    Text list = {0};
    text_add(&list, name_needs_tag(name) ? "[!name " : "[");
    yaml_add_scalar(&list, name);
    text_add(&list, "]");
    return text_release(&list);
}

/* For each value of the arrival's column, whether the model's `unsafe` has it. */
static bool *find_unsafe_values(const Survey *survey) {
    const Names *texts = &survey->table.columns.items[survey_arrival(survey)].texts;
    bool *unsafe = NEW(bool, names_count(texts));
    ModelFile file;
    Error reported_later;
    bool known = model_file_read(&file, &survey->proposal->inputs, &reported_later);
    StateKinds kinds = {.vocabulary = &file.states};
    for (int id = 0; known && id < names_count(texts); id++) {
        char *name = field_name(names_at(texts, id), survey->table.separator, NULL);
        unsafe[id] = state_kinds_as_listed(&kinds, name) == STATE_UNSAFE;
        free(name);
    }
    state_kinds_free(&kinds);
    model_file_free(&file);
    return unsafe;
}

/* What happens on arriving in one state. */
typedef struct {
    int rows, ends; /* that arrive there and are no failures; those that the flag marks */
    double least_reward;
} Arrivals;

/* The states in which every arrival ends the episode, and earns more than any failure does. Sets
   `others` if some end is neither that nor a failure. */
static char *find_goal_states(Survey *survey, int flag, bool *others) {
    int arrival = survey_arrival(survey), reward = survey_reward(survey),
        values = sample_distinct(&survey->table, arrival);
    bool *unsafe = find_unsafe_values(survey);
    Arrivals *arrivals = NEW(Arrivals, values);
    double failure_reward = -HUGE_VAL;
    for (int row = 0; row < sample_rows(&survey->table); row++) {
        int id = sample_id(&survey->table, arrival, row);
        double earned = reward == NO_COLUMN ? NAN : survey_number(survey, reward, row);
        if (unsafe[id] || survey->failures.items[row]) {
            failure_reward = fmax(failure_reward, earned);
            continue;
        }
        arrivals[id].least_reward =
            arrivals[id].rows++ ? fmin(arrivals[id].least_reward, earned) : earned;
        arrivals[id].ends += survey_flag_at(survey, flag, row);
    }
    Text goals = {0};
    for (int id = 0; id < values; id++) {
        bool goal = arrivals[id].ends && arrivals[id].ends == arrivals[id].rows &&
                    !(arrivals[id].least_reward <= failure_reward);
        *others = *others || (arrivals[id].ends && !goal);
        if (goal) {
            text_add(&goals, goals.count ? ", " : "[");
            yaml_add_scalar(&goals, names_at(&survey->table.columns.items[arrival].texts, id));
        }
    }
    free(unsafe);
    free(arrivals);
    if (goals.count)
        text_add(&goals, "]");
    return goals.items;
}

/* Once failure is known, the other ends that the system itself brings about are goals. */
void propose_goal(Survey *survey) {
    char *const *values = survey->proposal->inputs.values;
    const char *failing = inputs_value(&survey->proposal->inputs, SETTING_UNSAFE_WHEN);
    if (!(inputs_value(&survey->proposal->inputs, SETTING_UNSAFE) || failing) ||
        values[SETTING_GOAL] || values[SETTING_GOAL_WHEN])
        return;
    ARRAY_EACH (flag, survey->end_flags) {
        const char *header = survey_header(survey, *flag);
        if (header_suggests(header, SUGGESTS_CENSORING))
            continue;
        bool others = false;
        char *goals = find_goal_states(survey, *flag, &others);
        if (failing && (goals || others) && header_suggests(header, SUGGESTS_TERMINATION))
            survey_propose(survey, SETTING_GOAL_WHEN, survey_sql_flag(survey, *flag),
                           "check that no other end is a failure");
        else if (goals && !values[SETTING_BINS])
            survey_propose(survey, SETTING_GOAL, string_copy(goals),
                           "episodes end here too: check that it is no failure");
        free(goals);
    }
}

static void list_rare_reward(Survey *survey) {
    enum { FEW_VALUES = 20 };
    int reward = survey_reward(survey);
    if (reward == NO_COLUMN || sample_distinct(&survey->table, reward) > FEW_VALUES)
        return;
    const SampleValue *least = survey->table.columns.items[reward].values.items;
    ARRAY_EACH (value, survey->table.columns.items[reward].values)
        least = value->value.real < least->value.real ? value : least;
    char *name = survey_sql_name(survey, reward);
    if (2 * least->rows < sample_rows(&survey->table))
        candidates_add(&survey->proposal->failures, SETTING_UNSAFE_WHEN,
                       string_format("%s <= %s", name, number_exact(least->value.real).text),
                       string_format("%s row%s, with the least reward",
                                     number_grouped(least->rows).text, plural(least->rows)));
    free(name);
}

/* Words of an unread column, such as TRIP, that come only on the last rows of episodes. */
static void list_final_words(Survey *survey, int column) {
    enum { FEW_VALUES = 8 };
    Sample *table = &survey->table;
    const ColumnProfile *profile = sample_profile(table, column);
    if (profile->numbers || profile->dates || sample_distinct(table, column) > FEW_VALUES ||
        2 * survey->episodes.episodes > survey->episodes.rows)
        return;
    int ends[FEW_VALUES] = {0};
    for (int row = 0; row < survey->episodes.rows; row++)
        ends[sample_id(table, column, row)] += survey->episodes.next[row] == NO_ROW;
    char *name = survey_sql_name(survey, column);
    for (int id = 0; id < sample_distinct(table, column); id++) {
        const char *word = names_at(&table->columns.items[column].texts, id);
        if (*word && !strchr(word, '\'') &&
            ends[id] == table->columns.items[column].values.items[id].rows)
            candidates_add(&survey->proposal->failures, SETTING_UNSAFE_WHEN,
                           string_format("%s = '%s'", name, word),
                           string_format("%s row%s, all at an episode's end",
                                         number_grouped(ends[id]).text, plural(ends[id])));
    }
    free(name);
}

void propose_failures(Survey *survey) {
    enum { MOST_FLAGS = 6 };
    Candidates *failures = &survey->proposal->failures;
    bool transitions = survey->roles[ROLE_NEXT_STATE] != NO_COLUMN;
    for (int column = 0; column < sample_width(&survey->table) && failures->count < MOST_FLAGS;
         column++) {
        if (!survey_is_free(survey, column) ||
            header_suggests(survey_header(survey, column), SUGGESTS_CENSORING) ||
            header_suggests(survey_header(survey, column), SUGGESTS_REWARD) ||
            !sample_is_flag(&survey->table, column))
            continue;
        int raised = 0, final = 0;
        for (int row = 0; row < survey->episodes.rows; row++) {
            raised += survey_flag_at(survey, column, row);
            final += survey_flag_at(survey, column, row) && survey->episodes.next[row] == NO_ROW;
        }
        char *condition = survey_sql_flag(survey, column);
        bool after_last = !transitions && final == raised &&
                          (survey->roles[ROLE_UNTIL] != NO_COLUMN ||
                           header_suggests(survey_header(survey, column), SUGGESTS_END));
        if (after_last)
            string_replace(&condition, string_format("unsafe=%s", condition));
        candidates_add(failures, after_last ? SETTING_AT_END : SETTING_UNSAFE_WHEN, condition,
                       string_format("%s row%s, %s at an episode's end",
                                     number_grouped(raised).text, plural(raised),
                                     number_grouped(final).text));
    }
    for (int column = 0; column < sample_width(&survey->table) && failures->count < MOST_FLAGS;
         column++)
        if (survey_is_free(survey, column) && !sample_is_flag(&survey->table, column))
            list_final_words(survey, column);
    list_rare_reward(survey);
    if (transitions)
        return;
    int episodes = survey->episodes.episodes;
    candidates_add(
        failures, SETTING_AT_END, string_copy("unsafe"),
        string_format("if %s %s episode%s ends in a failure that is not written; or goal",
                      episodes == 1 ? "the" : "each of the",
                      episodes == 1 ? "one" : number_grouped(episodes).text, plural(episodes)));
}

/* Those that are left least often come first. */
static int order_traffic(const void *a, const void *b) {
    const Traffic *one = a, *other = b;
    double first = one->left / one->entered, second = other->left / other->entered;
    return first != second ? COMPARE(first, second) : COMPARE(one->state, other->state);
}

static void count_model_moves(const Model *model, Traffic *traffic) {
    const SparseRows *store = &model->transitions.store;
    ARRAY_EACH (rule, model->transitions.assignments) {
        const SparseRow *row = &store->rows.items[rule->row];
        int from = model->living.items[rule->slot];
        for (int i = 0; i < row->length; i++) {
            int to = row_entry(store, row, i).target;
            traffic[from].left += to != from;
            traffic[to].entered += to != from;
        }
    }
}

Traffic *proposal_count_traffic(const System *system) {
    const Model *model = &system->model;
    const Tally *tally = &system->logs.tally;
    Traffic *traffic = NEW(Traffic, names_count(&model->states));
    for (size_t i = 0; i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        if (event.next >= 0 && event.next != event.state) {
            traffic[system->ids.states[event.state]].left +=
                (double)tally->amounts.items[i].samples;
            traffic[system->ids.states[event.next]].entered +=
                (double)tally->amounts.items[i].samples;
        }
    }
    if (!system->has_logs)
        count_model_moves(model, traffic);
    for (int state = 0; state < names_count(&model->states); state++)
        traffic[state].state = state;
    return traffic;
}

void proposal_list_states(Proposal *proposal, const System *system) {
    enum { MOST_LISTED = 10, MOST_NEVER_LEFT = 40 };
    const Model *model = &system->model;
    Traffic *traffic = proposal_count_traffic(system);
    size_t count = 0, never_left = 0;
    for (int state = 0; state < names_count(&model->states); state++)
        if (traffic[state].entered > 0 && model_is_living(model, state)) {
            never_left += traffic[state].left == 0;
            traffic[count++] = traffic[state];
        }
    memory_sort(traffic, count, sizeof *traffic, order_traffic);
    bool of_use = !proposal->inputs.values[SETTING_BINS] && never_left <= MOST_NEVER_LEFT;
    for (size_t i = 0; of_use && i < MIN(count, MOST_LISTED) &&
                       (count <= MOST_LISTED || !never_left || i < never_left);
         i++) {
        char *left = traffic[i].left > 0
                         ? string_format("left %s", number_grouped(traffic[i].left).text)
                         : string_copy("never left");
        bool unsettled = traffic[i].left == 0 && proposal_knows_failure(proposal);
        candidates_add(unsettled ? &proposal->questions : &proposal->failures,
                       unsettled ? SETTING_GOAL : SETTING_UNSAFE,
                       candidate_state(names_at(&model->states, traffic[i].state)),
                       string_format("entered %s time%s, %s%s",
                                     number_grouped(traffic[i].entered).text,
                                     plural(traffic[i].entered), left,
                                     unsettled ? "; until you say, it counts as failing" : ""));
        free(left);
    }
    free(traffic);
}
