/* The HTML parser. gumbo builds the tree that a browser would, which is then replayed as events. */
#ifndef SHEAF_XML_HTML_H
#define SHEAF_XML_HTML_H

#include "base/input.h"
#include "xml/events.h"

typedef struct sheaf_html sheaf_html;

/*
 * Parse a whole page. The caller frees `*html` with sheaf_html_free(), and `input` must outlive it.
 * If `mends` is true, misnested markup is first repaired as xml/html_mend.h describes.
 */
SHEAF_CHECKED sheaf_status sheaf_html_parse(sheaf_input *input, bool mends,
                                            const sheaf_reporter *reporter, sheaf_html **html,
                                            sheaf_error *error);

/*
 * Send the page to `handler` as events, as sheaf_xml_read() does. This may be called repeatedly.
 * Names are in lower case, elements are in the XHTML namespace, and xmlns:* and xml:lang appear as
 * they would in XML.
 */
SHEAF_CHECKED sheaf_status sheaf_html_walk(sheaf_html *html, const sheaf_xml_handler *handler,
                                           void *context, sheaf_error *error);

void sheaf_html_free(sheaf_html *html);

/* Append the text that "&name;" stands for in HTML. Returns false if there is no such entity. */
bool sheaf_html_entity(const char *name, sheaf_buf *out);

#endif
