#include "net/hosts.h"
#include "tests/unit/support.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_same_host_and_port_are_admitted),
        cmocka_unit_test(a_name_allows_any_port_unless_it_has_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
