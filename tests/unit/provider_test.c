#include "provider/accept.h"
#include "provider/oai/resumption_token.h"
#include "tests/unit/support.h"

TEST(a_token_reads_back_and_any_changed_byte_spoils_it)
{
    sheaf_arena arena = {0};
    sheaf_resumption_token written = {2, 17,  1,    1800000000,   99999999999,
                                      7, 300, 1234, 100000000000, 1800000001};
    sheaf_resumption_token read;
    char *text =
        sheaf_arena_text(&arena, sheaf_resumption_token_write(&written, "ListRecords", &arena));
    assert_true(sheaf_resumption_token_read(&read, "ListRecords", text, &arena));
    assert_memory_equal(&read, &written, sizeof read);
    assert_false(sheaf_resumption_token_read(&read, "ListSets", text, &arena));
    for (char *byte = text; *byte; byte++) {
        *byte ^= 1;
        assert_false(sheaf_resumption_token_read(&read, "ListRecords", text, &arena));
        *byte ^= 1;
    }
    sheaf_arena_free(&arena);
}

TEST(the_most_specific_range_gives_the_quality)
{
    const char *accept = "*/*;q=0.1, text/*; q=0.25, TEXT/html;level=1, text/plain;q=0";
    assert_int_equal(sheaf_accept_quality(accept, "text/html"), 1000);
    assert_int_equal(sheaf_accept_quality(accept, "text/turtle"), 250);
    assert_int_equal(sheaf_accept_quality(accept, "text/plain"), 0);
    assert_int_equal(sheaf_accept_quality(accept, "image/png"), 100);
    assert_int_equal(sheaf_accept_quality("", "text/html"), 0);
}

TEST(gzip_is_used_only_where_it_is_wanted_most)
{
    static const char *const wanting[] = {"gzip", "deflate, GZIP;q=0.5", "*", "gzip, identity",
                                          "gzip;q=1.0, identity;q=0.5"};
    static const char *const others[] = {
        "",           "identity", "gzip;q=0", "*;q=0.1, gzip; q=0.000", "gzip;q=0.5, identity",
        "br, gzipped"};
    for (size_t i = 0; i < SHEAF_COUNT(wanting); i++)
        assert_true(sheaf_accepts_gzip(wanting[i]));
    for (size_t i = 0; i < SHEAF_COUNT(others); i++)
        assert_false(sheaf_accepts_gzip(others[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_token_reads_back_and_any_changed_byte_spoils_it),
        cmocka_unit_test(the_most_specific_range_gives_the_quality),
        cmocka_unit_test(gzip_is_used_only_where_it_is_wanted_most),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
