/* The shortcuts in reading episodes, each against the long way. */
#include "safemap/base/random.h"
#include "safemap/logs/condition.h"
#include "safemap/logs/packed_rows.h"
#include "safemap/logs/stretches.h"
#include "safemap/table/moment.h"
#include "unit.h"

#include <limits.h>
#include <stdio.h>

static int below(Random *random, int count) {
    return MIN((int)(random_unit(random) * count), count - 1);
}

#define ONE_OF(random, choices) (choices)[below(random, (int)COUNT_OF(choices))]

static EpisodeRow random_row(Random *random) {
    static const long double KEYS[] = {
        0,      1,     -1,   64060588800.001L, 1700000000123456789.0L,
        -4e18L, 4e18L, 0.1L, 1e300L,           -HUGE_VALL};
    static const int64_t COUNTS[] = {1, 1, 1, 0, UNKNOWN, MAX_COUNT};
    static const int IDS[] = {0, 0, 0, UNKNOWN, 63, 64, MAX_STATES};
    int flags = below(random, 2) ? 0 : below(random, 128);
    return (EpisodeRow){.key = ONE_OF(random, KEYS),
                        .count = ONE_OF(random, COUNTS),
                        .line = below(random, 2) ? below(random, 100) : LONG_MAX / 2,
                        .month_first_shift = (short)(below(random, 3) * 300 - 300),
                        .file = below(random, 2) * 5000,
                        .state = ONE_OF(random, IDS),
                        .action = ONE_OF(random, IDS),
                        .next = ONE_OF(random, IDS),
                        .hash = below(random, 2) ? 0 : UINT32_MAX - (uint32_t)below(random, 999),
                        .zone_quarters = (signed char)(below(random, 3) * 56 - 56),
                        .lack = (Lack)(below(random, 3) - 1),
                        .bad = flags & 1,
                        .placeless = flags & 2,
                        .marker = flags & 4,
                        .ends = flags & 8,
                        .end_unsafe = flags & 16,
                        .end_goal = flags & 32,
                        .end_unknown = flags & 64};
}

static bool rows_equal(const EpisodeRow *a, const EpisodeRow *b) {
    return a->key == b->key && a->count == b->count && a->line == b->line &&
           a->month_first_shift == b->month_first_shift && a->file == b->file &&
           a->state == b->state && a->action == b->action && a->next == b->next &&
           a->hash == b->hash && a->zone_quarters == b->zone_quarters && a->lack == b->lack &&
           a->bad == b->bad && a->placeless == b->placeless && a->marker == b->marker &&
           a->ends == b->ends && a->end_unsafe == b->end_unsafe && a->end_goal == b->end_goal &&
           a->end_unknown == b->end_unknown;
}

TEST(packed_rows_come_back_as_they_were_by_id_and_in_order) {
    enum { ROWS = 5000, IDS = 700 };
    static EpisodeRow given[ROWS];
    static int ids[ROWS];
    Random random = {1};
    PackedRows rows = {0};
    for (int i = 0; i < ROWS; i++) {
        given[i] = random_row(&random);
        ids[i] = below(&random, IDS);
        packed_rows_add(&rows, ids[i], &given[i]);
    }
    RowFinder finder = {.rows = &rows};
    size_t found = 0;
    for (int id = 0; id < rows.ids; id++)
        for (size_t at = 0, count = row_finder_choose(&finder, id), least = 0; at < count; at++) {
            EpisodeRow row;
            row_finder_read(&finder, at, &row);
            assert_in_range(row.number, least, ROWS - 1);
            assert_true(ids[row.number] == id && rows_equal(&row, &given[row.number]));
            least = (size_t)row.number + 1;
            found++;
        }
    assert_int_equal(found, ROWS);
    row_finder_free(&finder);
    packed_rows_free(&rows);
}

enum { EVENTS = 5 };

static void sum_mark(void *context, const Mark *mark) {
    ((int64_t *)context)[mark->position] += mark->samples;
}

/* Each line has one event, with as many samples as its number. */
static void check_cut(const Stretches *stretches, const int *events, long line, long lines) {
    long cut = stretches_cut(stretches, line, lines);
    assert_true(cut <= line && 3 * (line - cut) <= lines - line + 1);
    int64_t got[EVENTS] = {0}, wanted[EVENTS] = {0};
    stretches_visit(stretches, cut, LONG_MAX, sum_mark, got);
    for (long at = cut; at <= lines; at++)
        wanted[events[at]] += at;
    assert_memory_equal(got, wanted, sizeof got);
}

TEST(stretches_give_the_samples_after_a_cut_in_whatever_order_they_came) {
    Random random = {1};
    Ints scratch = {0};
    for (int trial = 0; trial < 60; trial++) {
        long lines = 1 + below(&random, trial < 6 ? 60000 : 3000);
        long stride = trial % 3 ? 1 + below(&random, 50) : 1;
        int *events = NEW(int, lines + 1);
        Stretches stretches = {.shortest = 2L << below(&random, 6), .keeps_start = trial % 2};
        for (long first = 1; first <= stride; first++)
            for (long line = first; line <= lines; line += stride) {
                events[line] = below(&random, EVENTS);
                stretches_add(&stretches, (size_t)events[line], line, line, &scratch);
            }
        for (long tail = (lines + 1) / 2; tail > 0; tail = tail * 4 / 5)
            check_cut(&stretches, events, lines + 1 - tail, lines);
        if (stretches.keeps_start) {
            int64_t got[EVENTS] = {0}, all = 0;
            stretches_visit(&stretches, 0, LONG_MAX, sum_mark, got);
            for (int event = 0; event < EVENTS; event++)
                all += got[event];
            assert_int_equal(all, lines * (lines + 1) / 2);
        }
        assert_true(stretches.list.count < 100);
        stretches_free(&stretches);
        free(events);
    }
    ARRAY_FREE(scratch);
}

