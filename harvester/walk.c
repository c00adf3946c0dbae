/* Following a list's tokens. Each page's records are committed with the token for the next. */
#include "base/date.h"
#include "harvester/request.h"
#include "harvester/run.h"

enum {
    OVERLAP_SECONDS = 60, /* for changes that a repository stamps a little before they show */
    MOST_EMPTY_PAGES = 1000,
    MOST_STALE_PAGES = 20,
    MOST_RESTARTS = 3,
};

typedef struct {
    run *r;
    sheaf_oai_page page; /* the latest */
    bool by_day;         /* dates are sent without a time */
    bool is_repeat;      /* the server may have answered this request before */
    bool is_saved_token; /* from an earlier run, so it may have expired */
    bool doubts_mark;    /* it lies in the repository's future */
    bool must_restart;
    long http_code;
    int empty_pages, stale_pages; /* in a row */
    sheaf_table seen;             /* each page's identifiers, alone and with its token */
} walk;

static void add_date(const walk *w, sheaf_buf *url, const char *key, int64_t moment)
{
    sheaf_date_text date = sheaf_date_format_span((sheaf_date_span){moment, moment + w->by_day});
    sheaf_request_add(url, key, date.text);
}

static bool sends_mark(const walk *w)
{
    const run *r = w->r;
    return r->feed.mark && !w->doubts_mark && !r->is_bounded && !r->harvest->full;
}

static void choose_granularity(walk *w)
{
    const sheaf_harvest *harvest = w->r->harvest;
    /* Every repository takes days, and a day covers each of its seconds. */
    w->by_day = true;
    if (!sends_mark(w) && !(harvest->from && strchr(harvest->from, 'T')) &&
        !(harvest->until && strchr(harvest->until, 'T')))
        return;
    run_identify(w->r);
    w->by_day = !w->r->identity.granularity || !strcasestr(w->r->identity.granularity, "hh");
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
    if (r->harvest->from || sends_mark(w))
        add_date(w, url, "from",
                 r->harvest->from ? r->ingest.dates.first : r->feed.mark - OVERLAP_SECONDS);
    if (r->harvest->until)
        add_date(w, url, "until", r->ingest.dates.last);
}

static sheaf_status judge_page(walk *w, const char *url, sheaf_error *error)
{
    const run *r = w->r;
    const sheaf_oai_page *page = &w->page;
    sheaf_status status =
        sheaf_oai_page_check(page, url, w->is_saved_token ? "" : "noRecordsMatch", error);
    if (!status)
        status = sheaf_client_check_verb(page, "ListRecords", url, error);
    if (!status && page->is_static && r->harvest->set)
        status = sheaf_fail(error, SHEAF_REFUSED, "%s: a static repository has no sets",
                            r->source.location);
    if (!status && w->is_saved_token && !page->token && !r->ingest.digest)
        status = sheaf_fail(error, SHEAF_REFUSED, "%s: the token from the last run brought nothing",
                            url);
    sheaf_date_span now;
    if (!status && !r->checkpoint.pages && sends_mark(w) && page->response_date &&
        sheaf_date_read(page->response_date, &now) && now.last < r->feed.mark - OVERLAP_SECONDS) {
        w->doubts_mark = w->must_restart = true;
        status = sheaf_fail(error, SHEAF_REFUSED,
                            "%s: the repository's clock has gone back since the last harvest", url);
    }
    if (!status && sheaf_long_maps_are_missing(&r->long_maps))
        status = SHEAF_STOP;
    return status;
}

/* The error for a format that the repository does not list; SHEAF_OK if it may have it. */
static sheaf_status check_format(const run *r, sheaf_error *error)
{
    sheaf_client client = run_impatient_client(r);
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

static void advance(walk *w, sheaf_checkpoint *next, int64_t records)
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
    next->has_nameless |= r->ingest.has_nameless;
    next->token = page->token;
    next->pages++;
    next->received += records;
    if (page->complete_list_size)
        next->announced = page->complete_list_size;
}

static sheaf_status store_page(walk *w, sheaf_http_response *response, sheaf_error *error)
{
    run *r = w->r;
    sheaf_checkpoint next = r->checkpoint;
    if (response->has_moved)
        r->source.alias = sheaf_request_base(&r->arena, response->url);
    sheaf_status status = run_begin(r, error);
    if (!status && !next.id) {
        sheaf_scope_counts counts = sheaf_store_counts(r->store, r->feed.source);
        next = (sheaf_checkpoint){.head = sheaf_store_head(r->store),
                                  .live = counts.items - counts.deleted};
        sheaf_store_save_checkpoint(r->store, &r->feed, r->request, &next);
        sheaf_store_feed(r->store, &r->feed);
        r->feed.last_run = sheaf_date_now();
        sheaf_store_save_feed(r->store, &r->feed);
    }
    r->ingest.checkpoint = r->harvest->full ? next.id : 0;
    if (!status)
        status = sheaf_ingest_response(&r->ingest, &response->body, &w->page, error);
    if (!status)
        status = judge_page(w, response->url, error);
    if (!status) {
        advance(w, &next,
                sheaf_tally_total(&r->ingest.tally) - sheaf_tally_total(&r->harvest->tally));
        w->must_restart = w->is_repeat && next.has_constant_token;
        if (w->must_restart)
            status = sheaf_fail(
                error, SHEAF_REFUSED,
                "%s: the repository keeps the list's place itself, so a page may have been missed",
                response->url);
        sheaf_store_save_checkpoint(r->store, &r->feed, r->request, &next);
    }
    status = run_end(r, status, error);
    if (status)
        return status;
    r->checkpoint = next;
    r->checkpoint.token = next.token ? sheaf_buf_set(&r->token, sheaf_str_of(next.token)) : NULL;
    r->is_static = w->page.is_static;
    return SHEAF_OK;
}

