/* Decoding, checking and repairing UTF-8, and converting other encodings to it. */
#ifndef SHEAF_BASE_UTF8_H
#define SHEAF_BASE_UTF8_H

#include "base/buf.h"

#define SHEAF_UTF8_BOM "\xEF\xBB\xBF"
#define SHEAF_UTF8_REPLACEMENT "\xEF\xBF\xBD"

/*
 * Take a character from the front of `rest`, which must not be empty, and return its code point.
 * For a malformed sequence, take a single byte and return -1.
 */
int32_t sheaf_utf8_decode(sheaf_str *rest);

/* Take a character as sheaf_utf8_decode() does, with an inline fast path for ASCII. */
static inline int32_t sheaf_utf8_next(sheaf_str *rest)
{
    unsigned char byte = (unsigned char)*rest->at;
    if (byte >= 0x80)
        return sheaf_utf8_decode(rest);
    *rest = sheaf_str_from(*rest, 1);
    return byte;
}

/* Return `text` without its leading printable ASCII. */
static inline sheaf_str sheaf_utf8_skip_ascii(sheaf_str text)
{
    return sheaf_str_from(text, sheaf_str_plain(text, "\x7F\x7F\x7F\x7F"));
}

/* Append the code point `code` as UTF-8. */
void sheaf_utf8_put(sheaf_buf *out, int32_t code);

/* Trim white space from both ends, including no-break and zero-width spaces. */
sheaf_str sheaf_utf8_trim(sheaf_str text);

bool sheaf_utf8_is_valid(sheaf_str text);

/*
 * Append `text` with U+FFFD in place of each malformed sequence, as browsers delimit them. Returns
 * false if there was any.
 */
bool sheaf_utf8_mend(sheaf_buf *out, sheaf_str text);

/*
 * Append `text` so that it is safe to print as a field of a terminal line. Control characters
 * become spaces, and malformed bytes U+FFFD.
 */
void sheaf_utf8_printable(sheaf_buf *out, sheaf_str text);

/*
 * Append `bytes` converted from `charset` to UTF-8. An invalid byte is replaced with `substitute`,
 * or fails the call if `substitute` is NULL.
 */
SHEAF_CHECKED sheaf_status sheaf_utf8_convert(sheaf_buf *out, sheaf_str bytes, const char *charset,
                                              const char *substitute, sheaf_error *error);

/*
 * Prepare a file's first bytes for detecting its format, where only ASCII matters. Remove the zero
 * bytes of UTF-16 in place, and return a pointer into `head` past any byte order mark.
 */
const char *sheaf_utf8_narrow(sheaf_buf *head);

#endif
