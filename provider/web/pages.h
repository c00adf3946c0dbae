/* The handlers of the hub's HTML pages. */
#ifndef SHEAF_PROVIDER_WEB_PAGES_H
#define SHEAF_PROVIDER_WEB_PAGES_H

#include "provider/web/frame.h"

exchange_route sheaf_serve_search_page, sheaf_serve_graph_page, sheaf_serve_lists_page,
    sheaf_serve_list_editor, sheaf_serve_asset;
void sheaf_serve_oai_page(exchange *x);
void sheaf_serve_sparql_page(exchange *x);

/* Turn a plain-text refusal into an HTML error page. Any other response is left alone. */
void sheaf_serve_refusal_page(exchange *x);

/*
 * Return the URL path of an embedded asset, in the exchange's arena. It includes the file's
 * checksum, so that browsers can cache the file until it changes.
 */
const char *sheaf_asset_path(exchange *x, const char *name);

/* Serve the page of `x->place`. */
void sheaf_serve_page(exchange *x);

/* Serve the history of the item in `x->place`. */
void sheaf_serve_history_page(exchange *x);

/* surroundings.c: the sections of the page of `x->place` that make no RDFa statements. */
void sheaf_web_write_breadcrumbs(exchange *x, sheaf_xml_writer *html);
void sheaf_web_write_scope_intro(exchange *x, sheaf_xml_writer *html);
void sheaf_web_write_side(exchange *x, sheaf_xml_writer *html);

#endif
