#include "harvester/prefetch.h"

#include "harvester/request.h"
#include "xml/parser.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

/* Parsing and compressing a page take about twice as long as storing it. */
enum {
    HELPERS = 2,
    SLOTS = HELPERS + 1,
    MOST_PREPARED_BYTES = 6 << 20,
    WATCH_NANOSECONDS = 50 * 1000 * 1000
};

typedef struct {
    sheaf_prefetch_page page;
    sheaf_buf url;
    sheaf_packer packer;
    bool is_done;
} slot;

struct sheaf_prefetch {
    sheaf_client client;
    pthread_t helpers[HELPERS];
    size_t helper_count;
    atomic_bool is_cancelled;        /* breaks off the requests; also set to throw pages away */
    const atomic_bool *callers_flag; /* may be NULL */
    pthread_t watcher;
    bool has_watcher;

    pthread_mutex_t lock; /* for what follows; a slot that is not done is its fetcher's alone */
    pthread_cond_t changed, ending;
    slot slots[SLOTS];
    size_t released, taken, begun; /* counts of pages; that numbered N has slot N % SLOTS */
    sheaf_buf next;                /* the URL to begin next, or empty */
    int64_t dictionary_id;
    sheaf_buf dictionary;
    bool is_ending;
};

/* A token that comes again means that the server keeps the place, so a request cannot be undone. */
static void follow(sheaf_prefetch *a, const slot *from, const char *token)
{
    pthread_mutex_lock(&a->lock);
    sheaf_client_start(&a->client, "ListRecords", &a->next);
    sheaf_request_add(&a->next, "resumptionToken", token);
    if (sheaf_equal(a->next.at, from->url.at))
        sheaf_buf_clear(&a->next);
    pthread_cond_broadcast(&a->changed);
    pthread_mutex_unlock(&a->lock);
}

static void fill(sheaf_prefetch *a, slot *s, bool reads_on, bool packs)
{
    const sheaf_harvest_agent *agent = a->client.agent;
    sheaf_prefetch_page *page = &s->page;
    page->status = agent ? agent->get(agent->context, &a->client, s->url.at, &page->response,
                                      &page->prepared, &page->error)
                         : sheaf_client_get(&a->client, s->url.at, &page->response, &page->error);
    if (page->status)
        return;
    sheaf_buf token = {0};
    if (reads_on && sheaf_oai_peek_token(&page->response.body, &token))
        follow(a, s, token.at);
    if (!agent)
        sheaf_prepare(&page->prepared, &page->response.body, MOST_PREPARED_BYTES);
    if (reads_on && !token.size && page->prepared.is_ready && page->prepared.page.token)
        follow(a, s, page->prepared.page.token);
    if (packs)
        sheaf_prepared_pack(&page->prepared, &s->packer);
    sheaf_buf_free(&token);
}

/* Needs the lock, and lets go of it meanwhile. */
static void fetch_next(sheaf_prefetch *a, bool reads_on)
{
    slot *s = &a->slots[a->begun++ % SLOTS];
    s->is_done = false;
    sheaf_buf_set(&s->url, sheaf_buf_str(&a->next));
    sheaf_buf_clear(&a->next);
    bool packs = a->dictionary_id != 0;
    if (packs && s->packer.dictionary != a->dictionary_id)
        sheaf_packer_use(&s->packer, a->dictionary_id, sheaf_buf_str(&a->dictionary));
    pthread_mutex_unlock(&a->lock);
    fill(a, s, reads_on, packs);
    pthread_mutex_lock(&a->lock);
    s->is_done = true;
    pthread_cond_broadcast(&a->changed);
}

static void *help(void *context)
{
    sheaf_prefetch *a = context;
    pthread_mutex_lock(&a->lock);
    while (!a->is_ending) {
        if (a->next.size && a->begun < a->released + SLOTS && !a->is_cancelled)
            fetch_next(a, true);
        else
            pthread_cond_wait(&a->changed, &a->lock);
    }
    pthread_mutex_unlock(&a->lock);
    return NULL;
}

