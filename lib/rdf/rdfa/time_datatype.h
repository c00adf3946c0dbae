/* Inferring the datatype of a <time> from its text (HTML+RDFa 1.1, 3.1, rules 9 and 10). */
#ifndef SHEAF_RDF_RDFA_TIME_DATATYPE_H
#define SHEAF_RDF_RDFA_TIME_DATATYPE_H

/* Return the datatype's IRI, a static string, or NULL if `text` is not a date, time or duration. */
const char *sheaf_rdfa_time_datatype(const char *text);

#endif
