/*
 * An exchange is one HTTP request and its response. The router fills it in and passes it to a
 * route. Strings that these functions return are valid until the response is released.
 */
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

/* The state of a map that is being sent in pieces. */
typedef struct {
    sheaf_map map;
    sheaf_map_progress progress;
    sheaf_rdf_writer writer;
    atom_entry atom;  /* zeroed unless the syntax is Atom */
    bool is_complete; /* the map is not abridged */
} map_stream;

typedef struct exchange {
    const sheaf_request *request;
    sheaf_response response;
    sheaf_hub hub;
    sheaf_arena arena;
    int64_t now; /* the date of the store's snapshot */
    sheaf_form form;
    sheaf_place place;
    /* Write the next piece of a response that has more. It is called with no transaction open. */
    sheaf_status (*more)(struct exchange *x, sheaf_error *error);
    bool has_strong_tag;      /* the response has a strong ETag, so it must not be compressed */
    sheaf_access_token token; /* the request's access token, once it has been verified */
    int retry_after;          /* seconds for Retry-After if a failure is temporary, else 0 */
    sheaf_op op;              /* for writes; its connection lasts as long as the store is open */
    sheaf_result result;      /* the result of the current operation */
    map_stream stream;
    query_stream query;
    entries_helper helper; /* lasts as long as the store is open */
} exchange;

/* exchange.c */

/* Return the value of a request header, or "" if it is absent. */
const char *sheaf_exchange_request_header(const exchange *x, const char *name);

/* Return the argument `key` if it is a positive integer, or else `fallback`. */
int64_t sheaf_exchange_number(const exchange *x, const char *key, int64_t fallback);

/* Tell whether the request's method is one of `methods`, which are separated by spaces. */
bool sheaf_exchange_method_is(const exchange *x, const char *methods);

/* Tell whether the request's Content-Type is `media_type`, ignoring case and parameters. */
bool sheaf_exchange_body_is(const exchange *x, const char *media_type);

/* Tell whether the request's Accept header looks like a web browser's. */
bool sheaf_exchange_is_from_browser(const exchange *x);

/* Return the full URL of a path under base-url. */
const char *sheaf_exchange_url(exchange *x, const char *path);

/* Find the item with this slug, even if it has been deleted. Returns false if there is none. */
bool sheaf_exchange_find_item(exchange *x, const char *slug, sheaf_place *place);

/* Add a response header. The strings are not copied, so they must live as long as the response. */
void sheaf_exchange_add_header(exchange *x, const char *name, const char *value);

/* Replace a response header's value, or add the header. The strings are not copied. */
void sheaf_exchange_set_header(exchange *x, const char *name, const char *value);

/* Add a request header's name to the response's Vary header. */
void sheaf_exchange_vary(exchange *x, const char *name);

/* Begin a response, discarding any headers and body so far. */
void sheaf_exchange_begin(exchange *x, int code, const char *media_type);

/*
 * Answer with `code` and one line of plain text. Always returns SHEAF_ANSWERED, so that an edit can
 * return the result.
 */
sheaf_status sheaf_exchange_refuse(exchange *x, int code, const char *message);

/*
 * Remove the message of sheaf_exchange_refuse() from the body and return it, so that the caller can
 * send it in another format. Returns NULL if the response is not such a refusal.
 */
const char *sheaf_exchange_take_refusal(exchange *x);

/*
 * Return true if the request's method is one of `methods`, written as in an Allow header. Otherwise
 * answer 405 and return false.
 */
bool sheaf_exchange_allows(exchange *x, const char *methods);

/*
 * Answer with the HTTP error for `status`, unless it is SHEAF_ANSWERED. A message that the client
 * should not see goes to the log instead.
 */
void sheaf_exchange_fail(exchange *x, sheaf_status status, sheaf_error *error);

/* Percent-encode an IRI so that it can go in a header. */
const char *sheaf_exchange_uri(exchange *x, const char *iri);

/* Answer with 303 See Other. */
void sheaf_exchange_redirect(exchange *x, const char *url);

/* Find the request's route, and call it. Defined in router.c. */
void sheaf_exchange_dispatch(exchange *x);

/* conditional.c */

