#include "oai/protocol.h"
#include "store/internal.h"

scope_cache *sheaf_store_cached_scope(sheaf_store *store, int64_t id)
{
    bool added;
    uint32_t number = sheaf_table_add(&store->now->scope_ids, SHEAF_KEY(id), &added);
    if (added)
        sheaf_vec_push(&store->now->scopes, (scope_cache){.id = id});
    return &store->now->scopes.at[number - 1];
}

static int64_t new_scope(sheaf_store *store, const char *kind, const char *name)
{
    int64_t seq = sheaf_store_log_hub_change(store, kind, name, NULL);
    db_run(&store->db, "INSERT INTO scope (seq) VALUES (?)", sheaf_db_int(seq));
    return sqlite3_last_insert_rowid(store->db.sqlite);
}

void sheaf_store_write_counts(sheaf_store *store)
{
    for (size_t i = 0; i < store->now->scopes.count; i++) {
        const scope_cache *scope = &store->now->scopes.at[i];
        if (scope->delta.seq)
            db_run(
                &store->db,
                "UPDATE scope SET items = items + ?, deleted = deleted + ?, shown = shown + ?, seq = max(seq, ?) WHERE id = ?",
                sheaf_db_int(scope->delta.items), sheaf_db_int(scope->delta.deleted),
                sheaf_db_int(scope->delta.shown), sheaf_db_int(scope->delta.seq),
                sheaf_db_int(scope->id));
    }
}

sheaf_scope_counts sheaf_store_counts(sheaf_store *store, int64_t scope)
{
    sheaf_scope_counts counts = {0};
    DB_EACH (row, &store->db, "SELECT items, deleted, shown, seq FROM scope WHERE id = ?",
             sheaf_db_int(scope))
        counts = (sheaf_scope_counts){sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                      sheaf_db_column(row, 2), sheaf_db_column(row, 3)};
    return counts;
}

const sheaf_source *sheaf_store_source(sheaf_store *store, int64_t id)
{
    sheaf_arena *arena = &store->now->arena;
    scope_cache *scope = sheaf_store_cached_scope(store, id);
    if (scope->source)
        return scope->source;
    DB_EACH (row, &store->db,
             "SELECT name, kind, url, mirror, removed, alias FROM source WHERE id = ?",
             sheaf_db_int(id)) {
        sheaf_source *source = sheaf_arena_alloc(arena, sizeof *source);
        *source = (sheaf_source){id,
                                 sheaf_db_column_text(row, 0, arena),
                                 sheaf_db_column_text(row, 1, arena),
                                 sheaf_db_column_text(row, 2, arena),
                                 sheaf_db_column_text(row, 5, arena),
                                 sheaf_db_column(row, 3),
                                 sheaf_db_column(row, 4)};
        scope->source = source;
    }
    return scope->source;
}

const sheaf_source *sheaf_store_source_named(sheaf_store *store, const char *name)
{
    const sheaf_source **named = &store->now->named_source;
    if (!*named || !sheaf_equal((*named)->name, name))
        *named =
            sheaf_store_source(store, db_number(&store->db, "SELECT id FROM source WHERE name = ?",
                                                sheaf_db_text(name)));
    return *named;
}

sheaf_ids sheaf_store_sources(sheaf_store *store)
{
    if (!store->now->sources.count)
        store->now->sources = sheaf_store_collect_ids(
            store, db_select(&store->db, "SELECT id FROM source ORDER BY name"),
            &store->now->arena);
    return store->now->sources;
}

int64_t sheaf_store_save_source(sheaf_store *store, const sheaf_source *source)
{
    const sheaf_source *before = sheaf_store_source(store, source->id);
    int64_t id = before ? source->id : new_scope(store, "source", source->name);
    if (before)
        sheaf_store_log_hub_change(store, "source", source->name, before->url);
    db_run(
        &store->db,
        "REPLACE INTO source VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, (SELECT path FROM source WHERE id = ?1 AND NOT ?7))",
        sheaf_db_int(id), sheaf_db_text(source->name), sheaf_db_text(source->kind),
        sheaf_db_text(source->url), sheaf_db_text(source->alias), sheaf_db_int(source->mirror),
        sheaf_db_int(source->removed));
    sheaf_store_cached_scope(store, id)->source = store->now->named_source = NULL;
    store->now->sources.count = 0;
    return id;
}

