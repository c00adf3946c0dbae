/* Crawling on workers, a wave at a time. Each site's robots.txt and delays go out and back too. */
#include "crawler/visit.h"
#include "jobs/amqp/tasks.h"

/* Longer than in one process, since each wave costs a round trip and new connections. */
#define WAVE_SECONDS 2.0

typedef struct {
    const sheaf_task_sender *sender;
    sheaf_buf politeness;
    sheaf_sent_task *sent; /* the wave at hand, which borrows from its answer */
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

/* Write or read the crawl's options. Returns the delay. */
static double wire_options(sheaf_wire *w, sheaf_crawl *crawl, sheaf_hosts *hosts, double delay)
{
    sheaf_wire_text(w, &crawl->url);
    crawl->retries = (int)sheaf_wire_index(w, (size_t)crawl->retries, INT32_MAX);
    crawl->requests_at_once =
        1 + sheaf_wire_index(w, crawl->requests_at_once - 1, SHEAF_MOST_THREADS - 1);
    sheaf_hosts_wire(w, hosts);
    return sheaf_wire_seconds(w, delay);
}

static void wire_shared(sheaf_wire *w, sheaf_visits *all, sheaf_buf *politeness)
{
    sheaf_wire_flag(w, &all->knows_reach);
    sheaf_wire_flag(w, &all->only_public);
    sheaf_wire_buf(w, politeness);
}

/* Write or read all of a visit that the recorder looks at. */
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
    sheaf_thread_pool pool = sheaf_thread_pool_new(
        count < crawl->requests_at_once ? count : crawl->requests_at_once, crawl->http);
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

void sheaf_perform_wave(const sheaf_worker_tools *tools, sheaf_wire *task, sheaf_wire *answer)
{
    sheaf_hosts hosts = {0};
    sheaf_crawl crawl = {.http = &tools->http,
                         .hosts = &hosts,
                         .contexts = tools->contexts,
                         .reporter = tools->http.reporter,
                         .is_cancelled = tools->is_cancelled};
    crawl.politeness = sheaf_politeness_new(wire_options(task, &crawl, &hosts, 0));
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

/* Have a worker visit a wave. By now the wave before it has been committed. */
static sheaf_status send_wave(void *context, sheaf_visits *all, sheaf_visit *wave, size_t *count,
                              sheaf_error *error)
{
    crawling *c = context;
    sheaf_sent_task_free(c->sent);
    sheaf_crawl crawl = *all->crawl;
    sheaf_hosts hosts = *crawl.hosts;
    sheaf_wire task = sheaf_task_begin(c->sender, SHEAF_TASK_WAVE, &(sheaf_buf){0});
    wire_options(&task, &crawl, &hosts, c->sender->attempt->job.delay);
    wire_shared(&task, all, &c->politeness);
    sheaf_wire_count(&task, *count);
    for (size_t i = 0; i < *count; i++)
        wire_page(&task, &wave[i].page);
    c->sent = sheaf_task_send(c->sender, &task);

    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(c->sender, c->sent, NULL, &answer, error);
    if (status)
        return status;
    wire_shared(&answer, all, &c->politeness);
    *count = sheaf_wire_index(&answer, 0, *count);
    answer.is_broken |= !*count;
    for (size_t i = 0; i < *count; i++)
        wire_visit(&answer, &wave[i]);
    return sheaf_task_check(&answer, SHEAF_OK, error);
}

sheaf_status sheaf_crawl_with_workers(const sheaf_task_sender *sender)
{
    crawling c = {.sender = sender};
    sheaf_status status =
        sheaf_attempt_gather(sender->attempt, NULL, &(sheaf_crawl_agent){send_wave, &c});
    sheaf_sent_task_free(c.sent);
    sheaf_buf_free(&c.politeness);
    return status;
}
