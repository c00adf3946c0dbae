/* Writing plain RDF/XML. Consecutive statements with the same subject share an rdf:Description. */
#include "base/limits.h"
#include "rdf/rdfxml/rdfxml.h"
#include "rdf/vocab.h"
#include "rdf/writer.h"

#define NAME_START SHEAF_LETTERS "_"
#define NS_XMLNS "http://www.w3.org/2000/xmlns/"

static void open_root(sheaf_rdf_writer *writer)
{
    sheaf_xml_open(&writer->xml, "rdf:RDF");
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        sheaf_xml_bind(&writer->xml, known->prefix, known->ns);
}

static void begin_document(sheaf_rdf_writer *writer)
{
    sheaf_xml_begin(&writer->xml);
    open_root(writer);
}

static void begin_payload(sheaf_rdf_writer *writer)
{
    open_root(writer);
    sheaf_xml_bind(&writer->xml, "xsi", SHEAF_NS_XSI);
    sheaf_xml_set(&writer->xml, "xsi:schemaLocation",
                  RDF " http://www.openarchives.org/OAI/2.0/rdf.xsd");
}

/*
 * Find the XML name at the end of an IRI. Returns NULL if there is none, or if the rest cannot be a
 * namespace.
 *
 * A namespace that ends inside a percent escape is not a URI. RDF parsers accept it, but an XML
 * parser may refuse the document, so it is a last resort that `may_cut_escape` must allow.
 */
static const char *local_name(sheaf_str iri, bool may_cut_escape)
{
    const char *run = iri.at + iri.size;
    while (run > iri.at && sheaf_one_of(run[-1], NAME_START SHEAF_DIGITS "-."))
        run--;
    const char *name = run > iri.at && run[-1] == '%' ? run + strnlen(run, 2) : run;
    name += strcspn(name, NAME_START);
    if (!*name && may_cut_escape)
        name = run + strcspn(run, NAME_START);
    sheaf_str ns = {iri.at, (size_t)(name - iri.at)};
    return *name && ns.size <= SHEAF_MAX_NAMESPACE_BYTES && !sheaf_str_is(ns, NS_XMLNS) ? name
                                                                                        : NULL;
}

static void set_node(sheaf_xml_writer *xml, const char *iri_attribute, sheaf_term node)
{
    sheaf_xml_set_str(xml, sheaf_str_of(""),
                      sheaf_str_of(node.kind == SHEAF_BLANK ? "rdf:nodeID" : iri_attribute),
                      node.text);
}

/* Write the object of a property element that has just been opened, and close the element. */
static void end_property(sheaf_xml_writer *xml, sheaf_term object)
{
    if (object.kind == SHEAF_LITERAL) {
        sheaf_xml_set(xml, "rdf:datatype", object.datatype);
        sheaf_xml_set(xml, "xml:lang", object.language);
        sheaf_xml_str(xml, object.text);
    } else {
        set_node(xml, "rdf:resource", object);
    }
    sheaf_xml_close(xml);
}

static void close_subject(sheaf_rdf_writer *writer, bool is_open)
{
    sheaf_xml_text(&writer->xml, "\n");
    if (is_open)
        sheaf_xml_close_line(&writer->xml);
}

/*
 * Write a statement in reified form, since RDF/XML cannot express a predicate such as
 * <http://example.org/1> directly.
 */
static void write_reified(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    static const char *const names[] = {"rdf:subject", "rdf:predicate", "rdf:object"};
    const sheaf_term terms[] = {statement->subject, statement->predicate, statement->object};
    close_subject(writer, writer->subject_kind);
    writer->subject_kind = SHEAF_NO_TERM;
    sheaf_xml_open(&writer->xml, "rdf:Statement");
    for (size_t i = 0; i < SHEAF_COUNT(names); i++) {
        sheaf_xml_open(&writer->xml, names[i]);
        end_property(&writer->xml, terms[i]);
    }
    sheaf_xml_close(&writer->xml);
}

static void write_statement(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    sheaf_xml_writer *xml = &writer->xml;
    sheaf_str predicate = statement->predicate.text;
    const char *name;
    const char *prefix = sheaf_prefix_of(predicate, &name);
    /* In an OAI-PMH record, a bad namespace could make a harvester refuse the whole response. */
    if (!prefix)
        name = local_name(predicate, writer->form != &sheaf_rdfxml_payload);
    if (!name || (prefix && sheaf_equal(prefix, "rdf") &&
                  sheaf_among(name, RDFXML_SYNTAX_NAMES " li Description"))) {
        write_reified(writer, statement);
        return;
    }
    bool was_open = writer->subject_kind;
    if (sheaf_rdf_turn_to(writer, statement->subject)) {
        close_subject(writer, was_open);
        sheaf_xml_open(xml, "rdf:Description");
        set_node(xml, "rdf:about", statement->subject);
    }
    sheaf_xml_verbatim(xml, sheaf_str_of("\n  "));
    sheaf_xml_open_in(xml, prefix ? prefix : "ns", name);
    if (!prefix) {
        sheaf_buf ns = {0};
        sheaf_xml_bind(
            xml, "ns",
            sheaf_buf_set(&ns, (sheaf_str){predicate.at, (size_t)(name - predicate.at)}));
        sheaf_buf_free(&ns);
    }
    end_property(xml, statement->object);
}

static void end_payload(sheaf_rdf_writer *writer)
{
    close_subject(writer, writer->subject_kind);
    sheaf_xml_close(&writer->xml);
    sheaf_xml_finish(&writer->xml);
}

static void end_document(sheaf_rdf_writer *writer)
{
    end_payload(writer);
    sheaf_buf_char(writer->out, '\n');
}

const sheaf_rdf_form sheaf_rdfxml = {begin_document, write_statement, end_document};
const sheaf_rdf_form sheaf_rdfxml_payload = {begin_payload, write_statement, end_payload};
const sheaf_rdf_form sheaf_rdfxml_nodes = {NULL, write_statement, end_payload};
