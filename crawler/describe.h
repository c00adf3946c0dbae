/* Finding the title, creators and so on of a resource, in whatever terms its publisher uses. */
#ifndef SHEAF_CRAWLER_DESCRIBE_H
#define SHEAF_CRAWLER_DESCRIBE_H

#include "hub/fields.h"
#include "rdf/graph.h"
#include "rdf/reader.h"

/*
 * Each adds only the kinds of field that `fields` does not have yet. With `iri` NULL, it is of the
 * first work that stands by itself.
 */
void sheaf_describe_from_graph(sheaf_fields *fields, const sheaf_graph *graph, const char *iri);

/* From the meta elements, scripts of JSON-LD and the title. */
SHEAF_CHECKED sheaf_status sheaf_describe_from_page(sheaf_fields *fields, const sheaf_reading *page,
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