/*
 * Add a weak ETag and Last-Modified to a response that has been begun. If the client's copy is
 * current, turn the response into a 304 and return true. `version` is any bytes that change
 * whenever the response does.
 */
bool sheaf_exchange_if_unchanged(exchange *x, sheaf_str version, int64_t modified);

/*
 * Return an item's version, which a client sends back in If-Match to edit the item. `seq` is the
 * sequence number of the item's latest change.
 */
const char *sheaf_exchange_version_at(exchange *x, int64_t seq);

/*
 * Add a strong ETag made of the version at `seq` and of `variant`, which tells this representation
 * from the resource's others.
 */
void sheaf_exchange_tag_version(exchange *x, int64_t seq, const char *variant);

/*
 * Add a strong ETag as sheaf_exchange_tag_version() does. If the client's copy is current, turn the
 * response into a 304 and return true.
 */
bool sheaf_exchange_if_same_version(exchange *x, int64_t seq, const char *variant);

/*
 * Refuse a write if its If-Match or If-None-Match fails, or if `needs_match` is set and it has no
 * If-Match. `seq` is the resource's latest change, or 0 if it does not exist. Returns
 * SHEAF_ANSWERED after a refusal.
 */
SHEAF_CHECKED sheaf_status sheaf_exchange_check_preconditions(exchange *x, int64_t seq,
                                                              bool needs_match);

/* access.c */

/*
 * Check that the request may write, and set `x->token`. If it may not, answer 401 or 403 and return
 * false.
 */
bool sheaf_exchange_authorise(exchange *x, bool needs_admin);

/* Tell whether the request has an admin's access token, and so may see what the public may not. */
bool sheaf_exchange_is_keeper(exchange *x);

/* Keep caches from giving the keeper's response to anyone else. */
void sheaf_exchange_vary_by_token(exchange *x);

/*
 * A callback that makes one edit. It checks the request's preconditions, runs operations on
 * `x->op`, and builds the response. `error` points to `x->op.error`. Nothing is committed unless it
 * returns SHEAF_OK.
 */
typedef sheaf_status exchange_edit(exchange *x, void *context, sheaf_error *error);

/* Run an edit in a write transaction of its own. If it fails, answer with the failure. */
void sheaf_exchange_write(exchange *x, exchange_edit *edit, void *context);

/* sparql.c */

/*
 * Open the index for reading. Returns SHEAF_LIMIT if the `parts` are not built, or are too far
 * behind the store for a query. The caller closes `*index`, even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_exchange_open_index(exchange *x, unsigned parts,
                                                     sheaf_index **index, sheaf_error *error);

/* Parse a SPARQL query into `x->query`, with any dataset that the request's arguments name. */
SHEAF_CHECKED sheaf_status sheaf_exchange_read_query(exchange *x, sheaf_str text,
                                                     sheaf_error *error);

/* Start the query in `x->query`, under the hub's limits on time and memory. */
SHEAF_CHECKED sheaf_status sheaf_exchange_start_query(exchange *x, sheaf_error *error);

/* A route's handler. `rest` is the part of the path after the route's own prefix. */
typedef void exchange_route(exchange *x, const char *rest);

exchange_route sheaf_serve_oai, sheaf_serve_sparql, sheaf_serve_robots, sheaf_serve_sitemap,
    sheaf_serve_api, sheaf_serve_ldp;

/* maps.c. The functions that take an exchange need `x->place` to be set. */

/* Add a Link header that points to the place's aggregation and maps. */
void sheaf_exchange_link_to_maps(exchange *x);

/* Redirect to the member that the place's proxy `number` stands for, or answer 404 or 410. */
void sheaf_serve_proxy(exchange *x, int64_t number);

/* A syntax that maps are served in. */
typedef struct {
    const char *ending, *label, *media_type;
    const sheaf_rdf_form *form; /* NULL for Atom */
} map_syntax;

/* All the syntaxes. The last entry has a NULL `ending`. */
extern const map_syntax sheaf_map_syntaxes[];

/*
 * Return the syntax that a last path segment such as "/map.ttl" names. Returns NULL for any other
 * segment, or if `segment` is NULL.
 */
const map_syntax *sheaf_map_syntax_at(const char *segment);

/* Answer with the place's Resource Map in this syntax. */
void sheaf_serve_map(exchange *x, const map_syntax *syntax);

#endif
