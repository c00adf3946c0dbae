/* Reading OAI-PMH records that other harvesters saved without an envelope, or in their own. */
#ifndef SHEAF_OAI_REWRAP_H
#define SHEAF_OAI_REWRAP_H

#include "base/input.h"

/*
 * Check whether a file that starts with `head` holds bare records, records directly under some root
 * element, or the output of the harvester metha.
 */
bool sheaf_oai_needs_rewrap(sheaf_str head);

/* Convert the input to a single ListRecords response. Every record keeps its line number. */
SHEAF_CHECKED sheaf_status sheaf_oai_rewrap(sheaf_input *input, sheaf_buf *response,
                                            sheaf_error *error);

#endif
