/* What every reader reads: a named document, in a file or in memory, that can be read again. */
#ifndef SHEAF_BASE_INPUT_H
#define SHEAF_BASE_INPUT_H

#include "base/buf.h"

#include <stdio.h>

typedef struct {
    const char *name; /* a path or URL, for messages */
    FILE *file;       /* seekable; NULL when the document is `bytes` */
    sheaf_str bytes;
    const char *charset; /* as the transport declared it, or NULL */
    size_t offset;
    long line;         /* kept current by the reader at work */
    long added_lines;  /* put before what the user wrote; SPARQL's messages do not count them */
    bool is_cut_short; /* the XML parser failed because the document ended early */
} sheaf_input;

/* "-" is standard input. A pipe is first copied to a temporary file. `path` is borrowed. */
SHEAF_CHECKED sheaf_status sheaf_input_open(sheaf_input *input, const char *path,
                                            sheaf_error *error);
void sheaf_input_close(sheaf_input *input);

/*
 * If `status` is SHEAF_OK, the input reads on from the start of `copy`, which has just been
 * written. Else that is closed. Returns the outcome.
 */
SHEAF_CHECKED sheaf_status sheaf_input_adopt(sheaf_input *input, FILE *copy, sheaf_status status,
                                             sheaf_error *error);

void sheaf_input_rewind(sheaf_input *input);

/* Rewinds too. */
size_t sheaf_input_size(sheaf_input *input);

/* Fills `room` as far as it can; `*size` goes in as the room's, and comes back 0 at the end. */
SHEAF_CHECKED sheaf_status sheaf_input_read(sheaf_input *input, char *room, size_t *size,
                                            sheaf_error *error);

/* The document's first `size` bytes, or fewer. Rewinds before and after. */
SHEAF_CHECKED sheaf_status sheaf_input_head(sheaf_input *input, size_t size, sheaf_buf *head,
                                            sheaf_error *error);

/* The same for its last bytes. */
SHEAF_CHECKED sheaf_status sheaf_input_tail(sheaf_input *input, size_t size, sheaf_buf *tail,
                                            sheaf_error *error);

/* If `status` blames the input, starts the message with the name and line. Returns `status`. */
sheaf_status sheaf_input_blame(const sheaf_input *input, sheaf_status status, sheaf_error *error);

#endif
