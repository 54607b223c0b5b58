/* Proposes what the state is made of, and bins for the measurements among that. */
#include "safemap/base/number.h"
#include "safemap/logs/header_words.h"
#include "safemap/logs/role_guess.h"
#include "safemap/proposal/survey.h"
#include "safemap/table/items.h"

#include <math.h>

enum { BINS_WANTED = 6, MOST_ITEMS_TRIED = 64, MOST_PARTS_PROPOSED = 2 };

/* A column of measurements, or an item of a list of them. */
typedef struct {
    int column, item; /* the item is -1 for a whole column */
    Doubles values;   /* by row; NAN where there is none */
    double relevance;
} Sensor;

typedef ARRAY(Sensor) Sensors;

static double read_number(const Survey *survey, int column, int item, int row) {
    Slice field = slice_of(sample_text(&survey->table, column, row));
    if (item >= 0 && !items_at(field, item, &field))
        return NAN;
    char *text = string_slice(field.start, field.length);
    Value value = field_value(text, survey->table.separator, survey->table.missing);
    free(text);
    return value_is_number(value) && isfinite(value.real) ? value.real : NAN;
}

void survey_numbers(const Survey *survey, int column, int item, Doubles *values) {
    for (int row = 0; row < sample_rows(&survey->table); row++)
        ARRAY_PUSH(*values, read_number(survey, column, item, row));
}

int survey_find_part(const Survey *survey, const char *header, int *item) {
    int column = headers_find(&survey->layout.headers, header);
    *item = -1;
    if (column == NO_COLUMN) {
        char *list = string_slice(header, header_item(header, item));
        column = *list ? headers_find(&survey->layout.headers, list) : NO_COLUMN;
        free(list);
    }
    return column < sample_width(&survey->table) ? column : NO_COLUMN;
}

static bool is_telling(const Survey *survey, int row, bool failures_known) {
    if (failures_known)
        return survey->failures.items[row];
    ARRAY_EACH (flag, survey->end_flags)
        if (!header_suggests(survey_header(survey, *flag), SUGGESTS_CENSORING))
            return survey_flag_at(survey, *flag, row);
    return survey->episodes.next[row] == NO_ROW;
}

/* How far from their mean the values usually lie at failures, or else at the episodes' ends, in
   variances. */
static double relevance_of(const Survey *survey, const Doubles *values) {
    double count = 0, sum = 0, squares = 0;
    bool failures_known = false;
    Doubles telling = {0};
    for (int row = 0; row < (int)values->count; row++) {
        failures_known = failures_known || survey->failures.items[row];
        count += !isnan(values->items[row]);
        sum += isnan(values->items[row]) ? 0 : values->items[row];
    }
    for (int row = 0; row < (int)values->count; row++) {
        double square = pow(values->items[row] - sum / count, 2);
        squares += isnan(square) ? 0 : square;
        if (!isnan(square) && is_telling(survey, row, failures_known))
            ARRAY_PUSH(telling, square);
    }
    ARRAY_SORT(telling, order_doubles);
    double relevance =
        telling.count && squares > 0 ? telling.items[telling.count / 4] / (squares / count) : 0;
    ARRAY_FREE(telling);
    return relevance;
}

/* The share of the variance that is noise from one row to the next. Noise throws the state from bin
   to bin, unless it is small beside their width. */
static double jitter_of(const Survey *survey, const Doubles *values) {
    static const double HARMLESS = 0.1;
    double pairs = 0, mean = 0, spread = 0, jumps = 0;
    for (int row = 0; row < (int)values->count; row++) {
        int next = survey->episodes.next[row];
        double value = values->items[row],
               jump = next == NO_ROW ? NAN : values->items[next] - value;
        if (isnan(jump))
            continue;
        double offset = value - mean;
        mean += offset / ++pairs;
        spread += offset * (value - mean);
        jumps += jump * jump / 2;
    }
    return spread > 0 ? fmax(jumps / spread, HARMLESS) : 1;
}

