/* Defining terms (4.2), and expanding names with them (5.2). */
#include "base/iri.h"
#include "base/limits.h"
#include "rdf/expansion_limit.h"
#include "rdf/jsonld/jsonld.h"

#define CONTEXT_SETTINGS "@base @direction @import @language @propagate @protected @version @vocab"
#define DEFINITION_KEYS                                                                            \
    "@id @reverse @type @language @container @context @prefix @protected @nest @direction"

/* The state while the terms of a layer are being defined. */
typedef struct {
    jsonld_reader *reader;
    jsonld_context *layer;
    json_t *local;
    const char *url;
    jsonld_scope scope;
    int depth; /* how many definitions are waiting for other terms */
} definer;

static sheaf_status define(definer *d, const char *name);

const char *sheaf_jsonld_string(const json_t *value)
{
    const char *text = json_string_value(value);
    return text && strlen(text) == json_string_length(value) ? text : NULL;
}

bool sheaf_jsonld_is_keyword(const char *text)
{
    return *text == '@' && sheaf_among(text, CONTEXT_SETTINGS
                                       " " DEFINITION_KEYS
                                       " @graph @included @index @json @list @none @set @value");
}

/* Check for a keyword-like name. These are reserved for later versions, and are ignored. */
static bool is_reserved(const char *text)
{
    return *text == '@' && sheaf_made_of(text + 1, SHEAF_LETTERS) && !sheaf_jsonld_is_keyword(text);
}

sheaf_status sheaf_jsonld_spend(jsonld_reader *r, size_t bytes)
{
    r->lasting_bytes += bytes;
    if (r->lasting_bytes <= SHEAF_MAX_RECORD_BYTES)
        return SHEAF_OK;
    return sheaf_fail(r->error, SHEAF_LIMIT, "contexts expand past the limit of %d MiB",
                      SHEAF_MAX_RECORD_MIB);
}

static const jsonld_term *find(const jsonld_reader *r, const jsonld_context *context,
                               sheaf_str name)
{
    uint32_t name_number = sheaf_table_find(&r->term_names, name);
    for (; name_number && context; context = context->parent) {
        const uintptr_t key[] = {(uintptr_t)context, name_number};
        uint32_t number = sheaf_table_find(&r->term_keys, SHEAF_KEY(key));
        if (number)
            return r->terms.at[number - 1];
    }
    return NULL;
}

const jsonld_term *sheaf_jsonld_term_named(const jsonld_reader *r, const jsonld_context *context,
                                           const char *name)
{
    return find(r, context, sheaf_str_of(name));
}

/* Return the prefix of a compact IRI, or an empty slice for any other name. */
static sheaf_str prefix_of(const char *name)
{
    const char *colon = strchr(name, ':');
    bool is_compact = colon && !sheaf_after(colon, "://") && !sheaf_after(name, "_:");
    return (sheaf_str){name, is_compact ? (size_t)(colon - name) : 0};
}

static bool is_absolute(const char *name)
{
    return sheaf_iri_has_scheme(name) || sheaf_after(name, "_:");
}

/* Concatenate two strings in `scratch`. Returns NULL once the expansion limit has been passed. */
static const char *joined(jsonld_reader *r, const char *start, const char *rest)
{
    return sheaf_rdf_affords_text(r->reading, start) ? sheaf_arena_join(&r->scratch, start, rest)
                                                     : NULL;
}

const char *sheaf_jsonld_expand(jsonld_reader *r, const jsonld_context *context, const char *value,
                                bool uses_vocab)
{
    if (sheaf_jsonld_is_keyword(value))
        return value;
    if (is_reserved(value))
        return NULL;
    const jsonld_term *term = uses_vocab ? sheaf_jsonld_term_named(r, context, value) : NULL;
    if (term)
        return term->iri;
    sheaf_str prefix = prefix_of(value);
    term = prefix.size ? find(r, context, prefix) : NULL;
    if (term && term->iri && term->is_prefix)
        return joined(r, term->iri, value + prefix.size + 1);
    if (uses_vocab && context->vocab && !is_absolute(value))
        return joined(r, context->vocab, value);
    return value;
}

static sheaf_status define_prefix_of(definer *d, const char *name)
{
    sheaf_str prefix = prefix_of(name);
    return prefix.size ? define(d, sheaf_arena_copy(&d->reader->scratch, prefix)) : SHEAF_OK;
}

/* Expand a name, first defining any terms of the same context that it depends on. */
static sheaf_status expand(definer *d, const char *name, const char **iri)
{
    sheaf_status status = *name == '@' ? SHEAF_OK : define(d, name);
    if (!status)
        status = define_prefix_of(d, name);
    if (status)
        return status;
    *iri =
        sheaf_arena_text(&d->reader->lasting, sheaf_jsonld_expand(d->reader, d->layer, name, true));
    return sheaf_jsonld_spend(d->reader, *iri ? strlen(*iri) : 0);
}

