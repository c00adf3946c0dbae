/*
 * Keeping the search index up with the store's log. Each commit holds how far it has got, and a
 * document depends only on the store as it is, so neither a kill nor the way there makes a
 * difference.
 */
#include "index/internal.h"
#include "store/companions.h"
#include "store/descriptions.h"

#include <stdlib.h>
#include <unistd.h>

#define PART "search"
#define VALUES                                                                                     \
    "?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19"

enum {
    CHANGES_A_COMMIT = 20000
};

static const char tables[] = "DROP TABLE IF EXISTS word; DROP TABLE IF EXISTS document;"
                             "CREATE TABLE document (id INTEGER PRIMARY KEY, " DOCUMENT_COLUMNS ");"
                             "CREATE VIRTUAL TABLE word USING fts5 (" DOCUMENT_COLUMNS
                             ", content = document, content_rowid = id, tokenize = sheaf);"
                             "INSERT INTO word (word, rank) VALUES ('hashsize', 8 << 20)";

static void extend_fts(database *db)
{
    fts5_api *fts = NULL;
    sqlite3_stmt *asking = NULL;
    if (!db->failure.message &&
        sqlite3_prepare_v2(db->sqlite, "SELECT fts5(?)", -1, &asking, NULL) == SQLITE_OK) {
        sqlite3_bind_pointer(asking, 1, (void *)&fts, "fts5_api_ptr", NULL);
        sqlite3_step(asking);
    }
    sqlite3_finalize(asking);
    if (!fts) {
        db_fail(db, "this SQLite was built without FTS5, which searching needs");
        return;
    }
    index_add_tokenizer(db, fts);
    index_add_functions(db, fts);
}

static void delete_files(const sheaf_store *store)
{
    static const char *const endings[] = {INDEX_ENDING, INDEX_ENDING "-wal", INDEX_ENDING "-shm"};
    sheaf_arena arena = {0};
    for (size_t i = 0; i < SHEAF_COUNT(endings); i++)
        unlink(sheaf_store_companion(store, endings[i], &arena));
    sheaf_arena_free(&arena);
}

sheaf_status sheaf_index_open(sheaf_store *store, sheaf_index_mode mode,
                              const sheaf_reporter *reporter, sheaf_index **index,
                              sheaf_error *error)
{
    if (mode == SHEAF_INDEX_REBUILD)
        delete_files(store);
    sheaf_index *opened = sheaf_alloc(sizeof *opened);
    opened->store = store;
    bool is_wanted = index_open(&opened->db, store, mode != SHEAF_INDEX_IF_BUILT, reporter) &&
                     (mode != SHEAF_INDEX_IF_BUILT || index_has_part(&opened->db, PART));
    if (is_wanted)
        extend_fts(&opened->db);
    sheaf_status status = index_end(&opened->db, SHEAF_OK, error);
    *index = is_wanted && !status ? opened : NULL;
    if (!*index)
        sheaf_index_close(opened);
    return status;
}

void sheaf_index_close(sheaf_index *index)
{
    if (index)
        db_close(&index->db);
    free(index);
}

static bool has_columns(db_row *row, const document_maker *maker)
{
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        if (!sheaf_str_equal(db_column_bytes(row, i), sheaf_buf_str(&maker->columns[i])))
            return false;
    return true;
}

/* FTS5 takes a document out by being told what was in it. */
static void forget(database *db, db_row *row, int64_t document)
{
    db_value values[2 + TEXT_COLUMNS + 1] = {db_int(document)};
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        values[1 + i] = db_str(db_column_bytes(row, i));
    db_done(db_start(
        db, "INSERT INTO word (word, rowid, " DOCUMENT_COLUMNS ") VALUES ('delete', " VALUES ")",
        values));
    db_done(row);
    db_run(db, "DELETE FROM document WHERE id = ?", db_int(document));
}

