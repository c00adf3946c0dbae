/*
 * Values as bytes, for another process of the same release. Each function writes its argument or
 * reads it, as the wire goes, so one function per structure does both.
 */
#ifndef SHEAF_BASE_WIRE_H
#define SHEAF_BASE_WIRE_H

#include "base/buf.h"

/* Set one of the first two. Strings that are read lie in the wire's bytes, and end in NUL. */
typedef struct {
    sheaf_buf *out;
    sheaf_str rest;
    bool is_broken; /* from then on, all that is read is zero or empty */
} sheaf_wire;

/* These return what they have written or read. */
int64_t sheaf_wire_number(sheaf_wire *wire, int64_t number);
double sheaf_wire_seconds(sheaf_wire *wire, double seconds);

/* A number from 0 to `most`. */
size_t sheaf_wire_index(sheaf_wire *wire, size_t index, size_t most);

/* The number of values that follow. */
size_t sheaf_wire_count(sheaf_wire *wire, size_t count);

void sheaf_wire_flag(sheaf_wire *wire, bool *flag);
void sheaf_wire_str(sheaf_wire *wire, sheaf_str *bytes);
void sheaf_wire_buf(sheaf_wire *wire, sheaf_buf *buf);
void sheaf_wire_text(sheaf_wire *wire, const char **text);
void sheaf_wire_text_or_null(sheaf_wire *wire, const char **text);

/* A status, and the message of one that is a failure. */
void sheaf_wire_status(sheaf_wire *wire, sheaf_status *status, sheaf_error *error);

/* An array's count. One that is read must be empty, and gets that many zeroed elements. */
#define sheaf_wire_vec(wire, vec)                                                                  \
    ((wire)->out                                    ? (void)sheaf_wire_count((wire), (vec)->count) \
     : ((vec)->count = sheaf_wire_count((wire), 0)) ? sheaf_vec_zeroed((vec), (vec)->count)        \
                                                    : (void)0)

#endif
