/*
 * Deleting the items that a complete walk did not see. This is the only way to learn of deletions
 * from a repository that keeps no tombstones.
 */
#include "harvester/request.h"
#include "harvester/run.h"
#include "store/gathering/set_aside.h"

/*
 * List the selection's items that the walk did not see. An item counts only if it has an original
 * in this format, and has not changed in the store since the walk began.
 */
static void find_vanished(run *r, sheaf_numbers *vanished)
{
    sheaf_arena arena = {0};
    const sheaf_format *format = sheaf_store_format_named(r->store, r->harvest->format);
    const sheaf_set *set =
        r->harvest->set
            ? sheaf_store_set_with_spec(r->store, sheaf_ingest_spec(&r->ingest, r->harvest->set))
            : NULL;
    vanished->count = 0;
    if (!format || (r->harvest->set && !set))
        return;
    sheaf_item_walk walk = {.scopes = {r->selection.source, format->id, set ? set->id : 0},
                            .with_never_public = true,
                            .last = r->checkpoint.head};
    for (sheaf_item item; sheaf_store_next_item(r->store, &walk, &arena, &item);
         sheaf_arena_clear(&arena))
        if (!item.deleted && !sheaf_store_was_seen(r->store, r->checkpoint.id, item.id) &&
            sheaf_store_has_original(r->store, item.id, format->id))
            sheaf_vec_push(vanished, item.id);
    sheaf_arena_free(&arena);
}

static bool may_have_missed_some(const sheaf_checkpoint *walked)
{
    return walked->has_nameless || walked->has_doubtful_end || walked->received < walked->announced;
}

/*
 * Refuse to delete more than half of the source's items, or any item if the walk may have missed
 * some. `force` overrides both checks.
 */
static sheaf_status check_safe_to_delete(const run *r, size_t count, sheaf_error *error)
{
    if (r->harvest->force || !count)
        return SHEAF_OK;
    if ((int64_t)count * 2 > r->checkpoint.live)
        return sheaf_fail_with_hint(
            error, SHEAF_REFUSED, SHEAF_HINT_FORCE,
            "%s: %zu of the source's %lld items have vanished, which is more than half; nothing is deleted",
            r->source.location, count, (long long)r->checkpoint.live);
    if (may_have_missed_some(&r->checkpoint))
        return sheaf_fail_with_hint(error, SHEAF_REFUSED, SHEAF_HINT_FORCE,
                                    "%s: %zu item%s did not come, but %s; nothing is deleted",
                                    r->source.location, count, sheaf_plural((int64_t)count),
                                    r->checkpoint.has_nameless
                                        ? "a record without a readable identifier did"
                                        : "the list may have ended early");
    return SHEAF_OK;
}

/* Tell whether a failed GetRecord means that the item is gone, or that the verb is unsupported. */
static bool is_denial(const sheaf_http_response *response, const sheaf_oai_page *page)
{
    return sheaf_http_is_gone(response) ||
           (page->error_code &&
            sheaf_among(page->error_code,
                        "idDoesNotExist cannotDisseminateFormat noRecordsMatch badVerb"));
}

/* Warn that an item may still exist, and note it as seen so that it is not deleted. */
static sheaf_status keep_item(run *r, int64_t id, sheaf_error *error)
{
    sheaf_warn(r->harvest->reporter, "%s; the item is kept, since it may only have left the set",
               sheaf_error_text(error, r->harvest->reporter));
    sheaf_status status = sheaf_harvest_begin_write(r, error);
    sheaf_store_note_seen(r->store, r->checkpoint.id, id);
    return sheaf_harvest_end_write(r, status, error);
}

