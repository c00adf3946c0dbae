#include "pipeline/import/hubzero_db.h"

#ifdef HAVE_MARIADB

#include <errno.h>
#include <mysql.h>
#include <mysqld_error.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CONNECT_SECONDS = 30
};

typedef struct {
    const sheaf_hubzero *hub;
    MYSQL *connection;
    sheaf_buf sql;
} session;

/*
 * The parts of the one statement. A hub's tables are often MyISAM, which has no snapshots but locks
 * all tables of a statement at once. "#" stands for the tables' prefix, and "$" for a name that
 * differs between hubs. Columns may differ in character set, which a union would refuse.
 */
/* clang-format off */
#define TEXT(value) ", CONVERT(" value " USING utf8mb4)"
#define IS_PUBLIC(r) \
    " " r ".published = 1 AND " r ".access = 0" \
    " AND (" r ".publish_up IS NULL OR " r ".publish_up <= UTC_TIMESTAMP())" \
    " AND (" r ".publish_down IS NULL OR " r ".publish_down < '1000-01-01'" \
    "  OR " r ".publish_down >= UTC_TIMESTAMP())"
#define OF_ITEMS " WHERE r.standalone = 1 AND" IS_PUBLIC("r")
#define SIX_NULLS ", NULL, NULL, NULL, NULL, NULL, NULL"

static const char resources[] =
    "SELECT r.id, 1, 0, 0"
    TEXT("r.title") TEXT("r.introtext") TEXT("r.`$`")
    TEXT("IF(r.created >= '1000-01-01', DATE_FORMAT(r.created, '%Y-%m-%d'), NULL)")
    TEXT("t.type") TEXT("t.alias") TEXT("$") TEXT("r.params") TEXT("u.name")
    " FROM #resources r"
    " LEFT JOIN #resource_types t ON t.id = r.type"
    " LEFT JOIN #users u ON u.id = r.created_by"
    OF_ITEMS

    " UNION ALL SELECT r.id, 2, a.ordering, a.authorid"
    TEXT("IF(TRIM(a.name) <> '', CONVERT(a.name USING utf8mb4), CONVERT(u.name USING utf8mb4))")
    ", NULL, NULL" SIX_NULLS
    " FROM #resources r"
    " JOIN #author_assoc a ON a.subtable = 'resources' AND a.subid = r.id"
    " LEFT JOIN #users u ON u.id = a.authorid"
    OF_ITEMS " AND (a.role IS NULL OR a.role <> 'submitter')"

    " UNION ALL SELECT r.id, 3, 0, t.id"
    TEXT("t.raw_tag") ", NULL, NULL" SIX_NULLS
    " FROM #resources r"
    " JOIN #tags_object o ON o.tbl = 'resources' AND o.objectid = r.id"
    " JOIN #tags t ON t.id = o.tagid"
    OF_ITEMS " AND (t.admin IS NULL OR t.admin <> 1)"

    " UNION ALL SELECT r.id, 4, a.ordering, c.id"
    TEXT("c.id") TEXT("IF(c.standalone = 1, NULL, COALESCE(c.path, ''))") TEXT("t.alias") SIX_NULLS
    " FROM #resources r"
    " JOIN #resource_assoc a ON a.parent_id = r.id"
    " JOIN #resources c ON c.id = a.child_id"
    " LEFT JOIN #resource_types t ON t.id = c.type"
    OF_ITEMS " AND" IS_PUBLIC("c");

static const char licences[] =
    " UNION ALL SELECT 0, 0, 0, 0" TEXT("name") TEXT("url") ", NULL" SIX_NULLS
    " FROM #resource_licenses";
/* clang-format on */

enum {
    KEY_COLUMNS = 4
};

/* `names` stand in for each "$" in turn. */
static void put_sql(session *s, const char *pattern, const char *const *names)
{
    for (; *pattern; pattern++) {
        if (*pattern == '#')
            sheaf_buf_put(&s->sql, s->hub->table_prefix);
        else if (*pattern == '$' && names)
            sheaf_buf_put(&s->sql, *names++);
        else
            sheaf_buf_char(&s->sql, *pattern);
    }
}

static sheaf_status failure(const session *s, sheaf_error *error)
{
    unsigned code = mysql_errno(s->connection);
    return sheaf_fail(
        error, SHEAF_REFUSED, "%s: %s%s", s->hub->option_file, mysql_error(s->connection),
        code == ER_NO_SUCH_TABLE ? "; if the hub's tables have another prefix, give --table-prefix"
        : code == ER_NO_DB_ERROR ? "; add a line \"database = NAME\" to the file"
                                 : "");
}

static sheaf_status run(session *s, const char *sql, sheaf_error *error)
{
    if (mysql_query(s->connection, sql) != 0)
        return failure(s, error);
    mysql_free_result(mysql_store_result(s->connection));
    return SHEAF_OK;
}

