/* The FastCGI front. Every connection gets a worker thread, and a spare worker is kept ready. */
#ifndef SHEAF_PROVIDER_FRONTS_FASTCGI_H
#define SHEAF_PROVIDER_FRONTS_FASTCGI_H

#include "base/status.h"

/*
 * Serve a listening socket until SIGTERM, SIGINT or SIGUSR1 arrives, then finish the requests in
 * progress and return. `hints` is the text of the hints in log messages; see sheaf_reporter.
 */
SHEAF_CHECKED sheaf_status sheaf_fastcgi_serve(int listener, const char *const *hints,
                                               sheaf_error *error);

#endif
