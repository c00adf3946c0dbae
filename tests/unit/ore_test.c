#include "ore/map.h"
#include "rdf/reader.h"
#include "rdf/vocab.h"
#include "tests/unit/support.h"

static void count_warning(void *count, const char *message)
{
    (void)message;
    ++*(int *)count;
}

/* The aggregation <> has the members <a>, <b> and <c>, whose proxies are <1>, <2> and <3>. */
static void assert_order(const char *more, const char *expected, int expected_warnings)
{
    sheaf_buf text = {0};
    sheaf_buf_format(
        &text,
        "@prefix : <" ORE "> . @prefix i: <" IANA "> . <> :aggregates <a>, <b>, <c> ."
        "<1> :proxyFor <a>; :proxyIn <> . <2> :proxyFor <b>; :proxyIn <> . <3> :proxyFor <c>; :proxyIn <> . %s",
        more);
    sheaf_ore_map map = {0};
    sheaf_error error = {0};
    sheaf_input input = {.name = "map", .bytes = sheaf_buf_str(&text)};
    assert_int_equal(
        sheaf_read_turtle(
            &(sheaf_reading){.input = &input, .base = "x:/", .sink = sheaf_graph_sink(&map.graph)},
            &error),
        SHEAF_OK);
    assert_true(sheaf_ore_find_aggregation(&map, NULL));
    int warnings = 0;
    sheaf_ore_list_members(&map, "map",
                           &(sheaf_reporter){.warn = count_warning, .context = &warnings});

    sheaf_buf_clear(&text);
    for (size_t i = 0; i < map.members.count; i++)
        sheaf_buf_put(&text, sheaf_graph_term(&map.graph, map.members.at[i].resource).text.at +
                                 strlen("x:/"));
    assert_string_equal(sheaf_buf_text(&text), expected);
    assert_int_equal(warnings, expected_warnings);
    sheaf_ore_map_free(&map);
    sheaf_buf_free(&text);
}

TEST(without_a_chain_the_order_is_the_documents)
{
    assert_order("", "abc", 0);
}

TEST(a_chain_in_either_direction_gives_the_order)
{
    assert_order("<> i:first <3> . <3> i:next <1> . <1> i:next <2> .", "cab", 1);
    assert_order("<2> i:prev <1> . <1> i:prev <3> .", "cab", 2);
}

TEST(unordered_members_follow_ordered_ones)
{
    assert_order("<> i:first <3>; :aggregates <d> .", "cabd", 0);
}

TEST(a_member_may_occur_twice)
{
    assert_order("<4> :proxyFor <a> . <1> i:next <3> . <3> i:next <4> . <4> i:next <2> .", "acab",
                 2);
}

TEST(a_faulty_chain_loses_no_member)
{
    assert_order("<2> i:next <1> . <1> i:next <3> . <3> i:next <2> .", "acb", 3);
    assert_order("<> i:first <2> . <2> i:next <9> . <3> i:next <1> .", "bca", 2);
}

TEST(only_the_aggregations_own_record_is_no_member)
{
    assert_order("<> :aggregates <m>, <n> . <m> a <" SHEAF_ORE_METADATA_TYPE ">; <" FOAF
                 "primaryTopic> <> ."
                 "<n> a <" SHEAF_ORE_METADATA_TYPE "> .",
                 "abcn", 0);
}

TEST(proxies_in_other_aggregations_do_not_count)
{
    assert_order("<5> :proxyFor <z>; :proxyIn <other>; i:next <1> .", "abc", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_chain_the_order_is_the_documents),
        cmocka_unit_test(a_chain_in_either_direction_gives_the_order),
        cmocka_unit_test(unordered_members_follow_ordered_ones),
        cmocka_unit_test(a_member_may_occur_twice),
        cmocka_unit_test(a_faulty_chain_loses_no_member),
        cmocka_unit_test(only_the_aggregations_own_record_is_no_member),
        cmocka_unit_test(proxies_in_other_aggregations_do_not_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
