/* The scheme, host and port of a web address (RFC 6454), as libcurl would read them. */
#ifndef SHEAF_NET_ORIGIN_H
#define SHEAF_NET_ORIGIN_H

#include "base/arena.h"

/* Zeroed for anything but an http or https URL. */
typedef struct {
    const char *text; /* such as "https://example.org:443" */
    const char *host; /* in lower case; an IPv6 address has no brackets */
    const char *port;
    bool is_https;
} sheaf_origin;

/* `url` may be NULL. The strings lie in the arena. */
sheaf_origin sheaf_origin_of(sheaf_arena *arena, const char *url);

/*
 * Tell whether what was meant for `given` may go to `target`: the same origin, or its move from
 * http to https, either on the same port or from 80 to 443.
 */
bool sheaf_origin_covers(sheaf_origin given, sheaf_origin target);

#endif
