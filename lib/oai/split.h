/* Splitting an ill-formed response into its envelope and records, so that each can fail alone. */
#ifndef SHEAF_OAI_SPLIT_H
#define SHEAF_OAI_SPLIT_H

#include "base/buf.h"

/* The raw text of a record. */
typedef struct {
    sheaf_str bytes;
    long line;
    sheaf_str list_tag, list_name; /* the start tag and name of the enclosing list element */
} sheaf_oai_piece;

/* The parts of a response. Zero this before use. Its slices point into the text that was split. */
typedef struct {
    sheaf_str root_tag, root_name;
    /* The text from the root on, with each record reduced to its line ends. */
    sheaf_buf envelope;
    bool has_stray_text; /* text outside the root or between records was dropped */
    /* Some came after the last record, where a resumption token might have been. */
    bool ends_in_stray_text;
    SHEAF_VEC(sheaf_oai_piece) records;
} sheaf_oai_split;

/* Split a response. Returns false if the text has no OAI-PMH or Repository root element. */
bool sheaf_oai_split_response(sheaf_oai_split *split, sheaf_str text);

void sheaf_oai_split_free(sheaf_oai_split *split);

#endif
