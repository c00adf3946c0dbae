/* Access to the files that scripts/embed compiles into the program. */
#ifndef SHEAF_BASE_EMBEDDED_H
#define SHEAF_BASE_EMBEDDED_H

#include "base/str.h"

/* An embedded file. A table of these ends with an entry whose name is NULL. */
typedef struct {
    const char *name;
    const char *checksum;
    size_t size;
    const unsigned char *bytes;
} sheaf_embedded;

/* The files of provider/web/assets and pipeline/derive/crosswalks. */
extern const sheaf_embedded sheaf_embedded_files[];

/* Find an embedded file by name. If there is none, return the final entry, whose name is NULL. */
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
