/* Checking the rules that every store must keep. */
#include "store/file/maintenance.h"
#include "store/internal.h"
#include "xml/parser.h"

enum {
    MOST_PROBLEMS = 100
};

/* The listing that the items' own rows imply; see items/listing.c. */
#define IMPLIED_LISTING                                                                            \
    "WITH RECURSIVE lineage (id, ancestor) AS (SELECT id, id FROM oai_set UNION"                   \
    "  SELECT lineage.id, parent FROM lineage JOIN oai_set ON oai_set.id = ancestor"               \
    "  WHERE parent > 1),"                                                                         \
    " claim (scope, shown, seq, item) AS ("                                                        \
    "  SELECT 1, top AND " SHEAF_SQL_IS_PUBLIC ", seq, id FROM item"                               \
    "  UNION ALL SELECT source, 0, seq, id FROM item"                                              \
    "  UNION ALL SELECT value, 0, seq, item.id FROM item, json_each(formats)"                      \
    "  UNION ALL SELECT ancestor, ancestor = value AND " SHEAF_SQL_IS_PUBLIC ", seq, item.id"      \
    "   FROM item CROSS JOIN json_each(sets) CROSS JOIN lineage ON lineage.id = value"             \
    "  UNION ALL SELECT ancestor, -1, seq, item.id"                                                \
    "   FROM item CROSS JOIN json_each(former_sets) CROSS JOIN lineage ON lineage.id = value)"     \
    " SELECT scope, iif(" SHEAF_SQL_IS_UNKNOWN                                                     \
    ", 2, max(shown)) AS shown, claim.seq, item FROM claim"                                        \
    " CROSS JOIN item ON item.id = item GROUP BY scope, item"

#define OF_ITEM "printf('item %d (%s)', item.id, item.key)"

