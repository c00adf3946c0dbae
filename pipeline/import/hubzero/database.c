/*
 * Reading a HUBzero database in one statement, a union of the queries that suit this hub. That
 * gives a consistent view even of MyISAM tables, which hubs often use. They have no snapshots, but
 * all tables of one statement are locked together.
 */
#include "pipeline/import/hubzero/database.h"

#ifdef HAVE_MARIADB

#include "base/table.h"
#include "pipeline/import/hubzero/queries.h"

#include <errno.h>
#include <mysql.h>
#include <mysqld_error.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CONNECT_SECONDS = 30,
    /* A row starts with its subject, the subject's id, its kind and its order. */
    KIND_COLUMN = 2,
    KEY_COLUMNS = KIND_COLUMN + 1 + HUBZERO_ORDER_COUNT
};

typedef struct {
    const sheaf_hubzero *hub;
    hubzero_reader *reader;
    MYSQL *connection;
    sheaf_buf statement;
    sheaf_table denied; /* the optional tables that the account may not read */
    sheaf_error fault;  /* the first failure of a probe; later probes then do nothing */
    sheaf_status status;
} session;

/* The result of a probe, which tries some SQL on the server without reading any rows. */
typedef enum {
    READABLE,
    NO_TABLE,
    NO_COLUMN,
    TABLE_DENIED, /* an account with rights to single tables is not told which others exist */
    COLUMN_DENIED,
} probe_result;

static sheaf_status failure(const session *s, sheaf_error *error)
{
    unsigned code = mysql_errno(s->connection);
    return sheaf_fail_with_hint(
        error, SHEAF_REFUSED, code == ER_NO_SUCH_TABLE ? SHEAF_HINT_TABLE_PREFIX : SHEAF_NO_HINT,
        "%s: %s%s", s->hub->option_file, mysql_error(s->connection),
        code == ER_NO_DB_ERROR ? "; add a line \"database = NAME\" to the file" : "");
}

static sheaf_status execute(session *s, const char *sql, sheaf_error *error)
{
    if (mysql_query(s->connection, sql) != 0)
        return failure(s, error);
    mysql_free_result(mysql_store_result(s->connection));
    return SHEAF_OK;
}

static sheaf_status connect_to_hub(session *s, sheaf_error *error)
{
    /* The client library would silently ignore an unusable file, and try the local server. */
    const char *path = s->hub->option_file;
    struct stat about;
    if (access(path, R_OK) != 0 || stat(path, &about) != 0)
        return sheaf_fail(error, SHEAF_IO, "%s: cannot read: %s", path, strerror(errno));
    if (S_ISDIR(about.st_mode) || (S_ISREG(about.st_mode) && !about.st_size))
        return sheaf_fail(error, SHEAF_IO, "%s: this is no client option file", path);
    mysql_options(s->connection, MYSQL_READ_DEFAULT_FILE, path);
    mysql_options(s->connection, MYSQL_READ_DEFAULT_GROUP, "mysql");
    mysql_options(s->connection, MYSQL_OPT_CONNECT_TIMEOUT, &(unsigned){CONNECT_SECONDS});
    if (!mysql_real_connect(s->connection, NULL, NULL, NULL, NULL, 0, NULL, 0) ||
        mysql_set_character_set(s->connection, "utf8mb4") != 0)
        return failure(s, error);
    /* With LOCAL INFILE on, the server could ask for any file on this machine. */
    mysql_options(s->connection, MYSQL_OPT_LOCAL_INFILE, &(unsigned){0});
    sheaf_status status = execute(
        s,
        "SET sql_mode = '', sql_select_limit = DEFAULT, sql_big_selects = 1, net_write_timeout = 3600",
        error);
    return status ? status
                  : execute(s, "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY", error);
}

/* Try a SELECT without reading any rows. A failure of another kind goes into `s->status`. */
static probe_result probe(session *s, const char *select)
{
    if (s->status)
        return NO_TABLE;
    sheaf_buf sql = {0};
    sheaf_buf_format(&sql, "%s LIMIT 0", select);
    sheaf_status status = execute(s, sql.at, &s->fault);
    sheaf_buf_free(&sql);
    switch (status ? mysql_errno(s->connection) : 0) {
    case 0:
        return READABLE;
    case ER_NO_SUCH_TABLE:
        return NO_TABLE;
    case ER_BAD_FIELD_ERROR:
        return NO_COLUMN;
    case ER_TABLEACCESS_DENIED_ERROR:
        return TABLE_DENIED;
    case ER_COLUMNACCESS_DENIED_ERROR:
        return COLUMN_DENIED;
    default:
        s->status = status;
        return NO_TABLE;
    }
}

