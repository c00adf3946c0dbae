/* Content negotiation: RFC 9110, 12.5.1. */
#ifndef SHEAF_PROVIDER_ACCEPT_H
#define SHEAF_PROVIDER_ACCEPT_H

#include <stdbool.h>

/* How much an Accept header wants a media type, from 0 to 1000, by its most specific match. */
int sheaf_accept_quality(const char *accept, const char *media_type);

/* Whether an Accept-Encoding header (12.5.3) wants gzip, and no less than it wants no coding. */
bool sheaf_accepts_gzip(const char *accept_encoding);

#endif
