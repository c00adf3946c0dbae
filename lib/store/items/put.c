#include "store/history/history.h"
#include "store/internal.h"
#include "store/items/identifiers.h"

/* Make `*ids` the sorted union of `a` and `b`. Returns whether that changed it. */
static bool assign_ids(sheaf_store *store, sheaf_ids *ids, sheaf_ids a, sheaf_ids b)
{
    int64_t *all = sheaf_arena_alloc(&store->scratch, (a.count + b.count) * sizeof *all);
    for (size_t i = 0; i < a.count + b.count; i++)
        all[i] = i < a.count ? a.at[i] : b.at[i - a.count];
    size_t count = sheaf_ids_sort_unique(all, a.count + b.count);
    bool changed = count != ids->count || (count && memcmp(all, ids->at, count * sizeof *all) != 0);
    *ids = (sheaf_ids){all, count};
    return changed;
}

static void replace_sets(edit *e, sheaf_ids sets)
{
    sheaf_item *item = &e->after;
    sheaf_ids old = item->sets;
    if (!assign_ids(e->store, &item->sets, sets, (sheaf_ids){0}))
        return;
    sheaf_edit_note(e, SHEAF_CHANGE_SETS);
    if (item->id > e->store->now->first_top_item || sheaf_item_is_unknown(item))
        return; /* nobody has seen it in any set */
    assign_ids(e->store, &old, old, item->former_sets);
    int64_t *left = sheaf_arena_alloc(&e->store->scratch, old.count * sizeof *left);
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++)
        if (!sheaf_store_sorted_ids_have(item->sets, old.at[i]))
            left[count++] = old.at[i];
    item->former_sets = (sheaf_ids){left, count};
}

static const char *text_of(const sheaf_graph *graph, sheaf_node node, sheaf_term_kind kind)
{
    sheaf_term term = node ? sheaf_graph_term(graph, node) : (sheaf_term){0};
    return term.kind == kind ? term.text.at : NULL;
}

/* A list names its links by their aggregations. */
void sheaf_edit_affect_holders(edit *e)
{
    sheaf_ids lists = sheaf_store_holders(e->store, e->after.id, &e->store->scratch);
    for (size_t i = 0; i < lists.count; i++)
        sheaf_vec_push(&e->affected, lists.at[i]);
}

/* Take the item's aggregation and members from a map, or with NULL take them away. */
static void adopt_map(edit *e, int64_t format, const sheaf_ore_map *map)
{
    const char *aggregation = map ? text_of(&map->graph, map->aggregation, SHEAF_IRI) : NULL;
    if (!sheaf_same(aggregation, e->after.aggregation)) {
        sheaf_edit_note(e, SHEAF_CHANGE_RECORDS);
        if (e->before.seq)
            sheaf_edit_affect_holders(e);
    }
    e->after.aggregation = aggregation;
    e->after.map_format = map ? format : 0;

    SHEAF_VEC(sheaf_member) members = {0};
    for (size_t i = 0; map && i < map->members.count; i++) {
        sheaf_ore_member member = map->members.at[i];
        sheaf_vec_push(
            &members,
            (sheaf_member){.iri = sheaf_graph_term(&map->graph, member.resource).text.at,
                           .proxy_iri = text_of(&map->graph, member.proxy, SHEAF_IRI),
                           .title = text_of(&map->graph, member.title, SHEAF_LITERAL),
                           .contributor = member.contributor
                                              ? sheaf_graph_text(&map->graph, member.contributor)
                                              : NULL});
    }
    sheaf_edit_replace_members(e, members.at, members.count);
    sheaf_vec_free(&members);
}

static void apply_record(edit *e, const sheaf_record *record)
{
    sheaf_ids *formats = &e->after.formats;
    if (!sheaf_format_is_for_every_item(record->format) &&
        assign_ids(e->store, formats, *formats, (sheaf_ids){&record->format, 1}))
        sheaf_edit_note(e, SHEAF_CHANGE_RECORDS);
    if (e->after.deleted)
        return;
    if (record->is_withdrawn && (record->stage != SHEAF_STAGE_ORIGINAL || record->keeps_stand_in))
        sheaf_edit_drop_stage(e, record->format, record->stage);
    else if (record->is_withdrawn)
        sheaf_edit_drop_records(e, record->format);
    else
        sheaf_edit_write_record(e, record);
    if (record->stage > SHEAF_STAGE_ORIGINAL)
        return;
    /* Of maps in several formats, the one in oai_ore counts; else the first that came. */
    if (record->format == e->after.map_format ||
        (record->map && (!e->after.map_format || sheaf_format_is_map(record->format))))
        adopt_map(e, record->format, record->map);
}

