/* Parses a well-formed response. Private to lib/oai, where reader.c deals with the others. */
#ifndef SHEAF_OAI_PARSE_H
#define SHEAF_OAI_PARSE_H

#include "oai/reader.h"

/* After a failure inside a record, `*failed_in` is its identifier, in the page's arena; or "". */
SHEAF_CHECKED sheaf_status sheaf_oai_parse(sheaf_input *input, const sheaf_oai_handler *handler,
                                           sheaf_oai_page *page, const char **failed_in,
                                           sheaf_error *error);

#endif
