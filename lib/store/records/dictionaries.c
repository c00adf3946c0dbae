/*
 * Compression dictionaries. Records are too short to compress well alone, but those of one source
 * and format are much alike. So the first records of each kind become a dictionary for the rest,
 * and a new one is made if later records drift away from it.
 */
#include "store/internal.h"

#include <zdict.h>

/*
 * Taking whole records for the content does as well as zstd's trainer, in a twentieth of the time.
 */
enum {
    CONTENT_BYTES = 16 << 10,
    TABLE_BYTES = 1 << 10,
    SAMPLE_BYTES = 4 << 10,
    LEARNT_BYTES = 3 * CONTENT_BYTES,
    FIRST_STRETCH_BYTES = 1 << 20
};
#define WORST_DRIFT 1.3

static int64_t latest_of(sheaf_store *store, record_kind kind)
{
    return db_number(
        &store->db,
        "SELECT max(id) FROM dictionary WHERE source = ? AND format = ? AND of_statements = ?",
        sheaf_db_int(kind.source), sheaf_db_int(kind.format), sheaf_db_int(kind.is_statements));
}

int64_t sheaf_store_dictionary(sheaf_store *store, int64_t source, int64_t format,
                               sheaf_buf *dictionary)
{
    int64_t id = latest_of(store, (record_kind){source, format, false});
    return id && sheaf_store_read_dictionary(store, id, dictionary) ? id : 0;
}

static void forget(struct packing *packing)
{
    sheaf_packer_free(&packing->packer);
    sheaf_buf_free(&packing->samples);
    sheaf_vec_free(&packing->sizes);
    *packing = (struct packing){0};
}

void sheaf_store_forget_packings(sheaf_store *store)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->packings); i++)
        forget(&store->connection->packings[i]);
}

void sheaf_store_recheck_packings(sheaf_store *store)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->packings); i++) {
        struct packing *packing = &store->connection->packings[i];
        if (packing->packer.dictionary &&
            (!sheaf_store_read_dictionary(store, packing->packer.dictionary, &store->unpacked) ||
             sheaf_hash(0, sheaf_buf_str(&store->unpacked)) != packing->packer.fingerprint))
            forget(packing);
    }
}

static struct packing *packing_for(sheaf_store *store, record_kind kind)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->packings); i++) {
        record_kind known = store->connection->packings[i].kind;
        if (known.source == kind.source && known.format == kind.format &&
            known.is_statements == kind.is_statements)
            return &store->connection->packings[i];
    }
    struct packing *packing =
        &store->connection->packings[store->connection->packings_begun++ %
                                     SHEAF_COUNT(store->connection->packings)];
    forget(packing);
    packing->kind = kind;
    packing->stretch = FIRST_STRETCH_BYTES;
    int64_t id = latest_of(store, kind);
    if (id && sheaf_store_read_dictionary(store, id, &store->unpacked))
        sheaf_packer_use(&packing->packer, id, sheaf_buf_str(&store->unpacked));
    packing->is_learning = !packing->packer.dictionary;
    return packing;
}

static void make_dictionary(sheaf_store *store, struct packing *packing)
{
    size_t taken = 0;
    size_t content = 0;
    while (content + packing->sizes.at[taken] <= CONTENT_BYTES)
        content += packing->sizes.at[taken++];
    char made[CONTENT_BYTES + TABLE_BYTES];
    size_t size = ZDICT_finalizeDictionary(made, sizeof made, packing->samples.at, content,
                                           packing->samples.at + content, packing->sizes.at + taken,
                                           (unsigned)(packing->sizes.count - taken),
                                           (ZDICT_params_t){.compressionLevel = ZSTD_LEVEL});
    if (ZDICT_isError(size))
        return;
    sheaf_packer plain = {0};
    int64_t id = db_number(
        &store->db,
        "INSERT INTO dictionary SELECT coalesce(max(id), ?) + 1, ?, ?, ?, ? FROM dictionary RETURNING id",
        sheaf_db_int(SHEAF_CODEC_ZSTD), sheaf_db_int(packing->kind.source),
        sheaf_db_int(packing->kind.format), sheaf_db_int(packing->kind.is_statements),
        sheaf_db_blob(sheaf_pack(&plain, (sheaf_str){made, size}).bytes));
    sheaf_packer_free(&plain);
    sheaf_packer_use(&packing->packer, id, (sheaf_str){made, size});
    store->now->has_made_dictionary = true;
}

static void learn(sheaf_store *store, struct packing *packing, sheaf_str body)
{
    body.size = body.size < SAMPLE_BYTES ? body.size : SAMPLE_BYTES;
    sheaf_buf_add(&packing->samples, body);
    sheaf_vec_push(&packing->sizes, body.size);
    if (packing->samples.size < LEARNT_BYTES)
        return;
    make_dictionary(store, packing);
    sheaf_buf_free(&packing->samples);
    sheaf_vec_free(&packing->sizes);
    packing->is_learning = false;
    packing->first_ratio = 0;
}

/*
 * Start to learn a new dictionary if compression has got worse over a stretch of records. The
 * stretches grow, so that records which no dictionary suits do not get one after another.
 */
static void watch_for_drift(struct packing *packing, size_t plain, size_t packed)
{
    packing->plain_bytes += plain;
    packing->packed_bytes += packed;
    if (packing->plain_bytes < packing->stretch)
        return;
    double ratio = (double)packing->packed_bytes / (double)packing->plain_bytes;
    packing->plain_bytes = packing->packed_bytes = 0;
    if (packing->first_ratio == 0)
        packing->first_ratio = ratio;
    packing->is_learning = ratio > packing->first_ratio * WORST_DRIFT;
    packing->stretch *= packing->is_learning ? 2 : 1;
}

sheaf_packed sheaf_store_pack(sheaf_store *store, record_kind kind, sheaf_str body,
                              sheaf_packed ready)
{
    if (!body.size)
        return (sheaf_packed){.bytes = body};
    struct packing *packing = packing_for(store, kind);
    bool is_small = body.size <= SMALL_RECORD_BYTES;
    if (is_small && packing->is_learning)
        learn(store, packing, body);
    int64_t codec =
        is_small && packing->packer.dictionary ? packing->packer.dictionary : SHEAF_CODEC_ZSTD;
    sheaf_packed packed =
        ready.codec == codec && (!is_small || ready.fingerprint == packing->packer.fingerprint)
            ? ready
            : sheaf_pack(&packing->packer, body);
    if (is_small && !packing->is_learning)
        watch_for_drift(packing, body.size, packed.bytes.size);
    return packed;
}
