/* What has been fetched about members that live elsewhere. All lists share it. */
#ifndef SHEAF_STORE_MEMBERS_DESCRIPTIONS_H
#define SHEAF_STORE_MEMBERS_DESCRIPTIONS_H

#include "store/items/scopes.h"

typedef struct {
    int64_t id, seq;
    const char *iri;
    const char *fields;  /* a line for each field: its name, a tab and its value; or NULL */
    const char *problem; /* why the last request gave no fields; or NULL */
} sheaf_description;

/* Find a description by the member's IRI. Its strings go in the arena. */
bool sheaf_store_description(sheaf_store *store, const char *iri, sheaf_arena *arena,
                             sheaf_description *description);

/* Find a description by its id. Its strings go in the arena. */
bool sheaf_store_description_numbered(sheaf_store *store, int64_t id, sheaf_arena *arena,
                                      sheaf_description *description);

/*
 * Store a description. If it has no fields, the earlier ones stay. Nothing is written if nothing
 * has changed.
 */
void sheaf_store_describe(sheaf_store *store, const sheaf_description *description);

/* List the descriptions whose latest change has a sequence number in (after, last]. */
sheaf_ids sheaf_store_changed_descriptions(sheaf_store *store, int64_t after, int64_t last,
                                           sheaf_arena *arena);

#endif
