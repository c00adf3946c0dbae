/* LDP Paging 1.0: how large a page of the container may be, and what it says of the whole. */
#ifndef SHEAF_PROVIDER_LDP_PAGING_H
#define SHEAF_PROVIDER_LDP_PAGING_H

#include "provider/exchange.h"

/* Each is 0 where no size is asked for. */
typedef struct {
    int64_t members, kbytes;
} ldp_page_size;

/* Read the sizes in the Prefer header and in a page's URL. The smallest of each kind counts. */
ldp_page_size sheaf_ldp_page_size_asked(const exchange *x);

/* Write the sizes as more arguments for a page's URL, in the exchange's arena; "" for none. */
const char *sheaf_ldp_page_arguments(exchange *x, ldp_page_size size);

/* Tell whether a body that has not been ended yet is within this size, and the hub's own limit. */
bool sheaf_ldp_page_holds(ldp_page_size size, int64_t members, size_t bytes);

/* Link a page to the container, with the container's ETag, by which a client can notice edits. */
void sheaf_ldp_link_canonical(exchange *x, const char *container, const sheaf_rdf_form *form);

#endif
