/* One request by RFC 3875, which CGI and FastCGI carry over different streams. */
#ifndef SHEAF_PROVIDER_FRONTS_GATEWAY_H
#define SHEAF_PROVIDER_FRONTS_GATEWAY_H

#include "provider/fronts/pool.h"

typedef struct {
    void *context;
    const char *(*variable)(void *context, const char *name); /* NULL when it is unset */
    size_t (*read)(void *context, char *room, size_t size);   /* 0 at the body's end */
    bool (*write)(void *context, sheaf_str bytes);
    void (*log)(void *context, const char *line);
    const char *const *hints; /* for the log; see sheaf_reporter */
} sheaf_gateway;

/* False when the response did not go out whole. */
bool sheaf_gateway_serve(const sheaf_gateway *gateway, sheaf_provider_pool *providers);

#endif
