/*
 * XSLT 1.0 with EXSLT, using libxslt. A stylesheet can read only the files that the caller
 * supplies, and cannot write any.
 */
#ifndef SHEAF_XML_XSLT_H
#define SHEAF_XML_XSLT_H

#include "base/buf.h"

/* A compiled stylesheet. Only one thread at a time may use it. */
typedef struct sheaf_xslt sheaf_xslt;

/*
 * Supplies a stylesheet's files. `find` sets `bytes` to the content of the file at `path`, or
 * returns false. The bytes must outlive the stylesheet.
 */
typedef struct {
    bool (*find)(void *context, const char *path, sheaf_str *bytes);
    void *context;
} sheaf_xslt_files;

/*
 * Compile the stylesheet at `path`. `files` is asked for it, for its imports and includes, and for
 * every file that it names in a string literal to document(). The caller frees `*xslt` with
 * sheaf_xslt_free().
 */
SHEAF_CHECKED sheaf_status sheaf_xslt_compile(const char *path, sheaf_xslt_files files,
                                              sheaf_xslt **xslt, sheaf_error *error);

/*
 * Fail if the stylesheet, or any that it includes, is XSLT 2.0 or later. It might compile, but it
 * would run by the rules of 1.0 and give results that its author did not intend.
 */
SHEAF_CHECKED sheaf_status sheaf_xslt_check_version(const char *path, sheaf_xslt_files files,
                                                    sheaf_error *error);

/*
 * Transform `xml`, and append the result's root element to `out`. `parameters` holds alternating
 * names and string values, and ends with NULL.
 */
SHEAF_CHECKED sheaf_status sheaf_xslt_apply(sheaf_xslt *xslt, sheaf_str xml,
                                            const char **parameters, sheaf_buf *out,
                                            sheaf_error *error);

void sheaf_xslt_free(sheaf_xslt *xslt);

#endif
