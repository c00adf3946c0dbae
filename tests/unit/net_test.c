#include "net/addresses.h"
#include "net/hosts.h"
#include "net/http.h"
#include "net/link_header.h"
#include "tests/unit/support.h"

#include <netinet/in.h>
#include <unistd.h>

TEST(only_the_same_host_and_port_are_admitted)
{
    static const char *const refused[] = {
        "http://example.org:8080/",
        "http://www.example.org/",
        "http://example.org.test/",
        "http://example.org@other.test/",
        "http://other.test/example.org",
        "http://other.test#@example.org",
        "ftp://example.org/",
        "file:///example.org",
        "example.org",
    };
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow_url(&hosts, "http://example.org/start");
    assert_true(sheaf_hosts_admit(&hosts, "https://EXAMPLE.org/a"));
    assert_true(sheaf_hosts_admit(&hosts, "http://example.org:80"));
    for (size_t i = 0; i < SHEAF_COUNT(refused); i++)
        assert_false(sheaf_hosts_admit(&hosts, refused[i]));
    sheaf_hosts_free(&hosts);
}

TEST(a_name_allows_any_port_unless_it_has_one)
{
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow(&hosts, "a.test");
    sheaf_hosts_allow(&hosts, "b.test:81");
    assert_true(sheaf_hosts_admit(&hosts, "http://a.test:99/"));
    assert_true(sheaf_hosts_admit(&hosts, "http://b.test:81/"));
    assert_false(sheaf_hosts_admit(&hosts, "http://b.test/"));
    sheaf_hosts_free(&hosts);
}

TEST(only_the_public_internet_is_public)
{
    static const char *const inner[] = {"0.0.0.0",
                                        "10.1.2.3",
                                        "100.127.0.1",
                                        "127.8.0.1",
                                        "169.254.0.9",
                                        "172.31.255.255",
                                        "192.168.0.1",
                                        "224.0.0.1",
                                        "2130706433",
                                        "[::1]",
                                        "[::]",
                                        "[fe80::1]",
                                        "[fd00::1]",
                                        "[::ffff:10.0.0.1]",
                                        "[64:ff9b::7f00:1]",
                                        "[2002:c0a8:1::]",
                                        "a.LOCALHOST"};
    static const char *const outer[] = {"100.128.0.1", "172.32.0.1", "203.0.113.7", "[2001:db8::1]",
                                        "[::ffff:203.0.113.7]"};
    sheaf_arena arena = {0};
    for (size_t i = 0; i < SHEAF_COUNT(inner); i++) {
        sheaf_reach reach = sheaf_reach_of(sheaf_arena_join(&arena, "http://", inner[i]));
        assert_true(reach.has_inner && !reach.has_public);
    }
    for (size_t i = 0; i < SHEAF_COUNT(outer); i++) {
        sheaf_reach reach = sheaf_reach_of(sheaf_arena_join(&arena, "http://", outer[i]));
        assert_true(reach.has_public && !reach.has_inner);
    }
    sheaf_arena_free(&arena);
}

TEST(a_request_that_must_stay_public_makes_no_connection_to_loopback)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(listener, 1), 0);
    getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    sheaf_http *http = sheaf_http_new(&(sheaf_http_options){.timeout = 1, .contact = ""});
    sheaf_http_response response = {0};
    sheaf_error error = {0};
    sheaf_http_request request = {
        .url = sheaf_arena_format(&response.arena, "http://127.0.0.1:%d/", ntohs(address.sin_port)),
        .only_public = true};
    assert_int_equal(sheaf_http_ask(http, &request, &response, &error), SHEAF_REFUSED);
    assert_contains(error.message, "loopback");
    assert_int_equal(accept(listener, NULL, NULL), -1);
    close(listener);
    sheaf_error_clear(&error);
    sheaf_http_response_free(&response);
    sheaf_http_free(http);
}

static void note_link(void *notes, const char *relation, const char *url)
{
    sheaf_buf_format(notes, "%s %s\n", relation, url);
}

TEST(a_link_header_gives_each_relation_of_each_link)
{
    sheaf_buf notes = {0};
    sheaf_link_header_read(
        "<a,b>; title=\"x\\\", <y>; rel=z\"; REL=\"One two\", </c>;rel=three;rel=no,"
        " <d>; anchor=\"#e\"; rel=no, <f>; crossorigin, <g",
        "http://h/p/", note_link, &notes);
    assert_string_equal(sheaf_buf_text(&notes),
                        "one http://h/p/a,b\ntwo http://h/p/a,b\nthree http://h/c\n");
    sheaf_buf_free(&notes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_same_host_and_port_are_admitted),
        cmocka_unit_test(a_name_allows_any_port_unless_it_has_one),
        cmocka_unit_test(only_the_public_internet_is_public),
        cmocka_unit_test(a_request_that_must_stay_public_makes_no_connection_to_loopback),
        cmocka_unit_test(a_link_header_gives_each_relation_of_each_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
