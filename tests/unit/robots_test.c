#include "crawler/robots.h"
#include "tests/unit/support.h"

/* `paths` stand between spaces, each after "+" if it is allowed and "-" if not. */
static void assert_verdicts(const char *file, const char *paths)
{
    sheaf_robots robots = {0};
    sheaf_robots_read(&robots, sheaf_str_of(file), "sheaf");
    sheaf_str rest = sheaf_str_of(paths);
    for (sheaf_str path; sheaf_str_word(&rest, &path);) {
        const char *url =
            sheaf_arena_format(&robots.arena, "http://h%.*s", (int)path.size - 1, path.at + 1);
        if (sheaf_robots_allow(&robots, url) != (*path.at == '+'))
            fail_msg("the wrong verdict on %s", url);
    }
    sheaf_robots_free(&robots);
}

TEST(the_longest_match_wins_and_allow_wins_a_tie)
{
    assert_verdicts("User-agent: *\nDisallow: /a\nAllow: /a/b\nDisallow: /a/b/c\n"
                    "Disallow: /t\nAllow: /t\nDisallow:\n",
                    "+ +/ -/a -/ab +/A +/a/b -/a/b/cd +/t");
    assert_verdicts("user-agent:*\ndisallow:/", "- -/x +/robots.txt");
}

TEST(stars_and_the_end_mark)
{
    assert_verdicts(
        "User-agent: *\nDisallow: /*.gif$\nDisallow: /a*b*c\nDisallow: /*?sort=\n"
        "Disallow: /p$q\nDisallow: /s%2A",
        "-/x/y.gif +/x.gif?a -/a.gif.gif -/aXbbYcZ +/acb -/l?sort=1 -/p$q +/p -/s* +/sx");
    assert_verdicts(
        "User-agent: *\nDisallow: /$\nDisallow: /ab$\nDisallow: /c*cd$\nDisallow: /e**$",
        "-/ +/a -/ab +/ab/ab +/cd -/ccd -/ccdcd +/ccdc -/e -/ef");
}

TEST(paths_are_compared_in_one_spelling)
{
    assert_verdicts("User-agent: *\nDisallow: /%7Eann\nDisallow: /caf\xC3\xA9\nDisallow: /a%2fb",
                    "-/~ann -/%7eann -/caf%c3%a9 -/caf\xC3\xA9 -/a%2Fb +/a/b");
}

TEST(the_groups_that_name_sheaf_are_joined_and_replace_the_general_one)
{
    assert_verdicts("Disallow: /early\nUser-agent: *\nDisallow: /\n\nUser-agent: other\n"
                    "User-agent: Sheaf/1.0\nDisallow: /a\nUser-agent: sheafbot\nDisallow: /c\n"
                    "User-agent: SHEAF\nSitemap: /s\nUser-agent: x\nDisallow: /b # private\n"
                    "User-agent: *\nDisallow: /d",
                    "+/early -/a -/b +/c +/d");
    assert_verdicts("User-agent: *\nDisallow: /\nUser-agent: sheaf", "+/a");
}

TEST(only_a_rule_ends_the_agents_of_a_group)
{
    assert_verdicts("User-agent: sheaf\nCrawl-delay: 1\n\nUser-agent: x\nDisallow: /a", "-/a +/b");
    assert_verdicts("User-agent: *\nCrawl-delay: 1\nHost: h\nUser-agent: x\nDisallow: /a", "-/a");
    assert_verdicts("User-agent: *\nDisallow:\nCrawl-delay: 1\nUser-agent: x\nDisallow: /a", "+/a");
}

static void assert_delay(const char *file, int seconds)
{
    sheaf_robots robots = {0};
    sheaf_robots_read(&robots, sheaf_str_of(file), "sheaf");
    assert_int_equal((int)robots.delay, seconds);
    sheaf_robots_free(&robots);
}

TEST(a_delay_is_for_the_agents_named_just_before_it)
{
    assert_delay("Crawl-delay: 9\nUser-agent: x\nCrawl-delay: 9", 0);
    assert_delay("User-agent: x\nCrawl-delay: 9\nUser-agent: *\nDisallow: /a", 0);
    assert_delay("User-agent: *\nUser-agent: x\nDisallow: /a\nCrawl-delay: 3", 3);
    assert_delay("User-agent: *\nCrawl-delay: 9\nUser-agent: sheaf\nCrawl-delay: 2", 2);
    assert_delay("User-agent: sheaf\nCrawl-delay: 2\nUser-agent: *\nCrawl-delay: 9", 2);
}

TEST(a_bom_any_line_end_the_delay_and_sitemaps)
{
    sheaf_robots robots = {0};
    sheaf_robots_read(&robots,
                      sheaf_str_of("\xEF\xBB\xBFUser-agent : *\rCrawl-delay: 2.5\r\nUser-agent: x\n"
                                   "Crawl-delay: 9\nsitemap: http://h/s.xml\n"),
                      "sheaf");
    assert_true(robots.delay > 2.4 && robots.delay < 2.6);
    assert_int_equal(robots.sitemaps.count, 1);
    assert_string_equal(robots.sitemaps.at[0], "http://h/s.xml");
    sheaf_robots_free(&robots);
}

TEST(a_long_pattern_is_not_tried_again_at_each_byte_of_a_long_path)
{
    sheaf_robots robots = {0};
    char *run = sheaf_arena_alloc(&robots.arena, 400001);
    memset(run, 'a', 400000);
    const char *file = sheaf_arena_format(&robots.arena, "User-agent: *\nDisallow: /*%sb", run);
    sheaf_robots_read(&robots, sheaf_str_of(file), "sheaf");
    const char *url = sheaf_arena_format(&robots.arena, "http://h/%s%s", run, run);
    assert_true(sheaf_robots_allow(&robots, url));
    assert_false(sheaf_robots_allow(&robots, sheaf_arena_join(&robots.arena, url, "b")));
    sheaf_robots_free(&robots);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_longest_match_wins_and_allow_wins_a_tie),
        cmocka_unit_test(stars_and_the_end_mark),
        cmocka_unit_test(paths_are_compared_in_one_spelling),
        cmocka_unit_test(the_groups_that_name_sheaf_are_joined_and_replace_the_general_one),
        cmocka_unit_test(only_a_rule_ends_the_agents_of_a_group),
        cmocka_unit_test(a_delay_is_for_the_agents_named_just_before_it),
        cmocka_unit_test(a_bom_any_line_end_the_delay_and_sitemaps),
        cmocka_unit_test(a_long_pattern_is_not_tried_again_at_each_byte_of_a_long_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
