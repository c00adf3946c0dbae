/* Writing the parts of an OAI-PMH response that do not depend on the verb. */
#ifndef SHEAF_OAI_ENVELOPE_H
#define SHEAF_OAI_ENVELOPE_H

#include "xml/writer.h"

/* Write the XML declaration, the root's start tag and responseDate. The root stays open. */
void sheaf_oai_open_response(sheaf_xml_writer *xml, int64_t now);

/* Start an element with `ns` as its default namespace, and `schema` in its xsi:schemaLocation. */
void sheaf_oai_open_with_schema(sheaf_xml_writer *xml, const char *name, const char *ns,
                                const char *schema);

/* Write an element of type anyURI. Text that is not a valid anyURI is percent-encoded. */
void sheaf_oai_write_uri(sheaf_xml_writer *xml, const char *name, const char *text);

void sheaf_oai_write_error(sheaf_xml_writer *xml, const char *code, const char *message);

#endif
