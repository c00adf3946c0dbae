/* The FastCGI front: a worker thread to a connection, and always one more that is free. */
#ifndef SHEAF_PROVIDER_FRONTS_FASTCGI_H
#define SHEAF_PROVIDER_FRONTS_FASTCGI_H

#include "base/status.h"

/* Serves a listening socket until SIGTERM or SIGINT, and then finishes the requests in hand. */
SHEAF_CHECKED sheaf_status sheaf_fastcgi_serve(int listener, const char *const *hints,
                                               sheaf_error *error);

#endif
