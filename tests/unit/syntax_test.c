#include "rdf/syntax.h"
#include "rdf/vocab.h"
#include "sparql/sparql.h"
#include "tests/unit/support.h"

#define RDFXML "<r:RDF xmlns:r='" RDF "'/>"
#define ENTRY "<entry xmlns='" SHEAF_NS_ATOM "'/>"
#define TRIPLE "<urn:s> <urn:p> <urn:o> .\n"
#define QUAD "<urn:s> <urn:p> \"o\" <urn:g> .\n"
#define BOM "\xEF\xBB\xBF"

typedef struct {
    const char *name, *media_type, *text, *syntax;
} example;

static const char *detected(const char *name, const char *media_type, sheaf_str bytes)
{
    sheaf_input input = {.name = name, .bytes = bytes};
    const sheaf_syntax *syntax;
    sheaf_error error = {0};
    sheaf_status status = sheaf_syntax_detect(&input, media_type, &syntax, &error);
    sheaf_error_clear(&error);
    return status ? "refused" : syntax->name;
}

static void check(const example *examples, size_t count)
{
    for (const example *e = examples; e < examples + count; e++) {
        const char *found = detected(e->name, e->media_type, sheaf_str_of(e->text));
        if (!sheaf_equal(found, e->syntax))
            fail_msg("%s was taken for %s, not %s: %s", e->name, found, e->syntax, e->text);
    }
}

TEST(content_outranks_endings_and_vague_types)
{
    static const example examples[] = {
        {"a.rdf", NULL, "@prefix a: <urn:a> .", "ttl"},
        {"a.rdf", NULL, BOM "# <html>\r\n\n#\nprefix : <urn:a>", "ttl"},
        {"a.xml", NULL, "BASE <urn:a>", "ttl"},
        {"a.rdf", NULL, "<> a <#b> .", "ttl"},
        {"a.rdf", "text/plain", TRIPLE, "ttl"},
        {"a.json", NULL, "[] a <urn:a> .", "ttl"},
        {"a.nt", NULL, TRIPLE QUAD, "nq"},
        {"a", "application/octet-stream", "_:s <urn:p> _:o _:g .\n", "nq"},
        {"a.ttl", "application/xml", "<!-- a -->\n" RDFXML, "rdf"},
        {"a", NULL, "<Map xmlns='urn:a' xmlns:r='" RDF "' r:about=''/>", "rdf"},
        {"a.rdf", "text/xml", BOM "<?xml version='1.0'?>" ENTRY, "atom"},
        {"a.rdf", NULL, "<!DOCTYPE html><html lang=en>", "html"},
        {"a", "text/plain", "Notice: oops\n<html>", "html"},
        {"a.xml", NULL, "<html xmlns='http://www.w3.org/1999/xhtml'/>", "xhtml"},
        {"a.txt", "application/json", BOM " {\n\"@id\": \"\"}", "jsonld"},
        {"a", NULL, "[ {} ]", "jsonld"},
        {"a.xml", NULL, "<OAI-PMH/>", "refused"},
    };
    check(examples, SHEAF_COUNT(examples));
}

TEST(a_media_type_holds_unless_plainly_wrong)
{
    static const example examples[] = {
        {"a.ttl", "text/html", "Not found", "html"},
        {"a", "text/html", "{{title}}", "html"},
        {"a", "text/html", "<p>a", "html"},
        {"a", "text/html", "</div><p>a", "html"},
        {"a", "text/html", "<html xmlns='http://www.w3.org/1999/xhtml'/>", "html"},
        {"a", "application/xhtml+xml", "<html lang=en>", "xhtml"},
        {"a.ttl", "application/n-triples", TRIPLE, "nt"},
        {"a", "text/html", "<?xml version='1.0'?>" RDFXML, "rdf"},
        {"a", "text/html", "{\"@id\": \"\"}", "jsonld"},
        {"a", "text/html", TRIPLE, "ttl"},
        {"a", "application/rdf+xml", ENTRY, "atom"},
        {"a", "application/rdf+xml", "@base <urn:a> .", "ttl"},
        {"a", "text/turtle", "<html><body>", "html"},
    };
    check(examples, SHEAF_COUNT(examples));
}

TEST(endings_break_ties)
{
    static const example examples[] = {
        {"A.NQ", NULL, TRIPLE, "nq"},
        {"a.ttl", NULL, "<s> <p> </o> .", "ttl"},
        {"a.htm", NULL, "<s> <p> </s> .", "html"},
        {"a", NULL, "<s> <p> <o> .", "ttl"},
        {"a.RDF", NULL, "<Map xmlns='urn:a'/>", "rdf"},
        {"a.svg", NULL, "<svg xmlns='urn:a'/>", "xhtml"},
        {"http://example.org/a.nq?from=b.html#c.rdf", "", TRIPLE, "nq"},
        {"http://example.org/a?from=b.nq", NULL, TRIPLE, "ttl"},
        {"a.atom", NULL, "", "atom"},
    };
    check(examples, SHEAF_COUNT(examples));
}

