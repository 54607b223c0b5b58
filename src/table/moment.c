#include "safemap/table/moment.h"

#include "safemap/base/number.h"
#include "safemap/table/fields.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* What was found in a field, in any order that people write it. */
typedef struct {
    int numbers[3], digits[3], number_count;
    int named_month;
    char period_letter; /* q, m or w before a number */
    bool after_t;       /* ISO 8601's mark before the time of day */
    bool dotted, has_clock;
    long double seconds;
    int zone_seconds;
} Pieces;

static int read_digits(const char **at, int *digits) {
    int value = 0;
    for (*digits = 0; is_digit(**at); ++*at)
        if (++*digits <= 8)
            value = value * 10 + (**at - '0');
    return value;
}

/* +01:00, +0100 or +01. */
static bool read_zone(const char **at, int *zone_seconds) {
    int sign = *(*at)++ == '-' ? -1 : 1, digits = 0, hours = read_digits(at, &digits), minutes = 0;
    if (digits == 4) {
        minutes = hours % 100;
        hours /= 100;
    } else if (**at == ':') {
        ++*at;
        minutes = read_digits(at, &digits);
    }
    if (!digits || hours > 14 || minutes > 59)
        return false;
    *zone_seconds = sign * (hours * 3600 + minutes * 60);
    return true;
}

static void read_fraction(const char **at, long double *seconds) {
    if ((**at != '.' && **at != ',') || !is_digit((*at)[1]))
        return;
    long double place = 1;
    while (is_digit(*++*at))
        *seconds += (**at - '0') * (place /= 10);
}

/* Also reads the fraction of a second. Without a date it is a duration, with any hours. */
static bool set_clock(const char **at, int hour, int minute, int second, Pieces *pieces) {
    if (pieces->has_clock || (hour > 24 && pieces->number_count) || minute > 59 || second > 60)
        return false;
    pieces->has_clock = true;
    pieces->seconds = (long double)hour * 3600 + minute * 60 + second;
    read_fraction(at, &pieces->seconds);
    return true;
}

/* *at is on the colon after the hour. */
static bool read_clock(const char **at, int hour, Pieces *pieces) {
    int digits = 0, second = 0;
    ++*at;
    int minute = read_digits(at, &digits);
    if (digits == 2 && **at == ':') {
        ++*at;
        second = read_digits(at, &digits);
    }
    return digits == 2 && set_clock(at, hour, minute, second, pieces);
}

