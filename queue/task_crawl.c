/* A crawl's waves. What is known of each site's manners travels out and back with each. */
#include "crawler/visit.h"
#include "queue/tasks.h"

/* Longer than at home, since each wave costs a round trip and new connections. */
#define WAVE_SECONDS 2.0

typedef struct {
    sheaf_crawl crawl; /* first, so that its progress callback can find the rest */
    sheaf_attempt *attempt;
    sheaf_hosts hosts;
    sheaf_buf politeness;
    sheaf_errand *errand; /* of the wave at hand, which borrows from it */
} crawling;

static void wire_lead(sheaf_wire *w, sheaf_lead *lead)
{
    sheaf_wire_text(w, &lead->url);
    lead->kind = (sheaf_lead_kind)sheaf_wire_index(w, lead->kind, SHEAF_LEAD_MEMBER);
    sheaf_wire_text_or_null(w, &lead->aggregation);
}

static void wire_page(sheaf_wire *w, sheaf_page *page)
{
    wire_lead(w, &page->lead);
    sheaf_wire_text_or_null(w, &page->validated_url);
    sheaf_wire_text_or_null(w, &page->etag);
    sheaf_wire_text_or_null(w, &page->last_modified);
}

/* Returns the delay. */
static double wire_terms(sheaf_wire *w, sheaf_crawl *crawl, sheaf_hosts *hosts, double delay)
{
    sheaf_wire_text(w, &crawl->url);
    crawl->retries = (int)sheaf_wire_index(w, (size_t)crawl->retries, INT32_MAX);
    crawl->jobs = 1 + sheaf_wire_index(w, crawl->jobs - 1, SHEAF_MOST_JOBS - 1);
    sheaf_hosts_wire(w, hosts);
    return sheaf_wire_seconds(w, delay);
}

static void wire_shared(sheaf_wire *w, sheaf_visits *all, sheaf_buf *politeness)
{
    sheaf_wire_flag(w, &all->knows_reach);
    sheaf_wire_flag(w, &all->only_public);
    sheaf_wire_buf(w, politeness);
}

/* All that the ledger looks at. */
static void wire_visit(sheaf_wire *w, sheaf_visit *visit)
{
    visit->outcome = (sheaf_visit_outcome)sheaf_wire_index(w, visit->outcome, SHEAF_VISIT_FAILED);
    sheaf_wire_status(w, &visit->status, &visit->error);
    w->is_broken |= !visit->status && visit->outcome > SHEAF_VISIT_UNCHANGED;
    sheaf_http_response_wire(w, &visit->document.fetched.response);
    sheaf_wire_flag(w, &visit->document.is_joined);
    sheaf_wire_flag(w, &visit->is_passed_on);
    sheaf_wire_text_or_null(w, &visit->landed_at);
    sheaf_wire_vec(w, &visit->leads);
    for (size_t i = 0; i < visit->leads.count; i++)
        wire_lead(w, &visit->leads.at[i]);
    sheaf_wire_vec(w, &visit->maps_elsewhere);
    for (size_t i = 0; i < visit->maps_elsewhere.count; i++)
        sheaf_wire_text(w, &visit->maps_elsewhere.at[i]);
    sheaf_wire_flag(w, &visit->is_map);
    if (!visit->is_map)
        return;
    sheaf_wire_flag(w, &visit->document.lacks_proxies);
    sheaf_ore_map_wire(w, &visit->document.map);
    sheaf_wire_vec(w, &visit->inner_maps);
    for (size_t i = 0; i < visit->inner_maps.count; i++)
        sheaf_ore_map_wire(w, &visit->inner_maps.at[i]);
}

static void visit_and_tell(sheaf_visits *all, sheaf_visit *wave, size_t count,
                           sheaf_buf *politeness, sheaf_wire *answer)
{
    const sheaf_crawl *crawl = all->crawl;
    if (politeness->size)
        sheaf_politeness_wire(&(sheaf_wire){.rest = sheaf_buf_str(politeness)}, crawl->politeness);
    sheaf_thread_pool pool =
        sheaf_thread_pool_new(count < crawl->jobs ? count : crawl->jobs, crawl->http);
    pool.seconds = WAVE_SECONDS;
    count = sheaf_visits_run(all, &pool, wave, count);
    sheaf_thread_pool_free(&pool);

    sheaf_buf_clear(politeness);
    sheaf_politeness_wire(&(sheaf_wire){.out = politeness}, crawl->politeness);
    wire_shared(answer, all, politeness);
    sheaf_wire_count(answer, count);
    for (size_t i = 0; i < count; i++)
        wire_visit(answer, &wave[i]);
}

