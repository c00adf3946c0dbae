/* Comparisons, and the functions on RDF terms (SPARQL 1.1, 17.3 and 17.4.2). */
#include "base/escape.h"
#include "base/iri.h"
#include "base/iri_syntax.h"
#include "rdf/language.h"
#include "sparql/functions/functions.h"

#include <sys/random.h>

enum {
    LESS = 1,
    SAME = 2,
    MORE = 4
};

static sparql_value equals(const sparql_call *call)
{
    sparql_truth is_equal = sheaf_sparql_value_equals(&call->at[0], &call->at[1]);
    return sheaf_sparql_value_of_truth(
        is_equal == TRUTH_ERROR ? is_equal : is_equal == (sparql_truth)call->variant);
}

static sparql_value compare(const sparql_call *call)
{
    int order;
    return sheaf_sparql_value_compare(&call->at[0], &call->at[1], &order)
               ? sheaf_sparql_value_of_truth((call->variant >> (order + 1)) & 1)
               : NO_VALUE;
}

static sparql_value is_same_term(const sparql_call *call)
{
    return sheaf_sparql_value_of_truth(sheaf_sparql_value_is_same_term(&call->at[0], &call->at[1]));
}

static sparql_value is_of_kind(const sparql_call *call)
{
    return sheaf_sparql_value_of_truth(call->at->term.kind == (sheaf_term_kind)call->variant);
}

static sparql_value is_numeric(const sparql_call *call)
{
    return sheaf_sparql_value_of_truth(call->at->kind == VALUE_NUMBER);
}

static sparql_value text_of(const sparql_call *call)
{
    return call->at->kind == VALUE_BLANK ? NO_VALUE
                                         : sheaf_sparql_value_of_text(call->at->term.text, NULL);
}

static sparql_value language_of(const sparql_call *call)
{
    sheaf_term term = call->at->term;
    return term.kind == SHEAF_LITERAL
               ? sheaf_sparql_value_of_text(sheaf_str_of(term.language ? term.language : ""), NULL)
               : NO_VALUE;
}

static sparql_value datatype_of(const sparql_call *call)
{
    sheaf_term term = call->at->term;
    return term.kind == SHEAF_LITERAL
               ? sheaf_sparql_value_of_term(sheaf_iri(term.datatype   ? term.datatype
                                                      : term.language ? RDF "langString"
                                                                      : XSD "string"))
               : NO_VALUE;
}

static sparql_value make_iri(const sparql_call *call)
{
    if (call->at->kind == VALUE_IRI)
        return *call->at;
    if (call->at->kind != VALUE_STRING || !sheaf_iri_is_clean(call->at->term.text))
        return NO_VALUE;
    const char *iri =
        sheaf_iri_resolve(call->arena, call->session->query->base, call->at->term.text);
    return sheaf_sparql_value_of_term(sheaf_iri(sheaf_iri_mend(call->arena, iri)));
}

/* Evaluate BNODE. The new label starts with "q", which no stored label does. */
static sparql_value make_blank(const sparql_call *call)
{
    if (call->count && call->at->kind != VALUE_STRING)
        return NO_VALUE;
    sheaf_buf label = {0};
    sheaf_buf_format(&label, call->count ? "q%lldn" : "q%lld",
                     (long long)(call->count ? call->session->solutions : ++call->session->blanks));
    if (call->count)
        sheaf_escape(&label, call->at->term.text, '_', "");
    return sheaf_sparql_value_of_term(sheaf_blank(sheaf_arena_take(call->arena, &label)));
}

static sparql_value make_literal(const sparql_call *call)
{
    sheaf_term term = call->at[0].term;
    const char *detail = call->at[1].term.text.at;
    bool is_tag = call->variant == VALUE_STRING;
    if (call->at[0].kind != VALUE_STRING || call->at[1].kind != (value_kind)call->variant ||
        (is_tag ? !sheaf_language_is_valid(sheaf_str_of(detail))
                : sheaf_equal(detail, RDF "langString")))
        return NO_VALUE;
    *(is_tag ? &term.language : &term.datatype) =
        is_tag ? sheaf_language_mend(call->arena, detail) : detail;
    return sheaf_sparql_value_of_term(term);
}

/* Make a random (version 4) UUID, as RFC 9562 describes. */
static sparql_value make_uuid(const sparql_call *call)
{
    unsigned char bytes[16];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return NO_VALUE;
    bytes[6] = (unsigned char)(bytes[6] % 0x10 + 0x40);
    bytes[8] = (unsigned char)(bytes[8] % 0x40 + 0x80);
    sheaf_buf text = {0};
    sheaf_buf_put(&text, call->variant == VALUE_IRI ? "urn:uuid:" : "");
    for (size_t i = 0; i < sizeof bytes; i++)
        sheaf_buf_format(&text, i >= 4 && i <= 10 && i % 2 == 0 ? "-%02x" : "%02x", bytes[i]);
    sparql_value value = sheaf_sparql_take_text(call, &text, NULL);
    return call->variant == VALUE_IRI ? sheaf_sparql_value_of_term(sheaf_iri(value.term.text.at))
                                      : value;
}

const sparql_function sheaf_sparql_term_functions[] = {
    {"=", 2, 2, equals, TRUTH_TRUE},
    {"!=", 2, 2, equals, TRUTH_FALSE},
    {"<", 2, 2, compare, LESS},
    {"<=", 2, 2, compare, LESS | SAME},
    {">", 2, 2, compare, MORE},
    {">=", 2, 2, compare, MORE | SAME},
    {"sameTerm", 2, 2, is_same_term, 0},
    {"isIRI", 1, 1, is_of_kind, SHEAF_IRI},
    {"isURI", 1, 1, is_of_kind, SHEAF_IRI},
    {"isBlank", 1, 1, is_of_kind, SHEAF_BLANK},
    {"isLiteral", 1, 1, is_of_kind, SHEAF_LITERAL},
    {"isNumeric", 1, 1, is_numeric, 0},
    {"STR", 1, 1, text_of, 0},
    {"LANG", 1, 1, language_of, 0},
    {"DATATYPE", 1, 1, datatype_of, 0},
    {"IRI", 1, 1, make_iri, 0},
    {"URI", 1, 1, make_iri, 0},
    {"BNODE", 0, 1, make_blank, 0},
    {"STRDT", 2, 2, make_literal, VALUE_IRI},
    {"STRLANG", 2, 2, make_literal, VALUE_STRING},
    {"UUID", 0, 0, make_uuid, VALUE_IRI},
    {"STRUUID", 0, 0, make_uuid, VALUE_STRING},
    {0},
};
