/* Hexadecimal escapes: the percent-encoding of URLs, and its like with other marks. */
#ifndef SHEAF_BASE_ESCAPE_H
#define SHEAF_BASE_ESCAPE_H

#include "base/buf.h"

/* RFC 3986, 2.3: what needs no escape in any part of a URL, besides letters and digits. */
#define SHEAF_URL_UNRESERVED "-._~"

void sheaf_escape_byte(sheaf_buf *out, char mark, char byte);

/*
 * Appends `text`, with each byte but letters, digits and those in `keep` as `mark` and two digits.
 */
void sheaf_escape(sheaf_buf *out, sheaf_str text, char mark, const char *keep);

/* The reverse. A mark without two digits stays. False when the result would hold a NUL. */
bool sheaf_unescape(sheaf_buf *out, sheaf_str text, char mark);

#endif
