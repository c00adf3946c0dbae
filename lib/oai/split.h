/* Cuts an ill-formed response into its envelope and its records, so that each can fail alone. */
#ifndef SHEAF_OAI_SPLIT_H
#define SHEAF_OAI_SPLIT_H

#include "base/buf.h"

typedef struct {
    sheaf_str bytes;
    long line;
    sheaf_str list_tag, list_name; /* of the element that it stands in */
} sheaf_oai_piece;

/* Starts zeroed. It borrows the text. */
typedef struct {
    sheaf_str root_tag, root_name;
    sheaf_buf envelope;      /* from the root on, with each record's line ends in its place */
    bool has_stray_text;     /* outside the root or between records; it is left out */
    bool ends_in_stray_text; /* after the last record, where a token might have come */
    SHEAF_VEC(sheaf_oai_piece) records;
} sheaf_oai_split;

/* False when the text has no root element of OAI-PMH. */
bool sheaf_oai_split_response(sheaf_oai_split *split, sheaf_str text);

void sheaf_oai_split_free(sheaf_oai_split *split);

#endif
