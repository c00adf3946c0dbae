/* Temporary files, and output files that are replaced atomically. */
#ifndef SHEAF_BASE_FILE_H
#define SHEAF_BASE_FILE_H

#include "base/buf.h"
#include "base/compress.h"

#include <stdio.h>

/*
 * Open an unlinked file in $TMPDIR or else /tmp. The caller closes it. Returns -1 and sets errno on
 * failure.
 */
int sheaf_temp_descriptor(void);

/* Open an unlinked temporary file as a stream, which the caller closes. */
SHEAF_CHECKED sheaf_status sheaf_temp_open(FILE **file, sheaf_error *error);

/* A buffered output file. Append to `pending`, and call sheaf_output_drain() to write it. */
typedef struct {
    sheaf_buf pending;
    const char *name;
    FILE *file;
    char *target, *draft;         /* NULL unless a regular file is being replaced */
    sheaf_compressor *compressor; /* may be set after opening; closing frees it */
} sheaf_output;

/* Open `path`, which must outlive `output`, for writing. NULL or "-" means standard output. */
SHEAF_CHECKED sheaf_status sheaf_output_open(sheaf_output *output, const char *path,
                                             sheaf_error *error);

/* Write the pending bytes, if there are enough of them to be worth a system call. */
SHEAF_CHECKED sheaf_status sheaf_output_drain(sheaf_output *output, sheaf_error *error);

/*
 * Close the output. If `status` is SHEAF_OK, write the rest and move the new file into place;
 * otherwise leave the old file as it was. Returns `status`, or the failure to write.
 */
SHEAF_CHECKED sheaf_status sheaf_output_close(sheaf_output *output, sheaf_status status,
                                              sheaf_error *error);

#endif
