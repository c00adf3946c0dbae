/* Cancelling a harvest, a crawl, a lookup or a job that is waiting for a server. */
#include "base/date.h"
#include "crawler/crawl.h"
#include "crawler/lookup.h"
#include "harvester/harvest.h"
#include "jobs/runner.h"
#include "jobs/stored.h"
#include "jobs/submit.h"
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
    alarm(50); /* fails the program if a request waits out its 60 seconds */
    s->url = sheaf_arena_format(&s->f.arena, "http://127.0.0.1:%d/x", ntohs(address.sin_port));
    assert_int_equal(pthread_create(&s->thread, NULL, serve, s), 0);
}

static void stop(server *s)
{
    pthread_join(s->thread, NULL);
    close(s->listener);
    alarm(0);
}

static void assert_cancelled(server *s, sheaf_status status)
{
    stop(s);
    assert_int_equal(status, SHEAF_CANCELLED);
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
    assert_cancelled(&s, sheaf_harvest_run(&harvest, s.f.store, http, &s.f.error));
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
    assert_cancelled(&s, sheaf_crawl_run(&crawl, s.f.store, &s.f.error));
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
    assert_cancelled(&s, sheaf_lookup_run(&lookup, s.f.store, &s.f.error));
    assert_int_equal(lookup.counts[SHEAF_LOOKUP_FAILED], 0);
    sheaf_politeness_free(lookup.politeness);
    close_fixture(&s.f);
}

static void keep_row(void *context, const sheaf_job_row *row, const sheaf_attempt *attempt)
{
    (void)attempt;
    *(json_t **)context = sheaf_job_row_to_json(row);
}

TEST(a_cancelled_job_stops_and_keeps_its_pages)
{
    server s;
    start(&s, (const char *[]){PAGE("a"), PAGE("b"), NULL});
    sheaf_op op = {.store_path = s.f.path, .actor = "keeper", .command = "test"};
    sheaf_gather_request request = {.targets = &(sheaf_target){.url = s.url},
                                    .count = 1,
                                    .max_pages = INT64_MAX,
                                    .network = SHEAF_USUAL_NETWORK};
    sheaf_jobs jobs = {0};
    assert_int_equal(
        sheaf_jobs_for_gathering(&op, sheaf_source_kind_named(SHEAF_SOURCE_OAI), &request, &jobs),
        SHEAF_OK);
    sheaf_store_begin_write(s.f.store);
    sheaf_job_enter(jobs.at, s.f.store);
    commit(&s.f);

    json_t *row = NULL;
    sheaf_runner *runner;
    sheaf_runner_options options = {.jobs_at_once = 1, .tell = keep_row, .context = &row};
    assert_int_equal(sheaf_runner_open(&op, &options, &runner), SHEAF_OK);
    for (; !row; sheaf_sleep(0.01)) {
        sheaf_store_begin_read(s.f.store);
        bool has_both = sheaf_store_counts(s.f.store, SHEAF_HUB).items == 2;
        commit(&s.f);
        if (has_both)
            assert_int_equal(sheaf_op_cancel_job(&op, jobs.at->id), SHEAF_OK);
        assert_int_equal(sheaf_runner_step(runner, true), SHEAF_OK);
    }
    assert_string_equal(sheaf_json_string(row, "state"), "cancelled");
    assert_int_equal(json_integer_value(json_object_get(row, "records")), 2);
    assert_int_equal(sheaf_runner_close(runner, SHEAF_OK), SHEAF_OK);
    stop(&s);
    json_decref(row);
    sheaf_jobs_free(&jobs);
    sheaf_op_close(&op);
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
        cmocka_unit_test(a_cancelled_job_stops_and_keeps_its_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
