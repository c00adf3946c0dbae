#include "oai/reader.h"
#include "tests/unit/support.h"
#include "xml/parser.h"
#include "xml/writer.h"

#include <libxml/uri.h>

static sheaf_status note_start(void *out, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    const char *value = sheaf_xml_get(element, "", "v");
    sheaf_buf_format(out, "[%s]", value ? value : "");
    return SHEAF_OK;
}

static sheaf_status note_text(void *out, sheaf_str text, sheaf_error *error)
{
    (void)error;
    sheaf_buf_add(out, text);
    return SHEAF_OK;
}

/* `expected` is the events as text, or a part of the message. */
static void assert_reads(const char *xml, sheaf_status status, const char *expected)
{
    sheaf_buf out = {0};
    sheaf_error error = {0};
    sheaf_input input = {.name = "doc", .bytes = sheaf_str_of(xml)};
    assert_int_equal(sheaf_xml_read(&input,
                                    &(sheaf_xml_handler){.start = note_start, .text = note_text},
                                    &out, &error),
                     status);
    if (status)
        assert_contains(error.message, expected);
    else
        assert_string_equal(sheaf_buf_text(&out), expected);
    sheaf_buf_free(&out);
    sheaf_error_clear(&error);
}

TEST(internal_entities_expand_once_for_each_use)
{
    assert_reads("<!DOCTYPE a [<!ENTITY e 'x&amp;'>]><a v='&e;&amp;'>&e;&e;<b v='&e;'/></a>",
                 SHEAF_OK, "[x&&]x&x&[x&]");
}

TEST(external_entities_are_never_loaded)
{
    assert_reads("<!DOCTYPE a [<!ENTITY e SYSTEM 'Makefile'>]>\n<a>&e;</a>", SHEAF_BAD_INPUT,
                 "doc:2: not well-formed XML: Entity 'e'");
    assert_reads("<!DOCTYPE a SYSTEM 'Makefile'><a>t</a>", SHEAF_OK, "[]t");
}

TEST(entity_expansion_is_bounded)
{
    static const char *const bodies[] = {"<a>&e9;</a>", "<a v='&e9;'/>"};
    for (size_t i = 0; i < SHEAF_COUNT(bodies); i++) {
        sheaf_buf xml = {0};
        sheaf_buf_put(&xml, "<!DOCTYPE a [<!ENTITY e0 'text'>");
        for (int level = 1; level < 10; level++) {
            sheaf_buf_format(&xml, "<!ENTITY e%d '", level);
            for (int use = 0; use < 10; use++)
                sheaf_buf_format(&xml, "&e%d;", level - 1);
            sheaf_buf_put(&xml, "'>");
        }
        sheaf_buf_format(&xml, "]>%s", bodies[i]);
        assert_reads(xml.at, SHEAF_LIMIT, "entities expand past the limit");
        sheaf_buf_free(&xml);
    }
}

TEST(line_ends_and_encodings_are_normalised)
{
    assert_reads("<a>1\r\n<![CDATA[2\r\n3\r]]></a>", SHEAF_OK, "[]1\n2\n3\n");
    assert_reads("<?xml version='1.0' encoding='ISO-8859-1'?><a>\xE9</a>", SHEAF_OK, "[]é");
    /* The rest of the message is libxml2's, and differs by version. */
    assert_reads("<a>\xE9</a>", SHEAF_BAD_INPUT, "encoding");
    assert_reads("", SHEAF_BAD_INPUT, "empty");
}

TEST(the_writer_escapes_and_closes)
{
    sheaf_buf out = {0};
    sheaf_xml_writer xml = {.out = &out, .style = SHEAF_XML_HTML};
    sheaf_xml_open(&xml, "p");
    sheaf_xml_set(&xml, "title", "\"<&\n");
    sheaf_xml_leaf(&xml, "br", "");
    sheaf_xml_leaf(&xml, "b", "");
    sheaf_xml_text(&xml, "]]>\r\x01\xFF\"é");
    sheaf_xml_finish(&xml);
    assert_string_equal(
        out.at, "<p title=\"&quot;&lt;&amp;&#10;\"><br/><b></b>]]&gt;&#13;\uFFFD\uFFFD\"é</p>\n");
    sheaf_buf_free(&out);
}

TEST(names_of_any_length_are_written_whole)
{
    sheaf_buf out = {0};
    sheaf_arena arena = {0};
    for (const char *name = SHEAF_LETTERS; *name; name++) {
        sheaf_xml_writer xml = {.out = &out, .style = SHEAF_XML_PAIRED};
        sheaf_buf_clear(&out);
        sheaf_xml_open_in(&xml, "p", name);
        sheaf_xml_set(&xml, name, "");
        sheaf_xml_finish(&xml);
        assert_string_equal(
            sheaf_buf_text(&out),
            sheaf_arena_format(&arena, "<p:%s %s=\"\"></p:%s>\n", name, name, name));
    }
    sheaf_arena_free(&arena);
    sheaf_buf_free(&out);
}

