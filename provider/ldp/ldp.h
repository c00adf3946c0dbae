/* Linked Data Platform 1.0: one basic container, of all items. docs/ldp.md describes it. */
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
    LDP_ABOUT     /* the description of one */
} ldp_kind;

/* Its item is the exchange's `place`, which is zeroed if there has never been one. */
typedef struct {
    exchange *x;
    ldp_kind kind;
    const char *slug;
    const char *iri; /* of the item's own resource, also for LDP_ABOUT */
} ldp_resource;

/* ldp.c */

/*
 * Looks the slug up again, and sets the kind, unless that is LDP_ABOUT. Tells whether it is live.
 */
bool sheaf_ldp_find(ldp_resource *r);

/* Begins a response in the syntax that is asked for. NULL if it has answered instead. */
const sheaf_rdf_form *sheaf_ldp_begin(exchange *x, int64_t seq, const char *variant);

void sheaf_ldp_link(exchange *x, const char *target, const char *relation);

/* container.c */
void sheaf_ldp_show_container(exchange *x);

/* write.c */
exchange_edit sheaf_ldp_put, sheaf_ldp_post, sheaf_ldp_delete;

/* Reads the request's body as RDF about the resource. */
SHEAF_CHECKED sheaf_status sheaf_ldp_read_body(const ldp_resource *r, sheaf_graph *graph,
                                               sheaf_error *error);

/* An update of the resource's item, which may be a new one. */
SHEAF_CHECKED sheaf_status sheaf_ldp_begin_update(const ldp_resource *r, sheaf_update *update,
                                                  sheaf_error *error);

/* source.c */
void sheaf_ldp_state_source(const ldp_resource *r, sheaf_statement_sink sink);
SHEAF_CHECKED sheaf_status sheaf_ldp_write_source(const ldp_resource *r, sheaf_error *error);

/* original.c */
void sheaf_ldp_show_original(const ldp_resource *r);
void sheaf_ldp_state_about(const ldp_resource *r, sheaf_statement_sink sink);
SHEAF_CHECKED sheaf_status sheaf_ldp_write_original(const ldp_resource *r, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_ldp_write_about(const ldp_resource *r, sheaf_error *error);

#endif
