/* The quick ways of reading a large model, each against the plain way. */
#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/base/numerals.h"
#include "safemap/base/random.h"
#include "safemap/model/schedule.h"
#include "safemap/variables/valuations.h"
#include "unit.h"

#include <stdio.h>

static void assert_read_as_strtod(const char *text) {
    double value = -1;
    if (!number_parse_share(text, &value) || value != strtod(text, NULL))
        fail_msg("%s is read as %.17g", text, value);
}

TEST(decimals_are_the_doubles_that_strtod_gives) {
    /* Halfway between two doubles and beside that, and at the limits of the quick way. */
    static const char *const EDGES[] = {"9007199254740993",
                                        "9007199254740995",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "4503599627370496.501",
                                        "9999999999999999999",
                                        "18446744073709551616",
                                        "1e-22",
                                        "1e-23",
                                        "0.0000000000000000000000",
                                        "00.5",
                                        "1.",
                                        "1e-007",
                                        "1e-18446744073709551617"};
    for (size_t i = 0; i < COUNT_OF(EDGES); i++)
        assert_read_as_strtod(EDGES[i]);
    Random random = {1};
    for (int trial = 0; trial < 200000; trial++) {
        char text[80];
        double value = random_unit(&random) * pow(10, 2 - random_below(&random, 12));
        snprintf(text, sizeof text, trial % 2 ? "%.*f" : "%.*E", random_below(&random, 25), value);
        assert_read_as_strtod(text);
    }
}

TEST(whole_numbers_keep_to_their_range) {
    int64_t value = 0;
    assert_true(number_parse_whole("007", 7, 7, &value) && value == 7);
    assert_false(number_parse_whole("8", 0, 7, &value));
    assert_false(number_parse_whole("6", 7, 9, &value));
    assert_false(number_parse_whole("18446744073709551617", 0, 9, &value));
    assert_false(number_parse_whole("", 0, 9, &value));
    assert_int_equal(value, 7);
}

TEST(numbered_names_survive_the_arrival_of_another) {
    static const char *const OTHERS[] = {"01", "1001", "-1", "", "a", "2097152"};
    for (size_t other = 0; other < COUNT_OF(OTHERS); other++) {
        Names names = {0};
        for (int id = 0; id < 1000; id++)
            assert_int_equal(names_add(&names, number_exact(id).text), id);
        assert_int_equal(names_find(&names, "1000"), NO_NAME);
        assert_int_equal(names_find(&names, OTHERS[other]), NO_NAME);
        assert_int_equal(names_add(&names, OTHERS[other]), 1000);
        assert_int_equal(names_add(&names, "1000"), 1001);
        for (int id = 0; id < 1000; id++) {
            assert_string_equal(names_at(&names, id), number_exact(id).text);
            assert_int_equal(names_find(&names, number_exact(id).text), id);
        }
        names_free(&names);
    }
    assert_string_equal(numeral_text(NUMERAL_COUNT - 1), "2097151");
}

TEST(numbered_names_take_in_a_table_of_others) {
    Names numbered = {0}, words = {0};
    names_add(&numbered, "0");
    names_add(&words, "a");
    names_add_all(&numbered, &words);
    assert_int_equal(names_find(&numbered, "0"), 0);
    assert_int_equal(names_find(&numbered, "a"), 1);
    names_free(&numbered);
    names_free(&words);
}

TEST(a_valuation_reads_back_as_it_was_written) {
    static const char *const TEXTS[] = {"x=1, on=true", "x=-2, on=false", "",          "x=1",
                                        "x=, on=1",     "x=1, on=",       "x=1,on=2",  "on=1, x=2",
                                        "x=1.5, on=1",  "x=1, on=2, y=3", "x=1, on=2,"};
    Valuations *valuations = valuations_new();
    Text room = {0};
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        valuations_add_text(valuations, TEXTS[i]);
        length += strlen(TEXTS[i]);
    }
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        assert_string_equal(valuations_text(valuations, i, &room), TEXTS[i]);
        assert_int_equal(valuations_tuple(valuations, i) != NULL, i < 2);
    }
    assert_int_equal(valuations_length(valuations), length);
    ARRAY_FREE(room);
    valuations_free(valuations);
}

enum { SLOTS = 3, ACTIONS = 4, STEPS = 14, HORIZON = 9, NO_ROW = -1 };

static Span random_span(Random *random) {
    int first = random_below(random, STEPS - 2);
    Span spans[] = {ALL_STEPS,
                    {first, STEP_LAST},
                    {STEP_LAST, STEP_LAST},
                    {first, first},
                    {first, first + random_below(random, 6)},
                    {first, first + 2}};
    return spans[random_below(random, COUNT_OF(spans))];
}

static int latest_row(const Rules *rules, int slot, int step, int action) {
    int row = NO_ROW;
    ARRAY_EACH (given, rules->assignments)
        if (given->slot == slot && given->action == action &&
            step >= (given->steps.first == STEP_LAST ? HORIZON - 1 : given->steps.first) &&
            step <= (given->steps.last == STEP_LAST ? HORIZON - 1 : given->steps.last))
            row = given->row;
    return row;
}

TEST(the_latest_assignment_holds_in_every_cell) {
    Random random = {1};
    for (int trial = 0; trial < 4000; trial++) {
        Rules rules = {0};
        Schedule schedule;
        bool timeless = random_below(&random, 2), in_order = random_below(&random, 2);
        int rows = trial % (timeless ? 10 : 80);
        for (int row = 0; row < rows; row++) {
            Assignment assignment = {.row = row};
            assignment.slot = in_order ? row * SLOTS / rows : random_below(&random, SLOTS);
            assignment.steps = timeless ? ALL_STEPS : random_span(&random);
            assignment.action = NO_ACTION + random_below(&random, ACTIONS + 1);
            rules_assign(&rules, assignment);
        }
        schedule_build(&schedule, &rules, SLOTS, HORIZON);
        for (int cell = 0; cell < SLOTS * STEPS; cell++) {
            Choices choices = schedule_at(&schedule, cell % STEPS, cell / STEPS);
            size_t found = 0;
            for (int action = NO_ACTION; action < ACTIONS; action++) {
                const Choice *choice = choices_find(choices, action);
                assert_int_equal(choice ? choice->row : NO_ROW,
                                 latest_row(&rules, cell / STEPS, cell % STEPS, action));
                found += choice != NULL;
            }
            assert_int_equal(choices.count, found);
        }
        schedule_free(&schedule);
        rules_free(&rules);
    }
}

RUN_TESTS(cmocka_unit_test(decimals_are_the_doubles_that_strtod_gives),
          cmocka_unit_test(whole_numbers_keep_to_their_range),
          cmocka_unit_test(numbered_names_survive_the_arrival_of_another),
          cmocka_unit_test(numbered_names_take_in_a_table_of_others),
          cmocka_unit_test(a_valuation_reads_back_as_it_was_written),
          cmocka_unit_test(the_latest_assignment_holds_in_every_cell))