/* Each query gives a line of text for each breach. */
static const struct {
    const char *name, *sql;
} rules[] = {
    {"integrity", "SELECT * FROM pragma_integrity_check WHERE integrity_check <> 'ok'"},
    {"references",
     "SELECT printf('%s%s refers to a missing row of %s', `table`, ' row ' || rowid, parent)"
     " FROM pragma_foreign_key_check"},
    {"log",
     "SELECT printf('the batch up to change %d %s', last_seq, iif(first_seq <> end + 1,"
     "  'does not follow the one before', 'is stamped earlier than the one before'))"
     " FROM (SELECT *, lag(last_seq) OVER past AS end, lag(datestamp) OVER past AS earlier"
     "  FROM batch WINDOW past AS (ORDER BY last_seq))"
     " WHERE first_seq <> end + 1 OR datestamp < earlier"
     " UNION ALL SELECT printf('there are %d changes up to %d, but the batches end at %d', n, last, head)"
     " FROM (SELECT count(*) AS n, coalesce(max(seq), 0) AS last FROM change),"
     "  (SELECT max(last_seq) AS head FROM batch) WHERE n <> last OR last IS NOT head"},
    {"datestamps",
     "SELECT " OF_ITEM " || ' is not at its latest change' FROM item"
     " LEFT JOIN (SELECT item, max(seq) AS latest FROM change GROUP BY item) ON item = item.id"
     " WHERE seq IS NOT latest"},
    {"sets",
     "SELECT printf('the set %s is under the wrong parent', child.spec) FROM oai_set AS child"
     " LEFT JOIN oai_set AS up ON up.id = child.parent WHERE child.parent >= child.id"
     "  OR rtrim(child.spec, replace(child.spec, ':', '')) <> coalesce(up.spec || ':', '')"
     " UNION ALL SELECT " OF_ITEM " || ' is in a set that is missing' FROM item, json_each(sets)"
     " WHERE value NOT IN (SELECT id FROM oai_set)"},
    {"listing",
     "SELECT printf('change %d, of item %d, is %s scope %d', span * 64 + bit, item,"
     "  iif(due >> bit & 1, 'missing from', 'wrongly listed in'), scope)"
     " FROM (SELECT scope, span, sum(due) AS due, sum(listed) AS listed FROM ("
     "   SELECT scope, shown, seq / 64 AS span, 1 << seq % 64 AS due, 0 AS listed FROM (" IMPLIED_LISTING
     ")"
     "   UNION ALL SELECT scope, shown, span, 0, bits FROM listing)"
     "  GROUP BY scope, shown, span HAVING sum(due) <> sum(listed))"
     " JOIN (WITH RECURSIVE bits (bit) AS (SELECT 0 UNION ALL SELECT bit + 1 FROM bits WHERE bit < 63)"
     "  SELECT bit FROM bits) ON due >> bit & 1 <> listed >> bit & 1"
     " LEFT JOIN change ON seq = span * 64 + bit"},
    {"counts",
     "SELECT printf('scope %d counts %d items, %d deleted and %d shown, but has %d, %d and %d',"
     "  id, items, deleted, shown, listed, dead, showing)"
     " FROM scope LEFT JOIN (SELECT scope, count(*) AS listed, sum(NOT (" SHEAF_SQL_IS_PUBLIC
     ")) AS dead, sum(shown) AS showing"
     "  FROM (" IMPLIED_LISTING
     ") JOIN item ON item.id = item WHERE shown IN (0, 1) GROUP BY scope) ON scope = id"
     " WHERE (items, deleted, shown) <> (coalesce(listed, 0), coalesce(dead, 0), coalesce(showing, 0))"},
    {"members",
     "SELECT " OF_ITEM " || ' counts its members wrongly' FROM item"
     " WHERE members <> (SELECT coalesce(sum(size), 0) FROM block WHERE block.item = item.id)"
     " UNION ALL SELECT printf('block %d of item %d counts its members wrongly', id, item) FROM block"
     " WHERE (size, size) <> (SELECT count(*), count(DISTINCT number) FROM json_each(numbers)"
     "  LEFT JOIN member ON member.item = block.item AND number = value AND member.block = block.id)"
     " UNION ALL SELECT printf('block %d of item %d has lost members', block.id, block.item)"
     " FROM member JOIN block ON block.id = member.block GROUP BY block.id HAVING count(*) > size"
     " UNION ALL SELECT printf('member %d of item %d is out of turn', number, item)"
     " FROM member JOIN item ON item.id = item WHERE number > last_member"
     " UNION ALL SELECT printf('there are %d members, but %d can be found', n, found)"
     " FROM (SELECT count(*) AS n FROM member), (SELECT count(*) AS found FROM holding) WHERE n <> found"
     " UNION ALL SELECT " OF_ITEM
     " || ' is wrongly marked as in, or not in, the hub''s own map' FROM item"
     " WHERE top <> (sets = '[]' AND NOT EXISTS (SELECT 1 FROM member WHERE child = item.id AND gone IS NULL))"},
    {"tombstones",
     "SELECT " OF_ITEM " || ' is deleted, but has records, members or a parent' FROM item"
     " WHERE deleted AND (members OR EXISTS (SELECT 1 FROM record WHERE record.item = item.id)"
     "  OR EXISTS (SELECT 1 FROM member WHERE child = item.id AND gone IS NULL))"},
    {"withheld",
     "SELECT " OF_ITEM
     " || iif(withheld, ' is withheld for no reason', ' has failed, but is public') FROM item"
     " WHERE NOT deleted AND (withheld > 0) <> EXISTS (SELECT 1 FROM flaw WHERE item = item.id AND step <> '" SHEAF_STEP_CROSSWALK
     "')"
     " AND NOT EXISTS (SELECT 1 FROM setting WHERE key = 'upgrade-after')"},
    {"records",
     "SELECT " OF_ITEM " || ' is live, but has no record' FROM item"
     " WHERE NOT deleted AND space <> 0 AND NOT EXISTS (SELECT 1 FROM record WHERE record.item = item.id)"
     " UNION ALL SELECT " OF_ITEM " || ' has a record in a format that it is not listed in'"
     " FROM record JOIN item ON item.id = record.item"
     " WHERE format > 3 AND format NOT IN (SELECT value FROM json_each(formats))"},
};

