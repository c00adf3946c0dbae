#include "store/members/descriptions.h"

#include "store/internal.h"

#define SELECT_DESCRIPTION "SELECT id, seq, iri, fields, problem FROM description "

static bool take(db_row *row, sheaf_arena *arena, sheaf_description *description)
{
    if (row)
        *description = (sheaf_description){
            sheaf_db_column(row, 0), sheaf_db_column(row, 1), sheaf_db_column_text(row, 2, arena),
            sheaf_db_column_text(row, 3, arena), sheaf_db_column_text(row, 4, arena)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_description(sheaf_store *store, const char *iri, sheaf_arena *arena,
                             sheaf_description *description)
{
    return take(db_select(&store->db, SELECT_DESCRIPTION "WHERE iri = ?", sheaf_db_text(iri)),
                arena, description);
}

bool sheaf_store_description_numbered(sheaf_store *store, int64_t id, sheaf_arena *arena,
                                      sheaf_description *description)
{
    return take(db_select(&store->db, SELECT_DESCRIPTION "WHERE id = ?", sheaf_db_int(id)), arena,
                description);
}

void sheaf_store_describe(sheaf_store *store, const sheaf_description *description)
{
    sheaf_description before = {0};
    sheaf_arena_clear(&store->scratch);
    sheaf_store_description(store, description->iri, &store->scratch, &before);
    const char *fields = description->fields ? description->fields : before.fields;
    if (before.id && sheaf_same(fields, before.fields) &&
        sheaf_same(description->problem, before.problem))
        return;
    db_run(&store->db, "REPLACE INTO description VALUES (?, ?, ?, ?, ?)", sheaf_db_id(before.id),
           sheaf_db_text(description->iri),
           sheaf_db_int(
               sheaf_store_log_hub_change(store, "description", description->iri, before.fields)),
           sheaf_db_text(fields), sheaf_db_text(description->problem));
}

sheaf_ids sheaf_store_changed_descriptions(sheaf_store *store, int64_t after, int64_t last,
                                           sheaf_arena *arena)
{
    return sheaf_store_collect_ids(
        store,
        db_select(&store->db, "SELECT id FROM description WHERE seq > ? AND seq <= ?",
                  sheaf_db_int(after), sheaf_db_int(last)),
        arena);
}
