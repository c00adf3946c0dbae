/* Sitemaps and their indexes, by sitemaps.org: XML or lines of text, plain or in gzip. */
#ifndef SHEAF_CRAWLER_SITEMAP_H
#define SHEAF_CRAWLER_SITEMAP_H

#include "base/input.h"

/* `is_sitemap` tells an index's entry from a page. The address is as it was written. */
typedef void sheaf_sitemap_taker(void *context, sheaf_str address, bool is_sitemap);

/* SHEAF_NOT_FOUND, with no message, when the input is no sitemap. */
SHEAF_CHECKED sheaf_status sheaf_sitemap_read(sheaf_input *input, sheaf_sitemap_taker *take,
                                              void *context, sheaf_error *error);

#endif
