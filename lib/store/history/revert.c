/*
 * Undoing a change set. An item has three aspects, and each that the change set altered goes back,
 * unless it has been altered again. Mapped and enriched records follow by themselves.
 */
#include "store/history/history.h"
#include "store/internal.h"
#include "store/items/graphs.h"
#include "store/items/identifiers.h"

enum {
    ORIGINALS,
    SETS,
    MEMBERS,
    ASPECTS,
    MOST_TOLD = 10
};

#define NOW INT64_MAX
#define ORIGINALS_THEN " FROM any_record WHERE item = ?1 AND stage <= 0 AND " AS_OF("?2")

typedef struct {
    sheaf_store *store;
    int64_t change_set;
    sheaf_span span;
    const sheaf_reporter *reporter;
    int64_t conflicts;
    sheaf_effects effects; /* of each, `what` becomes a bit for each aspect to put back */
    sheaf_arena arena;
} reverting;

static void conflict(reverting *r, const char *what, const char *name)
{
    if (r->conflicts++ < MOST_TOLD)
        sheaf_warn(r->reporter, "%s%s has changed since", what, name);
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return sheaf_hash(hash + 1, sheaf_str_of(text ? text : ""));
}

/* The store looks back to `seq`. What is not live has no aspects, and its originals tell that. */
static uint64_t digest_of(sheaf_store *store, const sheaf_item *item, int aspect, int64_t seq)
{
    uint64_t hash = 1;
    if (aspect == SETS)
        return sheaf_hash(hash, (sheaf_str){item->sets.count ? (const char *)item->sets.at : "",
                                            item->sets.count * sizeof(int64_t)});
    if (aspect == ORIGINALS) {
        DB_EACH (
            row, &store->db,
            "SELECT codec, body, printf('%d %d %d %s ', format, stage, part, media_type) || coalesce(about, '')" ORIGINALS_THEN
            " ORDER BY format, stage, part",
            sheaf_db_int(item->id), sheaf_db_int(seq))
            hash = sheaf_hash(sheaf_hash(hash, sheaf_db_column_bytes(row, 2)),
                              sheaf_store_body_in(store, row, &store->unpacked));
        return hash;
    }
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(store, &walk, item->id, 1);
    for (sheaf_member m; item->members && sheaf_store_next_member(store, &walk, &m);)
        hash =
            hash_text(hash_text(hash_text(hash_text(hash + (uint64_t)sheaf_member_item(&m), m.iri),
                                          m.proxy_iri),
                                m.title),
                      m.contributor);
    sheaf_member_walk_free(&walk);
    return hash;
}

typedef struct {
    bool is_live;
    uint64_t digests[ASPECTS];
} state;

static state state_at(reverting *r, int64_t id, int64_t seq, bool with_members)
{
    sheaf_store *then =
        sheaf_store_view_open(r->store, (sheaf_view_options){.is_past = seq != NOW, .as_of = seq});
    sheaf_item item;
    state s = {.is_live = sheaf_store_item(then, id, &then->scratch, &item) && !item.deleted};
    for (int aspect = 0; s.is_live && aspect < MEMBERS + with_members; aspect++)
        s.digests[aspect] = digest_of(then, &item, aspect, seq);
    sheaf_store_close(then);
    return s;
}

/* Whether another change set has had a hand in the item between two of this one's commits. */
static bool is_interleaved(reverting *r, const sheaf_item *item, sheaf_span span)
{
    sheaf_effects all = {0};
    bool is = false;
    sheaf_store_item_history(r->store, item, INT64_MAX, &all);
    for (size_t i = 0; i < all.count; i++)
        is |= all.at[i].change_set != r->change_set && sheaf_outcome_of(all.at[i].what) &&
              all.at[i].span.after > span.before && all.at[i].span.after < span.after;
    sheaf_vec_free(&all);
    return is;
}

static void plan_item(reverting *r, sheaf_effect *effect)
{
    sheaf_item item;
    bool of_members = effect->what & (SHEAF_CHANGE_MEMBERS | SHEAF_CHANGE_CREATED |
                                      SHEAF_CHANGE_DELETED | SHEAF_CHANGE_REVIVED);
    bool is_touched = sheaf_outcome_of(effect->what);
    effect->what = 0;
    sheaf_arena_clear(&r->arena);
    if (!is_touched || !sheaf_store_item(r->store, effect->item, &r->arena, &item))
        return;
    state before = state_at(r, item.id, effect->span.before, of_members);
    state after = state_at(r, item.id, effect->span.after, of_members);
    state now = item.seq <= effect->span.after ? after : state_at(r, item.id, NOW, of_members);
    bool clashes = false;
    for (int i = 0; i < ASPECTS; i++) {
        if (before.digests[i] == after.digests[i] || before.digests[i] == now.digests[i])
            continue;
        effect->what |= 1 << i;
        clashes |= now.digests[i] != after.digests[i];
    }
    if (effect->what && sheaf_store_is_purged(r->store, item.id))
        effect->what = 0;
    else if (effect->what && (clashes || is_interleaved(r, &item, effect->span)))
        conflict(r, "", sheaf_store_identifier(r->store, &item, &r->arena));
}

