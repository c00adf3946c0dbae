/* Markup as a stream of events. The XML and the HTML parser both speak this. */
#ifndef SHEAF_XML_EVENTS_H
#define SHEAF_XML_EVENTS_H

#include "base/status.h"
#include "base/str.h"

#define SHEAF_NS_XML "http://www.w3.org/XML/1998/namespace"
#define SHEAF_NS_XSI "http://www.w3.org/2001/XMLSchema-instance"
#define SHEAF_NS_XHTML "http://www.w3.org/1999/xhtml"

/* No string here is NULL: a missing prefix or namespace is "". All are UTF-8. */
typedef struct {
    const char *prefix, *ns, *name, *value;
} sheaf_xml_attribute;

typedef struct {
    const char *prefix, *ns;
} sheaf_xml_binding;

typedef struct {
    const char *prefix, *ns, *name;
    const sheaf_xml_attribute *attributes;
    size_t attribute_count;
    const sheaf_xml_binding *bindings; /* the xmlns attributes on this element */
    size_t binding_count;
} sheaf_xml_element;

/*
 * What a handler is given lives until it returns. A status other than SHEAF_OK ends the reading.
 * Text may come in several pieces. All but `start` may be NULL.
 */
typedef struct {
    sheaf_status (*start)(void *context, const sheaf_xml_element *element, sheaf_error *error);
    sheaf_status (*end)(void *context, sheaf_error *error);
    sheaf_status (*text)(void *context, sheaf_str text, sheaf_error *error);
    /* A processing instruction, or with `target` NULL a comment. */
    void (*aside)(void *context, const char *target, const char *text);
    void (*doctype)(void *context, const char *public_id);
} sheaf_xml_handler;

/* An attribute's value, or NULL. */
const char *sheaf_xml_get(const sheaf_xml_element *element, const char *ns, const char *name);

/* What its xsi:schemaLocation gives for its own namespace; perhaps nothing. */
sheaf_str sheaf_xml_schema_of(const sheaf_xml_element *element);

/* Sets the message for elements that nest too deep, and returns its status. */
SHEAF_CHECKED sheaf_status sheaf_xml_too_deep(sheaf_error *error);

#endif
