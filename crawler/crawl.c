/*
 * A round is crawled in waves. Threads visit the pages at the head of the queue. Then their results
 * are committed in the queue's order, in the same transaction as the changes to the queue.
 */
#include "crawler/crawl.h"

#include "base/date.h"
#include "base/iri.h"
#include "crawler/recorder.h"
#include "pipeline/sources/sources.h"
#include "store/items/withheld.h"

/*
 * Killing the process loses the current wave, so a wave is kept small compared with the work
 * already done: the pages visited so far are divided by WAVE_DIVISOR.
 */
enum {
    LONGEST_WAVE = 128,
    WAVE_DIVISOR = 8
};

typedef struct {
    sheaf_crawl *crawl;
    sheaf_store *store;
    sheaf_source_request source;
    sheaf_visits visits;
    sheaf_recorder recorder;
    int64_t id; /* of the crawl in the store, or 0 */
    sheaf_thread_pool pool;
    sheaf_arena arena;

    sheaf_arena wave_arena;
    SHEAF_VEC(sheaf_visit) wave;
    double progress_at;
} run;

static bool is_cancelled(const run *r)
{
    return r->crawl->is_cancelled && *r->crawl->is_cancelled;
}

/* Visit the wave's pages, and drop from the wave any that there was no time for. */
static sheaf_status visit_wave(run *r, sheaf_error *error)
{
    const sheaf_crawl_agent *agent = r->crawl->agent;
    sheaf_status status = SHEAF_OK;
    if (agent)
        status = agent->visit(agent->context, &r->visits, r->wave.at, &r->wave.count, error);
    else
        r->wave.count = sheaf_visits_run(&r->visits, &r->pool, r->wave.at, r->wave.count);
    /* Visits that were broken off must not be recorded as pages that failed. */
    if (is_cancelled(r))
        return SHEAF_CANCELLED;
    r->crawl->pages += (int64_t)r->wave.count;
    return status;
}

static void clear_wave(run *r)
{
    for (size_t i = 0; i < r->wave.count; i++)
        sheaf_visit_free(&r->wave.at[i]);
    r->wave.count = 0;
    sheaf_arena_clear(&r->wave_arena);
}

/*
 * Fill the wave from the head of the queue. If several pages are maps of one aggregation, only the
 * first is taken. The others stay queued in case it fails.
 */
static void plan_wave(run *r)
{
    sheaf_store *store = r->store;
    const sheaf_round *round = &r->recorder.round;
    int64_t size = sheaf_max((int64_t)r->crawl->requests_at_once, r->crawl->pages / WAVE_DIVISOR);
    size = sheaf_min(sheaf_min(size, LONGEST_WAVE), r->crawl->max_pages - r->crawl->pages);
    sheaf_page pages[LONGEST_WAVE];
    sheaf_table aggregations = {0};
    while (!r->wave.count) {
        size_t count = sheaf_store_queued_pages(store, round, pages, (size_t)sheaf_max(size, 1),
                                                &r->wave_arena);
        if (!count && !sheaf_store_queue_orphans(store, round))
            break;
        for (size_t i = 0; i < count; i++) {
            bool is_first = true;
            if (sheaf_recorder_skip(&r->recorder, &pages[i]))
                continue;
            if (pages[i].lead.aggregation)
                sheaf_table_add(&aggregations, sheaf_str_of(pages[i].lead.aggregation), &is_first);
            sheaf_visits_claim(&r->visits, pages[i].lead.url);
            if (is_first)
                sheaf_vec_push(&r->wave, (sheaf_visit){.page = pages[i]});
        }
    }
    sheaf_table_free(&aggregations);
}

/* Begin a write transaction. Fails if another process has taken over the round. */
static sheaf_status begin_write(run *r, sheaf_error *error)
{
    sheaf_store_begin_write(r->store);
    sheaf_status status =
        sheaf_source_open(r->store, &r->source, &r->recorder.ingest.source, error);
    const sheaf_round *round = &r->recorder.round;
    if (status || !round->id)
        return status;
    sheaf_round stored = sheaf_store_round(r->store, round->source, r->source.location);
    return stored.is_running && stored.id == round->id && stored.round == round->round
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_CLASH, "%s: another sheaf has taken over this crawl",
                            r->source.location);
}

