#include "oai/provenance.h"

#include "oai/envelope.h"
#include "oai/protocol.h"
#include "xml/excerpt.h"
#include "xml/parser.h"

#define NS_PROVENANCE SHEAF_NS_OAI "provenance"

/* Depths in the document that is made of a record's about elements. */
enum {
    IN_ABOUT = 2,
    IN_CONTAINER = 3
};

/* Sorts about elements into the earlier hops and the rest. */
typedef struct {
    sheaf_buf earlier, others;
    sheaf_excerpt hops, content;
    sheaf_buf open_about; /* the content so far */
    int depth, containers;
    bool has_taken_hops; /* of the open about */
} sorting;

static bool is_named(const sheaf_xml_element *element, const char *name)
{
    return sheaf_equal(element->ns, NS_PROVENANCE) && sheaf_equal(element->name, name);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    sorting *s = context;
    sheaf_excerpt_start(&s->hops, element);
    sheaf_excerpt_start(&s->content, element);
    if (++s->depth == IN_ABOUT) {
        s->containers = 0;
        s->has_taken_hops = false;
        sheaf_buf_clear(&s->open_about);
        sheaf_excerpt_copy(&s->content, &s->open_about, SHEAF_XML_PLAIN);
    } else if (s->depth == IN_CONTAINER) {
        s->containers++;
        if (is_named(element, "provenance") && !s->earlier.size) {
            s->has_taken_hops = true;
            sheaf_excerpt_copy(&s->hops, &s->earlier, SHEAF_XML_PLAIN);
        }
    }
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    sorting *s = context;
    sheaf_excerpt_end(&s->hops);
    sheaf_excerpt_end(&s->content);
    if (s->depth-- != IN_ABOUT || !s->open_about.size || (s->has_taken_hops && s->containers == 1))
        return SHEAF_OK;
    sheaf_xml_writer xml = {.out = &s->others};
    sheaf_xml_open(&xml, "about");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(&s->open_about));
    sheaf_xml_close(&xml);
    sheaf_xml_finish(&xml);
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    sorting *s = context;
    if (sheaf_excerpt_depth(&s->hops))
        sheaf_excerpt_text(&s->hops, text);
    sheaf_excerpt_text(&s->content, text);
    return SHEAF_OK;
}

static void on_aside(void *context, const char *target, const char *text)
{
    sheaf_excerpt_aside(&((sorting *)context)->content, target, text);
}

/* Takes the earlier hops out of `about`. It stays as it is if it cannot be read. */
static void take_earlier(sheaf_buf *about, sheaf_buf *earlier)
{
    static const sheaf_xml_handler events = {on_start, on_end, on_text, on_aside, NULL};
    sheaf_buf document = {0};
    sheaf_xml_writer xml = {.out = &document};
    sheaf_xml_open(&xml, "record");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(about));
    sheaf_xml_finish(&xml);

    sorting s = {0};
    sheaf_error ignored = {0};
    if (!sheaf_xml_read(&(sheaf_input){.name = "", .bytes = sheaf_buf_str(&document)}, &events, &s,
                        &ignored)) {
        sheaf_buf_set(about, sheaf_buf_str(&s.others));
        sheaf_buf_set(earlier, sheaf_buf_str(&s.earlier));
    }
    sheaf_error_clear(&ignored);
    sheaf_excerpt_free(&s.hops);
    sheaf_excerpt_free(&s.content);
    sheaf_buf_free(&s.earlier);
    sheaf_buf_free(&s.others);
    sheaf_buf_free(&s.open_about);
    sheaf_buf_free(&document);
}

void sheaf_oai_add_provenance(sheaf_buf *about, const sheaf_oai_hop *hop)
{
    sheaf_buf earlier = {0};
    if (about->size)
        take_earlier(about, &earlier);
    sheaf_xml_writer xml = {.out = about};
    sheaf_xml_open(&xml, "about");
    sheaf_oai_open_with_schema(&xml, "provenance", NS_PROVENANCE, NS_PROVENANCE ".xsd");
    sheaf_xml_open(&xml, "originDescription");
    sheaf_xml_set(&xml, "harvestDate", hop->harvest_date);
    sheaf_xml_set(&xml, "altered", hop->is_altered ? "true" : "false");
    sheaf_oai_write_uri(&xml, "baseURL", hop->base_url);
    sheaf_oai_write_uri(&xml, "identifier", hop->identifier);
    sheaf_xml_leaf(&xml, "datestamp", hop->datestamp);
    sheaf_oai_write_uri(&xml, "metadataNamespace", hop->ns);
    sheaf_xml_verbatim(&xml, sheaf_buf_str(&earlier));
    while (xml.open.size)
        sheaf_xml_close(&xml);
    sheaf_xml_finish(&xml);
    sheaf_buf_free(&earlier);
}
