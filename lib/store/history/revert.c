/*
 * Planning a revert. An item has three aspects: its originals, its sets and its members. Each
 * aspect that the change set altered goes back, unless it has been altered again, which is a
 * conflict. Mapped and enriched records follow by themselves.
 */
#include "store/history/revert.h"

#include "store/history/revert_plan.h"
#include "store/items/identifiers.h"

#include <stdlib.h>

enum {
    ORIGINALS,
    SETS,
    MEMBERS,
    ASPECTS,
    MOST_WARNINGS = 10
};

#define NOW INT64_MAX
#define ORIGINALS_THEN " FROM any_record WHERE item = ?1 AND stage <= 0 AND " AS_OF("?2")

void sheaf_revert_plan_conflict(sheaf_revert_plan *plan, const char *what, const char *name)
{
    if (plan->conflicts++ < MOST_WARNINGS)
        sheaf_warn(plan->reporter, "%s%s has changed since", what, name);
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return sheaf_hash(hash + 1, sheaf_str_of(text ? text : ""));
}

/*
 * Hash one aspect of a live item. `store` must be a view of the state after `seq`. An item that is
 * not live has no hashes, so deleting it shows as a change to its originals.
 */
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
    for (sheaf_member member; item->members && sheaf_store_next_member(store, &walk, &member);)
        hash = hash_text(
            hash_text(hash_text(hash_text(hash + (uint64_t)sheaf_member_item(&member), member.iri),
                                member.proxy_iri),
                      member.title),
            member.contributor);
    sheaf_member_walk_free(&walk);
    return hash;
}

typedef struct {
    bool is_live;
    uint64_t digests[ASPECTS];
} state;

static state state_at(sheaf_revert_plan *plan, int64_t id, int64_t seq, bool with_members)
{
    sheaf_store *then = sheaf_store_view_open(
        plan->store, (sheaf_view_options){.is_past = seq != NOW, .as_of = seq});
    sheaf_item item;
    state found = {.is_live = sheaf_store_item(then, id, &then->scratch, &item) && !item.deleted};
    for (int aspect = 0; found.is_live && aspect < MEMBERS + with_members; aspect++)
        found.digests[aspect] = digest_of(then, &item, aspect, seq);
    sheaf_store_close(then);
    return found;
}

/* Tell whether another change set has changed the item between two of this one's commits. */
static bool is_interleaved(sheaf_revert_plan *plan, const sheaf_item *item, sheaf_span span)
{
    sheaf_effects all = {0};
    bool has_other = false;
    sheaf_store_item_history(plan->store, item, INT64_MAX, &all);
    for (size_t i = 0; i < all.count; i++)
        has_other |= all.at[i].change_set != plan->change_set && sheaf_outcome_of(all.at[i].what) &&
                     all.at[i].span.after > span.before && all.at[i].span.after < span.after;
    sheaf_vec_free(&all);
    return has_other;
}

static void plan_item(sheaf_revert_plan *plan, sheaf_effect *effect)
{
    sheaf_item item;
    bool of_members = effect->what & (SHEAF_CHANGE_MEMBERS | SHEAF_CHANGE_CREATED |
                                      SHEAF_CHANGE_DELETED | SHEAF_CHANGE_REVIVED);
    bool is_touched = sheaf_outcome_of(effect->what);
    effect->what = 0;
    sheaf_arena_clear(&plan->arena);
    if (!is_touched || !sheaf_store_item(plan->store, effect->item, &plan->arena, &item))
        return;
    state before = state_at(plan, item.id, effect->span.before, of_members);
    state after = state_at(plan, item.id, effect->span.after, of_members);
    state now = item.seq <= effect->span.after ? after : state_at(plan, item.id, NOW, of_members);
    bool clashes = false;
    for (int i = 0; i < ASPECTS; i++) {
        if (before.digests[i] == after.digests[i] || before.digests[i] == now.digests[i])
            continue;
        effect->what |= 1 << i;
        clashes |= now.digests[i] != after.digests[i];
    }
    if (effect->what && sheaf_store_is_purged(plan->store, item.id))
        effect->what = 0;
    else if (effect->what && (clashes || is_interleaved(plan, &item, effect->span)))
        sheaf_revert_plan_conflict(plan, "",
                                   sheaf_store_identifier(plan->store, &item, &plan->arena));
}

