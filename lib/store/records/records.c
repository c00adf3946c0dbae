/* Records, compressed. Part 0 is what came; later parts are a map's statements as N-Triples. */
#include "base/date.h"
#include "rdf/reader.h"
#include "rdf/writer.h"
#include "store/internal.h"

enum {
    PART_BYTES = 1 << 20
};

#define LAST_STAGE " WHERE item = ? AND format = ? AND part = ? ORDER BY stage DESC LIMIT 1"

/*
 * Select one part of the record that counts: the served one, or what a view asks for. The row has
 * RECORD_COLUMNS and then the stage.
 */
static db_row *select_part(sheaf_store *store, int64_t item, int64_t format, int64_t part)
{
    const sheaf_view_options *view = &store->view;
    if (!view->is_past && !view->of_originals)
        return db_select(&store->db, "SELECT " RECORD_COLUMNS ", stage FROM record" LAST_STAGE,
                         sheaf_db_int(item), sheaf_db_int(format), sheaf_db_int(part));
    return db_select(
        &store->db,
        "SELECT " RECORD_COLUMNS
        ", stage FROM any_record WHERE item = ?1 AND format = ?2 AND part = ?3 AND " AS_OF(
            "?4") " ORDER BY stage < 0, iif(?5, stage, -stage) LIMIT 1",
        sheaf_db_int(item), sheaf_db_int(format), sheaf_db_int(part),
        sheaf_db_int(view->is_past ? view->as_of : store->now->head),
        sheaf_db_int(view->of_originals));
}

/*
 * Select one part of the record of one stage. The row has RECORD_COLUMNS, the media type and the
 * sequence number.
 */
static db_row *select_stage(sheaf_store *store, int64_t item, int64_t format, sheaf_stage stage,
                            int64_t part)
{
#define OF_STAGE(table)                                                                            \
    "SELECT " RECORD_COLUMNS ", media_type, seq FROM " table                                       \
    " WHERE item = ?1 AND format = ?2 AND stage = ?3 AND part = ?4"
    return db_select(&store->db,
                     store->view.is_past ? OF_STAGE("any_record") " AND " AS_OF("?5")
                                         : OF_STAGE("record") " AND ?5 NOT NULL",
                     sheaf_db_int(item), sheaf_db_int(format), sheaf_db_int(stage),
                     sheaf_db_int(part), sheaf_db_int(store->view.as_of));
}

static void take_history(db_row *row, sheaf_stored_record *record)
{
    sheaf_buf_set(&record->about, sheaf_db_column_bytes(row, 2));
    sheaf_buf_set(&record->source_datestamp, sheaf_db_column_bytes(row, 3));
    record->origin = sheaf_db_column(row, 4);
}

static void take_record(sheaf_store *store, db_row *row, sheaf_stored_record *record)
{
    sheaf_store_body_in(store, row, &record->body);
    take_history(row, record);
    record->has_statements = sheaf_db_column(row, 5) & RECORD_HAS_STATEMENTS;
    record->is_invalid = sheaf_db_column(row, 5) & RECORD_IS_INVALID;
    sheaf_buf_set(&record->derivation, sheaf_db_column_bytes(row, 6));
}

/*
 * Return the row that a walk has read already, if it is for this record; else NULL. The row's
 * columns are NULL if the item has no such record.
 */
static db_row *row_at_hand(const sheaf_store *store, int64_t item, int64_t format)
{
    const struct row_at_hand *at_hand = &store->now->at_hand;
    return at_hand->item == item && at_hand->format == format && !store->view.is_past &&
                   !store->view.of_originals
               ? at_hand->row
               : NULL;
}

bool sheaf_store_record(sheaf_store *store, int64_t item, int64_t format,
                        sheaf_stored_record *record)
{
    db_row *at_hand = row_at_hand(store, item, format);
    db_row *row = at_hand ? at_hand : select_part(store, item, format, 0);
    bool is_found = row && sqlite3_column_type(row, 0) != SQLITE_NULL;
    if (is_found && record)
        take_record(store, row, record);
    if (!at_hand)
        sheaf_db_done(row);
    return is_found;
}

bool sheaf_store_has_valid_record(sheaf_store *store, int64_t item, int64_t format)
{
    db_row *row = select_part(store, item, format, 0);
    bool is_valid = row && !(sheaf_db_column(row, 5) & RECORD_IS_INVALID);
    sheaf_db_done(row);
    return is_valid;
}

