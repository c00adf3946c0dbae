/* xsd:dateTime and xsd:date. */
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
    const char *zone; /* as it was written, in the text that was read; "" for none */
} sparql_moment;

bool sheaf_xsd_moment_read(sheaf_str text, bool has_time, sparql_moment *moment);

/* Seconds from some fixed day on. Without a zone, it is taken for UTC. */
int64_t sheaf_xsd_moment_instant(const sparql_moment *moment);

/*
 * -1, 0 or 1; or UNORDERED if one has no zone, and the answer depends on that (XSD 1.0, 3.2.7.4).
 */
int sheaf_xsd_moment_compare(const sparql_moment *a, const sparql_moment *b);

#endif