typedef struct {
    sheaf_store *store;
    const sheaf_problem_sink *findings;
    const char *rule;
    int count;
} inspection;

/* Report one breach. Returns whether to go on with the rule. */
static bool report(inspection *check, const char *detail)
{
    bool has_room = check->count++ < MOST_PROBLEMS;
    check->findings->problem(check->findings->context, check->rule, has_room ? detail : "and more");
    return has_room;
}

/* End a rule. If its query failed, that counts as a breach, and the next rule is still checked. */
static void end_rule(inspection *check, db_row *row)
{
    database *db = &check->store->db;
    sheaf_db_done(row);
    if (db->failure.message)
        report(check, db->failure.message);
    sheaf_error_clear(&db->failure);
}

static void verify_tables(inspection check)
{
    database model = {.path = sheaf_strdup(":memory:")};
    if (sqlite3_open(model.path, &model.sqlite) != SQLITE_OK)
        sheaf_out_of_memory();
    sheaf_store_create_tables(&model);
    DB_EACH (row, &model, "SELECT type, name, sql FROM sqlite_schema WHERE sql IS NOT NULL")
        if (!db_number(&check.store->db, "SELECT 1 FROM sqlite_schema WHERE name = ? AND sql = ?",
                       sheaf_db_text(sheaf_db_column_string(row, 1)),
                       sheaf_db_text(sheaf_db_column_string(row, 2))) &&
            !check.store->db.failure.message)
            report(&check, sheaf_arena_format(
                               &check.store->now->arena, "the %s %s is missing or altered",
                               sheaf_db_column_string(row, 0), sheaf_db_column_string(row, 1)));
    sheaf_db_close(&model);
    end_rule(&check, NULL);
}

static sheaf_status pass_over(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)context, (void)element, (void)error;
    return SHEAF_OK;
}

static sheaf_status verify_body(sheaf_store *store, db_row *row, sheaf_error *error)
{
    if (!sheaf_store_unpack(store, store_packed_in(row), &store->unpacked))
        return sheaf_fail(error, SHEAF_STORE, "it fails its checksum, or cannot be decompressed");
    if (!sheaf_db_column(row, 2) || !store->unpacked.size)
        return SHEAF_OK;
    sheaf_input input = {.name = "its XML", .bytes = sheaf_buf_str(&store->unpacked)};
    return sheaf_xml_read(&input, &(sheaf_xml_handler){.start = pass_over}, NULL, error);
}

static void verify_bodies(inspection check)
{
    sheaf_error error = {0};
    db_row *row = db_select(
        &check.store->db,
        "SELECT codec, body, media_type IS NULL, printf('a record of item %d (%s)', item, key)"
        " FROM record LEFT JOIN item ON id = item"
        " UNION ALL SELECT codec, body, 0, printf('a past record of item %d', item) FROM past_record"
        " UNION ALL SELECT codec, body, 0, printf('a part of the graph %s', iri) FROM graph_part LEFT JOIN graph ON id = graph");
    for (; row; row = sheaf_db_next(&check.store->db, row)) {
        if (!verify_body(check.store, row, &error))
            continue;
        sheaf_error_prefix(&error, "%s: ", sheaf_db_column_string(row, 3));
        if (!report(&check, error.message))
            break;
    }
    sheaf_error_clear(&error);
    end_rule(&check, row);
}

void sheaf_store_verify(sheaf_store *store, const sheaf_problem_sink *findings)
{
    verify_tables((inspection){store, findings, "tables", 0});
    for (size_t i = 0; i < SHEAF_COUNT(rules); i++) {
        inspection check = {store, findings, rules[i].name, 0};
        db_row *row = db_select(&store->db, rules[i].sql);
        while (row && report(&check, sheaf_db_column_string(row, 0)))
            row = sheaf_db_next(&store->db, row);
        end_rule(&check, row);
    }
    verify_bodies((inspection){store, findings, "bodies", 0});
}
