#include "harvester/prefetch.h"

#include "harvester/request.h"
#include "xml/parser.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

/*
 * There are two helpers, as parsing and compressing a page take about twice as long as storing it.
 */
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
    atomic_bool is_cancelled;        /* cancels the requests; also set while pages are discarded */
    const atomic_bool *callers_flag; /* may be NULL */
    pthread_t watcher;
    bool has_watcher;

    /* Guards the fields below. Until a slot is done, only the thread that fills it may use it. */
    pthread_mutex_t lock;
    pthread_cond_t changed, ending;
    slot slots[SLOTS];
    size_t released, taken, begun; /* counts of pages; page N uses slot N % SLOTS */
    sheaf_buf next;                /* the URL to fetch next, or empty */
    int64_t dictionary_id;
    sheaf_buf dictionary;
    bool is_ending;
};

/*
 * Schedule the request for the page after `from`, unless its resumption token is a repeat. A repeat
 * means that the server tracks the position itself, so a discarded page could not be fetched again.
 */
static void schedule_next(sheaf_prefetch *prefetch, const slot *from, const char *token)
{
    pthread_mutex_lock(&prefetch->lock);
    sheaf_client_start(&prefetch->client, "ListRecords", &prefetch->next);
    sheaf_request_add(&prefetch->next, "resumptionToken", token);
    if (sheaf_equal(prefetch->next.at, from->url.at))
        sheaf_buf_clear(&prefetch->next);
    pthread_cond_broadcast(&prefetch->changed);
    pthread_mutex_unlock(&prefetch->lock);
}

static void fill_slot(sheaf_prefetch *prefetch, slot *s, bool reads_on, bool packs)
{
    const sheaf_harvest_agent *agent = prefetch->client.agent;
    sheaf_prefetch_page *page = &s->page;
    page->status =
        agent ? agent->get(agent->context, &prefetch->client, s->url.at, &page->response,
                           &page->prepared, &page->error)
              : sheaf_client_get(&prefetch->client, s->url.at, &page->response, &page->error);
    if (page->status)
        return;
    sheaf_buf token = {0};
    if (reads_on && sheaf_oai_peek_token(&page->response.body, &token))
        schedule_next(prefetch, s, token.at);
    if (!agent)
        sheaf_prepare(&page->prepared, &page->response.body, MOST_PREPARED_BYTES);
    if (reads_on && !token.size && page->prepared.is_ready && page->prepared.page.token)
        schedule_next(prefetch, s, page->prepared.page.token);
    if (packs)
        sheaf_prepared_pack(&page->prepared, &s->packer);
    sheaf_buf_free(&token);
}

/* Fetch the scheduled URL into a slot. Call with the lock held; it is released during the fetch. */
static void fetch_next(sheaf_prefetch *prefetch, bool reads_on)
{
    slot *s = &prefetch->slots[prefetch->begun++ % SLOTS];
    s->is_done = false;
    sheaf_buf_set(&s->url, sheaf_buf_str(&prefetch->next));
    sheaf_buf_clear(&prefetch->next);
    bool packs = prefetch->dictionary_id != 0;
    if (packs && s->packer.dictionary != prefetch->dictionary_id)
        sheaf_packer_use(&s->packer, prefetch->dictionary_id, sheaf_buf_str(&prefetch->dictionary));
    pthread_mutex_unlock(&prefetch->lock);
    fill_slot(prefetch, s, reads_on, packs);
    pthread_mutex_lock(&prefetch->lock);
    s->is_done = true;
    pthread_cond_broadcast(&prefetch->changed);
}

static void *run_helper(void *context)
{
    sheaf_prefetch *prefetch = context;
    pthread_mutex_lock(&prefetch->lock);
    while (!prefetch->is_ending) {
        if (prefetch->next.size && prefetch->begun < prefetch->released + SLOTS &&
            !prefetch->is_cancelled)
            fetch_next(prefetch, true);
        else
            pthread_cond_wait(&prefetch->changed, &prefetch->lock);
    }
    pthread_mutex_unlock(&prefetch->lock);
    return NULL;
}

/* Pass the caller's cancel flag on to the requests, which can watch only one flag. */
static void *watch_callers_flag(void *context)
{
    sheaf_prefetch *prefetch = context;
    pthread_mutex_lock(&prefetch->lock);
    while (!prefetch->is_ending) {
        if (*prefetch->callers_flag)
            prefetch->is_cancelled = true;
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_nsec += WATCH_NANOSECONDS;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        pthread_cond_timedwait(&prefetch->ending, &prefetch->lock, &until);
    }
    pthread_mutex_unlock(&prefetch->lock);
    return NULL;
}

