/*
 * Reading pages with RDFa. A first pass finds the settings for the whole page, such as its base and
 * RDFa version, and a second extracts the statements.
 */
#include "base/iri.h"
#include "rdf/expansion_limit.h"
#include "rdf/rdfa/patterns.h"
#include "rdf/rdfa/processor.h"
#include "xml/html.h"
#include "xml/parser.h"

typedef struct {
    const char *rel, *href;
} page_link;

typedef struct {
    rdfa_document document;
    sheaf_html *html; /* NULL when the page is read as XML */
    bool seen_root, may_copy;
    const char *base_link;
    SHEAF_VEC(page_link) links;
} page;

static void note_version(void *context, const char *version)
{
    rdfa_document *document = &((page *)context)->document;
    if (strstr(version, "XHTML+RDFa 1."))
        document->host = RDFA_IN_XHTML1;
    if (strstr(version, "RDFa 1."))
        document->is_1_0 = strstr(version, "RDFa 1.0") != NULL;
}

static void note_older_aggregation(page *p, const sheaf_xml_element *element)
{
    const char *classes = sheaf_xml_get(element, "", "class");
    if (!classes || !sheaf_among("Aggregation", classes) || !p->document.reading->links.take)
        return;
    const char *about = sheaf_xml_get(element, "", "about");
    sheaf_vec_push(&p->links,
                   (page_link){SHEAF_CLASS_AGGREGATION,
                               sheaf_arena_text(&p->document.arena, about ? about : "")});
}

static sheaf_status survey(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    page *p = context;
    if (!p->seen_root) {
        const char *version = sheaf_xml_get(element, "", "version");
        if (!sheaf_str_is_nocase(sheaf_str_of(element->name), "html"))
            p->document.host = RDFA_IN_XML;
        note_version(p, version ? version : "");
        p->seen_root = true;
    }
    p->may_copy = p->may_copy || sheaf_rdfa_may_copy(element);
    note_older_aggregation(p, element);
    const char *href = sheaf_xml_get(element, "", "href");
    if (!href || p->document.host == RDFA_IN_XML)
        return SHEAF_OK;
    if (!p->base_link && sheaf_equal(element->name, "base"))
        p->base_link = sheaf_arena_text(&p->document.arena, href);
    const char *rel = sheaf_xml_get(element, "", "rel");
    if (rel && p->document.reading->links.take)
        sheaf_vec_push(&p->links, (page_link){sheaf_arena_text(&p->document.arena, rel),
                                              sheaf_arena_text(&p->document.arena, href)});
    return SHEAF_OK;
}

static const sheaf_xml_handler surveyor = {.start = survey, .doctype = note_version};

static sheaf_status walk(const page *p, const sheaf_xml_handler *handler, void *context,
                         sheaf_error *error)
{
    return p->html ? sheaf_html_walk(p->html, handler, context, error)
                   : sheaf_xml_read_page(p->document.reading->input, sheaf_html_entity, handler,
                                         context, error);
}

static void report_links(page *p, const char *base)
{
    const sheaf_reading *reading = p->document.reading;
    sheaf_arena *arena = &p->document.arena;
    for (size_t i = 0; i < p->links.count; i++) {
        const char *url =
            sheaf_rdf_resolve(reading, arena, base, sheaf_str_of(p->links.at[i].href));
        sheaf_str rest = sheaf_str_of(p->links.at[i].rel);
        for (sheaf_str word;
             sheaf_str_word(&rest, &word) && sheaf_rdf_affords_text(reading, url);) {
            char *relation = sheaf_arena_copy(arena, word);
            sheaf_to_lower(relation);
            reading->links.take(reading->links.context, relation, url);
        }
    }
}

static sheaf_status state_into(page *p, const char *base, sheaf_statement_sink sink,
                               sheaf_error *error)
{
    p->document.sink = sink;
    rdfa_processor *processor = sheaf_rdfa_new(&p->document, base);
    sheaf_status status = walk(p, &sheaf_rdfa_handler, processor, error);
    sheaf_rdfa_free(processor);
    return status;
}

static sheaf_status state_with_copies(page *p, const char *base, sheaf_error *error)
{
    const sheaf_reading *reading = p->document.reading;
    sheaf_graph graph = {0};
    rdf_meter meter = {reading, sheaf_graph_sink(&graph)};
    sheaf_status status = state_into(p, base, sheaf_rdf_meter_sink(&meter), error);
    if (!status)
        status = sheaf_input_locate_error(
            reading->input, sheaf_rdfa_copy_patterns(&graph, reading->sink, error), error);
    sheaf_graph_free(&graph);
    return status;
}

static sheaf_status process(page *p, sheaf_error *error)
{
    const sheaf_reading *reading = p->document.reading;
    sheaf_arena *arena = &p->document.arena;
    const char *base =
        sheaf_iri_resolve(arena, reading->base, sheaf_str_of(p->base_link ? p->base_link : ""));
    if (!base)
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_SEE_BASE,
                                    "%s: RDFa needs the page's address", reading->input->name);
    report_links(p, base);
    return p->may_copy && p->document.host != RDFA_IN_XML && !p->document.is_1_0
               ? state_with_copies(p, base, error)
               : state_into(p, base, reading->sink, error);
}

static void free_page(page *p)
{
    sheaf_html_free(p->html);
    sheaf_vec_free(&p->links);
    sheaf_rdfa_document_free(&p->document);
}

static sheaf_status read_html(const sheaf_reading *reading, sheaf_error *error)
{
    page p = {.document.reading = reading};
    sheaf_status status =
        sheaf_html_parse(reading->input, reading->mends_faults, reading->reporter, &p.html, error);
    if (!status)
        status = walk(&p, &surveyor, &p, error);
    if (!status)
        status = process(&p, error);
    free_page(&p);
    return status;
}

/* The first pass emits no statements, so the page can be read again from its start. */
static sheaf_status fall_back_to_html(const sheaf_reading *reading, sheaf_error *error)
{
    sheaf_warn(reading->reporter, "%s; it is read as HTML",
               sheaf_error_text(error, reading->reporter));
    sheaf_error_clear(error);
    return read_html(reading, error);
}

static sheaf_status read_xhtml(const sheaf_reading *reading, sheaf_error *error)
{
    page p = {.document.reading = reading};
    sheaf_status status = walk(&p, &surveyor, &p, error);
    if (!status)
        status = process(&p, error);
    else if (status == SHEAF_BAD_INPUT && p.document.host != RDFA_IN_XML)
        status = fall_back_to_html(reading, error);
    free_page(&p);
    return status;
}

sheaf_status sheaf_read_html(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_html, reading, error);
}

sheaf_status sheaf_read_xhtml(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_xhtml, reading, error);
}
