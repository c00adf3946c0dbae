/* The casts to XSD datatypes (SPARQL 1.1, 17.5), and also to xsd:date. */
#include "sparql/functions/functions.h"

/* Parse a string argument as the cast's datatype. Fails unless that gives a value of `kind`. */
static sparql_value read_as(const sparql_call *call, value_kind kind)
{
    sheaf_str text = sheaf_str_trim(call->at->term.text);
    sparql_value value =
        sheaf_sparql_value_of_term((sheaf_term){SHEAF_LITERAL,
                                                {sheaf_arena_copy(call->arena, text), text.size},
                                                call->expression->function->name,
                                                NULL});
    return call->at->kind == VALUE_STRING && value.kind == kind ? value : NO_VALUE;
}

static sparql_value to_string(const sparql_call *call)
{
    const sparql_value *from = call->at;
    if (from->kind == VALUE_NUMBER)
        return sheaf_sparql_value_of_text(
            sheaf_str_of(sheaf_xsd_number_write(from->number, true, call->arena)), NULL);
    if (from->kind == VALUE_BOOLEAN)
        return sheaf_sparql_value_of_text(sheaf_sparql_value_of_truth(from->truth).term.text, NULL);
    return from->kind == VALUE_BLANK ? NO_VALUE : sheaf_sparql_value_of_text(from->term.text, NULL);
}

static sparql_value to_boolean(const sparql_call *call)
{
    sparql_value from = call->at->kind == VALUE_NUMBER || call->at->kind == VALUE_BOOLEAN
                            ? *call->at
                            : read_as(call, VALUE_BOOLEAN);
    return sheaf_sparql_value_of_truth(sheaf_sparql_value_truth(&from));
}

static sparql_value to_number(const sparql_call *call)
{
    sparql_value from = *call->at;
    if (from.kind == VALUE_BOOLEAN)
        from.number = sheaf_xsd_number_of_integer(from.truth);
    else if (from.kind != VALUE_NUMBER)
        from = read_as(call, VALUE_NUMBER);
    return from.kind && sheaf_xsd_number_convert(&from.number, (number_type)call->variant)
               ? sheaf_sparql_value_of_number(from.number, call->arena)
               : NO_VALUE;
}

static sparql_value to_moment(const sparql_call *call)
{
    const sparql_value *from = call->at;
    if (from->kind == (value_kind)call->variant)
        return *from;
    if (from->kind != VALUE_DATE_TIME && from->kind != VALUE_DATE)
        return read_as(call, (value_kind)call->variant);
    const char *text = from->term.text.at;
    int day_size = (int)((from->kind == VALUE_DATE ? from->moment.zone : strchr(text, 'T')) - text);
    text = sheaf_arena_format(call->arena, "%.*s%s%s", day_size, text,
                              from->kind == VALUE_DATE ? "T00:00:00" : "", from->moment.zone);
    return sheaf_sparql_value_of_term(sheaf_typed(text, call->expression->function->name));
}

const sparql_function sheaf_sparql_casts[] = {
    {XSD "string", 1, 1, to_string, 0},
    {XSD "boolean", 1, 1, to_boolean, 0},
    {XSD "integer", 1, 1, to_number, NUMBER_INTEGER},
    {XSD "decimal", 1, 1, to_number, NUMBER_DECIMAL},
    {XSD "float", 1, 1, to_number, NUMBER_FLOAT},
    {XSD "double", 1, 1, to_number, NUMBER_DOUBLE},
    {XSD "dateTime", 1, 1, to_moment, VALUE_DATE_TIME},
    {XSD "date", 1, 1, to_moment, VALUE_DATE},
    {0},
};
