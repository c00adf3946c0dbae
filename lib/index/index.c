/*
 * Opening the index, and updating its parts from the store's change log. Every commit records the
 * position reached, and what is indexed depends only on the store's current state. So an update can
 * be killed and resumed, and the result does not depend on how the work was split up.
 */
#include "base/date.h"
#include "index/internal.h"
#include "store/file/companions.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CHANGES_PER_COMMIT = 20000,
    CHANGES_PER_SHORT_COMMIT = 2000,
    LOCK_TIMEOUT_MS = 10 * 1000 /* how long an HTTP write waits for the index's lock */
};

/* In the order of the SHEAF_INDEX_* flags. */
static const index_part *const all_parts[] = {&sheaf_index_search_part, &sheaf_index_quad_part};

static void register_fts_extensions(database *db)
{
    fts5_api *fts = NULL;
    sqlite3_stmt *statement = NULL;
    if (!db->failure.message &&
        sqlite3_prepare_v2(db->sqlite, "SELECT fts5(?)", -1, &statement, NULL) == SQLITE_OK) {
        sqlite3_bind_pointer(statement, 1, (void *)&fts, "fts5_api_ptr", NULL);
        sqlite3_step(statement);
    }
    sqlite3_finalize(statement);
    if (!fts) {
        sheaf_db_fail(db, "this SQLite was built without FTS5, which searching needs");
        return;
    }
    sheaf_index_add_tokenizer(db, fts);
    sheaf_index_add_functions(db, fts);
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
    bool is_wanted =
        mode == SHEAF_INDEX_READ
            ? sheaf_index_open_to_read(&opened->db, store)
            : sheaf_index_open_file(&opened->db, store, mode != SHEAF_INDEX_IF_BUILT, reporter);
    is_wanted = is_wanted && (mode != SHEAF_INDEX_IF_BUILT || sheaf_index_parts(opened));
    if (is_wanted)
        register_fts_extensions(&opened->db);
    sheaf_status status = sheaf_index_end_transaction(&opened->db, SHEAF_OK, error);
    *index = is_wanted && !status ? opened : NULL;
    if (!*index)
        sheaf_index_close(opened);
    return status;
}

void sheaf_index_close(sheaf_index *index)
{
    if (index)
        sheaf_db_close(&index->db);
    free(index);
}

unsigned sheaf_index_parts(sheaf_index *index)
{
    unsigned parts = 0;
    for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++)
        parts |= (unsigned)sheaf_index_has_part(&index->db, all_parts[i]->name) << i;
    return parts;
}

static bool read_position(sheaf_index *index, const index_part *part, index_position *position)
{
    return sheaf_index_read_position(&index->db, index->store, part->name, position) &&
           (!part->still_holds || part->still_holds(index));
}

bool sheaf_index_is_ready(sheaf_index *index, unsigned parts)
{
    index_position position;
    for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++)
        if (parts & 1U << i &&
            !(read_position(index, all_parts[i], &position) && position.seq >= position.since))
            return false;
    return true;
}

void sheaf_index_begin_read(sheaf_index *index)
{
    db_run(&index->db, "SAVEPOINT reading");
}

int64_t sheaf_index_lag(sheaf_index *index, unsigned parts)
{
    int64_t lag = 0;
    index_position position;
    for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++)
        if (parts & 1U << i)
            lag = sheaf_max(lag,
                            sheaf_store_head(index->store) -
                                (read_position(index, all_parts[i], &position) ? position.seq : 0));
    return lag;
}

/*
 * Apply up to `limit` changes to a part, starting it afresh if it cannot be used, and return its
 * new position. The caller holds the index's write lock and a snapshot of the store.
 */
