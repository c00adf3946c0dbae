/* The file format: its tables, its version, and the steps from each version to the next. */
#include "store/internal.h"

#include <unistd.h>

#define APPLICATION_ID 0x73686566 /* "shef" */

static const char catalogue_tables[] =
    "CREATE TABLE setting (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;"
    "INSERT INTO setting VALUES ('store-id', lower(hex(randomblob(8))));"

    "CREATE TABLE scope ("
    " id INTEGER PRIMARY KEY,"
    " items INTEGER NOT NULL DEFAULT 0,"
    " deleted INTEGER NOT NULL DEFAULT 0,"
    " shown INTEGER NOT NULL DEFAULT 0,"
    " seq INTEGER NOT NULL DEFAULT 0);"
    "INSERT INTO scope (id) VALUES (1), (2), (3), (4);"

    "CREATE TABLE source ("
    " id INTEGER PRIMARY KEY REFERENCES scope,"
    " name TEXT NOT NULL UNIQUE,"
    " kind TEXT NOT NULL,"
    " url TEXT,"
    " alias TEXT,"
    " mirror INTEGER NOT NULL,"
    " removed INTEGER NOT NULL DEFAULT 0,"
    " path TEXT);"

    "CREATE TABLE oai_set ("
    " id INTEGER PRIMARY KEY REFERENCES scope,"
    " spec TEXT NOT NULL UNIQUE,"
    " parent INTEGER NOT NULL REFERENCES scope,"
    " name TEXT);"
    "CREATE INDEX oai_set_by_parent ON oai_set (parent, spec);"

    "CREATE TABLE format ("
    " id INTEGER PRIMARY KEY REFERENCES scope,"
    " prefix TEXT NOT NULL UNIQUE,"
    " namespace TEXT NOT NULL,"
    " schema TEXT NOT NULL);"
    "INSERT INTO format VALUES"
    " (2, 'oai_dc', 'http://www.openarchives.org/OAI/2.0/oai_dc/',"
    "  'http://www.openarchives.org/OAI/2.0/oai_dc.xsd'),"
    " (3, 'oai_ore', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',"
    "  'http://www.openarchives.org/OAI/2.0/rdf.xsd'),"
    " (4, '#bytes', '', '');"

    "CREATE TABLE token ("
    " id INTEGER PRIMARY KEY AUTOINCREMENT,"
    " hash TEXT NOT NULL UNIQUE,"
    " owner TEXT NOT NULL,"
    " admin INTEGER NOT NULL,"
    " created INTEGER NOT NULL,"
    " revoked INTEGER);";

/*
 * A row moves from record to past_record by "SELECT ?, *". The body is last, so that reading the
 * rest need not page through it.
 */
#define COLUMNS_OF_RECORD                                                                          \
    " item INTEGER NOT NULL REFERENCES item,"                                                      \
    " format INTEGER NOT NULL REFERENCES format,"                                                  \
    " stage INTEGER NOT NULL,"                                                                     \
    " part INTEGER NOT NULL,"                                                                      \
    " seq INTEGER NOT NULL,"                                                                       \
    " fetched INTEGER NOT NULL,"                                                                   \
    " origin INTEGER REFERENCES origin,"                                                           \
    " source_datestamp TEXT,"                                                                      \
    " media_type TEXT,"                                                                            \
    " about BLOB,"                                                                                 \
    " stated INTEGER NOT NULL,"                                                                    \
    " derivation TEXT,"                                                                            \
    " codec INTEGER NOT NULL,"                                                                     \
    " body BLOB"

