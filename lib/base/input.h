/* The input of every parser: a named document, in a file or in memory, that can be rewound. */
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
    long line; /* kept up to date by the parser that is reading */
    /* Lines inserted before the user's text; SPARQL's messages do not count them. */
    long added_lines;
    bool is_cut_short; /* the XML parser failed because the document ended early */
} sheaf_input;

/*
 * Open the file at `path`, or standard input for "-". A pipe is first copied to a temporary file.
 * `path` must outlive `input`.
 */
SHEAF_CHECKED sheaf_status sheaf_input_open(sheaf_input *input, const char *path,
                                            sheaf_error *error);

/* Close the input's file, if it has one. */
void sheaf_input_close(sheaf_input *input);

/*
 * Switch the input to the start of `copy`, a temporary file that has just been written, and take
 * ownership of it. If `status` is not SHEAF_OK, only close `copy`. Returns `status`, or the failure
 * to write `copy`.
 */
SHEAF_CHECKED sheaf_status sheaf_input_adopt(sheaf_input *input, FILE *copy, sheaf_status status,
                                             sheaf_error *error);

void sheaf_input_rewind(sheaf_input *input);

/* Return the document's size in bytes, and rewind it. */
size_t sheaf_input_size(sheaf_input *input);

/* Read up to `*size` bytes into `room`. Set `*size` to the number read, which is 0 at the end. */
SHEAF_CHECKED sheaf_status sheaf_input_read(sheaf_input *input, char *room, size_t *size,
                                            sheaf_error *error);

/* Replace `head` with up to `size` bytes from the document's start. The input is left rewound. */
SHEAF_CHECKED sheaf_status sheaf_input_head(sheaf_input *input, size_t size, sheaf_buf *head,
                                            sheaf_error *error);

/* Replace `tail` with up to `size` bytes from the document's end. The input is left rewound. */
SHEAF_CHECKED sheaf_status sheaf_input_tail(sheaf_input *input, size_t size, sheaf_buf *tail,
                                            sheaf_error *error);

/*
 * Prefix the message with the input's name and line if `status` is SHEAF_BAD_INPUT, SHEAF_LIMIT or
 * SHEAF_CLASH. Returns `status`.
 */
sheaf_status sheaf_input_locate_error(const sheaf_input *input, sheaf_status status,
                                      sheaf_error *error);

#endif