static bool read_word(const char **at, Pieces *pieces) {
    static const char *const MONTHS[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    static const char *const FILLERS[] = {
        "t",      "z",       "utc",       "gmt",      "st",     "nd",       "rd",     "th",
        "at",     "mon",     "tue",       "wed",      "thu",    "fri",      "sat",    "sun",
        "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", NULL};
    char word[12] = {0};
    size_t length = 0;
    while (isalpha((unsigned char)**at) && length + 1 < sizeof word)
        word[length++] = (char)tolower((unsigned char)*(*at)++);
    if (length == 1 && strchr("qmw", word[0]) && is_digit(**at) && !pieces->period_letter) {
        pieces->period_letter = word[0];
        return true;
    }
    pieces->after_t = pieces->number_count && string_equal(word, "t");
    if (pieces->has_clock && (string_equal(word, "am") || string_equal(word, "pm"))) {
        const int half_day = SECONDS_A_DAY / 2;
        pieces->seconds +=
            (word[0] == 'p' ? half_day : 0) - (pieces->seconds >= half_day ? half_day : 0);
        return pieces->seconds < SECONDS_A_DAY;
    }
    for (int month = 0; length >= 3 && month < 12 && !pieces->named_month; month++)
        if (string_starts(MONTHS[month], word)) {
            pieces->named_month = month + 1;
            return true;
        }
    return string_index(FILLERS, word) >= 0;
}

static bool read_number(const char **at, Pieces *pieces) {
    int digits = 0, value = read_digits(at, &digits);
    if (**at == ':')
        return read_clock(at, value, pieces);
    if (digits == 8 && !pieces->number_count) { /* ISO 8601 without separators */
        memcpy(pieces->numbers, (int[]){value / 10000, value / 100 % 100, value % 100},
               sizeof pieces->numbers);
        memcpy(pieces->digits, (int[]){4, 2, 2}, sizeof pieces->digits);
        pieces->number_count = 3;
        return true;
    }
    if (digits == 7 && !pieces->number_count) {
        memcpy(pieces->numbers, (int[]){value / 1000, value % 1000, 0}, sizeof pieces->numbers);
        memcpy(pieces->digits, (int[]){4, 3, 0}, sizeof pieces->digits);
        pieces->number_count = 2;
        return true;
    }
    if (digits == 6 && (pieces->number_count == 3 || pieces->after_t))
        return set_clock(at, value / 10000, value / 100 % 100, value % 100, pieces);
    if (pieces->after_t && (digits == 4 || digits == 2))
        return digits == 4 ? set_clock(at, value / 100, value % 100, 0, pieces)
                           : set_clock(at, value, 0, 0, pieces);
    if (pieces->number_count == 3 || digits > 4)
        return false;
    pieces->numbers[pieces->number_count] = value;
    pieces->digits[pieces->number_count++] = digits;
    pieces->dotted = pieces->dotted || **at == '.';
    return true;
}

static bool read_pieces(const char *at, Pieces *pieces) {
    bool ok = true;
    while (ok && *at) {
        if (is_digit(*at))
            ok = read_number(&at, pieces);
        else if (isalpha((unsigned char)*at))
            ok = read_word(&at, pieces);
        else if (pieces->has_clock && (*at == '+' || *at == '-'))
            ok = read_zone(&at, &pieces->zone_seconds);
        else if (string_starts(at, "\u202f") || string_starts(at, "\u00a0"))
            at += *at == '\xc2' ? 2 : 3;
        else
            ok = strchr(" ,-/.", *at++);
    }
    return ok;
}

static bool day_number(int year, int month, int day, int *days) {
    return calendar_day_number((Date){year, month, day}, days);
}

static bool ordinal_day(int year, int day_of_year, int *days) {
    int last = 0;
    if (!day_number(year, 1, 1, days) || !day_number(year, 12, 31, &last))
        return false;
    *days += day_of_year - 1;
    return day_of_year >= 1 && *days <= last;
}

/* Week 1 is the one that holds 4 January. */
static bool week_day(int year, int week, int day_of_week, int *days) {
    if (!day_number(year, 1, 4, days))
        return false;
    *days += 7 * (week - 1) + day_of_week - 1 - (*days - 1) % 7;
    return week >= 1 && week <= 53 && day_of_week >= 1 && day_of_week <= 7;
}

/* 2030Q3, Q3 2030, 2030M11, 2030-W05-3 and 2030W053. */
static bool find_period(const Pieces *pieces, int *days) {
    int year_at = pieces->digits[0] == 4 ? 0 : 1, year = pieces->numbers[year_at],
        period = pieces->numbers[1 - year_at];
    if (pieces->number_count < 2 || pieces->digits[year_at] != 4 || pieces->named_month)
        return false;
    if (pieces->period_letter == 'w' && pieces->number_count == 3)
        return week_day(year, period, pieces->numbers[2], days);
    if (pieces->period_letter == 'w')
        return pieces->digits[1] == 3 ? week_day(year, period / 10, period % 10, days)
                                      : week_day(year, period, 1, days);
    return pieces->number_count == 2 &&
           day_number(year, pieces->period_letter == 'q' ? 3 * period - 2 : period, 1, days);
}

/* Two-digit years run from 1969 to 2068, as in POSIX. */
static int full_year(const Pieces *pieces, int at) {
    int year = pieces->numbers[at];
    return pieces->digits[at] > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

static bool find_day(const Pieces *pieces, Moment *moment, int *days) {
    const int *number = pieces->numbers;
    bool year_first = pieces->digits[0] == 4;
    if (pieces->period_letter)
        return find_period(pieces, days);
    if (pieces->named_month && pieces->number_count == 1)
        return year_first && day_number(number[0], pieces->named_month, 1, days);
    if (pieces->named_month)
        return pieces->number_count == 2 &&
               day_number(full_year(pieces, !year_first), pieces->named_month, number[year_first],
                          days);
    if (pieces->number_count == 2 && year_first && pieces->digits[1] == 3)
        return ordinal_day(number[0], number[1], days);
    if (pieces->number_count == 2 && !year_first)
        return pieces->digits[1] == 4 && day_number(number[1], number[0], 1, days);
    if (year_first)
        return pieces->number_count >= 2 &&
               day_number(number[0], number[1], pieces->number_count == 3 ? number[2] : 1, days);
    if (pieces->number_count != 3)
        return false;
    int month_first_days = 0;
    moment->day_first = day_number(full_year(pieces, 2), number[1], number[0], days);
    moment->month_first =
        day_number(full_year(pieces, 2), number[0], number[1], &month_first_days) &&
        !(pieces->dotted && moment->day_first); /* 1.2.2024 is day first wherever it is used */
    if (!moment->day_first)
        *days = month_first_days;
    moment->month_first_shift = moment->month_first ? month_first_days - *days : 0;
    return moment->day_first || moment->month_first;
}

static void set_time(Moment *moment, int days, long double seconds, int zone_seconds) {
    moment->value = (long double)days * SECONDS_A_DAY + seconds - zone_seconds;
    moment->zone_seconds = zone_seconds;
}

static bool parse_date_or_time(const char *field, Moment *moment) {
    Pieces pieces = {0};
    int days = 0;
    if (!read_pieces(field, &pieces))
        return false;
    moment->kind = pieces.number_count || pieces.named_month ? MOMENT_DATE : MOMENT_TIME_OF_DAY;
    if (moment->kind == MOMENT_DATE ? !find_day(&pieces, moment, &days) : !pieces.has_clock)
        return false;
    set_time(moment, days, pieces.seconds, pieces.zone_seconds);
    return true;
}

/* Whether the text begins as the pattern does, in which a 0 stands for any digit. */
static inline bool begins_as(const char *text, const char *pattern) {
#pragma GCC unroll 16
    for (size_t i = 0; i < strlen(pattern); i++)
        if (pattern[i] == '0' ? !is_digit(text[i]) : text[i] != pattern[i])
            return false;
    return true;
}

static int two_digits(const char *at) {
    return 10 * (at[0] - '0') + (at[1] - '0');
}

/* What may follow the whole seconds: a fraction, and a zone. */
static bool parse_usual_end(const char *at, Moment *moment) {
    read_fraction(&at, &moment->value);
    if (*at == 'Z')
        at++;
    else if ((*at == '+' || *at == '-') && !read_zone(&at, &moment->zone_seconds))
        return false;
    return !*at;
}

/* A shortcut for what most logs hold: 2030-11-15, or that with 08:30:00 and its usual end. False
   for all else, valid or not. */
static bool parse_usual_date(const char *field, Moment *moment) {
    int days = 0, seconds = 0;
    if (!begins_as(field, "0000-00-00") ||
        !day_number(100 * two_digits(field) + two_digits(field + 2), two_digits(field + 5),
                    two_digits(field + 8), &days))
        return false;
    const char *at = field + strlen("0000-00-00");
    if (*at) {
        if ((*at != 'T' && *at != ' ') || !begins_as(++at, "00:00:00") || two_digits(at) > 23 ||
            two_digits(at + 3) > 59 || two_digits(at + 6) > 59)
            return false;
        seconds = 3600 * two_digits(at) + 60 * two_digits(at + 3) + two_digits(at + 6);
        at += strlen("00:00:00");
    }
    if (!*at) {
        moment->value = (long double)((int64_t)days * SECONDS_A_DAY + seconds);
    } else {
        Moment clock = {.value = seconds};
        if (!parse_usual_end(at, &clock))
            return false;
        set_time(moment, days, clock.value, clock.zone_seconds);
    }
    moment->kind = MOMENT_DATE;
    return true;
}

/* A shortcut for up to 18 digits, which a long double holds as it would from strtold. */
static bool parse_plain_digits(const char *field, Moment *moment) {
    int64_t value = 0;
    const char *at = field;
    for (; is_digit(*at) && at - field < 18; at++)
        value = 10 * value + (*at - '0');
    if (*at || at == field)
        return false;
    moment->value = (long double)value;
    return true;
}

bool moment_parse(const char *field, char separator, Moment *moment) {
    *moment = (Moment){.kind = MOMENT_NUMBER, .day_first = true, .month_first = true};
    return parse_usual_date(field, moment) || parse_plain_digits(field, moment) ||
           number_parse(field_number(field, separator).text, &moment->value) ||
           parse_date_or_time(field, moment);
}

bool moment_parse_as_time(const char *field, char separator, Moment *moment) {
    enum { DAY_OF_1970 = 719163 };
    if (!moment_parse(field, separator, moment))
        return false;
    if (moment->kind != MOMENT_NUMBER)
        return true;
    int digits = (int)strspn(field, "0123456789");
    if (digits == 9 || digits == 10 || digits == 13 || digits == 16 || digits == 19) {
        moment->kind = MOMENT_DATE;
        static const double UNITS_A_SECOND[] = {1, 1e3, 1e6, 1e9};
        moment->value = moment->value / UNITS_A_SECOND[MAX(digits - 10, 0) / 3] +
                        (long double)DAY_OF_1970 * SECONDS_A_DAY;
        return true;
    }
    char spelt[32];
    if (digits == 4 || digits == 6)
        snprintf(spelt, sizeof spelt, "%.4s-%.2s", field, digits == 6 ? field + 4 : "01");
    else if (digits == 7 || digits == 8)
        snprintf(spelt, sizeof spelt, "%.*s", digits, field);
    else if (digits == 12 || digits == 14)
        snprintf(spelt, sizeof spelt, "%.8sT%.*s", field, digits - 8, field + 8);
    else
        return false;
    return moment->value == floorl(moment->value) && parse_date_or_time(spelt, moment);
}