const sheaf_set *sheaf_store_set(sheaf_store *store, int64_t id)
{
    sheaf_arena *arena = &store->now->arena;
    scope_cache *scope = sheaf_store_cached_scope(store, id);
    if (scope->set || id == SHEAF_HUB)
        return scope->set;
    DB_EACH (row, &store->db, "SELECT parent, spec, name FROM oai_set WHERE id = ? AND parent < id",
             sheaf_db_int(id)) {
        sheaf_set *set = sheaf_arena_alloc(arena, sizeof *set);
        *set = (sheaf_set){id, sheaf_db_column(row, 0), sheaf_db_column_text(row, 1, arena),
                           sheaf_db_column_text(row, 2, arena)};
        if (!set->name)
            set->name = sheaf_set_leaf(set);
        scope->set = set;
    }
    return scope->set;
}

const sheaf_set *sheaf_store_set_with_spec(sheaf_store *store, const char *spec)
{
    bool added;
    uint32_t number = sheaf_table_add(&store->now->set_specs, sheaf_str_of(spec), &added);
    if (added)
        sheaf_vec_push(&store->now->set_ids, 0);
    int64_t *id = &store->now->set_ids.at[number - 1];
    if (!*id)
        *id = db_number(&store->db, "SELECT id FROM oai_set WHERE spec = ?", sheaf_db_text(spec));
    return *id ? sheaf_store_set(store, *id) : NULL;
}

sheaf_ids sheaf_store_narrowest_sets(sheaf_store *store, sheaf_ids sets, sheaf_arena *arena)
{
    if (sets.count < 2)
        return sets;
    int64_t visit = ++store->now->visits;
    for (size_t i = 0; i < sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(store, sets.at[i]); set;
             set = sheaf_store_set(store, set->parent))
            sheaf_store_cached_scope(store, set->parent)->visit = visit;
    int64_t *ids = sheaf_arena_alloc(arena, sets.count * sizeof *ids);
    size_t count = 0;
    for (size_t i = 0; i < sets.count; i++)
        if (sheaf_store_cached_scope(store, sets.at[i])->visit != visit)
            ids[count++] = sets.at[i];
    return (sheaf_ids){ids, count};
}

sheaf_ids sheaf_store_sets(sheaf_store *store, int64_t parent, const char *after, int64_t limit)
{
    after = after ? after : "";
    db_row *first =
        parent
            ? db_select(
                  &store->db,
                  "SELECT id FROM oai_set WHERE parent = ? AND spec > ? ORDER BY spec LIMIT ?",
                  sheaf_db_int(parent), sheaf_db_text(after), sheaf_db_int(limit))
            : db_select(&store->db, "SELECT id FROM oai_set WHERE spec > ? ORDER BY spec LIMIT ?",
                        sheaf_db_text(after), sheaf_db_int(limit));
    return sheaf_store_collect_ids(store, first, &store->now->arena);
}

sheaf_ids sheaf_store_changed_sets(sheaf_store *store, int64_t after, int64_t last,
                                   sheaf_arena *arena)
{
    return sheaf_store_collect_ids(
        store,
        db_select(
            &store->db,
            "SELECT id FROM scope WHERE seq > ? AND seq <= ? AND (id = ? OR id IN (SELECT id FROM oai_set))",
            sheaf_db_int(after), sheaf_db_int(last), sheaf_db_int(SHEAF_HUB)),
        arena);
}

int64_t sheaf_store_next_live_set(sheaf_store *store, int64_t after)
{
    return db_number(
        &store->db,
        "SELECT id FROM oai_set JOIN scope USING (id) WHERE id > ? AND items > deleted ORDER BY id LIMIT 1",
        sheaf_db_int(after));
}

static int64_t create_set(sheaf_store *store, const char *spec)
{
    int64_t id = SHEAF_HUB;
    for (size_t size = 0; spec[size];) {
        size += 1 + strcspn(spec + size + 1, ":");
        const char *ancestor = sheaf_arena_copy(&store->now->arena, (sheaf_str){spec, size});
        const sheaf_set *known = sheaf_store_set_with_spec(store, ancestor);
        int64_t parent = id;
        id = known ? known->id : new_scope(store, "set", ancestor);
        if (!known)
            db_run(&store->db, "INSERT INTO oai_set VALUES (?, ?, ?, NULL)", sheaf_db_int(id),
                   sheaf_db_text(ancestor), sheaf_db_int(parent));
    }
    return id;
}

