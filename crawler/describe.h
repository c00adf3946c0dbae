/* Finding the title, creators and so on of a resource, in whatever terms its publisher uses. */
#ifndef SHEAF_CRAWLER_DESCRIBE_H
#define SHEAF_CRAWLER_DESCRIBE_H

#include "base/input.h"
#include "hub/fields.h"
#include "rdf/graph.h"

/* Each adds only the kinds of field that `fields` does not have yet. */
void sheaf_describe_from_graph(sheaf_fields *fields, const sheaf_graph *graph, const char *iri);

/* From the meta elements and the title. */
SHEAF_CHECKED sheaf_status sheaf_describe_from_page(sheaf_fields *fields, sheaf_input *page,
                                                    sheaf_error *error);

/* A bit for each kind that there is. */
static inline unsigned sheaf_fields_present(const sheaf_fields *fields)
{
    unsigned present = 0;
    for (size_t i = 0; i < fields->values.count; i++)
        present |= 1U << fields->values.at[i].field;
    return present;
}

#endif
