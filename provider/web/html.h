/*
 * Short ways to write HTML. An element is its name and then pairs of attribute and value, of which
 * those with a NULL value are left out.
 */
#ifndef SHEAF_PROVIDER_WEB_HTML_H
#define SHEAF_PROVIDER_WEB_HTML_H

#include "xml/writer.h"

#define html_open(html, ...) sheaf_web_start((html), (const char *const[]){__VA_ARGS__, NULL})

/* A whole element that holds only text. */
#define html_leaf(html, text, ...)                                                                 \
    sheaf_web_whole((html), (text), (const char *const[]){__VA_ARGS__, NULL})
#define html_empty(html, ...) html_leaf((html), "", __VA_ARGS__)

void sheaf_web_start(sheaf_xml_writer *html, const char *const *element);
void sheaf_web_whole(sheaf_xml_writer *html, const char *text, const char *const *element);

/* These state nothing in RDFa. The address is trusted. */
void sheaf_web_link(sheaf_xml_writer *html, const char *href, const char *text);
void sheaf_web_item_link(sheaf_xml_writer *html, const char *href, const char *text);

/* A link if the IRI is a web address, and else text. */
void sheaf_web_iri(sheaf_xml_writer *html, const char *iri);

/* A term and its value, unless that is NULL. */
void sheaf_web_fact(sheaf_xml_writer *html, const char *term, const char *value);

#endif
