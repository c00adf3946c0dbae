/* Converting JSON strings, numbers and booleans to RDF terms (5.3 and 8.2). */
#include "base/iri.h"
#include "rdf/expansion_limit.h"
#include "rdf/jsonld/jsonld.h"
#include "rdf/vocab.h"

#include <float.h>
#include <stdlib.h>

sheaf_status sheaf_jsonld_node(jsonld_reader *r, const jsonld_context *context, const char *name,
                               bool uses_vocab, sheaf_term *node)
{
    *node = (sheaf_term){0};
    if (!name)
        return jsonld_invalid(r, "an IRI must be a string, without U+0000");
    const char *iri = sheaf_jsonld_expand(r, context, name, uses_vocab);
    if (!iri || sheaf_jsonld_is_keyword(iri)) {
        sheaf_table_add(&r->left_out, sheaf_str_of(name), NULL);
        return SHEAF_OK;
    }
    if (sheaf_after(iri, "_:")) {
        *node = sheaf_reading_named_blank(r->reading, &r->scratch, sheaf_str_of(iri + 2));
        return SHEAF_OK;
    }
    if (!context->base && r->reading->base && !sheaf_iri_has_scheme(iri))
        return sheaf_fail(r->error, SHEAF_BAD_INPUT,
                          "the IRI \"%s\" is relative, and @base is null", iri);
    sheaf_status status = sheaf_reading_resolve(r->reading, &r->scratch, context->base,
                                                sheaf_str_of(iri), &iri, r->error);
    *node = sheaf_iri(iri);
    return status;
}

sheaf_term sheaf_jsonld_text_in(jsonld_reader *r, const json_t *string, const char *language)
{
    sheaf_term literal = {.kind = SHEAF_LITERAL,
                          .text = {json_string_value(string), json_string_length(string)}};
    if (!language || !*language || !sheaf_rdf_affords_text(r->reading, language))
        return literal;
    /* There is no line number to report, so bad tags are collected for a single warning. */
    literal.language =
        sheaf_reading_language(&(sheaf_reading){.input = r->reading->input}, &r->scratch, language);
    if (!literal.language)
        sheaf_table_add(&r->bad_languages, sheaf_str_of(language), NULL);
    return literal;
}

/* Format a double like "1.5E-7", with the fewest digits that give the same number back (8.6). */
static const char *double_text(sheaf_arena *arena, double number)
{
    const char *text;
    int decimals = 1;
    do
        text = sheaf_arena_format(arena, "%.*E", decimals, number);
    while (strtod(text, NULL) != number && ++decimals < DBL_DECIMAL_DIG);
    int mantissa = (int)strcspn(text, "E");
    return sheaf_arena_format(arena, "%.*sE%ld", mantissa, text,
                              strtol(text + mantissa + 1, NULL, 10));
}

/* Check whether a number is an xsd:integer (8.2, step 10). Every double from 2^53 up is whole. */
static bool is_integer(double number)
{
    double size = number < 0 ? -number : number;
    return size < 0x1p53 ? (double)(int64_t)size == size : size < 1e21;
}

static sheaf_term native(jsonld_reader *r, const json_t *value, const char *datatype)
{
    double number = json_number_value(value);
    sheaf_term literal;
    if (json_is_boolean(value))
        literal = sheaf_typed(json_is_true(value) ? "true" : "false", XSD "boolean");
    else if (!is_integer(number) || sheaf_same(datatype, XSD "double"))
        literal = sheaf_typed(double_text(&r->scratch, number), XSD "double");
    else if (json_is_real(value) && number != 0)
        literal = sheaf_typed(sheaf_arena_format(&r->scratch, "%.0f", number), XSD "integer");
    else
        literal = sheaf_typed(sheaf_arena_format(&r->scratch, "%lld", json_integer_value(value)),
                              XSD "integer");
    if (datatype)
        literal.datatype = datatype;
    return literal;
}

static sheaf_term literal_of(jsonld_reader *r, const json_t *value, const char *datatype,
                             const char *language)
{
    if (!json_is_string(value))
        return native(r, value, datatype);
    sheaf_term literal = sheaf_jsonld_text_in(r, value, datatype ? NULL : language);
    literal.datatype = datatype;
    return literal;
}

sheaf_status sheaf_jsonld_scalar(jsonld_reader *r, const jsonld_context *context,
                                 const jsonld_term *term, const json_t *value, sheaf_term *result)
{
    const char *type = term && term->type ? term->type : "@none";
    if (json_is_string(value) && sheaf_among(type, "@id @vocab"))
        return sheaf_jsonld_node(r, context, sheaf_jsonld_string(value),
                                 sheaf_equal(type, "@vocab"), result);
    const char *datatype = NULL;
    sheaf_status status = *type == '@'
                              ? SHEAF_OK
                              : sheaf_reading_resolve(r->reading, &r->scratch, NULL,
                                                      sheaf_str_of(type), &datatype, r->error);
    *result = literal_of(r, value, datatype,
                         term && term->has_language ? term->language : context->language);
    return status;
}

static sheaf_status datatype_of(jsonld_reader *r, const jsonld_context *context, const json_t *type,
                                const char **datatype)
{
    const char *name = sheaf_jsonld_string(type);
    if (name && sheaf_equal(sheaf_jsonld_keyword(r, context, name), "@json"))
        return jsonld_unsupported(r, "@json");
    sheaf_term node;
    sheaf_status status = sheaf_jsonld_node(r, context, name, true, &node);
    if (!status && node.kind != SHEAF_IRI)
        return jsonld_invalid(r, "the @type of a @value must be an IRI");
    *datatype = node.text.at;
    return status;
}

/* 5.1.2, step 15. */
sheaf_status sheaf_jsonld_value_object(jsonld_reader *r, const jsonld_context *context,
                                       const jsonld_keywords *found, sheaf_term *result)
{
    *result = (sheaf_term){0};
    const char *datatype = NULL;
    sheaf_status status = found->type ? datatype_of(r, context, found->type, &datatype) : SHEAF_OK;
    if (status || json_is_null(found->value))
        return status;
    if (found->id || found->list || found->set || found->graph || found->has_properties)
        return jsonld_invalid(r, "an object with @value can have no @id or properties");
    if (json_is_object(found->value) || json_is_array(found->value))
        return jsonld_invalid(r, "@value must be a string, a number or a boolean");
    const char *language = sheaf_jsonld_string(found->language);
    if (found->language && !json_is_null(found->language) &&
        (!language || datatype || !json_is_string(found->value)))
        return jsonld_invalid(r, "@language must be a string, beside a string with no @type");
    if (found->direction)
        sheaf_table_add(&r->left_out, sheaf_str_of("@direction"), NULL);
    *result = literal_of(r, found->value, datatype, language);
    return SHEAF_OK;
}
