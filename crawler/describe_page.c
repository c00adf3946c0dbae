/*
 * Describing a resource from its HTML page. A page without RDFa may still have Dublin Core or
 * Google Scholar meta elements, or JSON-LD for search engines.
 */
#include "crawler/describe.h"
#include "ore/dc.h"
#include "rdf/vocab.h"
#include "xml/html.h"

/* The kinds of metadata in a page, from most to least preferred. */
enum {
    SCHOLAR,
    DUBLIN_CORE,
    SCRIPTS,
    PLAIN,
    SCHEMES
};

static const sheaf_field_value scholar_names[] = {
    {SHEAF_FIELD_TITLE, "citation_title"},           {SHEAF_FIELD_CREATOR, "citation_author"},
    {SHEAF_FIELD_SUBJECT, "citation_keywords"},      {SHEAF_FIELD_PUBLISHER, "citation_publisher"},
    {SHEAF_FIELD_DATE, "citation_publication_date"}, {SHEAF_FIELD_DATE, "citation_date"},
};

typedef struct {
    sheaf_fields found[SCHEMES];
    sheaf_arena arena;
    const sheaf_reading *page;
    bool in_title, has_title, in_script;
    sheaf_buf title, script;
} reading;

static void note_meta(reading *r, const char *given, sheaf_str content)
{
    char *name = sheaf_arena_text(&r->arena, given);
    sheaf_to_lower(name);
    for (size_t i = 0; i < SHEAF_COUNT(scholar_names); i++)
        if (sheaf_equal(name, scholar_names[i].value))
            sheaf_fields_add(&r->found[SCHOLAR], scholar_names[i].field, content);
    if (sheaf_among(name, "author description"))
        sheaf_fields_add(&r->found[PLAIN], sheaf_field_named(sheaf_str_of(name)), content);
    if (sheaf_among(name, "og:title og:description"))
        sheaf_fields_add(&r->found[PLAIN], sheaf_field_named(sheaf_str_of(name + strlen("og:"))),
                         content);
    const char *term =
        sheaf_after(name, "dc.") ? sheaf_after(name, "dc.") : sheaf_after(name, "dcterms.");
    if (!term || strstr(term, "alternative") || strstr(term, "modified"))
        return;
    name[term - name + (ptrdiff_t)strcspn(term, ".")] = '\0';
    const char *element = sheaf_dc_reduce(sheaf_arena_join(&r->arena, DCTERMS, term));
    if (element)
        sheaf_fields_add(&r->found[DUBLIN_CORE], sheaf_field_named(sheaf_str_of(element)), content);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    reading *r = context;
    const char *name = sheaf_xml_get(element, "", "name");
    const char *type = sheaf_xml_get(element, "", "type");
    name = name ? name : sheaf_xml_get(element, "", "property");
    r->in_script = sheaf_equal(element->name, "script") && sheaf_same(type, "application/ld+json");
    const char *content = sheaf_xml_get(element, "", "content");
    if (name && content && sheaf_equal(element->name, "meta"))
        note_meta(r, name, sheaf_str_of(content));
    /* Only the first title before the body counts. A later one belongs to an SVG image. */
    r->in_title = !r->has_title && sheaf_equal(element->name, "title");
    r->has_title |= r->in_title || sheaf_equal(element->name, "body");
    return SHEAF_OK;
}

/*
 * Read a JSON-LD script. A fault is only a warning, since many scripts are faulty and the page has
 * other metadata.
 */
static void read_script(reading *r)
{
    sheaf_graph graph = {0};
    sheaf_error error = {0};
    sheaf_reading script = {
        .input = &(sheaf_input){.name = "its JSON-LD, line", .bytes = sheaf_buf_str(&r->script)},
        .base = r->page->base,
        .sink = sheaf_graph_sink(&graph),
        .contexts = r->page->contexts};
    if (sheaf_read_jsonld(&script, &error))
        sheaf_warn(r->page->reporter, "%s: passing over %s", r->page->base,
                   sheaf_error_text(&error, r->page->reporter));
    else if (!r->found[SCRIPTS].values.count)
        sheaf_describe_from_graph(&r->found[SCRIPTS], &graph, NULL);
    sheaf_error_clear(&error);
    sheaf_graph_free(&graph);
    sheaf_buf_clear(&r->script);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reading *r = context;
    if (r->in_script)
        read_script(r);
    r->in_title = r->in_script = false;
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reading *r = context;
    if (r->in_title || r->in_script)
        sheaf_buf_add(r->in_title ? &r->title : &r->script, text);
    return SHEAF_OK;
}

sheaf_status sheaf_describe_from_page(sheaf_fields *fields, const sheaf_reading *page,
                                      sheaf_error *error)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    reading r = {.page = page};
    sheaf_html *html = NULL;
    sheaf_status status = sheaf_html_parse(page->input, false, NULL, &html, error);
    if (!status)
        status = sheaf_html_walk(html, &handler, &r, error);
    if (!sheaf_fields_first(&r.found[PLAIN], SHEAF_FIELD_TITLE))
        sheaf_fields_add(&r.found[PLAIN], SHEAF_FIELD_TITLE, sheaf_buf_str(&r.title));
    for (sheaf_fields *found = r.found; found < r.found + SCHEMES; found++) {
        unsigned present = sheaf_fields_present(fields);
        for (size_t i = 0; i < found->values.count; i++)
            if (!(present >> found->values.at[i].field & 1))
                sheaf_fields_add(fields, found->values.at[i].field,
                                 sheaf_str_of(found->values.at[i].value));
        sheaf_fields_free(found);
    }
    sheaf_html_free(html);
    sheaf_buf_free(&r.title);
    sheaf_buf_free(&r.script);
    sheaf_arena_free(&r.arena);
    return status;
}
