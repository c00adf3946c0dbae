#include "provider/accept.h"

#include "base/str.h"

#include <strings.h>

/* Rate how specifically a media range matches a type, from 1 to 3. Returns 0 for no match. */
static int specificity(sheaf_str range, const char *media_type)
{
    size_t stem = strcspn(media_type, "/") + 1;
    if (sheaf_str_is_nocase(range, media_type))
        return 3;
    if (range.size == stem + 1 && range.at[stem] == '*' &&
        strncasecmp(range.at, media_type, stem) == 0)
        return 2;
    return sheaf_str_is(range, "*/*");
}

static int coding_specificity(sheaf_str range, const char *coding)
{
    return sheaf_str_is_nocase(range, coding) ? 2 : sheaf_str_is(range, "*");
}

static int quality_in(sheaf_str parameters)
{
    for (sheaf_str parameter; sheaf_str_split(&parameters, ";", &parameter);) {
        parameter = sheaf_str_trim(parameter);
        if (parameter.size < 3 || strncasecmp(parameter.at, "q=0", 3) != 0)
            continue;
        int quality = 0;
        for (size_t i = strlen("q=0."); i < strlen("q=0.000"); i++)
            quality =
                quality * 10 + (i < parameter.size && sheaf_one_of(parameter.at[i], SHEAF_DIGITS)
                                    ? parameter.at[i] - '0'
                                    : 0);
        return quality;
    }
    return 1000;
}

static int quality_of(const char *wanted, const char *accept,
                      int (*rank)(sheaf_str range, const char *wanted))
{
    int best = 0;
    int quality = 0;
    sheaf_str rest = sheaf_str_of(accept);
    for (sheaf_str entry; sheaf_str_split(&rest, ",", &entry);) {
        size_t end = sheaf_str_find(entry, ";");
        int match = rank(sheaf_str_trim((sheaf_str){entry.at, end}), wanted);
        if (match > best) {
            best = match;
            quality = quality_in(sheaf_str_from(entry, end));
        }
    }
    return quality;
}

int sheaf_accept_quality(const char *accept, const char *media_type)
{
    return quality_of(media_type, accept, specificity);
}

bool sheaf_accepts_gzip(const char *accept_encoding)
{
    int quality = quality_of("gzip", accept_encoding, coding_specificity);
    return quality && quality >= quality_of("identity", accept_encoding, coding_specificity);
}
