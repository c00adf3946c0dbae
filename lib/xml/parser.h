/* The XML parser: libxml2's SAX2, streaming, with nothing loaded from outside the document. */
#ifndef SHEAF_XML_PARSER_H
#define SHEAF_XML_PARSER_H

#include "base/arena.h"
#include "base/input.h"
#include "xml/events.h"

/* A program with threads calls this before it starts them. */
void sheaf_xml_init(void);

/*
 * Reads the document from its start. SHEAF_ENOUGH from a handler ends the reading with SHEAF_OK.
 * Messages about the input, the handler's included, get its name and line.
 */
SHEAF_CHECKED sheaf_status sheaf_xml_read(sheaf_input *input, const sheaf_xml_handler *handler,
                                          void *context, sheaf_error *error);

/* Appends what "&name;" stands for. False when it is no entity. */
typedef bool sheaf_xml_entities(const char *name, sheaf_buf *out);

/* The same, but under one of XHTML's doctypes `entities` stands in for the DTD: HTML, 14.2. */
SHEAF_CHECKED sheaf_status sheaf_xml_read_page(sheaf_input *input, sheaf_xml_entities *entities,
                                               const sheaf_xml_handler *handler, void *context,
                                               sheaf_error *error);

/* Whether the text is valid as an xs:anyURI. */
bool sheaf_xml_is_any_uri(const char *text);

/* The namespace and name of the root element; false when the input does not start as XML. */
bool sheaf_xml_root(sheaf_input *input, sheaf_arena *arena, const char **ns, const char **name);

/*
 * Making a parser takes a good part of the time of reading one short record, so it can be kept for
 * the next. It starts zeroed, and grows with each new name that it meets.
 */
typedef struct {
    void *libxml;
} sheaf_xml_spare;

/* As sheaf_xml_read(), for markup that xml/writer.h has made. */
SHEAF_CHECKED sheaf_status sheaf_xml_read_again(sheaf_xml_spare *spare, sheaf_input *input,
                                                const sheaf_xml_handler *handler, void *context,
                                                sheaf_error *error);
void sheaf_xml_spare_free(sheaf_xml_spare *spare);

#endif
