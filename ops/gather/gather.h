/* Operations that bring records in: from the network, from files and from databases. */
#ifndef SHEAF_OPS_GATHER_GATHER_H
#define SHEAF_OPS_GATHER_GATHER_H

#include "crawler/crawl.h"
#include "harvester/harvest.h"
#include "ops/gather/network.h"
#include "pipeline/import/import.h"
#include "pipeline/sources/kinds.h"

/* One address to gather from. Any field but `url` may be NULL. */
typedef struct {
    const char *url;
    const char *source;                      /* its name; NULL to go by the URL */
    const char *format, *set, *from, *until; /* for OAI-PMH */
} sheaf_target;

typedef SHEAF_VEC(sheaf_target) sheaf_targets;

/* What every gathered kind of source is asked. A kind ignores the fields that are not for it. */
typedef struct {
    const sheaf_target *targets;
    size_t count;
    bool mirror;       /* keep the source's own identifiers and sets */
    bool full;         /* ask for everything, and delete what has vanished */
    bool force;        /* delete even if more than half has */
    int64_t max_pages; /* of a crawl, for each target */
    sheaf_network network;
    /* Unless NULL, these make the requests, as workers do. */
    const sheaf_harvest_agent *harvest_agent;
    const sheaf_crawl_agent *crawl_agent;
} sheaf_gather_request;

/*
 * Gather from each target, which is one part of the work: if it fails, the others go on. The
 * result's JSON has the names of the "sources".
 */
SHEAF_CHECKED sheaf_status sheaf_op_gather(sheaf_op *op, const sheaf_source_kind *kind,
                                           const sheaf_gather_request *request,
                                           sheaf_result *result);

/* Check the URLs and names of a request's targets, and point it to copies with the URLs encoded. */
SHEAF_CHECKED sheaf_status sheaf_op_check_targets(sheaf_op *op, sheaf_gather_request *request);

/*
 * What a kind does for sheaf_op_gather(), which has checked the targets and opened the store. It
 * calls sheaf_op_end_target() for each target. pipeline/sources/kind_table.h names these functions.
 */
typedef sheaf_status sheaf_gatherer(sheaf_op *op, const sheaf_gather_request *request,
                                    const sheaf_http_options *http, sheaf_result *result);

/* How one target went. */
typedef struct {
    const char *url;
    const char *source; /* NULL if it failed before the source had a name */
    const sheaf_tally *tally;
    sheaf_error *failure; /* NULL if it succeeded */
} sheaf_target_outcome;

SHEAF_CHECKED sheaf_status sheaf_op_end_target(sheaf_op *op, sheaf_target_outcome outcome,
                                               sheaf_result *result);

/* Tell the listener what has been committed so far. `source` may be NULL. */
void sheaf_op_report_counts(const sheaf_op *op, const char *source, const sheaf_tally *so_far);

#define GATHERED_KIND(gatherer, ...) SHEAF_CHECKED sheaf_gatherer gatherer;
#define LOCAL_KIND(...)
#include "pipeline/sources/kind_table.h"
#undef GATHERED_KIND
#undef LOCAL_KIND

/* targets.c */

typedef struct {
    const char *const *urls; /* base URLs, or whole requests as pasted from a browser */
    size_t url_count;
    sheaf_target given;       /* all but its URL; these fields overrule a pasted request's */
    const char *field_prefix; /* what messages put before the name of a given field; may be "" */
} sheaf_harvest_targets_request;

/*
 * Work out what to harvest: a target for each URL, or with no URL for each selection that has been
 * harvested before, as far as the given fields allow. The strings live as long as `op`.
 */
SHEAF_CHECKED sheaf_status sheaf_op_find_harvest_targets(
    sheaf_op *op, const sheaf_harvest_targets_request *request, sheaf_targets *targets);

/* Check all of a target but its URL. Messages put `prefix` before the name of a field. */
SHEAF_CHECKED sheaf_status sheaf_check_harvest_target(const sheaf_target *target,
                                                      const char *prefix, sheaf_error *error);

/* describe_repository.c */

typedef struct {
    const char *url;
    sheaf_network network;
} sheaf_describe_repository_request;

/* Ask an OAI-PMH repository for its name, formats and sets. They are in the result's JSON. */
SHEAF_CHECKED sheaf_status sheaf_op_describe_repository(
    sheaf_op *op, const sheaf_describe_repository_request *request, sheaf_result *result);

/* import.c */

typedef struct {
    const char *const *paths; /* files and folders; "-" is standard input */
    size_t count;
    sheaf_hubzero hubzero;        /* a database to read instead, unless it is zeroed */
    sheaf_import_options options; /* its reporter, listener and file_ids are not used */
} sheaf_import_request;

/*
 * Import each path whole or not at all, as one part of the work. A dry run gives a row for each
 * item that would change.
 */
SHEAF_CHECKED sheaf_status sheaf_op_import(sheaf_op *op, const sheaf_import_request *request,
                                           sheaf_result *result);

/* summary.c */

/* Append "1 new, 2 changed" and so on. */
void sheaf_put_tally(sheaf_buf *out, const sheaf_tally *tally);

/* Return the result of one file or URL: what became of its records. */
sheaf_result sheaf_result_of_tally(const char *from, const char *source, const sheaf_tally *tally,
                                   bool is_dry_run);

#endif
