/*
 * What the parts of the JSON-LD reader share. Section numbers in them are those of JSON-LD 1.1
 * Processing Algorithms and API.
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
    const char *iri;  /* or a keyword, or "_:label"; NULL for a term that is to be ignored */
    const char *type; /* an IRI, "@id", "@vocab", "@none" or NULL */
    const char *language;
    json_t *context;         /* scoped to the term */
    const char *context_url; /* of the context that defined the term */
    const char *unsupported; /* a feature for which the term is refused, once it is used */
    jsonld_container container;
    bool has_language, is_reverse, is_prefix, is_protected;
    bool is_pending; /* it is being defined */
} jsonld_term;

/* One layer of terms over those of its parent. It never changes once it is made. */
typedef struct jsonld_context {
    const struct jsonld_context *parent;
    const struct jsonld_context *outside; /* what applies in nested nodes, if this does not */
    const char *base, *vocab, *language;
    int layers;
    bool has_protected;
} jsonld_context;

/* Where a context stands, which decides how far it reaches and what it may redefine. */
typedef enum {
    JSONLD_IN_NODE,
    JSONLD_OF_PROPERTY,
    JSONLD_OF_TYPE
} jsonld_scope;

typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    jsonld_text *text;
    sheaf_arena scratch; /* for the value at hand */
    int64_t blanks;
    sheaf_buf path;   /* of a failure, which grows as the failure is passed up */
    bool is_bad_json; /* the failure has a line instead */

    /* Contexts last for the whole reading, so that each is made once however often it is used. */
    sheaf_arena lasting;
    size_t lasting_bytes;
    json_t *known; /* their JSON, by its URL or its text */
    sheaf_table context_keys, term_names, term_keys;
    SHEAF_VEC(jsonld_context *) contexts;
    SHEAF_VEC(jsonld_term *) terms;

    /* For warnings. */
    sheaf_table undefined_keys, bad_languages, left_out;
} jsonld_reader;

#define jsonld_invalid(r, ...) sheaf_fail((r)->error, SHEAF_BAD_INPUT, "not JSON-LD: " __VA_ARGS__)
#define jsonld_unsupported(r, feature)                                                             \
    sheaf_fail((r)->error, SHEAF_BAD_INPUT, "sheaf does not support JSON-LD's %s", (feature))

/* Wherever an array may stand, a single value counts as an array of one. */
static inline size_t jsonld_count(const json_t *values)
{
    return json_is_array(values) ? json_array_size(values) : 1;
}

static inline json_t *jsonld_item(json_t *values, size_t index)
{
    return json_is_array(values) ? json_array_get(values, index) : values;
}

/* context.c */

/* 4.1: replaces `*context` by the result of applying a node's own "@context" to it. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_apply_inline(jsonld_reader *r, json_t *local,
                                                     const jsonld_context **context);

/* The same for the context that is scoped to `term`, which may be NULL or have none. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_apply_scoped(jsonld_reader *r, const jsonld_term *term,
                                                     jsonld_scope scope,
                                                     const jsonld_context **context);

/* remote.c */

/* The "@context" of the document at `url`. It lasts for the whole reading. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_load(jsonld_reader *r, const char *url, json_t **local);

/* terms.c */

/* A string's text. NULL for anything else, and for one with a NUL, which no name can hold. */
const char *sheaf_jsonld_string(const json_t *value);

bool sheaf_jsonld_is_keyword(const char *text);

/* NULL when there is none. */
const jsonld_term *sheaf_jsonld_term_named(const jsonld_reader *r, const jsonld_context *context,
                                           const char *name);

/*
 * 5.2: expands a compact IRI, and with `uses_vocab` a term too. The result may be a keyword or
 * still relative, and is NULL for what is to be ignored. It may be `value` itself, or in `scratch`.
 */
const char *sheaf_jsonld_expand(jsonld_reader *r, const jsonld_context *context, const char *value,
                                bool uses_vocab);

