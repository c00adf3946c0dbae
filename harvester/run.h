/* The state of a running harvest. This header is private to harvester/. */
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
    const char *request; /* tells this kind of walk from others in the selection's checkpoints */
    bool is_bounded;     /* the user gave dates, so the walk says nothing about other records */

    sheaf_checkpoint checkpoint; /* as last committed; its resumption token is held in `token` */
    sheaf_buf token;
    bool was_resumed;
    /* The id of the checkpoint under which arriving items are noted as seen, or 0 to note none. */
    int64_t seen_by;
    sheaf_table set_aside;   /* in a full harvest, the identifiers that this run has set aside */
    sheaf_oai_page identity; /* empty until Identify has been asked */
    bool has_asked_identity;
    bool is_static;          /* the source is a static repository */
    bool got_oai_error;      /* in the latest response */
    bool has_failed_at_once; /* the harvest failed before any page was stored */
    const char *refusal;     /* why the repository has no such selection, or NULL */
} run;

/* Tell whether the caller has cancelled the harvest. */
static inline bool sheaf_harvest_is_cancelled(const run *r)
{
    return r->harvest->is_cancelled && *r->harvest->is_cancelled;
}

/*
 * Begin a write transaction, and open the source. Fails with SHEAF_CLASH if another process has
 * taken over the harvest. Call sheaf_harvest_end_write() afterwards, even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_begin_write(run *r, sheaf_error *error);

/*
 * Commit the transaction if `status` is SHEAF_OK, or else roll it back. Its records are added to
 * the harvest's tally only if it commits.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_end_write(run *r, sheaf_status status, sheaf_error *error);

/*
 * Return a copy of the client that retries at most once. Use it for requests that the harvest can
 * do without, which are not worth a long wait.
 */
sheaf_client sheaf_harvest_impatient_client(const run *r);

/*
 * Send Identify and fill in `r->identity`, unless that has been tried before. If the repository
 * fails to answer, there is only a warning.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_identify(run *r, sheaf_error *error);

/*
 * Fetch and store all the selection's pages, starting from the checkpoint if there is one. Defined
 * in walk.c.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_walk(run *r, sheaf_error *error);

/*
 * After a complete walk, delete the items and set-aside records that the repository did not send.
 * Defined in vanish.c.
 */
SHEAF_CHECKED sheaf_status sheaf_harvest_delete_vanished(run *r, sheaf_error *error);

#endif
