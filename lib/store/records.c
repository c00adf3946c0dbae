/* Records, compressed. Part 0 is what came; later parts are a map's statements as N-Triples. */
#include "base/date.h"
#include "rdf/reader.h"
#include "rdf/writer.h"
#include "store/internal.h"

enum {
    CODEC_PLAIN = 0,
    CODEC_ZSTD = 1
};
enum {
    ZSTD_LEVEL = 1,
    PART_BYTES = 1 << 20
};

#define SELECT_RECORD "SELECT codec, body, about, source_datestamp, origin FROM record"
#define LAST_STAGE " WHERE item = ? AND format = ? AND part = ? ORDER BY stage DESC LIMIT 1"

bool store_unpack(sheaf_store *store, db_row *row, sheaf_buf *body)
{
    sheaf_str bytes = db_column_bytes(row, 1);
    sheaf_buf_clear(body);
    if (db_column(row, 0) == CODEC_PLAIN) {
        sheaf_buf_add(body, bytes);
        return true;
    }
    if (!store->decompressor && !(store->decompressor = ZSTD_createDCtx()))
        sheaf_out_of_memory();
    unsigned long long size = ZSTD_getFrameContentSize(bytes.at, bytes.size);
    if (size > INT32_MAX || ZSTD_decompressDCtx(store->decompressor, sheaf_buf_room(body, size),
                                                size, bytes.at, bytes.size) != size)
        return false;
    sheaf_buf_cut(body, size);
    return true;
}

static void unpack(sheaf_store *store, db_row *row, sheaf_buf *body)
{
    if (!store_unpack(store, row, body))
        db_fail(&store->db, "the store is damaged: a record cannot be decompressed");
}

/* Makes `body` the bytes to store, and returns their codec. A frame's checksum shows up damage. */
static int pack(sheaf_store *store, sheaf_str *body)
{
    if (!body->size)
        return CODEC_PLAIN;
    if (!store->compressor) {
        if (!(store->compressor = ZSTD_createCCtx()))
            sheaf_out_of_memory();
        ZSTD_CCtx_setParameter(store->compressor, ZSTD_c_compressionLevel, ZSTD_LEVEL);
        ZSTD_CCtx_setParameter(store->compressor, ZSTD_c_checksumFlag, 1);
    }
    size_t most = ZSTD_compressBound(body->size);
    char *room = sheaf_buf_room(&store->packed, most);
    size_t size = ZSTD_compress2(store->compressor, room, most, body->at, body->size);
    if (ZSTD_isError(size))
        sheaf_out_of_memory();
    *body = (sheaf_str){room, size};
    return CODEC_ZSTD;
}

static void take_history(db_row *row, sheaf_stored_record *record)
{
    sheaf_buf_set(&record->about, db_column_bytes(row, 2));
    sheaf_buf_set(&record->source_datestamp, db_column_bytes(row, 3));
    record->origin = db_column(row, 4);
}

bool sheaf_store_record(sheaf_store *store, int64_t item, int64_t format,
                        sheaf_stored_record *record)
{
    db_row *row =
        db_select(&store->db, SELECT_RECORD LAST_STAGE, db_int(item), db_int(format), db_int(0));
    if (row && record) {
        unpack(store, row, &record->body);
        take_history(row, record);
    }
    db_done(row);
    return row != NULL;
}

void sheaf_store_basis(sheaf_store *store, const sheaf_item *item, sheaf_stored_record *record)
{
    DB_EACH (row, &store->db,
             SELECT_RECORD
             " WHERE item = ? AND origin IS NOT NULL ORDER BY format <> ?, format LIMIT 1",
             db_int(item->id), db_int(item->map_format))
        take_history(row, record);
}

void sheaf_stored_record_free(sheaf_stored_record *record)
{
    sheaf_buf_free(&record->body);
    sheaf_buf_free(&record->about);
    sheaf_buf_free(&record->source_datestamp);
}

bool sheaf_store_has_original(sheaf_store *store, int64_t item, int64_t format)
{
    return db_number(&store->db, "SELECT 1 FROM record WHERE item = ? AND format = ? AND stage = ?",
                     db_int(item), db_int(format), db_int(SHEAF_STAGE_ORIGINAL));
}

bool sheaf_store_has_other_formats(sheaf_store *store, int64_t item, int64_t format)
{
    return db_number(&store->db,
                     "SELECT 1 FROM record WHERE item = ? AND format <> ? AND stage = ?",
                     db_int(item), db_int(format), db_int(SHEAF_STAGE_ORIGINAL));
}