static index_position advance(sheaf_index *index, const index_part *part, int64_t limit)
{
    index_position position;
    int64_t head = sheaf_store_head(index->store);
    if (!read_position(index, part, &position)) {
        part->begin(index);
        position = (index_position){.since = head};
    }
    int64_t last = sheaf_min(position.seq + limit, head);
    part->advance(index, position, last);
    position.seq = last;
    sheaf_index_write_position(&index->db, index->store, part->name, position);
    return position;
}

/*
 * Tell whether the index's lock, taken at the time `since`, has been held for so long that an HTTP
 * writer may have given up waiting. Its change is then left for this process to index.
 */
static bool has_held_long(double since)
{
    return (sheaf_seconds() - since) * 1000 > LOCK_TIMEOUT_MS / 2.0;
}

static sheaf_status update_part(sheaf_index *index, const index_part *part,
                                sheaf_index_progress progress, sheaf_error *error)
{
    database *db = &index->db;
    sheaf_store *store = index->store;
    index_position position;
    sheaf_store_begin_read(store);
    bool is_begun = read_position(index, part, &position);
    int64_t head = sheaf_store_head(store);
    int64_t start = is_begun ? position.seq : 0;
    sheaf_status status =
        sheaf_index_end_transaction(db, sheaf_store_end(store, SHEAF_OK, error), error);
    /* Lock the index before taking the snapshot, so nobody can have indexed a later snapshot. */
    while (!status && (!is_begun || position.seq < head)) {
        db_run(db, "BEGIN IMMEDIATE");
        double locked = sheaf_seconds();
        sheaf_store_begin_read(store);
        position = advance(index, part, CHANGES_PER_COMMIT);
        head = sheaf_min(head, sheaf_store_head(store));
        is_begun = true;
        status = sheaf_index_end_transaction(db, sheaf_store_end(store, SHEAF_OK, error), error);
        if (!status && position.seq >= head && has_held_long(locked))
            status = sheaf_index_catch_up_after_write(store, error);
        if (progress.show && position.seq < head)
            progress.show(progress.context, position.seq - start, head - position.seq);
    }
    return status;
}

sheaf_status sheaf_index_update(sheaf_index *index, unsigned parts, sheaf_index_progress progress,
                                sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < SHEAF_COUNT(all_parts) && !status; i++)
        if (parts & 1U << i)
            status = update_part(index, all_parts[i], progress, error);
    return status;
}

void sheaf_index_keep_current(sheaf_store *store, const sheaf_reporter *reporter,
                              sheaf_index_progress progress)
{
    sheaf_index *index;
    sheaf_error error = {0};
    if (sheaf_index_open(store, SHEAF_INDEX_IF_BUILT, reporter, &index, &error) ||
        (index && sheaf_index_update(index, sheaf_index_parts(index), progress, &error)))
        sheaf_warn(reporter, "the index is behind the store: %s",
                   sheaf_error_text(&error, reporter));
    sheaf_index_close(index);
    sheaf_error_clear(&error);
}

sheaf_status sheaf_index_catch_up_after_write(sheaf_store *store, sheaf_error *error)
{
    sheaf_index *index;
    sheaf_status status = sheaf_index_open(store, SHEAF_INDEX_IF_BUILT, NULL, &index, error);
    if (!index)
        return status;
    index->db.lock_timeout_ms = LOCK_TIMEOUT_MS;
    for (bool needs_more = true; needs_more && !status;) {
        index_position position;
        /* While this holds the lock, nobody else can index a later snapshot. */
        db_run(&index->db, "BEGIN IMMEDIATE");
        double locked = sheaf_seconds();
        sheaf_store_begin_read(store);
        for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++)
            if (read_position(index, all_parts[i], &position) && position.seq >= position.since &&
                sheaf_store_head(store) - position.seq <= CHANGES_PER_COMMIT)
                advance(index, all_parts[i], CHANGES_PER_COMMIT);
        status =
            sheaf_index_end_transaction(&index->db, sheaf_store_end(store, SHEAF_OK, error), error);
        needs_more = has_held_long(locked);
    }
    sheaf_index_close(index);
    return status;
}

