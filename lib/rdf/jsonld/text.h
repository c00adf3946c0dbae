/*
 * The text of a JSON-LD document, parsed so that a long list of nodes is never in memory at once.
 */
#ifndef SHEAF_RDF_JSONLD_TEXT_H
#define SHEAF_RDF_JSONLD_TEXT_H

#include "base/input.h"

#include <jansson.h>

typedef struct jsonld_text jsonld_text;

/* Messages name the input and the line. Both arguments must outlive the result. */
jsonld_text *sheaf_jsonld_text_new(sheaf_input *input, const sheaf_reporter *reporter);
void sheaf_jsonld_text_free(jsonld_text *text);

/*
 * The document, which lives as long as `text`. If it is an array, or an object with an array
 * "@graph", that array is hollow: it seems empty, and sheaf_jsonld_text_next() gives its elements.
 */
SHEAF_CHECKED sheaf_status sheaf_jsonld_text_root(jsonld_text *text, json_t **root,
                                                  sheaf_error *error);

bool sheaf_jsonld_text_is_hollow(const jsonld_text *text, const json_t *array);

/* The hollow array's next element, which the caller releases; NULL after the last. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_text_next(jsonld_text *text, json_t **element,
                                                  sheaf_error *error);

#endif
