#include "net/addresses.h"
#include "net/credentials.h"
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
        assert_true(reach.has_internal && !reach.has_public);
    }
    for (size_t i = 0; i < SHEAF_COUNT(outer); i++) {
        sheaf_reach reach = sheaf_reach_of(sheaf_arena_join(&arena, "http://", outer[i]));
        assert_true(reach.has_public && !reach.has_internal);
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
    assert_int_equal(sheaf_http_send(http, &request, &response, &error), SHEAF_REFUSED);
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

/* `expected` is "USER:PASSWORD", or "" for none. */
static void assert_sent(const char *file, sheaf_route route, const char *expected)
{
    sheaf_netrc netrc = {0};
    sheaf_error error = {0};
    assert_int_equal(sheaf_netrc_parse(&netrc, sheaf_str_of(file), "netrc", &error), SHEAF_OK);
    sheaf_credentials sent = sheaf_credentials_choose(&netrc.arena, &netrc, route);
    assert_string_equal(
        sent.user ? sheaf_arena_format(&netrc.arena, "%s:%s", sent.user, sent.password) : "",
        expected);
    sheaf_netrc_free(&netrc);
}

TEST(a_password_stays_with_its_origin_or_moves_up_to_https)
{
    static const struct {
        const char *scheme, *host, *target;
        bool is_sent;
    } cases[] = {
        {"http", "a.test", "http://A.test:80/x", true},
        {"http", "a.test", "https://a.test/", true},
        {"http", "a.test:81", "https://a.test:81/", true},
        {"https", "a.test", "https://a.test:443/", true},
        {"https", "[::1]", "https://[::1]/", true},
        {"https", "a.test", "http://a.test/", false},
        {"https", "a.test", "http://a.test:443/", false},
        {"https", "a.test", "https://a.test:444/", false},
        {"http", "a.test", "http://a.test:443/", false},
        {"http", "a.test:81", "https://a.test/", false},
        {"https", "a.test", "https://www.a.test/", false},
        {"https", "a.test", "https://b.test/a.test", false},
    };
    static const char hosts[] = "machine a.test login u password p machine ::1 login u password p";
    sheaf_arena arena = {0};
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        const char *expected = cases[i].is_sent ? "u:p" : "";
        const char *target = cases[i].target;
        const char *bare = sheaf_arena_format(&arena, "%s://%s", cases[i].scheme, cases[i].host);
        const char *full =
            sheaf_arena_format(&arena, "%s://u:p@%s", cases[i].scheme, cases[i].host);
        assert_sent("", (sheaf_route){NULL, full, target}, expected);
        assert_sent("", (sheaf_route){full, target, target}, expected);
        assert_sent(hosts, (sheaf_route){bare, bare, target}, expected);
        assert_sent(sheaf_arena_format(&arena, "machine %s login u password p", bare),
                    (sheaf_route){NULL, target, target}, expected);
    }
    sheaf_arena_free(&arena);
}

static void assert_sent_to(const char *file, const char *url, const char *expected)
{
    assert_sent(file, (sheaf_route){url, url, url}, expected);
}

TEST(the_closest_entry_of_netrc_counts)
{
    static const char file[] = "machine a.test login u password p\n"
                               "machine a.test login v password q\n"
                               "machine http://a.test:81 login w password r\n"
                               "default login x password s\n";
    assert_sent_to(file, "http://a.test/", "u:p");
    assert_sent_to(file, "http://v@a.test/", "v:q");
    assert_sent_to(file, "http://token@a.test/", "token:");
    assert_sent_to(file, "http://v%40b:%3A%2F@a.test/", "v@b::/");
    assert_sent_to(file, "http://a.test:81/", "w:r");
    assert_sent_to(file, "https://b.test/", "");
}

TEST(netrc_is_read_with_quotes_comments_and_macros)
{
    assert_sent_to("# machine a.test login no password no\r\nmachine b.test macdef init\r\n"
                   "machine a.test login no password no\r\n\r\n"
                   "MACHINE A.test # login no\n\tpassword \"a \\\"b\\t\" account login login #1",
                   "http://a.test/", "#1:a \"b\t");
    sheaf_netrc netrc = {0};
    sheaf_error error = {0};
    assert_int_equal(
        sheaf_netrc_parse(&netrc, sheaf_str_of("machine a\npassword \"open\n"), "netrc", &error),
        SHEAF_BAD_INPUT);
    assert_string_equal(error.message, "netrc:2: a quote is not closed");
    sheaf_error_clear(&error);
    sheaf_netrc_free(&netrc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_same_host_and_port_are_admitted),
        cmocka_unit_test(a_name_allows_any_port_unless_it_has_one),
        cmocka_unit_test(only_the_public_internet_is_public),
        cmocka_unit_test(a_request_that_must_stay_public_makes_no_connection_to_loopback),
        cmocka_unit_test(a_link_header_gives_each_relation_of_each_link),
        cmocka_unit_test(a_password_stays_with_its_origin_or_moves_up_to_https),
        cmocka_unit_test(the_closest_entry_of_netrc_counts),
        cmocka_unit_test(netrc_is_read_with_quotes_comments_and_macros),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
