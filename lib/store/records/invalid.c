#include "store/records/invalid.h"

#include "oai/protocol.h"
#include "oai/provenance.h"
#include "ore/dc.h"
#include "store/internal.h"
#include "store/items/identifiers.h"
#include "xml/tags.h"

enum {
    MOST_WARNINGS = 5
};

typedef struct {
    int flags;
    const char *reason; /* NULL for a valid record */
} verdict;

static const char *namespace_fault(const sheaf_format *format, sheaf_str body, sheaf_arena *arena)
{
    sheaf_tag root = sheaf_tag_next(&(sheaf_tag_scanner){.text = body}, 0);
    sheaf_str ns = {0};
    sheaf_tag_binds(body, root, root.name, &ns);
    if (!ns.size || sheaf_str_is(ns, SHEAF_NS_OAI))
        return sheaf_arena_format(arena, "<%.*s> has no namespace of its own",
                                  SHEAF_STR_ARGS(root.name));
    if (sheaf_str_is(ns, format->ns))
        return NULL;
    /* The tag may have the name with characters escaped. */
    const char *unescaped = "";
    sheaf_xml_root(&(sheaf_input){.name = "", .bytes = body}, arena, &unescaped,
                   &(const char *){0});
    return sheaf_equal(unescaped, format->ns)
               ? NULL
               : sheaf_arena_format(arena, "its namespace is %s, but this hub's %s has %s",
                                    unescaped, format->prefix, format->ns);
}

static sheaf_format_check check_for(const sheaf_format *format)
{
    if (!format || format->id == SHEAF_FORMAT_BYTES)
        return SHEAF_CHECK_NOTHING;
    const sheaf_oai_format *known = sheaf_oai_format_named(format->prefix);
    return known ? known->check : SHEAF_CHECK_NAMESPACE;
}

/* Say what is wrong with a record's body and what follows from that. Returns NULL if nothing is. */
static const char *body_fault(const sheaf_format *format, sheaf_str body, sheaf_arena *arena)
{
    const char *fault = NULL;
    switch (check_for(format)) {
    case SHEAF_CHECK_NAMESPACE:
        fault = namespace_fault(format, body, arena);
        return fault
                   ? sheaf_arena_join(arena, fault, ", so it is kept but not served in that format")
                   : NULL;
    case SHEAF_CHECK_DUBLIN_CORE:
        fault = sheaf_dc_fault(body, arena);
        return fault ? sheaf_arena_join(arena, fault, ", so a mended copy is served") : NULL;
    case SHEAF_CHECK_NOTHING:
        break;
    }
    return NULL;
}

static verdict judge(sheaf_store *store, int64_t format, sheaf_str body, sheaf_str about,
                     sheaf_arena *arena)
{
    const char *fault =
        body.size ? body_fault(sheaf_store_format(store, format), body, arena) : NULL;
    if (fault)
        return (verdict){RECORD_IS_INVALID, fault};
    if (about.size && !sheaf_oai_about_is_valid(about))
        return (verdict){RECORD_HAS_INVALID_ABOUT,
                         "one of its about elements is invalid, so that is kept but not served"};
    return (verdict){0};
}

int sheaf_store_check_record(sheaf_store *store, const sheaf_item *item, int64_t format,
                             sheaf_str body, sheaf_str about)
{
    verdict v = judge(store, format, body, about, &store->scratch);
    const sheaf_format *known = v.reason ? sheaf_store_format(store, format) : NULL;
    if (known && ++store->connection->invalid_records <= MOST_WARNINGS)
        sheaf_warn(store->db.reporter, "%s, in %s: %s",
                   sheaf_store_identifier(store, item, &store->scratch), known->prefix, v.reason);
    else if (known && store->connection->invalid_records == MOST_WARNINGS + 1)
        sheaf_warn_with_hint(store->db.reporter, SHEAF_HINT_LIST_INVALID,
                             "more records are invalid");
    return v.flags;
}

bool sheaf_store_next_invalid(sheaf_store *store, sheaf_arena *arena, sheaf_invalid_record *record)
{
    db_row *row = db_select(
        &store->db,
        "SELECT codec, body, about, rowid, item, format FROM record WHERE rowid > ?1 AND flags & (?2 | ?3)"
        " AND (flags & ?3 OR NOT EXISTS (SELECT 1 FROM record AS later WHERE later.item = record.item"
        "  AND later.format = record.format AND later.stage > record.stage)) ORDER BY rowid LIMIT 1",
        sheaf_db_int(record->row), sheaf_db_int(RECORD_IS_INVALID),
        sheaf_db_int(RECORD_HAS_INVALID_ABOUT));
    if (row)
        *record = (sheaf_invalid_record){
            sheaf_db_column(row, 3), sheaf_db_column(row, 4), sheaf_db_column(row, 5),
            judge(store, sheaf_db_column(row, 5), sheaf_store_body_in(store, row, &store->unpacked),
                  sheaf_db_column_bytes(row, 2), arena)
                .reason};
    sheaf_db_done(row);
    return row != NULL;
}

void sheaf_store_flag_invalid(sheaf_store *store, const sheaf_item *item)
{
    sheaf_arena_clear(&store->scratch);
    SHEAF_VEC(struct flagging {
        int64_t row;
        int flags;
    })
    found = {0};
    DB_EACH (row, &store->db,
             "SELECT codec, body, about, rowid, format FROM record WHERE item = ? AND part = 0",
             sheaf_db_int(item->id)) {
        int flags = sheaf_store_check_record(store, item, sheaf_db_column(row, 4),
                                             sheaf_store_body_in(store, row, &store->unpacked),
                                             sheaf_db_column_bytes(row, 2));
        if (flags)
            sheaf_vec_push(&found, (struct flagging){sheaf_db_column(row, 3), flags});
    }
    for (size_t i = 0; i < found.count; i++)
        db_run(&store->db, "UPDATE record SET flags = flags | ? WHERE rowid = ?",
               sheaf_db_int(found.at[i].flags), sheaf_db_int(found.at[i].row));
    if (found.count)
        sheaf_store_restamp(store, item->id);
    sheaf_vec_free(&found);
}