/* Start the helper threads. If none can start, each page is fetched when the caller takes it. */
static void start_helpers(sheaf_prefetch *prefetch)
{
    while (prefetch->helper_count < HELPERS &&
           pthread_create(&prefetch->helpers[prefetch->helper_count], NULL, run_helper, prefetch) ==
               0)
        prefetch->helper_count++;
}

/* Take the next slot, and wait until it is filled. Call with the lock held. */
static slot *await_slot(sheaf_prefetch *prefetch)
{
    slot *s = &prefetch->slots[prefetch->taken++ % SLOTS];
    while (!s->is_done)
        pthread_cond_wait(&prefetch->changed, &prefetch->lock);
    return s;
}

/* Cancel and discard the pages that have not been taken. Call with the lock held. */
static void discard_prefetched(sheaf_prefetch *prefetch)
{
    prefetch->is_cancelled = true;
    while (prefetch->taken < prefetch->begun)
        await_slot(prefetch);
    prefetch->is_cancelled = false;
    sheaf_buf_clear(&prefetch->next);
}

sheaf_prefetch *sheaf_prefetch_new(const sheaf_client *client)
{
    sheaf_xml_init();
    sheaf_prefetch *prefetch = sheaf_alloc(sizeof *prefetch);
    prefetch->client = *client;
    prefetch->client.is_cancelled = &prefetch->is_cancelled;
    pthread_mutex_init(&prefetch->lock, NULL);
    pthread_cond_init(&prefetch->changed, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&prefetch->ending, &monotonic);
    pthread_condattr_destroy(&monotonic);
    prefetch->callers_flag = client->is_cancelled;
    prefetch->has_watcher =
        prefetch->callers_flag &&
        pthread_create(&prefetch->watcher, NULL, watch_callers_flag, prefetch) == 0;
    return prefetch;
}

sheaf_prefetch_page *sheaf_prefetch_take(sheaf_prefetch *prefetch, const sheaf_buf *url,
                                         bool reads_on)
{
    pthread_mutex_lock(&prefetch->lock);
    if (prefetch->taken < prefetch->begun &&
        !sheaf_equal(prefetch->slots[prefetch->taken % SLOTS].url.at, url->at))
        discard_prefetched(prefetch);
    for (; prefetch->released < prefetch->taken; prefetch->released++)
        sheaf_http_response_free(&prefetch->slots[prefetch->released % SLOTS].page.response);
    if (reads_on)
        start_helpers(prefetch);
    pthread_cond_broadcast(&prefetch->changed);
    if (prefetch->taken == prefetch->begun) {
        sheaf_buf_set(&prefetch->next, sheaf_buf_str(url));
        fetch_next(prefetch, reads_on);
    }
    slot *s = await_slot(prefetch);
    pthread_mutex_unlock(&prefetch->lock);
    return &s->page;
}

void sheaf_prefetch_pack_with(sheaf_prefetch *prefetch, int64_t id, sheaf_str dictionary)
{
    pthread_mutex_lock(&prefetch->lock);
    prefetch->dictionary_id = id;
    sheaf_buf_set(&prefetch->dictionary, dictionary);
    pthread_mutex_unlock(&prefetch->lock);
}

void sheaf_prefetch_free(sheaf_prefetch *prefetch)
{
    if (!prefetch)
        return;
    pthread_mutex_lock(&prefetch->lock);
    discard_prefetched(prefetch);
    prefetch->is_ending = true;
    pthread_cond_broadcast(&prefetch->changed);
    pthread_cond_signal(&prefetch->ending);
    pthread_mutex_unlock(&prefetch->lock);
    if (prefetch->has_watcher)
        pthread_join(prefetch->watcher, NULL);
    while (prefetch->helper_count)
        pthread_join(prefetch->helpers[--prefetch->helper_count], NULL);
    for (slot *s = prefetch->slots; s < prefetch->slots + SLOTS; s++) {
        sheaf_error_clear(&s->page.error);
        sheaf_http_response_free(&s->page.response);
        sheaf_prepared_free(&s->page.prepared);
        sheaf_buf_free(&s->url);
        sheaf_packer_free(&s->packer);
    }
    sheaf_buf_free(&prefetch->next);
    sheaf_buf_free(&prefetch->dictionary);
    pthread_cond_destroy(&prefetch->changed);
    pthread_cond_destroy(&prefetch->ending);
    pthread_mutex_destroy(&prefetch->lock);
    free(prefetch);
}