void sheaf_perform_wave(const sheaf_workbench *bench, sheaf_wire *task, sheaf_wire *answer)
{
    sheaf_hosts hosts = {0};
    sheaf_crawl crawl = {.http = &bench->http,
                         .hosts = &hosts,
                         .contexts = bench->contexts,
                         .reporter = bench->http.reporter,
                         .is_cancelled = bench->is_cancelled};
    crawl.politeness = sheaf_politeness_new(wire_terms(task, &crawl, &hosts, 0));
    sheaf_visits all = {.crawl = &crawl, .lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_buf politeness = {0};
    SHEAF_VEC(sheaf_visit) wave = {0};
    wire_shared(task, &all, &politeness);
    sheaf_wire_vec(task, &wave);
    for (size_t i = 0; i < wave.count; i++) {
        wire_page(task, &wave.at[i].page);
        sheaf_visits_claim(&all, wave.at[i].page.lead.url);
    }
    if (!task->is_broken)
        visit_and_tell(&all, wave.at, wave.count, &politeness, answer);

    for (size_t i = 0; i < wave.count; i++)
        sheaf_visit_free(&wave.at[i]);
    sheaf_vec_free(&wave);
    sheaf_buf_free(&politeness);
    sheaf_visits_free(&all);
    sheaf_politeness_free(crawl.politeness);
    sheaf_hosts_free(&hosts);
}

/* By now the last wave has been committed. */
static sheaf_status send_wave(void *context, sheaf_visits *all, sheaf_visit *wave, size_t *count,
                              sheaf_error *error)
{
    crawling *c = context;
    sheaf_errand_free(c->errand);
    sheaf_attempt_note(c->attempt, &c->crawl.tally);
    sheaf_wire task = sheaf_task_begin(c->attempt, SHEAF_TASK_WAVE, &(sheaf_buf){0});
    wire_terms(&task, &c->crawl, &c->hosts, c->attempt->job->delay);
    wire_shared(&task, all, &c->politeness);
    sheaf_wire_count(&task, *count);
    for (size_t i = 0; i < *count; i++)
        wire_page(&task, &wave[i].page);
    c->errand = sheaf_task_send(c->attempt, &task);

    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(c->attempt, c->errand, NULL, &answer, error);
    if (status)
        return status;
    wire_shared(&answer, all, &c->politeness);
    *count = sheaf_wire_index(&answer, 0, *count);
    answer.is_broken |= !*count;
    for (size_t i = 0; i < *count; i++)
        wire_visit(&answer, &wave[i]);
    return sheaf_task_check(&answer, SHEAF_OK, error);
}

sheaf_status sheaf_attempt_crawl(sheaf_attempt *attempt, sheaf_error *error)
{
    const sheaf_job *job = attempt->job;
    crawling c = {.attempt = attempt};
    sheaf_crawl_agent agent = {send_wave, &c};
    sheaf_hosts_allow_all(&c.hosts, &job->hosts);
    sheaf_hosts_allow_url(&c.hosts, job->url);
    c.crawl = (sheaf_crawl){.url = job->url,
                            .source_name = job->source,
                            .max_pages = job->max_pages,
                            .retries = job->retries,
                            .jobs = (size_t)job->jobs,
                            .force = job->force,
                            .hosts = &c.hosts,
                            .reporter = attempt->reporter,
                            .agent = &agent};
    sheaf_status status = sheaf_crawl_run(&c.crawl, attempt->store, error);
    sheaf_errand_free(c.errand);
    sheaf_attempt_note(attempt, &c.crawl.tally);
    attempt->source = c.crawl.source;
    sheaf_buf_free(&c.politeness);
    sheaf_hosts_free(&c.hosts);
    return status;
}
