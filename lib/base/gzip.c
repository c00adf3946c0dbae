#include "base/gzip.h"

enum {
    GZIP_WRAPPER = 16, /* added to zlib's windowBits */
    MEMORY_LEVEL = 8,
    CHUNK_SIZE = 64 << 10
};

void sheaf_gzip_begin(sheaf_gzip *gzip)
{
    if (gzip->zlib.state)
        deflateReset(&gzip->zlib);
    else if (deflateInit2(&gzip->zlib, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + GZIP_WRAPPER,
                          MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        sheaf_out_of_memory();
}

void sheaf_gzip_piece(sheaf_gzip *gzip, sheaf_buf *piece, bool is_last)
{
    z_stream *zlib = &gzip->zlib;
    zlib->next_in = (Bytef *)piece->at;
    zlib->avail_in = (uInt)piece->size;
    sheaf_buf_clear(&gzip->spare);
    do {
        zlib->next_out = (Bytef *)sheaf_buf_room(&gzip->spare, CHUNK_SIZE);
        zlib->avail_out = CHUNK_SIZE;
        deflate(zlib, is_last ? Z_FINISH : Z_SYNC_FLUSH);
        sheaf_buf_cut(&gzip->spare, gzip->spare.size + CHUNK_SIZE - zlib->avail_out);
    } while (!zlib->avail_out);
    sheaf_buf_set(piece, sheaf_buf_str(&gzip->spare));
}

void sheaf_gzip_free(sheaf_gzip *gzip)
{
    deflateEnd(&gzip->zlib);
    sheaf_buf_free(&gzip->spare);
}