TEST(a_spare_parser_keeps_nothing_of_the_last_document)
{
    static const struct {
        const char *xml, *events; /* NULL for a failure */
    } cases[] = {
        {"<p:a xmlns:p='urn:p' v='é'>ü</p:a>", "[é]ü"},
        {"<a v='&lt;'><b/></a>", "[<][]"},
        {"<p:a/>", NULL},
        {"<a>干</a>", "[]干"},
        {"<a>", NULL},
        {"<a/>", "[]"},
        {"<a>\xFF</a>", NULL},
    };
    sheaf_xml_parser_cache parser_cache = {0};
    sheaf_buf out = {0};
    sheaf_error error = {0};
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        sheaf_buf_clear(&out);
        sheaf_status status = sheaf_xml_read_again(
            &parser_cache, &(sheaf_input){.name = "", .bytes = sheaf_str_of(cases[i].xml)},
            &(sheaf_xml_handler){.start = note_start, .text = note_text}, &out, &error);
        assert_true(sheaf_same(status ? NULL : sheaf_buf_text(&out), cases[i].events));
    }
    sheaf_xml_parser_cache_free(&parser_cache);
    sheaf_buf_free(&out);
    sheaf_error_clear(&error);
}

TEST(the_quick_check_of_a_uri_agrees_with_libxml2)
{
    static const char *const pieces[] = {"",  "/", "//",  ":", "a", ".", "80", "99999999999",
                                         "@", "%", "%41", "?", "#", "[", "-"};
    const size_t count = SHEAF_COUNT(pieces);
    sheaf_buf text = {0};
    for (size_t number = 0; number < count * count * count * count; number++) {
        sheaf_buf_set(&text, sheaf_str_of("x:"));
        for (size_t rest = number; rest; rest /= count)
            sheaf_buf_put(&text, pieces[rest % count]);
        xmlURIPtr uri = xmlParseURI(sheaf_buf_text(&text));
        if (sheaf_xml_is_any_uri(sheaf_buf_text(&text)) != (uri != NULL))
            fail_msg("%s", text.at);
        xmlFreeURI(uri);
    }
    sheaf_buf_free(&text);
}

static void repeat(sheaf_buf *out, const char *text, int times)
{
    while (times--)
        sheaf_buf_put(out, text);
}

