/* One request being answered. The router fills this in and hands it to a route. */
#ifndef SHEAF_PROVIDER_EXCHANGE_H
#define SHEAF_PROVIDER_EXCHANGE_H

#include "hub/map.h"
#include "provider/atom.h"
#include "provider/entries.h"
#include "provider/form.h"
#include "provider/provider.h"
#include "provider/sparql.h"

#define MEDIA_TEXT "text/plain; charset=utf-8"

/* A map that is on its way out. */
typedef struct {
    sheaf_map map;
    sheaf_map_progress progress;
    sheaf_rdf_writer writer;
    atom_entry atom; /* zeroed in other syntaxes */
    bool is_complete;
} map_stream;

typedef struct exchange {
    const sheaf_request *request;
    sheaf_response response;
    sheaf_hub hub;
    sheaf_arena arena;
    int64_t now; /* the snapshot's date */
    sheaf_form form;
    sheaf_place place;
    /* Writes the next piece of a response that has more. The store is idle. */
    sheaf_status (*more)(struct exchange *x, sheaf_error *error);
    map_stream stream;
    query_stream query;
    entries_helper helper; /* lasts as long as the store is open */
} exchange;

/* The strings must live as long as the response. */
void exchange_header(exchange *x, const char *name, const char *value);

/* Adds a request header's name to Vary. */
void exchange_vary(exchange *x, const char *name);

/* Starts the response afresh. */
void exchange_begin(exchange *x, int code, const char *media_type);

/* A whole response of one line. */
void exchange_refuse(exchange *x, int code, const char *message);

/* Finds the route, and has it answer. */
void dispatch(exchange *x);

/* 303 See Other. */
void redirect(exchange *x, const char *url);

/* Adds the Link header that leads to the place's aggregation and maps. */
void link_to_maps(exchange *x);

/*
 * Adds validators to a response that has been begun, and turns it into a 304 if the client has it
 * already. `version` is any bytes that change whenever the response does.
 */
bool answer_if_unchanged(exchange *x, sheaf_str version, int64_t modified);

/* SHEAF_NOT_FOUND unless those parts are built. Close the index in any case. */
SHEAF_CHECKED sheaf_status exchange_open_index(exchange *x, unsigned parts, sheaf_index **index,
                                               sheaf_error *error);

/* Runs the query that has been parsed, within the hub's limits. */
SHEAF_CHECKED sheaf_status exchange_start_query(exchange *x, sheaf_error *error);

/* Answers with a failure of either. What the client should not see goes to the log. */
void exchange_fail(exchange *x, sheaf_status status, const sheaf_error *error);

void serve_oai(exchange *x);
void serve_sparql(exchange *x);
void serve_robots(exchange *x);
void serve_sitemap(exchange *x, const char *path);

/* The routes from here on need `place`. */
void serve_page(exchange *x);
void serve_proxy(exchange *x, int64_t number);

/* A syntax that maps are served in. */
typedef struct {
    const char *ending, *label, *media_type;
    const sheaf_rdf_form *form; /* NULL for Atom */
} map_syntax;

/* Ends in a NULL ending. */
extern const map_syntax map_syntaxes[];

void serve_map(exchange *x, const map_syntax *syntax);

#endif
