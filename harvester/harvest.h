/*
 * The OAI-PMH harvester, which brings one selection of one repository up to date. The rules are in
 * docs/harvesting.md.
 */
#ifndef SHEAF_HARVESTER_HARVEST_H
#define SHEAF_HARVESTER_HARVEST_H

#include "harvester/client.h"
#include "pipeline/tally.h"
#include "rdf/reader.h"

typedef struct sheaf_harvest sheaf_harvest;

/* A harvest's options and results. Set the fields before `tally`, and zero the rest. */
struct sheaf_harvest {
    const char *url;
    const char *format;
    const char *set, *from, *until; /* each may be NULL */
    const char *source_name;        /* NULL to find or name the source by its URL */
    bool mirror, full, force;
    int retries;
    /* The hosts from which complete maps may be fetched, besides the repository's own. */
    const sheaf_hosts *hosts;
    sheaf_contexts contexts; /* JSON-LD contexts for the complete maps that records link to */
    const sheaf_reporter *reporter;
    /*
     * May be NULL. Once any thread sets it, the harvest returns SHEAF_CANCELLED within about a
     * second. The pages that were committed stay, and no failure is noted in the store.
     */
    const atomic_bool *is_cancelled;
    const sheaf_harvest_agent *agent; /* may be NULL; with an agent, `http` is not needed */
    /*
     * May be NULL. It is called at the start and after each page. `received` counts the walk's
     * records so far, and `announced` is the total that the repository has stated, or 0.
     */
    void (*progress)(sheaf_harvest *harvest, int64_t received, int64_t announced);

    sheaf_tally tally; /* counts the records of the committed pages */
    sheaf_buf source;  /* the source's name, once it is known */
};

/*
 * Run a harvest, committing one page at a time. After a failure the committed pages stay, and
 * running the same harvest again resumes it. The caller frees `harvest->source`.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_run(sheaf_harvest *harvest, sheaf_store *store,
                                             sheaf_http *http, sheaf_error *error);

#endif