bool sheaf_store_statements(sheaf_store *store, int64_t item, int64_t format, int64_t part,
                            sheaf_sink sink)
{
    db_row *row = db_select(&store->db, "SELECT codec, body FROM record" LAST_STAGE, db_int(item),
                            db_int(format), db_int(part));
    if (!row)
        return false;
    sheaf_buf text = {0};
    unpack(store, row, &text);
    db_done(row);

    sheaf_buf prefix = {0};
    sheaf_buf_format(&prefix, "i%lld", (long long)item);
    sheaf_input input = {.name = "the store is damaged: a map's statements",
                         .bytes = sheaf_buf_str(&text)};
    sheaf_error error = {0};
    if (sheaf_read_ntriples(
            &(sheaf_reading){.input = &input, .blank_prefix = prefix.at, .sink = sink}, &error))
        db_fail(&store->db, error.message);
    sheaf_error_clear(&error);
    sheaf_buf_free(&prefix);
    sheaf_buf_free(&text);
    return true;
}

/* Moves a row to the history, unless it was written in this transaction and so never seen. */
static void retire(edit *e, int64_t rowid)
{
    database *db = &e->store->db;
    db_run(db, "INSERT INTO past_record SELECT ?1, * FROM record WHERE rowid = ?2 AND seq < ?1",
           db_int(edit_note(e, CHANGE_RECORDS)), db_int(rowid));
    db_run(db, "DELETE FROM record WHERE rowid = ?", db_int(rowid));
}

static void write_part(edit *e, const sheaf_record *record, int64_t part, sheaf_str body)
{
    sheaf_store *store = e->store;
    sheaf_str about = part ? (sheaf_str){0} : record->about;
    db_row *row =
        !e->before.seq
            ? NULL
            : db_select(
                  &store->db,
                  "SELECT codec, body, about, rowid FROM record WHERE item = ? AND format = ? AND stage = ? AND part = ?",
                  db_int(e->after.id), db_int(record->format), db_int(record->stage), db_int(part));
    if (row) {
        unpack(store, row, &store->unpacked);
        bool same = sheaf_str_equal(sheaf_buf_str(&store->unpacked), body) &&
                    sheaf_str_equal(db_column_bytes(row, 2), about);
        int64_t rowid = db_column(row, 3);
        db_done(row);
        if (same)
            return;
        retire(e, rowid);
    }
    int codec = pack(store, &body);
    int64_t origin = part ? 0 : store_origin_id(store, record->origin);
    db_run(&store->db, "INSERT INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_int(e->after.id), db_int(record->format), db_int(record->stage), db_int(part),
           db_int(edit_note(e, CHANGE_RECORDS)), db_int(sheaf_date_now()), db_id(origin),
           db_text(record->source_datestamp),
           db_text(part ? "application/n-triples" : record->media_type), db_blob(about),
           db_int(codec), db_blob(body));
}

/* Returns the number of the last part written. */
static int64_t write_statements(edit *e, const sheaf_record *record)
{
    const sheaf_graph *graph = &record->map->graph;
    int64_t part = 0;
    sheaf_buf text = {0};
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, &sheaf_ntriples, &text);
    for (int of_members = 0; of_members < 2; of_members++) {
        for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
            if (record->map->of_members.at[i] != of_members)
                continue;
            sheaf_statement statement = sheaf_graph_statement(graph, i);
            writer.form->write(&writer, &statement);
            if (of_members && text.size >= PART_BYTES) {
                write_part(e, record, ++part, sheaf_buf_str(&text));
                sheaf_buf_clear(&text);
            }
        }
        if (text.size || !of_members)
            write_part(e, record, ++part, sheaf_buf_str(&text));
        sheaf_buf_clear(&text);
    }
    sheaf_rdf_end(&writer);
    sheaf_buf_free(&text);
    return part;
}

void edit_write_record(edit *e, const sheaf_record *record)
{
    write_part(e, record, 0, record->body);
    int64_t last_part = record->map ? write_statements(e, record) : 0;
    if (!e->before.aggregation)
        return;
    for (int64_t rowid;
         (rowid = db_number(
              &e->store->db,
              "SELECT rowid FROM record WHERE item = ? AND format = ? AND stage = ? AND part > ?",
              db_int(e->after.id), db_int(record->format), db_int(record->stage),
              db_int(last_part)));)
        retire(e, rowid);
}

void edit_drop_records(edit *e, int64_t format)
{
    for (int64_t rowid;
         (rowid = db_number(&e->store->db,
                            "SELECT rowid FROM record WHERE item = ? AND ? IN (0, format)",
                            db_int(e->after.id), db_int(format)));)
        retire(e, rowid);
}