/* Refuses a list that would never end. A token may repeat as long as its pages differ. */
static sheaf_status check_progress(walk *w, const char *url, sheaf_error *error)
{
    uint64_t digest = w->r->ingest.digest;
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

static sheaf_status stop_at_once(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    (void)context, (void)record, (void)error;
    return SHEAF_STOP;
}

/* A server that lacks a format may say so, call it a bad argument, or just find nothing. */
static bool doubts_format(const walk *w, sheaf_input *body)
{
    const run *r = w->r;
    if (r->checkpoint.pages)
        return false;
    sheaf_oai_page page = {0};
    sheaf_error ignored = {0};
    bool doubts =
        !sheaf_oai_read(body, &(sheaf_oai_handler){.record = stop_at_once}, &page, &ignored) &&
        (page.is_static
             ? !sheaf_among(r->harvest->format, page.formats ? page.formats : "")
             : page.error_code && (!r->feed.mark || !sheaf_oai_page_says(&page, "noRecordsMatch")));
    sheaf_oai_page_free(&page);
    sheaf_error_clear(&ignored);
    return doubts;
}

/* Stores the page, a second time if the first showed that complete maps must be fetched. */
static sheaf_status store_with_maps(walk *w, sheaf_http_response *response, sheaf_error *error)
{
    sheaf_long_maps *maps = &w->r->long_maps;
    sheaf_status status = store_page(w, response, error);
    if (status == SHEAF_STOP) {
        sheaf_oai_page_free(&w->page);
        status = sheaf_long_maps_fetch(maps, error);
        if (!status)
            status = store_page(w, response, error);
    }
    sheaf_long_maps_free(maps);
    return status;
}

static sheaf_status take_page_once(walk *w, sheaf_error *error)
{
    sheaf_buf url = {0};
    sheaf_http_response response = {0};
    make_url(w, &url);
    sheaf_oai_page_free(&w->page);
    sheaf_status status = sheaf_client_get(&w->r->client, &url, &response, error);
    w->http_code = response.code;
    w->is_repeat |= response.was_repeated && w->r->checkpoint.token;
    if (!status && doubts_format(w, &response.body))
        status = check_format(w->r, error);
    if (!status)
        status = store_with_maps(w, &response, error);
    if (!status)
        status = check_progress(w, response.url, error);
    sheaf_http_response_free(&response);
    sheaf_buf_free(&url);
    return status;
}

/* A page that is cut short is asked for again, like one that did not come at all. */
static sheaf_status take_page(walk *w, sheaf_error *error)
{
    sheaf_status status = take_page_once(w, error);
    for (int retry = 0; status && w->page.is_cut_short && retry < w->r->client.retries; retry++) {
        int wait = sheaf_http_back_off(retry);
        sheaf_warn(w->r->harvest->reporter, "%s; trying again in %d s", error->message, wait);
        sheaf_sleep(wait);
        w->is_repeat = w->r->checkpoint.token != NULL;
        status = take_page_once(w, error);
    }
    w->is_repeat = false;
    return status;
}

/* Whether starting the list again might get past this failure. */
static bool restart_may_help(const walk *w, sheaf_status status)
{
    if (!w->r->checkpoint.token || status == SHEAF_STORE || status == SHEAF_IO ||
        status == SHEAF_CLASH)
        return false;
    /* Servers refuse an old token in many ways. The checkpoint stays until a new first page is in.
     */
    bool is_refusal = status != SHEAF_NETWORK ? w->http_code != 0 : w->http_code == 500;
    return w->must_restart || sheaf_oai_page_says(&w->page, "badResumptionToken") ||
           (w->is_saved_token && is_refusal);
}

static sheaf_status take_first_page(walk *w, sheaf_error *error)
{
    run *r = w->r;
    r->checkpoint = (sheaf_checkpoint){0};
    w->must_restart = w->is_saved_token = false;
    sheaf_table_free(&w->seen);
    choose_granularity(w);
    sheaf_status status = take_page(w, error);
    if (status && w->must_restart) {
        sheaf_warn(r->harvest->reporter, "%s; asking for everything", error->message);
        w->must_restart = false;
        status = take_page(w, error);
    } else if (status && !w->by_day &&
               (sheaf_oai_page_says(&w->page, "badArgument") || w->http_code == 400 ||
                w->http_code == 422)) {
        sheaf_warn(r->harvest->reporter, "%s; trying again with whole days", error->message);
        w->by_day = true;
        status = take_page(w, error);
    }
    return status;
}

sheaf_status run_walk(run *r, sheaf_error *error)
{
    walk w = {.r = r, .is_repeat = r->was_resumed, .is_saved_token = r->was_resumed};
    sheaf_status status = r->was_resumed ? SHEAF_OK : take_first_page(&w, error);
    for (int restarts = 0; !status; w.is_saved_token = false) {
        if (r->harvest->progress)
            r->harvest->progress(r->harvest, r->checkpoint.received, r->checkpoint.announced);
        if (!r->checkpoint.token)
            break;
        status = take_page(&w, error);
        if (status && restart_may_help(&w, status) && restarts++ < MOST_RESTARTS) {
            sheaf_warn(r->harvest->reporter,
                       "%s; starting the list again, and keeping what has come", error->message);
            status = take_first_page(&w, error);
        }
    }
    sheaf_oai_page_free(&w.page);
    sheaf_table_free(&w.seen);
    return status;
}
