/* Lifts a document's root element, or each of the root's children, out as XML that stands alone. */
#ifndef SHEAF_XML_LIFT_H
#define SHEAF_XML_LIFT_H

#include "base/input.h"

/* It lives until the callback returns. A missing namespace or schema is "". */
typedef struct {
    sheaf_str xml;
    const char *ns, *name, *schema;
    long line;
} sheaf_lifted;

typedef struct {
    bool takes_children;
    sheaf_status (*take)(void *context, const sheaf_lifted *element, sheaf_error *error);
    void *context;
} sheaf_lifter;

/* Fails as sheaf_xml_read() does; also for text between the children, and past a record's limit. */
SHEAF_CHECKED sheaf_status sheaf_xml_lift(sheaf_input *input, sheaf_lifter lifter,
                                          sheaf_error *error);

#endif
