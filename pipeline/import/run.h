/*
 * A run: one import, in one transaction. The readers of all kinds of input share this state. An
 * "operand" is one file, folder or database that the user named.
 */
#ifndef SHEAF_PIPELINE_IMPORT_RUN_H
#define SHEAF_PIPELINE_IMPORT_RUN_H

#include "base/idmap.h"
#include "hub/hub.h"
#include "pipeline/import/import.h"
#include "pipeline/ingest/ingest.h"
#include "pipeline/sources/sources.h"

/* A source that the run imports into, with what the input has held for it so far. */
typedef struct {
    int64_t id;
    const char *name;
    const char *from; /* the first operand that had input for this source */
    size_t operands;  /* how many operands had input for it */
    size_t latest_operand;
    sheaf_tally tally;
    const char *id_prefix; /* NULL until the source is opened for own items */
    bool has_set_aside;
    /* Syncing deletes its missing items even if other sources have rows for them. */
    bool ignores_claims;
    bool has_graphs;
    bool has_own;        /* the input has had own items */
    sheaf_table formats; /* the prefixes of the gathered records in the input */
    bool has_nameless;   /* something was set aside or skipped whose id is not known for sure */
    bool has_pages, has_last_page; /* of a saved ListRecords response */
    const char *incomplete; /* why the input cannot hold all of the source's items, or NULL */
} import_source;

/* Where and how the run has seen an item in its input. */
typedef struct {
    unsigned part; /* its index in `run->parts`, plus one; 0 if the item has not been seen */
    bool is_unchanged : 1;
    bool has_parents : 1; /* its row says which parents it has */
    unsigned line : 30;
} import_sighting;

/* A stretch of one input file whose items all go to the same source. */
typedef struct {
    const char *name;
    import_source *source;
} import_part;

typedef struct import_pending_relations import_pending_relations;

typedef struct {
    sheaf_import_options options;
    sheaf_store *store;
    sheaf_hub hub;
    sheaf_xml_parser_cache parser_cache;
    sheaf_arena arena;
    int64_t first_head; /* the end of the change log when the run began */
    int64_t records;    /* how many have been seen so far */
    SHEAF_VEC(import_source *) sources;
    SHEAF_VEC(import_part) parts;
    /* Number of the first part since the last flush. Ids from earlier parts may come again. */
    size_t first_part;
    sheaf_idmap seen;       /* an import_sighting for each item id */
    sheaf_table faulty_ids; /* the ids of the rows that were set aside */
    sheaf_table graphs;     /* the names of the graphs imported so far */
    sheaf_table warnings;   /* the subjects that sheaf_import_warn_once() has warned of */
    import_pending_relations *pending;
    /* A person's list caused the current fault, so it is always set aside. */
    bool is_list_in_the_way;

    /* The current operand. */
    size_t operand_number;
    const char *operand;
    sheaf_source_request request;
    sheaf_idmap copies; /* how many copies of each record are still to come; see response.c */

    /* The current file. */
    sheaf_input input;
    const char *path;
    /* Its path within the operand, without endings; NULL unless it is a real file. */
    const char *stem;
    const char *prefix, *set; /* what metha asked for, if the file is in its cache; else NULL */
    import_source *source;
} import_run;

/* run.c */

/* Set up `run` and begin a write transaction. Always finish with sheaf_import_end(). */
void sheaf_import_begin(import_run *run, sheaf_store *store, const sheaf_import_options *options);

/*
 * Start on the next operand. `name` must live until the run ends. `request` describes the operand's
 * source, except that its `name` and `mirror` are taken from the run's options.
 */
void sheaf_import_begin_operand(import_run *run, const char *name, sheaf_source_request request);

/* Store the pending relations of the rows so far. Later rows may then use the same ids again. */
SHEAF_CHECKED sheaf_status sheaf_import_flush(import_run *run, sheaf_error *error);