static probe_result probe_table(session *s, sheaf_str columns, sheaf_str table)
{
    sheaf_buf sql = {0};
    sheaf_buf_format(&sql, "SELECT %.*s FROM %s%.*s", SHEAF_STR_ARGS(columns), s->hub->table_prefix,
                     SHEAF_STR_ARGS(table));
    probe_result result = probe(s, sql.at);
    sheaf_buf_free(&sql);
    return result;
}

/* Warn with the server's message about the latest probe. */
static void warn_of_refusal(const session *s)
{
    sheaf_warn(s->reader->reporter, "%s: %s; what depends on it is left out", s->hub->option_file,
               mysql_error(s->connection));
}

/* Pick the side of "TABLE ALIAS:SQL|OTHER" that suits this hub. */
static sheaf_str choose(session *s, sheaf_str choice)
{
    sheaf_str table = {0};
    sheaf_str preferred = {0};
    sheaf_str_split(&choice, ":", &table);
    sheaf_str_split(&choice, "|", &preferred);
    probe_result result = probe_table(s, preferred, table);
    if (result == COLUMN_DENIED)
        warn_of_refusal(s);
    return result == READABLE ? preferred : choice;
}

/* Append SQL, expanding the "#" and "{...}" that queries.h describes. */
static void put_sql(session *s, sheaf_buf *sql, const char *pattern)
{
    for (; *pattern; pattern++) {
        if (*pattern == '#') {
            sheaf_buf_put(sql, s->hub->table_prefix);
        } else if (*pattern == '{') {
            sheaf_str choice = {pattern + 1, strcspn(pattern + 1, "}")};
            sheaf_buf_add(sql, choose(s, choice));
            pattern += choice.size + 1;
        } else {
            sheaf_buf_char(sql, *pattern);
        }
    }
}

static void put_query(session *s, sheaf_buf *sql, const hubzero_query *query)
{
    static const char *const ids[] = {[HUBZERO_ABOUT_HUB] = "0",
                                      [HUBZERO_ABOUT_RESOURCE] = "r.id",
                                      [HUBZERO_ABOUT_PUBLICATION] = "v.id"};
    sheaf_buf_format(sql, "SELECT %d, %s, %d", (int)query->subject, ids[query->subject],
                     (int)query->kind);
    for (size_t i = 0; i < HUBZERO_ORDER_COUNT; i++) {
        sheaf_buf_put(sql, ", ");
        put_sql(s, sql, query->order[i] ? query->order[i] : "0");
    }
    /* Columns may differ in character set, which a union would refuse. */
    for (size_t i = 0; i < HUBZERO_VALUE_COUNT; i++) {
        sheaf_buf_put(sql, ", CONVERT(");
        put_sql(s, sql, query->values[i] ? query->values[i] : "NULL");
        sheaf_buf_put(sql, " USING utf8mb4)");
    }
    sheaf_buf_put(sql, " FROM ");
    put_sql(s, sql, query->from);
}

/* Find out whether a query's optional tables can all be read, and note those that are denied. */
static probe_result probe_optional_tables(session *s, const hubzero_query *query)
{
    probe_result all = READABLE;
    sheaf_str rest = sheaf_str_of(query->optional_tables);
    for (sheaf_str table; sheaf_str_word(&rest, &table);) {
        probe_result result = probe_table(s, sheaf_str_of("1"), table);
        if (result == TABLE_DENIED && !query->is_quiet)
            sheaf_table_add(&s->denied, table, NULL);
        all = all ? all : result;
    }
    return all;
}

/* Add a query to the statement, unless it is optional and the server would refuse it. */
static probe_result add_query(session *s, const hubzero_query *query)
{
    probe_result result = query->optional_tables ? probe_optional_tables(s, query) : READABLE;
    if (result)
        return result;
    sheaf_buf sql = {0};
    put_query(s, &sql, query);
    result = query->optional_tables ? probe(s, sql.at) : READABLE;
    if (!result)
        sheaf_buf_format(&s->statement, "%s%s", s->statement.size ? " UNION ALL " : "", sql.at);
    else if (!s->status && !query->is_quiet)
        warn_of_refusal(s);
    sheaf_buf_free(&sql);
    return result;
}