bool sheaf_store_record_at(sheaf_store *store, int64_t item, int64_t format, sheaf_stage stage,
                           sheaf_stored_record *record, sheaf_arena *arena,
                           sheaf_record_facts *facts)
{
    db_row *row = select_stage(store, item, format, stage, 0);
    if (row && record)
        take_record(store, row, record);
    if (row)
        *facts = (sheaf_record_facts){sheaf_db_column_text(row, RECORD_COLUMN_COUNT, arena),
                                      sheaf_db_column(row, RECORD_COLUMN_COUNT + 1)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_has_statements(sheaf_store *store, int64_t item, sheaf_stage *stage)
{
    db_row *row = select_part(store, item, SHEAF_FORMAT_DC, 0);
    bool has_statements = row && sheaf_db_column(row, 5) & RECORD_HAS_STATEMENTS;
    if (row && stage)
        *stage = (sheaf_stage)sheaf_db_column(row, RECORD_COLUMN_COUNT);
    sheaf_db_done(row);
    return has_statements;
}

void sheaf_store_basis(sheaf_store *store, const sheaf_item *item, int64_t format,
                       sheaf_stored_record *record)
{
    db_row *at_hand = row_at_hand(store, item->id, format ? format : SHEAF_FORMAT_DC);
    if (at_hand && sheaf_db_column(at_hand, 4)) {
        take_history(at_hand, record);
        return;
    }
    /* SQLite would fetch the whole body, if that were among the columns. */
    DB_EACH (
        row, &store->db,
        "SELECT NULL, NULL, about, source_datestamp, origin"
        " FROM record WHERE item = ? AND origin IS NOT NULL ORDER BY format <> ?, format LIMIT 1",
        sheaf_db_int(item->id), sheaf_db_int(format))
        take_history(row, record);
}

void sheaf_stored_record_free(sheaf_stored_record *record)
{
    sheaf_buf_free(&record->body);
    sheaf_buf_free(&record->about);
    sheaf_buf_free(&record->derivation);
    sheaf_buf_free(&record->source_datestamp);
}

bool sheaf_store_has_original(sheaf_store *store, int64_t item, int64_t format)
{
    db_row *row = select_stage(store, item, format, SHEAF_STAGE_ORIGINAL, 0);
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_has_other_formats(sheaf_store *store, int64_t item, int64_t format)
{
    return db_number(&store->db,
                     "SELECT 1 FROM record WHERE item = ? AND format <> ? AND stage = ?",
                     sheaf_db_int(item), sheaf_db_int(format), sheaf_db_int(SHEAF_STAGE_ORIGINAL));
}

bool sheaf_store_send_statements(sheaf_store *store, db_row *row, const char *blank_prefix,
                                 sheaf_statement_sink sink)
{
    if (!row)
        return false;
    sheaf_buf text = {0};
    sheaf_store_body_in(store, row, &text);
    sheaf_db_done(row);

    sheaf_input input = {.name = "the store is damaged: its statements",
                         .bytes = sheaf_buf_str(&text)};
    sheaf_error error = {0};
    if (sheaf_read_ntriples(
            &(sheaf_reading){.input = &input, .blank_prefix = blank_prefix, .sink = sink}, &error))
        sheaf_db_fail(&store->db, error.message);
    sheaf_error_clear(&error);
    sheaf_buf_free(&text);
    return true;
}

static bool send_statements_of(sheaf_store *store, int64_t item, db_row *row,
                               sheaf_statement_sink sink)
{
    sheaf_buf prefix = {0};
    sheaf_buf_format(&prefix, "i%lld", (long long)item);
    bool is_found = sheaf_store_send_statements(store, row, prefix.at, sink);
    sheaf_buf_free(&prefix);
    return is_found;
}

bool sheaf_store_statements(sheaf_store *store, int64_t item, int64_t format, int64_t part,
                            sheaf_statement_sink sink)
{
    return send_statements_of(store, item, select_part(store, item, format, part), sink);
}

bool sheaf_store_statements_at(sheaf_store *store, int64_t item, sheaf_stage stage,
                               sheaf_statement_sink sink)
{
    return send_statements_of(
        store, item, select_stage(store, item, SHEAF_FORMAT_DC, stage, SHEAF_PART_DESCRIPTION),
        sink);
}

/* Move a row to the history, unless it was written in this transaction and so was never seen. */
static void retire(edit *e, int64_t rowid)
{
    database *db = &e->store->db;
    /* OR FAIL spares the statement a journal of its own. Any failure undoes the transaction. */
    db_run(db,
           "INSERT OR FAIL INTO past_record SELECT ?1, * FROM record WHERE rowid = ?2 AND seq < ?1",
           sheaf_db_int(sheaf_edit_note(e, SHEAF_CHANGE_RECORDS)), sheaf_db_int(rowid));
    db_run(db, "DELETE FROM record WHERE rowid = ?", sheaf_db_int(rowid));
}

/*
 * Write one part of a record, if it differs. Returns whether it replaced a record with statements.
 */
static bool write_part(edit *e, const sheaf_record *record, int64_t part, sheaf_str body)
{
    sheaf_store *store = e->store;
    sheaf_packed ready = part ? (sheaf_packed){0} : record->packed;
    sheaf_str about = part ? (sheaf_str){0} : record->about;
    const char *media_type = part ? "application/n-triples" : record->media_type;
    const char *derivation = part ? NULL : record->derivation;
    bool is_stated = !part && record->statements;
    db_row *row =
        !e->before.seq
            ? NULL
            : db_select(
                  &store->db,
                  "SELECT codec, body, about, rowid, flags, media_type, derivation FROM record WHERE item = ? AND format = ? AND stage = ? AND part = ?",
                  sheaf_db_int(e->after.id), sheaf_db_int(record->format),
                  sheaf_db_int(record->stage), sheaf_db_int(part));
    bool was_stated = row && sheaf_db_column(row, 4) & RECORD_HAS_STATEMENTS;
    if (row) {
        bool same = sheaf_str_equal(sheaf_store_body_in(store, row, &store->unpacked), body) &&
                    sheaf_str_equal(sheaf_db_column_bytes(row, 2), about) &&
                    was_stated == is_stated &&
                    sheaf_str_is(sheaf_db_column_bytes(row, 5), media_type ? media_type : "") &&
                    sheaf_str_is(sheaf_db_column_bytes(row, 6), derivation ? derivation : "");
        int64_t rowid = sheaf_db_column(row, 3);
        sheaf_db_done(row);
        if (same)
            return false;
        retire(e, rowid);
    }
    int flags = part ? 0
                : is_stated
                    ? RECORD_HAS_STATEMENTS
                    : sheaf_store_check_record(store, &e->after, record->format, body, about);
    sheaf_packed packed =
        sheaf_store_pack(store, (record_kind){e->source, record->format, part > 0}, body, ready);
    int64_t origin = part ? 0 : sheaf_store_origin_id(store, record->origin);
    db_run(&store->db, "INSERT INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           sheaf_db_int(e->after.id), sheaf_db_int(record->format), sheaf_db_int(record->stage),
           sheaf_db_int(part), sheaf_db_int(sheaf_edit_note(e, SHEAF_CHANGE_RECORDS)),
           sheaf_db_int(sheaf_date_now()), sheaf_db_id(origin),
           sheaf_db_text(record->source_datestamp), sheaf_db_text(media_type), sheaf_db_blob(about),
           sheaf_db_int(flags), sheaf_db_text(derivation), sheaf_db_int(packed.codec),
           sheaf_db_blob(packed.bytes));
    return was_stated;
}

/* Write a map's statements as parts of its record. Returns the number of the last part. */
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
              sheaf_db_int(e->after.id), sheaf_db_int(format), sheaf_db_int(stage),
              sheaf_db_int(first)));)
        retire(e, rowid);
}

