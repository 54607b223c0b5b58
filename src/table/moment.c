#include "safemap/table/moment.h"

#include "safemap/base/number.h"
#include "safemap/table/fields.h"

#include <ctype.h>
#include <string.h>

/* What was found in a field, in any order that people write it. */
typedef struct {
    int numbers[3], digits[3], number_count;
    int named_month;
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
static bool read_zone(const char **at, Pieces *pieces) {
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
    pieces->zone_seconds = sign * (hours * 3600 + minutes * 60);
    return true;
}

/* Also reads the fraction of a second. Without a date it is a duration, with any hours. */
static bool set_clock(const char **at, int hour, int minute, int second, Pieces *pieces) {
    if (pieces->has_clock || (hour > 24 && pieces->number_count) || minute > 59 || second > 60)
        return false;
    pieces->has_clock = true;
    pieces->seconds = (long double)hour * 3600 + minute * 60 + second;
    if ((**at == '.' || **at == ',') && is_digit((*at)[1])) {
        long double place = 1;
        while (is_digit(*++*at))
            pieces->seconds += (**at - '0') * (place /= 10);
    }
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
    if (digits == 6 && pieces->number_count == 3)
        return set_clock(at, value / 10000, value / 100 % 100, value % 100, pieces);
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
            ok = read_zone(&at, pieces);
        else if (string_starts(at, "\u202f") || string_starts(at, "\u00a0"))
            at += *at == '\xc2' ? 2 : 3;
        else
            ok = strchr(" ,-/.", *at++);
    }
    return ok;
}

/* Days since the year 1; false if there is no such date. */
static bool day_number(int year, int month, int day, int *days) {
    static const int BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    int leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0), past = year - 1;
    if (year < 1 || month < 1 || month > 12 || day < 1 ||
        day > BEFORE[month] - BEFORE[month - 1] + (month == 2 && leap))
        return false;
    *days = past * 365 + past / 4 - past / 100 + past / 400 + BEFORE[month - 1] +
            (month > 2 && leap) + day;
    return true;
}

/* Two-digit years run from 1969 to 2068, as in POSIX. */
static int full_year(const Pieces *pieces, int at) {
    int year = pieces->numbers[at];
    return pieces->digits[at] > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

static bool find_day(const Pieces *pieces, Moment *moment, int *days) {
    const int *number = pieces->numbers;
    bool year_first = pieces->digits[0] == 4;
    if (pieces->named_month && pieces->number_count == 1)
        return year_first && day_number(number[0], pieces->named_month, 1, days);
    if (pieces->named_month)
        return pieces->number_count == 2 &&
               day_number(full_year(pieces, !year_first), pieces->named_month, number[year_first],
                          days);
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

bool moment_parse(const char *field, char separator, Moment *moment) {
    *moment = (Moment){.kind = MOMENT_NUMBER, .day_first = true, .month_first = true};
    if (number_parse(field_number(field, separator).text, &moment->value))
        return true;
    Pieces pieces = {0};
    int days = 0;
    if (!read_pieces(field, &pieces))
        return false;
    moment->kind = pieces.number_count || pieces.named_month ? MOMENT_DATE : MOMENT_TIME_OF_DAY;
    if (moment->kind == MOMENT_DATE ? !find_day(&pieces, moment, &days) : !pieces.has_clock)
        return false;
    moment->value = (long double)days * SECONDS_A_DAY + pieces.seconds - pieces.zone_seconds;
    return true;
}
