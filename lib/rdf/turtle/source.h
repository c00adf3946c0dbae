/*
 * The bytes that serd is given. Strict, it refuses a whole file for one space in an IRI; lax, it
 * drops statements. So it stays strict, and what has only one possible meaning is put right first.
 */
#ifndef SHEAF_RDF_TURTLE_SOURCE_H
#define SHEAF_RDF_TURTLE_SOURCE_H

#include "rdf/reader.h"

/* Set the first three, and zero the rest. */
typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    bool is_line_based; /* N-Triples or N-Quads, where serd takes no relative IRI */
    sheaf_status status;
    bool has_ended;
    bool warned_of_characters, warned_of_relative;
    bool in_name;
    const char *closing; /* what ends the string or comment that is open, or NULL */
    sheaf_buf ahead, ready;
    size_t ahead_used, ready_used;
} turtle_source;

/* False at the end, and after a failure, which sets `status`. Keeps the input's line current. */
bool sheaf_turtle_source_next(turtle_source *source, char *byte);

void sheaf_turtle_source_free(turtle_source *source);

#endif
