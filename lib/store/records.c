/* Records, compressed. Part 0 is what came; later parts are a map's statements as N-Triples. */
#include "base/date.h"
#include "rdf/reader.h"
#include "rdf/writer.h"
#include "store/internal.h"

enum {
    PART_BYTES = 1 << 20
};

#define SELECT_RECORD "SELECT " RECORD_COLUMNS " FROM record"
#define LAST_STAGE " WHERE item = ? AND format = ? AND part = ? ORDER BY stage DESC LIMIT 1"

static void unpack(sheaf_store *store, db_row *row, sheaf_buf *body)
{
    if (!store_unpack(store, store_packed_in(row), body))
        db_fail(&store->db, "the store is damaged: a record cannot be decompressed");
}

static void take_history(db_row *row, sheaf_stored_record *record)
{
    sheaf_buf_set(&record->about, db_column_bytes(row, 2));
    sheaf_buf_set(&record->source_datestamp, db_column_bytes(row, 3));
    record->origin = db_column(row, 4);
}

static void take_record(sheaf_store *store, db_row *row, sheaf_stored_record *record)
{
    unpack(store, row, &record->body);
    take_history(row, record);
    record->has_statements = db_column(row, 5);
}

/* The row that a walk has read already, if it is for this record. It has NULLs if there is none. */
static db_row *row_at_hand(const sheaf_store *store, int64_t item, int64_t format)
{
    const struct row_at_hand *hand = &store->now.at_hand;
    return hand->item == item && hand->format == format ? hand->row : NULL;
}

bool sheaf_store_record(sheaf_store *store, int64_t item, int64_t format,
                        sheaf_stored_record *record)
{
    db_row *at_hand = row_at_hand(store, item, format);
    db_row *row = at_hand ? at_hand
                          : db_select(&store->db, SELECT_RECORD LAST_STAGE, db_int(item),
                                      db_int(format), db_int(0));
    bool is_found = row && sqlite3_column_type(row, 0) != SQLITE_NULL;
    if (is_found && record)
        take_record(store, row, record);
    if (!at_hand)
        db_done(row);
    return is_found;
}

bool sheaf_store_record_at(sheaf_store *store, int64_t item, int64_t format, sheaf_stage stage,
                           sheaf_stored_record *record, sheaf_arena *arena,
                           sheaf_record_facts *facts)
{
    db_row *row = db_select(
        &store->db,
        "SELECT " RECORD_COLUMNS
        ", media_type, seq FROM record WHERE item = ? AND format = ? AND stage = ? AND part = 0",
        db_int(item), db_int(format), db_int(stage));
    if (row && record)
        take_record(store, row, record);
    if (row)
        *facts = (sheaf_record_facts){db_column_text(row, RECORD_COLUMN_COUNT, arena),
                                      db_column(row, RECORD_COLUMN_COUNT + 1)};
    db_done(row);
    return row != NULL;
}

bool sheaf_store_has_statements(sheaf_store *store, int64_t item, sheaf_stage *stage)
{
    db_row *row = db_select(&store->db, "SELECT stated, stage FROM record" LAST_STAGE, db_int(item),
                            db_int(SHEAF_FORMAT_DC), db_int(0));
    bool has_statements = row && db_column(row, 0);
    if (row && stage)
        *stage = (sheaf_stage)db_column(row, 1);
    db_done(row);
    return has_statements;
}