/* Steps 15 to 18: derive the IRI from the term's own name, when the definition gives none. */
static sheaf_status derive_iri(definer *d, const char *name, jsonld_term *term)
{
    jsonld_reader *r = d->reader;
    sheaf_status status = define_prefix_of(d, name);
    sheaf_str prefix = prefix_of(name);
    const jsonld_term *ns = prefix.size ? find(r, d->layer, prefix) : NULL;
    if (ns && ns->iri)
        term->iri = sheaf_arena_join(&r->lasting, ns->iri, name + prefix.size + 1);
    else if (is_absolute(name) || !d->layer->vocab)
        term->iri = name;
    else
        term->iri = sheaf_arena_join(&r->lasting, d->layer->vocab, name);
    return status ? status : sheaf_jsonld_spend(r, strlen(term->iri));
}

/* Steps 13 and 14. */
static sheaf_status read_iri(definer *d, const char *name, json_t *definition, jsonld_term *term)
{
    json_t *reverse = json_object_get(definition, "@reverse");
    json_t *id = json_is_object(definition) ? json_object_get(definition, "@id") : definition;
    if (id && reverse)
        return jsonld_invalid(d->reader, "the term \"%s\" has both @id and @reverse", name);
    if (json_is_null(id))
        return SHEAF_OK;
    const char *given = id || reverse ? sheaf_jsonld_string(id ? id : reverse) : name;
    if (!given)
        return jsonld_invalid(d->reader, "the IRI of the term \"%s\" is no string", name);
    sheaf_status status =
        sheaf_equal(given, name) ? derive_iri(d, name, term) : expand(d, given, &term->iri);
    if (status || !term->iri)
        return status;
    bool is_alias =
        !reverse && sheaf_jsonld_is_keyword(term->iri) && !sheaf_equal(term->iri, "@context");
    if (!is_alias && !is_absolute(term->iri))
        return jsonld_invalid(d->reader, "the term \"%s\" stands for \"%s\", which is no IRI", name,
                              term->iri);
    term->is_reverse = reverse != NULL;
    term->is_prefix =
        json_is_string(definition) && !strpbrk(name, ":/") &&
        (sheaf_one_of(term->iri[strlen(term->iri) - 1], ":/?#[]@") || sheaf_after(term->iri, "_:"));
    return SHEAF_OK;
}

/* Step 12. */
static sheaf_status read_type(definer *d, const char *name, const json_t *type, jsonld_term *term)
{
    sheaf_status status =
        sheaf_jsonld_string(type) ? expand(d, sheaf_jsonld_string(type), &term->type) : SHEAF_OK;
    if (status || !type)
        return status;
    if (!term->type ||
        (!sheaf_among(term->type, "@id @vocab @none @json") && !sheaf_iri_has_scheme(term->type)))
        return jsonld_invalid(d->reader, "the @type of the term \"%s\" is no IRI", name);
    return SHEAF_OK;
}

/* Step 19. "@set" makes no difference to RDF, alone or with another container. */
static sheaf_status read_container(definer *d, const char *name, json_t *container,
                                   jsonld_term *term)
{
    static const char *const names[] = {
        [JSONLD_PLAIN] = "@set",      [JSONLD_LIST] = "@list", [JSONLD_BY_LANGUAGE] = "@language",
        [JSONLD_BY_INDEX] = "@index", [JSONLD_BY_ID] = "@id",  [JSONLD_BY_TYPE] = "@type"};
    if (!container || json_is_null(container))
        return SHEAF_OK;
    for (size_t i = 0; i < jsonld_count(container); i++) {
        const char *given = sheaf_jsonld_string(jsonld_item(container, i));
        size_t kind = 0;
        while (kind < SHEAF_COUNT(names) && !sheaf_same(given, names[kind]))
            kind++;
        if (sheaf_same(given, "@graph"))
            term->unsupported = "@container @graph";
        else if (kind == SHEAF_COUNT(names) || (kind && term->container))
            return jsonld_invalid(d->reader, "the term \"%s\" cannot have that @container", name);
        else if (kind)
            term->container = (jsonld_container)kind;
    }
    if (term->container == JSONLD_BY_TYPE && !term->type)
        term->type = "@id";
    return SHEAF_OK;
}

static sheaf_status read_options(definer *d, const char *name, json_t *definition,
                                 jsonld_term *term)
{
    jsonld_reader *r = d->reader;
    term->is_protected = json_is_true(json_object_get(d->local, "@protected"));
    const char *key;
    json_t *value;
    json_object_foreach (definition, key, value) {
        if (sheaf_equal(key, "@language") && (sheaf_jsonld_string(value) || json_is_null(value))) {
            term->has_language = true;
            term->language = sheaf_jsonld_string(value);
        } else if (sheaf_equal(key, "@prefix") && json_is_boolean(value)) {
            term->is_prefix = json_is_true(value);
        } else if (sheaf_equal(key, "@protected") && json_is_boolean(value)) {
            term->is_protected = json_is_true(value);
        } else if (sheaf_equal(key, "@context")) {
            term->context = value;
            term->context_url = sheaf_arena_text(&r->lasting, d->url);
        } else if (sheaf_equal(key, "@index")) {
            term->unsupported = "@index in a term's definition";
        } else if (sheaf_equal(key, "@direction")) {
            sheaf_table_add(&r->left_out, sheaf_str_of(key), NULL);
        } else if (!sheaf_among(key, "@id @reverse @type @container @nest")) {
            return jsonld_invalid(r, "the term \"%s\" cannot have that %s", name, key);
        }
    }
    if (sheaf_same(term->type, "@json"))
        term->unsupported = "@json";
    return SHEAF_OK;
}

