/*
 * Short ways to write HTML. An element is its name and then pairs of attribute and value, of which
 * those with a NULL value are left out.
 */
#ifndef SHEAF_PROVIDER_WEB_HTML_H
#define SHEAF_PROVIDER_WEB_HTML_H

#include "xml/writer.h"

#define html_open(html, ...) html_start((html), (const char *const[]){__VA_ARGS__, NULL})

/* A whole element that holds only text. */
#define html_leaf(html, text, ...)                                                                 \
    html_whole((html), (text), (const char *const[]){__VA_ARGS__, NULL})
#define html_empty(html, ...) html_leaf((html), "", __VA_ARGS__)

void html_start(sheaf_xml_writer *html, const char *const *element);
void html_whole(sheaf_xml_writer *html, const char *text, const char *const *element);

/* These state nothing in RDFa. The address is trusted. */
void html_link(sheaf_xml_writer *html, const char *href, const char *text);
void html_item_link(sheaf_xml_writer *html, const char *href, const char *text);

/* A link if the IRI is a web address, and else text. */
void html_iri(sheaf_xml_writer *html, const char *iri);

/* A term and its value, unless that is NULL. */
void html_fact(sheaf_xml_writer *html, const char *term, const char *value);

#endif
