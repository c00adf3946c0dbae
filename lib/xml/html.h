/* The HTML parser: gumbo builds a browser's tree, which is then told as events. */
#ifndef SHEAF_XML_HTML_H
#define SHEAF_XML_HTML_H

#include "base/input.h"
#include "xml/events.h"

typedef struct sheaf_html sheaf_html;

/* Parses the whole page. `input` must outlive the result. For `mends`, see xml/html_mend.h. */
SHEAF_CHECKED sheaf_status sheaf_html_parse(sheaf_input *input, bool mends,
                                            const sheaf_reporter *reporter, sheaf_html **html,
                                            sheaf_error *error);

/*
 * As sheaf_xml_read(), and as often as wanted. Names are in lower case, elements are in the XHTML
 * namespace, and xmlns:* and xml:lang appear as they would in XML.
 */
SHEAF_CHECKED sheaf_status sheaf_html_walk(sheaf_html *html, const sheaf_xml_handler *handler,
                                           void *context, sheaf_error *error);

void sheaf_html_free(sheaf_html *html);

/* Appends what "&name;" stands for in HTML. False when it is no entity. */
bool sheaf_html_entity(const char *name, sheaf_buf *out);

#endif
