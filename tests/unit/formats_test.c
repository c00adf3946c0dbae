/* The table of formats: the mistakes that a new row could have. */
#include "base/embedded.h"
#include "store/items/formats.h"
#include "tests/unit/fixture.h"

TEST(each_row_is_found_by_its_own_prefix_and_namespace)
{
    const sheaf_oai_format *format;
    for (size_t row = 0; (format = sheaf_oai_format_at(row)); row++) {
        if (!format->prefix && !format->ns)
            continue;
        assert_true(format->prefix && format->ns && format->schema);
        assert_true(sheaf_oai_is_prefix(format->prefix));
        assert_ptr_equal(sheaf_oai_format_named(format->prefix), format);
        assert_ptr_equal(sheaf_oai_format_of(format->ns), format);
    }
}

TEST(each_crosswalk_is_whole_and_embedded)
{
    const sheaf_oai_format *format;
    for (size_t row = 0; (format = sheaf_oai_format_at(row)); row++) {
        const sheaf_crosswalk *crosswalk = &format->crosswalk;
        if (!crosswalk->file)
            continue;
        assert_true(crosswalk->name && crosswalk->sought_text);
        if (!sheaf_embedded_bytes(sheaf_embedded_named(crosswalk->file)).size)
            fail_msg("%s is not in pipeline/derive/crosswalks/", crosswalk->file);
    }
}

TEST(each_written_format_is_in_a_new_store)
{
    fixture f;
    open_fixture(&f);
    sheaf_store_begin_read(f.store);
    const sheaf_oai_format *format;
    for (size_t row = 0; (format = sheaf_oai_format_at(row)); row++) {
        if (format->writes == SHEAF_WRITES_NOTHING)
            continue;
        const sheaf_format *stored = sheaf_store_format_named(f.store, format->prefix);
        assert_non_null(stored);
        assert_int_equal(sheaf_format_writes(stored->id), format->writes);
        assert_string_equal(stored->ns, format->ns);
        assert_string_equal(stored->schema, format->schema);
    }
    commit(&f);
    close_fixture(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_row_is_found_by_its_own_prefix_and_namespace),
        cmocka_unit_test(each_crosswalk_is_whole_and_embedded),
        cmocka_unit_test(each_written_format_is_in_a_new_store),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
