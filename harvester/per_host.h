/* Running work for several hosts in parallel, but only one piece at a time for each host. */
#ifndef SHEAF_HARVESTER_PER_HOST_H
#define SHEAF_HARVESTER_PER_HOST_H

#include <stddef.h>

/* Call `work` once with each URL's index, from several threads, and wait for all the calls. */
void sheaf_run_per_host(const char *const *urls, size_t count,
                        void (*work)(void *context, size_t index), void *context);

#endif
