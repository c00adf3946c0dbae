/*
 * Operations: the things that a keeper can do, whether at the command line, over HTTP or as a job.
 *
 * Each is a function of this shape, in a file of its own:
 *
 *     sheaf_status sheaf_op_NAME(sheaf_op *op, const sheaf_NAME_request *request,
 *                                sheaf_result *result);
 *
 * `op` says who asks and how to reach them, and `request` what they ask for. An operation checks
 * its request, opens the store, does the work and fills in `result`. If it fails, `op->error` says
 * why, and the result means nothing. It never prints.
 */
#ifndef SHEAF_OPS_OP_H
#define SHEAF_OPS_OP_H

#include "hub/hub.h"
#include "ops/result.h"
#include "pipeline/tally.h"

/* Hears how the work goes. Any function may be NULL. They are called one at a time. */
typedef struct {
    /*
     * A stage that counts `unit`, such as "records", has done so many. `done` is 0 as the stage
     * begins, and `left` is negative if it is unknown.
     */
    void (*progress)(void *context, const char *unit, int64_t done, int64_t left);

    /*
     * Take over one row of a table, as a JSON object. If the result's JSON describes the table, it
     * has been set before the first row. A failure ends the operation.
     */
    sheaf_status (*row)(void *context, json_t *row, sheaf_error *error);

    /* One part of the work has ended, such as one file or URL of several. */
    sheaf_status (*part)(void *context, const sheaf_result *part, sheaf_error *error);

    /* What has been committed of the source at hand. `source` is NULL until it has a name. */
    void (*counts)(void *context, const char *source, const sheaf_tally *so_far);

    void *context;
} sheaf_listener;

/*
 * Set the first group of fields as needed, and zero the rest. All that they point to is borrowed.
 * One sheaf_op may run several operations in turn, which then share the open store.
 */
typedef struct {
    const char *store_path;
    const char *actor, *command, *reason; /* for the change log; `reason` may be NULL */
    const char *own_url;                  /* stands in for a base-url that is not set; or NULL */
    const sheaf_reporter *reporter;       /* hears warnings, from any thread; may be NULL */
    sheaf_listener listener;
    /*
     * May be NULL. Once any thread sets it, the operation soon returns SHEAF_CANCELLED. What it has
     * committed stays, as after a kill.
     */
    const atomic_bool *is_cancelled;
    int lock_timeout;            /* seconds to wait for another writer; 0 for an hour */
    pthread_mutex_t *write_lock; /* see sheaf_store_share_write_lock(); may be NULL */

    sheaf_error error;
    sheaf_arena arena; /* for strings that live as long as the sheaf_op */
    sheaf_store *store;
    struct sheaf_deriver *deriver; /* the store's, once it is open for writing */
    sheaf_hub hub;                 /* as of the latest sheaf_op_begin() */
    sheaf_store_mode mode;         /* that the store was opened in */
    bool may_have_written;
    int depth;        /* of nested sheaf_op_begin() calls */
    const char *unit; /* of the progress at hand */
} sheaf_op;

/* op.c: for callers */

/* Have later writes start a new change set, under these names. */
void sheaf_op_name_changes(sheaf_op *op, const char *actor, const char *command,
                           const char *reason);

/* Set `is_cancelled`, whether or not the store is open yet. */
void sheaf_op_set_cancel_flag(sheaf_op *op, const atomic_bool *is_cancelled);

/* If anything may have been written, update the indexes that exist. A failure is only a warning. */
void sheaf_op_keep_index_current(sheaf_op *op);

/* Close the store and free all that the sheaf_op holds. It may then be used again. */
void sheaf_op_close(sheaf_op *op);

/* op.c: for operations */

bool sheaf_op_store_exists(const sheaf_op *op);

static inline bool sheaf_op_is_cancelled(const sheaf_op *op)
{
    return op->is_cancelled && *op->is_cancelled;
}

/*
 * Open the store, unless it is open already in a mode that will do, and finish any upgrade. This is
 * the only place where a store is opened for writing.
 */
SHEAF_CHECKED sheaf_status sheaf_op_open(sheaf_op *op, sheaf_store_mode mode);

/* Open the store, but leave any upgrade for later. */
SHEAF_CHECKED sheaf_status sheaf_op_open_without_upgrade(sheaf_op *op, sheaf_store_mode mode);

/* Open the store for writes that will be rolled back. If there is none, use a temporary one. */
SHEAF_CHECKED sheaf_status sheaf_op_open_for_dry_run(sheaf_op *op);

/*
 * Open the store, start a snapshot or a write transaction as the mode says, and load `op->hub`.
 * After success, call sheaf_op_end(). Calls nest, so a caller can run operations in a transaction
 * of its own, which it must then end with their status.
 */
SHEAF_CHECKED sheaf_status sheaf_op_begin(sheaf_op *op, sheaf_store_mode mode);

/* Commit if `status` is SHEAF_OK, else roll back. Returns the outcome. */
SHEAF_CHECKED sheaf_status sheaf_op_end(sheaf_op *op, sheaf_status status);

/* Return `status`, or SHEAF_CANCELLED if it is a failure of work that has been cancelled. */
SHEAF_CHECKED sheaf_status sheaf_op_outcome(sheaf_op *op, sheaf_status status);

/*
 * Return a sheaf_op with the same caller but no store or listener, as for another thread. Close it.
 */
sheaf_op sheaf_op_copy_caller(const sheaf_op *op);

/* report.c: telling the listener */

/* Begin a stage of the work that counts `unit`, which is a plural. */
void sheaf_op_begin_stage(sheaf_op *op, const char *unit);

/* Report that stage's progress. `op` is a sheaf_op, so this can serve as a callback. */
void sheaf_op_progress(void *op, int64_t done, int64_t left);

/* Give the listener a row, which this takes over. */
SHEAF_CHECKED sheaf_status sheaf_op_add_row(sheaf_op *op, json_t *row);

/* Report a part of the work, add its two flags to those of `result`, and free it. */
SHEAF_CHECKED sheaf_status sheaf_op_end_part(sheaf_op *op, sheaf_result *part,
                                             sheaf_result *result);

/* Report that a part has failed for the reason in `error`, so that the other parts can go on. */
void sheaf_op_fail_part(sheaf_op *op, sheaf_error *error, sheaf_result *result);

/* Tell the listener one line now, which is no warning. */
void sheaf_op_note(sheaf_op *op, const char *format, ...) SHEAF_PRINTF(2);

/* names.c: finding what a request names. Each function needs a transaction. */

/* An item as a request names it. */
typedef struct {
    const char *name;   /* any that sheaf_hub_find() takes */
    const char *source; /* narrows the search; may be NULL */
    int64_t id;         /* unless 0, the caller has found the item, and the others are not used */
} sheaf_item_name;

static inline bool sheaf_names_an_item(sheaf_item_name name)
{
    return name.name || name.id;
}

/* Return what a result should call an item that was found by this name. */
static inline const char *sheaf_name_as_given(sheaf_item_name name, const sheaf_item *item)
{
    return name.name ? name.name : item->key;
}

SHEAF_CHECKED sheaf_status sheaf_op_find_item(sheaf_op *op, sheaf_item_name name, sheaf_item *item);

/* Set `*id` to that of the named source, or to 0 if `name` is NULL. */
SHEAF_CHECKED sheaf_status sheaf_op_find_source(sheaf_op *op, const char *name, int64_t *id);

/* url.c: check that `*url` is a web address, and encode what a URL cannot hold. */
SHEAF_CHECKED sheaf_status sheaf_op_check_url(sheaf_op *op, const char **url);

#endif
