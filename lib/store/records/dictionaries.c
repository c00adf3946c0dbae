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

static void forget(struct packing *p)
{
    sheaf_packer_free(&p->packer);
    sheaf_buf_free(&p->samples);
    sheaf_vec_free(&p->sizes);
    *p = (struct packing){0};
}

void sheaf_store_forget_packings(sheaf_store *store)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->packings); i++)
        forget(&store->connection->packings[i]);
}

void sheaf_store_recheck_packings(sheaf_store *store)
{
    for (size_t i = 0; i < SHEAF_COUNT(store->connection->packings); i++) {
        struct packing *p = &store->connection->packings[i];
        if (p->packer.dictionary &&
            (!sheaf_store_read_dictionary(store, p->packer.dictionary, &store->unpacked) ||
             sheaf_hash(0, sheaf_buf_str(&store->unpacked)) != p->packer.fingerprint))
            forget(p);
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
    struct packing *p = &store->connection->packings[store->connection->packings_begun++ %
                                                     SHEAF_COUNT(store->connection->packings)];
    forget(p);
    p->kind = kind;
    p->stretch = FIRST_STRETCH_BYTES;
    int64_t id = latest_of(store, kind);
    if (id && sheaf_store_read_dictionary(store, id, &store->unpacked))
        sheaf_packer_use(&p->packer, id, sheaf_buf_str(&store->unpacked));
    p->is_learning = !p->packer.dictionary;
    return p;
}

static void make_dictionary(sheaf_store *store, struct packing *p)
{
    size_t taken = 0;
    size_t content = 0;
    while (content + p->sizes.at[taken] <= CONTENT_BYTES)
        content += p->sizes.at[taken++];
    char made[CONTENT_BYTES + TABLE_BYTES];
    size_t size = ZDICT_finalizeDictionary(
        made, sizeof made, p->samples.at, content, p->samples.at + content, p->sizes.at + taken,
        (unsigned)(p->sizes.count - taken), (ZDICT_params_t){.compressionLevel = ZSTD_LEVEL});
    if (ZDICT_isError(size))
        return;
    sheaf_packer plain = {0};
    int64_t id = db_number(
        &store->db,
        "INSERT INTO dictionary SELECT coalesce(max(id), ?) + 1, ?, ?, ?, ? FROM dictionary RETURNING id",
        sheaf_db_int(SHEAF_CODEC_ZSTD), sheaf_db_int(p->kind.source), sheaf_db_int(p->kind.format),
        sheaf_db_int(p->kind.is_statements),
        sheaf_db_blob(sheaf_pack(&plain, (sheaf_str){made, size}).bytes));
    sheaf_packer_free(&plain);
    sheaf_packer_use(&p->packer, id, (sheaf_str){made, size});
    store->now->has_made_dictionary = true;
}

static void learn(sheaf_store *store, struct packing *p, sheaf_str body)
{
    body.size = body.size < SAMPLE_BYTES ? body.size : SAMPLE_BYTES;
    sheaf_buf_add(&p->samples, body);
    sheaf_vec_push(&p->sizes, body.size);
    if (p->samples.size < LEARNT_BYTES)
        return;
    make_dictionary(store, p);
    sheaf_buf_free(&p->samples);
    sheaf_vec_free(&p->sizes);
    p->is_learning = false;
    p->first_ratio = 0;
}

/*
 * Start to learn a new dictionary if compression has got worse over a stretch of records. The
 * stretches grow, so that records which no dictionary suits do not get one after another.
 */
static void watch_for_drift(struct packing *p, size_t plain, size_t packed)
{
    p->plain_bytes += plain;
    p->packed_bytes += packed;
    if (p->plain_bytes < p->stretch)
        return;
    double ratio = (double)p->packed_bytes / (double)p->plain_bytes;
    p->plain_bytes = p->packed_bytes = 0;
    if (p->first_ratio == 0)
        p->first_ratio = ratio;
    p->is_learning = ratio > p->first_ratio * WORST_DRIFT;
    p->stretch *= p->is_learning ? 2 : 1;
}

sheaf_packed sheaf_store_pack(sheaf_store *store, record_kind kind, sheaf_str body,
                              sheaf_packed ready)
{
    if (!body.size)
        return (sheaf_packed){.bytes = body};
    struct packing *p = packing_for(store, kind);
    bool is_small = body.size <= SMALL_RECORD_BYTES;
    if (is_small && p->is_learning)
        learn(store, p, body);
    int64_t codec = is_small && p->packer.dictionary ? p->packer.dictionary : SHEAF_CODEC_ZSTD;
    sheaf_packed packed =
        ready.codec == codec && (!is_small || ready.fingerprint == p->packer.fingerprint)
            ? ready
            : sheaf_pack(&p->packer, body);
    if (is_small && !p->is_learning)
        watch_for_drift(p, body.size, packed.bytes.size);
    return packed;
}
