/* Writing the parts of an OAI-PMH response that do not depend on the verb. */
#ifndef SHEAF_OAI_ENVELOPE_H
#define SHEAF_OAI_ENVELOPE_H

#include "xml/writer.h"

/* The declaration, the root element, which stays open, and responseDate. */
void sheaf_oai_open_response(sheaf_xml_writer *xml, int64_t now);

/* Opens an element that has `ns` as its default namespace, and names its schema. */
void sheaf_oai_open_with_schema(sheaf_xml_writer *xml, const char *name, const char *ns,
                                const char *schema);

/* An element of the type anyURI. Text that is none is percent-encoded until it is. */
void sheaf_oai_write_uri(sheaf_xml_writer *xml, const char *name, const char *text);

void sheaf_oai_write_error(sheaf_xml_writer *xml, const char *code, const char *message);

#endif
