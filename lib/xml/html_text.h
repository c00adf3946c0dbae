/* The text that a browser would show for a piece of HTML. */
#ifndef SHEAF_XML_HTML_TEXT_H
#define SHEAF_XML_HTML_TEXT_H

#include "base/buf.h"

/*
 * Replaces `text`. Each block starts a line, and other white space becomes one space. A superscript
 * gets a "^", and a "<" that starts no tag of HTML stays.
 */
SHEAF_CHECKED sheaf_status sheaf_html_text(sheaf_str utf8, const char *name, sheaf_buf *text,
                                           sheaf_error *error);

#endif
