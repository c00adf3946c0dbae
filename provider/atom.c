#include "provider/atom.h"

#include "base/date.h"
#include "base/iri_syntax.h"
#include "provider/exchange.h"
#include "rdf/language.h"
#include "rdf/vocab.h"

static void write_link(sheaf_xml_writer *xml, const char *relation, const char *href,
                       const char *media_type)
{
    sheaf_arena arena = {0};
    sheaf_xml_open(xml, "link");
    sheaf_xml_set(xml, "rel", relation);
    sheaf_xml_set(xml, "href", sheaf_iri_mend(&arena, href));
    sheaf_xml_set(xml, "type", media_type);
    sheaf_xml_close_line(xml);
    sheaf_arena_free(&arena);
}

static void write_author(sheaf_xml_writer *xml, const char *name)
{
    sheaf_xml_open(xml, "author");
    sheaf_xml_leaf(xml, "name", name);
    sheaf_xml_close_line(xml);
}

/*
 * Write the title and authors. Atom requires a title, even if it is empty. If there is no author,
 * the author in the entry's <source> applies.
 */
static void write_dc(sheaf_xml_writer *xml, const sheaf_map *map)
{
    sheaf_dc dc = {0};
    sheaf_hub_dc(map->hub, map->place, &dc);
    const sheaf_dc_field *title = sheaf_dc_first(&dc, "title");
    sheaf_xml_open(xml, "title");
    sheaf_xml_set(xml, "xml:lang",
                  title && title->language ? sheaf_language_mend(&dc.arena, title->language)
                                           : NULL);
    sheaf_xml_text(xml, title ? title->value : "");
    sheaf_xml_close_line(xml);
    for (size_t i = 0; i < dc.fields.count; i++)
        if (sheaf_same(sheaf_dc_element(&dc.fields.at[i]), "creator") && !dc.fields.at[i].language)
            write_author(xml, dc.fields.at[i].value);
    sheaf_dc_free(&dc);
}

static void write_head(sheaf_xml_writer *xml, const sheaf_map *map)
{
    sheaf_date_text modified = sheaf_date_format(sheaf_place_modified(map->hub, map->place));
    sheaf_arena arena = {0};
    sheaf_xml_text(xml, "\n");
    sheaf_xml_leaf(xml, "id", sheaf_arena_join(&arena, map->place->page, "#entry"));
    sheaf_xml_leaf(xml, "updated", modified.text);
    write_dc(xml, map);
    write_link(xml, "self", map->iri, "application/atom+xml");
    write_link(xml, "alternate", map->place->page, "text/html");
    write_link(xml, ORE "describes", map->place->aggregation, NULL);
    sheaf_xml_open(xml, "category");
    sheaf_xml_set(xml, "term", ORE "Aggregation");
    sheaf_xml_set(xml, "scheme", ORE);
    sheaf_xml_set(xml, "label", "Aggregation");
    sheaf_xml_close_line(xml);
    sheaf_xml_open(xml, "source");
    write_author(xml, map->hub->publisher);
    sheaf_xml_close_line(xml);
    sheaf_arena_free(&arena);
}

static bool is_in_head(const sheaf_map *map, const sheaf_statement *statement)
{
    return sheaf_term_is(statement->subject, map->iri) &&
           sheaf_among(statement->predicate.text.at, ORE "describes " DCTERMS "modified");
}

static void write_statement(void *context, const sheaf_statement *statement)
{
    const atom_entry *entry = context;
    bool is_link = sheaf_term_is(statement->predicate, ORE "aggregates") &&
                   sheaf_term_is(statement->subject, entry->map->place->aggregation) &&
                   statement->object.kind == SHEAF_IRI;
    if (is_link && !entry->in_triples)
        write_link(&entry->writer->xml, ORE "aggregates", statement->object.text.at, NULL);
    else if (!is_link && entry->in_triples && !is_in_head(entry->map, statement))
        sheaf_rdf_write(entry->writer, statement);
}

sheaf_statement_sink sheaf_atom_entry_begin(atom_entry *entry, const sheaf_map *map,
                                            sheaf_rdf_writer *writer, sheaf_buf *out)
{
    *entry = (atom_entry){.map = map, .writer = writer};
    sheaf_rdf_begin(writer, &sheaf_rdfxml_nodes, out);
    sheaf_xml_begin(&writer->xml);
    sheaf_xml_open(&writer->xml, "entry");
    sheaf_xml_bind(&writer->xml, "", SHEAF_NS_ATOM);
    write_head(&writer->xml, map);
    return (sheaf_statement_sink){write_statement, entry};
}

void sheaf_atom_entry_open_triples(atom_entry *entry)
{
    sheaf_xml_writer *xml = &entry->writer->xml;
    entry->in_triples = true;
    sheaf_xml_open(xml, "oreatom:triples");
    sheaf_xml_bind(xml, "oreatom", SHEAF_NS_OREATOM);
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        sheaf_xml_bind(xml, known->prefix, known->ns);
}
