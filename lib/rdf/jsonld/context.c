/* Context processing (4.1): turning the JSON of a context into layers of terms. */
#include "base/json.h"
#include "base/limits.h"
#include "rdf/jsonld/jsonld.h"

/*
 * A term is looked up in each layer in turn, so their number is limited. The limit allows several
 * layers per level of nesting.
 */
enum {
    MOST_LAYERS = 4 * SHEAF_MAX_NESTING
};

/* The document that contains a context, and the chain of documents that referred to it. */
typedef struct origin {
    const char *url;
    const struct origin *referrer; /* NULL unless the context is remote */
    jsonld_scope scope;
} origin;

static sheaf_status apply(jsonld_reader *r, json_t *local, const origin *from,
                          const jsonld_context **context);

/*
 * Replace `*context` with the cached layer that applies `local` to it. If the layer is new and
 * still has to be filled, also store it in `*fresh`, which is otherwise NULL.
 */
static sheaf_status find_layer(jsonld_reader *r, const json_t *local, jsonld_scope scope,
                               const jsonld_context **context, jsonld_context **fresh)
{
    const jsonld_context *parent = *context;
    const uintptr_t key[] = {(uintptr_t)parent, (uintptr_t)local, scope};
    bool added;
    uint32_t number = sheaf_table_add(&r->context_keys, SHEAF_KEY(key), &added);
    *fresh = NULL;
    if (added) {
        *fresh = sheaf_arena_alloc(&r->lasting, sizeof **fresh);
        **fresh = *parent;
        (*fresh)->parent = parent;
        (*fresh)->layers++;
        sheaf_vec_push(&r->contexts, *fresh);
    }
    *context = r->contexts.at[number - 1];
    if ((*context)->layers > MOST_LAYERS)
        return sheaf_fail(r->error, SHEAF_LIMIT, "more contexts apply than the limit of %d",
                          MOST_LAYERS);
    return sheaf_jsonld_spend(r, added ? sizeof **fresh : 0);
}

/* Check whether `local` has the entry `key`. Set `*text` to its string, or to NULL for null. */
static bool has_setting(jsonld_reader *r, json_t *local, const char *key, const char **text,
                        sheaf_status *status)
{
    json_t *value = json_object_get(local, key);
    *text = sheaf_jsonld_string(value);
    if (!*status && value && !*text && !json_is_null(value))
        *status = jsonld_invalid(r, "%s must be a string or null", key);
    return value && !*status;
}

/* Resolve `reference` into the `lasting` arena. A NULL reference sets `*iri` to NULL. */
static sheaf_status set_iri(jsonld_reader *r, const char *base, const char *reference,
                            const char **iri)
{
    *iri = NULL;
    if (reference && sheaf_after(reference, "_:"))
        return jsonld_unsupported(r, "blank node as @vocab or @base");
    sheaf_status status = reference ? sheaf_reading_resolve(r->reading, &r->lasting, base,
                                                            sheaf_str_of(reference), iri, r->error)
                                    : SHEAF_OK;
    return status || !*iri ? status : sheaf_jsonld_spend(r, strlen(*iri));
}

static sheaf_status read_settings(jsonld_reader *r, jsonld_context *layer, json_t *local,
                                  const origin *from)
{
    json_t *version = json_object_get(local, "@version");
    if (version && json_number_value(version) != 1.1)
        return jsonld_unsupported(r, "@version other than 1.1");
    json_t *propagate = json_object_get(local, "@propagate");
    if (propagate && !json_is_boolean(propagate))
        return jsonld_invalid(r, "@propagate must be true or false");

    sheaf_status status = SHEAF_OK;
    const char *text;
    if (has_setting(r, local, "@base", &text, &status) && !from->referrer)
        status = set_iri(r, layer->base, text, &layer->base);
    if (has_setting(r, local, "@vocab", &text, &status))
        status = set_iri(r, layer->base, text ? sheaf_jsonld_expand(r, layer, text, true) : NULL,
                         &layer->vocab);
    if (has_setting(r, local, "@language", &text, &status))
        layer->language = text;
    if (has_setting(r, local, "@direction", &text, &status) && text)
        sheaf_table_add(&r->left_out, sheaf_str_of("@direction"), NULL);
    return status;
}

