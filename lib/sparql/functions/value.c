#include "sparql/functions/value.h"

#include "rdf/vocab.h"

#include <math.h>
#include <strings.h>

static const struct numeric_type {
    const char *name;
    number_type type;
    double least, most;
} numeric_types[] = {
    {"integer", NUMBER_INTEGER, -INFINITY, INFINITY},
    {"decimal", NUMBER_DECIMAL, -INFINITY, INFINITY},
    {"double", NUMBER_DOUBLE, -INFINITY, INFINITY},
    {"float", NUMBER_FLOAT, -INFINITY, INFINITY},
    {"long", NUMBER_INTEGER, -0x1p63, 0x1p63},
    {"int", NUMBER_INTEGER, INT32_MIN, INT32_MAX},
    {"short", NUMBER_INTEGER, INT16_MIN, INT16_MAX},
    {"byte", NUMBER_INTEGER, INT8_MIN, INT8_MAX},
    {"unsignedLong", NUMBER_INTEGER, 0, 0x1p64},
    {"unsignedInt", NUMBER_INTEGER, 0, UINT32_MAX},
    {"unsignedShort", NUMBER_INTEGER, 0, UINT16_MAX},
    {"unsignedByte", NUMBER_INTEGER, 0, UINT8_MAX},
    {"nonNegativeInteger", NUMBER_INTEGER, 0, INFINITY},
    {"positiveInteger", NUMBER_INTEGER, 1, INFINITY},
    {"nonPositiveInteger", NUMBER_INTEGER, -INFINITY, 0},
    {"negativeInteger", NUMBER_INTEGER, -INFINITY, -1},
};

static const struct numeric_type *numeric_type_of(const char *name)
{
    for (size_t i = 0; name && i < SHEAF_COUNT(numeric_types); i++)
        if (sheaf_equal(name, numeric_types[i].name))
            return &numeric_types[i];
    return NULL;
}

static value_kind read_typed(sparql_value *v, const char *name)
{
    sheaf_str text = v->term.text;
    const struct numeric_type *numeric = numeric_type_of(name);
    if (numeric)
        return sheaf_xsd_number_read(text, numeric->type, &v->number) &&
                       !(v->number.real < numeric->least || v->number.real > numeric->most)
                   ? VALUE_NUMBER
                   : VALUE_OTHER;
    if (sheaf_equal(name, "boolean")) {
        v->truth = sheaf_str_is(text, "true") || sheaf_str_is(text, "1");
        return v->truth || sheaf_str_is(text, "false") || sheaf_str_is(text, "0") ? VALUE_BOOLEAN
                                                                                  : VALUE_OTHER;
    }
    bool has_time = sheaf_among(name, "dateTime dateTimeStamp");
    if ((has_time || sheaf_equal(name, "date")) &&
        sheaf_xsd_moment_read(text, has_time, &v->moment))
        return has_time ? VALUE_DATE_TIME : VALUE_DATE;
    return VALUE_OTHER;
}

sparql_value sheaf_sparql_value_of_term(sheaf_term term)
{
    sparql_value v = {.term = term};
    const char *name = term.datatype ? sheaf_after(term.datatype, XSD) : NULL;
    if (sheaf_same(name, "string"))
        v.term.datatype = NULL;
    if (term.kind != SHEAF_LITERAL)
        v.kind = term.kind == SHEAF_IRI ? VALUE_IRI : term.kind ? VALUE_BLANK : VALUE_ERROR;
    else if (!v.term.datatype)
        v.kind = term.language ? VALUE_TAGGED : VALUE_STRING;
    else
        v.kind = name ? read_typed(&v, name) : VALUE_OTHER;
    return v;
}

sparql_value sheaf_sparql_value_of_truth(sparql_truth truth)
{
    if (truth == TRUTH_ERROR)
        return NO_VALUE;
    return (sparql_value){VALUE_BOOLEAN, sheaf_typed(truth ? "true" : "false", XSD "boolean"),
                          .truth = truth};
}

sparql_value sheaf_sparql_value_of_number(sparql_number number, sheaf_arena *arena)
{
    return (sparql_value){VALUE_NUMBER,
                          sheaf_typed(sheaf_xsd_number_write(number, false, arena),
                                      sheaf_xsd_number_datatypes[number.type]),
                          .number = number};
}

sparql_value sheaf_sparql_value_of_text(sheaf_str text, const char *language)
{
    return (sparql_value){.kind = language ? VALUE_TAGGED : VALUE_STRING,
                          .term = {SHEAF_LITERAL, text, NULL, language}};
}

