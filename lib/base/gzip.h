/* Compressing with gzip what may come in pieces. */
#ifndef SHEAF_BASE_GZIP_H
#define SHEAF_BASE_GZIP_H

#include "base/buf.h"

#include <zlib.h>

/* Starts zeroed, and can be used for one body after another. */
typedef struct {
    z_stream zlib;
    sheaf_buf spare;
} sheaf_gzip;

void sheaf_gzip_begin(sheaf_gzip *gzip);

/* Replaces the body's next piece with its compressed form. */
void sheaf_gzip_piece(sheaf_gzip *gzip, sheaf_buf *piece, bool is_last);

void sheaf_gzip_free(sheaf_gzip *gzip);

#endif
