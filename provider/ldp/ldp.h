/*
 * Linked Data Platform (LDP) 1.0, with one basic container that holds all items. docs/ldp.md
 * describes it.
 */
#ifndef SHEAF_PROVIDER_LDP_LDP_H
#define SHEAF_PROVIDER_LDP_LDP_H

#include "provider/exchange.h"
#include "store/items/put.h"

#define LDP "http://www.w3.org/ns/ldp#"
#define LDP_DESCRIPTION "/description"

typedef enum {
    LDP_CONTAINER,
    LDP_RDF_SOURCE,
    LDP_ORIGINAL, /* a non-RDF source */
    LDP_ABOUT     /* the RDF description of a non-RDF source */
} ldp_kind;

/*
 * The resource that a request names. Its item is in `x->place`, which is zeroed if no such item has
 * ever existed.
 */
typedef struct {
    exchange *x;
    ldp_kind kind;
    const char *slug;
    const char *iri; /* the IRI of the item's own resource, even for LDP_ABOUT */
} ldp_resource;

/* ldp.c */

/*
 * Look up `r->slug`, and set `x->place`, `r->iri` and `r->kind`. A kind of LDP_ABOUT is left as it
 * is. Returns true if the resource exists and has not been deleted.
 */
bool sheaf_ldp_find(ldp_resource *r);

/*
 * Begin a response in the RDF syntax that the client prefers, and return that syntax. `seq` and
 * `variant` go in the ETag. Returns NULL if the response is already complete, as a 304 or 406.
 */
const sheaf_rdf_form *sheaf_ldp_begin(exchange *x, int64_t seq, const char *variant);

/* Add a Link header to the response. */
void sheaf_ldp_link(exchange *x, const char *target, const char *relation);

/* container.c */

/* Answer a GET or HEAD of the container, or of one of its pages. */
void sheaf_ldp_show_container(exchange *x);

/* write.c */

/* The edits for PUT, POST and DELETE. Their context is the request's ldp_resource. */
exchange_edit sheaf_ldp_put, sheaf_ldp_post, sheaf_ldp_delete;

/* Parse the request's body into `graph`, with the resource as its base IRI. */
SHEAF_CHECKED sheaf_status sheaf_ldp_read_body(const ldp_resource *r, sheaf_graph *graph,
                                               sheaf_error *error);

/* Initialise `update` for the resource's item, which may be a new item. */
SHEAF_CHECKED sheaf_status sheaf_ldp_begin_update(const ldp_resource *r, sheaf_update *update,
                                                  sheaf_error *error);

/* source.c */

/* Send an RDF source's statements to `sink`: its description, sets and members. */
void sheaf_ldp_state_source(const ldp_resource *r, sheaf_statement_sink sink);

/* Create or replace an RDF source from the request's body. */
SHEAF_CHECKED sheaf_status sheaf_ldp_write_source(const ldp_resource *r, sheaf_error *error);

/* original.c */

/* Answer a GET or HEAD of a non-RDF source. */
void sheaf_ldp_show_original(const ldp_resource *r);

/* Send the statements that describe a non-RDF source to `sink`. */
void sheaf_ldp_state_about(const ldp_resource *r, sheaf_statement_sink sink);

/* Create or replace a non-RDF source from the request's body. */
SHEAF_CHECKED sheaf_status sheaf_ldp_write_original(const ldp_resource *r, sheaf_error *error);

/* Replace the client's statements about a non-RDF source with those in the request's body. */
SHEAF_CHECKED sheaf_status sheaf_ldp_write_about(const ldp_resource *r, sheaf_error *error);

#endif
