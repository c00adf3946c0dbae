/* metha's cache: a folder for each endpoint, format and set, which its name gives. */
#ifndef SHEAF_PIPELINE_IMPORT_METHA_H
#define SHEAF_PIPELINE_IMPORT_METHA_H

#include "base/arena.h"

typedef struct {
    const char *set; /* NULL for all */
    const char *prefix, *url;
} import_metha_folder;

/* False unless the name is "SET#PREFIX#URL" in base64url (RFC 4648, 5). */
bool sheaf_import_read_metha_name(sheaf_str name, sheaf_arena *arena, import_metha_folder *folder);

/* Whether a file is of a harvest that metha has not finished, and would fetch again. */
bool sheaf_import_is_metha_draft(const char *name);

#endif
