#include "oai/provenance.h"

#include "base/date.h"
#include "oai/envelope.h"
#include "oai/protocol.h"
#include "xml/excerpt.h"
#include "xml/parser.h"

#define NS_PROVENANCE SHEAF_NS_OAI "provenance"

/* Depths in the document that sort_abouts() wraps around a record's <about> elements. */
enum {
    IN_ABOUT = 2,
    IN_CONTAINER = 3
};

/*
 * The elements that provenance.xsd requires for a hop, in order. An earlier hop is nested after
 * them.
 */
static const char *const hop_parts[] = {"originDescription", "baseURL", "identifier", "datestamp",
                                        "metadataNamespace"};

/* The state for sorting <about> elements into earlier hops, other valid ones, and invalid ones. */
typedef struct {
    bool takes_hops;
    sheaf_buf earlier, others;
    bool has_invalid;
    int depth;
    /* The fields below describe the open <about> element. */
    sheaf_excerpt hops, content;
    sheaf_buf open_hops, open_about, text;
    int containers;
    size_t hop_parts_seen;
    bool is_provenance, is_invalid;
} about_sorter;

static bool is_named(const sheaf_xml_element *element, const char *name)
{
    return sheaf_equal(element->ns, NS_PROVENANCE) && sheaf_equal(element->name, name);
}

static bool is_date(const char *text)
{
    return text && sheaf_date_parse(text, &(sheaf_date_span){0});
}

static bool is_next_in_hop(about_sorter *s, const sheaf_xml_element *element)
{
    size_t hop = s->hop_parts_seen / SHEAF_COUNT(hop_parts);
    size_t part = s->hop_parts_seen++ % SHEAF_COUNT(hop_parts);
    if (!is_named(element, hop_parts[part]) ||
        (size_t)s->depth != IN_CONTAINER + 1 + hop + (part > 0))
        return false;
    const char *altered = sheaf_xml_get(element, "", "altered");
    return part ? !element->attribute_count
                : element->attribute_count == 2 &&
                      is_date(sheaf_xml_get(element, "", "harvestDate")) && altered &&
                      sheaf_among(altered, "true false 1 0");
}

/*
 * Check the text since the last tag. `ends_part` is true at the end tag of any of a hop's four
 * fields.
 */
static void check_text(about_sorter *s, bool ends_part)
{
    sheaf_str text = sheaf_str_trim(sheaf_buf_str(&s->text));
    if (!ends_part) {
        s->is_invalid |= text.size > 0;
    } else {
        sheaf_buf_cut(&s->text, text.size ? (size_t)(text.at - s->text.at) + text.size : 0);
        const char *value = text.size ? text.at : "";
        bool is_datestamp =
            sheaf_equal(hop_parts[(s->hop_parts_seen - 1) % SHEAF_COUNT(hop_parts)], "datestamp");
        s->is_invalid |= is_datestamp ? !is_date(value) : !sheaf_xml_is_any_uri(value);
    }
    sheaf_buf_clear(&s->text);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    about_sorter *s = context;
    sheaf_excerpt_start(&s->hops, element);
    sheaf_excerpt_start(&s->content, element);
    check_text(s, false);
    if (++s->depth == IN_ABOUT) {
        s->containers = 0;
        s->hop_parts_seen = 0;
        s->is_provenance = s->is_invalid = false;
        sheaf_buf_clear(&s->open_about);
        sheaf_buf_clear(&s->open_hops);
        sheaf_excerpt_copy(&s->content, &s->open_about, SHEAF_XML_PLAIN);
    } else if (s->depth == IN_CONTAINER) {
        /* OAI-PMH.xsd requires exactly one child, in a namespace other than OAI-PMH's. */
        s->is_invalid |=
            ++s->containers > 1 || !*element->ns || sheaf_equal(element->ns, SHEAF_NS_OAI);
        s->is_provenance = is_named(element, "provenance");
        if (s->is_provenance)
            sheaf_excerpt_copy(&s->hops, &s->open_hops, SHEAF_XML_PLAIN);
    } else if (s->depth > IN_CONTAINER && s->is_provenance) {
        s->is_invalid |= !is_next_in_hop(s, element);
    }
    return SHEAF_OK;
}