TEST(what_is_declared_once_for_many_elements_is_bounded)
{
    static const struct {
        const char *start, *unit;
        int times;
        const char *end, *message;
    } cases[] = {
        {"<!DOCTYPE a [<!ATTLIST b v CDATA '", "x", 4000, "'>]><a>", "default attributes expand"},
        {"<!DOCTYPE a [<!ATTLIST b xmlns CDATA '", "x", 4000, "'>]><a>", "namespaces expand"},
        {"<a xmlns='", "x", 4097, "'>", "namespace is past the limit of 4096"},
        {"<!DOCTYPE a [<!ENTITY e '<c", " v=\"\"", 10001, "/>'>]><a>&e;", "more attributes"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        sheaf_buf xml = {0};
        sheaf_buf_put(&xml, cases[i].start);
        repeat(&xml, cases[i].unit, cases[i].times);
        sheaf_buf_put(&xml, cases[i].end);
        repeat(&xml, "<b/>", 1000);
        sheaf_buf_put(&xml, "</a>");
        assert_reads(xml.at, SHEAF_LIMIT, cases[i].message);
        sheaf_buf_free(&xml);
    }
}

TEST(only_sheafs_own_limit_bounds_entities)
{
    sheaf_buf xml = {0};
    sheaf_buf_put(&xml, "<!DOCTYPE a [<!ENTITY e ''>]><a>");
    repeat(&xml, "&e;", 100000);
    sheaf_buf_put(&xml, "</a>");
    assert_reads(xml.at, SHEAF_OK, "[]");
    sheaf_buf_free(&xml);
}

static void put_attributes(sheaf_buf *xml, const char *stem, int count)
{
    for (int i = 0; i < count; i++)
        sheaf_buf_format(xml, " %s%d='urn:n'", stem, i);
}

TEST(only_namespaces_in_scope_count_towards_their_limit)
{
    for (int is_nested = 0; is_nested < 2; is_nested++) {
        sheaf_buf xml = {0};
        sheaf_buf_put(&xml, "<a><b");
        put_attributes(&xml, "xmlns:p", 5001);
        sheaf_buf_put(&xml, is_nested ? "><c" : "/><b><c");
        put_attributes(&xml, "xmlns:q", 5000);
        sheaf_buf_put(&xml, "/></b></a>");
        assert_reads(xml.at, is_nested ? SHEAF_LIMIT : SHEAF_OK,
                     is_nested ? "namespaces than the limit of 10000" : "[][][][]");
        sheaf_buf_free(&xml);
    }
}

TEST(a_tag_with_too_many_attributes_is_refused_before_its_end)
{
    static const char *const no_tags[][2] = {{"<!--", "-->"}, {"<?p ", "?>"}, {"<![CDATA[", "]]>"}};
    sheaf_buf xml = {0};
    sheaf_buf_put(&xml, "<a><b");
    put_attributes(&xml, "v", 30000);
    assert_reads(xml.at, SHEAF_LIMIT, "more attributes");
    for (size_t i = 0; i < SHEAF_COUNT(no_tags); i++) {
        sheaf_buf_clear(&xml);
        sheaf_buf_format(&xml, "<a>%s<b", no_tags[i][0]);
        put_attributes(&xml, "v", 30000);
        sheaf_buf_format(&xml, "%s</a>", no_tags[i][1]);
        sheaf_buf events = {0};
        sheaf_error error = {0};
        assert_int_equal(sheaf_xml_read(&(sheaf_input){.name = "doc", .bytes = sheaf_buf_str(&xml)},
                                        &(sheaf_xml_handler){.start = note_start}, &events, &error),
                         SHEAF_OK);
        sheaf_buf_free(&events);
    }
    sheaf_buf_free(&xml);
}

static sheaf_status read_response(sheaf_buf *xml, sheaf_oai_page *page)
{
    sheaf_input input = {.name = "doc", .bytes = sheaf_buf_str(xml)};
    sheaf_error error = {0};
    sheaf_status status = sheaf_oai_read(&input, &(sheaf_oai_handler){0}, page, &error);
    sheaf_error_clear(&error);
    sheaf_buf_free(xml);
    return status;
}

TEST(an_envelope_takes_memory_in_proportion_to_its_size)
{
    sheaf_buf xml = {0};
    sheaf_buf_put(&xml, "<OAI-PMH>");
    repeat(&xml, "<error code='c'/>", 2000);
    repeat(&xml, "<other>text</other>", 2000);
    sheaf_buf_put(&xml, "<ListMetadataFormats><metadataFormat>");
    repeat(&xml, "<metadataPrefix>p</metadataPrefix>", 2000);
    sheaf_buf_put(&xml, "</metadataFormat></ListMetadataFormats></OAI-PMH>");
    size_t size = xml.size;
    sheaf_oai_page page = {0};
    assert_int_equal(read_response(&xml, &page), SHEAF_OK);
    assert_int_equal(strlen(page.error_code), 3999);
    assert_int_equal(strlen(page.formats), 3999);
    assert_in_range(sheaf_arena_size(&page.arena), 0, 4 * size);
    sheaf_oai_page_free(&page);
}

TEST(a_huge_root_tag_is_not_mended_for_each_of_many_records)
{
    sheaf_buf xml = {0};
    sheaf_buf_put(&xml, "<OAI-PMH");
    repeat(&xml, " ", 1 << 20);
    sheaf_buf_put(&xml, "><ListRecords>");
    repeat(&xml, "<record/>", 1000);
    sheaf_buf_put(&xml, "</ListRecords></OAI-PMH>");
    sheaf_oai_page page = {0};
    assert_int_equal(read_response(&xml, &page), SHEAF_LIMIT);
    sheaf_oai_page_free(&page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(internal_entities_expand_once_for_each_use),
        cmocka_unit_test(external_entities_are_never_loaded),
        cmocka_unit_test(entity_expansion_is_bounded),
        cmocka_unit_test(line_ends_and_encodings_are_normalised),
        cmocka_unit_test(names_of_any_length_are_written_whole),
        cmocka_unit_test(a_spare_parser_keeps_nothing_of_the_last_document),
        cmocka_unit_test(the_quick_check_of_a_uri_agrees_with_libxml2),
        cmocka_unit_test(the_writer_escapes_and_closes),
        cmocka_unit_test(what_is_declared_once_for_many_elements_is_bounded),
        cmocka_unit_test(only_sheafs_own_limit_bounds_entities),
        cmocka_unit_test(only_namespaces_in_scope_count_towards_their_limit),
        cmocka_unit_test(a_tag_with_too_many_attributes_is_refused_before_its_end),
        cmocka_unit_test(an_envelope_takes_memory_in_proportion_to_its_size),
        cmocka_unit_test(a_huge_root_tag_is_not_mended_for_each_of_many_records),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