static const char item_tables[] =
    "CREATE TABLE item ("
    " id INTEGER PRIMARY KEY,"
    " space INTEGER NOT NULL,"
    " key TEXT NOT NULL,"
    " source INTEGER NOT NULL REFERENCES source,"
    " seq INTEGER NOT NULL,"
    " deleted INTEGER NOT NULL,"
    " top INTEGER NOT NULL,"
    " sets TEXT NOT NULL,"
    " formats TEXT NOT NULL,"
    " aggregation TEXT,"
    " map_format INTEGER REFERENCES format,"
    " members INTEGER NOT NULL,"
    " last_member INTEGER NOT NULL,"
    " former_sets TEXT NOT NULL);"
    "CREATE UNIQUE INDEX item_by_key ON item (space, key);"
    "CREATE INDEX item_by_aggregation ON item (aggregation) WHERE aggregation IS NOT NULL;"
    "CREATE INDEX item_with_members ON item (id) WHERE members > 0;"

    "CREATE TABLE claim ("
    " item INTEGER NOT NULL REFERENCES item,"
    " source INTEGER NOT NULL REFERENCES source,"
    " PRIMARY KEY (item, source)) WITHOUT ROWID;"

    "CREATE TABLE listing ("
    " scope INTEGER NOT NULL REFERENCES scope,"
    " shown INTEGER NOT NULL,"
    " span INTEGER NOT NULL,"
    " bits INTEGER NOT NULL,"
    " PRIMARY KEY (scope, shown, span)) WITHOUT ROWID;"

    "CREATE TABLE dictionary ("
    " id INTEGER PRIMARY KEY,"
    " source INTEGER NOT NULL REFERENCES source,"
    " format INTEGER NOT NULL REFERENCES format,"
    " of_statements INTEGER NOT NULL,"
    " body BLOB NOT NULL);"

    "CREATE TABLE origin ("
    " id INTEGER PRIMARY KEY,"
    " base_url TEXT NOT NULL,"
    " response_date TEXT NOT NULL,"
    " namespace TEXT NOT NULL,"
    " repaired INTEGER NOT NULL,"
    " UNIQUE (response_date, base_url, namespace, repaired));"

    "CREATE TABLE record (" COLUMNS_OF_RECORD ");"
    "CREATE UNIQUE INDEX record_by_item ON record (item, format, stage, part);";

static const char member_tables[] =
    "CREATE TABLE block ("
    " id INTEGER PRIMARY KEY AUTOINCREMENT,"
    " item INTEGER NOT NULL REFERENCES item,"
    " rank INTEGER NOT NULL,"
    " size INTEGER NOT NULL,"
    " numbers TEXT NOT NULL);"
    "CREATE INDEX block_in_order ON block (item, rank, size);"

    "CREATE TABLE member ("
    " item INTEGER NOT NULL REFERENCES item,"
    " number INTEGER NOT NULL,"
    " block INTEGER,"
    " gone INTEGER REFERENCES member_edit,"
    " child INTEGER REFERENCES item,"
    " link INTEGER REFERENCES item,"
    " iri TEXT,"
    " proxy TEXT,"
    " title TEXT,"
    " contributor TEXT,"
    " PRIMARY KEY (item, number)) WITHOUT ROWID;"
    "CREATE INDEX member_by_proxy ON member (item, proxy) WHERE proxy IS NOT NULL;"
    "CREATE INDEX member_by_child ON member (child, item) WHERE child IS NOT NULL AND gone IS NULL;"
    "CREATE INDEX member_by_past_child ON member (child) WHERE child IS NOT NULL AND gone IS NOT NULL;"

    "CREATE TABLE holding ("
    " run INTEGER NOT NULL,"
    " hash INTEGER NOT NULL,"
    " item INTEGER NOT NULL,"
    " number INTEGER NOT NULL,"
    " PRIMARY KEY (run, hash, item, number)) WITHOUT ROWID;"

    "CREATE TABLE list ("
    " item INTEGER PRIMARY KEY REFERENCES item,"
    " origin INTEGER REFERENCES source);"

    "CREATE TABLE description ("
    " id INTEGER PRIMARY KEY,"
    " iri TEXT NOT NULL UNIQUE,"
    " seq INTEGER NOT NULL REFERENCES change,"
    " fields TEXT,"
    " problem TEXT);"
    "CREATE INDEX description_by_change ON description (seq);";

