/* Parsing the text of a JSON-LD document so that a long list of nodes is never all in memory. */
#ifndef SHEAF_RDF_JSONLD_TEXT_H
#define SHEAF_RDF_JSONLD_TEXT_H

#include "base/input.h"

#include <jansson.h>

typedef struct jsonld_text jsonld_text;

/*
 * Create a parser, which the caller frees with sheaf_jsonld_text_free(). Both arguments must
 * outlive it. Its messages name the input and the line.
 */
jsonld_text *sheaf_jsonld_text_new(sheaf_input *input, const sheaf_reporter *reporter);

void sheaf_jsonld_text_free(jsonld_text *text);

/*
 * Parse the document into `*root`, which `text` owns. If the root is an array, or an object with a
 * "@graph" array, that array is streamed: it looks empty, and sheaf_jsonld_text_next() returns its
 * elements.
 */
SHEAF_CHECKED sheaf_status sheaf_jsonld_text_root(jsonld_text *text, json_t **root,
                                                  sheaf_error *error);

/* Check whether `array` is the streamed array. */
bool sheaf_jsonld_text_is_streamed(const jsonld_text *text, const json_t *array);

/* Parse the streamed array's next element, which the caller releases. It is NULL after the last. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_text_next(jsonld_text *text, json_t **element,
                                                  sheaf_error *error);

#endif