/* Ask for one item with GetRecord. If it comes, store it, which also notes it as seen. */
static sheaf_status recheck_item(run *r, int64_t id, sheaf_error *error)
{
    sheaf_buf url = {0};
    sheaf_item item;
    sheaf_store_begin_read(r->store);
    sheaf_client_start(&r->client, "GetRecord", &url);
    sheaf_request_add(&url, "metadataPrefix", r->harvest->format);
    sheaf_request_add(&url, "identifier",
                      sheaf_store_item(r->store, id, &r->arena, &item) ? item.key : NULL);
    sheaf_status status = sheaf_store_end(r->store, SHEAF_OK, error);

    sheaf_http_response response = {0};
    sheaf_oai_page page = {0};
    if (!status)
        status = sheaf_client_get(&r->client, url.at, &response, error);
    if (!status) {
        status = sheaf_harvest_begin_write(r, error);
        if (!status)
            status = sheaf_ingest_response(&r->ingest, &response.body, NULL, &page, error);
        if (!status)
            status = sheaf_oai_page_check(&page, response.url, "", error);
        if (!status)
            status = sheaf_client_check_verb(&page, "GetRecord", response.url, error);
        /* The record was not stored because its complete map is missing, but it does exist. */
        if (!status && sheaf_long_maps_are_missing(&r->long_maps))
            sheaf_store_note_seen(r->store, r->checkpoint.id, id);
        sheaf_long_maps_free(&r->long_maps);
        status = sheaf_harvest_end_write(r, status, error);
    }
    if (status == SHEAF_REFUSED || status == SHEAF_BAD_INPUT)
        status =
            r->harvest->force || is_denial(&response, &page) ? SHEAF_OK : keep_item(r, id, error);
    sheaf_oai_page_free(&page);
    sheaf_http_response_free(&response);
    sheaf_buf_free(&url);
    return status;
}

/* Ask for each vanished item, since one that is missing from a set may only have moved. */
static sheaf_status recheck_vanished(run *r, sheaf_numbers *vanished, sheaf_error *error)
{
    sheaf_status status = sheaf_harvest_begin_write(r, error);
    if (!status)
        find_vanished(r, vanished);
    status = sheaf_harvest_end_write(r, status, error);
    for (size_t i = 0; i < vanished->count && !status; i++)
        status = recheck_item(r, vanished->at[i], error);
    return status;
}

/*
 * Forget the set-aside records that the repository no longer sends. Such a record does not say
 * which set it was in, or which walk last saw it. So this is done only if one uninterrupted run has
 * seen the whole repository.
 */
static void clear_vanished_set_aside(run *r)
{
    if (r->harvest->set || r->was_resumed ||
        (may_have_missed_some(&r->checkpoint) && !r->harvest->force))
        return;
    sheaf_arena arena = {0};
    for (sheaf_set_aside_record record = {0};
         sheaf_store_next_set_aside(r->store, record.id, &arena, &record);
         sheaf_arena_clear(&arena))
        if (record.source == r->selection.source &&
            sheaf_equal(record.format, r->harvest->format) &&
            !sheaf_table_find(&r->set_aside, sheaf_str_of(record.identifier)))
            sheaf_store_clear_set_aside(r->store, record.source, record.format, record.identifier);
    sheaf_arena_free(&arena);
}

static sheaf_status delete_all(run *r, sheaf_numbers *vanished, sheaf_error *error)
{
    find_vanished(r, vanished);
    sheaf_status status = check_safe_to_delete(r, vanished->count, error);
    for (size_t i = 0; i < vanished->count && !status; i++)
        status = sheaf_ingest_vanished(&r->ingest, vanished->at[i], error);
    if (!status && r->ingest.results.has_set_aside)
        clear_vanished_set_aside(r);
    return status;
}

sheaf_status sheaf_harvest_delete_vanished(run *r, sheaf_error *error)
{
    sheaf_numbers vanished = {0};
    r->seen_by = r->checkpoint.id;
    r->ingest.asked.set = NULL; /* the GetRecord requests below name no set */
    sheaf_status status = r->harvest->set ? recheck_vanished(r, &vanished, error) : SHEAF_OK;
    if (!status) {
        status = sheaf_harvest_begin_write(r, error);
        status =
            sheaf_harvest_end_write(r, status ? status : delete_all(r, &vanished, error), error);
    }
    sheaf_vec_free(&vanished);
    return status;
}
