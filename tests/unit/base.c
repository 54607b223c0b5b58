#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/base/random.h"
#include "safemap/base/unicode.h"
#include "safemap/solver/kl.h"
#include "safemap/table/moment.h"
#include "unit.h"

TEST(probabilities_parse_in_every_spelling) {
    const char *quarters[] = {"0.25", "2.5e-1", "1/4", "25%", ".25", "25 %", "1 / 4"};
    const char *others[] = {"",     "nan",   "inf",   "0x1p-2", "1/0",
                            "1/-4", "1e999", "0.2.5", "a",      "1/4/2"};
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(quarters); i++)
        assert_true(number_parse_share(quarters[i], &value) && value == 0.25);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(number_parse_share(others[i], &value));
}

TEST(a_shown_risk_never_hides_its_side_of_the_threshold) {
    assert_string_equal(number_risk(1e-9).text, "1.0e-09");
    assert_string_equal(number_risk(0.99999).text, "0.9999");
    assert_string_equal(number_risk_beside(0.950001, 0.95).text, "0.950001");
    assert_string_equal(number_risk_beside(0.94996, 0.94997).text, "0.94996");
}

TEST(names_that_differ_in_one_byte_or_in_length_are_told_apart) {
    Names names = {0};
    for (int pass = 0, id = 0; pass < 2; pass++, id = 0)
        for (size_t length = 1; length <= 20; length++)
            for (size_t changed = 0; changed <= length; changed++) {
                char name[22] = {0};
                memset(name, 'a', length);
                name[changed] = changed < length ? '\xff' : '\0';
                assert_int_equal(pass ? names_find(&names, name) : names_add(&names, name), id++);
                assert_int_equal(names_find_bytes(&names, name, length + 1), NO_NAME);
            }
    names_free(&names);
}

TEST(names_are_trimmed_composed_and_ordered_naturally) {
    const char *pairs[][2] = {{" 3.0 ", "3"}, {"3.50", "3.50"},      {"007", "007"},
                              {"1e3", "1e3"}, {"e\u0301", "\u00e9"}, {"\u00a0a", "a"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char *name = name_canonical(pairs[i][0]);
        assert_string_equal(name, pairs[i][1]);
        free(name);
    }
    const char *rising[] = {"-10", "-2", "2", "10", "a2", "a10", "B", "c"};
    for (size_t i = 1; i < COUNT_OF(rising); i++)
        assert_true(string_natural_order(rising[i - 1], rising[i]) < 0 &&
                    string_natural_order(rising[i], rising[i - 1]) > 0);
}

TEST(a_stray_byte_spoils_only_itself) {
    Text text = {0};
    assert_false(unicode_add_repaired(&text, "caf\xc3\xa9 \x80", 7));
    assert_string_equal(text.items, "café €");
    ARRAY_FREE(text);
}

TEST(spellings_of_one_moment_agree) {
    const char *spellings[] = {"2024-03-15 14:30",
                               "2024-03-15T14:30:00Z",
                               "2024-03-15T16:30:00.000+02:00",
                               "2024/3/15 2:30 PM",
                               "15.03.2024 14:30",
                               "20240315T143000Z",
                               "3/15/24 14:30",
                               "15-Mar-2024 14:30",
                               "March 15th, 2024 2:30pm",
                               "Fri, 15 Mar 2024 09:30:00 -0500"};
    Moment epoch, moment;
    assert_true(moment_parse("1970-01-01", ',', &epoch));
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_true(moment_parse(spellings[i], ',', &moment));
        assert_near((double)(moment.value - epoch.value), 1710513000, 0);
    }
    assert_false(moment_parse("2023-02-29", ',', &moment));
    assert_false(moment_parse("2024-03-15 14:30 PST", ',', &moment));
}

