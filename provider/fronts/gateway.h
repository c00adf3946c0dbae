/*
 * Serving one request by the CGI conventions (RFC 3875). CGI and FastCGI share this code, and
 * differ only in the streams that they supply.
 */
#ifndef SHEAF_PROVIDER_FRONTS_GATEWAY_H
#define SHEAF_PROVIDER_FRONTS_GATEWAY_H

#include "provider/fronts/pool.h"

/* Callbacks for one request's variables and streams. */
typedef struct {
    void *context;
    const char *(*variable)(void *context, const char *name); /* returns NULL if it is unset */
    size_t (*read)(void *context, char *room, size_t size);   /* returns 0 after the body */
    bool (*write)(void *context, sheaf_str bytes);
    void (*log)(void *context, const char *line);
    const char *const *hints; /* for the log; see sheaf_reporter */
} sheaf_gateway;

/* Read one request, and send its response. Returns false if the response was incomplete. */
bool sheaf_gateway_serve(const sheaf_gateway *gateway, sheaf_provider_pool *providers);

#endif
