/* Streaming gzip compression, a piece at a time. */
#ifndef SHEAF_BASE_GZIP_H
#define SHEAF_BASE_GZIP_H

#include "base/buf.h"

#include <zlib.h>

/* Zero this before use. It can be reused for several streams in turn. */
typedef struct {
    z_stream zlib;
    sheaf_buf spare;
} sheaf_gzip;

/* Start a new gzip stream. */
void sheaf_gzip_begin(sheaf_gzip *gzip);

/* Replace the contents of `piece`, the next part of the stream, with their compressed form. */
void sheaf_gzip_piece(sheaf_gzip *gzip, sheaf_buf *piece, bool is_last);

void sheaf_gzip_free(sheaf_gzip *gzip);

#endif