static const char harvest_tables[] =
    "CREATE TABLE harvest_list ("
    " source INTEGER NOT NULL REFERENCES source,"
    " format TEXT NOT NULL,"
    " set_spec TEXT NOT NULL,"
    " mark INTEGER,"
    " last_run INTEGER NOT NULL,"
    " last_error TEXT,"
    " set_habits INTEGER NOT NULL,"
    " PRIMARY KEY (source, format, set_spec));"

    "CREATE TABLE checkpoint ("
    " id INTEGER PRIMARY KEY AUTOINCREMENT,"
    " source INTEGER NOT NULL REFERENCES source,"
    " format TEXT NOT NULL,"
    " set_spec TEXT NOT NULL,"
    " request TEXT NOT NULL,"
    " token TEXT,"
    " began INTEGER,"
    " head INTEGER NOT NULL,"
    " live INTEGER NOT NULL,"
    " pages INTEGER NOT NULL,"
    " received INTEGER NOT NULL,"
    " announced INTEGER NOT NULL,"
    " constant_token INTEGER NOT NULL,"
    " doubtful_end INTEGER NOT NULL,"
    " nameless INTEGER NOT NULL);"

    "CREATE TABLE seen ("
    " checkpoint INTEGER NOT NULL REFERENCES checkpoint,"
    " item INTEGER NOT NULL REFERENCES item,"
    " PRIMARY KEY (checkpoint, item)) WITHOUT ROWID;"

    "CREATE TABLE set_aside ("
    " id INTEGER PRIMARY KEY,"
    " source INTEGER NOT NULL REFERENCES source,"
    " format TEXT NOT NULL,"
    " identifier TEXT NOT NULL,"
    " place TEXT NOT NULL,"
    " time INTEGER NOT NULL,"
    " reason TEXT NOT NULL,"
    " body BLOB);"
    "CREATE INDEX set_aside_by_record ON set_aside (source, identifier);";

static const char crawl_tables[] =
    "CREATE TABLE crawl ("
    " id INTEGER PRIMARY KEY,"
    " source INTEGER NOT NULL REFERENCES source,"
    " start TEXT NOT NULL,"
    " bounds TEXT NOT NULL,"
    " round INTEGER NOT NULL,"
    " running INTEGER NOT NULL,"
    " last_run INTEGER,"
    " last_error TEXT,"
    " UNIQUE (source, start));"

    "CREATE TABLE page ("
    " id INTEGER PRIMARY KEY,"
    " crawl INTEGER NOT NULL REFERENCES crawl,"
    " url TEXT NOT NULL,"
    " kind INTEGER NOT NULL,"
    " aggregation TEXT,"
    " round INTEGER NOT NULL,"
    " turn INTEGER,"
    " state INTEGER NOT NULL,"
    " validated_url TEXT,"
    " etag TEXT,"
    " last_modified TEXT,"
    " UNIQUE (crawl, url));"
    "CREATE INDEX page_in_queue ON page (crawl, turn) WHERE turn NOT NULL;"

    "CREATE TABLE lead ("
    " page INTEGER NOT NULL REFERENCES page,"
    " target INTEGER NOT NULL REFERENCES page,"
    " PRIMARY KEY (page, target)) WITHOUT ROWID;"

    "CREATE TABLE given ("
    " crawl INTEGER NOT NULL REFERENCES crawl,"
    " item INTEGER NOT NULL REFERENCES item,"
    " page INTEGER NOT NULL REFERENCES page,"
    " round INTEGER NOT NULL,"
    " PRIMARY KEY (crawl, item)) WITHOUT ROWID;"
    "CREATE INDEX given_by_page ON given (page);";

