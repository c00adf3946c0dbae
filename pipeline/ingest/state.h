/* What the files of pipeline/ingest share. Nothing else may include this header. */
#ifndef SHEAF_PIPELINE_INGEST_STATE_H
#define SHEAF_PIPELINE_INGEST_STATE_H

#include "pipeline/ingest/ingest.h"

struct sheaf_ingest_state {
    sheaf_arena arena; /* for the current record */

    /* The maps since the last warning that lack metadata which ORE requires. */
    struct {
        int64_t count;
        bool has_latest; /* the current map has been counted */
        sheaf_buf first; /* what the first of them lacks */
    } flawed_maps;

    /* The repairs that the current response's records have needed. */
    struct {
        unsigned kinds;
        sheaf_buf first_identifier;
    } repairs;
};

/* A record to store, with the response that it came in. */
typedef struct {
    const sheaf_oai_record *record;
    const sheaf_oai_page *page;
    sheaf_packed packed; /* its metadata, if that was compressed ahead; else zeroed */
} ingest_arrival;

/* Make the private state if there is none yet, and empty its arena for the next record. */
void sheaf_ingest_reset_arena(sheaf_ingest *ingest);

/* Store a record or a tombstone. */
SHEAF_CHECKED sheaf_status sheaf_ingest_store(sheaf_ingest *ingest, const ingest_arrival *arrival,
                                              sheaf_error *error);

/* Call the `note_seen` callback, if there is one, for an item that the source still has. */
void sheaf_ingest_note_seen(const sheaf_ingest *ingest, int64_t item);

/*
 * Fill in an update's sets from the header of a record in `format`. If the header tells nothing
 * about sets, the item keeps those it has. The ids live until the arena is reset.
 */
void sheaf_ingest_choose_sets(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                              sheaf_update *update);

#endif
