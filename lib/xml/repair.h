/* Repairing errors in XML text that have only one sensible reading. Structure is not changed. */
#ifndef SHEAF_XML_REPAIR_H
#define SHEAF_XML_REPAIR_H

#include "base/input.h"

/* Flags that say which kinds of repair were made. */
enum {
    SHEAF_REPAIR_FORBIDDEN = 1 << 0,
    SHEAF_REPAIR_ENCODING = 1 << 1,
    SHEAF_REPAIR_ENTITY = 1 << 2,
    SHEAF_REPAIR_BARE = 1 << 3,
    SHEAF_REPAIR_DECLARATION = 1 << 4,
    SHEAF_REPAIR_STRAY = 1 << 5,
    SHEAF_REPAIR_PREFIX = 1 << 6,
};

/* Append a comma-separated description of the flags in `repairs`. */
void sheaf_repair_describe(unsigned repairs, sheaf_buf *out);

/*
 * Read the whole input into `text`, converted to UTF-8 from its declared encoding. Invalid bytes
 * stay invalid, for sheaf_repair() to find.
 */
SHEAF_CHECKED sheaf_status sheaf_repair_load(sheaf_input *input, sheaf_buf *text,
                                             sheaf_error *error);

/*
 * Append a repaired copy of `text`, which is part of a document's root element. Returns the
 * SHEAF_REPAIR flags for the repairs made.
 */
unsigned sheaf_repair(sheaf_str text, sheaf_buf *out);

#endif
