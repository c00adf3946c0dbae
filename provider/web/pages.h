/* The pages for people. */
#ifndef SHEAF_PROVIDER_WEB_PAGES_H
#define SHEAF_PROVIDER_WEB_PAGES_H

#include "provider/web/frame.h"

exchange_route serve_search_page, serve_graph_page, serve_lists_page, serve_list_editor,
    serve_asset;
void serve_oai_page(exchange *x);
void serve_sparql_page(exchange *x);

/* Turns the response into a page, if it is a refusal in plain text. */
void serve_refusal_page(exchange *x);

/* It changes when the file does. */
const char *asset_path(exchange *x, const char *name);

/* The rest need `place`. */
void serve_page(exchange *x);
void serve_history_page(exchange *x);

/* surroundings.c: the parts of that page that state nothing in RDFa. */
void write_breadcrumbs(exchange *x, sheaf_xml_writer *html);
void write_scope_intro(exchange *x, sheaf_xml_writer *html);
void write_side(exchange *x, sheaf_xml_writer *html);

#endif
