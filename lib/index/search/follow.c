/* Updating the search index from the store's change log. */
#include "index/internal.h"
#include "store/members/descriptions.h"

#define VALUES                                                                                     \
    "?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19"

/* `hashsize` is an undocumented FTS5 option: the bytes to collect before writing a segment. */
static const char tables[] = "DROP TABLE IF EXISTS word; DROP TABLE IF EXISTS document;"
                             "CREATE TABLE document (id INTEGER PRIMARY KEY, " DOCUMENT_COLUMNS ");"
                             "CREATE VIRTUAL TABLE word USING fts5 (" DOCUMENT_COLUMNS
                             ", content = document, content_rowid = id, tokenize = sheaf);"
                             "INSERT INTO word (word, rank) VALUES ('hashsize', 8 << 20)";

static bool is_unchanged(db_row *row, const document_maker *maker)
{
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        if (!sheaf_str_equal(sheaf_db_column_bytes(row, i), sheaf_buf_str(&maker->columns[i])))
            return false;
    return true;
}

/* Delete a document, and finish with `row`. FTS5 must be given the old text, which `row` holds. */
static void delete_document(database *db, db_row *row, int64_t document)
{
    db_value values[2 + TEXT_COLUMNS + 1] = {sheaf_db_int(document)};
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        values[1 + i] = sheaf_db_str(sheaf_db_column_bytes(row, i));
    sheaf_db_done(sheaf_db_start(
        db, "INSERT INTO word (word, rowid, " DOCUMENT_COLUMNS ") VALUES ('delete', " VALUES ")",
        values));
    sheaf_db_done(row);
    db_run(db, "DELETE FROM document WHERE id = ?", sheaf_db_int(document));
}

static void reindex_document(database *db, document_maker *maker, int64_t document)
{
    bool is_wanted = sheaf_search_document_make(maker, document);
    db_row *row = db_select(db, "SELECT " DOCUMENT_COLUMNS " FROM document WHERE id = ?",
                            sheaf_db_int(document));
    if (row && is_wanted && is_unchanged(row, maker)) {
        sheaf_db_done(row);
        return;
    }
    if (row)
        delete_document(db, row, document);
    if (!is_wanted)
        return;
    db_value values[2 + TEXT_COLUMNS + 1] = {sheaf_db_int(document)};
    for (int i = 0; i <= TEXT_COLUMNS; i++)
        values[1 + i] = sheaf_db_str(sheaf_buf_str(&maker->columns[i]));
    sheaf_db_done(sheaf_db_start(db, "INSERT INTO document VALUES (" VALUES ")", values));
    sheaf_db_done(sheaf_db_start(
        db, "INSERT INTO word (rowid, " DOCUMENT_COLUMNS ") VALUES (" VALUES ")", values));
}

typedef struct {
    sheaf_store *store;
    sheaf_numbers documents;
} changed_documents;

static void note_member(void *context, const sheaf_member *member)
{
    changed_documents *d = context;
    sheaf_search_documents_of_member(d->store, member, &d->documents);
}

/* Collect the documents to reindex, in ascending order of id, which is fastest for FTS5. */
static void find_changed_documents(changed_documents *d, index_position position, int64_t last)
{
    sheaf_arena arena = {0};
    sheaf_ids items = sheaf_store_changed_items(d->store, position.seq, last, &arena);
    for (size_t i = 0; i < items.count; i++)
        sheaf_vec_push(&d->documents, document_of_item(items.at[i]));
    sheaf_ids descriptions = sheaf_store_changed_descriptions(d->store, position.seq, last, &arena);
    for (size_t i = 0; i < descriptions.count; i++)
        sheaf_vec_push(&d->documents, document_of_description(descriptions.at[i]));
    sheaf_store_touched_members(d->store, sheaf_max(position.seq, position.since), last,
                                note_member, d);
    d->documents.count = sheaf_ids_sort_unique(d->documents.at, d->documents.count);
    sheaf_arena_free(&arena);
}

static void begin(sheaf_index *index)
{
    sheaf_db_script(&index->db, tables);
}

static void advance(sheaf_index *index, index_position position, int64_t last)
{
    database *db = &index->db;
    sheaf_store *store = index->store;
    changed_documents d = {.store = store};
    find_changed_documents(&d, position, last);
    document_maker maker = {.has_contributors = sheaf_store_has_contributors(store)};
    sheaf_hub_load(&maker.hub, store, NULL);
    maker.hub.parser_cache = &(sheaf_xml_parser_cache){0};
    for (size_t i = 0; i < d.documents.count && !db->failure.message; i++)
        reindex_document(db, &maker, d.documents.at[i]);
    sheaf_xml_parser_cache_free(maker.hub.parser_cache);
    sheaf_search_document_maker_free(&maker);
    sheaf_vec_free(&d.documents);
}

const index_part sheaf_index_search_part = {"search", "SELECT count(*) FROM word_docsize", begin,
                                            NULL, advance};
