/* Pages with RDFa. A first pass learns what governs the whole page; a second reads it. */
#include "base/iri.h"
#include "rdf/rdfa.h"
#include "xml/html.h"
#include "xml/parser.h"

typedef struct {
    rdfa_document document;
    sheaf_html *html; /* NULL when the page is read as XML */
    bool seen_root;
    const char *base_link, *next_link;
} page;

static void note_version(void *context, const char *version)
{
    rdfa_document *document = &((page *)context)->document;
    if (strstr(version, "XHTML+RDFa 1."))
        document->host = RDFA_IN_XHTML1;
    if (strstr(version, "RDFa 1."))
        document->is_1_0 = strstr(version, "RDFa 1.0") != NULL;
}

static bool has_relation(const sheaf_xml_element *element, const char *relation)
{
    const char *rel = sheaf_xml_get(element, "", "rel");
    sheaf_str rest = sheaf_str_of(rel ? rel : "");
    for (sheaf_str word; sheaf_str_word(&rest, &word);)
        if (sheaf_str_is_nocase(word, relation))
            return true;
    return false;
}

static sheaf_status survey(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    page *p = context;
    if (!p->seen_root) {
        const char *version = sheaf_xml_get(element, "", "version");
        if (!sheaf_equal(element->name, "html"))
            p->document.host = RDFA_IN_XML;
        note_version(p, version ? version : "");
        p->seen_root = true;
    }
    const char *href = sheaf_xml_get(element, "", "href");
    if (!href || p->document.host == RDFA_IN_XML)
        return SHEAF_OK;
    if (!p->base_link && sheaf_equal(element->name, "base"))
        p->base_link = sheaf_arena_text(&p->document.arena, href);
    if (!p->next_link && has_relation(element, "next"))
        p->next_link = sheaf_arena_text(&p->document.arena, href);
    return SHEAF_OK;
}

static const sheaf_xml_handler surveyor = {.start = survey, .doctype = note_version};

static sheaf_status walk(const page *p, const sheaf_xml_handler *handler, void *context,
                         sheaf_error *error)
{
    return p->html ? sheaf_html_walk(p->html, handler, context, error)
                   : sheaf_xml_read(p->document.reading->input, handler, context, error);
}

static sheaf_status process(page *p, sheaf_error *error)
{
    const sheaf_reading *reading = p->document.reading;
    sheaf_arena *arena = &p->document.arena;
    const char *base =
        sheaf_iri_resolve(arena, reading->base, sheaf_str_of(p->base_link ? p->base_link : ""));
    if (!base)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: RDFa needs the page's address (see --base)",
                          reading->input->name);
    if (reading->next_page && p->next_link)
        sheaf_buf_put(reading->next_page,
                      sheaf_iri_resolve(arena, base, sheaf_str_of(p->next_link)));
    rdfa_processor *processor = rdfa_new(&p->document, base);
    sheaf_status status = walk(p, &rdfa_handler, processor, error);
    rdfa_free(processor);
    return status;
}

static void free_page(page *p)
{
    sheaf_html_free(p->html);
    sheaf_arena_free(&p->document.arena);
    sheaf_vec_free(&p->document.prefixes);
}

sheaf_status sheaf_read_html(const sheaf_reading *reading, sheaf_error *error)
{
    page p = {.document.reading = reading};
    sheaf_status status = sheaf_html_parse(reading->input, &p.html, error);
    if (!status)
        status = walk(&p, &surveyor, &p, error);
    if (!status)
        status = process(&p, error);
    free_page(&p);
    return status;
}

sheaf_status sheaf_read_xhtml(const sheaf_reading *reading, sheaf_error *error)
{
    page p = {.document.reading = reading};
    sheaf_status status = walk(&p, &surveyor, &p, error);
    if (!status)
        status = process(&p, error);
    else if (status == SHEAF_BAD_INPUT && p.document.host != RDFA_IN_XML)
        status = sheaf_read_html(reading, error);
    free_page(&p);
    return status;
}
