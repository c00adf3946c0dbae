/* The list of hosts that a harvest or crawl may contact. */
#ifndef SHEAF_NET_HOSTS_H
#define SHEAF_NET_HOSTS_H

#include "base/arena.h"
#include "base/wire.h"

/* Zero this before use. An empty list allows no host. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(const char *) allowed;
} sheaf_hosts;

/* Allow "name" on any port, or "name:port". A URL is also accepted. */
void sheaf_hosts_allow(sheaf_hosts *hosts, const char *host);

/* Allow the host and port of a URL. Ports 80 and 443 count as the same port. */
void sheaf_hosts_allow_url(sheaf_hosts *hosts, const char *url);

/* Allow every host that `others` allows. */
void sheaf_hosts_allow_all(sheaf_hosts *hosts, const sheaf_hosts *others);

/*
 * Append a URL's "name:port" to `place`, with port 443 written as 80, and return the length of the
 * name. Returns 0 unless the URL is http or https.
 */
size_t sheaf_host_of(const char *url, sheaf_buf *place);

/* Check that a URL, as libcurl parses it, is http or https and is on an allowed host. */
bool sheaf_hosts_admit(const sheaf_hosts *hosts, const char *url);

/* Write or read the list (see base/wire.h). Hosts that are read point into the wire's bytes. */
void sheaf_hosts_wire(sheaf_wire *wire, sheaf_hosts *hosts);

void sheaf_hosts_free(sheaf_hosts *hosts);

#endif
