#include "sparql/run/session.h"

#include "base/date.h"
#include "index/file.h"

enum {
    TICKS_PER_CLOCK_CHECK = 16,
    STEPS_PER_TICK = 1000,
    BYTES_PER_TERM = 64 /* the overhead of a term, on top of its key */
};

static int on_progress(void *s)
{
    return !sheaf_sparql_session_tick(s);
}

void sheaf_sparql_session_begin(sparql_session *s, sheaf_sparql *query, sheaf_index *index,
                                const char *base_url, sheaf_sparql_limits limits)
{
    s->db = &index->db;
    s->query = query;
    s->limits = limits;
    s->deadline = sheaf_seconds() + limits.seconds;
    sheaf_date_text now = sheaf_date_format(sheaf_date_now());
    s->now = sheaf_arena_text(&s->arena, now.text);
    /* The compiler chooses the join order and tables, so SQLite must not add its own indexes. */
    sheaf_db_script(s->db,
                    "PRAGMA automatic_index = OFF; PRAGMA mmap_size = 2147418112; SAVEPOINT query");
    s->seed = sheaf_index_term_seed(s->db);
    /*
     * While base-url is unset, `serve` uses the address that it listens on, which may differ from
     * the base that the index was built with.
     */
    DB_EACH (row, s->db, "SELECT base_url || '/' FROM quad_basis WHERE base_url <> ?",
             sheaf_db_text(base_url)) {
        s->indexed_base = sheaf_db_column_text(row, 0, &s->arena);
        s->served_base = sheaf_arena_join(&s->arena, base_url, "/");
    }
    sqlite3_progress_handler(s->db->sqlite, STEPS_PER_TICK, on_progress, s);
}

void sheaf_sparql_session_end(sparql_session *s)
{
    sqlite3_blob_close(s->reader);
    sqlite3_progress_handler(s->db->sqlite, 0, NULL, NULL);
    sqlite3_exec(s->db->sqlite, "ROLLBACK", NULL, NULL, NULL);
    sheaf_error_clear(&s->db->failure);
    sheaf_arena_free(&s->arena);
    sheaf_arena_free(&s->scratch);
    sheaf_error_clear(&s->error);
    sheaf_table_free(&s->keys);
    sheaf_vec_free(&s->ids);
    sheaf_buf_free(&s->key);
}

void sheaf_sparql_session_fail(sparql_session *s, sheaf_status status, const char *format, ...)
{
    if (s->status)
        return;
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);
    s->status = sheaf_fail(&s->error, status, "%s", sheaf_buf_text(&message));
    sheaf_buf_free(&message);
}

void sheaf_sparql_session_fail_in_sql(sparql_session *s)
{
    int code = sqlite3_errcode(s->db->sqlite);
    if (!s->db->failure.message && (code == SQLITE_ERROR || code == SQLITE_TOOBIG))
        sheaf_sparql_session_fail(s, SHEAF_LIMIT, "the query is too large for SQLite: %s",
                                  sqlite3_errmsg(s->db->sqlite));
    sheaf_db_fail(s->db, NULL);
    if (!s->status)
        s->status = sheaf_fail_from(&s->error, SHEAF_STORE, &s->db->failure);
}

bool sheaf_sparql_session_tick(sparql_session *s)
{
    if (s->limits.seconds > 0 && ++s->ticks % TICKS_PER_CLOCK_CHECK == 0 &&
        sheaf_seconds() > s->deadline)
        sheaf_sparql_session_fail(s, SHEAF_LIMIT, "the query was stopped at the time limit of %g s",
                                  s->limits.seconds);
    if (sheaf_db_has_failed(s->db))
        sheaf_sparql_session_fail_in_sql(s);
    return !s->status;
}

bool sheaf_sparql_session_affords(sparql_session *s, size_t bytes)
{
    if (s->limits.bytes && s->bytes + bytes > s->limits.bytes)
        sheaf_sparql_session_fail(s, SHEAF_LIMIT,
                                  "the query was stopped at the memory limit of %zu MiB",
                                  s->limits.bytes >> 20);
    return sheaf_sparql_session_tick(s);
}

bool sheaf_sparql_session_spend(sparql_session *s, size_t bytes)
{
    s->bytes += bytes;
    return sheaf_sparql_session_affords(s, 0);
}

static sheaf_term rebase(sheaf_term term, const char *from, const char *to, sheaf_arena *arena)
{
    const char *path = from && term.kind == SHEAF_IRI ? sheaf_after(term.text.at, from) : NULL;
    return path ? sheaf_iri(sheaf_arena_join(arena, to, path)) : term;
}

int64_t sheaf_sparql_session_id(sparql_session *s, sheaf_term term)
{
    if (!term.kind)
        return 0;
    sheaf_index_term_key(rebase(term, s->served_base, s->indexed_base, &s->scratch), &s->key);
    sheaf_str key = sheaf_buf_str(&s->key);
    bool is_new;
    uint32_t number = sheaf_table_add(&s->keys, key, &is_new);
    if (is_new) {
        int64_t id = sheaf_index_find_term(s->db, sheaf_index_term_hash(s->seed, key), key);
        sheaf_vec_push(&s->ids, id ? id : INDEX_TERM_LIMIT + number);
        sheaf_sparql_session_spend(s, key.size + BYTES_PER_TERM);
    }
    return s->ids.at[number - 1];
}

/*
 * Read a stored term's key into `arena`. Moving a blob handle to another row costs half as much as
 * running a statement.
 */
static sheaf_str read_key(sparql_session *s, int64_t id, sheaf_arena *arena)
{
    int result = s->reader
                     ? sqlite3_blob_reopen(s->reader, id)
                     : sqlite3_blob_open(s->db->sqlite, "main", "term", "key", id, 0, &s->reader);
    int size = result ? 0 : sqlite3_blob_bytes(s->reader);
    char *key = sheaf_arena_alloc(arena, (size_t)size + 1);
    if (size && sqlite3_blob_read(s->reader, key, size, 0) == SQLITE_OK)
        return (sheaf_str){key, (size_t)size};
    if (sheaf_sparql_session_tick(s)) {
        sheaf_db_fail(s->db, "the index is damaged: a term is missing");
        s->db->failure.hint = SHEAF_HINT_REBUILD_INDEX;
    }
    sheaf_sparql_session_tick(s);
    return (sheaf_str){0};
}

sheaf_term sheaf_sparql_session_term(sparql_session *s, int64_t id, sheaf_arena *arena)
{
    if (!id || s->status)
        return (sheaf_term){0};
    sheaf_str key = id > INDEX_TERM_LIMIT
                        ? sheaf_table_key(&s->keys, (uint32_t)(id - INDEX_TERM_LIMIT))
                        : read_key(s, id, arena);
    return key.size ? rebase(sheaf_index_term_from_key(key), s->indexed_base, s->served_base, arena)
                    : (sheaf_term){0};
}
