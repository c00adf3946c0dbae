#include "base/date.h"

#include "base/str.h"

enum {
    DAY_SIZE = sizeof "2026-01-31" - 1,
    SECONDS_PER_DAY = 24 * 60 * 60
};

static void put_digits(char *at, int width, int value)
{
    for (; width--; value /= 10)
        at[width] = SHEAF_DIGITS[value % 10];
}

/*
 * The calendar is computed here because gmtime_r() and timegm() take a lock that all threads share.
 * Days are counted from 1 January of the year 0.
 */
static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static int days_before_year(int year)
{
    return year * 365 + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
}

/* Count the days of the year before `month`. Month 13 gives the length of the year. */
static int days_before_month(int year, int month)
{
    static const short days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return days[month - 1] + (month > 2 && is_leap(year));
}

static int64_t moment_of_day(int day)
{
    return (int64_t)(day - days_before_year(1970)) * SECONDS_PER_DAY;
}

sheaf_date_text sheaf_date_format(int64_t moment)
{
    sheaf_date_text date = {"0000-00-00T00:00:00Z"};
    if (moment < moment_of_day(0) || moment >= moment_of_day(days_before_year(10000)))
        return date;
    int day = (int)((moment - moment_of_day(0)) / SECONDS_PER_DAY);
    int second = (int)(moment - moment_of_day(day));
    int year = day / 366;
    while (days_before_year(year + 1) <= day)
        year++;
    day -= days_before_year(year);
    int month = day / 31 + 1;
    month += days_before_month(year, month + 1) <= day;
    put_digits(date.text, 4, year);
    put_digits(date.text + 5, 2, month);
    put_digits(date.text + 8, 2, day - days_before_month(year, month) + 1);
    put_digits(date.text + 11, 2, second / 3600);
    put_digits(date.text + 14, 2, second / 60 % 60);
    put_digits(date.text + 17, 2, second % 60);
    return date;
}

sheaf_date_text sheaf_date_format_span(sheaf_date_span span)
{
    sheaf_date_text date = sheaf_date_format(span.first);
    if (span.last > span.first)
        date.text[DAY_SIZE] = '\0';
    return date;
}

static int get_digits(const char *at, size_t width)
{
    int64_t value = 0;
    return sheaf_str_number((sheaf_str){at, width}, &value) ? (int)value : 0;
}

bool sheaf_date_parse(const char *text, sheaf_date_span *span)
{
    size_t size = strlen(text);
    if (size != DAY_SIZE && size != sizeof(sheaf_date_text) - 1)
        return false;
    int year = get_digits(text, 4);
    int month = get_digits(text + 5, 2);
    if (!year || month < 1 || month > 12)
        return false; /* XML Schema has no year 0 */
    int64_t moment = moment_of_day(days_before_year(year) + days_before_month(year, month) +
                                   get_digits(text + 8, 2) - 1);
    if (size > DAY_SIZE)
        moment += (get_digits(text + 11, 2) * 60 + get_digits(text + 14, 2)) * 60 +
                  get_digits(text + 17, 2);
    /* Validate by formatting: only a real date in the right form comes back unchanged. */
    if (strncmp(sheaf_date_format(moment).text, text, size) != 0)
        return false;
    *span = (sheaf_date_span){moment, size == DAY_SIZE ? moment + SECONDS_PER_DAY - 1 : moment};
    return true;
}

/* Skip an optional byte from `separators`, then move `count` digits from `*text` to `field`. */
static bool take_digits(const char **text, const char *separators, char *field, size_t count)
{
    const char *digits = *text + sheaf_one_of(**text, separators);
    if (strspn(digits, SHEAF_DIGITS) < count)
        return false;
    memcpy(field, digits, count);
    *text = digits + count;
    return true;
}

/* Parse all of `text` as a time zone, in seconds east of UTC. Empty text means UTC. */
static bool read_zone(const char *text, int *offset)
{
    char digits[] = "0000";
    text += *text == ' ';
    int sign = *text == '-' ? -1 : 1;
    if (sheaf_one_of(*text, "+-") && take_digits(&text, "+-", digits, 2))
        take_digits(&text, ":", digits + 2, 2);
    *offset = sign * (get_digits(digits, 2) * 60 + get_digits(digits + 2, 2)) * 60;
    return !*text || sheaf_among(text, "Z z UTC GMT");
}

bool sheaf_date_read(const char *text, sheaf_date_span *span)
{
    sheaf_date_text date = {"0000-00-00T00:00:00Z"};
    if (!take_digits(&text, "", date.text, 4) || !take_digits(&text, "-", date.text + 5, 2) ||
        !take_digits(&text, "-", date.text + 8, 2))
        return false;
    bool has_time = take_digits(&text, "Tt ", date.text + 11, 2);
    if (has_time && take_digits(&text, ":", date.text + 14, 2) &&
        take_digits(&text, ":", date.text + 17, 2) && sheaf_one_of(*text, ".,"))
        text += 1 + strspn(text + 1, SHEAF_DIGITS);
    if (!has_time)
        date.text[DAY_SIZE] = '\0';
    int offset;
    if (!read_zone(text, &offset) || !sheaf_date_parse(date.text, span))
        return false;
    if (has_time)
        span->first = span->last = span->first - offset;
    return true;
}

static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

const char *sheaf_date_format_http(int64_t moment, sheaf_arena *arena)
{
    static const char days[] = "ThuFriSatSunMonTueWed";
    sheaf_date_text date = sheaf_date_format(moment);
    return sheaf_arena_format(arena, "%.3s, %.2s %.3s %.4s %.8s GMT",
                              &days[moment / SECONDS_PER_DAY % 7 * 3], date.text + 8,
                              &months[(size_t)(get_digits(date.text + 5, 2) - 1) * 3], date.text,
                              date.text + 11);
}

bool sheaf_date_read_http(const char *text, int64_t *moment)
{
    if (strlen(text) != strlen("Sun, 06 Nov 1994 08:49:37 GMT"))
        return false;
    const char *month = memmem(months, sizeof months, text + 8, 3);
    sheaf_date_text date = {"0000-00-00T00:00:00Z"};
    memcpy(date.text, text + 12, 4);
    put_digits(date.text + 5, 2, month ? (int)(month - months) / 3 + 1 : 0);
    memcpy(date.text + 8, text + 5, 2);
    memcpy(date.text + 11, text + 17, 8);
    sheaf_date_span span;
    if (!sheaf_date_parse(date.text, &span))
        return false;
    *moment = span.first;
    return true;
}
