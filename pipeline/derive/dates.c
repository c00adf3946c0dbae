/* Converting dates, as cataloguers write them, to the Extended Date/Time Format (EDTF). */
#include "base/date.h"
#include "pipeline/derive/values.h"

enum {
    MOST_DATE_BYTES = 80
};

/*
 * A lower-case date, split into words. A word is a run of digits, a run of letters, or one
 * punctuation character. Spaces and commas only separate words.
 */
typedef struct {
    /*
     * One character for each word: "Y" for four digits, "n" for one or two, "M" for a month, "S"
     * for a season, punctuation as itself, and "w" for anything else.
     */
    char shape[MOST_DATE_BYTES + 1];
    int numbers[MOST_DATE_BYTES];
    size_t count;
} words;

/* Return the place, from 1, of the name that starts with `word` (3 letters or more), or 0. */
static int index_among(sheaf_str word, const char *names)
{
    sheaf_str rest = sheaf_str_of(names);
    int index = 1;
    for (sheaf_str name; word.size >= 3 && sheaf_str_word(&rest, &name); index++)
        if (word.size <= name.size && memcmp(word.at, name.at, word.size) == 0)
            return index;
    return 0;
}

static words words_of(const char *text)
{
    words w = {0};
    while (*(text += strspn(text, " ,"))) {
        size_t digits = strspn(text, SHEAF_DIGITS);
        sheaf_str word = {text, digits ? digits : strspn(text, SHEAF_LETTERS)};
        int64_t number = 0;
        int month = index_among(
            word,
            "january february march april may june july august september october november december");
        int season = word.size < 4 ? 0
                     : sheaf_str_is(word, "fall")
                         ? 3
                         : index_among(word, "spring summer autumn winter");
        if (digits <= 4)
            sheaf_str_number(word, &number);
        w.numbers[w.count] = month ? month : season ? 20 + season : (int)number;
        w.shape[w.count++] = (char)(digits == 4             ? 'Y'
                                    : digits && digits <= 2 ? 'n'
                                    : month                 ? 'M'
                                    : season                ? 'S'
                                    : word.size             ? 'w'
                                                            : *text);
        text += word.size ? word.size : 1;
        if (month && *text == '.')
            text++;
        else if (digits && digits <= 2 &&
                 (sheaf_after(text, "st") || sheaf_after(text, "nd") || sheaf_after(text, "rd") ||
                  sheaf_after(text, "th")))
            text += 2;
    }
    return w;
}

/* Tell whether a number can be a year. Cataloguers write 0000 or 9999 for "no year". */
static bool is_year(int year)
{
    return year > 0 && year < 3000;
}

static const char *day_of(int year, int month, int day, sheaf_arena *arena)
{
    const char *date = sheaf_arena_format(arena, "%04d-%02d-%02d", year, month, day);
    return is_year(year) && sheaf_date_parse(date, &(sheaf_date_span){0}) ? date : NULL;
}

/* Choose between two readings of a date. Returns NULL if both are valid and they differ. */
static const char *either_day(const char *one, const char *other)
{
    return one && other && !sheaf_equal(one, other) ? NULL : one ? one : other;
}

static const char *month_of(int year, int month, int most, sheaf_arena *arena)
{
    return is_year(year) && month >= 1 && month <= most
               ? sheaf_arena_format(arena, "%04d-%02d", year, month)
               : NULL;
}

/*
 * Convert a decade or century such as "195x", "195-", "19uu" or "1950s". "1900s" is refused, since
 * it may mean ten years or a hundred.
 */
static const char *decade_of(const char *text, sheaf_arena *arena)
{
    size_t digits = strspn(text, SHEAF_DIGITS);
    if (digits == 4 && sheaf_among(text + 4, "s 's") && text[3] == '0' && text[2] != '0')
        return sheaf_arena_format(arena, "%.3sX", text);
    if ((digits == 2 || digits == 3) && strlen(text) == 4 && sheaf_made_of(text + digits, "xu-_"))
        return sheaf_arena_format(arena, "%.*s%s", (int)digits, text, digits == 2 ? "XX" : "X");
    return NULL;
}

static const char *plain_date(const char *text, sheaf_arena *arena)
{
    words w = words_of(text);
    const int *n = w.numbers;
    const char *s = w.shape;
    if (sheaf_equal(s, "Y"))
        return is_year(n[0]) ? text : NULL;
    if (sheaf_among(s, "Y-n-n Y/n/n Y.n.n"))
        return day_of(n[0], n[2], n[4], arena);
    if (sheaf_among(s, "n/n/Y n-n-Y n.n.Y"))
        return either_day(day_of(n[4], n[2], n[0], arena), day_of(n[4], n[0], n[2], arena));
    if (sheaf_among(s, "nMY n.MY n-M-Y"))
        return day_of(n[w.count - 1], n[w.count > 3 ? 2 : 1], n[0], arena);
    if (sheaf_among(s, "MnY YMn"))
        return *s == 'M' ? day_of(n[2], n[0], n[1], arena) : day_of(n[0], n[1], n[2], arena);
    if (sheaf_among(s, "MY SY YM YS"))
        return month_of(n[*s != 'Y'], n[*s == 'Y'], 24, arena);
    if (sheaf_among(s, "Y-n n/Y"))
        return *s == 'Y' && strlen(text) < 7
                   ? NULL
                   : month_of(n[*s == 'Y' ? 0 : 2], n[*s == 'Y' ? 2 : 0], 12, arena);
    if (sheaf_equal(s, "nw") && strstr(text, " century") && n[0] >= 1 && n[0] <= 21)
        return sheaf_arena_format(arena, "%02dXX", n[0] - 1);
    if (strlen(text) == 8 && sheaf_made_of(text, SHEAF_DIGITS) && strncmp(text, "15", 2) >= 0) {
        words iso = words_of(sheaf_arena_format(arena, "%.4s %.2s %.2s", text, text + 4, text + 6));
        return iso.numbers[0] < 2100 ? day_of(iso.numbers[0], iso.numbers[1], iso.numbers[2], arena)
                                     : NULL;
    }
    return decade_of(text, arena);
}

