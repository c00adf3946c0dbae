/* The OAI-PMH client: walks one list of one repository into the store, a transaction to a page. */
#ifndef SHEAF_HARVESTER_HARVEST_H
#define SHEAF_HARVESTER_HARVEST_H

#include "net/http.h"
#include "pipeline/tally.h"

/* Set the first group of fields, and zero the rest. */
typedef struct {
    const char *url;
    const char *format;
    const char *set, *from, *until; /* each may be NULL */
    const char *source_name;        /* NULL to go by the URL */
    bool mirror;
    int retries;
    sheaf_http *http;
    const sheaf_hosts *hosts; /* where complete maps may be fetched */
    const sheaf_reporter *reporter;

    sheaf_tally tally; /* of the pages that were committed */
    sheaf_buf source;  /* its name, once a page has been */
} sheaf_harvest;

/* After a failure, the pages before it stay. The caller frees `source`. */
SHEAF_CHECKED sheaf_status sheaf_harvest_run(sheaf_harvest *harvest, sheaf_store *store,
                                             sheaf_error *error);

#endif