/* Sets `*is_there`. Only the error `absent` means that it is not. */
static sheaf_status probe(session *s, const char *pattern, unsigned absent, bool *is_there,
                          sheaf_error *error)
{
    sheaf_buf_clear(&s->sql);
    put_sql(s, pattern, NULL);
    sheaf_status status = run(s, s->sql.at, error);
    *is_there = !status;
    unsigned code = mysql_errno(s->connection);
    return status && code != absent ? status : SHEAF_OK;
}

static sheaf_status connect_to_hub(session *s, sheaf_error *error)
{
    /* The library would pass over such a file in silence, and try the local server. */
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
    /* Else a server could ask for any file here. */
    mysql_options(s->connection, MYSQL_OPT_LOCAL_INFILE, &(unsigned){0});
    sheaf_status status = run(
        s,
        "SET sql_mode = '', sql_select_limit = DEFAULT, sql_big_selects = 1, net_write_timeout = 3600",
        error);
    return status ? status : run(s, "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY", error);
}

static sheaf_status compose(session *s, sheaf_error *error)
{
    bool has_fulltxt = false;
    bool has_licence = false;
    bool has_licences = false;
    sheaf_status status =
        probe(s, "SELECT fulltxt FROM #resources LIMIT 0", ER_BAD_FIELD_ERROR, &has_fulltxt, error);
    if (!status)
        status = probe(s, "SELECT license FROM #resources LIMIT 0", ER_BAD_FIELD_ERROR,
                       &has_licence, error);
    if (!status)
        status = probe(s, "SELECT name FROM #resource_licenses LIMIT 0", ER_NO_SUCH_TABLE,
                       &has_licences, error);
    /* An account with rights to single tables is not told which others exist. */
    if (status && mysql_errno(s->connection) == ER_TABLEACCESS_DENIED_ERROR &&
        strstr(s->sql.at, "resource_licenses"))
        status = SHEAF_OK;
    sheaf_buf_clear(&s->sql);
    put_sql(s, resources,
            (const char *const[]){has_fulltxt ? "fulltxt" : "fulltext",
                                  has_licence ? "r.license" : "''"});
    put_sql(s, has_licences ? licences : "", NULL);
    sheaf_buf_put(&s->sql, " ORDER BY 1, 2, 3, 4");
    return status;
}

static sheaf_status stream(session *s, hubzero_taker *take, void *context, sheaf_error *error)
{
    MYSQL_RES *result =
        mysql_query(s->connection, s->sql.at) == 0 ? mysql_use_result(s->connection) : NULL;
    if (!result)
        return failure(s, error);
    sheaf_status status = SHEAF_OK;
    for (MYSQL_ROW row; !status && (row = mysql_fetch_row(result));) {
        const unsigned long *sizes = mysql_fetch_lengths(result);
        hubzero_fact fact = {.resource = row[0], .kind = (hubzero_kind)(*row[1] - '0')};
        if (fact.kind == HUBZERO_ITEM && row[KEY_COLUMNS + 1])
            fact.kind = HUBZERO_FILE;
        for (size_t i = 0; i < HUBZERO_VALUES; i++)
            fact.values[i] = (sheaf_str){row[KEY_COLUMNS + i] ? row[KEY_COLUMNS + i] : "",
                                         sizes[KEY_COLUMNS + i]};
        status = take(context, &fact, error);
    }
    if (!status && mysql_errno(s->connection))
        status = failure(s, error);
    mysql_free_result(result);
    return status;
}

sheaf_status hubzero_read(const sheaf_hubzero *hub, hubzero_taker *take, void *context,
                          sheaf_error *error)
{
    if (*hub->table_prefix && !sheaf_made_of(hub->table_prefix, SHEAF_ALNUM "_"))
        return sheaf_fail(error, SHEAF_USAGE,
                          "a prefix of tables takes only letters, digits and \"_\", not \"%s\"",
                          hub->table_prefix);
    session s = {.hub = hub, .connection = mysql_init(NULL)};
    if (!s.connection)
        sheaf_out_of_memory();
    mysql_options(s.connection, MYSQL_OPT_LOCAL_INFILE, &(unsigned){0});
    sheaf_status status = connect_to_hub(&s, error);
    if (!status)
        status = compose(&s, error);
    if (!status)
        status = stream(&s, take, context, error);
    mysql_close(s.connection);
    mysql_library_end();
    sheaf_buf_free(&s.sql);
    return status;
}

#else

sheaf_status hubzero_read(const sheaf_hubzero *hub, hubzero_taker *take, void *context,
                          sheaf_error *error)
{
    (void)take;
    (void)context;
    return sheaf_fail(
        error, SHEAF_REFUSED,
        "%s: this sheaf was built without libmariadb, so it cannot read a HUBzero database",
        hub->option_file);
}

#endif
