/* From the bytes of a page to its text, as a browser does it: HTML, 13.2.3. */
#ifndef SHEAF_XML_HTML_ENCODING_H
#define SHEAF_XML_HTML_ENCODING_H

#include "base/input.h"

/* Appends `bytes`, which are all of `input`, as UTF-8. Bad ones become U+FFFD, with a warning. */
SHEAF_CHECKED sheaf_status sheaf_html_decode(const sheaf_input *input, sheaf_str bytes,
                                             const sheaf_reporter *reporter, sheaf_buf *text,
                                             sheaf_error *error);

#endif
