/* Finds the tags in text that need not be well-formed, for deciding where to cut it. */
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

/* Set `text`, and zero the rest. */
typedef struct {
    sheaf_str text;
    bool sees_into_asides;   /* for text where a comment or the like may have been left open */
    size_t unclosed_from[3]; /* where a search for each kind of closing came up empty, plus one */
    uint64_t passed;         /* bytes, by all searches together */
} sheaf_tag_scanner;

/*
 * The first tag at or after `from`, outside comments, CDATA sections and processing instructions.
 */
sheaf_tag sheaf_tag_next(sheaf_tag_scanner *scanner, size_t from);

/* The offset after the end tag that matches `start`; 0 when the tags between do not nest. */
size_t sheaf_tag_match(sheaf_tag_scanner *scanner, sheaf_tag start);

/* Return what follows the name in a tag of well-formed text, for sheaf_tag_next_attribute(). */
sheaf_str sheaf_tag_attributes(sheaf_str text, sheaf_tag tag);

/* Take the first attribute off `rest`. Its value is as written, with any references. */
bool sheaf_tag_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value);

/* Tell whether the tag itself binds the prefix of `name`, or the default if that has none. */
bool sheaf_tag_binds(sheaf_str text, sheaf_tag tag, sheaf_str name, sheaf_str *ns);

/* Whether the byte can start an element's name. */
bool sheaf_starts_name(char c);

#endif