/* 4.2: defines the terms of `local` in `layer`. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_define_terms(jsonld_reader *r, jsonld_context *layer,
                                                     json_t *local, const char *url,
                                                     jsonld_scope scope);

/* Counts memory that contexts take, which a small document could otherwise multiply. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_spend(jsonld_reader *r, size_t bytes);

/* values.c. Terms lie in `scratch` or in the JSON, and one of no kind is to be ignored. */

/* The values of an object's keywords, under whatever alias. */
typedef struct {
    json_t *id, *type, *value, *language, *direction, *list, *set, *graph;
    bool has_properties;
} jsonld_keywords;

SHEAF_CHECKED sheaf_status sheaf_jsonld_node(jsonld_reader *r, const jsonld_context *context,
                                             const char *name, bool uses_vocab, sheaf_term *node);

/* `language` may be NULL. */
sheaf_term sheaf_jsonld_text_in(jsonld_reader *r, const json_t *string, const char *language);

/* 5.3: a string, number or boolean, as the property's `term` has it. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_scalar(jsonld_reader *r, const jsonld_context *context,
                                               const jsonld_term *term, const json_t *value,
                                               sheaf_term *result);

SHEAF_CHECKED sheaf_status sheaf_jsonld_value_object(jsonld_reader *r,
                                                     const jsonld_context *context,
                                                     const jsonld_keywords *found,
                                                     sheaf_term *result);

/* statements.c */

/* What a value is a value of. For the nodes of a graph there is no predicate. */
typedef struct jsonld_holder {
    sheaf_term graph, subject;
    const char *predicate;
    bool is_reverse;
    struct jsonld_holder *outer; /* set for a list, to what holds the list */
    int64_t last_cell;           /* the number of a list's latest blank node */
} jsonld_holder;

sheaf_term sheaf_jsonld_new_blank(jsonld_reader *r);

/* Does nothing if the subject or the object is of no kind. */
void sheaf_jsonld_state(const jsonld_reader *r, sheaf_term graph, sheaf_term subject,
                        const char *predicate, sheaf_term object);

/* States one more value of a property, or one more item of a list. */
SHEAF_CHECKED sheaf_status sheaf_jsonld_attach(jsonld_reader *r, jsonld_holder *to,
                                               sheaf_term value);
SHEAF_CHECKED sheaf_status sheaf_jsonld_end_list(jsonld_reader *r, const jsonld_holder *list);

/* keywords.c */

/* The keyword that `key` is or stands for, else "". */
const char *sheaf_jsonld_keyword(const jsonld_reader *r, const jsonld_context *context,
                                 const char *key);

/* Whether `value` is an object with one of the `keywords`, which stand between spaces. */
bool sheaf_jsonld_has_keyword(const jsonld_reader *r, const jsonld_context *context, json_t *value,
                              const char *keywords);

/* The IRI of a key that is no keyword. Without one it is NULL, and is noted for a warning. */
const char *sheaf_jsonld_predicate(jsonld_reader *r, const jsonld_context *context,
                                   const char *key);

/* Each returns `status`, and if that is a failure puts one step in front of its path. */
sheaf_status sheaf_jsonld_at_key(jsonld_reader *r, const char *key, sheaf_status status);
sheaf_status sheaf_jsonld_at_index(jsonld_reader *r, size_t index, sheaf_status status);

/* The contexts of one object. Those of its types do not apply to the types' own names. */
typedef struct {
    const jsonld_context *keys, *types;
} jsonld_contexts;

/*
 * 5.1.2, steps 7 to 12: finds the contexts and the keywords of an object that is a value of `term`.
 * `contexts->keys` goes in as the context around it.
 */
SHEAF_CHECKED sheaf_status sheaf_jsonld_open(jsonld_reader *r, json_t *object,
                                             const jsonld_term *term, bool is_in_map,
                                             jsonld_contexts *contexts, jsonld_keywords *found);

#endif
