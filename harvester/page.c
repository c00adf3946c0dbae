/* Storing one page of ListRecords: checking that it can be trusted, and moving the checkpoint. */
#include "harvester/request.h"
#include "harvester/walk.h"
#include "store/items/withheld.h"

/*
 * Check a page before it is committed. Returns SHEAF_SKIPPED if it links to complete maps that have
 * yet to be fetched.
 */
static sheaf_status check_page(walk *w, const char *url, sheaf_error *error)
{
    const run *r = w->r;
    const sheaf_oai_page *page = &w->page;
    sheaf_status status =
        sheaf_oai_page_check(page, url, w->uses_saved_token ? "" : "noRecordsMatch", error);
    if (!status)
        status = sheaf_client_check_verb(page, "ListRecords", url, error);
    if (!status && page->is_static && r->harvest->set)
        status = sheaf_fail(error, SHEAF_REFUSED, "%s: a static repository has no sets",
                            r->source.location);
    if (!status && w->uses_saved_token && !page->token && !r->ingest.response.digest)
        status = sheaf_fail(error, SHEAF_REFUSED, "%s: the token from the last run brought nothing",
                            url);
    sheaf_date_span now;
    if (!status && !r->checkpoint.pages && walk_is_incremental(w) && page->response_date &&
        sheaf_date_read(page->response_date, &now) &&
        now.last < r->selection.complete_to - OVERLAP_SECONDS) {
        w->doubts_complete_to = w->must_restart = true;
        status = sheaf_fail(error, SHEAF_REFUSED,
                            "%s: the repository's clock has gone back since the last harvest", url);
    }
    if (!status && sheaf_long_maps_are_missing(&r->long_maps))
        status = SHEAF_SKIPPED;
    return status;
}

/* Fail if ListMetadataFormats shows that the repository lacks the harvest's format. */
static sheaf_status check_format(const run *r, sheaf_error *error)
{
    sheaf_client client = sheaf_harvest_impatient_client(r);
    sheaf_oai_page page = {0};
    sheaf_error ignored = {0};
    sheaf_status status = SHEAF_OK;
    if (!sheaf_client_ask(&client, "ListMetadataFormats", &page, &ignored) && page.formats &&
        !sheaf_among(r->harvest->format, page.formats))
        status = sheaf_fail(error, SHEAF_REFUSED,
                            "%s: the repository has no format %s; its formats are: %s",
                            r->source.location, r->harvest->format, page.formats);
    sheaf_error_clear(&ignored);
    sheaf_oai_page_free(&page);
    return status;
}

static void advance_checkpoint(walk *w, sheaf_checkpoint *next, int64_t records)
{
    const run *r = w->r;
    const sheaf_oai_page *page = &w->page;
    sheaf_date_span date;
    if (!next->pages && page->response_date && sheaf_date_read(page->response_date, &date))
        next->began = date.first;
    next->has_constant_token |= page->token && sheaf_same(page->token, next->token);
    next->has_doubtful_end =
        !page->token &&
        (page->may_lack_token ||
         (next->pages && !records && (page->error_code || next->received < next->announced)));
    next->has_nameless |= r->ingest.response.has_nameless;
    next->token = page->token;
    next->pages++;
    next->received += records;
    if (page->complete_list_size)
        next->announced = page->complete_list_size;
}

/* Record that a walk has begun, and return its checkpoint. Call in the first page's transaction. */
static sheaf_checkpoint first_checkpoint(run *r)
{
    sheaf_scope_counts counts = sheaf_store_counts(r->store, r->selection.source);
    sheaf_checkpoint first = {.head = sheaf_store_head(r->store),
                              .live =
                                  counts.items - counts.deleted +
                                  sheaf_store_count_withheld(r->store, r->selection.source).all};
    sheaf_store_save_checkpoint(r->store, &r->selection, r->request, &first);
    sheaf_store_selection(r->store, &r->selection);
    r->selection.last_run = sheaf_date_now();
    r->selection.is_refused = false;
    if (!r->is_bounded)
        r->selection.last_error = SHEAF_NOT_FINISHED;
    sheaf_store_save_selection(r->store, &r->selection);
    return first;
}

static void save_set_habits(run *r)
{
    sheaf_selection stored = r->selection;
    r->selection.set_habits = r->ingest.results.set_habits;
    if (!r->harvest->set || !sheaf_store_selection(r->store, &stored))
        return;
    stored.set_habits = r->ingest.results.set_habits;
    sheaf_store_save_selection(r->store, &stored);
}

/*
 * Give the prefetch threads the dictionary to compress records with, but only if most of this
 * page's records were new or changed. Unchanged records are only compared, so compressing them in
 * advance would be wasted.
 */