static sheaf_status commit(run *r, sheaf_status status, sheaf_error *error)
{
    int64_t left = -1;
    if (r->crawl->progress && sheaf_seconds() > r->progress_at + SHEAF_WAVE_SECONDS) {
        left = sheaf_store_count_queued(r->store, &r->recorder.round);
        r->progress_at = sheaf_seconds();
    }
    status = sheaf_store_end(r->store, status, error);
    if (status)
        return status;
    r->crawl->tally = r->recorder.ingest.results.tally;
    r->source.name =
        sheaf_buf_set(&r->crawl->source, sheaf_str_of(r->recorder.ingest.source->name));
    if (left >= 0)
        r->crawl->progress(r->crawl, left);
    return SHEAF_OK;
}

/* Record the wave that was visited, and plan the next. If no page is left, close the round. */
static sheaf_status advance_wave(run *r, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < r->wave.count && !status; i++)
        status = sheaf_recorder_record(&r->recorder, &r->wave.at[i], error);
    clear_wave(r);
    if (!status)
        plan_wave(r);
    return status || r->wave.count ? status : sheaf_recorder_close(&r->recorder, error);
}

static const char *allowed_hosts_text(run *r)
{
    const sheaf_hosts *hosts = r->crawl->hosts;
    sheaf_buf names = {0};
    for (size_t i = 0; i < hosts->allowed.count; i++)
        sheaf_buf_format(&names, "%s ", hosts->allowed.at[i]);
    return sheaf_arena_take(&r->arena, &names);
}

/* Load the last round, and what the store knows of the start page. */
static sheaf_status load_last_round(run *r, sheaf_round *last, sheaf_page *start,
                                    sheaf_error *error)
{
    const sheaf_source *source;
    sheaf_store_begin_read(r->store);
    sheaf_status status = sheaf_source_lookup(r->store, &r->source, &source, error);
    if (!status && source)
        *last = sheaf_store_round(r->store, source->id, r->source.location);
    if (sheaf_store_page_at(r->store, last, start->lead.url, &r->arena, start) &&
        !sheaf_store_has_bounds(r->store, last, allowed_hosts_text(r))) {
        start->validated_url = NULL;
        last->is_running = false;
    }
    start->lead = (sheaf_lead){r->source.location, SHEAF_LEAD_START, NULL};
    return sheaf_store_end(r->store, status, error);
}

/* Visit the start page before anything is written, so that a mistyped URL adds no source. */
static sheaf_status visit_start(run *r, const sheaf_page *start, sheaf_error *error)
{
    sheaf_vec_push(&r->wave, (sheaf_visit){.page = *start});
    sheaf_status status = visit_wave(r, error);
    if (status)
        return status;
    const sheaf_visit *visit = &r->wave.at[0];
    r->visits.only_public |= visit->document.fetched.response.is_from_public;
    bool is_gone =
        visit->outcome == SHEAF_VISIT_MISSING && start->id && start->state != SHEAF_PAGE_GONE;
    return visit->status && !is_gone ? sheaf_fail_from(error, visit->status, &visit->error)
                                     : SHEAF_OK;
}

static sheaf_status open_round(run *r, sheaf_error *error)
{
    sheaf_round last = {0};
    sheaf_page start = {.lead.url = r->source.location, .state = SHEAF_PAGE_UNSEEN};
    sheaf_visits_claim(&r->visits, start.lead.url);
    sheaf_status status = load_last_round(r, &last, &start, error);
    r->id = last.id;
    if (!status && last.is_running)
        sheaf_warn(r->crawl->reporter, "%s: resuming an unfinished crawl", r->source.location);
    else if (!status)
        status = visit_start(r, &start, error);
    if (status)
        return status;
    status = begin_write(r, error);
    if (!status) {
        r->recorder.round = sheaf_store_begin_round(r->store, r->recorder.ingest.source->id,
                                                    r->source.location, allowed_hosts_text(r));
        r->id = r->recorder.round.id;
        sheaf_store_note_crawl(r->store, r->id,
                               (sheaf_crawl_outcome){sheaf_date_now(), SHEAF_NOT_FINISHED});
        int64_t id = sheaf_store_reach_page(r->store, &r->recorder.round, 0, &start.lead);
        if (r->wave.count)
            r->wave.at[0].page.id = id;
        status = advance_wave(r, error);
    }
    return commit(r, status, error);
}

