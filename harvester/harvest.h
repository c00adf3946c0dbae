/*
 * The OAI-PMH harvester: brings one selection of one repository up to date. docs/harvesting.md has
 * the rules.
 */
#ifndef SHEAF_HARVESTER_HARVEST_H
#define SHEAF_HARVESTER_HARVEST_H

#include "harvester/client.h"
#include "pipeline/tally.h"
#include "rdf/reader.h"

typedef struct sheaf_harvest sheaf_harvest;

/* Set the first group of fields, and zero the rest. */
struct sheaf_harvest {
    const char *url;
    const char *format;
    const char *set, *from, *until; /* each may be NULL */
    const char *source_name;        /* NULL to go by the URL */
    bool mirror, full, force;
    int retries;
    const sheaf_hosts
        *hosts;              /* where complete maps may be fetched, besides the repository's host */
    sheaf_contexts contexts; /* for complete maps that records link to */
    const sheaf_reporter *reporter;
    /*
     * May be NULL. Once any thread sets it, the harvest returns SHEAF_CANCELLED within about a
     * second. The pages that were committed stay, and no failure is noted in the store.
     */
    const atomic_bool *is_cancelled;
    const sheaf_harvest_agent *agent; /* may be NULL; else no `http` is needed */
    /*
     * Unless NULL, called at the start and after each page, with the list's records so far and its
     * size, or 0.
     */
    void (*progress)(sheaf_harvest *harvest, int64_t received, int64_t announced);

    sheaf_tally tally; /* of the pages that were committed */
    sheaf_buf source;  /* its name, once that is known */
};

/*
 * After a failure the pages before it stay, and the same harvest resumes. The caller frees
 * `source`.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_run(sheaf_harvest *harvest, sheaf_store *store,
                                             sheaf_http *http, sheaf_error *error);

#endif
