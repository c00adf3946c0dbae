/*
 * Converting JSON-LD to RDF. Expansion (5.1) and conversion (8.1) happen in a single walk, which
 * keeps the document's order and builds no second tree.
 */
#include "rdf/expansion_limit.h"
#include "rdf/jsonld/jsonld.h"
#include "rdf/vocab.h"

/* The position of a value in the document. */
typedef struct {
    const jsonld_context *context;
    const char *key;
    jsonld_holder *holder;
    bool is_root, is_in_map;
    sheaf_term id, type; /* given by the key of an @id or @type map */
} place;

static sheaf_status read_value(jsonld_reader *r, const place *at, json_t *value);
static sheaf_status read_keys(jsonld_reader *r, jsonld_contexts contexts, const jsonld_holder *node,
                              json_t *object);

static sheaf_status read_streamed(jsonld_reader *r, const place *at)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status; i++) {
        json_t *element;
        status = sheaf_jsonld_text_next(r->text, &element, r->error);
        r->is_bad_json = status != SHEAF_OK;
        if (!element)
            break;
        status = sheaf_jsonld_at_index(r, i, read_value(r, at, element));
        json_decref(element);
    }
    return status;
}

/* Read a single value, or every value in an array. */
static sheaf_status read_values(jsonld_reader *r, const place *at, json_t *values)
{
    if (!json_is_array(values))
        return read_value(r, at, values);
    if (sheaf_jsonld_text_is_streamed(r->text, values))
        return read_streamed(r, at);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < json_array_size(values) && !status; i++)
        status = sheaf_jsonld_at_index(r, i, read_value(r, at, json_array_get(values, i)));
    return status;
}

static sheaf_status read_list(jsonld_reader *r, const place *at, json_t *values)
{
    if (at->holder->is_reverse)
        return jsonld_invalid(r, "the value of a reverse property cannot be a list");
    if (!at->holder->predicate && !at->holder->outer) {
        sheaf_table_add(&r->left_out, sheaf_str_of("a list outside any property"), NULL);
        return SHEAF_OK;
    }
    jsonld_holder list = {.graph = at->holder->graph, .outer = at->holder};
    sheaf_status status =
        read_values(r, &(place){.context = at->context, .key = at->key, .holder = &list}, values);
    return status ? status : sheaf_jsonld_end_list(r, &list);
}

/* Read an entry of a language map (5.1.2, step 13.7). */
static sheaf_status read_texts(jsonld_reader *r, const place *at, const char *language,
                               json_t *texts)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < jsonld_count(texts) && !status; i++) {
        const json_t *text = jsonld_item(texts, i);
        if (json_is_string(text))
            status = sheaf_jsonld_attach(r, at->holder, sheaf_jsonld_text_in(r, text, language));
        else if (!json_is_null(text))
            status = jsonld_invalid(r, "a map of languages can hold only strings");
    }
    return status;
}

/* Read an entry of a language, index, id or type map (5.1.2, step 13.8). */
static sheaf_status read_map_entry(jsonld_reader *r, place at, jsonld_container container,
                                   const char *key, json_t *values)
{
    bool is_none = sheaf_equal(sheaf_jsonld_keyword(r, at.context, key), "@none");
    if (container == JSONLD_BY_LANGUAGE)
        return read_texts(r, &at, is_none ? NULL : key, values);
    bool is_type = container == JSONLD_BY_TYPE;
    sheaf_status status = SHEAF_OK;
    if (container != JSONLD_BY_INDEX && !is_none)
        status = sheaf_jsonld_node(r, at.context, key, is_type, is_type ? &at.type : &at.id);
    if (container != JSONLD_BY_INDEX && at.context->outside)
        at.context = at.context->outside;
    if (!status && is_type)
        status = sheaf_jsonld_apply_scoped(r, sheaf_jsonld_term_named(r, at.context, key),
                                           JSONLD_OF_TYPE, &at.context);
    at.is_in_map = true;
    return status ? status : read_values(r, &at, values);
}

static sheaf_status read_property(jsonld_reader *r, const jsonld_context *context,
                                  jsonld_holder property, const char *key, json_t *value)
{
    property.predicate = sheaf_jsonld_predicate(r, context, key);
    if (!property.predicate)
        return SHEAF_OK;
    const jsonld_term *term = sheaf_jsonld_term_named(r, context, key);
    if (term && term->unsupported)
        return jsonld_unsupported(r, term->unsupported);
    property.is_reverse ^= term && term->is_reverse;
    place at = {.context = context, .key = key, .holder = &property};
    jsonld_container container = term ? term->container : JSONLD_PLAIN;
    if (container == JSONLD_LIST && !json_is_null(value) &&
        !sheaf_jsonld_has_keyword(r, context, value, "@list"))
        return read_list(r, &at, value);
    if (container <= JSONLD_LIST || !json_is_object(value))
        return read_values(r, &at, value);
    const char *index;
    json_t *values;
    json_object_foreach (value, index, values) {
        sheaf_status status = read_map_entry(r, at, container, index, values);
        if (status)
            return sheaf_jsonld_at_key(r, index, status);
    }
    return SHEAF_OK;
}

