/*
 * A filter that repairs the input before serd reads it. In strict mode serd refuses a whole file
 * for one space in an IRI, and in lax mode it drops statements. So serd stays strict, and this
 * filter first corrects the errors that have only one possible meaning.
 */
#ifndef SHEAF_RDF_TURTLE_SOURCE_H
#define SHEAF_RDF_TURTLE_SOURCE_H

#include "rdf/reader.h"

/* Before use, set `reading`, `error` and `is_line_based`, and zero the rest. */
typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    bool is_line_based; /* N-Triples or N-Quads, where serd refuses relative IRIs */
    sheaf_status status;
    bool has_ended;
    bool warned_of_characters, warned_of_relative;
    bool in_name;
    const char *closing; /* the delimiter that ends the open string or comment, or NULL */
    sheaf_buf ahead, ready;
    size_t ahead_used, ready_used;
} turtle_source;

/*
 * Get the next byte, and keep the input's line up to date. Returns false at the end, and after a
 * failure, which sets `status`.
 */
bool sheaf_turtle_source_next(turtle_source *source, char *byte);

void sheaf_turtle_source_free(turtle_source *source);

#endif
