/* The first pass over Atom: finding whether it is a Resource Map, its form, and its aggregation. */
#include "base/iri.h"
#include "base/limits.h"
#include "rdf/atom/atom.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

typedef struct {
    const sheaf_reading *reading;
    sheaf_arena *arena;
    int depth;
    bool is_feed, is_in_id;
    bool is_aggregation, is_map; /* according to the root's categories and links */
    const char *base, *self, *described, *id;
    sheaf_buf text;
} survey;

sheaf_str sheaf_atom_attribute(const sheaf_xml_element *element, const char *name)
{
    const char *value = sheaf_xml_get(element, "", name);
    return sheaf_str_trim(sheaf_str_of(value ? value : ""));
}

sheaf_status sheaf_atom_rebase(const sheaf_reading *reading, sheaf_arena *arena,
                               const sheaf_xml_element *element, const char **base,
                               sheaf_error *error)
{
    const char *value = sheaf_xml_get(element, SHEAF_NS_XML, "base");
    return value ? sheaf_reading_resolve(reading, arena, *base, sheaf_str_of(value), base, error)
                 : SHEAF_OK;
}

static sheaf_status note_root(survey *s, const sheaf_xml_element *root, sheaf_error *error)
{
    if (!sheaf_equal(root->ns, SHEAF_NS_ATOM) || !sheaf_among(root->name, "entry feed"))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "not Atom: the root is %s, and no entry or feed in " SHEAF_NS_ATOM,
                          root->name);
    s->is_feed = sheaf_equal(root->name, "feed");
    return sheaf_atom_rebase(s->reading, s->arena, root, &s->base, error);
}

static sheaf_status note_link(survey *s, const sheaf_xml_element *link, sheaf_error *error)
{
    const char *relation = sheaf_atom_relation(link);
    sheaf_str href = sheaf_atom_attribute(link, "href");
    const char **slot = sheaf_equal(relation, "self")                      ? &s->self
                        : sheaf_among(relation, ORE "describes describes") ? &s->described
                                                                           : NULL;
    s->is_aggregation |= sheaf_equal(relation, ORE "aggregates");
    if (!slot || *slot || !href.size)
        return SHEAF_OK;
    const char *base = s->base;
    sheaf_status status = sheaf_atom_rebase(s->reading, s->arena, link, &base, error);
    return status ? status : sheaf_reading_resolve(s->reading, s->arena, base, href, slot, error);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    survey *s = context;
    if (++s->depth == 1)
        return note_root(s, element, error);
    if (s->depth > 2 || !sheaf_equal(element->ns, SHEAF_NS_ATOM))
        return SHEAF_OK;
    s->is_in_id = !s->text.size && sheaf_equal(element->name, "id");
    if (sheaf_equal(element->name, "category")) {
        s->is_aggregation |= sheaf_str_is(sheaf_atom_attribute(element, "term"), ORE "Aggregation");
        s->is_map |= sheaf_str_is(sheaf_atom_attribute(element, "term"), ORE "ResourceMap");
    }
    return sheaf_equal(element->name, "link") ? note_link(s, element, error) : SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    survey *s = context;
    if (s->is_in_id)
        sheaf_buf_add(&s->text, text);
    if (s->text.size > SHEAF_MAX_RECORD_BYTES)
        return sheaf_fail(error, SHEAF_LIMIT, "an id is past the limit of %d MiB",
                          SHEAF_MAX_RECORD_MIB);
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    survey *s = context;
    if (s->is_in_id && sheaf_str_trim(sheaf_buf_str(&s->text)).size)
        s->id = sheaf_iri_resolve(s->arena, s->base, sheaf_buf_str(&s->text));
    s->is_in_id = false;
    s->depth--;
    return !s->is_feed && s->self && s->described && s->id ? SHEAF_ENOUGH : SHEAF_OK;
}

static const atom_table *form_of(const survey *s)
{
    if (!s->is_feed)
        return s->described || s->is_aggregation ? &sheaf_atom_entry_1_0 : NULL;
    if (s->is_aggregation)
        return &sheaf_atom_feed_0_9;
    return s->described || s->is_map ? &sheaf_atom_feed_0_2 : NULL;
}

/* Return the aggregation's IRI. Before ORE 0.9, the default was the map's plus "#aggregation". */
static const char *find_aggregation(const survey *s, const atom_table *form, const char *map)
{
    if (s->described)
        return s->described;
    if (form == &sheaf_atom_feed_0_9 && s->id)
        return s->id;
    return map ? sheaf_arena_join(s->arena, sheaf_iri_without_fragment(s->arena, map),
                                  "#aggregation")
               : NULL;
}

static sheaf_status conclude(const survey *s, const atom_table *form, sheaf_term nodes[ATOM_ROLES],
                             sheaf_error *error)
{
    const sheaf_reading *reading = s->reading;
    const char *name = reading->input->name;
    const char *map = s->self ? s->self : reading->base ? reading->base : s->id;
    const char *aggregation = form ? find_aggregation(s, form, map) : NULL;
    if (!aggregation)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: this Atom %s", name,
                          s->is_feed ? "feed is no Resource Map: it has no category " ORE
                                       "Aggregation with an id"
                                     : "entry is no Resource Map: it has no link with the "
                                       "relation " ORE "describes");
    if (!s->self && map)
        sheaf_warn(reading->reporter, "%s: no link \"self\" names the map, so it is taken to be %s",
                   name, map);
    if (!s->described && !s->is_feed)
        sheaf_warn(reading->reporter,
                   "%s: no link ore:describes names the aggregation, so it is taken to be %s", name,
                   aggregation);
    nodes[ATOM_MAP] = map ? sheaf_iri(map) : sheaf_reading_new_blank(reading, s->arena, 0);
    nodes[ATOM_AGGREGATION] = sheaf_iri(aggregation);
    if (s->id)
        nodes[ATOM_ID] = sheaf_iri(s->id);
    return SHEAF_OK;
}

sheaf_status sheaf_atom_first_pass(const sheaf_reading *reading, sheaf_arena *arena,
                                   const atom_table **table, sheaf_term nodes[ATOM_ROLES],
                                   sheaf_error *error)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    survey s = {.reading = reading, .arena = arena, .base = reading->base};
    sheaf_status status = sheaf_xml_read(reading->input, &handler, &s, error);
    sheaf_buf_free(&s.text);
    *table = form_of(&s);
    return status ? status : conclude(&s, *table, nodes, error);
}
