/* The one writer of XML and HTML. It tracks open elements and escapes all text. */
#ifndef SHEAF_XML_WRITER_H
#define SHEAF_XML_WRITER_H

#include "base/buf.h"

typedef enum {
    SHEAF_XML_PLAIN,
    SHEAF_XML_PAIRED, /* no empty-element tags, as in canonical XML */
    SHEAF_XML_HTML,   /* reads the same to an HTML and an XML parser */
} sheaf_xml_style;

/* Set `out` and perhaps `style`, and zero the rest. `out` may be emptied between calls. */
typedef struct {
    sheaf_buf *out;
    sheaf_xml_style style;
    sheaf_buf open; /* the names of the open elements, each followed by its size */
    bool in_tag;
} sheaf_xml_writer;

/* The XML declaration, or HTML's doctype. */
void sheaf_xml_begin(sheaf_xml_writer *writer);

/*
 * Names are trusted, and a prefix may be empty. In values and text, what XML 1.0 cannot hold
 * becomes U+FFFD. Attributes follow an open.
 */
void sheaf_xml_open_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name);
void sheaf_xml_set_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name, sheaf_str value);
void sheaf_xml_set_number(sheaf_xml_writer *writer, const char *name, int64_t value);
void sheaf_xml_str(sheaf_xml_writer *writer, sheaf_str text);
void sheaf_xml_close(sheaf_xml_writer *writer);

/* The same for strings that end in NUL; inline, so that the compiler measures the constant ones. */
static inline void sheaf_xml_open_in(sheaf_xml_writer *writer, const char *prefix, const char *name)
{
    sheaf_xml_open_str(writer, sheaf_str_of(prefix), sheaf_str_of(name));
}

static inline void sheaf_xml_open(sheaf_xml_writer *writer, const char *name)
{
    sheaf_xml_open_in(writer, "", name);
}

/* A NULL value writes nothing. */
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

static inline void sheaf_xml_bind(sheaf_xml_writer *writer, const char *prefix, const char *ns)
{
    sheaf_xml_set_in(writer, *prefix ? "xmlns" : "", *prefix ? prefix : "xmlns", ns);
}

static inline void sheaf_xml_text(sheaf_xml_writer *writer, const char *text)
{
    sheaf_xml_str(writer, sheaf_str_of(text));
}

/* A whole element that holds only text. */
static inline void sheaf_xml_leaf(sheaf_xml_writer *writer, const char *name, const char *text)
{
    sheaf_xml_open(writer, name);
    sheaf_xml_text(writer, text);
    sheaf_xml_close(writer);
}

/* Closes an element and ends the line, where white space means nothing. */
void sheaf_xml_close_line(sheaf_xml_writer *writer);

/* Markup that a writer made earlier, or that a parser has passed, as it is. */
void sheaf_xml_verbatim(sheaf_xml_writer *writer, sheaf_str markup);

/* Closes what is open and frees the writer, but not `out`. */
void sheaf_xml_finish(sheaf_xml_writer *writer);

/* Appends each character as a numeric reference. */
void sheaf_xml_put_references(sheaf_buf *out, sheaf_str text);

/* Whether XML 1.0 (2.2) allows the character. */
bool sheaf_xml_allows(int32_t code);

/* Whether the text is UTF-8 that can be written with nothing replaced. */
bool sheaf_xml_can_hold(sheaf_str text);

#endif