static sheaf_status crawl_round(run *r, sheaf_error *error)
{
    sheaf_status status = open_round(r, error);
    while (!status && r->wave.count && r->crawl->pages < r->crawl->max_pages) {
        status = visit_wave(r, error);
        if (status)
            break;
        status = begin_write(r, error);
        status = commit(r, status ? status : advance_wave(r, error), error);
    }
    if (!status && r->wave.count)
        sheaf_warn_about(r->crawl->reporter, SHEAF_HINT_MAX_PAGES_GOES_ON,
                         sheaf_arena_format(&r->arena, "%lld", (long long)r->crawl->max_pages),
                         "%s: stopped", r->source.location);
    return !status && r->recorder.is_too_much_gone ? SHEAF_REFUSED : status;
}

/* Add a source whose first page has failed, so that `status` shows it. */
static void add_failed_source(run *r)
{
    const sheaf_source *source;
    sheaf_error ignored = {0};
    if (!sheaf_source_open(r->store, &r->source, &source, &ignored))
        r->id =
            sheaf_store_add_crawl(r->store, source->id, r->source.location, allowed_hosts_text(r));
    sheaf_error_clear(&ignored);
}

/* Record how the crawl went. Returns the crawl's own failure, even if recording it fails too. */
static sheaf_status record_outcome(run *r, sheaf_status status, sheaf_error *error)
{
    if (status && is_cancelled(r))
        return sheaf_fail(error, SHEAF_CANCELLED, "%s: the crawl was cancelled",
                          r->source.location);
    if ((!r->id && status == SHEAF_IO) || status == SHEAF_STORE || status == SHEAF_CLASH)
        return status;
    const char *failure = status          ? sheaf_error_text(error, r->crawl->reporter)
                          : r->wave.count ? SHEAF_NOT_FINISHED
                                          : NULL;
    sheaf_error second = {0};
    sheaf_store_begin_write(r->store);
    if (!r->id)
        add_failed_source(r);
    sheaf_store_note_crawl(r->store, r->id, (sheaf_crawl_outcome){sheaf_date_now(), failure});
    sheaf_status noted = sheaf_store_end(r->store, SHEAF_OK, status ? &second : error);
    sheaf_error_clear(&second);
    return status ? status : noted;
}

sheaf_status sheaf_crawl_run(sheaf_crawl *crawl, sheaf_store *store, sheaf_error *error)
{
    run r = {.crawl = crawl, .store = store};
    const char *location =
        sheaf_iri_without_credentials(&r.arena, sheaf_iri_without_fragment(&r.arena, crawl->url));
    if (!sheaf_iri_split(location).path.size && !strchr(location, '?'))
        location = sheaf_arena_join(&r.arena, location, "/");
    r.source = (sheaf_source_request){
        .kind = SHEAF_SOURCE_CRAWL, .location = location, .name = crawl->source_name};
    r.visits = (sheaf_visits){.crawl = crawl, .lock = PTHREAD_MUTEX_INITIALIZER};
    r.recorder = (sheaf_recorder){
        .visits = &r.visits,
        .ingest = {.store = store, .reporter = crawl->reporter, .input.name = location}};
    r.pool = sheaf_thread_pool_new(crawl->agent ? 0 : crawl->requests_at_once, crawl->http);

    sheaf_status status = record_outcome(&r, crawl_round(&r, error), error);
    sheaf_recorder_finish(&r.recorder);
    crawl->tally.withheld = sheaf_store_count_lately_withheld(store);
    clear_wave(&r);
    sheaf_thread_pool_free(&r.pool);
    sheaf_vec_free(&r.wave);
    sheaf_visits_free(&r.visits);
    sheaf_arena_free(&r.wave_arena);
    sheaf_arena_free(&r.arena);
    return status;
}
