#include "base/compress.h"

#include "base/gzip.h"
#include "base/memory.h"

#include <stdlib.h>
#include <zstd.h>

struct sheaf_compressor {
    ZSTD_CCtx *zstd; /* NULL for gzip */
    sheaf_gzip gzip;
    sheaf_buf packed;
};

static bool has_extension(const char *path, const char *extensions)
{
    const char *dot = strrchr(path, '.');
    return dot && sheaf_str_among_nocase(sheaf_str_of(dot + 1), extensions);
}

bool sheaf_is_packed_name(const char *path)
{
    return has_extension(path, "gz zst zstd bz2 xz lz4 br zip 7z tar tgz");
}

sheaf_compressor *sheaf_compressor_for(const char *path)
{
    if (!has_extension(path, "gz zst zstd"))
        return NULL;
    sheaf_compressor *compressor = sheaf_alloc(sizeof *compressor);
    if (has_extension(path, "gz"))
        sheaf_gzip_begin(&compressor->gzip);
    else if ((compressor->zstd = ZSTD_createCCtx()))
        ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_checksumFlag, 1);
    else
        sheaf_out_of_memory();
    return compressor;
}

void sheaf_compress_piece(sheaf_compressor *compressor, sheaf_buf *piece, bool is_last)
{
    if (!compressor->zstd) {
        sheaf_gzip_piece(&compressor->gzip, piece, is_last);
        return;
    }
    sheaf_buf *packed = &compressor->packed;
    ZSTD_inBuffer in = {piece->at, piece->size, 0};
    size_t room = ZSTD_CStreamOutSize();
    sheaf_buf_clear(packed);
    for (size_t unwritten = 1; in.pos < in.size || (is_last && unwritten);) {
        ZSTD_outBuffer out = {sheaf_buf_extend(packed, room), room, 0};
        unwritten = ZSTD_compressStream2(compressor->zstd, &out, &in,
                                         is_last ? ZSTD_e_end : ZSTD_e_continue);
        if (ZSTD_isError(unwritten))
            sheaf_out_of_memory();
        sheaf_buf_cut(packed, packed->size - room + out.pos);
    }
    sheaf_buf_set(piece, sheaf_buf_str(packed));
}

void sheaf_compressor_free(sheaf_compressor *compressor)
{
    if (!compressor)
        return;
    ZSTD_freeCCtx(compressor->zstd);
    sheaf_gzip_free(&compressor->gzip);
    sheaf_buf_free(&compressor->packed);
    free(compressor);
}