static void leave_parents(sheaf_store *store, int64_t child)
{
    sheaf_ids parents = sheaf_store_parents(store, child, &store->scratch);
    for (size_t i = 0; i < parents.count; i++) {
        edit parent = {.store = store};
        if (!sheaf_store_item(store, parents.at[i], &store->scratch, &parent.before))
            continue;
        parent.after = parent.before;
        sheaf_edit_remove_child(&parent, child);
        sheaf_edit_finish(&parent);
    }
}

static void restore_originals(edit *e, const sheaf_item *then, int64_t seq)
{
    sheaf_edit_restore_originals(e, seq);
    if (!sheaf_same(then->aggregation, e->after.aggregation))
        sheaf_edit_affect_holders(e);
    e->after.aggregation = then->aggregation;
    e->after.map_format = then->map_format;
    e->after.source = then->source;
}

static void apply(edit *e, const sheaf_update *update)
{
    if (!e->before.seq)
        sheaf_edit_note(e, SHEAF_CHANGE_CREATED);
    if (update->deleted != e->after.deleted)
        sheaf_edit_note(e, update->deleted ? SHEAF_CHANGE_DELETED : SHEAF_CHANGE_REVIVED);
    e->after.deleted = update->deleted;
    if (e->before.seq && (e->what & SHEAF_CHANGE_DELETED)) {
        if (e->after.withheld == SHEAF_ONCE_PUBLIC) {
            e->after.withheld = SHEAF_NOT_WITHHELD;
            sheaf_edit_affect_holders(e); /* a list's map names its deleted members */
        }
        sheaf_edit_drop_records(e, 0);
        adopt_map(e, 0, NULL);
        leave_parents(e->store, e->after.id);
        sheaf_store_clear_failures(e->store, e->after.id, NULL);
        db_run(&e->store->db, "DELETE FROM claim WHERE item = ?", sheaf_db_int(e->after.id));
    }
    if (update->has_sets)
        replace_sets(e, update->sets);
    for (size_t i = 0; i < update->record_count; i++)
        apply_record(e, &update->records[i]);
    if (update->has_members && !update->deleted)
        sheaf_edit_replace_members(e, update->members, update->member_count);
    if (update->is_derived)
        sheaf_edit_withhold_if_failed(e);
    if (update->splice)
        sheaf_edit_splice(e, update->splice);
    if (update->list)
        db_run(&e->store->db, "REPLACE INTO list VALUES (?, ?)", sheaf_db_int(e->after.id),
               sheaf_db_id(update->list->origin));
    if ((e->what || update->takes_over) && update->source != e->after.source) {
        sheaf_edit_note(e, SHEAF_CHANGE_SOURCE);
        e->after.source = update->source;
    }
    if (update->restores && update->restores->originals_of)
        restore_originals(e, update->restores->originals_of, update->restores->seq);
}

static bool has_mirrors(sheaf_store *store)
{
    return db_number(&store->db, "SELECT 1 FROM item WHERE space = ?",
                     sheaf_db_int(SHEAF_SPACE_MIRROR));
}

/* Tell whether any identifier in the store could equal that of a new item from this source. */
static bool may_clash(sheaf_store *store, const sheaf_update *update)
{
    if (update->space == SHEAF_SPACE_MIRROR ||
        (update->space == SHEAF_SPACE_OWN && strchr(update->key, '/'))) {
        store->now->source_free_of_clashes = 0; /* a later item may clash with this one */
        return true;
    }
    if (update->space == SHEAF_SPACE_OWN)
        return has_mirrors(store);
    if (store->now->source_free_of_clashes == update->source)
        return false;
    /* In ASCII, "0" follows "/", and ";" follows ":". */
    if (db_number(
            &store->db,
            "SELECT 1 FROM source JOIN item ON space = ?2 AND key >= name || '/' AND key < name || '0' WHERE source.id = ?1"
            " UNION ALL SELECT 1 FROM item WHERE space = ?3 AND key >= 'oai:' || ?4 || ':' AND key < 'oai:' || ?4 || ';'",
            sheaf_db_int(update->source), sheaf_db_int(SHEAF_SPACE_OWN),
            sheaf_db_int(SHEAF_SPACE_MIRROR), sheaf_db_text(sheaf_store_repository_id(store))))
        return true;
    store->now->source_free_of_clashes = update->source;
    return false;
}

