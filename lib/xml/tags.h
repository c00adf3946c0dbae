/* Finding the tags in XML that may not be well-formed, to decide where to split it. */
#ifndef SHEAF_XML_TAGS_H
#define SHEAF_XML_TAGS_H

#include "base/str.h"

typedef enum {
    SHEAF_TAG_NONE,
    SHEAF_TAG_START,
    SHEAF_TAG_EMPTY,
    SHEAF_TAG_END
} sheaf_tag_kind;

typedef struct {
    sheaf_tag_kind kind;
    size_t start, end; /* offsets; both are the text's size for SHEAF_TAG_NONE */
    sheaf_str name;    /* with any prefix */
    sheaf_str local;
} sheaf_tag;

/* Before use, set `text` and zero the rest. */
typedef struct {
    sheaf_str text;
    /* Also find tags in comments, CDATA and instructions, which may have been left open. */
    bool sees_into_asides;
    /* For comments, CDATA and instructions: 1 + the offset from which no closing was found. */
    size_t unclosed_from[3];
    uint64_t passed; /* the total number of bytes scanned */
} sheaf_tag_scanner;

/*
 * Find the first tag at or after `from`, outside comments, CDATA sections and processing
 * instructions. Its kind is SHEAF_TAG_NONE if there is none. Its names point into the text.
 */
sheaf_tag sheaf_tag_next(sheaf_tag_scanner *scanner, size_t from);

/* Return the offset after the end tag that matches `start`, or 0 if the tags do not nest. */
size_t sheaf_tag_match(sheaf_tag_scanner *scanner, sheaf_tag start);

/* Return what follows the name in a tag of well-formed text, for sheaf_tag_next_attribute(). */
sheaf_str sheaf_tag_attributes(sheaf_str text, sheaf_tag tag);

/*
 * Take the next attribute from `rest`. References in its value are not decoded. Returns false if no
 * attribute is left.
 */
bool sheaf_tag_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value);

/*
 * Check whether the tag itself binds the prefix of `name`, or the default namespace if `name` has
 * no prefix. If so, store the namespace in `ns`.
 */
bool sheaf_tag_binds(sheaf_str text, sheaf_tag tag, sheaf_str name, sheaf_str *ns);

/* Check whether a byte can start an element's name. */
bool sheaf_starts_name(char c);

#endif
