/*
 * Writing flat JSON-LD with an inline context. Consecutive statements with the same subject share a
 * node object.
 */
#include "rdf/vocab.h"
#include "rdf/writer.h"

/* A subject with many values is split into several objects, so that a reader can stream them. */
enum {
    MOST_VALUES = 100
};

/* Write a JSON string. sheaf_rdf_put_string() uses only escapes that JSON and Turtle share. */
static void put_text(sheaf_buf *out, const char *text)
{
    sheaf_rdf_put_string(out, sheaf_str_of(text));
}

/* Check for an IRI such as <dc:x>, which a reader would take for a compact IRI. */
static bool looks_compact(const char *iri)
{
    for (const sheaf_prefix *known = sheaf_prefixes; iri && known->prefix; known++)
        if (sheaf_str_is((sheaf_str){iri, strcspn(iri, ":")}, known->prefix))
            return true;
    return false;
}

static bool needs_no_context(const sheaf_statement *s)
{
    return looks_compact(s->subject.text.at) || looks_compact(s->predicate.text.at) ||
           looks_compact(s->object.kind == SHEAF_IRI ? s->object.text.at : s->object.datatype);
}

static void put_name(sheaf_buf *out, const char *iri, bool abbreviate)
{
    const char *name;
    const char *prefix = abbreviate ? sheaf_prefix_of(sheaf_str_of(iri), &name) : NULL;
    if (prefix)
        sheaf_buf_format(out, "\"%s:%s\"", prefix, name);
    else
        put_text(out, iri);
}

static void put_id(sheaf_buf *out, sheaf_term node)
{
    sheaf_buf_put(out, "\"@id\": ");
    if (node.kind == SHEAF_BLANK)
        sheaf_buf_format(out, "\"_:%s\"", node.text.at);
    else
        put_text(out, node.text.at);
}

static void put_value(sheaf_buf *out, sheaf_term value, bool abbreviate)
{
    if (value.kind == SHEAF_LITERAL && !value.datatype && !value.language) {
        sheaf_rdf_put_string(out, value.text);
        return;
    }
    sheaf_buf_char(out, '{');
    if (value.kind == SHEAF_LITERAL) {
        sheaf_buf_put(out, "\"@value\": ");
        sheaf_rdf_put_string(out, value.text);
        sheaf_buf_put(out, value.datatype ? ", \"@type\": " : ", \"@language\": ");
        put_name(out, value.datatype ? value.datatype : value.language, abbreviate);
    } else {
        put_id(out, value);
    }
    sheaf_buf_char(out, '}');
}

static void begin(sheaf_rdf_writer *writer)
{
    sheaf_buf_put(writer->out, "{\"@context\": {");
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        sheaf_buf_format(writer->out, "\n  \"%s\": \"%s\"%s", known->prefix, known->ns,
                         known[1].prefix ? "," : "");
    sheaf_buf_put(writer->out, "},\n\"@graph\": [");
}

/* `writer->notes` holds the keys of the open object, each between two newlines. */
static void write_statement(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    sheaf_buf *out = writer->out;
    sheaf_buf *keys = &writer->notes;
    bool abbreviate = !needs_no_context(statement);
    bool is_type =
        sheaf_term_is(statement->predicate, RDF "type") && statement->object.kind == SHEAF_IRI;
    const char *key = is_type ? "@type" : statement->predicate.text.at;
    sheaf_buf line = {0};
    sheaf_buf_format(&line, "\n%s\n", key);
    size_t found = sheaf_str_find(sheaf_buf_str(keys), line.at);
    bool is_latest = found + line.size == keys->size;

    bool was_open = keys->size > 0;
    if (sheaf_rdf_turn_to(writer, statement->subject) || !abbreviate ||
        (!is_latest && found < keys->size) || writer->count == MOST_VALUES) {
        sheaf_buf_put(out, was_open ? "]},\n{" : "\n{");
        sheaf_buf_put(out, abbreviate ? "" : "\"@context\": null, ");
        put_id(out, statement->subject);
        sheaf_buf_clear(keys);
        is_latest = false;
        writer->count = 0;
    }
    writer->count++;
    if (is_latest) {
        sheaf_buf_put(out, ",\n    ");
    } else {
        sheaf_buf_put(out, keys->size ? "],\n  " : ",\n  ");
        put_name(out, key, abbreviate);
        sheaf_buf_put(out, ": [");
        sheaf_buf_add(keys, sheaf_buf_str(&line));
    }
    if (is_type)
        put_name(out, statement->object.text.at, abbreviate);
    else
        put_value(out, statement->object, abbreviate);
    if (!abbreviate)
        writer->subject_kind = SHEAF_NO_TERM;
    sheaf_buf_free(&line);
}

static void end(sheaf_rdf_writer *writer)
{
    sheaf_buf_put(writer->out, writer->notes.size ? "]}\n]}\n" : "]}\n");
}

const sheaf_rdf_form sheaf_jsonld = {.begin = begin, .write = write_statement, .end = end};
