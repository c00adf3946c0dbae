#include "crawler/recorder.h"

#include "pipeline/gate.h"
#include "store/gathering/set_aside.h"

/* Deleting up to this many items never needs --force. */
enum {
    FEW_ITEMS = 10
};

static void set_aside(sheaf_recorder *recorder, sheaf_visit *visit)
{
    const char *url = visit->page.lead.url;
    const char *text = sheaf_error_text(&visit->error, recorder->ingest.reporter);
    const char *cause = sheaf_after(text, url);
    sheaf_warn(recorder->ingest.reporter, "%s", text);
    sheaf_store_set_aside(
        recorder->ingest.store,
        &(sheaf_set_aside_record){.source = recorder->round.source,
                                  .format = "",
                                  .identifier = url,
                                  .place = url,
                                  .reason = cause && sheaf_after(cause, ": ") ? cause + 2 : text});
    recorder->ingest.results.tally.set_aside++;
}

static void queue_leads(sheaf_recorder *recorder, const sheaf_visit *visit)
{
    sheaf_store *store = recorder->ingest.store;
    for (size_t i = 0; i < visit->leads.count; i++) {
        sheaf_store_reach_page(store, &recorder->round, visit->page.id, &visit->leads.at[i]);
        sheaf_visits_claim(recorder->visits, visit->leads.at[i].url);
    }
    for (size_t i = 0; i < visit->maps_elsewhere.count; i++)
        sheaf_table_add(&recorder->elsewhere, sheaf_str_of(visit->maps_elsewhere.at[i]), NULL);
}

/*
 * Store a visit's maps. If several pages have maps of one aggregation, only the first in a round is
 * stored. Clears `*all_stored` if a map is left out for that reason.
 */
static sheaf_status store_maps(sheaf_recorder *recorder, sheaf_visit *visit, bool *all_stored,
                               sheaf_error *error)
{
    sheaf_store *store = recorder->ingest.store;
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; visit->is_map && i <= visit->inner_maps.count && !status; i++) {
        sheaf_ore_map *map = i ? &visit->inner_maps.at[i - 1] : &visit->document.map;
        int64_t giver =
            sheaf_store_page_that_gave(store, &recorder->round, sheaf_ore_aggregation(map));
        if (giver && giver != visit->page.id) {
            *all_stored = false;
            continue;
        }
        status = sheaf_ingest_map(&recorder->ingest, map, error);
        if (!status)
            sheaf_store_page_gives(store, &recorder->round, visit->page.id,
                                   recorder->ingest.results.latest_item);
    }
    if (!status && visit->is_map)
        sheaf_store_page_gives_no_more(store, &recorder->round, visit->page.id);
    return status;
}

/*
 * Fail if some of the map's proxy documents could not be read, and the map has fewer members than
 * the stored item. An outage must not cost the item its members.
 */
static sheaf_status check_proxies(sheaf_recorder *recorder, const sheaf_visit *visit,
                                  sheaf_error *error)
{
    const sheaf_ore_map *map = &visit->document.map;
    sheaf_item stored;
    sheaf_arena_clear(&recorder->arena);
    if (!visit->document.lacks_proxies ||
        !sheaf_store_item_describing(recorder->ingest.store, sheaf_ore_aggregation(map),
                                     recorder->round.source, &recorder->arena, &stored) ||
        stored.members <= (int64_t)map->members.count)
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_BAD_INPUT,
                      "%s: some of its proxies cannot be read; its item is kept",
                      visit->page.lead.url);
}

static sheaf_status record_read(sheaf_recorder *recorder, sheaf_visit *visit, sheaf_page *done,
                                sheaf_error *error)
{
    bool may_validate = !visit->document.is_joined;
    sheaf_status status = check_proxies(recorder, visit, error);
    if (!status)
        status = store_maps(recorder, visit, &may_validate, error);
    const sheaf_validators *given = &visit->document.fetched.response.validators;
    done->validated_url = may_validate ? given->url : NULL;
    done->etag = given->etag;
    done->last_modified = given->last_modified;
    sheaf_store_drop_leads(recorder->ingest.store, visit->page.id);
    queue_leads(recorder, visit);
    /*
     * A page that once gave a map and now has neither a map nor leads, such as an error page, has
     * failed whatever its HTTP status says.
     */
    if (!status && !visit->is_map && !visit->leads.count &&
        sheaf_store_count_given(recorder->ingest.store, &recorder->round, visit->page.id))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: this no longer holds a map; its item is kept", visit->page.lead.url);
    return status;
}