static const char graph_tables[] =
    "CREATE TABLE graph ("
    " id INTEGER PRIMARY KEY,"
    " iri TEXT NOT NULL UNIQUE,"
    " source INTEGER NOT NULL REFERENCES source,"
    " seq INTEGER NOT NULL REFERENCES change,"
    " deleted INTEGER NOT NULL);"
    "CREATE INDEX graph_by_change ON graph (seq);"

    "CREATE TABLE graph_part ("
    " graph INTEGER NOT NULL REFERENCES graph,"
    " part INTEGER NOT NULL,"
    " seq INTEGER NOT NULL,"
    " until_seq INTEGER,"
    " codec INTEGER NOT NULL,"
    " body BLOB);"
    "CREATE INDEX graph_part_in_order ON graph_part (graph, until_seq, part);";

static const char recipe_tables[] = "CREATE TABLE recipe ("
                                    " id INTEGER PRIMARY KEY,"
                                    " source INTEGER REFERENCES source,"
                                    " oai_set INTEGER REFERENCES oai_set,"
                                    " picked_by TEXT,"
                                    " input TEXT,"
                                    " output TEXT,"
                                    " plan TEXT NOT NULL,"
                                    " seq INTEGER NOT NULL REFERENCES change,"
                                    " until_seq INTEGER REFERENCES change,"
                                    " is_applied INTEGER NOT NULL);"

                                    "CREATE TABLE recipe_file ("
                                    " id INTEGER PRIMARY KEY,"
                                    " recipe INTEGER NOT NULL REFERENCES recipe,"
                                    " name TEXT NOT NULL,"
                                    " body BLOB,"
                                    " UNIQUE (recipe, name));"

                                    "CREATE TABLE recipe_item ("
                                    " recipe INTEGER NOT NULL REFERENCES recipe,"
                                    " item INTEGER NOT NULL REFERENCES item,"
                                    " PRIMARY KEY (recipe, item)) WITHOUT ROWID;"

                                    "CREATE TABLE flaw ("
                                    " item INTEGER NOT NULL REFERENCES item,"
                                    " step TEXT NOT NULL,"
                                    " source INTEGER NOT NULL REFERENCES source,"
                                    " reason TEXT NOT NULL,"
                                    " PRIMARY KEY (item, step)) WITHOUT ROWID;"
                                    "CREATE INDEX flaw_by_source ON flaw (source, step);";

static const char history_tables[] =
    "CREATE TABLE change_set ("
    " id INTEGER PRIMARY KEY,"
    " time INTEGER NOT NULL,"
    " actor TEXT,"
    " command TEXT,"
    " reason TEXT);"

    "CREATE TABLE batch ("
    " last_seq INTEGER PRIMARY KEY,"
    " first_seq INTEGER NOT NULL,"
    " datestamp INTEGER NOT NULL,"
    " change_set INTEGER REFERENCES change_set);"
    "CREATE INDEX batch_by_datestamp ON batch (datestamp);"
    "CREATE INDEX batch_by_change_set ON batch (change_set);"
    "INSERT INTO batch VALUES (0, 0, CAST(strftime('%s') AS INTEGER), NULL);"

    "CREATE TABLE change ("
    " seq INTEGER PRIMARY KEY,"
    " item INTEGER REFERENCES item,"
    " what INTEGER NOT NULL,"
    " previous_seq INTEGER,"
    " before TEXT);"

    "CREATE TABLE past_record (until_seq INTEGER NOT NULL REFERENCES change," COLUMNS_OF_RECORD ");"
    "CREATE INDEX past_record_by_item ON past_record (item, format, part);"
    "CREATE VIEW any_record AS SELECT NULL AS until_seq, * FROM record UNION ALL SELECT * FROM past_record;"

    "CREATE TABLE purged (item INTEGER PRIMARY KEY REFERENCES item);"

    "CREATE TABLE member_edit ("
    " step INTEGER PRIMARY KEY,"
    " seq INTEGER NOT NULL REFERENCES change,"
    " item INTEGER NOT NULL REFERENCES item,"
    " position INTEGER NOT NULL,"
    " added INTEGER NOT NULL,"
    " removed INTEGER NOT NULL,"
    " only_moves INTEGER NOT NULL,"
    " first_new INTEGER,"
    " credited INTEGER NOT NULL,"
    " numbers TEXT);"
    "CREATE INDEX member_edit_by_item ON member_edit (item, seq);"
    "CREATE INDEX member_edit_credited ON member_edit (item) WHERE credited;";

