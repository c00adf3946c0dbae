/* Deleting what a source had and the input lacks, where the input is sure to be all of it. */
#include "pipeline/import/job.h"

/* Input in one format says nothing of records in another. */
static sheaf_status withdraw(import_job *job, import_feed *feed, const sheaf_item *item,
                             sheaf_error *error)
{
    sheaf_ingest ingest = {.store = job->store,
                           .source = sheaf_store_source(job->store, feed->source)};
    sheaf_status status = SHEAF_OK;
    for (uint32_t i = 1; i <= sheaf_table_count(&feed->formats) && !status; i++) {
        ingest.prefix = sheaf_table_key(&feed->formats, i).at;
        const sheaf_format *format = sheaf_store_format_named(job->store, ingest.prefix);
        if (format && sheaf_store_has_original(job->store, item->id, format->id))
            status = sheaf_ingest_vanished(&ingest, item->id, error);
    }
    feed->tally.of[SHEAF_DELETED] += ingest.tally.of[SHEAF_DELETED] > 0;
    sheaf_ingest_free(&ingest);
    return status;
}

static sheaf_status remove_item(import_job *job, import_feed *feed, const sheaf_item *item,
                                sheaf_error *error)
{
    if (item->space != SHEAF_SPACE_OWN)
        return withdraw(job, feed, item, error);
    sheaf_put_result result;
    feed->tally.of[SHEAF_DELETED] += feed->has_own;
    return feed->has_own ? sheaf_store_delete(job->store, item, &result, error) : SHEAF_OK;
}

sheaf_status import_sync(import_job *job, import_feed *feed, sheaf_error *error)
{
    const char *doubt = feed->incomplete ? feed->incomplete
                        : feed->has_pages && !feed->has_last_page
                            ? "the last page of the list is missing"
                        : !sheaf_tally_total(&feed->tally) ? "it has no items"
                                                           : NULL;
    if (doubt)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: %s, so it cannot tell which items of the source %s to delete",
                          feed->from, doubt, feed->name);
    if (feed->has_nameless) {
        sheaf_warn(
            job->options.reporter,
            "%s: nothing is deleted, since what was set aside may be any item of the source %s",
            feed->from, feed->name);
        return SHEAF_OK;
    }
    /* Deleting moves a parent in the log, and so out of a walk. */
    sheaf_numbers missing = {0};
    sheaf_item_walk walk = {.scopes = {feed->source}, .last = INT64_MAX};
    sheaf_arena arena = {0};
    sheaf_item item;
    for (; sheaf_store_next_item(job->store, &walk, &arena, &item); sheaf_arena_clear(&arena))
        if (!item.deleted && !import_mark_of(job, item.id).part &&
            !sheaf_table_find(&job->faulty_ids, sheaf_str_of(item.key)))
            sheaf_vec_push(&missing, item.id);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < missing.count && !status; i++, sheaf_arena_clear(&arena))
        if (sheaf_store_item(job->store, missing.at[i], &arena, &item))
            status = remove_item(job, feed, &item, error);
    sheaf_vec_free(&missing);
    sheaf_arena_free(&arena);
    return status;
}