/*
 * Decide whether a page that answers 404 or 410 is gone, or has failed. A member or listed page
 * that has never existed is only a dead link in a sound map, so it is not a failure.
 */
static sheaf_page_state state_of_missing(const sheaf_recorder *recorder, sheaf_visit *visit)
{
    const sheaf_page *page = &visit->page;
    if (page->state == SHEAF_PAGE_GONE ||
        sheaf_store_count_given(recorder->ingest.store, &recorder->round, page->id))
        return SHEAF_PAGE_GONE;
    bool is_expected = page->lead.kind < SHEAF_LEAD_LISTED || sheaf_lead_has_fragment(&page->lead);
    if (is_expected && page->state != SHEAF_PAGE_FINE && page->state != SHEAF_PAGE_FILE &&
        visit->document.fetched.response.code != 410)
        return SHEAF_PAGE_FAILED;
    sheaf_warn(recorder->ingest.reporter, "%s",
               sheaf_error_text(&visit->error, recorder->ingest.reporter));
    return SHEAF_PAGE_GONE;
}

/* Tell whether a member is a file that answers 401 or 403, which is not a failure of the crawl. */
static bool is_restricted_file(const sheaf_visit *visit)
{
    long code = visit->document.fetched.response.code;
    return visit->page.lead.kind == SHEAF_LEAD_MEMBER && (code == 401 || code == 403) &&
           !sheaf_lead_has_fragment(&visit->page.lead);
}

static sheaf_page_state state_of_unread(sheaf_recorder *recorder, sheaf_visit *visit)
{
    bool has_given =
        sheaf_store_count_given(recorder->ingest.store, &recorder->round, visit->page.id) > 0;
    switch (visit->outcome) {
    case SHEAF_VISIT_UNCHANGED:
        recorder->ingest.results.tally.of[SHEAF_UNCHANGED] +=
            sheaf_store_page_gives_again(recorder->ingest.store, &recorder->round, visit->page.id);
        return SHEAF_PAGE_FINE;
    case SHEAF_VISIT_MISSING:
        return state_of_missing(recorder, visit);
    case SHEAF_VISIT_BARRED:
        sheaf_table_add(&recorder->barred, sheaf_str_of(visit->page.lead.url), NULL);
        return SHEAF_PAGE_FINE;
    case SHEAF_VISIT_ASTRAY:
        if (visit->page.lead.kind < SHEAF_LEAD_LISTED || has_given)
            return SHEAF_PAGE_FAILED;
        if (visit->document.fetched.response.saw_other ||
            sheaf_lead_has_fragment(&visit->page.lead))
            sheaf_table_add(&recorder->elsewhere,
                            sheaf_str_of(visit->document.fetched.response.url), NULL);
        return SHEAF_PAGE_FINE;
    default:
        if (has_given || !is_restricted_file(visit))
            return SHEAF_PAGE_FAILED;
        sheaf_warn(recorder->ingest.reporter, "%s",
                   sheaf_error_text(&visit->error, recorder->ingest.reporter));
        return SHEAF_PAGE_FINE;
    }
}

/* Note the target of a redirect as done, since it needs no visit of its own. */
static void note_landing(const sheaf_recorder *recorder, const sheaf_visit *visit)
{
    sheaf_lead lead = {.url = visit->landed_at, .kind = SHEAF_LEAD_LISTED};
    int64_t id = sheaf_store_reach_page(recorder->ingest.store, &recorder->round, 0, &lead);
    sheaf_store_page_done(recorder->ingest.store,
                          &(sheaf_page){.id = id, .state = SHEAF_PAGE_FINE});
}