/*
 * Finish the run, and free it. If `status` is SHEAF_OK, flush, sync if that was asked for, commit,
 * and report to the listener. A failure or a dry run is rolled back. Returns the final status.
 */
SHEAF_CHECKED sheaf_status sheaf_import_end(import_run *run, sheaf_status status,
                                            sheaf_error *error);

/* Find or add the source that `request` describes, and make it `run->source`. */
SHEAF_CHECKED sheaf_status sheaf_import_open_source(import_run *run,
                                                    const sheaf_source_request *request,
                                                    sheaf_error *error);

/* Open the current operand's source for the hub's own items, and make it `run->source`. */
SHEAF_CHECKED sheaf_status sheaf_import_open_own_source(import_run *run, sheaf_error *error);

/*
 * Return an id from the input with its source's id-prefix in front, unless it starts with that
 * already. The result is allocated in `arena`.
 */
const char *sheaf_import_prefixed_id(const import_run *run, sheaf_str id, sheaf_arena *arena);

/* Tell the listener that the item or graph `name` would change, if this is a dry run. */
SHEAF_CHECKED sheaf_status sheaf_import_tell_change(const import_run *run, sheaf_outcome outcome,
                                                    const char *name, sheaf_error *error);

/* Give a warning, unless the run has already given one with the same `subject`. */
void sheaf_import_warn_once(import_run *run, const char *subject, sheaf_hint hint,
                            const char *format, ...) SHEAF_PRINTF(4);

/* seen.c */

/* Return the run's latest sighting of an item. It is zeroed if the item has not been seen. */
import_sighting sheaf_import_sighting_of(const import_run *run, int64_t item);

/* Record that an item has been seen. The sighting's part and line come from the current input. */
void sheaf_import_note_seen(import_run *run, int64_t item, import_sighting sighting);

/* Tell whether the item has been seen since the last sheaf_import_flush(). */
bool sheaf_import_has_row(const import_run *run, int64_t item);

/* A piece of input that could not be used. `id` is NULL unless it is known for sure. */
typedef struct {
    const char *id;
    sheaf_str body;
} import_faulty_input;

/*
 * Handle the status of importing one row or record. If the input is at fault and the run keeps
 * going, set `faulty` aside and return SHEAF_OK. Otherwise return `status`, with the current file
 * and line added to the message if the input is at fault.
 */
SHEAF_CHECKED sheaf_status sheaf_import_fault(import_run *run, sheaf_status status,
                                              import_faulty_input faulty, sheaf_error *error);

/*
 * Handle a fault in the row of an item that was seen earlier, as sheaf_import_fault() does. `error`
 * holds the reason, and the file and line come from the item's sighting.
 */
SHEAF_CHECKED sheaf_status sheaf_import_fault_of(import_run *run, int64_t item,
                                                 import_faulty_input faulty, sheaf_error *error);

/*
 * Tell whether an own item is a person's list. If it is, the next fault is set aside even without
 * `keeps_going`.
 */
bool sheaf_import_is_blocked_by_list(import_run *run, const sheaf_item *item);

/* Set the whole current file aside, for the reason in `error`. */
void sheaf_import_set_file_aside(import_run *run, sheaf_error *error);

/* Forget the row with this id that an earlier import set aside, unless this run did so too. */
void sheaf_import_clear_set_aside(import_run *run, const char *id);

/*
 * Return an ingest for the current source, which records each of its items as seen. Finish it with
 * sheaf_import_end_ingest().
 */
sheaf_ingest sheaf_import_begin_ingest(import_run *run);

/* Add an ingest's results to those of the current source, give its warnings, and free it. */
void sheaf_import_end_ingest(import_run *run, sheaf_ingest *ingest);

/* sync.c */

/*
 * Delete the items and graphs that a source has in the store but not in the input. Fails if the
 * input is not all of the source. Only warns if something without a known id was set aside.
 */
SHEAF_CHECKED sheaf_status sheaf_import_sync(import_run *run, import_source *source,
                                             sheaf_error *error);

#endif
