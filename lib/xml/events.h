/* Markup as a stream of SAX-like events, which both the XML parser and the HTML parser produce. */
#ifndef SHEAF_XML_EVENTS_H
#define SHEAF_XML_EVENTS_H

#include "base/status.h"
#include "base/str.h"

#define SHEAF_NS_XML "http://www.w3.org/XML/1998/namespace"
#define SHEAF_NS_XSI "http://www.w3.org/2001/XMLSchema-instance"
#define SHEAF_NS_XHTML "http://www.w3.org/1999/xhtml"

/*
 * In the structures below, all strings are UTF-8 and none is NULL. A missing prefix or namespace is
 * "".
 */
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
 * The callbacks that a parser calls. All except `start` may be NULL. Their arguments are valid only
 * during the call. Any status other than SHEAF_OK stops the parser. Text may arrive in several
 * pieces.
 */
typedef struct {
    sheaf_status (*start)(void *context, const sheaf_xml_element *element, sheaf_error *error);
    sheaf_status (*end)(void *context, sheaf_error *error);
    sheaf_status (*text)(void *context, sheaf_str text, sheaf_error *error);
    /* Receives a processing instruction, or a comment if `target` is NULL. */
    void (*aside)(void *context, const char *target, const char *text);
    void (*doctype)(void *context, const char *public_id);
} sheaf_xml_handler;

/* Return the value of an attribute, or NULL if the element lacks it. The element owns the value. */
const char *sheaf_xml_get(const sheaf_xml_element *element, const char *ns, const char *name);

/*
 * Return the schema that the element's xsi:schemaLocation gives for the element's own namespace, or
 * an empty slice. It points into the attribute's value.
 */
sheaf_str sheaf_xml_schema_of(const sheaf_xml_element *element);

/* Set the message for elements that nest too deeply, and return SHEAF_LIMIT. */
SHEAF_CHECKED sheaf_status sheaf_xml_too_deep(sheaf_error *error);

#endif
