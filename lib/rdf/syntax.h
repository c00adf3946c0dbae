/* The RDF syntaxes that can be read, and how to tell which one a document is in. */
#ifndef SHEAF_RDF_SYNTAX_H
#define SHEAF_RDF_SYNTAX_H

#include "rdf/reader.h"

typedef struct {
    const char *name;
    const char *aliases;     /* other names and file endings, between spaces */
    const char *media_types; /* between spaces */
    sheaf_rdf_reader *read;
} sheaf_syntax;

#define SHEAF_SYNTAX_NAMES "rdf, ttl, nt, nq, html, xhtml, atom, jsonld"

/* A request's Accept header for all of them. Pages come first: every hub has those. */
#define SHEAF_SYNTAX_ACCEPT                                                                        \
    "text/html, application/xhtml+xml, application/rdf+xml;q=0.9, text/turtle;q=0.9, application/n-triples;q=0.8, application/ld+json;q=0.7, application/atom+xml;q=0.6, */*;q=0.1"

/* Each returns NULL when no syntax fits. */
const sheaf_syntax *sheaf_syntax_named(const char *name);
const sheaf_syntax *sheaf_syntax_of_media_type(const char *media_type);

/*
 * Goes by the media type, which may be NULL, unless the content plainly contradicts it; then by the
 * content. The ending of the input's name only breaks ties.
 */
SHEAF_CHECKED sheaf_status sheaf_syntax_detect(sheaf_input *input, const char *media_type,
                                               const sheaf_syntax **syntax, sheaf_error *error);

#endif
