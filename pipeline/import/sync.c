/* Syncing: deleting what a source has in the store but not in the input, if that is complete. */
#include "pipeline/gate.h"
#include "pipeline/import/run.h"
#include "store/gathering/claims.h"
#include "store/items/graphs.h"

/* Withdraw a gathered item's records, but only in the formats that the input had. */
static sheaf_status withdraw(import_run *run, import_source *source, const sheaf_item *item,
                             sheaf_error *error)
{
    sheaf_ingest ingest = {.store = run->store,
                           .source = sheaf_store_source(run->store, source->id)};
    sheaf_status status = SHEAF_OK;
    for (uint32_t i = 1; i <= sheaf_table_count(&source->formats) && !status; i++) {
        ingest.asked.prefix = sheaf_table_key(&source->formats, i).at;
        const sheaf_format *format = sheaf_store_format_named(run->store, ingest.asked.prefix);
        if (format && sheaf_store_has_original(run->store, item->id, format->id))
            status = sheaf_ingest_vanished(&ingest, item->id, error);
    }
    source->tally.of[SHEAF_DELETED] += ingest.results.tally.of[SHEAF_DELETED] > 0;
    sheaf_ingest_free(&ingest);
    return status;
}

/*
 * Remove an item that the input lacks. An own item passes to another source that has a row for it,
 * if there is one.
 */
static sheaf_status remove_item(import_run *run, import_source *source, const sheaf_item *item,
                                sheaf_error *error)
{
    if (item->space != SHEAF_SPACE_OWN)
        return withdraw(run, source, item, error);
    if (!source->has_own)
        return SHEAF_OK;
    const sheaf_source *new_owner =
        source->ignores_claims
            ? NULL
            : sheaf_store_source(run->store, sheaf_store_claimant(run->store, item->id));
    if (!new_owner) {
        sheaf_update deletion = sheaf_update_deleting(item);
        return sheaf_gate_put(run->store, &deletion, &source->tally, NULL, error);
    }
    sheaf_import_warn_once(
        run, "heir", SHEAF_NO_HINT,
        "%s: the item %s is not deleted, nor are others like it, since the source %s has it too",
        source->from, item->key, new_owner->name);
    sheaf_store_drop_claim(run->store, item->id, new_owner->id);
    return sheaf_gate_put(
        run->store, &(sheaf_update){.key = item->key, .source = new_owner->id, .takes_over = true},
        NULL, NULL, error);
}

static void drop_claims(import_run *run, const import_source *source)
{
    sheaf_arena arena = {0};
    sheaf_ids claimed = sheaf_store_claims(run->store, source->id, &arena);
    for (size_t i = 0; i < claimed.count && source->has_own; i++)
        if (!sheaf_import_sighting_of(run, claimed.at[i]).part)
            sheaf_store_drop_claim(run->store, claimed.at[i], source->id);
    sheaf_arena_free(&arena);
}

static sheaf_status remove_graphs(import_run *run, import_source *source, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    for (sheaf_named_graph graph = {0};
         !status && sheaf_store_next_graph(run->store, graph.seq, &arena, &graph);
         sheaf_arena_clear(&arena)) {
        if (graph.source != source->id || sheaf_table_find(&run->graphs, sheaf_str_of(graph.iri)) ||
            !sheaf_gate_delete_graph(run->store, &graph))
            continue;
        source->tally.of[SHEAF_DELETED]++;
        status = sheaf_import_tell_change(run, SHEAF_DELETED, graph.iri, error);
    }
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_import_sync(import_run *run, import_source *source, sheaf_error *error)
{
    const char *why_incomplete = source->incomplete ? source->incomplete
                                 : source->has_pages && !source->has_last_page
                                     ? "the last page of the list is missing"
                                 : !sheaf_tally_total(&source->tally) ? "it has no items"
                                                                      : NULL;
    if (why_incomplete)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: %s, so it cannot tell which items of the source %s to delete",
                          source->from, why_incomplete, source->name);
    if (source->has_nameless) {
        sheaf_warn(
            run->options.reporter,
            "%s: nothing is deleted, since what was set aside or passed over may be any item of the source %s",
            source->from, source->name);
        return SHEAF_OK;
    }
    drop_claims(run, source);
    /*
     * Collect the ids first. A deletion moves the parent in the change log, so a walk would miss
     * it.
     */
    sheaf_numbers missing = {0};
    sheaf_item_walk walk = {.scopes = {source->id}, .with_never_public = true, .last = INT64_MAX};
    sheaf_arena arena = {0};
    sheaf_item item;
    for (; sheaf_store_next_item(run->store, &walk, &arena, &item); sheaf_arena_clear(&arena))
        if (!item.deleted && !sheaf_import_sighting_of(run, item.id).part &&
            !sheaf_table_find(&run->faulty_ids, sheaf_str_of(item.key)))
            sheaf_vec_push(&missing, item.id);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < missing.count && !status; i++, sheaf_arena_clear(&arena))
        if (sheaf_store_item(run->store, missing.at[i], &arena, &item))
            status = remove_item(run, source, &item, error);
    sheaf_vec_free(&missing);
    sheaf_arena_free(&arena);
    return status || !source->has_graphs ? status : remove_graphs(run, source, error);
}
