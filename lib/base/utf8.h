/* UTF-8: decoding it, and converting to it. */
#ifndef SHEAF_BASE_UTF8_H
#define SHEAF_BASE_UTF8_H

#include "base/buf.h"

#define SHEAF_UTF8_BOM "\xEF\xBB\xBF"
#define SHEAF_UTF8_REPLACEMENT "\xEF\xBF\xBD"

/* Takes one character off `rest`, which is not empty. A malformed byte is taken alone, as -1. */
int32_t sheaf_utf8_decode(sheaf_str *rest);

/* The same, without a call for ASCII. */
static inline int32_t sheaf_utf8_next(sheaf_str *rest)
{
    unsigned char byte = (unsigned char)*rest->at;
    if (byte >= 0x80)
        return sheaf_utf8_decode(rest);
    *rest = sheaf_str_from(*rest, 1);
    return byte;
}

/* What follows the printable ASCII at the start. */
static inline sheaf_str sheaf_utf8_skip_ascii(sheaf_str text)
{
    return sheaf_str_from(text, sheaf_str_plain(text, "\x7F\x7F\x7F\x7F"));
}

void sheaf_utf8_put(sheaf_buf *out, int32_t code);

/* Takes off white space of every kind, the no-break and the invisible ones too. */
sheaf_str sheaf_utf8_trim(sheaf_str text);

bool sheaf_utf8_is_valid(sheaf_str text);

/*
 * Appends text with U+FFFD for each broken sequence, as browsers count them. False if it had any.
 */
bool sheaf_utf8_mend(sheaf_buf *out, sheaf_str text);

/* Appends text that is safe as one field of one line on a terminal: controls become spaces. */
void sheaf_utf8_printable(sheaf_buf *out, sheaf_str text);

/*
 * Appends `bytes` converted from `charset`. A byte that does not fit becomes `substitute`, or with
 * NULL fails.
 */
SHEAF_CHECKED sheaf_status sheaf_utf8_convert(sheaf_buf *out, sheaf_str bytes, const char *charset,
                                              const char *substitute, sheaf_error *error);

/*
 * For telling a file's kind, where only ASCII matters: drops the zero bytes of UTF-16 from the
 * start of a file, and returns what follows any byte order mark.
 */
const char *sheaf_utf8_narrow(sheaf_buf *head);

#endif