/* Set up the edit of an existing or a new item. Fails if its identifier belongs to another item. */
static sheaf_status begin_edit(edit *e, const sheaf_update *update, sheaf_error *error)
{
    sheaf_store *store = e->store;
    sheaf_arena *arena = &store->scratch;
    sheaf_item clashing = {0};
    if (sheaf_store_item_keyed(store, update->space, update->key, arena, &e->before)) {
        e->after = e->before;
        if (update->space == SHEAF_SPACE_MIRROR && e->before.source != update->source &&
            (update->deleted || !e->before.deleted))
            clashing = e->before;
        if (update->space == SHEAF_SPACE_OWN && e->before.source != update->source &&
            sheaf_store_list(store, e->before.id, NULL))
            clashing = e->before;
    } else {
        e->after = (sheaf_item){.id = store->now->top_item + 1,
                                .space = update->space,
                                .key = update->key,
                                .source = update->source};
        if (!may_clash(store, update) ||
            !sheaf_store_resolve(store, sheaf_store_identifier(store, &e->after, arena), arena,
                                 &clashing))
            store->now->top_item++;
    }
    if (!clashing.id)
        return SHEAF_OK;
    const sheaf_source *owner = sheaf_store_source(store, clashing.source);
    return sheaf_fail(error, SHEAF_CLASH, "the identifier %s belongs to an item from the source %s",
                      sheaf_store_identifier(store, &clashing, arena), owner ? owner->name : "?");
}

/*
 * Have the item's derived records made again before the commit. Most items have only oai_dc, and
 * most stores have no recipe; then there is nothing to derive.
 */
static void note_due(sheaf_store *store, const sheaf_item *item)
{
    transaction *now = store->now;
    if (!now->has_recipes)
        now->has_recipes = db_number(&store->db, "SELECT 1 FROM recipe") ? 1 : -1;
    if (!item->deleted && (item->formats.count || item->withheld || now->has_recipes > 0))
        sheaf_vec_push(&now->due, item->id);
}

sheaf_status sheaf_store_put(sheaf_store *store, const sheaf_update *update,
                             sheaf_put_result *result, sheaf_error *error)
{
    sheaf_arena_clear(&store->scratch);
    edit e = {.store = store, .source = update->source};
    sheaf_status status = begin_edit(&e, update, error);
    if (status)
        return status;
    result->is_purged = e.before.deleted && sheaf_store_is_purged(store, e.before.id);
    if (!result->is_purged)
        apply(&e, update);
    else if (!update->deleted)
        sheaf_warn(store->db.reporter, "%s has been purged, so it is not taken in again",
                   sheaf_store_identifier(store, &e.before, &store->scratch));
    sheaf_edit_finish(&e);
    /* The log has noted by now whether it was a list. */
    if (e.before.seq && (e.what & SHEAF_CHANGE_DELETED))
        db_run(&store->db, "DELETE FROM list WHERE item = ?", sheaf_db_int(e.after.id));
    if (update->restores && update->restores->list)
        db_run(&store->db, "INSERT OR IGNORE INTO list VALUES (?, ?)", sheaf_db_int(e.after.id),
               sheaf_db_id(update->restores->list->origin));
    /*
     * A withheld item is derived again even if it is unchanged, so that its failure is reported
     * again.
     */
    if (!update->is_derived &&
        (e.what & ~SHEAF_CHANGE_MEMBERS || e.after.withheld || update->restores))
        note_due(store, &e.after);
    result->id = e.after.id;
    result->was_revived = e.what & SHEAF_CHANGE_REVIVED;
    result->outcome = e.what && update->deleted ? SHEAF_DELETED : sheaf_outcome_of(e.what);
    return sheaf_store_check(store, error);
}