sheaf_status sheaf_recorder_record(sheaf_recorder *recorder, sheaf_visit *visit, sheaf_error *error)
{
    sheaf_store *store = recorder->ingest.store;
    sheaf_page done = visit->page;
    sheaf_status status = visit->status;
    if (visit->outcome == SHEAF_VISIT_READ) {
        status = record_read(recorder, visit, &done, &visit->error);
        done.state = status                                      ? SHEAF_PAGE_FAILED
                     : visit->document.fetched.response.declined ? SHEAF_PAGE_FILE
                                                                 : SHEAF_PAGE_FINE;
    } else {
        done.state = state_of_unread(recorder, visit);
        sheaf_store_follow_old_leads(store, &recorder->round, done.id);
        if (visit->outcome == SHEAF_VISIT_UNCHANGED)
            queue_leads(recorder, visit);
    }
    if (status == SHEAF_STORE || status == SHEAF_IO)
        return sheaf_fail_from(error, status, &visit->error);
    if (done.state != SHEAF_PAGE_FINE)
        done.validated_url = NULL;
    if (done.state == SHEAF_PAGE_FAILED)
        set_aside(recorder, visit);
    else if (visit->page.state == SHEAF_PAGE_FAILED)
        sheaf_store_clear_set_aside(store, recorder->round.source, "", done.lead.url);
    sheaf_store_page_done(store, &done);
    if (visit->landed_at && !status && !visit->is_passed_on)
        note_landing(recorder, visit);
    return sheaf_store_check(store, error);
}

bool sheaf_recorder_skip(sheaf_recorder *recorder, const sheaf_page *page)
{
    sheaf_store *store = recorder->ingest.store;
    if (!page->lead.aggregation ||
        !sheaf_store_page_that_gave(store, &recorder->round, page->lead.aggregation))
        return false;
    sheaf_store_clear_set_aside(store, recorder->round.source, "", page->lead.url);
    sheaf_store_drop_leads(store, page->id);
    sheaf_store_page_done(store, &(sheaf_page){.id = page->id, .state = SHEAF_PAGE_UNSEEN});
    return true;
}

sheaf_status sheaf_recorder_close(sheaf_recorder *recorder, sheaf_error *error)
{
    sheaf_store *store = recorder->ingest.store;
    sheaf_ids gone = sheaf_store_items_of_gone_pages(store, &recorder->round);
    int64_t all = sheaf_store_count_given(store, &recorder->round, 0);
    sheaf_status status = SHEAF_OK;
    recorder->is_too_much_gone =
        !recorder->visits->crawl->force && gone.count > FEW_ITEMS && (int64_t)gone.count * 2 > all;
    if (recorder->is_too_much_gone)
        sheaf_error_set_with_hint(
            error, SHEAF_HINT_FORCE,
            "%s: the pages of %zu of its %lld items are gone, which is more than half; nothing is deleted",
            recorder->ingest.input.name, gone.count, (long long)all);
    for (size_t i = 0; i < gone.count && !status && !recorder->is_too_much_gone; i++) {
        sheaf_item item;
        sheaf_arena_clear(&recorder->arena);
        if (!sheaf_store_item(store, gone.at[i], &recorder->arena, &item) || item.deleted)
            continue;
        sheaf_update deletion = sheaf_update_deleting(&item);
        status = sheaf_gate_put(store, &deletion, &recorder->ingest.results.tally, NULL, error);
    }
    sheaf_store_silent_pages(store, &recorder->round, &recorder->silent);
    sheaf_store_end_round(store, &recorder->round);
    return status;
}

static void warn_of_skipped(const sheaf_recorder *recorder, const sheaf_table *urls,
                            const char *noun, const char *why, const char *ending, sheaf_hint hint)
{
    int64_t count = sheaf_table_count(urls);
    if (count)
        sheaf_warn_with_hint(recorder->ingest.reporter, hint,
                             "%s: passed over %lld %s%s %s, such as %s%s",
                             recorder->ingest.input.name, (long long)count, noun,
                             sheaf_plural(count), why, sheaf_table_key(urls, 1).at, ending);
}

void sheaf_recorder_finish(sheaf_recorder *recorder)
{
    sheaf_ingest_report_flaws(&recorder->ingest);
    warn_of_skipped(recorder, &recorder->elsewhere, "map", "on other hosts", "",
                    SHEAF_HINT_ALLOW_HOST);
    warn_of_skipped(recorder, &recorder->barred, "page", "that robots.txt forbids", "",
                    SHEAF_NO_HINT);
    warn_of_skipped(recorder, &recorder->silent, "page", "that once gave a map",
                    "; the items are kept", SHEAF_NO_HINT);
    sheaf_table_free(&recorder->silent);
    sheaf_table_free(&recorder->elsewhere);
    sheaf_table_free(&recorder->barred);
    sheaf_ingest_free(&recorder->ingest);
    sheaf_arena_free(&recorder->arena);
}