static void share_dictionary(const walk *w)
{
    const run *r = w->r;
    const int64_t *before = r->harvest->tally.of;
    const int64_t *after = r->ingest.results.tally.of;
    int64_t written =
        after[SHEAF_NEW] - before[SHEAF_NEW] + after[SHEAF_CHANGED] - before[SHEAF_CHANGED];
    const sheaf_format *format = sheaf_store_format_named(r->store, r->harvest->format);
    sheaf_buf dictionary = {0};
    int64_t id =
        format && written > after[SHEAF_UNCHANGED] - before[SHEAF_UNCHANGED]
            ? sheaf_store_dictionary(r->store, r->selection.source, format->id, &dictionary)
            : 0;
    sheaf_prefetch_pack_with(w->prefetch, id, sheaf_buf_str(&dictionary));
    sheaf_buf_free(&dictionary);
}

static sheaf_status store_page(walk *w, sheaf_prefetch_page *fetched, sheaf_error *error)
{
    sheaf_http_response *response = &fetched->response;
    run *r = w->r;
    sheaf_checkpoint next = r->checkpoint;
    if (response->has_moved)
        r->source.alias = sheaf_request_base(&r->arena, response->url);
    sheaf_status status = sheaf_harvest_begin_write(r, error);
    if (!status && !next.id)
        next = first_checkpoint(r);
    r->seen_by = r->harvest->full ? next.id : 0;
    r->ingest.asked.is_incremental = r->harvest->from || walk_is_incremental(w);
    r->ingest.results.set_habits =
        next.pages || r->ingest.asked.is_incremental ? r->selection.set_habits : 0;
    if (!status)
        status =
            sheaf_ingest_response(&r->ingest, &response->body, &fetched->prepared, &w->page, error);
    if (!status)
        status = check_page(w, response->url, error);
    if (!status) {
        advance_checkpoint(w, &next,
                           sheaf_tally_total(&r->ingest.results.tally) -
                               sheaf_tally_total(&r->harvest->tally));
        w->must_restart = w->is_repeat && next.has_constant_token;
        if (w->must_restart)
            status = sheaf_fail(
                error, SHEAF_REFUSED,
                "%s: the repository keeps the list's place itself, so a page may have been missed",
                response->url);
        sheaf_store_save_checkpoint(r->store, &r->selection, r->request, &next);
        save_set_habits(r);
        share_dictionary(w);
    }
    status = sheaf_harvest_end_write(r, status, error);
    if (status)
        return status;
    r->checkpoint = next;
    r->checkpoint.token = next.token ? sheaf_buf_set(&r->token, sheaf_str_of(next.token)) : NULL;
    r->is_static = w->page.is_static;
    return SHEAF_OK;
}

static sheaf_status stop_at_once(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    (void)context, (void)record, (void)error;
    return SHEAF_ENOUGH;
}

/*
 * Tell whether the first page suggests that the repository lacks the format. Such a repository may
 * say so, report a bad argument, or just find no records.
 */
static bool may_lack_format(const walk *w, sheaf_prefetch_page *fetched)
{
    const run *r = w->r;
    if (r->checkpoint.pages)
        return false;
    sheaf_oai_page head = {0};
    sheaf_error ignored = {0};
    const sheaf_oai_page *page = fetched->prepared.is_ready ? &fetched->prepared.page : &head;
    bool may_lack =
        (page != &head ||
         !sheaf_oai_read(&fetched->response.body, &(sheaf_oai_handler){.record = stop_at_once},
                         &head, &ignored)) &&
        (page->is_static ? !sheaf_among(r->harvest->format, page->formats ? page->formats : "")
                         : page->error_code && (!r->selection.complete_to ||
                                                !sheaf_oai_page_says(page, "noRecordsMatch")));
    sheaf_oai_page_free(&head);
    sheaf_error_clear(&ignored);
    return may_lack;
}

sheaf_status sheaf_harvest_take_response(walk *w, sheaf_prefetch_page *fetched, sheaf_error *error)
{
    sheaf_long_maps *maps = &w->r->long_maps;
    sheaf_status status = may_lack_format(w, fetched) ? check_format(w->r, error) : SHEAF_OK;
    if (!status)
        status = store_page(w, fetched, error);
    /* The page links to complete maps. Fetch them while the store is unlocked, and try again. */
    if (status == SHEAF_SKIPPED) {
        sheaf_oai_page_free(&w->page);
        status = sheaf_long_maps_fetch(maps, error);
        if (!status)
            status = store_page(w, fetched, error);
    }
    w->r->got_oai_error = status == SHEAF_REFUSED;
    sheaf_long_maps_free(maps);
    return status;
}