TEST(binomial_draws_have_the_right_mean_and_variance) {
    Random random = {1};
    for (int64_t trials = 5; trials < 1000000000; trials *= 40) {
        double sum = 0, squares = 0, spread = sqrt((double)trials * 0.3 * 0.7);
        for (int i = 0; i < 20000; i++) {
            double score =
                ((double)random_binomial(&random, trials, 0.3) - 0.3 * (double)trials) / spread;
            sum += score / 20000;
            squares += score * score / 20000;
        }
        assert_near(sum, 0, 0.03);
        assert_near(squares, 1, 0.05);
    }
}

static long double kl(long double q, long double u) {
    return (q > 0 ? -q * log1pl((u - q) / q) : 0) +
           (q < 1 ? -(1 - q) * log1pl((q - u) / (1 - q)) : 0);
}

static void check_limits(const double *q, const double *c, size_t count) {
    double *many = NEW(double, count);
    kl_upper_many(q, c, many, count);
    for (size_t i = 0; i < count; i++) {
        double limits[3] = {kl_upper(q[i], c[i]), many[i]};
        kl_upper_many(&q[i], &c[i], &limits[2], 1);
        assert_true(limits[2] == limits[1]); /* or results would depend on the threads */
        for (int way = 0; way < 2; way++) {
            double u = limits[way];
            if (!(u >= q[i] && u <= 1 && (u == 1 || kl(q[i], u) >= c[i]) &&
                  (u - 1e-10 <= q[i] || kl(q[i], u - 1e-10) <= c[i])))
                fail_msg("way %d: q %.17g, c %.17g gives %.17g", way, q[i], c[i], u);
        }
    }
    free(many);
}

TEST(kl_limits_are_rounded_up_by_less_than_1e_10) {
    Random random = {2};
    double q[1000], c[1000];
    for (int round = 0; round < 200; round++) {
        for (size_t i = 0; i < COUNT_OF(q); i++) {
            double samples = ceil(pow(10, 15 * pow(random_unit(&random), 2))),
                   hits = floor(pow(samples + 1, random_unit(&random)) - 1);
            q[i] = (i % 2 ? hits : samples - hits) / samples;
            c[i] = (1 + pow(1000, random_unit(&random))) / samples;
        }
        check_limits(q, c, COUNT_OF(q));
    }
}

/* The grid covers all that the series takes, and where it hands over. */
TEST(the_kl_series_is_never_too_low) {
    double q[500], c[500];
    for (int step = 1; step <= 300; step++) {
        for (size_t i = 0; i < COUNT_OF(q); i++) {
            q[i] = 1 / (1 + exp(pow((double)i / 100 - 2.5, 3)));
            c[i] = q[i] * (1 - q[i]) * pow(step / 200.0, 2) / 2;
        }
        check_limits(q, c, COUNT_OF(q));
    }
}

TEST(shares_that_add_up_to_about_one_have_the_limit_one) {
    double q[] = {1 - 2e-16, 1, 1 + 2e-16, 1 + 1e-14}, c[] = {0.01, 0.01, 0.01, 0.01}, u[4];
    kl_upper_many(q, c, u, COUNT_OF(q));
    for (size_t i = 0; i < COUNT_OF(q); i++)
        assert_true(u[i] == 1);
}

RUN_TESTS(cmocka_unit_test(probabilities_parse_in_every_spelling),
          cmocka_unit_test(a_shown_risk_never_hides_its_side_of_the_threshold),
          cmocka_unit_test(names_that_differ_in_one_byte_or_in_length_are_told_apart),
          cmocka_unit_test(names_are_trimmed_composed_and_ordered_naturally),
          cmocka_unit_test(a_stray_byte_spoils_only_itself),
          cmocka_unit_test(spellings_of_one_moment_agree),
          cmocka_unit_test(binomial_draws_have_the_right_mean_and_variance),
          cmocka_unit_test(kl_limits_are_rounded_up_by_less_than_1e_10),
          cmocka_unit_test(the_kl_series_is_never_too_low),
          cmocka_unit_test(shares_that_add_up_to_about_one_have_the_limit_one))
