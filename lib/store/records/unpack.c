/* Decompressing records. The dictionaries that were last needed are kept ready. */
#include "store/internal.h"

static bool decompress(sheaf_store *store, sheaf_str bytes, const ZSTD_DDict *digest,
                       sheaf_buf *body)
{
    if (!store->connection->decompressor && !(store->connection->decompressor = ZSTD_createDCtx()))
        sheaf_out_of_memory();
    unsigned long long size = ZSTD_getFrameContentSize(bytes.at, bytes.size);
    sheaf_buf_clear(body);
    bool is_whole =
        size <= INT32_MAX &&
        ZSTD_decompress_usingDDict(store->connection->decompressor, sheaf_buf_room(body, size),
                                   size, bytes.at, bytes.size, digest) == size;
    sheaf_buf_cut(body, is_whole ? size : 0);
    return is_whole;
}

bool sheaf_store_read_dictionary(sheaf_store *store, int64_t id, sheaf_buf *dictionary)
{
    bool is_whole = false;
    DB_EACH (row, &store->db, "SELECT body FROM dictionary WHERE id = ?", sheaf_db_int(id))
        is_whole = decompress(store, sheaf_db_column_bytes(row, 0), NULL, dictionary);
    return is_whole;
}

bool sheaf_store_unpack(sheaf_store *store, sheaf_packed packed, sheaf_buf *body)
{
    if (packed.codec == SHEAF_CODEC_PLAIN) {
        sheaf_buf_set(body, packed.bytes);
        return true;
    }
    if (packed.codec <= SHEAF_CODEC_ZSTD)
        return decompress(store, packed.bytes, NULL, body);
    /*
     * After a rollback or a restore, the id may be another dictionary's. Then the checksum fails.
     */
    struct ready_dictionary *ready =
        &store->connection->ready[(size_t)packed.codec % SHEAF_COUNT(store->connection->ready)];
    if (ready->id == packed.codec && decompress(store, packed.bytes, ready->digest, body))
        return true;
    if (!sheaf_store_read_dictionary(store, packed.codec, body))
        return false;
    ZSTD_freeDDict(ready->digest);
    ready->digest = ZSTD_createDDict(body->at, body->size);
    ready->id = packed.codec;
    return decompress(store, packed.bytes, ready->digest, body);
}

sheaf_str sheaf_store_body_in(sheaf_store *store, db_row *row, sheaf_buf *body)
{
    if (!sheaf_store_unpack(store, store_packed_in(row), body))
        sheaf_db_fail(&store->db, "the store is damaged: a record cannot be decompressed");
    return sheaf_buf_str(body);
}

void sheaf_store_free_unpacking(sheaf_store *store)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->ready); i++)
        ZSTD_freeDDict(store->connection->ready[i].digest);
    ZSTD_freeDCtx(store->connection->decompressor);
}
