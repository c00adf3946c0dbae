#include "crawler/politeness.h"

#include "base/date.h"
#include "base/iri.h"
#include "base/limits.h"
#include "base/table.h"
#include "crawler/robots.h"

#include <pthread.h>
#include <stdlib.h>

#define AGENT "sheaf"

/* How long robots.txt is cached, and how much of it is read, follow RFC 9309, 2.4 and 2.5. */
enum {
    ROBOTS_SECONDS = 24 * 60 * 60,
    ROBOTS_BYTES = 512 << 10,
    LONGEST_DELAY = 60 * 60
};

typedef struct {
    sheaf_buf text; /* of robots.txt */
    sheaf_robots robots;
    sheaf_status status; /* of the request for robots.txt */
    sheaf_error error;
    bool is_reading;
    double robots_expiry, next_turn; /* times on the clock of sheaf_seconds() */
    int turns;                       /* the number of turns in progress */
} site;

struct sheaf_politeness {
    double delay;
    pthread_mutex_t lock;
    pthread_cond_t change;
    sheaf_table origins;
    SHEAF_VEC(site *) sites;
};

sheaf_politeness *sheaf_politeness_new(double delay)
{
    sheaf_politeness *politeness = sheaf_alloc(sizeof *politeness);
    *politeness = (sheaf_politeness){
        .delay = delay, .lock = PTHREAD_MUTEX_INITIALIZER, .change = PTHREAD_COND_INITIALIZER};
    return politeness;
}

void sheaf_politeness_free(sheaf_politeness *politeness)
{
    if (!politeness)
        return;
    for (size_t i = 0; i < politeness->sites.count; i++) {
        sheaf_robots_free(&politeness->sites.at[i]->robots);
        sheaf_buf_free(&politeness->sites.at[i]->text);
        sheaf_error_clear(&politeness->sites.at[i]->error);
        free(politeness->sites.at[i]);
    }
    sheaf_vec_free(&politeness->sites);
    sheaf_table_free(&politeness->origins);
    free(politeness);
}

static site *site_of(sheaf_politeness *politeness, sheaf_str origin)
{
    bool added;
    uint32_t number = sheaf_table_add(&politeness->origins, origin, &added);
    if (added)
        sheaf_vec_push(&politeness->sites, sheaf_alloc(sizeof(site)));
    return politeness->sites.at[number - 1];
}

/* Take the lock, and return the site of `url`. The caller must unlock. */
static site *lock_site(sheaf_politeness *politeness, const char *url)
{
    sheaf_buf origin = {0};
    sheaf_buf_add(&origin, sheaf_iri_split(url).scheme);
    sheaf_host_of(url, &origin);
    sheaf_to_lower(origin.at);
    pthread_mutex_lock(&politeness->lock);
    site *s = site_of(politeness, sheaf_buf_str(&origin));
    sheaf_buf_free(&origin);
    return s;
}

static double delay_at(const sheaf_politeness *politeness, const site *s)
{
    return s->robots.delay > politeness->delay ? s->robots.delay : politeness->delay;
}

static uint64_t response_limit(const sheaf_http_response *response)
{
    (void)response;
    return SHEAF_MAX_RECORD_BYTES;
}

/*
 * Fetch and parse a site's robots.txt. A missing file allows everything, and an unreachable one
 * allows nothing (RFC 9309, 2.3.1).
 */
static sheaf_status fetch_robots(sheaf_http *http, const sheaf_http_request *bounds,
                                 const char *url, sheaf_buf *text, sheaf_robots *robots,
                                 sheaf_error *error)
{
    sheaf_http_response response = {0};
    sheaf_buf_clear(text);
    sheaf_http_request request = {
        .url = sheaf_iri_resolve(&response.arena, url, sheaf_str_of("/robots.txt")),
        .retries = bounds->retries,
        .hosts = bounds->hosts,
        .only_public = bounds->only_public,
        .named_url = bounds->named_url,
        .is_cancelled = bounds->is_cancelled,
        .limit_for = response_limit};
    sheaf_status status = sheaf_http_send(http, &request, &response, error);
    if (!status)
        status = sheaf_input_head(&response.body, ROBOTS_BYTES, text, error);
    if (!status)
        sheaf_robots_read(robots, sheaf_buf_str(text), AGENT);
    if (!status && robots->delay > LONGEST_DELAY)
        status = sheaf_fail(error, SHEAF_LIMIT, "%s: its Crawl-delay is past the limit of %d s",
                            response.url, LONGEST_DELAY);
    else if (status != SHEAF_NETWORK && !response.out_of_bounds && response.code / 100 > 2)
        status = SHEAF_OK;
    sheaf_http_response_free(&response);
    return status;
}

