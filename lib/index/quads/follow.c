/* Updating the quad index from the change log: which graphs a change replaces, and with what. */
#include "store/items/graphs.h"

#include "hub/map.h"
#include "hub/settings.h"
#include "hub/statements.h"
#include "index/internal.h"
#include "index/quads/quads.h"
#include "rdf/mend.h"

static const char tables[] =
    "DROP TABLE IF EXISTS quad_basis; DROP TABLE IF EXISTS term; DROP TABLE IF EXISTS term_by_hash;"
    "DROP TABLE IF EXISTS graph; DROP TABLE IF EXISTS gspo; DROP TABLE IF EXISTS spo; DROP TABLE IF EXISTS pos;"
    "DROP TABLE IF EXISTS predicate; DROP TABLE IF EXISTS share;"
    "CREATE TABLE quad_basis (base_url TEXT, seed INTEGER, check_value INTEGER);"
    "CREATE TABLE term (id INTEGER PRIMARY KEY, key BLOB);"
    "CREATE TABLE term_by_hash (hash INTEGER, id INTEGER, PRIMARY KEY (hash, id)) WITHOUT ROWID;"
    "CREATE TABLE graph (id INTEGER PRIMARY KEY);"
    "CREATE TABLE gspo (g INT, s INT, p INT, o INT, PRIMARY KEY (g, s, p, o)) WITHOUT ROWID;"
    "CREATE TABLE spo (s INT, p INT, o INT, g INT, PRIMARY KEY (s, p, o, g)) WITHOUT ROWID;"
    "CREATE TABLE pos (p INT, o INT, s INT, g INT, PRIMARY KEY (p, o, s, g)) WITHOUT ROWID;"
    "CREATE TABLE predicate (p INTEGER PRIMARY KEY, triples, quads, subjects DEFAULT 0, objects DEFAULT 0);"
    "CREATE TABLE share (owner INTEGER PRIMARY KEY, quads BLOB)";

/*
 * Hash a fixed string. The index stores the result, which reveals an index that was built with
 * another hash function or byte order.
 */
static db_value check_value(void)
{
    return sheaf_db_int(
        sheaf_index_term_hash(0, sheaf_str_of("a mended term of more than one word")));
}

/* Return the check value of release 0.1.0, which indexed terms without mending them. */
static db_value unmended_check_value(void)
{
    return sheaf_db_int(sheaf_index_term_hash(0, sheaf_str_of("a term of more than one word")));
}

static void begin(sheaf_index *index)
{
    sheaf_db_script(&index->db, tables);
    db_run(&index->db, "INSERT INTO quad_basis VALUES (rtrim(?, '/'), random(), ?)",
           sheaf_db_text(sheaf_setting_value(index->store, "base-url")), check_value());
}

static bool has_basis(sheaf_index *index, db_value check)
{
    return db_number(&index->db,
                     "SELECT base_url = rtrim(?, '/') AND check_value = ? FROM quad_basis",
                     sheaf_db_text(sheaf_setting_value(index->store, "base-url")), check);
}

static bool has_only_well_formed_terms(database *db)
{
    sheaf_buf key = {0};
    bool are_well_formed = true;
    db_row *row = db_select(db, "SELECT key FROM term WHERE length(key)");
    for (; row && are_well_formed; row = sheaf_db_next(db, row)) {
        sheaf_buf_set(&key, sheaf_db_column_bytes(row, 0));
        sheaf_term term = sheaf_index_term_from_key(sheaf_buf_str(&key));
        are_well_formed = sheaf_term_is_well_formed(&term);
    }
    sheaf_db_done(row);
    sheaf_buf_free(&key);
    return are_well_formed;
}

/*
 * Tell whether the index was built with the current base-url and hash. An index with unmended terms
 * stays usable for readers. The next writer rebuilds it only if some term needs mending.
 */
static bool still_holds(sheaf_index *index)
{
    database *db = &index->db;
    if (has_basis(index, check_value()))
        return true;
    if (!has_basis(index, unmended_check_value()))
        return false;
    if (!db->is_writer || sqlite3_db_readonly(db->sqlite, "main"))
        return true;
    if (!has_only_well_formed_terms(db))
        return false;
    db_run(db, "UPDATE quad_basis SET check_value = ?", check_value());
    return true;
}

typedef struct {
    sheaf_hub hub;
    quad_buffer buffer;
    sheaf_arena arena;
} quad_update;

static sheaf_map begin_map_graph(quad_update *f, const sheaf_place *place, graph_fate fate)
{
    sheaf_map map = {&f->hub, place, sheaf_place_map(place, "rdf", &f->arena),
                     sheaf_quads_sink(&f->buffer)};
    sheaf_quads_name_graph(&f->buffer, map.iri, fate);
    return map;
}

/*
 * Replace an item's graph, and its share of the maps of the hub or of its sets. Such a map has one
 * share for each of its items, and one more for the rest, which renew_scope() writes.
 */
