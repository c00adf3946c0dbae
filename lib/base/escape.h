/* Hexadecimal escapes: the percent-encoding of URLs, also with escape characters other than "%". */
#ifndef SHEAF_BASE_ESCAPE_H
#define SHEAF_BASE_ESCAPE_H

#include "base/buf.h"

/* What needs no escape anywhere in a URL, besides letters and digits (RFC 3986, 2.3). */
#define SHEAF_URL_UNRESERVED "-._~"

/* Append `byte` as `escape_char` and two hexadecimal digits. */
void sheaf_escape_byte(sheaf_buf *out, char escape_char, char byte);

/* Append `text`, escaping every byte except ASCII letters, digits and the characters in `keep`. */
void sheaf_escape(sheaf_buf *out, sheaf_str text, char escape_char, const char *keep);

/*
 * Append `text` with its escapes decoded. An `escape_char` that two hexadecimal digits do not
 * follow is kept. Returns false if the result would contain a NUL.
 */
bool sheaf_unescape(sheaf_buf *out, sheaf_str text, char escape_char);

#endif
