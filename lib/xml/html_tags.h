/*
 * Finds the tags of a page as a browser's tokenizer does (HTML, 13.2.5), without building a tree.
 */
#ifndef SHEAF_XML_HTML_TAGS_H
#define SHEAF_XML_HTML_TAGS_H

#include "base/str.h"

typedef struct {
    char name[32];     /* in lower case; a longer one is cut */
    size_t start, end; /* offsets */
    sheaf_str attributes;
    size_t attribute_count;
    bool is_end, closes_itself;
    bool is_cut_short; /* by the end of the text */
} sheaf_html_tag;

/* Set `text`, in any encoding that extends ASCII, and zero the rest. */
typedef struct {
    sheaf_str text;
    bool sees_into_text; /* finds tags in scripts, titles and the like, as the prescan does */
    size_t offset;
} sheaf_html_scanner;

/* False at the end of the text. */
bool sheaf_html_next_tag(sheaf_html_scanner *scanner, sheaf_html_tag *tag);

/* Takes the next attribute off a tag's `attributes`. Character references stay as they are. */
bool sheaf_html_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value);

/* Whether the tag has the attribute. If so, `value`, unless NULL, gets the first one's. */
bool sheaf_html_tag_get(const sheaf_html_tag *tag, const char *name, sheaf_str *value);

/* The number of the line that holds the offset, from 1. */
long sheaf_html_line(sheaf_str text, size_t offset);

#endif
