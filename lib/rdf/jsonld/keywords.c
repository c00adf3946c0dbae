/* Finding an object's contexts and keywords, which are needed before its keys are read. */
#include "base/iri.h"
#include "rdf/expansion_limit.h"
#include "rdf/jsonld/jsonld.h"

#include <stdlib.h>

const char *sheaf_jsonld_keyword(const jsonld_reader *r, const jsonld_context *context,
                                 const char *key)
{
    if (sheaf_jsonld_is_keyword(key))
        return key;
    const jsonld_term *term = sheaf_jsonld_term_named(r, context, key);
    return term && term->iri && *term->iri == '@' ? term->iri : "";
}

bool sheaf_jsonld_has_keyword(const jsonld_reader *r, const jsonld_context *context, json_t *value,
                              const char *keywords)
{
    const char *key;
    json_t *entry;
    json_object_foreach (value, key, entry) {
        if (sheaf_among(sheaf_jsonld_keyword(r, context, key), keywords))
            return true;
    }
    return false;
}

/* Step 7: a value object or a bare reference keeps the type-scoped context of its parent. */
static bool is_new_node(const jsonld_reader *r, const jsonld_context *context, json_t *object)
{
    return !sheaf_jsonld_has_keyword(r, context, object,
                                     json_object_size(object) == 1 ? "@value @id" : "@value");
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Step 11: apply the scoped contexts of a node's types, in the order of the types' names. */
static sheaf_status apply_types(jsonld_reader *r, json_t *object, jsonld_contexts *contexts)
{
    SHEAF_VEC(const char *) names = {0};
    const char *key;
    json_t *types;
    json_object_foreach (object, key, types) {
        if (!sheaf_equal(sheaf_jsonld_keyword(r, contexts->types, key), "@type"))
            continue;
        for (size_t i = 0; i < jsonld_count(types); i++) {
            const char *name = sheaf_jsonld_string(jsonld_item(types, i));
            const jsonld_term *term =
                name ? sheaf_jsonld_term_named(r, contexts->types, name) : NULL;
            if (term && term->context)
                sheaf_vec_push(&names, name);
        }
    }
    if (names.count)
        qsort(names.at, names.count, sizeof *names.at, by_name);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < names.count && !status; i++)
        status =
            sheaf_jsonld_apply_scoped(r, sheaf_jsonld_term_named(r, contexts->types, names.at[i]),
                                      JSONLD_OF_TYPE, &contexts->keys);
    sheaf_vec_free(&names);
    return status;
}

static json_t **slot_for(jsonld_keywords *found, const char *keyword)
{
    static const char *const names[] = {"@id",        "@type", "@value", "@language",
                                        "@direction", "@list", "@set",   "@graph"};
    json_t **slots[] = {&found->id,        &found->type, &found->value, &found->language,
                        &found->direction, &found->list, &found->set,   &found->graph};
    for (size_t i = 0; i < SHEAF_COUNT(names); i++)
        if (sheaf_equal(keyword, names[i]))
            return slots[i];
    return NULL;
}

const char *sheaf_jsonld_predicate(jsonld_reader *r, const jsonld_context *context, const char *key)
{
    const char *name =
        sheaf_rdf_affords(r->reading, 0) ? sheaf_jsonld_expand(r, context, key, true) : NULL;
    const char *iri = name && sheaf_iri_has_scheme(name)
                          ? sheaf_rdf_resolve(r->reading, &r->scratch, NULL, sheaf_str_of(name))
                          : NULL;
    if (!iri && name && sheaf_after(name, "_:"))
        sheaf_table_add(&r->left_out, sheaf_str_of(key), NULL);
    else if (!iri && !sheaf_jsonld_term_named(r, context, key))
        sheaf_table_add(&r->undefined_keys, sheaf_str_of(key), NULL);
    return iri;
}

static sheaf_status find_keywords(jsonld_reader *r, const jsonld_context *context, json_t *object,
                                  jsonld_keywords *found)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        const char *keyword = sheaf_jsonld_keyword(r, context, key);
        json_t **slot = *keyword ? slot_for(found, keyword) : NULL;
        if (slot && *slot && slot != &found->type)
            return jsonld_invalid(r, "two keys stand for %s", keyword);
        if (slot)
            *slot = value;
        else if (sheaf_among(keyword, "@reverse @included @nest"))
            found->has_properties = true;
        else if (*keyword && !sheaf_among(keyword, "@context @index"))
            return jsonld_invalid(r, "%s cannot stand outside a context", keyword);
        else if (!*keyword && !found->has_properties)
            found->has_properties = sheaf_jsonld_predicate(r, context, key) && !json_is_null(value);
    }
    return SHEAF_OK;
}

sheaf_status sheaf_jsonld_open(jsonld_reader *r, json_t *object, const jsonld_term *term,
                               bool is_in_map, jsonld_contexts *contexts, jsonld_keywords *found)
{
    *found = (jsonld_keywords){0};
    if (contexts->keys->outside && !is_in_map && is_new_node(r, contexts->keys, object))
        contexts->keys = contexts->keys->outside;
    sheaf_status status = sheaf_jsonld_apply_scoped(r, term, JSONLD_OF_PROPERTY, &contexts->keys);
    json_t *local = json_object_get(object, "@context");
    if (!status && local)
        status = sheaf_jsonld_at_key(r, "@context",
                                     sheaf_jsonld_apply_inline(r, local, &contexts->keys));
    contexts->types = contexts->keys;
    if (!status)
        status = apply_types(r, object, contexts);
    return status ? status : find_keywords(r, contexts->keys, object, found);
}

sheaf_status sheaf_jsonld_at_key(jsonld_reader *r, const char *key, sheaf_status status)
{
    if (status)
        sheaf_buf_insert(&r->path, 0,
                         sheaf_str_of(sheaf_arena_format(&r->scratch, "[\"%s\"]", key)));
    return status;
}

sheaf_status sheaf_jsonld_at_index(jsonld_reader *r, size_t index, sheaf_status status)
{
    if (status)
        sheaf_buf_insert(&r->path, 0,
                         sheaf_str_of(sheaf_arena_format(&r->scratch, "[%zu]", index)));
    return status;
}
