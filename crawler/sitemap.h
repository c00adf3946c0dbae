/* A parser for sitemaps and sitemap indexes (sitemaps.org): XML or text, perhaps gzipped. */
#ifndef SHEAF_CRAWLER_SITEMAP_H
#define SHEAF_CRAWLER_SITEMAP_H

#include "base/input.h"

/*
 * A callback that receives one address, exactly as written and valid only during the call.
 * `is_sitemap` is true for an entry of an index, and false for a page.
 */
typedef void sheaf_sitemap_taker(void *context, sheaf_str address, bool is_sitemap);

/*
 * Call `take` with each address in a sitemap or index. Returns SHEAF_NOT_FOUND, with no message, if
 * the input is neither.
 */
SHEAF_CHECKED sheaf_status sheaf_sitemap_read(sheaf_input *input, sheaf_sitemap_taker *take,
                                              void *context, sheaf_error *error);

#endif
