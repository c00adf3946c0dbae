/* The pages for people. */
#ifndef SHEAF_PROVIDER_WEB_PAGES_H
#define SHEAF_PROVIDER_WEB_PAGES_H

#include "provider/web/frame.h"

exchange_route sheaf_serve_search_page, sheaf_serve_graph_page, sheaf_serve_lists_page,
    sheaf_serve_list_editor, sheaf_serve_asset;
void sheaf_serve_oai_page(exchange *x);
void sheaf_serve_sparql_page(exchange *x);

/* Turns the response into a page, if it is a refusal in plain text. */
void sheaf_serve_refusal_page(exchange *x);

/* It changes when the file does. */
const char *sheaf_asset_path(exchange *x, const char *name);

/* The rest need `place`. */
void sheaf_serve_page(exchange *x);
void sheaf_serve_history_page(exchange *x);

/* surroundings.c: the parts of that page that state nothing in RDFa. */
void sheaf_web_write_breadcrumbs(exchange *x, sheaf_xml_writer *html);
void sheaf_web_write_scope_intro(exchange *x, sheaf_xml_writer *html);
void sheaf_web_write_side(exchange *x, sheaf_xml_writer *html);

#endif
