/* Operations on sources, and reports on how they stand. */
#ifndef SHEAF_OPS_SOURCES_SOURCES_H
#define SHEAF_OPS_SOURCES_SOURCES_H

#include "ops/op.h"

/* Give a row for each source, with its kind, address and counts. */
SHEAF_CHECKED sheaf_status sheaf_op_list_sources(sheaf_op *op);

typedef struct {
    const char *name, *url;
} sheaf_set_url_request;

/* Record that a source has moved. */
SHEAF_CHECKED sheaf_status sheaf_op_set_source_url(sheaf_op *op,
                                                   const sheaf_set_url_request *request,
                                                   sheaf_result *result);

/* Delete a source and all of its items. */
SHEAF_CHECKED sheaf_status sheaf_op_remove_source(sheaf_op *op, const char *name,
                                                  sheaf_result *result);

/* A report gives rows about the named source, or about all sources if `source` is NULL. */
typedef sheaf_status sheaf_source_report(sheaf_op *op, const char *source);

/* Report each source's counts and last run, and warn of work that is unfinished. */
SHEAF_CHECKED sheaf_source_report sheaf_op_status;

/* Report each record that was set aside, with its bytes. */
SHEAF_CHECKED sheaf_source_report sheaf_op_list_set_aside;

/* Report each item that no crosswalk knows, or that a recipe failed on. */
SHEAF_CHECKED sheaf_source_report sheaf_op_list_failed;

/* Report each item that is withheld, and why. */
SHEAF_CHECKED sheaf_source_report sheaf_op_list_withheld;

/* Report each record that cannot be served as it came. */
SHEAF_CHECKED sheaf_source_report sheaf_op_list_invalid;

/* Report how each element of Dublin Core is filled, as it is served. */
SHEAF_CHECKED sheaf_source_report sheaf_op_report_quality;

/* For those reports: */

/* Return the row of sheaf_op_list_sources() for one source. */
json_t *sheaf_source_row(sheaf_store *store, const sheaf_source *source);

/* Call `report` in a snapshot, with the id of the named source, or with 0 for NULL. */
SHEAF_CHECKED sheaf_status sheaf_op_report_on(sheaf_op *op, const char *source,
                                              sheaf_status (*report)(sheaf_op *op, int64_t source));

/* Give the row that `describe` makes of one source, or with 0 of each that has not been removed. */
SHEAF_CHECKED sheaf_status
sheaf_op_add_source_rows(sheaf_op *op, int64_t only,
                         json_t *(*describe)(sheaf_store *store, const sheaf_source *source));

#endif
