#include "base/str.h"

#include <endian.h>
#include <strings.h>

bool sheaf_str_is_nocase(sheaf_str str, const char *text)
{
    for (size_t i = 0; i < str.size; i++)
        if (!text[i] || sheaf_lower(str.at[i]) != sheaf_lower(text[i]))
            return false;
    return !text[str.size];
}

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\f' || c == '\r';
}

sheaf_str sheaf_str_trim(sheaf_str str)
{
    while (str.size && is_space(str.at[0]))
        str = sheaf_str_from(str, 1);
    while (str.size && is_space(str.at[str.size - 1]))
        str.size--;
    return str;
}

size_t sheaf_str_find(sheaf_str str, const char *needle)
{
    const char *found = str.size ? memmem(str.at, str.size, needle, strlen(needle)) : NULL;
    return found ? (size_t)(found - str.at) : str.size;
}

bool sheaf_str_has(sheaf_str str, const char *needle)
{
    return sheaf_str_find(str, needle) < str.size;
}

/* Most output passes through here, so this reads 16 bytes at a time. */
size_t sheaf_str_plain(sheaf_str str, const char stops[static 4])
{
    typedef signed char lanes __attribute__((vector_size(16)));
    const signed char *stop = (const signed char *)stops;
    const signed char *bytes = (const signed char *)str.at;
    size_t size = 0;
    for (lanes c; size < str.size && str.size >= sizeof c;) {
        /* The last 16 bytes may overlap the previous 16. */
        size_t start = str.size - size < sizeof c ? str.size - sizeof c : size;
        memcpy(&c, bytes + start, sizeof c);
        c = (c < ' ') | (c == stop[0]) | (c == stop[1]) | (c == stop[2]) | (c == stop[3]);
        uint64_t halves[2];
        memcpy(halves, &c, sizeof c);
        if (halves[0])
            return start + (size_t)__builtin_ctzll(le64toh(halves[0])) / 8;
        if (halves[1])
            return start + 8 + (size_t)__builtin_ctzll(le64toh(halves[1])) / 8;
        size = start + sizeof c;
    }
    while (size < str.size && bytes[size] >= ' ' && bytes[size] != stop[0] &&
           bytes[size] != stop[1] && bytes[size] != stop[2] && bytes[size] != stop[3])
        size++;
    return size;
}

bool sheaf_str_split(sheaf_str *rest, const char *separator, sheaf_str *piece)
{
    if (!rest->at)
        return false;
    size_t end = sheaf_str_find(*rest, separator);
    *piece = (sheaf_str){rest->at, end};
    *rest = end < rest->size ? sheaf_str_from(*rest, end + strlen(separator)) : (sheaf_str){0};
    return true;
}

bool sheaf_str_word(sheaf_str *rest, sheaf_str *word)
{
    *rest = sheaf_str_trim(*rest);
    *word = (sheaf_str){rest->at, 0};
    while (word->size < rest->size && !is_space(rest->at[word->size]))
        word->size++;
    *rest = sheaf_str_from(*rest, word->size);
    return word->size > 0;
}

bool sheaf_str_number(sheaf_str str, int64_t *number)
{
    if (!str.size || str.size > 18)
        return false;
    int64_t value = 0;
    for (size_t i = 0; i < str.size; i++) {
        if (str.at[i] < '0' || str.at[i] > '9')
            return false;
        value = value * 10 + (str.at[i] - '0');
    }
    *number = value;
    return true;
}

const char *sheaf_after(const char *text, const char *prefix)
{
    size_t size = strlen(prefix);
    return strncmp(text, prefix, size) == 0 ? text + size : NULL;
}

bool sheaf_made_of(const char *text, const char *set)
{
    return *text && !text[strspn(text, set)];
}

bool sheaf_among(const char *word, const char *list)
{
    size_t size = strlen(word);
    for (const char *at = list; size && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[size] == ' ' || !at[size]))
            return !strchr(word, ' ');
    return false;
}

bool sheaf_str_among_nocase(sheaf_str word, const char *list)
{
    sheaf_str rest = sheaf_str_of(list);
    for (sheaf_str other; sheaf_str_word(&rest, &other);)
        if (word.size == other.size && strncasecmp(word.at, other.at, word.size) == 0)
            return true;
    return false;
}

const char *sheaf_plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

void sheaf_to_lower(char *text)
{
    for (char *c = text; *c; c++)
        *c = sheaf_lower(*c);
}