void sheaf_store_basis(sheaf_store *store, const sheaf_item *item, sheaf_stored_record *record)
{
    db_row *at_hand =
        row_at_hand(store, item->id, item->map_format ? item->map_format : SHEAF_FORMAT_DC);
    if (at_hand)
        take_history(at_hand, record);
    if (at_hand && record->origin)
        return;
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

bool store_send_statements(sheaf_store *store, db_row *row, const char *blank_prefix,
                           sheaf_sink sink)
{
    if (!row)
        return false;
    sheaf_buf text = {0};
    unpack(store, row, &text);
    db_done(row);

    sheaf_input input = {.name = "the store is damaged: its statements",
                         .bytes = sheaf_buf_str(&text)};
    sheaf_error error = {0};
    if (sheaf_read_ntriples(
            &(sheaf_reading){.input = &input, .blank_prefix = blank_prefix, .sink = sink}, &error))
        db_fail(&store->db, error.message);
    sheaf_error_clear(&error);
    sheaf_buf_free(&text);
    return true;
}

static bool send_statements_of(sheaf_store *store, int64_t item, db_row *row, sheaf_sink sink)
{
    sheaf_buf prefix = {0};
    sheaf_buf_format(&prefix, "i%lld", (long long)item);
    bool is_found = store_send_statements(store, row, prefix.at, sink);
    sheaf_buf_free(&prefix);
    return is_found;
}

bool sheaf_store_statements(sheaf_store *store, int64_t item, int64_t format, int64_t part,
                            sheaf_sink sink)
{
    return send_statements_of(store, item,
                              db_select(&store->db, "SELECT codec, body FROM record" LAST_STAGE,
                                        db_int(item), db_int(format), db_int(part)),
                              sink);
}

bool sheaf_store_statements_at(sheaf_store *store, int64_t item, sheaf_stage stage, sheaf_sink sink)
{
    return send_statements_of(
        store, item,
        db_select(
            &store->db,
            "SELECT codec, body FROM record WHERE item = ? AND format = ? AND stage = ? AND part = ?",
            db_int(item), db_int(SHEAF_FORMAT_DC), db_int(stage), db_int(SHEAF_PART_DESCRIPTION)),
        sink);
}

/* Moves a row to the history, unless it was written in this transaction and so never seen. */
static void retire(edit *e, int64_t rowid)
{
    database *db = &e->store->db;
    db_run(db, "INSERT INTO past_record SELECT ?1, * FROM record WHERE rowid = ?2 AND seq < ?1",
           db_int(edit_note(e, SHEAF_CHANGE_RECORDS)), db_int(rowid));
    db_run(db, "DELETE FROM record WHERE rowid = ?", db_int(rowid));
}

static bool holds(sheaf_store *store, db_row *row, sheaf_str body)
{
    unpack(store, row, &store->unpacked);
    return sheaf_str_equal(sheaf_buf_str(&store->unpacked), body);
}

/* Tells whether a record that it has replaced had statements. */
static bool write_part(edit *e, const sheaf_record *record, int64_t part, sheaf_str body)
{
    sheaf_store *store = e->store;
    sheaf_packed ready = part ? (sheaf_packed){0} : record->packed;
    sheaf_str about = part ? (sheaf_str){0} : record->about;
    const char *media_type = part ? "application/n-triples" : record->media_type;
    bool is_stated = !part && record->statements;
    db_row *row =
        !e->before.seq
            ? NULL
            : db_select(
                  &store->db,
                  "SELECT codec, body, about, rowid, stated, media_type FROM record WHERE item = ? AND format = ? AND stage = ? AND part = ?",
                  db_int(e->after.id), db_int(record->format), db_int(record->stage), db_int(part));
    bool was_stated = row && db_column(row, 4);
    if (row) {
        bool same = holds(store, row, body) && sheaf_str_equal(db_column_bytes(row, 2), about) &&
                    was_stated == is_stated &&
                    sheaf_str_is(db_column_bytes(row, 5), media_type ? media_type : "");
        int64_t rowid = db_column(row, 3);
        db_done(row);
        if (same)
            return false;
        retire(e, rowid);
    }
    sheaf_packed packed =
        store_pack(store, (record_kind){e->source, record->format, part > 0}, body, ready);
    int64_t origin = part ? 0 : store_origin_id(store, record->origin);
    db_run(&store->db, "INSERT INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_int(e->after.id), db_int(record->format), db_int(record->stage), db_int(part),
           db_int(edit_note(e, SHEAF_CHANGE_RECORDS)), db_int(sheaf_date_now()), db_id(origin),
           db_text(record->source_datestamp), db_text(media_type), db_blob(about),
           db_int(is_stated), db_int(packed.codec), db_blob(packed.bytes));
    return was_stated;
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

static void drop_parts(edit *e, int64_t format, sheaf_stage stage, int64_t first)
{
    for (int64_t rowid;
         (rowid = db_number(
              &e->store->db,
              "SELECT rowid FROM record WHERE item = ? AND format = ? AND stage = ? AND part >= ?",
              db_int(e->after.id), db_int(format), db_int(stage), db_int(first)));)
        retire(e, rowid);
}

void edit_write_record(edit *e, const sheaf_record *record)
{
    bool had_statements = write_part(e, record, 0, record->body);
    int64_t last_part = record->map ? write_statements(e, record) : 0;
    if (record->statements)
        write_part(e, record, ++last_part, sheaf_buf_str(record->statements));
    if (e->before.aggregation || had_statements)
        drop_parts(e, record->format, record->stage, last_part + 1);
}

void edit_drop_stage(edit *e, int64_t format, sheaf_stage stage)
{
    drop_parts(e, format, stage, 0);
}

void edit_drop_records(edit *e, int64_t format)
{
    for (int64_t rowid;
         (rowid = db_number(&e->store->db,
                            "SELECT rowid FROM record WHERE item = ? AND ? IN (0, format)",
                            db_int(e->after.id), db_int(format)));)
        retire(e, rowid);
}
