/* Detecting the encoding of a page and decoding it, as a browser does (HTML, 13.2.3). */
#ifndef SHEAF_XML_HTML_ENCODING_H
#define SHEAF_XML_HTML_ENCODING_H

#include "base/input.h"

/*
 * Append `bytes`, the whole content of `input`, to `text` as UTF-8. Invalid bytes become U+FFFD,
 * with a warning.
 */
SHEAF_CHECKED sheaf_status sheaf_html_decode(const sheaf_input *input, sheaf_str bytes,
                                             const sheaf_reporter *reporter, sheaf_buf *text,
                                             sheaf_error *error);

#endif
