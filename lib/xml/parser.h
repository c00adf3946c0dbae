/* The XML parser: libxml2's SAX2, streaming, with nothing loaded from outside the document. */
#ifndef SHEAF_XML_PARSER_H
#define SHEAF_XML_PARSER_H

#include "base/arena.h"
#include "base/input.h"
#include "xml/events.h"

/* Initialize libxml2. A program with threads must call this before it starts them. */
void sheaf_xml_init(void);

/*
 * Parse the document from its start, and send its events to `handler`. If a callback returns
 * SHEAF_ENOUGH, parsing stops and the result is SHEAF_OK. Messages about the input, including the
 * handler's, are prefixed with its name and line.
 */
SHEAF_CHECKED sheaf_status sheaf_xml_read(sheaf_input *input, const sheaf_xml_handler *handler,
                                          void *context, sheaf_error *error);

/* A callback that appends the text for "&name;", or returns false for an unknown name. */
typedef bool sheaf_xml_entities(const char *name, sheaf_buf *out);

/*
 * Parse a web page as sheaf_xml_read() does. If it has an XHTML doctype, `entities` resolves the
 * entities that the DTD would define (HTML, 14.2).
 */
SHEAF_CHECKED sheaf_status sheaf_xml_read_page(sheaf_input *input, sheaf_xml_entities *entities,
                                               const sheaf_xml_handler *handler, void *context,
                                               sheaf_error *error);

/* Check whether `text` is a valid xs:anyURI. */
bool sheaf_xml_is_any_uri(const char *text);

/*
 * Get the namespace and name of the root element, in `arena`. Returns false if the input does not
 * start as XML.
 */
bool sheaf_xml_root(sheaf_input *input, sheaf_arena *arena, const char **ns, const char **name);

/*
 * A parser that is kept for reuse, since creating one takes much of the time needed to read a short
 * record. Zero this before use. It grows with every new name that it meets.
 */
typedef struct {
    void *libxml;
} sheaf_xml_parser_cache;

/*
 * Parse as sheaf_xml_read() does, reusing the parser in `parser_cache`. This is for markup that
 * xml/writer.h has produced.
 */
SHEAF_CHECKED sheaf_status sheaf_xml_read_again(sheaf_xml_parser_cache *parser_cache,
                                                sheaf_input *input,
                                                const sheaf_xml_handler *handler, void *context,
                                                sheaf_error *error);

void sheaf_xml_parser_cache_free(sheaf_xml_parser_cache *parser_cache);

#endif