int64_t sheaf_store_ensure_set(sheaf_store *store, const char *spec, const char *name)
{
    const sheaf_set *set = sheaf_store_set_with_spec(store, spec);
    if (!set)
        set = sheaf_store_set(store, create_set(store, spec));
    if (!set)
        return 0;
    if (name && *name && !sheaf_equal(name, set->name)) {
        db_run(&store->db, "UPDATE oai_set SET name = ? WHERE id = ?", sheaf_db_text(name),
               sheaf_db_int(set->id));
        int64_t seq = sheaf_store_log_hub_change(store, "set", spec, set->name);
        scope_cache *scope = sheaf_store_cached_scope(store, set->id);
        scope->set = NULL;
        scope->delta.seq = seq;
    }
    return set->id;
}

const sheaf_format *sheaf_store_format(sheaf_store *store, int64_t id)
{
    sheaf_arena *arena = &store->now->arena;
    scope_cache *scope = sheaf_store_cached_scope(store, id);
    if (scope->format)
        return scope->format;
    DB_EACH (row, &store->db, "SELECT prefix, namespace, schema FROM format WHERE id = ?",
             sheaf_db_int(id)) {
        sheaf_format *format = sheaf_arena_alloc(arena, sizeof *format);
        *format = (sheaf_format){id, sheaf_db_column_text(row, 0, arena),
                                 sheaf_db_column_text(row, 1, arena),
                                 sheaf_db_column_text(row, 2, arena)};
        scope->format = format;
    }
    return scope->format;
}

const sheaf_format *sheaf_store_format_named(sheaf_store *store, const char *prefix)
{
    const sheaf_format **named = &store->now->named_format;
    if (!*named || !sheaf_equal((*named)->prefix, prefix))
        *named = sheaf_store_format(
            store,
            db_number(&store->db, "SELECT id FROM format WHERE prefix = ?", sheaf_db_text(prefix)));
    return *named;
}

sheaf_ids sheaf_store_formats(sheaf_store *store)
{
    return sheaf_store_collect_ids(store,
                                   db_select(&store->db,
                                             "SELECT id FROM format WHERE id <> ? ORDER BY id",
                                             sheaf_db_int(SHEAF_FORMAT_BYTES)),
                                   &store->now->arena);
}

const char *sheaf_store_prefix_for(sheaf_store *store, const char *ns)
{
    sheaf_ids stored = sheaf_store_formats(store);
    for (size_t i = 0; i < stored.count && *ns; i++) {
        const sheaf_format *format = sheaf_store_format(store, stored.at[i]);
        if (format && sheaf_equal(format->ns, ns))
            return format->prefix;
    }
    const sheaf_oai_format *known = sheaf_oai_format_of(ns);
    return known ? known->prefix : NULL;
}

/* Tell whether only tombstones have come in a format. Its namespace is then a guess. */
static bool has_only_tombstones(sheaf_store *store, int64_t format)
{
    sheaf_scope_counts counts = sheaf_store_counts(store, format);
    sheaf_scope_counts delta = sheaf_store_cached_scope(store, format)->delta;
    return format > SHEAF_FORMAT_BYTES &&
           counts.items + delta.items == counts.deleted + delta.deleted &&
           !db_number(&store->db, "SELECT 1 FROM any_record WHERE format = ?",
                      sheaf_db_int(format));
}

int64_t sheaf_store_ensure_format(sheaf_store *store, const sheaf_format *format, bool is_guess)
{
    const sheaf_format *known = sheaf_store_format_named(store, format->prefix);
    bool is_other = known && *format->ns && !sheaf_equal(known->ns, format->ns);
    if (is_other ? *known->ns && (is_guess || !has_only_tombstones(store, known->id))
                 : known && (*known->schema || !*format->schema))
        return known->id;
    int64_t id = known ? known->id : new_scope(store, "format", format->prefix);
    db_run(&store->db, "REPLACE INTO format VALUES (?, ?, ?, ?)", sheaf_db_int(id),
           sheaf_db_text(format->prefix),
           sheaf_db_text(known && !is_other ? known->ns : format->ns),
           sheaf_db_text(format->schema));
    sheaf_store_cached_scope(store, id)->format = store->now->named_format = NULL;
    return id;
}