static void warn_of_denied_tables(const session *s)
{
    sheaf_buf names = {0};
    for (uint32_t i = 1; i <= sheaf_table_count(&s->denied); i++)
        sheaf_buf_format(&names, "%s%s%s", i > 1 ? ", " : "", s->hub->table_prefix,
                         sheaf_table_key(&s->denied, i).at);
    if (names.size)
        sheaf_warn(
            s->reader->reporter,
            "%s: the account may not read %s, so what they hold is left out; grant it SELECT on those that the hub has",
            s->hub->option_file, names.at);
    sheaf_buf_free(&names);
}

static void check_log_of_migrations(session *s)
{
    if (probe_table(s, sheaf_str_of("1"), sheaf_str_of("migrations")) == NO_TABLE && !s->status)
        sheaf_warn(
            s->reader->reporter,
            "%s: the tags and citations of publications are left out, since only the table %smigrations tells which publication they belong to, and there is none",
            s->hub->option_file, s->hub->table_prefix);
}

static sheaf_status compose(session *s, sheaf_error *error)
{
    /* A wrong prefix or database should give one error, and no warnings before it. */
    if (probe_table(s, sheaf_str_of("1"), sheaf_str_of("resources")))
        return failure(s, error);
    probe_result publications = READABLE;
    for (size_t i = 0; i < sheaf_hubzero_query_count; i++) {
        const hubzero_query *query = &sheaf_hubzero_queries[i];
        if (query->kind == HUBZERO_PUBLICATION) {
            publications = add_query(s, query);
        } else if (query->subject == HUBZERO_ABOUT_PUBLICATION && publications) {
            /* Let one warning name every table that needs a grant. */
            if (publications == TABLE_DENIED)
                probe_optional_tables(s, query);
        } else {
            add_query(s, query);
        }
    }
    if (publications == READABLE)
        check_log_of_migrations(s);
    if (s->status)
        return sheaf_fail_from(error, s->status, &s->fault);
    s->reader->missed_publications = publications != READABLE && publications != NO_TABLE;
    warn_of_denied_tables(s);
    for (int column = 1; column <= KEY_COLUMNS; column++)
        sheaf_buf_format(&s->statement, "%s %d", column > 1 ? "," : " ORDER BY", column);
    return SHEAF_OK;
}

static sheaf_status stream(session *s, sheaf_error *error)
{
    MYSQL_RES *result =
        mysql_query(s->connection, s->statement.at) == 0 ? mysql_use_result(s->connection) : NULL;
    if (!result)
        return failure(s, error);
    sheaf_status status = SHEAF_OK;
    for (MYSQL_ROW row; !status && (row = mysql_fetch_row(result));) {
        const unsigned long *sizes = mysql_fetch_lengths(result);
        hubzero_fact fact = {.kind = (hubzero_kind)strtol(row[KIND_COLUMN], NULL, 10)};
        for (size_t i = 0; i < HUBZERO_VALUE_COUNT; i++)
            fact.values[i] = (sheaf_str){row[KEY_COLUMNS + i] ? row[KEY_COLUMNS + i] : "",
                                         sizes[KEY_COLUMNS + i]};
        status = s->reader->take(s->reader->context, &fact, error);
    }
    if (!status && mysql_errno(s->connection))
        status = failure(s, error);
    mysql_free_result(result);
    return status;
}

sheaf_status sheaf_hubzero_read(const sheaf_hubzero *hub, hubzero_reader *reader,
                                sheaf_error *error)
{
    if (*hub->table_prefix && !sheaf_made_of(hub->table_prefix, SHEAF_ALNUM "_"))
        return sheaf_fail(error, SHEAF_USAGE,
                          "a prefix of tables takes only letters, digits and \"_\", not \"%s\"",
                          hub->table_prefix);
    session s = {.hub = hub, .reader = reader, .connection = mysql_init(NULL)};
    if (!s.connection)
        sheaf_out_of_memory();
    mysql_options(s.connection, MYSQL_OPT_LOCAL_INFILE, &(unsigned){0});
    sheaf_status status = connect_to_hub(&s, error);
    if (!status)
        status = compose(&s, error);
    if (!status)
        status = stream(&s, error);
    mysql_close(s.connection);
    mysql_library_end();
    sheaf_buf_free(&s.statement);
    sheaf_table_free(&s.denied);
    sheaf_error_clear(&s.fault);
    return status;
}

#else

sheaf_status sheaf_hubzero_read(const sheaf_hubzero *hub, hubzero_reader *reader,
                                sheaf_error *error)
{
    (void)reader;
    return sheaf_fail(
        error, SHEAF_REFUSED,
        "%s: this sheaf was built without libmariadb, so it cannot read a HUBzero database",
        hub->option_file);
}

#endif
