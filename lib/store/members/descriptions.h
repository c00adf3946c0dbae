/* What has been fetched about members that live elsewhere. All lists share it. */
#ifndef SHEAF_STORE_MEMBERS_DESCRIPTIONS_H
#define SHEAF_STORE_MEMBERS_DESCRIPTIONS_H

#include "store/items/scopes.h"

typedef struct {
    int64_t id, seq;
    const char *iri;
    const char *fields;  /* a line for each: its name, a tab and its value; or NULL */
    const char *problem; /* why the last request gave none; or NULL */
} sheaf_description;

/* Each tells whether there is one. Its strings go in the arena. */
bool sheaf_store_description(sheaf_store *store, const char *iri, sheaf_arena *arena,
                             sheaf_description *description);
bool sheaf_store_description_numbered(sheaf_store *store, int64_t id, sheaf_arena *arena,
                                      sheaf_description *description);

/* Without fields, the earlier ones stay. Writes nothing if all is as before. */
void sheaf_store_describe(sheaf_store *store, const sheaf_description *description);

/* Those whose latest change is after `after`, up to `last`. */
sheaf_ids sheaf_store_changed_descriptions(sheaf_store *store, int64_t after, int64_t last,
                                           sheaf_arena *arena);

#endif