/* A space before a date, or a plus before a number, keeps it from the shortcuts. */
TEST(usual_times_are_read_as_any_others_are) {
    static const char *const ENDS[] = {"",       "",      "Z",  ".5",   ",250Z", ".123456789+01:00",
                                       "-05:30", "+0200", "+2", "+15",  ".",     " pm",
                                       "Z ",     "Zx",    "7",  "+01:", ":10",   " UTC"};
    Random random = {1};
    int valid = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char text[80];
        int length = snprintf(text, sizeof text, " %04d-%02d-%02d", below(&random, 3) * 1012,
                              below(&random, 14), below(&random, 33));
        if (below(&random, 5))
            length += snprintf(text + length, 20, "%c%02d:%02d:%02d", "T _"[below(&random, 3)],
                               below(&random, 26), below(&random, 62), below(&random, 62));
        snprintf(text + length, 20, "%s", ONE_OF(&random, ENDS));
        if (trial % 10 == 0)
            snprintf(text, sizeof text, "+%.*s", 1 + below(&random, 20), "09876543210987654321");
        Moment quick, slow;
        bool ok = moment_parse(text, ',', &slow);
        assert_int_equal(moment_parse(text + 1, ',', &quick), ok);
        assert_true(!ok || (quick.kind == slow.kind && quick.value == slow.value &&
                            quick.zone_seconds == slow.zone_seconds && quick.day_first &&
                            quick.month_first && !quick.month_first_shift));
        valid += ok;
    }
    assert_in_range(valid, 3000, 17000);
}

/* Parts that may be joined into nonsense, which must then mean what SQLite says. */
static char *random_condition(Random *random) {
    static const char *const BEFORE[] = {
        "", "", "", "", "", "", "NOT ", "y IS NOT ", "y BETWEEN 0 AND ", "1 + ", "- ", "y = "};
    static const char *const TESTS[] = {"< 1",
                                        "<= 0.1",
                                        "> -2",
                                        ">= '1'",
                                        "= 0",
                                        "<> 2.5",
                                        "< 0x2",
                                        "= 1",
                                        "< y",
                                        "IS NULL",
                                        "IN (1, 3)",
                                        "= 'on'",
                                        "> 9007199254740992",
                                        "BETWEEN -2 AND 2.5",
                                        "NOT BETWEEN 0.1 AND 1",
                                        "BETWEEN 0 AND y"};
    static const char *const AFTER[] = {"", "", "", "", "", "", " + 1", " * y", " = 0", " IS NULL"};
    Text text = {0};
    for (int term = below(random, 3); term >= 0; term--) {
        bool bracketed = !below(random, 4);
        text_addf(&text, "%s%s%s %s%s%s", bracketed ? "(" : "", ONE_OF(random, BEFORE),
                  below(random, 3) ? "x" : "y", ONE_OF(random, TESTS), ONE_OF(random, AFTER),
                  bracketed ? ")" : "");
        if (term)
            text_add(&text, below(random, 2) ? " AND " : " OR ");
    }
    return text_release(&text);
}

TEST(a_remembered_result_is_the_one_that_sqlite_gives) {
    static const char *const FIELDS[] = {"0",
                                         "1",
                                         "1.0",
                                         "0.5",
                                         "0.1",
                                         "0.10000000000000002",
                                         "0.09",
                                         "-2",
                                         "-2.5",
                                         "-1",
                                         "-0.5",
                                         "1.5",
                                         "2",
                                         "2.5",
                                         "3",
                                         "7",
                                         "9007199254740993",
                                         "9007199254740992",
                                         "1e300",
                                         "inf",
                                         "",
                                         "NA",
                                         "on",
                                         "true"};
    static const MissingCodes USUAL = {0};
    Random random = {1};
    Layout layout = {.separator = ','};
    strings_addf(&layout.headers, "x");
    strings_addf(&layout.headers, "y");
    stored_records_parse(&layout.sample, "1,2\n", 4, ',', 2, 1);
    Columns columns;
    columns_init(&columns, &layout);
    RecordBuilder builder = {0};
    int compiled = 0;
    for (int trial = 0; trial < 1500; trial++) {
        Error fault;
        char *text = random_condition(&random);
        Condition *condition = condition_compile(text, &columns, &layout, &USUAL, "log", &fault);
        compiled += condition != NULL;
        for (int row = 0; condition && row < 100; row++) {
            const char *x = ONE_OF(&random, FIELDS), *y = ONE_OF(&random, FIELDS);
            record_builder_clear(&builder);
            record_builder_add(&builder, x, strlen(x));
            record_builder_add(&builder, y, strlen(y));
            Record record = record_builder_view(&builder, 2);
            if (condition_test(condition, &record, &fault) !=
                condition_work_out(condition, &record, &fault))
                fail_msg("%s differs where x is '%s' and y is '%s'", text, x, y);
        }
        condition_free(condition);
        free(text);
    }
    assert_true(compiled > 1000);
    record_builder_free(&builder);
    columns_free(&columns);
    layout_free(&layout);
}

RUN_TESTS(cmocka_unit_test(packed_rows_come_back_as_they_were_by_id_and_in_order),
          cmocka_unit_test(stretches_give_the_samples_after_a_cut_in_whatever_order_they_came),
          cmocka_unit_test(usual_times_are_read_as_any_others_are),
          cmocka_unit_test(a_remembered_result_is_the_one_that_sqlite_gives))
