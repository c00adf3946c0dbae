/*
 * Turning OAI-PMH records and remote maps into gathered items. Every function that stores something
 * needs a write transaction.
 */
#ifndef SHEAF_PIPELINE_INGEST_INGEST_H
#define SHEAF_PIPELINE_INGEST_INGEST_H

#include "base/date.h"
#include "oai/reader.h"
#include "pipeline/ingest/prepared.h"
#include "pipeline/tally.h"

typedef struct sheaf_ingest sheaf_ingest;

/* Where the records come from. */
typedef struct {
    const char *name;     /* for messages; sheaf_ingest_response() sets it */
    const char *base;     /* for relative IRIs in maps; may be NULL */
    const char *base_url; /* of the repository; NULL to use the one in the response */
} sheaf_ingest_input;

/* What the repository was asked for. */
typedef struct {
    const char *prefix;    /* the format of records whose response names none; may be NULL */
    bool prefix_overrides; /* `prefix` also replaces the one that a response names */
    const char *set;       /* the setSpec as the repository knows it, or NULL */
    bool is_incremental;   /* `from` was sent */
    /*
     * A static repository sends all that it has. If this is set, only its records in the format
     * `prefix` with a datestamp within `dates` are kept.
     */
    bool narrows_static;
    sheaf_date_span dates;
} sheaf_ingest_selection;

/* Callbacks of an ingest. Any of them may be NULL. */
typedef struct {
    /*
     * Read the complete map at `url` into the empty `map`. Return SHEAF_SKIPPED to pass over the
     * record. Without this callback, a record that only links to its members is set aside.
     */
    sheaf_status (*fetch_map)(void *context, const char *url, sheaf_ore_map *map,
                              sheaf_error *error);
    /* Tell whether to skip a record of a response. A skipped record is not counted. */
    bool (*passes_over)(void *context, const sheaf_ingest *ingest, const sheaf_oai_record *record);
    /* Called for each item that the source still has, even if its record was set aside. */
    void (*note_seen)(void *context, int64_t item);
    /* Called for each record that is set aside. `identifier` is "" if it has none. */
    void (*note_set_aside)(void *context, const char *identifier);
    void *context;
} sheaf_ingest_callbacks;

/* What has come of the records so far. The caller may give any field a starting value. */
typedef struct {
    sheaf_tally tally;
    int64_t latest_item; /* the id of the item that was stored last */
    unsigned set_habits; /* whether headers name the set that was asked for; see sheaf_selection */
    bool has_set_aside; /* the source may have set-aside records, to clear when a good copy comes */
    bool saw_sets;      /* a header named a set */
    bool made_sets;     /* a set was new to the store */
    bool revived_items; /* a deleted item came back */
} sheaf_ingest_results;

/* What the latest response held. */
typedef struct {
    bool has_nameless; /* a record may have been lost, and its identifier is not known */
    uint64_t digest;   /* a hash of its records' identifiers; 0 if it had none */
} sheaf_ingest_response_facts;

/*
 * The state of storing one source's records. Set the first group of fields as needed, zero the
 * rest, and finish with sheaf_ingest_free().
 */
struct sheaf_ingest {
    sheaf_store *store;
    const sheaf_source *source; /* set it again in each transaction */
    const sheaf_reporter *reporter;
    sheaf_ingest_input input;
    sheaf_ingest_selection asked;
    sheaf_ingest_callbacks callbacks;

    sheaf_ingest_results results;
    sheaf_ingest_response_facts response;
    struct sheaf_ingest_state *state; /* private */
};

/*
 * Store the records and the set names in one response. A faulty record is set aside. An OAI error
 * is left in `page`, which the caller frees in any case. `prepared` may be NULL; otherwise `page`
 * may borrow from it.
 */
SHEAF_CHECKED sheaf_status sheaf_ingest_response(sheaf_ingest *ingest, sheaf_input *input,
                                                 const sheaf_prepared *prepared,
                                                 sheaf_oai_page *page, sheaf_error *error);

/*
 * Store one record that came in the response `page`. If the returned status blames the input, the
 * item is left as it was.
 */
SHEAF_CHECKED sheaf_status sheaf_ingest_record(sheaf_ingest *ingest, const sheaf_oai_page *page,
                                               const sheaf_oai_record *record, sheaf_error *error);

/* Store a map under the IRI of its aggregation. Call sheaf_ore_list_members() on it first. */
SHEAF_CHECKED sheaf_status sheaf_ingest_map(sheaf_ingest *ingest, sheaf_ore_map *map,
                                            sheaf_error *error);

/* Delete an item's record in the format that was asked for, since the source no longer lists it. */
SHEAF_CHECKED sheaf_status sheaf_ingest_vanished(sheaf_ingest *ingest, int64_t item,
                                                 sheaf_error *error);

/*
 * Give one warning for all the maps since the last call that lack metadata which ORE requires. Most
 * real maps lack some.
 */
void sheaf_ingest_report_flaws(sheaf_ingest *ingest);

/*
 * Return the local setSpec for one of the source's sets. The string lives until the next call that
 * uses `ingest`.
 */
const char *sheaf_ingest_spec(sheaf_ingest *ingest, const char *remote_spec);

/* Give a name to one of the source's sets. */
void sheaf_ingest_name_set(sheaf_ingest *ingest, const char *remote_spec, const char *name);

/* Give a name to the set that holds all of the source. A mirror has no such set. */
void sheaf_ingest_name_source(sheaf_ingest *ingest, const char *name);

/*
 * Return the prefix of the format that a record is taken to be in, or NULL. The string is borrowed
 * from the record or from `ingest->asked`.
 */
const char *sheaf_ingest_prefix(const sheaf_ingest *ingest, const sheaf_oai_record *record);

/*
 * Set `*format` to the id of the format for a record that is said to be in `prefix`, adding that
 * format to the store if it is new. For a tombstone without a prefix, `*format` is left alone.
 */
SHEAF_CHECKED sheaf_status sheaf_ingest_format(sheaf_store *store, const char *prefix,
                                               const sheaf_oai_record *record, int64_t *format,
                                               sheaf_error *error);

void sheaf_ingest_free(sheaf_ingest *ingest);

#endif