static void add_sensor(const Survey *survey, Sensors *sensors, int column, int item) {
    Sensor sensor = {column, item, .relevance = 0};
    survey_numbers(survey, column, item, &sensor.values);
    sensor.relevance = relevance_of(survey, &sensor.values) / jitter_of(survey, &sensor.values);
    ARRAY_PUSH(*sensors, sensor);
}

/* Lists of whole numbers are states as they are, unless hardly one recurs. */
static bool is_list_of_measurements(Survey *survey, int column) {
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    return 2 * profile->lists > profile->filled && 4 * profile->distinct > profile->filled &&
           strchr(sample_text(&survey->table, column, sample_rows(&survey->table) / 2), '.');
}

/* Whole numbers with many values are readings, unless they count from 0 or 1 as coordinates do. */
static bool is_reading(Survey *survey, int column) {
    enum { MANY = 20 };
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    if (role_guess_is_continuous(&survey->table, column))
        return true;
    if (profile->numbers < profile->filled || profile->distinct <= MANY)
        return false;
    double least = INFINITY;
    for (int row = 0; row < sample_rows(&survey->table); row++)
        least = fmin(least, read_number(survey, column, -1, row));
    return least != 0 && least != 1;
}

static void add_chosen_parts(Survey *survey, Sensors *sensors) {
    Strings parts = {0};
    role_choice_parts(survey->given->columns.header[ROLE_STATE], &parts);
    ARRAY_EACH (part, parts) {
        int item = -1, column = survey_find_part(survey, *part, &item);
        if (column != NO_COLUMN &&
            (item >= 0 ? is_list_of_measurements(survey, column) : is_reading(survey, column)))
            add_sensor(survey, sensors, column, item);
    }
    strings_free(&parts);
}

/* Returns how many of them should make up the state. */
static size_t find_sensors(Survey *survey, Sensors *sensors) {
    int state = survey->roles[ROLE_STATE];
    const char *header = survey_header(survey, state);
    const ColumnProfile *profile = sample_profile(&survey->table, state);
    bool chosen = survey->given->columns.header[ROLE_STATE];
    bool guessed = !chosen && survey->roles[ROLE_NEXT_STATE] == NO_COLUMN &&
                   profile->numbers == profile->filled &&
                   !header_suggests(header, SUGGESTS_STATE) &&
                   !(roles_recognised(&(Strings){(char **)&header, 1, 0}, &survey->given->columns) &
                     1U << ROLE_STATE);
    if (chosen && headers_find(&survey->layout.headers,
                               survey->given->columns.header[ROLE_STATE]) == NO_COLUMN) {
        add_chosen_parts(survey, sensors);
        return sensors->count;
    }
    if (!chosen && is_list_of_measurements(survey, state)) {
        for (int item = 0; item < MIN(items_count(slice_of(sample_text(&survey->table, state, 0))),
                                      MOST_ITEMS_TRIED);
             item++)
            add_sensor(survey, sensors, state, item);
        return MOST_PARTS_PROPOSED;
    }
    for (int column = 0; column < MIN(sample_width(&survey->table), MOST_ITEMS_TRIED); column++)
        if ((column == state || (guessed && survey_is_free(survey, column) &&
                                 !header_suggests(survey_header(survey, column), SUGGESTS_REWARD) &&
                                 !header_suggests(survey_header(survey, column), SUGGESTS_TIME))) &&
            sample_profile(&survey->table, column)->filled >= 0.9 * sample_rows(&survey->table) &&
            role_guess_is_continuous(&survey->table, column))
            add_sensor(survey, sensors, column, -1);
    return 1;
}

