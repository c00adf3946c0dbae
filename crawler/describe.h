/* Finding the title, creators and so on of a resource, in whatever terms its publisher uses. */
#ifndef SHEAF_CRAWLER_DESCRIBE_H
#define SHEAF_CRAWLER_DESCRIBE_H

#include "hub/fields.h"
#include "rdf/graph.h"
#include "rdf/reader.h"

/*
 * Add the fields that a graph gives for the resource `iri`. If `iri` is NULL, describe the first
 * work in the graph that is not merely mentioned by something else. Kinds of field that `fields`
 * already has are left alone.
 */
void sheaf_describe_from_graph(sheaf_fields *fields, const sheaf_graph *graph, const char *iri);

/*
 * Add the fields that an HTML page gives in its meta elements, JSON-LD scripts and title. Kinds of
 * field that `fields` already has are left alone.
 */
SHEAF_CHECKED sheaf_status sheaf_describe_from_page(sheaf_fields *fields, const sheaf_reading *page,
                                                    sheaf_error *error);

/* Return a mask with the bit `1 << field` set for each kind of field that has a value. */
static inline unsigned sheaf_fields_present(const sheaf_fields *fields)
{
    unsigned present = 0;
    for (size_t i = 0; i < fields->values.count; i++)
        present |= 1U << fields->values.at[i].field;
    return present;
}

#endif
