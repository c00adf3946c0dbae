#include "base/csv.h"
#include "base/date.h"
#include "base/escape.h"
#include "base/iri.h"
#include "base/table.h"
#include "base/utf8.h"
#include "tests/unit/support.h"

#include <time.h>

TEST(references_resolve)
{
    static const char *const cases[][2] = {
        {"g", "http://h/b/c/g"},
        {"./g/", "http://h/b/c/g/"},
        {"/g", "http://h/g"},
        {"//x/../g", "http://x/g"},
        {"?y", "http://h/b/c/d?y"},
        {"#s", "http://h/b/c/d?q#s"},
        {"", "http://h/b/c/d?q"},
        {".", "http://h/b/c/"},
        {"..", "http://h/b/"},
        {"../../../g", "http://h/g"},
        {"g/..//x", "http://h/b/c//x"},
        {"..g", "http://h/b/c/..g"},
        {"g?y/../x", "http://h/b/c/g?y/../x"},
        {"urn:a/../b", "urn:a/../b"},
        {" a b<é>\xFF\n", "http://h/b/c/a%20b%3Cé%3E%FF"},
    };
    sheaf_arena arena = {0};
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++)
        assert_string_equal(
            sheaf_iri_resolve(&arena, "http://h/b/c/d?q#f", sheaf_str_of(cases[i][0])),
            cases[i][1]);
    assert_string_equal(sheaf_iri_resolve(&arena, "http://h", sheaf_str_of("g")), "http://h/g");
    assert_null(sheaf_iri_resolve(&arena, NULL, sheaf_str_of("g")));
    assert_string_equal(sheaf_iri_without_credentials(&arena, "http://u:p@q@h/a@b"),
                        "http://h/a@b");
    sheaf_arena_free(&arena);
}

TEST(the_calendar_agrees_with_the_c_library)
{
    /* From the year 1000 to 9999, in steps that meet every day and all times of day. */
    for (int64_t moment = -30610224000; moment < 253402300800; moment += 86389) {
        char expected[sizeof(sheaf_date_text)];
        struct tm fields;
        strftime(expected, sizeof expected, "%Y-%m-%dT%H:%M:%SZ",
                 gmtime_r(&(time_t){moment}, &fields));
        sheaf_date_text date = sheaf_date_format(moment);
        assert_string_equal(date.text, expected);
        sheaf_date_span span = {0};
        assert_true(sheaf_date_parse(expected, &span));
        assert_int_equal(span.first, moment);
    }
    sheaf_date_span span;
    assert_true(sheaf_date_parse("0001-01-01", &span));
    assert_int_equal(span.first, -62135596800);
    assert_false(sheaf_date_parse(sheaf_date_format(253402300800).text, &span));
}

TEST(a_plain_run_ends_at_the_first_other_byte_wherever_it_stands)
{
    char text[40];
    for (size_t size = 0; size <= sizeof text; size++) {
        memset(text, 'a', sizeof text);
        assert_int_equal(sheaf_str_plain((sheaf_str){text, size}, "1234"), size);
        for (size_t at = size; at--;) {
            for (const char *other = "1234\n\x1F\x80\xFF"; *other; other++) {
                text[at] = *other;
                assert_int_equal(sheaf_str_plain((sheaf_str){text, size}, "1234"), at);
            }
        }
    }
}

TEST(only_real_dates_are_read)
{
    static const char *const bad[] = {
        "2025-02-29",          "2024-13-01",           "2024-1-01",
        "0000-01-01",          "2024/01/01",           "2024-01-01T24:00:00Z",
        "2024-01-01T00:00:00", "2024-01-01 00:00:00Z", ""};
    sheaf_date_span span;
    for (size_t i = 0; i < SHEAF_COUNT(bad); i++)
        assert_false(sheaf_date_parse(bad[i], &span));
    assert_true(sheaf_date_parse("2024-02-29", &span));
    assert_int_equal(span.first, 1709164800);
    sheaf_date_text last = sheaf_date_format(span.last);
    assert_string_equal(last.text, "2024-02-29T23:59:59Z");
}

