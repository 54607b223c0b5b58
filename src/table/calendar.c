#include "safemap/table/calendar.h"

#include "safemap/base/text.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { LAST_YEAR = 1000000 };

static const struct {
    const char *name, *spellings[3];
    double seconds;
    int months;
} UNITS[] = {
    {"millisecond", {"ms", "msec", "millisecond"}, 0.001, 0},
    {"second", {"s", "sec", "second"}, 1, 0},
    {"minute", {"min", "min", "minute"}, 60, 0},
    {"hour", {"h", "hr", "hour"}, 3600, 0},
    {"day", {"d", "d", "day"}, SECONDS_A_DAY, 0},
    {"week", {"w", "wk", "week"}, SECONDS_A_WEEK, 0},
    {"month", {"mo", "mon", "month"}, SECONDS_A_MONTH, 1},
    {"quarter", {"q", "qtr", "quarter"}, 3 * SECONDS_A_MONTH, 3},
    {"year", {"y", "yr", "year"}, 12 * SECONDS_A_MONTH, 12},
};

static int days_in_month(int year, int month) {
    static const int DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return DAYS[month - 1] + (month == 2 && leap);
}

static int days_before_year(int year) {
    int past = year - 1;
    return past * 365 + past / 4 - past / 100 + past / 400;
}

bool calendar_day_number(Date date, int *day_number) {
    static const int BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    if (date.year < 1 || date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > days_in_month(date.year, date.month))
        return false;
    int leap_day = date.month > 2 ? days_in_month(date.year, 2) - 28 : 0;
    *day_number = days_before_year(date.year) + BEFORE[date.month - 1] + leap_day + date.day;
    return true;
}

Date calendar_date(int day_number) {
    Date date = {MAX(day_number, 1) / 366 + 1, 1, 0};
    while (days_before_year(date.year + 1) < day_number)
        date.year++;
    date.day = MAX(day_number, 1) - days_before_year(date.year);
    while (date.day > days_in_month(date.year, date.month))
        date.day -= days_in_month(date.year, date.month++);
    return date;
}

static int day_of(long double seconds) {
    return (int)floorl(seconds / SECONDS_A_DAY);
}

long double calendar_add_months(long double seconds, int64_t months, bool month_end) {
    int day = day_of(seconds), later_day = day;
    Date date = calendar_date(day);
    int64_t month = MIN(date.year * 12LL + date.month - 1 + months, LAST_YEAR * 12LL);
    Date later = {(int)(month / 12), (int)(month % 12) + 1, 0};
    int last = days_in_month(later.year, later.month);
    later.day = month_end ? last : MIN(date.day, last);
    calendar_day_number(later, &later_day);
    return seconds + (long double)(later_day - day) * SECONDS_A_DAY;
}

bool calendar_is_month_end(long double seconds) {
    return calendar_date(day_of(seconds) + 1).day == 1;
}

static int find_unit(const char *word) {
    for (size_t unit = 0; unit < COUNT_OF(UNITS); unit++)
        for (size_t i = 0; i < COUNT_OF(UNITS[unit].spellings); i++) {
            size_t length = strlen(UNITS[unit].spellings[i]);
            if (strncasecmp(word, UNITS[unit].spellings[i], length) == 0 &&
                (!word[length] || strcasecmp(word + length, "s") == 0))
                return (int)unit;
        }
    return -1;
}

bool length_parse(const char *text, Length *length) {
    const char *word = text + strlen(text);
    while (word > text && !is_digit(word[-1]) && word[-1] != '.')
        word--;
    char *digits = string_slice(text, (size_t)(word - text));
    double amount = 1;
    bool ok = *text && (!*digits || number_parse_share(digits, &amount)) && amount > 1e-100 &&
              amount < 1e100;
    free(digits);
    word += strspn(word, " ");
    *length = (Length){.amount = amount, .size = amount};
    if (!ok || !*word)
        return ok;
    int unit = find_unit(word);
    if (unit < 0)
        return false;
    double months = amount * UNITS[unit].months;
    if (months != floor(months) || months > LAST_YEAR)
        return false;
    *length = (Length){amount, UNITS[unit].name, amount * UNITS[unit].seconds, (int)months};
    return true;
}

Digits length_text(const Length *length, double times) {
    Digits digits;
    double amount = length->amount * times;
    snprintf(digits.text, sizeof digits.text, "%.15g%s%s%s", amount, length->unit ? " " : "",
             length->unit ? length->unit : "", length->unit ? plural(amount) : "");
    return digits;
}

Digits duration_text(double seconds) {
    static const char *const USUAL[] = {"year", "day", "hour", "minute", "second"};
    size_t at = 0;
    while (at + 1 < COUNT_OF(USUAL) && seconds < 0.999 * UNITS[find_unit(USUAL[at])].seconds)
        at++;
    char rounded[32];
    snprintf(rounded, sizeof rounded, "%.3g", seconds / UNITS[find_unit(USUAL[at])].seconds);
    return length_text(&(Length){.amount = strtod(rounded, NULL), .unit = USUAL[at]}, 1);
}
