/* One harvest at work. Private to harvester/. */
#ifndef SHEAF_HARVESTER_RUN_H
#define SHEAF_HARVESTER_RUN_H

#include "harvester/client.h"
#include "harvester/harvest.h"
#include "harvester/long_maps.h"
#include "pipeline/ingest/ingest.h"
#include "pipeline/sources/sources.h"
#include "store/gathering/harvests.h"

typedef struct {
    sheaf_harvest *harvest;
    sheaf_store *store;
    sheaf_client client;
    sheaf_hosts hosts;
    sheaf_arena arena;
    sheaf_source_request source;
    sheaf_ingest ingest;
    sheaf_long_maps long_maps;
    sheaf_selection selection;
    const char *request; /* names this kind of walk among the list's checkpoints */
    bool is_bounded;     /* by the user's dates, so it says nothing of the other records */

    sheaf_checkpoint checkpoint; /* as last committed; its token lies in `token` */
    sheaf_buf token;
    bool was_resumed;
    int64_t
        seen_by; /* unless 0, the checkpoint under which each item that comes is noted as seen */
    sheaf_table set_aside;   /* in a full harvest, the identifiers that this run has set aside */
    sheaf_oai_page identity; /* empty until Identify has been asked */
    bool has_asked_identity;
    bool is_static;
    bool got_oai_error;      /* in the latest response */
    bool has_failed_at_once; /* before any page was stored */
    const char *refusal;     /* why the repository has no such list; else NULL */
} run;

/* Tell whether the caller has cancelled the harvest. */
static inline bool sheaf_harvest_is_cancelled(const run *r)
{
    return r->harvest->is_cancelled && *r->harvest->is_cancelled;
}

/*
 * Starts a write transaction, with the source open. End it with sheaf_harvest_end_write() in any
 * case.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_begin_write(run *r, sheaf_error *error);

/* Ends it, and counts its records only if it was committed. */
SHEAF_CHECKED sheaf_status sheaf_harvest_end_write(run *r, sheaf_status status, sheaf_error *error);

/* For requests that the harvest can do without: it is not worth waiting long for them. */
sheaf_client sheaf_harvest_impatient_client(const run *r);

/* Asks Identify, once. A failure of the repository's is only a warning. */
SHEAF_CHECKED sheaf_status sheaf_harvest_identify(run *r, sheaf_error *error);

/* walk.c: takes the list's pages, from the checkpoint if there is one, to the end. */
SHEAF_CHECKED sheaf_status sheaf_harvest_walk(run *r, sheaf_error *error);

/* vanish.c: after a complete walk, deletes the items and set-aside records that it did not meet. */
SHEAF_CHECKED sheaf_status sheaf_harvest_delete_vanished(run *r, sheaf_error *error);

#endif
