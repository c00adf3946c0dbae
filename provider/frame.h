/* What every HTML page has around its content. */
#ifndef SHEAF_PROVIDER_FRAME_H
#define SHEAF_PROVIDER_FRAME_H

#include "provider/exchange.h"

/* Starts the response, and leaves `main` open. `next` is the following page's address, or NULL. */
void frame_open(exchange *x, sheaf_xml_writer *html, const char *title, const char *next);

/* A link that states nothing in RDFa. */
void frame_link(sheaf_xml_writer *html, const char *href, const char *text);

/* A link element, which HTML and Atom write alike. `media_type` may be NULL. */
void frame_relate(sheaf_xml_writer *html, const char *relation, const char *href,
                  const char *media_type);

#endif
