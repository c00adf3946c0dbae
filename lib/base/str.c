#include "base/str.h"

#include <ctype.h>
#include <strings.h>

bool sheaf_str_equal(sheaf_str a, sheaf_str b)
{
    return a.size == b.size && (!a.size || memcmp(a.at, b.at, a.size) == 0);
}

bool sheaf_str_is(sheaf_str str, const char *text)
{
    return sheaf_str_equal(str, sheaf_str_of(text));
}

bool sheaf_str_is_nocase(sheaf_str str, const char *text)
{
    return str.size == strlen(text) && (!str.size || strncasecmp(str.at, text, str.size) == 0);
}

bool sheaf_str_starts(sheaf_str str, const char *prefix)
{
    size_t size = strlen(prefix);
    return str.size >= size && sheaf_str_is((sheaf_str){str.at, size}, prefix);
}

sheaf_str sheaf_str_from(sheaf_str str, size_t offset)
{
    return offset ? (sheaf_str){str.at + offset, str.size - offset} : str;
}

sheaf_str sheaf_str_trim(sheaf_str str)
{
    while (str.size && sheaf_one_of(str.at[0], SHEAF_SPACES))
        str = sheaf_str_from(str, 1);
    while (str.size && sheaf_one_of(str.at[str.size - 1], SHEAF_SPACES))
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
    while (word->size < rest->size && !sheaf_one_of(rest->at[word->size], SHEAF_SPACES))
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

const char *sheaf_plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

void sheaf_to_lower(char *text)
{
    for (char *c = text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
}
