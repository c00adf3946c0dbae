/* Running gumbo within limits. Without them, it takes quadratic time and memory on some pages. */
#ifndef SHEAF_XML_HTML_TREE_H
#define SHEAF_XML_HTML_TREE_H

#include "base/arena.h"

#include <gumbo.h>

/*
 * Parse `text`, which is UTF-8, into a tree. The tree is allocated in `arena` and points into
 * `text`. On failure, `*line` is the line that the parser had reached.
 */
SHEAF_CHECKED sheaf_status sheaf_html_build(sheaf_arena *arena, sheaf_str text, GumboOutput **tree,
                                            long *line, sheaf_error *error);

#endif
