/* What may stand in an XML name. */
#ifndef SHEAF_XML_NAMES_H
#define SHEAF_XML_NAMES_H

#include "base/str.h"

/* Whether it is a name without a colon: Namespaces in XML 1.0, 3. */
bool sheaf_xml_is_ncname(sheaf_str name);

#endif
