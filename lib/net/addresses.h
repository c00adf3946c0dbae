/* Telling public IP addresses from internal ones, which untrusted links must not reach (SSRF). */
#ifndef SHEAF_NET_ADDRESSES_H
#define SHEAF_NET_ADDRESSES_H

#include <stdbool.h>
#include <sys/socket.h>

/*
 * Check that an address is public: not loopback, private, link-local or the like, even when wrapped
 * in an IPv6 address.
 */
bool sheaf_address_is_public(const struct sockaddr *address);

/* Whether a host has any public addresses, and any internal ones. */
typedef struct {
    bool has_public, has_internal;
} sheaf_reach;

/* Resolve a URL's host and classify its addresses. Both flags are false if it does not resolve. */
sheaf_reach sheaf_reach_of(const char *url);

#endif