static const char queue_tables[] = "CREATE TABLE job ("
                                   " number INTEGER PRIMARY KEY,"
                                   " id TEXT NOT NULL UNIQUE,"
                                   " host TEXT NOT NULL,"
                                   " message TEXT NOT NULL,"
                                   " revivals INTEGER NOT NULL,"
                                   " state INTEGER NOT NULL,"
                                   " failures INTEGER NOT NULL,"
                                   " due_ms INTEGER NOT NULL,"
                                   " updated INTEGER NOT NULL,"
                                   " counts TEXT,"
                                   " error TEXT);"
                                   "CREATE INDEX job_by_state ON job (state);"

                                   "CREATE TABLE job_lot ("
                                   " job TEXT NOT NULL REFERENCES job (id),"
                                   " lot INTEGER NOT NULL,"
                                   " items TEXT NOT NULL,"
                                   " PRIMARY KEY (job, lot));"

                                   "CREATE TABLE feed_position ("
                                   " exchange TEXT PRIMARY KEY,"
                                   " seq INTEGER NOT NULL,"
                                   " set_seq INTEGER NOT NULL,"
                                   " log_id TEXT NOT NULL,"
                                   " base_url TEXT NOT NULL) WITHOUT ROWID;";

static void create_version_1(database *db)
{
    sheaf_db_script(db, catalogue_tables);
    sheaf_db_script(db, item_tables);
    sheaf_db_script(db, member_tables);
    sheaf_db_script(db, harvest_tables);
    sheaf_db_script(db, crawl_tables);
    sheaf_db_script(db, graph_tables);
    sheaf_db_script(db, recipe_tables);
    sheaf_db_script(db, history_tables);
    sheaf_db_script(db, queue_tables);
}

/*
 * Migrate to version 2. What needs more than SQL is left to pipeline/derive/upgrade.c, which keeps
 * its place in the setting "upgrade-after".
 */
static void migrate_to_version_2(database *db)
{
    sheaf_db_script(
        db,
        "ALTER TABLE item ADD COLUMN withheld INTEGER NOT NULL DEFAULT 0;"
        "CREATE INDEX item_withheld ON item (source, withheld, deleted) WHERE withheld;"
        "CREATE TABLE stale_item (item INTEGER PRIMARY KEY REFERENCES item);"
        "ALTER TABLE record RENAME COLUMN stated TO flags;"
        "ALTER TABLE past_record RENAME COLUMN stated TO flags;"
        "ALTER TABLE harvest_list ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;"
        "UPDATE format SET namespace = '', schema = '' WHERE namespace = 'http://www.openarchives.org/OAI/2.0/';"
        "INSERT INTO setting SELECT 'upgrade-after', 0 FROM item LIMIT 1;");
}

/* Step N takes version N to N + 1. A released step never changes: add another. */
static void (*const migrations[])(database *) = {create_version_1, migrate_to_version_2};

#define FORMAT_VERSION ((int64_t)SHEAF_COUNT(migrations))

typedef struct {
    bool is_empty;
    int64_t application, version;
} identity;

