#include "xml/events.h"

#include "base/limits.h"

const char *sheaf_xml_get(const sheaf_xml_element *element, const char *ns, const char *name)
{
    for (size_t i = 0; i < element->attribute_count; i++) {
        const sheaf_xml_attribute *attribute = &element->attributes[i];
        if (*attribute->name == *name && sheaf_equal(attribute->name, name) &&
            sheaf_equal(attribute->ns, ns))
            return attribute->value;
    }
    return NULL;
}

sheaf_str sheaf_xml_schema_of(const sheaf_xml_element *element)
{
    const char *locations = sheaf_xml_get(element, SHEAF_NS_XSI, "schemaLocation");
    sheaf_str rest = sheaf_str_of(locations ? locations : "");
    for (sheaf_str ns, schema; sheaf_str_word(&rest, &ns) && sheaf_str_word(&rest, &schema);)
        if (sheaf_str_is(ns, element->ns))
            return schema;
    return sheaf_str_of("");
}

sheaf_status sheaf_xml_too_deep(sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_LIMIT, "elements nest deeper than the limit of %d",
                      SHEAF_MAX_NESTING);
}
