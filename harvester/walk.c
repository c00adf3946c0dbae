/*
 * Following resumption tokens from page to page. After a failure the page is requested again, or
 * the walk is restarted.
 */
#include "harvester/walk.h"
#include "base/date.h"
#include "harvester/request.h"

enum {
    MOST_EMPTY_PAGES = 1000,
    MOST_STALE_PAGES = 20,
    MOST_RESTARTS = 3,
};

static void add_date(const walk *w, sheaf_buf *url, const char *key, int64_t moment)
{
    sheaf_date_text date = sheaf_date_format_span((sheaf_date_span){moment, moment + w->by_day});
    sheaf_request_add(url, key, date.text);
}

static sheaf_status choose_granularity(walk *w, sheaf_error *error)
{
    const sheaf_harvest *harvest = w->r->harvest;
    /* Default to days: every repository accepts them, and a day includes all its seconds. */
    w->by_day = true;
    if (!walk_is_incremental(w) && !(harvest->from && strchr(harvest->from, 'T')) &&
        !(harvest->until && strchr(harvest->until, 'T')))
        return SHEAF_OK;
    sheaf_status status = sheaf_harvest_identify(w->r, error);
    w->by_day = !w->r->identity.granularity || !strcasestr(w->r->identity.granularity, "hh");
    return status;
}

static void make_url(const walk *w, sheaf_buf *url)
{
    const run *r = w->r;
    sheaf_client_start(&r->client, "ListRecords", url);
    if (r->checkpoint.token) {
        sheaf_request_add(url, "resumptionToken", r->checkpoint.token);
        return;
    }
    sheaf_request_add(url, "metadataPrefix", r->harvest->format);
    sheaf_request_add(url, "set", r->harvest->set);
    if (r->harvest->from || walk_is_incremental(w))
        add_date(w, url, "from",
                 r->harvest->from ? r->ingest.asked.dates.first
                                  : r->selection.complete_to - OVERLAP_SECONDS);
    if (r->harvest->until)
        add_date(w, url, "until", r->ingest.asked.dates.last);
}

/* Fail if the walk would never end. A resumption token may repeat as long as its pages differ. */
static sheaf_status check_progress(walk *w, const char *url, sheaf_error *error)
{
    uint64_t digest = w->r->ingest.response.digest;
    if (!w->page.token)
        return SHEAF_OK;
    w->empty_pages = digest ? 0 : w->empty_pages + 1;
    if (w->empty_pages > MOST_EMPTY_PAGES)
        return sheaf_fail(error, SHEAF_LIMIT, "%s: empty pages go on past the limit of %d", url,
                          MOST_EMPTY_PAGES);
    uint64_t with_token = sheaf_hash(digest, sheaf_str_of(w->page.token));
    bool has_new_records;
    bool is_new;
    sheaf_table_add(&w->seen, SHEAF_KEY(digest), &has_new_records);
    sheaf_table_add(&w->seen, SHEAF_KEY(with_token), &is_new);
    if (digest)
        w->stale_pages = has_new_records ? 0 : w->stale_pages + 1;
    if ((is_new || (!digest && w->r->checkpoint.has_constant_token)) &&
        w->stale_pages <= MOST_STALE_PAGES)
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_BAD_INPUT,
                      "%s: the tokens go round in a circle: this page has come before", url);
}

static sheaf_status take_page_once(walk *w, sheaf_error *error)
{
    const sheaf_checkpoint *checkpoint = &w->r->checkpoint;
    sheaf_buf url = {0};
    make_url(w, &url);
    sheaf_oai_page_free(&w->page);
    /*
     * Prefetching starts only after a second, different resumption token has shown that the server
     * does not track the position itself.
     */
    sheaf_prefetch_page *fetched = sheaf_prefetch_take(
        w->prefetch, &url, checkpoint->token && !checkpoint->has_constant_token);
    sheaf_buf_free(&url);
    w->http_code = fetched->response.code;
    w->is_repeat |= fetched->response.was_repeated && checkpoint->token;
    if (fetched->status)
        return sheaf_fail_from(error, fetched->status, &fetched->error);
    sheaf_status status = sheaf_harvest_take_response(w, fetched, error);
    return status ? status : check_progress(w, fetched->response.url, error);
}

