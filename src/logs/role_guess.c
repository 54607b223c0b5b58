#include "safemap/logs/role_guess.h"

#include "safemap/logs/header_words.h"
#include "safemap/logs/lineup.h"

#include <math.h>

enum { MOST_COLUMNS_TRIED = 200 };

typedef double (*Score)(Sample *sample, const int *columns, int column);

bool role_guess_is_taken(const int columns[LOG_ROLES], const Sample *sample, int column) {
    bool taken = header_is_index(sample_header(sample, column));
    for (Role role = 0; role < LOG_ROLES; role++)
        taken = taken || columns[role] == column;
    return taken;
}

bool role_guess_is_continuous(Sample *sample, int column) {
    enum { FEW = 12, MANY = 50 };
    const ColumnProfile *profile = sample_profile(sample, column);
    if (profile->numbers < 0.9 * profile->filled)
        return false;
    return profile->wholes < profile->numbers
               ? profile->distinct > FEW
               : profile->distinct > MANY && profile->distinct > profile->filled / 10;
}

/* A run is a stretch of equal values. */
static int count_runs(const Sample *sample, int column) {
    int runs = 0;
    for (int row = 0; row < sample_rows(sample); row++)
        runs += !row || sample_id(sample, column, row) != sample_id(sample, column, row - 1);
    return runs;
}

/* Labels such as P017 that recur in a timestamped log, whose rows mix those of many machines. */
static bool holds_serial_numbers(Sample *sample, int column) {
    enum { FEWEST = 5 };
    const ColumnProfile profile = *sample_profile(sample, column);
    const char *header = sample_header(sample, column);
    if (profile.numbers || profile.lists || profile.distinct < FEWEST ||
        3 * profile.distinct > sample_rows(sample) || header_suggests(header, SUGGESTS_STATE) ||
        header_suggests(header, SUGGESTS_ACTIVITY))
        return false;
    for (int row = 0; row < sample_rows(sample); row++)
        if (*sample_text(sample, column, row) &&
            !strpbrk(sample_text(sample, column, row), "0123456789"))
            return false;
    bool dated = false;
    for (int other = 0; other < MIN(sample_width(sample), MOST_COLUMNS_TRIED); other++)
        dated = dated || sample_profile(sample, other)->dates > sample_rows(sample) / 2;
    return dated && sample_width(sample) > 2;
}

/* Many values, each in one stretch of several rows; or interleaved, if the header or the values say
   so. */
static double episode_score(Sample *sample, const int *columns, int column) {
    (void)columns;
    const ColumnProfile *profile = sample_profile(sample, column);
    const char *header = sample_header(sample, column);
    int rows = sample_rows(sample);
    bool named = header_suggests(header, SUGGESTS_ID) || string_ends(header, "id");
    bool measured = profile->wholes < profile->numbers || profile->dates || profile->times_of_day ||
                    (header_suggests(header, SUGGESTS_TIME) && !named);
    if (measured || profile->filled < 0.9 * rows || (profile->distinct == rows && rows > 2))
        return 0;
    bool grouped = count_runs(sample, column) <= 1.02 * profile->distinct &&
                   profile->distinct > 1 && 3 * profile->distinct <= 2 * rows;
    double variety = (double)profile->distinct / rows;
    return grouped || named || holds_serial_numbers(sample, column)
               ? 2 * grouped + 3 * named + variety
               : 0;
}

/* Moves one way within every episode; best a date, or from zero, or under a header that says so. */
static double order_score(Sample *sample, const int *columns, int column) {
    const ColumnProfile *profile = sample_profile(sample, column);
    const char *header = sample_header(sample, column);
    int rows = sample_rows(sample), rises = 0, falls = 0, pairs = 0;
    if (profile->numbers + profile->dates + profile->times_of_day < 0.95 * rows)
        return 0;
    Lineup lineup = lineup_build(sample, (LineupPlan){columns[ROLE_EPISODE], NO_COLUMN, NO_COLUMN});
    bool from_zero = true;
    for (int row = 0; row < rows; row++) {
        long double time = sample_time(sample, column, row);
        from_zero = from_zero && (lineup.previous[row] != NO_ROW || time == 0);
        if (lineup.next[row] == NO_ROW)
            continue;
        pairs++;
        rises += sample_time(sample, column, lineup.next[row]) > time;
        falls += sample_time(sample, column, lineup.next[row]) < time;
    }
    lineup_free(&lineup);
    bool dated = profile->dates > rows / 2, other = header_suggests(header, SUGGESTS_OTHER_TIME),
         named = header_suggests(header, SUGGESTS_TIME) && !other;
    bool rising = falls <= 0.002 * pairs && rises > (dated || named ? 0.2 : 0.9) * pairs;
    if (!rising && !(dated && rises + falls > 0.2 * pairs))
        return 0;
    return 1 + rising + 2 * dated + 2 * named + from_zero - other + (double)rises / (pairs + 1);
}

