/* What every HTML page has around its content, and the words and addresses that they share. */
#ifndef SHEAF_PROVIDER_WEB_FRAME_H
#define SHEAF_PROVIDER_WEB_FRAME_H

#include "provider/exchange.h"
#include "provider/web/html.h"

/* All but the title may be left out. */
typedef struct {
    const char *title;
    const char *section; /* the path of its entry in the menu */
    const char *script;
    bool is_map;         /* of the exchange's place; no other page is for robots */
    const char *next;    /* the following page's address */
    bool keeps_response; /* the status and the headers are set already */
} frame;

/* Starts the response, and leaves `main` open. */
void sheaf_frame_open(exchange *x, sheaf_xml_writer *html, const frame *page);
void sheaf_frame_close(exchange *x, sheaf_xml_writer *html);

/* A path under base-url, from the root. It works under any of the host's names. */
const char *sheaf_frame_path(exchange *x, const char *path);

/* Appends an argument to an address. A NULL or empty value adds nothing. */
const char *sheaf_frame_with(exchange *x, const char *url, const char *key, const char *value);

/* Where the graph browser shows a term. */
const char *sheaf_frame_graph_url(exchange *x, sheaf_term term);

const char *sheaf_frame_title(exchange *x, const sheaf_place *place);

/* "1,204", and "1,204 items". */
const char *sheaf_frame_number(exchange *x, int64_t number);
const char *sheaf_frame_count(exchange *x, int64_t count, const char *noun);

/* "2026-01-31 12:00 UTC" */
const char *sheaf_frame_time(exchange *x, int64_t moment);

/* A field and a button. The form is left open. */
void sheaf_frame_open_search(exchange *x, sheaf_xml_writer *html, const char *words);

#endif
