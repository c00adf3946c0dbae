/* One import in one transaction: what the readers of each kind of input share. */
#ifndef SHEAF_PIPELINE_IMPORT_RUN_H
#define SHEAF_PIPELINE_IMPORT_RUN_H

#include "base/idmap.h"
#include "hub/hub.h"
#include "pipeline/import/import.h"
#include "pipeline/ingest/ingest.h"
#include "pipeline/sources/sources.h"

/* What has come for one source. */
typedef struct {
    int64_t source;
    const char *name;
    const char *from; /* the first operand that gave any of it */
    size_t operands;  /* how many did */
    size_t latest_operand;
    sheaf_tally tally;
    const char *id_prefix; /* NULL until it has had items of the hub's own */
    bool has_set_aside;
    bool has_last_word; /* what it withdraws goes, even if other sources have rows of it */
    bool has_graphs;
    bool has_own;        /* items of the hub's own */
    sheaf_table formats; /* the prefixes of its gathered records */
    bool has_nameless;   /* something was set aside without a sure id */
    bool has_pages, has_last_page;
    const char *incomplete; /* why the input cannot be all that the source has, or NULL */
} import_intake;

/* An item's entry on the roll of those that the input has named. */
typedef struct {
    unsigned part; /* counts from 1; 0 when it is not on the roll */
    bool is_unchanged : 1;
    bool has_parents : 1; /* its row says which they are */
    unsigned line : 30;
} import_sighting;

/* A stretch of one file that goes to one source. */
typedef struct {
    const char *name;
    import_intake *intake;
} import_part;

typedef struct import_pending_relations import_pending_relations;

typedef struct {
    sheaf_import_options options;
    sheaf_store *store;
    sheaf_hub hub;
    sheaf_xml_parser_cache parser_cache;
    sheaf_arena arena;
    int64_t first_head;
    int64_t records; /* so far */
    SHEAF_VEC(import_intake *) intakes;
    SHEAF_VEC(import_part) parts;
    size_t first_part; /* before this, an id that comes again is no fault */
    sheaf_idmap seen;
    sheaf_table faulty_ids; /* of the rows that were set aside */
    sheaf_table graphs;     /* the names of those that have come */
    sheaf_table warnings;   /* that are given only once */
    import_pending_relations *pending;
    bool is_list_in_the_way; /* of the fault at hand, which is then set aside in any case */

    /* The operand at hand. */
    size_t operand_number;
    const char *operand;
    sheaf_source_request request;
    sheaf_idmap copies; /* see response.c */

    /* The file at hand. */
    sheaf_input input;
    const char *path;
    const char *stem; /* its path within the operand, without endings; NULL for standard input */
    const char *prefix, *set; /* that a harvester asked for; else NULL */
    import_intake *intake;
} import_run;

/* run.c */

void sheaf_import_begin(import_run *run, sheaf_store *store, const sheaf_import_options *options);
void sheaf_import_begin_operand(import_run *run, const char *name, sheaf_source_request request);

/* Gives the rows so far their members. Later rows may then name their items again. */
SHEAF_CHECKED sheaf_status sheaf_import_settle(import_run *run, sheaf_error *error);

/* Settles, syncs, ends the transaction, reports, and frees the run. Returns the outcome. */
SHEAF_CHECKED sheaf_status sheaf_import_end(import_run *run, sheaf_status status,
                                            sheaf_error *error);

/* Makes `run->intake` that of this source, which is added if need be. */
SHEAF_CHECKED sheaf_status sheaf_import_open_intake(import_run *run,
                                                    const sheaf_source_request *request,
                                                    sheaf_error *error);

/* The same for the operand's source, as one of the hub's own items. */
SHEAF_CHECKED sheaf_status sheaf_import_open_own_intake(import_run *run, sheaf_error *error);

/* Return an id from the input, with its source's id-prefix unless it starts with that already. */
const char *sheaf_import_prefixed_id(const import_run *run, sheaf_str id, sheaf_arena *arena);

/* In a dry run, tells the listener of any change. */
SHEAF_CHECKED sheaf_status sheaf_import_tell_change(const import_run *run, sheaf_outcome outcome,
                                                    const char *name, sheaf_error *error);

/* Warns, unless the run has warned of the same `subject` before. */
void sheaf_import_warn_once(import_run *run, const char *subject, sheaf_hint hint,
                            const char *format, ...) SHEAF_PRINTF(4);

/* seen.c */

import_sighting sheaf_import_sighting_of(const import_run *run, int64_t item);

/* Puts an item on the roll, at the line at hand. */
void sheaf_import_note_seen(import_run *run, int64_t item, import_sighting sighting);

/* Whether a row of the item has gone in since the run was last settled. */
bool sheaf_import_has_row(const import_run *run, int64_t item);

/* What could not be used. `id` is NULL unless it is sure. */
typedef struct {
    const char *id;
    sheaf_str body;
} import_faulty_input;

/*
 * If `status` blames the input, adds the line at hand to the message. With `keeps_going` the
 * remains are then set aside, and the result is SHEAF_OK.
 */
SHEAF_CHECKED sheaf_status sheaf_import_fault(import_run *run, sheaf_status status,
                                              import_faulty_input faulty, sheaf_error *error);

/* The same for a fault of an item that is on the roll. */
SHEAF_CHECKED sheaf_status sheaf_import_fault_of(import_run *run, int64_t item,
                                                 import_faulty_input faulty, sheaf_error *error);

/* Tell whether an item of the hub's own is a person's list, and note that for the next fault. */
bool sheaf_import_is_blocked_by_list(import_run *run, const sheaf_item *item);

/* Sets the whole file at hand aside, for the reason in `error`. */
void sheaf_import_set_file_aside(import_run *run, sheaf_error *error);

/* Takes an earlier import's copy of a row off the list of what was set aside. */
void sheaf_import_clear_set_aside(import_run *run, const char *id);

/* An ingest for the intake at hand, which puts its items on the roll. */
sheaf_ingest sheaf_import_begin_ingest(import_run *run);
void sheaf_import_end_ingest(import_run *run, sheaf_ingest *ingest);

/* sync.c */
SHEAF_CHECKED sheaf_status sheaf_import_sync(import_run *run, import_intake *intake,
                                             sheaf_error *error);

#endif