/*
 * Convert a date that may have "circa" before it or a question mark after it. A "c" that touches
 * the year is not accepted, since it may mean copyright.
 */
static const char *qualified_date(sheaf_str given, sheaf_arena *arena)
{
    static const char *const about[] = {"circa ",         "ca. ",     "ca.",    "ca ", "c. ",
                                        "approximately ", "approx. ", "about ", "~"};
    char *text = sheaf_arena_copy(arena, sheaf_str_trim(given));
    size_t size = strlen(text);
    bool is_doubtful = size && sheaf_one_of(text[size - 1], "?%");
    bool is_approximate = size && sheaf_one_of(text[size - 1], "~%");
    text[size - (is_doubtful || is_approximate)] = '\0';
    for (size_t i = 0; i < SHEAF_COUNT(about); i++) {
        if (sheaf_after(text, about[i])) {
            text += strlen(about[i]);
            is_approximate = true;
        }
    }
    const char *date = plain_date(text, arena);
    return date ? sheaf_arena_join(arena, date,
                                   is_doubtful && is_approximate ? "%"
                                   : is_doubtful                 ? "?"
                                   : is_approximate              ? "~"
                                                                 : "")
                : NULL;
}

/* Convert two dates around `separator` to an interval, or with `is_one_of` to "[first..last]". */
static const char *span_of(const char *text, const char *separator, bool is_one_of,
                           sheaf_arena *arena)
{
    const char *middle = strstr(text, separator);
    const char *first =
        middle ? qualified_date((sheaf_str){text, (size_t)(middle - text)}, arena) : NULL;
    if (!first)
        return NULL;
    const char *rest = middle + strlen(separator);
    if (sheaf_equal(rest, "..") || (!*rest && strlen(first) == 4))
        return is_one_of ? NULL : sheaf_arena_join(arena, first, "/..");
    /* Expand "1914-18". An ending up to 12 is a month, and 21 to 24 may be a season. */
    if (strlen(first) == 4 && strlen(rest) == 2 && *separator != '/' &&
        sheaf_made_of(rest, SHEAF_DIGITS) && !sheaf_among(rest, "21 22 23 24"))
        rest = sheaf_arena_format(arena, "%.2s%s", first, rest);
    const char *last = qualified_date(sheaf_str_of(rest), arena);
    if (!last || strncmp(first, last,
                         (size_t)sheaf_min((int64_t)strspn(first, SHEAF_DIGITS "-"),
                                           (int64_t)strspn(last, SHEAF_DIGITS "-"))) > 0)
        return NULL;
    return sheaf_equal(first, last)
               ? first
               : sheaf_arena_format(arena, is_one_of ? "[%s..%s]" : "%s/%s", first, last);
}

/* Convert a date with a time of day. Fractions of a second are dropped, since EDTF has none. */
static const char *date_time_of(const char *text, sheaf_arena *arena)
{
    enum {
        SECONDS_END = sizeof "2020-01-31T12:00:00" - 1
    };
    if (strlen(text) < SECONDS_END || text[4] != '-' || !sheaf_one_of(text[10], "T ") ||
        text[13] != ':' || text[16] != ':')
        return NULL;
    const char *zone = text + SECONDS_END + strspn(text + SECONDS_END, "." SHEAF_DIGITS);
    const char *date_time = sheaf_arena_format(arena, "%.10sT%.8s%s", text, text + 11, zone);
    return (!*zone || sheaf_equal(zone, "Z") || (strlen(zone) == 6 && zone[3] == ':')) &&
                   sheaf_date_read(date_time, &(sheaf_date_span){0})
               ? date_time
               : NULL;
}

const char *sheaf_edtf_of(const char *text, sheaf_arena *arena)
{
    static const char *const separators[] = {"/", " - ", "–", " to ", "-"};
    sheaf_str value = sheaf_str_trim(sheaf_str_of(text));
    if (!value.size || value.size > MOST_DATE_BYTES)
        return NULL;
    value.size -=
        value.size > 1 && value.at[value.size - 1] == '.' && value.at[value.size - 2] != '.';
    /* Square brackets only mean that the cataloguer supplied the date. */
    if (*value.at == '[' && value.at[value.size - 1] == ']')
        value = (sheaf_str){value.at + 1, value.size - 2};
    char *lower = sheaf_arena_copy(arena, value);
    const char *date = date_time_of(lower, arena);
    sheaf_to_lower(lower);
    if (!date)
        date = qualified_date(sheaf_str_of(lower), arena);
    for (size_t i = 0; !date && i < SHEAF_COUNT(separators); i++)
        date = span_of(lower, separators[i], false, arena);
    if (!date)
        date = sheaf_after(lower, "between ")
                   ? span_of(lower + strlen("between "), " and ", true, arena)
                   : span_of(lower, "..", true, arena);
    return date;
}