/* Fetch and store the next page. A truncated page is retried, like one that never arrived. */
static sheaf_status take_page(walk *w, sheaf_error *error)
{
    sheaf_status status = take_page_once(w, error);
    for (int retry = 0; status && w->page.is_cut_short && retry < w->r->client.retries; retry++) {
        int wait = sheaf_http_back_off(retry);
        sheaf_warn(w->r->harvest->reporter, "%s; trying again in %d s",
                   sheaf_error_text(error, w->r->harvest->reporter), wait);
        sheaf_sleep_unless(wait, w->r->harvest->is_cancelled);
        if (sheaf_harvest_is_cancelled(w->r))
            break;
        w->is_repeat = w->r->checkpoint.token != NULL;
        status = take_page_once(w, error);
    }
    w->is_repeat = false;
    return status;
}

/* Tell whether restarting the walk from its first page might get past this failure. */
static bool restart_may_help(const walk *w, sheaf_status status)
{
    if (!w->r->checkpoint.token || status == SHEAF_STORE || status == SHEAF_IO ||
        status == SHEAF_CLASH || sheaf_harvest_is_cancelled(w->r))
        return false;
    /*
     * Servers refuse an expired resumption token in many ways. Restarting risks nothing, since the
     * old checkpoint stays until a new first page is stored.
     */
    bool is_refusal = status != SHEAF_NETWORK ? w->http_code != 0 : w->http_code == 500;
    return w->must_restart || sheaf_oai_page_says(&w->page, "badResumptionToken") ||
           (w->uses_saved_token && is_refusal);
}

static sheaf_status take_first_page(walk *w, sheaf_error *error)
{
    run *r = w->r;
    r->checkpoint = (sheaf_checkpoint){0};
    w->must_restart = w->uses_saved_token = false;
    sheaf_table_free(&w->seen);
    sheaf_status status = choose_granularity(w, error);
    if (status)
        return status;

    status = take_page(w, error);
    if (status && w->must_restart) {
        sheaf_warn(r->harvest->reporter, "%s; asking for everything",
                   sheaf_error_text(error, r->harvest->reporter));
        w->must_restart = false;
        status = take_page(w, error);
    } else if (status && !w->by_day &&
               (sheaf_oai_page_says(&w->page, "badArgument") || w->http_code == 400 ||
                w->http_code == 422)) {
        sheaf_warn(r->harvest->reporter, "%s; trying again with whole days",
                   sheaf_error_text(error, r->harvest->reporter));
        w->by_day = true;
        status = take_page(w, error);
    }
    return status;
}

sheaf_status sheaf_harvest_walk(run *r, sheaf_error *error)
{
    walk w = {.r = r,
              .prefetch = sheaf_prefetch_new(&r->client),
              .is_repeat = r->was_resumed,
              .is_set_untried = r->harvest->set && !r->selection.set_habits,
              .uses_saved_token = r->was_resumed};
    sheaf_status status = r->was_resumed ? SHEAF_OK : take_first_page(&w, error);
    for (int restarts = 0; !status; w.uses_saved_token = false) {
        if (r->harvest->progress)
            r->harvest->progress(r->harvest, r->checkpoint.received, r->checkpoint.announced);
        if (!r->checkpoint.token)
            break;
        status = take_page(&w, error);
        if (status && restart_may_help(&w, status) && restarts++ < MOST_RESTARTS) {
            sheaf_warn(r->harvest->reporter,
                       "%s; starting the list again, and keeping what has come",
                       sheaf_error_text(error, r->harvest->reporter));
            status = take_first_page(&w, error);
        }
    }
    sheaf_oai_page_free(&w.page);
    sheaf_prefetch_free(w.prefetch);
    sheaf_table_free(&w.seen);
    return status;
}
