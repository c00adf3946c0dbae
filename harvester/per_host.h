/* Running work for several hosts at once, and for each host one piece after another. */
#ifndef SHEAF_HARVESTER_PER_HOST_H
#define SHEAF_HARVESTER_PER_HOST_H

#include <stddef.h>

/* Calls `work` once for each URL's index, from several threads, and returns when all are done. */
void sheaf_run_per_host(const char *const *urls, size_t count,
                        void (*work)(void *context, size_t index), void *context);

#endif
