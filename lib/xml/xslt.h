/*
 * XSLT 1.0 with EXSLT, by libxslt. A stylesheet reads only the files that it is given, and writes
 * none.
 */
#ifndef SHEAF_XML_XSLT_H
#define SHEAF_XML_XSLT_H

#include "base/buf.h"

/* One thread at a time may use it. */
typedef struct sheaf_xslt sheaf_xslt;

/* `find` gives a file's bytes by its path, or false. They must last as long as the stylesheet. */
typedef struct {
    bool (*find)(void *context, const char *path, sheaf_str *bytes);
    void *context;
} sheaf_xslt_files;

/* Asks for what it imports and includes, and for what document() is given as a literal. */
SHEAF_CHECKED sheaf_status sheaf_xslt_compile(const char *path, sheaf_xslt_files files,
                                              sheaf_xslt **xslt, sheaf_error *error);

/*
 * Fail if the stylesheet, or one that it includes, is of XSLT 2.0 or later. Such a one may compile,
 * but would run by the rules of 1.0 and give other results than its author meant.
 */
SHEAF_CHECKED sheaf_status sheaf_xslt_check_version(const char *path, sheaf_xslt_files files,
                                                    sheaf_error *error);

/* Appends the result's root element. `parameters` are pairs of name and text, ending in NULL. */
SHEAF_CHECKED sheaf_status sheaf_xslt_apply(sheaf_xslt *xslt, sheaf_str xml,
                                            const char **parameters, sheaf_buf *out,
                                            sheaf_error *error);

void sheaf_xslt_free(sheaf_xslt *xslt);

#endif
