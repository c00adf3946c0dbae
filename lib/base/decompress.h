/* Reading files that are compressed with gzip or zstd, and splitting their names. */
#ifndef SHEAF_BASE_DECOMPRESS_H
#define SHEAF_BASE_DECOMPRESS_H

#include "base/input.h"

/*
 * If the input is compressed, switch it to a decompressed temporary copy. Concatenated compressed
 * files are read as a single file.
 */
SHEAF_CHECKED sheaf_status sheaf_decompress(sheaf_input *input, sheaf_error *error);

/* Decompress as sheaf_decompress() does, but only up to `most_bytes`, a whole number of MiB. */
SHEAF_CHECKED sheaf_status sheaf_decompress_within(sheaf_input *input, uint64_t most_bytes,
                                                   sheaf_error *error);

/* A path split at its extension, ignoring ".gz" or ".zst": "a/b.csv.gz" gives "a/b" and "csv". */
typedef struct {
    sheaf_str stem, ending;
} sheaf_file_name;

/* Split a path into its stem and extension, which both point into `path`. */
sheaf_file_name sheaf_file_name_of(const char *path);

/*
 * Check whether a path's extension, as sheaf_file_name_of() finds it, is in the space-separated
 * list `endings`. Case is ignored.
 */
bool sheaf_file_ends_in(const char *path, const char *endings);

#endif
