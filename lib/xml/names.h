/* The characters that an XML name may contain. */
#ifndef SHEAF_XML_NAMES_H
#define SHEAF_XML_NAMES_H

#include "base/str.h"

/* Check whether a name may contain `code`, or start with it (XML 1.0, 2.3). A colon is refused. */
bool sheaf_xml_name_allows(int32_t code, bool is_first);

/* Check for an NCName, which is a name without a colon (Namespaces in XML 1.0, 3). */
bool sheaf_xml_is_ncname(sheaf_str name);

#endif
