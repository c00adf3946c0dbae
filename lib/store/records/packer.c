#include "store/records/packer.h"

#include "store/internal.h"

void sheaf_packer_use(sheaf_packer *packer, int64_t id, sheaf_str dictionary)
{
    ZSTD_freeCDict(packer->digest);
    packer->digest = ZSTD_createCDict(dictionary.at, dictionary.size, ZSTD_LEVEL);
    packer->dictionary = packer->digest ? id : 0;
    packer->fingerprint = sheaf_hash(0, dictionary);
}

/* Make a compressor that writes checksums. They reveal damage, and also a wrong dictionary. */
static ZSTD_CCtx *new_context(void)
{
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    if (!zstd)
        sheaf_out_of_memory();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_dictIDFlag, 0);
    return zstd;
}

sheaf_packed sheaf_pack(sheaf_packer *packer, sheaf_str body)
{
    if (!body.size)
        return (sheaf_packed){.bytes = body};
    if (!packer->zstd)
        packer->zstd = new_context();
    bool uses_dictionary = packer->dictionary && body.size <= SMALL_RECORD_BYTES;
    ZSTD_CCtx_refCDict(packer->zstd, uses_dictionary ? packer->digest : NULL);
    size_t most = ZSTD_compressBound(body.size);
    char *room = sheaf_buf_room(&packer->room, most);
    size_t size = ZSTD_compress2(packer->zstd, room, most, body.at, body.size);
    if (ZSTD_isError(size))
        sheaf_out_of_memory();
    return (sheaf_packed){
        uses_dictionary ? packer->dictionary : SHEAF_CODEC_ZSTD, {room, size}, packer->fingerprint};
}

void sheaf_packer_free(sheaf_packer *packer)
{
    ZSTD_freeCCtx(packer->zstd);
    ZSTD_freeCDict(packer->digest);
    sheaf_buf_free(&packer->room);
    *packer = (sheaf_packer){0};
}
