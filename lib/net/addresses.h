/* Telling the public internet from the networks that a stranger's link must not lead into. */
#ifndef SHEAF_NET_ADDRESSES_H
#define SHEAF_NET_ADDRESSES_H

#include <stdbool.h>
#include <sys/socket.h>

/* False for loopback, private, link-local and the like, also when wrapped in an IPv6 address. */
bool sheaf_address_is_public(const struct sockaddr *address);

typedef struct {
    bool has_public, has_inner;
} sheaf_reach;

/* Of the addresses that a URL's host has now. It has none if its name cannot be resolved. */
sheaf_reach sheaf_reach_of(const char *url);

#endif