static sheaf_status read_types(jsonld_reader *r, const jsonld_context *context,
                               const jsonld_holder *node, json_t *types)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < jsonld_count(types) && !status; i++) {
        sheaf_term type;
        status =
            sheaf_jsonld_node(r, context, sheaf_jsonld_string(jsonld_item(types, i)), true, &type);
        if (!status)
            sheaf_jsonld_state(r, node->graph, node->subject, RDF "type", type);
    }
    return status;
}

/* Read @nest objects, whose keys belong to the enclosing node (5.1.2, step 14). */
static sheaf_status read_nested(jsonld_reader *r, jsonld_contexts contexts,
                                const jsonld_holder *node, const char *key, json_t *nests)
{
    sheaf_status status = sheaf_jsonld_apply_scoped(
        r, sheaf_jsonld_term_named(r, contexts.keys, key), JSONLD_OF_PROPERTY, &contexts.keys);
    for (size_t i = 0; i < jsonld_count(nests) && !status; i++) {
        json_t *nest = jsonld_item(nests, i);
        if (!json_is_object(nest) || sheaf_jsonld_has_keyword(r, contexts.keys, nest, "@value"))
            return jsonld_invalid(r, "@nest must hold objects of properties");
        if (sheaf_jsonld_has_keyword(r, contexts.keys, nest, "@id @context @list @set"))
            return jsonld_unsupported(r, "@id, @context, @list or @set under @nest");
        status = read_keys(r, contexts, node, nest);
    }
    return status;
}

static sheaf_status read_key(jsonld_reader *r, jsonld_contexts contexts, const jsonld_holder *node,
                             const char *key, json_t *value)
{
    const char *keyword = sheaf_jsonld_keyword(r, contexts.keys, key);
    if (!*keyword)
        return read_property(r, contexts.keys, *node, key, value);
    if (node->is_reverse)
        return jsonld_invalid(r, "@reverse can hold only properties");
    if (sheaf_equal(keyword, "@type"))
        return read_types(r, contexts.types, node, value);
    if (sheaf_equal(keyword, "@nest"))
        return read_nested(r, contexts, node, key, value);
    if (sheaf_equal(keyword, "@reverse")) {
        jsonld_holder reversed = {
            .graph = node->graph, .subject = node->subject, .is_reverse = true};
        return json_is_object(value) ? read_keys(r, contexts, &reversed, value)
                                     : jsonld_invalid(r, "@reverse must be an object");
    }
    if (!sheaf_among(keyword, "@graph @included"))
        return SHEAF_OK;
    jsonld_holder nodes = {.graph = sheaf_equal(keyword, "@graph") ? node->subject : node->graph};
    return read_values(r, &(place){.context = contexts.keys, .key = "", .holder = &nodes}, value);
}

static sheaf_status read_keys(jsonld_reader *r, jsonld_contexts contexts, const jsonld_holder *node,
                              json_t *object)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        sheaf_status status = read_key(r, contexts, node, key, value);
        if (status)
            return sheaf_jsonld_at_key(r, key, status);
    }
    return SHEAF_OK;
}

static sheaf_status read_node(jsonld_reader *r, const place *at, jsonld_contexts contexts,
                              const jsonld_keywords *found, json_t *object)
{
    /* A root that only wraps "@graph" is not a node, so its graph has no name. */
    bool is_wrapper = at->is_root && found->graph && !found->type && !found->has_properties;
    jsonld_holder node = {.graph = at->holder->graph, .subject = at->id};
    sheaf_status status = SHEAF_OK;
    if (found->id)
        status = sheaf_jsonld_node(r, contexts.keys, sheaf_jsonld_string(found->id), false,
                                   &node.subject);
    else if (!node.subject.kind && !is_wrapper)
        node.subject = sheaf_jsonld_new_blank(r);
    if (!status)
        status = sheaf_jsonld_attach(r, at->holder, node.subject);
    if (status)
        return status;
    sheaf_jsonld_state(r, node.graph, node.subject, RDF "type", at->type);
    return read_keys(r, contexts, &node, object);
}