static bool is_same(const jsonld_term *a, const jsonld_term *b)
{
    return sheaf_same(a->iri, b->iri) && sheaf_same(a->type, b->type) &&
           sheaf_same(a->language, b->language) && sheaf_same(a->unsupported, b->unsupported) &&
           a->has_language == b->has_language && a->container == b->container &&
           a->is_reverse == b->is_reverse && a->is_prefix == b->is_prefix &&
           (a->context == b->context || json_equal(a->context, b->context));
}

/* Step 27. */
static sheaf_status check_protection(definer *d, const char *name, jsonld_term *term)
{
    const jsonld_term *old = sheaf_jsonld_term_named(d->reader, d->layer->parent, name);
    if (old && old->is_protected && d->scope != JSONLD_OF_PROPERTY) {
        if (!is_same(old, term))
            return jsonld_invalid(d->reader, "the protected term \"%s\" is redefined", name);
        term->is_protected = true;
    }
    d->layer->has_protected |= term->is_protected;
    return SHEAF_OK;
}

static sheaf_status read_definition(definer *d, const char *name, json_t *definition,
                                    jsonld_term *term)
{
    sheaf_status status = read_iri(d, name, definition, term);
    if (!status)
        status = read_type(d, name, json_object_get(definition, "@type"), term);
    if (!status)
        status = read_container(d, name, json_object_get(definition, "@container"), term);
    if (!status)
        status = read_options(d, name, definition, term);
    if (!status)
        status = check_protection(d, name, term);
    return status ? status : sheaf_jsonld_spend(d->reader, sizeof *term);
}

/* Steps 13.3 and 14.2.2. */
static bool stands_for_reserved(json_t *definition)
{
    json_t *id = json_object_get(definition, "@id");
    json_t *reverse = json_object_get(definition, "@reverse");
    const char *iri = sheaf_jsonld_string(id ? id : reverse ? reverse : definition);
    return iri && is_reserved(iri);
}

/* Define the term `name`, if the context has it and it is not defined yet. */
static sheaf_status define(definer *d, const char *name)
{
    jsonld_reader *r = d->reader;
    json_t *definition = json_object_get(d->local, name);
    if (!definition || stands_for_reserved(definition))
        return SHEAF_OK;
    uint32_t name_number = sheaf_table_add(&r->term_names, sheaf_str_of(name), NULL);
    const uintptr_t key[] = {(uintptr_t)d->layer, name_number};
    bool added;
    uint32_t number = sheaf_table_add(&r->term_keys, SHEAF_KEY(key), &added);
    if (!added)
        return r->terms.at[number - 1]->is_pending
                   ? jsonld_invalid(r, "the term \"%s\" is defined by way of itself", name)
                   : SHEAF_OK;
    if (++d->depth > SHEAF_MAX_NESTING)
        return sheaf_fail(r->error, SHEAF_LIMIT, "terms rest on terms past the limit of %d",
                          SHEAF_MAX_NESTING);
    jsonld_term *term = sheaf_arena_alloc(&r->lasting, sizeof *term);
    sheaf_vec_push(&r->terms, term);
    term->is_pending = true;
    sheaf_status status =
        read_definition(d, sheaf_table_key(&r->term_names, name_number).at, definition, term);
    term->is_pending = false;
    d->depth--;
    return status;
}

sheaf_status sheaf_jsonld_define_terms(jsonld_reader *r, jsonld_context *layer, json_t *local,
                                       const char *url, jsonld_scope scope)
{
    definer d = {r, layer, local, url, scope, 0};
    const char *name;
    json_t *definition;
    json_object_foreach (local, name, definition) {
        if (!sheaf_rdf_affords(r->reading, sizeof(jsonld_term) + strlen(name)))
            return SHEAF_ENOUGH;
        /* Step 4: "@type" may be defined as a set, which makes no difference to RDF. */
        bool has_no_effect = sheaf_equal(name, "@type") && json_is_object(definition) &&
                             !json_object_get(definition, "@id");
        if (has_no_effect || is_reserved(name) || sheaf_among(name, CONTEXT_SETTINGS))
            continue;
        sheaf_status status = !*name || sheaf_jsonld_is_keyword(name)
                                  ? jsonld_invalid(r, "\"%s\" cannot be a term", name)
                                  : define(&d, name);
        if (status)
            return status;
    }
    return SHEAF_OK;
}
