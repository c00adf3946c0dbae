/* Files in gzip or zstd. */
#ifndef SHEAF_BASE_DECOMPRESS_H
#define SHEAF_BASE_DECOMPRESS_H

#include "base/input.h"

/* If the input is compressed, has it read from an unpacked copy. Joined files count as one. */
SHEAF_CHECKED sheaf_status sheaf_decompress(sheaf_input *input, sheaf_error *error);

/* The same, with a limit of its own on the unpacked size, in whole MiB. */
SHEAF_CHECKED sheaf_status sheaf_decompress_within(sheaf_input *input, uint64_t most_bytes,
                                                   sheaf_error *error);

/* A path without ".gz" or ".zst", and with the ending before that split off, less its dot. */
typedef struct {
    sheaf_str stem, ending;
} sheaf_file_name;

sheaf_file_name sheaf_file_name_of(const char *path);

/* Whether the path has one of these endings, between spaces, in any case. */
bool sheaf_file_ends_in(const char *path, const char *endings);

#endif