void propose_edges(const Doubles *values, Doubles *edges) {
    Doubles sorted = {0};
    ARRAY_EACH (value, *values)
        if (!isnan(*value))
            ARRAY_PUSH(sorted, *value);
    ARRAY_SORT(sorted, order_doubles);
    size_t count = sorted.count;
    double spread = count ? sorted.items[count * 19 / 20] - sorted.items[count / 20] : 0;
    double grain = survey_round_up(spread > 0 ? spread / (4 * BINS_WANTED) : 1);
    for (size_t bin = 1; bin < BINS_WANTED; bin++) {
        /* The outer bins are narrower, as failures come from the extremes. */
        double share = 0.5 - cos(M_PI * (double)bin / BINS_WANTED) / 2;
        double edge = count ? survey_snap(sorted.items[(size_t)(share * (double)count)], grain) : 0;
        if (!edges->count || edge > ARRAY_LAST(*edges))
            ARRAY_PUSH(*edges, edge);
    }
    ARRAY_FREE(sorted);
}

void survey_add_bins(Text *bins, const char *header, const Doubles *edges) {
    if (bins->count)
        bins->count--; /* its closing brace */
    text_add(bins, bins->count ? ", " : "{");
    yaml_add_scalar(bins, header);
    for (size_t i = 0; i < edges->count; i++)
        text_addf(bins, "%s%s", i ? ", " : ": [", number_exact(edges->items[i]).text);
    text_add(bins, "]}");
}

static int order_by_relevance(const void *a, const void *b) {
    return COMPARE(((const Sensor *)b)->relevance, ((const Sensor *)a)->relevance);
}

static int order_by_place(const void *a, const void *b) {
    const Sensor *left = a, *right = b;
    return left->column != right->column ? COMPARE(left->column, right->column)
                                         : COMPARE(left->item, right->item);
}

static char *header_of(const Survey *survey, int column, int item) {
    return item < 0 ? string_copy(survey_header(survey, column))
                    : string_format("%s[%d]", survey_header(survey, column), item);
}

/* Names the sensors, or else the role's own column. */
static void name_parts(Survey *survey, Role role, const Sensor *sensors, size_t count) {
    Text parts = {0};
    for (size_t i = 0; i < count; i++) {
        char *header = header_of(
            survey, role == ROLE_STATE ? sensors[i].column : survey->roles[role], sensors[i].item);
        text_add_item(&parts, HEADER_LIST_MARK, header);
        free(header);
    }
    survey_propose_role(survey, role,
                        count ? parts.items : survey_header(survey, survey->roles[role]));
    ARRAY_FREE(parts);
}

void propose_bins(Survey *survey) {
    Sensors sensors = {0};
    size_t wanted = find_sensors(survey, &sensors), count = MIN(wanted, sensors.count);
    ARRAY_SORT(sensors, order_by_relevance);
    memory_sort(sensors.items, count, sizeof *sensors.items, order_by_place);
    if (count && !survey->given->columns.header[ROLE_STATE])
        survey->roles[ROLE_STATE] = sensors.items[0].column; /* which frees the first guess */
    name_parts(survey, ROLE_STATE, sensors.items, count);
    if (survey->roles[ROLE_NEXT_STATE] != NO_COLUMN &&
        !(count && survey->given->columns.header[ROLE_STATE]))
        name_parts(survey, ROLE_NEXT_STATE, sensors.items, count);
    Text bins = {0};
    for (size_t i = 0; i < count; i++) {
        char *header = header_of(survey, sensors.items[i].column, sensors.items[i].item);
        Doubles edges = {0};
        propose_edges(&sensors.items[i].values, &edges);
        survey_add_bins(&bins, header, &edges);
        ARRAY_FREE(edges);
        free(header);
    }
    if (count)
        survey_propose(survey, SETTING_BINS, text_release(&bins),
                       "put edges where the risk changes");
    else
        propose_missing_codes(survey, survey_arrival(survey), survey_arrival(survey));
    ARRAY_EACH (sensor, sensors)
        ARRAY_FREE(sensor->values);
    ARRAY_FREE(sensors);
}