static void restore_originals(edit *e, int64_t then)
{
    database *db = &e->store->db;
    db_value item = sheaf_db_int(e->after.id);
    db_value seq = sheaf_db_int(sheaf_edit_note(e, SHEAF_CHANGE_RECORDS));
    db_run(db, "INSERT INTO past_record SELECT ?2, * FROM record WHERE item = ?1 AND seq < ?2",
           item, seq);
    db_run(db, "DELETE FROM record WHERE item = ?1", item);
    db_run(
        db,
        "INSERT INTO record SELECT item, format, stage, part, ?3, fetched, origin, source_datestamp, media_type, about, flags, derivation, codec, body"
        " FROM past_record WHERE item = ?1 AND stage <= 0 AND " AS_OF("?2"),
        item, sheaf_db_int(then), seq);
}

/* All but its members, which may be items that have yet to come back. */
static sheaf_status restore_item(reverting *r, const sheaf_effect *effect, sheaf_error *error)
{
    sheaf_store *store = r->store;
    edit e = {.store = store};
    sheaf_item then;
    sheaf_list list;
    sheaf_arena_clear(&r->arena);
    sheaf_store *past = sheaf_store_view_as_of(store, effect->span.before);
    bool was_live = sheaf_store_item(past, effect->item, &r->arena, &then) && !then.deleted;
    bool was_list = was_live && sheaf_store_list(past, effect->item, &list);
    sheaf_store_close(past);
    if (!sheaf_store_item(store, effect->item, &r->arena, &e.before))
        return SHEAF_OK;
    sheaf_store_reset_harvests(store, e.before.source);
    if (!was_live)
        return sheaf_store_delete(store, &e.before, &(sheaf_put_result){0}, error);
    sheaf_arena_clear(&store->scratch);
    e.after = e.before;
    e.after.deleted = false;
    if (e.before.deleted)
        sheaf_edit_note(&e, SHEAF_CHANGE_REVIVED);
    if (effect->what & 1 << ORIGINALS) {
        restore_originals(&e, effect->span.before);
        if (!sheaf_same(then.aggregation, e.after.aggregation))
            sheaf_edit_affect_holders(&e);
        e.after.aggregation = then.aggregation;
        e.after.map_format = then.map_format;
        e.after.source = then.source;
    }
    if (effect->what & 1 << SETS)
        sheaf_edit_replace_sets(&e, then.sets);
    sheaf_edit_finish(&e);
    if (was_list)
        db_run(&store->db, "INSERT OR IGNORE INTO list VALUES (?, ?)", sheaf_db_int(then.id),
               sheaf_db_id(list.origin));
    db_run(&store->db, "UPDATE source SET removed = 0 WHERE id = ? AND removed",
           sheaf_db_int(e.after.source));
    sheaf_store_note_due(store, &e.after);
    return sheaf_store_check(store, error);
}

/*
 * One that had been taken out comes back with a new proxy. A child that has been deleted since
 * stays out.
 */
static void restore_members(reverting *r, const sheaf_effect *effect, sheaf_numbers *regrouped)
{
    sheaf_store *store = r->store;
    edit e = {.store = store};
    sheaf_arena_clear(&r->arena);
    if (!sheaf_store_item(store, effect->item, &r->arena, &e.before) || e.before.deleted)
        return;
    SHEAF_VEC(sheaf_member) members = {0};
    sheaf_member_walk walk = {0};
    sheaf_store *past = sheaf_store_view_as_of(store, effect->span.before);
    sheaf_store_seek_member(past, &walk, effect->item, 1);
    for (sheaf_member m; sheaf_store_next_member(past, &walk, &m);) {
        bool is_there =
            e.before.space == SHEAF_SPACE_OWN &&
            db_number(
                &store->db,
                "SELECT 1 FROM member CROSS JOIN block ON block.id = block WHERE member.item = ? AND number = ?",
                sheaf_db_int(effect->item), sheaf_db_int(m.number));
        if (!m.child ||
            !db_number(&store->db, "SELECT deleted FROM item WHERE id = ?", sheaf_db_int(m.child)))
            sheaf_vec_push(&members, (sheaf_member){is_there ? m.number : 0, m.child, m.link,
                                                    sheaf_arena_text(&r->arena, m.iri),
                                                    sheaf_arena_text(&r->arena, m.proxy_iri),
                                                    sheaf_arena_text(&r->arena, m.title),
                                                    sheaf_arena_text(&r->arena, m.contributor)});
    }
    sheaf_store_close(past);
    e.after = e.before;
    sheaf_edit_replace_members(&e, members.at, members.count);
    sheaf_edit_finish(&e);
    if (e.after.space == SHEAF_SPACE_OWN && members.count)
        sheaf_vec_push(regrouped, effect->item);
    sheaf_member_walk_free(&walk);
    sheaf_vec_free(&members);
}