static void renew(database *db, document_maker *maker, int64_t document)
{
    bool is_wanted = document_make(maker, document);
    db_row *row =
        db_select(db, "SELECT " DOCUMENT_COLUMNS " FROM document WHERE id = ?", db_int(document));
    if (row && is_wanted && has_columns(row, maker)) {
        db_done(row);
        return;
    }
    if (row)
        forget(db, row, document);
    if (!is_wanted)
        return;
    db_value values[2 + TEXT_COLUMNS + 1] = {db_int(document)};
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        values[1 + i] = db_str(sheaf_buf_str(&maker->columns[i]));
    db_done(db_start(db, "INSERT INTO document VALUES (" VALUES ")", values));
    db_done(
        db_start(db, "INSERT INTO word (rowid, " DOCUMENT_COLUMNS ") VALUES (" VALUES ")", values));
}

typedef struct {
    sheaf_store *store;
    sheaf_numbers documents;
} due;

static void note_member(void *context, const sheaf_member *member)
{
    due *d = context;
    documents_of_member(d->store, member, &d->documents);
}

/* In rising order, in which FTS5 takes them fastest. */
static void find_due(due *d, index_mark mark, int64_t last)
{
    sheaf_arena arena = {0};
    sheaf_ids items = sheaf_store_changed_items(d->store, mark.seq, last, &arena);
    for (size_t i = 0; i < items.count; i++)
        sheaf_vec_push(&d->documents, document_of_item(items.at[i]));
    sheaf_ids descriptions = sheaf_store_changed_descriptions(d->store, mark.seq, last, &arena);
    for (size_t i = 0; i < descriptions.count; i++)
        sheaf_vec_push(&d->documents, document_of_description(descriptions.at[i]));
    sheaf_store_touched_members(d->store, sheaf_max(mark.seq, mark.since), last, note_member, d);
    sheaf_ids_sort(d->documents.at, d->documents.count);
    sheaf_arena_free(&arena);
}

/* Takes one commit's worth of changes, with the index locked and the store's snapshot begun. */
static index_mark advance(sheaf_index *index)
{
    database *db = &index->db;
    sheaf_store *store = index->store;
    index_mark mark;
    if (!index_read_mark(db, store, PART, &mark)) {
        db_script(db, tables);
        mark = (index_mark){.since = sheaf_store_head(store)};
    }
    int64_t last = sheaf_min(mark.seq + CHANGES_A_COMMIT, sheaf_store_head(store));
    due d = {.store = store};
    find_due(&d, mark, last);
    document_maker maker = {.has_contributors = sheaf_store_has_contributors(store)};
    sheaf_hub_load(&maker.hub, store, NULL);
    maker.hub.spare = &(sheaf_xml_spare){0};
    for (size_t i = 0; i < d.documents.count && !db->failure.message; i++)
        if (!i || d.documents.at[i] != d.documents.at[i - 1])
            renew(db, &maker, d.documents.at[i]);
    sheaf_xml_spare_free(maker.hub.spare);
    document_maker_free(&maker);
    sheaf_vec_free(&d.documents);
    mark.seq = last;
    index_write_mark(db, store, PART, mark);
    return mark;
}

sheaf_status sheaf_index_update(sheaf_index *index, sheaf_index_progress progress,
                                sheaf_error *error)
{
    database *db = &index->db;
    sheaf_store *store = index->store;
    index_mark mark;
    sheaf_store_begin_read(store);
    int64_t head = sheaf_store_head(store);
    bool is_begun = index_read_mark(db, store, PART, &mark);
    int64_t start = is_begun ? mark.seq : 0;
    sheaf_status status = index_end(db, sheaf_store_end(store, SHEAF_OK, error), error);
    /* The lock comes before the snapshot, so that nobody can have indexed a later one. */
    while (!status && (!is_begun || mark.seq < head)) {
        db_run(db, "BEGIN IMMEDIATE");
        sheaf_store_begin_read(store);
        mark = advance(index);
        head = sheaf_min(head, sheaf_store_head(store));
        is_begun = true;
        status = index_end(db, sheaf_store_end(store, SHEAF_OK, error), error);
        if (progress.show && mark.seq < head)
            progress.show(progress.context, mark.seq - start, head - mark.seq);
    }
    return status;
}

sheaf_status sheaf_index_count(sheaf_index *index, int64_t *documents, sheaf_error *error)
{
    *documents = db_number(&index->db, "SELECT count(*) FROM word_docsize");
    return index_end(&index->db, SHEAF_OK, error);
}
