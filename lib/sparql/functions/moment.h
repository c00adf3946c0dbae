/* Parsing and comparing xsd:dateTime and xsd:date values, both of which are called moments here. */
#ifndef SHEAF_SPARQL_FUNCTIONS_MOMENT_H
#define SHEAF_SPARQL_FUNCTIONS_MOMENT_H

#include "sparql/functions/number.h"

enum {
    MOMENT_YEAR,
    MOMENT_MONTH,
    MOMENT_DAY,
    MOMENT_HOURS,
    MOMENT_MINUTES,
    MOMENT_SECONDS,
    MOMENT_FIELDS
};

typedef struct {
    int fields[MOMENT_FIELDS];
    int32_t nanoseconds;
    int zone_minutes;
    const char *zone; /* the time zone as written, inside the parsed text; "" for none */
} sparql_moment;

/*
 * Parse an xsd:dateTime if `has_time`, and otherwise an xsd:date. Returns false if the text is not
 * valid. The text must be followed by a NUL, and `moment->zone` points into it.
 */
bool sheaf_xsd_moment_read(sheaf_str text, bool has_time, sparql_moment *moment);

/* Return a moment as seconds since an arbitrary epoch. A missing time zone counts as UTC. */
int64_t sheaf_xsd_moment_instant(const sparql_moment *moment);

/*
 * Compare two moments, and return -1, 0 or 1. Returns UNORDERED if only one has a time zone, and
 * the order depends on the missing zone (XSD 1.0, 3.2.7.4).
 */
int sheaf_xsd_moment_compare(const sparql_moment *a, const sparql_moment *b);

#endif