void sheaf_edit_write_record(edit *e, const sheaf_record *record)
{
    bool had_statements = write_part(e, record, 0, record->body);
    int64_t last_part = record->map ? write_statements(e, record) : 0;
    if (record->statements)
        write_part(e, record, ++last_part, sheaf_buf_str(record->statements));
    if (e->before.aggregation || had_statements)
        drop_parts(e, record->format, record->stage, last_part + 1);
}

void sheaf_edit_drop_stage(edit *e, int64_t format, sheaf_stage stage)
{
    drop_parts(e, format, stage, 0);
}

void sheaf_edit_drop_records(edit *e, int64_t format)
{
    for (int64_t rowid;
         (rowid = db_number(&e->store->db,
                            "SELECT rowid FROM record WHERE item = ? AND ? IN (0, format)",
                            sheaf_db_int(e->after.id), sheaf_db_int(format)));)
        retire(e, rowid);
}

void sheaf_edit_restore_originals(edit *e, int64_t seq)
{
    database *db = &e->store->db;
    db_value item = sheaf_db_int(e->after.id);
    db_value now = sheaf_db_int(sheaf_edit_note(e, SHEAF_CHANGE_RECORDS));
    db_run(db, "INSERT INTO past_record SELECT ?2, * FROM record WHERE item = ?1 AND seq < ?2",
           item, now);
    db_run(db, "DELETE FROM record WHERE item = ?1", item);
    db_run(
        db,
        "INSERT INTO record SELECT item, format, stage, part, ?3, fetched, origin, source_datestamp, media_type, about, flags, derivation, codec, body"
        " FROM past_record WHERE item = ?1 AND stage <= 0 AND " AS_OF("?2"),
        item, sheaf_db_int(seq), now);
}
