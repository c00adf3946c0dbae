/*
 * Serializing values for another process of the same release. Every function here either writes its
 * argument or reads it, depending on the direction of the sheaf_wire. So a single function can both
 * encode and decode a structure.
 */
#ifndef SHEAF_BASE_WIRE_H
#define SHEAF_BASE_WIRE_H

#include "base/buf.h"

/*
 * Set `out` to write, or `rest` to read. Strings that are read point into the bytes given as
 * `rest`, and end in NUL.
 */
typedef struct {
    sheaf_buf *out;
    sheaf_str rest;
    bool is_broken; /* the input was malformed; all later reads give zero or empty values */
} sheaf_wire;

/* Write or read an integer, and return it. */
int64_t sheaf_wire_number(sheaf_wire *wire, int64_t number);

/* Write or read a time in seconds, to the microsecond, and return it. */
double sheaf_wire_seconds(sheaf_wire *wire, double seconds);

/* Write or read a number from 0 to `most`, and return it. Reading a larger one sets `is_broken`. */
size_t sheaf_wire_index(sheaf_wire *wire, size_t index, size_t most);

/* Write or read the number of values that follow, and return it. */
size_t sheaf_wire_count(sheaf_wire *wire, size_t count);

void sheaf_wire_flag(sheaf_wire *wire, bool *flag);
void sheaf_wire_str(sheaf_wire *wire, sheaf_str *bytes);
void sheaf_wire_buf(sheaf_wire *wire, sheaf_buf *buf);

/* Write or read a string. NULL is written as "". */
void sheaf_wire_text(sheaf_wire *wire, const char **text);

/* Write or read a string that may be NULL. */
void sheaf_wire_text_or_null(sheaf_wire *wire, const char **text);

/* Write or read a status and, unless it is SHEAF_OK, the error's message and hint. */
void sheaf_wire_status(sheaf_wire *wire, sheaf_status *status, sheaf_error *error);

/*
 * Write or read an array's count. An array being read must be empty, and is filled with that many
 * zeroed elements.
 */
#define sheaf_wire_vec(wire, vec)                                                                  \
    ((wire)->out                                    ? (void)sheaf_wire_count((wire), (vec)->count) \
     : ((vec)->count = sheaf_wire_count((wire), 0)) ? sheaf_vec_zeroed((vec), (vec)->count)        \
                                                    : (void)0)

#endif
