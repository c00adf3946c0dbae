/*
 * The frame around every HTML page (head, menu and footer), and helpers that format URLs and text
 * for pages. The strings that they return last as long as the exchange's arena, unless a function
 * says otherwise.
 */
#ifndef SHEAF_PROVIDER_WEB_FRAME_H
#define SHEAF_PROVIDER_WEB_FRAME_H

#include "provider/exchange.h"
#include "provider/web/html.h"

/* The options for one page. Only `title` is required. */
typedef struct {
    const char *title;
    const char *section; /* the path of the menu entry to highlight */
    const char *script;  /* the name of a JavaScript asset to load */
    bool is_map;         /* the page is the map of `x->place`; robots may index only such pages */
    const char *next;    /* the URL of the next page */
    bool keeps_response; /* keep the status and headers that are already set */
} frame;

/* Start an HTML response, initialise `html`, and write the page up to an open <main> element. */
void sheaf_frame_open(exchange *x, sheaf_xml_writer *html, const frame *page);

/* Close <main>, write the footer, and finish the document. */
void sheaf_frame_close(exchange *x, sheaf_xml_writer *html);

/*
 * Prefix `path` with the path of base-url. The result names no host, so it works under any of the
 * host's names.
 */
const char *sheaf_frame_path(exchange *x, const char *path);

/*
 * Return `url` with a query argument appended, escaping the value. If the value is NULL or empty,
 * returns `url` itself.
 */
const char *sheaf_web_url_with_argument(exchange *x, const char *url, const char *key,
                                        const char *value);

/* Return the URL at which the graph browser shows a term. */
const char *sheaf_frame_graph_url(exchange *x, sheaf_term term);

/*
 * Return a place's title. If it has none, return the hub's name for a scope, or the item's key;
 * those are borrowed from the hub or the place.
 */
const char *sheaf_frame_title(exchange *x, const sheaf_place *place);

/* Format a number with thousands separators, as in "1,204". */
const char *sheaf_frame_number(exchange *x, int64_t number);

/* Format a number and a noun, adding the plural "s" if needed, as in "1,204 items". */
const char *sheaf_frame_count(exchange *x, int64_t count, const char *noun);

/* Format a time, as in "2026-01-31 12:00 UTC". */
const char *sheaf_frame_time(exchange *x, int64_t moment);

/*
 * Write the search form's field and button. `words` fills the field, and may be NULL. The form is
 * left open, so that the caller can add hidden fields.
 */
void sheaf_frame_open_search(exchange *x, sheaf_xml_writer *html, const char *words);

#endif