static sheaf_status read_object(jsonld_reader *r, const place *at, json_t *object)
{
    jsonld_contexts contexts = {.keys = at->context};
    jsonld_keywords found;
    sheaf_status status =
        sheaf_jsonld_open(r, object, sheaf_jsonld_term_named(r, at->context, at->key),
                          at->is_in_map, &contexts, &found);
    if (status)
        return status;
    if (found.value) {
        sheaf_term literal;
        status = sheaf_jsonld_value_object(r, contexts.types, &found, &literal);
        return status ? status : sheaf_jsonld_attach(r, at->holder, literal);
    }
    bool is_node = found.id || found.type || found.graph || found.has_properties;
    if (found.language || found.direction)
        sheaf_table_add(&r->left_out,
                        sheaf_str_of(found.language ? "@language with no @value" : "@direction"),
                        NULL);
    if (!found.list && !found.set)
        return found.language && !is_node ? SHEAF_OK : read_node(r, at, contexts, &found, object);
    if (is_node || (found.list && found.set))
        return jsonld_invalid(r, "an object with @list or @set can have nothing else");
    place inside = *at;
    inside.context = contexts.keys;
    return found.list ? sheaf_jsonld_at_key(r, "@list", read_list(r, &inside, found.list))
                      : sheaf_jsonld_at_key(r, "@set", read_values(r, &inside, found.set));
}

static sheaf_status read_scalar(jsonld_reader *r, const place *at, const json_t *value)
{
    const jsonld_context *context = at->context;
    sheaf_term result = {0};
    sheaf_status status = sheaf_jsonld_apply_scoped(r, sheaf_jsonld_term_named(r, context, at->key),
                                                    JSONLD_OF_PROPERTY, &context);
    if (!status)
        status = sheaf_jsonld_scalar(r, context, sheaf_jsonld_term_named(r, context, at->key),
                                     value, &result);
    if (!status)
        status = sheaf_jsonld_attach(r, at->holder, result);
    if (!status && result.kind != SHEAF_LITERAL)
        sheaf_jsonld_state(r, at->holder->graph, result, RDF "type", at->type);
    return status;
}

static sheaf_status read_value(jsonld_reader *r, const place *at, json_t *value)
{
    if (!sheaf_rdf_affords_text(r->reading, at->key))
        return SHEAF_ENOUGH;
    sheaf_arena_position position = sheaf_arena_here(&r->scratch);
    sheaf_status status = SHEAF_OK;
    if (json_is_array(value))
        status = at->holder->outer ? read_list(r, at, value) : read_values(r, at, value);
    else if (json_is_object(value))
        status = read_object(r, at, value);
    else if (!json_is_null(value))
        status = read_scalar(r, at, value);
    sheaf_arena_rewind(&r->scratch, position);
    return status;
}

static sheaf_status read_root(jsonld_reader *r, json_t *root)
{
    jsonld_context initial = {.base = r->reading->base};
    jsonld_holder nodes = {0};
    place top = {.context = &initial, .key = "", .holder = &nodes, .is_root = json_is_object(root)};
    sheaf_status status = json_is_object(root) || json_is_array(root)
                              ? read_value(r, &top, root)
                              : jsonld_invalid(r, "a document must be an object or an array");
    if (status && !r->is_bad_json)
        sheaf_error_prefix(r->error, "%s: at $%s: ", r->reading->input->name,
                           sheaf_buf_text(&r->path));
    return status;
}

static void free_reader(jsonld_reader *r)
{
    sheaf_table *tables[] = {&r->context_keys,   &r->term_names,    &r->term_keys,
                             &r->undefined_keys, &r->bad_languages, &r->left_out};
    for (size_t i = 0; i < SHEAF_COUNT(tables); i++)
        sheaf_table_free(tables[i]);
    sheaf_vec_free(&r->contexts);
    sheaf_vec_free(&r->terms);
    sheaf_arena_free(&r->lasting);
    sheaf_arena_free(&r->scratch);
    sheaf_buf_free(&r->path);
    json_decref(r->known);
    sheaf_jsonld_text_free(r->text);
}

static sheaf_status read_document(const sheaf_reading *reading, sheaf_error *error)
{
    jsonld_reader r = {.reading = reading,
                       .error = error,
                       .text = sheaf_jsonld_text_new(reading->input, reading->reporter),
                       .known = json_object()};
    json_t *root;
    sheaf_status status = sheaf_jsonld_text_root(r.text, &root, error);
    if (!status)
        status = read_root(&r, root);
    if (!status) {
        sheaf_reading_warn_of(reading, "no context defines these keys, so they are left out",
                              &r.undefined_keys);
        sheaf_reading_warn_of(reading, "RDF has no place for these, so they are left out",
                              &r.left_out);
        sheaf_reading_warn_of(reading, "these are no language tags, so their text has none",
                              &r.bad_languages);
    }
    free_reader(&r);
    return status;
}

sheaf_status sheaf_read_jsonld(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_document, reading, error);
}
