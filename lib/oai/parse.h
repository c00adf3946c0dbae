/* Parsing a well-formed OAI-PMH response. Private to lib/oai; reader.c handles ill-formed ones. */
#ifndef SHEAF_OAI_PARSE_H
#define SHEAF_OAI_PARSE_H

#include "oai/reader.h"

/*
 * Parse a response into `page`, passing its records and sets to `handler`. After a failure inside a
 * record, `*failed_in` is that record's identifier, in the page's arena; otherwise it is "".
 */
SHEAF_CHECKED sheaf_status sheaf_oai_parse(sheaf_input *input, const sheaf_oai_handler *handler,
                                           sheaf_oai_page *page, const char **failed_in,
                                           sheaf_error *error);

#endif
