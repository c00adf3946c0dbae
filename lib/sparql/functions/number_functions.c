/* Arithmetic, and the functions on numbers and dates (SPARQL 1.1, 17.4.4 and 17.4.5). */
#include "sparql/functions/functions.h"

#include <math.h>
#include <stdlib.h>

static sparql_value result_of(const sparql_call *call, char sign, sparql_number a, sparql_number b)
{
    return sheaf_xsd_number_calculate(sign, a, b, &a) ? sheaf_sparql_value_of_number(a, call->arena)
                                                      : NO_VALUE;
}

static sparql_value calculate(const sparql_call *call)
{
    if (call->at[0].kind != VALUE_NUMBER || call->at[1].kind != VALUE_NUMBER)
        return NO_VALUE;
    return result_of(call, (char)call->variant, call->at[0].number, call->at[1].number);
}

/* Evaluate unary "+", unary "-" or ABS. The variant is the factor, or 0 for ABS. */
static sparql_value apply_sign(const sparql_call *call)
{
    if (call->at->kind != VALUE_NUMBER)
        return NO_VALUE;
    return result_of(call, '*', call->at->number,
                     sheaf_xsd_number_of_integer(call->variant                    ? call->variant
                                                 : signbit(call->at->number.real) ? -1
                                                                                  : 1));
}

static sparql_value round_off(const sparql_call *call)
{
    return call->at->kind == VALUE_NUMBER
               ? sheaf_sparql_value_of_number(
                     sheaf_xsd_number_round(call->at->number, call->variant), call->arena)
               : NO_VALUE;
}

static sparql_value random_number(const sparql_call *call)
{
    uint64_t bits;
    sqlite3_randomness(sizeof bits, &bits);
    return sheaf_sparql_value_of_number(sheaf_xsd_number_of_double((double)(bits >> 11) * 0x1p-53),
                                        call->arena);
}

static sparql_value now(const sparql_call *call)
{
    return sheaf_sparql_value_of_term(sheaf_typed(call->session->now, XSD "dateTime"));
}

static bool is_moment(const sparql_value *value)
{
    return value->kind == VALUE_DATE_TIME || value->kind == VALUE_DATE;
}

static sparql_value field_of(const sparql_call *call)
{
    if (!is_moment(call->at))
        return NO_VALUE;
    const sparql_moment *moment = &call->at->moment;
    sparql_number field = sheaf_xsd_number_of_integer(moment->fields[call->variant]);
    if (call->variant != MOMENT_SECONDS)
        return sheaf_sparql_value_of_number(field, call->arena);
    return result_of(call, '/',
                     sheaf_xsd_number_of_integer(field.digits * 1000000000 + moment->nanoseconds),
                     sheaf_xsd_number_of_integer(1000000000));
}

static sparql_value zone_of(const sparql_call *call)
{
    return is_moment(call->at)
               ? sheaf_sparql_value_of_text(sheaf_str_of(call->at->moment.zone), NULL)
               : NO_VALUE;
}

static sparql_value offset_of(const sparql_call *call)
{
    if (!is_moment(call->at) || !*call->at->moment.zone)
        return NO_VALUE;
    int minutes = call->at->moment.zone_minutes;
    sheaf_buf text = {0};
    sheaf_buf_put(&text, minutes < 0 ? "-PT" : minutes ? "PT" : "PT0S");
    if (minutes / 60)
        sheaf_buf_format(&text, "%dH", abs(minutes / 60));
    if (minutes % 60)
        sheaf_buf_format(&text, "%dM", abs(minutes % 60));
    return sheaf_sparql_value_of_term(
        sheaf_typed(sheaf_arena_take(call->arena, &text), XSD "dayTimeDuration"));
}

const sparql_function sheaf_sparql_number_functions[] = {
    {"+", 2, 2, calculate, '+'},
    {"-", 2, 2, calculate, '-'},
    {"*", 2, 2, calculate, '*'},
    {"/", 2, 2, calculate, '/'},
    {"unary +", 1, 1, apply_sign, 1},
    {"unary -", 1, 1, apply_sign, -1},
    {"ABS", 1, 1, apply_sign, 0},
    {"FLOOR", 1, 1, round_off, -1},
    {"ROUND", 1, 1, round_off, 0},
    {"CEIL", 1, 1, round_off, 1},
    {"RAND", 0, 0, random_number, 0},
    {"NOW", 0, 0, now, 0},
    {"YEAR", 1, 1, field_of, MOMENT_YEAR},
    {"MONTH", 1, 1, field_of, MOMENT_MONTH},
    {"DAY", 1, 1, field_of, MOMENT_DAY},
    {"HOURS", 1, 1, field_of, MOMENT_HOURS},
    {"MINUTES", 1, 1, field_of, MOMENT_MINUTES},
    {"SECONDS", 1, 1, field_of, MOMENT_SECONDS},
    {"TZ", 1, 1, zone_of, 0},
    {"TIMEZONE", 1, 1, offset_of, 0},
    {0},
};