static void renew_item(quad_update *f, const sheaf_item *item)
{
    static const int64_t hub = SHEAF_HUB;
    sheaf_place place = sheaf_hub_item_place(&f->hub, item, &f->arena);
    bool is_public = sheaf_item_is_public(item);
    sheaf_map map = begin_map_graph(f, &place, is_public ? GRAPH_REPLACED : GRAPH_DROPPED);
    if (is_public) {
        sheaf_map_describe(&map, true);
        sheaf_map_add_all(&map);
    }
    sheaf_ids scopes = item->top ? (sheaf_ids){&hub, 1} : item->sets;
    sheaf_quads_begin_share(&f->buffer, item->id);
    for (size_t i = 0; i < scopes.count && is_public; i++) {
        sheaf_place scope = sheaf_hub_scope_place(&f->hub, scopes.at[i], &f->arena);
        map = begin_map_graph(f, &scope, GRAPH_KEPT);
        sheaf_map_add_member(&map, &(sheaf_hub_member){.iri = place.aggregation, .place = place});
    }
    sheaf_quads_end_share(&f->buffer);
}

/* Replace a scope's own share of its map: its description and its subsets. */
static void renew_scope(quad_update *f, int64_t scope)
{
    sheaf_scope_counts counts = sheaf_store_counts(f->hub.store, scope);
    bool is_live = counts.items > counts.deleted;
    sheaf_place place = sheaf_hub_scope_place(&f->hub, scope, &f->arena);
    sheaf_quads_begin_share(&f->buffer, -scope);
    sheaf_map map = begin_map_graph(f, &place, is_live ? GRAPH_KEPT : GRAPH_DROPPED);
    if (is_live) {
        sheaf_hub_walk walk = {0};
        sheaf_map_describe(&map, true);
        sheaf_hub_walk_start(&walk, &f->hub, &place, 0);
        for (sheaf_hub_member member; sheaf_hub_walk_next(&walk, &member) && member.place.scope;)
            sheaf_map_add_member(&map, &member);
        sheaf_hub_walk_free(&walk);
    }
    sheaf_quads_end_share(&f->buffer);
}

/* Replace the imported graphs whose latest change has a sequence number in (after, last]. */
static void renew_named_graphs(quad_update *f, int64_t after, int64_t last)
{
    for (sheaf_named_graph graph = {.seq = after};
         sheaf_store_next_graph(f->hub.store, graph.seq, &f->arena, &graph) && graph.seq <= last;
         sheaf_arena_clear(&f->arena)) {
        sheaf_quads_name_graph(&f->buffer, graph.iri,
                               graph.deleted ? GRAPH_DROPPED : GRAPH_REPLACED);
        for (int64_t part = 1;
             !f->buffer.db->failure.message &&
             sheaf_store_graph_part(f->hub.store, graph.id, part, sheaf_quads_sink(&f->buffer));)
            part++;
    }
}

static void advance(sheaf_index *index, index_position position, int64_t last)
{
    sheaf_store *store = index->store;
    quad_update f = {.buffer.db = &index->db};
    sheaf_xml_parser_cache parser_cache = {0};
    sheaf_arena lists = {0};
    sheaf_hub_load(&f.hub, store, NULL);
    f.hub.parser_cache = &parser_cache;
    sheaf_db_script(&index->db, "PRAGMA cache_size = -32768");

    sheaf_ids items = sheaf_store_changed_items(store, position.seq, last, &lists);
    sheaf_item item;
    for (size_t i = 0; i < items.count && !index->db.failure.message;
         i++, sheaf_arena_clear(&f.arena))
        if (sheaf_store_item(store, items.at[i], &f.arena, &item))
            renew_item(&f, &item);
    sheaf_ids scopes = sheaf_store_changed_sets(store, position.seq, last, &lists);
    for (size_t i = 0; i < scopes.count; i++, sheaf_arena_clear(&f.arena))
        renew_scope(&f, scopes.at[i]);
    renew_named_graphs(&f, position.seq, last);
    sheaf_quads_finish(&f.buffer);

    sheaf_xml_parser_cache_free(&parser_cache);
    sheaf_hub_free(&f.hub);
    sheaf_arena_free(&f.arena);
    sheaf_arena_free(&lists);
}

sheaf_status sheaf_index_of_graph(const sheaf_graph *graph, const char *base_url,
                                  sheaf_index **index, sheaf_error *error)
{
    static const char *const clearing[] = {"BEGIN",
                                           "DELETE FROM term",
                                           "DELETE FROM term_by_hash",
                                           "DELETE FROM graph",
                                           "DELETE FROM gspo",
                                           "DELETE FROM spo",
                                           "DELETE FROM pos",
                                           "DELETE FROM predicate",
                                           "DELETE FROM quad_basis"};
    if (!*index) {
        *index = sheaf_alloc(sizeof **index);
        sheaf_index_open_temporary(&(*index)->db);
        sheaf_db_script(&(*index)->db, tables);
    }
    quad_buffer buffer = {.db = &(*index)->db};
    for (size_t i = 0; i < SHEAF_COUNT(clearing); i++)
        db_run(buffer.db, clearing[i]);
    db_run(buffer.db, "INSERT INTO quad_basis VALUES (?, random(), 0)", sheaf_db_text(base_url));
    sheaf_quads_name_graph(&buffer, SHEAF_THIS, GRAPH_KEPT);
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        sheaf_quads_sink(&buffer).take(&buffer, &statement);
    }
    sheaf_quads_finish(&buffer);
    return sheaf_index_end_transaction(buffer.db, SHEAF_OK, error);
}

const index_part sheaf_index_quad_part = {"quads", "SELECT sum(quads) FROM predicate", begin,
                                          still_holds, advance};