TEST(escapes_reverse)
{
    sheaf_buf escaped = {0};
    sheaf_buf plain = {0};
    sheaf_escape(&escaped, sheaf_str_of("a-%é"), '%', "-");
    assert_string_equal(escaped.at, "a-%25%C3%A9");
    sheaf_buf_put(&escaped, "%zz%4");
    assert_true(sheaf_unescape(&plain, sheaf_buf_str(&escaped), '%'));
    assert_string_equal(plain.at, "a-%é%zz%4");
    assert_false(sheaf_unescape(&plain, sheaf_str_of("%00"), '%'));
    sheaf_buf_free(&escaped);
    sheaf_buf_free(&plain);
}

TEST(printable_text_has_no_controls)
{
    sheaf_buf out = {0};
    sheaf_utf8_printable(&out, sheaf_str_of("é\x1B[\t\xC2\x9B\xFF"));
    assert_string_equal(out.at, "é [  " SHEAF_UTF8_REPLACEMENT);
    sheaf_buf_free(&out);
}

TEST(a_table_keeps_its_numbers_as_it_outgrows_the_heap)
{
    enum {
        KEYS = 600000
    };
    sheaf_table table = {0};
    for (int64_t key = 1; key <= KEYS; key++)
        assert_int_equal(sheaf_table_add(&table, SHEAF_KEY(key), NULL), key);
    for (int64_t key = 1; key <= KEYS + 1; key++)
        assert_int_equal(sheaf_table_find(&table, SHEAF_KEY(key)), key <= KEYS ? key : 0);
    assert_int_equal(sheaf_table_id(&table, KEYS), KEYS);
    sheaf_table_free(&table);
}

TEST(rewinding_an_arena_keeps_what_came_before)
{
    sheaf_arena arena = {0};
    const char *kept = sheaf_arena_text(&arena, "kept");
    sheaf_arena_position mark = sheaf_arena_here(&arena);
    const void *first = sheaf_arena_alloc(&arena, 8);
    sheaf_arena_alloc(&arena, (size_t)5 << 20);
    sheaf_arena_rewind(&arena, mark);
    assert_ptr_equal(sheaf_arena_alloc(&arena, 8), first);
    assert_string_equal(kept, "kept");
    sheaf_arena_free(&arena);
}

/* Read from any of these lines, the quotation runs on to the end of the file. */
TEST(rows_that_never_close_are_each_refused_without_reading_the_rest)
{
    enum {
        ROWS = 200000
    };
    sheaf_buf text = {0};
    for (int i = 0; i < ROWS; i++)
        sheaf_buf_put(&text, "a\",\"b\n");
    sheaf_input input = {.name = "", .bytes = sheaf_buf_str(&text)};
    sheaf_csv_reader reader = {.window.input = &input, .separator = ','};
    sheaf_error error = {0};
    for (int line = 1; line <= ROWS; line++) {
        assert_int_equal(sheaf_csv_read_row(&reader, &error), SHEAF_BAD_INPUT);
        assert_int_equal(input.line, line);
        assert_contains(error.message, "never closed");
    }
    assert_int_equal(sheaf_csv_read_row(&reader, &error), SHEAF_END);
    sheaf_error_clear(&error);
    sheaf_csv_reader_free(&reader);
    sheaf_buf_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(references_resolve),
        cmocka_unit_test(the_calendar_agrees_with_the_c_library),
        cmocka_unit_test(a_plain_run_ends_at_the_first_other_byte_wherever_it_stands),
        cmocka_unit_test(only_real_dates_are_read),
        cmocka_unit_test(escapes_reverse),
        cmocka_unit_test(printable_text_has_no_controls),
        cmocka_unit_test(a_table_keeps_its_numbers_as_it_outgrows_the_heap),
        cmocka_unit_test(rewinding_an_arena_keeps_what_came_before),
        cmocka_unit_test(rows_that_never_close_are_each_refused_without_reading_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
