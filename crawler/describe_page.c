/* A page without RDFa may still have the meta elements of Dublin Core or of Google Scholar. */
#include "crawler/describe.h"
#include "ore/dc.h"
#include "rdf/vocab.h"
#include "xml/html.h"

/* In the order in which they count. */
enum {
    SCHOLAR,
    DUBLIN_CORE,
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
    bool in_title, has_title;
    sheaf_buf title;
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
    const char *content = sheaf_xml_get(element, "", "content");
    if (name && content && sheaf_equal(element->name, "meta"))
        note_meta(r, name, sheaf_str_of(content));
    /* A later one is that of some picture in SVG. */
    r->in_title = !r->has_title && sheaf_equal(element->name, "title");
    r->has_title |= r->in_title || sheaf_equal(element->name, "body");
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    ((reading *)context)->in_title = false;
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reading *r = context;
    if (r->in_title)
        sheaf_buf_add(&r->title, text);
    return SHEAF_OK;
}

sheaf_status sheaf_describe_from_page(sheaf_fields *fields, sheaf_input *page, sheaf_error *error)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    reading r = {0};
    sheaf_html *html = NULL;
    sheaf_status status = sheaf_html_parse(page, false, NULL, &html, error);
    if (!status)
        status = sheaf_html_walk(html, &handler, &r, error);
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
    sheaf_arena_free(&r.arena);
    return status;
}
