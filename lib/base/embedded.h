/* Files that scripts/embed has compiled in. */
#ifndef SHEAF_BASE_EMBEDDED_H
#define SHEAF_BASE_EMBEDDED_H

#include "base/str.h"

/* A table of them ends in a NULL name. */
typedef struct {
    const char *name;
    const char *checksum;
    size_t size;
    const unsigned char *bytes;
} sheaf_embedded;

/* provider/web/assets and pipeline/derive/crosswalks */
extern const sheaf_embedded sheaf_embedded_files[];

/* The end of the table if there is none. */
static inline const sheaf_embedded *sheaf_embedded_named(const char *name)
{
    const sheaf_embedded *file = sheaf_embedded_files;
    while (file->name && !sheaf_equal(file->name, name))
        file++;
    return file;
}

static inline sheaf_str sheaf_embedded_bytes(const sheaf_embedded *file)
{
    return (sheaf_str){(const char *)file->bytes, file->size};
}

#endif
