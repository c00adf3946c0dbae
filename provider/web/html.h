/*
 * Shorthand for writing HTML. An element is given as its name followed by pairs of attribute name
 * and value. An attribute whose value is NULL is left out.
 */
#ifndef SHEAF_PROVIDER_WEB_HTML_H
#define SHEAF_PROVIDER_WEB_HTML_H

#include "xml/writer.h"

/* Open an element, as in html_open(html, "a", "href", url). */
#define html_open(html, ...) sheaf_web_open((html), (const char *const[]){__VA_ARGS__, NULL})

/* Write a complete element that holds only text. */
#define html_leaf(html, text, ...)                                                                 \
    sheaf_web_leaf((html), (text), (const char *const[]){__VA_ARGS__, NULL})
#define html_empty(html, ...) html_leaf((html), "", __VA_ARGS__)

/* Implement html_open(). `element` ends in NULL. */
void sheaf_web_open(sheaf_xml_writer *html, const char *const *element);

/* Implement html_leaf(). `element` ends in NULL. */
void sheaf_web_leaf(sheaf_xml_writer *html, const char *text, const char *const *element);

/* Write a link that makes no RDFa statement. `href` is not checked, so it must be trusted. */
void sheaf_web_link(sheaf_xml_writer *html, const char *href, const char *text);

/* Write a link as sheaf_web_link() does, inside an <li>. */
void sheaf_web_item_link(sheaf_xml_writer *html, const char *href, const char *text);

/* Write an IRI as a link if it is a web address, and otherwise as text. */
void sheaf_web_iri(sheaf_xml_writer *html, const char *iri);

/* Write a <dt> and <dd> pair, or nothing if `value` is NULL. A web address becomes a link. */
void sheaf_web_definition(sheaf_xml_writer *html, const char *term, const char *value);

#endif
