/* Extracting a document's root element, or each child of the root, as standalone XML. */
#ifndef SHEAF_XML_LIFT_H
#define SHEAF_XML_LIFT_H

#include "base/input.h"

/* An extracted element, valid until the callback returns. A missing namespace or schema is "". */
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

/*
 * Pass the root element to `lifter.take`, or each of its children if `takes_children` is set. Fails
 * as sheaf_xml_read() does, and also on text between the children or an element past the size limit
 * for a record.
 */
SHEAF_CHECKED sheaf_status sheaf_xml_lift(sheaf_input *input, sheaf_lifter lifter,
                                          sheaf_error *error);

#endif
