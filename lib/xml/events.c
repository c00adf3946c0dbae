#include "xml/events.h"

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