static int64_t big_endian(const unsigned char *bytes)
{
    return (int64_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/* Read the file's header without SQLite, which might replay a foreign file's journal or WAL. */
static identity read_header(const database *db)
{
    enum {
        VERSION_AT = 60,
        APPLICATION_AT = 68
    };
    sqlite3_file *file = NULL;
    sqlite3_int64 size = -1;
    unsigned char header[100] = {0};
    sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (file && file->pMethods) {
        file->pMethods->xFileSize(file, &size);
        file->pMethods->xRead(file, header, sizeof header, 0);
    }
    if (memcmp(header, "SQLite format 3", 16) != 0)
        return (identity){.is_empty = size == 0};
    return (identity){false, big_endian(header + APPLICATION_AT), big_endian(header + VERSION_AT)};
}

static sheaf_status admit(const database *db, identity file, sheaf_store_mode mode,
                          sheaf_error *error)
{
    if (file.is_empty && mode == SHEAF_STORE_CREATE)
        return SHEAF_OK;
    if (file.application != APPLICATION_ID || file.version < 0)
        return sheaf_fail(error, SHEAF_STORE, "%s: this file is not a sheaf store", db->path);
    if (file.version > FORMAT_VERSION)
        return sheaf_fail(
            error, SHEAF_STORE,
            "%s: the store has format version %lld, from a newer sheaf; this one reads up to version %lld",
            db->path, (long long)file.version, (long long)FORMAT_VERSION);
    return SHEAF_OK;
}

void sheaf_store_create_tables(database *db)
{
    for (int64_t version = 0; version < FORMAT_VERSION; version++)
        migrations[version](db);
}

/* Remove the NAME-shm of a deleted store. A provider may still have it open, and keep it in use. */
static void remove_old_wal_index(const database *db)
{
    sheaf_buf path = {0};
    sheaf_buf_format(&path, "%s-shm", sqlite3_db_filename(db->sqlite, "main"));
    unlink(sheaf_buf_text(&path));
    sheaf_buf_free(&path);
}

bool sheaf_store_is_old(database *db)
{
    return db_number(db, "PRAGMA user_version") < FORMAT_VERSION;
}

void sheaf_store_migrate(database *db)
{
    sheaf_db_script(db, "PRAGMA page_size = 16384; BEGIN IMMEDIATE");
    /* Another process may have got here first. */
    int64_t version = db_number(db, "PRAGMA user_version");
    if (!version && !db->failure.message)
        remove_old_wal_index(db);
    for (; version >= 0 && version < FORMAT_VERSION; version++)
        migrations[version](db);
    sheaf_buf stamp = {0};
    sheaf_buf_format(&stamp, "PRAGMA application_id = %d; PRAGMA user_version = %lld; COMMIT",
                     APPLICATION_ID, (long long)version);
    sheaf_db_script(db, sheaf_buf_text(&stamp));
    sheaf_buf_free(&stamp);
}

sheaf_status sheaf_store_prepare_file(database *db, sheaf_store_mode mode, sheaf_error *error)
{
    identity file = read_header(db);
    sheaf_status status = admit(db, file, mode, error);
    if (status)
        return status;
    /* The WAL may hold a later version than the header does. */
    file.version = db_number(db, "PRAGMA user_version");
    status = admit(db, file, mode, error);
    if (status) {
        sqlite3_db_config(db->sqlite, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
        return status;
    }
    /* A new file gets its header before it turns to WAL, so that read_header() will know it. */
    if (file.version < FORMAT_VERSION && mode != SHEAF_STORE_AS_IT_IS) {
        if (!db->failure.message && sqlite3_db_readonly(db->sqlite, "main"))
            return sheaf_fail_with_hint(
                error, SHEAF_STORE, SHEAF_HINT_UPGRADE_AS_WRITER,
                "%s: the store has format version %lld, and this user may not write to it",
                db->path, (long long)file.version);
        sheaf_store_migrate(db);
    }
    sheaf_db_script(db, db->is_writer ? "PRAGMA journal_mode = WAL" : "PRAGMA query_only = ON");
    return SHEAF_OK;
}
