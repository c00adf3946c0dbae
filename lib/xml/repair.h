/* Mends the faults of text in XML that have only one sensible reading. Structure is left alone. */
#ifndef SHEAF_XML_REPAIR_H
#define SHEAF_XML_REPAIR_H

#include "base/input.h"

/* A set of these tells what was mended. */
enum {
    SHEAF_REPAIR_FORBIDDEN = 1 << 0,
    SHEAF_REPAIR_ENCODING = 1 << 1,
    SHEAF_REPAIR_ENTITY = 1 << 2,
    SHEAF_REPAIR_BARE = 1 << 3,
    SHEAF_REPAIR_DECLARATION = 1 << 4,
    SHEAF_REPAIR_STRAY = 1 << 5,
    SHEAF_REPAIR_PREFIX = 1 << 6,
};

/* Appends their names, with commas between. */
void sheaf_repair_describe(unsigned repairs, sheaf_buf *out);

/*
 * The whole input, converted to UTF-8 from the encoding that it declares. Bytes that do not fit
 * stay invalid, for sheaf_repair() to find.
 */
SHEAF_CHECKED sheaf_status sheaf_repair_load(sheaf_input *input, sheaf_buf *text,
                                             sheaf_error *error);

/* Appends a stretch of a document from inside its root, mended, and returns what was. */
unsigned sheaf_repair(sheaf_str text, sheaf_buf *out);

#endif
