/*
 * The types and functions that the files of the JSON-LD reader share. Section and step numbers in
 * this folder refer to JSON-LD 1.1 Processing Algorithms and API.
 */
#ifndef SHEAF_RDF_JSONLD_JSONLD_H
#define SHEAF_RDF_JSONLD_JSONLD_H

#include "rdf/jsonld/text.h"
#include "rdf/reader.h"

typedef enum {
    JSONLD_PLAIN,
    JSONLD_LIST,
    JSONLD_BY_LANGUAGE,
    JSONLD_BY_INDEX,
    JSONLD_BY_ID,
    JSONLD_BY_TYPE
} jsonld_container;

typedef struct {
    const char *iri;  /* an IRI, a keyword or "_:label"; NULL if the term is to be ignored */
    const char *type; /* an IRI, "@id", "@vocab", "@none" or NULL */
    const char *language;
    json_t *context;         /* the term's scoped context */
    const char *context_url; /* the URL of the context that defined the term */
    const char *unsupported; /* an unsupported feature, reported if the term is used */
    jsonld_container container;
    bool has_language, is_reverse, is_prefix, is_protected;
    bool is_pending; /* the term is still being defined */
} jsonld_term;

/* A context, as a layer of terms over those of its parent. It never changes once it is built. */
typedef struct jsonld_context {
    const struct jsonld_context *parent;
    /* The context for nested nodes, if this one does not propagate. */
    const struct jsonld_context *outside;
    const char *base, *vocab, *language;
    int layers;
    bool has_protected;
} jsonld_context;

/* Where a context appears, which decides how far it propagates and what it may redefine. */
typedef enum {
    JSONLD_IN_NODE,
    JSONLD_OF_PROPERTY,
    JSONLD_OF_TYPE
} jsonld_scope;

typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    jsonld_text *text;
    sheaf_arena scratch; /* for the value being read */
    int64_t blanks;
    sheaf_buf path;   /* the JSON path of a failure, built as the failure is passed up */
    bool is_bad_json; /* the failure is in JSON syntax, and has a line instead of a path */

    /* Contexts last for the whole document, so each is built once however often it is used. */
    sheaf_arena lasting;
    size_t lasting_bytes;
    json_t *known; /* the JSON of contexts, keyed by URL or by text */
    sheaf_table context_keys, term_names, term_keys;
    SHEAF_VEC(jsonld_context *) contexts;
    SHEAF_VEC(jsonld_term *) terms;

    /* Names collected for warnings. */
    sheaf_table undefined_keys, bad_languages, left_out;
} jsonld_reader;

#define jsonld_invalid(r, ...) sheaf_fail((r)->error, SHEAF_BAD_INPUT, "not JSON-LD: " __VA_ARGS__)
#define jsonld_unsupported(r, feature)                                                             \
    sheaf_fail((r)->error, SHEAF_BAD_INPUT, "sheaf does not support JSON-LD's %s", (feature))

/* Count the items of `values`. Wherever an array is allowed, a single value is an array of one. */
static inline size_t jsonld_count(const json_t *values)
{
    return json_is_array(values) ? json_array_size(values) : 1;
}

static inline json_t *jsonld_item(json_t *values, size_t index)
{
    return json_is_array(values) ? json_array_get(values, index) : values;
}

/* context.c */

/* Apply a node's own "@context" to `*context`, and replace that with the result (4.1). */
SHEAF_CHECKED sheaf_status sheaf_jsonld_apply_inline(jsonld_reader *r, json_t *local,
                                                     const jsonld_context **context);

/* Apply the scoped context of `term` to `*context`. `term` may be NULL, or have no such context. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_apply_scoped(jsonld_reader *r, const jsonld_term *term,
                                                     jsonld_scope scope,
                                                     const jsonld_context **context);

/* remote.c */

/* Get the "@context" of the document at `url`. The reader owns `*local` until the reading ends. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_load(jsonld_reader *r, const char *url, json_t **local);

/* terms.c */

/*
 * Return a JSON string's text. Returns NULL for any other value, and for a string that contains a
 * NUL, which no name may.
 */
const char *sheaf_jsonld_string(const json_t *value);

bool sheaf_jsonld_is_keyword(const char *text);

/* Look up a term in a context. Returns NULL if it is not defined. */
const jsonld_term *sheaf_jsonld_term_named(const jsonld_reader *r, const jsonld_context *context,
                                           const char *name);

/*
 * Expand a compact IRI, or also a term if `uses_vocab` is set (5.2). The result may be a keyword or
 * still relative, and is NULL if the value is to be ignored. It is `value` itself, or belongs to
 * the reader and may be in `scratch`.
 */