/* Pass the caller's cancel flag on to the requests, which can watch only one flag. */
static void *watch_callers_flag(void *context)
{
    sheaf_prefetch *a = context;
    pthread_mutex_lock(&a->lock);
    while (!a->is_ending) {
        if (*a->callers_flag)
            a->is_cancelled = true;
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_nsec += WATCH_NANOSECONDS;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        pthread_cond_timedwait(&a->ending, &a->lock, &until);
    }
    pthread_mutex_unlock(&a->lock);
    return NULL;
}

/* Without helpers, each page is fetched when it is taken. */
static void start_helpers(sheaf_prefetch *a)
{
    while (a->helper_count < HELPERS &&
           pthread_create(&a->helpers[a->helper_count], NULL, help, a) == 0)
        a->helper_count++;
}

/* This and the next need the lock. */
static slot *await_slot(sheaf_prefetch *a)
{
    slot *s = &a->slots[a->taken++ % SLOTS];
    while (!s->is_done)
        pthread_cond_wait(&a->changed, &a->lock);
    return s;
}

static void throw_away(sheaf_prefetch *a)
{
    a->is_cancelled = true;
    while (a->taken < a->begun)
        await_slot(a);
    a->is_cancelled = false;
    sheaf_buf_clear(&a->next);
}

sheaf_prefetch *sheaf_prefetch_new(const sheaf_client *client)
{
    sheaf_xml_init();
    sheaf_prefetch *a = sheaf_alloc(sizeof *a);
    a->client = *client;
    a->client.is_cancelled = &a->is_cancelled;
    pthread_mutex_init(&a->lock, NULL);
    pthread_cond_init(&a->changed, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&a->ending, &monotonic);
    pthread_condattr_destroy(&monotonic);
    a->callers_flag = client->is_cancelled;
    a->has_watcher =
        a->callers_flag && pthread_create(&a->watcher, NULL, watch_callers_flag, a) == 0;
    return a;
}

sheaf_prefetch_page *sheaf_prefetch_take(sheaf_prefetch *a, const sheaf_buf *url, bool reads_on)
{
    pthread_mutex_lock(&a->lock);
    if (a->taken < a->begun && !sheaf_equal(a->slots[a->taken % SLOTS].url.at, url->at))
        throw_away(a);
    for (; a->released < a->taken; a->released++)
        sheaf_http_response_free(&a->slots[a->released % SLOTS].page.response);
    if (reads_on)
        start_helpers(a);
    pthread_cond_broadcast(&a->changed);
    if (a->taken == a->begun) {
        sheaf_buf_set(&a->next, sheaf_buf_str(url));
        fetch_next(a, reads_on);
    }
    slot *s = await_slot(a);
    pthread_mutex_unlock(&a->lock);
    return &s->page;
}

void sheaf_prefetch_pack_with(sheaf_prefetch *a, int64_t id, sheaf_str dictionary)
{
    pthread_mutex_lock(&a->lock);
    a->dictionary_id = id;
    sheaf_buf_set(&a->dictionary, dictionary);
    pthread_mutex_unlock(&a->lock);
}

void sheaf_prefetch_free(sheaf_prefetch *a)
{
    if (!a)
        return;
    pthread_mutex_lock(&a->lock);
    throw_away(a);
    a->is_ending = true;
    pthread_cond_broadcast(&a->changed);
    pthread_cond_signal(&a->ending);
    pthread_mutex_unlock(&a->lock);
    if (a->has_watcher)
        pthread_join(a->watcher, NULL);
    while (a->helper_count)
        pthread_join(a->helpers[--a->helper_count], NULL);
    for (slot *s = a->slots; s < a->slots + SLOTS; s++) {
        sheaf_error_clear(&s->page.error);
        sheaf_http_response_free(&s->page.response);
        sheaf_prepared_free(&s->page.prepared);
        sheaf_buf_free(&s->url);
        sheaf_packer_free(&s->packer);
    }
    sheaf_buf_free(&a->next);
    sheaf_buf_free(&a->dictionary);
    pthread_cond_destroy(&a->changed);
    pthread_cond_destroy(&a->ending);
    pthread_mutex_destroy(&a->lock);
    free(a);
}
