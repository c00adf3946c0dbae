/* LDP Paging 1.0: the size limits for a page of the container, and a page's link back to it. */
#ifndef SHEAF_PROVIDER_LDP_PAGING_H
#define SHEAF_PROVIDER_LDP_PAGING_H

#include "provider/exchange.h"

/* The limits that a client asks for. 0 means that it asked for no such limit. */
typedef struct {
    int64_t members, kbytes;
} ldp_page_size;

/* Read the limits from the Prefer header and the page's URL. The smallest of each kind wins. */
ldp_page_size sheaf_ldp_page_size_asked(const exchange *x);

/*
 * Format the limits as "&members=N&kbytes=N", to append to a page's URL. A limit of 0 is left out.
 * The string is in the exchange's arena.
 */
const char *sheaf_ldp_page_arguments(exchange *x, ldp_page_size size);

/*
 * Tell whether a page with this many members and bytes fits both `size` and the hub's own limit.
 * `bytes` does not include the end of the document, for which this leaves room.
 */
bool sheaf_ldp_page_holds(ldp_page_size size, int64_t members, size_t bytes);

/*
 * Add a Link header from a page to its container. It carries the container's ETag, so that a client
 * can notice edits made while it pages.
 */
void sheaf_ldp_link_canonical(exchange *x, const char *container, const sheaf_rdf_form *form);

#endif
