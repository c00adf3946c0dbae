/* What the files of pipeline/ingest share. Nothing else may include this header. */
#ifndef SHEAF_PIPELINE_INGEST_STATE_H
#define SHEAF_PIPELINE_INGEST_STATE_H

#include "pipeline/ingest/ingest.h"

struct sheaf_ingest_state {
    sheaf_arena arena; /* for the record at hand */

    /* Maps that lack what ORE requires of their metadata, since that was last reported. */
    struct {
        int64_t count;
        bool has_latest; /* the map at hand has been counted */
        sheaf_buf first; /* what the first one lacks */
    } flawed_maps;

    /* The repairs that the records of the response at hand have needed. */
    struct {
        unsigned kinds;
        sheaf_buf first_identifier;
    } repairs;
};

/* A record, with what is known of it from outside. */
typedef struct {
    const sheaf_oai_record *record;
    const sheaf_oai_page *page;
    sheaf_packed packed; /* its metadata, if that has been compressed ahead; else zeroed */
} ingest_arrival;

/* Make the private state if there is none yet, and empty its arena for the next record. */
void sheaf_ingest_reset_arena(sheaf_ingest *ingest);

/* Store a record or a tombstone. */
SHEAF_CHECKED sheaf_status sheaf_ingest_store(sheaf_ingest *ingest, const ingest_arrival *arrival,
                                              sheaf_error *error);

/* Tell the caller that the source still has an item. */
void sheaf_ingest_note_seen(const sheaf_ingest *ingest, int64_t item);

/*
 * Give an update the sets that a record in this format calls for, if the record says anything of
 * them.
 */
void sheaf_ingest_choose_sets(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                              sheaf_update *update);

#endif
