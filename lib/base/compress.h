/* Compressing a file as it is written, in the format that its extension names. */
#ifndef SHEAF_BASE_COMPRESS_H
#define SHEAF_BASE_COMPRESS_H

#include "base/buf.h"

typedef struct sheaf_compressor sheaf_compressor;

/*
 * Create a compressor if `path` ends in .gz, .zst or .zstd, else return NULL. The caller frees it
 * with sheaf_compressor_free().
 */
sheaf_compressor *sheaf_compressor_for(const char *path);

/* Check whether a path has the extension of a compressed file or archive, supported here or not. */
bool sheaf_is_packed_name(const char *path);

/* Replace the contents of `piece`, the next part of the file, with their compressed form. */
void sheaf_compress_piece(sheaf_compressor *compressor, sheaf_buf *piece, bool is_last);

void sheaf_compressor_free(sheaf_compressor *compressor);

#endif