/*
 * Update the ready parts in small commits, until they reach the change `goal` or `deadline` passes.
 * If another process holds the lock, it is doing the same work, so check the lag again instead of
 * waiting long.
 */
static void update_until(sheaf_index *index, unsigned parts, int64_t goal, double deadline,
                         sheaf_error *error)
{
    sheaf_store *store = index->store;
    for (bool needs_more = true; needs_more && sheaf_seconds() < deadline;) {
        sheaf_store_begin_read(store);
        needs_more = sheaf_store_head(store) - sheaf_index_lag(index, parts) < goal;
        if (sheaf_store_end(store, SHEAF_OK, error) || !needs_more)
            return;
        if (sqlite3_exec(index->db.sqlite, "BEGIN IMMEDIATE", NULL, NULL, NULL) == SQLITE_BUSY)
            continue;
        if (sqlite3_get_autocommit(index->db.sqlite))
            return; /* the index is not writable */
        sheaf_store_begin_read(store);
        needs_more = false;
        index_position position;
        for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++)
            if (parts & 1U << i && read_position(index, all_parts[i], &position) &&
                position.seq >= position.since)
                needs_more |= advance(index, all_parts[i], CHANGES_PER_SHORT_COMMIT).seq < goal;
        if (sheaf_index_end_transaction(&index->db, sheaf_store_end(store, SHEAF_OK, error), error))
            return;
    }
}

sheaf_status sheaf_index_catch_up_for_read(const sheaf_store *store, unsigned parts, double seconds,
                                           sheaf_error *error)
{
    double deadline = sheaf_seconds() + seconds;
    sheaf_arena arena = {0};
    sheaf_store *own = NULL;
    sheaf_index *index = NULL;
    sheaf_status status = SHEAF_OK;
    if (!faccessat(AT_FDCWD, sheaf_store_companion(store, INDEX_ENDING, &arena), W_OK, AT_EACCESS))
        status = sheaf_store_open(sheaf_store_companion(store, "", &arena), SHEAF_STORE_READ, NULL,
                                  &own, error);
    if (own && !status)
        status = sheaf_index_open(own, SHEAF_INDEX_IF_BUILT, NULL, &index, error);
    if (index) {
        index->db.lock_timeout_ms = 100;
        update_until(index, parts, sheaf_store_head(store), deadline, error);
        status = error->message ? SHEAF_STORE : SHEAF_OK;
    }
    sheaf_index_close(index);
    sheaf_store_close(own);
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_index_wipe(sheaf_store *store, const sheaf_reporter *reporter,
                              sheaf_error *error)
{
    sheaf_index index = {.store = store};
    database *db = &index.db;
    sheaf_status status = SHEAF_OK;
    if (sheaf_index_open_file(db, store, false, reporter)) {
        register_fts_extensions(db);
        db_run(db, "BEGIN IMMEDIATE");
        sheaf_store_begin_read(store);
        for (size_t i = 0; i < SHEAF_COUNT(all_parts); i++) {
            if (!sheaf_index_has_part(db, all_parts[i]->name))
                continue;
            all_parts[i]->begin(&index);
            sheaf_index_write_position(db, store, all_parts[i]->name,
                                       (index_position){.since = sheaf_store_head(store)});
        }
        sheaf_index_drop_views(db);
        status = sheaf_index_end_transaction(db, sheaf_store_end(store, SHEAF_OK, error), error);
        if (!status)
            sheaf_db_scrub(db);
        status = sheaf_index_end_transaction(db, status, error);
    }
    sheaf_db_close(db);
    return status;
}

sheaf_status sheaf_index_count(sheaf_index *index, unsigned part, int64_t *count,
                               sheaf_error *error)
{
    *count = db_number(&index->db, all_parts[__builtin_ctz(part)]->count_sql);
    return sheaf_index_end_transaction(&index->db, SHEAF_OK, error);
}
