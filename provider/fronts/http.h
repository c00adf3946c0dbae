/* The built-in HTTP front, for `sheaf serve`. Every connection gets its own thread. */
#ifndef SHEAF_PROVIDER_FRONTS_HTTP_H
#define SHEAF_PROVIDER_FRONTS_HTTP_H

#include "base/status.h"

typedef struct sheaf_server sheaf_server;

/*
 * Start serving in background threads. `listen` is HOST:PORT, where port 0 picks a free port.
 * `store_path` and `log` are borrowed until sheaf_server_stop(). On failure `*server` is NULL.
 */
SHEAF_CHECKED sheaf_status sheaf_server_start(const char *listen, const char *store_path,
                                              const sheaf_reporter *log, sheaf_server **server,
                                              sheaf_error *error);

/* Return "http://HOST:PORT" with the port actually bound. The server owns the string. */
const char *sheaf_server_address(const sheaf_server *server);

/* Stop a server, and free it. Accepts NULL. */
void sheaf_server_stop(sheaf_server *server);

#endif
