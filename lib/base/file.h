/* Temporary files, and output that appears whole or not at all. */
#ifndef SHEAF_BASE_FILE_H
#define SHEAF_BASE_FILE_H

#include "base/buf.h"
#include "base/compress.h"

#include <stdio.h>

/* An unlinked file in $TMPDIR, else /tmp; -1 with errno set when there is none to be had. */
int sheaf_temp_descriptor(void);

/* The same as a stream, which the caller closes. */
SHEAF_CHECKED sheaf_status sheaf_temp_open(FILE **file, sheaf_error *error);

/* Writers append to `pending`; sheaf_output_drain() passes it on. */
typedef struct {
    sheaf_buf pending;
    const char *name;
    FILE *file;
    char *target, *draft;         /* NULL unless a regular file is being replaced */
    sheaf_compressor *compressor; /* may be set after opening; closing frees it */
} sheaf_output;

/* NULL or "-" is standard output. `path` is borrowed. */
SHEAF_CHECKED sheaf_status sheaf_output_open(sheaf_output *output, const char *path,
                                             sheaf_error *error);

/* Writes what is pending, once there is enough of it to be worth a system call. */
SHEAF_CHECKED sheaf_status sheaf_output_drain(sheaf_output *output, sheaf_error *error);

/* Puts the file in place if `status` is SHEAF_OK, else leaves the old one. Returns the outcome. */
SHEAF_CHECKED sheaf_status sheaf_output_close(sheaf_output *output, sheaf_status status,
                                              sheaf_error *error);

#endif
