/* Compressing a file as it is written, in the way that its name says. */
#ifndef SHEAF_BASE_COMPRESS_H
#define SHEAF_BASE_COMPRESS_H

#include "base/buf.h"

typedef struct sheaf_compressor sheaf_compressor;

/* Return a compressor for a path that ends in .gz, .zst or .zstd, and else NULL. */
sheaf_compressor *sheaf_compressor_for(const char *path);

/* Tell whether a path's ending promises a compression or an archive, of any kind. */
bool sheaf_is_packed_name(const char *path);

/* Replace a piece with its compressed form. */
void sheaf_compress_piece(sheaf_compressor *compressor, sheaf_buf *piece, bool is_last);

void sheaf_compressor_free(sheaf_compressor *compressor);

#endif
