/* Cancelling a harvest, a crawl or a lookup that is waiting for a server. */
#include "base/date.h"
#include "crawler/crawl.h"
#include "crawler/lookup.h"
#include "harvester/harvest.h"
#include "pipeline/gate.h"
#include "tests/unit/fixture.h"

#include <arpa/inet.h>

#define PAGE(token)                                                                                \
    "HTTP/1.0 200 OK\r\n\r\n<OAI-PMH xmlns='http://www.openarchives.org/OAI/2.0/'><ListRecords>"   \
    "<record><header status='deleted'><identifier>oai:x:" token "</identifier>"                    \
    "<datestamp>2020-01-01</datestamp></header></record>"                                          \
    "<resumptionToken>" token "</resumptionToken></ListRecords></OAI-PMH>"

/* A server that gives its answers in order, falls silent, and then sets the cancel flag. */
typedef struct {
    fixture f;
    const char *const *answers; /* ends with NULL */
    int listener;
    const char *url;
    sheaf_http_options options;
    pthread_t thread;
    atomic_bool is_cancelled;
    double cancelled_at;
} server;

static void *serve(void *context)
{
    server *s = context;
    for (const char *const *answer = s->answers; *answer; answer++) {
        char request[4096];
        int client = accept(s->listener, NULL, NULL);
        if (read(client, request, sizeof request) <= 0 ||
            write(client, *answer, strlen(*answer)) <= 0)
            abort();
        close(client);
    }
    sheaf_sleep(0.3);
    s->cancelled_at = sheaf_seconds();
    s->is_cancelled = true;
    return NULL;
}

static void start(server *s, const char *const *answers)
{
    *s = (server){.answers = answers,
                  .listener = socket(AF_INET, SOCK_STREAM, 0),
                  .options = {.timeout = 60, .contact = "test@example.invalid"}};
    struct sockaddr_in address = {AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    assert_int_equal(bind(s->listener, (struct sockaddr *)&address, size), 0);
    assert_int_equal(listen(s->listener, 8), 0);
    assert_int_equal(getsockname(s->listener, (struct sockaddr *)&address, &size), 0);
    open_fixture(&s->f);
    s->url = sheaf_arena_format(&s->f.arena, "http://127.0.0.1:%d/x", ntohs(address.sin_port));
    assert_int_equal(pthread_create(&s->thread, NULL, serve, s), 0);
}

static void assert_ended_promptly(server *s, sheaf_status status)
{
    pthread_join(s->thread, NULL);
    close(s->listener);
    assert_int_equal(status, SHEAF_CANCELLED);
    assert_true(sheaf_seconds() - s->cancelled_at < 3); /* with room for a busy machine */
}

static void cancel_harvest(const char *const *answers, int64_t records)
{
    server s;
    start(&s, answers);
    sheaf_http *http = sheaf_http_new(&s.options);
    const sheaf_hosts none = {0};
    sheaf_harvest harvest = {.url = s.url,
                             .format = "oai_dc",
                             .retries = 5,
                             .hosts = &none,
                             .is_cancelled = &s.is_cancelled};
    assert_ended_promptly(&s, sheaf_harvest_run(&harvest, s.f.store, http, &s.f.error));
    assert_int_equal(sheaf_tally_total(&harvest.tally), records);
    sheaf_buf_free(&harvest.source);
    sheaf_http_free(http);
    close_fixture(&s.f);
}

TEST(a_harvest_stops_waiting_to_retry)
{
    cancel_harvest((const char *[]){"HTTP/1.0 503 Busy\r\nRetry-After: 60\r\n\r\n", NULL}, 0);
}

TEST(a_harvest_stops_waiting_for_a_prefetched_page)
{
    cancel_harvest((const char *[]){PAGE("a"), PAGE("b"), PAGE("c"), NULL}, 3);
}

TEST(a_cancelled_crawl_records_no_failure)
{
    server s;
    start(&s, (const char *[]){"HTTP/1.0 404 None\r\n\r\n", NULL});
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow_url(&hosts, s.url);
    sheaf_crawl crawl = {.url = s.url,
                         .max_pages = 10,
                         .requests_at_once = 2,
                         .http = &s.options,
                         .hosts = &hosts,
                         .politeness = sheaf_politeness_new(0),
                         .is_cancelled = &s.is_cancelled};
    assert_ended_promptly(&s, sheaf_crawl_run(&crawl, s.f.store, &s.f.error));
    sheaf_store_begin_read(s.f.store);
    assert_int_equal(sheaf_store_sources(s.f.store).count, 1);
    commit(&s.f);
    sheaf_buf_free(&crawl.source);
    sheaf_politeness_free(crawl.politeness);
    sheaf_hosts_free(&hosts);
    close_fixture(&s.f);
}

TEST(a_cancelled_lookup_counts_no_failure)
{
    server s;
    start(&s, (const char *[]){"HTTP/1.0 404 None\r\n\r\n", NULL});
    sheaf_update update = {.key = "list",
                           .source = s.f.source,
                           .has_members = true,
                           .members = &(sheaf_member){.iri = s.url},
                           .member_count = 1};
    sheaf_put_result list;
    const sheaf_hosts none = {0};
    sheaf_store_begin_write(s.f.store);
    assert_int_equal(sheaf_gate_put(s.f.store, &update, NULL, &list, &s.f.error), SHEAF_OK);
    commit(&s.f);
    sheaf_lookup lookup = {.list = list.id,
                           .limit = 10,
                           .requests_at_once = 2,
                           .http = &s.options,
                           .hosts = &none,
                           .politeness = sheaf_politeness_new(0),
                           .is_cancelled = &s.is_cancelled};
    assert_ended_promptly(&s, sheaf_lookup_run(&lookup, s.f.store, &s.f.error));
    assert_int_equal(lookup.counts[SHEAF_LOOKUP_FAILED], 0);
    sheaf_politeness_free(lookup.politeness);
    close_fixture(&s.f);
}

int main(void)
{
    setenv("no_proxy", "127.0.0.1", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_harvest_stops_waiting_to_retry),
        cmocka_unit_test(a_harvest_stops_waiting_for_a_prefetched_page),
        cmocka_unit_test(a_cancelled_crawl_records_no_failure),
        cmocka_unit_test(a_cancelled_lookup_counts_no_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
