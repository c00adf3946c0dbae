/* The built-in HTTP front, for `sheaf serve`: a thread to a connection. */
#ifndef SHEAF_PROVIDER_FRONTS_HTTP_H
#define SHEAF_PROVIDER_FRONTS_HTTP_H

#include "base/status.h"

typedef struct sheaf_server sheaf_server;

/* `listen` is HOST:PORT, where port 0 picks a free one. `store_path` and `log` are borrowed. */
SHEAF_CHECKED sheaf_status sheaf_server_start(const char *listen, const char *store_path,
                                              const sheaf_reporter *log, sheaf_server **server,
                                              sheaf_error *error);

/* "http://HOST:PORT", with the port that it got. */
const char *sheaf_server_address(const sheaf_server *server);

void sheaf_server_stop(sheaf_server *server);

#endif