TEST(xml_is_known_in_utf16)
{
    for (int is_big_endian = 0; is_big_endian < 2; is_big_endian++) {
        sheaf_buf text = {0};
        sheaf_buf_put(&text, is_big_endian ? "\xFE\xFF" : "\xFF\xFE");
        for (const char *c = "<!-- a -->" ENTRY; *c; c++) {
            char unit[2] = {0};
            unit[is_big_endian] = *c;
            sheaf_buf_add(&text, (sheaf_str){unit, 2});
        }
        assert_string_equal(detected("a", NULL, sheaf_buf_str(&text)), "atom");
        sheaf_buf_free(&text);
    }
}

/* The frame, with the next of `units` so many times over in place of each "...". */
static sheaf_str inflated(sheaf_buf *text, const char *frame, const char *const *units, int times)
{
    sheaf_buf_clear(text);
    sheaf_str rest = sheaf_str_of(frame);
    for (sheaf_str piece; sheaf_str_split(&rest, "...", &piece); units++) {
        sheaf_buf_add(text, piece);
        for (int i = 0; rest.at && *units && i < times; i++)
            sheaf_buf_put(text, *units);
    }
    return sheaf_buf_str(text);
}

static void ignore(void *context, const sheaf_statement *statement)
{
    (void)context, (void)statement;
}

#define LONG "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"

TEST(a_long_iri_cannot_be_used_without_end)
{
    static const struct {
        sheaf_rdf_reader *read;
        const char *frame, *units[2];
    } cases[] = {
        {sheaf_read_turtle, "<urn:...> <urn:p> 0 ... .", {LONG, ", 1"}},
        {sheaf_read_rdfxml, "<T xmlns='urn:' about='urn:...'>...</T>", {LONG, "<p/>"}},
        {sheaf_read_rdfxml, "<T xmlns='urn:' xml:base='urn:...'>...</T>", {LONG, "<p ID='a'/>"}},
        {sheaf_read_jsonld, "{\"@id\": \"urn:...\", \"urn:p\": [0 ...]}", {LONG, ", 1"}},
        {sheaf_read_jsonld,
         "{\"@context\": {\"@vocab\": \"urn:...\"}, \"@graph\": [0 ...]}",
         {LONG, ", {\"@type\": \"T\"}"}},
        {sheaf_read_atom,
         "<entry xmlns='" SHEAF_NS_ATOM "'><link rel='describes' href='urn:...'/>...</entry>",
         {LONG, "<title>t</title>"}},
        {sheaf_read_html, "<p about='urn:...'>...", {LONG, "<br property='urn:p'>"}},
        {sheaf_read_xhtml, "<html><base href='urn:a?...'/>...</html>", {LONG, "<a href='b'/>"}},
    };
    sheaf_buf text = {0};
    sheaf_error error = {0};
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        sheaf_input input = {.name = "doc",
                             .bytes = inflated(&text, cases[i].frame, cases[i].units, 4000)};
        sheaf_reading reading = {
            .input = &input, .base = "urn:b", .sink.take = ignore, .mends_faults = true};
        assert_int_equal(cases[i].read(&reading, &error), SHEAF_LIMIT);
        assert_contains(error.message, "expand past the limit of 256 times its size");
    }
    sheaf_error_clear(&error);
    sheaf_buf_free(&text);
}

TEST(a_query_is_parsed_in_linear_time_and_to_a_bounded_depth)
{
    static const struct {
        const char *frame, *units[2];
        int times;
        const char *message; /* NULL if it is sound */
    } cases[] = {
        {"ASK { VALUES ?a { ... } }", {"true-1"}, 100000, NULL},
        {"ASK { VALUES ?a { ... } }",
         {"''"
          "''"
          "''"},
         100000,
         NULL},
        {"ASK { VALUES (...) {} }", {"?a"}, 1024, "limit of 1023 variables"},
        {"PREFIX : <urn:...> ASK { VALUES ?a { ... } }", {LONG, ": "}, 4000, "IRIs expand"},
        {"ASK { FILTER(1 ...) }", {"+1"}, 250, NULL},
        {"ASK { FILTER((1 ...) + (1 ...)) }", {"+1", "+1"}, 250, NULL},
        {"ASK { FILTER((1 ...) ...) }", {"+1", "+1"}, 250, "nests deeper"},
    };
    sheaf_buf text = {0};
    sheaf_error error = {0};
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        sheaf_input input = {.name = "query",
                             .bytes =
                                 inflated(&text, cases[i].frame, cases[i].units, cases[i].times)};
        sheaf_sparql *query;
        assert_int_equal(sheaf_sparql_parse(&input, "urn:b", NULL, &query, &error),
                         cases[i].message ? SHEAF_BAD_INPUT : SHEAF_OK);
        if (cases[i].message)
            assert_contains(error.message, cases[i].message);
        sheaf_sparql_free(query);
    }
    sheaf_error_clear(&error);
    sheaf_buf_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(content_outranks_endings_and_vague_types),
        cmocka_unit_test(a_media_type_holds_unless_plainly_wrong),
        cmocka_unit_test(endings_break_ties),
        cmocka_unit_test(xml_is_known_in_utf16),
        cmocka_unit_test(a_long_iri_cannot_be_used_without_end),
        cmocka_unit_test(a_query_is_parsed_in_linear_time_and_to_a_bounded_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
