/* Runs gumbo within limits. Left to itself, it takes quadratic time and memory on some pages. */
#ifndef SHEAF_XML_HTML_TREE_H
#define SHEAF_XML_HTML_TREE_H

#include "base/arena.h"

#include <gumbo.h>

/*
 * The tree lives in `arena` and points into `text`, which is UTF-8. After a failure, `*line` is
 * where the parser had got to.
 */
SHEAF_CHECKED sheaf_status sheaf_html_build(sheaf_arena *arena, sheaf_str text, GumboOutput **tree,
                                            long *line, sheaf_error *error);

#endif
