/* The datatype of a <time>, which goes by its shape: HTML+RDFa 1.1, 3.1, rules 9 and 10. */
#ifndef SHEAF_RDF_RDFA_TIME_DATATYPE_H
#define SHEAF_RDF_RDFA_TIME_DATATYPE_H

/* NULL when the text is no date, time or duration. */
const char *sheaf_rdfa_time_datatype(const char *text);

#endif
