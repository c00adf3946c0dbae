/* The named characters of HTML 4, for code that must run without gumbo. */
#ifndef SHEAF_XML_HTML4_ENTITIES_H
#define SHEAF_XML_HTML4_ENTITIES_H

#include <stdint.h>

/* Return the code point of the HTML 4 or XML entity `name`, or 0 if there is none. */
int32_t sheaf_html4_entity(const char *name);

#endif
