/* The names of encodings on the web: WHATWG Encoding, 4.2. */
#ifndef SHEAF_XML_HTML_LABELS_H
#define SHEAF_XML_HTML_LABELS_H

#include "base/str.h"

/* Two encodings that iconv does not have. Browsers decode nothing in the first. */
#define SHEAF_HTML_REPLACEMENT "replacement"
#define SHEAF_HTML_USER_DEFINED "x-user-defined"

/* iconv's name for what a browser takes the label to mean, or NULL when it knows no such label. */
const char *sheaf_html_encoding_of(sheaf_str label);

#endif
