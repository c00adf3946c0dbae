/* Sources: where items come from. Each function needs a write transaction. */
#ifndef SHEAF_PIPELINE_SOURCES_SOURCES_H
#define SHEAF_PIPELINE_SOURCES_SOURCES_H

#include "pipeline/sources/kinds.h"
#include "store/items/scopes.h"

/* The last error of a harvest or crawl, until it has ended. */
#define SHEAF_NOT_FINISHED "not finished: it is running, or was interrupted"

/* A source as a command asks for it. */
typedef struct {
    const char *kind;
    const char *location; /* a path, or a URL without credentials */
    const char *name;     /* NULL to go by the location */
    const char *alias;    /* see sheaf_source; may be NULL */
    bool mirror;
    bool is_own; /* its items are the hub's own, so it gets no set */
} sheaf_source_request;

SHEAF_CHECKED sheaf_status sheaf_source_check_name(const char *name, sheaf_error *error);

/* Finds the source, perhaps a removed one, or sets NULL. A snapshot will do. */
SHEAF_CHECKED sheaf_status sheaf_source_lookup(sheaf_store *store,
                                               const sheaf_source_request *request,
                                               const sheaf_source **source, sheaf_error *error);

/* Finds the source or adds it. The result lives as long as the transaction's strings do. */
SHEAF_CHECKED sheaf_status sheaf_source_open(sheaf_store *store,
                                             const sheaf_source_request *request,
                                             const sheaf_source **source, sheaf_error *error);

/* Fail unless the source may be given a URL: it has one, or holds saved OAI-PMH responses. */
SHEAF_CHECKED sheaf_status sheaf_source_check_movable(sheaf_store *store,
                                                      const sheaf_source *source,
                                                      sheaf_error *error);

/* Finds a source that has not been removed. A snapshot will do. */
SHEAF_CHECKED sheaf_status sheaf_source_find(sheaf_store *store, const char *name,
                                             const sheaf_source **source, sheaf_error *error);

/*
 * Deletes its items, which leave tombstones, and its graphs, and hides it. `deleted` gets their
 * number.
 */
SHEAF_CHECKED sheaf_status sheaf_source_remove(sheaf_store *store, const sheaf_source *source,
                                               int64_t *deleted, sheaf_error *error);

#endif