/* Take back the removal of a source, since it is about to have content again. */
static void reinstate_source(sheaf_store *store, int64_t source)
{
    db_run(&store->db, "UPDATE source SET removed = 0 WHERE id = ? AND removed",
           sheaf_db_int(source));
}

/* Make the step that restores all of an item but its members, which may have yet to come back. */
static bool item_step(sheaf_revert_plan *plan, const sheaf_effect *effect, sheaf_revert_step *step)
{
    sheaf_store *store = plan->store;
    sheaf_item *then = &plan->step_data.then;
    sheaf_store *past = sheaf_store_view_as_of(store, effect->span.before);
    bool was_live = sheaf_store_item(past, effect->item, &plan->arena, then) && !then->deleted;
    bool was_list = was_live && sheaf_store_list(past, effect->item, &plan->step_data.list);
    sheaf_store_close(past);
    sheaf_item now;
    if (!sheaf_store_item(store, effect->item, &plan->arena, &now))
        return false;
    sheaf_store_reset_harvests(store, now.source);
    *step = (sheaf_revert_step){.kind = SHEAF_REVERT_ITEM, .update = sheaf_update_deleting(&now)};
    if (!was_live)
        return true;

    bool of_originals = effect->what & 1 << ORIGINALS;
    reinstate_source(store, of_originals ? then->source : now.source);
    plan->step_data.restoration =
        (sheaf_restoration){.originals_of = of_originals ? then : NULL,
                            .seq = effect->span.before,
                            .list = was_list ? &plan->step_data.list : NULL};
    step->update.deleted = false;
    step->update.restores = &plan->step_data.restoration;
    step->update.has_sets = effect->what & 1 << SETS;
    step->update.sets = then->sets;
    return true;
}

/*
 * Make the step that restores an item's members. A member that had been taken out comes back with a
 * new proxy. A child that has been deleted since stays out.
 */
