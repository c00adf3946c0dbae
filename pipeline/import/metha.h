/*
 * Recognising the cache of the harvester metha. It has one folder for each combination of endpoint,
 * format and set, and encodes these in the folder's name.
 */
#ifndef SHEAF_PIPELINE_IMPORT_METHA_H
#define SHEAF_PIPELINE_IMPORT_METHA_H

#include "base/arena.h"

typedef struct {
    const char *set; /* NULL if the whole repository was harvested */
    const char *prefix, *url;
} import_metha_folder;

/*
 * Decode a folder's name into `folder`, whose strings are allocated in `arena`. Returns false
 * unless the name is "SET#PREFIX#URL" in base64url (RFC 4648, 5).
 */
bool sheaf_import_read_metha_name(sheaf_str name, sheaf_arena *arena, import_metha_folder *folder);

/* Tell whether a file belongs to a harvest that metha has not finished, and would fetch again. */
bool sheaf_import_is_metha_draft(const char *name);

#endif
