#include "sparql/functions/moment.h"

#include <stdlib.h>

enum {
    MOST_ZONE_MINUTES = 14 * 60,
    MOST_YEAR_DIGITS = 9
};

/* Consume `separator` and two digits, whose value must not exceed `most`. */
static bool take_field(const char **at, char separator, int most, int *field)
{
    if (**at != separator || strspn(*at + 1, SHEAF_DIGITS) != 2)
        return false;
    *field = ((*at)[1] - '0') * 10 + (*at)[2] - '0';
    *at += 3;
    return *field <= most;
}

static int64_t floor_divide(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

/* Count the days since an arbitrary epoch. Years start in March here, so a leap day comes last. */
static int64_t day_number(int64_t year, int month, int day)
{
    year -= month <= 2;
    return year * 365 + floor_divide(year, 4) - floor_divide(year, 100) + floor_divide(year, 400) +
           (153 * ((month + 9) % 12) + 2) / 5 + day;
}

static bool take_time(const char **at, sparql_moment *m)
{
    int *f = m->fields;
    if (!take_field(at, 'T', 24, &f[MOMENT_HOURS]) ||
        !take_field(at, ':', 59, &f[MOMENT_MINUTES]) ||
        !take_field(at, ':', 59, &f[MOMENT_SECONDS]))
        return false;
    if (**at == '.' && sheaf_one_of((*at)[1], SHEAF_DIGITS))
        for (int32_t unit = 100 * 1000 * 1000; sheaf_one_of(*++*at, SHEAF_DIGITS); unit /= 10)
            m->nanoseconds += (**at - '0') * unit;
    return f[MOMENT_HOURS] < 24 || !(f[MOMENT_MINUTES] || f[MOMENT_SECONDS] || m->nanoseconds);
}

bool sheaf_xsd_moment_read(sheaf_str text, bool has_time, sparql_moment *moment)
{
    *moment = (sparql_moment){0};
    int *f = moment->fields;
    const char *at = text.at + (*text.at == '-');
    size_t digits = strspn(at, SHEAF_DIGITS);
    if (digits < 4 || digits > MOST_YEAR_DIGITS || (digits > 4 && *at == '0'))
        return false;
    f[MOMENT_YEAR] = (int)strtol(text.at, NULL, 10);
    at += digits;
    if (!take_field(&at, '-', 12, &f[MOMENT_MONTH]) || !take_field(&at, '-', 31, &f[MOMENT_DAY]) ||
        !f[MOMENT_MONTH] || !f[MOMENT_DAY] ||
        day_number(f[MOMENT_YEAR], f[MOMENT_MONTH], f[MOMENT_DAY]) >=
            day_number(f[MOMENT_YEAR] + f[MOMENT_MONTH] / 12, f[MOMENT_MONTH] % 12 + 1, 1) ||
        (has_time && !take_time(&at, moment)))
        return false;
    moment->zone = at;
    int hours = 0;
    int minutes = 0;
    if (*at == 'Z')
        at++;
    else if (sheaf_one_of(*at, "+-") &&
             !(take_field(&at, *at, 14, &hours) && take_field(&at, ':', 59, &minutes)))
        return false;
    moment->zone_minutes = (hours * 60 + minutes) * (*moment->zone == '-' ? -1 : 1);
    return at == text.at + text.size && abs(moment->zone_minutes) <= MOST_ZONE_MINUTES;
}

int64_t sheaf_xsd_moment_instant(const sparql_moment *moment)
{
    const int *f = moment->fields;
    int64_t hours =
        day_number(f[MOMENT_YEAR], f[MOMENT_MONTH], f[MOMENT_DAY]) * 24 + f[MOMENT_HOURS];
    return (hours * 60 + f[MOMENT_MINUTES] - moment->zone_minutes) * 60 + f[MOMENT_SECONDS];
}

int sheaf_xsd_moment_compare(const sparql_moment *a, const sparql_moment *b)
{
    int64_t difference = sheaf_xsd_moment_instant(a) - sheaf_xsd_moment_instant(b);
    if (!*a->zone != !*b->zone && llabs(difference) <= MOST_ZONE_MINUTES * 60LL)
        return UNORDERED;
    if (!difference)
        difference = a->nanoseconds - b->nanoseconds;
    return (difference > 0) - (difference < 0);
}
