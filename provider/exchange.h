/* One request being answered. The router fills this in and hands it to a route. */
#ifndef SHEAF_PROVIDER_EXCHANGE_H
#define SHEAF_PROVIDER_EXCHANGE_H

#include "hub/map.h"
#include "ops/op.h"
#include "provider/atom.h"
#include "provider/form.h"
#include "provider/oai/entries.h"
#include "provider/provider.h"
#include "provider/sparql.h"
#include "store/access_tokens.h"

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
    bool has_strong_tag;      /* so the response is not compressed */
    sheaf_access_token token; /* once it has been admitted */
    int retry_after;          /* in seconds, for a failure that will pass; else 0 */
    sheaf_op op;              /* for writes; its connection lasts as long as the store is open */
    sheaf_result result;      /* of the operation at hand */
    map_stream stream;
    query_stream query;
    entries_helper helper; /* lasts as long as the store is open */
} exchange;

/* exchange.c */

/* A header of the request, or "". */
const char *sheaf_exchange_request_header(const exchange *x, const char *name);

/* An argument that is a whole number from 1, or else `fallback`. */
int64_t sheaf_exchange_number(const exchange *x, const char *key, int64_t fallback);

bool sheaf_exchange_method_is(const exchange *x, const char *methods); /* between spaces */
bool sheaf_exchange_body_is(const exchange *x, const char *media_type);
bool sheaf_exchange_is_from_browser(const exchange *x);

/* The address of a path under base-url. */
const char *sheaf_exchange_url(exchange *x, const char *path);

/* Finds the item with this slug, though it may have been deleted. */
bool sheaf_exchange_find_item(exchange *x, const char *slug, sheaf_place *place);

/* The strings must live as long as the response. */
void sheaf_exchange_add_header(exchange *x, const char *name, const char *value);

/* The same, in place of any that has the name. */
void sheaf_exchange_set_header(exchange *x, const char *name, const char *value);

/* Adds a request header's name to Vary. */
void sheaf_exchange_vary(exchange *x, const char *name);

/* Starts the response afresh. */
void sheaf_exchange_begin(exchange *x, int code, const char *media_type);

/* A whole response of one line. It returns SHEAF_ANSWERED, so that an edit can end with it. */
sheaf_status sheaf_exchange_refuse(exchange *x, int code, const char *message);

/* Takes that line out of the response, to be said in another form; NULL if it is no refusal. */
const char *sheaf_exchange_take_refusal(exchange *x);

/* Refuses with 405, unless the method is among these, as Allow lists them. */
bool sheaf_exchange_allows(exchange *x, const char *methods);

/*
 * Answers with a failure, unless that is SHEAF_ANSWERED. What the client should not see goes to the
 * log.
 */
void sheaf_exchange_fail(exchange *x, sheaf_status status, sheaf_error *error);

/* An IRI as a header can hold it. */
const char *sheaf_exchange_uri(exchange *x, const char *iri);

/* 303 See Other. */
void sheaf_exchange_redirect(exchange *x, const char *url);

/* router.c: finds the route, and has it answer. */
void sheaf_exchange_dispatch(exchange *x);

/* conditional.c */

/*
 * Adds validators to a response that has been begun, and turns it into a 304 if the client has it
 * already. `version` is any bytes that change whenever the response does.
 */
bool sheaf_exchange_if_unchanged(exchange *x, sheaf_str version, int64_t modified);

/* What an edit of an item is made against, from the `seq` of its latest change. */
const char *sheaf_exchange_version_at(exchange *x, int64_t seq);

/* Adds a strong tag: that version, and what tells this representation from the others. */
void sheaf_exchange_tag_version(exchange *x, int64_t seq, const char *variant);

/* The same, and it turns the response into a 304 if the client has it already. */
bool sheaf_exchange_if_same_version(exchange *x, int64_t seq, const char *variant);

/*
 * Refuses a write whose If-Match or If-None-Match does not hold, or that needs If-Match and lacks
 * it. `seq` is 0 for what does not exist.
 */
SHEAF_CHECKED sheaf_status sheaf_exchange_check_preconditions(exchange *x, int64_t seq,
                                                              bool needs_match);

/* access.c */

/* Sets `token`, or refuses the request. */
bool sheaf_exchange_authorise(exchange *x, bool needs_admin);

/* Tell whether the request has an admin's token, and so may see what the public may not. */
bool sheaf_exchange_is_keeper(exchange *x);

/* Keep caches from giving the keeper's response to anyone else. */
void sheaf_exchange_vary_by_token(exchange *x);

/*
 * An edit checks what HTTP asks of it, runs operations on `x->op`, and makes the response. `error`
 * is that of `x->op`. Nothing changes unless it returns SHEAF_OK.
 */
typedef sheaf_status exchange_edit(exchange *x, void *context, sheaf_error *error);

/* Runs the edit in a transaction of its own, and answers with its failure if it has one. */
void sheaf_exchange_write(exchange *x, exchange_edit *edit, void *context);

/* sparql.c */

/* SHEAF_LIMIT unless those parts are built. Close the index in any case. */
SHEAF_CHECKED sheaf_status sheaf_exchange_open_index(exchange *x, unsigned parts,
                                                     sheaf_index **index, sheaf_error *error);

/* Parses one, with any dataset that the arguments name. */
SHEAF_CHECKED sheaf_status sheaf_exchange_read_query(exchange *x, sheaf_str text,
                                                     sheaf_error *error);

/* Runs the query that has been parsed, within the hub's limits. */
SHEAF_CHECKED sheaf_status sheaf_exchange_start_query(exchange *x, sheaf_error *error);

/* Each route gets what follows its own part of the path. */
typedef void exchange_route(exchange *x, const char *rest);

exchange_route sheaf_serve_oai, sheaf_serve_sparql, sheaf_serve_robots, sheaf_serve_sitemap,
    sheaf_serve_api, sheaf_serve_ldp;

/* maps.c: these need `place`. */

/* Adds the Link header that leads to the place's aggregation and maps. */
void sheaf_exchange_link_to_maps(exchange *x);

void sheaf_serve_proxy(exchange *x, int64_t number);

/* A syntax that maps are served in. */
typedef struct {
    const char *ending, *label, *media_type;
    const sheaf_rdf_form *form; /* NULL for Atom */
} map_syntax;

/* Ends in a NULL ending. */
extern const map_syntax sheaf_map_syntaxes[];

/* That of a last segment such as "/map.ttl"; NULL for any other, or for NULL. */
const map_syntax *sheaf_map_syntax_at(const char *segment);

void sheaf_serve_map(exchange *x, const map_syntax *syntax);

#endif
