/*
 * Finding, adding and removing sources. Adding and removing need a write transaction, and for the
 * rest a read transaction is enough. The store owns every sheaf_source that is returned, which
 * lives until the next transaction begins.
 */
#ifndef SHEAF_PIPELINE_SOURCES_SOURCES_H
#define SHEAF_PIPELINE_SOURCES_SOURCES_H

#include "pipeline/sources/kinds.h"
#include "store/items/scopes.h"

/* What a source has as its last error while a harvest or crawl of it has not ended. */
#define SHEAF_NOT_FINISHED "not finished: it is running, or was interrupted"

/* What a command says about the source that it wants to use. */
typedef struct {
    const char *kind;
    const char *location; /* a path, or a URL without credentials */
    const char *name;     /* NULL to find or name the source by its location */
    const char *alias;    /* see sheaf_source; may be NULL */
    bool mirror;
    bool is_own; /* its items are the hub's own, so no set is named after it */
} sheaf_source_request;

/* Fail unless `name` has only A-Z, a-z, 0-9, ".", "_" and "-", and is not all dots. */
SHEAF_CHECKED sheaf_status sheaf_source_check_name(const char *name, sheaf_error *error);

/*
 * Find the source for a request without adding it. `*source` may be a removed source, and is NULL
 * if there is none. Returns SHEAF_CLASH if the request conflicts with an existing source or set.
 */
SHEAF_CHECKED sheaf_status sheaf_source_lookup(sheaf_store *store,
                                               const sheaf_source_request *request,
                                               const sheaf_source **source, sheaf_error *error);

/* Find the source for a request, updating its URL if that has moved, or else add it. */
SHEAF_CHECKED sheaf_status sheaf_source_open(sheaf_store *store,
                                             const sheaf_source_request *request,
                                             const sheaf_source **source, sheaf_error *error);

/*
 * Fail unless the source may be given a new URL, which needs it to have a URL already or to hold
 * saved OAI-PMH responses.
 */
SHEAF_CHECKED sheaf_status sheaf_source_check_movable(sheaf_store *store,
                                                      const sheaf_source *source,
                                                      sheaf_error *error);

/* Find a source by its name. Returns SHEAF_NOT_FOUND if there is none, or it has been removed. */
SHEAF_CHECKED sheaf_status sheaf_source_find(sheaf_store *store, const char *name,
                                             const sheaf_source **source, sheaf_error *error);

/*
 * Delete a source's items, which leave tombstones, and its graphs, and then hide the source. The
 * number of deleted items and graphs is added to `*deleted`.
 */
SHEAF_CHECKED sheaf_status sheaf_source_remove(sheaf_store *store, const sheaf_source *source,
                                               int64_t *deleted, sheaf_error *error);

#endif