static sheaf_status define(jsonld_reader *r, jsonld_context *layer, json_t *local,
                           const origin *from)
{
    if (json_object_get(local, "@import"))
        return jsonld_unsupported(r, "@import");
    sheaf_status status = read_settings(r, layer, local, from);
    return status ? status : sheaf_jsonld_define_terms(r, layer, local, from->url, from->scope);
}

static sheaf_status apply_null_context(jsonld_reader *r, jsonld_context *layer, const origin *from)
{
    if (layer->has_protected && from->scope != JSONLD_OF_PROPERTY)
        return jsonld_invalid(r, "a null context would undo protected terms");
    *layer = (jsonld_context){.base = r->reading->base,
                              .layers = layer->layers,
                              .outside = from->scope == JSONLD_OF_TYPE ? layer->outside : NULL};
    return SHEAF_OK;
}

static sheaf_status apply_remote(jsonld_reader *r, const char *reference, const origin *from,
                                 const jsonld_context **context)
{
    origin remote = {.referrer = from, .scope = from->scope};
    sheaf_status status = sheaf_reading_resolve(r->reading, &r->scratch, from->url,
                                                sheaf_str_of(reference), &remote.url, r->error);
    if (status)
        return status;
    for (const origin *earlier = from; earlier->referrer; earlier = earlier->referrer)
        if (sheaf_equal(earlier->url, remote.url))
            return jsonld_invalid(r, "the context %s includes itself", remote.url);
    json_t *local;
    status = sheaf_jsonld_load(r, remote.url, &local);
    if (!status)
        status = apply(r, local, &remote, context);
    if (status)
        sheaf_error_prefix(r->error, "the context %s: ", remote.url);
    return status;
}

static sheaf_status apply_one(jsonld_reader *r, json_t *local, const origin *from,
                              const jsonld_context **context)
{
    if (sheaf_jsonld_string(local))
        return apply_remote(r, sheaf_jsonld_string(local), from, context);
    if (!json_is_object(local) && !json_is_null(local))
        return jsonld_invalid(r, "a context must be an object, a URL or null");
    jsonld_context *fresh;
    sheaf_status status = find_layer(r, local, from->scope, context, &fresh);
    if (status || !fresh)
        return status;
    return json_is_null(local) ? apply_null_context(r, fresh, from) : define(r, fresh, local, from);
}

static sheaf_status apply(jsonld_reader *r, json_t *local, const origin *from,
                          const jsonld_context **context)
{
    json_t *propagate = json_object_get(local, "@propagate");
    bool stays_in_node =
        propagate ? json_is_false(propagate) : from->scope == JSONLD_OF_TYPE && !from->referrer;
    sheaf_status status = SHEAF_OK;
    if (stays_in_node && !(*context)->outside) {
        jsonld_context *fresh;
        status = find_layer(r, NULL, from->scope, context, &fresh);
        if (fresh)
            fresh->outside = fresh->parent;
    }
    for (size_t i = 0; i < jsonld_count(local) && !status; i++)
        status = apply_one(r, jsonld_item(local, i), from, context);
    return status;
}

/* Many nodes may repeat the same context. The first copy is kept and used for all of them. */
sheaf_status sheaf_jsonld_apply_inline(jsonld_reader *r, json_t *local,
                                       const jsonld_context **context)
{
    sheaf_buf text = {0};
    sheaf_json_write(&text, json_incref(local));
    json_t *first = json_object_get(r->known, text.at);
    if (!first && json_object_set_nocheck(r->known, text.at, local) != 0)
        sheaf_out_of_memory();
    sheaf_status status = sheaf_jsonld_spend(r, first ? 0 : text.size);
    sheaf_buf_free(&text);
    return status ? status
                  : apply(r, first ? first : local, &(origin){.url = r->reading->base}, context);
}

sheaf_status sheaf_jsonld_apply_scoped(jsonld_reader *r, const jsonld_term *term,
                                       jsonld_scope scope, const jsonld_context **context)
{
    if (!term || !term->context)
        return SHEAF_OK;
    return apply(r, term->context, &(origin){.url = term->context_url, .scope = scope}, context);
}