static uint64_t graph_digest(sheaf_store *store, int64_t graph, int64_t seq)
{
    uint64_t hash = 1;
    DB_EACH (
        row, &store->db,
        "SELECT codec, body FROM graph_part WHERE graph = ?1 AND " AS_OF("?2") " ORDER BY part",
        sheaf_db_int(graph), sheaf_db_int(seq))
        hash = sheaf_hash(hash, sheaf_store_body_in(store, row, &store->unpacked));
    return hash;
}

static void restore_graph(reverting *r, const sheaf_effect *effect)
{
    sheaf_store *store = r->store;
    sheaf_named_graph graph;
    if (!sheaf_store_graph(store, effect->graph, &r->arena, &graph))
        return;
    uint64_t now = graph_digest(store, graph.id, graph.seq);
    if (now == graph_digest(store, graph.id, effect->span.before))
        return;
    if (now != graph_digest(store, graph.id, effect->span.after)) {
        conflict(r, "the graph ", graph.iri);
        return;
    }
    sheaf_buf text = {0};
    sheaf_graph_edit draft = {0};
    for (db_row *row;
         (row = db_select(
              &store->db,
              "SELECT codec, body FROM graph_part WHERE graph = ?1 AND part = ?2 AND " AS_OF("?3"),
              sheaf_db_int(graph.id), sheaf_db_int(draft.parts + 1),
              sheaf_db_int(effect->span.before)));) {
        sheaf_store_body_in(store, row, &text);
        sheaf_db_done(row);
        if (!draft.parts)
            draft = sheaf_store_begin_graph(store, graph.iri, graph.source);
        sheaf_store_add_graph_part(store, &draft, sheaf_buf_str(&text));
    }
    if (draft.parts) {
        sheaf_store_end_graph(store, &draft);
        db_run(&store->db, "UPDATE source SET removed = 0 WHERE id = ?",
               sheaf_db_int(graph.source));
    } else {
        sheaf_store_delete_graph(store, &graph);
    }
    sheaf_buf_free(&text);
}

#define IN_SET(seq)                                                                                \
    " EXISTS (SELECT 1 FROM batch WHERE change_set = ?1 AND " seq " BETWEEN first_seq AND last_seq)"

#define SLOT(of) "(" of ".source, " of ".oai_set, " of ".picked_by, " of ".input, " of ".output)"
#define CONTENT(of)                                                                                \
    "(" of ".plan, (SELECT group_concat(name || hex(body)) FROM recipe_file WHERE recipe = " of    \
    ".id))"

/* The recipe that is now in force in the place of this one, or 0. */
static int64_t successor_of(database *db, int64_t recipe)
{
    return db_number(
        db,
        "SELECT b.id FROM recipe AS a, recipe AS b WHERE a.id = ? AND b.until_seq IS NULL AND " SLOT(
            "a") " IS " SLOT("b"),
        sheaf_db_int(recipe));
}

/* Whether a recipe does what the one in its place did at `seq`. */
static bool is_as_then(database *db, int64_t recipe, int64_t seq)
{
    return db_number(
        db,
        "SELECT 1 FROM recipe AS a, (SELECT * FROM recipe WHERE " AS_OF("?2") ") AS b WHERE a.id = ?1 AND " SLOT(
            "a") " IS " SLOT("b") " AND " CONTENT("a") " IS " CONTENT("b"),
        sheaf_db_int(recipe), sheaf_db_int(seq));
}

