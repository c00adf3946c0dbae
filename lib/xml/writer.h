/*
 * The writer for all XML and HTML output. It tracks open elements and escapes all text.
 *
 * Names are trusted, and are written unchecked. In text and attribute values, characters that XML
 * 1.0 forbids become U+FFFD.
 */
#ifndef SHEAF_XML_WRITER_H
#define SHEAF_XML_WRITER_H

#include "base/buf.h"

typedef enum {
    SHEAF_XML_PLAIN,
    SHEAF_XML_PAIRED, /* no empty-element tags, as in canonical XML */
    SHEAF_XML_HTML,   /* markup that HTML and XML parsers read alike */
} sheaf_xml_style;

/*
 * Before use, set `out` and optionally `style`, and zero the rest. The caller may empty `out`
 * between calls.
 */
typedef struct {
    sheaf_buf *out;
    sheaf_xml_style style;
    sheaf_buf open; /* the names of the open elements, each followed by its size */
    bool in_tag;
} sheaf_xml_writer;

/* Write the XML declaration, or the doctype if the style is HTML. */
void sheaf_xml_begin(sheaf_xml_writer *writer);

/* Start an element. `prefix` may be empty. */
void sheaf_xml_open_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name);

/* Add an attribute to the element just started, before any content. `prefix` may be empty. */
void sheaf_xml_set_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name, sheaf_str value);

void sheaf_xml_set_number(sheaf_xml_writer *writer, const char *name, int64_t value);

/* Write text, escaped. */
void sheaf_xml_str(sheaf_xml_writer *writer, sheaf_str text);

/* End the innermost open element. */
void sheaf_xml_close(sheaf_xml_writer *writer);

/*
 * The functions below take NUL-terminated strings. They are inline so that the compiler can work
 * out the lengths of literals.
 */
static inline void sheaf_xml_open_in(sheaf_xml_writer *writer, const char *prefix, const char *name)
{
    sheaf_xml_open_str(writer, sheaf_str_of(prefix), sheaf_str_of(name));
}

static inline void sheaf_xml_open(sheaf_xml_writer *writer, const char *name)
{
    sheaf_xml_open_in(writer, "", name);
}

/* Add an attribute, unless `value` is NULL. */
static inline void sheaf_xml_set_in(sheaf_xml_writer *writer, const char *prefix, const char *name,
                                    const char *value)
{
    if (value)
        sheaf_xml_set_str(writer, sheaf_str_of(prefix), sheaf_str_of(name), sheaf_str_of(value));
}

static inline void sheaf_xml_set(sheaf_xml_writer *writer, const char *name, const char *value)
{
    sheaf_xml_set_in(writer, "", name, value);
}

/* Declare a namespace on the element just started. An empty `prefix` sets the default namespace. */
static inline void sheaf_xml_bind(sheaf_xml_writer *writer, const char *prefix, const char *ns)
{
    sheaf_xml_set_in(writer, *prefix ? "xmlns" : "", *prefix ? prefix : "xmlns", ns);
}

static inline void sheaf_xml_text(sheaf_xml_writer *writer, const char *text)
{
    sheaf_xml_str(writer, sheaf_str_of(text));
}

/* Write a whole element that contains only text. */
static inline void sheaf_xml_leaf(sheaf_xml_writer *writer, const char *name, const char *text)
{
    sheaf_xml_open(writer, name);
    sheaf_xml_text(writer, text);
    sheaf_xml_close(writer);
}

/* End an element and write a newline. Use this only where white space is insignificant. */
void sheaf_xml_close_line(sheaf_xml_writer *writer);

/* Write markup unescaped. It must come from a writer, or have been checked by a parser. */
void sheaf_xml_verbatim(sheaf_xml_writer *writer, sheaf_str markup);

/* End all open elements, and free the writer's memory but not `out`. */
void sheaf_xml_finish(sheaf_xml_writer *writer);

/* Append every character of `text` as a numeric character reference. */
void sheaf_xml_put_references(sheaf_buf *out, sheaf_str text);

/* Check whether XML 1.0 (2.2) allows a character. */
bool sheaf_xml_allows(int32_t code);

/* Check whether `text` is UTF-8 that can be written without replacing any character. */
bool sheaf_xml_can_hold(sheaf_str text);

#endif