const char *sheaf_jsonld_expand(jsonld_reader *r, const jsonld_context *context, const char *value,
                                bool uses_vocab);

/* Define the terms of `local` in `layer` (4.2). */
SHEAF_CHECKED sheaf_status sheaf_jsonld_define_terms(jsonld_reader *r, jsonld_context *layer,
                                                     json_t *local, const char *url,
                                                     jsonld_scope scope);

/*
 * Count memory used by contexts, and fail past the limit. A small document could otherwise use a
 * great deal.
 */
SHEAF_CHECKED sheaf_status sheaf_jsonld_spend(jsonld_reader *r, size_t bytes);

/*
 * values.c. The RDF terms that these functions produce point into `scratch` or into the JSON. A
 * term of kind SHEAF_NO_TERM is to be ignored.
 */

/* The values of an object's keywords, including aliased keywords. */
typedef struct {
    json_t *id, *type, *value, *language, *direction, *list, *set, *graph;
    bool has_properties;
} jsonld_keywords;

/* Expand and resolve `name` to an IRI or a blank node. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_node(jsonld_reader *r, const jsonld_context *context,
                                             const char *name, bool uses_vocab, sheaf_term *node);

/* Convert a JSON string to a literal. `language` may be NULL. */
sheaf_term sheaf_jsonld_text_in(jsonld_reader *r, const json_t *string, const char *language);

/* Convert a string, number or boolean as the property's `term` directs (5.3). */
SHEAF_CHECKED sheaf_status sheaf_jsonld_scalar(jsonld_reader *r, const jsonld_context *context,
                                               const jsonld_term *term, const json_t *value,
                                               sheaf_term *result);

/* Convert an object that has "@value" to a literal. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_value_object(jsonld_reader *r,
                                                     const jsonld_context *context,
                                                     const jsonld_keywords *found,
                                                     sheaf_term *result);

/* statements.c */

/*
 * The property or list that values are attached to. For the top-level nodes of a graph, `predicate`
 * is NULL.
 */
typedef struct jsonld_holder {
    sheaf_term graph, subject;
    const char *predicate;
    bool is_reverse;
    struct jsonld_holder *outer; /* for a list, the holder of that list; else NULL */
    int64_t last_cell;           /* the number of a list's latest blank node */
} jsonld_holder;

sheaf_term sheaf_jsonld_new_blank(jsonld_reader *r);

/* Send a statement to the sink, unless its subject or object is of kind SHEAF_NO_TERM. */
void sheaf_jsonld_state(const jsonld_reader *r, sheaf_term graph, sheaf_term subject,
                        const char *predicate, sheaf_term object);

/* Add a value to a property, or an item to a list. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_attach(jsonld_reader *r, jsonld_holder *to,
                                               sheaf_term value);

SHEAF_CHECKED sheaf_status sheaf_jsonld_end_list(jsonld_reader *r, const jsonld_holder *list);

/* keywords.c */

/* Return the keyword that `key` is or is an alias of, or "" if there is none. */
const char *sheaf_jsonld_keyword(const jsonld_reader *r, const jsonld_context *context,
                                 const char *key);

/* Check whether `value` is an object that has any of the space-separated `keywords`. */
bool sheaf_jsonld_has_keyword(const jsonld_reader *r, const jsonld_context *context, json_t *value,
                              const char *keywords);

/*
 * Return the IRI, in `scratch`, of a key that is not a keyword. If it has none, record the key for
 * a warning and return NULL.
 */
const char *sheaf_jsonld_predicate(jsonld_reader *r, const jsonld_context *context,
                                   const char *key);

/* If `status` is a failure, prepend a key or an index to its path. Both return `status`. */
sheaf_status sheaf_jsonld_at_key(jsonld_reader *r, const char *key, sheaf_status status);
sheaf_status sheaf_jsonld_at_index(jsonld_reader *r, size_t index, sheaf_status status);

/*
 * An object's contexts for its keys and for its types. Type-scoped contexts do not apply to the
 * names of the types.
 */
typedef struct {
    const jsonld_context *keys, *types;
} jsonld_contexts;

/*
 * Find the contexts and keywords of an object that is a value of `term` (5.1.2, steps 7 to 12). On
 * entry, `contexts->keys` must be the enclosing context.
 */
SHEAF_CHECKED sheaf_status sheaf_jsonld_open(jsonld_reader *r, json_t *object,
                                             const jsonld_term *term, bool is_in_map,
                                             jsonld_contexts *contexts, jsonld_keywords *found);

#endif