/* Refresh a site's robots.txt. Call with the lock held; it is released during the request. */
static void read_robots(sheaf_politeness *politeness, site *s, sheaf_http *http,
                        const sheaf_http_request *bounds, const char *url)
{
    sheaf_robots robots = {0};
    s->is_reading = true;
    pthread_mutex_unlock(&politeness->lock);
    sheaf_status status = fetch_robots(http, bounds, url, &s->text, &robots, &s->error);
    pthread_mutex_lock(&politeness->lock);
    sheaf_robots_free(&s->robots);
    s->robots = robots;
    s->status = status;
    s->is_reading = false;
    s->robots_expiry = sheaf_seconds() + ROBOTS_SECONDS;
    s->next_turn = sheaf_seconds() + delay_at(politeness, s);
    pthread_cond_broadcast(&politeness->change);
}

static sheaf_status check_allowed(const site *s, const char *url, sheaf_error *error)
{
    if (s->status)
        return sheaf_fail(error, s->status, "nothing is asked without robots.txt: %s",
                          s->error.message);
    return sheaf_robots_allow(&s->robots, url)
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_BARRED, "the site's robots.txt forbids it");
}

sheaf_status sheaf_politeness_begin_turn(sheaf_politeness *politeness, sheaf_http *http,
                                         const sheaf_http_request *bounds, const char *url,
                                         sheaf_error *error)
{
    site *s = lock_site(politeness, url);
    while (s->is_reading)
        pthread_cond_wait(&politeness->change, &politeness->lock);
    if (sheaf_seconds() >= s->robots_expiry)
        read_robots(politeness, s, http, bounds, url);
    sheaf_status status = check_allowed(s, url, error);
    while (!status && s->turns && delay_at(politeness, s) > 0)
        pthread_cond_wait(&politeness->change, &politeness->lock);
    s->turns += !status;
    double wait = status ? 0 : s->next_turn - sheaf_seconds();
    pthread_mutex_unlock(&politeness->lock);
    sheaf_sleep_unless(wait, bounds->is_cancelled);
    return status;
}

void sheaf_politeness_end_turn(sheaf_politeness *politeness, const char *url, double pause)
{
    site *s = lock_site(politeness, url);
    double delay = delay_at(politeness, s);
    double next = sheaf_seconds() + (pause > delay ? pause : delay);
    if (next > s->next_turn)
        s->next_turn = next;
    s->turns--;
    pthread_cond_broadcast(&politeness->change);
    pthread_mutex_unlock(&politeness->lock);
}

const char *sheaf_politeness_sitemap(sheaf_politeness *politeness, const char *url, size_t index,
                                     sheaf_arena *arena)
{
    const site *s = lock_site(politeness, url);
    const char *sitemap =
        index < s->robots.sitemaps.count
            ? sheaf_iri_resolve(arena, url, sheaf_str_of(s->robots.sitemaps.at[index]))
            : NULL;
    pthread_mutex_unlock(&politeness->lock);
    return sitemap;
}

void sheaf_politeness_wire(sheaf_wire *wire, sheaf_politeness *politeness)
{
    double now = sheaf_seconds();
    size_t count = sheaf_wire_count(wire, politeness->sites.count);
    for (uint32_t number = 1; number <= count; number++) {
        sheaf_str origin =
            wire->out ? sheaf_table_key(&politeness->origins, number) : (sheaf_str){0};
        sheaf_wire_str(wire, &origin);
        site *s = site_of(politeness, origin);
        sheaf_wire_status(wire, &s->status, &s->error);
        sheaf_wire_buf(wire, &s->text);
        s->robots_expiry = now + sheaf_wire_seconds(wire, s->robots_expiry - now);
        s->next_turn = now + sheaf_wire_seconds(wire, s->next_turn - now);
        if (!wire->out)
            sheaf_robots_read(&s->robots, sheaf_buf_str(&s->text), AGENT);
    }
}
