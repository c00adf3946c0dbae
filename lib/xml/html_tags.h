/* Finding the tags of a page as a browser's tokenizer does (HTML, 13.2.5), without a tree. */
#ifndef SHEAF_XML_HTML_TAGS_H
#define SHEAF_XML_HTML_TAGS_H

#include "base/str.h"

typedef struct {
    char name[32];     /* in lower case, and truncated to fit */
    size_t start, end; /* offsets in the text */
    sheaf_str attributes;
    size_t attribute_count;
    bool is_end, closes_itself;
    bool is_cut_short; /* the text ends inside the tag */
} sheaf_html_tag;

/* Before use, set `text`, in any encoding that extends ASCII, and zero the rest. */
typedef struct {
    sheaf_str text;
    bool sees_into_text; /* also find tags in scripts, titles and the like, as the prescan does */
    size_t offset;
} sheaf_html_scanner;

/* Find the next tag, whose `attributes` point into the text. Returns false if none is left. */
bool sheaf_html_next_tag(sheaf_html_scanner *scanner, sheaf_html_tag *tag);

/*
 * Take the next attribute from `rest`, which starts as a tag's `attributes`. Character references
 * are not decoded. Returns false if no attribute is left.
 */
bool sheaf_html_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value);

/*
 * Check whether a tag has the attribute `name`. If so, store its first value in `value`, which may
 * be NULL.
 */
bool sheaf_html_tag_get(const sheaf_html_tag *tag, const char *name, sheaf_str *value);

/* Return the number of the line that contains `offset`, counting from 1. */
long sheaf_html_line(sheaf_str text, size_t offset);

#endif
