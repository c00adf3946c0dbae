/* The RDF syntaxes that can be read, and detecting which of them a document is in. */
#ifndef SHEAF_RDF_SYNTAX_H
#define SHEAF_RDF_SYNTAX_H

#include "rdf/reader.h"

typedef struct {
    const char *name;
    const char *aliases;     /* other names and file extensions, separated by spaces */
    const char *media_types; /* separated by spaces */
    sheaf_rdf_reader *read;
} sheaf_syntax;

#define SHEAF_SYNTAX_NAMES "rdf, ttl, nt, nq, html, xhtml, atom, jsonld"

/* An Accept header for these syntaxes. HTML comes first, because every hub serves it. */
#define SHEAF_SYNTAX_ACCEPT                                                                        \
    "text/html, application/xhtml+xml, application/rdf+xml;q=0.9, text/turtle;q=0.9, application/n-triples;q=0.8, application/ld+json;q=0.7, application/atom+xml;q=0.6, */*;q=0.1"

/* Find a syntax by its name or an alias. Returns NULL if there is none. */
const sheaf_syntax *sheaf_syntax_named(const char *name);

/* Find a syntax by media type. Returns NULL if there is none. */
const sheaf_syntax *sheaf_syntax_of_media_type(const char *media_type);

/*
 * Detect a document's syntax. The media type, which may be NULL, decides unless the content plainly
 * contradicts it; otherwise the content decides. The extension of the input's name only breaks
 * ties.
 */
SHEAF_CHECKED sheaf_status sheaf_syntax_detect(sheaf_input *input, const char *media_type,
                                               const sheaf_syntax **syntax, sheaf_error *error);

#endif
