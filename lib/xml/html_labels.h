/* The labels that name encodings on the web (WHATWG Encoding, 4.2). */
#ifndef SHEAF_XML_HTML_LABELS_H
#define SHEAF_XML_HTML_LABELS_H

#include "base/str.h"

/* Two encodings that iconv lacks. Browsers refuse to decode text in the replacement encoding. */
#define SHEAF_HTML_REPLACEMENT "replacement"
#define SHEAF_HTML_USER_DEFINED "x-user-defined"

/*
 * Return iconv's name for the encoding that a browser takes `label` to mean, as a static string, or
 * NULL for an unknown label.
 */
const char *sheaf_html_encoding_of(sheaf_str label);

#endif
