/* Content negotiation: RFC 9110, 12.5.1. */
#ifndef SHEAF_PROVIDER_ACCEPT_H
#define SHEAF_PROVIDER_ACCEPT_H

#include <stdbool.h>

/*
 * Return the quality that an Accept header gives a media type, from 0 to 1000. The most specific
 * matching range decides; with no match, the quality is 0.
 */
int sheaf_accept_quality(const char *accept, const char *media_type);

/*
 * Tell whether an Accept-Encoding header (RFC 9110, 12.5.3) accepts gzip, with a quality at least
 * as high as that of "identity".
 */
bool sheaf_accepts_gzip(const char *accept_encoding);

#endif
