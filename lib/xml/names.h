/* What may stand in an XML name. */
#ifndef SHEAF_XML_NAMES_H
#define SHEAF_XML_NAMES_H

#include "base/str.h"

/* XML 1.0, 2.3, less the colon. */
bool sheaf_xml_name_allows(int32_t code, bool is_first);

/* Whether it is a name without a colon: Namespaces in XML 1.0, 3. */
bool sheaf_xml_is_ncname(sheaf_str name);

#endif
