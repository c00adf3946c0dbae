/* Borrowed runs of bytes, and small questions about strings. All of it ignores the locale. */
#ifndef SHEAF_BASE_STR_H
#define SHEAF_BASE_STR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define SHEAF_DIGITS "0123456789"
#define SHEAF_HEX_DIGITS SHEAF_DIGITS "abcdefABCDEF"
#define SHEAF_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define SHEAF_ALNUM SHEAF_LETTERS SHEAF_DIGITS
#define SHEAF_SPACES " \t\n\f\r"

/* Need not end in NUL. */
typedef struct {
    const char *at;
    size_t size;
} sheaf_str;

/* The arguments for a "%.*s". */
#define SHEAF_STR_ARGS(str) (int)(str).size, (str).at

static inline sheaf_str sheaf_str_of(const char *text)
{
    return (sheaf_str){text, strlen(text)};
}

static inline bool sheaf_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* The same for strings that may be NULL. */
static inline bool sheaf_same(const char *a, const char *b)
{
    return a && b ? sheaf_equal(a, b) : a == b;
}

/* Whether `c` is in `set`; NUL never is. */
static inline bool sheaf_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static inline bool sheaf_is_alnum(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

static inline char sheaf_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool sheaf_str_equal(sheaf_str a, sheaf_str b)
{
    return a.size == b.size && (!a.size || memcmp(a.at, b.at, a.size) == 0);
}

static inline bool sheaf_str_is(sheaf_str str, const char *text)
{
    return sheaf_str_equal(str, sheaf_str_of(text));
}

static inline bool sheaf_str_starts(sheaf_str str, const char *prefix)
{
    size_t size = strlen(prefix);
    return str.size >= size &&
           sheaf_str_equal((sheaf_str){str.at, size}, (sheaf_str){prefix, size});
}

static inline sheaf_str sheaf_str_from(sheaf_str str, size_t offset)
{
    return offset ? (sheaf_str){str.at + offset, str.size - offset} : str;
}

bool sheaf_str_is_nocase(sheaf_str str, const char *text);
sheaf_str sheaf_str_trim(sheaf_str str);

/* The offset of `needle`, or str.size when it is absent. */
size_t sheaf_str_find(sheaf_str str, const char *needle);

bool sheaf_str_has(sheaf_str str, const char *needle);

/* How many bytes from the start are ASCII, from the space on, and none of these four. */
size_t sheaf_str_plain(sheaf_str str, const char stops[static 4]);

/* Takes the next piece off `rest`. Empty pieces count; false once the last has been taken. */
bool sheaf_str_split(sheaf_str *rest, const char *separator, sheaf_str *piece);

/* Takes the next word off `rest`, where white space separates words. */
bool sheaf_str_word(sheaf_str *rest, sheaf_str *word);

/* Reads up to 18 decimal digits, and nothing else. */
bool sheaf_str_number(sheaf_str str, int64_t *number);

/* What follows `prefix` in `text`, or NULL when it does not start so. */
const char *sheaf_after(const char *text, const char *prefix);

/* Whether `text` has one or more bytes, all from `set`. */
bool sheaf_made_of(const char *text, const char *set);

/* Whether the space-separated `list` holds `word`. */
bool sheaf_among(const char *word, const char *list);

/* The same, ignoring the case of ASCII letters. */
bool sheaf_str_among_nocase(sheaf_str word, const char *list);

/* The ending of a noun that follows `count`. */
const char *sheaf_plural(int64_t count);

/* Changes ASCII letters only, in place. */
void sheaf_to_lower(char *text);

#endif