/* A recipe that comes back is a copy, so that the log keeps when each was in force. */
static void restore_recipes(reverting *r)
{
    sheaf_store *store = r->store;
    database *db = &store->db;
    sheaf_numbers ids = {0}; /* negative for those that go, which come first */
    DB_EACH (row, db,
             "SELECT iif(" IN_SET("seq") ", -id, id), id, plan FROM recipe WHERE" IN_SET(
                 "seq") " OR" IN_SET("until_seq") " ORDER BY 1",
             sheaf_db_int(r->change_set)) {
        int64_t current = successor_of(db, sheaf_db_column(row, 1));
        if (current && !is_as_then(db, current, r->span.after))
            conflict(r, "the recipe of ", sheaf_db_column_string(row, 2));
        else if (sheaf_db_column(row, 0) > 0 || current)
            sheaf_vec_push(&ids, sheaf_db_column(row, 0) > 0 ? sheaf_db_column(row, 0) : -current);
    }
    for (size_t i = 0; i < ids.count && !r->conflicts; i++) {
        int64_t id = ids.at[i] < 0 ? -ids.at[i] : ids.at[i];
        DB_EACH (row, db, "SELECT source, oai_set, picked_by FROM recipe WHERE id = ?",
                 sheaf_db_int(id))
            sheaf_store_recipe_items(
                store,
                &(sheaf_recipe){id, sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                .picked_by = sheaf_db_column_text(row, 2, &r->arena)},
                &store->now->due);
        if (ids.at[i] < 0 &&
            db_number(db, "SELECT until_seq IS NULL FROM recipe WHERE id = ?", sheaf_db_int(id)))
            sheaf_store_retire_recipe(store, id);
        if (ids.at[i] < 0)
            continue;
        db_value copy = sheaf_db_int(db_number(
            db,
            "INSERT INTO recipe SELECT NULL, source, oai_set, picked_by, input, output, plan, ?, NULL, 1 FROM recipe WHERE id = ? RETURNING id",
            sheaf_db_int(sheaf_store_log_hub_change(store, "recipe", NULL, NULL)),
            sheaf_db_int(id)));
        db_run(
            db,
            "INSERT INTO recipe_file SELECT NULL, ?, name, body FROM recipe_file WHERE recipe = ? ORDER BY id",
            copy, sheaf_db_int(id));
        db_run(db, "INSERT INTO recipe_item SELECT ?, item FROM recipe_item WHERE recipe = ?", copy,
               sheaf_db_int(id));
    }
    sheaf_vec_free(&ids);
}

static void restore_settings(reverting *r, sheaf_table *settings)
{
    DB_EACH (
        row, &r->store->db,
        "SELECT json_extract(before, '$.setting') AS key, json_extract(before, '$.was'), seq FROM batch CROSS JOIN change ON seq BETWEEN first_seq AND last_seq"
        " WHERE change_set = ? AND item IS NULL AND key NOT NULL",
        sheaf_db_int(r->change_set)) {
        const char *key = sheaf_db_column_text(row, 0, &r->arena);
        if (db_number(
                &r->store->db,
                "SELECT json_extract(before, '$.was') IS NOT (SELECT value FROM setting WHERE key = ?2) FROM change"
                " WHERE seq > ?1 AND item IS NULL AND json_extract(before, '$.setting') = ?2 ORDER BY seq LIMIT 1",
                sheaf_db_int(sheaf_db_column(row, 2)), sheaf_db_text(key)))
            conflict(r, "the setting ", key);
        else if (sheaf_store_configure(r->store, key, sheaf_db_column_text(row, 1, &r->arena)))
            sheaf_table_add(settings, sheaf_str_of(key), NULL);
    }
}

sheaf_status sheaf_store_revert(sheaf_store *store, int64_t change_set,
                                const sheaf_reporter *reporter, sheaf_numbers *regrouped,
                                sheaf_table *settings, sheaf_error *error)
{
    reverting r = {store, change_set, sheaf_store_span_of(store, change_set, change_set),
                   .reporter = reporter};
    sheaf_arena names = {0};
    sheaf_status status = sheaf_store_check_horizon(store, r.span.before, error);
    if (status)
        return status;
    sheaf_store_effects(store, change_set, change_set, &names, &r.effects);
    for (size_t i = 0; i < r.effects.count; i++)
        if (r.effects.at[i].item)
            plan_item(&r, &r.effects.at[i]);
    restore_settings(&r, settings);
    restore_recipes(&r);
    for (size_t i = 0; i < r.effects.count && !status && !r.conflicts; i++) {
        if (r.effects.at[i].graph)
            restore_graph(&r, &r.effects.at[i]);
        else if (r.effects.at[i].what)
            status = restore_item(&r, &r.effects.at[i], error);
    }
    for (size_t i = 0; i < r.effects.count && !status && !r.conflicts; i++)
        if (r.effects.at[i].item && r.effects.at[i].what & 1 << MEMBERS)
            restore_members(&r, &r.effects.at[i], regrouped);
    if (r.conflicts)
        status = sheaf_fail(
            error, SHEAF_CLASH,
            "change set %lld conflicts with %lld later change%s, so nothing was reverted; revert the later change sets first",
            (long long)change_set, (long long)r.conflicts, sheaf_plural(r.conflicts));
    sheaf_vec_free(&r.effects);
    sheaf_arena_free(&r.arena);
    sheaf_arena_free(&names);
    return status;
}