sparql_truth sheaf_sparql_value_truth(const sparql_value *value)
{
    const char *name = value->kind == VALUE_OTHER ? sheaf_after(value->term.datatype, XSD) : NULL;
    switch (value->kind) {
    case VALUE_BOOLEAN:
        return value->truth;
    case VALUE_NUMBER:
        return value->number.real != 0 && !isnan(value->number.real);
    case VALUE_STRING:
    case VALUE_TAGGED:
        return value->term.text.size > 0;
    default:
        return numeric_type_of(name) || sheaf_same(name, "boolean") ? TRUTH_FALSE : TRUTH_ERROR;
    }
}

bool sheaf_sparql_value_is_same_term(const sparql_value *a, const sparql_value *b)
{
    return a->kind == b->kind && sheaf_str_equal(a->term.text, b->term.text) &&
           sheaf_same(a->term.datatype, b->term.datatype) &&
           (a->kind != VALUE_TAGGED || strcasecmp(a->term.language, b->term.language) == 0);
}

bool sheaf_sparql_value_compare(const sparql_value *a, const sparql_value *b, int *order)
{
    if (a->kind != b->kind || a->kind < VALUE_NUMBER || a->kind == VALUE_OTHER ||
        (a->kind == VALUE_TAGGED && strcasecmp(a->term.language, b->term.language) != 0))
        return false;
    if (a->kind == VALUE_NUMBER) {
        *order = sheaf_xsd_number_compare(a->number, b->number);
    } else if (a->kind == VALUE_BOOLEAN) {
        *order = a->truth - b->truth;
    } else if (a->kind <= VALUE_DATE) {
        *order = sheaf_xsd_moment_compare(&a->moment, &b->moment);
        return *order != UNORDERED;
    } else {
        sheaf_str x = a->term.text;
        sheaf_str y = b->term.text;
        int by_bytes = memcmp(x.at, y.at, x.size < y.size ? x.size : y.size);
        *order = by_bytes ? (by_bytes > 0) - (by_bytes < 0) : (x.size > y.size) - (x.size < y.size);
    }
    return true;
}

/*
 * Literals of two different known kinds are unequal, and not an error, as SPARQL 1.1, 17.3.1
 * allows.
 */
sparql_truth sheaf_sparql_value_equals(const sparql_value *a, const sparql_value *b)
{
    int order;
    if (!a->kind || !b->kind)
        return TRUTH_ERROR;
    if (sheaf_sparql_value_compare(a, b, &order))
        return order == 0;
    if (sheaf_sparql_value_is_same_term(a, b))
        return TRUTH_TRUE;
    if (a->kind <= VALUE_IRI || b->kind <= VALUE_IRI || a->kind == VALUE_TAGGED ||
        b->kind == VALUE_TAGGED)
        return TRUTH_FALSE;
    return a->kind == b->kind || a->kind == VALUE_OTHER || b->kind == VALUE_OTHER ? TRUTH_ERROR
                                                                                  : TRUTH_FALSE;
}

static void put_integer(sheaf_buf *key, int64_t integer)
{
    uint64_t bits = (uint64_t)integer ^ UINT64_C(1) << 63;
    for (int shift = 56; shift >= 0; shift -= 8)
        sheaf_buf_char(key, (char)(bits >> shift));
}

/*
 * Append text to a sort key. UTF-8 never contains 0xFF, so every byte can be increased by one,
 * which leaves 0 free as the terminator.
 */
static void put_text(sheaf_buf *key, sheaf_str text)
{
    char *room = sheaf_buf_extend(key, text.size + 1);
    for (size_t i = 0; i < text.size; i++)
        room[i] = (char)((unsigned char)text.at[i] + 1);
    room[text.size] = '\0';
}

void sheaf_sparql_value_put_key(const sparql_value *value, sheaf_buf *key)
{
    value_kind kind = value->kind == VALUE_TAGGED ? VALUE_STRING
                      : value->kind == VALUE_DATE ? VALUE_DATE_TIME
                                                  : value->kind;
    sheaf_buf_char(key, (char)kind);
    if (kind == VALUE_NUMBER) {
        double real = value->number.real + 0.0; /* adding 0.0 turns a negative zero into zero */
        int64_t bits;
        memcpy(&bits, &real, sizeof bits);
        put_integer(key, bits < 0 ? -(bits & INT64_MAX) : bits);
        put_integer(key, fabs(real) >= 0x1p53 ? value->number.digits : 0);
    } else if (kind == VALUE_BOOLEAN) {
        sheaf_buf_char(key, (char)value->truth);
    } else if (kind == VALUE_DATE_TIME) {
        put_integer(key, sheaf_xsd_moment_instant(&value->moment));
        put_integer(key, value->moment.nanoseconds);
    } else if (kind) {
        const char *rest = value->term.language ? value->term.language : value->term.datatype;
        put_text(key, value->term.text);
        put_text(key, sheaf_str_of(rest ? rest : ""));
    }
}
