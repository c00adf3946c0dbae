/* The scheme, host and port of a web address (RFC 6454), as libcurl would read them. */
#ifndef SHEAF_NET_ORIGIN_H
#define SHEAF_NET_ORIGIN_H

#include "base/arena.h"

/* An origin. It is zeroed for anything but an http or https URL. */
typedef struct {
    const char *text; /* such as "https://example.org:443" */
    const char *host; /* in lower case; an IPv6 address has no brackets */
    const char *port;
    bool is_https;
} sheaf_origin;

/* Return the origin of `url`, which may be NULL. The strings are allocated in `arena`. */
sheaf_origin sheaf_origin_of(sheaf_arena *arena, const char *url);

/*
 * Check whether credentials meant for `given` may be sent to `target`. It must be the same origin,
 * or an upgrade from http to https on the same port or from port 80 to 443.
 */
bool sheaf_origin_covers(sheaf_origin given, sheaf_origin target);

#endif
