/* The hosts that a harvest or crawl may turn to. */
#ifndef SHEAF_NET_HOSTS_H
#define SHEAF_NET_HOSTS_H

#include "base/arena.h"
#include "base/wire.h"

/* Starts zeroed, and then allows none. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(const char *) allowed;
} sheaf_hosts;

/* Allows "name", on any port, or "name:port". */
void sheaf_hosts_allow(sheaf_hosts *hosts, const char *host);

/* Allows the host and port of a URL. The usual ports of http and https count as one. */
void sheaf_hosts_allow_url(sheaf_hosts *hosts, const char *url);

void sheaf_hosts_allow_all(sheaf_hosts *hosts, const sheaf_hosts *others);

/* Appends "name:port" and returns the size of the name; 0 unless the URL is http or https. */
size_t sheaf_host_of(const char *url, sheaf_buf *place);

/* Whether the URL is http or https, on an allowed host, as libcurl would read it. */
bool sheaf_hosts_admit(const sheaf_hosts *hosts, const char *url);

void sheaf_hosts_wire(sheaf_wire *wire, sheaf_hosts *hosts);
void sheaf_hosts_free(sheaf_hosts *hosts);

#endif
