/* Proposes roles from what the columns hold. */
#include "safemap/base/names.h"
#include "safemap/logs/log_format.h"
#include "safemap/table/moment.h"

enum { MOST_COLUMNS_TRIED = 200 };

typedef struct {
    int distinct, runs; /* a run is a stretch of equal values */
} Spread;

static Spread spread_of(const Layout *layout, int column) {
    Names values = {0};
    Spread spread = {0};
    int previous = NO_NAME;
    ARRAY_EACH (row, layout->sample) {
        int id = names_add(&values, stored_record_field(row, column));
        spread.runs += id != previous;
        previous = id;
    }
    spread.distinct = names_count(&values);
    names_free(&values);
    return spread;
}

/* Few values that keep changing, best under a header that says so. */
static double state_score(const Layout *layout, const int *columns, int column) {
    (void)columns;
    Spread spread = spread_of(layout, column);
    const char *header = layout->headers.items[column];
    bool named = string_contains_folded(header, "stat") || string_contains_folded(header, "stage");
    if (spread.distinct < 2 || (!named && 2 * spread.distinct > (int)layout->sample.count))
        return 0;
    return named + 1.0 / (2 + column);
}

/* Many values, each in one stretch of several rows. */
static double episode_score(const Layout *layout, const int *columns, int column) {
    (void)columns;
    Spread spread = spread_of(layout, column);
    bool grouped = spread.runs == spread.distinct && spread.distinct > 1 &&
                   3 * spread.distinct <= 2 * (int)layout->sample.count;
    return grouped ? 1 + spread.distinct : string_ends(layout->headers.items[column], "id");
}

/* Rises within every episode, best from zero. */
static double order_score(const Layout *layout, const int *columns, int column) {
    Moment previous = {0}, moment;
    bool from_zero = true;
    int rises = 0;
    for (size_t i = 0; i < layout->sample.count; i++) {
        const StoredRecord *row = &layout->sample.items[i];
        if (!moment_parse(stored_record_field(row, column), layout->separator, &moment))
            return 0;
        bool continues = i && string_equal(stored_record_field(row, columns[ROLE_EPISODE]),
                                           stored_record_field(row - 1, columns[ROLE_EPISODE]));
        if (continues && moment.value <= previous.value)
            return 0;
        rises += continues;
        from_zero = from_zero && (continues || moment.value == 0);
        previous = moment;
    }
    return rises ? 1 + from_zero : 0;
}

static void propose(int *columns, const Layout *layout, Role role,
                    double (*score)(const Layout *, const int *, int)) {
    if (columns[role] != NO_COLUMN)
        return;
    double best = 0;
    int chosen = NO_COLUMN;
    for (int column = 0; column < MIN((int)layout->headers.count, MOST_COLUMNS_TRIED); column++) {
        bool taken = header_is_index(layout->headers.items[column]);
        for (Role other = 0; other < LOG_ROLES; other++)
            taken = taken || columns[other] == column;
        double value = taken ? 0 : score(layout, columns, column);
        if (value > best) {
            best = value;
            chosen = column;
        }
    }
    columns[role] = chosen;
}

void log_format_propose(int columns[LOG_ROLES], const Layout *layout) {
    bool paired = columns[ROLE_NEXT_STATE] == NO_COLUMN;
    if (paired)
        propose(columns, layout, ROLE_EPISODE, episode_score);
    if (paired && columns[ROLE_EPISODE] != NO_COLUMN && columns[ROLE_TIME] == NO_COLUMN)
        propose(columns, layout, ROLE_ORDER, order_score);
    propose(columns, layout, ROLE_STATE, state_score);
}
