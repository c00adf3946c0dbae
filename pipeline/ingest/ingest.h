/*
 * From OAI-PMH records and remote maps to gathered items. Each function needs a write transaction.
 */
#ifndef SHEAF_PIPELINE_INGEST_INGEST_H
#define SHEAF_PIPELINE_INGEST_INGEST_H

#include "base/date.h"
#include "oai/reader.h"
#include "pipeline/ingest/prepared.h"
#include "pipeline/tally.h"

/* Set the first group of fields as needed, and zero the rest. */
typedef struct sheaf_ingest {
    sheaf_store *store;
    const sheaf_source *source;
    const char *name;      /* of the input, for messages */
    const char *prefix;    /* for records whose response names none */
    bool prefix_overrides; /* and for the others too */
    bool narrows_static;   /* of a static repository, takes only `prefix` within `dates` */
    sheaf_date_span dates;
    const char *set;      /* the source's set that was asked for, or NULL */
    bool is_incremental;  /* `from` was sent */
    unsigned set_habits;  /* see sheaf_selection; records add to them */
    const char *base_url; /* of the repository; NULL to go by the response */
    int64_t checkpoint;   /* unless 0, the walk that has seen each item that comes */
    const char *base;     /* for relative IRIs in maps */
    bool has_set_aside;   /* the source may have some, to be cleared as their records come whole */
    sheaf_table
        *rejected; /* unless NULL, it gets the identifier of each record that is set aside */
    const sheaf_reporter *reporter;
    /*
     * Reads the complete map at `url` into the empty `map`. SHEAF_SKIPPED passes over the record.
     * NULL when there is no network.
     */
    sheaf_status (*fetch_map)(void *context, const char *url, sheaf_ore_map *map,
                              sheaf_error *error);
    /* Each may be NULL. A record of a response that is passed over is not counted. */
    bool (*passes_over)(void *context, struct sheaf_ingest *ingest, const sheaf_oai_record *record);
    void (*note_seen)(void *context, int64_t item);
    void *context;

    sheaf_tally tally;
    int64_t latest_item; /* the id of the one that was last stored */
    bool saw_sets, made_sets, revived_items;

    /* Maps that lack what ORE requires of their metadata, since that was last reported. */
    int64_t flawed_maps;
    bool is_flawed; /* the latest */
    sheaf_buf first_flaw;

    /* Of the latest response. */
    const sheaf_oai_page *page;
    bool has_nameless; /* something was set aside without a sure identifier */
    unsigned repairs;
    sheaf_buf first_repaired;
    uint64_t digest;     /* of its identifiers; 0 for none */
    sheaf_packed packed; /* the metadata of the record at hand, if it has been prepared */
    sheaf_arena arena;
} sheaf_ingest;

/*
 * Stores the records and the names of the sets in one response. An OAI error is left in `page`;
 * free that in any case. `prepared` may be NULL; else `page` may borrow from it.
 */
SHEAF_CHECKED sheaf_status sheaf_ingest_response(sheaf_ingest *ingest, sheaf_input *input,
                                                 const sheaf_prepared *prepared,
                                                 sheaf_oai_page *page, sheaf_error *error);

/* Stores one record of a response. A status that blames the input leaves the item as it was. */
SHEAF_CHECKED sheaf_status sheaf_ingest_record(sheaf_ingest *ingest, const sheaf_oai_record *record,
                                               sheaf_error *error);

/* The format that the record is taken to be in, or NULL. */
const char *sheaf_ingest_prefix(const sheaf_ingest *ingest, const sheaf_oai_record *record);

/*
 * Sets `*format` for a record that is said to be in `prefix`, adding it to the store if need be; to
 * 0 for a tombstone without one.
 */
SHEAF_CHECKED sheaf_status sheaf_ingest_format(sheaf_store *store, const char *prefix,
                                               const sheaf_oai_record *record, int64_t *format,
                                               sheaf_error *error);

/* Notes that the source still has an item. */
void sheaf_ingest_saw(sheaf_ingest *ingest, int64_t item);

/* Stores a map, whose members are listed, under the IRI of its aggregation. */
SHEAF_CHECKED sheaf_status sheaf_ingest_map(sheaf_ingest *ingest, sheaf_ore_map *map,
                                            sheaf_error *error);

/* One warning for all of the flawed maps, since most real ones are. */
void sheaf_ingest_report_flaws(sheaf_ingest *ingest);

/* Deletes the record in `prefix` of an item that its source no longer lists. */
SHEAF_CHECKED sheaf_status sheaf_ingest_vanished(sheaf_ingest *ingest, int64_t item,
                                                 sheaf_error *error);

/* Gives an update the sets that a record in this format calls for, if it says anything of them. */
void sheaf_ingest_choose_sets(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                              sheaf_update *update);

/* The spec here of one of the source's sets. It lives until the next record. */
const char *sheaf_ingest_spec(sheaf_ingest *ingest, const char *remote_spec);

void sheaf_ingest_name_set(sheaf_ingest *ingest, const char *remote_spec, const char *name);

/* Names the set that holds all of the source, unless it is a mirror and so has none. */
void sheaf_ingest_name_source(sheaf_ingest *ingest, const char *name);

void sheaf_ingest_free(sheaf_ingest *ingest);

#endif
