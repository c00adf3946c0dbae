/* String slices (sheaf_str), and small string utilities. Nothing here depends on the locale. */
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

/* A borrowed run of bytes, which need not end in NUL. */
typedef struct {
    const char *at;
    size_t size;
} sheaf_str;

/* Expand to the two printf() arguments that "%.*s" takes. */
#define SHEAF_STR_ARGS(str) (int)(str).size, (str).at

static inline sheaf_str sheaf_str_of(const char *text)
{
    return (sheaf_str){text, strlen(text)};
}

static inline bool sheaf_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* Check two strings for equality. Either may be NULL, which equals only NULL. */
static inline bool sheaf_same(const char *a, const char *b)
{
    return a && b ? sheaf_equal(a, b) : a == b;
}

/* Check whether `c` is in `set`. NUL is in no set. */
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

/* Return the part of `str` from `offset` on. `offset` must not be past its end. */
static inline sheaf_str sheaf_str_from(sheaf_str str, size_t offset)
{
    return offset ? (sheaf_str){str.at + offset, str.size - offset} : str;
}

/* Check whether `str` equals `text`, ignoring the case of ASCII letters. */
bool sheaf_str_is_nocase(sheaf_str str, const char *text);

sheaf_str sheaf_str_trim(sheaf_str str);

/* Return the offset of `needle`, or str.size if it is absent. */
size_t sheaf_str_find(sheaf_str str, const char *needle);

bool sheaf_str_has(sheaf_str str, const char *needle);

/* Count the leading bytes that are in the range 0x20 to 0x7F and are none of the four `stops`. */
size_t sheaf_str_plain(sheaf_str str, const char stops[static 4]);

/*
 * Take the text up to the next `separator` from the front of `rest`. Pieces may be empty. Returns
 * false once the last piece has been taken.
 */
bool sheaf_str_split(sheaf_str *rest, const char *separator, sheaf_str *piece);

/* Take the next word, delimited by white space, from `rest`. Returns false if none is left. */
bool sheaf_str_word(sheaf_str *rest, sheaf_str *word);

/* Parse 1 to 18 decimal digits. Returns false if `str` holds anything else. */
bool sheaf_str_number(sheaf_str str, int64_t *number);

/* Return the part of `text` after `prefix`, or NULL if `text` does not start with it. */
const char *sheaf_after(const char *text, const char *prefix);

/* Check that `text` is not empty and has only bytes from `set`. */
bool sheaf_made_of(const char *text, const char *set);

/* Check whether the space-separated `list` contains `word`. */
bool sheaf_among(const char *word, const char *list);

/* Check whether the space-separated `list` contains `word`, ignoring the case of ASCII letters. */
bool sheaf_str_among_nocase(sheaf_str word, const char *list);

/* Return the plural suffix for a noun that follows `count`: "" for 1, else "s". */
const char *sheaf_plural(int64_t count);

/* Convert ASCII letters to lower case, in place. */
void sheaf_to_lower(char *text);

#endif