static bool members_step(sheaf_revert_plan *plan, const sheaf_effect *effect,
                         sheaf_revert_step *step)
{
    sheaf_store *store = plan->store;
    sheaf_item now;
    if (!sheaf_store_item(store, effect->item, &plan->arena, &now) || now.deleted)
        return false;
    plan->step_data.members.count = 0;
    sheaf_member_walk walk = {0};
    sheaf_store *past = sheaf_store_view_as_of(store, effect->span.before);
    sheaf_store_seek_member(past, &walk, effect->item, 1);
    for (sheaf_member member; sheaf_store_next_member(past, &walk, &member);) {
        bool is_there =
            now.space == SHEAF_SPACE_OWN &&
            db_number(
                &store->db,
                "SELECT 1 FROM member CROSS JOIN block ON block.id = block WHERE member.item = ? AND number = ?",
                sheaf_db_int(effect->item), sheaf_db_int(member.number));
        if (!member.child || !db_number(&store->db, "SELECT deleted FROM item WHERE id = ?",
                                        sheaf_db_int(member.child)))
            sheaf_vec_push(&plan->step_data.members,
                           (sheaf_member){is_there ? member.number : 0, member.child, member.link,
                                          sheaf_arena_text(&plan->arena, member.iri),
                                          sheaf_arena_text(&plan->arena, member.proxy_iri),
                                          sheaf_arena_text(&plan->arena, member.title),
                                          sheaf_arena_text(&plan->arena, member.contributor)});
    }
    sheaf_store_close(past);
    sheaf_member_walk_free(&walk);
    if (!now.members && !plan->step_data.members.count)
        return false;
    *step = (sheaf_revert_step){.kind = SHEAF_REVERT_ITEM,
                                .update = {.space = now.space,
                                           .key = now.key,
                                           .source = now.source,
                                           .has_members = true,
                                           .members = plan->step_data.members.at,
                                           .member_count = plan->step_data.members.count}};
    return true;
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

/* Make the step that restores or deletes a named graph, unless it is as it was, or conflicts. */
static bool graph_step(sheaf_revert_plan *plan, const sheaf_effect *effect, sheaf_revert_step *step)
{
    sheaf_store *store = plan->store;
    sheaf_named_graph graph;
    if (!sheaf_store_graph(store, effect->graph, &plan->arena, &graph))
        return false;
    uint64_t now = graph_digest(store, graph.id, graph.seq);
    if (now == graph_digest(store, graph.id, effect->span.before))
        return false;
    if (now != graph_digest(store, graph.id, effect->span.after)) {
        sheaf_revert_plan_conflict(plan, "the graph ", graph.iri);
        return false;
    }
    bool had_parts = db_number(
        &store->db, "SELECT 1 FROM graph_part WHERE graph = ?1 AND part = 1 AND " AS_OF("?2"),
        sheaf_db_int(graph.id), sheaf_db_int(effect->span.before));
    if (had_parts)
        reinstate_source(store, graph.source);
    *step = (sheaf_revert_step){.kind = had_parts ? SHEAF_REVERT_RESTORE_GRAPH
                                                  : SHEAF_REVERT_DELETE_GRAPH,
                                .graph = graph,
                                .as_of = effect->span.before};
    return true;
}

sheaf_status sheaf_store_begin_revert(sheaf_store *store, int64_t change_set,
                                      const sheaf_reporter *reporter, sheaf_table *settings,
                                      sheaf_revert_plan **result, sheaf_error *error)
{
    sheaf_span span = sheaf_store_span_of(store, change_set, change_set);
    sheaf_status status = sheaf_store_check_horizon(store, span.before, error);
    if (status)
        return status;
    sheaf_revert_plan *plan = *result = sheaf_alloc(sizeof *plan);
    *plan = (sheaf_revert_plan){
        .store = store, .change_set = change_set, .span = span, .reporter = reporter};
    sheaf_store_effects(store, change_set, change_set, &plan->graph_names, &plan->effects);
    for (size_t i = 0; i < plan->effects.count; i++)
        if (plan->effects.at[i].item)
            plan_item(plan, &plan->effects.at[i]);
    sheaf_revert_plan_restore_settings(plan, settings);
    sheaf_revert_plan_restore_recipes(plan);
    return SHEAF_OK;
}

/* The effects are gone through twice. Members come second, once every item is back. */
bool sheaf_store_next_revert_step(sheaf_revert_plan *plan, sheaf_revert_step *step)
{
    size_t count = plan->effects.count;
    while (!plan->conflicts && plan->next < 2 * count) {
        bool of_members = plan->next >= count;
        const sheaf_effect *effect = &plan->effects.at[plan->next++ % count];
        sheaf_arena_clear(&plan->arena);
        if (of_members
                ? effect->item && effect->what & 1 << MEMBERS && members_step(plan, effect, step)
            : effect->graph ? graph_step(plan, effect, step)
                            : effect->what && item_step(plan, effect, step))
            return true;
    }
    return false;
}

sheaf_status sheaf_store_end_revert(sheaf_revert_plan *plan, sheaf_status status,
                                    sheaf_error *error)
{
    if (plan->conflicts)
        status = sheaf_fail(
            error, SHEAF_CLASH,
            "change set %lld conflicts with %lld later change%s, so nothing was reverted; revert the later change sets first",
            (long long)plan->change_set, (long long)plan->conflicts, sheaf_plural(plan->conflicts));
    sheaf_vec_free(&plan->effects);
    sheaf_vec_free(&plan->step_data.members);
    sheaf_arena_free(&plan->arena);
    sheaf_arena_free(&plan->graph_names);
    free(plan);
    return status;
}
