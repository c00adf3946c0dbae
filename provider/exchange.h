/* One request being answered. The router fills this in and hands it to a route. */
#ifndef SHEAF_PROVIDER_EXCHANGE_H
#define SHEAF_PROVIDER_EXCHANGE_H

#include "hub/map.h"
#include "provider/form.h"
#include "provider/provider.h"
#include "rdf/writer.h"

#define MEDIA_TEXT "text/plain; charset=utf-8"

/* A map that is on its way out. */
typedef struct {
    sheaf_map map;
    sheaf_map_progress progress;
    sheaf_rdf_writer writer;
} map_stream;

typedef struct {
    const sheaf_request *request;
    sheaf_response response;
    sheaf_hub hub;
    sheaf_arena arena;
    int64_t now; /* the snapshot's date */
    sheaf_form form;
    sheaf_place place;
    map_stream stream;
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

/* The routes. All but the first need `place`. */
void serve_oai(exchange *x);
void serve_page(exchange *x);

/* A syntax that maps are served in. */
typedef struct {
    const char *ending, *label, *media_type;
    const sheaf_rdf_form *form;
} map_syntax;

/* Ends in a NULL ending. */
extern const map_syntax map_syntaxes[];

void serve_map(exchange *x, const map_syntax *syntax);
void continue_map(exchange *x);

#endif
