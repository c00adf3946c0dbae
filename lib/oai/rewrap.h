/* OAI-PMH records that harvesters have saved without their envelope, or in one of their own. */
#ifndef SHEAF_OAI_REWRAP_H
#define SHEAF_OAI_REWRAP_H

#include "base/input.h"

/* Whether a file that starts so holds records, bare or under some root, or is one of metha's. */
bool sheaf_oai_needs_rewrap(sheaf_str head);

/* Makes one ListRecords response of the input, with each record on the line where it was. */
SHEAF_CHECKED sheaf_status sheaf_oai_rewrap(sheaf_input *input, sheaf_buf *response,
                                            sheaf_error *error);

#endif
