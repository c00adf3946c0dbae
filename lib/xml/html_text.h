/* Extracting the text that a browser would show for a piece of HTML. */
#ifndef SHEAF_XML_HTML_TEXT_H
#define SHEAF_XML_HTML_TEXT_H

#include "base/buf.h"

/*
 * Replace `text` with the visible text of the HTML in `utf8`. `name` is for messages. Each block
 * starts a line, and other white space collapses to a space. A superscript is preceded by "^", and
 * a "<" that starts no HTML tag is kept.
 */
SHEAF_CHECKED sheaf_status sheaf_html_text(sheaf_str utf8, const char *name, sheaf_buf *text,
                                           sheaf_error *error);

#endif