static void close_about(about_sorter *s)
{
    s->is_invalid |=
        !s->containers ||
        (s->is_provenance && (!s->hop_parts_seen || s->hop_parts_seen % SHEAF_COUNT(hop_parts)));
    s->has_invalid |= s->is_invalid;
    if (s->is_invalid)
        return;
    if (s->is_provenance && s->takes_hops && !s->earlier.size) {
        sheaf_buf_add(&s->earlier, sheaf_buf_str(&s->open_hops));
        return;
    }
    sheaf_xml_writer xml = {.out = &s->others};
    sheaf_xml_open(&xml, "about");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(&s->open_about));
    sheaf_xml_close(&xml);
    sheaf_xml_finish(&xml);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    about_sorter *s = context;
    sheaf_excerpt_end(&s->hops);
    sheaf_excerpt_end(&s->content);
    size_t hop = s->hop_parts_seen ? (s->hop_parts_seen - 1) / SHEAF_COUNT(hop_parts) : 0;
    check_text(s,
               s->is_provenance && s->hop_parts_seen && (size_t)s->depth == IN_CONTAINER + 2 + hop);
    if (s->depth-- == IN_ABOUT)
        close_about(s);
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    about_sorter *s = context;
    if (sheaf_excerpt_depth(&s->hops))
        sheaf_excerpt_text(&s->hops, text);
    sheaf_excerpt_text(&s->content, text);
    if (s->depth == IN_ABOUT || (s->depth > IN_ABOUT && s->is_provenance))
        sheaf_buf_add(&s->text, text);
    return SHEAF_OK;
}

static void on_aside(void *context, const char *target, const char *text)
{
    sheaf_excerpt_aside(&((about_sorter *)context)->content, target, text);
}

/*
 * Remove the invalid <about> elements, and return true if there were none. If `earlier` is not
 * NULL, also move the existing provenance's hops into it.
 */
static bool sort_abouts(sheaf_buf *about, sheaf_buf *earlier)
{
    static const sheaf_xml_handler events = {on_start, on_end, on_text, on_aside, NULL};
    sheaf_buf document = {0};
    sheaf_xml_writer xml = {.out = &document};
    sheaf_xml_open(&xml, "record");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(about));
    sheaf_xml_finish(&xml);

    about_sorter s = {.takes_hops = earlier != NULL};
    sheaf_error ignored = {0};
    if (!sheaf_xml_read(&(sheaf_input){.name = "", .bytes = sheaf_buf_str(&document)}, &events, &s,
                        &ignored)) {
        sheaf_buf_set(about, sheaf_buf_str(&s.others));
        if (earlier)
            sheaf_buf_set(earlier, sheaf_buf_str(&s.earlier));
    }
    sheaf_error_clear(&ignored);
    sheaf_excerpt_free(&s.hops);
    sheaf_excerpt_free(&s.content);
    sheaf_buf_free(&s.earlier);
    sheaf_buf_free(&s.others);
    sheaf_buf_free(&s.open_about);
    sheaf_buf_free(&s.open_hops);
    sheaf_buf_free(&s.text);
    sheaf_buf_free(&document);
    return !s.has_invalid;
}

bool sheaf_oai_about_is_valid(sheaf_str about)
{
    sheaf_buf copy = {0};
    sheaf_buf_add(&copy, about);
    bool is_valid = sort_abouts(&copy, NULL);
    sheaf_buf_free(&copy);
    return is_valid;
}

void sheaf_oai_mend_about(sheaf_buf *about)
{
    if (about->size)
        sort_abouts(about, NULL);
}

void sheaf_oai_add_provenance(sheaf_buf *about, const sheaf_oai_hop *hop)
{
    sheaf_buf earlier = {0};
    if (about->size)
        sort_abouts(about, &earlier);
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