/* Between 0 and 1: noise jumps across its range from row to row, and wear does not. */
static double smoothness(Sample *sample, int column) {
    double least = INFINITY, most = -INFINITY, moved = 0, before = NAN;
    for (int row = 0; row < sample_rows(sample); row++) {
        double value = (double)sample_time(sample, column, row);
        moved += fmax(fabs(value - before), 0);
        least = fmin(least, value);
        most = fmax(most, value);
        before = value;
    }
    return most > least ? 1 - moved / (most - least) / sample_rows(sample) : 0;
}

/* Few values that change within episodes; best words, under a header that says so. */
static double state_score(Sample *sample, const int *columns, int column) {
    const ColumnProfile *profile = sample_profile(sample, column);
    const char *header = sample_header(sample, column);
    int rows = sample_rows(sample);
    bool named = header_suggests(header, SUGGESTS_STATE) ||
                 header_suggests(header, SUGGESTS_ACTIVITY) || string_starts(header, "stat");
    if (profile->distinct < 2 || profile->dates || profile->times_of_day ||
        (!named && profile->filled < 0.9 * rows))
        return 0;
    if (!named && 2 * profile->distinct > rows) /* only as measurements, and as a last resort */
        return profile->wholes < profile->numbers ? smoothness(sample, column) / 2 : 0;
    Lineup lineup = lineup_build(sample, (LineupPlan){columns[ROLE_EPISODE], NO_COLUMN, NO_COLUMN});
    bool changes = lineup_chain_rate(&lineup, column, column) < 1;
    lineup_free(&lineup);
    return 8 * changes + 4 * named + 2 * !role_guess_is_continuous(sample, column) +
           (profile->numbers < profile->filled) + 1.0 / (2 + column);
}

static void guess(int *columns, Sample *sample, Role role, Score score) {
    if (columns[role] != NO_COLUMN)
        return;
    double best = 0;
    int chosen = NO_COLUMN;
    for (int column = 0; column < MIN(sample_width(sample), MOST_COLUMNS_TRIED); column++) {
        double value =
            role_guess_is_taken(columns, sample, column) ? 0 : score(sample, columns, column);
        if (value > best) {
            best = value;
            chosen = column;
        }
    }
    columns[role] = chosen;
}

void role_guess(int columns[LOG_ROLES], Sample *sample) {
    if (columns[ROLE_NEXT_STATE] == NO_COLUMN) {
        guess(columns, sample, ROLE_EPISODE, episode_score);
        if (columns[ROLE_TIME] == NO_COLUMN)
            guess(columns, sample, ROLE_ORDER, order_score);
    }
    guess(columns, sample, ROLE_STATE, state_score);
}

void role_guess_from_layout(int columns[LOG_ROLES], const Layout *layout) {
    static const MissingCodes USUAL;
    Sample sample = {.separator = layout->separator, .missing = &USUAL};
    for (int column = 0; column < MIN((int)layout->headers.count, MOST_COLUMNS_TRIED); column++) {
        sample_add_column(&sample, layout->headers.items[column], column);
        ARRAY_EACH (row, layout->sample)
            sample_add_cell(&sample, column, stored_record_field(row, column));
    }
    ARRAY_EACH (row, layout->sample)
        ARRAY_PUSH(sample.lines, row->line);
    bool within = true;
    for (Role role = 0; role < LOG_ROLES; role++)
        within = within && columns[role] < sample_width(&sample);
    if (within)
        role_guess(columns, &sample);
    sample_free(&sample);
}
